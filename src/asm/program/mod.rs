//! A shader as plain data. Text and bytecode give the same [`Program`].

mod operand;
mod print;
mod register;
mod table;
mod version;

pub use operand::*;
pub use register::*;
pub use table::{Class, Lanes, Op, TABLE};
pub use version::Version;

use crate::ir::semantic::Semantic;
use crate::ir::state::TextureKind;
use crate::text::diagnostic::Span;

/// What some instructions say besides their operands.
#[derive(Clone, Copy, Debug, Eq, PartialEq)]
pub enum Detail {
    None,
    Comparison(Comparison),
    /// The `s#` that stands after the coordinates, with the swizzle of the texel.
    Sampler(u8, Selector),
    /// What `dcl_texcoord1` says.
    Usage(Semantic),
    /// What `dcl_cube` says.
    Texture(TextureKind),
}

/// The suffix of each kind of sampler, with its code.
pub const SAMPLER_KINDS: [(&str, TextureKind, u32); 3] =
    [("2d", TextureKind::D2, 2), ("cube", TextureKind::Cube, 3), ("volume", TextureKind::D3, 4)];

#[derive(Clone, Copy, Debug)]
pub struct Instruction {
    pub op: Op,
    /// Co-issued with the instruction before it.
    pub paired: bool,
    pub predicate: Option<Predicate>,
    pub detail: Detail,
    /// The first operand, but in flow control. `texkill` and `texdepth` only read it.
    pub destination: Destination,
    pub operands: [Operand; 3],
    /// The values of a `def`, unclamped. Those of `defi` and `defb` are integers, bit for bit.
    pub values: [f32; 4],
    pub span: Span,
}

impl Instruction {
    pub fn new(op: Op, paired: bool, span: Span) -> Self {
        let (destination, operands) = Default::default();
        let (predicate, detail) = (None, Detail::None);
        Self { op, paired, predicate, detail, destination, operands, values: [0.0; 4], span }
    }

    pub fn has_destination(&self) -> bool {
        self.op.has_destination()
    }

    pub fn sources(&self) -> &[Operand] {
        &self.operands[..self.op.row().sources]
    }

    /// Whether an NVASM macro gave it, so that it stands in no file.
    pub fn is_from_macro(&self) -> bool {
        self.span == self.destination.span
    }

    pub fn integers(&self) -> [i32; 4] {
        self.values.map(|value| value.to_bits() as i32)
    }

    /// The stage, and before ps_1_4 the coordinate set too.
    pub fn stage(&self) -> usize {
        self.destination.register.number()
    }

    /// The lanes of each source that the instruction uses.
    pub fn lanes(&self) -> Mask {
        match self.op.row().lanes {
            Lanes::Masked => self.destination.mask,
            Lanes::Fixed(lanes) => lanes,
        }
    }

    /// The channels that Direct3D gives a value, whatever the mask says.
    pub fn defined_channels(&self) -> Mask {
        match (self.op, self.operands[0].modifier) {
            (Op::TexCrd, Modifier::Dw) => Mask::RG,
            (Op::TexCrd, _) => Mask::RGB,
            _ => Mask::ALL,
        }
    }

    /// The first operand as a source, where the instruction reads it.
    pub fn tested(&self, version: Version) -> Option<Operand> {
        // A classic `texkill` tests a coordinate set, which is no register.
        let reads = self.op == Op::TexDepth || self.op == Op::TexKill && !version.is_classic();
        let Destination { register, span, .. } = self.destination;
        reads.then(|| Operand { register, span, ..Operand::default() })
    }

    /// Every register operand that the instruction reads.
    pub fn reads(&self, version: Version) -> impl Iterator<Item = Operand> {
        self.sources().iter().copied().chain(self.tested(version))
    }
}

/// The instructions stay in the order written, `def` and `phase` among them, so that even a shader
/// that breaks the order rules assembles to its own tokens.
#[derive(Clone, Debug)]
pub struct Program {
    pub version: Version,
    pub version_span: Span,
    pub instructions: Vec<Instruction>,
}

impl Program {
    /// Room for most shaders, in an allocation that is still small enough to be quick.
    const TYPICAL_LENGTH: usize = 10;

    pub fn new(version: Version, version_span: Span) -> Self {
        Self { version, version_span, instructions: Vec::new() }
    }

    /// Makes room for the instructions, of which there may be about `guess`.
    pub fn reserve(&mut self, guess: usize) {
        let guess = if self.version.is_ps1() { 0 } else { guess.min(256) };
        self.instructions.reserve(guess.max(Self::TYPICAL_LENGTH));
    }

    /// The index of `phase`. Without one, all is phase 2.
    pub fn marker(&self) -> Option<usize> {
        self.instructions.iter().position(|instruction| instruction.op == Op::Phase)
    }

    /// Where a stage is first sampled, if it is.
    pub fn first_sample_of(&self, stage: usize) -> Option<Span> {
        let mut instructions = self.instructions.iter();
        instructions
            .find(|found| found.op.samples() && found.stage() == stage)
            .map(|found| found.span)
    }

    /// What runs at once: one instruction, or a co-issued pair.
    pub fn slots(&self) -> impl DoubleEndedIterator<Item = &[Instruction]> {
        self.instructions.chunk_by(|_, next| next.paired)
    }
}
