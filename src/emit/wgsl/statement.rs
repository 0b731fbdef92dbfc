//! Declarations, assignments and the comments between them.

use std::ops::Range;

use naga::{BinaryOperator, Expression, Handle, Literal, LocalVariable, Statement};

use super::Writer;
use super::expression::{Form, Value, is_arithmetic, symbol};
use super::literal::Style;
use super::names::Name;
use crate::ir::builder::compares;
use crate::ir::notes::Comment;

impl Writer<'_> {
    pub(super) fn steps(&mut self, range: Range<usize>) {
        let mut at = range.start;
        while at < range.end {
            self.comments_before(at);
            at = if self.plan.steps[at].is_silent { at + 1 } else { self.step(at) };
        }
        self.comments_behind(range.end);
    }

    /// Gives the step to go on with.
    fn step(&mut self, at: usize) -> usize {
        self.declare_variables(at);
        let is_last = at + 1 == self.plan.steps.len();
        match *self.plan.steps[at].statement {
            Statement::Emit(ref values) => values.clone().for_each(|value| self.emit(value)),
            Statement::Block(_) => {}
            Statement::Call { result: Some(result), .. } if self.fact(result).is_bound => {
                self.emit(result);
            }
            // A declaration before it is all that kept this one from being silent.
            Statement::Call { result: Some(result), .. } if self.fact(result).is_used() => {}
            Statement::Store { .. } | Statement::Call { .. } => {
                if let Some(end) = self.loop_that_starts_with(at) {
                    return end;
                }
                self.page.begin("");
                self.simple_statement(at);
                self.page.end(";");
            }
            Statement::If { .. } => self.branch(at),
            Statement::Switch { selector, ref cases } => self.switch(at, selector, cases),
            Statement::Loop { .. } => self.any_loop(at),
            Statement::Break => self.page.line("break;"),
            Statement::Continue => self.page.line("continue;"),
            Statement::Kill => self.page.line("discard;"),
            Statement::Return { value: Some(value) } => {
                self.page.begin("return ");
                self.value(value, Style::Plain);
                self.page.end(";");
            }
            Statement::Return { value: None }
                if self.plan.steps[at].parent.is_none() && is_last => {}
            Statement::Return { value: None } => self.page.line("return;"),
            ref other => self.refuse(other),
        }
        self.plan.steps[at].end
    }

    pub(super) fn comments_before(&mut self, at: usize) {
        while let [(before, comment), rest @ ..] = self.comments
            && *before as usize <= at
        {
            match comment {
                Comment::Above(text) => self.page.comment(text),
                Comment::Behind(text) => self.page.comment_behind(text),
                Comment::BlankLine => self.page.blank_line(),
            }
            self.comments = rest;
        }
    }

    /// Those that belong to the last line of a block.
    fn comments_behind(&mut self, end: usize) {
        while let [(before, Comment::Behind(text)), rest @ ..] = self.comments
            && *before as usize <= end
        {
            self.page.comment_behind(text);
            self.comments = rest;
        }
    }

    #[inline]
    fn emit(&mut self, value: Value) {
        if self.fact(value).is_guarded {
            self.guard(value);
        }
        if self.fact(value).is_bound {
            // Where only a named copy uses the value, one `let` does for both.
            let fact = self.fact(value);
            let named = fact.named_copy.filter(|_| fact.is_used_once()).unwrap_or(value);
            self.plan.facts[named.index()].is_bound = false;
            let name = self.names.claim(self.wish(named));
            self.page.begin("");
            self.declaration("let ", name, value);
            self.page.end(";");
            self.plan.facts[value.index()].name = Some(name);
        }
    }

    fn guard(&mut self, user: Value) {
        let index = self.guard_index(user);
        let guard = self.plan.guards[index];
        let name = self.names.claim(guard.wish);
        // naga's validator looks through the `let` of an integer.
        let keyword = if self.shape(guard.operand).is_integer() { "var " } else { "let " };
        self.page.begin("");
        self.declaration(keyword, name, guard.operand);
        self.page.end(";");
        self.page.comment_behind("WGSL may refuse this as a constant");
        self.plan.guards[index].name = Some(name);
    }

    fn declaration(&mut self, keyword: &str, name: Name, value: Value) {
        self.page.put(keyword);
        self.put_name(name);
        self.page.put(" = ");
        self.value(value, Style::Decimal);
    }

    pub(super) fn declare_variables(&mut self, at: usize) {
        if self.function.local_variables.is_empty() {
            return;
        }
        for local in self.plan.variables.declared_before(at) {
            self.page.begin("");
            self.variable(local, self.function.local_variables[local].init);
            self.page.end(";");
        }
    }

    fn variable(&mut self, local: Handle<LocalVariable>, value: Option<Value>) {
        let (variable, uses) =
            (&self.function.local_variables[local], self.plan.variables.get(local));
        let name = self.names.claim(variable.name.as_deref().unwrap_or("value"));
        self.plan.variables.set_name(local, name);
        let is_fixed = uses.declaring_store.is_some() && !uses.changes;
        match value {
            Some(value) if is_fixed => self.declaration("let ", name, value),
            Some(value) if !matches!(self.spelled(value), Some(Expression::ZeroValue(_))) => {
                self.declaration("var ", name, value);
            }
            _ => {
                self.page.put("var ");
                self.typed_name(name, variable.ty);
            }
        }
    }

    /// The variable that the step declares, if it is a store that does.
    pub(super) fn declared_by(&self, at: usize) -> Option<Handle<LocalVariable>> {
        self.stored_by(at).filter(|&it| self.plan.variables.get(it).declaring_store == Some(at))
    }

    /// The variable that the step replaces.
    pub(super) fn stored_by(&self, at: usize) -> Option<Handle<LocalVariable>> {
        let Statement::Store { pointer, .. } = *self.plan.steps[at].statement else { return None };
        let Expression::LocalVariable(local) = self.expressions[pointer] else { return None };
        Some(local)
    }

    /// A store or a call, with no semicolon, as the head of a `for` takes it.
    pub(super) fn simple_statement(&mut self, at: usize) {
        match (self.plan.steps[at].statement, self.declared_by(at)) {
            (&Statement::Store { value, .. }, Some(local)) => self.variable(local, Some(value)),
            (&Statement::Store { pointer, value }, None) => self.assignment(pointer, value),
            (Statement::Call { function, arguments, .. }, _) => self.call(*function, arguments),
            (other, _) => self.refuse(other),
        }
    }

    fn assignment(&mut self, pointer: Value, value: Value) {
        let start = self.page.text.len();
        self.value(pointer, Style::Plain);
        let Some((op, operand)) = self.as_update(start, value) else {
            self.page.put(" = ");
            return self.value(value, Style::Plain);
        };
        let is_step = self.form(pointer) == Form::Whole
            && self.shape(pointer).width() == 1
            && matches!(
                self.spelled(operand),
                Some(Expression::Literal(Literal::I32(1) | Literal::U32(1)))
            );
        match op {
            BinaryOperator::Add if is_step => self.page.put("++"),
            BinaryOperator::Subtract if is_step => self.page.put("--"),
            _ => {
                self.page.text.extend([symbol(op).trim_end(), "= "]);
                self.value(operand, Style::Plain);
            }
        }
    }

    /// The operator and its right operand, if the left one is the text from `start` on.
    fn as_update(&mut self, start: usize, value: Value) -> Option<(BinaryOperator, Value)> {
        let &Expression::Binary { op, left, right } = self.spelled(value)? else { return None };
        let &Expression::Load { pointer } = self.spelled(left)? else { return None };
        let is_logical = matches!(op, BinaryOperator::LogicalAnd | BinaryOperator::LogicalOr);
        if is_logical || compares(op) || self.is_guarded(value) {
            return None;
        }
        let end = self.page.text.len();
        self.value(pointer, Style::Plain);
        let is_same = self.page.text[start..end] == self.page.text[end..];
        self.page.text.truncate(end);
        is_same.then(|| (op, if is_arithmetic(op) { self.narrowed(right, left) } else { right }))
    }
}
