//! Which channels of which registers an instruction reads and writes.

use super::{Channels, Outline};
use crate::asm::program::{Bank, Detail, Instruction, Lanes, Mask, Op, Register};
use crate::ir::state::TextureKind;
use crate::text::diagnostic::Span;

/// Model 3 has this many `v#` and `o#`, and `aL` can reach any of them.
pub const PORTS: usize = 16;

impl Instruction {
    /// The channels of the destination that get a value.
    pub fn results(&self) -> Mask {
        let given = match self.op {
            _ if !self.op.writes() => return Mask::NONE,
            _ if self.destination.register.bank.is_scalar() => return Mask::R,
            Op::Crs => Mask::RGB,
            Op::SinCos | Op::SinCos2 => Mask::RG,
            op => op.matrix_rows().map_or(Mask::ALL, Mask::first),
        };
        self.destination.mask & given
    }

    /// Whether the destination may keep what it had.
    pub fn may_not_write(&self) -> bool {
        self.predicate.is_some() || self.destination.register.relative.is_some()
    }

    /// Whether it steers the flow by what the shader computes, and not by what the host sets.
    pub fn is_dynamic(&self) -> bool {
        let tests_predicate = self.sources().iter().any(|it| it.register.bank == Bank::Predicate);
        self.op.is_flow() && (self.op.compares() || tests_predicate)
    }

    /// The label that it calls.
    pub fn callee(&self) -> Option<u16> {
        matches!(self.op, Op::Call | Op::CallNz).then_some(self.operands[0].register.number)
    }
}

/// The register itself, or all that its relative address might reach.
pub fn reach(register: Register) -> impl Iterator<Item = Register> {
    let numbers = match (register.relative, register.bank) {
        (None, _) => register.number()..register.number() + 1,
        (_, Bank::Constant) => 0..0,
        _ => 0..PORTS,
    };
    numbers.map(move |number| Register::new(register.bank, number))
}

impl Outline {
    /// The kind of texture that an instruction samples.
    pub fn texture_kind(&self, instruction: &Instruction) -> TextureKind {
        match instruction.detail {
            Detail::Sampler(number, _) => self.samplers[usize::from(number)].unwrap_or_default(),
            _ => TextureKind::default(),
        }
    }

    /// The lanes of a source that it takes to compute the `wanted` channels.
    pub fn lanes(&self, instruction: &Instruction, source: usize, wanted: Mask) -> Mask {
        let if_wanted = |channel, lanes| if wanted.overlaps(channel) { lanes } else { Mask::NONE };
        let [x, y, z, w] = [0, 1, 2, 3].map(Mask::of);
        match (instruction.op, source) {
            (Op::Lit, _) => if_wanted(y, x) | if_wanted(z, x | y | w),
            (Op::Dst, 0) => wanted & (y | z),
            (Op::Dst, _) => wanted & (y | w),
            (Op::Crs, _) => if_wanted(x, y | z) | if_wanted(y, x | z) | if_wanted(z, x | y),
            (Op::Nrm, _) => Mask::RGB | wanted,
            (Op::Dp2Add, 2) => w,
            // Scratch space, and the terms of a series.
            (Op::Sgn | Op::SinCos2, 1..) => Mask::NONE,
            (op, _) if op.names_sampler() => {
                let has_w = op.row().lanes == Lanes::Fixed(Mask::ALL);
                let position = Mask::first(self.texture_kind(instruction).dimensions());
                position | if has_w { w } else { Mask::NONE }
            }
            (op, _) => match op.row().lanes {
                Lanes::Masked => wanted,
                Lanes::Fixed(lanes) => lanes,
            },
        }
    }

    /// Visits what it takes to compute the `wanted` channels, but not what a callee reads. A
    /// register with a relative address is given as it is written.
    pub fn visit_reads(
        &self,
        instruction: &Instruction,
        wanted: Mask,
        mut visit: impl FnMut(Register, Mask, Span),
    ) {
        let (op, destination) = (instruction.op, &instruction.destination);
        let mut visit_index = |register: Register, span| {
            if let Some((address, channel)) = register.relative.map(|index| index.place()) {
                visit(address, Mask::of(channel), span);
            }
        };
        visit_index(destination.register, destination.span);
        instruction.sources().iter().for_each(|source| visit_index(source.register, source.span));
        if let Some(predicate) = instruction.predicate {
            let lanes = if op == Op::TexKill { destination.mask } else { wanted };
            let channels = predicate.selector.map(lanes);
            visit(Register::new(Bank::Predicate, 0), channels, instruction.span);
        }
        if op == Op::TexKill {
            visit(destination.register, destination.mask, destination.span);
        }
        // `loop` names `aL` first, and sets it.
        for (index, source) in
            instruction.sources().iter().enumerate().skip((op == Op::Loop).into())
        {
            let channels = source.selector.map(self.lanes(instruction, index, wanted));
            let rows = if index == 1 && op.matrix_rows().is_some() { wanted } else { Mask::R };
            for row in rows.channels().filter(|_| !channels.is_empty()) {
                visit(source.register.plus(row), channels, source.span);
            }
        }
    }

    /// Adds to `set` what [`visit_reads`](Self::visit_reads) finds.
    pub fn add_reads(&self, instruction: &Instruction, wanted: Mask, set: &mut Channels) {
        self.visit_reads(instruction, wanted, |register, channels, _| {
            reach(register).for_each(|reached| set.add(reached, channels));
        });
    }

    /// Adds to `set` what the instruction may write, with what its callee may.
    pub fn add_writes(&self, instruction: &Instruction, set: &mut Channels) {
        if instruction.op.writes() {
            let results = instruction.results();
            reach(instruction.destination.register).for_each(|reached| set.add(reached, results));
        } else if let Some(callee) = self.callee(instruction) {
            *set |= callee.written;
        }
    }
}
