//! Gathers the pixels of triangles into runs, shades them, and merges them into a band of tiles.
//!
//! Pixels go in blocks of 2 x 2, so that each has neighbours for its slopes. One run takes blocks
//! from as many triangles as it takes to fill it.

use std::ops::Range;

use super::triangle::{Planes, Triangle};
use super::{Pass, Ready, is_carried};
use crate::cpu::evaluate::{Evaluator, Fault, Port, Watcher};
use crate::cpu::merge::{self, Merger};
use crate::cpu::run::{
    COLUMNS, Channel, Lanes, Mask, RUN, ZERO, fill, masked, saturate, spread, update, vectorised,
};
use crate::cpu::target::{Role, Tiles, in_range};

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
    pub tiles: Tiles<&'a mut [Channel]>,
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
    under: Tiles,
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
    pub fn new(ready: &'a Ready<'a>, like: &Tiles) -> Self {
        Self {
            ready,
            evaluator: Evaluator::new(&ready.program),
            merger: Box::default(),
            stretches: Vec::new(),
            under: like.copied(0..1),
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
        let Pass { state, pixel, .. } = self.ready.pass;
        let depths = band.tiles.buffers.iter().find(|(role, _)| *role == Role::Depth);
        let Some((_, depths)) =
            depths.filter(|_| !state.stencil_test && !pixel.bound.layout.writes_depth)
        else {
            return false;
        };
        let mut stored = ZERO;
        for stretch in &self.stretches {
            for (lanes, in_tile) in stretch.rows() {
                stored[lanes.clone()]
                    .copy_from_slice(&depths[stretch.tile][in_tile..][..lanes.len()]);
            }
        }
        let (mut alive, depth, stored) =
            (spread(covered(&self.stretches)), &self.merger.depth, &stored);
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
        let output = |port, component| {
            self.ready.program.output(port, component).map(|wire| self.evaluator.output(wire))
        };
        for (role, _) in &self.under.buffers {
            let Role::Color(index, format) = *role else { continue };
            for (channel, out) in self.merger.colors[index].iter_mut().enumerate() {
                let value = output(Port::Location(index as u32), channel).unwrap_or(&ZERO);
                fill(out, move |i| in_range(format, value[i]));
            }
        }
        if let Some(depth) = output(Port::Depth, 0) {
            fill(&mut self.merger.depth, move |i| saturate(depth[i]));
        }
        if self.ready.pass.state.stencil_test {
            self.merger.front = self.front();
        }
    }

    /// Where stretches cover the same pixel, the later one waits until the earlier is merged.
    fn merge(&mut self, alive: Lanes, band: &mut Band, observer: &mut impl Observer) {
        self.taken.resize(band.tiles.count(), 0);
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
        let layer = &self.stretches[layer];
        let mask = spread(covered(layer));
        self.merger.alive = spread(covered(layer) & alive);
        exchange(layer, &mut self.under, band, |under, stored, _| under.copy_from_slice(stored));
        self.merger.merge(self.ready.pass.state, &mut self.under, 0, observer);
        // Two triangles may share a block, and each then puts back only its own pixels.
        exchange(
            layer,
            &mut self.under,
            band,
            #[inline(always)]
            |under, stored, first| {
                for ((stored, &new), &mask) in stored.iter_mut().zip(&*under).zip(&mask[first..]) {
                    *stored = masked(mask, new, *stored);
                }
            },
        );
        layer.iter().for_each(|stretch| self.taken[stretch.tile] = 0);
    }
}

/// Gives each row of each stretch, in each plane: in the run, in the band, and its first lane.
#[inline(always)]
fn exchange(
    stretches: &[Stretch],
    under: &mut Tiles,
    band: &mut Band,
    copy: impl Fn(&mut [f32], &mut [f32], usize),
) {
    vectorised(
        #[inline(always)]
        || {
            for ((_, under), (_, stored)) in under.buffers.iter_mut().zip(&mut band.tiles.buffers) {
                let count = under.len();
                for (plane, under) in under.iter_mut().enumerate() {
                    for stretch in stretches {
                        let stored = &mut stored[stretch.tile * count + plane];
                        for (lanes, in_tile) in stretch.rows() {
                            copy(
                                &mut under[lanes.clone()],
                                &mut stored[in_tile..][..lanes.len()],
                                lanes.start,
                            );
                        }
                    }
                }
            }
        },
    );
}

/// The lane in which [`Painter::draw_alone`] puts a pixel.
pub fn lane_alone([x, y]: [usize; 2]) -> usize {
    y % 2 * COLUMNS + x % 2
}
