//! Samples a texture for a whole run.

use super::cube;
use super::run::{COLUMNS, Channel, RUN, Vector, ZERO, byte, clamp, fill, round, saturate, update};
use crate::ir::state::{Address, Filter, MipFilter, Stage, TextureKind};
use crate::scene::texture::{Level, Texture};

type Indices = [u32; RUN];

/// Room to work in.
pub struct Sampler {
    /// For each axis: the two texels around each pixel, and the weight of the second.
    near: [Indices; 3],
    far: [Indices; 3],
    weights: [Channel; 3],
    /// The four texels of a bilinear sample: first their indices, then their bytes.
    taps: [Indices; 4],
    /// For a cube: each pixel's face, and its place on it.
    faces: Indices,
    on_face: [Channel; 2],
    second_slice: Vector,
}

impl Default for Sampler {
    fn default() -> Self {
        let none = [0; RUN];
        Self {
            near: [none; 3],
            far: [none; 3],
            weights: [ZERO; 3],
            taps: [none; 4],
            faces: none,
            on_face: [ZERO; 2],
            second_slice: [ZERO; 4],
        }
    }
}

/// One level of a texture under one filter.
struct Lookup<'a> {
    texture: &'a Texture,
    level: &'a Level,
    filter: Filter,
    stage: &'a Stage,
}

impl Sampler {
    /// `levels` is how many of the texture's mip levels are in use.
    pub fn sample(
        &mut self,
        texture: &Texture,
        levels: usize,
        (stage, border): (&Stage, [f32; 4]),
        position: &Vector,
        out: &mut Vector,
    ) {
        if texture.kind == TextureKind::Cube {
            let [x, y, z, _] = position;
            fill(&mut self.faces, move |i| cube::face([x[i], y[i], z[i]]));
            let (faces, [s, t]) = (&self.faces, &mut self.on_face);
            fill(s, move |i| cube::project([x[i], y[i], z[i]], faces[i])[0]);
            fill(t, move |i| cube::project([x[i], y[i], z[i]], faces[i])[1]);
        }
        if levels == 1 && stage.min_filter == stage.mag_filter {
            let lookup =
                Lookup { texture, level: &texture.levels[0], filter: stage.mag_filter, stage };
            self.filter(&lookup, position, out);
        } else {
            self.mix_levels(texture, levels, stage, position, out);
        }
        add_border(texture, stage, border, position, out);
    }

    /// Each level that any pixel needs is sampled for all, and weighed in where it counts.
    fn mix_levels(
        &mut self,
        texture: &Texture,
        levels: usize,
        stage: &Stage,
        position: &Vector,
        out: &mut Vector,
    ) {
        let detail = self.levels_of_detail(texture, position);
        let mut texels = [ZERO; 4];
        *out = [ZERO; 4];
        let mut add = |level: usize, filter, share: &Channel| {
            if share.iter().any(|&share| share > 0.0) {
                let lookup = Lookup { texture, level: &texture.levels[level], filter, stage };
                self.filter(&lookup, position, &mut texels);
                for (out, texel) in out.iter_mut().zip(&texels) {
                    update(out, move |i, sum| sum + share[i] * texel[i]);
                }
            }
        };
        add(0, stage.mag_filter, &detail.map(|detail| f32::from(detail <= 0.0)));
        let last = (levels - 1) as f32;
        for level in 0..levels {
            let share = detail.map(|detail| match stage.mip_filter {
                _ if detail <= 0.0 => 0.0,
                MipFilter::Linear => saturate(1.0 - (detail.min(last) - level as f32).abs()),
                _ => f32::from(((detail + 0.5).ceil() - 1.0).min(last) == level as f32),
            });
            add(level, stage.min_filter, &share);
        }
    }

    /// For each pixel, log2 of how many texels one step across its 2 x 2 block covers.
    fn levels_of_detail(&self, texture: &Texture, position: &Vector) -> Channel {
        let size = texture.levels[0].size.map(|side| side as f32);
        let mut detail = ZERO;
        for corner in (0..COLUMNS).step_by(2) {
            let in_texels = |i: usize| {
                let [x, y, z] = [0, 1, 2].map(|axis| position[axis][i]);
                let [s, t] = if texture.kind == TextureKind::Cube {
                    cube::project([x, y, z], self.faces[corner])
                } else {
                    [x, y]
                };
                [
                    s * size[0],
                    t * size[1],
                    if texture.kind == TextureKind::D3 { z * size[2] } else { 0.0 },
                ]
            };
            let step = |to| {
                in_texels(to)
                    .iter()
                    .zip(in_texels(corner))
                    .map(|(to, from)| (to - from) * (to - from))
                    .sum::<f32>()
            };
            let level =
                clamp(0.5 * step(corner + 1).max(step(corner + COLUMNS)).log2(), -1.0, 32.0);
            [0, 1, COLUMNS, COLUMNS + 1]
                .into_iter()
                .for_each(|offset| detail[corner + offset] = level);
        }
        detail
    }

    fn filter(&mut self, lookup: &Lookup, position: &Vector, out: &mut Vector) {
        let kind = lookup.texture.kind;
        let axes = if kind == TextureKind::D3 { 3 } else { 2 };
        for (axis, coordinate) in position[..axes].iter().enumerate() {
            let (coordinate, mode) = match kind {
                TextureKind::Cube => (&self.on_face[axis], Address::Clamp),
                _ => (coordinate, lookup.stage.address[axis]),
            };
            let size = lookup.level.size[axis] as f32;
            find_texels(
                coordinate,
                mode,
                size,
                lookup.filter,
                [&mut self.near[axis], &mut self.far[axis]],
                &mut self.weights[axis],
            );
        }
        match kind {
            TextureKind::D2 => self.near[2].fill(0),
            TextureKind::Cube => self.near[2] = self.faces,
            TextureKind::D3 => {}
        }
        self.fetch(lookup);
        blend_taps(lookup, &self.taps, &self.weights, out);
        if kind == TextureKind::D3 && lookup.filter == Filter::Linear {
            self.near[2] = self.far[2];
            self.fetch(lookup);
            blend_taps(lookup, &self.taps, &self.weights, &mut self.second_slice);
            let weight = &self.weights[2];
            out.iter_mut().zip(&self.second_slice).for_each(|(out, far)| {
                update(out, move |i, near| near + (far[i] - near) * weight[i])
            });
        }
    }

    /// Loads the taps of the slice or face in `near[2]`.
    fn fetch(&mut self, lookup: &Lookup) {
        let [width, height, _] = lookup.level.size;
        let count = if lookup.filter == Filter::Linear { 4 } else { 1 };
        let slice = &self.near[2];
        for (tap, indices) in self.taps[..count].iter_mut().enumerate() {
            let [x, y] = [0, 1]
                .map(|axis| if tap >> axis & 1 == 0 { &self.near[axis] } else { &self.far[axis] });
            fill(indices, move |i| {
                slice[i]
                    .wrapping_mul(height)
                    .wrapping_add(y[i])
                    .wrapping_mul(width)
                    .wrapping_add(x[i])
            });
        }
        if lookup.texture.kind == TextureKind::Cube && count == 4 {
            for i in (0..RUN)
                .filter(|&i| self.near[0][i] == self.far[0][i] || self.near[1][i] == self.far[1][i])
            {
                let [x, y] = [0, 1]
                    .map(|axis| (saturate(self.on_face[axis][i]) * width as f32 - 0.5).floor());
                for (tap, indices) in self.taps.iter_mut().enumerate() {
                    indices[i] = cube::texel_index(
                        self.faces[i],
                        x + (tap & 1) as f32,
                        y + (tap >> 1) as f32,
                        width,
                    );
                }
            }
        }
        let texels = lookup.level.bytes.as_chunks().0;
        for index in self.taps[..count].as_flattened_mut() {
            *index = texels.get(*index as usize).map_or(0, |&texel| u32::from_le_bytes(texel));
        }
    }
}

/// The texel under each coordinate or, for a linear filter, the two around it and a weight.
fn find_texels(
    coordinate: &Channel,
    mode: Address,
    size: f32,
    filter: Filter,
    [near, far]: [&mut Indices; 2],
    weight: &mut Channel,
) {
    let shift = if filter == Filter::Linear { 0.5 } else { 0.0 };
    let in_texels = move |folded: f32| saturate(folded) * size - shift;
    match mode {
        Address::Wrap => fill(weight, move |i| in_texels(coordinate[i] - coordinate[i].floor())),
        Address::Mirror => fill(weight, move |i| {
            in_texels((coordinate[i] - 2.0 * (0.5 * coordinate[i]).round_ties_even()).abs())
        }),
        Address::MirrorOnce => fill(weight, move |i| in_texels(coordinate[i].abs())),
        Address::Clamp | Address::Border => fill(weight, move |i| in_texels(coordinate[i])),
    }
    let (texels, last) = (&*weight, size - 1.0);
    let (before_first, after_last) =
        if mode == Address::Wrap && filter == Filter::Linear { (last, 0.0) } else { (0.0, last) };
    let index = move |texel: f32| {
        round(if texel < 0.0 {
            before_first
        } else if texel > last {
            after_last
        } else {
            texel
        })
    };
    fill(near, move |i| index(texels[i].floor()));
    if filter == Filter::Linear {
        fill(far, move |i| index(texels[i].floor() + 1.0));
        update(weight, |_, texel| texel - texel.floor());
    }
}

fn blend_taps(lookup: &Lookup, taps: &[Indices; 4], weights: &[Channel; 3], out: &mut Vector) {
    let signed =
        |texel: u32, channel: usize| ((texel << (24 - 8 * channel)) as i32 >> 24).max(-127) as f32;
    if lookup.texture.format == crate::scene::texture::Format::Snorm8 {
        blend_as(signed, 1.0 / 127.0, lookup.filter, taps, weights, out);
    } else {
        blend_as(byte, 1.0 / 255.0, lookup.filter, taps, weights, out);
    }
}

#[inline(always)]
fn blend_as(
    unpack: impl Fn(u32, usize) -> f32 + Copy,
    scale: f32,
    filter: Filter,
    taps: &[Indices; 4],
    [across, down, _]: &[Channel; 3],
    out: &mut Vector,
) {
    for (channel, out) in out.iter_mut().enumerate() {
        let tap = move |tap: usize, i: usize| unpack(taps[tap][i], channel);
        match filter {
            Filter::Point => fill(out, move |i| tap(0, i) * scale),
            Filter::Linear => fill(out, move |i| {
                let top = tap(0, i) + (tap(1, i) - tap(0, i)) * across[i];
                let bottom = tap(2, i) + (tap(3, i) - tap(2, i)) * across[i];
                (top + (bottom - top) * down[i]) * scale
            }),
        }
    }
}

/// The texels were clamped; the part of the footprint beyond the edge takes the border's colour.
fn add_border(
    texture: &Texture,
    stage: &Stage,
    border: [f32; 4],
    position: &Vector,
    out: &mut Vector,
) {
    let axes = match texture.kind {
        TextureKind::Cube => 0,
        TextureKind::D2 => 2,
        TextureKind::D3 => 3,
    };
    for axis in (0..axes).filter(|&axis| stage.address[axis] == Address::Border) {
        let size = texture.levels[0].size[axis] as f32;
        let outside = &position[axis].map(|at| match stage.mag_filter {
            Filter::Point => f32::from(!(0.0..1.0).contains(&at)),
            Filter::Linear => saturate(((at - 0.5).abs() - 0.5) * size + 0.5),
        });
        for (out, border) in out.iter_mut().zip(border) {
            update(out, move |i, texel| texel + (border - texel) * outside[i]);
        }
    }
}
