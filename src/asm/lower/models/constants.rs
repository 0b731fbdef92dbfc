//! The `c#`, `i#` and `b#` registers. A `def` beats a preshader, and that beats the host.

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use naga::BinaryOperator::NotEqual;
use naga::{AddressSpace, Function, GlobalVariable, Handle, ScalarKind};

use super::Lowering;
use super::form::Form;
use super::registers::{kind_of, lanes_of};
use crate::asm::bytecode::table::{Cell, Constant};
use crate::asm::preshader;
use crate::asm::program::{Bank, Mask, Modifier, Operand, Register, Selector};
use crate::ir::builder::{Lane, Value};
use crate::ir::layout::Feed;
use crate::ir::link::Member;
use crate::ir::notes::Comment;
use crate::ir::quantity::Quantity;

const BANKS: [Bank; 3] = [Bank::Constant, Bank::Integer, Bank::Boolean];
/// The `c#` that a relative address can reach, unless the shader names a later one.
const REACHABLE: usize = 256;
/// The registers in one array. WebGPU promises a buffer of 64 KiB.
const LONGEST_ARRAY: usize = 2048;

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

#[derive(Default)]
pub struct Constants {
    /// What is defined, computed or read.
    pub sources: BTreeMap<Register, Source>,
    /// The constants of the table that a relative address reads.
    indexed: BTreeSet<usize>,
    named: BTreeMap<usize, (Member, Rc<Form>)>,
    /// For each bank, the length of its array of plain registers, and that array.
    pub lengths: [usize; 3],
    arrays: [Option<Member>; 3],
    /// The functions that read at a relative address: for a constant of the table, or for any other.
    pub lookups: BTreeMap<Option<usize>, Handle<Function>>,
}

fn bank_index(bank: Bank) -> Option<usize> {
    BANKS.iter().position(|&known| known == bank)
}

impl<'a> Lowering<'a, '_> {
    /// Finds where each constant that is read comes from.
    pub(super) fn find_constants(&mut self) {
        let (outline, mut is_indexed) = (self.outline, false);
        if let Some(code) = self.shader.preshader() {
            let (table, inputs) = (self.shader.table(), &self.bindings.preshader_inputs);
            for (register, lanes) in preshader::lower(code, table, inputs, self.stage) {
                self.constants.sources.insert(register, Source::Computed(lanes));
            }
        }
        for definition in self.instructions.iter().filter(|found| found.op.defines()) {
            self.constants
                .sources
                .insert(definition.destination.register, Source::Defined(definition.values));
        }
        for (instruction, &wanted) in self.instructions.iter().zip(&self.live.wanted) {
            if wanted.is_empty() {
                continue;
            }
            outline.visit_reads(instruction, wanted, |register, _, _| match register.relative {
                _ if bank_index(register.bank).is_none() => {}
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
        if self.constants.sources.contains_key(&register) {
            return;
        }
        let named = self.shader.table().constants.iter().position(|found| found.holds(register));
        self.constants.sources.insert(register, named.map_or(Source::Plain(None), Source::Named));
        if let (None, Some(bank), ..LONGEST_ARRAY) =
            (named, bank_index(register.bank), register.number())
        {
            self.constants.lengths[bank] = self.constants.lengths[bank].max(register.number() + 1);
        }
    }

    /// The constant of the table that a relative address starts in.
    pub(super) fn array_at(&self, register: Register) -> Option<usize> {
        self.shader.table().constants.iter().position(|found| found.holds(register))
    }

    fn find_array(&mut self, register: Register) {
        let base = Register { relative: None, ..register };
        let is_compiled = !self.shader.table().creator.is_empty();
        let is_own = !matches!(self.constants.sources.get(&base), None | Some(Source::Plain(_)));
        if let Some(index) = self.array_at(register) {
            self.constants.indexed.insert(index);
        } else if !(is_compiled && is_own) {
            let reach = (register.offset().max(0) as usize + 1).next_multiple_of(REACHABLE);
            self.constants.lengths[0] = self.constants.lengths[0].max(reach);
        }
    }

    /// Puts a preshader's results where every function can read them.
    fn share_computed(&mut self) {
        let (build, has_routines) = (&mut self.stage.build, !self.outline.routines.is_empty());
        for (register, source) in &mut self.constants.sources {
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
        let is_plain = |(register, source): (&Register, &Source)| {
            (register.bank == Bank::Constant && matches!(source, Source::Plain(_)))
                .then_some(*register)
        };
        let plain: Vec<_> = self.constants.sources.iter().filter_map(is_plain).collect();
        for &register in &plain {
            let (value, mut name) = (self.plain(register), String::new());
            register.push_to(&mut name);
            let value = self.stage.build.name(value, name);
            self.constants.sources.insert(register, Source::Plain(Some(value)));
            if let Some(name) = self.given_name(register) {
                self.stage.build.note(Comment::Behind(name.to_owned()));
            }
        }
        if !plain.is_empty() {
            self.stage.build.note(Comment::BlankLine);
        }
    }

    pub(super) fn defined_integers(&self, register: Register) -> Option<[i32; 4]> {
        let Source::Defined(values) = self.constants.sources.get(&register)? else { return None };
        Some(values.map(|value| value.to_bits() as i32))
    }

    /// What a `def` gives a source in these lanes, one after another, and then zeros.
    pub(super) fn defined_numbers(&self, source: &Operand, lanes: Mask) -> Option<[f32; 4]> {
        let Operand { register, selector, negate, absolute, .. } = *source;
        let found =
            (register.bank == Bank::Constant).then(|| self.constants.sources.get(&register))?;
        let Source::Defined(values) = found? else { return None };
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
        let Some(&source) = self.constants.sources.get(&register) else { return [None; 4] };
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

    /// The states that fill `count` registers.
    fn states(&self, first: Register, count: usize) -> Feed {
        use Quantity::{
            PixelBoolean, PixelConstant, PixelInteger, VertexBoolean, VertexConstant, VertexInteger,
        };
        let quantities = match self.version.is_vertex() {
            true => [VertexConstant, VertexInteger, VertexBoolean],
            false => [PixelConstant, PixelInteger, PixelBoolean],
        };
        let quantity = quantities[bank_index(first.bank).unwrap_or(0)];
        Feed::States(
            (first.number()..first.number() + count).map(|number| (quantity, number)).collect(),
        )
    }

    /// Declares `count` registers that the states of the pass fill.
    fn declare_states(&mut self, name: &str, form: &Form, first: Register, count: usize) -> Member {
        let channels = if first.bank == Bank::Boolean { 1 } else { 4 };
        let cells = (0..count * channels)
            .map(|at| Cell { register: at / channels, channel: at % channels });
        let feed = self.states(first, count);
        form.add_to(self.stage, name, feed, cells)
    }

    fn stored_kind(bank: Bank) -> ScalarKind {
        if bank == Bank::Constant { ScalarKind::Float } else { ScalarKind::Sint }
    }

    /// A pointer to a bank's plain registers, which lie as they do in Direct3D.
    pub(super) fn plain_array(&mut self, bank: Bank) -> Value {
        let index = bank_index(bank).unwrap_or(0);
        let member = self.constants.arrays[index].unwrap_or_else(|| {
            let length = self.constants.lengths[index];
            let form = Form::registers(Self::stored_kind(bank), length);
            self.declare_states(bank.name(), &form, Register::new(bank, 0), length)
        });
        self.constants.arrays[index] = Some(member);
        self.stage.pointer_to(member)
    }

    fn plain(&mut self, register: Register) -> Value {
        let kind = Self::stored_kind(register.bank);
        let pointer = if register.number() < LONGEST_ARRAY {
            let array = self.plain_array(register.bank);
            self.stage.build.index(array, register.number(), 0)
        } else {
            let member =
                self.declare_states(&register.to_string(), &Form::Vector(kind, 4), register, 1);
            self.stage.pointer_to(member)
        };
        Value { kind, ..self.stage.build.load(pointer, 4) }
    }

    /// A pointer to a constant of the table, and its form.
    pub(super) fn named(&mut self, index: usize) -> (Value, Rc<Form>) {
        let known = self.constants.named.get(&index).cloned();
        let (member, form) = known.unwrap_or_else(|| self.declare_named(index));
        self.constants.named.insert(index, (member, form.clone()));
        (self.stage.pointer_to(member), form)
    }

    fn declare_named(&mut self, index: usize) -> (Member, Rc<Form>) {
        let constant: &Constant = &self.shader.table().constants[index];
        let (name, bank) = (constant.plain_name(), constant.first.bank);
        let parameter = self.bindings.parameters.get(index).copied().flatten();
        let is_indexed = self.constants.indexed.contains(&index);
        let count = constant.count.min(constant.ty.numbers()).min(LONGEST_ARRAY);
        let form = match is_indexed || bank == Bank::Boolean && constant.ty.numbers() > 1 {
            true => Form::registers(Self::stored_kind(bank), count),
            false => Form::of(&constant.ty, count, parameter.is_some() || bank != Bank::Constant),
        };
        let member = match parameter {
            Some(parameter) => form.add_to(
                self.stage,
                name,
                Feed::Parameter(parameter),
                constant.cells().into_iter(),
            ),
            None => self.declare_states(name, &form, constant.first, count),
        };
        if !matches!(form, Form::Vector(..)) {
            self.stage.describe(member, constant.declaration());
        }
        (member, Rc::new(form))
    }

    fn named_register(&mut self, index: usize, register: Register) -> Value {
        let first = self.shader.table().constants[index].first;
        let ((mut pointer, form), build) = (self.named(index), &mut self.stage.build);
        let mut step = |_: &Form, index| pointer = build.index(pointer, index, 0);
        match form.find(register.number() - first.number(), &mut step) {
            Some(spot) => Value { kind: spot.kind, ..build.load(pointer, spot.width) },
            None => build.literal(0.0),
        }
    }

    /// The matrix that starts at `source`, if the table has one of this shape there.
    pub(super) fn whole_matrix(
        &mut self,
        source: &Operand,
        columns: u8,
        width: u8,
    ) -> Option<Value> {
        let is_plain = (source.selector, source.modifier) == (Selector::NONE, Modifier::None);
        let &Source::Named(index) = self.constants.sources.get(&source.register)? else {
            return None;
        };
        let rows =
            (0..columns.into()).map(|row| self.constants.sources.get(&source.register.plus(row)));
        if !is_plain
            || source.negate
            || source.absolute
            || !{ rows }.all(|row| matches!(row, Some(&Source::Named(same)) if same == index))
        {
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
