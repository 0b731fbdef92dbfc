//! What each name stands for, where it is used.

use std::collections::HashMap;

use super::Checker;
use super::survey::{Owner, SamplerName};
use crate::hlsl::parse::ast::Word;
use crate::hlsl::tree::{Expr, GlobalId, LocalId, Type};
use crate::text::diagnostic::words::{few_names, quoted};
use crate::text::diagnostic::{Code, Draft, Span};

#[derive(Clone, Debug)]
pub enum Symbol {
    Global(GlobalId),
    Local(LocalId),
    /// A variable that only stands for a sampler, or for an array of them.
    Alias(Box<Expr>),
    Type(Type),
    /// Its declaration has this fault.
    Fault(Draft),
}

/// The names inside a function.
#[derive(Default)]
pub struct Scopes<'a> {
    visible: HashMap<&'a str, Meaning>,
    /// For each declaration in an open scope, what it hides.
    hidden: Vec<(&'a str, Option<Meaning>)>,
    /// How long `hidden` was when each open scope began.
    open: Vec<usize>,
}

struct Meaning {
    symbol: Symbol,
    span: Span,
    depth: usize,
}

impl<'a> Scopes<'a> {
    pub fn open(&mut self) {
        self.open.push(self.hidden.len());
    }

    pub fn close(&mut self) {
        let start = self.open.pop().unwrap_or(0);
        for (name, hidden) in self.hidden.drain(start..).rev() {
            match hidden {
                Some(meaning) => self.visible.insert(name, meaning),
                None => self.visible.remove(name),
            };
        }
    }

    /// Whether the scope at hand declares the name as something that is no variable of numbers.
    pub fn holds_object(&self, name: &str) -> bool {
        let is_object = |symbol: &Symbol| matches!(symbol, Symbol::Alias(_) | Symbol::Fault(_));
        self.visible
            .get(name)
            .is_some_and(|found| found.depth == self.open.len() && is_object(&found.symbol))
    }

    /// Gives the place of any earlier declaration of the name in the same scope.
    pub fn declare(&mut self, name: Word<'a>, symbol: Symbol) -> Option<Span> {
        let depth = self.open.len();
        let hidden = self.visible.insert(name.text, Meaning { symbol, span: name.span, depth });
        let earlier = hidden.as_ref().filter(|hidden| hidden.depth == depth).map(|same| same.span);
        self.hidden.push((name.text, hidden));
        earlier
    }
}

impl<'a> Checker<'a> {
    pub(super) fn declare_in_file(&mut self, name: Word<'a>, symbol: Symbol) {
        self.symbols.entry(name.text).or_default().push((name.span.start, symbol));
    }

    /// In a function, or else in the file.
    pub(super) fn declare_here(&mut self, name: Word<'a>, symbol: Symbol) -> Option<Span> {
        if self.context.function.is_some() {
            return self.context.scopes.declare(name, symbol);
        }
        self.declare_in_file(name, symbol);
        None
    }

    /// What the name stands for here, the innermost and latest first.
    pub(super) fn meanings(&self, name: &str) -> impl Iterator<Item = &Symbol> {
        let local = self.context.scopes.visible.get(name).map(|meaning| &meaning.symbol);
        let in_file = std::iter::once_with(move || {
            let all = self.symbols.get(name).map_or(&[][..], Vec::as_slice);
            let seen = all.partition_point(|&(at, _)| at < self.context.position);
            // A variable may hide a type of its name; nothing lies deeper than that.
            all[..seen].iter().rev().take(2).map(|(_, symbol)| symbol)
        });
        local.into_iter().chain(in_file.flatten())
    }

    /// The last global of this name in the file, or the sampler or the element that it stands for.
    pub fn object_named(&self, name: &str) -> Option<(GlobalId, Option<usize>)> {
        match &self.symbols.get(name)?.last()?.1 {
            Symbol::Global(id) => Some((*id, None)),
            Symbol::Alias(sampler) => match SamplerName::of(sampler, &self.unit, None)? {
                SamplerName { owner: Owner::Global(id), element } => Some((id, element)),
                _ => None,
            },
            _ => None,
        }
    }

    /// The file's names, to suggest from.
    pub fn global_names(&self) -> Vec<&'a str> {
        few_names(&self.symbols)
    }

    #[cold]
    pub(super) fn undeclared(&self, name: Word, what: &str) -> Draft {
        let message = format!("there is no {what} {}", quoted(name.text));
        let error = Draft::error(Code::Name, name.span, message);
        let later = self.symbols.get(name.text).and_then(|all| all.last());
        if let Some(&(at, _)) = later.filter(|&&(at, _)| at >= self.context.position) {
            let declaration = Span { start: at, end: at + name.text.len() as u32 };
            return error.also(declaration, "declared later").help("declare it before its use");
        }
        let names = [few_names(&self.context.scopes.visible), self.global_names()].concat();
        error.suggest(name.text, names.into_iter().filter(|&other| other != name.text))
    }
}
