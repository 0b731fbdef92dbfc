//! Which mip level a pixel wants.

use super::cube;
use crate::cpu::run::{COLUMNS, Channel, ZERO, fill, update};
use crate::cpu::series::log2;
use crate::ir::state::TextureKind;
use crate::scene::texture::Texture;

#[derive(Clone, Copy)]
pub enum Detail<'a> {
    /// As the steps across its 2 x 2 block say, and so many levels further.
    Biased(&'a Channel),
    Exact(&'a Channel),
    /// As these steps of the coordinates say, along x and along y.
    Slopes([[&'a Channel; 3]; 2]),
}

impl Detail<'_> {
    /// For each pixel, log2 of how many texels a step to the next one covers.
    pub fn levels(self, texture: &Texture, position: [&Channel; 3]) -> Channel {
        let ([across, down], bias) = match self {
            Self::Exact(level) => return *level,
            Self::Slopes(slopes) => {
                (slopes.map(|slope| squared_step(texture, position, slope)), &ZERO)
            }
            Self::Biased(bias) => {
                let step = |to| {
                    let slope = position.map(|coordinate| from_corner(coordinate, to));
                    squared_step(texture, position, slope.each_ref())
                };
                ([step(1), step(COLUMNS)], bias)
            }
        };
        let (mut levels, down) = (across, &down);
        update(&mut levels, move |i, across| 0.5 * log2(across.max(down[i])) + bias[i]);
        levels
    }
}

/// For each block, the step from its top left pixel to the one that is `to` lanes further.
fn from_corner(coordinate: &Channel, to: usize) -> Channel {
    let mut steps = ZERO;
    let (top, bottom) = steps.split_at_mut(COLUMNS);
    let pairs = coordinate.as_chunks::<2>().0.iter().zip(coordinate[to..].chunks(2));
    for (out, (from, to)) in top.as_chunks_mut().0.iter_mut().zip(pairs) {
        *out = [to[0] - from[0]; 2];
    }
    bottom.copy_from_slice(top);
    steps
}

/// The square of a step's length in texels.
fn squared_step(
    texture: &Texture,
    [x, y, z]: [&Channel; 3],
    [dx, dy, dz]: [&Channel; 3],
) -> Channel {
    let [width, height, depth] = texture.levels[0].size.map(|side| side as f32);
    let squared = |[s, t, r]: [f32; 3]| s * s + t * t + r * r;
    let mut out = ZERO;
    match texture.kind {
        TextureKind::Cube => fill(&mut out, move |i| {
            let [s, t] = cube::slope([x[i], y[i], z[i]], [dx[i], dy[i], dz[i]]);
            squared([s * width, t * height, 0.0])
        }),
        TextureKind::D2 => fill(&mut out, move |i| squared([dx[i] * width, dy[i] * height, 0.0])),
        TextureKind::D3 => {
            fill(&mut out, move |i| squared([dx[i] * width, dy[i] * height, dz[i] * depth]))
        }
    }
    out
}
