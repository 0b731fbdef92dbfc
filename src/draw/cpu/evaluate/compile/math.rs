//! The mathematical functions that translations use, by the formulas of WGSL's specification.

use std::f32::consts::{LN_2, LOG2_E, PI};

use naga::ScalarKind::{Bool, Float, Sint};
use naga::{BinaryOperator, MathFunction, UnaryOperator};

use crate::cpu::evaluate::code::Code;
use crate::cpu::evaluate::value::{FALSE, Number, Source, Tree, Value, float};
use crate::cpu::evaluate::{Fault, Op};

fn constant(value: f32) -> Value {
    Value::float(float(value))
}

/// The functions that are one operation on each float.
fn operation(function: MathFunction) -> Option<Op> {
    use MathFunction::*;
    Some(match function {
        Saturate => Op::Saturate,
        Floor => Op::Floor,
        Ceil => Op::Ceil,
        Round => Op::Round,
        Trunc => Op::Trunc,
        Sqrt => Op::Sqrt,
        Exp2 => Op::Exp2,
        Log2 => Op::Log2,
        Sin => Op::Sin,
        Cos => Op::Cos,
        Asin => Op::Asin,
        Acos => Op::Acos,
        Atan2 => Op::Atan2,
        Sinh => Op::Sinh,
        Cosh => Op::Cosh,
        Tanh => Op::Tanh,
        _ => return None,
    })
}

impl Code<'_> {
    /// Arguments that the function does not take repeat the first.
    pub fn math(&mut self, function: MathFunction, arguments: [&Value; 3]) -> Result<Value, Fault> {
        use MathFunction::*;
        let [a, b, c] = arguments;
        Ok(match function {
            Abs | Sign | Min | Max | Clamp => {
                Tree::zip(arguments, &mut |numbers| self.of_any_kind(function, numbers))
            }
            Dot => self.dot(a, b),
            Length => self.length(a),
            Distance => {
                let between = self.each(Op::Subtract, [a, b]);
                self.length(&between)
            }
            Normalize => {
                let length = self.length(a);
                let scale = self.each(Op::Divide, [&constant(1.0), &length]);
                self.each(Op::Multiply, [a, &scale])
            }
            Cross => self.cross(a, b),
            FaceForward => {
                let along = self.dot(b, c);
                let faces = self.binary(BinaryOperator::Less, &along, &constant(0.0));
                let flipped = self.each(Op::Multiply, [a, &constant(-1.0)]);
                self.select(&faces, a, &flipped)
            }
            Reflect => {
                let along = self.dot(a, b);
                let back = self.each(Op::Multiply, [&along, &constant(-2.0)]);
                self.each(Op::MultiplyAdd, [b, &back, a])
            }
            Refract => self.refract(a, b, c),
            Transpose => a.transposed(),
            Determinant => self.determinant(a.parts()),
            Modf => {
                let whole = self.each(Op::Trunc, [a]);
                [self.each(Op::Subtract, [a, &whole]), whole].into_iter().collect()
            }
            Frexp => self.frexp(a),
            _ => {
                let mut is_known = true;
                let value = Tree::zip(arguments, &mut |numbers| {
                    let result = self.of_floats(function, numbers.map(|number| number.source));
                    is_known = result.is_some();
                    result.unwrap_or(FALSE).of_kind(Float)
                });
                is_known.then_some(value).ok_or(Fault::Unsupported("a mathematical function"))?
            }
        })
    }

    fn each<const N: usize>(&mut self, op: Op, operands: [&Value; N]) -> Value {
        Tree::zip(operands, &mut |numbers| {
            self.compute(op, numbers.map(|number| number.source)).of_kind(Float)
        })
    }

    fn of_any_kind(&mut self, function: MathFunction, numbers: [Number; 3]) -> Number {
        let ([a, b, c], kind) = (numbers.map(|number| number.source), numbers[0].kind);
        let result = match (function, kind) {
            (MathFunction::Min, _) => self.min(kind, a, b),
            (MathFunction::Max, _) => self.max(kind, a, b),
            (MathFunction::Clamp, _) => {
                let raised = self.max(kind, a, b);
                self.min(kind, raised, c)
            }
            (MathFunction::Abs, Float) => self.magnitude(a),
            (MathFunction::Abs, Sint) => {
                let negated = self.unary(UnaryOperator::Negate, numbers[0]).source;
                self.max(kind, a, negated)
            }
            (MathFunction::Abs, _) => a,
            _ => {
                let signs = [self.less(kind, FALSE, a), self.less(kind, a, FALSE)];
                let signs = signs.map(|truth| self.convert(truth.of_kind(Bool), kind).source);
                self.compute(if kind == Float { Op::Subtract } else { Op::SubtractBits }, signs)
            }
        };
        result.of_kind(kind)
    }

    fn of_floats(&mut self, function: MathFunction, [a, b, c]: [Source; 3]) -> Option<Source> {
        use MathFunction::*;
        let (op, operands) = match function {
            Radians => (Op::Multiply, [a, float(PI / 180.0)]),
            Degrees => (Op::Multiply, [a, float(180.0 / PI)]),
            Fract => (Op::Subtract, [a, self.compute(Op::Floor, [a])]),
            Tan => (Op::Divide, [self.compute(Op::Sin, [a]), self.compute(Op::Cos, [a])]),
            Atan => (Op::Atan2, [a, float(1.0)]),
            InverseSqrt => (Op::Divide, [float(1.0), self.compute(Op::Sqrt, [a])]),
            Log => (Op::Multiply, [self.compute(Op::Log2, [a]), float(LN_2)]),
            Step => (Op::And, [self.compute(Op::LessEqual, [a, b]), float(1.0)]),
            Exp => return Some(self.power(float(LOG2_E), a)),
            Pow => {
                let logarithm = self.compute(Op::Log2, [a]);
                return Some(self.power(logarithm, b));
            }
            Ldexp => {
                let exponent = self.compute(Op::FromSigned, [b]);
                (Op::Multiply, [a, self.compute(Op::Exp2, [exponent])])
            }
            Mix => {
                let span = self.compute(Op::Subtract, [b, a]);
                return Some(self.compute(Op::MultiplyAdd, [span, c, a]));
            }
            SmoothStep => {
                let spans =
                    [self.compute(Op::Subtract, [c, a]), self.compute(Op::Subtract, [b, a])];
                let share = self.compute(Op::Divide, spans);
                let t = self.compute(Op::Saturate, [share]);
                let falling = self.compute(Op::MultiplyAdd, [t, float(-2.0), float(3.0)]);
                (Op::Multiply, [self.compute(Op::Multiply, [t, t]), falling])
            }
            _ => return Some(self.compute(operation(function)?, [a, b])),
        };
        Some(self.compute(op, operands))
    }

    /// A power of the base that has this logarithm.
    fn power(&mut self, logarithm: Source, exponent: Source) -> Source {
        let product = self.compute(Op::Multiply, [logarithm, exponent]);
        self.compute(Op::Exp2, [product])
    }

    fn length(&mut self, vector: &Value) -> Value {
        let squared = self.dot(vector, vector);
        self.each(Op::Sqrt, [&squared])
    }

    fn cross(&mut self, a: &Value, b: &Value) -> Value {
        let component = |axis: usize| {
            let [i, j] = [(axis + 1) % 3, (axis + 2) % 3];
            let products =
                [(i, j), (j, i)].map(|(i, j)| self.each(Op::Multiply, [a.part(i), b.part(j)]));
            self.each(Op::Subtract, products.each_ref())
        };
        (0..3).map(component).collect()
    }

    fn refract(&mut self, incident: &Value, normal: &Value, ratio: &Value) -> Value {
        let cosine = self.dot(normal, incident);
        let minus_sine_squared = self.each(Op::MultiplyAdd, [&cosine, &cosine, &constant(-1.0)]);
        let ratio_squared = self.each(Op::Multiply, [ratio, ratio]);
        let k = self.each(Op::MultiplyAdd, [&ratio_squared, &minus_sine_squared, &constant(1.0)]);
        let root = self.each(Op::Sqrt, [&k]);
        let bend = self.each(Op::MultiplyAdd, [ratio, &cosine, &root]);
        let terms = [[ratio, incident], [&bend, normal]].map(|pair| self.each(Op::Multiply, pair));
        let refracted = self.each(Op::Subtract, terms.each_ref());
        let is_reflected = self.binary(BinaryOperator::Less, &k, &constant(0.0));
        self.select(&is_reflected, &constant(0.0), &refracted)
    }

    /// Of as many of the last rows as there are columns, by expanding along the first of them.
    fn determinant(&mut self, columns: &[Value]) -> Value {
        let Some(first) = columns.first() else { return constant(1.0) };
        let row = first.parts().len() - columns.len();
        let mut sum = constant(0.0);
        for (index, column) in columns.iter().enumerate() {
            let minor = self.determinant(&[&columns[..index], &columns[index + 1..]].concat());
            let term = self.each(Op::Multiply, [column.part(row), &minor]);
            sum = self.each(if index % 2 == 0 { Op::Add } else { Op::Subtract }, [&sum, &term]);
        }
        sum
    }

    fn frexp(&mut self, value: &Value) -> Value {
        const EXPONENT: u32 = f32::INFINITY.to_bits();
        let fraction = value.map(&mut |number| {
            let rest = self.compute(Op::And, [number.source, Source::Known(!EXPONENT)]);
            self.compute(Op::Or, [rest, float(0.5)]).of_kind(Float)
        });
        let exponent = value.map(&mut |number| {
            let field = self.compute(Op::And, [number.source, Source::Known(EXPONENT)]);
            let above_half = self.compute(Op::SubtractBits, [field, float(0.5)]);
            let shift = Source::Known(EXPONENT.trailing_zeros());
            self.compute(Op::ShiftRightSigned, [above_half, shift]).of_kind(Sint)
        });
        let is_nonzero = self.binary(BinaryOperator::NotEqual, value, &constant(0.0));
        [fraction, exponent]
            .iter()
            .map(|part| self.select(&is_nonzero, part, &constant(0.0)))
            .collect()
    }
}
