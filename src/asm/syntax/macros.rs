//! The macros of NVIDIA's NVASM: `macro name a, b` ... `endm`, called like an instruction.

use std::collections::HashMap;

use crate::asm::limits;
use crate::text::cursor::{Cursor, is_name, is_word_byte};
use crate::text::diagnostic::words::quoted;
use crate::text::diagnostic::{Code, Draft, Span};

#[derive(Default)]
pub struct Macros {
    /// No table until there is a macro, since most shaders have none.
    defined: Option<HashMap<String, Macro>>,
    expanded_bytes: usize,
}

struct Macro {
    parameters: Vec<String>,
    /// Without its comments.
    body: String,
}

impl Macros {
    /// Takes a definition, if one starts here.
    pub fn define(&mut self, cursor: &mut Cursor) -> Result<bool, Draft> {
        if !cursor.peek_token().eq_ignore_ascii_case("macro") {
            return Ok(false);
        }
        let keyword = cursor.token();
        if !is_name(cursor.peek_token()) {
            return Err(cursor.expected("the macro's name"));
        }
        let name = cursor.token();
        let parameters = arguments(cursor);
        let mut body = String::new();
        loop {
            let (start, token) = (cursor.at, cursor.token());
            let gap = cursor.text_of(Span::new(start, token.start as usize));
            match cursor.text_of(token) {
                "" => {
                    let error = Draft::error(Code::Syntax, keyword, "this macro is never closed");
                    return Err(error.help("end it with `endm`"));
                }
                word if word.eq_ignore_ascii_case("endm") => break,
                word if gap.contains('\n') => body.extend(["\n", word]),
                word => body.extend([if gap.is_empty() { "" } else { " " }, word]),
            }
        }
        let name = cursor.text_of(name).to_ascii_lowercase();
        self.defined.get_or_insert_default().insert(name, Macro { parameters, body });
        Ok(true)
    }

    /// Takes a call, if one starts here, and gives the text that it stands for.
    pub fn call(&mut self, cursor: &mut Cursor, depth: usize) -> Result<Option<String>, Draft> {
        let defined = self.defined.as_ref();
        let Some(called) =
            defined.and_then(|all| all.get(&cursor.peek_token().to_ascii_lowercase()))
        else {
            return Ok(None);
        };
        let name = cursor.token();
        let arguments = arguments(cursor);
        let (wanted, found) = (called.parameters.len(), arguments.len());
        if wanted != found {
            let message = format!(
                "{} takes {wanted} arguments, but has {found}",
                quoted(cursor.text_of(name))
            );
            return Err(Draft::error(Code::Syntax, name, message));
        }
        let (mut text, mut rest) = (String::new(), called.body.as_str());
        while !rest.is_empty() && self.expanded_bytes <= limits::MACRO_BYTES {
            let (plain, marked) = rest.split_at(rest.find('%').unwrap_or(rest.len()));
            let (argument, after) = called.substitute(marked, &arguments).ok_or_else(|| {
                let message = format!(
                    "the macro has no argument for {}",
                    quoted(marked.lines().next().unwrap_or(marked))
                );
                Draft::error(Code::Syntax, name, message)
                    .help("write `%name`, `%inc(%name)` or `%dec(%name)`")
            })?;
            text.extend([plain, &argument]);
            // Reading what asks for an argument, and looking that up, is work too.
            let asking = marked.len() - after.len();
            self.expanded_bytes += plain.len() + argument.len().max(asking) + wanted + 1;
            rest = after;
        }
        if depth == limits::MACRO_DEPTH || self.expanded_bytes > limits::MACRO_BYTES {
            let message = format!(
                "macros nest deeper than the limit of {}, or give more than 1 MiB of text",
                limits::MACRO_DEPTH
            );
            return Err(
                Draft::error(Code::Limit, name, message).help("look for one that calls itself")
            );
        }
        Ok(Some(text))
    }
}

impl Macro {
    /// What the `%a` or `%inc(%a)` at the start of `text` stands for, and the text after it.
    fn substitute<'a>(&self, mut text: &'a str, arguments: &[String]) -> Option<(String, &'a str)> {
        if text.is_empty() {
            return Some((String::new(), text));
        }
        let (mut open, mut step) = (0, 0);
        let name = loop {
            text = text.trim_start().strip_prefix('%')?;
            let word;
            (word, text) =
                text.split_at(text.bytes().take_while(|&byte| is_word_byte(byte)).count());
            let Some(inner) = text.trim_start().strip_prefix('(') else { break word };
            step += match word.to_ascii_lowercase().as_str() {
                "inc" => 1,
                "dec" => -1,
                _ => break word,
            };
            (text, open) = (inner, open + 1);
        };
        for _ in 0..open {
            text = text.trim_start().strip_prefix(')')?;
        }
        let argument = &arguments[self.parameters.iter().position(|known| known == name)?];
        Some((if step == 0 { argument.clone() } else { stepped(argument, step)? }, text))
    }
}

/// The register or the number so many places on.
fn stepped(argument: &str, step: i64) -> Option<String> {
    if let Some((inside, after)) = argument.rsplit_once(']') {
        return Some(format!("{inside}{step:+}]{after}"));
    }
    let (before, rest) = argument.split_at(argument.find(|c: char| c.is_ascii_digit())?);
    let (digits, after) = rest.split_at(rest.bytes().take_while(u8::is_ascii_digit).count());
    Some(format!("{before}{}{after}", digits.parse::<i64>().ok()?.checked_add(step)?))
}

/// The rest of the line, parted at its commas. The cursor stops after the last of them.
fn arguments(cursor: &mut Cursor) -> Vec<String> {
    let mut arguments = Vec::new();
    loop {
        let mut ahead = *cursor;
        ahead.skip_trivia_in_line();
        if matches!(ahead.peek(), None | Some(b'\n')) {
            return arguments;
        }
        let token = cursor.token();
        if arguments.is_empty() {
            arguments.push(String::new());
        }
        match (cursor.text_of(token), arguments.last_mut()) {
            (",", _) | (_, None) => arguments.push(String::new()),
            (text, Some(last)) => last.push_str(text),
        }
    }
}
