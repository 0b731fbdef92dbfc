#!/usr/bin/env python3
"""Hold `rephase check --strict` against Microsoft's validator, on generated and edited vs_1_1 programs.

Prints each program on which the two differ, as a line for verdicts.jsonl, and exits 1 if there is one.
With --all it prints every program. Needs what ../oracle/microsoft.py needs.
"""

import argparse
import re
import sys
import tempfile
from pathlib import Path
from random import Random

TESTS = Path(__file__).resolve().parent.parent
sys.path += [str(TESTS / "oracle"), str(TESTS / "verdicts")]

import microsoft
from compare import refused, row

SOURCES = {"mov": 1, "add": 2, "sub": 2, "mul": 2, "mad": 3, "dp3": 2, "dp4": 2, "min": 2, "max": 2, "slt": 2, "sge": 2,
           "rcp": 1, "rsq": 1, "exp": 1, "log": 1, "expp": 1, "logp": 1, "lit": 1, "dst": 2, "frc": 1,
           "m4x4": 2, "m4x3": 2, "m3x4": 2, "m3x3": 2, "m3x2": 2}
FOREIGN = {"abs": 1, "lrp": 3, "pow": 2, "mova": 1, "nrm": 1, "cmp": 3, "mov_sat": 1, "mul_x2": 2, "mov_pp": 1}
USAGES = ["position", "position1", "normal", "color", "color1", "color2", "texcoord", "texcoord7", "texcoord15", "psize",
          "psize1", "blendweight", "blendindices", "tangent", "binormal", "fog", "depth", "sample", "positiont",
          "positiont1", "tessfactor", "tessfactor1"]
MASKS = ["", ".x", ".y", ".z", ".w", ".xy", ".xz", ".yz", ".zw", ".xyz", ".xyw", ".yzw"]
SWIZZLES = ["", "", ".x", ".y", ".z", ".w", ".xy", ".xyz", ".wzyx", ".yzxw", ".xxyy", ".xyzw"]
WRITTEN = ["r0", "r1", "r2", "r3", "r11", "oPos", "oD0", "oD1", "oT0", "oT7", "oFog", "oPts", "a0"]
READ = ["r0", "r0", "r1", "r1", "r2", "v0", "v1", "c0", "c1", "c95", "c[a0.x]", "c[a0.x + 1]"]
RARE = ["r9", "r10", "r12", "v2", "v15", "v16", "c300", "a0", "oT8", "oD2", "oPos", "t0", "c1", "v0", "r0_abs", "c[a0.y]"]


def instruction(random: Random) -> str:
    name, count = random.choice(list((FOREIGN if random.random() < 0.02 else SOURCES).items()))

    def register(usual: list[str]) -> str:
        return random.choice(RARE if random.random() < 0.04 else usual)

    def part(choices: list[str]) -> str:
        return random.choice(choices) if random.random() < 0.6 else ""

    sources = [random.choice(["", "", "", "-"]) + register(READ) + part(SWIZZLES) for _ in range(count)]
    return f"{name} {', '.join([register(WRITTEN) + part(MASKS), *sources])}"


def declaration(random: Random) -> str:
    mask = random.choice(MASKS) if random.random() < 0.1 else ""
    if random.random() < 0.3:
        return f"def c{random.randrange(3)}{mask}, 1, 0, 0.5, -2"
    return f"dcl_{random.choice(USAGES)} v{random.randrange(1, 5)}{mask}"


def generated(random: Random) -> list[str]:
    lines = ["vs_1_1", "dcl_position v0", "dcl_normal v1"]
    lines += [declaration(random) for _ in range(random.choice([0, 0, 0, 1, 2]))]
    lines += ["mov oPos, v0", "mov r0, v1", f"mov r1{random.choice(MASKS)}, c0", "mov a0.x, c1.x"]
    if random.random() < 0.03:
        filler, slots = random.choice([("exp r2, c0.x", 10), ("frc r2.xy, c0", 3), ("frc r2.y, c0", 3), ("nop", 1),
                                       ("m4x3 r2, v0, c0", 3), ("logp r2, c0.x", 1), ("log r2, c0.x", 10)])
        lines += [filler] * (120 // slots) + ["mov r2, c0"] * random.randrange(2, 8)
    return lines + [instruction(random) for _ in range(random.choice([1, 1, 2]))]


def edited(random: Random, lines: list[str]) -> list[str]:
    """One line is dropped, moved, doubled, replaced or given another mask or swizzle. The first `dcl` stays, since
    rephase takes a shader that has none as Direct3D 8's."""
    lines = list(lines)
    at = random.randrange(2, len(lines))
    match random.randrange(5):
        case 0:
            del lines[at]
        case 1:
            line = lines.pop(at)
            lines.insert(random.randrange(2, len(lines) + 1), line)
        case 2:
            lines.insert(at, lines[at])
        case 3:
            lines[at] = random.choice([instruction, declaration])(random)
        case _:
            lines[at] = re.sub(r"(?<!\[a0)\.[xyzw]+", random.choice(MASKS), lines[at], count=1)
    return lines


def conformance_shaders() -> list[list[str]]:
    texts = (file.read_text() for file in sorted((TESTS / "conformance" / "passes").glob("*.fx")))
    blocks = (block for text in texts for block in re.findall(r"vs[._]1[._]1[^}]*", text))
    return [[line.strip() for line in block.strip().splitlines() if line.strip()] for block in blocks]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("rephase", type=Path, help="the command to test")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--count", type=int, default=4000, help="programs of each kind")
    parser.add_argument("--all", action="store_true")
    args = parser.parse_args()
    random, shaders = Random(args.seed), conformance_shaders()
    programs = [generated(random) for _ in range(args.count)]
    programs += [edited(random, random.choice(shaders + programs[:len(shaders)])) for _ in range(args.count)]
    texts = list(dict.fromkeys("\n".join(lines) + "\n" for lines in programs))
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch, "programs")
        folder.mkdir()
        files = [folder / f"{index}.vsh" for index in range(len(texts))]
        for file, text in zip(files, texts):
            file.write_text(text)
        answers = microsoft.build([("asm", "main", file, Path(scratch, "out.vso")) for file in files])
        ours = refused(args.rephase, folder)
    # The validator crashes on a few faulty programs, and so gives no verdict.
    judged = [(text, valid, said, valid == (file.name in ours))
              for file, text, (valid, said) in zip(files, texts, answers) if valid or said]
    for text, valid, said, differs in judged:
        if differs or args.all:
            print(row(text, valid, said))
    passed, differences = sum(verdict[1] for verdict in judged), sum(verdict[3] for verdict in judged)
    print(f"{len(judged)} programs, {passed} valid, {differences} differ", file=sys.stderr)
    return differences > 0


if __name__ == "__main__":
    sys.exit(main())
