//! Branches and loops, in the form that a person would have chosen.

use std::ops::Range;

use naga::{Literal, Statement, SwitchCase, SwitchValue};

use super::Writer;
use super::expression::Value;
use super::literal::Style;
use super::steps::{first_written, halves, only_written, range_of};

/// A loop that `for` or `while` can say.
struct Head {
    condition: Value,
    /// Whether the loop goes on while the condition holds, or until it does.
    holds: bool,
    update: Option<usize>,
    body: Range<usize>,
}

impl Writer<'_> {
    /// Goes on from the current line, and leaves one that holds the closing brace.
    fn block(&mut self, range: Range<usize>) {
        let scope = self.names.open();
        self.page.open();
        self.steps(range);
        self.page.close();
        self.names.close(scope);
    }

    fn is_blank(&self, range: &Range<usize>) -> bool {
        first_written(&self.plan.steps, range.clone()).is_none()
    }

    /// The one statement of a block, if it needs no declaration before it.
    fn only_statement(&self, range: Range<usize>) -> Option<usize> {
        only_written(&self.plan.steps, range)
            .filter(|&at| self.plan.variables.declared_before(at).is_empty())
    }

    pub(super) fn branch(&mut self, mut at: usize) {
        self.page.begin("");
        while let Statement::If { condition, .. } = *self.plan.steps[at].statement {
            let [accept, reject] = halves(&self.plan.steps, at);
            let holds = !self.is_blank(&accept) || self.is_blank(&reject);
            self.page.put("if ");
            self.condition(condition, holds);
            self.block(if holds { accept } else { reject.clone() });
            if !holds || self.is_blank(&reject) {
                break;
            }
            self.page.put(" else");
            let is_branch =
                |&at: &usize| matches!(self.plan.steps[at].statement, Statement::If { .. });
            let Some(next) = self.only_statement(reject.clone()).filter(is_branch) else {
                self.block(reject);
                break;
            };
            self.page.put(" ");
            at = next;
        }
        self.page.end("");
    }

    pub(super) fn switch(&mut self, at: usize, selector: Value, cases: &[SwitchCase]) {
        self.page.begin("switch ");
        self.value(selector, Style::Plain);
        self.page.open();
        let mut start = at + 1;
        for group in cases.split_inclusive(|case| !case.fall_through) {
            let is_default = matches!(group, [SwitchCase { value: SwitchValue::Default, .. }]);
            self.page.begin(if is_default { "" } else { "case " });
            for case in group {
                match case.value {
                    SwitchValue::I32(number) => self.literal(Literal::I32(number), Style::Plain),
                    SwitchValue::U32(number) => self.literal(Literal::U32(number), Style::Plain),
                    SwitchValue::Default => self.page.put("default"),
                }
                let body = range_of(&self.plan.steps, &case.body, start);
                start = body.end;
                match case.fall_through {
                    false => self.block(body),
                    true if body.is_empty() => self.page.put(", "),
                    true => self.refuse(&"a case that falls through"),
                }
            }
            self.page.end("");
        }
        self.page.close();
        self.page.end("");
    }

    fn head(&self, at: usize) -> Option<Head> {
        let steps = &self.plan.steps;
        let Statement::Loop { break_if: None, .. } = steps[at].statement else { return None };
        let [body, continuing] = halves(steps, at);
        let test = first_written(steps, body.clone()).filter(|_| !steps[at].shares_values)?;
        let Statement::If { condition, .. } = *steps[test].statement else { return None };
        let [accept, reject] = halves(steps, test);
        let holds = self.is_blank(&accept);
        let (leave, stay) = if holds { (reject, accept) } else { (accept, reject) };
        let leaves = matches!(steps[self.only_statement(leave)?].statement, Statement::Break);
        let update = match self.is_blank(&continuing) {
            true => None,
            false => Some(self.only_statement(continuing).filter(|&it| self.is_update(it))?),
        };
        let body = steps[test].end..body.end;
        (leaves && self.is_blank(&stay)).then_some(Head { condition, holds, update, body })
    }

    fn is_update(&self, at: usize) -> bool {
        match self.plan.steps[at].statement {
            Statement::Store { .. } => self.declared_by(at).is_none(),
            other => matches!(other, Statement::Call { result: None, .. }),
        }
    }

    /// If the step gives a counter its first value, writes it with its `for`, and gives their end.
    pub(super) fn loop_that_starts_with(&mut self, first: usize) -> Option<usize> {
        let (counter, steps) = (self.stored_by(first)?, &self.plan.steps);
        let at = first_written(steps, first + 1..steps[first].block.end)?;
        let (head, end) = (self.head(at)?, steps[at].end);
        let outlives =
            self.declared_by(first).is_some() && self.plan.variables.get(counter).last >= end;
        if outlives || self.stored_by(head.update?) != Some(counter) {
            return None;
        }
        self.declare_variables(at);
        self.comments_before(at);
        self.headed_loop(Some(first), head);
        Some(end)
    }

    fn headed_loop(&mut self, first: Option<usize>, head: Head) {
        let scope = self.names.open();
        if let Some(update) = head.update {
            self.page.begin("for (");
            first.into_iter().for_each(|first| self.simple_statement(first));
            self.page.put("; ");
            self.condition(head.condition, head.holds);
            self.page.put("; ");
            self.simple_statement(update);
            self.page.put(")");
        } else {
            self.page.begin("while ");
            self.condition(head.condition, head.holds);
        }
        self.block(head.body);
        self.page.end("");
        self.names.close(scope);
    }

    pub(super) fn any_loop(&mut self, at: usize) {
        if let Some(head) = self.head(at) {
            return self.headed_loop(None, head);
        }
        let Statement::Loop { break_if, .. } = *self.plan.steps[at].statement else { return };
        let ([body, continuing], scope) = (halves(&self.plan.steps, at), self.names.open());
        self.page.begin("loop");
        self.page.open();
        if break_if.is_none() && !self.is_left_by_break(at) {
            self.page.line("if false { break; }");
            self.page.comment_behind("WGSL wants every loop to have a way out");
        }
        self.steps(body);
        if break_if.is_some() || !self.is_blank(&continuing) {
            self.page.begin("continuing");
            self.page.open();
            self.steps(continuing);
            if let Some(condition) = break_if {
                self.page.begin("break if ");
                self.condition(condition, true);
                self.page.end(";");
            }
            self.page.close();
            self.page.end("");
        }
        self.page.close();
        self.page.end("");
        self.names.close(scope);
    }

    fn is_left_by_break(&self, at: usize) -> bool {
        let steps = &self.plan.steps;
        let left_by = |inner: usize| {
            std::iter::successors(steps[inner].parent, |&it| steps[it].parent)
                .find(|&it| !matches!(steps[it].statement, Statement::If { .. }))
        };
        (at + 1..steps[at].end)
            .any(|it| matches!(steps[it].statement, Statement::Break) && left_by(it) == Some(at))
    }

    /// Whether WGSL may take the end of these steps for reachable. It goes on after a `discard`.
    pub(super) fn can_reach_end(&self, range: Range<usize>) -> bool {
        let steps = &self.plan.steps;
        let statements = std::iter::successors(Some(range.start), |&at| Some(steps.get(at)?.end));
        statements.take_while(|&at| at < range.end).all(|at| match steps[at].statement {
            Statement::Return { .. } => false,
            Statement::If { .. } => halves(steps, at).into_iter().any(|it| self.can_reach_end(it)),
            _ => true,
        })
    }
}
