//! The assembler. It parses broadly and leaves what is legal to the checker.

mod operand;
pub mod version;

pub use operand::{channel, is_modifier, is_register};

use crate::asm::program::{Instruction, Op, Program, SCALES, TABLE};
use crate::text::cursor::{Cursor, Dialect};
use crate::text::diagnostic::words::{did_you_mean, quoted};
use crate::text::diagnostic::{Code, Draft, Drafts, Span};
use crate::text::limits;

/// Instructions of vertex shaders and later pixel shaders, which people try here.
const LATER_MODELS: &[&str] = &[
    "abs", "crs", "dcl", "dp2add", "exp", "frc", "log", "m3x3", "m4x4", "max", "min", "nrm", "pow",
    "rcp", "rsq", "sge", "sincos", "slt", "texldb", "texldp",
];

/// Parses `span` of `text`. A faulty statement is reported and left out; `None` if even the
/// version is missing.
pub fn parse(text: &str, span: Span, drafts: &mut Drafts) -> Option<Program> {
    let mut cursor = Cursor::within(text, span, Dialect::Assembly);
    let (version, version_span) =
        version::parse(&mut cursor).map_err(|error| drafts.push(error)).ok()?;
    let mut instructions = Vec::with_capacity(Program::TYPICAL_LENGTH);
    loop {
        cursor.skip_trivia();
        if cursor.peek().is_none() || drafts.is_full() {
            break;
        }
        let start = cursor.at;
        match statement(&mut cursor) {
            Ok(instruction) if instructions.len() == limits::INSTRUCTIONS => {
                drafts.push(too_long(instruction.span));
                return None;
            }
            Ok(instruction) => instructions.push(instruction),
            Err(error) => {
                cursor =
                    Cursor::within(text, Span { start: start as u32, ..span }, Dialect::Assembly);
                recover(&mut cursor);
                // A comment that swallowed the statement's end is the real fault, and is told below.
                if cursor.check_comments().is_ok() {
                    drafts.push(error);
                }
            }
        }
    }
    if let Err(unclosed) = cursor.check_comments() {
        drafts.push(unclosed);
    }
    Some(Program { version, version_span, instructions })
}

pub fn too_long(span: Span) -> Draft {
    let message =
        format!("the shader has more than the limit of {} instructions", limits::INSTRUCTIONS);
    Draft::error(Code::Limit, span, message).help("Direct3D itself takes 28 slots at the most")
}

/// Steps from the start of a faulty statement to the next one.
fn recover(cursor: &mut Cursor) {
    cursor.eat(b'+');
    cursor.token();
    let mut continued = false;
    loop {
        cursor.skip_trivia_in_line();
        let on_new_line = cursor.peek() == Some(b'\n');
        let token = cursor.token();
        let text = cursor.text_of(token);
        let names_something = text.starts_with(char::is_alphabetic) && !is_register(text);
        if text.is_empty() || is_mnemonic(text) || on_new_line && !continued && names_something {
            cursor.at = token.start as usize;
            return;
        }
        continued = text == ",";
    }
}

fn lookup(name: &str) -> Option<Op> {
    Op::named(name)
        .or_else(|| TABLE.iter().find(|row| row.name.eq_ignore_ascii_case(name)).map(|row| row.op))
}

/// Whether `word` is an instruction's name, with any suffixes. `TEX_BASE` is not one.
pub fn is_mnemonic(word: &str) -> bool {
    let mut parts = word.split('_');
    parts.next().and_then(lookup).is_some() && parts.all(|suffix| suffix.len() <= "sat".len())
}

fn statement(cursor: &mut Cursor) -> Result<Instruction, Draft> {
    let paired = cursor.take(b'+');
    let mut ahead = *cursor;
    ahead.skip_trivia();
    let start = ahead.at;
    let name = ahead.take_while(|byte| byte.is_ascii_alphanumeric());
    let op = lookup(name).ok_or_else(|| unknown_instruction(cursor))?;
    *cursor = ahead;

    let mut instruction = Instruction::new(op, paired, cursor.since(start));
    while cursor.peek() == Some(b'_') {
        suffix(cursor, &mut instruction)?;
    }
    if instruction.has_destination() {
        operand::list(cursor, &mut instruction)?;
    }
    instruction.span = cursor.since(start);
    Ok(instruction)
}

fn suffix(cursor: &mut Cursor, instruction: &mut Instruction) -> Result<(), Draft> {
    let start = cursor.at;
    cursor.bump();
    let word = cursor.take_while(|byte| byte.is_ascii_alphanumeric());
    let error = |code, message: String| Draft::error(code, cursor.since(start), message);
    if !instruction.has_destination() {
        return Err(error(Code::Syntax, format!("`{}` takes no modifier", instruction.op.name())));
    }
    let destination = &mut instruction.destination;
    match SCALES.iter().find(|(name, _)| name.eq_ignore_ascii_case(word)) {
        Some(_) if destination.shift != 0 => {
            let error = error(Code::InstructionModifier, "an instruction takes one scale".into());
            return Err(error.help("combine them: `_x2` twice is `_x4`"));
        }
        Some(&(_, shift)) => destination.shift = shift,
        None if word.eq_ignore_ascii_case("sat") => destination.saturate = true,
        None => {
            let message = format!("unknown instruction modifier {}", quoted(&format!("_{word}")));
            let help = "the modifiers are `_x2`, `_x4`, `_x8`, `_d2`, `_d4`, `_d8` and `_sat`";
            return Err(error(Code::Syntax, message).help(help));
        }
    }
    Ok(())
}

#[cold]
fn unknown_instruction(cursor: &Cursor) -> Draft {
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
    if LATER_MODELS.iter().any(|later| later.eq_ignore_ascii_case(name)) {
        return error.help("it belongs to vertex shaders or to ps_2_0 and later, not to ps_1_x");
    }
    let nearest = did_you_mean(name, TABLE.iter().map(|row| row.name));
    error.help(nearest.unwrap_or("if it is a macro, define it with `#define` or `-D`".into()))
}
