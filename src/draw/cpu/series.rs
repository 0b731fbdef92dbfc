//! The functions that shaders use most, as series. Unlike the system's, these become vector code
//! and give the same bits everywhere. Each is right to a few units in the last place.

use std::f32::consts::{LN_2, LOG2_E, SQRT_2};

use super::run::clamp;

const FRACTION_BITS: u32 = 23;
const EXPONENT_BIAS: i32 = 127;

/// Results too small for a normal float are 0, as on a GPU.
#[inline(always)]
pub fn exp2(x: f32) -> f32 {
    const NO_FRACTION: f32 = (1 << FRACTION_BITS) as f32;
    let bounded = clamp(x, -127.0, 128.0);
    let whole = bounded.round_ties_even();
    let t = (bounded - whole) * LN_2;
    let tail = 1.0 / 24.0 + t * (1.0 / 120.0 + t * (1.0 / 720.0 + t * (1.0 / 5040.0)));
    let fraction = 1.0 + t * (1.0 + t * (0.5 + t * (1.0 / 6.0 + t * tail)));
    let exponent = (whole + (EXPONENT_BIAS as f32 + NO_FRACTION)).to_bits();
    let power = fraction * f32::from_bits(exponent << FRACTION_BITS);
    if x.is_nan() { x } else { power }
}

#[inline(always)]
pub fn log2(x: f32) -> f32 {
    // The mantissa is brought between the square roots of a half and of 2.
    let whole = (x.to_bits() as i32).wrapping_sub((0.5 * SQRT_2).to_bits() as i32) >> FRACTION_BITS;
    let mantissa = f32::from_bits(x.to_bits().wrapping_sub((whole << FRACTION_BITS) as u32));
    let s = (mantissa - 1.0) / (mantissa + 1.0);
    let q = s * s;
    let series = 1.0 + q * (1.0 / 3.0 + q * (1.0 / 5.0 + q * (1.0 / 7.0 + q * (1.0 / 9.0))));
    let logarithm = whole as f32 + 2.0 * LOG2_E * s * series;
    let logarithm = if x < f32::INFINITY { logarithm } else { x };
    let logarithm = if x < f32::MIN_POSITIVE { f32::NEG_INFINITY } else { logarithm };
    if x < 0.0 { f32::NAN } else { logarithm }
}

/// The sine of `x` and `ahead` whole turns more.
#[inline(always)]
pub fn sin(x: f32, ahead: f64) -> f32 {
    use std::f64::consts::TAU;
    let turns = f64::from(x) * (1.0 / TAU) + ahead;
    let turns = turns - turns.round_ties_even();
    let t = TAU * (0.25 - (turns.abs() - 0.25).abs()).copysign(turns);
    let q = t * t;
    let tail = 1.0 / 362_880.0 - q * (1.0 / 39_916_800.0 - q * (1.0 / 6_227_020_800.0));
    (t * (1.0 - q * (1.0 / 6.0 - q * (1.0 / 120.0 - q * (1.0 / 5040.0 - q * tail))))) as f32
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_series_agree_with_the_systems_functions() {
        let close = |ours: f32, theirs: f64, least: f64| {
            assert!((f64::from(ours) - theirs).abs() <= 3e-7 * theirs.abs().max(least), "{theirs}");
        };
        for x in (-12_000..12_000).map(|step| step as f32 * 0.0103) {
            close(exp2(x), f64::from(x).exp2(), 0.0);
            close(log2(x.exp2()), f64::from(x.exp2()).log2(), 0.0);
            close(sin(x * x, 0.0), f64::from(x * x).sin(), 0.1);
            close(sin(x, 0.25), f64::from(x).cos(), 0.1);
        }
        assert_eq!([f32::NEG_INFINITY, 3.0, 200.0].map(exp2), [0.0, 8.0, f32::INFINITY]);
        assert_eq!([0.0, 8.0, f32::INFINITY].map(log2), [f32::NEG_INFINITY, 3.0, f32::INFINITY]);
        assert!(log2(-1.0).is_nan() && log2(f32::NAN).is_nan() && exp2(f32::NAN).is_nan());
    }
}
