//! Statements. One that has a fault is reported and left out, and the next is checked all the same.

use std::collections::HashSet;

use super::convert::with_scalar;
use super::{Checked, Checker, Done, shown};
use crate::hlsl::parse::ast::{self, StatementForm};
use crate::hlsl::tree::{
    Block, Case, Expr, If, Loop, Note, Scalar, Shape, Statement, StatementKind, Type,
};
use crate::ir::notes::Comment;
use crate::text::diagnostic::{Code, Draft, Span};

fn misplaced(what: &str, outside: &str, span: Span) -> Draft {
    Draft::error(Code::ControlFlow, span, format!("{what} stands outside any {outside}"))
}

impl<'a> Checker<'a> {
    pub(super) fn scoped(&mut self, statements: &[ast::Statement<'a>], block: &mut Block) -> Done {
        self.context.scopes.open();
        for statement in statements {
            self.statement(statement, block)?;
        }
        self.context.scopes.close();
        Ok(())
    }

    /// The body of a branch or a loop, whose braces are its own.
    fn inner(&mut self, statement: Option<&ast::Statement<'a>>) -> Result<Block, Draft> {
        let mut block = Vec::new();
        match statement {
            Some(braces @ ast::Statement { form: StatementForm::Block(inside), .. }) => {
                self.comments(braces.before, false, &mut block);
                self.scoped(inside, &mut block)?;
            }
            Some(single) => self.scoped(std::slice::from_ref(single), &mut block)?,
            None => {}
        }
        Ok(block)
    }

    fn comments(&self, space: Span, keeps_blank_lines: bool, block: &mut Block) {
        for comment in Note::comments(self.text, space) {
            if keeps_blank_lines || !matches!(comment, Comment::BlankLine) {
                block.push(Statement { kind: StatementKind::Comment(comment), span: space });
            }
        }
    }

    fn statement(&mut self, written: &ast::Statement<'a>, block: &mut Block) -> Done {
        self.comments(written.before, !matches!(written.form, StatementForm::Empty), block);
        let kind = match &written.form {
            StatementForm::Empty => return Ok(()),
            StatementForm::Declaration(declaration) => {
                return self.locals(declaration, false, block);
            }
            StatementForm::Expression(value) => return self.evaluated(value, block),
            StatementForm::Block(inside) => {
                let mut inner = Vec::new();
                self.scoped(inside, &mut inner).map(|()| StatementKind::Block(inner))
            }
            StatementForm::If(branch) => self.branch(branch),
            StatementForm::Loop(repeated) => self.repetition(repeated),
            StatementForm::Switch(value, inside) => self.switch(value, inside),
            _ => self.simple_statement(written),
        };
        block.extend(self.reported(kind)?.map(|kind| Statement { kind, span: written.span }));
        Ok(())
    }

    fn simple_statement(&mut self, written: &ast::Statement<'a>) -> Result<StatementKind, Draft> {
        let span = written.span;
        self.items.spend(1, span)?;
        match &written.form {
            StatementForm::Return(value) => {
                self.result(value.as_ref(), span).map(StatementKind::Return)
            }
            StatementForm::Break if self.context.breakables > 0 => Ok(StatementKind::Break),
            StatementForm::Break => Err(misplaced("`break`", "loop", span)),
            StatementForm::Continue if self.context.loops > 0 => Ok(StatementKind::Continue),
            StatementForm::Continue => Err(misplaced("`continue`", "loop", span)),
            StatementForm::Discard => Ok(StatementKind::Discard),
            _ => Err(misplaced("this label", "`switch`", span)),
        }
    }

    fn result(&mut self, value: Option<&ast::Expr<'a>>, span: Span) -> Result<Option<Expr>, Draft> {
        self.context.has_return = true;
        let ty = self.context.function.map_or(Type::Void, |id| self.unit[id].result.clone());
        match (value, &ty) {
            (None, Type::Void) => Ok(None),
            (Some(value), ty) if *ty != Type::Void => {
                let value = self.expression(value)?;
                self.convert(value, ty).map(Some)
            }
            (_, ty) => {
                let message =
                    format!("this does not fit the function's result, which is {}", shown(ty));
                Err(Draft::error(Code::Type, span, message))
            }
        }
    }

    fn condition(&mut self, written: &ast::Expr<'a>) -> Checked {
        let value = self.expression(written)?;
        if value.ty.shape() == Some(Shape::Scalar) {
            return Ok(with_scalar(value, Scalar::Bool));
        }
        let message = format!("a condition must be one value, and this is a {}", shown(&value.ty));
        Err(Draft::error(Code::Type, written.span, message)
            .help("put it in `any(...)` or `all(...)`"))
    }

    /// The n of `[unroll(n)]`. No other attribute changes what a loop does.
    fn most_turns(&mut self, attributes: &[ast::Attribute<'a>]) -> Option<u32> {
        let unroll = attributes.iter().find(|attribute| attribute.name.is("unroll"))?;
        let turns = self.known_number(unroll.arguments.first()?).ok()?;
        (turns >= 1.0).then_some(turns as u32)
    }

    fn branch(&mut self, written: &ast::If<'a>) -> Result<StatementKind, Draft> {
        let condition = self.condition(&written.condition);
        self.context.conditions += 1;
        let accept = self.inner(Some(&written.accept))?;
        let reject = self.inner(written.reject.as_ref())?;
        self.context.conditions -= 1;
        condition.map(|condition| StatementKind::If(Box::new(If { condition, accept, reject })))
    }

    fn repetition(&mut self, written: &ast::Loop<'a>) -> Result<StatementKind, Draft> {
        let mut repeated = self.loop_head(written)?;
        self.context.loops += 1;
        self.context.breakables += 1;
        repeated.body = self.inner(written.body.as_ref())?;
        self.context.loops -= 1;
        self.context.breakables -= 1;
        Ok(StatementKind::Loop(repeated))
    }

    fn loop_head(&mut self, written: &ast::Loop<'a>) -> Result<Box<Loop>, Draft> {
        let mut start = Vec::new();
        match &written.start {
            Some(ast::Statement { form: StatementForm::Declaration(declaration), .. }) => {
                self.locals(declaration, true, &mut start)?;
            }
            Some(other) => self.statement(other, &mut start)?,
            None => {}
        }
        let condition =
            written.condition.as_ref().map(|condition| self.condition(condition)).transpose();
        let condition = self.reported(condition)?.flatten();
        let step = written.step.as_ref().map(|step| self.expression(step)).transpose();
        let step = self.reported(step)?.flatten();
        let form = written.form;
        let most_turns = self.most_turns(&written.attributes);
        Ok(Box::new(Loop { form, start, condition, step, body: Vec::new(), most_turns }))
    }

    fn switch(
        &mut self,
        value: &ast::Expr<'a>,
        inside: &[ast::Statement<'a>],
    ) -> Result<StatementKind, Draft> {
        let value = self.expression(value).and_then(|value| self.convert(value, &Type::INT));
        let (mut cases, mut seen) = (Vec::<Case>::new(), HashSet::new());
        self.context.breakables += 1;
        self.context.scopes.open();
        for statement in inside {
            if let StatementForm::Label(label) = &statement.form {
                let label = self.label(label.as_ref(), statement.span, &mut seen, &mut cases);
                self.reported(label)?;
            } else if let Some(case) = cases.last_mut() {
                self.statement(statement, &mut case.body)?;
            }
        }
        self.context.scopes.close();
        self.context.breakables -= 1;
        value.map(|value| StatementKind::Switch(value, cases))
    }

    fn label(
        &mut self,
        written: Option<&ast::Expr<'a>>,
        span: Span,
        seen: &mut HashSet<Option<i32>>,
        cases: &mut Vec<Case>,
    ) -> Done {
        let label =
            written.map(|label| self.known_number(label)).transpose()?.map(|label| label as i32);
        if !seen.insert(label) {
            let message = "the `switch` has this label already";
            return Err(Draft::error(Code::ControlFlow, span, message));
        }
        let runs_on = cases.last().is_some_and(|last| !last.body.is_empty() && !leaves(&last.body));
        match cases.last_mut() {
            Some(last) if last.body.is_empty() => last.labels.push(label),
            _ => cases.push(Case { labels: vec![label], body: Vec::new() }),
        }
        if runs_on && self.context.errors.is_empty() {
            let message = "the case before this one runs on into it";
            return Err(Draft::error(Code::ControlFlow, span, message).help("end it with `break`"));
        }
        Ok(())
    }
}

/// Whether nothing after the block is reached from it.
fn leaves(block: &Block) -> bool {
    block.iter().any(|statement| match &statement.kind {
        StatementKind::Break
        | StatementKind::Continue
        | StatementKind::Return(_)
        | StatementKind::Discard => true,
        StatementKind::Block(inner) => leaves(inner),
        StatementKind::If(branch) => leaves(&branch.accept) && leaves(&branch.reject),
        _ => false,
    })
}
