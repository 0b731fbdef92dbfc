//! Finds the constant expressions that WGSL would refuse.
//!
//! `1 / 0`, `sqrt(-1)` and `clamp(x, 1, 0)` have some value when a shader runs, but they are errors
//! when it compiles, even in dead code. Putting one operand in a variable defers them.

use naga::{
    Arena, BinaryOperator, Expression, Function, Handle, MathFunction, Module, UnaryOperator,
};

use super::evaluate::{Numbers, evaluate};
use super::names::Name;
use super::operands::each_operand;
use super::plan::Fact;
use super::shape::Shape;
use crate::ir::builder::compares;

/// An operand that must not be a constant.
#[derive(Clone, Copy)]
pub struct Guard {
    pub user: Handle<Expression>,
    pub operand: Handle<Expression>,
    pub wish: &'static str,
    /// From when it is written.
    pub name: Option<Name>,
}

/// Notes whether the expression is a constant, or gives the guard that it needs.
#[inline]
pub fn judge(
    module: &Module,
    function: &Function,
    facts: &mut [Fact],
    user: Handle<Expression>,
) -> Option<Guard> {
    let expression = &function.expressions[user];
    let (mut constants, mut others) = (0, 0);
    each_operand(expression, |operand| match facts[operand.index()].is_constant {
        true => constants += 1,
        false => others += 1,
    });
    if constants == 0 {
        facts[user.index()].is_constant = matches!(
            expression,
            Expression::Literal(_) | Expression::Constant(_) | Expression::ZeroValue(_)
        );
        return None;
    }
    let judge = Judge { module, expressions: &function.expressions, facts };
    let is_constant = others == 0 && !matches!(expression, Expression::Derivative { .. });
    let fault = judge.bad_operand(user).or_else(|| is_constant.then(|| judge.bad_result(user))?);
    let fact = &mut facts[user.index()];
    fact.is_guarded = fault.is_some();
    fact.is_constant = is_constant && !fact.is_guarded && !fact.is_bound;
    fault.map(|(operand, wish)| Guard { user, operand, wish, name: None })
}

struct Judge<'a> {
    module: &'a Module,
    expressions: &'a Arena<Expression>,
    facts: &'a [Fact],
}

/// An operand to defer, with a name for it.
type Fault = (Handle<Expression>, &'static str);

impl Judge<'_> {
    fn shape(&self, value: Handle<Expression>) -> Shape {
        self.facts[value.index()].shape
    }

    fn is_constant(&self, value: Handle<Expression>) -> bool {
        self.facts[value.index()].is_constant
    }

    fn evaluate(&self, value: Handle<Expression>) -> Option<Numbers> {
        evaluate(self.module, self.expressions, value)
    }

    /// Whether `value` is a constant that is not known to pass.
    fn fails(&self, value: Handle<Expression>, passes: impl Fn(f64) -> bool) -> bool {
        self.is_constant(value) && !self.evaluate(value).is_some_and(|it| it.lanes().all(passes))
    }

    fn are_out_of_order(&self, edges: [Handle<Expression>; 2], can_meet: bool) -> bool {
        let in_order = || {
            let (low, high) = (self.evaluate(edges[0])?, self.evaluate(edges[1])?);
            let mut pairs = low.lanes().zip(high.lanes());
            Some(pairs.all(|(low, high)| low < high || can_meet && low == high))
        };
        edges.iter().all(|&edge| self.is_constant(edge)) && in_order() != Some(true)
    }

    /// A constant operand that is an error whatever the others are.
    fn bad_operand(&self, user: Handle<Expression>) -> Option<Fault> {
        use BinaryOperator::{Divide, Modulo, ShiftLeft, ShiftRight};
        match self.expressions[user] {
            Expression::Access { base, index } => {
                let length = self.shape(base).length(self.module)?.into();
                self.fails(index, |index| (0.0..length).contains(&index))
                    .then_some((index, "index"))
            }
            Expression::Binary { op: Divide | Modulo, right, .. } => {
                let is_zero = self.shape(right).is_integer() && self.fails(right, |it| it != 0.0);
                is_zero.then_some((right, "divisor"))
            }
            Expression::Binary { op: ShiftLeft | ShiftRight, right, .. } => {
                self.fails(right, |bits| bits < u32::BITS.into()).then_some((right, "bits"))
            }
            Expression::Math {
                fun: MathFunction::Clamp,
                arg1: Some(low),
                arg2: Some(high),
                ..
            } => self.are_out_of_order([low, high], true).then_some((low, "low")),
            Expression::Math { fun: MathFunction::SmoothStep, arg, arg1: Some(high), .. } => {
                self.are_out_of_order([arg, high], false).then_some((arg, "edge"))
            }
            _ => None,
        }
    }

    /// For an expression of constants only, whether its value may be an error.
    fn bad_result(&self, user: Handle<Expression>) -> Option<Fault> {
        use BinaryOperator::{Divide, LogicalAnd, LogicalOr, Modulo};
        let fault = match self.expressions[user] {
            Expression::Binary { op, .. } if compares(op) => return None,
            Expression::Binary { op: LogicalAnd | LogicalOr, .. } => return None,
            Expression::Binary { op: Divide | Modulo, right, .. } => (right, "divisor"),
            Expression::Unary { op: UnaryOperator::Negate | UnaryOperator::BitwiseNot, expr }
            | Expression::As { expr, .. }
                if self.shape(user).is_integer() =>
            {
                (expr, "operand")
            }
            Expression::Binary { left: first, .. } | Expression::Math { arg: first, .. } => {
                (first, "operand")
            }
            _ => return None,
        };
        self.evaluate(user).is_none().then_some(fault)
    }
}
