//! The text and the binary form of a .x file, as one stream of tokens. Separators are left out:
//! exporters are careless with them, and counts say where each list ends.

use crate::scene::mesh::file::component::Component;
use crate::scene::mesh::file::number;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Token<'a> {
    Open,
    Close,
    /// A name or, in text, perhaps a number.
    Word(&'a [u8]),
    Integers(&'a [u8]),
    Floats(&'a [u8]),
}

#[derive(Clone)]
pub struct Tokens<'a> {
    all: &'a [u8],
    rest: &'a [u8],
    /// The bytes of a float in a binary file, and `None` for text.
    float_bytes: Option<usize>,
}

pub const CUT_SHORT: &str = "the file is cut short";

// The codes of the binary form.
const NAME: u16 = 1;
const STRING: u16 = 2;
const INTEGER: u16 = 3;
const GUID: u16 = 5;
const INTEGER_LIST: u16 = 6;
const FLOAT_LIST: u16 = 7;
const OPEN_BRACE: u16 = 10;
const CLOSE_BRACE: u16 = 11;
const TEMPLATE: u16 = 31;

impl<'a> Tokens<'a> {
    pub fn new(all: &'a [u8], float_bytes: Option<usize>) -> Self {
        Self { all, rest: all, float_bytes }
    }

    /// Where the latest token ends.
    pub fn place(&self) -> String {
        let before = &self.all[..self.all.len() - self.rest.len()];
        match self.float_bytes {
            Some(_) => format!("at byte {}", super::HEADER_BYTES + before.len()),
            None => format!("in line {}", before.split(|&byte| byte == b'\n').count()),
        }
    }

    pub fn next(&mut self) -> Result<Option<Token<'a>>, String> {
        match self.float_bytes {
            Some(float_bytes) => self.next_binary(float_bytes),
            None => Ok(self.next_text()),
        }
    }

    /// Appends the numbers of `token`, and says whether it is made of numbers.
    pub fn append_numbers(&self, token: Token, numbers: &mut Vec<f64>) -> bool {
        let words = |bytes: &'_ [u8], component: Component| -> Vec<f64> {
            (0..bytes.len() / 4).map(|index| component.read(bytes, index, false)).collect()
        };
        match (token, self.float_bytes) {
            (Token::Integers(bytes), _) => numbers.extend(words(bytes, Component::U32)),
            (Token::Floats(bytes), Some(4)) => numbers.extend(words(bytes, Component::F32)),
            (Token::Floats(bytes), _) => {
                numbers.extend(bytes.as_chunks().0.iter().copied().map(f64::from_le_bytes));
            }
            (Token::Word(word), None) => {
                let Some(found) = str::from_utf8(word).ok().and_then(number) else { return false };
                numbers.push(found);
            }
            _ => return false,
        }
        true
    }

    fn next_text(&mut self) -> Option<Token<'a>> {
        loop {
            let until = |end: &[u8]| {
                self.rest[1..]
                    .iter()
                    .position(|byte| end.contains(byte))
                    .map_or(self.rest.len(), |at| at + 2)
            };
            let (length, token) = match self.rest {
                [] => return None,
                [b'{', ..] => (1, Some(Token::Open)),
                [b'}', ..] => (1, Some(Token::Close)),
                [..=b' ' | b',' | b';', ..] => (1, None),
                [b'#', ..] | [b'/', b'/', ..] => (until(b"\r\n"), None),
                [b'"', ..] => (until(b"\""), None),
                [b'<', ..] => (until(b">"), None),
                rest => {
                    let ends = |at: &usize| {
                        matches!(
                            rest[*at..],
                            [..=b' ' | b',' | b';' | b'{' | b'}' | b'"', ..] | [b'/', b'/', ..]
                        )
                    };
                    let length = (1..rest.len()).find(ends).unwrap_or(rest.len());
                    (length, Some(Token::Word(&rest[..length])))
                }
            };
            self.rest = &self.rest[length..];
            if token.is_some() {
                return token;
            }
        }
    }

    fn next_binary(&mut self, float_bytes: usize) -> Result<Option<Token<'a>>, String> {
        while let Some((&code, rest)) = self.rest.split_first_chunk() {
            self.rest = rest;
            match u16::from_le_bytes(code) {
                NAME => return Ok(Some(Token::Word(self.list(1)?))),
                INTEGER => return Ok(Some(Token::Integers(self.take(4)?))),
                INTEGER_LIST => return Ok(Some(Token::Integers(self.list(4)?))),
                FLOAT_LIST => return Ok(Some(Token::Floats(self.list(float_bytes)?))),
                OPEN_BRACE => return Ok(Some(Token::Open)),
                CLOSE_BRACE => return Ok(Some(Token::Close)),
                TEMPLATE => return Ok(Some(Token::Word(b"template"))),
                STRING => drop(self.list(1)?),
                GUID => drop(self.take(16)?),
                // Padding, punctuation and the names of types.
                0 | 12..=20 | 40..=53 => {}
                _ => return Err(format!("{}, there is an unknown token", self.place())),
            }
        }
        Ok(None)
    }

    fn take(&mut self, length: usize) -> Result<&'a [u8], &'static str> {
        self.rest.split_off(..length).ok_or(CUT_SHORT)
    }

    /// A count, and then so many items.
    fn list(&mut self, item_bytes: usize) -> Result<&'a [u8], &'static str> {
        let count = Component::U32.read(self.take(4)?, 0, false) as usize;
        self.take(count.saturating_mul(item_bytes))
    }
}
