//! Formats by their names: a code of four letters, a `D3DFORMAT` or a `DXGI_FORMAT`.

use super::layout::{self, Field, Layout, Number};

/// Each name is a recipe for [`spelled`].
#[rustfmt::skip]
const DIRECT3D_9: &[(u32, &str)] = &[
    (20, "R8G8B8"), (21, "A8R8G8B8"), (22, "X8R8G8B8"), (23, "R5G6B5"), (24, "X1R5G5B5"),
    (25, "A1R5G5B5"), (26, "A4R4G4B4"), (27, "R3G3B2"), (28, "A8"), (29, "A8R3G3B2"),
    (30, "X4R4G4B4"), (31, "A2B10G10R10"), (32, "A8B8G8R8"), (33, "X8B8G8R8"), (34, "G16R16"),
    (35, "A2R10G10B10"), (36, "A16B16G16R16"), (50, "L8"), (51, "A8L8"), (52, "A4L4"), (81, "L16"),
    (60, "V8U8"), (61, "L6V5U5"), (62, "X8L8V8U8"), (63, "Q8W8V8U8"), (64, "V16U16"),
    (67, "A2W10V10U10"), (110, "Q16W16V16U16"),
    (111, "R16F"), (112, "G16R16F"), (113, "A16B16G16R16F"),
    (114, "R32F"), (115, "G32R32F"), (116, "A32B32G32R32F"),
];

/// Typeless and sRGB formats go with the plain one, since Direct3D 9 leaves sRGB to the sampler.
#[rustfmt::skip]
const DXGI: &[(&[u32], &str)] = &[
    (&[2], "A32B32G32R32F"), (&[6], "B32G32R32F"), (&[16], "G32R32F"), (&[40, 41], "R32F"),
    (&[10], "A16B16G16R16F"), (&[34], "G16R16F"), (&[54], "R16F"), (&[26], "B10G11R11F"),
    (&[11], "A16B16G16R16"), (&[35], "G16R16"), (&[55, 56], "L16"), (&[23, 24], "A2B10G10R10"),
    (&[27, 28, 29], "A8B8G8R8"), (&[87, 90, 91], "A8R8G8B8"), (&[88, 92, 93], "X8R8G8B8"),
    (&[48, 49], "G8R8"), (&[60, 61], "L8"), (&[65], "A8"),
    (&[85], "R5G6B5"), (&[86], "A1R5G5B5"), (&[115], "A4R4G4B4"), (&[191], "R4G4B4A4"),
    (&[13], "Q16W16V16U16"), (&[37], "V16U16"), (&[58], "U16"),
    (&[31], "Q8W8V8U8"), (&[51], "V8U8"), (&[63], "U8"),
];

pub fn of_dxgi(format: u32) -> Result<Layout, String> {
    Ok(match format {
        67 => Layout::Joint(4, layout::shared_exponent),
        68 => Layout::Pairs([1, 3, 0, 2], layout::own_green),
        69 => Layout::Pairs([0, 2, 1, 3], layout::own_green),
        70..=72 => Layout::Blocks(8, bcdec_rs::bc1),
        73..=75 => Layout::Blocks(16, bcdec_rs::bc2),
        76..=78 => Layout::Blocks(16, bcdec_rs::bc3),
        79..=81 => Layout::FloatBlocks(8, layout::bc4, format == 81),
        82..=84 => Layout::FloatBlocks(16, layout::bc5, format == 84),
        94..=96 => Layout::FloatBlocks(16, layout::bc6h, format == 96),
        97..=99 => Layout::Blocks(16, bcdec_rs::bc7),
        107 => Layout::Pairs([0, 2, 1, 3], layout::yuv),
        _ => match DXGI.iter().find(|(numbers, _)| numbers.contains(&format)) {
            Some((_, name)) => spelled(name),
            None => return Err(unsupported(&format!("DXGI's format {format}"))),
        },
    })
}

/// Four letters or, as D3DX writes it for some formats, the number of a `D3DFORMAT`.
pub fn of_code(code: u32) -> Result<Layout, String> {
    of_dxgi(match &code.to_le_bytes() {
        b"RGBG" => 68,
        b"GRGB" => 69,
        b"DXT1" => 71,
        // DXT2 and DXT4 only declare their colour premultiplied; sampling does not undo that.
        b"DXT2" | b"DXT3" => 74,
        // Nor does it move RXGB's red back out of alpha: that is the shader's job.
        b"DXT4" | b"DXT5" | b"RXGB" => 77,
        b"ATI1" | b"BC4U" => 80,
        b"BC4S" => 81,
        b"ATI2" | b"A2XY" | b"BC5U" => 83,
        b"BC5S" => 84,
        b"BC6H" => 95,
        b"BC7L" | b"BC7\0" => 98,
        b"YUY2" => 107,
        b"UYVY" => return Ok(Layout::Pairs([1, 3, 0, 2], layout::yuv)),
        [117, 0, 0, 0] => return Ok(Layout::Joint(2, layout::unit_normal)),
        [_, 0, 0, 0] => {
            let known = DIRECT3D_9.iter().find(|(number, _)| *number == code);
            let unknown = || unsupported(&format!("Direct3D's format {code}"));
            return known.map(|(_, name)| spelled(name)).ok_or_else(unknown);
        }
        letters => return Err(unsupported(&format!("the format `{}`", letters.escape_ascii()))),
    })
}

/// A name as Direct3D 9 spells them: each channel with its bits, from the highest down, and `F` for
/// floats. U, V, W and Q are signed. What is missing reads as 1, but alpha alone is black.
pub fn spelled(name: &str) -> Layout {
    let mut fields = [if name == "A8" { Field::Zero } else { Field::One }; 4];
    let letters = name.trim_end_matches('F').chars().filter(char::is_ascii_alphabetic);
    let counts = name.split(char::is_alphabetic).filter_map(|digits| digits.parse::<u32>().ok());
    let mut shift = 0;
    for (letter, count) in letters.rev().zip(counts.rev()) {
        let number = match letter {
            'U' | 'V' | 'W' | 'Q' => Number::Signed,
            _ if name.ends_with('F') => Number::Float,
            _ => Number::Unsigned,
        };
        let channels = match letter {
            'R' | 'U' => 0..1,
            'G' | 'V' => 1..2,
            'B' | 'W' => 2..3,
            'A' | 'Q' => 3..4,
            'L' if name.contains('U') => 2..3,
            'L' => 0..3,
            _ => 0..0,
        };
        fields[channels].fill(Field::Bits { number, shift, count });
        shift += count;
    }
    Layout::Packed(shift as usize / 8, fields)
}

pub fn unsupported(what: &str) -> String {
    format!("it has {what}, which is none of those in docs/scenes.md")
}
