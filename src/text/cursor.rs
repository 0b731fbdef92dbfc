//! Steps through text. Every parser reads words, numbers and comments with this.

use super::diagnostic::words::quoted;
use super::diagnostic::{Code, Draft, Span};

/// Whether `;` opens a comment, as in assembly, or is punctuation, as in an effect.
#[derive(Clone, Copy, Debug, Eq, PartialEq)]
pub enum Dialect {
    Assembly,
    Effect,
}

#[derive(Clone, Copy, Debug)]
pub struct Cursor<'a> {
    text: &'a str,
    pub at: usize,
    dialect: Dialect,
    /// Where a `/*` opened that ran to the end.
    unclosed: Option<usize>,
}

pub fn is_word_byte(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_'
}

/// Whether a token is an identifier.
pub fn is_name(text: &str) -> bool {
    text.starts_with(|c: char| c.is_ascii_alphabetic() || c == '_')
}

/// Unicode's white space, and the invisible characters that come along with pasted text.
fn is_blank(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\u{200b}'..='\u{200f}' | '\u{2060}' | '\u{feff}')
}

impl<'a> Cursor<'a> {
    pub fn new(text: &'a str, dialect: Dialect) -> Self {
        Self::within(text, Span::new(0, text.len()), dialect)
    }

    pub fn within(text: &'a str, span: Span, dialect: Dialect) -> Self {
        Self { text: &text[..span.end as usize], at: span.start as usize, dialect, unclosed: None }
    }

    pub fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    pub fn peek(&self) -> Option<u8> {
        self.peek_at(0)
    }

    pub fn peek_at(&self, ahead: usize) -> Option<u8> {
        self.text.as_bytes().get(self.at + ahead).copied()
    }

    pub fn since(&self, start: usize) -> Span {
        Span::new(start, self.at)
    }

    pub fn text_of(&self, span: Span) -> &'a str {
        &self.text[span.range()]
    }

    /// Steps over one character.
    pub fn bump(&mut self) {
        self.at += self.rest().chars().next().map_or(0, char::len_utf8);
    }

    /// Takes `byte` if it stands right here.
    pub fn take(&mut self, byte: u8) -> bool {
        let found = self.peek() == Some(byte);
        self.at += usize::from(found);
        found
    }

    /// Takes `byte` if it is next after white space and comments. Otherwise stays put.
    pub fn eat(&mut self, byte: u8) -> bool {
        let start = self.at;
        self.skip_trivia();
        self.take(byte) || {
            self.at = start;
            false
        }
    }

    pub fn expect(&mut self, byte: u8) -> Result<(), Draft> {
        if self.eat(byte) { Ok(()) } else { Err(self.expected(&format!("`{}`", char::from(byte)))) }
    }

    /// `accept` must refuse every byte outside ASCII.
    pub fn take_while(&mut self, accept: impl Fn(u8) -> bool) -> &'a str {
        let start = self.at;
        while self.peek().is_some_and(&accept) {
            self.at += 1;
        }
        &self.text[start..self.at]
    }

    /// Goes on to a byte that `stops`, which must refuse every byte outside ASCII.
    pub fn skip_until(&mut self, stops: impl Fn(u8) -> bool) {
        let rest = &self.text.as_bytes()[self.at..];
        self.at += rest.iter().position(|&byte| stops(byte)).unwrap_or(rest.len());
    }

    /// Whether the whole of `word` stands here, in any letter case.
    pub fn is_at_word(&self, word: &str) -> bool {
        let bytes = self.text.as_bytes();
        let is_apart = |at: usize| bytes.get(at).is_none_or(|&byte| !is_word_byte(byte));
        bytes
            .get(self.at..self.at + word.len())
            .is_some_and(|here| here.eq_ignore_ascii_case(word.as_bytes()))
            && is_apart(self.at.wrapping_sub(1))
            && is_apart(self.at + word.len())
    }

    /// Letters, digits and underscores; empty if none stand here.
    pub fn word(&mut self) -> &'a str {
        self.take_while(is_word_byte)
    }

    /// The next word, string or single character, after white space and comments.
    pub fn token(&mut self) -> Span {
        self.skip_trivia();
        let start = self.at;
        if self.word().is_empty() && self.string().is_none() {
            self.bump();
        }
        self.since(start)
    }

    /// The text of the next token, which is left in place.
    pub fn peek_token(&self) -> &'a str {
        self.text_of({ *self }.token())
    }

    /// The inside of a quoted string. One that is not closed ends with its line, unless `\` continues that.
    pub fn string(&mut self) -> Option<&'a str> {
        if !self.take(b'"') {
            return None;
        }
        let start = self.at;
        while !matches!(self.peek(), None | Some(b'"' | b'\n')) {
            if self.take(b'\\') {
                self.take(b'\r');
                if !matches!(self.peek(), Some(b'"' | b'\\' | b'\n')) {
                    continue;
                }
            }
            self.bump();
        }
        let inside = &self.text[start..self.at];
        self.take(b'"');
        Some(inside)
    }

    /// An unsigned decimal number such as `1`, `1.`, `.5f` or `1e-3`, without its suffix.
    pub fn decimal(&mut self) -> Option<&'a str> {
        let start = self.at;
        let digits = |cursor: &mut Self| cursor.take_while(|byte| byte.is_ascii_digit()).len();
        let whole = digits(self);
        let fraction = if self.take(b'.') { digits(self) } else { 0 };
        if whole + fraction == 0 {
            self.at = start;
            return None;
        }
        let mantissa_end = self.at;
        if self.take(b'e') || self.take(b'E') {
            let _ = self.take(b'-') || self.take(b'+');
            if digits(self) == 0 {
                self.at = mantissa_end;
            }
        }
        let number = &self.text[start..self.at];
        let _ = self.take(b'f') || self.take(b'F');
        Some(number)
    }

    /// Skips white space and comments.
    #[inline]
    pub fn skip_trivia(&mut self) {
        loop {
            match self.peek() {
                Some(b' ' | b'\t' | b'\r' | b'\n') => self.at += 1,
                Some(b'/' | b';' | b'\\' | 0x0b | 0x0c | 0x80..) if self.skip_rare_trivia() => {}
                _ => return,
            }
        }
    }

    /// Skips white space and comments up to the end of the line, and past continued ends.
    pub fn skip_trivia_in_line(&mut self) {
        loop {
            match self.peek() {
                Some(b' ' | b'\t' | b'\r') => self.at += 1,
                Some(b'/' | b';' | b'\\' | 0x0b | 0x0c | 0x80..) if self.skip_rare_trivia() => {}
                _ => return,
            }
        }
    }

    fn skip_rare_trivia(&mut self) -> bool {
        match (self.peek(), self.peek_at(1)) {
            (Some(b'/'), Some(b'/')) if self.dialect == Dialect::Assembly => self.skip_line(),
            (Some(b'/'), Some(b'/')) => self.at += line_comment_length(self.rest()),
            (Some(b';'), _) if self.dialect == Dialect::Assembly => self.skip_line(),
            (Some(b'/'), Some(b'*')) => match self.rest()[2..].find("*/") {
                Some(length) => self.at += length + 4,
                None => {
                    self.unclosed = Some(self.at);
                    self.at = self.text.len();
                }
            },
            (Some(b'\\'), _) => {
                let after = self.rest()[1..].trim_start_matches([' ', '\t', '\r']);
                let Some(next_line) = after.strip_prefix('\n') else { return false };
                self.at = self.text.len() - next_line.len();
            }
            _ if self.rest().starts_with(is_blank) => self.bump(),
            _ => return false,
        }
        true
    }

    /// Goes to the end of the line.
    fn skip_line(&mut self) {
        self.at += self.rest().find('\n').unwrap_or(self.rest().len());
    }

    /// An error if a comment that was skipped never closed.
    pub fn check_comments(&self) -> Result<(), Draft> {
        let Some(start) = self.unclosed else { return Ok(()) };
        let error =
            Draft::error(Code::Syntax, Span::new(start, start + 2), "this comment is never closed");
        Err(error.help("end it with `*/`"))
    }

    /// An error that says what should have come next, and what did.
    pub fn expected(&self, what: &str) -> Draft {
        let mut ahead = *self;
        let found = ahead.token();
        if let Err(unclosed) = ahead.check_comments() {
            return unclosed;
        }
        let (span, found) = match self.text_of(found) {
            "" => (self.since(self.at), "the end".to_owned()),
            text => (found, quoted(text)),
        };
        Draft::error(Code::Syntax, span, format!("expected {what}, found {found}"))
    }
}

/// A C integer: decimal, `0x` hexadecimal or `0` octal, with any `u` or `l` after it.
pub fn c_integer(word: &str) -> Option<u64> {
    let digits = word.trim_end_matches(['u', 'U', 'l', 'L']);
    match digits.as_bytes() {
        [b'0', b'x' | b'X', ..] => u64::from_str_radix(&digits[2..], 16).ok(),
        [b'0', _, ..] => u64::from_str_radix(digits, 8).ok(),
        _ => digits.parse().ok(),
    }
}

/// How much of `text` the `//` at its start makes a comment. In HLSL, `\` continues one.
pub fn line_comment_length(text: &str) -> usize {
    let mut ends = text.match_indices('\n').map(|(at, _)| at);
    ends.find(|&at| !text[..at].trim_end_matches('\r').ends_with('\\')).unwrap_or(text.len())
}
