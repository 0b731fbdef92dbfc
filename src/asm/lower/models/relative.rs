//! Reads at a relative address. Out of range, those give 0.

use std::collections::BTreeMap;
use std::ops::Range;

use naga::BinaryOperator::{Equal, GreaterEqual, Less, LogicalAnd};
use naga::{Expression, Function, Handle, ScalarKind};

use super::Lowering;
use super::constants::Source;
use super::form::Form;
use crate::asm::flow::reach;
use crate::asm::program::{Bank, Mask, Register, Selector};
use crate::ir::builder::Value;
use crate::ir::notes::Item;

/// The functions that read at a relative address: for a constant of the table, or for any other.
pub type Lookups = BTreeMap<Option<usize>, Handle<Function>>;

impl Lowering<'_, '_> {
    /// The number of the register that is meant, counted from `first`.
    pub(super) fn index_of(&mut self, register: Register, first: usize) -> Value {
        let Some((address, channel)) = register.relative.map(|index| index.place()) else {
            return self.stage.build.integer(register.offset());
        };
        let address = self.read_register(address, Mask::of(channel));
        self.shifted(address, register.offset() - first as i32)
    }

    fn shifted(&mut self, index: Value, by: i32) -> Value {
        if by == 0 {
            return index;
        }
        let build = &mut self.stage.build;
        let size = build.integer(by.abs());
        if by < 0 { build.minus(index, size) } else { build.plus(index, size) }
    }

    pub(super) fn read_relative(&mut self, register: Register) -> Value {
        if register.bank != Bank::Constant {
            return self.read_input(register);
        }
        let named = self.named_at(register);
        let first = named.map_or(0, |index| self.shader.table().constants[index].first.number());
        let known = self.lookups.get(&named).copied();
        let lookup = known.unwrap_or_else(|| self.define_lookup(named));
        self.lookups.insert(named, lookup);
        let index = self.index_of(register, first);
        self.stage.build.call(lookup, &[index], 4).unwrap_or(index)
    }

    fn read_input(&mut self, register: Register) -> Value {
        let is_declared = |input: &Register| !self.outline.declared.of(*input).is_empty();
        let count = reach(register).filter(is_declared).last().map_or(1, |last| last.number() + 1);
        let inputs = self.array_of((0..count).map(|number| Register::new(register.bank, number)));
        let inputs = self.stage.build.name(inputs, "inputs");
        let index = self.index_of(register, 0);
        let is_inside = self.is_within(index, 0..count);
        let build = &mut self.stage.build;
        let (input, zero) = (build.index_by(inputs, index, 4), build.literal(0.0));
        build.select(is_inside, input, zero)
    }

    fn whole(&mut self, register: Register) -> Value {
        let lanes = match register.bank {
            Bank::Constant => self.constant(register),
            _ => self.channels(register, Mask::ALL),
        };
        let value = self.gather(lanes, Selector::NONE, Mask::ALL, ScalarKind::Float);
        self.stage.build.widen(value, 4)
    }

    fn array_of(&mut self, registers: impl Iterator<Item = Register>) -> Value {
        let components: Vec<_> = registers.map(|register| self.whole(register).handle).collect();
        let ty =
            Form::registers(ScalarKind::Float, components.len()).declare("", &mut self.stage.build);
        self.stage.build.add(Expression::Compose { ty, components }, 0)
    }

    fn is_within(&mut self, index: Value, range: Range<usize>) -> Value {
        let build = &mut self.stage.build;
        let start = build.integer(range.start as i32);
        if range.len() == 1 {
            return build.binary(Equal, index, start);
        }
        let (from, end) =
            (build.binary(GreaterEqual, index, start), build.integer(range.end as i32));
        let below = build.binary(Less, index, end);
        build.binary(LogicalAnd, from, below)
    }

    /// A function that reads a constant of the table, or else any `c#`, at an index.
    fn define_lookup(&mut self, named: Option<usize>) -> Handle<Function> {
        let stem =
            named.map_or("constant", |index| self.shader.table().constants[index].plain_name());
        let build = &mut self.stage.build;
        let (integer, vector) = (build.number_type(ScalarKind::Sint, 1), build.float_type(4));
        build.begin_function(format!("{stem}_at"), Some(vector));
        let index = Value { kind: ScalarKind::Sint, ..build.argument("index", integer, 1) };
        // One exit, since Microsoft's compiler takes what an early return gives as uninitialised.
        let (found, zeros) = (build.variable("found", vector), build.literals(&[0.0; 4]));
        build.store(found, zeros);
        if let Some(named) = named {
            let (array, form) = self.named(named);
            self.find_element(found, array, index, form.register_count());
        } else {
            if let length @ 1.. = self.uniforms.plain_length(Bank::Constant) {
                let array = self.plain_array(Bank::Constant);
                self.find_element(found, array, index, length);
            }
            self.find_own_constant(found, index);
        }
        let build = &mut self.stage.build;
        let value = build.load(found, 4);
        build.give(value);
        let function = build.end_function();
        let note = "A register at a relative address, which is 0 out of range.";
        build.notes.items.push((Item::Function(function), note.into()));
        function
    }

    fn find_element(&mut self, found: Value, array: Value, index: Value, length: usize) {
        let is_inside = self.is_within(index, 0..length);
        let build = &mut self.stage.build;
        build.begin_if(is_inside);
        let pointer = build.index_by(array, index, 0);
        let element = build.load(pointer, 4);
        build.store(found, element);
        build.end();
    }

    /// What `def` and a preshader set, with an array for each run of registers.
    fn find_own_constant(&mut self, found: Value, index: Value) {
        let is_own = |(register, source): (&Register, &Source)| {
            let is_set = matches!(source, Source::Defined(_) | Source::Shared(_));
            (is_set && register.bank == Bank::Constant).then_some(*register)
        };
        let own: Vec<_> = self.constants.iter().filter_map(is_own).collect();
        for run in own.chunk_by(|last, next| last.plus(1) == *next) {
            let first = run[0].number();
            let is_inside = self.is_within(index, first..first + run.len());
            self.stage.build.begin_if(is_inside);
            let value = if let [only] = *run {
                self.whole(only)
            } else {
                let array = self.array_of(run.iter().copied());
                let array = self.stage.build.name(array, "defined");
                let place = self.shifted(index, -(first as i32));
                self.stage.build.index_by(array, place, 4)
            };
            self.stage.build.store(found, value);
            self.stage.build.end();
        }
    }
}
