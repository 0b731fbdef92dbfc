//! One pixel's way through a frame, seen by watching the interpreter draw it.

mod record;
mod show;

use super::machine::Machine;
use super::merge::Target;
use super::run::COLUMNS;
use crate::draw::frame::Frame;
use crate::text::diagnostic::{Code, Diagnostic, Error};

/// What happened to one pixel, step by step. `Display` gives it as a table.
#[derive(Clone, Debug)]
pub struct Trace {
    pixel: [u32; 2],
    passes: Vec<Pass>,
    color: [u8; 4],
}

#[derive(Clone, Debug)]
struct Pass {
    name: String,
    /// The inputs and constants that it reads.
    inputs: Vec<Entry>,
    steps: Vec<Step>,
}

/// An instruction, or one of the stages after the shader.
#[derive(Clone, Debug, Default)]
struct Step {
    line: Option<usize>,
    text: String,
    /// The stage, and the coordinates.
    sampled: Option<(usize, Vec<f32>)>,
    wrote: Vec<Entry>,
    /// Every temporary after the step.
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
/// If the pixel is outside the frame.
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
    let (column, row) = (x as usize % COLUMNS, y as usize % 2);
    let mut recorder = record::Recorder::new(row * COLUMNS + column);
    let mut targets = [Target::cleared(frame)];
    super::draw_runs(
        &mut Machine::new(
            frame,
            &frame.draws[0],
            frame.draws[0].quad().ok_or_else(|| {
                Diagnostic::error(Code::Technique, "only ps_1_x on the quad is traced")
            })?,
        ),
        &mut targets,
        [x as usize - column, y as usize - row],
        &mut recorder,
    );
    Ok(Trace {
        pixel: [x, y],
        color: targets[0].color[recorder.pixel].to_le_bytes(),
        passes: recorder.passes,
    })
}

impl Trace {
    /// The pixel's RGBA bytes after the last pass.
    pub fn color(&self) -> [u8; 4] {
        self.color
    }
}
