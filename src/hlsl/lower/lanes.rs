//! Values as plain rows of numbers, which is how HLSL's lists, casts and constructors see them.

use naga::{BinaryOperator, Expression, MathFunction, ScalarKind};

use super::Lowering;
use super::place::{Home, Index};
use super::types::{kind_of, matrix_sides, part_count, part_type, scalar_kind, width_of};
use crate::hlsl::tree::{Expr, Kind, Scalar, Type};
use crate::ir::builder::Value;

/// One number.
#[derive(Clone, Copy, Debug)]
pub enum Lane {
    Literal(f64),
    /// A scalar, or a component of a vector.
    Of(Value, u8),
}

/// Neighbouring lanes of one vector, as one value.
enum Run {
    Literal(f64),
    Value(Value),
}

/// The number of a literal, through any conversions.
pub fn literal_in(expr: &Expr) -> Option<f64> {
    match &expr.kind {
        Kind::Literal(number) => Some(*number),
        Kind::Convert(inner) => Some(expr.ty.scalar()?.convert(literal_in(inner)?)),
        _ => None,
    }
}

impl<'a> Lowering<'a, '_> {
    pub(super) fn constant(&mut self, number: f64, kind: ScalarKind) -> Value {
        match kind {
            ScalarKind::Bool => self.build().boolean(number != 0.0),
            ScalarKind::Sint => self.build().integer(number as i32),
            _ => self.build().literal(number as f32),
        }
    }

    /// The same numbers in another kind. What is no scalar or vector stays as it is.
    pub(super) fn coerce(&mut self, value: Value, kind: ScalarKind) -> Value {
        if value.kind == kind || value.width == 0 {
            return value;
        }
        if kind != ScalarKind::Bool {
            return self.build().convert(value, kind);
        }
        let zero = self.constant(0.0, value.kind);
        self.build().binary(BinaryOperator::NotEqual, value, zero)
    }

    /// A scalar or a vector converted to `to`, and held in `kind`.
    pub(super) fn converted(&mut self, value: Value, to: Scalar, kind: ScalarKind) -> Value {
        if to == Scalar::Int && value.kind == ScalarKind::Float && kind == ScalarKind::Float {
            let is_whole = matches!(
                self.stage.build.function.expressions[value.handle],
                Expression::Math {
                    fun: MathFunction::Floor | MathFunction::Ceil | MathFunction::Trunc,
                    ..
                }
            );
            return if is_whole { value } else { self.build().math(MathFunction::Trunc, [value]) };
        }
        let value = self.coerce(value, scalar_kind(to));
        self.coerce(value, kind)
    }

    pub(super) fn lanes_of(&mut self, value: Value, ty: &Type) -> Vec<Lane> {
        let mut lanes = Vec::with_capacity(ty.len());
        self.add_lanes(value, ty, &mut lanes);
        lanes
    }

    fn add_lanes(&mut self, value: Value, ty: &Type, lanes: &mut Vec<Lane>) {
        lanes.extend((0..value.width).map(|component| Lane::Of(value, component)));
        for index in (0..part_count(ty)).filter(|_| value.width == 0 && ty.len() > 0) {
            let part = self.part(Home::Value(value), ty, Index::Fixed(index)).value();
            self.add_lanes(part, &part_type(ty, index), lanes);
        }
    }

    /// A list, a constructor or a cast: the numbers of the parts fill the type.
    pub(super) fn flatten(&mut self, parts: &'a [Expr], ty: &Type) -> Value {
        let mut lanes = Vec::with_capacity(ty.len());
        parts.iter().for_each(|part| self.add_lanes_of(part, &mut lanes));
        self.filled(ty, &mut lanes.into_iter())
    }

    pub(super) fn add_lanes_of(&mut self, expr: &'a Expr, lanes: &mut Vec<Lane>) {
        match (&expr.kind, literal_in(expr)) {
            (_, Some(number)) => lanes.push(Lane::Literal(number)),
            (Kind::Construct(parts), _) => parts.iter().for_each(|it| self.add_lanes_of(it, lanes)),
            _ => {
                let value = self.value(expr);
                self.add_lanes(value, &expr.ty, lanes);
            }
        }
    }

    /// `(S)x`
    pub(super) fn fill(&mut self, scalar: &'a Expr, ty: &Type) -> Value {
        let lane = match literal_in(scalar) {
            Some(0.0) => return self.zero(ty),
            Some(number) => Lane::Literal(number),
            None => Lane::Of(self.value(scalar), 0),
        };
        self.filled(ty, &mut std::iter::repeat(lane))
    }

    /// A value of the next numbers, each converted.
    pub(super) fn filled(&mut self, ty: &Type, lanes: &mut dyn Iterator<Item = Lane>) -> Value {
        match (ty, matrix_sides(ty)) {
            _ if ty.len() == 0 => self.zero(ty),
            (Type::Numeric(numeric), Some(_)) => self.built_from_parts(ty, |this, _, row| {
                this.converted_lanes(lanes, width_of(row), numeric.scalar, ScalarKind::Float)
            }),
            (Type::Numeric(numeric), None) => {
                self.converted_lanes(lanes, width_of(ty), numeric.scalar, kind_of(ty))
            }
            _ => self.built_from_parts(ty, |this, _, part| this.filled(part, lanes)),
        }
    }

    fn converted_lanes(
        &mut self,
        lanes: &mut dyn Iterator<Item = Lane>,
        width: u8,
        to: Scalar,
        kind: ScalarKind,
    ) -> Value {
        let lanes: Vec<_> =
            (0..width).map(|_| lanes.next().unwrap_or(Lane::Literal(0.0))).collect();
        self.joined(&lanes, |this, run| match run {
            Run::Value(value) => this.converted(value, to, kind),
            Run::Literal(number) => this.constant(to.convert(number), kind),
        })
    }

    /// One to four lanes that are of this kind already.
    pub(super) fn vector(&mut self, lanes: &[Lane], kind: ScalarKind, is_color: bool) -> Value {
        self.joined(lanes, |this, run| match run {
            Run::Value(value) => {
                let expression = &this.stage.build.function.expressions[value.handle];
                let is_picked = matches!(
                    expression,
                    Expression::Swizzle { .. } | Expression::AccessIndex { .. }
                );
                this.lettered(value, is_color && is_picked)
            }
            Run::Literal(number) => this.constant(number, kind),
        })
    }

    /// Joins what `finish` makes of each literal, and of each run of components of one value.
    fn joined(&mut self, lanes: &[Lane], mut finish: impl FnMut(&mut Self, Run) -> Value) -> Value {
        let together =
            |a: &Lane, b: &Lane| matches!((a, b), (Lane::Of(a, _), Lane::Of(b, _)) if a == b);
        let mut parts = Vec::with_capacity(lanes.len());
        for run in lanes.chunk_by(together) {
            let component = |lane: &Lane| if let Lane::Of(_, n) = lane { *n } else { 0 };
            let run = match run[0] {
                Lane::Literal(number) => Run::Literal(number),
                Lane::Of(value, _) => {
                    let components: Vec<_> = run.iter().map(component).collect();
                    Run::Value(self.build().pick(value, &components))
                }
            };
            parts.push(finish(self, run));
        }
        self.build().join(&parts)
    }

    /// The scalar that a vector repeats, or else the vector.
    pub(super) fn narrowed(&self, vector: Value) -> Value {
        match self.stage.build.function.expressions[vector.handle] {
            Expression::Splat { value, .. } => Value { handle: value, width: 1, ..vector },
            _ => vector,
        }
    }
}
