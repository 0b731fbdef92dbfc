//! Works back from the outputs to what they need. The rest is left out.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use crate::asm::flow::{Channels, Outline, reach};
use crate::asm::program::{Bank, Instruction, Mask, Op, Register};

pub const COUNTER: Register = Register::new(Bank::Loop, 0);

#[derive(Default)]
pub struct Liveness {
    /// For each instruction, the channels of its result that matter. Of one with no result, only
    /// whether this is empty counts.
    pub wanted: Vec<Mask>,
    /// By the index of the instruction that opens a block, or that calls.
    pub blocks: BTreeMap<usize, Block>,
    /// For each routine that a call needs, by label: what it writes for later code.
    pub exits: BTreeMap<u16, Channels>,
    /// The routines that read their caller's `aL`, which they take as an argument.
    pub counting: BTreeSet<u16>,
    /// What is read before the shader writes it.
    pub entry: Channels,
}

/// A branch, a loop or a call.
#[derive(Clone, Copy, Default)]
pub struct Block {
    /// Its last instruction.
    pub end: usize,
    pub writes: Channels,
    /// What it writes for later code or for a later turn, and so must write to variables.
    pub carried: Channels,
    /// What must be in variables before it.
    pub needed: Channels,
    /// Whether pixels may take different ways through it.
    pub diverges: bool,
    /// Whether it is a `loop` whose `aL` is read.
    pub counts: bool,
}

/// A block whose end has been passed, on the way back.
struct Frame {
    block: Block,
    after: Channels,
    /// What the way that is not being walked needs: the `else`, or to skip the block.
    otherwise: Channels,
    middle: Option<usize>,
    matters: bool,
}

struct Walk<'a> {
    instructions: &'a [Instruction],
    outline: &'a Outline,
    found: Liveness,
    /// What a turn needs, by the index of the loop's end.
    turns: BTreeMap<usize, Channels>,
    /// What each routine needs, by label.
    entries: BTreeMap<u16, Channels>,
    live: Channels,
    frames: Vec<Frame>,
    /// Whether this walk learned something that an earlier part of it relied on.
    is_stale: bool,
}

impl Liveness {
    pub fn of(instructions: &[Instruction], outline: &Outline, outputs: Channels) -> Self {
        let mut walk = Walk {
            instructions,
            outline,
            found: Self { wanted: vec![Mask::NONE; instructions.len()], ..Self::default() },
            turns: BTreeMap::new(),
            entries: BTreeMap::new(),
            live: Channels::default(),
            frames: Vec::new(),
            is_stale: true,
        };
        // The sets only grow, so this ends. Straight code takes one walk.
        while std::mem::take(&mut walk.is_stale) {
            walk.found.entry = walk.routine(outline.main.body.clone(), outputs);
            for label in outline.order.iter().rev() {
                let Some(&exit) = walk.found.exits.get(label) else { continue };
                let entry = walk.routine(outline.routines[label].body.clone(), exit);
                walk.is_stale |= walk.entries.insert(*label, entry) != Some(entry);
            }
        }
        walk.found
    }
}

impl Walk<'_> {
    fn routine(&mut self, body: Range<usize>, exit: Channels) -> Channels {
        self.live = exit;
        for index in body.rev() {
            let instruction = &self.instructions[index];
            let wanted = match instruction.op {
                op if op.writes() => self.write(instruction),
                Op::TexKill => Mask::ALL,
                op if op.is_flow() && self.flow(index) => Mask::ALL,
                _ => continue,
            };
            if !wanted.is_empty() {
                self.found.wanted[index] = wanted;
                self.outline.add_reads(instruction, wanted, &mut self.live);
                if let Some(frame) = self.frames.last_mut() {
                    frame.matters = true;
                }
            }
        }
        self.live
    }

    fn write(&mut self, instruction: &Instruction) -> Mask {
        let (register, mut wanted) = (instruction.destination.register, Mask::NONE);
        for reached in reach(register) {
            let channels = self.live.of(reached) & instruction.results();
            if let Some(frame) = self.frames.last_mut() {
                frame.block.writes.add(reached, channels);
            }
            wanted |= channels;
        }
        if !instruction.may_not_write() {
            self.live.remove(register, wanted);
        }
        wanted
    }

    /// Whether the instruction matters. The end of a block is settled at its start.
    fn flow(&mut self, index: usize) -> bool {
        match self.instructions[index].op {
            Op::EndIf | Op::EndRep | Op::EndLoop => self.enter(index),
            Op::Else => {
                if let Some(frame) = self.frames.last_mut() {
                    frame.otherwise = std::mem::replace(&mut self.live, frame.after);
                    frame.middle = Some(index);
                }
            }
            Op::Break | Op::BreakCompare | Op::BreakP => return self.leave_loop(index),
            Op::Call | Op::CallNz => return self.call(index),
            _ => return self.frames.pop().is_some_and(|frame| self.open(index, frame)),
        }
        false
    }

    fn enter(&mut self, end: usize) {
        let (block, after) = (Block { end, ..Block::default() }, self.live);
        self.frames.push(Frame { block, after, otherwise: after, middle: None, matters: false });
        self.live |= self.turns.get(&end).copied().unwrap_or_default();
        if self.instructions[end].op == Op::EndLoop {
            self.live.remove(COUNTER, Mask::ALL);
        }
    }

    fn open(&mut self, index: usize, frame: Frame) -> bool {
        let Frame { mut block, after, otherwise, middle, matters } = frame;
        let opening = &self.instructions[index];
        block.counts = opening.op == Op::Loop && !self.live.of(COUNTER).is_empty();
        if opening.op == Op::Loop {
            self.live.remove(COUNTER, Mask::ALL);
        }
        self.live |= otherwise;
        block.carried = block.writes & after;
        if opening.op.opens_loop() {
            block.carried = block.writes & self.live;
            self.is_stale |= self.turns.insert(block.end, self.live) != Some(self.live);
            // Its breaks matter only if it does.
            self.is_stale |= matters && self.found.wanted[index].is_empty();
        }
        block.needed = block.carried & self.live;
        block.diverges |= opening.is_dynamic();
        for part in middle.into_iter().chain([block.end]).filter(|_| matters) {
            self.found.wanted[part] = Mask::ALL;
        }
        self.record(index, block);
        matters
    }

    fn record(&mut self, index: usize, block: Block) {
        self.found.blocks.insert(index, block);
        if let Some(outer) = self.frames.last_mut() {
            outer.block.writes |= block.writes;
        }
    }

    fn leave_loop(&mut self, index: usize) -> bool {
        let (instructions, wanted) = (self.instructions, &self.found.wanted);
        let is_loop = |frame: &&mut Frame| instructions[frame.block.end].op != Op::EndIf;
        let frame = self.frames.iter_mut().rfind(is_loop);
        let Some(frame) = frame.filter(|frame| !wanted[frame.block.end].is_empty()) else {
            return false;
        };
        frame.block.diverges = true;
        if instructions[index].op == Op::Break {
            self.live = Channels::default();
        }
        self.live |= frame.after;
        true
    }

    fn call(&mut self, index: usize) -> bool {
        let call = &self.instructions[index];
        let Some((label, callee)) = call.callee().zip(self.outline.callee(call)) else {
            return false;
        };
        let (after, carried) = (self.live, callee.written & self.live);
        if carried.is_empty() && !callee.discards {
            return false;
        }
        *self.found.exits.entry(label).or_default() |= carried;
        let mut needed = self.entries.get(&label).copied().unwrap_or_default();
        if call.op == Op::CallNz {
            needed |= carried;
        }
        self.live = needed | (after - callee.written);
        if !needed.of(COUNTER).is_empty() {
            self.found.counting.insert(label);
            needed.remove(COUNTER, Mask::ALL);
        }
        self.record(
            index,
            Block { end: index, writes: carried, carried, needed, ..Block::default() },
        );
        true
    }
}
