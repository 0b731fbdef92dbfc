//! Types and variables, wherever they stand.

use super::ast::{
    Assignment, Declaration, Expr, Modifiers, Register, Struct, TypeName, Variable, Word,
};
use super::tokens::{Tokens, is_word};
use super::{Owner, Parser};
use crate::hlsl::tree::{Note, Numeric};
use crate::text::diagnostic::{Draft, Span};

/// Modifiers that change nothing in a picture. Each may be a name too, so a word must follow it.
#[rustfmt::skip]
const IDLE_MODIFIERS: [&str; 14] = [
    "extern", "shared", "volatile", "inline", "column_major", "unsigned", "snorm", "unorm",
    "nointerpolation", "noperspective", "precise", "centroid", "linear", "sample",
];

impl<'a> Parser<'a, '_> {
    pub(super) fn modifiers(&mut self) -> Modifiers {
        let mut modifiers = Modifiers::default();
        while self.modifier(&mut modifiers) {}
        modifiers
    }

    /// Takes one, if one is next.
    pub(super) fn modifier(&mut self, modifiers: &mut Modifiers) -> bool {
        match self.next() {
            "typedef" => modifiers.is_typedef = true,
            "static" => modifiers.is_static = true,
            "const" => modifiers.is_const = true,
            "uniform" => modifiers.is_uniform = true,
            "in" => modifiers.is_in = true,
            "out" => modifiers.is_out = true,
            "inout" => (modifiers.is_in, modifiers.is_out) = (true, true),
            "row_major" => modifiers.is_row_major = true,
            word if IDLE_MODIFIERS.contains(&word) && is_word(self.tokens.second()) => {}
            _ => return false,
        }
        self.tokens.take();
        true
    }

    /// Whether `vector<float` or its like is next.
    pub(super) fn is_at_sized_type(&self) -> bool {
        let mut ahead = self.tokens;
        matches!(ahead.take().text, "vector" | "matrix")
            && ahead.eat("<")
            && (Numeric::named(ahead.next.text).is_some() || ahead.second() == ",")
            && is_word(ahead.next.text)
            && !ahead.next.text.starts_with(|c: char| c.is_ascii_digit())
    }

    pub(super) fn type_name(&mut self) -> Result<TypeName<'a>, Draft> {
        if self.next() == "struct" {
            return self.nested(Self::struct_type);
        }
        if !self.is_at_sized_type() {
            return self.qualified_name("a type").map(TypeName::Named);
        }
        let is_matrix = self.tokens.take().text == "matrix";
        self.tokens.take();
        let scalar = self.tokens.take();
        self.tokens.expect(",")?;
        let sizes = self.rest_of_list(">")?;
        if sizes.len() != 1 + usize::from(is_matrix) {
            return Err(self.tokens.expected("one size for a vector, or two for a matrix"));
        }
        Ok(TypeName::Sized(scalar, sizes))
    }

    fn struct_type(&mut self) -> Result<TypeName<'a>, Draft> {
        let keyword = self.tokens.take();
        let name =
            if is_word(self.next()) { self.tokens.take() } else { Word { text: "", ..keyword } };
        if !matches!(self.next(), "{" | ":") {
            return Ok(TypeName::Named(name));
        }
        self.type_names.insert(name.text);
        let base = self.tokens.eat(":").then(|| self.qualified_name("a struct")).transpose()?;
        let members = self.attempt(Self::members)?;
        if let Err(fault) = &members {
            if self.in_body || self.depth > 1 {
                return Err(fault.clone());
            }
            self.skip_definition()?;
        }
        Ok(TypeName::Struct(Box::new(Struct { name, base, members })))
    }

    fn members(&mut self) -> Result<Vec<Declaration<'a>>, Draft> {
        self.tokens.expect("{")?;
        let mut members = Vec::new();
        while !self.tokens.eat("}") {
            if !self.tokens.eat(";") {
                members.push(self.declaration()?);
            }
        }
        Ok(members)
    }

    /// Modifiers may stand on either side of a type.
    fn modified_type(&mut self) -> Result<(Modifiers, TypeName<'a>), Draft> {
        let mut modifiers = self.modifiers();
        let ty = self.type_name()?;
        while self.modifier(&mut modifiers) {}
        Ok((modifiers, ty))
    }

    /// Of members or locals, with its `;`.
    pub(super) fn declaration(&mut self) -> Result<Declaration<'a>, Draft> {
        let before = self.tokens.space();
        let (modifiers, ty) = self.modified_type()?;
        let mut variables = Vec::new();
        if self.next() != ";" {
            let name = self.name("a name")?;
            variables = self.variables(name, modifiers)?;
        }
        self.tokens.expect(";")?;
        let note = Note { before, end: self.tokens.last_end };
        Ok(Declaration { modifiers, ty, variables, note })
    }

    /// With the brackets around them.
    pub(super) fn parameters(&mut self) -> Result<Vec<Declaration<'a>>, Draft> {
        self.tokens.expect("(")?;
        let mut parameters = Vec::new();
        if self.next() == "void" && self.tokens.second() == ")" {
            self.tokens.take();
        }
        while !self.tokens.eat(")") {
            if !parameters.is_empty() && !self.tokens.eat(",") {
                return Err(self.tokens.expected("`,` or `)`"));
            }
            let (modifiers, ty) = self.modified_type()?;
            let name = match self.next() {
                "," | ")" => Word { text: "", ..ty.word() },
                _ => self.name("a parameter's name")?,
            };
            let variables = vec![self.variable(name)?];
            parameters.push(Declaration { modifiers, ty, variables, note: Note::default() });
        }
        Ok(parameters)
    }

    /// The name of the first has been taken.
    pub(super) fn variables(
        &mut self,
        mut name: Word<'a>,
        modifiers: Modifiers,
    ) -> Result<Vec<Variable<'a>>, Draft> {
        let mut variables = Vec::with_capacity(1);
        loop {
            if modifiers.is_typedef {
                self.type_names.insert(name.text);
            }
            variables.push(self.variable(name)?);
            if !self.tokens.eat(",") {
                return Ok(variables);
            }
            name = self.name("a name")?;
        }
    }

    fn variable(&mut self, name: Word<'a>) -> Result<Variable<'a>, Draft> {
        self.budget.spend(1, name.span)?;
        self.owner = Owner::Variable(name.text);
        let mut variable = Variable { name, ..Variable::default() };
        loop {
            match self.next() {
                "[" => variable.lengths.extend(self.lengths()?),
                "<" => variable.annotations = self.annotations()?,
                ":" => self.semantic(&mut variable)?,
                _ => break,
            }
        }
        if self.tokens.eat("=") {
            variable.value = Some(if self.in_body { self.assignment()? } else { self.value(",")? });
        }
        Ok(variable)
    }

    pub(super) fn lengths(&mut self) -> Result<Vec<Option<Expr<'a>>>, Draft> {
        let mut lengths = Vec::new();
        while self.tokens.eat("[") {
            lengths.push(match self.next() {
                "]" => None,
                _ if self.in_body || self.depth > 0 => Some(self.nested(Self::expression)?),
                _ => Some(self.nested(|parser| parser.value("]"))?),
            });
            self.tokens.expect("]")?;
        }
        Ok(lengths)
    }

    /// `: NAME` or `: register(...)`
    pub(super) fn semantic(&mut self, variable: &mut Variable<'a>) -> Result<(), Draft> {
        self.tokens.take();
        if !is_word(self.next()) {
            return Err(self.tokens.expected("a semantic"));
        }
        let word = self.tokens.take();
        if self.next() != "(" {
            variable.semantic = Some(word);
            return Ok(());
        }
        let inside = self.skip_group()?;
        variable.registers.extend(register(self.text, inside).filter(|_| word.is("register")));
        Ok(())
    }

    pub(super) fn annotations(&mut self) -> Result<Vec<Assignment<'a>>, Draft> {
        let mut annotations = Vec::new();
        if !self.tokens.eat("<") {
            return Ok(annotations);
        }
        while !self.tokens.eat_bracket(">") {
            if self.tokens.eat(";") || self.tokens.eat(",") {
                continue;
            }
            if !is_word(self.next()) {
                return Err(self.tokens.expected("an annotation or `>`"));
            }
            // Its type says nothing that its value does not.
            let mut name = self.tokens.next;
            while is_word(self.next()) {
                name = self.type_name_or_word()?;
            }
            if !matches!(self.next(), ";" | ",") {
                annotations.push(self.assignment_to(name, ">")?);
            }
        }
        Ok(annotations)
    }

    fn type_name_or_word(&mut self) -> Result<Word<'a>, Draft> {
        if self.is_at_sized_type() {
            self.type_name().map(|ty| ty.word())
        } else {
            Ok(self.tokens.take())
        }
    }

    /// `[index] = value`, after the name of a state or an annotation.
    pub(super) fn assignment_to(
        &mut self,
        name: Word<'a>,
        end: &str,
    ) -> Result<Assignment<'a>, Draft> {
        self.budget.spend(1, name.span)?;
        let index = self.lengths()?.into_iter().next().flatten();
        self.tokens.expect("=")?;
        Ok(Assignment { name, index, value: self.value(end)? })
    }
}

/// `(s1)`, `(ps, s1)` or `(s[1])`
fn register(text: &str, brackets: Span) -> Option<Register<'_>> {
    let mut tokens = Tokens::within(text, brackets);
    tokens.take();
    let (mut profile, mut word) = ("", tokens.take().text);
    if tokens.eat(",") {
        (profile, word) = (word, tokens.take().text);
    }
    let (bank, digits) = word.split_at_checked(1)?;
    let first: u16 = if digits.is_empty() { 0 } else { digits.parse().ok()? };
    let offset: u16 = if tokens.eat("[") { tokens.next.text.parse().ok()? } else { 0 };
    let number = usize::from(first) + usize::from(offset);
    Some(Register { profile, bank: bank.as_bytes()[0].to_ascii_lowercase(), number })
}
