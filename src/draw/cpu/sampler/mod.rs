//! Samples a texture for a whole run, as WebGPU does.

mod cube;
mod detail;
mod texels;

pub use detail::Detail;
use texels::{Footprint, Lookup};

use super::memory::Memory;
use super::run::{Channel, RUN, Vector, ZERO, clamp, fill, saturate, update};
use crate::draw::frame::{Draw, Sampled, UsedTexture};
use crate::ir::state::{Filter, MipFilter, Stage, TextureKind};
use crate::scene::texture::Texture;

/// A texture on a stage.
pub struct BoundTexture<'a> {
    pub texture: &'a Texture,
    /// How many of its mip levels are in use.
    pub levels: usize,
    pub stage: &'a Stage,
    /// Keeps the filter half a texel away from a cube's seams, as Direct3D 9 has them.
    pub seams: bool,
}

impl<'a> BoundTexture<'a> {
    pub fn on_stage(memory: &'a Memory, draw: &'a Draw, stage: usize) -> Option<Self> {
        let (texture, levels) = match draw.textures[stage]? {
            Sampled::Texture(index) => {
                let UsedTexture { texture, levels } = &memory.frame.textures[index];
                (&**texture, *levels)
            }
            Sampled::Target(index) => (memory.textures[index].as_ref()?, 1),
        };
        Some(Self { texture, levels, stage: &draw.step.state.stages[stage], seams: false })
    }
}

/// Room to work in.
pub struct Sampler {
    footprint: Footprint,
    /// For a cube: each pixel's face, and its place on it.
    faces: [u32; RUN],
    on_face: [Channel; 2],
    one_level: Vector,
}

impl Default for Sampler {
    fn default() -> Self {
        Self {
            footprint: Footprint::default(),
            faces: [0; RUN],
            on_face: [ZERO; 2],
            one_level: [ZERO; 4],
        }
    }
}

impl Sampler {
    /// Beyond a border it gives the texture's edge.
    pub fn sample(
        &mut self,
        bound: &BoundTexture,
        position: [&Channel; 3],
        detail: Detail,
        out: &mut Vector,
    ) {
        let BoundTexture { texture, levels, stage, .. } = *bound;
        let is_cube = texture.kind == TextureKind::Cube;
        if is_cube {
            self.find_faces(bound, position);
        }
        let [s, t] = &self.on_face;
        let lookup = |level: usize, filter| Lookup {
            texture,
            level: &texture.levels[level],
            filter,
            address: stage.address,
            position: if is_cube { [s, t, &ZERO] } else { position },
            faces: &self.faces,
            // The margin is half a texel of the first level, and so less than that of the others.
            crosses_seams: is_cube && !(bound.seams && level == 0),
        };
        if levels == 1 && stage.min_filter == stage.mag_filter {
            return self.footprint.filter(&lookup(0, stage.mag_filter), out);
        }
        // Each level that any pixel needs is sampled for all, and weighed in where it counts.
        *out = [ZERO; 4];
        for_each_share(bound, &detail.levels(texture, position), |level, filter, share| {
            self.footprint.filter(&lookup(level, filter), &mut self.one_level);
            for (out, texel) in out.iter_mut().zip(&self.one_level) {
                update(out, move |i, &sum| {
                    let more = sum + share[i] * texel[i];
                    if share[i] > 0.0 { more } else { sum }
                });
            }
        });
    }

    fn find_faces(&mut self, bound: &BoundTexture, [x, y, z]: [&Channel; 3]) {
        fill(&mut self.faces, move |i| cube::face([x[i], y[i], z[i]]));
        let (faces, [s, t]) = (&self.faces, &mut self.on_face);
        fill(
            s,
            #[inline(always)]
            move |i| cube::project([x[i], y[i], z[i]], faces[i])[0],
        );
        fill(
            t,
            #[inline(always)]
            move |i| cube::project([x[i], y[i], z[i]], faces[i])[1],
        );
        if bound.seams {
            let margin = 0.5 / bound.texture.levels[0].size[0] as f32;
            for axis in &mut self.on_face {
                update(axis, move |_, &at| clamp(at, margin, 1.0 - margin));
            }
        }
    }
}

/// Gives each level and filter that has a share in some pixel, with its share in each.
fn for_each_share(
    bound: &BoundTexture,
    detail: &Channel,
    mut add: impl FnMut(usize, Filter, &Channel),
) {
    let (stage, last) = (bound.stage, (bound.levels - 1) as f32);
    let (mut share, mut place) = (ZERO, ZERO);
    let mut add = |level, filter, share: &Channel| {
        if share.iter().fold(false, |found, &share| found | (share > 0.0)) {
            add(level, filter, share);
        }
    };
    match stage.mip_filter {
        MipFilter::Linear => fill(&mut place, move |i| clamp(detail[i], 0.0, last)),
        _ => fill(&mut place, move |i| clamp((detail[i] - 0.5).ceil(), 0.0, last)),
    }
    if stage.mag_filter != stage.min_filter {
        fill(&mut share, move |i| if detail[i] > 0.0 { 0.0 } else { 1.0 });
        add(0, stage.mag_filter, &share);
        update(&mut place, move |i, &place| if detail[i] > 0.0 { place } else { -1.0 });
    }
    let place = &place;
    for level in 0..bound.levels {
        fill(&mut share, move |i| saturate(1.0 - (place[i] - level as f32).abs()));
        add(level, stage.min_filter, &share);
    }
}
