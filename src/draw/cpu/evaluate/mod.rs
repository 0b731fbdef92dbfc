//! Runs a shader's naga IR for a run of vertices or pixels at a time.
//!
//! A module is first compiled to a flat list of steps on single numbers. Calls are inlined, and
//! whatever follows from the uniforms alone is computed there and then. Every lane of a run takes
//! every step: control flow only sets lanes aside, and takes them up again further down.

mod allocate;
mod code;
mod compile;
mod execute;
mod op;
#[cfg(test)]
mod tests;
mod value;
mod watches;

use std::ops::Range;

pub use compile::{Resources, compile};
pub use execute::{Evaluator, Watcher};
use naga::{Binding, BuiltIn};
use op::Op;
pub use watches::{Event, Place, Watch, Watches};

use super::sampler::BoundTexture;
use crate::text::diagnostic::Span;

/// Turns of all the loops that one run goes through. Two of Direct3D's longest fit in each other.
pub const MOST_TURNS: u32 = 100_000;
/// Operations on single numbers, with every call inlined.
pub const MOST_OPERATIONS: usize = 1 << 20;
/// Numbers that a vertex or a pixel holds at one time.
pub const MOST_NUMBERS: usize = 1 << 16;
/// Blocks and calls inside one another.
pub const MOST_DEPTH: usize = 256;

/// Why a shader cannot be run.
#[derive(Clone, Copy, Debug)]
pub enum Fault {
    /// The loop at this place goes beyond [`MOST_TURNS`].
    Endless(Span),
    Operations,
    Numbers,
    Depth,
    /// The module has what no front end emits.
    Unsupported(&'static str),
}

/// An input or an output of a shader.
#[derive(Clone, Copy, Debug, Eq, PartialEq)]
pub enum Port {
    Position,
    FrontFacing,
    Depth,
    Location(u32),
}

/// One number of a port, and where the steps find it or leave it.
#[derive(Clone, Copy, Debug)]
pub struct Wire {
    pub port: Port,
    pub component: usize,
    slot: Slot,
}

/// Where one number lies, for all the lanes of a run.
type Slot = u32;
/// Where lanes wait that have left the flow.
type Label = u32;

/// A shader with its uniforms and textures, ready to run.
pub struct Program<'a> {
    /// Only those that the outputs depend on.
    pub inputs: Vec<Wire>,
    pub outputs: Vec<Wire>,
    pub watches: Vec<Watch>,
    steps: Vec<Step<'a>>,
    /// The slots that never change, with their bits.
    constants: Vec<(Slot, u32)>,
    cap: Option<Cap>,
    /// The constant arrays that are read at a computed index.
    table: Vec<u32>,
    slots: usize,
    /// The numbers of the variables that need memory.
    cells: usize,
    labels: usize,
}

/// The constant after whose number of turns a translation cuts its loops short.
#[derive(Clone, Copy)]
struct Cap {
    slot: Slot,
    turns: u32,
}

struct Step<'a> {
    action: Action<'a>,
    reads: Box<[Slot]>,
    writes: Box<[Slot]>,
}

enum Action<'a> {
    Compute(Op),
    /// The difference between neighbouring pixels, along x or y.
    Slope(usize),
    /// Reads three coordinates, then what the level takes.
    Sample(&'a BoundTexture<'a>, Level),
    Load(usize),
    Store(usize),
    /// Like `Load` and `Store`, at a cell that lies further on by what they read first.
    Gather(usize),
    Scatter(usize),
    /// Like `Gather`, from the table.
    Lookup(usize),
    /// Sets aside the lanes in which what it reads has this truth.
    Leave(Label, bool),
    Join(Label),
    /// The next `Repeat` at this depth comes back here, while it has lanes.
    Loop(Span),
    Repeat,
    Discard,
    Watch(usize),
}

/// How a sample chooses its mip level.
#[derive(Clone, Copy)]
enum Level {
    Auto,
    Bias,
    Exact,
    Gradient,
}

/// The cells of one variable.
type Cells = Range<usize>;

/// Nothing, for fixed function and for what is added to a shader.
fn in_source(span: naga::Span) -> Option<Span> {
    span.to_range().map(|range| Span::new(range.start, range.end))
}

impl Port {
    fn of(binding: &Binding) -> Result<Self, Fault> {
        match *binding {
            Binding::Location { location, .. } => Ok(Self::Location(location)),
            Binding::BuiltIn(BuiltIn::Position { .. }) => Ok(Self::Position),
            Binding::BuiltIn(BuiltIn::FrontFacing) => Ok(Self::FrontFacing),
            Binding::BuiltIn(BuiltIn::FragDepth) => Ok(Self::Depth),
            Binding::BuiltIn(_) => Err(Fault::Unsupported("a built-in value")),
        }
    }
}

impl Program<'_> {
    pub fn output(&self, port: Port, component: usize) -> Option<Wire> {
        self.outputs.iter().copied().find(|wire| (wire.port, wire.component) == (port, component))
    }
}
