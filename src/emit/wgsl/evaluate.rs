//! Computes constant scalars and vectors, to show that WGSL can. The results are never written.

use naga::{
    Arena, BinaryOperator, Expression, Handle, Literal, MathFunction, Module, ScalarKind,
    UnaryOperator,
};

use super::shape::Shape;

/// How many expressions one answer may visit.
const PATIENCE: u32 = 200;

#[derive(Clone, Copy)]
pub struct Numbers {
    kind: ScalarKind,
    width: usize,
    values: [f64; 4],
}

/// `None` if the value overflows, is undefined, or takes more than this file knows.
pub fn evaluate(
    module: &Module,
    expressions: &Arena<Expression>,
    value: Handle<Expression>,
) -> Option<Numbers> {
    Evaluator { module, patience: PATIENCE }.value((expressions, value))
}

impl Numbers {
    pub fn lanes(self) -> impl Iterator<Item = f64> {
        self.values.into_iter().take(self.width)
    }

    fn new(kind: ScalarKind, width: usize, lane: impl Fn(usize) -> f64) -> Option<Self> {
        let mut values = [0.0; 4];
        for (index, value) in values.iter_mut().enumerate().take(width) {
            let exact = lane(index);
            let (rounded, range) = match kind {
                ScalarKind::Float => (f64::from(exact as f32), f32::MIN.into()..=f32::MAX.into()),
                ScalarKind::Sint => (exact.trunc(), i32::MIN.into()..=i32::MAX.into()),
                ScalarKind::Uint => (exact.trunc(), 0.0..=u32::MAX.into()),
                _ => (f64::from(exact != 0.0), f64::MIN..=f64::MAX),
            };
            *value = range.contains(&exact).then_some(rounded)?;
        }
        Some(Self { kind, width, values })
    }

    /// A scalar is the same in every lane.
    fn lane(self, index: usize) -> f64 {
        self.values[index.min(self.width - 1)]
    }

    fn map(self, change: impl Fn(f64) -> f64) -> Option<Self> {
        Self::new(self.kind, self.width, |index| change(self.lane(index)))
    }

    fn zip(self, other: Self, combine: impl Fn(f64, f64) -> f64) -> Option<Self> {
        let width = self.width.max(other.width);
        Self::new(self.kind, width, |index| combine(self.lane(index), other.lane(index)))
    }

    fn dot(self, other: Self) -> Option<Self> {
        let products = self.zip(other, |a, b| a * b)?;
        Self::new(self.kind, 1, |_| products.lanes().map(f64::abs).sum())?;
        Self::new(self.kind, 1, |_| products.lanes().sum())
    }

    fn length(self) -> Option<Self> {
        self.dot(self)?.map(f64::sqrt)
    }
}

type Located<'a> = (&'a Arena<Expression>, Handle<Expression>);

struct Evaluator<'a> {
    module: &'a Module,
    patience: u32,
}

impl<'a> Evaluator<'a> {
    /// Looks through named constants, and into arrays, structs and matrices.
    fn source(&mut self, (arena, handle): Located<'a>) -> Option<Located<'a>> {
        self.patience = self.patience.checked_sub(1)?;
        match arena[handle] {
            Expression::Constant(constant) => {
                self.source((&self.module.global_expressions, self.module.constants[constant].init))
            }
            Expression::AccessIndex { base, index } => {
                let (inner, base) = self.source((arena, base))?;
                match inner[base] {
                    Expression::Compose { ty, ref components }
                        if Shape::of_type(self.module, ty).width() == 0 =>
                    {
                        self.source((inner, *components.get(index as usize)?))
                    }
                    _ => Some((arena, handle)),
                }
            }
            _ => Some((arena, handle)),
        }
    }

    fn value(&mut self, located: Located<'a>) -> Option<Numbers> {
        let (module, (arena, handle)) = (self.module, self.source(located)?);
        let mut of = |operand| self.value((arena, operand));
        match arena[handle] {
            Expression::Literal(literal) => {
                let number = match literal {
                    Literal::F32(number) => number.into(),
                    Literal::I32(number) => number.into(),
                    Literal::U32(number) => number.into(),
                    Literal::Bool(truth) => f64::from(truth),
                    _ => return None,
                };
                Some(Numbers { kind: literal.scalar_kind(), width: 1, values: [number; 4] })
            }
            Expression::ZeroValue(ty) => match Shape::of_type(module, ty) {
                Shape::Numbers(kind, width) => Numbers::new(kind, width.into(), |_| 0.0),
                _ => None,
            },
            Expression::Compose { ty, ref components } => {
                let Shape::Numbers(kind, _) = Shape::of_type(module, ty) else { return None };
                let parts: Option<Vec<_>> = components.iter().map(|&part| of(part)).collect();
                let lanes: Vec<_> = parts?.into_iter().flat_map(Numbers::lanes).collect();
                Numbers::new(kind, lanes.len(), |index| lanes[index])
            }
            Expression::Splat { size, value } => {
                let scalar = of(value)?;
                Some(Numbers { width: size as usize, values: [scalar.values[0]; 4], ..scalar })
            }
            Expression::Swizzle { size, vector, pattern } => {
                let vector = of(vector)?;
                Numbers::new(vector.kind, size as usize, |lane| vector.lane(pattern[lane] as usize))
            }
            Expression::AccessIndex { base, index } => {
                let vector = of(base)?;
                Numbers::new(vector.kind, 1, |_| vector.lane(index as usize))
            }
            Expression::As { expr, target } => {
                let value = of(expr)?;
                Numbers::new(target.kind, value.width, |index| value.lane(index))
            }
            Expression::Unary { op: UnaryOperator::Negate, expr } => of(expr)?.map(|it| -it),
            Expression::Binary { op, left, right } => of(left)?.zip(of(right)?, operator(op)?),
            Expression::Math { fun, arg, arg1: None, .. } => of_one(fun, of(arg)?),
            Expression::Math { fun, arg, arg1: Some(second), arg2: None, .. } => {
                of_two(fun, of(arg)?, of(second)?)
            }
            Expression::Math { fun: MathFunction::Clamp, arg, arg1, arg2, .. } => {
                of(arg)?.zip(of(arg1?)?, f64::max)?.zip(of(arg2?)?, f64::min)
            }
            _ => None,
        }
    }
}

fn operator(op: BinaryOperator) -> Option<fn(f64, f64) -> f64> {
    Some(match op {
        BinaryOperator::Add => |a, b| a + b,
        BinaryOperator::Subtract => |a, b| a - b,
        BinaryOperator::Multiply => |a, b| a * b,
        BinaryOperator::Divide => |a, b| a / b,
        BinaryOperator::Modulo => |a, b| a % b,
        _ => return None,
    })
}

fn of_one(fun: MathFunction, x: Numbers) -> Option<Numbers> {
    x.map(match fun {
        MathFunction::Length => return x.length(),
        MathFunction::Normalize => return x.zip(x.length()?, |lane, length| lane / length),
        MathFunction::Abs => f64::abs,
        MathFunction::Saturate => |x: f64| x.clamp(0.0, 1.0),
        MathFunction::Cos => f64::cos,
        MathFunction::Sin => f64::sin,
        MathFunction::Tan => f64::tan,
        MathFunction::Acos => f64::acos,
        MathFunction::Asin => f64::asin,
        MathFunction::Atan => f64::atan,
        MathFunction::Radians => f64::to_radians,
        MathFunction::Degrees => f64::to_degrees,
        MathFunction::Ceil => f64::ceil,
        MathFunction::Floor => f64::floor,
        MathFunction::Round => f64::round_ties_even,
        MathFunction::Trunc => f64::trunc,
        MathFunction::Fract => |x: f64| x - x.floor(),
        MathFunction::Exp => f64::exp,
        MathFunction::Exp2 => f64::exp2,
        MathFunction::Log => f64::ln,
        MathFunction::Log2 => f64::log2,
        MathFunction::Sqrt => f64::sqrt,
        MathFunction::InverseSqrt => |x: f64| x.sqrt().recip(),
        _ => return None,
    })
}

fn of_two(fun: MathFunction, x: Numbers, y: Numbers) -> Option<Numbers> {
    match fun {
        MathFunction::Dot => x.dot(y),
        MathFunction::Min => x.zip(y, f64::min),
        MathFunction::Max => x.zip(y, f64::max),
        MathFunction::Step => x.zip(y, |edge, x| f64::from(edge <= x)),
        MathFunction::Pow => x.zip(y, |x, y| if x > 0.0 { x.powf(y) } else { f64::NAN }),
        _ => None,
    }
}
