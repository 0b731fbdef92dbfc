//! The statements of a function's body.

use super::ast::{Attribute, Expr, If, Loop, Statement, StatementForm};
use super::tokens::Tokens;
use super::{Parser, is_reserved};
use crate::hlsl::limits::unless_limit;
use crate::hlsl::tree::LoopForm;
use crate::text::cursor::is_name;
use crate::text::diagnostic::{Draft, Span};
use crate::text::limits;

type Parsed<'a> = Result<StatementForm<'a>, Draft>;

impl<'a> Parser<'a, '_> {
    /// With the braces. A statement that does not parse is noted among the errors, and left out.
    pub(super) fn block(&mut self) -> Result<Vec<Statement<'a>>, Draft> {
        self.tokens.expect("{")?;
        let mut statements = Vec::new();
        while !matches!(self.next(), "}" | "") {
            let start = self.tokens;
            match unless_limit(self.statement())? {
                Ok(statement) => statements.push(statement),
                Err(fault) => self.recover(fault, start)?,
            }
        }
        let (span, before) = (self.tokens.next.span, self.tokens.space());
        statements.push(Statement { form: StatementForm::Empty, span, before });
        self.tokens.expect("}").map(|()| statements)
    }

    fn recover(&mut self, fault: Draft, start: Tokens<'a>) -> Result<(), Draft> {
        let lacks_end = fault.span().range().is_empty();
        if self.errors.len() <= limits::DIAGNOSTICS {
            self.errors.push(fault);
        }
        self.in_angles = false;
        if lacks_end {
            return Ok(());
        }
        // No `;` between its brackets ends a `for`.
        if start.next.text == "for" {
            self.tokens = start;
        }
        self.skip_statement()?;
        self.tokens.eat("else");
        Ok(())
    }

    fn statement(&mut self) -> Result<Statement<'a>, Draft> {
        let (start, before) = (self.tokens.next.span, self.tokens.space());
        self.budget.spend(1, start)?;
        let form = self.nested(Self::statement_form)?;
        Ok(Statement { form, span: self.tokens.since(start), before })
    }

    fn statement_form(&mut self) -> Parsed<'a> {
        let attributes = self.attributes()?;
        match self.next() {
            "{" => self.block().map(StatementForm::Block),
            "if" => self.branch(),
            "for" | "while" | "do" => self.repetition(attributes),
            "switch" => self.switch(),
            _ => self.simple_statement(),
        }
    }

    fn attributes(&mut self) -> Result<Vec<Attribute<'a>>, Draft> {
        let mut attributes = Vec::new();
        while self.tokens.eat("[") {
            let name = self.name("an attribute")?;
            let arguments = if self.next() == "(" { self.list(")")? } else { Vec::new() };
            attributes.push(Attribute { name, arguments });
            self.tokens.expect("]")?;
        }
        Ok(attributes)
    }

    fn simple_statement(&mut self) -> Parsed<'a> {
        let (form, end) = match self.next() {
            ";" => (StatementForm::Empty, ";"),
            "return" | "break" | "continue" | "discard" | "case" | "default" => self.jump()?,
            _ if self.is_at_declaration() => {
                return self.declaration().map(|found| StatementForm::Declaration(Box::new(found)));
            }
            _ => (StatementForm::Expression(self.expression()?), ";"),
        };
        self.tokens.expect(end).map(|()| form)
    }

    /// A statement that is a keyword and perhaps a value, with the token that must end it.
    fn jump(&mut self) -> Result<(StatementForm<'a>, &'static str), Draft> {
        Ok(match self.tokens.take().text {
            "return" => (StatementForm::Return(self.expression_before(";")?), ";"),
            "break" => (StatementForm::Break, ";"),
            "continue" => (StatementForm::Continue, ";"),
            "discard" => (StatementForm::Discard, ";"),
            "case" => (StatementForm::Label(Some(self.choice()?)), ":"),
            _ => (StatementForm::Label(None), ":"),
        })
    }

    /// No expression starts with two names, so no table of types is needed.
    fn is_at_declaration(&self) -> bool {
        let mut ahead = self.tokens;
        let first = ahead.take().text;
        while ahead.eat("::") {
            ahead.take();
        }
        let second = ahead.next.text;
        // `static const` goes on, and `x return` only lacks its `;`.
        let goes_on =
            !is_reserved(second) || matches!(second, "struct" | "const") || is_reserved(first);
        first == "struct"
            || is_name(first) && first != "else" && is_name(second) && goes_on
            || self.is_at_sized_type()
    }

    fn expression_before(&mut self, end: &str) -> Result<Option<Expr<'a>>, Draft> {
        if self.next() == end { Ok(None) } else { self.expression().map(Some) }
    }

    /// A keyword, and an expression in brackets.
    fn condition(&mut self, keyword: &str) -> Result<Expr<'a>, Draft> {
        if !self.tokens.eat(keyword) {
            return Err(self.tokens.expected(&format!("`{keyword}`")));
        }
        self.tokens.expect("(")?;
        let condition = self.expression()?;
        self.tokens.expect(")").map(|()| condition)
    }

    fn branch(&mut self) -> Parsed<'a> {
        let condition = self.condition("if")?;
        let accept = self.statement()?;
        let mut branch = Box::new(If { condition, accept, reject: None });
        if self.tokens.eat("else") {
            branch.reject = Some(self.statement()?);
        }
        Ok(StatementForm::If(branch))
    }

    fn repetition(&mut self, attributes: Vec<Attribute<'a>>) -> Parsed<'a> {
        let mut repeated = self.loop_head(attributes)?;
        repeated.body = Some(self.statement()?);
        if repeated.form == LoopForm::Do {
            repeated.condition = Some(self.condition("while")?);
            self.tokens.eat(";");
        }
        Ok(StatementForm::Loop(repeated))
    }

    fn loop_head(&mut self, attributes: Vec<Attribute<'a>>) -> Result<Box<Loop<'a>>, Draft> {
        let (mut start, mut condition, mut step) = (None, None, None);
        let form = if self.tokens.eat("do") {
            LoopForm::Do
        } else if self.tokens.eat("for") {
            self.tokens.expect("(")?;
            let first = self.tokens.next.span;
            let form = self.simple_statement()?;
            let span = self.tokens.since(first);
            start = Some(Statement { form, span, before: Span::default() });
            condition = self.expression_before(";")?;
            self.tokens.expect(";")?;
            step = self.expression_before(")")?;
            self.tokens.expect(")")?;
            LoopForm::For
        } else {
            condition = Some(self.condition("while")?);
            LoopForm::While
        };
        Ok(Box::new(Loop { attributes, form, start, condition, step, body: None }))
    }

    fn switch(&mut self) -> Parsed<'a> {
        Ok(StatementForm::Switch(self.condition("switch")?, self.block()?))
    }
}
