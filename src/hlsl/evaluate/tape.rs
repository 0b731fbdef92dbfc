//! A graph as a list of steps on single numbers, for a function that is run for every texel.

use super::graph::{Graph, Operation, Term};
use super::noise::noise;
use super::{Evaluator, Settled};
use crate::hlsl::formula::Function;
use crate::hlsl::limits::{Budget, EVALUATED_NUMBERS};
use crate::hlsl::tree::{Direction, FunctionId, Type, Unit};
use crate::ir::semantic::{Semantic, Usage};
use crate::text::diagnostic::{Draft, Span};

/// A texel's `POSITION` and its `PSIZE`, four numbers each.
const INPUTS: usize = 8;
/// What `noise` takes, in simple steps.
const NOISE_COST: usize = 16;

pub struct Tape {
    /// The inputs first, then the constants and the result of each step.
    numbers: Vec<f64>,
    steps: Vec<Step>,
    results: Vec<usize>,
}

struct Step {
    work: Work,
    operands: [usize; 3],
    result: usize,
}

enum Work {
    Apply(&'static Function),
    Noise,
}

/// The tape of a function that fills a texture.
pub fn texel_tape<'a>(
    unit: &'a Unit,
    id: FunctionId,
    parameters: Settled<'a>,
    span: Span,
) -> Result<Tape, Draft> {
    let function = &unit[id];
    let mut budget = Budget::new(EVALUATED_NUMBERS, "numbers to work out");
    let mut evaluator = Evaluator::new(unit, &[], &mut budget);
    let settled = |index| parameters(index);
    evaluator.settled = Some(&settled);
    evaluator.faults = Some(&|_| None);
    let inputs = evaluator.graph.parameter(0, INPUTS);
    let mut variables = evaluator.variables_of(id, span)?;
    for (variable, parameter) in variables.iter_mut().zip(&function.parameters) {
        let semantic = parameter.semantic.as_ref().and_then(|name| Semantic::named(&name.text));
        let numbers = match semantic.map(|semantic| semantic.usage) {
            Some(Usage::Position) => 0..4,
            Some(Usage::PointSize) => 4..INPUTS,
            _ => continue,
        };
        for (term, number) in variable.iter_mut().zip(numbers) {
            *term = Term::Of(inputs, number);
        }
    }
    let variables = evaluator.run(id, variables, span)?;
    let output = function.parameters.iter().position(|it| it.direction != Direction::In);
    let color = match output {
        Some(parameter) if function.result == Type::Void => &variables[parameter],
        _ => &variables[variables.len() - 1],
    };
    Ok(Tape::new(&evaluator.graph, &color.repeat(if color.len() == 1 { 4 } else { 1 })))
}

impl Tape {
    /// The steps that `value` needs. The graph's one parameter is the inputs.
    fn new(graph: &Graph, value: &[Term]) -> Self {
        let mut tape = Self { numbers: vec![0.0; INPUTS], steps: Vec::new(), results: Vec::new() };
        // Where the numbers of each node are.
        let mut places: Vec<Vec<usize>> = Vec::new();
        for (node, uses) in graph.nodes.iter().zip(graph.uses(value)) {
            let operands = node.operands.iter().filter(|_| uses > 0);
            let operands: Vec<_> = operands.map(|operand| tape.places(operand, &places)).collect();
            let component = |n: usize| {
                [0, 1, 2].map(|k| operands.get(k).map_or(0, |operand| operand[n % operand.len()]))
            };
            places.push(match node.operation {
                _ if uses == 0 => Vec::new(),
                Operation::Parameter(_) => (0..INPUTS).collect(),
                Operation::Sums(count) => {
                    operands[0].chunks(count).map(|group| tape.sum(group)).collect()
                }
                Operation::Apply(function) if function.name == "normalize" => {
                    tape.normalized(&operands[0])
                }
                Operation::Apply(function) => (0..node.length)
                    .map(|n| tape.step(Work::Apply(function), component(n)))
                    .collect(),
                Operation::Noise => vec![tape.step(Work::Noise, component(0))],
            });
        }
        tape.results = tape.places(value, &places);
        tape
    }

    fn places(&mut self, value: &[Term], of_nodes: &[Vec<usize>]) -> Vec<usize> {
        let places = value.iter().map(|term| match *term {
            Term::Of(node, component) => of_nodes[node][component],
            Term::Number(number) => {
                self.numbers.push(number);
                self.numbers.len() - 1
            }
        });
        places.collect()
    }

    fn step(&mut self, work: Work, operands: [usize; 3]) -> usize {
        self.steps.push(Step { work, operands, result: self.numbers.len() });
        self.numbers.push(0.0);
        self.numbers.len() - 1
    }

    fn apply(&mut self, name: &str, a: usize, b: usize) -> usize {
        self.step(Work::Apply(Function::known(name)), [a, b, 0])
    }

    fn sum(&mut self, terms: &[usize]) -> usize {
        terms[1..].iter().fold(terms[0], |sum, &term| self.apply("+", sum, term))
    }

    fn normalized(&mut self, vector: &[usize]) -> Vec<usize> {
        let squares: Vec<_> = vector.iter().map(|&part| self.apply("*", part, part)).collect();
        let sum = self.sum(&squares);
        let length = self.apply("sqrt", sum, sum);
        vector.iter().map(|&part| self.apply("/", part, length)).collect()
    }

    /// What one run takes, in simple steps.
    pub fn cost(&self) -> usize {
        self.steps.iter().map(|step| if let Work::Noise = step.work { NOISE_COST } else { 1 }).sum()
    }

    /// Gives the colour.
    pub fn run(&mut self, inputs: &[f64]) -> impl Iterator<Item = f64> {
        self.numbers[..inputs.len()].copy_from_slice(inputs);
        for step in &self.steps {
            let operands = step.operands.map(|place| self.numbers[place]);
            self.numbers[step.result] = match step.work {
                Work::Apply(function) => function.of(operands),
                Work::Noise => noise(operands),
            };
        }
        self.results.iter().map(|&place| self.numbers[place])
    }
}
