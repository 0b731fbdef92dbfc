//! The blocks of states in passes, samplers and stateblocks.

use super::Parser;
use super::ast::{Assignment, Expr, Form, Word};
use super::file::is_technique;
use super::tokens::is_word;
use crate::hlsl::tree::{Object, Type};
use crate::text::diagnostic::Draft;

/// Whether `TYPE name { ... }` declares a variable, and is no block of an engine's own.
pub fn takes_bare_states(ty: Word) -> bool {
    ty.text == "SamplerState"
        || matches!(Type::named(ty.text), Some(Type::Sampler(_) | Type::Object(Object::Texture(_))))
}

impl<'a> Parser<'a, '_> {
    /// `{ State = value; ... }`
    pub(super) fn states(&mut self) -> Result<Vec<Assignment<'a>>, Draft> {
        self.tokens.expect("{")?;
        let mut states = Vec::new();
        while !self.tokens.eat("}") {
            if self.tokens.eat(";") {
                continue;
            }
            if !is_word(self.next()) || is_technique(self.tokens.next) {
                return Err(self.tokens.expected("a state or `}`"));
            }
            let name = self.tokens.take();
            states.push(match name.text {
                "SetPixelShader" | "SetVertexShader" if self.next() == "(" => self.setter(name)?,
                _ => self.assignment_to(name, ";")?,
            });
        }
        Ok(states)
    }

    /// `SetPixelShader(x)` is the later way to write `PixelShader = x`.
    fn setter(&mut self, function: Word<'a>) -> Result<Assignment<'a>, Draft> {
        self.budget.spend(1, function.span)?;
        self.tokens.take();
        let value = self.value(")")?;
        self.tokens.expect(")")?;
        let name = Word { text: &function.text["Set".len()..], ..function };
        Ok(Assignment { name, index: None, value })
    }

    /// A sampler's states may follow it with no `= sampler_state`. Any other block is stepped over.
    pub(super) fn bare_states(&mut self) -> Result<Option<Expr<'a>>, Draft> {
        match self.attempt(Self::states_or_list)? {
            Ok(value) => Ok(Some(value)),
            Err(_) => self.skip_group().map(|_| None),
        }
    }

    /// An array has a block for each element.
    fn states_or_list(&mut self) -> Result<Expr<'a>, Draft> {
        let open = self.tokens.next.span;
        if self.tokens.second() != "{" {
            let states = self.states()?;
            return self.node(open, Form::States(states));
        }
        self.tokens.expect("{")?;
        let mut elements = Vec::new();
        while !self.tokens.eat("}") {
            elements.push(self.nested(Self::states_or_list)?);
            self.tokens.eat(",");
        }
        self.node(open, Form::List(elements))
    }
}
