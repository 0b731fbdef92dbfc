//! Branches, loops and subroutines.

use naga::BinaryOperator::Less;
use naga::{MathFunction, ScalarKind, Statement};

use super::Lowering;
use super::live::COUNTER;
use super::registers::{State, lanes_of};
use crate::asm::flow::Channels;
use crate::asm::limits::TURNS;
use crate::asm::program::{Instruction, Mask, Op, Register};
use crate::ir::builder::Value;

/// A block that is being built.
pub struct Open {
    /// How the registers stood at its start.
    state: State,
    /// What goes through variables in it.
    carried: Channels,
    /// A pointer to the number of a loop's turn.
    pub turn: Option<Value>,
    /// Whether it, or a block around it, is run by some pixels and not by their neighbours.
    pub diverges: bool,
}

impl Lowering<'_, '_> {
    /// Makes a function of each routine that is needed.
    pub(super) fn subroutines(&mut self) {
        let (outline, live) = (self.outline, self.live);
        for label in &outline.order {
            let (routine, Some(&exit)) = (&outline.routines[label], live.exits.get(label)) else {
                continue;
            };
            let inside = State::new(routine.touched, exit);
            let outside = std::mem::replace(&mut self.state, inside);
            self.in_subroutine = true;
            self.stage.build.begin_function(format!("l{label}"), None);
            if live.counting.contains(label) {
                let ty = self.stage.build.number_type(ScalarKind::Sint, 1);
                let counter =
                    Value { kind: ScalarKind::Sint, ..self.stage.build.argument("aL", ty, 1) };
                self.set(COUNTER, Mask::R, lanes_of(counter));
            }
            self.body(routine.body.clone());
            self.functions.insert(*label, self.stage.build.end_function());
            (self.state, self.in_subroutine) = (outside, false);
        }
    }

    pub(super) fn control(&mut self, index: usize) {
        let instruction = &self.instructions[index];
        match instruction.op {
            Op::Else => self.otherwise(),
            Op::EndIf | Op::EndRep | Op::EndLoop => self.close(),
            Op::Call | Op::CallNz => self.call(index),
            Op::Break | Op::BreakCompare | Op::BreakP => {
                self.quote(instruction, "");
                match self.condition(instruction) {
                    Some(condition) => self.stage.build.push_if(condition, Statement::Break),
                    None => self.stage.build.push(Statement::Break),
                }
            }
            _ => self.open(index),
        }
    }

    /// What must hold for the instruction to act, if anything must.
    fn condition(&mut self, instruction: &Instruction) -> Option<Value> {
        if instruction.op.compares() {
            return Some(self.compare(instruction, Mask::R));
        }
        let truth =
            instruction.sources().iter().find(|source| source.register.bank.is_logical())?;
        Some(self.read(truth, Mask::R))
    }

    fn open(&mut self, index: usize) {
        let (instruction, block) = (&self.instructions[index], &self.live.blocks[&index]);
        let inside_divergence = self.open.last().is_some_and(|outer| outer.diverges);
        if block.diverges && !inside_divergence {
            self.hoist_from_block(index);
        }
        self.quote(instruction, "");
        self.spill(block.needed);
        let condition = self.condition(instruction);
        let mut open = Open {
            state: self.state.clone(),
            carried: block.carried,
            turn: None,
            diverges: block.diverges || inside_divergence,
        };
        self.state.carry(block.carried);
        match condition {
            Some(condition) => self.stage.build.begin_if(condition),
            None => open.turn = Some(self.begin_loop(instruction, block.counts)),
        }
        self.open.push(open);
    }

    /// Gives a pointer to the number of the turn.
    fn begin_loop(&mut self, instruction: &Instruction, counts: bool) -> Value {
        let numbers = instruction.operands[usize::from(instruction.op == Op::Loop)].register;
        let count = match self.defined_integers(numbers) {
            Some([count, ..]) => self.stage.build.integer(count.clamp(0, TURNS)),
            None => {
                let (count, most) =
                    (self.read_register(numbers, Mask::R), self.stage.build.integer(TURNS));
                let count = self.stage.build.math(MathFunction::Min, [count, most]);
                self.stage.build.name(count, "turns")
            }
        };
        let build = &mut self.stage.build;
        let ty = build.number_type(ScalarKind::Sint, 1);
        let name = ["i", "j", "k"].get(self.open.iter().filter(|open| open.turn.is_some()).count());
        let (pointer, zero) = (build.variable(*name.unwrap_or(&"n"), ty), build.integer(0));
        build.store(pointer, zero);
        build.begin_loop();
        let turn = self.load_turn(pointer);
        let build = &mut self.stage.build;
        let goes_on = build.binary(Less, turn, count);
        build.begin_if(goes_on);
        build.second_block();
        build.push(Statement::Break);
        build.end();
        if counts {
            self.set_counter(numbers, pointer);
        }
        pointer
    }

    fn load_turn(&mut self, pointer: Value) -> Value {
        Value { kind: ScalarKind::Sint, ..self.stage.build.load(pointer, 1) }
    }

    /// `aL` is the start, and a step for each turn so far.
    fn set_counter(&mut self, numbers: Register, turn: Value) {
        let (known, mut counter) = (self.defined_integers(numbers), self.load_turn(turn));
        if !matches!(known, Some([_, _, 1, _])) {
            let step = self.read_register(numbers, Mask::of(2));
            counter = self.stage.build.times(counter, step);
        }
        if !matches!(known, Some([_, 0, ..])) {
            let start = self.read_register(numbers, Mask::of(1));
            counter = self.stage.build.plus(start, counter);
        }
        let counter = self.stage.build.name(counter, "aL");
        self.set(COUNTER, Mask::R, lanes_of(counter));
    }

    fn otherwise(&mut self) {
        let Some(open) = self.open.last() else { return };
        self.state = open.state.clone();
        self.state.carry(open.carried);
        self.stage.build.second_block();
    }

    fn close(&mut self) {
        let Some(open) = self.open.pop() else { return };
        if let Some(pointer) = open.turn {
            self.stage.build.second_block();
            let (turn, one) = (self.load_turn(pointer), self.stage.build.integer(1));
            let next = self.stage.build.plus(turn, one);
            self.stage.build.store(pointer, next);
        }
        self.stage.build.end();
        self.state = open.state;
        self.state.stored |= open.carried;
    }

    fn call(&mut self, index: usize) {
        let (instruction, block) = (&self.instructions[index], &self.live.blocks[&index]);
        let label = instruction.operands[0].register.number;
        let Some(&function) = self.functions.get(&label) else { return };
        self.quote(instruction, "");
        self.spill(block.needed);
        let counter =
            self.live.counting.contains(&label).then(|| self.read_register(COUNTER, Mask::R));
        let arguments = counter.iter().map(|counter| counter.handle).collect();
        let call = Statement::Call { function, arguments, result: None };
        match self.condition(instruction) {
            Some(condition) => self.stage.build.push_if(condition, call),
            None => self.stage.build.push(call),
        }
        self.state.stored |= block.carried;
    }
}
