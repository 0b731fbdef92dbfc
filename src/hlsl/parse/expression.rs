//! Expressions, and the values that only an effect has.
//!
//! The functions here call each other once for each level of nesting. Whatever else they have to do
//! is in functions of its own, so that the limit fits a small stack.

use super::ast::{Cast, Compile, Expr, Form, TypeName};
use super::tokens::{is_word, number};
use super::{Parser, is_reserved};
use crate::hlsl::tree::{Binary, Numeric, Type, Unary};
use crate::text::cursor::is_word_byte;
use crate::text::diagnostic::words::quoted;
use crate::text::diagnostic::{Code, Draft, Span};
use crate::text::{limits, too_deep};

type Parsed<'a> = Result<Expr<'a>, Draft>;

/// A binary operator with its precedence.
fn operator(token: &str) -> Option<(Binary, u8)> {
    Some(match token {
        "||" => (Binary::Or, 1),
        "&&" => (Binary::And, 2),
        "|" => (Binary::BitOr, 3),
        "^" => (Binary::BitXor, 4),
        "&" => (Binary::BitAnd, 5),
        "==" => (Binary::Equal, 6),
        "!=" => (Binary::NotEqual, 6),
        "<" => (Binary::Less, 7),
        "<=" => (Binary::LessEqual, 7),
        ">" => (Binary::Greater, 7),
        ">=" => (Binary::GreaterEqual, 7),
        "<<" => (Binary::ShiftLeft, 8),
        ">>" => (Binary::ShiftRight, 8),
        "+" => (Binary::Add, 9),
        "-" => (Binary::Subtract, 9),
        "*" => (Binary::Multiply, 10),
        "/" => (Binary::Divide, 10),
        "%" => (Binary::Remainder, 10),
        _ => return None,
    })
}

/// `token` is `++` or `--`.
fn step<'a>(token: &str, is_postfix: bool, target: Box<Expr<'a>>) -> Form<'a> {
    let operator = if token == "++" { Binary::Add } else { Binary::Subtract };
    Form::Step { operator, is_postfix, target }
}

fn height(form: &Form) -> usize {
    let above = |parts: &[Expr]| parts.iter().map(|part| part.height + 1).max().unwrap_or(0);
    match form {
        // Each comma becomes a level.
        Form::Brackets(parts) => above(parts) + parts.len().saturating_sub(1),
        Form::List(parts) | Form::Call(_, parts) | Form::Construct(_, parts) => above(parts),
        Form::Member(inner, _) | Form::Unary(_, inner) | Form::Step { target: inner, .. } => {
            inner.height + 1
        }
        Form::Index(pair) | Form::Binary(_, pair) | Form::Assign(_, pair) => above(&pair[..]),
        Form::Select(three) => above(&three[..]),
        Form::Cast(cast) => cast.value.height + 1,
        _ => 0,
    }
}

impl<'a> Parser<'a, '_> {
    /// The expression that began at `start`, and has just ended.
    pub(super) fn node(&mut self, start: Span, form: Form<'a>) -> Parsed<'a> {
        let (span, height) = (self.tokens.since(start), height(&form));
        self.budget.spend(1, span)?;
        if height > limits::DEPTH {
            return Err(too_deep("expressions", span).help("put a part of it in a variable"));
        }
        Ok(Expr { form, span, height })
    }

    /// With any commas in it.
    pub(super) fn expression(&mut self) -> Parsed<'a> {
        let first = self.assignment()?;
        if self.next() != "," {
            return Ok(first);
        }
        let start = first.span;
        let mut parts = vec![first];
        while self.tokens.eat(",") {
            parts.push(self.assignment()?);
        }
        self.node(start, Form::Brackets(parts))
    }

    pub(super) fn assignment(&mut self) -> Parsed<'a> {
        self.choice().and_then(|target| self.assigned(target))
    }

    /// What follows `=` or `+=`, if anything does.
    fn assigned(&mut self, target: Expr<'a>) -> Parsed<'a> {
        let operator = match self.next().strip_suffix('=') {
            Some("") => None,
            Some(token) if !matches!(token, "<" | ">") => operator(token).map(|found| found.0),
            _ => return Ok(target),
        };
        self.tokens.take();
        let value = self.nested(Self::assignment)?;
        self.node(target.span, Form::Assign(operator, Box::new([target, value])))
    }

    pub(super) fn choice(&mut self) -> Parsed<'a> {
        self.binary(0).and_then(|condition| self.branches(condition))
    }

    /// What follows `?`, if anything does.
    fn branches(&mut self, condition: Expr<'a>) -> Parsed<'a> {
        if !self.tokens.eat("?") {
            return Ok(condition);
        }
        let accept = self.nested(Self::expression)?;
        self.tokens.expect(":")?;
        let reject = self.nested(Self::assignment)?;
        self.node(condition.span, Form::Select(Box::new([condition, accept, reject])))
    }

    /// Takes operators that bind tighter than `above`.
    fn binary(&mut self, above: u8) -> Parsed<'a> {
        self.unary().and_then(|left| self.operations(left, above))
    }

    fn operations(&mut self, mut left: Expr<'a>, above: u8) -> Parsed<'a> {
        while let Some((operator, precedence)) = operator(self.next())
            && precedence > above
            && !(self.in_angles && self.next().starts_with('>'))
        {
            self.tokens.take();
            let right = self.nested(|parser| parser.binary(precedence))?;
            left = self.node(left.span, Form::Binary(operator, Box::new([left, right])))?;
        }
        Ok(left)
    }

    fn unary(&mut self) -> Parsed<'a> {
        match self.next() {
            "-" | "+" | "!" | "~" | "++" | "--" => self.prefixed(),
            "(" if self.is_at_cast() => self.cast(),
            _ => self.primary().and_then(|value| self.postfix(value)),
        }
    }

    fn prefixed(&mut self) -> Parsed<'a> {
        let prefix = self.tokens.take();
        let value = Box::new(self.nested(Self::unary)?);
        let form = match prefix.text {
            "-" => Form::Unary(Some(Unary::Negate), value),
            "!" => Form::Unary(Some(Unary::Not), value),
            "~" => Form::Unary(Some(Unary::Complement), value),
            "+" => Form::Unary(None, value),
            twice => step(twice, false, value),
        };
        self.node(prefix.span, form)
    }

    /// A variable may be called `Matrix`, or like a struct, so what follows the bracket counts too.
    fn is_at_cast(&self) -> bool {
        let mut ahead = self.tokens;
        ahead.take();
        let name = ahead.take().text;
        if matches!(name, "const" | "unsigned" | "struct" | "row_major" | "column_major") {
            return true;
        }
        let is_own = || {
            self.type_names.contains(name)
                || self.outer_type_names.contains(name)
                || name.starts_with("sampler") && Type::named(name).is_some()
        };
        if !matches!(ahead.next.text, ")" | "[" | "<")
            || Numeric::named(name).is_none() && !is_own()
        {
            return false;
        }
        if ahead.next.text == "<" {
            return matches!(name, "vector" | "matrix");
        }
        while ahead.eat("[") {
            while !matches!(ahead.take().text, "]" | "[" | "") {}
        }
        // `(Matrix) - x` subtracts, and `(matrix) - x` and `(MATRIX) - x` cast.
        let is_sure =
            || is_own() || name.starts_with(char::is_lowercase) || name == name.to_uppercase();
        ahead.eat(")")
            && match ahead.next.text {
                "-" | "+" | "++" | "--" => is_sure(),
                "(" | "!" | "~" | "{" => true,
                token => is_word(token) || token.len() > 1 && token.starts_with('.'),
            }
    }

    fn cast(&mut self) -> Parsed<'a> {
        let start = self.tokens.take().span;
        self.modifiers();
        let (ty, lengths) = (self.type_name()?, self.lengths()?);
        self.tokens.expect(")")?;
        let value = self.nested(Self::unary)?;
        self.node(start, Form::Cast(Box::new(Cast { ty, lengths, value })))
    }

    fn primary(&mut self) -> Parsed<'a> {
        let start = self.tokens.next.span;
        let form = match self.next().as_bytes() {
            b"(" => self.list(")").map(Form::Brackets),
            b"<" if !self.in_body => self.list(">").map(Form::Brackets),
            b"{" => self.list("}").map(Form::List),
            [b'0'..=b'9' | b'"', ..] | [b'.', _, ..] => self.literal(),
            _ => self.named(),
        };
        form.and_then(|form| self.node(start, form))
    }

    fn literal(&mut self) -> Result<Form<'a>, Draft> {
        let token = self.tokens.take();
        if token.text.starts_with('"') {
            while self.next().starts_with('"') {
                self.tokens.take();
            }
            return Ok(Form::Text);
        }
        match number(token.text) {
            Some((value, scalar)) => Ok(Form::Number(value, scalar)),
            // A state has such words as `1Weights`.
            None if !self.in_body && token.text.bytes().all(is_word_byte) => {
                Ok(Form::Name(token.text))
            }
            None => {
                let message = format!("{} is no number", quoted(token.text));
                Err(Draft::error(Code::Syntax, token.span, message))
            }
        }
    }

    /// A name, a call or a constructor.
    fn named(&mut self) -> Result<Form<'a>, Draft> {
        if !self.in_body && self.is_at_object() {
            return self.nested(Self::object);
        }
        if matches!(self.next(), "vector" | "matrix") && self.is_at_sized_type() {
            return self.construct();
        }
        let name = self.qualified_name("a value")?;
        match self.next() {
            "(" => self.list(")").map(|arguments| Form::Call(name, arguments)),
            "<" if !self.in_body && Numeric::named(name.text).is_some() => {
                self.list(">").map(|parts| Form::Construct(Box::new(TypeName::Named(name)), parts))
            }
            _ => Ok(Form::Name(name.text)),
        }
    }

    fn construct(&mut self) -> Result<Form<'a>, Draft> {
        let ty = Box::new(self.type_name()?);
        self.arguments().map(|parts| Form::Construct(ty, parts))
    }

    fn is_at_object(&self) -> bool {
        let word = self.tokens.next;
        ["asm", "decl", "sampler_state", "stateblock_state"].iter().any(|known| word.is(known))
            && self.tokens.second() == "{"
            || word.is("compile") && is_word(self.tokens.second())
            || word.text == "CompileShader" && self.tokens.second() == "("
    }

    /// A shader, or the states of a sampler or a stateblock.
    fn object(&mut self) -> Result<Form<'a>, Draft> {
        let keyword = self.tokens.take();
        if keyword.is("compile") || keyword.is("CompileShader") {
            return self.compile().map(|compile| Form::Compile(Box::new(compile)));
        }
        if keyword.is("sampler_state") || keyword.is("stateblock_state") {
            return self.states().map(Form::States);
        }
        let mut declaration = None;
        if keyword.is("decl") {
            let group = self.skip_group()?;
            declaration = Some(Span { start: group.start + 1, end: group.end - 1 });
            if !self.tokens.next.is("asm") || self.tokens.second() != "{" {
                return Ok(Form::Assembly(None));
            }
            self.tokens.take();
        }
        self.asm_block(declaration).map(|block| Form::Assembly(Some(block)))
    }

    /// `ps_2_0 main(...)`, or the later `(ps_2_0, main(...))`
    fn compile(&mut self) -> Result<Compile<'a>, Draft> {
        let has_brackets = self.tokens.eat("(");
        let profile = self.tokens.take();
        if has_brackets {
            self.tokens.expect(",")?;
        }
        let function = self.qualified_name("a function")?;
        let arguments = self.arguments()?;
        if has_brackets {
            self.tokens.expect(")")?;
        }
        Ok(Compile { profile, function, arguments })
    }

    pub(super) fn arguments(&mut self) -> Result<Vec<Expr<'a>>, Draft> {
        if self.next() == "(" { self.list(")") } else { Err(self.tokens.expected("`(`")) }
    }

    /// Takes an opening bracket, and expressions up to `close`.
    pub(super) fn list(&mut self, close: &str) -> Result<Vec<Expr<'a>>, Draft> {
        self.tokens.take();
        self.rest_of_list(close)
    }

    pub(super) fn rest_of_list(&mut self, close: &str) -> Result<Vec<Expr<'a>>, Draft> {
        let outer = std::mem::replace(&mut self.in_angles, close == ">");
        let mut parts = Vec::new();
        while self.next() != close {
            parts.push(self.nested(Self::assignment)?);
            if !self.tokens.eat(",") {
                break;
            }
        }
        self.in_angles = outer;
        self.tokens.expect(close).map(|()| parts)
    }

    /// Members, swizzles, indices and `++`.
    fn postfix(&mut self, mut value: Expr<'a>) -> Parsed<'a> {
        loop {
            let start = value.span;
            let form = match self.next() {
                "." => self.member(value)?,
                "[" => self.index(value)?,
                "++" | "--" => step(self.tokens.take().text, true, Box::new(value)),
                _ => return Ok(value),
            };
            value = self.node(start, form)?;
        }
    }

    fn member(&mut self, whole: Expr<'a>) -> Result<Form<'a>, Draft> {
        self.tokens.take();
        if !is_word(self.next()) || is_reserved(self.next()) {
            return Err(self.tokens.expected("a member or a swizzle"));
        }
        let name = self.tokens.take();
        if self.next() == "(" {
            let message = format!("{} is a method, and Direct3D 9 has none", quoted(name.text));
            let help = "read a texture with `tex2D(sampler, coordinates)`";
            return Err(Draft::error(Code::Syntax, name.span, message).help(help));
        }
        Ok(Form::Member(Box::new(whole), name))
    }

    fn index(&mut self, whole: Expr<'a>) -> Result<Form<'a>, Draft> {
        self.tokens.take();
        let outer = std::mem::replace(&mut self.in_angles, false);
        let index = self.nested(Self::expression)?;
        self.in_angles = outer;
        self.tokens.expect("]").map(|()| Form::Index(Box::new([whole, index])))
    }
}
