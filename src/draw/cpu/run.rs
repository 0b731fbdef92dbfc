//! A run of pixels, and the loops over it that the compiler turns into vector code.

/// A run is two rows, so that every pixel has the neighbours that choose its mip level.
pub const COLUMNS: usize = 64;
pub const RUN: usize = 2 * COLUMNS;

/// One number for each pixel of a run: the top row, then the bottom row.
pub type Channel = [f32; RUN];
pub type Vector = [Channel; 4];

pub static ZERO: Channel = [0.0; RUN];

/// Sets each pixel's entry.
#[inline(always)]
pub fn fill<T>(out: &mut [T; RUN], value: impl Fn(usize) -> T) {
    update(out, move |pixel, _| value(pixel));
}

/// Replaces each pixel's entry. The loop is compiled for the best vector instructions present; Rust
/// never fuses or reorders float arithmetic, so the result is the same with any of them.
///
/// `value` must be a `move` closure. One that borrows has to reload what it uses after every store,
/// and then the loop stays scalar and is several times slower.
#[inline(always)]
pub fn update<T>(out: &mut [T; RUN], value: impl Fn(usize, &T) -> T) {
    pulp::Arch::new().dispatch(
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
