#!/usr/bin/env python3
"""Hold `rephase check --strict` against Microsoft's validator, on generated ps_1_x programs.

Prints each program on which the two differ, as a line for learned.jsonl, and exits 1 if there is one.
Needs what ../oracle/microsoft.py needs.
"""

import argparse
import json
import re
import subprocess
import sys
import tempfile
from collections.abc import Iterable
from pathlib import Path
from random import Random

from edits import edited
from grow import grown
from language import Program
from sweeps import swept

TESTS = Path(__file__).resolve().parent.parent
sys.path.append(str(TESTS / "oracle"))

import microsoft


def row(text: str, valid: bool, said: str) -> str:
    first = re.search(r"\((\d+)[^()]*\): error (X\d+)", said)
    fault = {"line": int(first[1]), "code": first[2]} if first else {}
    return json.dumps({"text": text, "valid": valid} | fault)


def refused(rephase: Path, folder: Path) -> set[str]:
    command = [str(rephase), "check", "--strict", "--message-format", "json", str(folder)]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    if done.returncode not in (0, 1):
        sys.exit(done.stderr)
    reports = map(json.loads, done.stdout.splitlines())
    return {Path(report["file"]).name for report in reports if report["severity"] == "error"}


def compare(rephase: Path, title: str, programs: Iterable[Program]) -> tuple[list[Program], int]:
    """Returns the programs that Microsoft passes, and the number of verdicts that differ."""
    distinct = list(dict.fromkeys(programs))
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch, "programs")
        folder.mkdir()
        files = [folder / f"{index}.psh" for index in range(len(distinct))]
        for file, program in zip(files, distinct):
            file.write_text(str(program))
        answers = microsoft.build([("asm", "main", file, Path(scratch, "out.pso")) for file in files])
        ours = refused(rephase, folder)
    passed, differences, crashes = [], 0, 0
    for file, program, (valid, said) in zip(files, distinct, answers):
        if valid:
            passed.append(program)
        # The validator crashes on a few faulty programs, and so gives no verdict.
        if not valid and not said:
            crashes += 1
        elif valid == (file.name in ours):
            differences += 1
            print(row(str(program), valid, said))
    counts = f"{len(passed)} valid, {crashes} without a verdict, {differences} differ"
    print(f"{title}: {len(distinct)} programs, {counts}", file=sys.stderr)
    return passed, differences


def disassembled(rephase: Path, folders: list[Path]) -> list[Program]:
    """The ps_1_x shaders in these folders, in the one spelling that `Program` reads."""
    files = sorted(file for folder in folders for file in folder.rglob("*.ps[ho]"))
    commands = ([str(rephase), "translate", "--to", "asm", str(file)] for file in files)
    texts = (subprocess.run(command, capture_output=True, text=True, check=False).stdout for command in commands)
    return [Program.parse(text) for text in texts if re.match(r"ps.1.[0-4]\n", text)]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("rephase", type=Path, help="the command to test")
    parser.add_argument("folders", type=Path, nargs="*", help="more shaders to edit, besides the conformance cases")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--count", type=int, default=10_000, help="of each kind of random program")
    parser.add_argument("--sweeps", action="store_true", help="also run the sweeps, which no seed changes")
    args = parser.parse_args()
    random, differences = Random(args.seed), 0

    written = disassembled(args.rephase, [TESTS / "conformance" / "instructions", *args.folders])
    for title, programs in [("written", written), ("grown", [grown(random) for _ in range(args.count)])]:
        valid, before = compare(args.rephase, title, programs)
        edits = (edited(random, random.choice(valid)) for _ in range(args.count))
        differences += before + compare(args.rephase, f"{title}, then edited", edits)[1]
    if args.sweeps:
        differences += compare(args.rephase, "swept", swept())[1]
    return int(differences > 0)


if __name__ == "__main__":
    sys.exit(main())
