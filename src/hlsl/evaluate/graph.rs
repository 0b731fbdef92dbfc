//! Arithmetic on numbers that may not be known yet. What is known is folded at once, and the rest
//! becomes a graph in which each operation stands once, however often its result is used.

use std::collections::{HashMap, HashSet};

use crate::hlsl::formula::{Formula, Function};
use crate::text::limits;

/// Stands for the formula of a node that nothing will name.
const UNUSED: Formula = Formula::Step(0);

/// One number of a value.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Term {
    Number(f64),
    /// A component of a node.
    Of(usize, usize),
}

pub type Value = Vec<Term>;

pub(super) enum Operation {
    Parameter(usize),
    Apply(&'static Function),
    Sums(usize),
    /// Of three coordinates. Only a tape computes it; in a formula it is 0.
    Noise,
}

pub(super) struct Node {
    pub operation: Operation,
    pub operands: Vec<Value>,
    pub length: usize,
}

#[derive(Default)]
pub struct Graph {
    /// Each after those that it uses.
    pub(super) nodes: Vec<Node>,
    /// Numbers handled since this was last taken.
    pub work: usize,
}

impl Term {
    fn number(self) -> Option<f64> {
        if let Self::Number(number) = self { Some(number) } else { None }
    }

    fn node(self) -> Option<usize> {
        if let Self::Of(node, _) = self { Some(node) } else { None }
    }
}

/// If all of them are known.
pub fn numbers(value: &[Term]) -> Option<Vec<f64>> {
    value.iter().map(|term| term.number()).collect()
}

/// The nodes that a value reads, each once, in the order of their first use.
fn sources(value: &[Term]) -> Vec<usize> {
    let mut seen = HashSet::new();
    value.iter().filter_map(|term| term.node()).filter(|&node| seen.insert(node)).collect()
}

impl Graph {
    /// The node of the effect's parameter at `index`.
    pub fn parameter(&mut self, index: usize, length: usize) -> usize {
        let operation = Operation::Parameter(index);
        self.nodes.push(Node { operation, operands: Vec::new(), length });
        self.nodes.len() - 1
    }

    /// The function of this name, component by component. A single number goes with every component.
    pub fn apply(&mut self, name: &str, operands: &[&[Term]]) -> Value {
        let function = Function::known(name);
        let length = operands.iter().map(|operand| operand.len()).max().unwrap_or(0);
        // One number will do for an operand whose components are all the same.
        let is_even = |operand: &[Term]| {
            name != "normalize" && operand.iter().all(|term| *term == operand[0])
        };
        let operands = operands
            .iter()
            .map(|operand| if is_even(operand) { &operand[..1] } else { operand }.to_vec());
        let operands: Vec<_> = operands.collect();
        let computed = operands.iter().map(Vec::len).max().unwrap_or(0);
        let mut value = self.add(Operation::Apply(function), operands, computed);
        value.resize(length, value[0]);
        value
    }

    /// The sum of each `count` components.
    pub fn sums(&mut self, value: Value, count: usize) -> Value {
        let length = value.len() / count;
        if count == 1 { value } else { self.add(Operation::Sums(count), vec![value], length) }
    }

    /// `accept` where `condition` holds, and `reject` elsewhere.
    pub fn select(&mut self, condition: Term, accept: &[Term], reject: &[Term]) -> Value {
        self.work += accept.len();
        match condition {
            _ if accept == reject => accept.to_vec(),
            Term::Number(0.0) => reject.to_vec(),
            Term::Number(_) => accept.to_vec(),
            Term::Of(..) => {
                let differs = || (0..accept.len()).filter(|&n| accept[n] != reject[n]);
                let [a, b] =
                    [accept, reject].map(|side| differs().map(|n| side[n]).collect::<Value>());
                let mut value = accept.to_vec();
                for (n, term) in differs().zip(self.apply("?", &[&[condition], &a, &b])) {
                    value[n] = term;
                }
                value
            }
        }
    }

    fn add(&mut self, operation: Operation, operands: Vec<Value>, length: usize) -> Value {
        self.work += operands.iter().map(Vec::len).sum::<usize>();
        let known: Option<Vec<_>> =
            operands.iter().map(|operand| numbers(operand).map(Formula::Numbers)).collect();
        if let Some(known) = known {
            let folded = formula_of(&operation, known).evaluate(&[]);
            return folded.into_iter().map(Term::Number).collect();
        }
        // A node takes more room and time than a number.
        self.work += 8;
        self.nodes.push(Node { operation, operands, length });
        (0..length).map(|component| Term::Of(self.nodes.len() - 1, component)).collect()
    }

    /// `noise` at up to three coordinates. A fourth shifts the third.
    pub(super) fn noise(&mut self, at: &[Term]) -> Value {
        let mut operands: Vec<_> =
            (0..4).map(|n| vec![at.get(n).copied().unwrap_or(Term::Number(0.0))]).collect();
        if let Some(fourth) = operands.pop().filter(|_| at.len() == 4) {
            operands[2] = self.apply("+", &[&operands[2], &fourth]);
        }
        self.nodes.push(Node { operation: Operation::Noise, operands, length: 1 });
        vec![Term::Of(self.nodes.len() - 1, 0)]
    }

    /// How often `value`, and what it needs, names each node.
    pub(super) fn uses(&self, value: &[Term]) -> Vec<usize> {
        let mut uses = vec![0_usize; self.nodes.len()];
        sources(value).into_iter().for_each(|node| uses[node] += 1);
        for (index, node) in self.nodes.iter().enumerate().rev() {
            if uses[index] > 0 {
                for used in node.operands.iter().flat_map(|operand| sources(operand)) {
                    uses[used] += 1;
                }
            }
        }
        uses
    }

    /// What is used once stands in its place, and the rest becomes steps.
    pub fn formula(&self, value: &[Term]) -> Formula {
        let uses = self.uses(value);
        let (mut built, mut steps) = (Vec::with_capacity(uses.len()), Vec::new());
        for (node, uses) in self.nodes.iter().zip(uses) {
            let operands = node.operands.iter().filter(|_| uses > 0);
            let (operands, heights): (_, Vec<_>) =
                operands.map(|operand| self.gathered(operand, &mut built)).unzip();
            let height = heights.into_iter().max().map_or(0, |height| height + 1);
            built.push(match uses {
                0 => (UNUSED, 0),
                _ if height == 0 || uses == 1 && height <= limits::DEPTH => {
                    (formula_of(&node.operation, operands), height)
                }
                _ => {
                    steps.push(formula_of(&node.operation, operands));
                    (Formula::Step(steps.len() - 1), 0)
                }
            });
        }
        let (result, _) = self.gathered(value, &mut built);
        if steps.is_empty() {
            result
        } else {
            Formula::Steps(steps.into_iter().chain([result]).collect())
        }
    }

    /// A formula for `value` that names each of its nodes once, with its height.
    fn gathered(&self, value: &[Term], built: &mut [(Formula, usize)]) -> (Formula, usize) {
        let (mut parts, mut starts) = (Vec::new(), HashMap::new());
        let (mut length, mut height) = (0, 0);
        for node in sources(value) {
            starts.insert(node, length);
            length += self.nodes[node].length;
            height = height.max(built[node].1);
            parts.push(match &mut built[node] {
                (leaf, 0) => leaf.clone(),
                (only_use, _) => std::mem::replace(only_use, UNUSED),
            });
        }
        let mut known = Vec::new();
        let picks = value.iter().map(|term| match *term {
            Term::Of(node, component) => starts[&node] + component,
            Term::Number(number) => {
                known.push(number);
                length + known.len() - 1
            }
        });
        let picks: Vec<_> = picks.collect();
        length += known.len();
        parts.extend((!known.is_empty() || parts.is_empty()).then_some(Formula::Numbers(known)));
        let (whole, height) = if parts.len() == 1 {
            (parts.remove(0), height)
        } else {
            (Formula::Join(parts), height + 1)
        };
        if picks.iter().copied().eq(0..length) {
            (whole, height)
        } else {
            (whole.pick(picks), height + 1)
        }
    }
}

fn formula_of(operation: &Operation, mut operands: Vec<Formula>) -> Formula {
    match *operation {
        Operation::Parameter(index) => Formula::Parameter(index),
        Operation::Apply(function) => Formula::Apply(function, operands),
        Operation::Noise => Formula::Numbers(vec![0.0]),
        Operation::Sums(count) => Formula::Sums(Box::new(operands.remove(0)), count),
    }
}
