//! Finds the texels of one level under each pixel, and blends them.

use super::cube;
use crate::cpu::run::{Channel, RUN, Vector, ZERO, byte, fill, round, saturate, update};
use crate::ir::state::{Address, Filter, TextureKind};
use crate::scene::texture::{Format, Level, Texture};

type Indices = [u32; RUN];

/// One level of a texture under one filter.
pub struct Lookup<'a> {
    pub texture: &'a Texture,
    pub level: &'a Level,
    pub filter: Filter,
    pub address: [Address; 3],
    /// For a cube, on the pixel's face.
    pub position: [&'a Channel; 3],
    pub faces: &'a Indices,
    /// Whether the filter of a cube may reach over the edge of a face.
    pub crosses_seams: bool,
}

/// The fields stay in this order, so that each array starts on a cache line.
#[repr(C, align(64))]
pub struct Footprint {
    /// For each axis: the two texels around each pixel, and the weight of the second.
    near: [Indices; 3],
    far: [Indices; 3],
    weights: [Channel; 3],
    /// The four texels of a bilinear sample: first their indices, then their bytes.
    taps: [Indices; 4],
    second_slice: Vector,
    /// Each pixel with a tap beyond a cube's corner, and that tap.
    corners: Vec<(usize, usize)>,
}

impl Default for Footprint {
    fn default() -> Self {
        let none = [0; RUN];
        Self {
            near: [none; 3],
            far: [none; 3],
            weights: [ZERO; 3],
            taps: [none; 4],
            corners: Vec::new(),
            second_slice: [ZERO; 4],
        }
    }
}

impl Lookup<'_> {
    fn tap_count(&self) -> usize {
        if self.filter == Filter::Linear { 4 } else { 1 }
    }
}

impl Footprint {
    pub fn filter(&mut self, lookup: &Lookup, out: &mut Vector) {
        let kind = lookup.texture.kind;
        let axes = if kind == TextureKind::D3 { 3 } else { 2 };
        for (axis, coordinate) in lookup.position[..axes].iter().enumerate() {
            let mode =
                if kind == TextureKind::Cube { Address::Clamp } else { lookup.address[axis] };
            find_texels(
                coordinate,
                mode,
                lookup.level.size[axis] as f32,
                lookup.filter,
                [&mut self.near[axis], &mut self.far[axis]],
                &mut self.weights[axis],
            );
        }
        match kind {
            TextureKind::D2 => self.near[2].fill(0),
            TextureKind::Cube => self.near[2] = *lookup.faces,
            TextureKind::D3 => {}
        }
        self.find_taps(lookup);
        blend_taps(lookup, &mut self.taps, &self.corners, &self.weights, out);
        if kind == TextureKind::D3 && lookup.filter == Filter::Linear {
            self.near[2] = self.far[2];
            self.find_taps(lookup);
            blend_taps(
                lookup,
                &mut self.taps,
                &self.corners,
                &self.weights,
                &mut self.second_slice,
            );
            let weight = &self.weights[2];
            out.iter_mut().zip(&self.second_slice).for_each(|(out, far)| {
                update(out, move |i, near| near + (far[i] - near) * weight[i])
            });
        }
    }

    /// Within the slice or the face in `near[2]`.
    fn find_taps(&mut self, lookup: &Lookup) {
        let [width, height, _] = lookup.level.size;
        let slice = &self.near[2];
        self.corners.clear();
        for (tap, indices) in self.taps[..lookup.tap_count()].iter_mut().enumerate() {
            let [x, y] = [0, 1]
                .map(|axis| if tap >> axis & 1 == 0 { &self.near[axis] } else { &self.far[axis] });
            fill(indices, move |i| {
                let row = slice[i].wrapping_mul(height).wrapping_add(y[i]);
                row.wrapping_mul(width).wrapping_add(x[i])
            });
        }
        if lookup.crosses_seams && lookup.filter == Filter::Linear {
            self.cross_seams(lookup);
        }
    }

    fn cross_seams(&mut self, lookup: &Lookup) {
        let side = lookup.level.size[0];
        for i in (0..RUN)
            .filter(|&i| self.near[0][i] == self.far[0][i] || self.near[1][i] == self.far[1][i])
        {
            let [x, y] =
                [0, 1].map(|axis| (saturate(lookup.position[axis][i]) * side as f32 - 0.5).floor());
            for (tap, indices) in self.taps.iter_mut().enumerate() {
                let (x, y) = (x + (tap & 1) as f32, y + (tap >> 1) as f32);
                indices[i] = cube::texel_index(lookup.faces[i], x, y, side);
                if [x, y].iter().all(|at| !(0.0..side as f32).contains(at)) {
                    self.corners.push((i, tap));
                }
            }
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

fn blend_taps(
    lookup: &Lookup,
    taps: &mut [Indices; 4],
    corners: &[(usize, usize)],
    weights: &[Channel; 3],
    out: &mut Vector,
) {
    let words = lookup.level.bytes.as_chunks().0;
    let word = move |index: usize| words.get(index).map_or(0, |&word| u32::from_le_bytes(word));
    if lookup.texture.format == Format::Float32 {
        let float = move |texel: u32, channel| f32::from_bits(word(4 * texel as usize + channel));
        return blend_as(float, 1.0, lookup.filter, taps, corners, weights, out);
    }
    for texel in taps[..lookup.tap_count()].as_flattened_mut() {
        *texel = word(*texel as usize);
    }
    let signed =
        |texel: u32, channel: usize| ((texel << (24 - 8 * channel)) as i32 >> 24).max(-127) as f32;
    if lookup.texture.format == Format::Snorm8 {
        blend_as(signed, 1.0 / 127.0, lookup.filter, taps, corners, weights, out);
    } else {
        blend_as(byte, 1.0 / 255.0, lookup.filter, taps, corners, weights, out);
    }
}

#[inline(always)]
fn blend_as(
    unpack: impl Fn(u32, usize) -> f32 + Copy,
    scale: f32,
    filter: Filter,
    taps: &[Indices; 4],
    corners: &[(usize, usize)],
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
        // Only three texels meet at a corner, so their mean stands in for the fourth.
        for &(i, missing) in corners {
            let weight =
                [1.0 - across[i], across[i]][missing & 1] * [1.0 - down[i], down[i]][missing >> 1];
            let others: f32 =
                (0..4).filter(|&other| other != missing).map(|other| tap(other, i)).sum();
            out[i] += (others / 3.0 - tap(missing, i)) * weight * scale;
        }
    }
}
