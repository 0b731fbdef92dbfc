//! One pixel's or one vertex's way through a frame, seen by watching the interpreter draw it.

#[cfg(feature = "json")]
mod json;
mod merging;
mod mesh;
mod quad;
mod show;
mod statements;
mod uniforms;

use super::memory::Memory;
use super::quad::Machine;
use super::run::COLUMNS;
use super::target::Tiles;
use crate::draw::frame::{Command, Draw, Frame, Geometry, PICTURE};
use crate::text::diagnostic::{Code, Diagnostic, Error};

/// What happened to one pixel, step by step. `Display` gives it as a table.
#[derive(Clone, Debug)]
pub struct Trace {
    pixel: [u32; 2],
    passes: Vec<Pass>,
    color: [u8; 4],
}

/// What each pass's vertex stage did to one vertex. `Display` gives it as a table.
#[derive(Clone, Debug)]
pub struct VertexTrace {
    vertex: u32,
    passes: Vec<Pass>,
    place: Option<[f32; 3]>,
}

#[derive(Clone, Debug, Default)]
struct Pass {
    name: String,
    /// The inputs and constants that it reads.
    inputs: Vec<Entry>,
    steps: Vec<Step>,
    /// A pixel of a mesh has its steps in these.
    fragments: Vec<Fragment>,
    remark: String,
}

/// What one triangle does to the pixel.
#[derive(Clone, Debug, Default)]
struct Fragment {
    triangle: usize,
    vertices: [u32; 3],
    is_front: bool,
    inputs: Vec<Entry>,
    steps: Vec<Step>,
}

/// An instruction, a statement, or one of the stages after the shader.
#[derive(Clone, Debug, Default)]
struct Step {
    line: Option<usize>,
    text: String,
    /// The stage, and the coordinates.
    sampled: Option<(usize, Vec<f32>)>,
    wrote: Vec<Entry>,
    /// On the quad, every temporary after the step.
    registers: Vec<Entry>,
    /// The registers whose lost alpha it reads.
    lost_alphas: Vec<String>,
    remark: String,
}

/// A named value. A channel that holds nothing is `None`.
type Entry = (String, [Option<f32>; 4]);

/// Traces the pixel in column `x` and row `y`, counted from 0 at the top left.
///
/// # Errors
/// If the pixel is outside the frame, and wherever [`try_render`](super::try_render) fails on it.
pub fn trace(frame: &Frame, x: u32, y: u32) -> Result<Trace, Error> {
    let [width, height] = frame.size;
    if x >= width || y >= height {
        let message = format!("pixel {x},{y} is outside the picture of {width} x {height}");
        let help =
            format!("the pixels run from 0,0 at the top left to {},{}", width - 1, height - 1);
        return Err(Diagnostic::error(Code::Options, message).with_help(help).into());
    }
    // Where no pass samples a target, the row of tiles with the pixel is all that is needed.
    let (pixel, is_plain) = ([x, y].map(|at| at as usize), frame.is_plain());
    let mut memory = if is_plain { Memory::with_rows(frame, 1) } else { Memory::new(frame) };
    let mut passes = Vec::new();
    for command in &frame.commands {
        let Command::Draw(index) = *command else {
            memory.obey(command)?;
            continue;
        };
        let draw = &frame.draws[index];
        let pass = memory.attached(draw, |memory, tiles| match is_plain {
            true => follow(memory, draw, pixel, tiles),
            false => follow_and_draw(memory, draw, pixel, tiles),
        })?;
        passes.push(Pass { name: draw.step.name.clone(), ..pass });
    }
    let at = (if is_plain { y % 2 } else { y }) as usize * width as usize + x as usize;
    Ok(Trace { pixel: [x, y], passes, color: memory.bytes(PICTURE).as_chunks().0[at] })
}

/// Draws one pixel of a pass into the row of tiles that has it.
fn follow(
    memory: &Memory,
    draw: &Draw,
    [x, y]: [usize; 2],
    row: &mut Tiles,
) -> Result<Pass, Error> {
    match &draw.geometry {
        Geometry::Mesh(shaded) => {
            mesh::pixel(&super::mesh::Pass::new(memory, draw, shaded), [x, y], row)
        }
        Geometry::Quad(quad) => {
            let mut recorder = quad::Recorder::new(y % 2 * COLUMNS + x % COLUMNS, &draw.options);
            let mut machine = Machine::new(memory, draw, quad);
            machine.load(draw, quad);
            machine.draw(row, [x / COLUMNS, y / 2], &mut recorder);
            Ok(Pass { inputs: recorder.inputs, steps: recorder.steps, ..Pass::default() })
        }
    }
}

/// Later passes may sample any of a target, so all of it is drawn. In one of another size than the
/// picture, the pixel at the same place is followed.
fn follow_and_draw(
    memory: &Memory,
    draw: &Draw,
    pixel: [usize; 2],
    tiles: &mut Tiles,
) -> Result<Pass, Error> {
    let (size, whole) = (memory.size_of(draw), memory.frame.size.map(|side| side as usize));
    let [x, y] = [0, 1].map(|axis| (2 * pixel[axis] + 1) * size[axis] / (2 * whole[axis]));
    let across = size[0].div_ceil(COLUMNS);
    let mut pass =
        follow(memory, draw, [x, y], &mut tiles.copied(y / 2 * across..(y / 2 + 1) * across))?;
    memory.draw(draw, tiles)?;
    if draw.colors[0] != Some(PICTURE) {
        let joint = if pass.remark.is_empty() { "" } else { "; " };
        pass.remark +=
            &format!("{joint}this is pixel {x},{y} of a texture of {} x {}", size[0], size[1]);
    }
    Ok(pass)
}

/// Traces the mesh's vertex with this number, counted from 0.
///
/// # Errors
/// If the frame has no mesh, the mesh has no such vertex, or the vertex stage cannot be run.
pub fn trace_vertex(frame: &Frame, vertex: u32) -> Result<VertexTrace, Error> {
    let (mut memory, mut passes, mut last) = (Memory::new(frame), Vec::new(), None);
    for command in &frame.commands {
        if let Command::Draw(index) = *command
            && let draw = &frame.draws[index]
            && let Some(shaded) = draw.shaded()
            && (vertex as usize) < shaded.mesh.vertex_count
        {
            let (pass, position) = memory.attached(draw, |memory, _| {
                mesh::vertex(&super::mesh::Pass::new(memory, draw, shaded), vertex as usize)
            })?;
            passes.push(Pass { name: draw.step.name.clone(), ..pass });
            last = Some((position, memory.size_of(draw)));
        }
        // A vertex stage may sample what an earlier pass drew.
        if !frame.is_plain() {
            memory.obey(command)?;
        }
    }
    let ([x, y, z, w], size) = last.ok_or_else(|| no_vertex(frame, vertex))?;
    let [width, height] = size.map(|side| side as f32);
    let place = [(1.0 + x / w) * 0.5 * width - 0.5, (1.0 - y / w) * 0.5 * height - 0.5, z / w];
    let place = Some(place).filter(|place| w > 0.0 && place.iter().all(|at| at.is_finite()));
    Ok(VertexTrace { vertex, passes, place })
}

fn no_vertex(frame: &Frame, vertex: u32) -> Diagnostic {
    let counts = frame.draws.iter().filter_map(|draw| Some(draw.shaded()?.mesh.vertex_count));
    match counts.max() {
        Some(count) => Diagnostic::error(Code::Options, format!("the mesh has no vertex {vertex}"))
            .with_help(format!("its vertices run from 0 to {}", count - 1)),
        None => Diagnostic::error(Code::Options, "the quad has no vertex stage to trace")
            .with_help("trace a pixel, or give a mesh, as with `--mesh sphere`"),
    }
}

impl Step {
    fn said(text: &str, remark: impl Into<String>) -> Self {
        Self { text: text.to_owned(), remark: remark.into(), ..Self::default() }
    }
}

impl Trace {
    /// The pixel's RGBA bytes after the last pass.
    pub fn color(&self) -> [u8; 4] {
        self.color
    }
}

impl VertexTrace {
    /// The column, the row and the depth at which the last pass puts the vertex. A pixel's centre is
    /// on whole numbers. There is none if the vertex is behind the eye, or not finite.
    pub fn place(&self) -> Option<[f32; 3]> {
        self.place
    }
}
