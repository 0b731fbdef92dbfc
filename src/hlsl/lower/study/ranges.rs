//! What a number is sure to lie within, which saves an `abs` or a `clamp`.

use super::Scope;
use crate::hlsl::tree::{Binary, Expr, Intrinsic, Kind, Scalar, Unary};

/// Holds for every component.
#[derive(Clone, Copy, Debug)]
pub struct Range {
    pub low: f64,
    pub high: f64,
}

impl Range {
    pub const ANY: Self = Self::new(f64::NEG_INFINITY, f64::INFINITY);
    const NOT_NEGATIVE: Self = Self::new(0.0, f64::INFINITY);
    const SHARE: Self = Self::new(0.0, 1.0);
    const SIGNED_SHARE: Self = Self::new(-1.0, 1.0);

    const fn new(low: f64, high: f64) -> Self {
        Self { low, high }
    }

    /// `min` and `max` pass over the NaN of 0 times infinity.
    fn around(numbers: &[f64]) -> Self {
        let bound = |choose: fn(f64, f64) -> f64| numbers.iter().copied().reduce(choose);
        match (bound(f64::min), bound(f64::max)) {
            (Some(low), Some(high)) if low <= high => Self::new(low, high),
            _ => Self::ANY,
        }
    }

    fn or(self, other: Self) -> Self {
        Self::new(self.low.min(other.low), self.high.max(other.high))
    }

    fn with(self, other: Self, combine: fn(f64, f64) -> f64) -> Self {
        let (a, b) = (self, other);
        let corners = [(a.low, b.low), (a.low, b.high), (a.high, b.low), (a.high, b.high)];
        Self::around(&corners.map(|(a, b)| combine(a, b)))
    }

    pub fn is_not_negative(self) -> bool {
        self.low >= 0.0
    }

    pub fn has_zero(self) -> bool {
        self.low <= 0.0 && self.high >= 0.0
    }

    pub fn is_signed_share(self) -> bool {
        self.low >= -1.0 && self.high <= 1.0
    }
}

/// Whether two expressions are evidently one value.
fn are_same(a: &Expr, b: &Expr) -> bool {
    let is_alike = match (&a.kind, &b.kind) {
        (Kind::Literal(a), Kind::Literal(b)) => a == b,
        (Kind::Local(a), Kind::Local(b)) => a == b,
        (Kind::Global(a), Kind::Global(b)) => a == b,
        (Kind::Member(_, a), Kind::Member(_, b)) => a == b,
        (Kind::Swizzle(_, a), Kind::Swizzle(_, b)) => a.components() == b.components(),
        (Kind::Binary(a, _), Kind::Binary(b, _)) => a == b,
        (Kind::Convert(_), Kind::Convert(_)) | (Kind::Splat(_), Kind::Splat(_)) => a.ty == b.ty,
        (Kind::Index(..), Kind::Index(..)) => true,
        _ => false,
    };
    is_alike && a.operands().zip(b.operands()).all(|(a, b)| are_same(a, b))
}

impl Scope<'_> {
    /// `locals` has the range of each local.
    pub fn range(&self, expr: &Expr, locals: &[Range]) -> Range {
        let of = |operand| self.range(operand, locals);
        match &expr.kind {
            _ if expr.ty.scalar() == Some(Scalar::Bool) => Range::SHARE,
            Kind::Literal(number) => Range::around(&[*number]),
            Kind::Local(local) => locals[local.0],
            Kind::Global(_) if expr.ty.numeric().is_some() => {
                self.known(expr).map_or(Range::ANY, |numbers| Range::around(&numbers))
            }
            Kind::Swizzle(inner, _) | Kind::Splat(inner) | Kind::Truncate(inner) => of(inner),
            Kind::Convert(inner) => {
                let range = of(inner);
                let to = expr.ty.scalar().unwrap_or(Scalar::Float);
                Range::new(to.convert(range.low), to.convert(range.high))
            }
            Kind::Construct(parts) => parts.iter().map(of).reduce(Range::or).unwrap_or(Range::ANY),
            Kind::Unary(Unary::Negate, inner) => {
                let range = of(inner);
                Range::new(-range.high, -range.low)
            }
            Kind::Select(three) => of(&three[1]).or(of(&three[2])),
            Kind::Binary(Binary::Multiply, pair) if are_same(&pair[0], &pair[1]) => {
                let range = of(&pair[0]);
                Range::new(0.0, range.low.abs().max(range.high.abs()).powi(2))
            }
            Kind::Binary(op, pair) => of_operator(*op, of(&pair[0]), of(&pair[1])),
            Kind::Intrinsic(intrinsic, arguments) => {
                self.of_intrinsic(*intrinsic, arguments, locals)
            }
            _ => Range::ANY,
        }
    }

    fn of_intrinsic(&self, intrinsic: Intrinsic, arguments: &[Expr], locals: &[Range]) -> Range {
        use Intrinsic::{
            Abs, Acos, Clamp, Cos, Distance, Dot, Exp, Exp2, Frac, Fwidth, Length, Max, Min,
            Normalize, Pow, Rsqrt, Saturate, Sign, Sin, SmoothStep, Sqrt, Step,
        };
        let of = |index: usize| self.range(&arguments[index], locals);
        match intrinsic {
            Frac | Saturate | SmoothStep | Step => Range::SHARE,
            Cos | Normalize | Sign | Sin => Range::SIGNED_SHARE,
            Abs => {
                let range = of(0);
                Range::new(0.0, range.high.max(-range.low))
            }
            Acos | Distance | Exp | Exp2 | Fwidth | Length | Rsqrt | Sqrt => Range::NOT_NEGATIVE,
            Dot if are_same(&arguments[0], &arguments[1]) => Range::NOT_NEGATIVE,
            Pow => {
                let is_odd = self.known_number(&arguments[1]).is_some_and(|n| n.abs() % 2.0 == 1.0);
                if is_odd && !of(0).is_not_negative() { Range::ANY } else { Range::NOT_NEGATIVE }
            }
            Max => of(0).with(of(1), f64::max),
            Min => of(0).with(of(1), f64::min),
            Clamp => of(0).with(of(1), f64::max).with(of(2), f64::min),
            _ => Range::ANY,
        }
    }
}

fn of_operator(op: Binary, left: Range, right: Range) -> Range {
    match op {
        Binary::Add => left.with(right, |a, b| a + b),
        Binary::Subtract => left.with(right, |a, b| a - b),
        Binary::Multiply => left.with(right, |a, b| a * b),
        Binary::Divide if left.is_not_negative() && right.is_not_negative() => Range::NOT_NEGATIVE,
        Binary::Remainder if left.is_not_negative() => Range::NOT_NEGATIVE,
        _ => Range::ANY,
    }
}
