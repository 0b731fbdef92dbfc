//! Whether a loop is sure to end.

use super::{Scope, Variable, Variables};
use crate::hlsl::tree::walk::{any_term, each_statement, each_target, each_term, each_term_in};
use crate::hlsl::tree::{
    Binary, Expr, Kind, LocalId, Loop, Scalar, Statement, StatementKind, Storage, Type,
};

/// A loop that counts further than this is taken for one that does not count.
const MOST_COUNTED: f64 = 65_536.0;

/// What keeps a loop from running for ever.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Turns {
    /// It counts towards a bound.
    Counted,
    /// The author's `[unroll(n)]`.
    AtMost(u32),
    /// Nothing but Direct3D's own limit.
    Unknown,
}

/// The part of a loop's condition that ends it.
#[derive(Clone, Copy)]
pub struct Counting<'a> {
    pub test: &'a Expr,
    /// `None` if their number is not constant.
    turns: Option<f64>,
}

/// Without a conversion from an int, which keeps the order of numbers well enough.
fn plain(expr: &Expr) -> &Expr {
    match &expr.kind {
        Kind::Convert(inner) if inner.ty.scalar() == Some(Scalar::Int) => inner,
        _ => expr,
    }
}

/// What each turn adds to a counter, or takes from it.
#[derive(Clone, Copy)]
struct Step<'a> {
    counter: LocalId,
    adds: bool,
    amount: &'a Expr,
}

fn as_step(expr: &Expr) -> Option<Step<'_>> {
    let Kind::Assign(assign) = &expr.kind else { return None };
    let Kind::Local(counter) = assign.target.kind else { return None };
    let Kind::Binary(op @ (Binary::Add | Binary::Subtract), pair) = &assign.value.kind else {
        return None;
    };
    let is_own = matches!(pair[0].kind, Kind::Target) || is_local(&pair[0], counter);
    is_own.then_some(Step { counter, adds: *op == Binary::Add, amount: &pair[1] })
}

fn is_local(expr: &Expr, local: LocalId) -> bool {
    matches!(expr.kind, Kind::Local(it) if it == local)
}

/// The parts of `a, b` or of `a && b`.
fn split<'a>(expr: &'a Expr, parts: &mut Vec<&'a Expr>) {
    match &expr.kind {
        Kind::Sequence(pair) if expr.ty != Type::BOOL => {
            pair.iter().for_each(|it| split(it, parts))
        }
        Kind::Binary(Binary::And, pair) => pair.iter().for_each(|it| split(it, parts)),
        _ => parts.push(expr),
    }
}

/// Those that every turn takes.
fn steps_of(repeat: &Loop) -> Vec<Step<'_>> {
    let mut taken = Vec::new();
    if let Some(step) = &repeat.step {
        split(step, &mut taken);
    }
    let mut continues = false;
    each_statement(&repeat.body, &mut |it| continues |= matches!(it.kind, StatementKind::Continue));
    for statement in &repeat.body {
        if let StatementKind::Evaluate(expr) = &statement.kind
            && !continues
        {
            taken.push(expr);
        }
    }
    taken.into_iter().filter_map(as_step).collect()
}

impl<'a> Scope<'a> {
    pub fn turns(&self, repeat: &'a Loop) -> Turns {
        match (repeat.most_turns, self.counting(repeat)) {
            (Some(most), Some(Counting { turns: Some(turns), .. })) if turns <= most.into() => {
                Turns::Counted
            }
            (Some(most), _) if f64::from(most) <= MOST_COUNTED => Turns::AtMost(most),
            (_, Some(_)) => Turns::Counted,
            (_, None) => Turns::Unknown,
        }
    }

    pub fn counting(&self, repeat: &'a Loop) -> Option<Counting<'a>> {
        let condition = repeat.condition.as_ref()?;
        let mut changing = self.study.written_in(&repeat.body);
        for expr in repeat.step.iter().chain([condition]) {
            changing.extend(self.study.written_by(expr));
        }
        let steps = steps_of(repeat);
        let mut tests = Vec::new();
        split(condition, &mut tests);
        tests.into_iter().find_map(|test| {
            let is_tested =
                |step: &&Step| test.operands().any(|it| is_local(plain(it), step.counter));
            let step = *steps.iter().find(is_tested)?;
            self.count(repeat, test, step, &changing)
                .filter(|_| self.writes_to(step.counter, repeat) == 1)
        })
    }

    fn writes_to(&self, counter: LocalId, repeat: &'a Loop) -> usize {
        let mut count = 0;
        let mut visit = |term| {
            each_target(self.study.unit, term, |it| {
                count += usize::from(is_local(it.root(), counter))
            });
        };
        repeat.condition.iter().chain(&repeat.step).for_each(|expr| each_term(expr, &mut visit));
        each_term_in(&repeat.body, &mut visit);
        count
    }

    /// `None` if the test may hold for ever.
    fn count(
        &self,
        repeat: &'a Loop,
        test: &'a Expr,
        Step { counter, adds, amount }: Step<'a>,
        changing: &Variables,
    ) -> Option<Counting<'a>> {
        let Kind::Binary(comparison, pair) = &test.kind else { return None };
        let is_left = is_local(plain(&pair[0]), counter);
        let bound = &pair[usize::from(is_left)];
        let rises = match comparison {
            Binary::Less | Binary::LessEqual => is_left,
            Binary::Greater | Binary::GreaterEqual => !is_left,
            _ => return None,
        };
        let step = self.known_number(amount)? * if adds { 1.0 } else { -1.0 };
        if step == 0.0 || (step > 0.0) != rises {
            return None;
        }
        let first = self.first_number(&repeat.start, counter);
        match (first, self.known_number(bound)) {
            (Some(first), Some(last)) => {
                // Beyond this, a float does not feel the step.
                let moves = first.abs().max(last.abs()) < step.abs() * f64::from(1 << 23);
                let is_inclusive = matches!(comparison, Binary::LessEqual | Binary::GreaterEqual);
                let count = ((last - first) / step).ceil() + f64::from(is_inclusive);
                (moves && count <= MOST_COUNTED).then_some(Counting { test, turns: Some(count) })
            }
            (None, Some(last)) if last.abs() > MOST_COUNTED => None,
            _ => {
                let is_int =
                    self.function?[counter].ty == Type::INT && !self.is_wide_local(counter);
                let ends = is_int && !any_term(bound, |it| self.spoils_bound(it, changing));
                ends.then_some(Counting { test, turns: None })
            }
        }
    }

    /// A bound may be made of constants and of ints that the loop leaves alone.
    fn spoils_bound(&self, term: &Expr, changing: &Variables) -> bool {
        let is_float = term.ty.scalar().is_some_and(Scalar::is_float);
        match term.kind {
            Kind::Local(local) => is_float || changing.contains(&Variable::Local(local)),
            Kind::Global(global) if self.study.is_written(global) => true,
            Kind::Global(global) => {
                let is_parameter = matches!(self.study.unit[global].storage, Storage::Parameter(_));
                is_float && (is_parameter || !self.is_constant(global))
            }
            Kind::Member(..) | Kind::Index(..) => is_float,
            Kind::Call(..) | Kind::Fetch(..) | Kind::Assign(_) => true,
            _ => false,
        }
    }

    fn first_number(&self, start: &[Statement], counter: LocalId) -> Option<f64> {
        start.iter().rev().find_map(|statement| match &statement.kind {
            StatementKind::Declare(local, Some(value)) if *local == counter => {
                self.known_number(value)
            }
            StatementKind::Evaluate(Expr { kind: Kind::Assign(assign), .. })
                if is_local(&assign.target, counter) =>
            {
                self.known_number(&assign.value)
            }
            _ => None,
        })
    }
}
