//! An interpreter that draws frames with no graphics driver, and traces a pixel.
//!
//! For ps_1_x on the quad it runs the parsed program itself and shares no arithmetic with the
//! lowering, so each is a witness for the other. On a mesh it runs each stage's naga IR.
//!
//! ```
//! use rephase::{Effect, Frame, NoFiles, Options, Scene, cpu};
//!
//! let effect = Effect::parse("ps.1.4\ndef c0, 1, 0, 0, 1\nmov r0, c0")?;
//! let frame = Frame::new(&effect, &Scene::default(), &Options::default(), &NoFiles)?;
//! assert_eq!(cpu::render(&frame).rgba[..4], [255, 0, 0, 255]);
//! assert_eq!(cpu::trace(&frame, 0, 0)?.color(), [255, 0, 0, 255]);
//! # Ok::<(), rephase::Error>(())
//! ```

mod evaluate;
mod merge;
mod mesh;
mod quad;
mod run;
mod sampler;
mod series;
mod target;
mod trace;

use quad::Machine;
use rayon::prelude::*;
use run::COLUMNS;
use target::{Tile, write_rows};
pub use trace::{Trace, VertexTrace, trace, trace_vertex};

use crate::draw::frame::{Draw, Frame, Geometry, Picture, Quad};
use crate::text::diagnostic::Error;

/// Draws a frame, on rayon's threads. The picture does not depend on their number.
///
/// A frame that [`try_render`] refuses comes out in its clear colour.
pub fn render(frame: &Frame) -> Picture {
    try_render(frame).unwrap_or_else(|_| {
        let [width, height] = frame.size;
        let rgba = Tile::cleared(frame).bytes(0).repeat(width as usize * height as usize);
        Picture { width, height, rgba }
    })
}

/// Draws a frame as [`render`] does.
///
/// # Errors
/// If a shader has a loop that does not end, or is beyond the interpreter's limits. ps_1_x on the
/// quad never fails.
pub fn try_render(frame: &Frame) -> Result<Picture, Error> {
    let [width, height] = frame.size.map(|side| side as usize);
    let mut rgba = vec![0; 4 * width * height];
    let rows = rgba.par_chunks_mut(2 * 4 * width);
    let quads = frame.draws.iter().map(|draw| Some((draw, draw.quad()?)));
    match quads.collect::<Option<Vec<_>>>() {
        Some(quads) => draw_quads(frame, &quads, rows),
        None => {
            let tiles = draw_whole(frame)?;
            let tiles = tiles.par_chunks(width.div_ceil(COLUMNS));
            rows.zip(tiles).for_each(|(rows, tiles)| write_rows(tiles, width, rows));
        }
    }
    Ok(Picture { width: frame.size[0], height: frame.size[1], rgba })
}

/// Draws every pass on two rows before it goes on, so that the tiles never leave the cache.
fn draw_quads(frame: &Frame, quads: &[(&Draw, &Quad)], rows: rayon::slice::ChunksMut<u8>) {
    let (width, cleared, (draw, quad)) = (frame.size[0] as usize, Tile::cleared(frame), quads[0]);
    let new_worker = || (Machine::new(frame, draw, quad), vec![cleared; width.div_ceil(COLUMNS)]);
    rows.enumerate().with_min_len(8).for_each_init(new_worker, |(machine, tiles), (pair, rows)| {
        tiles.fill(cleared);
        quads.iter().for_each(|&pass| machine.draw(pass, tiles, [0, 2 * pair], &mut ()));
        write_rows(tiles, width, rows);
    });
}

/// Draws one pass after another into a whole target.
fn draw_whole(frame: &Frame) -> Result<Vec<Tile>, Error> {
    let [width, height] = frame.size.map(|side| side as usize);
    let (across, cleared) = (width.div_ceil(COLUMNS), Tile::cleared(frame));
    let mut tiles: Vec<_> = rayon::iter::repeat_n(cleared, across * height.div_ceil(2)).collect();
    for draw in &frame.draws {
        match &draw.geometry {
            Geometry::Mesh(shaded) => mesh::Pass::new(frame, draw, shaded).draw(&mut tiles)?,
            Geometry::Quad(quad) => {
                tiles.par_chunks_mut(across).enumerate().with_min_len(8).for_each_init(
                    || Machine::new(frame, draw, quad),
                    |machine, (pair, tiles)| {
                        machine.draw((draw, quad), tiles, [0, 2 * pair], &mut ())
                    },
                )
            }
        }
    }
    Ok(tiles)
}
