//! Evaluates the expression of an `#if`, after its macros are expanded.

use super::error;
use crate::text::cursor::{Cursor, Dialect, c_integer, is_name};
use crate::text::diagnostic::words::quoted;
use crate::text::diagnostic::{Draft, Span};
use crate::text::limits::{self, too_deep};

/// C's binary operators with their precedence, each before any that it starts with.
const OPERATORS: [(&str, u8); 18] = [
    ("||", 1),
    ("&&", 2),
    ("|", 3),
    ("^", 4),
    ("&", 5),
    ("==", 6),
    ("!=", 6),
    ("<<", 8),
    (">>", 8),
    ("<=", 7),
    (">=", 7),
    ("<", 7),
    (">", 7),
    ("+", 9),
    ("-", 9),
    ("*", 10),
    ("/", 10),
    ("%", 10),
];

/// `None` stands for a division by zero, which is harmless in a branch that is not taken.
type Value = Option<i64>;

pub fn evaluate(text: &str, is_defined: &dyn Fn(&str) -> bool, span: Span) -> Result<bool, Draft> {
    let mut parser =
        Parser { cursor: Cursor::new(text, Dialect::Effect), is_defined, span, depth: 0 };
    let value = parser.choice()?;
    // Within an effect's `asm` block, a `;` still opens a comment.
    if !matches!(parser.cursor.peek_token(), "" | ";") {
        return Err(parser.expected("an operator"));
    }
    let value = value.ok_or_else(|| error(span, "the condition divides by zero"))?;
    Ok(value != 0)
}

struct Parser<'a> {
    cursor: Cursor<'a>,
    is_defined: &'a dyn Fn(&str) -> bool,
    span: Span,
    depth: usize,
}

impl Parser<'_> {
    fn expected(&self, what: &str) -> Draft {
        let found = match self.cursor.peek_token() {
            "" => "its end".to_owned(),
            token => quoted(token),
        };
        error(self.span, format!("expected {what} in the condition, found {found}"))
    }

    fn expect(&mut self, byte: u8) -> Result<(), Draft> {
        if self.cursor.eat(byte) {
            Ok(())
        } else {
            Err(self.expected(&format!("`{}`", char::from(byte))))
        }
    }

    fn nested(&mut self, parse: fn(&mut Self) -> Result<Value, Draft>) -> Result<Value, Draft> {
        self.depth += 1;
        if self.depth > limits::DEPTH {
            return Err(too_deep("expressions", self.span));
        }
        let value = parse(self);
        self.depth -= 1;
        value
    }

    fn choice(&mut self) -> Result<Value, Draft> {
        let condition = self.binary(0)?;
        if !self.cursor.eat(b'?') {
            return Ok(condition);
        }
        let accept = self.nested(Self::choice)?;
        self.expect(b':')?;
        let reject = self.nested(Self::choice)?;
        Ok(condition.and_then(|condition| if condition != 0 { accept } else { reject }))
    }

    /// Takes operators that bind tighter than `above`.
    fn binary(&mut self, above: u8) -> Result<Value, Draft> {
        let mut left = self.unary()?;
        loop {
            self.cursor.skip_trivia();
            match OPERATORS.iter().find(|(text, _)| self.cursor.rest().starts_with(text)) {
                Some(&(operator, precedence)) if precedence > above => {
                    self.cursor.at += operator.len();
                    let right = self.binary(precedence)?;
                    left = left.and_then(|left| apply(operator, left, right));
                }
                _ => return Ok(left),
            }
        }
    }

    fn unary(&mut self) -> Result<Value, Draft> {
        let before = self.cursor;
        let token = self.cursor.token();
        Ok(match self.cursor.text_of(token) {
            "!" => self.nested(Self::unary)?.map(|value| (value == 0).into()),
            "~" => self.nested(Self::unary)?.map(|value| !value),
            "-" => self.nested(Self::unary)?.map(i64::wrapping_neg),
            "+" => self.nested(Self::unary)?,
            "(" => {
                let value = self.nested(Self::choice)?;
                self.expect(b')')?;
                value
            }
            "'" if self.cursor.peek_at(1) == Some(b'\'') => {
                let letter = self.cursor.peek();
                self.cursor.at += 2;
                letter.map(i64::from)
            }
            "defined" => Some(self.defined()?.into()),
            name if is_name(name) => Some(0),
            word => {
                let number = c_integer(word)
                    .ok_or_else(|| Self { cursor: before, ..*self }.expected("a whole number"))?;
                Some(number as i64)
            }
        })
    }

    fn defined(&mut self) -> Result<bool, Draft> {
        let wrapped = self.cursor.eat(b'(');
        let name = self.cursor.peek_token();
        if !is_name(name) {
            return Err(self.expected("a macro's name"));
        }
        self.cursor.token();
        if wrapped {
            self.expect(b')')?;
        }
        Ok((self.is_defined)(name))
    }
}

fn apply(operator: &str, a: i64, b: Value) -> Value {
    Some(match operator {
        "||" => (a != 0 || b? != 0).into(),
        "&&" => (a != 0 && b? != 0).into(),
        "|" => a | b?,
        "^" => a ^ b?,
        "&" => a & b?,
        "==" => (a == b?).into(),
        "!=" => (a != b?).into(),
        "<" => (a < b?).into(),
        ">" => (a > b?).into(),
        "<=" => (a <= b?).into(),
        ">=" => (a >= b?).into(),
        "<<" => a.wrapping_shl(b? as u32),
        ">>" => a.wrapping_shr(b? as u32),
        "+" => a.wrapping_add(b?),
        "-" => a.wrapping_sub(b?),
        "*" => a.wrapping_mul(b?),
        "/" => a.wrapping_div(b.filter(|&b| b != 0)?),
        _ => a.wrapping_rem(b.filter(|&b| b != 0)?),
    })
}
