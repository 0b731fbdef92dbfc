//! Reads the constant expressions of initialisers and states into formulas.

use std::collections::HashMap;

use super::formula::Formula;
use super::typed::Typed;
use super::types::{LONGEST_VALUE, Type};
use crate::diagnostic::words::{did_you_mean, quoted};
use crate::diagnostic::{Code, Draft, Span};
use crate::front::asm::channel;
use crate::front::cursor::{Cursor, Dialect, c_integer};
use crate::front::effect::Budget;
use crate::front::too_deep;
use crate::limits;

/// The binary operators with their precedence, each before any that it starts with.
#[rustfmt::skip]
const OPERATORS: [(&str, u8); 15] = [
    ("||", 1), ("&&", 2), ("|", 3), ("&", 4), ("==", 5), ("!=", 5), ("<=", 6), (">=", 6), ("<", 6),
    (">", 6), ("+", 7), ("-", 7), ("*", 8), ("/", 8), ("%", 8),
];

/// The numeric variables so far: each one's index among the parameters, and its type.
pub type Scope<'a> = HashMap<&'a str, (usize, Type)>;

pub struct Reader<'a> {
    cursor: Cursor<'a>,
    scope: &'a Scope<'a>,
    /// The number of a word such as `Linear`, for the state at hand.
    keyword: &'a dyn Fn(&str) -> Option<f64>,
    budget: &'a mut Budget,
    depth: usize,
    /// The bracket that ends the innermost list. Where it is `>`, that is no comparison.
    close: u8,
}

/// Reads all of `span`.
pub fn read<'a>(
    text: &'a str,
    span: Span,
    scope: &'a Scope<'a>,
    keyword: &'a dyn Fn(&str) -> Option<f64>,
    budget: &'a mut Budget,
) -> Result<Typed, Draft> {
    let mut reader = Reader {
        cursor: Cursor::within(text, span, Dialect::Effect),
        scope,
        keyword,
        budget,
        depth: 0,
        close: 0,
    };
    let value = reader.choice()?;
    match reader.cursor.peek_token() {
        "" => Ok(value),
        _ => Err(reader.cursor.expected("the end of the value")),
    }
}

impl Reader<'_> {
    fn here(&self) -> Span {
        { self.cursor }.token()
    }

    /// Checks what a long chain or list can overflow.
    fn checked(&mut self, value: Typed) -> Result<Typed, Draft> {
        if value.height > limits::DEPTH {
            return Err(too_deep("expressions", self.here()));
        }
        if value.ty.len() > LONGEST_VALUE {
            return Err(Draft::error(
                Code::State,
                self.here(),
                format!("the value has more than {LONGEST_VALUE} numbers"),
            ));
        }
        Ok(value)
    }

    fn apply(&mut self, name: &str, arguments: Vec<Typed>, span: Span) -> Result<Typed, Draft> {
        let unknown = || {
            Draft::error(
                Code::State,
                span,
                format!("rephase cannot compute {} of these", quoted(name)),
            )
        };
        self.checked(Typed::call(name, arguments).ok_or_else(unknown)?)
    }

    fn nested<T>(&mut self, read: impl FnOnce(&mut Self) -> Result<T, Draft>) -> Result<T, Draft> {
        self.budget.spend(1, self.here())?;
        if self.depth > limits::DEPTH {
            return Err(too_deep("expressions", self.here()));
        }
        self.depth += 1;
        let value = read(self);
        self.depth -= 1;
        value
    }

    fn choice(&mut self) -> Result<Typed, Draft> {
        let (condition, span) = (self.binary(0)?, self.here());
        if !self.cursor.eat(b'?') {
            return Ok(condition);
        }
        let accept = self.nested(Self::choice)?;
        self.cursor.expect(b':')?;
        let reject = self.nested(Self::choice)?;
        self.apply("?", vec![condition, accept, reject], span)
    }

    /// Takes operators that bind tighter than `above`.
    fn binary(&mut self, above: u8) -> Result<Typed, Draft> {
        let mut left = self.nested(Self::unary)?;
        loop {
            self.cursor.skip_trivia();
            let found = OPERATORS
                .into_iter()
                .find(|(operator, _)| self.cursor.rest().starts_with(operator));
            let Some((operator, precedence)) = found.filter(|&(_, precedence)| {
                precedence > above && self.cursor.peek() != Some(self.close)
            }) else {
                return Ok(left);
            };
            let span = self.here();
            self.cursor.at += operator.len();
            // Each level of precedence is a level of recursion too.
            let right = self.nested(|reader| reader.binary(precedence))?;
            left = self.apply(operator, vec![left, right], span)?;
        }
    }

    fn unary(&mut self) -> Result<Typed, Draft> {
        let span = self.here();
        let prefixes = [(b'-', "-"), (b'+', "+"), (b'!', "==")];
        let Some((_, operator)) = prefixes.into_iter().find(|&(prefix, _)| self.cursor.eat(prefix))
        else {
            return self.primary().and_then(|value| self.postfix(value));
        };
        let value = self.nested(Self::unary)?;
        self.apply(operator, vec![Typed::number(0.0, true), value], span)
    }

    fn primary(&mut self) -> Result<Typed, Draft> {
        if self.cursor.eat(b'{') {
            return self.list(b'}').and_then(|parts| self.join(parts));
        }
        let Some((_, close)) =
            [(b'(', b')'), (b'<', b'>')].into_iter().find(|&(open, _)| self.cursor.eat(open))
        else {
            return self.number().map_or_else(|| self.name(), Ok);
        };
        let mut ahead = self.cursor;
        ahead.token();
        match Type::named(self.cursor.peek_token()).filter(|_| ahead.eat(b')')) {
            Some(cast) => {
                self.cursor = ahead;
                self.nested(Self::unary).map(|value| value.convert(cast, false))
            }
            // `(1, 0, 0, 1)` is no HLSL, but its meaning is plain.
            None => self.list(close).and_then(|parts| self.join(parts)),
        }
    }

    fn number(&mut self) -> Option<Typed> {
        self.cursor.skip_trivia();
        let mut whole = self.cursor;
        if let Some(integer) = c_integer(whole.word()).filter(|_| whole.peek() != Some(b'.')) {
            self.cursor = whole;
            return Some(Typed::number(integer as f64, true));
        }
        let number = self.cursor.decimal()?.parse().ok()?;
        let _ = self.cursor.take(b'h') || self.cursor.take(b'H');
        Some(Typed::number(number, false))
    }

    fn name(&mut self) -> Result<Typed, Draft> {
        let (before, span) = (self.cursor, self.cursor.token());
        let name = self.cursor.text_of(span);
        if !name.starts_with(|c: char| c.is_ascii_alphabetic() || c == '_') {
            return Err(before.expected("a value"));
        }
        if let Some(ty) = Type::named(name)
            && let Some((_, close)) =
                [(b'(', b')'), (b'<', b'>')].into_iter().find(|&(open, _)| self.cursor.eat(open))
        {
            return self
                .list(close)
                .and_then(|parts| self.join(parts))
                .map(|value| value.convert(ty, false));
        }
        if self.cursor.eat(b'(') {
            let arguments = self.list(b')')?;
            return self.apply(name, arguments, span);
        }
        let variable = self.scope.get(name).map(|&(index, ty)| Typed {
            formula: Formula::Parameter(index),
            ty,
            height: 0,
        });
        let truth = ["false", "true"].iter().position(|word| word.eq_ignore_ascii_case(name));
        let keyword = (self.keyword)(name)
            .or(truth.map(|truth| truth as f64))
            .map(|number| Typed::number(number, true));
        // A bare word is a keyword first; one in brackets is a variable first.
        let found = if self.close == 0 { keyword.or(variable) } else { variable.or(keyword) };
        found.ok_or_else(|| {
            let error = Draft::error(
                Code::State,
                span,
                format!("{} is no number or variable that fits here", quoted(name)),
            );
            let few = self.scope.keys().copied().filter(|_| self.scope.len() < 256);
            let mut names: Vec<_> = few.collect();
            names.sort_unstable();
            did_you_mean(name, names).into_iter().fold(error, Draft::help)
        })
    }

    fn list(&mut self, close: u8) -> Result<Vec<Typed>, Draft> {
        let outer = std::mem::replace(&mut self.close, close);
        let mut parts = vec![self.choice()?];
        while self.cursor.eat(b',') && self.cursor.peek_token().as_bytes() != [close] {
            parts.push(self.choice()?);
        }
        self.close = outer;
        self.cursor.expect(close)?;
        Ok(parts)
    }

    fn join(&mut self, mut parts: Vec<Typed>) -> Result<Typed, Draft> {
        if parts.len() == 1 {
            return Ok(parts.remove(0));
        }
        let ty = Type::vector(
            parts.iter().map(|part| part.ty.len()).sum(),
            parts.iter().all(|part| part.ty.integer),
        );
        let height = parts.iter().map(|part| part.height).max().unwrap_or(0) + 1;
        self.checked(Typed {
            formula: Formula::Join(parts.into_iter().map(|part| part.formula).collect()),
            ty,
            height,
        })
    }

    /// Swizzles and indices.
    fn postfix(&mut self, mut value: Typed) -> Result<Typed, Draft> {
        loop {
            let span = self.here();
            let picked = if self.cursor.eat(b'.') {
                let components: Option<Vec<_>> = self.cursor.word().bytes().map(channel).collect();
                components.map(|components| {
                    (Type::vector(components.len(), value.ty.integer), components)
                })
            } else if self.cursor.eat(b'[') {
                let index = self.cursor.token();
                self.cursor.expect(b']')?;
                let ty = match value.ty {
                    ty if ty.elements > 1 => Type { elements: 1, ..ty },
                    ty if ty.rows > 1 => Type { rows: 1, ..ty },
                    ty => Type { columns: 1, ..ty },
                };
                let first = self
                    .cursor
                    .text_of(index)
                    .parse::<u16>()
                    .ok()
                    .map(|index| usize::from(index) * ty.len());
                first.map(|first| (ty, (first..first + ty.len()).collect()))
            } else {
                return Ok(value);
            };
            let within = |(_, components): &(Type, Vec<usize>)| {
                components.iter().max().is_some_and(|&last| last < value.ty.len())
            };
            let (ty, components) = picked
                .filter(within)
                .ok_or_else(|| Draft::error(Code::State, span, "the value has no such part"))?;
            self.budget.spend(1, span)?;
            value = self.checked(Typed {
                formula: value.formula.pick(components),
                ty,
                height: value.height + 1,
            })?;
        }
    }
}
