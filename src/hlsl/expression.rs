//! Reads the constant expressions of initialisers and states into formulas.

use std::collections::HashMap;

use super::formula::Formula;
use super::typed::Typed;
use super::types::{LONGEST_VALUE, Type};
use crate::asm::syntax::channel;
use crate::hlsl::syntax::Budget;
use crate::text::cursor::{Cursor, Dialect, c_integer, is_name};
use crate::text::diagnostic::words::{few_names, quoted};
use crate::text::diagnostic::{Code, Draft, Span};
use crate::text::limits;
use crate::text::too_deep;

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

    // The functions from here to `list` call each other once for each level of nesting. Whatever
    // else they have to do is in functions of its own, so that the limit fits a small stack.

    fn choice(&mut self) -> Result<Typed, Draft> {
        self.binary(0).and_then(|condition| self.branches(condition))
    }

    /// What follows `?`, if anything does.
    fn branches(&mut self, condition: Typed) -> Result<Typed, Draft> {
        let span = self.here();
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
        self.nested(Self::unary).and_then(|left| self.operations(left, above))
    }

    fn operations(&mut self, mut left: Typed, above: u8) -> Result<Typed, Draft> {
        while let Some((operator, precedence, span)) = self.operator(above) {
            // Each level of precedence is a level of recursion too.
            let right = self.nested(|reader| reader.binary(precedence))?;
            left = self.apply(operator, vec![left, right], span)?;
        }
        Ok(left)
    }

    fn unary(&mut self) -> Result<Typed, Draft> {
        match self.cursor.peek_token() {
            "-" => self.prefixed("-"),
            "+" => self.prefixed("+"),
            "!" => self.prefixed("=="),
            _ => self.primary().and_then(|value| self.postfix(value)),
        }
    }

    /// A prefix is a binary operator with 0 on its left.
    fn prefixed(&mut self, operator: &str) -> Result<Typed, Draft> {
        let span = self.cursor.token();
        let value = self.nested(Self::unary)?;
        self.apply(operator, vec![Typed::number(0.0, true), value], span)
    }

    fn primary(&mut self) -> Result<Typed, Draft> {
        if let Some(ty) = self.cast() {
            self.nested(Self::unary).map(|value| value.convert(ty, false))
        } else if self.cursor.eat(b'{') {
            self.joined_list(b'}')
        } else if let Some(close) = self.open_bracket() {
            // `(1, 0, 0, 1)` is no HLSL, but its meaning is plain.
            self.joined_list(close)
        } else if let Some(number) = self.number() {
            Ok(number)
        } else {
            self.named()
        }
    }

    /// A constructor, a call, a variable or a keyword.
    fn named(&mut self) -> Result<Typed, Draft> {
        if !is_name(self.cursor.peek_token()) {
            return Err(self.cursor.expected("a value"));
        }
        let span = self.cursor.token();
        let name = self.cursor.text_of(span);
        if let Some(ty) = Type::named(name)
            && let Some(close) = self.open_bracket()
        {
            self.joined_list(close).map(|value| value.convert(ty, false))
        } else if self.cursor.eat(b'(') {
            self.list(b')').and_then(|arguments| self.apply(name, arguments, span))
        } else {
            self.word(name, span)
        }
    }

    /// A list as one value.
    fn joined_list(&mut self, close: u8) -> Result<Typed, Draft> {
        self.list(close).and_then(|parts| self.checked(Typed::join(parts)))
    }

    fn list(&mut self, close: u8) -> Result<Vec<Typed>, Draft> {
        let outer = std::mem::replace(&mut self.close, close);
        let mut parts = Vec::new();
        loop {
            parts.push(self.choice()?);
            if !self.cursor.eat(b',') || self.cursor.peek_token().as_bytes() == [close] {
                break;
            }
        }
        self.close = outer;
        self.cursor.expect(close).map(|()| parts)
    }

    /// Takes a binary operator that binds tighter than `above`.
    fn operator(&mut self, above: u8) -> Option<(&'static str, u8, Span)> {
        self.cursor.skip_trivia();
        let (rest, span) = (self.cursor.rest(), self.here());
        let &(operator, precedence) = OPERATORS.iter().find(|(text, _)| rest.starts_with(text))?;
        if precedence <= above || self.cursor.peek() == Some(self.close) {
            return None;
        }
        self.cursor.at += operator.len();
        Some((operator, precedence, span))
    }

    /// Takes `(float3)` or its like.
    fn cast(&mut self) -> Option<Type> {
        let mut ahead = self.cursor;
        let (open, name, close) = (ahead.eat(b'('), ahead.token(), ahead.eat(b')'));
        if !(open && close) {
            return None;
        }
        let ty = Type::named(ahead.text_of(name))?;
        self.cursor = ahead;
        Some(ty)
    }

    /// Takes `(` or `<`, and gives its partner.
    fn open_bracket(&mut self) -> Option<u8> {
        if self.cursor.eat(b'(') {
            Some(b')')
        } else if self.cursor.eat(b'<') {
            Some(b'>')
        } else {
            None
        }
    }

    fn number(&mut self) -> Option<Typed> {
        self.cursor.skip_trivia();
        let mut whole = self.cursor;
        if let Some(integer) = c_integer(whole.word())
            && whole.peek() != Some(b'.')
        {
            self.cursor = whole;
            return Some(Typed::number(integer as f64, true));
        }
        let number = self.cursor.decimal()?.parse().ok()?;
        let _ = self.cursor.take(b'h') || self.cursor.take(b'H');
        Some(Typed::number(number, false))
    }

    fn word(&self, name: &str, span: Span) -> Result<Typed, Draft> {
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
            let message = format!("{} is no number or variable that fits here", quoted(name));
            Draft::error(Code::State, span, message).suggest(name, few_names(self.scope))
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
