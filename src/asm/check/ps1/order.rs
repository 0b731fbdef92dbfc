//! What must come before what, and what belongs to which phase.

use crate::asm::program::{Bank, CONSTANTS, Class, Instruction, Op, Program, STAGES, Selector};
use crate::text::diagnostic::{Code, Draft, Drafts, Span};

pub fn check(program: &Program, drafts: &mut Drafts) {
    definitions(program, drafts);
    let (first, second) = program.instructions.split_at(program.marker().unwrap_or(0));
    for phase in [first, second] {
        textures_first(phase, drafts);
        if program.version.is_classic() {
            rising_stages(phase, drafts);
        } else {
            loaded_once(phase, drafts);
        }
    }
    if !program.version.is_classic() {
        phases(first, second, drafts);
        one_third_coordinate(program, drafts);
    }
}

fn definitions(program: &Program, drafts: &mut Drafts) {
    let mut first_other = None;
    let mut read: [Option<Span>; CONSTANTS] = Default::default();
    for instruction in &program.instructions {
        if instruction.op != Op::Def {
            first_other = first_other.or(Some(instruction.span));
            let constants = instruction
                .sources()
                .iter()
                .filter(|source| source.register.bank == Bank::Constant);
            constants
                .for_each(|source| read[source.register.number() % CONSTANTS] = Some(source.span));
        } else if let Some(first_other) = first_other {
            let (span, register) = (instruction.span, instruction.destination.register);
            let draft = match read.get(register.number()).copied().flatten() {
                Some(read) => Draft::error(
                    Code::DefOrder,
                    span,
                    format!("`{register}` is defined after it was read"),
                )
                .also(read, "read here"),
                None => Draft::warning(
                    Code::DefOrder,
                    span,
                    "`def` belongs before all other instructions",
                )
                .also(first_other, "the first of them"),
            };
            drafts.push(draft.help("move it up, to just after the version"));
        }
    }
}

fn texture_instructions(phase: &[Instruction]) -> impl Iterator<Item = &Instruction> {
    phase.iter().filter(|instruction| instruction.op.class() == Class::Texture)
}

fn textures_first(phase: &[Instruction], drafts: &mut Drafts) {
    let computes = |instruction: &Instruction| {
        instruction.op.class() == Class::Arithmetic && instruction.op != Op::Nop
    };
    let Some(first) = phase.iter().position(computes) else { return };
    for late in texture_instructions(&phase[first..]) {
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

fn rising_stages(shader: &[Instruction], drafts: &mut Drafts) {
    let mut previous: Option<&Instruction> = None;
    for instruction in texture_instructions(shader) {
        let (stage, span) = (instruction.stage(), instruction.destination.span);
        let source =
            instruction.sources().first().filter(|source| source.register.bank == Bank::Texture);
        if let Some(source) = source.filter(|source| source.register.number() >= stage) {
            let warning = Draft::warning(
                Code::StageOrder,
                source.span,
                "a texture instruction must read a stage below its own",
            );
            drafts.push(warning.help("swap the stages, so that the source comes first"));
        } else if let Some(previous) = previous.filter(|previous| previous.stage() >= stage) {
            let warning = Draft::warning(
                Code::StageOrder,
                span,
                "texture instructions go in rising order of stage, one for each",
            );
            drafts.push(
                warning
                    .also(previous.destination.span, "this one comes before it")
                    .help("reorder them"),
            );
        }
        previous = Some(instruction);
    }
}

fn loaded_once(phase: &[Instruction], drafts: &mut Drafts) {
    let mut loaded: [Option<Span>; STAGES] = Default::default();
    for load in texture_instructions(phase).filter(|load| load.op.writes()) {
        if let Some(earlier) = loaded[load.stage() % STAGES].replace(load.span) {
            let message = format!("`{}` is loaded twice in one phase", load.destination.register);
            let warning =
                Draft::warning(Code::StageOrder, load.span, message).also(earlier, "first here");
            drafts.push(warning.help("load another register, with the same texture on its stage"));
        }
    }
}

/// `second` starts with the marker, if there is one.
fn phases(first: &[Instruction], second: &[Instruction], drafts: &mut Drafts) {
    let marker = second.first().filter(|marker| marker.op == Op::Phase);
    let mut warn = |span, message: String, help: &str| {
        let warning = Draft::warning(Code::WrongPhase, span, message).help(help);
        drafts.push(match marker {
            Some(marker) => warning.also(marker.span, "phase 2 starts here"),
            None => warning,
        });
    };
    for instruction in first {
        let tests_register = instruction.op == Op::TexKill
            && instruction.destination.register.bank == Bank::Temporary;
        if instruction.op == Op::TexDepth || tests_register {
            let message = format!("`{}` reads an `r#` in phase 2 only", instruction.op.name());
            warn(instruction.span, message, "move it to just after `phase`");
        } else if let Some(color) =
            instruction.sources().iter().find(|source| source.register.bank == Bank::Color)
        {
            let message = format!("`{}` can be read in phase 2 only", color.register);
            warn(
                color.span,
                message,
                "it has its value here all the same; for Direct3D, use it after `phase`",
            );
        }
    }
    for instruction in second {
        if instruction.op == Op::Bem {
            warn(instruction.span, "`bem` belongs in phase 1".into(), "put `phase` after it");
        } else if instruction.op == Op::TexDepth && marker.is_none() {
            warn(
                instruction.span,
                "`texdepth` needs a phase 1 to set `r5`".into(),
                "put `phase` before it",
            );
        }
    }
}

/// Hardware interpolates three coordinates of a set, so all reads must agree on z or w.
fn one_third_coordinate(program: &Program, drafts: &mut Drafts) {
    let mut chosen: [Option<(bool, Span)>; STAGES] = Default::default();
    let sources = texture_instructions(&program.instructions).flat_map(Instruction::sources);
    for source in sources.filter(|source| source.register.bank == Bank::Texture) {
        let uses_w = source.selector == Selector::XYW;
        let (first_uses_w, first) =
            *chosen[source.register.number() % STAGES].get_or_insert((uses_w, source.span));
        if uses_w != first_uses_w {
            let message = format!("`{}` is read both as `.xyz` and as `.xyw`", source.register);
            let warning =
                Draft::warning(Code::Selector, source.span, message).also(first, "first read here");
            drafts.push(warning.help("use one of the two everywhere, or a second coordinate set"));
        }
    }
}
