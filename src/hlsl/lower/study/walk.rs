//! Ways through the tree.

use crate::hlsl::tree::{Block, Expr, Statement, StatementKind};

/// The blocks right inside a statement, in the order of the source.
pub fn blocks_of(statement: &Statement) -> impl Iterator<Item = &Block> {
    let (first, second, cases) = match &statement.kind {
        StatementKind::Block(block) => (Some(block), None, &[][..]),
        StatementKind::If(branch) => (Some(&branch.accept), Some(&branch.reject), &[][..]),
        StatementKind::Loop(repeat) => (Some(&repeat.start), Some(&repeat.body), &[][..]),
        StatementKind::Switch(_, cases) => (None, None, &cases[..]),
        _ => (None, None, &[][..]),
    };
    first.into_iter().chain(second).chain(cases.iter().map(|case| &case.body))
}

/// The expressions of a statement that are in none of its blocks.
pub fn expressions_of(statement: &Statement) -> impl Iterator<Item = &Expr> {
    let (first, second) = match &statement.kind {
        StatementKind::Declare(_, value) | StatementKind::Return(value) => (value.as_ref(), None),
        StatementKind::Evaluate(value) | StatementKind::Switch(value, _) => (Some(value), None),
        StatementKind::If(branch) => (Some(&branch.condition), None),
        StatementKind::Loop(repeat) => (repeat.condition.as_ref(), repeat.step.as_ref()),
        _ => (None, None),
    };
    first.into_iter().chain(second)
}

/// The statements, and all those inside them.
pub fn each_statement<'a>(block: &'a [Statement], visit: &mut impl FnMut(&'a Statement)) {
    for statement in block {
        visit(statement);
        blocks_of(statement).for_each(|inner| each_statement(inner, visit));
    }
}

/// The expression and all those inside it, operands first.
pub fn each_term<'a>(expr: &'a Expr, visit: &mut impl FnMut(&'a Expr)) {
    for operand in expr.operands() {
        each_term(operand, visit);
    }
    visit(expr);
}

pub fn each_term_in<'a>(block: &'a [Statement], visit: &mut impl FnMut(&'a Expr)) {
    each_statement(block, &mut |statement| {
        expressions_of(statement).for_each(|expr| each_term(expr, visit));
    });
}

pub fn any_term<'a>(expr: &'a Expr, holds: impl Fn(&'a Expr) -> bool) -> bool {
    let mut found = false;
    each_term(expr, &mut |term| found = found || holds(term));
    found
}

/// The last statement that is no comment.
pub fn last_of(block: &[Statement]) -> Option<&Statement> {
    block.iter().rfind(|statement| !matches!(statement.kind, StatementKind::Comment(_)))
}
