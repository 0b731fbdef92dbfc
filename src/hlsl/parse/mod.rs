//! The parser of effect files and shaders.
//!
//! A fault matters only to what needs the faulty text. So a function is parsed when something uses it,
//! and a value, a struct or a technique that does not parse is stepped over and keeps its fault.

pub mod ast;
mod declaration;
mod expression;
mod file;
mod skip;
mod statement;
mod states;
mod tokens;

use std::collections::HashSet;

use ast::{AsmBlock, Declaration, File, Statement, Word};
use tokens::Tokens;
pub use tokens::text;

use super::limits::Budget;
use crate::text::cursor::is_name;
use crate::text::diagnostic::{Draft, Span};
use crate::text::{limits, too_deep};

struct Parser<'a, 'n> {
    text: &'a str,
    tokens: Tokens<'a>,
    budget: Budget,
    depth: usize,
    /// Whether this is a function, where an effect's own forms of value have no place.
    in_body: bool,
    /// Whether the innermost bracket is `<`, so that `>` is no comparison.
    in_angles: bool,
    /// Those that have been declared here, and those of the file around a function.
    type_names: HashSet<&'a str>,
    outer_type_names: &'n HashSet<&'a str>,
    /// What an `asm` block that turns up is named after.
    owner: Owner<'a>,
    blocks: Vec<AsmBlock>,
    unclosed: Option<Draft>,
    errors: Vec<Draft>,
}

enum Owner<'a> {
    Variable(&'a str),
    /// With its technique's name in front.
    Pass(String),
}

pub fn file(text: &str) -> Result<File<'_>, Vec<Draft>> {
    let none = HashSet::new();
    let mut parser = Parser::new(text, Span::new(0, text.len()), &none);
    parser.in_body = false;
    let file = parser.file();
    let Parser { blocks, type_names, unclosed, errors, .. } = parser;
    if errors.is_empty() { Ok(File { blocks, type_names, unclosed, ..file }) } else { Err(errors) }
}

/// Of a function of `file`.
pub fn parameters<'a>(
    text: &'a str,
    file: &File<'a>,
    span: Span,
) -> Result<Vec<Declaration<'a>>, Draft> {
    Parser::new(text, span, &file.type_names).parameters()
}

/// Of a function of `file`.
pub fn body<'a>(
    text: &'a str,
    file: &File<'a>,
    span: Span,
) -> Result<Vec<Statement<'a>>, Vec<Draft>> {
    let mut parser = Parser::new(text, span, &file.type_names);
    match parser.block() {
        Ok(block) if parser.errors.is_empty() => return Ok(block),
        // Once a statement is lost, the braces may not pair up.
        Err(fault) if parser.errors.is_empty() => parser.errors.push(fault),
        _ => {}
    }
    Err(parser.errors)
}

/// The keyword of a Direct3D 10 technique, in a file that has none of Direct3D 9.
pub fn later_technique(text: &str) -> Option<Word<'_>> {
    let mut tokens = Tokens::within(text, Span::new(0, text.len()));
    let words = std::iter::from_fn(|| Some(tokens.take()).filter(|word| !word.text.is_empty()));
    let keywords: Vec<_> = words.filter(|&word| file::is_technique(word)).collect();
    keywords.first().copied().filter(|_| !keywords.iter().any(|word| word.is("technique")))
}

/// The words in `span` that a `(` follows.
pub fn called_names(text: &str, span: Span) -> impl Iterator<Item = &str> {
    let mut tokens = Tokens::within(text, span);
    let pairs = std::iter::from_fn(move || Some((tokens.take().text, tokens.next.text)));
    pairs
        .take_while(|(word, _)| !word.is_empty())
        .filter_map(|(word, next)| (next == "(").then_some(word))
}

/// The words that can name nothing. Later compilers reserve more, such as `line` and `sample`.
fn is_reserved(word: &str) -> bool {
    matches!(
        word,
        "if" | "else"
            | "for"
            | "while"
            | "do"
            | "return"
            | "break"
            | "continue"
            | "discard"
            | "struct"
            | "typedef"
            | "const"
            | "static"
            | "uniform"
            | "inout"
    )
}

impl<'a, 'n> Parser<'a, 'n> {
    fn new(text: &'a str, span: Span, outer_type_names: &'n HashSet<&'a str>) -> Self {
        Self {
            text,
            tokens: Tokens::within(text, span),
            budget: Budget::new(limits::EFFECT_ITEMS, "declarations, states and terms"),
            depth: 0,
            in_body: true,
            in_angles: false,
            type_names: HashSet::new(),
            outer_type_names,
            owner: Owner::Variable(""),
            blocks: Vec::new(),
            unclosed: None,
            errors: Vec::new(),
        }
    }

    fn next(&self) -> &'a str {
        self.tokens.next.text
    }

    /// Counts one level of recursion.
    fn nested<T>(&mut self, parse: impl FnOnce(&mut Self) -> Result<T, Draft>) -> Result<T, Draft> {
        if self.depth == limits::DEPTH {
            return Err(too_deep("expressions and statements", self.tokens.next.span));
        }
        self.depth += 1;
        let parsed = parse(self);
        self.depth -= 1;
        parsed
    }

    fn name(&mut self, what: &str) -> Result<Word<'a>, Draft> {
        let is_free = is_name(self.next()) && !is_reserved(self.next());
        if is_free { Ok(self.tokens.take()) } else { Err(self.tokens.expected(what)) }
    }

    /// The last name of `a::b`. What namespaces hold is seen from everywhere.
    fn qualified_name(&mut self, what: &str) -> Result<Word<'a>, Draft> {
        self.tokens.eat("::");
        let mut name = self.name(what)?;
        while self.tokens.eat("::") {
            name = self.name(what)?;
        }
        Ok(name)
    }
}
