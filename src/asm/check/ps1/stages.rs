//! How texture instructions share the stages, and what one may take from another.

use crate::asm::program::{Bank, Class, Instruction, Op, Program, STAGES, Selector};
use crate::text::diagnostic::{Code, Draft, Drafts, Span};

pub fn check(program: &Program, drafts: &mut Drafts) {
    if program.version.is_classic() {
        rising_stages(program, drafts);
        dependent_reads(program, drafts);
    } else {
        used_once(program, drafts);
        one_third_coordinate(program, drafts);
    }
}

fn texture_instructions(program: &Program) -> impl Iterator<Item = &Instruction> {
    program.instructions.iter().filter(|instruction| instruction.op.class() == Class::Texture)
}

fn rising_stages(program: &Program, drafts: &mut Drafts) {
    let mut previous: Option<&Instruction> = None;
    for instruction in texture_instructions(program) {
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

/// Before ps_1_4, a sample may steer a second sample, but that one no third.
fn dependent_reads(program: &Program, drafts: &mut Drafts) {
    // For each stage, what filled it, and whether that is a sample which another one steered.
    let mut filled: [Option<(&Instruction, bool)>; STAGES] = Default::default();
    for instruction in texture_instructions(program) {
        let source =
            instruction.sources().first().filter(|source| source.register.bank == Bank::Texture);
        let found = source.and_then(|source| filled[source.register.number() % STAGES]);
        let mut steered = false;
        if let (Some(source), Some((filler, dependent))) = (source, found) {
            steered = instruction.op.samples() && filler.op.samples();
            let mut warn = |message: String| {
                let help = "it runs here all the same; for Direct3D, use a second pass";
                let warning = Draft::warning(Code::DependentRead, source.span, message);
                drafts.push(warning.also(filler.span, "sampled here").help(help));
            };
            if steered && dependent {
                warn(format!(
                    "`{}` comes from a dependent read, and cannot steer another",
                    source.register
                ));
            } else if filler.op.bumps() && !instruction.op.is_pad() {
                warn(format!("only arithmetic may read the result of `{}`", filler.op.name()));
            }
        }
        filled[instruction.stage() % STAGES] = Some((instruction, steered));
    }
}

/// In a phase, an `r#` is the first operand of one texture instruction at the most.
fn used_once(program: &Program, drafts: &mut Drafts) {
    let mut used: [Option<&Instruction>; STAGES] = Default::default();
    for instruction in &program.instructions {
        if instruction.op == Op::Phase {
            used = Default::default();
        } else if instruction.op.class() == Class::Texture
            && instruction.destination.register.bank == Bank::Temporary
            && let Some(earlier) = used[instruction.stage() % STAGES].replace(instruction)
        {
            drafts.push(used_twice(earlier, instruction, program.marker().is_some()));
        }
    }
}

#[cold]
fn used_twice(earlier: &Instruction, again: &Instruction, has_marker: bool) -> Draft {
    let (register, name) = (again.destination.register, again.op.name());
    let (code, message, help) = match (earlier.op.writes(), again.op.writes()) {
        (true, true) => (
            Code::StageOrder,
            format!("`{register}` is loaded twice in one phase"),
            "load another register, with the same texture on its stage",
        ),
        (true, false) => (
            if has_marker { Code::DependentRead } else { Code::WrongPhase },
            format!("`{name}` reads `{register}` in the phase that loads it"),
            "the load belongs before `phase`, and this after it",
        ),
        (false, _) => (
            Code::StageOrder,
            format!("`{}` has taken the stage of `{register}` in this phase", earlier.op.name()),
            "use another register for one of the two",
        ),
    };
    Draft::warning(code, again.span, message).also(earlier.span, "first here").help(help)
}

/// Hardware interpolates three coordinates of a set, so all reads must agree on z or w.
fn one_third_coordinate(program: &Program, drafts: &mut Drafts) {
    let mut chosen: [Option<(bool, Span)>; STAGES] = Default::default();
    let sources = texture_instructions(program).flat_map(Instruction::sources);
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
