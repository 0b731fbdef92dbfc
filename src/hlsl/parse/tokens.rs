//! Cuts HLSL into words, numbers, strings and operators, one at a time.

use super::ast::Word;
use crate::hlsl::tree::Scalar;
use crate::text::cursor::{Cursor, Dialect, c_integer, is_word_byte};
use crate::text::diagnostic::words::quoted;
use crate::text::diagnostic::{Code, Draft, Span};

#[derive(Clone, Copy, Debug)]
pub struct Tokens<'a> {
    /// Stands after `next`.
    pub cursor: Cursor<'a>,
    /// Empty at the end.
    pub next: Word<'a>,
    /// Where the token before it ends.
    pub last_end: u32,
}

impl<'a> Tokens<'a> {
    pub fn within(text: &'a str, span: Span) -> Self {
        let cursor = Cursor::within(text, span, Dialect::Effect);
        let mut tokens = Self { cursor, next: Word::default(), last_end: 0 };
        tokens.take();
        tokens
    }

    /// Gives `next`, and goes on from where the cursor stands.
    pub fn take(&mut self) -> Word<'a> {
        let cursor = &mut self.cursor;
        self.last_end = cursor.at as u32;
        cursor.skip_trivia();
        let start = cursor.at;
        match (cursor.peek(), cursor.peek_at(1)) {
            (Some(b'a'..=b'z' | b'A'..=b'Z' | b'_'), _) => drop(cursor.word()),
            (Some(b'0'..=b'9'), _) | (Some(b'.'), Some(b'0'..=b'9')) => skip_number(cursor),
            (Some(b'"'), _) => drop(cursor.string()),
            (Some(first @ (b'<' | b'>')), Some(second)) if first == second => {
                cursor.at += 2;
                cursor.take(b'=');
            }
            (Some(first @ (b'+' | b'-' | b'&' | b'|' | b':')), Some(second)) if first == second => {
                cursor.at += 2;
            }
            (Some(first), Some(b'=')) if b"+-*/%&|^<>=!".contains(&first) => cursor.at += 2,
            _ => cursor.bump(),
        }
        let span = cursor.since(start);
        std::mem::replace(&mut self.next, Word { text: cursor.text_of(span), span })
    }

    /// The token after `next`.
    pub fn second(mut self) -> &'a str {
        self.take();
        self.next.text
    }

    pub fn eat(&mut self, token: &str) -> bool {
        let found = self.next.text == token;
        if found {
            self.take();
        }
        found
    }

    /// Takes a closing bracket, even the `>` of `>=`.
    pub fn eat_bracket(&mut self, bracket: &str) -> bool {
        let found = self.next.text.starts_with(bracket);
        if found {
            self.cursor.at = self.next.span.start as usize + 1;
            self.take();
        }
        found
    }

    pub fn expect(&mut self, token: &str) -> Result<(), Draft> {
        if self.eat_bracket(token) { Ok(()) } else { Err(self.expected(&quoted(token))) }
    }

    pub fn since(&self, start: Span) -> Span {
        Span { start: start.start, end: self.last_end.max(start.start) }
    }

    /// The white space and comments before `next`.
    pub fn space(&self) -> Span {
        Span { start: self.last_end, end: self.next.span.start }
    }

    /// An error that says what should have come next, and what did.
    #[cold]
    pub fn expected(&self, what: &str) -> Draft {
        if let Err(unclosed) = self.cursor.check_comments() {
            return unclosed;
        }
        let here = Span { start: self.last_end, end: self.last_end };
        let (span, found) = match self.next.text {
            "" => (here, "the end".to_owned()),
            // What lacks its `;` is the line before.
            text if what == "`;`" && self.cursor.text_of(self.space()).contains('\n') => {
                (here, quoted(text))
            }
            text => (self.next.span, quoted(text)),
        };
        Draft::error(Code::Syntax, span, format!("expected {what}, found {found}"))
    }
}

fn skip_number(cursor: &mut Cursor) {
    let start = cursor.at;
    cursor.take_while(|byte| byte.is_ascii_digit());
    // `1.xxx` is a swizzle of 1.
    if cursor.peek() == Some(b'.') && cursor.peek_at(1).is_some_and(|c| b"xyzwrgba".contains(&c)) {
        return;
    }
    cursor.at = start;
    cursor.decimal();
    if cursor.rest().starts_with("#INF") {
        cursor.bump();
    }
    cursor.word();
}

/// The value and the type of a literal.
pub fn number(token: &str) -> Option<(f64, Scalar)> {
    if let Some(integer) = c_integer(token) {
        return Some((integer as f64, Scalar::Int));
    }
    if token.ends_with("#INF") {
        return Some((f32::MAX.into(), Scalar::Float));
    }
    let scalar = if token.ends_with(['h', 'H']) { Scalar::Half } else { Scalar::Float };
    let digits = token.strip_suffix(['f', 'F', 'h', 'H', 'l', 'L']).unwrap_or(token);
    digits.parse().ok().map(|number| (number, scalar))
}

pub fn is_word(token: &str) -> bool {
    token.bytes().next().is_some_and(is_word_byte)
}

/// The strings in `span` as one, with their escapes undone. Paths keep a lone backslash.
pub fn text(source: &str, span: Span) -> String {
    const ESCAPES: [(&str, &str); 4] =
        [("\\\r\n", ""), ("\\\n", ""), ("\\\\", "\\"), ("\\\"", "\"")];
    let (mut cursor, mut text) = (Cursor::within(source, span, Dialect::Effect), String::new());
    while let Some(part) = cursor.string() {
        text += &ESCAPES.iter().fold(part.to_owned(), |part, (from, to)| part.replace(from, to));
        cursor.skip_trivia();
    }
    text
}
