//! A shader as plain data. Text and bytecode give the same [`Program`].

mod operand;
mod print;
mod table;

pub use operand::*;
pub use table::{Class, Lanes, Op, TABLE};

use crate::text::diagnostic::Span;

/// The minor number: ps_1_0 to ps_1_4.
#[derive(Clone, Copy, Debug, Eq, Ord, PartialEq, PartialOrd)]
pub struct Version(pub u8);

impl Version {
    pub const PS_1_0: Self = Self(0);
    pub const PS_1_2: Self = Self(2);
    pub const PS_1_4: Self = Self(4);

    /// ps_1_0 to ps_1_3, where `t#` holds a texture instruction's result and not coordinates.
    pub fn is_classic(self) -> bool {
        self < Self::PS_1_4
    }

    /// Whether instructions store values in this register.
    pub fn is_temporary(self, register: Register) -> bool {
        register.bank == Bank::Temporary || register.bank == Bank::Texture && self.is_classic()
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Instruction {
    pub op: Op,
    /// Co-issued with the instruction before it.
    pub paired: bool,
    /// The first operand. `texkill` and `texdepth` only read it.
    pub destination: Destination,
    pub operands: [Operand; 3],
    /// The values of a `def`, unclamped.
    pub values: [f32; 4],
    pub span: Span,
}

impl Instruction {
    pub fn new(op: Op, paired: bool, span: Span) -> Self {
        let (destination, operands) = Default::default();
        Self { op, paired, destination, operands, values: [0.0; 4], span }
    }

    pub fn has_destination(&self) -> bool {
        self.op.row().operands > 0
    }

    pub fn sources(&self) -> &[Operand] {
        &self.operands[..self.op.row().operands.saturating_sub(1)]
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

    /// The channels of the destination that change. A `def` sets all four, whatever its mask.
    pub fn written_channels(&self) -> Mask {
        if self.op == Op::Def { Mask::ALL } else { self.destination.mask }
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
    pub const TYPICAL_LENGTH: usize = 10;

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
