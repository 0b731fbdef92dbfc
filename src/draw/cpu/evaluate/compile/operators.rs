//! Operators and conversions, for each kind of number.

use naga::ScalarKind::{self, Bool, Float, Sint, Uint};
use naga::{BinaryOperator, RelationalFunction, UnaryOperator};

use crate::cpu::evaluate::Op;
use crate::cpu::evaluate::code::Code;
use crate::cpu::evaluate::value::{FALSE, Number, Source, TRUE, Tree, Value, float};

const SIGN_BIT: Source = float(-0.0);

/// The one for floats, for signed numbers, or for all others.
fn by_kind(kind: ScalarKind, [float, signed, unsigned]: [Op; 3]) -> Op {
    match kind {
        Float => float,
        Sint => signed,
        _ => unsigned,
    }
}

impl Code<'_> {
    pub fn unary(&mut self, op: UnaryOperator, Number { kind, source }: Number) -> Number {
        let result = match (op, kind) {
            (UnaryOperator::Negate, Float) => self.compute(Op::Xor, [source, SIGN_BIT]),
            (UnaryOperator::Negate, _) => self.compute(Op::SubtractBits, [FALSE, source]),
            _ => self.not(source),
        };
        result.of_kind(kind)
    }

    pub fn binary(&mut self, op: BinaryOperator, left: &Value, right: &Value) -> Value {
        let each = |value: &Value, with: &mut dyn FnMut(&Value) -> Value| {
            value.parts().iter().map(with).collect()
        };
        match (op, left.rank(), right.rank()) {
            (BinaryOperator::Multiply, 2, 2) => {
                each(right, &mut |column| self.binary(op, left, column))
            }
            (BinaryOperator::Multiply, 2, 1) => {
                each(&left.transposed(), &mut |row| self.dot(row, right))
            }
            (BinaryOperator::Multiply, 1, 2) => each(right, &mut |column| self.dot(left, column)),
            _ => {
                Tree::zip([left, right], &mut |[a, b]| self.combine(op, a.kind, a.source, b.source))
            }
        }
    }

    fn combine(&mut self, op: BinaryOperator, kind: ScalarKind, a: Source, b: Source) -> Number {
        use BinaryOperator::*;
        let ops = match op {
            Add => [Op::Add, Op::AddBits, Op::AddBits],
            Subtract => [Op::Subtract, Op::SubtractBits, Op::SubtractBits],
            Multiply => [Op::Multiply, Op::MultiplyBits, Op::MultiplyBits],
            Divide => [Op::Divide, Op::DivideSigned, Op::DivideUnsigned],
            Modulo => [Op::Remainder, Op::RemainderSigned, Op::RemainderUnsigned],
            And | LogicalAnd => [Op::And; 3],
            InclusiveOr | LogicalOr => [Op::Or; 3],
            ExclusiveOr => [Op::Xor; 3],
            ShiftLeft => [Op::ShiftLeft; 3],
            ShiftRight => [Op::ShiftRightSigned, Op::ShiftRightSigned, Op::ShiftRightUnsigned],
            Equal => return self.equal(kind, a, b).of_kind(Bool),
            NotEqual => return self.unequal(kind, a, b).of_kind(Bool),
            Less => return self.less(kind, a, b).of_kind(Bool),
            Greater => return self.less(kind, b, a).of_kind(Bool),
            LessEqual => return self.at_most(kind, a, b).of_kind(Bool),
            GreaterEqual => return self.at_most(kind, b, a).of_kind(Bool),
        };
        self.compute(by_kind(kind, ops), [a, b]).of_kind(kind)
    }

    pub fn dot(&mut self, a: &Value, b: &Value) -> Value {
        let kind = a.first().kind;
        let sum = a.sources().into_iter().zip(b.sources()).fold(None, |sum, (a, b)| {
            Some(match (sum, kind) {
                (Some(sum), Float) => self.compute(Op::MultiplyAdd, [a, b, sum]),
                _ => {
                    let product = self.combine(BinaryOperator::Multiply, kind, a, b).source;
                    self.compute(Op::AddBits, [product, sum.unwrap_or(FALSE)])
                }
            })
        });
        Tree::Leaf(sum.unwrap_or(FALSE).of_kind(kind))
    }

    pub fn select(&mut self, condition: &Value, accept: &Value, reject: &Value) -> Value {
        Tree::zip([condition, accept, reject], &mut |numbers| {
            self.compute(Op::Select, numbers.map(|number| number.source)).of_kind(numbers[1].kind)
        })
    }

    pub fn relational(&mut self, function: RelationalFunction, argument: &Value) -> Value {
        let mut reduce = |op, start| {
            let sources = argument.sources().into_iter();
            Tree::Leaf(sources.fold(start, |all, one| self.compute(op, [all, one])).of_kind(Bool))
        };
        match function {
            RelationalFunction::All => reduce(Op::And, TRUE),
            RelationalFunction::Any => reduce(Op::Or, FALSE),
            RelationalFunction::IsNan => self.binary(BinaryOperator::NotEqual, argument, argument),
            RelationalFunction::IsInf => argument.map(&mut |number| {
                let size = self.magnitude(number.source);
                self.equal(Float, size, float(f32::INFINITY)).of_kind(Bool)
            }),
        }
    }

    pub fn convert(&mut self, Number { kind, source }: Number, target: ScalarKind) -> Number {
        let converted = match (kind, target) {
            _ if kind == target => source,
            (_, Bool) => self.unequal(kind, source, FALSE),
            (Bool, Float) => self.compute(Op::And, [source, float(1.0)]),
            (Bool, _) => self.compute(Op::And, [source, Source::Known(1)]),
            (Float, Sint) => self.compute(Op::ToSigned, [source]),
            (Float, _) => self.compute(Op::ToUnsigned, [source]),
            (Sint, Float) => self.compute(Op::FromSigned, [source]),
            (Uint, Float) => self.compute(Op::FromUnsigned, [source]),
            _ => source,
        };
        converted.of_kind(target)
    }

    pub fn min(&mut self, kind: ScalarKind, a: Source, b: Source) -> Source {
        if kind == Float {
            return self.compute(Op::Min, [a, b]);
        }
        let is_less = self.less(kind, a, b);
        self.compute(Op::Select, [is_less, a, b])
    }

    pub fn max(&mut self, kind: ScalarKind, a: Source, b: Source) -> Source {
        if kind == Float {
            return self.compute(Op::Max, [a, b]);
        }
        let is_less = self.less(kind, a, b);
        self.compute(Op::Select, [is_less, b, a])
    }

    /// A float without its sign.
    pub fn magnitude(&mut self, source: Source) -> Source {
        self.compute(Op::And, [source, Source::Known(u32::MAX >> 1)])
    }

    pub fn less(&mut self, kind: ScalarKind, a: Source, b: Source) -> Source {
        self.compute(by_kind(kind, [Op::Less, Op::LessSigned, Op::LessUnsigned]), [a, b])
    }

    fn at_most(&mut self, kind: ScalarKind, a: Source, b: Source) -> Source {
        if kind == Float {
            return self.compute(Op::LessEqual, [a, b]);
        }
        let is_greater = self.less(kind, b, a);
        self.not(is_greater)
    }

    fn equal(&mut self, kind: ScalarKind, a: Source, b: Source) -> Source {
        self.compute(if kind == Float { Op::Equal } else { Op::EqualBits }, [a, b])
    }

    fn unequal(&mut self, kind: ScalarKind, a: Source, b: Source) -> Source {
        let is_equal = self.equal(kind, a, b);
        self.not(is_equal)
    }

    fn not(&mut self, source: Source) -> Source {
        self.compute(Op::Xor, [source, TRUE])
    }
}
