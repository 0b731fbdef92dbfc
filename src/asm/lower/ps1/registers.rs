//! The one read and the one write that every operand goes through.

use naga::BinaryOperator::{Multiply, Subtract};

use super::Lowering;
use crate::asm::lower::push_letters;
use crate::asm::program::{Instruction, Mask, Modifier, Operand, Register, Selector};
use crate::ir::builder::{Lane, Value};

/// How many modified sources back a repeat is looked for. A valid shader has fewer.
const MEMORY: usize = 96;

/// A value with one component for each channel of the mask, or one for all.
pub type Written = (Mask, Value);

/// All that the value of a source depends on, but for its sign.
#[derive(Eq, PartialEq)]
pub struct Reading {
    register: Option<Written>,
    selector: Selector,
    lanes: Mask,
    modifier: Modifier,
}

impl Lowering<'_> {
    /// These lanes of a source, after its selector and modifier. A scalar if they are all alike.
    pub(super) fn read(&mut self, source: &Operand, lanes: Mask) -> Value {
        let value = match source.modifier {
            Modifier::None => self.selected(source, lanes),
            _ => self.modified(source, lanes),
        };
        if source.negate { self.build.negate(value) } else { value }
    }

    /// One lane of a source.
    pub(super) fn read_lane(&mut self, source: &Operand, lane: usize) -> Value {
        self.read(source, Mask::of(lane))
    }

    pub(super) fn channels(&mut self, register: Register, channels: Mask) -> Value {
        self.selected(&Operand { register, ..Operand::default() }, channels)
    }

    /// A channel that was never written is 0.
    fn selected(&mut self, source: &Operand, lanes: Mask) -> Value {
        let Some((held, value)) = self.registers[source.register.index()] else {
            return self.build.literal(0.0);
        };
        if source.selector == Selector::NONE && lanes == held {
            return value;
        }
        let (mut channels, mut count) = ([0; 4], 0);
        for lane in lanes.channels() {
            channels[count] = source.selector.channel(lane) as u8;
            count += 1;
        }
        let wanted = source.selector.map(lanes);
        if !(wanted - held).is_empty() {
            let lanes = channels.map(|channel| lane_of((held, value), channel.into()));
            return self.build.gather(&lanes[..count]);
        }
        let is_scalar = value.width == 1 || wanted.0.is_power_of_two();
        self.build.pick(value, &channels[..if is_scalar { 1 } else { count }])
    }

    /// What is read twice is built once, and named for what it is: `r0a_bx2`.
    fn modified(&mut self, source: &Operand, lanes: Mask) -> Value {
        let Operand { selector, modifier, .. } = *source;
        let register = self.registers[source.register.index()];
        let reading = Reading { register, selector, lanes, modifier };
        let mut recent = self.modified.iter().rev().take(MEMORY);
        if let Some(&(_, value)) = recent.find(|(known, _)| *known == reading) {
            let names = &mut self.build.function.named_expressions;
            let name = register.and_then(|(_, register)| names.get(&register.handle).cloned());
            let suffix = if modifier == Modifier::Invert { "_inverse" } else { modifier.suffix() };
            let name = name.unwrap_or_else(|| plain_name(source.register)) + suffix;
            names.entry(value.handle).or_insert(name);
            return value;
        }
        let value = self.selected(source, lanes);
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
                let divisor = self.selected(source, modifier.divisor().map_or(Mask::A, Mask::of));
                self.build.divide_or(value, divisor, 1.0)
            }
        };
        self.modified.push((reading, value));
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
                if (read_later - mask).is_empty() && (value.width == 1 || mask.is_prefix()) =>
            {
                (mask, value)
            }
            _ => {
                let old = self.registers[register.index()];
                let kept = |channel| lane_of(old?, channel).filter(|_| read_later.has(channel));
                let mut lanes: [Lane; 4] = std::array::from_fn(kept);
                for (mask, value) in parts.into_iter().flatten() {
                    for (component, channel) in (0..).zip(mask.channels()) {
                        lanes[channel] = Some((value, component.min(value.width - 1)));
                    }
                }
                let width = lanes.iter().rposition(Option::is_some)? + 1;
                (Mask::first(width), self.build.gather(&lanes[..width]))
            }
        };
        let name = self.next_name(register);
        Some((mask, self.build.name(value, name)))
    }

    pub(super) fn write(&mut self, register: Register, written: Option<Written>) {
        if written.is_some() {
            self.registers[register.index()] = written;
        }
    }

    /// Gives a register that no instruction writes its one value.
    pub(super) fn preset(&mut self, register: Register, value: Value) {
        let value = self.build.name(value, plain_name(register));
        self.write(register, Some((Mask::ALL, value)));
    }

    pub(super) fn define(&mut self, def: &Instruction) {
        let vector = self.build.literals(&def.values.map(|value| value.clamp(-1.0, 1.0)));
        self.preset(def.destination.register, vector);
    }

    /// `r0a`, `r0b` and so on for the values of `r0`.
    pub(super) fn next_name(&mut self, register: Register) -> String {
        let mut name = plain_name(register);
        let generation = &mut self.generations[register.index()];
        push_letters((*generation).into(), &mut name);
        *generation += 1;
        name
    }
}

/// One channel of a register's value.
fn lane_of((held, value): Written, channel: usize) -> Lane {
    held.has(channel).then(|| (value, (channel as u8).min(value.width - 1)))
}

/// As `to_string`, at a fraction of its cost.
fn plain_name(register: Register) -> String {
    let mut name = String::with_capacity(8);
    name.push(register.bank.letter());
    name.push(char::from(b'0' + register.number as u8));
    name
}
