//! The rules without which a ps_1_x shader has no meaning. Everything after the checker relies on these.

use crate::asm::program::{Bank, Class, Instruction, Mask, Op, Program, Register, Version};
use crate::text::diagnostic::{Code, Draft, Drafts, Span};

pub fn instruction(instruction: &Instruction, version: Version) -> Result<(), Draft> {
    if !instruction.op.row().in_family_of(version) {
        return Err(wrong_family(instruction, version));
    }
    if !instruction.has_destination() {
        return Ok(());
    }
    exists(instruction.destination.register, instruction.destination.span)?;
    for source in instruction.sources() {
        exists(source.register, source.span)?;
    }
    destination(instruction, version)
}

fn wrong_family(instruction: &Instruction, version: Version) -> Draft {
    let help = match instruction.op {
        Op::Tex => "in ps_1_4, write `texld r0, t0`",
        Op::TexCoord => "in ps_1_4, write `texcrd r0.rgb, t0`",
        Op::TexLd => "write `tex t0`, or change the version to `ps.1.4`",
        Op::TexCrd => "write `texcoord t0`, or change the version to `ps.1.4`",
        _ if version.is_classic() => "it needs the version `ps.1.4`",
        _ => {
            "compute the coordinates before `phase` and `texld` from them after it, or use `ps.1.3`"
        }
    };
    let message = format!("{version} has no `{}`", instruction.op.name());
    Draft::error(Code::OpcodeFamily, instruction.span, message).help(help)
}

fn exists(register: Register, span: Span) -> Result<(), Draft> {
    if register.number() < register.bank.count() {
        Ok(())
    } else {
        Err(out_of_range(register, span))
    }
}

#[cold]
fn out_of_range(register: Register, span: Span) -> Draft {
    let last = Register::new(register.bank, register.bank.count() - 1);
    Draft::error(Code::RegisterRange, span, format!("there is no register `{register}`"))
        .help(format!("the last of its kind is `{last}`"))
}

fn destination(instruction: &Instruction, version: Version) -> Result<(), Draft> {
    let (op, destination) = (instruction.op, &instruction.destination);
    let (register, span) = (destination.register, destination.span);
    let (fits, wanted) = match (op, version.is_classic()) {
        (Op::Def, _) => (register.bank == Bank::Constant, "a `c#`"),
        (Op::TexDepth, _) => (register == Register::new(Bank::Temporary, 5), "`r5`"),
        (_, true) if op.class() == Class::Texture => (register.bank == Bank::Texture, "a `t#`"),
        (Op::TexKill, _) | (_, true) => {
            (matches!(register.bank, Bank::Temporary | Bank::Texture), "an `r#` or a `t#`")
        }
        (_, false) => (register.bank == Bank::Temporary, "an `r#`"),
    };
    if !fits {
        let message = format!("`{register}` cannot be the first operand of `{}`", op.name());
        return Err(Draft::error(Code::DestinationKind, span, message)
            .help(format!("in {version}, that is {wanted}")));
    }
    if destination.mask.is_empty() {
        return Err(Draft::error(Code::WriteMask, span, "the write mask is empty")
            .help("remove the instruction"));
    }
    if op == Op::Bem && !(destination.mask - Mask::RG).is_empty() {
        let error = Draft::error(Code::WriteMask, span, "`bem` gives red and green only");
        return Err(error.help(format!("write `{register}.rg`")));
    }
    if op == Op::Def && (destination.saturate || destination.shift != 0) {
        let error =
            Draft::error(Code::InstructionModifier, instruction.span, "`def` takes no modifier");
        return Err(error.help("change its numbers instead"));
    }
    Ok(())
}

pub fn markers(program: &Program, drafts: &mut Drafts) {
    if program.version.is_classic() {
        return;
    }
    let mut markers = program.instructions.iter().filter(|marker| marker.op == Op::Phase);
    let Some(first) = markers.next() else { return };
    for again in markers {
        drafts.push(
            Draft::error(
                Code::PhaseCount,
                again.span,
                "a shader has one `phase` marker at the most",
            )
            .also(first.span, "the first is here")
            .help("a third phase needs a second pass"),
        );
    }
}

/// Each `texm3x*` group is whole, uninterrupted and on consecutive stages.
pub fn matrices(program: &Program, drafts: &mut Drafts) {
    if !program.version.is_classic() {
        return;
    }
    for group in program.instructions.chunk_by(|previous, _| previous.op.is_pad()) {
        let Some((last, pads)) = group.split_last() else { continue };
        let error = |span, message| Draft::error(Code::MatrixSequence, span, message);
        let Some((pad, count)) = last.op.pads() else {
            if let Some(pad) = group.iter().rfind(|pad| pad.op.is_pad()) {
                let ending = if pad.op == Op::TexM3x2Pad { "texm3x2tex" } else { "texm3x3tex" };
                let error = error(
                    pad.span,
                    format!("nothing finishes the matrix that `{}` starts", pad.op.name()),
                );
                drafts.push(
                    error.help(format!("follow the pads directly with `{ending}` or its like")),
                );
            }
            continue;
        };
        let in_place = |(index, found): (usize, &Instruction)| {
            found.op == pad && found.stage() + count == last.stage() + index
        };
        if pads.len() != count || !pads.iter().enumerate().all(in_place) {
            let (name, pad) = (last.op.name(), pad.name());
            let (how_many, stages) =
                if count == 1 { ("one", "stage") } else { ("two", "two stages") };
            let error =
                error(last.span, format!("`{name}` needs {how_many} `{pad}` directly before it"));
            drafts.push(error.help(format!(
                "the pads supply the first rows, on the {stages} just below this one"
            )));
        } else if let Some(other) =
            pads.iter().find(|pad| pad.operands[0].register != last.operands[0].register)
        {
            drafts.push(
                Draft::warning(
                    Code::MatrixSequence,
                    last.operands[0].span,
                    "the rows of this matrix have different sources",
                )
                .also(other.operands[0].span, "this row reads another register")
                .help("each row uses its own here; Direct3D wants one for all"),
            );
        }
    }
}
