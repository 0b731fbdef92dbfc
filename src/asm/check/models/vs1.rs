//! What Microsoft's validator refuses in vs_1_1, though the meaning is clear.

use crate::asm::flow::Outline;
use crate::asm::program::{
    Bank, Class, Destination, Detail, Instruction, Lanes, Mask, Op, Operand, Program, Register,
    Selector,
};
use crate::ir::semantic::Usage;
use crate::text::diagnostic::{Code, Draft, Drafts, Span};

const SLOTS: usize = 128;
const TEMPORARIES: usize = 12;

struct Rules<'a> {
    instruction: &'a Instruction,
    drafts: &'a mut Drafts,
}

pub fn check(program: &Program, outline: &Outline, drafts: &mut Drafts) {
    let (mut slots, mut has_code) = (0, false);
    for instruction in &program.instructions {
        let mut rules = Rules { instruction, drafts };
        let (op, span) = (instruction.op, instruction.span);
        if op.class() == Class::Setup {
            rules.setup(has_code);
            continue;
        }
        let before = slots;
        (slots, has_code) = (slots + op.arithmetic_slots(program.version), true);
        if before <= SLOTS && slots > SLOTS {
            let help = "it runs here all the same; for Direct3D, use `vs_2_0`";
            rules.warn(
                Code::SlotCount,
                span,
                "more than 128 slots, and this is one too many",
                help,
            );
        }
        if instruction.has_destination() {
            rules.destination();
            instruction.sources().iter().for_each(|source| rules.source(source));
            rules.read_ports();
            rules.matrix();
        }
    }
    coordinates(program, outline, drafts);
}

impl Rules<'_> {
    #[cold]
    fn warn(&mut self, code: Code, span: Span, what: &str, help: &str) {
        self.drafts
            .push(Draft::warning(code, span, format!("vs_1_1 does not allow {what}")).help(help));
    }

    fn setup(&mut self, after_code: bool) {
        let Instruction { op, destination, detail, span, .. } = *self.instruction;
        if after_code {
            let code = if op == Op::Def { Code::DefOrder } else { Code::Declaration };
            let what = format!("`{}` after other instructions", op.name());
            self.warn(code, span, &what, "it holds for the whole shader; move it to the top");
        }
        if destination.mask != Mask::ALL || destination.hints != 0 {
            let what = format!("a mask or a modifier on `{}`", op.name());
            self.warn(Code::WriteMask, destination.span, &what, "remove it");
        }
        if let Detail::Usage(semantic) = detail
            && (semantic.usage == Usage::TessFactor || semantic == Usage::PositionT.at(0))
        {
            let what = format!("`{semantic}` as an input");
            self.warn(
                Code::Declaration,
                span,
                &what,
                "Direct3D keeps that usage for itself; use a `texcoord`",
            );
        }
    }

    fn temporary(&mut self, register: Register, span: Span) {
        if register.bank == Bank::Temporary && register.number() >= TEMPORARIES {
            self.warn(Code::RegisterCount, span, &format!("`{register}`"), "it has `r0` to `r11`");
        }
    }

    fn destination(&mut self) {
        let (op, Destination { register, mask, saturate, hints, span, .. }) =
            (self.instruction.op, self.instruction.destination);
        self.temporary(register, span);
        if saturate || hints != 0 {
            let help = "clamp with `min` and `max`; `oD0`, `oD1` and `oFog` are clamped anyway";
            self.warn(
                Code::InstructionModifier,
                self.instruction.span,
                "instruction modifiers",
                help,
            );
        }
        let is_scalar = register.bank.is_scalar();
        if is_scalar && (matches!(op, Op::Lit | Op::Dst | Op::Frc) || op.matrix_rows().is_some()) {
            let what = format!("`{}` to write `{register}`", op.name());
            return self.warn(
                Code::DestinationKind,
                span,
                &what,
                "write an `r#`, and `mov` one channel of that",
            );
        }
        let wanted = match op.matrix_rows().map(Mask::first) {
            _ if is_scalar => Mask::ALL,
            _ if register.bank == Bank::Address => Mask::R,
            _ if op == Op::Frc && mask != Mask::of(1) => Mask::RG,
            Some(rows) if mask != Mask::ALL => rows,
            _ => mask,
        };
        if mask != wanted {
            let help = match wanted {
                Mask::ALL => "remove the mask".to_owned(),
                _ if op == Op::Frc => {
                    "`frc` writes `.xy` or `.y`; `expp` gives any other fraction in its y"
                        .to_owned()
                }
                _ => format!("write `{register}.{}`", wanted.axes()),
            };
            self.warn(Code::WriteMask, span, "this write mask here", &help);
        }
    }

    fn source(&mut self, source: &Operand) {
        let (op, Operand { register, selector, span, .. }) = (self.instruction.op, *source);
        self.temporary(register, span);
        if source.absolute {
            self.warn(Code::SourceModifier, span, "`_abs`", "write `max r0, a, -a`");
        }
        if register.relative.is_some() && register.offset() < 0 {
            let help = "Direct3D 9 has no negative offsets; subtract before the `mov` to `a0.x`";
            self.warn(Code::RelativeAddress, span, "an offset below 0", help);
        }
        let to_scalar = self.instruction.destination.register.bank.is_scalar()
            && op.row().lanes == Lanes::Masked;
        if !selector.replicates() && (to_scalar || op.is_scalar() && selector != Selector::NONE) {
            let read = Mask::of(selector.channel(if to_scalar { 0 } else { 3 }));
            let help = format!("one number is read; write `{register}.{}`", read.axes());
            self.warn(Code::Selector, span, "a source of several channels here", &help);
        }
    }

    fn read_ports(&mut self) {
        let (op, sources) = (self.instruction.op, self.instruction.sources());
        for (index, source) in sources.iter().enumerate().skip(1) {
            let bank = source.register.bank;
            let competes = |other: &Operand| {
                other.register.bank == bank
                    && (other.register != source.register || op.matrix_rows().is_some())
            };
            if bank != Bank::Temporary && sources[..index].iter().any(competes) {
                let what = format!("two different `{}#` in one instruction", bank.name());
                return self.warn(
                    Code::ReadPorts,
                    source.span,
                    &what,
                    "`mov` one of them to an `r#` first",
                );
            }
        }
    }

    fn matrix(&mut self) {
        let Some(rows) = self.instruction.op.matrix_rows() else { return };
        let Instruction { destination, operands: [vector, matrix, _], .. } = *self.instruction;
        if matrix.negate || matrix.selector != Selector::NONE {
            let code = if matrix.negate { Code::SourceModifier } else { Code::Selector };
            self.warn(code, matrix.span, "a sign or a swizzle on a matrix", "put it on the vector");
        }
        if matrix.register.number() < TEMPORARIES {
            self.temporary(matrix.register.plus(rows - 1), matrix.span);
        }
        let spoils_vector = vector.register == destination.register
            && vector.channels(self.instruction.lanes()).overlaps(self.instruction.results());
        if spoils_vector || (1..rows).any(|row| matrix.register.plus(row) == destination.register) {
            let help = "here the sources are read first; for Direct3D, write another `r#`";
            self.warn(
                Code::DestinationKind,
                destination.span,
                "a matrix product to overwrite its source",
                help,
            );
        }
    }
}

/// The channels of each `oT#` run from x without a gap.
fn coordinates(program: &Program, outline: &Outline, drafts: &mut Drafts) {
    for number in 0..Bank::Coordinates.count_in(program.version) {
        let register = Register::new(Bank::Coordinates, number);
        let written = outline.main.written.of(register);
        let gaps = Mask::first(written.channels().last().unwrap_or(0)) - written;
        if !gaps.is_empty()
            && let Some(last) =
                program.instructions.iter().rfind(|found| found.destination.register == register)
        {
            let message =
                format!("`{register}.{}` is never written, though a later channel is", gaps.axes());
            let help = "it is 0 here; Direct3D wants the channels from x on, without a gap";
            drafts.push(
                Draft::warning(Code::OutputUnwritten, last.destination.span, message).help(help),
            );
        }
    }
}
