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
mod memory;
mod merge;
mod mesh;
mod quad;
mod run;
mod sampler;
mod series;
mod target;
mod trace;

use memory::Memory;
use quad::Machine;
use rayon::prelude::*;
use run::COLUMNS;
use target::{Role, Tiles, write_rows};
pub use trace::{Trace, VertexTrace, trace, trace_vertex};

use crate::draw::frame::{Draw, Frame, Picture, Quad, TargetFormat};
use crate::text::diagnostic::Error;

const PICTURE: Role = Role::Color(0, TargetFormat::Unorm8);

/// Draws a frame, on rayon's threads. The picture does not depend on their number.
///
/// A frame that [`try_render`] refuses comes out in its clear colour.
pub fn render(frame: &Frame) -> Picture {
    try_render(frame).unwrap_or_else(|_| {
        let [width, height] = frame.size;
        let rgba = PICTURE.cleared(frame.clear)[0][0].to_le_bytes();
        Picture { width, height, rgba: rgba.repeat(width as usize * height as usize) }
    })
}

/// Draws a frame as [`render`] does.
///
/// # Errors
/// If a shader has a loop that does not end, or is beyond the interpreter's limits. ps_1_x on the
/// quad never fails.
pub fn try_render(frame: &Frame) -> Result<Picture, Error> {
    let mut memory = Memory::new(frame);
    let quads = frame.draws.iter().map(|draw| Some((draw, draw.quad()?)));
    let rgba = match quads.collect::<Option<Vec<_>>>() {
        Some(quads) if frame.is_plain() && !quads.is_empty() => draw_quads(&memory, &quads),
        _ => {
            frame.commands.iter().try_for_each(|command| memory.obey(command))?;
            memory.bytes(0)
        }
    };
    Ok(Picture { width: frame.size[0], height: frame.size[1], rgba })
}

/// Draws every pass on two rows before it goes on, so that the tiles never leave the cache.
fn draw_quads(memory: &Memory, quads: &[(&Draw, &Quad)]) -> Vec<u8> {
    let frame = memory.frame;
    let [width, height] = frame.size.map(|side| side as usize);
    let buffers = [
        Some((PICTURE, frame.clear)),
        frame.needs_depth().then_some((Role::Depth, [frame.clear_depth; 4])),
        frame.needs_stencil().then_some((Role::Stencil, [0.0; 4])),
    ];
    let across = width.div_ceil(COLUMNS);
    let row = |(role, value): (Role, _)| (role, role.cleared(value).repeat(across));
    let cleared = Tiles { buffers: buffers.into_iter().flatten().map(row).collect() };
    let new_worker = || (Machine::new(memory, quads[0].0, quads[0].1), cleared.copied(0..across));
    let mut rgba = vec![0; 4 * width * height];
    let rows = rgba.par_chunks_mut(2 * 4 * width).enumerate().with_min_len(8);
    rows.for_each_init(new_worker, |(machine, tiles), (row, bytes)| {
        tiles
            .buffers
            .iter_mut()
            .zip(&cleared.buffers)
            .for_each(|(own, new)| own.1.clone_from(&new.1));
        quads.iter().for_each(|&pass| machine.draw_row(pass, tiles, row));
        write_rows(TargetFormat::Unorm8, &tiles.buffers[0].1, width, bytes);
    });
    rgba
}
