//! Whether a loop is sure to end.

use super::walk::{any_term, each_statement, expressions_of};
use super::{Scope, Variable, Variables};
use crate::hlsl::tree::{
    Attribute, Binary, Expr, Kind, LocalId, Loop, Scalar, Statement, StatementKind, Storage, Type,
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

/// Without conversions, which keep the order of numbers well enough.
fn plain(expr: &Expr) -> &Expr {
    match &expr.kind {
        Kind::Convert(inner) if inner.ty.numeric().is_some_and(|it| it.scalar == Scalar::Int) => {
            inner
        }
        _ => expr,
    }
}

/// A counter, and what each turn adds to it.
type Step<'a> = (LocalId, Binary, &'a Expr);

fn as_step(expr: &Expr) -> Option<Step<'_>> {
    let Kind::Assign(assign) = &expr.kind else { return None };
    let Kind::Local(counter) = assign.target.kind else { return None };
    let Kind::Binary(op @ (Binary::Add | Binary::Subtract), pair) = &assign.value.kind else {
        return None;
    };
    let is_own = matches!(pair[0].kind, Kind::Target) || is_local(&pair[0], counter);
    is_own.then_some((counter, *op, &pair[1]))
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

impl<'a> Scope<'a> {
    pub fn turns(&self, repeat: &'a Loop) -> Turns {
        let counted = self.counting_test(repeat).map(|(_, count)| count);
        match (repeat.attribute, counted) {
            (Some(Attribute::Unroll(Some(most))), Some(Some(count))) if count <= most.into() => {
                Turns::Counted
            }
            (Some(Attribute::Unroll(Some(most @ 1..))), _) if f64::from(most) <= MOST_COUNTED => {
                Turns::AtMost(most)
            }
            (_, Some(_)) => Turns::Counted,
            _ => Turns::Unknown,
        }
    }

    /// The part of a loop's condition that ends it, with the number of turns if that is constant.
    pub fn counting_test(&self, repeat: &'a Loop) -> Option<(&'a Expr, Option<f64>)> {
        let (mut tests, mut steps) = (Vec::new(), Vec::new());
        let condition = repeat.condition.as_ref()?;
        split(condition, &mut tests);
        repeat.step.iter().for_each(|step| split(step, &mut steps));
        let mut continues = false;
        each_statement(&repeat.body, &mut |it| {
            continues |= matches!(it.kind, StatementKind::Continue)
        });
        steps.extend(repeat.body.iter().filter(|_| !continues).filter_map(|it| match &it.kind {
            StatementKind::Evaluate(expr) => Some(expr),
            _ => None,
        }));
        let mut changing = self.study.written_in(&repeat.body);
        changing
            .extend(repeat.step.iter().chain([condition]).flat_map(|it| self.study.written_by(it)));
        let steps: Vec<_> = steps.into_iter().filter_map(as_step).collect();
        tests.into_iter().find_map(|test| {
            let step =
                *steps.iter().find(|step| test.operands().any(|it| is_local(plain(it), step.0)))?;
            let count = self.count(repeat, test, step, &changing)?;
            (self.writes_to(step.0, repeat) == 1).then_some((test, count))
        })
    }

    fn writes_to(&self, counter: LocalId, repeat: &'a Loop) -> usize {
        let mut exprs: Vec<_> = repeat.condition.iter().chain(&repeat.step).collect();
        each_statement(&repeat.body, &mut |statement| exprs.extend(expressions_of(statement)));
        let mut count = 0;
        for expr in exprs {
            super::each_term(expr, &mut |term| {
                self.study
                    .targets_of(term, |it| count += usize::from(is_local(it.root(), counter)));
            });
        }
        count
    }

    /// `None` if the test may hold for ever.
    fn count(
        &self,
        repeat: &'a Loop,
        test: &'a Expr,
        (counter, op, step): Step<'a>,
        changing: &Variables,
    ) -> Option<Option<f64>> {
        let Kind::Binary(comparison, pair) = &test.kind else { return None };
        let is_left = is_local(plain(&pair[0]), counter);
        let bound = &pair[usize::from(is_left)];
        let rises = match comparison {
            Binary::Less | Binary::LessEqual => is_left,
            Binary::Greater | Binary::GreaterEqual => !is_left,
            _ => return None,
        };
        let step = self.known_number(step)? * if op == Binary::Add { 1.0 } else { -1.0 };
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
                (moves && count <= MOST_COUNTED).then_some(Some(count))
            }
            (None, Some(last)) if last.abs() > MOST_COUNTED => None,
            _ => {
                let is_int =
                    self.function?[counter].ty == Type::INT && !self.is_wide_local(counter);
                (is_int && !any_term(bound, |it| self.spoils_bound(it, changing))).then_some(None)
            }
        }
    }

    /// A bound may be made of constants and of ints that the loop leaves alone.
    fn spoils_bound(&self, term: &Expr, changing: &Variables) -> bool {
        let is_float = term.ty.numeric().is_some_and(|numeric| numeric.scalar.is_float());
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
