//! The pixel format of an old header, as its writer meant it. Many wrote it wrong.

use super::formats::{of_code, spelled, unsupported};
use super::layout::{Field, Layout, Number};
use crate::scene::texture::kind::{CODE, word};

// Where the header's fields are.
const FLAGS: usize = 80;
const BITS: usize = 88;
const MASKS: [usize; 4] = [92, 96, 100, 104];

// Flags of the pixel format.
const ALPHA_PIXELS: u32 = 0x1;
const ALPHA_ONLY: u32 = 0x2;
const FOUR_CC: u32 = 0x4;
const PALETTE: u32 = 0x20;
const RGB: u32 = 0x40;
const YUV: u32 = 0x200;
const LUMINANCE: u32 = 0x2_0000;
const BUMP_LUMINANCE: u32 = 0x4_0000;
const BUMP: u32 = 0x8_0000;
const KINDS: u32 = ALPHA_ONLY | PALETTE | RGB | YUV | LUMINANCE | BUMP_LUMINANCE | BUMP;

const LOW_TEN: u32 = 0x3FF;
const MIDDLE_TEN: u32 = LOW_TEN << 10;
const HIGH_TEN: u32 = LOW_TEN << 20;

const TEN_BIT_DOUBT: &str = "writers differ on the masks of 10-bit formats. It is read as D3DX \
    wrote them, with red and blue swapped; a DX10 header would leave no doubt";
const ATI2_DOUBT: &str = "writers differ on which half of an ATI2 block is red. The first is \
    taken, as DirectXTex does, though Direct3D 9's drivers took the second; BC5U would leave no doubt";

/// A palette is taken from the front of `data`.
pub fn layout(
    header: &[u8],
    data: &mut &[u8],
    remarks: &mut Vec<String>,
) -> Result<Layout, String> {
    let [flags, code, bits] = [FLAGS, CODE, BITS].map(|field| word(header, field));
    // Unreal Tournament 2004 set no flag at all.
    if code != 0 && (flags & FOUR_CC != 0 || flags & KINDS == 0) {
        if code.to_le_bytes() == *b"ATI2" && bits.to_le_bytes() != *b"A2XY" {
            remarks.push(ATI2_DOUBT.to_owned());
        }
        return of_code(code);
    }
    if flags & PALETTE != 0 {
        return palette(bits, data, remarks);
    }
    if flags & YUV != 0 || !matches!(bits, 8 | 16 | 24 | 32) {
        return Err(unsupported(&format!("a format of {bits} bits with the flags {flags:#x}")));
    }
    let mut masks = MASKS.map(|field| word(header, field));
    if flags & (ALPHA_PIXELS | ALPHA_ONLY | BUMP) == 0 {
        masks[3] = 0;
    }
    let is_bump = flags & (BUMP | BUMP_LUMINANCE) != 0;
    let is_grey = flags & LUMINANCE != 0;
    Ok(match (bits, masks) {
        (32, [LOW_TEN | HIGH_TEN, MIDDLE_TEN, LOW_TEN | HIGH_TEN, 0xC000_0000]) if is_bump => {
            spelled("A2W10V10U10")
        }
        _ if is_bump => bump(flags, bits, masks)?,
        (32, [red @ (LOW_TEN | HIGH_TEN), MIDDLE_TEN, blue @ (LOW_TEN | HIGH_TEN), alpha]) => {
            remarks.push(TEN_BIT_DOUBT.to_owned());
            packed(bits, [blue, MIDDLE_TEN, red, alpha], [Number::Unsigned; 4])?
        }
        (32, [u32::MAX, 0, 0, 0]) => spelled("R32F"),
        // Some count the bits of luminance alone.
        (8, [0xFF, _, _, 0xFF00]) if is_grey => spelled("A8L8"),
        // Pillow's masks lie outside the texel.
        (8, [0 | (0x100..), ..]) if is_grey => spelled("L8"),
        (16, [.., (0x1_0000..)]) if is_grey => spelled("A8L8"),
        (16, [0 | (0x1_0000..), _, _, 0]) if is_grey => spelled("L16"),
        (8, [0, 0, 0, alpha]) if alpha != 0 => spelled("A8"),
        (8, _) if flags & KINDS == ALPHA_ONLY => spelled("A8"),
        // NVIDIA Texture Tools 1 flagged luminance as RGB.
        (_, [grey, green, blue, alpha]) if is_grey || [0, grey].contains(&(green | blue)) => {
            packed(bits, [grey, grey, grey, alpha], [Number::Unsigned; 4])?
        }
        // An alpha mask beyond a texel of 24 bits is left over from one of 32.
        (24, [red, green, blue, 0xFF00_0000]) => {
            packed(bits, [red, green, blue, 0], [Number::Unsigned; 4])?
        }
        _ => packed(bits, masks, [Number::Unsigned; 4])?,
    })
}

fn bump(flags: u32, bits: u32, [u, v, w, q]: [u32; 4]) -> Result<Layout, String> {
    use Number::{Signed, Unsigned};
    if flags & BUMP_LUMINANCE != 0 {
        packed(bits, [u, v, w, 0], [Signed, Signed, Unsigned, Unsigned])
    } else {
        packed(bits, [u, v, w, q], [Signed; 4])
    }
}

/// A channel with no mask reads as 1.
fn packed(bits: u32, masks: [u32; 4], numbers: [Number; 4]) -> Result<Layout, String> {
    let is_run = |mask: u32| mask.leading_zeros() + mask.count_ones() + mask.trailing_zeros() == 32;
    let fits = |&mask: &u32| mask == 0 || (is_run(mask) && mask.ilog2() < bits);
    if masks[..3] == [0; 3] || !masks.iter().all(fits) {
        let masks = masks.map(|mask| format!("{mask:#x}")).join(", ");
        return Err(format!(
            "its masks ({masks}) do not tell where the channels of its {bits} bits are"
        ));
    }
    let field = |at: usize| match masks[at] {
        0 => Field::One,
        mask => Field::Bits {
            number: numbers[at],
            shift: mask.trailing_zeros(),
            count: mask.count_ones(),
        },
    };
    Ok(Layout::Packed(bits as usize / 8, [0, 1, 2, 3].map(field)))
}

fn palette(bits: u32, data: &mut &[u8], remarks: &mut Vec<String>) -> Result<Layout, String> {
    if !matches!(bits, 8 | 16) {
        return Err(unsupported(&format!("a palette and {bits} bits a texel")));
    }
    let mut colors =
        data.split_off(..4 * 256).ok_or("its palette is cut short")?.as_chunks::<4>().0.to_vec();
    if bits == 8 && colors.iter().all(|color| color[3] == 0) {
        colors.iter_mut().for_each(|color| color[3] = 255);
        remarks.push("every alpha in its palette is 0, so it is read as opaque".to_owned());
    }
    Ok(Layout::Palette(bits as usize / 8, colors))
}
