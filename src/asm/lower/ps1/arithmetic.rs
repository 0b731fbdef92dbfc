//! The arithmetic instructions.

use naga::BinaryOperator::{Add, Greater, GreaterEqual, Multiply, Subtract};

use super::Lowering;
use crate::asm::program::{Instruction, Op, Operand};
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
            op => {
                let c = self.read(c, lanes);
                self.of_three(op, a, b, c)
            }
        }
    }

    fn of_three(&mut self, op: Op, a: Value, b: Value, c: Value) -> Value {
        let condition = match op {
            Op::Lrp => return self.build.mix(c, b, a),
            Op::Cnd => self.build.binary_literal(Greater, a, 0.5),
            Op::Cmp => self.build.binary_literal(GreaterEqual, a, 0.0),
            _ => {
                let product = self.build.binary(Multiply, a, b);
                return self.build.binary(Add, product, c);
            }
        };
        self.build.select(condition, b, c)
    }

    /// `position` moved by the red and green of `offset`, through the stage's bump matrix.
    pub(super) fn bump(&mut self, stage: usize, position: Value, offset: &Operand) -> Value {
        let matrix = self.load(Member::BumpMatrix, Some(stage));
        [[0, 1], [2, 3]].iter().enumerate().fold(position, |sum, (lane, row)| {
            let (row, amount) = (self.build.pick(matrix, row), self.read_lane(offset, lane));
            let step = self.build.binary(Multiply, row, amount);
            self.build.binary(Add, sum, step)
        })
    }
}
