//! DDS files of the Direct3D 8 and 9 years.
//!
//! The header is read here because the `ddsfile` crate drops the channel masks of luminance and bump
//! formats. With the masks, one loop serves every uncompressed format.

use super::{CAPS_2, HEADER_BYTES, Level, Texture, check_size};
use crate::ir::state::TextureKind;

const ALL_FACES: u32 = 0xFC00;

// Where the header's fields are.
const HEIGHT: usize = 12;
const WIDTH: usize = 16;
const DEPTH: usize = 24;
const LEVELS: usize = 28;
const FLAGS: usize = 80;
const CODE: usize = 84;
const BITS: usize = 88;
const MASKS: [usize; 4] = [92, 96, 100, 104];

// Flags of the pixel format.
const ALPHA_PIXELS: u32 = 0x1;
const ALPHA_ONLY: u32 = 0x2;
const FOUR_CC: u32 = 0x4;
const RGB: u32 = 0x40;
const LUMINANCE: u32 = 0x2_0000;
const BUMP_LUMINANCE: u32 = 0x4_0000;
const BUMP: u32 = 0x8_0000;

type BlockDecoder = fn(&[u8], &mut [u8], usize);

enum Format {
    /// Blocks of 4 x 4 texels, of this many bytes.
    Blocks(usize, BlockDecoder),
    /// Texels of this many bytes, with a field for red, green, blue and alpha.
    Packed(usize, [Field; 4]),
}

#[derive(Clone, Copy)]
enum Field {
    Zero,
    One,
    Unsigned(u32),
    Signed(u32),
}

pub fn decode(bytes: &[u8]) -> Result<Texture, String> {
    let (header, mut data) =
        bytes.split_at_checked(HEADER_BYTES).ok_or("the DDS header is cut short")?;
    let word = |offset: usize| u32::from_le_bytes(header.as_chunks().0[offset / 4]);
    let kind = Texture::kind_of_file(header);
    let (faces, depth) = match kind {
        TextureKind::Cube => (6, 1),
        TextureKind::D3 => (1, word(DEPTH)),
        TextureKind::D2 => (1, 1),
    };
    let size = [word(WIDTH), word(HEIGHT), depth];
    check_size(size)?;
    if kind == TextureKind::Cube && (size[0] != size[1] || word(CAPS_2) & ALL_FACES != ALL_FACES) {
        return Err("a cube map needs six square faces".to_owned());
    }
    let format = Format::new(word(FLAGS), word(CODE), word(BITS), MASKS.map(word))?;

    let most_levels = size.iter().max().map_or(1, |side| side.ilog2() + 1);
    let sizes: Vec<_> = (0..word(LEVELS).clamp(1, most_levels))
        .map(|level| size.map(|side| (side >> level).max(1)))
        .collect();
    let needed = u64::from(faces)
        * sizes
            .iter()
            .map(|&[width, height, depth]| format.bytes(width, height) as u64 * u64::from(depth))
            .sum::<u64>();
    if needed > data.len() as u64 {
        return Err(format!(
            "its header claims {needed} bytes of texels, and the file holds {}",
            data.len()
        ));
    }

    let level = |&[width, height, depth]: &[u32; 3]| Level {
        size: [width, height, depth * faces],
        bytes: Vec::new(),
    };
    let mut levels: Vec<_> = sizes.iter().map(level).collect();
    // The file has each face with all its levels, and we each level with all its faces.
    for _ in 0..faces {
        for (level, &[width, height, depth]) in levels.iter_mut().zip(&sizes) {
            for _ in 0..depth {
                let slice;
                (slice, data) = data.split_at(format.bytes(width, height));
                format.unpack(slice, width as usize, height as usize, &mut level.bytes);
            }
        }
    }
    let format = if format.is_signed() { super::Format::Snorm8 } else { super::Format::Unorm8 };
    Ok(Texture { kind, format, levels, remarks: Vec::new() })
}

impl Format {
    fn new(flags: u32, code: u32, bits: u32, masks: [u32; 4]) -> Result<Self, String> {
        if flags & FOUR_CC != 0 {
            return Self::from_code(code);
        }
        let field = |make: fn(u32) -> Field, index: usize| {
            if masks[index] == 0 { Field::One } else { make(masks[index]) }
        };
        let (unsigned, signed) =
            (|index| field(Field::Unsigned, index), |index| field(Field::Signed, index));
        let alpha = if flags & (ALPHA_PIXELS | ALPHA_ONLY) == 0 { Field::One } else { unsigned(3) };
        let fields = match flags {
            _ if flags & BUMP_LUMINANCE != 0 => [signed(0), signed(1), unsigned(2), Field::One],
            _ if flags & BUMP != 0 && flags & ALPHA_PIXELS != 0 && masks[3].count_ones() == 2 => {
                [signed(0), signed(1), signed(2), alpha]
            }
            _ if flags & BUMP != 0 => [0, 1, 2, 3].map(signed),
            _ if flags & LUMINANCE != 0 => [unsigned(0), unsigned(0), unsigned(0), alpha],
            _ if flags & RGB != 0 => [unsigned(0), unsigned(1), unsigned(2), alpha],
            _ if flags & ALPHA_ONLY != 0 => [Field::Zero, Field::Zero, Field::Zero, alpha],
            _ => return Err(unsupported("a palette or YUV")),
        };
        match bits {
            8 | 16 | 24 | 32 => Ok(Self::Packed(bits as usize / 8, fields)),
            _ => Err(unsupported(&format!("{bits} bits a texel"))),
        }
    }

    /// A code of four letters or, as some tools write it, the number of a `D3DFORMAT`.
    fn from_code(code: u32) -> Result<Self, String> {
        match &code.to_le_bytes() {
            b"DXT1" => Ok(Self::Blocks(8, bcdec_rs::bc1)),
            // DXT2 and DXT4 only declare their colour premultiplied; sampling does not undo that.
            b"DXT2" | b"DXT3" => Ok(Self::Blocks(16, bcdec_rs::bc2)),
            b"DXT4" | b"DXT5" => Ok(Self::Blocks(16, bcdec_rs::bc3)),
            [60, 0, 0, 0] => Self::new(BUMP, 0, 16, [0xFF, 0xFF00, 0, 0]),
            [61, 0, 0, 0] => Self::new(BUMP_LUMINANCE, 0, 16, [0x1F, 0x3E0, 0xFC00, 0]),
            [62, 0, 0, 0] => Self::new(BUMP_LUMINANCE, 0, 32, [0xFF, 0xFF00, 0xFF_0000, 0]),
            [63, 0, 0, 0] => Self::new(BUMP, 0, 32, [0xFF, 0xFF00, 0xFF_0000, 0xFF00_0000]),
            [64, 0, 0, 0] => Self::new(BUMP, 0, 32, [0xFFFF, 0xFFFF_0000, 0, 0]),
            [number, 0, 0, 0] => Err(unsupported(&format!("Direct3D's format {number}"))),
            letters => Err(unsupported(&format!("the format `{}`", letters.escape_ascii()))),
        }
    }

    fn is_signed(&self) -> bool {
        let Self::Packed(_, fields) = self else { return false };
        fields.iter().any(|field| matches!(field, Field::Signed(_)))
    }

    fn bytes(&self, width: u32, height: u32) -> usize {
        match *self {
            Self::Blocks(bytes, _) => {
                bytes * width.div_ceil(4) as usize * height.div_ceil(4) as usize
            }
            Self::Packed(bytes, _) => bytes * width as usize * height as usize,
        }
    }

    /// Appends one slice to `out` as RGBA.
    fn unpack(&self, slice: &[u8], width: usize, height: usize, out: &mut Vec<u8>) {
        out.reserve(4 * width * height);
        match *self {
            Self::Packed(bytes, fields) => {
                let scale = if self.is_signed() { 127.0 } else { 255.0 };
                for texel in slice.chunks_exact(bytes) {
                    let texel = texel.iter().rfold(0, |bits, &byte| bits << 8 | u32::from(byte));
                    out.extend(
                        fields.map(|field| (field.read(texel) * scale).round() as i32 as u8),
                    );
                }
            }
            Self::Blocks(bytes, decode) => {
                let pitch = 4 * width.next_multiple_of(4);
                let mut rows = vec![0; 4 * pitch];
                for (index, blocks) in slice.chunks_exact(bytes * width.div_ceil(4)).enumerate() {
                    for (column, block) in blocks.chunks_exact(bytes).enumerate() {
                        decode(block, &mut rows[16 * column..], pitch);
                    }
                    rows.chunks_exact(pitch)
                        .take(height - 4 * index)
                        .for_each(|row| out.extend(&row[..4 * width]));
                }
            }
        }
    }
}

impl Field {
    fn read(self, texel: u32) -> f32 {
        let bits =
            |mask: u32| ((texel & mask) >> mask.trailing_zeros(), mask >> mask.trailing_zeros());
        match self {
            Self::Zero => 0.0,
            Self::One => 1.0,
            Self::Unsigned(mask) => bits(mask).0 as f32 / bits(mask).1 as f32,
            Self::Signed(mask) => {
                let (value, largest) = bits(mask);
                let value =
                    i64::from(value) - if value > largest / 2 { i64::from(largest) + 1 } else { 0 };
                (value as f32 / (largest / 2).max(1) as f32).max(-1.0)
            }
        }
    }
}

fn unsupported(what: &str) -> String {
    format!(
        "it has {what}, and rephase reads DXT1 to DXT5 \
         and the colour, luminance, alpha and bump formats of up to 32 bits"
    )
}
