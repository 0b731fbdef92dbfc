//! Gives each pixel of a run its depth, and its share of what the vertices hand on.

use std::array::from_fn;
use std::ops::Range;

use super::blocks::Blocks;
use super::{Ready, is_carried};
use crate::cpu::evaluate::{Evaluator, Port};
use crate::cpu::run::{COLUMNS, Channel, ZERO, masked, saturate, update, vectorised};

/// Lanes that are written at once. Stretches are short, and a loop of any length would stay scalar.
const GROUP: usize = 8;
const STEPS: [f32; GROUP] = [0.0, 1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0];

type Group = [f32; GROUP];

/// Where each pixel lies in its triangle.
#[repr(align(64))]
pub struct Weights {
    /// Depth, 1 / w, and over w the shares of the second and the third vertex.
    planes: [Channel; 4],
}

/// Gives each group that these columns touch, with ones for its lanes from their first on. The
/// lanes after their last are written too, and so stretches must go in order.
#[inline(always)]
fn groups(columns: Range<usize>) -> impl Iterator<Item = (usize, [u32; GROUP])> {
    (columns.start / GROUP..columns.end.div_ceil(GROUP)).map(move |group| {
        let first = columns.start as i32 - (group * GROUP) as i32;
        (group, from_fn(|lane| if lane as i32 >= first { u32::MAX } else { 0 }))
    })
}

#[inline(always)]
fn group_of(channel: &Channel, group: usize, row: usize) -> Group {
    channel.as_chunks().0[row * (COLUMNS / GROUP) + group]
}

#[inline(always)]
fn write(
    out: &mut Channel,
    group: usize,
    row: usize,
    mask: &[u32; GROUP],
    value: impl Fn(usize) -> f32,
) {
    let out: &mut Group = &mut out.as_chunks_mut().0[row * (COLUMNS / GROUP) + group];
    let mut new = *out;
    for lane in 0..GROUP {
        new[lane] = masked(mask[lane], value(lane), new[lane]);
    }
    *out = new;
}

impl Weights {
    pub fn new() -> Self {
        Self { planes: [ZERO; 4] }
    }

    pub fn depth(&self) -> &Channel {
        &self.planes[0]
    }

    pub fn find(&mut self, blocks: &Blocks) {
        vectorised(
            #[inline(always)]
            || {
                for stretch in &blocks.stretches {
                    let [left, top] = stretch.planes.beyond_origin(stretch.corner);
                    for (group, mask) in groups(stretch.columns.clone()) {
                        let first =
                            (left + (group * GROUP) as i32 - stretch.columns.start as i32) as f32;
                        for (out, plane) in self.planes.iter_mut().zip(stretch.planes.planes) {
                            for row in 0..2 {
                                let y = (top + row as i32) as f32;
                                write(out, group, row, &mask, move |lane| {
                                    plane.at(first + STEPS[lane], y)
                                });
                            }
                        }
                    }
                }
            },
        );
        update(&mut self.planes[0], |_, &depth| saturate(depth));
    }

    /// Fills the pixel stage's inputs. The weights are used up by that.
    pub fn load(&mut self, blocks: &Blocks, ready: &Ready, evaluator: &mut Evaluator) {
        let [_, reciprocal, second, third] = &mut self.planes;
        let reciprocal = &*reciprocal;
        for share in [second, third] {
            update(share, move |i, share| share / reciprocal[i]);
        }
        vectorised(
            #[inline(always)]
            || self.carry(blocks, ready, evaluator),
        );
        for &wire in &ready.program.inputs {
            let out = evaluator.input(wire);
            match (wire.port, wire.component) {
                (Port::FrontFacing, _) => *out = blocks.clockwise().map(f32::from_bits),
                (Port::Position, axis @ (0 | 1)) => *out = blocks.centres(axis),
                (Port::Position, component) => *out = self.planes[component - 2],
                // What is left in the spare lanes could make the sampler fetch needless levels.
                _ => out.chunks_mut(COLUMNS).for_each(|row| row[blocks.used()..].fill(0.0)),
            }
        }
    }

    #[inline(always)]
    fn carry(&self, blocks: &Blocks, ready: &Ready, evaluator: &mut Evaluator) {
        let [.., second, third] = &self.planes;
        for stretches in blocks.stretches.chunk_by(|a, b| a.triangle == b.triangle) {
            let columns = stretches[0].columns.start..stretches[stretches.len() - 1].columns.end;
            let [a, b, c] = ready.pass.corners(stretches[0].triangle);
            let (a, b, c) =
                (ready.vertices.carried(a), ready.vertices.carried(b), ready.vertices.carried(c));
            for (group, mask) in groups(columns) {
                let wires = ready.program.inputs.iter().filter(|wire| is_carried(wire));
                for (&wire, ((&a, b), c)) in wires.zip(a.iter().zip(b).zip(c)) {
                    let (out, to_second, to_third) = (evaluator.input(wire), b - a, c - a);
                    for row in 0..2 {
                        let (second, third) =
                            (group_of(second, group, row), group_of(third, group, row));
                        write(out, group, row, &mask, move |lane| {
                            a + second[lane] * to_second + third[lane] * to_third
                        });
                    }
                }
            }
        }
    }
}
