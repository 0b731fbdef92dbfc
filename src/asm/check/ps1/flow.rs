//! Follows every channel of every temporary through the shader, to find reads of what is not there.

use std::fmt::Display;

use crate::asm::program::{
    Bank, Class, Instruction, Mask, Op, Operand, Program, Register, TEMPORARIES, Version,
};
use crate::ir::options::{Options, PhaseAlpha};
use crate::text::diagnostic::{Code, Draft, Drafts, Severity, Span};

const BLUE: Mask = Mask(0b0100);

/// What is known of one register at one point.
#[derive(Clone, Copy, Default)]
struct Known<'a> {
    written: Mask,
    last_write: Option<&'a Instruction>,
    alpha_write: Option<&'a Instruction>,
    /// Phase 1 wrote the alpha, and phase 2 has not yet.
    alpha_lost: bool,
    /// Phase 1 wrote the register, and phase 2 has not yet.
    handed_over: bool,
    /// The channels whose last write had `_sat`.
    saturated: Mask,
    /// The channels that an instruction used up, and that instruction.
    consumed: Mask,
    consumer: Option<&'a Instruction>,
    /// The `texbem` or `texbeml` that took the colour as its offset.
    bump: Option<&'a Instruction>,
}

struct Flow<'a> {
    program: &'a Program,
    options: &'a Options,
    registers: [Known<'a>; Register::COUNT],
    marker: Span,
    /// The registers whose lost alpha has been reported.
    carried: Vec<Register>,
    drafts: &'a mut Drafts,
}

pub fn check(program: &Program, options: &Options, drafts: &mut Drafts) {
    let mut flow = Flow {
        program,
        options,
        registers: Default::default(),
        marker: Span::default(),
        carried: Vec::new(),
        drafts,
    };
    for slot in program.slots() {
        slot.iter().for_each(|instruction| flow.read(instruction));
        slot.iter().for_each(|instruction| flow.write(instruction));
    }
    flow.output();
}

impl<'a> Flow<'a> {
    fn read(&mut self, instruction: &'a Instruction) {
        let version = self.program.version;
        let mut lost_reported = 0_u32;
        let is_temporary =
            |bank| bank == Bank::Temporary || bank == Bank::Texture && version.is_classic();
        for source in instruction.reads(version).filter(|source| is_temporary(source.register.bank))
        {
            let (register, channels) = (source.register, source.channels(instruction.lanes()));
            let known = self.registers[register.index()];
            let unwritten = channels - known.written;
            if !unwritten.is_empty() {
                self.drafts.push(uninitialized(&source, unwritten, &known));
                // Once is enough.
                self.registers[register.index()].written |= unwritten;
            } else if instruction.op == Op::TexLd && !known.handed_over {
                self.drafts.push(dependent_read(&source, &known));
            }
            if known.alpha_lost
                && channels.overlaps(Mask::A)
                && lost_reported & 1 << register.index() == 0
            {
                lost_reported |= 1 << register.index();
                self.lost_alpha(register, Some((instruction, source.span)));
            }
            if channels.overlaps(known.consumed) {
                self.consumed(register, source.span);
            }
            if let Some(bump) = known.bump.filter(|_| !instruction.op.bumps()) {
                self.read_after_bump(bump, instruction, &source);
            }
            if source.negate && version < Version::PS_1_2 && channels.overlaps(known.saturated) {
                self.drafts.push(negated_saturation(&source));
            }
        }
    }

    fn write(&mut self, instruction: &'a Instruction) {
        let (op, destination) = (instruction.op, &instruction.destination);
        let index = destination.register.index();
        if op == Op::Phase {
            self.marker = instruction.span;
            for known in &mut self.registers[..TEMPORARIES] {
                known.alpha_lost = known.alpha_write.is_some();
                known.handed_over = known.last_write.is_some();
            }
        } else if op.writes_depth() {
            self.consume(destination.register, Mask::ALL, instruction);
        } else if op.writes() {
            if self.registers[index].consumer.is_some_and(|consumer| consumer.op.writes_depth()) {
                self.consumed(destination.register, destination.span);
            }
            if matches!(op, Op::TexBem | Op::TexBemL) {
                self.registers[instruction.operands[0].register.index()].bump = Some(instruction);
            }
            let known = &mut self.registers[index];
            known.last_write = Some(instruction);
            known.handed_over = false;
            known.consumed = known.consumed - destination.mask;
            known.saturated = known.saturated - destination.mask;
            if destination.mask.overlaps(Mask::RGB) {
                known.bump = None;
            }
            if destination.saturate {
                known.saturated |= destination.mask;
            }
            known.written |= destination.mask & instruction.defined_channels();
            if destination.mask.overlaps(Mask::A) {
                known.alpha_lost = false;
                known.alpha_write = Some(instruction);
            }
            // What phase 1 left in blue does not outlast `texcrd r#.rg`.
            if op == Op::TexCrd && destination.mask == Mask::RG && known.written.overlaps(BLUE) {
                self.consume(destination.register, BLUE, instruction);
            }
        }
    }

    fn output(&mut self) {
        let r0 = self.registers[Register::R0.index()];
        if r0.alpha_lost {
            self.lost_alpha(Register::R0, None);
        }
        if let Some(consumer) = r0.consumer.filter(|_| !r0.consumed.is_empty()) {
            self.drafts.push(consumed_output(consumer, r0.consumed));
        }
        let unwritten = Mask::ALL - r0.written;
        if !unwritten.is_empty() {
            let last = r0.last_write.or(self.program.instructions.last());
            let span = last.map_or(self.program.version_span, |last| last.span);
            self.drafts.push(
                Draft::warning(
                    Code::OutputUnwritten,
                    span,
                    format!("`r0{unwritten}` is never written, so the output has 0 there"),
                )
                .help(format!(
                    "`r0` is the shader's colour; end with something like `mov r0{unwritten}, v0`"
                )),
            );
        }
    }

    fn consume(&mut self, register: Register, channels: Mask, consumer: &'a Instruction) {
        let known = &mut self.registers[register.index()];
        (known.consumed, known.consumer) = (channels, Some(consumer));
    }

    /// Once is enough, so this gives the channels back.
    fn consumed(&mut self, register: Register, span: Span) {
        let known = &mut self.registers[register.index()];
        let channels = std::mem::take(&mut known.consumed);
        if let Some(consumer) = known.consumer.take() {
            self.drafts.push(used_up(format_args!("{register}{channels}"), span, consumer));
        }
    }

    /// The validator minds only a read of the whole register, and forgets the `texbem` once
    /// arithmetic has read the colour alone.
    fn read_after_bump(&mut self, bump: &Instruction, reader: &Instruction, source: &Operand) {
        let channels = match reader.op.class() {
            Class::Texture => Mask::ALL,
            _ => source.channels(reader.lanes()),
        };
        if channels == Mask::ALL {
            self.drafts.push(used_up(source.register, source.span, bump));
        }
        if matches!(channels, Mask::ALL | Mask::RGB) {
            self.registers[source.register.index()].bump = None;
        }
    }

    /// `read` is the instruction and the operand that read the alpha; `None` for the output.
    #[cold]
    fn lost_alpha(&mut self, register: Register, read: Option<(&Instruction, Span)>) {
        let known = self.registers[register.index()];
        let kept = self.options.phase_alpha == PhaseAlpha::Keep;
        // Whoever asks for `keep` has heard the warning, but Direct3D would still object.
        let severity =
            if kept && !self.options.strict { Severity::Note } else { Severity::Warning };
        let value = if kept { "kept from phase 1" } else { "now 0" };
        let draft = |span, message: String| Draft::new(severity, Code::LostAlpha, span, message);
        let marker = "the alpha of every temporary is lost here";
        let phase_2_write = if known.handed_over { None } else { known.last_write };
        let mut draft = match (read, phase_2_write) {
            (Some((instruction, span)), _) => {
                let why = if instruction.op == Op::Dp4 {
                    "`dp4` reads all four channels, so it reads"
                } else {
                    "reads"
                };
                draft(span, format!("`{register}.a` is read after `phase`, where it was lost"))
                    .label(format!("{why} `{register}.a`, {value}"))
                    .also(self.marker, marker)
            }
            (None, Some(last)) => {
                draft(last.destination.span, "the output's alpha was lost at `phase`".into())
                    .label(format!("the last write leaves out `r0.a`, {value}"))
                    .also(self.marker, marker)
            }
            (None, None) => draft(self.marker, "the output's alpha was lost at `phase`".into())
                .label(format!("{marker}, and nothing sets `r0.a` again")),
        };
        if let Some(write) = known.alpha_write {
            draft =
                draft.also(write.destination.span, format!("phase 1 wrote `{register}.a` here"));
        }
        let spare = self.carrier_for(register);
        let afterwards = match read {
            Some(_) => format!("read `{spare}.b`"),
            None => format!("`mov r0.a, {spare}.b`"),
        };
        draft = draft.help(format!(
            "carry it in a colour channel: \
             `mov {spare}.b, {register}.a` before `phase`, and {afterwards} after it"
        ));
        if !kept {
            draft =
                draft.help("or pass `--phase-alpha keep`, to keep every alpha as Wine and DXVK do");
        }
        self.drafts.push(draft);
    }

    /// A temporary that the shader never names, and another for each alpha that needs one.
    fn carrier_for(&mut self, register: Register) -> String {
        let place = self.carried.iter().position(|&known| known == register).unwrap_or_else(|| {
            self.carried.push(register);
            self.carried.len() - 1
        });
        let named = |register| {
            self.program.instructions.iter().any(|instruction| {
                instruction.has_destination() && instruction.destination.register == register
                    || instruction.sources().iter().any(|source| source.register == register)
            })
        };
        let temporaries = (0..TEMPORARIES).map(|number| Register::new(Bank::Temporary, number));
        temporaries
            .filter(|&register| !named(register))
            .nth(place)
            .map_or("r#".to_owned(), |spare| spare.to_string())
    }
}

#[cold]
fn uninitialized(source: &Operand, unwritten: Mask, known: &Known) -> Draft {
    let register = source.register;
    let warning = Draft::warning(
        Code::UninitializedRead,
        source.span,
        format!("`{register}{unwritten}` is read before it is written"),
    );
    match known.last_write {
        Some(write) if write.op == Op::TexCrd => {
            warning.also(write.span, "`texcrd` does not define it")
        }
        Some(write) => warning.also(write.destination.span, "this write leaves it out"),
        None => warning,
    }
    .help(match register.bank {
        Bank::Texture => {
            format!("it reads as 0; `tex {register}` or `texcoord {register}` would fill it")
        }
        _ => "what was never written reads as 0; write it first, or narrow this instruction's mask"
            .to_owned(),
    })
}

#[cold]
fn used_up(what: impl Display, span: Span, consumer: &Instruction) -> Draft {
    let message = format!("`{what}` is used after `{}` has used it up", consumer.op.name());
    Draft::warning(Code::ConsumedRegister, span, message)
        .also(consumer.span, "used up here")
        .help("it keeps its value here; for Direct3D, use another register")
}

#[cold]
fn consumed_output(consumer: &Instruction, channels: Mask) -> Draft {
    let message = format!("`r0{channels}` is output after `{}` has used it up", consumer.op.name());
    Draft::warning(Code::ConsumedRegister, consumer.span, message)
        .help("it keeps its value here; for Direct3D, write it again")
}

#[cold]
fn negated_saturation(source: &Operand) -> Draft {
    let message = format!(
        "`{}` was written with `_sat`, and cannot be negated before ps_1_2",
        source.register
    );
    Draft::warning(Code::SourceModifier, source.span, message)
        .help("it applies here; for Direct3D, use `sub`, or raise the version to `ps.1.2`")
}

#[cold]
fn dependent_read(source: &Operand, known: &Known) -> Draft {
    let message =
        format!("`texld` reads `{}`, which does not come straight from phase 1", source.register);
    let mut warning = Draft::warning(Code::DependentRead, source.span, message);
    if let Some(write) = known.last_write {
        warning = warning.also(write.span, "written here");
    }
    warning.help(
        "it reads the latest value here; \
         for Direct3D, compute coordinates before `phase` and sample after it",
    )
}
