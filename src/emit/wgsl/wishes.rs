//! Names for the values that need a `let` and have none in the IR.

use std::borrow::Cow;

use naga::{BinaryOperator, Expression, MathFunction, ScalarKind};

use super::Writer;
use super::expression::Value;
use super::shape::Shape;

impl<'a> Writer<'a> {
    pub(super) fn wish(&self, value: Value) -> Cow<'a, str> {
        if let Some(name) = self.function.named_expressions.get(&value) {
            return name.into();
        }
        let shape = self.shape(value);
        match self.expressions[value] {
            Expression::Load { pointer } => {
                let prefix = if self.fact(value).is_stale { "old_" } else { "this_" };
                [prefix, self.last_name_in(pointer)].concat().into()
            }
            Expression::CallResult(function) => {
                [self.names.get(self.functions[function.index()]), "_result"].concat().into()
            }
            _ if matches!(shape, Shape::Numbers(ScalarKind::Bool, _)) => "condition".into(),
            ref other => noun(other, shape).into(),
        }
    }

    /// The variable or the member that a pointer ends in.
    fn last_name_in(&self, pointer: Value) -> &str {
        let name = match self.expressions[pointer] {
            Expression::Access { base, .. } => return self.last_name_in(base),
            Expression::AccessIndex { base, index } => {
                return match self.shape(base) {
                    Shape::Other(ty) if self.structs.contains_key(&ty) => {
                        &self.structs[&ty].members[index as usize]
                    }
                    _ => self.last_name_in(base),
                };
            }
            Expression::LocalVariable(local) => self.plan.variables.get(local).name,
            Expression::GlobalVariable(global) => Some(self.globals[global.index()]),
            Expression::FunctionArgument(index) => Some(self.arguments[index as usize]),
            _ => None,
        };
        name.map_or("value", |name| self.names.get(name))
    }
}

fn noun(expression: &Expression, shape: Shape) -> &'static str {
    match *expression {
        Expression::ImageSample { .. } => "texel",
        Expression::ImageQuery { .. } => "size",
        Expression::Derivative { .. } => "slope",
        Expression::Select { .. } => "choice",
        Expression::Access { .. } => "element",
        Expression::Unary { .. } => "negated",
        Expression::As { .. } if shape.is_integer() => "whole",
        Expression::Binary { op: BinaryOperator::Add, .. } => "sum",
        Expression::Binary { op: BinaryOperator::Subtract, .. } => "difference",
        Expression::Binary { op: BinaryOperator::Multiply, .. } => "product",
        Expression::Binary { op: BinaryOperator::Divide, .. } => "quotient",
        Expression::Binary { op: BinaryOperator::Modulo, .. } => "remainder",
        Expression::Math { fun, .. } => match fun {
            MathFunction::Abs | MathFunction::Length | MathFunction::Distance => "magnitude",
            MathFunction::Min => "least",
            MathFunction::Max => "greatest",
            MathFunction::Clamp | MathFunction::Saturate => "clamped",
            MathFunction::Sin => "sine",
            MathFunction::Cos => "cosine",
            MathFunction::Acos | MathFunction::Asin | MathFunction::Atan | MathFunction::Atan2 => {
                "angle"
            }
            MathFunction::Ceil
            | MathFunction::Floor
            | MathFunction::Round
            | MathFunction::Trunc => "rounded",
            MathFunction::Fract => "fraction",
            MathFunction::Exp | MathFunction::Exp2 | MathFunction::Pow => "power",
            MathFunction::Log | MathFunction::Log2 => "logarithm",
            MathFunction::Sqrt | MathFunction::InverseSqrt => "root",
            MathFunction::Dot | MathFunction::Cross => "product",
            MathFunction::Normalize | MathFunction::Reflect | MathFunction::Refract => "direction",
            MathFunction::Mix => "blend",
            MathFunction::Step | MathFunction::SmoothStep => "weight",
            _ => "value",
        },
        _ if matches!(shape, Shape::Matrix(..)) => "matrix",
        _ if shape.width() > 1 => "vector",
        _ => "value",
    }
}
