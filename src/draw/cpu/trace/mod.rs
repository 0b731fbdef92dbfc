//! One pixel's or one vertex's way through a frame, seen by watching the interpreter draw it.

#[cfg(feature = "json")]
mod json;
mod merging;
mod mesh;
mod quad;
mod show;
mod statements;

use super::quad::Machine;
use super::run::COLUMNS;
use super::target::Tile;
use crate::draw::frame::{Draw, Frame, Geometry};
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
        let error = Diagnostic::error(
            Code::Options,
            format!("pixel {x},{y} is outside the picture of {width} x {height}"),
        );
        return Err(error
            .with_help(format!(
                "the pixels run from 0,0 at the top left to {},{}",
                width - 1,
                height - 1
            ))
            .into());
    }
    let (pixel, [x, y]) = ([x, y], [x as usize, y as usize]);
    let (tile, lane) = (x / COLUMNS, y % 2 * COLUMNS + x % COLUMNS);
    let mut tiles = vec![Tile::cleared(frame); tile + 1];
    let follow = |draw: &Draw| {
        let pass = match &draw.geometry {
            Geometry::Mesh(shaded) => {
                mesh::pixel(&super::mesh::Pass::new(frame, draw, shaded), [x, y], &mut tiles)?
            }
            Geometry::Quad(quad) => {
                let mut recorder = quad::Recorder::new(lane, &draw.options);
                let (corner, tiles) = ([tile * COLUMNS, y & !1], &mut tiles[tile..]);
                Machine::new(frame, draw, quad).draw((draw, quad), tiles, corner, &mut recorder);
                Pass { inputs: recorder.inputs, steps: recorder.steps, ..Pass::default() }
            }
        };
        Ok(Pass { name: draw.step.name.clone(), ..pass })
    };
    let passes = frame.draws.iter().map(follow).collect::<Result<_, Error>>()?;
    Ok(Trace { pixel, passes, color: tiles[tile].bytes(lane) })
}

/// Traces the mesh's vertex with this number, counted from 0.
///
/// # Errors
/// If the frame has no mesh, the mesh has no such vertex, or the vertex stage cannot be run.
pub fn trace_vertex(frame: &Frame, vertex: u32) -> Result<VertexTrace, Error> {
    let refused = |message: String, help: String| {
        Err(Diagnostic::error(Code::Options, message).with_help(help).into())
    };
    let (mut passes, mut position) = (Vec::new(), None);
    for (draw, shaded) in frame.draws.iter().filter_map(|draw| Some((draw, draw.shaded()?))) {
        let count = shaded.mesh.vertex_count;
        if vertex as usize >= count {
            let help = format!("its vertices run from 0 to {}", count - 1);
            return refused(format!("the mesh has no vertex {vertex}"), help);
        }
        let (pass, given) =
            mesh::vertex(&super::mesh::Pass::new(frame, draw, shaded), vertex as usize)?;
        passes.push(Pass { name: draw.step.name.clone(), ..pass });
        position = Some(given);
    }
    let Some([x, y, z, w]) = position else {
        let help = "trace a pixel, or give a mesh, as with `--mesh sphere`".to_owned();
        return refused("the quad has no vertex stage to trace".to_owned(), help);
    };
    let [width, height] = frame.size.map(|side| side as f32);
    let place = [(1.0 + x / w) * 0.5 * width - 0.5, (1.0 - y / w) * 0.5 * height - 0.5, z / w];
    let place = Some(place).filter(|place| w > 0.0 && place.iter().all(|at| at.is_finite()));
    Ok(VertexTrace { vertex, passes, place })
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
