//! Takes the steps of a program for one run.

use std::cmp::Reverse;

use super::{Action, Cap, Fault, Level, MOST_TURNS, Program, Slot, Span, Step, Watch, Wire};
use crate::cpu::run::{
    Aligned, COLUMNS, Channel, Lanes, RUN, Vector, ZERO, each_lane, fill, lanes_where, masked,
    slope, spread, update,
};
use crate::cpu::sampler::{BoundTexture, Detail, Sampler};

/// Is shown the values that a program watches.
pub trait Watcher {
    fn saw(&mut self, _watch: &Watch, _lanes: Lanes, _values: &[&Channel]) {}
}

impl Watcher for () {}

/// The memory in which one thread runs a program.
pub struct Evaluator<'a> {
    pub program: &'a Program<'a>,
    slots: Vec<Aligned<Channel>>,
    cells: Vec<Aligned<Channel>>,
    /// The lanes that wait at each label.
    waiting: Vec<Lanes>,
    sampler: Box<Sampler>,
    texels: Aligned<Vector>,
}

/// Where the lanes of a run are.
#[derive(Default)]
struct Flow {
    /// Those that take the next step.
    active: Lanes,
    /// Those that have not been discarded.
    alive: Lanes,
    /// Those that the run began with.
    all: Lanes,
    loops: Vec<OpenLoop>,
    /// Of all loops together, and the most that one has taken in a row.
    turns: u32,
    longest: u32,
}

struct OpenLoop {
    start: usize,
    span: Span,
    turns: u32,
}

impl<'a> Evaluator<'a> {
    pub fn new(program: &'a Program<'a>) -> Self {
        let mut slots = vec![Aligned(ZERO); program.slots];
        for &(slot, bits) in &program.constants {
            slots[slot as usize].0.fill(f32::from_bits(bits));
        }
        Self {
            program,
            slots,
            cells: vec![Aligned(ZERO); program.cells],
            waiting: vec![0; program.labels],
            sampler: Box::default(),
            texels: Aligned([ZERO; 4]),
        }
    }

    /// Each input must be filled before each run.
    pub fn input(&mut self, wire: Wire) -> &mut Channel {
        &mut self.slots[wire.slot as usize].0
    }

    pub fn output(&self, wire: Wire) -> &Channel {
        self.slot(wire.slot)
    }

    fn slot(&self, slot: Slot) -> &Channel {
        &self.slots[slot as usize].0
    }

    /// Runs the program for `lanes`, and returns those that it did not discard. Those that are not
    /// `shown` only help the others to their slopes.
    pub fn run(
        &mut self,
        lanes: Lanes,
        shown: Lanes,
        watcher: &mut impl Watcher,
    ) -> Result<Lanes, Fault> {
        let Some(Cap { slot: cap, turns }) = self.program.cap else {
            return Ok(self.take_steps(lanes, watcher)?.alive);
        };
        let wires = &self.program.inputs;
        let inputs: Vec<_> = wires.iter().map(|&wire| *self.output(wire)).collect();
        let flow = self.take_steps(lanes, watcher)?;
        // A loop that was cut short is an error only if it would not have ended by itself. So it
        // runs once without the cap, and then again with it, for the outputs.
        if flow.longest >= turns {
            for (lanes, turns) in [(shown & flow.alive, i32::MAX as u32), (lanes, turns)] {
                wires.iter().zip(&inputs).for_each(|(&wire, input)| *self.input(wire) = *input);
                self.slots[cap as usize].0.fill(f32::from_bits(turns));
                self.take_steps(lanes, &mut ())?;
            }
        }
        Ok(flow.alive)
    }

    fn take_steps(&mut self, lanes: Lanes, watcher: &mut impl Watcher) -> Result<Flow, Fault> {
        let mut flow = Flow { active: lanes, alive: lanes, all: lanes, ..Flow::default() };
        let mut next = 0;
        while let Some(step) = self.program.steps.get(next) {
            next += 1;
            match step.action {
                Action::Join(label) => {
                    flow.active |= std::mem::take(&mut self.waiting[label as usize]);
                }
                Action::Loop(span) => flow.loops.push(OpenLoop { start: next, span, turns: 0 }),
                Action::Repeat => next = flow.repeat()?.unwrap_or(next),
                _ if flow.active == 0 => {}
                Action::Leave(label, truth) => {
                    let are_true = lanes_where(self.slot(step.reads[0]));
                    let leaving = flow.active & if truth { are_true } else { !are_true };
                    self.waiting[label as usize] |= leaving;
                    flow.active &= !leaving;
                }
                Action::Discard => flow.discard(),
                Action::Watch(index) => {
                    let values: Vec<_> = step.reads.iter().map(|&slot| self.slot(slot)).collect();
                    watcher.saw(&self.program.watches[index], flow.active & flow.alive, &values);
                }
                Action::Store(cell) => self.store(cell, step.reads[0], &flow),
                Action::Scatter(cell) => self.scatter(cell, step, flow.active),
                Action::Sample(bound, level) => self.sample(bound, level, step),
                _ => self.compute(step, flow.active),
            }
        }
        Ok(flow)
    }

    /// The steps with one result.
    fn compute(&mut self, step: &Step, active: Lanes) {
        let (before, rest) = self.slots.split_at_mut(step.writes[0] as usize);
        let Some((Aligned(out), after)) = rest.split_first_mut() else { return };
        let read = |index: usize| match step.reads.get(index).map(|&slot| slot as usize) {
            Some(slot) if slot < before.len() => &before[slot].0,
            Some(slot) => &after[slot - before.len() - 1].0,
            None => &ZERO,
        };
        match step.action {
            Action::Compute(op) => op.run(out, [read(0), read(1), read(2)]),
            Action::Slope(axis) => slope(out, read(0), axis),
            Action::Load(cell) => *out = self.cells[cell].0,
            Action::Gather(cell) => match shared_offset(read(0), active) {
                Some(offset) => *out = self.cells[cell + offset].0,
                None => {
                    let (cells, offsets) = (&self.cells[cell..], read(0));
                    fill(out, move |i| cells[offsets[i].to_bits() as usize].0[i]);
                }
            },
            Action::Lookup(start) => {
                let (table, offsets) = (&self.program.table[start..], read(0));
                match shared_offset(offsets, active) {
                    Some(offset) => out.fill(f32::from_bits(table[offset])),
                    None => {
                        fill(out, move |i| f32::from_bits(table[offsets[i].to_bits() as usize]))
                    }
                }
            }
            _ => {}
        }
    }

    fn store(&mut self, cell: usize, value: Slot, flow: &Flow) {
        let (out, value) = (&mut self.cells[cell].0, &self.slots[value as usize].0);
        if flow.active == flow.all {
            *out = *value;
        } else {
            let mask = &spread(flow.active);
            update(out, move |i, &old| masked(mask[i], value[i], old));
        }
    }

    fn scatter(&mut self, cell: usize, step: &Step, active: Lanes) {
        let [offsets, value] = [0, 1].map(|index| &self.slots[step.reads[index] as usize].0);
        for lane in each_lane(active) {
            self.cells[cell + offsets[lane].to_bits() as usize].0[lane] = value[lane];
        }
    }

    fn sample(&mut self, bound: &BoundTexture, level: Level, step: &Step) {
        let read = |index: usize| &self.slots[step.reads[index] as usize].0;
        let detail = match level {
            Level::Auto => Detail::Biased(&ZERO),
            Level::Bias => Detail::Biased(read(3)),
            Level::Exact => Detail::Exact(read(3)),
            Level::Gradient => Detail::Slopes([[3, 4, 5].map(read), [6, 7, 8].map(read)]),
        };
        self.sampler.sample(bound, [0, 1, 2].map(read), detail, &mut self.texels);
        for (&slot, texel) in step.writes.iter().zip(&*self.texels) {
            self.slots[slot as usize].0 = *texel;
        }
    }
}

/// The offset of an active lane, if all lanes have it, as they do when it is a loop's counter.
fn shared_offset(offsets: &Channel, active: Lanes) -> Option<usize> {
    let first = offsets[active.trailing_zeros() as usize % RUN].to_bits();
    let differences = offsets.iter().fold(0, |found, offset| found | (offset.to_bits() ^ first));
    (differences == 0).then_some(first as usize)
}

impl Flow {
    /// Where to go on, if the innermost loop has another turn.
    fn repeat(&mut self) -> Result<Option<usize>, Fault> {
        let Some(innermost) = self.loops.last_mut().filter(|_| self.active != 0) else {
            self.loops.pop();
            return Ok(None);
        };
        innermost.turns += 1;
        self.turns += 1;
        self.longest = self.longest.max(innermost.turns);
        let start = innermost.start;
        if self.turns < MOST_TURNS {
            return Ok(Some(start));
        }
        let longest = self.loops.iter().min_by_key(|open| Reverse(open.turns));
        Err(Fault::Endless(longest.map_or(Span::default(), |open| open.span)))
    }

    /// A discarded pixel goes on as long as one of its 2 x 2 block needs it for slopes.
    fn discard(&mut self) {
        const LEFT_COLUMNS: u64 = u64::MAX / 3;
        self.alive &= !self.active;
        let columns = self.alive as u64 | (self.alive >> COLUMNS) as u64;
        let blocks = Lanes::from(((columns | columns >> 1) & LEFT_COLUMNS) * 3);
        self.active &= blocks | blocks << COLUMNS;
    }
}
