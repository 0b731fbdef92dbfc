//! The rules without which an instruction has no meaning. All that follows relies on these.

use crate::asm::program::{
    Bank, Destination, Detail, Index, Instruction, Modifier, Op, Operand, Register, Selector,
    Version,
};
use crate::text::diagnostic::{Code, Draft, Span};

/// What arithmetic can read.
const NUMBERS: &[Bank] =
    &[Bank::Temporary, Bank::Constant, Bank::Input, Bank::Texture, Bank::Pixel, Bank::Face];
const TRUTHS: &[Bank] = &[Bank::Boolean, Bank::Predicate];
const DECLARED: &[Bank] =
    &[Bank::Input, Bank::Texture, Bank::Sampler, Bank::Output, Bank::Pixel, Bank::Face];

pub fn instruction(instruction: &Instruction, version: Version) -> Result<(), Draft> {
    let Instruction { op, span, .. } = *instruction;
    if !op.row().in_family_of(version) {
        return Err(wrong_family(instruction, version));
    }
    if instruction.paired {
        let error = Draft::error(Code::PairPosition, span, "only ps_1_x pairs instructions");
        return Err(error.help("remove the `+`"));
    }
    if instruction.predicate.is_some()
        && !(version.model() > 1 && (op.writes() || op == Op::TexKill))
    {
        let message = format!("`{}` takes no predicate in {version}", op.name());
        let help = "from model 2 on, arithmetic and texture instructions do; \
                    flow control has `if p0.x`, `breakp p0.x` and `callnz l0, p0.x`";
        return Err(Draft::error(Code::InstructionModifier, span, message).help(help));
    }
    if instruction.has_destination() {
        destination(instruction, version)?;
    }
    if let Detail::Sampler(number, _) = instruction.detail {
        exists(Register::new(Bank::Sampler, number.into()), span, version)?;
    }
    let mut sources = instruction.sources().iter().enumerate();
    sources.try_for_each(|(index, operand)| source(op, index, operand, version))
}

#[cold]
fn wrong_family(instruction: &Instruction, version: Version) -> Draft {
    let [first, last] = instruction.op.row().range_for(version);
    let help = match instruction.op {
        _ if version < first && first <= last => format!("it needs the version `{first}`"),
        Op::Cnd => "subtract 0.5 and use `cmp`".into(),
        op if op.row().last.is_ps1() && op.row().first.is_ps1() => "it belongs to ps_1_x".into(),
        _ if version.is_vertex() => {
            "it belongs to pixel shaders; vs_3_0 samples with `texldl`".into()
        }
        _ => "it belongs to vertex shaders".into(),
    };
    let message = format!("{version} has no `{}`", instruction.op.name());
    Draft::error(Code::OpcodeFamily, instruction.span, message).help(help)
}

#[inline]
fn exists(register: Register, span: Span, version: Version) -> Result<(), Draft> {
    match register.relative {
        None if register.number() < register.bank.count_in(version) => Ok(()),
        None => Err(out_of_range(register, span, version)),
        Some(index) => relative(register, index, span, version),
    }
}

#[cold]
fn out_of_range(register: Register, span: Span, version: Version) -> Draft {
    let help = match register.bank.count_in(version) {
        0 if register.bank.is_output() && version.is_vertex() && version.model() == 3 => {
            "declare an `o#`, as in `dcl_position o0`, and write that".into()
        }
        0 if register.bank == Bank::Texture && !version.is_vertex() => {
            "declare a `v#`, as in `dcl_texcoord0 v0`, and read that".into()
        }
        0 => "that kind of register belongs to another version".into(),
        count => format!("the last of its kind is `{}`", Register::new(register.bank, count - 1)),
    };
    Draft::error(Code::RegisterRange, span, format!("{version} has no register `{register}`"))
        .help(help)
}

fn relative(register: Register, index: Index, span: Span, version: Version) -> Result<(), Draft> {
    let is_port = matches!(register.bank, Bank::Input | Bank::Output) && version.model() == 3;
    let help =
        if !(register.bank == Bank::Constant || is_port && register.bank.count_in(version) > 0) {
            "only a `c#` takes one, and in model 3 a `v#` or an `o#`"
        } else if version.is_vs1() && index != Index::X {
            "vs_1_1 has `a0.x` alone"
        } else if index.place().0.bank.count_in(version) == 0 {
            "a pixel shader has only `aL`, inside a `loop`"
        } else if !Register::offsets().contains(&register.offset()) {
            "its offset is too large; add to the address instead"
        } else {
            return Ok(());
        };
    let message = format!("`{register}` is no relative address of {version}");
    Err(Draft::error(Code::RelativeAddress, span, message).help(help))
}

fn destination(instruction: &Instruction, version: Version) -> Result<(), Draft> {
    let (op, Destination { register, mask, shift, saturate, span, .. }) =
        (instruction.op, instruction.destination);
    exists(register, span, version)?;
    let bank = register.bank;
    let (fits, wanted) = match op {
        Op::Def => (bank == Bank::Constant, "a `c#`"),
        Op::DefI => (bank == Bank::Integer, "an `i#`"),
        Op::DefB => (bank == Bank::Boolean, "a `b#`"),
        Op::Dcl => (DECLARED.contains(&bank), "an input, a sampler or an `o#`"),
        Op::SetP => (bank == Bank::Predicate, "`p0`"),
        Op::MovA => (bank == Bank::Address, "`a0`"),
        Op::TexKill => {
            (matches!(bank, Bank::Temporary | Bank::Texture | Bank::Input), "an `r#` or an input")
        }
        _ if bank == Bank::Address => {
            (op == Op::Mov, "an `r#` or an output; `mov` or `mova` sets `a0`")
        }
        _ => (bank == Bank::Temporary || bank.is_output(), "an `r#` or an output"),
    };
    if !fits || register.relative.is_some() && !op.writes() {
        let message = format!("`{register}` cannot be the first operand of `{}`", op.name());
        return Err(
            Draft::error(Code::DestinationKind, span, message).help(format!("that is {wanted}"))
        );
    }
    if mask.is_empty() || op.writes() && instruction.results().is_empty() {
        let error = Draft::error(Code::WriteMask, span, "the write mask leaves nothing to write");
        return Err(error.help("name a channel that the instruction gives, or remove it"));
    }
    if shift != 0 || saturate && (!op.writes() || op == Op::SetP) {
        let message = format!("`{}` cannot take this modifier in {version}", op.name());
        let help = "only ps_1_x has scales, and `_sat` needs a number to clamp";
        return Err(Draft::error(Code::InstructionModifier, instruction.span, message).help(help));
    }
    if op == Op::Dcl { declaration(instruction, version) } else { Ok(()) }
}

fn declaration(instruction: &Instruction, version: Version) -> Result<(), Draft> {
    let register = instruction.destination.register;
    let has_usage = version.has_usages() && matches!(register.bank, Bank::Input | Bank::Output);
    let help = match instruction.detail {
        Detail::Usage(_) if register.bank == Bank::Sampler => {
            "`dcl_2d`, `dcl_cube` or `dcl_volume`"
        }
        Detail::None | Detail::Texture(_) if has_usage => {
            "the like of `dcl_position` or `dcl_texcoord0`"
        }
        Detail::Texture(_) if register.bank != Bank::Sampler => "plain `dcl`",
        _ => return Ok(()),
    };
    let message = format!("this does not say what `{register}` is");
    Err(Draft::error(Code::Declaration, instruction.span, message).help(format!("write {help}")))
}

fn source(op: Op, index: usize, source: &Operand, version: Version) -> Result<(), Draft> {
    let Operand { register, span, .. } = *source;
    exists(register, span, version)?;
    let (banks, wanted) = match (op, index) {
        (Op::If | Op::BreakP, _) | (Op::CallNz, 1) => (TRUTHS, "a `b#` or `p0`"),
        (Op::Call | Op::CallNz | Op::Label, _) => (&[Bank::Label][..], "an `l#`"),
        (Op::Loop, 0) => (&[Bank::Loop][..], "`aL`"),
        (Op::Loop | Op::Rep, _) => (&[Bank::Integer][..], "an `i#`"),
        _ => (NUMBERS, "an `r#`, a `c#` or an input; outputs and addresses cannot be read"),
    };
    if !banks.contains(&register.bank) {
        let message = format!("`{}` cannot read `{register}` here", op.name());
        return Err(
            Draft::error(Code::SourceKind, span, message).help(format!("it takes {wanted}"))
        );
    }
    if let (Some(rows), 1) = (op.matrix_rows(), index) {
        exists(register.plus(rows - 1), span, version)?;
    }
    if register.bank == Bank::Integer
        && source.selector != Selector::NONE
        && source.selector != Selector::of(0)
    {
        let error = Draft::error(Code::Selector, span, "a loop takes its `i#` whole");
        return Err(error.help("remove the swizzle: x is the count, y the start and z the step"));
    }
    let takes_sign = banks == NUMBERS || banks == TRUTHS && !source.absolute;
    if source.modifier != Modifier::None || (source.negate || source.absolute) && !takes_sign {
        let message = format!("{version} has no such modifier for `{register}`");
        let help = "a number takes `-` and `_abs`; compute anything else with `add` or `mad`";
        return Err(Draft::error(Code::SourceModifier, span, message).help(help));
    }
    Ok(())
}
