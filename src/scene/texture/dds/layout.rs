//! The ways in which texels are stored, and what each samples as.

use std::array::from_fn;

use crate::scene::texture::Format;

type Texel = [f32; 4];
pub type BlockDecoder = fn(&[u8], &mut [u8], usize);
pub type FloatDecoder = fn(&[u8], bool) -> [Texel; 16];

#[derive(Clone)]
pub enum Layout {
    /// Blocks of 4 x 4 texels, of this many bytes.
    Blocks(usize, BlockDecoder),
    /// The same for blocks that give more than 8 bits, which may be signed.
    FloatBlocks(usize, FloatDecoder, bool),
    /// Texels of this many bytes, with a field for red, green, blue and alpha.
    Packed(usize, [Field; 4]),
    /// Texels of this many bytes, whose channels depend on each other.
    Joint(usize, fn(u32) -> Texel),
    /// An index, and with 2 bytes an alpha of its own.
    Palette(usize, Vec<[u8; 4]>),
    /// Two texels in four bytes. These are the places of each one's own byte, and of the two shared.
    Pairs([usize; 4], fn([f32; 3]) -> Texel),
}

#[derive(Clone, Copy)]
pub enum Field {
    Zero,
    One,
    Bits { number: Number, shift: u32, count: u32 },
}

#[derive(Clone, Copy, Eq, PartialEq)]
pub enum Number {
    Unsigned,
    Signed,
    Float,
}

impl Layout {
    /// The texels across and down that are stored together.
    pub fn block(&self) -> [u32; 2] {
        match self {
            Self::Blocks(..) | Self::FloatBlocks(..) => [4, 4],
            Self::Pairs(..) => [2, 1],
            Self::Packed(..) | Self::Joint(..) | Self::Palette(..) => [1, 1],
        }
    }

    pub fn row_bytes(&self, width: u32) -> usize {
        let block_bytes = match *self {
            Self::Blocks(bytes, _)
            | Self::FloatBlocks(bytes, ..)
            | Self::Packed(bytes, _)
            | Self::Joint(bytes, _)
            | Self::Palette(bytes, _) => bytes,
            Self::Pairs(..) => 4,
        };
        block_bytes * width.div_ceil(self.block()[0]) as usize
    }

    /// The smallest format that loses nothing.
    pub fn format(&self) -> Format {
        let all = |fields: &[Field], wanted, counts: std::ops::RangeInclusive<u32>| {
            fields.iter().all(|field| match field {
                Field::Bits { number, count, .. } => *number == wanted && counts.contains(count),
                Field::Zero | Field::One => true,
            })
        };
        match self {
            Self::Packed(_, fields) if all(fields, Number::Unsigned, 1..=8) => Format::Unorm8,
            Self::Packed(_, fields) if all(fields, Number::Signed, 8..=8) => Format::Snorm8,
            Self::Packed(..) | Self::FloatBlocks(..) | Self::Joint(..) => Format::Float32,
            Self::Blocks(..) | Self::Palette(..) | Self::Pairs(..) => Format::Unorm8,
        }
    }

    /// Appends one slice to `out`, as [`format`](Self::format) says. `rows` are rows of blocks.
    pub fn unpack<'a>(
        &self,
        rows: impl Iterator<Item = &'a [u8]>,
        size: [u32; 2],
        out: &mut Vec<u8>,
    ) {
        let [across, down] = self.block().map(|side| side as usize);
        let [width, height] = size.map(|side| side as usize);
        let format = self.format();
        let texel_bytes = format.texel_bytes();
        let pitch = texel_bytes * width.next_multiple_of(across);
        let mut lines = vec![0; down * pitch];
        out.reserve(texel_bytes * width * height);
        for (index, row) in rows.enumerate() {
            let blocks = row[..self.row_bytes(size[0])].chunks_exact(self.row_bytes(1));
            for (column, block) in blocks.enumerate() {
                self.unpack_block(
                    block,
                    format,
                    &mut lines[texel_bytes * across * column..],
                    pitch,
                );
            }
            let lines = lines.chunks_exact(pitch).take(height - down * index);
            lines.for_each(|line| out.extend(&line[..texel_bytes * width]));
        }
    }

    fn unpack_block(&self, block: &[u8], format: Format, out: &mut [u8], pitch: usize) {
        let bits = || block.iter().rfold(0, |bits, &byte| bits << 8 | u128::from(byte));
        match self {
            Self::Blocks(_, decode) => decode(block, out, pitch),
            Self::FloatBlocks(_, decode, is_signed) => {
                for (at, texel) in decode(block, *is_signed).into_iter().enumerate() {
                    format.store(texel, &mut out[at / 4 * pitch + at % 4 * 16..]);
                }
            }
            Self::Packed(_, fields) => {
                let bits = bits();
                format.store(fields.map(|field| field.read(bits)), out);
            }
            Self::Joint(_, decode) => format.store(decode(bits() as u32), out),
            Self::Palette(_, colors) => {
                out[..4].copy_from_slice(&colors[usize::from(block[0])]);
                out[3] = block.get(1).copied().unwrap_or(out[3]);
            }
            Self::Pairs(places, convert) => {
                let [first, second, a, b] = places.map(|at| f32::from(block[at]) / 255.0);
                format.store(convert([first, a, b]), out);
                format.store(convert([second, a, b]), &mut out[4..]);
            }
        }
    }
}

impl Field {
    fn read(self, texel: u128) -> f32 {
        let Self::Bits { number, shift, count } = self else {
            return if matches!(self, Self::One) { 1.0 } else { 0.0 };
        };
        let (unused, largest) = (32 - count, u32::MAX >> (32 - count));
        let bits = (texel >> shift) as u32 & largest;
        match number {
            Number::Unsigned => bits as f32 / largest as f32,
            Number::Signed => {
                let value = (bits << unused).cast_signed() >> unused;
                (value as f32 / (largest / 2).max(1) as f32).max(-1.0)
            }
            Number::Float if count == 32 => f32::from_bits(bits),
            // Floats of 10 and 11 bits are a half without its sign and its last bits.
            Number::Float => {
                half::f16::from_bits((bits << 15_u32.saturating_sub(count)) as u16).to_f32()
            }
        }
    }
}

/// Grey, like the luminance that it stands in for.
pub fn bc4(block: &[u8], is_signed: bool) -> [Texel; 16] {
    let mut values = [0.0; 16];
    bcdec_rs::bc4_float(block, &mut values, 4, is_signed);
    values.map(|value| [value, value, value, 1.0])
}

pub fn bc5(block: &[u8], is_signed: bool) -> [Texel; 16] {
    let [red, green] = [0, 8].map(|start| bc4(&block[start..], is_signed));
    from_fn(|at| [red[at][0], green[at][0], 1.0, 1.0])
}

pub fn bc6h(block: &[u8], is_signed: bool) -> [Texel; 16] {
    let mut values = [[0.0; 3]; 16];
    bcdec_rs::bc6h_float(block, values.as_flattened_mut(), 12, is_signed);
    values.map(|[red, green, blue]| [red, green, blue, 1.0])
}

/// Three mantissas of 9 bits, with one exponent.
pub fn shared_exponent(bits: u32) -> Texel {
    let channel = |shift: u32| (bits >> shift & 511) as f32 * ((bits >> 27) as f32 - 24.0).exp2();
    [channel(0), channel(9), channel(18), 1.0]
}

/// The x and y of a unit vector, from which the sampler makes z.
pub fn unit_normal(bits: u32) -> Texel {
    let [x, y] = [0, 8].map(|shift| (f32::from((bits >> shift) as i8) / 127.0).max(-1.0));
    [x, y, (1.0 - x * x - y * y).max(0.0).sqrt(), 1.0]
}

pub fn own_green([green, red, blue]: [f32; 3]) -> Texel {
    [red, green, blue, 1.0]
}

/// By BT.601, with black at 16 and white at 235.
pub fn yuv([y, u, v]: [f32; 3]) -> Texel {
    let (y, u, v) = (1.164_383 * (y - 16.0 / 255.0), u - 128.0 / 255.0, v - 128.0 / 255.0);
    [y + 1.596_027 * v, y - 0.391_762 * u - 0.812_968 * v, y + 2.017_232 * u, 1.0]
}
