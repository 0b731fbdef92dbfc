//! Gathers the pixels of triangles into runs, shades them, and merges them into a band of tiles.
//!
//! Pixels go in blocks of 2 x 2, so that each has neighbours for its slopes. One run takes blocks
//! from as many triangles as it takes to fill it.

use std::ops::Range;

use super::triangle::{Planes, Triangle};
use super::{Ready, is_carried};
use crate::cpu::evaluate::{Evaluator, Fault, Port, Watcher};
use crate::cpu::merge::{self, Merger};
use crate::cpu::run::{
    COLUMNS, Channel, Lanes, Mask, RUN, ZERO, fill, saturate, spread, update, vectorised,
};
use crate::cpu::target::{Buffers, Tile};

/// Watches a run being shaded.
pub trait Observer: Watcher + merge::Observer {
    /// Whether it wants to see the shader run for pixels that are sure to be hidden.
    const SEES_HIDDEN: bool = false;

    fn loaded(&mut self, _evaluator: &Evaluator) {}
    fn shaded(&mut self, _evaluator: &Evaluator, _alive: Lanes) {}
}

impl Observer for () {}

/// Rows of tiles that one thread has to itself.
pub struct Band<'a> {
    pub tiles: &'a mut [Tile],
    /// The picture's row at its top, which is even.
    pub top: usize,
}

/// Blocks of one triangle that lie side by side, both in one tile and in the run.
struct Stretch {
    triangle: usize,
    is_clockwise: bool,
    planes: Planes,
    /// Its top left pixel.
    corner: [usize; 2],
    tile: usize,
    /// Its columns in the run.
    columns: Range<usize>,
    covered: Lanes,
}

pub struct Painter<'a> {
    ready: &'a Ready<'a>,
    evaluator: Evaluator<'a>,
    merger: Box<Merger>,
    stretches: Vec<Stretch>,
    /// What lies under the stretches.
    under: Box<Tile>,
    /// For each tile, the lanes that the stretches in `under` cover.
    taken: Vec<Lanes>,
    /// 1 / w, and the shares of the second and the third vertex.
    weights: Box<[Channel; 3]>,
}

/// The lanes of these columns in the top row.
fn lanes_of(columns: Range<usize>) -> Lanes {
    if columns.is_empty() { 0 } else { (1 << columns.end) - (1 << columns.start) }
}

fn covered(stretches: &[Stretch]) -> Lanes {
    stretches.iter().fold(0, |all, stretch| all | stretch.covered)
}

impl Stretch {
    /// For each of its two rows, its lanes in the run and the first of them in its tile.
    fn rows(&self) -> [(Range<usize>, usize); 2] {
        let (Range { start, end }, in_tile) = (self.columns.clone(), self.corner[0] % COLUMNS);
        [(start..end, in_tile), (start + COLUMNS..end + COLUMNS, in_tile + COLUMNS)]
    }

    fn covered_in_tile(&self) -> Lanes {
        self.covered >> self.columns.start << (self.corner[0] % COLUMNS)
    }
}

impl<'a> Painter<'a> {
    pub fn new(ready: &'a Ready<'a>, like: &Tile) -> Self {
        Self {
            ready,
            evaluator: Evaluator::new(&ready.program),
            merger: Box::default(),
            stretches: Vec::new(),
            under: Box::new(*like),
            taken: Vec::new(),
            weights: Box::new([ZERO; 3]),
        }
    }

    /// Adds what a triangle covers of these rows of the band.
    pub fn add(
        &mut self,
        (index, triangle): (usize, &Triangle),
        rows: Range<usize>,
        band: &mut Band,
    ) -> Result<(), Fault> {
        let mut planes = None;
        let rows = rows.start.max(triangle.rows.start & !1)..rows.end.min(triangle.rows.end);
        for top in rows.step_by(2) {
            let spans = [triangle.span(top), triangle.span(top + 1)];
            let [upper, lower] =
                spans.each_ref().map(|span| span.start & !1..span.end + span.end % 2);
            let blocks = match upper.start.max(lower.start) <= upper.end.min(lower.end) {
                true => [upper.start.min(lower.start)..upper.end.max(lower.end), 0..0],
                false => [upper, lower],
            };
            for mut columns in blocks {
                while !columns.is_empty() {
                    let planes = planes.get_or_insert_with(|| self.ready.planes(triangle));
                    columns.start +=
                        self.push((index, triangle), planes, (&columns, top), &spans, band);
                    if self.used() == COLUMNS {
                        self.flush(band, &mut ())?;
                    }
                }
            }
        }
        Ok(())
    }

    /// Draws one pixel of a triangle by itself, in the lane that [`lane_alone`] gives.
    pub fn draw_alone(
        &mut self,
        (index, triangle): (usize, &Triangle),
        [x, y]: [usize; 2],
        band: &mut Band,
        observer: &mut impl Observer,
    ) -> Result<(), Fault> {
        let spans = [0, 1].map(|row| if row == y % 2 { x..x + 1 } else { 0..0 });
        let block = x & !1..(x | 1) + 1;
        self.push((index, triangle), &self.ready.planes(triangle), (&block, y & !1), &spans, band);
        self.flush(band, observer)
    }

    fn used(&self) -> usize {
        self.stretches.last().map_or(0, |last| last.columns.end)
    }

    /// Adds as many of the columns as make one stretch, and returns their number.
    fn push(
        &mut self,
        (index, triangle): (usize, &Triangle),
        planes: &Planes,
        (columns, top): (&Range<usize>, usize),
        spans: &[Range<usize>; 2],
        band: &Band,
    ) -> usize {
        let (used, left) = (self.used(), columns.start);
        let width = columns.len().min(COLUMNS - used).min(COLUMNS - left % COLUMNS);
        let [upper, lower] = spans.each_ref().map(|span| {
            let in_run = |column: usize| column.clamp(left, left + width) - left + used;
            lanes_of(in_run(span.start)..in_run(span.end))
        });
        self.stretches.push(Stretch {
            triangle: index,
            is_clockwise: triangle.is_clockwise,
            planes: *planes,
            corner: [left, top],
            tile: (top - band.top) / 2 * self.ready.pass.size[0].div_ceil(COLUMNS) + left / COLUMNS,
            columns: used..used + width,
            covered: upper | lower << COLUMNS,
        });
        width
    }

    /// Draws what has been added.
    pub fn flush<O: Observer>(&mut self, band: &mut Band, observer: &mut O) -> Result<(), Fault> {
        if self.stretches.is_empty() {
            return Ok(());
        }
        vectorised(
            #[inline(always)]
            || self.place(),
        );
        if O::SEES_HIDDEN || !self.is_hidden(band) {
            vectorised(
                #[inline(always)]
                || self.interpolate(),
            );
            self.load_built_ins();
            observer.loaded(&self.evaluator);
            let lanes = lanes_of(0..self.used());
            let alive =
                self.evaluator.run(lanes | lanes << COLUMNS, covered(&self.stretches), observer)?;
            observer.shaded(&self.evaluator, alive);
            self.take_outputs();
            self.merge(alive, band, observer);
        }
        self.stretches.clear();
        Ok(())
    }

    /// Finds each pixel's depth and weights.
    #[inline(always)]
    fn place(&mut self) {
        let [reciprocal, second, third] = &mut *self.weights;
        let mut outs = [&mut self.merger.depth, reciprocal, second, third];
        for stretch in &self.stretches {
            for (row, (lanes, _)) in stretch.rows().into_iter().enumerate() {
                let (first, starts) =
                    stretch.planes.row_of([stretch.corner[0], stretch.corner[1] + row]);
                for ((out, plane), start) in outs.iter_mut().zip(&stretch.planes.planes).zip(starts)
                {
                    for (step, out) in out[lanes.clone()].iter_mut().enumerate() {
                        *out = start + plane.across * first.wrapping_add(step as i32) as f32;
                    }
                }
            }
        }
        update(&mut self.merger.depth, |_, &depth| saturate(depth));
    }

    /// Whether the whole run is sure to change nothing.
    fn is_hidden(&mut self, band: &Band) -> bool {
        let state = self.ready.pass.state;
        if !state.depth_test || state.stencil_test || self.ready.outputs[4].is_some() {
            return false;
        }
        for stretch in &self.stretches {
            for (lanes, in_tile) in stretch.rows() {
                let stored = &band.tiles[stretch.tile].depth[in_tile..][..lanes.len()];
                self.under.depth[lanes].copy_from_slice(stored);
            }
        }
        let mut alive = spread(covered(&self.stretches));
        let (depth, stored) = (&self.merger.depth, &self.under.depth);
        merge::test(&mut alive, state.depth_func, move |i| depth[i], move |i| stored[i]);
        alive == [0; RUN]
    }

    #[inline(always)]
    fn interpolate(&mut self) {
        let used = self.used();
        let [reciprocal, second, third] = &mut *self.weights;
        for lane in 0..RUN {
            let w = 1.0 / reciprocal[lane];
            (second[lane], third[lane]) = (second[lane] * w, third[lane] * w);
        }
        let wires = || self.ready.program.inputs.iter().copied().filter(is_carried);
        for stretches in self.stretches.chunk_by(|a, b| a.triangle == b.triangle) {
            let (start, end) =
                (stretches[0].columns.start, stretches[stretches.len() - 1].columns.end);
            let corners = self.ready.pass.corners(stretches[0].triangle);
            let [a, b, c] = corners.map(|vertex| self.ready.vertices.carried(vertex));
            for (index, wire) in wires().enumerate() {
                let out = self.evaluator.input(wire);
                let (first, to_second, to_third) =
                    (a[index], b[index] - a[index], c[index] - a[index]);
                for lanes in [start..end, start + COLUMNS..end + COLUMNS] {
                    let shares = second[lanes.clone()].iter().zip(&third[lanes.clone()]);
                    for (out, (second, third)) in out[lanes].iter_mut().zip(shares) {
                        *out = first + second * to_second + third * to_third;
                    }
                }
            }
        }
        // What earlier steps left in the spare lanes could make the sampler fetch needless levels.
        for wire in wires().filter(|_| used < COLUMNS) {
            self.evaluator.input(wire).chunks_mut(COLUMNS).for_each(|row| row[used..].fill(0.0));
        }
    }

    fn front(&self) -> Mask {
        let clockwise = self.stretches.iter().filter(|stretch| stretch.is_clockwise);
        let top = clockwise.fold(0, |all, stretch| all | lanes_of(stretch.columns.clone()));
        spread(top | top << COLUMNS)
    }

    fn load_built_ins(&mut self) {
        for &wire in self.ready.program.inputs.iter().filter(|wire| !is_carried(wire)) {
            *self.evaluator.input(wire) = match (wire.port, wire.component) {
                (Port::FrontFacing, _) => self.front().map(f32::from_bits),
                (_, axis @ (0 | 1)) => self.centres(axis),
                (_, 2) => self.merger.depth,
                _ => self.weights[0],
            };
        }
    }

    fn centres(&self, axis: usize) -> Channel {
        let mut centres = ZERO;
        for stretch in &self.stretches {
            for (row, (lanes, _)) in stretch.rows().into_iter().enumerate() {
                for (column, centre) in centres[lanes].iter_mut().enumerate() {
                    *centre = (stretch.corner[axis] + [column, row][axis]) as f32 + 0.5;
                }
            }
        }
        centres
    }

    fn take_outputs(&mut self) {
        let Merger { color: [red, green, blue, alpha], depth, .. } = &mut *self.merger;
        for (out, wire) in [red, green, blue, alpha, depth].into_iter().zip(self.ready.outputs) {
            if let Some(value) = wire.map(|wire| self.evaluator.output(wire)) {
                fill(out, move |i| saturate(value[i]));
            }
        }
        if self.ready.pass.state.stencil_test {
            self.merger.front = self.front();
        }
    }

    /// Where stretches cover the same pixel, the later one waits until the earlier is merged.
    fn merge(&mut self, alive: Lanes, band: &mut Band, observer: &mut impl Observer) {
        self.taken.resize(band.tiles.len(), 0);
        let mut first = 0;
        while first < self.stretches.len() {
            let is_apart = |stretch: &&Stretch| {
                let (taken, covered) = (&mut self.taken[stretch.tile], stretch.covered_in_tile());
                std::mem::replace(taken, *taken | covered) & covered == 0
            };
            let count = self.stretches[first..].iter().take_while(is_apart).count();
            self.merge_layer(first..first + count, alive, band, observer);
            first += count;
        }
    }

    fn merge_layer(
        &mut self,
        layer: Range<usize>,
        alive: Lanes,
        band: &mut Band,
        observer: &mut impl Observer,
    ) {
        let (state, layer) = (self.ready.pass.state, &self.stretches[layer]);
        let buffers = Buffers { depth: state.depth_test, stencil: state.stencil_test };
        let covered = covered(layer);
        let mask = spread(covered);
        vectorised(
            #[inline(always)]
            || {
                for stretch in layer {
                    self.taken[stretch.tile] = 0;
                    for (lanes, in_tile) in stretch.rows() {
                        let (tile, from) =
                            (&band.tiles[stretch.tile], in_tile..in_tile + lanes.len());
                        self.under.copy(lanes.start, tile, from, &mask[lanes], buffers);
                    }
                }
            },
        );
        self.merger.alive = spread(covered & alive);
        self.merger.merge(state, &mut self.under, observer);
        vectorised(
            #[inline(always)]
            || {
                for stretch in layer {
                    for (lanes, in_tile) in stretch.rows() {
                        let tile = &mut band.tiles[stretch.tile];
                        tile.copy(in_tile, &self.under, lanes.clone(), &mask[lanes], buffers);
                    }
                }
            },
        );
    }
}

/// The lane in which [`Painter::draw_alone`] puts a pixel.
pub fn lane_alone([x, y]: [usize; 2]) -> usize {
    y % 2 * COLUMNS + x % 2
}
