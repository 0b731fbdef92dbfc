//! The `c#`, `i#` and `b#` registers. A `def` beats a preshader, and that beats the host.

use std::collections::BTreeMap;

use naga::BinaryOperator::NotEqual;
use naga::{AddressSpace, GlobalVariable, Handle, ScalarKind};

use super::form::{Form, LONGEST_ARRAY};
use super::registers::{kind_of, lanes_of};
use super::{Lowering, preshader};
use crate::asm::program::{Bank, Mask, Operand, Register, Selector};
use crate::ir::builder::{Lane, Value};
use crate::ir::notes::Comment;

/// The `c#` that a relative address can reach, unless the shader names a later one.
const REACHABLE: usize = 256;

/// Where the value of a register comes from.
#[derive(Clone, Copy)]
pub enum Source {
    Defined([f32; 4]),
    /// What a preshader computed, as values of the entry point.
    Computed([Lane; 4]),
    /// The same, for other functions.
    Shared(Handle<GlobalVariable>),
    /// A constant of the table, by its index.
    Named(usize),
    /// A state of the pass, with its `let` in the entry point.
    Plain(Option<Value>),
}

/// The registers that are defined, computed or read.
pub type Constants = BTreeMap<Register, Source>;

impl<'a> Lowering<'a, '_> {
    /// Finds where each constant that is read comes from.
    pub(super) fn find_constants(&mut self) {
        let (outline, mut is_indexed) = (self.outline, false);
        if let Some(code) = self.shader.preshader() {
            let (table, inputs) = (self.shader.table(), &self.bindings.preshader_inputs);
            for (register, lanes) in preshader::lower(code, table, inputs, self.stage) {
                self.constants.insert(register, Source::Computed(lanes));
            }
        }
        for definition in self.instructions.iter().filter(|found| found.op.defines()) {
            self.constants
                .insert(definition.destination.register, Source::Defined(definition.values));
        }
        for (instruction, &wanted) in self.instructions.iter().zip(&self.live.wanted) {
            if wanted.is_empty() {
                continue;
            }
            outline.visit_reads(instruction, wanted, |register, _, _| match register.relative {
                _ if !register.bank.is_constant() => {}
                None => self.find_source(register),
                Some(_) => {
                    is_indexed = true;
                    self.find_array(register);
                }
            });
        }
        if is_indexed || !outline.routines.is_empty() {
            self.share_computed();
        }
    }

    fn find_source(&mut self, register: Register) {
        if self.constants.contains_key(&register) {
            return;
        }
        let named = self.named_at(register);
        self.constants.insert(register, named.map_or(Source::Plain(None), Source::Named));
        if named.is_none() && register.number() < LONGEST_ARRAY {
            self.uniforms.make_room(register.bank, register.number() + 1);
        }
    }

    /// The constant of the table that a register lies in, or that a relative address starts in.
    pub(super) fn named_at(&self, register: Register) -> Option<usize> {
        self.shader.table().holder_of(register).map(|(index, _)| index)
    }

    fn find_array(&mut self, register: Register) {
        let base = Register { relative: None, ..register };
        // The compiler puts an array of literals in `def`s, and reads no other register through it.
        let is_compiled = !self.shader.table().creator.is_empty();
        let is_own = !matches!(self.constants.get(&base), None | Some(Source::Plain(_)));
        if let Some(index) = self.named_at(register) {
            self.uniforms.indexed.insert(index);
        } else if !(is_compiled && is_own) {
            let reach = (register.offset().max(0) as usize + 1).next_multiple_of(REACHABLE);
            self.uniforms.make_room(Bank::Constant, reach);
        }
    }

    /// Puts a preshader's results where every function can read them.
    fn share_computed(&mut self) {
        let (build, has_routines) = (&mut self.stage.build, !self.outline.routines.is_empty());
        for (register, source) in &mut self.constants {
            if let Source::Computed(lanes) = source
                && (register.bank == Bank::Constant || has_routines)
            {
                let (value, ty) = (build.gather(lanes), build.float_type(4));
                let global =
                    build.add_global(register.to_string(), AddressSpace::Private, None, ty);
                let (pointer, value) = (build.global(global), build.widen(value, 4));
                build.store(pointer, value);
                *source = Source::Shared(global);
            }
        }
    }

    pub(super) fn given_name(&self, register: Register) -> Option<&'a str> {
        let names = &self.bindings.register_names;
        names.iter().find(|(named, _)| *named == register).map(|(_, name)| name.as_str())
    }

    /// Gives each plain `c#` that the main routine may read a `let`.
    pub(super) fn load_constants(&mut self) {
        let (mut constants, mut has_any) = (std::mem::take(&mut self.constants), false);
        for (&register, source) in &mut constants {
            let (Bank::Constant, Source::Plain(loaded)) = (register.bank, source) else { continue };
            let (value, mut name) = (self.plain(register), String::new());
            register.push_to(&mut name);
            *loaded = Some(self.stage.build.name(value, name));
            if let Some(name) = self.given_name(register) {
                self.stage.build.note(Comment::Behind(name.to_owned()));
            }
            has_any = true;
        }
        self.constants = constants;
        if has_any {
            self.stage.build.note(Comment::BlankLine);
        }
    }

    pub(super) fn defined_integers(&self, register: Register) -> Option<[i32; 4]> {
        let Source::Defined(values) = self.constants.get(&register)? else { return None };
        Some(values.map(|value| value.to_bits() as i32))
    }

    /// What a `def` gives a source in these lanes, one after another, and then zeros.
    pub(super) fn defined_numbers(&self, source: &Operand, lanes: Mask) -> Option<[f32; 4]> {
        let Operand { register, selector, negate, absolute, .. } = *source;
        if register.bank != Bank::Constant {
            return None;
        }
        let Source::Defined(values) = self.constants.get(&register)? else { return None };
        let mut numbers = [0.0; 4];
        for (number, lane) in numbers.iter_mut().zip(lanes.channels()) {
            let value = values[selector.channel(lane)];
            let size = if absolute { value.abs() } else { value };
            *number = if negate { 0.0 - size } else { size };
        }
        Some(numbers)
    }

    /// A source that a `def`, a `defi` or a `defb` sets, as literals.
    pub(super) fn read_defined(&mut self, source: &Operand, lanes: Mask) -> Option<Value> {
        if matches!(source.register.bank, Bank::Integer | Bank::Boolean) {
            let (integers, build) =
                (self.defined_integers(source.register)?, &mut self.stage.build);
            return Some(match source.register.bank {
                Bank::Boolean => build.boolean((integers[0] != 0) != source.negate),
                _ => build.integer(integers[source.selector.channel(lanes.channels().next()?)]),
            });
        }
        let numbers = &self.defined_numbers(source, lanes)?[..lanes.count()];
        let is_scalar = numbers.iter().all(|&number| number == numbers[0]);
        Some(self.stage.build.literals(if is_scalar { &numbers[..1] } else { numbers }))
    }

    /// A register at an absolute address, with the kind of numbers of its bank.
    pub(super) fn constant(&mut self, register: Register) -> [Lane; 4] {
        // A lane that nothing needs may ask for what was never looked for.
        let Some(&source) = self.constants.get(&register) else { return [None; 4] };
        let value = match source {
            Source::Defined(values) => self.stage.build.literals(&values),
            Source::Computed(lanes) if register.bank == Bank::Constant => return lanes,
            Source::Computed(lanes) => {
                let value = self.stage.build.gather(&lanes);
                self.stage.build.widen(value, 4)
            }
            Source::Shared(global) => {
                let pointer = self.stage.build.global(global);
                self.stage.build.load(pointer, 4)
            }
            Source::Named(index) => self.named_register(index, register),
            Source::Plain(Some(value)) if !self.in_subroutine => value,
            Source::Plain(_) => self.plain(register),
        };
        self.as_bank_holds(value, register.bank)
    }

    fn as_bank_holds(&mut self, mut value: Value, bank: Bank) -> [Lane; 4] {
        let (build, kind) = (&mut self.stage.build, kind_of(bank));
        if kind == ScalarKind::Bool {
            let first = build.first(value, 1);
            let zero =
                if value.kind == ScalarKind::Sint { build.integer(0) } else { build.literal(0.0) };
            return lanes_of(build.binary(NotEqual, first, zero));
        }
        if value.kind != kind {
            value = build.convert(value, kind);
        }
        let mut lanes =
            std::array::from_fn(|lane| (lane < value.width.into()).then_some((value, lane as u8)));
        if kind == ScalarKind::Sint && value.width < 3 {
            // A count alone is a loop from 0 in steps of 1.
            lanes[2] = Some((build.integer(1), 0));
        }
        lanes
    }

    /// The matrix that starts at `source`, if the table has one of this shape there.
    pub(super) fn whole_matrix(
        &mut self,
        source: &Operand,
        columns: u8,
        width: u8,
    ) -> Option<Value> {
        let is_plain = source.selector == Selector::NONE && !source.negate && !source.absolute;
        let &Source::Named(index) = self.constants.get(&source.register)? else { return None };
        let is_part = |row| {
            let found = self.constants.get(&source.register.plus(row));
            matches!(found, Some(&Source::Named(same)) if same == index)
        };
        if !is_plain || !(0..columns.into()).all(is_part) {
            return None;
        }
        let first = self.shader.table().constants[index].first;
        let ((mut pointer, form), build) = (self.named(index), &mut self.stage.build);
        let mut fits = false;
        form.find(source.register.number() - first.number(), &mut |part, index| match *part {
            Form::Matrix { columns: found, width: high } => {
                fits = (index, found, high) == (0, columns, width)
            }
            _ => pointer = build.index(pointer, index, 0),
        });
        fits.then(|| build.load(pointer, 0))
    }
}
