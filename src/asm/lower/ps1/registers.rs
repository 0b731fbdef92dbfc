//! The one read and the one write that every operand goes through.

use naga::BinaryOperator::{Multiply, Subtract};

use super::Lowering;
use crate::asm::program::{Instruction, Mask, Modifier, Operand, Register, Selector};
use crate::ir::builder::{Lane, Value};

/// How many modified sources back a repeat is looked for. A valid shader has fewer.
const MEMORY: usize = 96;

/// A value with one component for each channel of the mask, or one for all.
pub type Written = (Mask, Value);

/// A source after its modifier.
pub struct Modified {
    lanes: [Lane; 4],
    modifier: Modifier,
    /// It also chooses the divisor of `_dz` and `_dw`.
    selector: Selector,
    value: Value,
}

impl Lowering<'_> {
    /// These lanes of a source, after its selector and modifier. A scalar if they are all alike.
    pub(super) fn read(&mut self, source: &Operand, lanes: Mask) -> Value {
        let (picked, count) = self.lanes(source, lanes);
        let value = match source.modifier {
            Modifier::None => self.build.gather(&picked[..count]),
            _ => self.modified(source, picked, count),
        };
        if source.negate { self.build.negate(value) } else { value }
    }

    /// One lane of a source.
    pub(super) fn read_lane(&mut self, source: &Operand, lane: usize) -> Value {
        self.read(source, Mask::of(lane))
    }

    pub(super) fn channels(&mut self, register: Register, channels: Mask) -> Value {
        self.read(&Operand { register, ..Operand::default() }, channels)
    }

    /// Where each of the lanes comes from, and how many they are.
    pub(super) fn lanes(&self, source: &Operand, lanes: Mask) -> ([Lane; 4], usize) {
        let register = &self.registers[source.register.index()];
        let (mut picked, mut count): ([Lane; 4], _) = Default::default();
        for lane in lanes.channels() {
            picked[count] = register[source.selector.channel(lane)];
            count += 1;
        }
        (picked, count)
    }

    /// What is read twice is built once, and named for what it is: `r0a_bx2`.
    fn modified(&mut self, source: &Operand, lanes: [Lane; 4], count: usize) -> Value {
        let Operand { modifier, selector, .. } = *source;
        let mut recent = self.modified.iter().rev().take(MEMORY);
        if let Some(known) =
            recent.find(|it| (it.modifier, it.selector, it.lanes) == (modifier, selector, lanes))
            && let Some((register, _)) = lanes[count - 1]
        {
            let names = &mut self.build.function.named_expressions;
            let plain = || plain_name(source.register);
            let suffix = if modifier == Modifier::Invert { "_inverse" } else { modifier.suffix() };
            let name = names.get(&register.handle).map_or_else(plain, String::clone) + suffix;
            names.entry(known.value.handle).or_insert(name);
            return known.value;
        }
        let value = self.build.gather(&lanes[..count]);
        let value = match modifier {
            Modifier::None => value,
            Modifier::Bias => self.build.binary_literal(Subtract, value, 0.5),
            Modifier::X2 => self.build.binary_literal(Multiply, value, 2.0),
            Modifier::Bx2 => {
                let doubled = self.build.binary_literal(Multiply, value, 2.0);
                self.build.binary_literal(Subtract, doubled, 1.0)
            }
            Modifier::Invert => self.build.one_minus(value),
            Modifier::Dz | Modifier::Dw => {
                let (divisor, _) = self.lanes(source, modifier.divisor().map_or(Mask::A, Mask::of));
                let divisor = self.build.gather(&divisor[..1]);
                self.build.divide_or(value, divisor, 1.0)
            }
        };
        // Lanes that were never written look like lanes that are not read.
        if lanes[count - 1].is_some() {
            self.modified.push(Modified { lanes, modifier, selector, value });
        }
        value
    }

    /// Applies the instruction's scale and clamps.
    pub(super) fn scaled(&mut self, instruction: &Instruction, mut value: Value) -> Value {
        let destination = &instruction.destination;
        if destination.shift != 0 {
            value =
                self.build.binary_literal(Multiply, value, 2_f32.powi(destination.shift.into()));
        }
        if let Some(limit) = self.limit_on(instruction) {
            value = self.build.clamp(value, limit);
        }
        if destination.saturate { self.build.saturate(value) } else { value }
    }

    /// `--max-value`, unless the result is within it anyway.
    fn limit_on(&self, instruction: &Instruction) -> Option<f32> {
        let destination = &instruction.destination;
        let within_one = destination.saturate || instruction.op.samples() && destination.shift <= 0;
        self.options.max_value.filter(|&limit| limit < 1.0 || !within_one)
    }

    /// Names the register's next value: the parts, with the other channels that are read later.
    /// Its components stand where the register's channels do.
    pub(super) fn whole_register(
        &mut self,
        register: Register,
        parts: [Option<Written>; 2],
        index: usize,
    ) -> Option<Written> {
        let read_later = self.usage.instructions[index].read_later;
        let (mask, value) = match parts {
            [None, None] => return None,
            [Some((mask, value)), None]
                if (read_later - mask).is_empty()
                    && (value.width == 1 || mask.0 & (mask.0 + 1) == 0) =>
            {
                (mask, value)
            }
            _ => {
                let old = self.registers[register.index()];
                let mut lanes = std::array::from_fn(|it| old[it].filter(|_| read_later.has(it)));
                parts.into_iter().flatten().for_each(|(mask, value)| fill(&mut lanes, mask, value));
                let width = lanes.iter().rposition(Option::is_some)? + 1;
                (Mask((1 << width) - 1), self.build.gather(&lanes[..width]))
            }
        };
        let name = self.next_name(register);
        Some((mask, self.build.name(value, name)))
    }

    pub(super) fn write(&mut self, register: Register, written: Option<Written>) {
        if let Some((mask, value)) = written {
            self.store(register, mask, value);
        }
    }

    pub(super) fn store(&mut self, register: Register, mask: Mask, value: Value) {
        fill(&mut self.registers[register.index()], mask, value);
    }

    /// Gives a register that no instruction writes its one value.
    pub(super) fn preset(&mut self, register: Register, value: Value) {
        let value = self.build.name(value, plain_name(register));
        self.store(register, Mask::ALL, value);
    }

    pub(super) fn define(&mut self, def: &Instruction) {
        let vector = self.build.literals(&def.values.map(|value| value.clamp(-1.0, 1.0)));
        self.preset(def.destination.register, vector);
    }

    /// `r0a`, `r0b` and so on for the values of `r0`.
    pub(super) fn next_name(&mut self, register: Register) -> String {
        let mut name = plain_name(register);
        let generation = &mut self.generations[register.index()];
        *generation += 1;
        let mut rest = *generation;
        while rest > 0 {
            name.insert(2, char::from(b'a' + ((rest - 1) % 26) as u8));
            rest = (rest - 1) / 26;
        }
        name
    }
}

fn fill(lanes: &mut [Lane; 4], mask: Mask, value: Value) {
    for (component, channel) in (0..).zip(mask.channels()) {
        lanes[channel] = Some((value, if value.width == 1 { 0 } else { component }));
    }
}

/// As `to_string`, at a fraction of its cost.
fn plain_name(register: Register) -> String {
    let mut name = String::with_capacity(8);
    name.push(register.bank.letter());
    name.push(char::from(b'0' + register.number as u8));
    name
}
