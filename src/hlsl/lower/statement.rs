//! Statements, but for loops.

use std::mem::take;

use naga::{Expression, ScalarKind, SwitchCase, SwitchValue};

use super::Lowering;
use super::place::Home;
use super::study::Range;
use super::types::{kind_of, typed, width_of};
use crate::hlsl::tree::walk::blocks_of;
use crate::hlsl::tree::{
    Case, Expr, FunctionId, If, LocalId, Scalar, Statement, StatementKind, Type,
};
use crate::ir::builder::Value;
use crate::ir::notes::Comment;

/// A case of WGSL needs none.
fn without_last_break(body: &[Statement]) -> &[Statement] {
    match body.iter().rposition(|it| !matches!(it.kind, StatementKind::Comment(_))) {
        Some(last) if matches!(body[last].kind, StatementKind::Break) => &body[..last],
        _ => body,
    }
}

impl<'a> Lowering<'a, '_> {
    pub(super) fn body(&mut self, id: FunctionId) {
        let function = &self.entry.unit[id];
        if self.plan.defers_returns(id) {
            return self.body_with_deferred_returns(function);
        }
        if self.statements(&function.body) && function.result != Type::Void {
            let zero = self.zero(&function.result);
            self.build().give(zero);
        }
    }

    /// Gives whether their end can be reached. What follows a jump is left out.
    pub(super) fn statements(&mut self, block: &'a [Statement]) -> bool {
        let mut goes_on = true;
        for (index, statement) in block.iter().enumerate() {
            match &statement.kind {
                StatementKind::Comment(_)
                    if index > 0 && self.takes_comment(&block[index - 1..]).is_some() => {}
                StatementKind::Comment(comment) => self.build().note(comment.clone()),
                _ if goes_on && self.has_room(statement.span) => {
                    self.frame.trailing =
                        self.takes_comment(&block[index..]).or(self.frame.trailing);
                    goes_on = self.statement(statement);
                    if let Some((_, comment)) =
                        self.frame.trailing.take_if(|(owner, _)| std::ptr::eq(*owner, statement))
                    {
                        self.build().note(comment.clone());
                    }
                }
                _ => {}
            }
        }
        goes_on
    }

    /// If a branch or a loop ends in a body with no braces and a comment, those two. The comment
    /// then goes inside the braces that WGSL needs.
    fn takes_comment(&self, rest: &'a [Statement]) -> Option<(&'a Statement, &'a Comment)> {
        let [outer, next, ..] = rest else { return None };
        let StatementKind::Comment(comment @ Comment::Behind(_)) = &next.kind else { return None };
        let inner =
            |statement: &&'a Statement| blocks_of(statement).filter_map(|it| it.last()).last();
        let owner = std::iter::successors(inner(&outer), inner).last()?;
        let behind = self.entry.source.text().get(owner.span.end as usize..)?;
        let is_comment = matches!(owner.kind, StatementKind::Comment(_));
        (!is_comment && behind.trim_start_matches([';', ' ', '\t']).starts_with('/'))
            .then_some((owner, comment))
    }

    /// Statements that may not run, or run again.
    pub(super) fn block(&mut self, block: &'a [Statement]) -> bool {
        let (lets, span) = (self.frame.lets.len(), self.stage.build.span);
        self.forget_ranges();
        let goes_on = self.statements(block);
        self.forget_ranges();
        for local in self.frame.lets.drain(lets..) {
            self.frame.homes[local.0] = None;
        }
        self.build().emit();
        self.build().span = span;
        goes_on
    }

    /// Of the variables that change.
    pub(super) fn forget_ranges(&mut self) {
        for local in self.frame.ranged.drain(..) {
            self.frame.ranges[local.0] = Range::ANY;
        }
    }

    fn statement(&mut self, statement: &'a Statement) -> bool {
        self.hoist_before(statement);
        self.stand_at(statement.span);
        match &statement.kind {
            StatementKind::Comment(_) => {}
            StatementKind::Declare(local, value) => self.declare(*local, value.as_ref()),
            StatementKind::Evaluate(expr) => self.effect(expr),
            StatementKind::Block(block) => return self.statements(block),
            StatementKind::If(branch) if self.plan.is_flattened(statement) => {
                self.flattened_branch(branch)
            }
            StatementKind::If(branch) => return self.branch(branch),
            StatementKind::Loop(repeat) => self.repeat(repeat, statement),
            StatementKind::Switch(selector, cases) => self.switch(selector, cases),
            StatementKind::Return(value) => {
                let value = value.as_ref().map(|value| self.value(value));
                let jump = naga::Statement::Return { value: value.map(|it| it.handle) };
                return self.jump(jump, value);
            }
            StatementKind::Break => return self.jump(naga::Statement::Break, None),
            StatementKind::Continue => return self.jump(naga::Statement::Continue, None),
            StatementKind::Discard => self.discard(),
        }
        true
    }

    pub(super) fn declare(&mut self, id: LocalId, value: Option<&'a Expr>) {
        let Some(local) = self.frame.scope.function.map(|function| &function[id]) else { return };
        if self.frame.hoisted_locals.contains(&id) {
            return;
        }
        let (is_wide, name) = (self.frame.scope.is_wide_local(id), &local.name.text);
        let ty = match local.ty.numeric() {
            Some(numeric) if is_wide => Scalar::Float.of(numeric.shape),
            _ => local.ty.clone(),
        };
        let range = value.map_or(Range::ANY, |value| self.range(value));
        let first = value.map(|value| self.value_as(value, kind_of(&ty)));
        self.set_range(id, range);
        self.frame.homes[id.0] = Some(match first {
            Some(first) if !local.is_written && self.can_be_named(first) => {
                self.frame.lets.push(id);
                Home::Value(self.build().name(first, name))
            }
            _ => {
                let first = first.unwrap_or_else(|| self.unset(&ty));
                let variable = self.variable(name, &ty);
                self.build().store(variable, first);
                Home::Pointer(variable)
            }
        });
    }

    /// The IR cannot copy a matrix, an array or a struct, so only a new one can take a name.
    fn can_be_named(&self, value: Value) -> bool {
        let function = &self.stage.build.function;
        value.width > 0
            || !function.expressions[value.handle].needs_pre_emit()
                && !function.named_expressions.contains_key(&value.handle)
    }

    pub(super) fn set_range(&mut self, local: LocalId, range: Range) {
        self.frame.ranges[local.0] = range;
        if self.frame.scope.function.is_some_and(|function| function[local].is_written) {
            self.frame.ranged.push(local);
        }
    }

    /// What a variable starts as if it is given nothing. The writer shows only its type.
    pub(super) fn unset(&mut self, ty: &Type) -> Value {
        let zero = Expression::ZeroValue(self.ty(ty));
        typed(self.build().add_unemitted(zero, width_of(ty)), ty)
    }

    fn branch(&mut self, branch: &'a If) -> bool {
        let condition = self.value(&branch.condition);
        self.build().begin_if(condition);
        let mut goes_on = self.block(&branch.accept);
        if branch.reject.is_empty() {
            goes_on = true;
        } else {
            self.build().second_block();
            goes_on |= self.block(&branch.reject);
        }
        self.build().end();
        goes_on
    }

    fn switch(&mut self, selector: &'a Expr, cases: &'a [Case]) {
        let selector = self.value_as(selector, ScalarKind::Sint).handle;
        // The builder counts and nests a switch as it does a loop, whose place it then takes.
        self.build().begin_loop();
        self.frame.flattening.enter_switch();
        let empty =
            |value, fall_through| SwitchCase { value, body: naga::Block::new(), fall_through };
        let mut lowered = Vec::new();
        for case in cases {
            self.block(without_last_break(&case.body));
            for label in &case.labels {
                lowered.push(empty(label.map_or(SwitchValue::Default, SwitchValue::I32), true));
            }
            if let Some(last) = lowered.last_mut() {
                (last.body, last.fall_through) = (take(&mut self.build().function.body), false);
            }
        }
        if lowered.iter().all(|case| case.value != SwitchValue::Default) {
            lowered.push(empty(SwitchValue::Default, false));
        }
        self.frame.flattening.leave();
        self.build().end();
        if let Some(last) = self.build().function.body.last_mut() {
            *last = naga::Statement::Switch { selector, cases: lowered };
        }
    }
}
