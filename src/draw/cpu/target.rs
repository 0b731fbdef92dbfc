//! What is drawn to, and how it holds its numbers.
//!
//! A target is rows of tiles, and a tile is what lies under one run. Each of its buffers has one
//! or more planes for each tile, with one word for each pixel.

use std::ops::{DerefMut, Range};

use half::f16;

use super::run::{
    COLUMNS, Channel, Mask, Vector, ZERO, byte, fill, masked, round, saturate, update,
};
use crate::draw::frame::TargetFormat;

/// What a buffer is to a pass.
#[derive(Clone, Copy, PartialEq)]
pub enum Role {
    /// It takes this one of the shader's colours.
    Color(usize, TargetFormat),
    Depth,
    Stencil,
}

/// The same tiles of all the buffers that a pass draws to.
pub struct Tiles<Planes = Vec<Channel>> {
    pub buffers: Vec<(Role, Planes)>,
}

impl Role {
    /// Four bytes share a word.
    pub fn planes(self) -> usize {
        match self {
            Self::Color(_, TargetFormat::Float16 | TargetFormat::Float32) => 4,
            _ => 1,
        }
    }

    /// A tile with this value in every pixel. Depth and stencil take the first number.
    pub fn cleared(self, value: [f32; 4]) -> Vec<Channel> {
        let mut tile = vec![ZERO; self.planes()];
        match self {
            Self::Color(_, format) => {
                let color = value.map(|channel| ZERO.map(|_| in_range(format, channel)));
                write_color(format, &mut tile, &color, &ZERO.map(|_| u32::MAX), 0xF);
            }
            Self::Depth | Self::Stencil => tile[0].fill(value[0]),
        }
        tile
    }
}

impl<Planes: DerefMut<Target = [Channel]>> Tiles<Planes> {
    /// The one plane that depth or stencil has for a tile.
    pub fn plane(&mut self, role: Role, tile: usize) -> Option<&mut Channel> {
        self.buffers.iter_mut().find(|(own, _)| *own == role).map(|(_, planes)| &mut planes[tile])
    }

    pub fn count(&self) -> usize {
        self.buffers.first().map_or(0, |(role, planes)| planes.len() / role.planes())
    }

    pub fn copied(&self, tiles: Range<usize>) -> Tiles {
        let copy = |(role, planes): &(Role, Planes)| {
            (*role, planes[tiles.start * role.planes()..tiles.end * role.planes()].to_vec())
        };
        Tiles { buffers: self.buffers.iter().map(copy).collect() }
    }

    pub fn borrowed(&mut self) -> Tiles<&mut [Channel]> {
        Tiles {
            buffers: self.buffers.iter_mut().map(|(role, planes)| (*role, &mut **planes)).collect(),
        }
    }

    /// Parts of so many tiles each, for threads to have to themselves.
    pub fn split(&mut self, each: usize) -> Vec<Tiles<&mut [Channel]>> {
        let parts = (0..self.count().div_ceil(each)).map(|_| Tiles { buffers: Vec::new() });
        let mut parts: Vec<_> = parts.collect();
        for (role, planes) in &mut self.buffers {
            for (part, planes) in parts.iter_mut().zip(planes.chunks_mut(each * role.planes())) {
                part.buffers.push((*role, planes));
            }
        }
        parts
    }
}

impl Tiles {
    /// `other` has the same buffers.
    pub fn copy_from(&mut self, other: &Self) {
        for ((_, own), (_, other)) in self.buffers.iter_mut().zip(&other.buffers) {
            own.clone_from(other);
        }
    }

    /// Writes whole rows of the first buffer, which holds bytes, as far as `rgba` goes.
    pub fn write_picture(&self, width: usize, rgba: &mut [u8]) {
        let tiles = self.buffers[0].1.chunks(width.div_ceil(COLUMNS));
        for (planes, rows) in tiles.zip(rgba.chunks_mut(2 * 4 * width)) {
            write_rows(TargetFormat::Unorm8, planes, width, rows);
        }
    }
}

/// A target of bytes clamps what it is given, and one of floats does not.
#[inline(always)]
pub fn in_range(format: TargetFormat, value: f32) -> f32 {
    if format == TargetFormat::Unorm8 { saturate(value) } else { value }
}

pub fn read_color(format: TargetFormat, tile: &[Channel], out: &mut Vector) {
    if format != TargetFormat::Unorm8 {
        return out.copy_from_slice(tile);
    }
    let words = &tile[0];
    for (channel, out) in out.iter_mut().enumerate() {
        fill(out, move |i| byte(words[i].to_bits(), channel) * (1.0 / 255.0));
    }
}

/// Writes a colour that is in range. `channels` has red in its lowest bit.
pub fn write_color(
    format: TargetFormat,
    tile: &mut [Channel],
    color: &Vector,
    lanes: &Mask,
    channels: u8,
) {
    if format == TargetFormat::Unorm8 {
        let mask = u32::from_le_bytes([0, 1, 2, 3].map(|channel| (channels >> channel & 1) * 0xFF));
        let [red, green, blue, alpha] = color;
        return update(&mut tile[0], move |i, &old| {
            let new = round(red[i] * 255.0)
                | round(green[i] * 255.0) << 8
                | round(blue[i] * 255.0) << 16
                | round(alpha[i] * 255.0) << 24;
            masked(mask & lanes[i], f32::from_bits(new), old)
        });
    }
    for (channel, (plane, new)) in tile.iter_mut().zip(color).enumerate() {
        match format {
            _ if channels >> channel & 1 == 0 => {}
            TargetFormat::Float16 => {
                update(plane, move |i, &old| masked(lanes[i], f16::from_f32(new[i]).to_f32(), old))
            }
            _ => update(plane, move |i, &old| masked(lanes[i], new[i], old)),
        }
    }
}

/// Writes a row of tiles as the one or two rows of texels that it covers.
pub fn write_rows(format: TargetFormat, planes: &[Channel], width: usize, rows: &mut [u8]) {
    let count = Role::Color(0, format).planes();
    for (row, words) in rows.as_chunks_mut().0.chunks_exact_mut(count * width).enumerate() {
        for (tile, words) in planes.chunks(count).zip(words.chunks_mut(count * COLUMNS)) {
            let write = |(word, value): (&mut [u8; 4], &f32)| *word = value.to_le_bytes();
            match tile {
                [plane] => words.iter_mut().zip(&plane[row * COLUMNS..]).for_each(write),
                _ => tile.iter().enumerate().for_each(|(channel, plane)| {
                    words[channel..]
                        .iter_mut()
                        .step_by(count)
                        .zip(&plane[row * COLUMNS..])
                        .for_each(write)
                }),
            }
        }
    }
}
