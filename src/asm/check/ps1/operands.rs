//! What each version allows within one instruction.

use crate::asm::program::{
    Bank, Class, Instruction, Mask, Modifier, Op, Operand, Program, Register, Selector, Version,
};
use crate::text::diagnostic::{Code, Draft, Drafts, Span};

pub fn check(instruction: &Instruction, version: Version, drafts: &mut Drafts) {
    if !instruction.has_destination() {
        return;
    }
    let mut rules = Rules { instruction, op: instruction.op, version, drafts };
    rules.opcode();
    rules.destination();
    rules.instruction_modifiers();
    for (index, source) in instruction.sources().iter().enumerate() {
        rules.register_count(source.register, source.span);
        rules.source_kind(source, index);
        rules.selector(source);
        rules.source_modifier(source, index);
    }
    rules.classic_conditions();
}

/// Direct3D refuses a `.rgb` that changes nothing. Only `--strict` minds it.
pub fn idle_selectors(program: &Program, drafts: &mut Drafts) {
    for instruction in &program.instructions {
        for source in instruction.sources().iter().filter(|source| is_idle(source, instruction)) {
            let message = format!("{} does not allow this selector here", program.version);
            let warning = Draft::warning(Code::Selector, source.span, message);
            drafts.push(warning.help("remove it; the instruction reads no alpha anyway"));
        }
    }
}

fn is_idle(source: &Operand, instruction: &Instruction) -> bool {
    source.selector == Selector::XYZ
        && instruction.op.class() == Class::Arithmetic
        && !instruction.lanes().overlaps(Mask::A)
}

struct Rules<'a> {
    instruction: &'a Instruction,
    op: Op,
    version: Version,
    drafts: &'a mut Drafts,
}

impl Rules<'_> {
    #[cold]
    fn warn(&mut self, code: Code, span: Span, what: std::fmt::Arguments, help: &str) {
        let message = format!("{} does not allow {what}", self.version);
        self.drafts.push(Draft::warning(code, span, message).help(help));
    }

    fn is_texture(&self) -> bool {
        self.op.class() == Class::Texture
    }

    fn opcode(&mut self) {
        let row = self.op.row();
        if self.version < row.first {
            let help = format!("raise the version to `ps.1.{}`", row.first.minor());
            self.warn(
                Code::OpcodeVersion,
                self.instruction.span,
                format_args!("`{}`", row.name),
                &help,
            );
        }
    }

    fn register_count(&mut self, register: Register, span: Span) {
        let beyond = matches!(
            (register.bank, register.number),
            (Bank::Temporary, 2..) | (Bank::Texture, 4..)
        );
        if beyond && self.version.is_classic() {
            let help = "before ps_1_4 there are `r0`, `r1` and `t0` to `t3`";
            self.warn(Code::RegisterCount, span, format_args!("`{register}`"), help);
        }
    }

    fn destination(&mut self) {
        let destination = &self.instruction.destination;
        let (mask, span, name) = (destination.mask, destination.span, self.op.name());
        self.register_count(destination.register, span);
        let (legal, help) = match self.op {
            Op::TexCrd => (
                mask == self.instruction.defined_channels(),
                "`texcrd` writes `.rgb`, or `.rg` under `_dw`",
            ),
            Op::Bem => (mask == Mask::RG, "`bem` writes `.rg`"),
            _ if self.op.class() != Class::Arithmetic => (mask == Mask::ALL, "remove the mask"),
            _ if !self.version.is_classic() => return,
            Op::Dp3 => (
                matches!(mask, Mask::ALL | Mask::RGB),
                "before ps_1_4, `dp3` writes `.rgb` or `.rgba`",
            ),
            _ => (
                matches!(mask, Mask::ALL | Mask::RGB | Mask::A),
                "before ps_1_4 the masks are `.rgb`, `.a` and `.rgba`",
            ),
        };
        if !legal {
            let letters: String = mask.letters().collect();
            self.warn(
                Code::WriteMask,
                span,
                format_args!("the mask `.{letters}` on `{name}`"),
                help,
            );
        }
    }

    fn instruction_modifiers(&mut self) {
        let Instruction { destination, span, .. } = self.instruction;
        if self.is_texture() && (destination.saturate || destination.shift != 0) {
            let help =
                "it applies to the result here; move it to a `mov` after the texture instructions";
            self.warn(
                Code::InstructionModifier,
                *span,
                format_args!("a modifier on a texture instruction"),
                help,
            );
        } else if self.version.is_classic() && !(-1..=2).contains(&destination.shift) {
            let help = "before ps_1_4 the scales are `_x2`, `_x4` and `_d2`";
            self.warn(Code::InstructionModifier, *span, format_args!("this scale"), help);
        }
    }

    fn source_kind(&mut self, source: &Operand, index: usize) {
        let bank = source.register.bank;
        let (legal, help) = match self.op {
            Op::TexLd => (
                matches!(bank, Bank::Texture | Bank::Temporary),
                "`texld` reads a `t#`, or an `r#` after `phase`",
            ),
            Op::TexM3x3Spec if index == 1 => (bank == Bank::Constant, "the eye vector is a `c#`"),
            Op::Bem => (
                bank == Bank::Temporary || bank == Bank::Constant && index == 0,
                "`bem` reads an `r#` or a `c#`, and then an `r#`; copy it with a `mov` first",
            ),
            _ if self.is_texture() => (bank == Bank::Texture, "this instruction reads a `t#`"),
            _ => (
                bank != Bank::Texture || self.version.is_classic(),
                "it gives the coordinates here; \
                 copy them with `texcrd`, or sample at them with `texld`",
            ),
        };
        if !legal {
            let (name, register) = (self.op.name(), source.register);
            self.warn(
                Code::SourceKind,
                source.span,
                format_args!("`{name}` to read `{register}`"),
                help,
            );
        }
    }

    fn selector(&mut self, source: &Operand) {
        let selector = source.selector;
        if selector == Selector::NONE || is_idle(source, self.instruction) {
            return;
        }
        let (legal, help) = match (self.is_texture(), self.version.is_classic()) {
            (true, true) => (false, "a texture instruction takes no selector before ps_1_4"),
            (true, false) => (
                selector == Selector::XYZ
                    || selector == Selector::XYW && source.register.bank == Bank::Texture,
                "a texture instruction reads `t#.xyz`, `t#.xyw` or `r#.xyz`",
            ),
            (false, true) => (
                selector == Selector::ALPHA
                    || selector == Selector::BLUE && self.instruction.lanes() == Mask::A,
                "before ps_1_4 the selectors are `.a` and, in an instruction on alpha alone, `.b`",
            ),
            (false, false) => {
                (selector.replicates(), "the selectors are `.r`, `.g`, `.b` and `.a`")
            }
        };
        if !legal {
            self.warn(Code::Selector, source.span, format_args!("this selector here"), help);
        }
    }

    fn source_modifier(&mut self, source: &Operand, index: usize) {
        if !source.is_modified() {
            return;
        }
        let bank = source.register.bank;
        let (legal, help) = match source.modifier {
            Modifier::Dz => (
                self.op == Op::TexLd && bank == Bank::Temporary,
                "`_dz` goes on the `r#` of a `texld`",
            ),
            Modifier::Dw => (
                matches!(self.op, Op::TexLd | Op::TexCrd)
                    && bank == Bank::Texture
                    && source.selector == Selector::XYW,
                "write `t#_dw.xyw`, in a `texld` or a `texcrd`",
            ),
            modifier if self.is_texture() => {
                let in_matrix = self.op.is_pad() || self.op.pads().is_some();
                let later = matches!(self.op, Op::TexDp3 | Op::TexDp3Tex | Op::TexReg2Rgb)
                    && self.version >= Version::PS_1_2;
                (
                    modifier == Modifier::Bx2 && !source.negate && (in_matrix || later),
                    "it applies here; Direct3D takes only `_bx2`, \
                     on `texm3x*`, `texdp3`, `texdp3tex` and `texreg2rgb`",
                )
            }
            Modifier::X2 => {
                (!self.version.is_classic(), "before ps_1_4, put `_x2` on an instruction")
            }
            modifier if self.op == Op::Lrp && index == 0 && self.version.is_classic() => (
                modifier == Modifier::Invert,
                "before ps_1_4, the first source of `lrp` takes only `1-`; apply it with a `mov`",
            ),
            _ => (true, ""),
        };
        if !legal {
            self.warn(
                Code::SourceModifier,
                source.span,
                format_args!("this source modifier here"),
                help,
            );
        } else if bank == Bank::Constant {
            let help = "it applies here, as it did in Direct3D 8 games; \
                        to be rid of it, store the modified value";
            let warning = Draft::warning(
                Code::ConstantModifier,
                source.span,
                "Direct3D leaves a modifier on a constant undefined",
            );
            self.drafts.push(warning.help(help));
        }
    }

    fn classic_conditions(&mut self) {
        if !self.version.is_classic() {
            return;
        }
        let Instruction { destination, operands: [first, ..], .. } = self.instruction;
        let tests_alpha = first.register == Register::R0 && first.selector == Selector::ALPHA;
        if self.op == Op::Cnd && (first.is_modified() || !tests_alpha) {
            self.warn(
                Code::CndCondition,
                first.span,
                format_args!("`cnd` to test anything but `r0.a`"),
                "move the value to `r0.a` first, and name it so",
            );
        }
        if matches!(self.op, Op::Cmp | Op::Dp4)
            && self
                .instruction
                .sources()
                .iter()
                .any(|source| source.register == destination.register)
        {
            self.warn(
                Code::CmpDestination,
                destination.span,
                format_args!("`{}` to write one of its sources", self.op.name()),
                "write another register",
            );
        }
    }
}
