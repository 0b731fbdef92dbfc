//! Keeps slopes right under branches and after `texkill`.
//!
//! A slope needs the neighbouring pixels to run the same instruction. So what takes one under a
//! per-pixel branch is computed before the branch, and a pixel is discarded only after the last.

use std::collections::BTreeMap;

use naga::BinaryOperator::{And, Less};
use naga::{AddressSpace, GlobalVariable, Handle, RelationalFunction, ScalarKind};

use super::Lowering;
use super::live::Liveness;
use crate::asm::flow::Outline;
use crate::asm::program::{Bank, Instruction, Mask};
use crate::ir::builder::Value;
use crate::ir::notes::Comment;

#[derive(Default)]
pub struct Slopes {
    /// The last instruction that takes one. Those of subroutines come after the main routine.
    last: Option<usize>,
    /// Whether a subroutine may be run by some pixels only.
    calls_diverge: bool,
    /// The results that were computed early, by instruction: for the main routine, and for others.
    early: BTreeMap<usize, Value>,
    shared: BTreeMap<usize, Handle<GlobalVariable>>,
    /// The conditions of `texkill`s that wait.
    kills: Vec<Value>,
    /// Whether a `texkill` inside a block or a subroutine has struck.
    killed: Option<Handle<GlobalVariable>>,
}

impl Slopes {
    pub fn of(instructions: &[Instruction], outline: &Outline, live: &Liveness) -> Self {
        let mut running = instructions.iter().zip(&live.wanted);
        Self {
            last: running
                .rposition(|(found, wanted)| found.op.takes_slopes() && !wanted.is_empty()),
            calls_diverge: !outline.routines.is_empty()
                && instructions.iter().any(Instruction::is_dynamic),
            ..Self::default()
        }
    }
}

impl Lowering<'_, '_> {
    fn wanted_slopes(&self, index: usize) -> Option<Mask> {
        let (instruction, wanted) = (&self.instructions[index], self.live.wanted[index]);
        let is_fixed = instruction.operands[0].register.relative.is_none();
        (instruction.op.takes_slopes() && is_fixed && !wanted.is_empty()).then_some(wanted)
    }

    fn compute_early(&mut self, index: usize, wanted: Mask) -> Value {
        let instruction = &self.instructions[index];
        self.quote(instruction, " (early, while all pixels still run together)");
        self.compute(instruction, wanted)
    }

    /// Computes what takes slopes inside a block, as far as the block leaves its source alone.
    pub(super) fn hoist_from_block(&mut self, start: usize) {
        let block = &self.live.blocks[&start];
        for index in start..block.end {
            let Some(wanted) = self.wanted_slopes(index) else { continue };
            let mut is_known = !self.in_subroutine;
            self.outline.visit_reads(&self.instructions[index], wanted, |register, channels, _| {
                is_known &= register.bank == Bank::Predicate
                    || !block.writes.of(register).overlaps(channels);
            });
            if is_known {
                let value = self.compute_early(index, wanted);
                let value = self.stage.build.name(value, noun(&self.instructions[index]));
                self.slopes.early.insert(index, value);
            }
        }
    }

    /// Fills the variables that [`hoisted`](Self::hoisted) gave to subroutines.
    pub(super) fn hoist_from_subroutines(&mut self) {
        for (index, global) in std::mem::take(&mut self.slopes.shared) {
            let wanted = self.live.wanted[index];
            let value = self.compute_early(index, wanted);
            let build = &mut self.stage.build;
            let (pointer, value) = (build.global(global), build.widen(value, wanted.count() as u8));
            build.store(pointer, value);
        }
    }

    /// The result of an instruction, if it is computed early.
    pub(super) fn hoisted(&mut self, index: usize) -> Option<Value> {
        let instruction = &self.instructions[index];
        let calls_diverge = self.in_subroutine && self.slopes.calls_diverge;
        if !instruction.op.takes_slopes() || !(calls_diverge || self.open.last()?.diverges) {
            return None;
        }
        let is_input = instruction.operands[0].register.bank != Bank::Temporary;
        if let Some(wanted) = self.wanted_slopes(index).filter(|_| self.in_subroutine && is_input) {
            let (build, width) = (&mut self.stage.build, wanted.count() as u8);
            let ty = build.float_type(width);
            let global =
                build.add_global(noun(instruction).into(), AddressSpace::Private, None, ty);
            self.slopes.shared.insert(index, global);
            let pointer = build.global(global);
            return Some(build.load(pointer, width));
        }
        self.slopes.early.remove(&index).or_else(|| {
            self.stage.build.allow_nonuniform_derivatives();
            None
        })
    }

    pub(super) fn kill(&mut self, index: usize) {
        let instruction = &self.instructions[index];
        let (register, mask) = (instruction.destination.register, instruction.destination.mask);
        let tested = self.read_register(register, mask);
        let mut is_below = self.stage.build.binary_literal(Less, tested, 0.0);
        if let Some(predicate) = instruction.predicate {
            let holds = self.read_predicate(predicate, mask);
            is_below = self.stage.build.binary(And, holds, is_below);
        }
        let comes_back = self.in_subroutine || self.open.iter().any(|open| open.turn.is_some());
        let build = &mut self.stage.build;
        let condition = build.reduce(RelationalFunction::Any, is_below);
        if self.slopes.last.is_none_or(|last| last < index && !comes_back) {
            build.discard_if(condition);
        } else if self.open.is_empty() && !self.in_subroutine {
            self.slopes.kills.push(build.name(condition, "is_killed"));
        } else {
            let killed = *self.slopes.killed.get_or_insert_with(|| {
                let ty = build.number_type(ScalarKind::Bool, 1);
                build.add_global("was_killed".into(), AddressSpace::Private, None, ty)
            });
            let (pointer, value) = (build.global(killed).handle, build.boolean(true).handle);
            build.push_if(condition, naga::Statement::Store { pointer, value });
        }
    }

    pub(super) fn finish_kills(&mut self) {
        let (build, Slopes { kills, killed, .. }) = (&mut self.stage.build, &self.slopes);
        if kills.is_empty() && killed.is_none() {
            return;
        }
        build.note(Comment::BlankLine);
        build.comment("texkill waits until the neighbours have their slopes");
        kills.iter().for_each(|&condition| build.discard_if(condition));
        if let Some(killed) = *killed {
            let pointer = build.global(killed);
            let condition = Value { kind: ScalarKind::Bool, ..build.load(pointer, 1) };
            build.discard_if(condition);
        }
    }
}

fn noun(instruction: &Instruction) -> &'static str {
    if instruction.op.names_sampler() { "texel" } else { "slope" }
}
