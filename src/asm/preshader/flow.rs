//! What a preshader computes, with its registers and its moves taken out.

use std::collections::{BTreeMap, BTreeSet};

use super::{Instruction, Op, Preshader, Run, Source, Space};
use crate::asm::program::{Bank, Register};

/// One number.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Term {
    Literal(f64),
    /// A register of the inputs, and a channel.
    Input(usize, usize),
    /// An earlier step, and a component.
    Result(usize, usize),
}

#[derive(Clone, Debug)]
pub enum Step {
    /// The operands have one length. The operation is never `Mov` or `DotSwiz`.
    Apply(Op, Vec<Vec<Term>>),
    /// The four channels of the input register that lies `index` after `base`.
    Element { base: usize, index: Term },
}

#[derive(Debug, Default)]
pub struct Flow {
    /// Each after those that it uses. `None` is one that no output needs.
    pub steps: Vec<Option<Step>>,
    pub outputs: BTreeMap<Register, [Term; 4]>,
}

const ZEROS: [Term; 4] = [Term::Literal(0.0); 4];

#[derive(Default)]
struct Machine {
    steps: Vec<Step>,
    registers: BTreeMap<(Space, usize), [Term; 4]>,
}

impl Preshader {
    pub fn flow(&self) -> Flow {
        let mut machine = Machine::default();
        self.instructions.iter().for_each(|instruction| machine.execute(instruction));
        let output = |((space, number), terms)| match space {
            Space::Output(bank) => Some((Register::new(bank, number), terms)),
            _ => None,
        };
        let outputs = machine.registers.into_iter().filter_map(output).collect();
        let mut flow = Flow { steps: machine.steps.into_iter().map(Some).collect(), outputs };
        flow.drop_unused();
        flow
    }
}

impl Step {
    pub fn terms(&self) -> impl Iterator<Item = Term> {
        let (operands, index) = match self {
            Self::Apply(_, operands) => (&operands[..], None),
            Self::Element { index, .. } => (&[][..], Some(*index)),
        };
        operands.iter().flatten().copied().chain(index)
    }
}

impl Flow {
    /// What it puts into this channel of a `c#`.
    pub fn output(&self, register: usize, channel: usize) -> Term {
        self.outputs.get(&Register::new(Bank::Constant, register)).unwrap_or(&ZEROS)[channel]
    }

    /// For each step, how many later ones and outputs need it.
    pub fn uses(&self) -> Vec<usize> {
        let mut uses = vec![0; self.steps.len()];
        self.outputs.values().for_each(|terms| count_uses(terms.iter().copied(), &mut uses));
        for (index, step) in self.steps.iter().enumerate().rev() {
            if uses[index] > 0 {
                count_uses(step.iter().flat_map(Step::terms), &mut uses);
            }
        }
        uses
    }

    fn drop_unused(&mut self) {
        let uses = self.uses();
        self.steps
            .iter_mut()
            .zip(uses)
            .filter(|(_, uses)| *uses == 0)
            .for_each(|(step, _)| *step = None);
    }
}

fn count_uses(terms: impl Iterator<Item = Term>, uses: &mut [usize]) {
    let step_of = |term| if let Term::Result(step, _) = term { Some(step) } else { None };
    terms.filter_map(step_of).collect::<BTreeSet<_>>().into_iter().for_each(|step| uses[step] += 1);
}

impl Machine {
    fn execute(&mut self, Instruction { op, destination, sources }: &Instruction) {
        let mut operands: Vec<_> = sources.iter().map(|source| self.source(source)).collect();
        let length = operands.iter().map(Vec::len).fold(destination.length, usize::max);
        operands.iter_mut().for_each(|operand| operand.resize(length, operand[0]));
        let result = match op {
            Op::Mov => operands.swap_remove(0),
            Op::DotSwiz => (0..length).map(|n| self.scattered_dot(&operands, n)).collect(),
            &op => {
                let (op, operands) = self.joined(op, &operands).unwrap_or((op, operands));
                let step = self.push(Step::Apply(op, operands));
                let last = if op == Op::Dot { 0 } else { 3 };
                (0..length).map(|n| Term::Result(step, n.min(last))).collect()
            }
        };
        for ((register, channel), term) in destination.cells().zip(result) {
            self.registers.entry((destination.space, register)).or_insert(ZEROS)[channel] = term;
        }
    }

    fn push(&mut self, step: Step) -> usize {
        self.steps.push(step);
        self.steps.len() - 1
    }

    fn scattered_dot(&mut self, operands: &[Vec<Term>], component: usize) -> Term {
        let halves = operands.chunks(operands.len() / 2);
        let vectors = halves.map(|half| half.iter().map(|operand| operand[component]).collect());
        Term::Result(self.push(Step::Apply(Op::Dot, vectors.collect())), 0)
    }

    fn source(&mut self, source: &Source) -> Vec<Term> {
        match *source {
            Source::Literals(ref numbers) => numbers.iter().copied().map(Term::Literal).collect(),
            Source::Run(run) => self.read(run),
            Source::Indexed(run, index) => {
                let (base, index) = (run.first / 4, self.read(index)[0]);
                let step = self.push(Step::Element { base, index });
                run.cells().map(|(_, channel)| Term::Result(step, channel)).collect()
            }
        }
    }

    fn read(&self, run: Run) -> Vec<Term> {
        let term = |(register, channel)| match run.space {
            Space::Input => Term::Input(register, channel),
            space => self.registers.get(&(space, register)).unwrap_or(&ZEROS)[channel],
        };
        run.cells().map(term).collect()
    }

    /// What `terms` are the `op` of, if they all are.
    fn undo(&self, op: Op, terms: &[Term]) -> Option<Vec<Term>> {
        let before = |term: &Term| match *term {
            Term::Literal(number) if op == Op::Neg && number < 0.0 => Some(Term::Literal(-number)),
            Term::Result(step, component) => match &self.steps[step] {
                Step::Apply(found, operands) if *found == op => Some(operands[0][component]),
                _ => None,
            },
            _ => None,
        };
        terms.iter().map(before).collect()
    }

    /// The one operation that the author wrote, where the compiler made two of it.
    fn joined(&self, op: Op, operands: &[Vec<Term>]) -> Option<(Op, Vec<Vec<Term>>)> {
        let either = |inner| {
            let (a, b) = (&operands[0], &operands[1]);
            let undone = |kept: &Vec<Term>, other| Some((kept.clone(), self.undo(inner, other)?));
            undone(a, b).or_else(|| undone(b, a))
        };
        match op {
            Op::Rcp => Some((Op::Sqrt, vec![self.undo(Op::Rsq, &operands[0])?])),
            Op::Mul => either(Op::Rcp).map(|(a, b)| (Op::Div, vec![a, b])),
            Op::Max => either(Op::Neg).filter(|(a, b)| a == b).map(|(a, _)| (Op::Abs, vec![a])),
            Op::Add => either(Op::Neg)
                .map(|(a, b)| match self.undo(Op::Frc, &b) {
                    Some(whole) if whole == a => (Op::Floor, vec![a]),
                    _ => (Op::Sub, vec![a, b]),
                })
                .or_else(|| {
                    // A sum that grows on its left needs no brackets.
                    self.undo(Op::Add, &operands[1])?;
                    Some((Op::Add, vec![operands[1].clone(), operands[0].clone()]))
                }),
            _ => None,
        }
    }
}
