//! Reads sources and writes results.

use naga::{MathFunction, ScalarKind, UnaryOperator};

use super::Lowering;
use crate::asm::flow::{Channels, SLOTS, reach, slot};
use crate::asm::lower::push_letters;
use crate::asm::program::{Bank, Instruction, Mask, Operand, Predicate, Register, Selector};
use crate::ir::builder::{Lane, Value};

/// Where the value of each channel is, at one point.
#[derive(Clone)]
pub struct State {
    pub lanes: [[Lane; 4]; SLOTS],
    /// These are in their register's variable, whatever their lanes say.
    pub stored: Channels,
    /// A write to these goes to the variable, since it must outlast the block.
    pub carried: Channels,
}

impl State {
    pub fn new(stored: Channels, carried: Channels) -> Self {
        Self { lanes: [[None; 4]; SLOTS], stored, carried }
    }

    /// For the inside of a block, where these channels live in their variables.
    pub fn carry(&mut self, channels: Channels) {
        self.stored |= channels;
        self.carried |= channels;
    }
}

pub fn kind_of(bank: Bank) -> ScalarKind {
    match bank {
        Bank::Address | Bank::Loop | Bank::Integer => ScalarKind::Sint,
        Bank::Predicate | Bank::Boolean => ScalarKind::Bool,
        _ => ScalarKind::Float,
    }
}

/// The lanes of a value, from the first on. A scalar fills them all.
pub fn lanes_of(value: Value) -> [Lane; 4] {
    std::array::from_fn(|lane| match value.width {
        1 => Some((value, 0)),
        width => (lane < width.into()).then_some((value, lane as u8)),
    })
}

/// `value` has a component for each channel of `mask`, or one for all.
pub fn spread(value: Value, mask: Mask) -> [Lane; 4] {
    let mut lanes = [None; 4];
    mask.channels().zip(lanes_of(value)).for_each(|(channel, lane)| lanes[channel] = lane);
    lanes
}

pub fn with_mask(mut name: String, register: Register, mask: Mask) -> String {
    if mask != Mask::ALL && !register.bank.is_scalar() {
        name.push('_');
        name.extend(mask.axis_letters());
    }
    name
}

impl Lowering<'_, '_> {
    /// A source in these lanes. Like every value here, it is a scalar if they are all the same.
    pub(super) fn read(&mut self, source: &Operand, lanes: Mask) -> Value {
        if let Some(value) = self.read_defined(source, lanes) {
            return value;
        }
        let register = source.register;
        let channels = match register.bank {
            _ if register.relative.is_some() => lanes_of(self.read_relative(register)),
            bank if bank.is_constant() => self.constant(register),
            _ => self.channels(register, source.selector.map(lanes)),
        };
        let mut value = self.gather(channels, source.selector, lanes, kind_of(register.bank));
        let build = &mut self.stage.build;
        if source.absolute {
            value = build.math(MathFunction::Abs, [value]);
        }
        match (source.negate, register.bank.is_logical()) {
            (false, _) => value,
            (true, false) => build.negate(value),
            (true, true) => build.unary(UnaryOperator::LogicalNot, value),
        }
    }

    /// A source with exactly as many components as `lanes`.
    pub(super) fn read_wide(&mut self, source: &Operand, lanes: Mask) -> Value {
        let value = self.read(source, lanes);
        self.stage.build.widen(value, lanes.count() as u8)
    }

    pub(super) fn read_register(&mut self, register: Register, channels: Mask) -> Value {
        self.read(&Operand { register, ..Operand::default() }, channels)
    }

    pub(super) fn read_predicate(&mut self, predicate: Predicate, lanes: Mask) -> Value {
        let (register, Predicate { selector, negate }) =
            (Register::new(Bank::Predicate, 0), predicate);
        self.read(&Operand { register, selector, negate, ..Operand::default() }, lanes)
    }

    pub(super) fn gather(
        &mut self,
        channels: [Lane; 4],
        selector: Selector,
        lanes: Mask,
        kind: ScalarKind,
    ) -> Value {
        let (mut picked, build) = ([None; 4], &mut self.stage.build);
        for (place, lane) in picked.iter_mut().zip(lanes.channels()) {
            *place = channels[selector.channel(lane)].or_else(|| match kind {
                ScalarKind::Sint => Some((build.integer(0), 0)),
                ScalarKind::Bool => Some((build.boolean(false), 0)),
                _ => None,
            });
        }
        build.gather(&picked[..lanes.count()])
    }

    /// What a register holds now. Only the `needed` channels are right.
    pub(super) fn channels(&mut self, register: Register, needed: Mask) -> [Lane; 4] {
        let Some(slot) = slot(register) else { return [None; 4] };
        let mut lanes = self.state.lanes[slot];
        let stored = self.state.stored.at(slot) & needed & self.variables.kept.at(slot);
        if !stored.is_empty() {
            let loaded = self.load(register);
            stored.channels().for_each(|channel| lanes[channel] = loaded[channel]);
        }
        lanes
    }

    /// Gives channels a value, with no statement.
    pub(super) fn set(&mut self, register: Register, mask: Mask, lanes: [Lane; 4]) {
        let (state, Some(slot)) = (&mut self.state, slot(register)) else { return };
        mask.channels().for_each(|channel| state.lanes[slot][channel] = lanes[channel]);
        state.stored.remove(register, mask);
    }

    pub(super) fn write_result(&mut self, instruction: &Instruction, wanted: Mask, value: Value) {
        let register = instruction.destination.register;
        let predicate =
            instruction.predicate.map(|predicate| self.read_predicate(predicate, wanted));
        if register.relative.is_none() {
            return self.write_if([predicate, None], register, wanted, value);
        }
        let (index, declared) = (self.index_of(register, 0), self.outline.declared);
        for reached in reach(register).filter(|&reached| declared.of(reached).overlaps(wanted)) {
            let number = self.stage.build.integer(reached.number.into());
            let is_meant = self.stage.build.binary(naga::BinaryOperator::Equal, index, number);
            self.write_if([predicate, Some(is_meant)], reached, wanted, value);
        }
    }

    /// Writes the channels where all of the `conditions` hold.
    fn write_if(
        &mut self,
        conditions: [Option<Value>; 2],
        register: Register,
        mask: Mask,
        mut value: Value,
    ) {
        for condition in conditions.into_iter().flatten() {
            let old = self.read_register(register, mask);
            value = self.stage.build.select(condition, value, old);
        }
        let (carried, kept) =
            (self.state.carried.of(register) & mask, self.variables.kept.of(register));
        // A value that goes into its variable in one piece needs no name.
        let splits_it = |channel| {
            mask.overlaps(Mask::first(channel)) && !(mask - Mask::first(channel)).is_empty()
        };
        if !carried.is_empty()
            && (mask - kept).is_empty()
            && !(kept - mask).channels().any(splits_it)
        {
            return self.store(register, mask, spread(value, mask));
        }
        let name = self.next_name(register, mask);
        let lanes = spread(self.stage.build.name(value, name), mask);
        self.set(register, mask, lanes);
        if !carried.is_empty() {
            self.store(register, carried, lanes);
        }
    }

    /// `r0a`, `r0b` and so on for the values of `r0`, and `r0c_xy` for one with a mask. An output
    /// seldom has a second value, so it goes without the letter.
    fn next_name(&mut self, register: Register, mask: Mask) -> String {
        let mut name = String::with_capacity(16);
        register.push_to(&mut name);
        if let Some(slot) = slot(register).filter(|_| !register.bank.is_output()) {
            push_letters(self.generations[slot], &mut name);
            self.generations[slot] += 1;
        }
        with_mask(name, register, mask)
    }
}
