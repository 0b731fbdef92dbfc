"""Write the texture cases, and the textures that only the effects need."""

import struct
import zlib
from pathlib import Path

import numpy as np
from PIL import Image

HERE = Path(__file__).resolve().parent
TEXTURES = HERE / "textures"
EFFECTS = HERE / "effects"

# Odd both ways, so that no row fills a whole number of words or blocks.
WIDTH, HEIGHT = 13, 7

ALPHA_PIXELS = 0x1
FOURCC = 0x4
RGB = 0x40
LUMINANCE = 0x20000
BUMP_LUMINANCE = 0x40000
BUMP_DUDV = 0x80000

# name: pixel format flags, bits in a texel, the header's four masks
MASKED_FORMATS = {
    "r5g6b5": (RGB, 16, (0xF800, 0x7E0, 0x1F, 0)),
    "a1r5g5b5": (RGB | ALPHA_PIXELS, 16, (0x7C00, 0x3E0, 0x1F, 0x8000)),
    "x1r5g5b5": (RGB, 16, (0x7C00, 0x3E0, 0x1F, 0)),
    "a4r4g4b4": (RGB | ALPHA_PIXELS, 16, (0xF00, 0xF0, 0xF, 0xF000)),
    "r8g8b8": (RGB, 24, (0xFF0000, 0xFF00, 0xFF, 0)),
    "a8b8g8r8": (RGB | ALPHA_PIXELS, 32, (0xFF, 0xFF00, 0xFF0000, 0xFF000000)),
    "a2r10g10b10": (RGB | ALPHA_PIXELS, 32, (0x3FF00000, 0xFFC00, 0x3FF, 0xC0000000)),
    "g16r16": (RGB, 32, (0xFFFF, 0xFFFF0000, 0, 0)),
    "a4l4": (LUMINANCE | ALPHA_PIXELS, 8, (0xF, 0, 0, 0xF0)),
    "l16": (LUMINANCE, 16, (0xFFFF, 0, 0, 0)),
    "signed_v16u16": (BUMP_DUDV, 32, (0xFFFF, 0xFFFF0000, 0, 0)),
    "signed_l6v5u5": (BUMP_LUMINANCE, 16, (0x1F, 0x3E0, 0xFC00, 0)),
    "signed_x8l8v8u8": (BUMP_LUMINANCE, 32, (0xFF, 0xFF00, 0xFF0000, 0)),
}

# name: FourCC, width, height
BLOCK_FORMATS = {
    "dxt1": (b"DXT1", 16, 12),
    "dxt2": (b"DXT2", 12, 8),
    "dxt3": (b"DXT3", 16, 12),
    "dxt4": (b"DXT4", 12, 8),
    "dxt5": (b"DXT5", 16, 12),
    "dxt5_odd_size": (b"DXT5", WIDTH, HEIGHT),
}


def noise(name, *shape):
    """Bytes that depend on `name` alone; NumPy keeps RandomState's stream fixed."""
    generator = np.random.RandomState(zlib.crc32(name.encode()))
    return generator.randint(0, 256, shape, dtype=np.uint8)


def write_expected(name, colours):
    """Store colours in [0, 1], grey, RGB or RGBA, as an 8-bit RGBA picture."""
    image = Image.fromarray(np.rint(colours * 255).astype(np.uint8))
    image.convert("RGBA").save(TEXTURES / f"{name}.expected.png")


def dds_header(width, height, flags, bits=0, masks=(0,) * 4, fourcc=b"", levels=0):
    """A legacy header, without the optional pitch."""
    fields = 0x1007 | (0x20000 if levels else 0)
    caps = 0x1000 | (0x400008 if levels else 0)
    return (
        struct.pack("<4s7I44x", b"DDS ", 124, fields, height, width, 0, 0, levels)
        + struct.pack("<2I4s5I", 32, flags, fourcc, bits, *masks)
        + struct.pack("<I16x", caps)
    )


def channel(texels, mask, signed=False):
    """The normalised field under `mask`; a channel that a format lacks reads 1."""
    if not mask:
        return np.ones(np.shape(texels))
    lowest_bit = mask & -mask
    value, largest = (texels & mask) // lowest_bit, mask // lowest_bit
    if not signed:
        return value / largest
    value = np.where(value > largest // 2, value - largest - 1, value)
    return np.maximum(value / (largest // 2), -1)


def write_masked(name, flags, bits, masks):
    data = noise(name, HEIGHT, WIDTH, bits // 8)
    # The extremes: no bits, all bits, and each field's top bit alone and missing.
    top_bits = sum(1 << (mask.bit_length() - 1) for mask in masks if mask)
    all_bits = (1 << bits) - 1
    for x, texel in enumerate((0, all_bits, top_bits, all_bits ^ top_bits)):
        data[0, x] = list(texel.to_bytes(bits // 8, "little"))
    # D3DX writes the red and blue masks of a 10-bit format the wrong way round.
    written = (masks[2], masks[1], masks[0], masks[3]) if masks[1] == 0xFFC00 else masks
    header = dds_header(WIDTH, HEIGHT, flags, bits, written)
    (TEXTURES / f"{name}.dds").write_bytes(header + data.tobytes())

    texels = data.astype(np.int64) @ 256 ** np.arange(bits // 8)
    bump = bool(flags & (BUMP_DUDV | BUMP_LUMINANCE))
    if flags & LUMINANCE:
        masks = (masks[0], masks[0], masks[0], masks[3])
    colours = np.dstack(
        [channel(texels, mask, bump and i < 2) for i, mask in enumerate(masks)]
    )
    write_expected(name, colours * 0.5 + 0.5 if bump else colours)


def indices(data, bits):
    """The sixteen `bits`-wide fields of a block, lowest first."""
    packed = int.from_bytes(data, "little")
    return [(packed >> (bits * i)) % (1 << bits) for i in range(16)]


def colour_block(block, may_be_transparent):
    first, second = struct.unpack("<2H", block[:4])
    a, b = (
        np.array([channel(end, mask) for mask in (0xF800, 0x7E0, 0x1F, 0)])
        for end in (first, second)
    )
    if may_be_transparent and first <= second:
        palette = [a, b, (a + b) / 2, np.zeros(4)]
    else:
        palette = [a, b, (2 * a + b) / 3, (a + 2 * b) / 3]
    return np.array(palette)[indices(block[4:], 2)]


def interpolated_alpha(block):
    a, b = block[0] / 255, block[1] / 255
    if a > b:
        palette = [a, b, *np.linspace(a, b, 8)[1:-1]]
    else:
        palette = [a, b, *np.linspace(a, b, 6)[1:-1], 0, 1]
    return np.array(palette)[indices(block[2:], 3)]


def decode_block(fourcc, block):
    """Sixteen texels. Sampling leaves the premultiplied DXT2 and DXT4 as stored."""
    texels = colour_block(block[-8:], may_be_transparent=fourcc == b"DXT1")
    if fourcc in (b"DXT2", b"DXT3"):
        texels[:, 3] = np.array(indices(block[:8], 4)) / 15
    elif fourcc in (b"DXT4", b"DXT5"):
        texels[:, 3] = interpolated_alpha(block[:8])
    return texels.reshape(4, 4, 4)


def write_blocks(name, fourcc, width, height):
    block_size = 8 if fourcc == b"DXT1" else 16
    blocks = noise(name, (height + 3) // 4, (width + 3) // 4, block_size)
    header = dds_header(width, height, FOURCC, fourcc=fourcc)
    (TEXTURES / f"{name}.dds").write_bytes(header + blocks.tobytes())
    rows = [
        np.hstack([decode_block(fourcc, block.tobytes()) for block in row])
        for row in blocks
    ]
    write_expected(name, np.vstack(rows)[:height, :width])


def write_later_blocks() -> None:
    """BC4, BC5 and BC7, under a DX10 header. BC7's expected picture is Pillow's decoding."""
    for name, dxgi_format, block_size in (("bc4", 80, 8), ("bc5", 83, 16), ("bc7", 98, 16)):
        blocks = noise(name, 3, 4, block_size)
        if name == "bc7":  # The lowest set bit is the mode. Have each of the eight.
            mode_bit = 1 << np.arange(12, dtype=np.uint8).reshape(3, 4) % 8
            blocks[..., 0] = blocks[..., 0] & ~(mode_bit - 1) | mode_bit
        header = dds_header(16, 12, FOURCC, fourcc=b"DX10")
        header += struct.pack("<5I", dxgi_format, 3, 0, 1, 0)
        path = TEXTURES / f"{name}.dds"
        path.write_bytes(header + blocks.tobytes())
        if name == "bc7":
            write_expected(name, np.array(Image.open(path)) / 255)
            continue
        halves = [
            np.block([[interpolated_alpha(b.tobytes()).reshape(4, 4) for b in row] for row in half])
            for half in np.split(blocks, block_size // 8, axis=2)
        ]
        write_expected(name, halves[0] if name == "bc4" else np.dstack([*halves, np.ones((12, 16))]))


def write_image_files():
    rgb = noise("bmp", HEIGHT, WIDTH, 3)
    Image.fromarray(rgb).save(TEXTURES / "bmp_24_bit.bmp")
    write_expected("bmp_24_bit", rgb / 255)

    rgba = noise("tga", HEIGHT, WIDTH, 4)
    rgba[:, 3:9] = rgba[:, 3:4]  # a run between raw packets, in every row
    Image.fromarray(rgba).save(TEXTURES / "tga_run_length.tga", compression="tga_rle")
    write_expected("tga_run_length", rgba / 255)

    # Smooth and not subsampled, so that decoders agree.
    y, x = np.mgrid[:11, :19]
    ramps = np.dstack([40 + 9 * x, 60 + 14 * y, 220 - 5 * x - 6 * y]).astype(np.uint8)
    jpeg = TEXTURES / "jpeg_smooth.jpg"
    Image.fromarray(ramps).save(jpeg, quality=95, subsampling=0)
    write_expected("jpeg_smooth", np.array(Image.open(jpeg)) / 255)

    palette = noise("palette", 16, 4)
    palette[0, 3] = 0
    palette[12:, 3] = 255  # left out of the tRNS chunk, which makes them opaque
    entries = noise("entries", HEIGHT, WIDTH) % 16
    image = Image.frombytes("P", (WIDTH, HEIGHT), entries.tobytes())
    image.putpalette(palette[:, :3].tobytes())
    image.save(TEXTURES / "png_palette.png", transparency=palette[:12, 3].tobytes())
    write_expected("png_palette", palette[entries] / 255)

    grey = noise("grey", HEIGHT, WIDTH * 2).view("<u2")
    Image.fromarray(grey).save(TEXTURES / "png_grey_16_bit.png")
    write_expected("png_grey_16_bit", grey / 65535)


def write_effect_texture(name, levels):
    """Store RGBA levels, largest first, as A8R8G8B8."""
    height, width, _ = levels[0].shape
    masks = (0xFF0000, 0xFF00, 0xFF, 0xFF000000)
    count = len(levels) if len(levels) > 1 else 0
    header = dds_header(width, height, RGB | ALPHA_PIXELS, 32, masks, levels=count)
    data = b"".join(level[..., [2, 1, 0, 3]].tobytes() for level in levels)
    (EFFECTS / f"{name}.dds").write_bytes(header + data)


def write_effect_textures():
    sizes = (32, 16, 8, 4, 2, 1)
    write_effect_texture("noisy_levels", [noise(f"level {n}", n, n, 4) for n in sizes])

    # Levels 1 and 2 are 16 apart: their mean is 8 from either, yet an error of
    # 0.15 in the blend weight stays within the tolerance.
    colours = [(250, 10, 10, 255), (60, 140, 200, 180), (76, 124, 216, 164)]
    colours += [(10, 250, 10, 40)] * 3
    write_effect_texture(
        "flat_levels",
        [np.full((n, n, 4), c, np.uint8) for n, c in zip(sizes, colours, strict=True)],
    )

    steps = noise("alpha steps", 32, 32, 4)
    steps[..., 3] = np.array([32, 127, 128, 129, 224])[steps[..., 3] % 5]
    write_effect_texture("alpha_steps", [steps])

    write_effect_texture("wide_sprite", [noise("wide sprite", 8, 16, 4)])


def main():
    for name, layout in MASKED_FORMATS.items():
        write_masked(name, *layout)
    for name, layout in BLOCK_FORMATS.items():
        write_blocks(name, *layout)
    write_later_blocks()
    write_image_files()
    write_effect_textures()


if __name__ == "__main__":
    main()
