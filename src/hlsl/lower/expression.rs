//! Expressions: which file lowers each kind, and conversions and assignments.

use naga::ScalarKind;

use super::Lowering;
use super::lanes::literal_in;
use super::place::Place;
use super::study::Range;
use super::types::{kind_of, matrix_sides, width_of};
use crate::hlsl::tree::{Assign, Expr, Kind, Scalar, Swizzle, Type};
use crate::ir::builder::Value;

impl<'a> Lowering<'a, '_> {
    pub(super) fn value(&mut self, expr: &'a Expr) -> Value {
        self.value_as(expr, kind_of(&expr.ty))
    }

    /// The same numbers in another kind, which for an int can save conversions and overflow.
    pub(super) fn value_as(&mut self, expr: &'a Expr, kind: ScalarKind) -> Value {
        let value = if !self.has_room(expr.span) {
            self.zero(&expr.ty)
        } else if let Some(number) = literal_in(expr) {
            self.constant(number, kind)
        } else if let Some(value) = self.hoisted(expr) {
            value
        } else if kind_of(&expr.ty) == ScalarKind::Bool {
            // A uniform holds a bool as any int.
            let value = self.term(expr, ScalarKind::Bool);
            self.coerce(value, ScalarKind::Bool)
        } else {
            self.term(expr, kind)
        };
        self.coerce(value, kind)
    }

    /// `kind` is a wish.
    fn term(&mut self, expr: &'a Expr, kind: ScalarKind) -> Value {
        let ty = &expr.ty;
        match &expr.kind {
            _ if matches!(ty.innermost(), Type::Sampler(_) | Type::Object(_)) => self.zero(ty),
            Kind::Literal(number) => self.constant(*number, kind),
            Kind::Local(_)
            | Kind::Global(_)
            | Kind::Member(..)
            | Kind::Index(..)
            | Kind::Swizzle(..) => self.variable_or_part(expr),
            Kind::Convert(inner) => self.convert(inner, ty, kind),
            Kind::Splat(inner) if matrix_sides(ty).is_some() => self.fill(inner, ty),
            Kind::Splat(inner) => {
                let scalar = self.value_as(inner, kind);
                self.build().widen(scalar, width_of(ty))
            }
            Kind::Truncate(inner) => self.truncate(inner, ty),
            Kind::Fill(inner) => self.fill(inner, ty),
            Kind::Construct(parts) => self.construct(parts, ty, kind),
            Kind::Flatten(parts) => self.flatten(parts, ty),
            Kind::Unary(op, operand) => self.unary(*op, operand, kind),
            Kind::Binary(op, pair) => self.binary(*op, pair, expr, kind),
            Kind::Select(three) => self.select(three, ty, kind),
            Kind::Sequence(pair) => {
                self.effect(&pair[0]);
                self.value_as(&pair[1], kind)
            }
            Kind::Assign(assign) => self.assign(assign, assign.gives_old),
            Kind::Target => self.target(ty),
            Kind::Call(callee, arguments) => self.call(*callee, arguments),
            Kind::Intrinsic(intrinsic, arguments) => {
                self.intrinsic(*intrinsic, arguments, expr, kind)
            }
            Kind::Fetch(fetch, arguments) => self.fetch(*fetch, arguments, expr),
        }
    }

    /// Evaluates an expression whose value nobody wants.
    pub(super) fn effect(&mut self, expr: &'a Expr) {
        match &expr.kind {
            Kind::Assign(assign) => _ = self.assign(assign, false),
            Kind::Sequence(pair) => pair.iter().for_each(|part| self.effect(part)),
            Kind::Literal(_) => {}
            _ => _ = self.value(expr),
        }
    }

    fn variable_or_part(&mut self, expr: &'a Expr) -> Value {
        let place = self.place(expr);
        self.load(&place, &expr.ty)
    }

    fn target(&mut self, ty: &Type) -> Value {
        match self.frame.targets.last().cloned() {
            Some(place) => self.load(&place, ty),
            None => self.zero(ty),
        }
    }

    fn assign(&mut self, assign: &'a Assign, gives_old: bool) -> Value {
        let target = &assign.target;
        let place = self.place(&assign.target);
        let old = gives_old.then(|| self.load(&place, &target.ty));
        let range = self.range(&assign.value);
        let kind = place.kind();
        self.frame.targets.push(place);
        let new = self.value_as(&assign.value, kind);
        if let Some(place) = self.frame.targets.pop() {
            self.store(&place, new);
        }
        self.forget_range(target);
        if let Kind::Local(local) = target.kind {
            self.set_range(local, range);
        }
        old.unwrap_or(new)
    }

    /// Stores the result of a call in its argument, whose scalar type may differ.
    pub(super) fn copy_out(&mut self, value: Value, from: &Type, place: &Place, argument: &Expr) {
        let value = self.changed_scalar(value, from, &argument.ty, place.kind());
        self.store(place, value);
        self.forget_range(argument);
    }

    pub(super) fn range(&self, expr: &Expr) -> Range {
        self.frame.scope.range(expr, &self.frame.ranges)
    }

    pub(super) fn forget_range(&mut self, place: &Expr) {
        if let Kind::Local(local) = place.root().kind {
            self.frame.ranges[local.0] = Range::ANY;
        }
    }

    pub(super) fn is_wide(&self, expr: &Expr) -> bool {
        let target = self.frame.targets.last().map(Place::kind);
        self.frame.scope.is_wide(expr, target == Some(ScalarKind::Float))
    }

    fn convert(&mut self, inner: &'a Expr, ty: &Type, kind: ScalarKind) -> Value {
        let to = ty.scalar().unwrap_or(Scalar::Float);
        if to.is_float() {
            return self.value_as(inner, ScalarKind::Float);
        }
        let own = if self.is_wide(inner) { ScalarKind::Float } else { kind_of(&inner.ty) };
        let value = self.value_as(inner, own);
        self.changed_scalar(value, &inner.ty, ty, kind)
    }

    /// A value of type `from` as one of type `to`, which has the same shape.
    pub(super) fn changed_scalar(
        &mut self,
        value: Value,
        from: &Type,
        to: &Type,
        kind: ScalarKind,
    ) -> Value {
        match to.scalar() {
            Some(scalar) if from != to && value.width > 0 => self.converted(value, scalar, kind),
            Some(scalar) if from != to && !scalar.is_float() => {
                let lanes = self.lanes_of(value, from);
                self.filled(to, &mut lanes.into_iter())
            }
            _ => self.coerce(value, kind),
        }
    }

    fn truncate(&mut self, inner: &'a Expr, ty: &Type) -> Value {
        if let (Kind::Swizzle(whole, swizzle), 2..) = (&inner.kind, width_of(&inner.ty)) {
            let kept = Swizzle::new(&swizzle.components()[..ty.len()], swizzle.is_color);
            let place = Place::Swizzle(Box::new(self.place(whole)), whole.ty.clone(), kept);
            return self.load(&place, ty);
        }
        let value = self.value(inner);
        match (matrix_sides(&inner.ty), ty.numeric()) {
            (Some(_), Some(numeric)) => self.top_left(value, &inner.ty, numeric),
            _ => {
                let first = self.build().first(value, width_of(ty));
                let target = self.frame.targets.last();
                let is_color = matches!(target, Some(Place::Swizzle(.., it)) if it.is_color);
                self.lettered(first, is_color || matches!(inner.kind, Kind::Fetch(..)))
            }
        }
    }

    fn construct(&mut self, parts: &'a [Expr], ty: &Type, kind: ScalarKind) -> Value {
        if width_of(ty) > 0 {
            let parts: Vec<_> = parts.iter().map(|part| self.value_as(part, kind)).collect();
            return self.build().join(&parts);
        }
        match matrix_sides(ty) {
            Some((rows, _)) if parts.len() != usize::from(rows) => self.flatten(parts, ty),
            Some(_) => {
                self.built_from_parts(ty, |this, n, _| this.value_as(&parts[n], ScalarKind::Float))
            }
            None => self.built_from_parts(ty, |this, n, _| this.value(&parts[n])),
        }
    }
}
