//! Drops the steps that nothing depends on, and lets numbers share slots, so that a run stays in
//! the processor's cache.

use super::code::Code;
use super::{Action, Cap, Fault, MOST_NUMBERS, Program, Slot, Step, Watch, Wire};

/// Stands for the time of a slot that must last.
const FOR_EVER: usize = usize::MAX;

pub fn finish(
    mut code: Code<'_>,
    mut inputs: Vec<Wire>,
    mut outputs: Vec<Wire>,
    watches: Vec<Watch>,
) -> Result<Program<'_>, Fault> {
    let cells = prune(&mut code, &outputs);
    let mut last_reads = last_reads(&code.steps, code.slots);
    outputs.iter().for_each(|wire| last_reads[wire.slot as usize] = Some(FOR_EVER));
    inputs.retain(|wire| last_reads[wire.slot as usize].is_some());
    let mut constants: Vec<_> = code.constants.iter().map(|(&bits, &slot)| (slot, bits)).collect();
    constants.extend(code.cap.map(|cap| (cap.slot, cap.turns)));
    constants.retain(|&(slot, _)| last_reads[slot as usize].is_some());
    constants.sort_unstable();
    constants.iter().for_each(|&(slot, _)| last_reads[slot as usize] = Some(FOR_EVER));
    let cap = code.cap.filter(|cap| last_reads[cap.slot as usize].is_some());

    let mut slots = Slots {
        renamed: vec![0; code.slots as usize],
        released: vec![Vec::new(); code.steps.len()],
        last_reads,
        free: Vec::new(),
        count: 0,
    };
    constants.iter_mut().for_each(|(slot, _)| slots.take(slot, 0));
    inputs.iter_mut().for_each(|wire| slots.take(&mut wire.slot, 0));
    code.steps.iter_mut().enumerate().for_each(|(time, step)| slots.rename(step, time));
    outputs.iter_mut().for_each(|wire| wire.slot = slots.renamed[wire.slot as usize]);
    let cap = cap.map(|cap| Cap { slot: slots.renamed[cap.slot as usize], ..cap });
    if slots.count as usize + cells > MOST_NUMBERS {
        return Err(Fault::Numbers);
    }
    let (Code { steps, table, labels, .. }, slots) = (code, slots.count as usize);
    Ok(Program {
        inputs,
        outputs,
        watches,
        steps,
        constants,
        cap,
        table,
        slots,
        cells,
        labels: labels.len(),
    })
}

/// Keeps the steps and the cells that matter, and returns the number of those cells.
fn prune(code: &mut Code, outputs: &[Wire]) -> usize {
    let (needed, loaded) = find_needed(code, outputs);
    let mut needed = needed.into_iter();
    code.steps.retain(|_| needed.next() == Some(true));
    let mut count = 0;
    let number = |&is_loaded: &bool| {
        count += usize::from(is_loaded);
        count - usize::from(is_loaded)
    };
    let renamed: Vec<_> = loaded.iter().map(number).collect();
    for step in &mut code.steps {
        if let Action::Load(cell)
        | Action::Store(cell)
        | Action::Gather(cell)
        | Action::Scatter(cell) = &mut step.action
        {
            *cell = renamed[*cell];
        }
    }
    count
}

/// For each step whether it is needed, and for each cell whether it is loaded.
fn find_needed(code: &Code, outputs: &[Wire]) -> (Vec<bool>, Vec<bool>) {
    let mut loaded = vec![false; code.held.len()];
    code.indexed.iter().for_each(|&(start, end)| loaded[start..end].fill(true));
    let mut writers = vec![None; code.slots as usize];
    let mut stores = vec![Vec::new(); loaded.len()];
    let mut pending = Vec::new();
    for (index, step) in code.steps.iter().enumerate() {
        step.writes.iter().for_each(|&slot| writers[slot as usize] = Some(index));
        match step.action {
            Action::Store(cell) if !loaded[cell] => stores[cell].push(index),
            _ if step.writes.is_empty() => pending.push(index),
            _ => {}
        }
    }
    pending.extend(outputs.iter().filter_map(|wire| writers[wire.slot as usize]));
    let mut needed = vec![false; code.steps.len()];
    while let Some(index) = pending.pop() {
        if !std::mem::replace(&mut needed[index], true) {
            let step = &code.steps[index];
            pending.extend(step.reads.iter().filter_map(|&slot| writers[slot as usize]));
            if let Action::Load(cell) = step.action {
                loaded[cell] = true;
                pending.append(&mut stores[cell]);
            }
        }
    }
    (needed, loaded)
}

/// For each slot, the last step that needs it. What a loop reads from before it, it needs to its end.
fn last_reads(steps: &[Step], slots: Slot) -> Vec<Option<usize>> {
    let mut last_reads = vec![None; slots as usize];
    let mut written_after = vec![0; slots as usize];
    // The loops that are open, each with its start and the slots that it must keep.
    let mut loops: Vec<(usize, Vec<Slot>)> = Vec::new();
    for (time, step) in steps.iter().enumerate() {
        for &slot in &step.reads {
            last_reads[slot as usize] = Some(time);
            let outermost =
                loops.partition_point(|&(start, _)| start < written_after[slot as usize]);
            if let Some((_, kept)) = loops.get_mut(outermost) {
                kept.push(slot);
            }
        }
        step.writes.iter().for_each(|&slot| written_after[slot as usize] = time + 1);
        match step.action {
            Action::Loop(_) => loops.push((time, Vec::new())),
            Action::Repeat => {
                let kept = loops.pop().into_iter().flat_map(|(_, kept)| kept);
                kept.for_each(|slot| last_reads[slot as usize] = Some(time));
            }
            _ => {}
        }
    }
    last_reads
}

struct Slots {
    last_reads: Vec<Option<usize>>,
    renamed: Vec<Slot>,
    /// For each step, the slots that are free after it.
    released: Vec<Vec<Slot>>,
    free: Vec<Slot>,
    count: Slot,
}

impl Slots {
    fn take(&mut self, slot: &mut Slot, time: usize) {
        let taken = self.free.pop().unwrap_or_else(|| {
            self.count += 1;
            self.count - 1
        });
        self.renamed[*slot as usize] = taken;
        let until = self.last_reads[*slot as usize].unwrap_or(time);
        if let Some(released) = self.released.get_mut(until) {
            released.push(taken);
        }
        *slot = taken;
    }

    /// A step never writes to a slot that it reads.
    fn rename(&mut self, step: &mut Step, time: usize) {
        step.reads.iter_mut().for_each(|slot| *slot = self.renamed[*slot as usize]);
        step.writes.iter_mut().for_each(|slot| self.take(slot, time));
        self.free.append(&mut self.released[time]);
    }
}
