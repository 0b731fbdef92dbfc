//! Packs the pixels of triangles into a run.
//!
//! Pixels go in blocks of 2 x 2, so that each has neighbours for its slopes. One run takes blocks
//! from as many triangles as it takes to fill it, so a small triangle costs little.

use std::ops::Range;

use super::triangle::{Planes, Triangle};
use crate::cpu::run::{COLUMNS, Channel, Lanes, Mask, ZERO, spread};

/// What a triangle covers of two rows.
pub struct Rows<'a> {
    pub triangle: &'a Triangle,
    pub planes: &'a Planes,
    /// The first of them, which is even.
    pub top: usize,
    pub spans: [Range<usize>; 2],
}

/// Blocks of one triangle that lie side by side, both in one tile and in the run.
pub struct Stretch {
    pub triangle: usize,
    pub is_clockwise: bool,
    pub planes: Planes,
    /// Its top left pixel.
    pub corner: [usize; 2],
    pub tile: usize,
    /// Its columns in the run.
    pub columns: Range<usize>,
    covered: Lanes,
}

#[derive(Default)]
pub struct Blocks {
    pub stretches: Vec<Stretch>,
}

/// The lanes of these columns in the top row.
fn lanes_of(columns: Range<usize>) -> Lanes {
    if columns.is_empty() {
        0
    } else {
        (u64::MAX >> (COLUMNS - columns.len()) << columns.start).into()
    }
}

/// The lanes whose pixels lie in their triangles.
pub fn covered(stretches: &[Stretch]) -> Lanes {
    stretches.iter().fold(0, |all, stretch| all | stretch.covered)
}

impl Rows<'_> {
    /// The columns of its blocks. In a sliver, those of the two rows can be far apart.
    pub fn blocks(&self) -> [Range<usize>; 2] {
        let whole = |span: &Range<usize>| span.start & !1..span.end + span.end % 2;
        let (upper, lower) = (whole(&self.spans[0]), whole(&self.spans[1]));
        match upper.start.max(lower.start) <= upper.end.min(lower.end) {
            true => [upper.start.min(lower.start)..upper.end.max(lower.end), 0..0],
            false => [upper, lower],
        }
    }
}

impl Stretch {
    /// For each of its two rows, its lanes in the run and the first of them in its tile.
    #[inline(always)]
    pub fn rows(&self) -> [(Range<usize>, usize); 2] {
        let (Range { start, end }, in_tile) = (self.columns.clone(), self.corner[0] % COLUMNS);
        [(start..end, in_tile), (start + COLUMNS..end + COLUMNS, in_tile + COLUMNS)]
    }

    pub fn covered_in_tile(&self) -> Lanes {
        self.covered >> self.columns.start << (self.corner[0] % COLUMNS)
    }
}

impl Blocks {
    /// How many of the run's columns are taken.
    pub fn used(&self) -> usize {
        self.stretches.last().map_or(0, |last| last.columns.end)
    }

    /// Moves as many of the columns into the run as make one stretch. The rows begin in `first_tile`.
    pub fn take(&mut self, rows: &Rows, columns: &mut Range<usize>, first_tile: usize) {
        let (used, left) = (self.used(), columns.start);
        let width = columns.len().min(COLUMNS - used).min(COLUMNS - left % COLUMNS);
        let in_run = |column: usize| column.max(left).min(left + width) - left + used;
        let lanes = |span: &Range<usize>| lanes_of(in_run(span.start)..in_run(span.end));
        self.stretches.push(Stretch {
            triangle: rows.triangle.index,
            is_clockwise: rows.triangle.is_clockwise,
            planes: *rows.planes,
            corner: [left, rows.top],
            tile: first_tile + left / COLUMNS,
            columns: used..used + width,
            covered: lanes(&rows.spans[0]) | lanes(&rows.spans[1]) << COLUMNS,
        });
        columns.start += width;
    }

    /// The lanes of all the blocks.
    pub fn lanes(&self) -> Lanes {
        let top = lanes_of(0..self.used());
        top | top << COLUMNS
    }

    pub fn clockwise(&self) -> Mask {
        let clockwise = self.stretches.iter().filter(|stretch| stretch.is_clockwise);
        let top = clockwise.fold(0, |all, stretch| all | lanes_of(stretch.columns.clone()));
        spread(top | top << COLUMNS)
    }

    /// The x or the y of each pixel's centre.
    pub fn centres(&self, axis: usize) -> Channel {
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
}
