//! Pictures that suit what a shader uses a texture for, where no scene gives it one.

mod noise;
mod world;

use std::array::from_fn;
use std::f64::consts::{PI, TAU};

use self::noise::{clouds, noise, smooth_step};
use super::test_pictures::paint;
use super::{Format, Level, Texture};
use crate::ir::state::TextureKind;
use crate::scene::vector::{Vector, unit};

/// What a texture is for.
#[derive(Clone, Copy, Debug, Eq, Hash, PartialEq)]
pub enum Use {
    /// Like a photograph: many hues, edges and highlights. As a volume, a table that changes no colour.
    Color,
    /// Those of `Height` in tangent space, from 0 to 1, with the height in alpha.
    Normals,
    Height,
    /// Another in each channel.
    Noise,
    /// Diffuse light along u, and a highlight along v in alpha.
    Ramp,
    Environment,
    Mask,
    /// That of `Color`: 0 is at the eye, and 1 is the sky.
    Depth,
    /// The slopes of ripples, from -1 to 1.
    SignedBump,
    /// Each direction's unit vector, from 0 to 1.
    Normalizer,
}

impl Texture {
    /// It has all its mip levels. Another `variant` gives another picture, where the use leaves room.
    pub(crate) fn stand_in(purpose: Use, kind: TextureKind, variant: usize) -> Self {
        let side = match (kind, purpose) {
            (TextureKind::D2, _) => 256,
            (TextureKind::Cube, Use::Color | Use::Environment) => 128,
            (TextureKind::Cube, _) => 64,
            (TextureKind::D3, _) => 32,
        };
        let format = if purpose == Use::SignedBump { Format::Snorm8 } else { Format::Unorm8 };
        let mut texture = paint(kind, side, format, |at| {
            let at = at.map(f64::from);
            let texel = match (kind, purpose) {
                (TextureKind::Cube, _) => on_cube(purpose, direction(at), variant),
                (TextureKind::D3, Use::Color) => {
                    opaque(at.map(|centre| (centre * 32.0 - 0.5) / 31.0))
                }
                _ => flat(purpose, at, variant),
            };
            texel.map(|channel| channel as f32)
        });
        while let Some(last) = texture.levels.last().filter(|level| level.size[0] > 1) {
            texture.levels.push(halved(last, kind, format));
        }
        texture
    }
}

fn flat(purpose: Use, [u, v, w]: Vector, variant: usize) -> [f64; 4] {
    let view = || world::look([u - 0.5, 0.42 - v, 0.9], variant);
    let (x, y) = (2.0 * u - 1.0, 1.0 - 2.0 * v);
    match purpose {
        Use::Color => opaque(view().color),
        Use::Depth => opaque([(view().distance / 16.0).min(1.0); 3]),
        Use::Environment => {
            let ((sin_u, cos_u), (sin_v, cos_v)) = ((PI * x).sin_cos(), (PI * v).sin_cos());
            opaque(world::look([sin_v * sin_u, cos_v, sin_v * cos_u], variant).color)
        }
        Use::Height => [tiles(u, v, variant); 4],
        Use::Normals => {
            let [du, dv] = slopes(tiles, u, v, variant);
            let [red, green, blue, _] = packed([-0.025 * du, -0.025 * dv, 1.0]);
            [red, green, blue, tiles(u, v, variant)]
        }
        Use::SignedBump => {
            let [du, dv] = slopes(ripples, u, v, variant).map(|slope| 0.02 * slope);
            [du, dv, 1.0, 1.0]
        }
        Use::Noise => from_fn(|channel| clouds([u, v, w], 8, 4 * variant + channel)),
        Use::Ramp => [u, u, u, v.powi(16)],
        Use::Mask => {
            let petals = 0.75 + 0.12 * ((5 + variant) as f64 * y.atan2(x)).cos();
            [1.0 - smooth_step(0.6, 1.15, x.hypot(y) / petals); 4]
        }
        Use::Normalizer => packed([x, y, (1.0 - x * x - y * y).max(0.0).sqrt()]),
    }
}

fn on_cube(purpose: Use, direction: Vector, variant: usize) -> [f64; 4] {
    match purpose {
        Use::Color | Use::Environment => opaque(world::look(direction, variant).color),
        Use::Normals | Use::Normalizer => packed(direction),
        // Nothing is in the way, so a cube of shadows casts none.
        Use::Depth => [1.0; 4],
        _ => flat(purpose, direction.map(|component| 0.5 + 0.5 * component), variant),
    }
}

/// The direction of a texel on one of the faces +x, -x, +y, -y, +z and -z.
fn direction([u, v, face]: Vector) -> Vector {
    let (s, t) = (2.0 * u - 1.0, 1.0 - 2.0 * v);
    let faces =
        [[1.0, t, -s], [-1.0, t, s], [s, 1.0, -t], [s, -1.0, t], [s, t, 1.0], [-s, t, -1.0]];
    unit(faces[(face * 6.0) as usize]).unwrap_or_default()
}

fn opaque([red, green, blue]: Vector) -> [f64; 4] {
    [red, green, blue, 1.0]
}

fn packed(direction: Vector) -> [f64; 4] {
    opaque(unit(direction).unwrap_or_default().map(|component| 0.5 + 0.5 * component))
}

/// Bevelled bricks with rough faces.
fn tiles(u: f64, v: f64, variant: usize) -> f64 {
    let columns = (3 + variant % 3) as f64;
    let down = v * 2.0 * columns;
    let across = u * columns + 0.5 * down.floor();
    let from_edge = |along: f64| (along - along.round()).abs();
    let raised = smooth_step(0.02, 0.25, (2.0 * from_edge(across)).min(from_edge(down)));
    0.05 + raised * (0.65 + 0.3 * noise([u, v, 0.0], 24, variant))
}

fn ripples(u: f64, v: f64, variant: usize) -> f64 {
    let count = (3 + variant % 3) as f64;
    let wave = |along: f64, across: f64| (TAU * count * along + (TAU * 2.0 * across).sin()).sin();
    0.7 * (wave(u, v) + wave(v, u))
}

fn slopes(height: fn(f64, f64, usize) -> f64, u: f64, v: f64, variant: usize) -> [f64; 2] {
    const STEP: f64 = 1.0 / 256.0;
    let slope = |du, dv| height(u + du, v + dv, variant) - height(u - du, v - dv, variant);
    [slope(STEP, 0.0), slope(0.0, STEP)].map(|rise| rise / (2.0 * STEP))
}

/// The next mip level of a square one whose side is even.
fn halved(level: &Level, kind: TextureKind, format: Format) -> Level {
    let [side, _, slices] = level.size.map(|side| side as usize);
    let deep = if kind == TextureKind::D3 { 2 } else { 1 };
    let (half, count) = (side / 2, 4 * deep);
    let value =
        |byte: u8| if format == Format::Snorm8 { f32::from(byte as i8) } else { byte.into() };
    let mean = |index: usize| {
        let (texel, channel) = (index / 4, index % 4);
        let [x, y, z] = [texel % half * 2, texel / half % half * 2, texel / half / half * deep];
        let at =
            |corner: usize| ((z + corner / 4) * side + y + corner / 2 % 2) * side + x + corner % 2;
        let sum: f32 = (0..count).map(|corner| value(level.bytes[4 * at(corner) + channel])).sum();
        (sum / count as f32).round_ties_even() as i32 as u8
    };
    let size = [half, half, slices / deep];
    Level {
        size: size.map(|side| side as u32),
        bytes: (0..4 * size.iter().product::<usize>()).map(mean).collect(),
    }
}
