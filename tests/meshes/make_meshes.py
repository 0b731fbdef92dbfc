"""Write one bent sheet in every form of mesh file: a square that faces the camera, and a flap."""

import base64
import json
import struct
import zlib
from pathlib import Path

HERE = Path(__file__).resolve().parent

# Left-handed, before a node doubles it and moves it by (1, 2, 3).
POSITIONS = [(0, 1, 0), (1, 1, 0), (1, 0, 0), (0, 0, 0), (1, 1, 1)]
COORDINATES = [(0, 0), (0.5, 0), (0.5, 1), (0, 1), (1, 0)]
FACES = [(0, 1, 2, 3), (1, 4, 2)]
NORMALS = [(0, 0, -1), (1, 0, 0)]  # of each face
MATRIX = [2, 0, 0, 0, 0, 2, 0, 0, 0, 0, 2, 0, 1, 2, 3, 1]

# A .x file's parts: a name or a brace, whole numbers, or floats.
Part = str | list[int] | tuple[float, ...]


def x_parts() -> list[Part]:
    def floats(rows: list[tuple[float, ...]]) -> list[Part]:
        return [[len(rows)], tuple(number for row in rows for number in row)]

    def faces(rows: list[tuple[int, ...]]) -> list[int]:
        return [len(rows), *(number for row in rows for number in (len(row), *row))]

    normal_faces = [(n,) * len(face) for n, face in enumerate(FACES)]
    return [
        *("Frame", "Root", "{", "FrameTransformMatrix", "{", tuple(MATRIX), "}"),
        *("Mesh", "Sheet", "{", *floats(POSITIONS), faces(FACES)),
        *("MeshNormals", "{", *floats(NORMALS), faces(normal_faces), "}"),
        *("MeshTextureCoords", "{", *floats(COORDINATES), "}", "}", "}"),
    ]


def x_text(part: Part) -> bytes:
    if isinstance(part, str):
        return f"{part}\n".encode() if part in "{}" else f"{part} ".encode()
    digits = 6 if isinstance(part, tuple) else 0
    return (", ".join(f"{number:.{digits}f}" for number in part) + ";\n").encode()


def x_binary(part: Part, float_code: str) -> bytes:
    if part in ("{", "}"):
        return struct.pack("<H", 10 if part == "{" else 11)
    if isinstance(part, str):
        return struct.pack("<HI", 1, len(part)) + part.encode()
    token, code = (7, float_code) if isinstance(part, tuple) else (6, "I")
    return struct.pack(f"<HI{len(part)}{code}", token, len(part), *part)


def mszip(body: bytes) -> bytes:
    """Small blocks, so that each refers to those before it."""
    out = struct.pack("<I", 16 + len(body))
    for start in range(0, len(body), 100):
        block = body[start : start + 100]
        packer = zlib.compressobj(wbits=-15, zdict=body[:start])
        packed = b"CK" + packer.compress(block) + packer.flush()
        out += struct.pack("<2H", len(block), len(packed)) + packed
    return out


def write_x() -> None:
    text = b"\n" + b"".join(map(x_text, x_parts()))
    single, double = (b"".join(x_binary(part, code) for part in x_parts()) for code in "fd")
    for name, form, body in [
        ("text", b"txt 0032", text),
        ("binary", b"bin 0032", single),
        ("doubles", b"bin 0064", double),
        ("text_zipped", b"tzip0032", mszip(text)),
        ("binary_zipped", b"bzip0032", mszip(single)),
    ]:
        (HERE / f"sheet_{name}.x").write_bytes(b"xof 0303" + form + body)


def counter_clockwise(face: tuple[int, ...]) -> tuple[int, ...]:
    return (face[0], *reversed(face[1:]))


def write_obj() -> None:
    lines = [f"v {2 * x + 1} {2 * y + 2} {-2 * z - 3}" for x, y, z in POSITIONS]
    lines += [f"vt {u} {1 - v}" for u, v in COORDINATES]
    lines += [f"vn {x} {y} {-z}" for x, y, z in NORMALS]
    for n, face in enumerate(FACES, 1):
        lines.append("f " + " ".join(f"{v + 1}/{v + 1}/{n}" for v in counter_clockwise(face)))
    (HERE / "sheet.obj").write_text("\n".join(lines) + "\n")


def write_gltf() -> None:
    """A fan for each face, over one interleaved buffer."""
    data, accessors, primitives = b"", [], []
    for face, (a, b, c) in zip(FACES, NORMALS, strict=True):
        attributes = {}
        for name, offset, kind in [("POSITION", 0, 3), ("NORMAL", 12, 3), ("TEXCOORD_0", 24, 2)]:
            attributes[name] = len(accessors)
            place = {"bufferView": 0, "byteOffset": len(data) + offset, "count": len(face)}
            accessors.append(place | {"componentType": 5126, "type": f"VEC{kind}"})
        primitives.append({"attributes": attributes, "mode": 6})
        for vertex in counter_clockwise(face):
            x, y, z = POSITIONS[vertex]
            data += struct.pack("<8f", x, y, -z, a, b, -c, *COORDINATES[vertex])

    def document(buffer: dict[str, str]) -> bytes:
        root = {
            "asset": {"version": "2.0"},
            "scenes": [{"nodes": [0]}],
            "nodes": [{"translation": [1, 2, -3], "children": [1]}, {"scale": [2] * 3, "mesh": 0}],
            "meshes": [{"primitives": primitives}],
            "accessors": accessors,
            "bufferViews": [{"buffer": 0, "byteLength": len(data), "byteStride": 32}],
            "buffers": [{"byteLength": len(data)} | buffer],
        }
        return json.dumps(root).encode() + b"\n"

    uri = "data:application/octet-stream;base64," + base64.b64encode(data).decode()
    (HERE / "sheet_embedded.gltf").write_bytes(document({"uri": uri}))
    (HERE / "sheet_external.gltf").write_bytes(document({"uri": "sheet%2Ddata.bin"}))
    (HERE / "sheet-data.bin").write_bytes(data)
    text = document({})
    text += b" " * (-len(text) % 4)
    chunks = struct.pack("<I4s", len(text), b"JSON") + text
    chunks += struct.pack("<I4s", len(data), b"BIN") + data
    (HERE / "sheet.glb").write_bytes(struct.pack("<4s2I", b"glTF", 2, 12 + len(chunks)) + chunks)


if __name__ == "__main__":
    write_x()
    write_obj()
    write_gltf()
