//! Ways through the tree.

use super::{Block, Direction, Expr, Kind, LocalId, Slot, Statement, StatementKind, Unit};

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

/// Every term of the statements, and of all those inside them.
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

/// Each time that a local is declared or named.
pub fn each_mention(block: &[Statement], mut visit: impl FnMut(LocalId)) {
    each_statement(block, &mut |statement| {
        if let StatementKind::Declare(local, _) = statement.kind {
            visit(local);
        }
        for expr in expressions_of(statement) {
            each_term(expr, &mut |term| {
                if let Kind::Local(local) = term.kind {
                    visit(local);
                }
            });
        }
    });
}

/// The places that this one term writes to.
pub fn each_target<'a>(unit: &Unit, term: &'a Expr, mut visit: impl FnMut(&'a Expr)) {
    match &term.kind {
        Kind::Assign(assign) => visit(&assign.target),
        Kind::Call(callee, arguments) => {
            let pairs = unit[*callee].parameters.iter().zip(arguments);
            pairs.filter(|(it, _)| it.direction != Direction::In).for_each(|(_, it)| visit(it));
        }
        Kind::Intrinsic(intrinsic, arguments) => {
            let pairs = intrinsic.signature().arguments.iter().zip(arguments);
            pairs.filter(|(slot, _)| **slot == Slot::Out).for_each(|(_, place)| visit(place));
        }
        _ => {}
    }
}
