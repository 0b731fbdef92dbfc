//! Parses an instruction's name and its suffixes.

use super::{is_register, version};
use crate::asm::program::{
    Comparison, Detail, HINTS, Instruction, Op, SAMPLER_KINDS, SCALES, TABLE, Version,
};
use crate::ir::semantic::{Semantic, Usage};
use crate::text::cursor::Cursor;
use crate::text::diagnostic::words::{choices, did_you_mean, quoted};
use crate::text::diagnostic::{Code, Draft, Span};

/// The indices that a `dcl` token has room for.
const USAGE_INDICES: u8 = 16;
const COMPARISONS: &str = "the comparisons are `_lt`, `_le`, `_eq`, `_ne`, `_ge` and `_gt`";

fn lookup(name: &str) -> Option<Op> {
    Op::named(name).or_else(|| match name {
        // The names of the opcodes, which some disassemblers print.
        "ifc" => Some(Op::If),
        "breakc" => Some(Op::Break),
        _ => TABLE.iter().find(|row| row.name.eq_ignore_ascii_case(name)).map(|row| row.op),
    })
}

fn find<T: Copy>(table: &[(&str, T)], word: &str) -> Option<T> {
    table.iter().find(|(name, _)| name.eq_ignore_ascii_case(word)).map(|&(_, found)| found)
}

/// Whether `word` is an instruction's name, with any suffixes. `TEX_BASE` is not one.
pub fn is_mnemonic(word: &str) -> bool {
    let mut parts = word.split('_');
    let is_suffix = |word: &str| word.len() <= "sat".len() || matches!(word, "centroid" | "pred");
    parts.next().and_then(lookup).is_some_and(|op| op == Op::Dcl || parts.all(is_suffix))
}

/// An instruction without its operands. `None`, with the cursor unmoved, if the name is unknown.
pub fn parse(cursor: &mut Cursor, version: Version) -> Result<Option<Instruction>, Draft> {
    let start = cursor.at;
    let name = cursor.take_while(|byte| byte.is_ascii_alphanumeric());
    let Some(op) = lookup(name).filter(|op| op.is_known_to(version)) else {
        cursor.at = start;
        return Ok(None);
    };
    let mut instruction = Instruction::new(op.as_in(version), false, cursor.since(start));
    while cursor.take(b'_') {
        let word = cursor.take_while(|byte| byte.is_ascii_alphanumeric());
        suffix(word, cursor.since(cursor.at - word.len() - 1), &mut instruction, version)?;
    }
    if instruction.op.compares() && instruction.detail == Detail::None {
        let error = Draft::error(Code::Syntax, cursor.since(start), "`setp` needs a comparison");
        return Err(error.help(COMPARISONS));
    }
    // Microsoft's pages write `breakp` as `break p0.x` too.
    if instruction.op == Op::Break && matches!(cursor.peek_token(), "p0" | "!") {
        instruction.op = Op::BreakP;
    }
    Ok(Some(instruction))
}

fn suffix(
    word: &str,
    span: Span,
    instruction: &mut Instruction,
    version: Version,
) -> Result<(), Draft> {
    let op = instruction.op;
    if !version.is_ps1() && detail(word, instruction) {
        return Ok(());
    }
    if !op.has_destination() {
        return Err(match op.comparing() {
            Some(_) => unknown_suffix(word, span).help(COMPARISONS),
            None => Draft::error(Code::Syntax, span, format!("`{}` takes no modifier", op.name())),
        });
    }
    let destination = &mut instruction.destination;
    if word.eq_ignore_ascii_case("sat") {
        destination.saturate = true;
    } else if let Some(shift) = find(&SCALES, word) {
        if std::mem::replace(&mut destination.shift, shift) != 0 {
            let message = "an instruction takes one scale";
            let error = Draft::error(Code::InstructionModifier, span, message);
            return Err(error.help("combine them: `_x2` twice is `_x4`"));
        }
    } else if let Some(hint) = find(&HINTS, word).filter(|_| !version.is_ps1()) {
        destination.hints |= hint;
    } else {
        let usages = Usage::ALL.iter().map(|usage| usage.1).chain(SAMPLER_KINDS.map(|kind| kind.0));
        return Err(unknown_suffix(word, span).help(match op {
            Op::Dcl => choices(word, "usages, each with an index up to 15,", usages),
            Op::SetP => COMPARISONS.into(),
            _ if version.is_ps1() => {
                "the modifiers are `_x2`, `_x4`, `_x8`, `_d2`, `_d4`, `_d8` and `_sat`".into()
            }
            _ => "the modifiers are `_sat`, `_pp` and `_centroid`".into(),
        }));
    }
    Ok(())
}

fn unknown_suffix(word: &str, span: Span) -> Draft {
    let message = format!("unknown instruction modifier {}", quoted(&format!("_{word}")));
    Draft::error(Code::Syntax, span, message)
}

/// Takes a suffix that says what is declared or compared, if `word` is one.
fn detail(word: &str, instruction: &mut Instruction) -> bool {
    let op = instruction.op;
    if instruction.detail != Detail::None {
        return false;
    }
    if op == Op::Dcl {
        let kind = SAMPLER_KINDS.iter().find(|kind| kind.0.eq_ignore_ascii_case(word));
        let usage = || Semantic::named(word).filter(|semantic| semantic.index < USAGE_INDICES);
        let found = kind.map(|kind| Detail::Texture(kind.1)).or_else(|| usage().map(Detail::Usage));
        instruction.detail = found.unwrap_or(Detail::None);
    } else if let Some(test) = find(&Comparison::ALL, word)
        && let Some(comparing) = op.comparing()
    {
        (instruction.op, instruction.detail) = (comparing, Detail::Comparison(test));
    }
    // `if_pred p0.x` is `if p0.x`.
    instruction.detail != Detail::None || op.is_flow() && word.eq_ignore_ascii_case("pred")
}

#[cold]
pub fn unknown(cursor: &Cursor, version: Version) -> Draft {
    let mut ahead = *cursor;
    ahead.skip_trivia();
    if let Some((_, span)) = version::statement(&mut ahead) {
        let error = Draft::error(Code::Version, span, "a shader has one version statement");
        return error.help("put each shader in a file of its own");
    }
    let span = { *cursor }.token();
    let word = cursor.text_of(span);
    if word == "#" {
        let error = Draft::error(Code::Syntax, span, "a directive must start its line");
        return error.help("comments start with `//` or `;`");
    }
    if !word.starts_with(|c: char| c.is_ascii_alphabetic()) || is_register(word) {
        return cursor.expected("an instruction");
    }
    let name = word.split('_').next().unwrap_or(word);
    let error = Draft::error(Code::Syntax, span, format!("unknown instruction {}", quoted(name)));
    if lookup(name).is_some() {
        return error.help("it belongs to vertex shaders or to ps_2_0 and later, not to ps_1_x");
    }
    let ours = TABLE.iter().filter(|row| {
        if version.is_ps1() { row.first.is_ps1() } else { row.in_family_of(version) }
    });
    let nearest = did_you_mean(name, ours.map(|row| row.name));
    error.help(nearest.unwrap_or("if it is a macro, define it with `#define` or `-D`".into()))
}
