//! What a stage shows when nobody gave it a texture.

use std::f32::consts::TAU;

use super::{Format, Level, Texture};
use crate::ir::state::TextureKind;

impl Texture {
    /// What an unbound stage reads as.
    pub(crate) fn opaque_black(kind: TextureKind) -> Self {
        paint(kind, 1, Format::Unorm8, |_| [0.0, 0.0, 0.0, 1.0])
    }

    /// Another picture for each `variant`, so that stages can be told apart.
    pub(crate) fn test_picture(kind: TextureKind, variant: usize) -> Self {
        match kind {
            TextureKind::D2 if variant == 0 => paint(kind, 256, Format::Unorm8, chart),
            TextureKind::D2 => paint(kind, 256, Format::Unorm8, |at| waves(at, variant as f32)),
            TextureKind::D3 => paint(kind, 16, Format::Unorm8, |[x, y, z]| [x, y, z, 1.0]),
            TextureKind::Cube => paint(kind, 32, Format::Unorm8, |[x, y, face]| {
                let [red, green, blue] = rainbow(face);
                let light = 1.0 - 0.8 * (x - 0.5).hypot(y - 0.5);
                [red * light, green * light, blue * light, 1.0]
            }),
        }
    }
}

/// `color` gets the centre of each texel, from 0 to 1 on each axis.
pub fn paint(
    kind: TextureKind,
    side: u32,
    format: Format,
    color: impl Fn([f32; 3]) -> [f32; 4],
) -> Texture {
    let slices = match kind {
        TextureKind::D2 => 1,
        TextureKind::Cube => 6,
        TextureKind::D3 => side,
    };
    let centre = |index: u32, count: u32| ((index % count) as f32 + 0.5) / count as f32;
    let texel = |index| {
        color([
            centre(index, side),
            centre(index / side, side),
            centre(index / side / side, slices),
        ])
    };
    let mut bytes = vec![0; (side * side * slices) as usize * format.texel_bytes()];
    for (index, out) in (0..).zip(bytes.chunks_exact_mut(format.texel_bytes())) {
        format.store(texel(index), out);
    }
    Texture {
        kind,
        format,
        remarks: Vec::new(),
        levels: vec![Level { size: [side, side, slices], bytes }],
    }
}

fn rainbow(turn: f32) -> [f32; 3] {
    [0.0, 1.0, 2.0].map(|third| 0.55 + 0.4 * (TAU * (turn - third / 3.0)).cos())
}

/// A colour wheel on a chequerboard, over a grey ramp.
fn chart([x, y, _]: [f32; 3]) -> [f32; 4] {
    let (dx, dy) = (x - 0.5, y - 0.44);
    let radius = dx.hypot(dy) / 0.33;
    let [red, green, blue] = if y > 0.875 {
        [x; 3]
    } else if radius < 1.0 {
        rainbow(dy.atan2(dx) / TAU).map(|channel| 1.0 + (channel - 1.0) * radius)
    } else {
        let is_dark = ((x * 8.0) as u32 + (y * 8.0) as u32).is_multiple_of(2);
        [if is_dark { 0.25 } else { 0.6 }; 3]
    };
    [red, green, blue, 1.0]
}

/// Smooth and tiling, so that it serves as a picture, a bump map or a normal map.
fn waves([x, y, _]: [f32; 3], variant: f32) -> [f32; 4] {
    let wave = |along: f32, across: f32| {
        0.5 + 0.35 * (TAU * (along * (variant + 1.0)) + (TAU * across).sin()).sin()
    };
    [wave(x, y), wave(y, x), 0.9, 1.0]
}
