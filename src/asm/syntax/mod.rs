//! The assembler. It parses broadly and leaves what is legal to the checker.

mod macros;
mod mnemonic;
mod number;
mod operand;
mod register;
pub mod version;

pub use mnemonic::is_mnemonic;
pub use operand::{channel, is_modifier};
pub use register::is_register;

use crate::asm::limits;
use crate::asm::program::{Bank, Instruction, Predicate, Program, Register, Version};
use crate::text::cursor::{Cursor, Dialect};
use crate::text::diagnostic::{Code, Draft, Drafts, Span};
use macros::Macros;

/// Parses `span` of `text`. A faulty statement is reported and left out; `None` if even the
/// version is missing.
pub fn parse(text: &str, span: Span, drafts: &mut Drafts) -> Option<Program> {
    let mut cursor = Cursor::within(text, span, Dialect::Assembly);
    let mut macros = Macros::default();
    let (version, version_span) =
        preamble(&mut cursor, &mut macros, drafts).map_err(|error| drafts.push(error)).ok()?;
    let mut parser = Parser { program: Program::new(version, version_span), macros };
    parser.program.reserve(span.range().len() / 32);
    loop {
        cursor.skip_trivia();
        if cursor.peek().is_none() || drafts.is_full() {
            break;
        }
        let start = cursor.at;
        match parser.statement(&mut cursor, 0) {
            Ok(()) => {}
            Err(error) if error.code() == Code::Limit => {
                drafts.push(error);
                return None;
            }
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
    Some(parser.program)
}

/// Reads up to and with the version. NVASM's macros and a listing's preshader may come before it.
fn preamble(
    cursor: &mut Cursor,
    macros: &mut Macros,
    drafts: &mut Drafts,
) -> Result<(Version, Span), Draft> {
    loop {
        let mut ahead = *cursor;
        let refusal = match version::parse(&mut ahead) {
            Ok(found) => {
                *cursor = ahead;
                return Ok(found);
            }
            Err(refusal) => refusal,
        };
        if cursor.peek_token() == "preshader" {
            drafts.push(skip_preshader(cursor));
        } else if !macros.define(cursor)? && !skip_line_number(cursor) {
            return Err(refusal);
        }
    }
}

fn skip_preshader(cursor: &mut Cursor) -> Draft {
    let span = cursor.token();
    cursor.skip_trivia();
    while cursor.peek().is_some() && version::statement(&mut { *cursor }).is_none() {
        cursor.token();
        cursor.skip_trivia();
    }
    Draft::warning(Code::Declaration, span, "the preshader of a listing is not run").help(
        "set the constants that it computes, or use the compiled file, whose preshader is run",
    )
}

/// Listings may start a line with the instruction's number or its offset: `12:` or `0x0000004C:`.
fn skip_line_number(cursor: &mut Cursor) -> bool {
    let mut ahead = *cursor;
    ahead.skip_trivia();
    while ahead.peek().is_some_and(|byte| byte.is_ascii_digit()) {
        ahead.word();
        ahead.take(b':');
        ahead.skip_trivia_in_line();
        let (next, on_this_line) = (ahead.peek_token(), ahead.peek() != Some(b'\n'));
        let is_version = version::statement(&mut { ahead }).is_some();
        if on_this_line && (is_mnemonic(next) || matches!(next, "(" | "+") || is_version) {
            *cursor = ahead;
            return true;
        }
    }
    false
}

/// Steps from the start of a faulty statement to the next one.
fn recover(cursor: &mut Cursor) {
    cursor.eat(b'+');
    let _ = predicate(cursor, Version::VS_1_1);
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

struct Parser {
    program: Program,
    macros: Macros,
}

impl Parser {
    /// `depth` counts the macros that it stands in.
    fn statement(&mut self, cursor: &mut Cursor, depth: usize) -> Result<(), Draft> {
        let start = cursor.at;
        if let Some(text) = self.macros.call(cursor, depth)? {
            return self.expansion(&text, cursor.since(start), depth + 1);
        }
        let mut ahead = *cursor;
        match instruction(&mut ahead, self.program.version)? {
            Some(instruction) => {
                *cursor = ahead;
                limits::check_length(&self.program, instruction.span)?;
                self.program.instructions.push(instruction);
            }
            // MojoShader and Wine list the end token.
            None if cursor.peek_token() == "end" => _ = cursor.token(),
            None if skip_line_number(cursor) || self.macros.define(cursor)? => {}
            None => return Err(mnemonic::unknown(&ahead, self.program.version)),
        }
        Ok(())
    }

    /// What a macro gives stands in no file, so all of it points at the `call`.
    fn expansion(&mut self, text: &str, call: Span, depth: usize) -> Result<(), Draft> {
        let first = self.program.instructions.len();
        let mut cursor = Cursor::new(text, Dialect::Assembly);
        let mut parsed = Ok(());
        while parsed.is_ok() && !cursor.peek_token().is_empty() {
            cursor.skip_trivia();
            parsed = self.statement(&mut cursor, depth);
        }
        for instruction in &mut self.program.instructions[first..] {
            (instruction.span, instruction.destination.span) = (call, call);
            instruction.operands.iter_mut().for_each(|operand| operand.span = call);
        }
        parsed.map_err(|error| {
            let found = error.finish_in_file("");
            let error = Draft::error(found.code, call, found.message).label("in this macro");
            found.help.into_iter().fold(error, Draft::help)
        })
    }
}

/// `None`, with the cursor at the name, if that is no instruction's.
fn instruction(cursor: &mut Cursor, version: Version) -> Result<Option<Instruction>, Draft> {
    let paired = cursor.take(b'+');
    cursor.skip_trivia();
    let start = cursor.at;
    let predicate = if version.is_ps1() { None } else { predicate(cursor, version)? };
    let Some(mut instruction) = mnemonic::parse(cursor, version)? else { return Ok(None) };
    (instruction.paired, instruction.predicate) = (paired, predicate);
    operand::list(cursor, &mut instruction, version)?;
    instruction.span = cursor.since(start);
    Ok(Some(instruction))
}

fn predicate(cursor: &mut Cursor, version: Version) -> Result<Option<Predicate>, Draft> {
    if !cursor.take(b'(') {
        return Ok(None);
    }
    let source = operand::source(cursor, version)?;
    if source.register != Register::new(Bank::Predicate, 0) {
        let error = Draft::error(Code::SourceKind, source.span, "only `p0` can be a predicate");
        return Err(error.help("set it with `setp_lt` or its like"));
    }
    cursor.expect(b')')?;
    cursor.skip_trivia();
    Ok(Some(Predicate { selector: source.selector, negate: source.negate }))
}
