#!/usr/bin/env python3
"""Gives every .hlsl file under a folder to Microsoft's compiler as Shader Model 5, and checks that it links.

    direct3d11.py FOLDER

Direct3D 11 links by register. So each pixel shader must find its inputs where the vertex shader of docs/porting.md
puts them, and each vertex shader must put its outputs there too.
"""

import re
import struct
import sys
from pathlib import Path

TESTS = Path(__file__).resolve().parent.parent
sys.path.insert(0, str(TESTS / "oracle"))
import microsoft

Signature = dict[tuple[str, int], tuple[int, int]]  # semantic and index: register and mask


def signature(compiled: Path, chunk: bytes) -> Signature:
    data = compiled.read_bytes()
    (count,) = struct.unpack_from("<I", data, 28)
    start = next(at for at in struct.unpack_from(f"<{count}I", data, 32) if data[at:at + 4] == chunk) + 8
    elements = {}
    for number in range(struct.unpack_from("<I", data, start)[0]):
        name, index, _, _, register, mask = struct.unpack_from("<5IB", data, start + 8 + 24 * number)
        semantic = data[start + name:data.index(0, start + name)].decode().upper()
        elements[semantic, index] = register, mask
    # The rasteriser supplies this one.
    elements.pop(("SV_ISFRONTFACE", 0), None)
    return elements


def misplaced(elements: Signature, supplied: Signature) -> list[str]:
    def fits(key: tuple[str, int]) -> bool:
        return key in supplied and elements[key][0] == supplied[key][0] and not elements[key][1] & ~supplied[key][1]

    return [f"{name}{index}" for name, index in elements if not fits((name, index))]


def job(source: Path) -> microsoft.Job:
    stage = "vs" if " vs_main(" in source.read_text() else "ps"
    return f"{stage}_5_0", f"{stage}_main", source, source.with_suffix(".dxbc")


def main() -> int:
    folder = Path(sys.argv[1])
    for_all = folder / "manual.txt"
    for_all.write_text(re.findall(r"```hlsl\n(.*?)```", (TESTS.parent / "docs/porting.md").read_text(), re.DOTALL)[0])
    jobs = [job(source) for source in [for_all, *sorted(folder.rglob("*.hlsl"))]]
    faults = 0
    for (profile, _, source, compiled), (accepted, said) in zip(jobs, microsoft.build(jobs)):
        if not accepted:
            print(f"{source} is refused:", *[line for line in said.splitlines() if "warning" not in line], sep="\n    ")
            faults += 1
            continue
        elements = signature(compiled, b"OSGN" if profile == "vs_5_0" else b"ISGN")
        if wrong := misplaced(elements, signature(jobs[0][3], b"OSGN")):
            print(f"{source} does not link at", *wrong)
            faults += 1
    print(f"{len(jobs) - faults} of {len(jobs)} shaders compile and link")
    return faults > 0 or len(jobs) < 2


if __name__ == "__main__":
    sys.exit(main())
