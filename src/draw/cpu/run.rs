//! A run of pixels, and the loops over it that the compiler turns into vector code.

use std::ops::{Deref, DerefMut};

/// A run is two rows, so that every pixel has the neighbours that choose its mip level.
pub const COLUMNS: usize = 64;
pub const RUN: usize = 2 * COLUMNS;

/// One number for each pixel of a run: the top row, then the bottom row.
pub type Channel = [f32; RUN];
pub type Vector = [Channel; 4];
/// All ones for some of the pixels, and zeros for the others.
pub type Mask = [u32; RUN];
/// Likewise, with a bit for each. A lane is a place in a run, for a pixel or for a vertex.
pub type Lanes = u128;

pub static ZERO: Channel = [0.0; RUN];

/// Starts on a cache line, so that no vector straddles two.
#[derive(Clone)]
#[repr(align(64))]
pub struct Aligned<T>(pub T);

impl<T> Deref for Aligned<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.0
    }
}

impl<T> DerefMut for Aligned<T> {
    fn deref_mut(&mut self) -> &mut T {
        &mut self.0
    }
}

/// Sets each pixel's entry.
#[inline(always)]
pub fn fill<T>(out: &mut [T; RUN], value: impl Fn(usize) -> T) {
    update(
        out,
        #[inline(always)]
        move |pixel, _| value(pixel),
    );
}

/// Replaces each pixel's entry. The loop is compiled for the best vector instructions present; Rust
/// never fuses or reorders float arithmetic, so the result is the same with any of them.
///
/// `value` must be a `move` closure. One that borrows has to reload what it uses after every store,
/// and then the loop stays scalar and is several times slower. A long one must also be
/// `#[inline(always)]`, or it is called pixel by pixel.
#[inline(always)]
pub fn update<T>(out: &mut [T; RUN], value: impl Fn(usize, &T) -> T) {
    vectorised(
        #[inline(always)]
        move || {
            for (pixel, out) in out.iter_mut().enumerate() {
                *out = value(pixel, out);
            }
        },
    );
}

/// As `f32::clamp`, in two instructions, and a NaN gives `low`.
#[inline(always)]
pub fn clamp(value: f32, low: f32, high: f32) -> f32 {
    let value = if value > low { value } else { low };
    if value < high { value } else { high }
}

#[inline(always)]
pub fn saturate(value: f32) -> f32 {
    clamp(value, 0.0, 1.0)
}

/// The nearest whole number to a value from 0 to 2^23. `as` would check the range pixel by pixel.
#[inline(always)]
pub fn round(value: f32) -> u32 {
    const NO_FRACTION: f32 = (1 << 23) as f32;
    (value + NO_FRACTION).to_bits() & 0x7F_FFFF
}

/// One byte of a little-endian RGBA pixel, from 0 to 255.
#[inline(always)]
pub fn byte(pixel: u32, channel: usize) -> f32 {
    (pixel >> (8 * channel) & 0xFF) as i32 as f32
}

/// Does `work` with the best vector instructions present. It must be inlined to gain by that.
#[inline(always)]
pub fn vectorised<T>(work: impl FnOnce() -> T) -> T {
    pulp::Arch::new().dispatch(work)
}

/// How much a value grows from one side of each 2 x 2 block to the other, along x (0) or y (1).
pub fn slope(out: &mut Channel, of: &Channel, axis: usize) {
    if axis == 0 {
        for (out, [left, right]) in out.as_chunks_mut().0.iter_mut().zip(of.as_chunks().0) {
            *out = [right - left; 2];
        }
    } else {
        let (top, bottom) = out.split_at_mut(COLUMNS);
        (0..COLUMNS).for_each(|i| top[i] = of[COLUMNS + i] - of[i]);
        bottom.copy_from_slice(top);
    }
}

const BITS: [u32; 32] = {
    let (mut bits, mut index) = ([0; 32], 0);
    while index < 32 {
        bits[index] = 1 << index;
        index += 1;
    }
    bits
};

/// The lanes that hold all ones, where the others hold zeros.
pub fn lanes_where(truths: &Channel) -> Lanes {
    let word = |truths: &[f32; 32]| {
        truths.iter().zip(BITS).fold(0, |word, (truth, bit)| word | truth.to_bits() & bit)
    };
    truths.as_chunks().0.iter().rfold(0, |lanes, truths| lanes << 32 | Lanes::from(word(truths)))
}

pub fn spread(lanes: Lanes) -> Mask {
    let mut mask = [0; RUN];
    for (index, out) in mask.as_chunks_mut::<32>().0.iter_mut().enumerate() {
        let word = (lanes >> (32 * index)) as u32;
        for (out, bit) in out.iter_mut().zip(BITS) {
            *out = if word & bit == 0 { 0 } else { u32::MAX };
        }
    }
    mask
}

pub fn each_lane(lanes: Lanes) -> impl Iterator<Item = usize> {
    (0..RUN).filter(move |lane| lanes >> lane & 1 != 0)
}

/// `new` where the mask has ones, and `old` elsewhere.
#[inline(always)]
pub fn masked(mask: u32, new: f32, old: f32) -> f32 {
    f32::from_bits(new.to_bits() & mask | old.to_bits() & !mask)
}
