//! Changes of type: the implicit ones, and casts.

use super::{Checked, Checker, shown};
use crate::hlsl::tree::{Expr, Kind, Numeric, Scalar, Shape, Type};
use crate::text::diagnostic::{Code, Draft, Span};

/// What an implicit conversion does to a value's size, from the mildest on.
#[derive(Clone, Copy, Debug, Eq, Ord, PartialEq, PartialOrd)]
pub enum Resize {
    None,
    Splat,
    /// Between a vector and a matrix, or to or from an array or a struct.
    Flatten,
    Truncate,
}

pub fn literal(number: f64, scalar: Scalar, span: Span) -> Expr {
    Expr { kind: Kind::Literal(number), ty: scalar.of(Shape::Scalar), span }
}

/// How `from` becomes `to` without a cast, if it does.
pub fn resize(from: &Type, to: &Type) -> Option<Resize> {
    match (from, to) {
        (Type::Numeric(from), Type::Numeric(to)) => reshape(from.shape, to.shape),
        _ if from == to => Some(Resize::None),
        (Type::Sampler(a), Type::Sampler(b)) => {
            (a.is_none() || b.is_none()).then_some(Resize::None)
        }
        (Type::Array(a, n), Type::Array(b, m)) if from.len() == 0 && n == m => resize(a, b),
        _ if from.len() == to.len() && to.len() > 0 => Some(Resize::Flatten),
        (Type::Array(element, _), Type::Numeric(_)) if **element == *to => Some(Resize::Truncate),
        _ => None,
    }
}

/// Whether two types differ in their scalar type at most.
pub fn is_same_shape(a: &Type, b: &Type) -> bool {
    a == b || a.shape().is_some_and(|shape| b.shape() == Some(shape))
}

fn reshape(from: Shape, to: Shape) -> Option<Resize> {
    match (from, to) {
        _ if from == to => Some(Resize::None),
        (Shape::Scalar, _) => Some(Resize::Splat),
        _ if is_corner(from, to) => Some(Resize::Truncate),
        (Shape::Matrix(..), Shape::Matrix(..)) => None,
        _ if from.len() == to.len() => Some(Resize::Flatten),
        _ => (from.len() > to.len() && from.is_line() && to.is_line()).then_some(Resize::Truncate),
    }
}

/// Whether `part` is the start of the vector, or the top left of the matrix, `whole`.
fn is_corner(whole: Shape, part: Shape) -> bool {
    match (whole, part) {
        (_, Shape::Scalar) => true,
        (Shape::Vector(n), Shape::Vector(m)) => m <= n,
        (Shape::Matrix(r, c), Shape::Matrix(rows, columns)) => rows <= r && columns <= c,
        _ => false,
    }
}

fn wrapped(value: Expr, ty: Type, kind: fn(Box<Expr>) -> Kind) -> Expr {
    Expr { span: value.span, kind: kind(Box::new(value)), ty }
}

/// The same shape with another scalar type.
pub fn with_scalar(value: Expr, scalar: Scalar) -> Expr {
    match (value.ty.numeric(), value.kind) {
        (_, Kind::Literal(number)) => literal(scalar.convert(number), scalar, value.span),
        (Some(from), Kind::Splat(inner)) => {
            wrapped(with_scalar(*inner, scalar), scalar.of(from.shape), Kind::Splat)
        }
        (Some(from), kind) if from.scalar != scalar => {
            wrapped(Expr { kind, ..value }, scalar.of(from.shape), Kind::Convert)
        }
        (_, kind) => Expr { kind, ..value },
    }
}

/// `value` as a `to`: spread, cut short, or with zeros for the numbers that it lacks.
pub fn changed(value: Expr, to: &Type) -> Expr {
    match (value.ty.numeric(), to.numeric()) {
        _ if value.ty == *to || to.len() == 0 && value.ty.len() == 0 => value,
        (Some(from), Some(to)) if from.shape == to.shape => with_scalar(value, to.scalar),
        (Some(Numeric { shape: Shape::Scalar, .. }), Some(Numeric { scalar, .. })) => {
            wrapped(with_scalar(value, scalar), to.clone(), Kind::Splat)
        }
        (Some(Numeric { shape: Shape::Scalar, .. }), None) => {
            wrapped(value, to.clone(), Kind::Fill)
        }
        (Some(from), Some(to)) if is_corner(from.shape, to.shape) => {
            with_scalar(wrapped(value, from.scalar.of(to.shape), Kind::Truncate), to.scalar)
        }
        _ => {
            let span = value.span;
            padded(vec![value], to, span)
        }
    }
}

/// The numbers of `parts`, cut short or with zeros after them.
pub fn padded(mut parts: Vec<Expr>, ty: &Type, span: Span) -> Expr {
    let missing = ty.len().saturating_sub(count(&parts));
    parts.extend(std::iter::repeat_n(literal(0.0, Scalar::Int, span), missing));
    Expr { kind: Kind::Flatten(parts), ty: ty.clone(), span }
}

/// How many numbers they hold.
pub fn count(parts: &[Expr]) -> usize {
    parts.iter().map(|part| part.ty.len()).fold(0, usize::saturating_add)
}

#[cold]
pub fn mismatch(value: &Expr, to: &Type) -> Draft {
    let (from, wanted) = (shown(&value.ty), shown(to));
    let error = Draft::error(Code::Type, value.span, format!("expected {wanted}, found {from}"));
    match (value.ty.shape(), to) {
        (Some(Shape::Vector(n)), Type::Numeric(Numeric { shape: Shape::Vector(m), .. })) => {
            let zeros = ", 0".repeat(m.saturating_sub(n).into());
            error.help(format!("a vector is never lengthened: write `{to}(value{zeros})`"))
        }
        (Some(Shape::Scalar), Type::Struct(_) | Type::Array(..)) => {
            error.help(format!("a cast fills it with one number: `({to})0`"))
        }
        (Some(Shape::Matrix(..)), Type::Numeric(Numeric { shape: Shape::Vector(_), .. })) => {
            error.help("`m[0]` is a row of a matrix, and `mul` its product with a vector")
        }
        _ => error,
    }
}

impl Checker<'_> {
    /// Without a cast.
    pub(super) fn convert(&mut self, value: Expr, to: &Type) -> Checked {
        if resize(&value.ty, to).is_some() {
            return Ok(changed(value, to));
        }
        let fault = mismatch(&value, to);
        self.force(value, to, fault)
    }

    /// Makes a value fit after all, where `fault` can be excused.
    fn force(&mut self, value: Expr, to: &Type, fault: Draft) -> Checked {
        if value.ty.len() == 0 || to.len() == 0 {
            return Err(fault);
        }
        self.excuse(fault)?;
        self.numbers.spend(to.len(), value.span)?;
        Ok(changed(value, to))
    }

    pub(super) fn cast(&mut self, value: Expr, to: &Type, span: Span) -> Checked {
        let is_scalar = value.ty.shape() == Some(Shape::Scalar);
        let can_be_filled = to.len() > 0 || matches!(to, Type::Struct(_));
        let has_enough = is_scalar && can_be_filled || (1..=value.ty.len()).contains(&to.len());
        if has_enough || resize(&value.ty, to).is_some() {
            return Ok(Expr { span, ..changed(value, to) });
        }
        let message = format!("{} cannot be cast to {}", shown(&value.ty), shown(to));
        let help = "a cast spreads one number or cuts a value short; a constructor can add numbers";
        self.force(value, to, Draft::error(Code::Type, span, message).help(help))
    }
}
