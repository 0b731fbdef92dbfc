//! The uniforms behind the registers that the host sets: a member for each constant of the table,
//! and an array for the plain registers of each bank.

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use naga::ScalarKind;

use super::Lowering;
use super::form::{Form, LONGEST_ARRAY};
use crate::asm::bytecode::table::Cell;
use crate::asm::program::{Bank, Register};
use crate::ir::builder::Value;
use crate::ir::layout::Feed;
use crate::ir::link::Member;
use crate::ir::quantity::Quantity;

#[derive(Default)]
pub struct Uniforms {
    /// The constants of the table that a relative address reads.
    pub indexed: BTreeSet<usize>,
    /// By their index in the table.
    named: BTreeMap<usize, (Member, Rc<Form>)>,
    /// For each bank, the length of its array of plain registers, and that array.
    lengths: [usize; 3],
    arrays: [Option<Member>; 3],
}

impl Uniforms {
    pub fn plain_length(&self, bank: Bank) -> usize {
        self.lengths[bank_index(bank)]
    }

    /// Lets a bank's array hold so many plain registers. It must not be declared yet.
    pub fn make_room(&mut self, bank: Bank, length: usize) {
        self.lengths[bank_index(bank)] = self.plain_length(bank).max(length);
    }
}

fn bank_index(bank: Bank) -> usize {
    match bank {
        Bank::Integer => 1,
        Bank::Boolean => 2,
        _ => 0,
    }
}

fn stored_kind(bank: Bank) -> ScalarKind {
    if bank == Bank::Constant { ScalarKind::Float } else { ScalarKind::Sint }
}

impl Lowering<'_, '_> {
    /// The states that fill `count` registers.
    fn states(&self, first: Register, count: usize) -> Feed {
        use Quantity::{
            PixelBoolean, PixelConstant, PixelInteger, VertexBoolean, VertexConstant, VertexInteger,
        };
        let quantities = match self.version.is_vertex() {
            true => [VertexConstant, VertexInteger, VertexBoolean],
            false => [PixelConstant, PixelInteger, PixelBoolean],
        };
        let quantity = quantities[bank_index(first.bank)];
        Feed::States(
            (first.number()..first.number() + count).map(|number| (quantity, number)).collect(),
        )
    }

    /// Declares `count` registers that the states of the pass fill.
    fn declare_states(&mut self, name: &str, form: &Form, first: Register, count: usize) -> Member {
        let is_boolean = first.bank == Bank::Boolean;
        let cells = (0..if is_boolean { count } else { 4 * count }).map(|at| match is_boolean {
            true => Cell { register: at, channel: 0 },
            false => Cell { register: at / 4, channel: at % 4 },
        });
        let feed = self.states(first, count);
        form.add_to(self.stage, name, feed, cells)
    }

    /// A pointer to a bank's plain registers, which lie as they do in Direct3D.
    pub(super) fn plain_array(&mut self, bank: Bank) -> Value {
        let index = bank_index(bank);
        let member = self.uniforms.arrays[index].unwrap_or_else(|| {
            let length = self.uniforms.lengths[index];
            let form = Form::registers(stored_kind(bank), length);
            self.declare_states(bank.name(), &form, Register::new(bank, 0), length)
        });
        self.uniforms.arrays[index] = Some(member);
        self.stage.pointer_to(member)
    }

    /// Loads a register that the table does not name.
    pub(super) fn plain(&mut self, register: Register) -> Value {
        let kind = stored_kind(register.bank);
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
        let known = self.uniforms.named.get(&index).cloned();
        let (member, form) = known.unwrap_or_else(|| self.declare_named(index));
        self.uniforms.named.insert(index, (member, form.clone()));
        (self.stage.pointer_to(member), form)
    }

    fn declare_named(&mut self, index: usize) -> (Member, Rc<Form>) {
        let constant = &self.shader.table().constants[index];
        let (name, bank) = (constant.plain_name(), constant.first.bank);
        let parameter = self.bindings.parameters.get(index).copied().flatten();
        let is_indexed = self.uniforms.indexed.contains(&index);
        let count = constant.count.min(constant.ty.numbers()).min(LONGEST_ARRAY);
        let form = match is_indexed || bank == Bank::Boolean && constant.ty.numbers() > 1 {
            true => Form::registers(stored_kind(bank), count),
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

    pub(super) fn named_register(&mut self, index: usize, register: Register) -> Value {
        let first = self.shader.table().constants[index].first;
        let ((pointer, form), build) = (self.named(index), &mut self.stage.build);
        let loaded = form.load(pointer, register.number() - first.number(), build);
        loaded.unwrap_or_else(|| build.literal(0.0))
    }
}
