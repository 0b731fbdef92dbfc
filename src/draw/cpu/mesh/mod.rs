//! Draws a mesh: shades its vertices, clips and rasterises its triangles, and shades their pixels.

mod blocks;
mod clip;
mod interpolate;
mod painter;
mod stage;
mod triangle;
mod vertices;

pub use painter::{Band, Observer, Painter, lane_alone};
use rayon::prelude::*;
pub use stage::Stage;
use triangle::Triangle;
use vertices::Vertices;

use super::evaluate::{Fault, Port, Program, Wire};
use super::memory::Memory;
use super::run::{COLUMNS, Channel};
use super::target::Tiles;
use crate::draw::frame::{Draw, Shaded};
use crate::ir::state::{Cull, State};
use crate::scene::mesh::Mesh;
use crate::text::diagnostic::Error;

/// The rows that one thread draws at a time. Each band sees all its triangles in order, so the
/// picture does not depend on the threads.
pub const BAND_ROWS: usize = 32;

pub struct Pass<'a> {
    pub draw: &'a Draw,
    pub vertex: Stage<'a>,
    pub pixel: Stage<'a>,
    state: &'a State,
    mesh: &'a Mesh,
    size: [usize; 2],
}

/// A pass whose vertices have been shaded.
pub struct Ready<'a> {
    pass: &'a Pass<'a>,
    vertices: Vertices,
    /// The pixel stage.
    program: Program<'a>,
}

/// Whether a pixel stage's input comes from the vertices.
fn is_carried(wire: &Wire) -> bool {
    matches!(wire.port, Port::Location(_))
}

impl<'a> Pass<'a> {
    pub fn new(memory: &'a Memory, draw: &'a Draw, shaded: &'a Shaded) -> Self {
        Self {
            draw,
            vertex: Stage::new(memory, draw, &shaded.vertex),
            pixel: Stage::new(memory, draw, &draw.pixel),
            state: &draw.step.state,
            mesh: &shaded.mesh,
            size: memory.size_of(draw),
        }
    }

    /// Draws into the tiles of a whole target.
    pub fn draw(&self, tiles: &mut Tiles) -> Result<(), Error> {
        let ready = Ready::new(self, false)?;
        let reaches = ready.reaches();
        let like = tiles.copied(0..1);
        let bands = tiles.split(BAND_ROWS / 2 * self.size[0].div_ceil(COLUMNS));
        let drawn = bands.into_par_iter().enumerate().try_for_each_init(
            || Painter::new(&ready, &like),
            |painter, (number, tiles)| ready.draw_band(painter, number, tiles, &reaches),
        );
        drawn.map_err(|fault| self.pixel.error(fault))
    }

    /// The bytes of a picture that has no other pass. Each band starts as a copy of `cleared`.
    pub fn picture(&self, cleared: &Tiles) -> Result<Vec<u8>, Error> {
        let ready = Ready::new(self, false)?;
        let (reaches, [width, height]) = (ready.reaches(), self.size);
        let mut rgba = vec![0; 4 * width * height];
        let drawn = rgba.par_chunks_mut(4 * width * BAND_ROWS).enumerate().try_for_each_init(
            || (Painter::new(&ready, cleared), cleared.copied(0..0)),
            |(painter, tiles), (number, bytes)| {
                tiles.copy_from(cleared);
                ready.draw_band(painter, number, tiles.borrowed(), &reaches)?;
                tiles.write_picture(width, bytes);
                Ok(())
            },
        );
        drawn.map_err(|fault| self.pixel.error(fault))?;
        Ok(rgba)
    }

    pub fn triangles(&self) -> usize {
        self.mesh.indices.len() / 3
    }

    pub fn corners(&self, triangle: usize) -> [u32; 3] {
        self.mesh.indices.as_chunks().0[triangle]
    }

    pub fn culls(&self, triangle: &Triangle) -> bool {
        self.state.cull
            == if triangle.is_clockwise { Cull::Clockwise } else { Cull::CounterClockwise }
    }
}

impl<'a> Ready<'a> {
    pub fn new(pass: &'a Pass<'a>, is_traced: bool) -> Result<Self, Error> {
        let is_wanted = |port, _| match port {
            Port::Location(output) => is_traced || pass.draw.colors[output as usize].is_some(),
            _ => true,
        };
        let program = pass.pixel.compile(is_wanted, is_traced)?;
        let carried = program.inputs.iter().filter(|wire| is_carried(wire));
        let vertices = Vertices::new(pass, carried.map(|wire| (wire.port, wire.component)))?;
        Ok(Self { pass, vertices, program })
    }

    /// Gives what clipping leaves of a triangle, whichever way it faces.
    pub fn pieces(&self, triangle: usize, mut piece: impl FnMut(Triangle)) {
        let positions = self.pass.corners(triangle).map(|vertex| self.vertices.position(vertex));
        clip::clip(positions, |corners| {
            Triangle::new(triangle, corners, self.pass.size).into_iter().for_each(&mut piece);
        });
    }

    fn reaches(&self) -> Vec<[u16; 2]> {
        let triangles = (0..self.pass.triangles()).into_par_iter().with_min_len(1024);
        triangles.map(|index| self.reach(index)).collect()
    }

    /// The first and the last band that a triangle is drawn in. With none, the first is the greater.
    fn reach(&self, triangle: usize) -> [u16; 2] {
        let [mut first, mut last] = [u16::MAX, 0];
        self.pieces(triangle, |piece| {
            if !self.pass.culls(&piece) {
                first = first.min((piece.rows.start / BAND_ROWS) as u16);
                last = last.max(((piece.rows.end - 1) / BAND_ROWS) as u16);
            }
        });
        [first, last]
    }

    fn draw_band(
        &self,
        painter: &mut Painter,
        number: usize,
        tiles: Tiles<&mut [Channel]>,
        reaches: &[[u16; 2]],
    ) -> Result<(), Fault> {
        let (top, number) = (number * BAND_ROWS, number as u16);
        let (band, mut drawn) = (&mut Band { tiles, top }, Ok(()));
        for (index, &[first, last]) in reaches.iter().enumerate() {
            if first <= number && number <= last {
                self.pieces(index, |piece| {
                    if drawn.is_ok() && !self.pass.culls(&piece) {
                        drawn = painter.add(&piece, band);
                    }
                });
                drawn?;
            }
        }
        painter.flush(band, &mut ())
    }
}
