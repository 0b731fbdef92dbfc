//! What is drawn to, and how it holds its colours.

use std::ops::Range;

use super::run::{
    COLUMNS, Channel, Mask, RUN, Vector, byte, fill, masked, round, saturate, update,
};
use crate::draw::frame::Frame;

/// The part of a target under one run. A target is rows of these.
#[derive(Clone, Copy)]
pub struct Tile {
    /// Red in the low byte.
    color: [u32; RUN],
    pub depth: Channel,
    pub stencil: [u8; RUN],
}

/// Which of a tile's buffers a pass uses besides the colour.
#[derive(Clone, Copy)]
pub struct Buffers {
    pub depth: bool,
    pub stencil: bool,
}

impl Tile {
    pub fn cleared(frame: &Frame) -> Self {
        let color =
            u32::from_le_bytes(frame.clear.map(|channel| round(saturate(channel) * 255.0) as u8));
        Self { color: [color; RUN], depth: [frame.clear_depth; RUN], stencil: [0; RUN] }
    }

    pub fn bytes(&self, lane: usize) -> [u8; 4] {
        self.color[lane].to_le_bytes()
    }

    pub fn read_color(&self, out: &mut Vector) {
        let color = &self.color;
        for (channel, out) in out.iter_mut().enumerate() {
            fill(out, move |i| byte(color[i], channel) * (1.0 / 255.0));
        }
    }

    /// Writes colours from 0 to 1. `channels` has red in its lowest bit.
    pub fn write_color(&mut self, [red, green, blue, alpha]: &Vector, lanes: &Mask, channels: u8) {
        let mask = u32::from_le_bytes([0, 1, 2, 3].map(|channel| (channels >> channel & 1) * 0xFF));
        update(&mut self.color, move |i, old| {
            let new = round(red[i] * 255.0)
                | round(green[i] * 255.0) << 8
                | round(blue[i] * 255.0) << 16
                | round(alpha[i] * 255.0) << 24;
            new & mask & lanes[i] | old & !(mask & lanes[i])
        });
    }

    /// Copies the lanes `from` of another tile to those from `to` on, where `mask` has ones.
    #[inline(always)]
    pub fn copy(&mut self, to: usize, other: &Self, from: Range<usize>, mask: &[u32], of: Buffers) {
        for ((old, new), mask) in
            self.color[to..].iter_mut().zip(&other.color[from.clone()]).zip(mask)
        {
            *old = new & mask | *old & !mask;
        }
        if of.depth {
            for ((old, &new), &mask) in
                self.depth[to..].iter_mut().zip(&other.depth[from.clone()]).zip(mask)
            {
                *old = masked(mask, new, *old);
            }
        }
        if of.stencil {
            for ((old, new), &mask) in
                self.stencil[to..].iter_mut().zip(&other.stencil[from]).zip(mask)
            {
                *old = new & mask as u8 | *old & !mask as u8;
            }
        }
    }
}

/// Writes a row of tiles as the one or two rows of RGBA bytes that it covers.
pub fn write_rows(tiles: &[Tile], width: usize, rows: &mut [u8]) {
    for (row, bytes) in rows.chunks_exact_mut(4 * width).enumerate() {
        for (tile, bytes) in tiles.iter().zip(bytes.chunks_mut(4 * COLUMNS)) {
            let pixels = bytes.as_chunks_mut().0.iter_mut().zip(&tile.color[row * COLUMNS..]);
            pixels.for_each(|(bytes, pixel)| *bytes = pixel.to_le_bytes());
        }
    }
}
