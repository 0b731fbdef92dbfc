//! The list of steps as it grows. It leaves out what can be known beforehand.

use std::collections::{BTreeSet, HashMap};

use super::value::{FALSE, Number, Pointer, Source, TRUE, Tree, Value, float};
use super::{Action, Cap, Cells, Fault, Label, MOST_OPERATIONS, Op, Slot, Span, Step};

#[derive(Default)]
pub struct Code<'a> {
    /// Each slot is written by one step only, until they are allocated.
    pub steps: Vec<Step<'a>>,
    pub slots: Slot,
    pub constants: HashMap<u32, Slot>,
    pub(super) cap: Option<Cap>,
    pub table: Vec<u32>,
    /// The first cell and the end of each variable that is used at a computed index.
    pub indexed: BTreeSet<(usize, usize)>,
    /// What each cell holds, in the lanes that get here, where that is certain. A load then needs no
    /// step, and code without branches no memory at all.
    pub held: Vec<Option<Source>>,
    /// The cells that became certain, each with the number of steps at that time.
    learned: Vec<(usize, usize)>,
    /// For each label, the first step that leaves for it.
    pub labels: Vec<Option<usize>>,
    /// Whether every lane has left.
    pub is_dead: bool,
    work: usize,
}

impl<'a> Code<'a> {
    /// Counts work against the limit, before it is done.
    pub fn charge(&mut self, work: usize) -> Result<(), Fault> {
        self.work = self.work.saturating_add(work);
        if self.work > MOST_OPERATIONS { Err(Fault::Operations) } else { Ok(()) }
    }

    pub fn new_slot(&mut self) -> Slot {
        self.slots += 1;
        self.slots - 1
    }

    pub fn slot(&mut self, source: Source) -> Slot {
        match source {
            Source::Computed(slot) => slot,
            Source::Known(bits) => *self.constants.entry(bits).or_insert_with(|| {
                self.slots += 1;
                self.slots - 1
            }),
        }
    }

    /// Adds a step with `N` results.
    pub fn push<const N: usize>(&mut self, action: Action<'a>, reads: &[Source]) -> [Source; N] {
        let reads = reads.iter().map(|&source| self.slot(source)).collect();
        let writes = [(); N].map(|()| self.new_slot());
        self.steps.push(Step { action, reads, writes: writes.into() });
        self.work += 1;
        writes.map(Source::Computed)
    }

    pub fn compute<const N: usize>(&mut self, op: Op, operands: [Source; N]) -> Source {
        const ONE: Source = float(1.0);
        if operands.iter().all(|operand| operand.known().is_some()) {
            self.work += 1;
            let bits = |index| operands.get(index).and_then(|operand: &Source| operand.known());
            return Source::Known(op.fold([0, 1, 2].map(|index| bits(index).unwrap_or(0))));
        }
        match (op, &operands[..]) {
            (Op::Multiply, &([ONE, other] | [other, ONE]))
            | (Op::AddBits | Op::Or, &([FALSE, other] | [other, FALSE]))
            | (Op::And, &([TRUE, other] | [other, TRUE]))
            | (Op::Select, &([TRUE, other, _] | [FALSE, _, other])) => other,
            (Op::And, [FALSE, _] | [_, FALSE]) => FALSE,
            _ => self.push::<1>(Action::Compute(op), &operands)[0],
        }
    }

    pub fn new_variable(&mut self, initial: &Value) -> Result<Pointer, Fault> {
        let start = self.held.len();
        let cells = initial.map(&mut |number| {
            self.held.push(None);
            (number.kind, self.held.len() - 1)
        });
        let pointer = Pointer { variable: start..self.held.len(), cells, offset: FALSE };
        self.store(&pointer, initial)?;
        Ok(pointer)
    }

    pub fn load(&mut self, pointer: &Pointer) -> Result<Value, Fault> {
        self.charge(pointer.cells.leaves().len())?;
        Ok(pointer.cells.map(&mut |(kind, cell)| {
            let [source] = match (pointer.offset, self.held[cell]) {
                (FALSE, Some(source)) => [source],
                (FALSE, None) => {
                    let [source] = self.push(Action::Load(cell), &[]);
                    self.learn(cell, source);
                    [source]
                }
                (offset, _) => self.push(Action::Gather(cell), &[offset]),
            };
            Number { kind, source }
        }))
    }

    pub fn store(&mut self, pointer: &Pointer, value: &Value) -> Result<(), Fault> {
        for ((_, cell), source) in pointer.cells.leaves().into_iter().zip(value.sources()) {
            if pointer.offset == FALSE {
                self.push::<0>(Action::Store(cell), &[source]);
                self.learn(cell, source);
            } else {
                self.push::<0>(Action::Scatter(cell), &[pointer.offset, source]);
            }
        }
        if pointer.offset == FALSE { self.charge(0) } else { self.forget(&pointer.variable) }
    }

    /// The element at an unsigned index that is within range.
    pub fn element_of_variable(&mut self, pointer: &Pointer, index: Source) -> Pointer {
        let Pointer { variable, cells, offset } = pointer.clone();
        if let Some(index) = index.known() {
            return Pointer { variable, cells: cells.part(index as usize).clone(), offset };
        }
        self.indexed.insert((variable.start, variable.end));
        let stride = cells.part(1).first().1 - cells.first().1;
        let further = self.compute(Op::MultiplyBits, [index, Source::Known(stride as u32)]);
        let offset = self.compute(Op::AddBits, [offset, further]);
        Pointer { variable, cells: cells.part(0).clone(), offset }
    }

    /// Likewise, of a value.
    pub fn element(&mut self, array: &Value, index: Source) -> Result<Value, Fault> {
        if let Some(index) = index.known() {
            return Ok(array.part(index as usize).clone());
        }
        let sources = array.sources();
        // Copying a number to the table is far less work than a step.
        self.charge(sources.len() / 16)?;
        let Some(bits) = sources.into_iter().map(Source::known).collect::<Option<Vec<_>>>() else {
            return Ok(self.choose(array.parts(), index));
        };
        let stride = Source::Known((bits.len() / array.parts().len()) as u32);
        let offset = self.compute(Op::MultiplyBits, [index, stride]);
        if !self.table.ends_with(&bits) {
            self.table.extend(&bits);
        }
        let mut at = self.table.len() - bits.len();
        Ok(array.part(0).map(&mut |number| {
            at += 1;
            self.push::<1>(Action::Lookup(at - 1), &[offset])[0].of_kind(number.kind)
        }))
    }

    fn choose(&mut self, elements: &[Value], index: Source) -> Value {
        let mut chosen = elements[0].clone();
        for (element, number) in elements.iter().zip(0..).skip(1) {
            let is_it = self.compute(Op::EqualBits, [index, Source::Known(number)]);
            chosen = Tree::zip([element, &chosen], &mut |[this, other]| {
                self.compute(Op::Select, [is_it, this.source, other.source]).of_kind(this.kind)
            });
        }
        chosen
    }

    pub fn new_label(&mut self) -> Label {
        self.labels.push(None);
        self.labels.len() as Label - 1
    }

    /// The lanes in which `condition` has this `truth` skip ahead to the label.
    pub fn leave_if(&mut self, condition: Source, truth: bool, label: Label) {
        if self.is_dead || condition.known().is_some_and(|bits| (bits != 0) != truth) {
            return;
        }
        self.labels[label as usize].get_or_insert(self.steps.len());
        self.push::<0>(Action::Leave(label, truth), &[condition]);
        self.is_dead = condition.known().is_some();
    }

    pub fn leave(&mut self, label: Label) {
        self.leave_if(TRUE, true, label);
    }

    /// Takes up the lanes that left for the label.
    pub fn join(&mut self, label: Label) {
        let Some(first_leave) = self.labels[label as usize] else { return };
        self.is_dead = false;
        if first_leave + 1 == self.steps.len() {
            self.steps.pop();
        } else {
            self.forget_since(first_leave);
            self.push::<0>(Action::Join(label), &[]);
        }
    }

    /// Returns what `end_loop` takes. What the loop stores to must have been forgotten.
    pub fn begin_loop(&mut self, span: Span) -> usize {
        self.push::<0>(Action::Loop(span), &[]);
        self.steps.len() - 1
    }

    pub fn end_loop(&mut self, start: usize) {
        self.push::<0>(Action::Repeat, &[]);
        // Later turns overwrite the slots, also in lanes that have left.
        self.forget_since(start);
        self.is_dead = true;
    }

    pub fn forget(&mut self, cells: &Cells) -> Result<(), Fault> {
        self.held[cells.clone()].fill(None);
        self.charge(cells.len() / 64)
    }

    fn learn(&mut self, cell: usize, source: Source) {
        self.held[cell] = Some(source);
        self.learned.push((self.steps.len(), cell));
    }

    fn forget_since(&mut self, step: usize) {
        while let Some((_, cell)) = self.learned.pop_if(|(steps, _)| *steps > step) {
            self.held[cell] = None;
        }
    }
}
