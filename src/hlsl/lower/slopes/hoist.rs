//! Takes samples before the branch that holds them, where their coordinates are known by then.

use std::ptr::from_ref;

use naga::FastHashMap;

use super::Plan;
use crate::hlsl::lower::Lowering;
use crate::hlsl::lower::study::{Scope, Variable, Variables};
use crate::hlsl::tree::walk::{blocks_of, each_statement, each_target, expressions_of};
use crate::hlsl::tree::{Expr, Kind, LocalId, Statement, StatementKind, Type};
use crate::ir::builder::Value;
use crate::ir::notes::Comment;

/// Locals that are declared ahead for one sample, each for the next.
const LONGEST_CHAIN: usize = 8;
/// Early returns of one function at which hoisting is tried.
const MOST_TRIES: usize = 4;

/// What is evaluated early, with the statement that it is from.
#[derive(Clone, Copy)]
pub enum Hoist<'a> {
    Declaration(&'a Statement),
    Term(&'a Expr, &'a Statement),
}

/// Statements that only some pixels run, and what can be taken out of them.
struct Region<'a, 'p> {
    plan: &'p Plan<'a>,
    scope: Scope<'a>,
    written: Variables,
    declared: FastHashMap<LocalId, &'a Statement>,
    hoists: Vec<Hoist<'a>>,
    /// The expressions that those evaluate.
    terms: Vec<&'a Expr>,
}

impl<'a> Plan<'a> {
    /// `is_body` tells that the block is all of its function, so that a `return` parts no more.
    pub(super) fn hoist_in(&mut self, scope: Scope<'a>, block: &'a [Statement], is_body: bool) {
        let mut tries = 0;
        for (index, statement) in block.iter().enumerate() {
            let mut returns = false;
            each_statement(&block[index..=index], &mut |inner| {
                returns |=
                    matches!(inner.kind, StatementKind::Return(_)) && self.divergence.has(inner);
            });
            if is_body && returns && tries < MOST_TRIES {
                tries += 1;
                if self.hoist_out_of(scope, &block[index..]) {
                    return;
                }
            }
            let is_branch =
                matches!(statement.kind, StatementKind::If(_) | StatementKind::Switch(..));
            if !(is_branch
                && self.divergence.has(statement)
                && self.hoist_out_of(scope, &block[index..=index]))
            {
                blocks_of(statement).for_each(|inner| self.hoist_in(scope, inner, false));
            }
        }
    }

    /// Hoists all that needs slopes, or nothing.
    fn hoist_out_of(&mut self, scope: Scope<'a>, block: &'a [Statement]) -> bool {
        let (written, declared) = (scope.study.written_in(block), FastHashMap::default());
        let mut region =
            Region { plan: self, scope, written, declared, hoists: Vec::new(), terms: Vec::new() };
        let mut can_hoist = true;
        each_statement(block, &mut |statement| {
            if let StatementKind::Declare(local, _) = statement.kind {
                region.declared.insert(local, statement);
            }
            // Every pixel evaluates the first condition anyway.
            let stays = std::ptr::eq(statement, &block[0])
                && matches!(statement.kind, StatementKind::If(_));
            can_hoist = can_hoist
                && (stays
                    || expressions_of(statement).all(|it| region.take_samples(it, statement)));
        });
        let Region { hoists, terms, .. } = region;
        if can_hoist && !hoists.is_empty() {
            self.hoisted.extend(terms.into_iter().map(from_ref));
            self.hoists.insert(&block[0], hoists);
        }
        can_hoist
    }
}

impl<'a> Region<'a, '_> {
    fn take_samples(&mut self, expr: &'a Expr, statement: &'a Statement) -> bool {
        if !self.plan.needs_slopes(expr) {
            return expr.operands().all(|operand| self.take_samples(operand, statement));
        }
        if let StatementKind::Declare(local, Some(value)) = &statement.kind
            && std::ptr::eq(value, expr)
            && !self.written.contains(&Variable::Local(*local))
        {
            return self.take_local(*local, 0);
        }
        let is_known = self.is_known(expr, 0);
        self.hoists.push(Hoist::Term(expr, statement));
        self.terms.push(expr);
        is_known
    }

    /// Whether a local has its value before the region, if need be by moving its declaration.
    fn take_local(&mut self, local: LocalId, chain: usize) -> bool {
        if self.written.contains(&Variable::Local(local)) {
            return false;
        }
        let Some(statement) = self.declared.get(&local).copied() else { return true };
        let StatementKind::Declare(_, Some(value)) = &statement.kind else { return false };
        let is_known = chain < LONGEST_CHAIN && self.is_known(value, chain + 1);
        self.declared.remove(&local);
        self.hoists.push(Hoist::Declaration(statement));
        self.terms.push(value);
        is_known
    }

    /// Whether an expression has no effects, and the same value before the region.
    fn is_known(&mut self, expr: &'a Expr, chain: usize) -> bool {
        let study = self.scope.study;
        let mut writes = expr.ty == Type::Void;
        each_target(study.unit, expr, |_| writes = true);
        !writes
            && match expr.kind {
                Kind::Local(local) => self.take_local(local, chain),
                Kind::Global(global) => !self.written.contains(&Variable::Global(global)),
                Kind::Call(callee, _) => {
                    study.facts(callee).writes.is_empty()
                        && !self.written.iter().any(|it| matches!(it, Variable::Global(_)))
                }
                Kind::Target => false,
                _ => true,
            }
            && expr.operands().all(|operand| self.is_known(operand, chain))
    }
}

impl<'a> Lowering<'a, '_> {
    pub fn hoist_before(&mut self, statement: &Statement) {
        let Some(hoists) = self.plan.hoists.get(&from_ref(statement)) else { return };
        self.build().heading("Ahead of the branch, where slopes are defined.");
        for &hoist in hoists {
            let (Hoist::Declaration(statement) | Hoist::Term(_, statement)) = hoist;
            self.stand_at(statement.span);
            match (hoist, &statement.kind) {
                (Hoist::Term(term, _), _) => {
                    let value = self.value(term);
                    let name = self.name_for(term);
                    let value = self.build().name(value, name);
                    self.frame.hoisted.insert(term, value);
                }
                (_, StatementKind::Declare(local, value)) => {
                    self.declare(*local, value.as_ref());
                    self.frame.hoisted_locals.push(*local);
                }
                _ => {}
            }
        }
        self.build().note(Comment::BlankLine);
    }

    fn name_for(&self, term: &Expr) -> String {
        let unit = &self.entry.unit;
        match &term.kind {
            Kind::Fetch(_, arguments) => match arguments[0].root().kind {
                Kind::Global(global) => format!("{}_texel", unit[global].name.text),
                _ => "texel".to_owned(),
            },
            Kind::Call(callee, _) => format!("{}_result", unit[*callee].name.text),
            _ => "slope".to_owned(),
        }
    }

    pub fn hoisted(&self, expr: &Expr) -> Option<Value> {
        let hoisted = &self.frame.hoisted;
        if hoisted.is_empty() { None } else { hoisted.get(&from_ref(expr)).copied() }
    }
}
