//! Smooth random values from 0 to 1, which tile on each axis.

use crate::scene::vector::Vector;

pub fn smooth_step(from: f64, to: f64, value: f64) -> f64 {
    let along = ((value - from) / (to - from)).clamp(0.0, 1.0);
    along * along * (3.0 - 2.0 * along)
}

/// Random at the corners of `cells` cubes a side, and blended between them.
pub fn noise(at: Vector, cells: u32, seed: usize) -> f64 {
    let [x, y, z] = at.map(|along| {
        let along = along * f64::from(cells);
        let cell = (along.floor() as i32).rem_euclid(cells as i32) as u32;
        (cell, (cell + 1) % cells, smooth_step(0.0, 1.0, along - along.floor()))
    });
    fn blend((cell, next, share): (u32, u32, f64), value: impl Fn(u32) -> f64) -> f64 {
        value(cell) * (1.0 - share) + value(next) * share
    }
    blend(z, |z| blend(y, |y| blend(x, |x| random(x | y << 8 | z << 16 | (seed as u32) << 24))))
}

/// Noise with finer noise on top.
pub fn clouds(at: Vector, cells: u32, seed: usize) -> f64 {
    0.6 * noise(at, cells, seed)
        + 0.28 * noise(at, 2 * cells, seed)
        + 0.12 * noise(at, 4 * cells, seed)
}

fn random(key: u32) -> f64 {
    let stir = |bits: u32| (bits ^ bits >> 15).wrapping_mul(0x9E37_79B1);
    f64::from(stir(stir(stir(key.wrapping_add(1))))) / f64::from(u32::MAX)
}
