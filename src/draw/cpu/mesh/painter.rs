//! Shades runs of pixels as they fill up, and merges them into a band of tiles.

use std::ops::Range;

use super::blocks::{Blocks, Rows, Stretch, covered};
use super::interpolate::Weights;
use super::triangle::Triangle;
use super::{BAND_ROWS, Pass, Ready};
use crate::cpu::evaluate::{Evaluator, Fault, Port, Watcher};
use crate::cpu::merge::{self, Merger};
use crate::cpu::run::{
    COLUMNS, Channel, Lanes, RUN, ZERO, fill, masked, saturate, spread, vectorised,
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

pub struct Painter<'a> {
    ready: &'a Ready<'a>,
    blocks: Blocks,
    weights: Box<Weights>,
    evaluator: Evaluator<'a>,
    merger: Box<Merger>,
    /// What lies under the blocks.
    under: Tiles,
    /// For each tile, the lanes that the blocks in `under` cover.
    taken: Vec<Lanes>,
}

impl<'a> Painter<'a> {
    pub fn new(ready: &'a Ready<'a>, like: &Tiles) -> Self {
        Self {
            ready,
            blocks: Blocks::default(),
            weights: Box::new(Weights::new()),
            evaluator: Evaluator::new(&ready.program),
            merger: Box::default(),
            under: like.copied(0..1),
            taken: Vec::new(),
        }
    }

    /// Adds what a triangle covers of the band.
    pub fn add(&mut self, triangle: &Triangle, band: &mut Band) -> Result<(), Fault> {
        let Pass { state, size, .. } = self.ready.pass;
        let (across, mut planes) = (size[0].div_ceil(COLUMNS), None);
        let rows =
            band.top.max(triangle.rows.start & !1)..triangle.rows.end.min(band.top + BAND_ROWS);
        for top in rows.step_by(2) {
            let spans = [triangle.span(top), triangle.span(top + 1)];
            if spans.iter().all(Range::is_empty) {
                continue;
            }
            let planes = planes.get_or_insert_with(|| triangle.planes(state.slope_bias));
            let rows = Rows { triangle, planes, top, spans };
            for mut columns in rows.blocks() {
                while !columns.is_empty() {
                    self.blocks.take(&rows, &mut columns, (top - band.top) / 2 * across);
                    if self.blocks.used() == COLUMNS {
                        self.flush(band, &mut ())?;
                    }
                }
            }
        }
        Ok(())
    }

    /// Draws one pixel of the band's first row of tiles, in the lane that [`lane_alone`] gives.
    pub fn draw_alone(
        &mut self,
        triangle: &Triangle,
        [x, y]: [usize; 2],
        band: &mut Band,
        observer: &mut impl Observer,
    ) -> Result<(), Fault> {
        let planes = &triangle.planes(self.ready.pass.state.slope_bias);
        let spans = [0, 1].map(|row| if row == y % 2 { x..x + 1 } else { 0..0 });
        let rows = Rows { triangle, planes, top: band.top, spans };
        self.blocks.take(&rows, &mut (x & !1..(x | 1) + 1), 0);
        self.flush(band, observer)
    }

    /// Draws what has been added.
    pub fn flush<O: Observer>(&mut self, band: &mut Band, observer: &mut O) -> Result<(), Fault> {
        self.weights.find(&self.blocks);
        if self.blocks.used() > 0 && (O::SEES_HIDDEN || !self.is_hidden(band)) {
            self.weights.load(&self.blocks, self.ready, &mut self.evaluator);
            observer.loaded(&self.evaluator);
            let alive = self.evaluator.run(
                self.blocks.lanes(),
                covered(&self.blocks.stretches),
                observer,
            )?;
            observer.shaded(&self.evaluator, alive);
            self.take_outputs();
            self.merge(alive, band, observer);
        }
        self.blocks.stretches.clear();
        Ok(())
    }

    /// Whether the whole run is sure to change nothing.
    fn is_hidden(&self, band: &Band) -> bool {
        let Pass { state, pixel, .. } = self.ready.pass;
        let depths = band.tiles.buffers.iter().find(|(role, _)| *role == Role::Depth);
        let Some((_, depths)) =
            depths.filter(|_| !state.stencil_test && !pixel.bound.layout.writes_depth)
        else {
            return false;
        };
        let mut stored = ZERO;
        for stretch in &self.blocks.stretches {
            for (lanes, in_tile) in stretch.rows() {
                stored[lanes.clone()]
                    .copy_from_slice(&depths[stretch.tile][in_tile..][..lanes.len()]);
            }
        }
        let (mut alive, depth, stored) =
            (spread(covered(&self.blocks.stretches)), self.weights.depth(), &stored);
        merge::test(&mut alive, state.depth_func, move |i| depth[i], move |i| stored[i]);
        alive == [0; RUN]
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
        let depth = output(Port::Depth, 0).unwrap_or(self.weights.depth());
        fill(&mut self.merger.depth, move |i| saturate(depth[i]));
        if self.ready.pass.state.stencil_test {
            self.merger.front = self.blocks.clockwise();
        }
    }

    /// Where stretches cover the same pixel, the later one waits until the earlier is merged.
    fn merge(&mut self, alive: Lanes, band: &mut Band, observer: &mut impl Observer) {
        self.taken.resize(band.tiles.count(), 0);
        let mut first = 0;
        while first < self.blocks.stretches.len() {
            let is_apart = |stretch: &&Stretch| {
                let (taken, covered) = (&mut self.taken[stretch.tile], stretch.covered_in_tile());
                std::mem::replace(taken, *taken | covered) & covered == 0
            };
            let count = self.blocks.stretches[first..].iter().take_while(is_apart).count();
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
        let layer = &self.blocks.stretches[layer];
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
