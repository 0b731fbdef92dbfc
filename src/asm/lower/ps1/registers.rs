//! The one read and the one write that every operand goes through, and the alpha reset.

use naga::BinaryOperator::{Multiply, Subtract};
use naga::{Expression, UnaryOperator};

use super::Lowering;
use crate::asm::program::{Bank, Instruction, Mask, Modifier, Operand, Register, TEMPORARIES};
use crate::ir::builder::{Lane, Value};

impl Lowering<'_> {
    /// These lanes of a source, after its selector and modifier. A scalar if they are all alike.
    pub(super) fn read(&mut self, source: &Operand, lanes: Mask) -> Value {
        let value = self.select_lanes(source, lanes);
        let value = match source.modifier {
            Modifier::None => value,
            Modifier::Bias => self.build.binary_literal(Subtract, value, 0.5),
            Modifier::X2 => self.build.binary_literal(Multiply, value, 2.0),
            Modifier::Bx2 => {
                let doubled = self.build.binary_literal(Multiply, value, 2.0);
                self.build.binary_literal(Subtract, doubled, 1.0)
            }
            Modifier::Invert => {
                let one = self.build.literal(1.0);
                self.build.binary(Subtract, one, value)
            }
            Modifier::Dz | Modifier::Dw => {
                let divisor =
                    self.select_lanes(source, source.modifier.divisor().map_or(Mask::A, Mask::of));
                self.build.divide_or(value, divisor, 1.0)
            }
        };
        if !source.negate {
            return value;
        }
        self.build
            .add(Expression::Unary { op: UnaryOperator::Negate, expr: value.handle }, value.width)
    }

    /// One lane of a source.
    pub(super) fn read_lane(&mut self, source: &Operand, lane: usize) -> Value {
        self.read(source, Mask::of(lane))
    }

    fn select_lanes(&mut self, source: &Operand, lanes: Mask) -> Value {
        let register = &self.registers[source.register.index()];
        let (mut picked, mut count): ([Lane; 4], _) = Default::default();
        for lane in lanes.channels() {
            picked[count] = register[source.selector.channel(lane)];
            count += 1;
        }
        self.build.gather(&picked[..count])
    }

    /// Applies the instruction's scale and clamps, and names the result after its destination.
    pub(super) fn result(&mut self, instruction: &Instruction, mut value: Value) -> Value {
        let destination = &instruction.destination;
        if destination.shift != 0 {
            value =
                self.build.binary_literal(Multiply, value, 2_f32.powi(destination.shift.into()));
        }
        if let Some(limit) = self.limit_on(instruction) {
            value = self.build.clamp(value, limit);
        }
        if destination.saturate {
            value = self.build.saturate(value);
        }
        let name = self.next_name(destination.register, destination.mask);
        self.build.name(value, name)
    }

    /// `--max-value`, unless the result is within it anyway.
    pub(super) fn limit_on(&self, instruction: &Instruction) -> Option<f32> {
        let destination = &instruction.destination;
        let within_one = destination.saturate || instruction.op.samples() && destination.shift <= 0;
        self.options.max_value.filter(|&limit| limit < 1.0 || !within_one)
    }

    /// `value` has one component for each channel of `mask`, or one for all.
    pub(super) fn store(&mut self, register: Register, mask: Mask, value: Value) {
        for (component, channel) in (0..).zip(mask.channels()) {
            self.registers[register.index()][channel] =
                Some((value, if value.width == 1 { 0 } else { component }));
        }
    }

    pub(super) fn define(&mut self, def: &Instruction) -> Value {
        // Bytecode can hold a NaN, and WGSL cannot.
        let values =
            def.values.map(|value| if value.is_nan() { 0.0 } else { value.clamp(-1.0, 1.0) });
        let literals = values.map(|value| self.build.literal(value));
        let vector = self.build.join(&literals);
        self.build.name(vector, plain_name(def.destination.register))
    }

    /// `phase`: each temporary that is handed over keeps its colour and gets an alpha of 0.
    pub(super) fn reset_alphas(&mut self) {
        for number in (0..TEMPORARIES).filter(|&number| self.usage.crossing[number]) {
            let register = Register::new(Bank::Temporary, number);
            let color = self.select_lanes(&Operand { register, ..Operand::default() }, Mask::RGB);
            let parts = [self.build.widen(color, 3), self.build.literal(0.0)];
            let crossed = self.build.join(&parts);
            let name = self.next_name(register, Mask::ALL);
            let crossed = self.build.name(crossed, name);
            self.store(register, Mask::ALL, crossed);
        }
    }

    /// `r0a`, `r0b` and so on for the values of `r0`, and `r0c_rgb` for one with a mask.
    fn next_name(&mut self, register: Register, mask: Mask) -> String {
        let mut name = plain_name(register);
        let generation = &mut self.generations[register.index()];
        *generation += 1;
        let mut rest = *generation;
        while rest > 0 {
            name.insert(2, char::from(b'a' + ((rest - 1) % 26) as u8));
            rest = (rest - 1) / 26;
        }
        if mask != Mask::ALL {
            name.push('_');
            name.extend(mask.letters());
        }
        name
    }
}

/// As `to_string`, at a fraction of its cost.
pub fn plain_name(register: Register) -> String {
    let mut name = String::with_capacity(8);
    name.push(register.bank.letter());
    name.push(char::from(b'0' + register.number as u8));
    name
}
