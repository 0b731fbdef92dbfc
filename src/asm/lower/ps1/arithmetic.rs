//! The arithmetic instructions.

use naga::BinaryOperator::{Add, Greater, GreaterEqual, Multiply, Subtract};
use naga::{Expression, MathFunction};

use super::Lowering;
use crate::asm::program::{Instruction, Modifier, Op, Operand};
use crate::ir::builder::Value;
use crate::ir::interface::Member;

impl Lowering<'_> {
    /// The result in the channels of the write mask, before scale and clamps.
    pub(super) fn arithmetic(&mut self, instruction: &Instruction) -> Value {
        let ([a, b, c], lanes) = (&instruction.operands, instruction.lanes());
        let a = self.read(a, lanes);
        match instruction.op {
            Op::Mov => return a,
            Op::Bem => {
                let moved = self.bump(instruction.stage(), a, b);
                return self.masked(moved, instruction.destination.mask);
            }
            _ => {}
        }
        let b = self.read(b, lanes);
        match instruction.op {
            Op::Add => self.build.binary(Add, a, b),
            Op::Sub => self.build.binary(Subtract, a, b),
            Op::Mul => self.build.binary(Multiply, a, b),
            Op::Dp3 => self.build.dot(a, b, 3),
            Op::Dp4 => self.build.dot(a, b, 4),
            Op::Lrp => self.interpolate(instruction, a, b),
            op => {
                let c = self.read(c, lanes);
                self.of_three(op, a, b, c)
            }
        }
    }

    fn of_three(&mut self, op: Op, a: Value, b: Value, c: Value) -> Value {
        let condition = match op {
            Op::Cnd => self.build.binary_literal(Greater, a, 0.5),
            Op::Cmp => self.build.binary_literal(GreaterEqual, a, 0.0),
            _ => {
                let product = self.build.binary(Multiply, a, b);
                return self.build.binary(Add, product, c);
            }
        };
        self.build.select(condition, b, c)
    }

    /// `lrp`. Metal leaves `mix` undefined for a weight outside [0, 1], so only a weight that is
    /// known to lie within gets that.
    fn interpolate(&mut self, lrp: &Instruction, weight: Value, to: Value) -> Value {
        let ([weight_source, _, from], lanes) = (&lrp.operands, lrp.lanes());
        let start = self.read(from, lanes);
        if self.is_saturated(weight_source) {
            return self.build.mix(start, to, weight);
        }
        let way = self.build.minus(to, start);
        let (step, start) = (self.build.times(way, weight), self.read(from, lanes));
        self.build.plus(start, step)
    }

    fn is_saturated(&self, source: &Operand) -> bool {
        let Some((_, value)) = self.registers[source.register.index()] else { return false };
        let expression = &self.build.function.expressions[value.handle];
        matches!((source.modifier, source.negate), (Modifier::None | Modifier::Invert, false))
            && matches!(expression, Expression::Math { fun: MathFunction::Saturate, .. })
    }

    /// `position` moved by the red and green of `offset`, through the stage's bump matrix.
    pub(super) fn bump(&mut self, stage: usize, position: Value, offset: &Operand) -> Value {
        let matrix = self.load_for_stage(Member::BumpMatrix, stage);
        [[0, 1], [2, 3]].iter().enumerate().fold(position, |sum, (lane, row)| {
            let (row, amount) = (self.build.pick(matrix, row), self.read_lane(offset, lane));
            let step = self.build.binary(Multiply, row, amount);
            self.build.binary(Add, sum, step)
        })
    }
}
