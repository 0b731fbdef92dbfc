//! The variables that carry channels across branches, loops and calls.

use naga::{AddressSpace, GlobalVariable, Handle};

use super::Lowering;
use super::live::Liveness;
use super::registers::{kind_of, spread, with_mask};
use crate::asm::flow::{Channels, Outline, slot};
use crate::asm::program::{Bank, Mask, Register, Selector};
use crate::ir::builder::{Lane, Value};

pub struct Variables {
    /// The channels that ever go through a variable. A register's variable has these and no others.
    pub kept: Channels,
    /// What subroutines read or write.
    shared: Channels,
    /// Each with its slot.
    declared: Vec<(usize, Variable)>,
}

#[derive(Clone, Copy)]
enum Variable {
    Local(Value),
    Private(Handle<GlobalVariable>),
}

impl Variables {
    pub fn new(outline: &Outline, live: &Liveness) -> Self {
        let none = Channels::default();
        Self {
            kept: live.blocks.values().fold(none, |all, block| all | block.carried | block.needed),
            shared: outline.routines.values().fold(none, |all, routine| all | routine.touched),
            declared: Vec::new(),
        }
    }
}

impl Lowering<'_, '_> {
    /// Puts these channels into their variables, unless they are there.
    pub(super) fn spill(&mut self, channels: Channels) {
        for (slot, mask) in (channels - self.state.stored).slots() {
            let lanes = self.state.lanes[slot];
            let Some(register) = self.register_at(slot) else { continue };
            // A variable starts as zeros.
            if mask.channels().any(|channel| lanes[channel].is_some()) {
                self.store(register, mask, lanes);
            }
        }
    }

    fn register_at(&self, place: usize) -> Option<Register> {
        Bank::every().find_map(|bank| {
            let number = place.checked_sub(slot(Register::new(bank, 0))?)?;
            (number < bank.count_in(self.version)).then(|| Register::new(bank, number))
        })
    }

    pub(super) fn store(&mut self, register: Register, mask: Mask, mut lanes: [Lane; 4]) {
        let (kept, mut pointer) = (self.variables.kept.of(register), self.variable(register));
        let mut stored = kept;
        if mask != kept && mask.count() == 1 {
            let component = (kept & Mask(mask.0 - 1)).count();
            (stored, pointer) = (mask, self.stage.build.index(pointer, component, 0));
        } else if mask != kept {
            // WGSL cannot assign to several components.
            let old = self.load(register);
            (kept - mask).channels().for_each(|channel| lanes[channel] = old[channel]);
        }
        let value = self.gather(lanes, Selector::NONE, stored, kind_of(register.bank));
        let value = self.stage.build.widen(value, stored.count() as u8);
        self.stage.build.store(pointer, value);
        self.state.stored.add(register, mask);
    }

    pub(super) fn load(&mut self, register: Register) -> [Lane; 4] {
        let (kept, pointer) = (self.variables.kept.of(register), self.variable(register));
        let value = self.stage.build.load(pointer, kept.count() as u8);
        spread(Value { kind: kind_of(register.bank), ..value }, kept)
    }

    /// A pointer to the register's variable, which is private to the module if subroutines use it.
    fn variable(&mut self, register: Register) -> Value {
        let (variables, build) = (&mut self.variables, &mut self.stage.build);
        let place = slot(register).unwrap_or_default();
        let kept = variables.kept.at(place);
        let known = variables.declared.iter().find(|(known, _)| *known == place);
        let variable = known.map(|&(_, variable)| variable).unwrap_or_else(|| {
            let ty = build.number_type(kind_of(register.bank), kept.count() as u8);
            let name = with_mask(register.to_string(), register, kept);
            let variable = match variables.shared.at(place).is_empty() {
                true => Variable::Local(build.variable(name, ty)),
                false => Variable::Private(build.add_global(name, AddressSpace::Private, None, ty)),
            };
            variables.declared.push((place, variable));
            variable
        });
        match variable {
            Variable::Local(pointer) => pointer,
            Variable::Private(global) => build.global(global),
        }
    }
}
