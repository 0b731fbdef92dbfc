//! The arithmetic instructions.

use naga::BinaryOperator::{self, Greater, GreaterEqual, Less, LogicalAnd};
use naga::MathFunction::{self, Abs, Cos, Cross, Exp2, Floor, Fract, Max, Min, Pow, Sign, Sin};
use naga::{DerivativeAxis, Expression, ScalarKind};

use super::Lowering;
use super::helpers::Helper;
use super::registers::lanes_of;
use crate::asm::program::{Bank, Comparison, Detail, Instruction, Mask, Op, Operand, Selector};
use crate::ir::builder::Value;

/// The largest power of `lit`.
const LARGEST_POWER: f32 = 127.9961;

impl Lowering<'_, '_> {
    /// The result in the `wanted` channels, before `_sat`.
    pub(super) fn compute(&mut self, instruction: &Instruction, wanted: Mask) -> Value {
        let (op, [a, b, c]) = (instruction.op, &instruction.operands);
        match op {
            Op::Mov | Op::MovA => self.mov(instruction, wanted),
            Op::Add if a.negate && !b.negate => {
                let b = self.read(b, wanted);
                self.add(b, a, wanted)
            }
            Op::Add | Op::Sub => {
                let a = self.read(a, wanted);
                self.add(a, &Operand { negate: b.negate != (op == Op::Sub), ..*b }, wanted)
            }
            Op::Mul | Op::Mad => {
                let (a, b) = (self.read(a, wanted), self.read(b, wanted));
                let product = self.stage.build.times(a, b);
                if op == Op::Mad { self.add(product, c, wanted) } else { product }
            }
            Op::Dp3 | Op::Dp4 => self.dot(a, b, instruction.lanes()),
            Op::Dp2Add => {
                let product = self.dot(a, b, Mask::RG);
                self.add(product, c, Mask::A)
            }
            Op::Min => self.math(Min, [a, b], wanted),
            Op::Max => self.math(Max, [a, b], wanted),
            Op::Abs => self.math(Abs, [a], wanted),
            Op::Frc => self.math(Fract, [a], wanted),
            Op::Sgn => self.math(Sign, [a], wanted),
            Op::Slt | Op::Sge => {
                let holds = self.compare(instruction, wanted);
                self.stage.build.convert(holds, ScalarKind::Float)
            }
            Op::SetP => self.compare(instruction, wanted),
            Op::Lrp | Op::Cmp => {
                let [a, b, c] = [a, b, c].map(|source| self.read(source, wanted));
                let build = &mut self.stage.build;
                if op == Op::Lrp {
                    return build.mix(c, b, a);
                }
                let holds = build.binary_literal(GreaterEqual, a, 0.0);
                build.select(holds, b, c)
            }
            Op::Dsx | Op::Dsy => {
                let axis = if op == Op::Dsx { DerivativeAxis::X } else { DerivativeAxis::Y };
                let value = self.read(a, wanted);
                self.stage.build.derivative(axis, value)
            }
            Op::Crs => self.cross(a, b, wanted),
            Op::Nrm => {
                let (square, value) = (self.dot(a, a, Mask::RGB), self.read(a, wanted));
                let scale = self.help(Helper::ReciprocalRoot, square);
                self.stage.build.times(value, scale)
            }
            Op::Lit | Op::Dst | Op::SinCos | Op::SinCos2 => self.by_channel(instruction, wanted),
            Op::ExpP if self.version.is_vs1() => self.by_channel(instruction, wanted),
            _ if op.is_scalar() => self.scalar(instruction),
            _ if op.names_sampler() => self.sample(instruction, wanted),
            _ => self.matrix_product(instruction, wanted),
        }
    }

    fn mov(&mut self, instruction: &Instruction, wanted: Mask) -> Value {
        let value = self.read(&instruction.operands[0], wanted);
        let build = &mut self.stage.build;
        if instruction.destination.register.bank != Bank::Address {
            return value;
        }
        let value = if instruction.destination.saturate { build.saturate(value) } else { value };
        let whole = if instruction.op == Op::Mov {
            build.math(Floor, [value])
        } else {
            // Halves go away from 0, and not to the even number as in WGSL's `round`.
            let (sign, half) = (build.math(Sign, [value]), build.literal(0.5));
            let half = build.times(sign, half);
            build.plus(value, half)
        };
        build.convert(whole, ScalarKind::Sint)
    }

    /// Compilers write a difference as the sum with a negated source, or with a negative constant.
    fn add(&mut self, value: Value, source: &Operand, lanes: Mask) -> Value {
        let numbers = self.defined_numbers(source, lanes);
        if numbers == Some([0.0; 4]) {
            return value;
        }
        let subtracts =
            numbers.map_or(source.negate, |all| all.iter().all(|&number| number <= 0.0));
        let other = self.read(&Operand { negate: source.negate != subtracts, ..*source }, lanes);
        let build = &mut self.stage.build;
        if subtracts { build.minus(value, other) } else { build.plus(value, other) }
    }

    fn math<const N: usize>(
        &mut self,
        function: MathFunction,
        sources: [&Operand; N],
        lanes: Mask,
    ) -> Value {
        let arguments = sources.map(|source| self.read(source, lanes));
        self.stage.build.math(function, arguments)
    }

    fn dot(&mut self, a: &Operand, b: &Operand, lanes: Mask) -> Value {
        let (a, b) = (self.read_wide(a, lanes), self.read_wide(b, lanes));
        self.stage.build.dot(a, b, a.width)
    }

    fn cross(&mut self, a: &Operand, b: &Operand, wanted: Mask) -> Value {
        let arguments = [a, b].map(|source| self.read_wide(source, Mask::RGB));
        let product = self.stage.build.math(Cross, arguments);
        self.gather(lanes_of(product), Selector::NONE, wanted, ScalarKind::Float)
    }

    /// Whether the instruction's test holds between its two sources.
    pub(super) fn compare(&mut self, instruction: &Instruction, lanes: Mask) -> Value {
        let operator = match instruction.detail {
            Detail::Comparison(Comparison::Greater) => Greater,
            Detail::Comparison(Comparison::Equal) => BinaryOperator::Equal,
            Detail::Comparison(Comparison::NotEqual) => BinaryOperator::NotEqual,
            Detail::Comparison(Comparison::LessEqual) => BinaryOperator::LessEqual,
            Detail::Comparison(Comparison::Less) => Less,
            _ if instruction.op == Op::Slt => Less,
            _ => GreaterEqual,
        };
        let [a, b] = [0, 1].map(|index| self.read(&instruction.operands[index], lanes));
        self.stage.build.binary(operator, a, b)
    }

    /// One number of one number, or for `pow` of two.
    fn scalar(&mut self, instruction: &Instruction) -> Value {
        let a = self.read(&instruction.operands[0], Mask::A);
        let exponent = match instruction.op {
            Op::Rcp => return self.help(Helper::Reciprocal, a),
            Op::Rsq => return self.help(Helper::ReciprocalRoot, a),
            Op::Log | Op::LogP => return self.help(Helper::Logarithm, a),
            Op::Pow => {
                let logarithm = self.help(Helper::Logarithm, a);
                let power = self.read(&instruction.operands[1], Mask::A);
                self.stage.build.times(logarithm, power)
            }
            _ => a,
        };
        self.stage.build.math(Exp2, [exponent])
    }

    /// The instructions that give each channel a formula of its own.
    fn by_channel(&mut self, instruction: &Instruction, wanted: Mask) -> Value {
        let [a, b, _] = &instruction.operands;
        let mut formula = |channel| match (instruction.op, channel) {
            (Op::SinCos | Op::SinCos2, _) => {
                self.math(if channel == 0 { Cos } else { Sin }, [a], Mask::A)
            }
            (Op::ExpP, 0) => {
                let whole = self.math(Floor, [a], Mask::A);
                self.stage.build.math(Exp2, [whole])
            }
            (Op::ExpP, 1 | 2) => self.math(if channel == 1 { Fract } else { Exp2 }, [a], Mask::A),
            (Op::Dst, 1) => {
                let [a, b] = [a, b].map(|source| self.read(source, Mask::of(1)));
                self.stage.build.times(a, b)
            }
            (Op::Dst, 2 | 3) => self.read(if channel == 2 { a } else { b }, Mask::of(channel)),
            (Op::Lit, 1) => {
                let arguments = [self.read(a, Mask::R), self.stage.build.literal(0.0)];
                self.stage.build.math(Max, arguments)
            }
            (Op::Lit, 2) => self.highlight(a),
            _ => self.stage.build.literal(1.0),
        };
        let parts: Vec<_> = wanted.channels().map(&mut formula).collect();
        self.stage.build.join(&parts)
    }

    /// The specular term of `lit`.
    fn highlight(&mut self, source: &Operand) -> Value {
        let [facing, angle, power] = [0, 1, 3].map(|lane| self.read(source, Mask::of(lane)));
        let build = &mut self.stage.build;
        let power = build.clamp(power, LARGEST_POWER);
        let (shine, dark) = (build.math(Pow, [angle, power]), build.literal(0.0));
        let [is_lit, is_seen] = [facing, angle].map(|term| build.binary(Greater, term, dark));
        let shines = build.binary(LogicalAnd, is_lit, is_seen);
        build.select(shines, shine, dark)
    }

    /// Each register of the matrix is a column in WGSL, so the vector stands on the left.
    fn matrix_product(&mut self, instruction: &Instruction, wanted: Mask) -> Value {
        let ([vector, first, _], lanes) = (&instruction.operands, instruction.lanes());
        let row = |row| Operand { register: first.register.plus(row), ..*first };
        if let (1, Some(only)) = (wanted.count(), wanted.channels().next()) {
            return self.dot(vector, &row(only), lanes);
        }
        let (vector, columns) = (self.read_wide(vector, lanes), wanted.count() as u8);
        let whole = self
            .whole_matrix(first, columns, vector.width)
            .filter(|_| wanted == Mask::first(columns.into()));
        let matrix = whole.unwrap_or_else(|| {
            let components =
                wanted.channels().map(|index| self.read_wide(&row(index), lanes).handle).collect();
            let ty = self.stage.build.matrix_type(columns, vector.width);
            self.stage.build.add(Expression::Compose { ty, components }, 0)
        });
        Value { width: columns, ..self.stage.build.times(vector, matrix) }
    }
}
