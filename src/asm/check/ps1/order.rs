//! What must come before what, and what belongs to which phase.

use crate::asm::program::{Bank, CONSTANTS, Class, Instruction, Op, Program};
use crate::text::diagnostic::{Code, Draft, Drafts, Span};

pub fn check(program: &Program, drafts: &mut Drafts) {
    definitions(program, drafts);
    let (first, second) = program.instructions.split_at(program.marker().unwrap_or(0));
    textures_first(first, drafts);
    textures_first(second, drafts);
    if let Some(marker) = second.first().filter(|marker| marker.op == Op::Phase) {
        phases(first, marker, second, drafts);
    }
}

fn definitions(program: &Program, drafts: &mut Drafts) {
    let instructions = &program.instructions;
    let mut defined: [Option<Span>; CONSTANTS] = Default::default();
    let first_other = instructions.iter().position(|other| other.op != Op::Def);
    for (index, def) in instructions.iter().enumerate().filter(|(_, def)| def.op == Op::Def) {
        let register = def.destination.register;
        if let Some(earlier) = defined[register.number() % CONSTANTS].replace(def.span) {
            let message = format!("`{register}` is defined twice");
            let warning = Draft::warning(Code::DefOrder, def.span, message);
            drafts.push(
                warning.also(earlier, "first here").help("the later values hold; remove one `def`"),
            );
        }
        if let Some(first_other) = first_other.filter(|&first_other| first_other < index) {
            drafts.push(late_definition(def, &instructions[first_other..index]));
        }
    }
}

/// `before` starts with the first instruction that is no `def`.
#[cold]
fn late_definition(def: &Instruction, before: &[Instruction]) -> Draft {
    let register = def.destination.register;
    let mut sources = before.iter().flat_map(Instruction::sources);
    match sources.rfind(|source| source.register == register) {
        Some(read) => {
            let message = format!("`{register}` is defined after it was read");
            Draft::error(Code::DefOrder, def.span, message).also(read.span, "read here")
        }
        None => {
            Draft::warning(Code::DefOrder, def.span, "`def` belongs before all other instructions")
                .also(before[0].span, "the first of them")
        }
    }
    .help("move it up, to just after the version")
}

fn textures_first(phase: &[Instruction], drafts: &mut Drafts) {
    let computes = |instruction: &Instruction| {
        instruction.op.class() == Class::Arithmetic && instruction.op != Op::Nop
    };
    let Some(first) = phase.iter().position(computes) else { return };
    for late in phase[first..].iter().filter(|late| late.op.class() == Class::Texture) {
        drafts.push(
            Draft::warning(
                Code::TextureOrder,
                late.span,
                "a texture instruction follows arithmetic",
            )
            .also(phase[first].span, "arithmetic starts here")
            .help("move it above the arithmetic or, in ps_1_4, put `phase` before it"),
        );
    }
}

/// A shader without a marker may use what belongs to either phase.
fn phases(
    first: &[Instruction],
    marker: &Instruction,
    second: &[Instruction],
    drafts: &mut Drafts,
) {
    let mut warn = |span, message: String, help: &str| {
        let warning = Draft::warning(Code::WrongPhase, span, message).help(help);
        drafts.push(warning.also(marker.span, "phase 2 starts here"));
    };
    for instruction in first {
        if matches!(instruction.op, Op::TexDepth | Op::TexKill) {
            let message = format!("`{}` belongs in phase 2", instruction.op.name());
            warn(instruction.span, message, "move it to just after `phase`");
        } else if let Some(color) =
            instruction.sources().iter().find(|source| source.register.bank == Bank::Input)
        {
            let message = format!("`{}` can be read in phase 2 only", color.register);
            warn(
                color.span,
                message,
                "it has its value here all the same; for Direct3D, use it after `phase`",
            );
        }
    }
    for bem in second.iter().filter(|bem| bem.op == Op::Bem) {
        warn(bem.span, "`bem` belongs in phase 1".into(), "move it above `phase`");
    }
}
