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
use target::{Role, Tiles};
pub use trace::{Trace, VertexTrace, trace, trace_vertex};

use crate::draw::frame::{Command, Draw, Frame, PICTURE, Picture, Quad, Shaded, TargetFormat};
use crate::text::diagnostic::Error;

/// What the picture is to every pass.
const BYTES: Role = Role::Color(0, TargetFormat::Unorm8);

/// Draws a frame, on rayon's threads. The picture does not depend on their number.
///
/// A frame that [`try_render`] refuses comes out in its clear colour.
pub fn render(frame: &Frame) -> Picture {
    try_render(frame).unwrap_or_else(|_| {
        let [width, height] = frame.size;
        let rgba = BYTES.cleared(frame.clear)[0][0].to_le_bytes();
        Picture { width, height, rgba: rgba.repeat(width as usize * height as usize) }
    })
}

/// Draws a frame as [`render`] does.
///
/// # Errors
/// If a shader has a loop that does not end, or is beyond the interpreter's limits. ps_1_x on the
/// quad never fails.
pub fn try_render(frame: &Frame) -> Result<Picture, Error> {
    let quads: Option<Vec<_>> = frame.draws.iter().map(|draw| Some((draw, draw.quad()?))).collect();
    let rgba = if !frame.is_plain() || frame.draws.is_empty() {
        draw_targets(frame)?
    } else if let Some(quads) = quads {
        draw_quads(&Memory::new(frame), &quads)
    } else if let [draw @ Draw { colors: [Some(PICTURE), ..], .. }] = &frame.draws[..]
        && let Some(shaded) = draw.shaded()
    {
        draw_mesh(frame, draw, shaded)?
    } else {
        draw_targets(frame)?
    };
    Ok(Picture { width: frame.size[0], height: frame.size[1], rgba })
}

/// Draws any frame, one command after another, with all its targets in memory.
fn draw_targets(frame: &Frame) -> Result<Vec<u8>, Error> {
    let mut memory = Memory::new(frame);
    frame.commands.iter().try_for_each(|command| memory.obey(command))?;
    Ok(memory.bytes(PICTURE))
}

/// Draws a frame's only pass band by band. Fresh memory for a whole target and its depth would
/// cost more than shading it.
fn draw_mesh(frame: &Frame, draw: &Draw, shaded: &Shaded) -> Result<Vec<u8>, Error> {
    let mut memory = Memory::with_rows(frame, mesh::BAND_ROWS / 2);
    let mut clears = frame.commands.iter().filter(|command| !matches!(command, Command::Draw(_)));
    clears.try_for_each(|clear| memory.obey(clear))?;
    memory.attached(draw, |memory, cleared| mesh::Pass::new(memory, draw, shaded).picture(cleared))
}

/// Draws every pass on two rows before it goes on, so that the tiles never leave the cache.
fn draw_quads(memory: &Memory, quads: &[(&Draw, &Quad)]) -> Vec<u8> {
    let frame = memory.frame;
    let [width, height] = frame.size.map(|side| side as usize);
    let buffers = [
        Some((BYTES, frame.clear)),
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
        tiles.copy_from(&cleared);
        quads.iter().for_each(|&pass| machine.draw_row(pass, tiles, row));
        tiles.write_picture(width, bytes);
    });
    rgba
}
