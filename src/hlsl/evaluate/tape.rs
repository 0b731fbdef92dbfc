//! A graph as a list of steps on single numbers, for a function that is run for every texel.

use super::graph::{Graph, Operation, Term};
use crate::hlsl::formula::Function;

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

impl Tape {
    /// The steps that `value` needs. The graph's one parameter has `inputs` numbers.
    pub fn new(graph: &Graph, inputs: usize, value: &[Term]) -> Self {
        let mut tape = Self { numbers: vec![0.0; inputs], steps: Vec::new(), results: Vec::new() };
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
                Operation::Parameter(_) => (0..inputs).collect(),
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
        self.steps.iter().map(|step| if let Work::Noise = step.work { 16 } else { 1 }).sum()
    }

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

/// Gradient noise from -1 to 1, which is 0 at whole coordinates. It is Perlin's kind, as D3DX's is,
/// but with other gradients.
fn noise(at: [f64; 3]) -> f64 {
    let cell = at.map(f64::floor);
    let of_corner = |corner: usize| {
        let (mut hash, mut weight, mut offsets) = (0x9e37_79b9_u32, 1.0, [0.0; 3]);
        for axis in 0..3 {
            let side = (corner >> axis & 1) as f64;
            offsets[axis] = at[axis] - cell[axis] - side;
            let near = 1.0 - offsets[axis].abs();
            weight *= near * near * near * (near * (near * 6.0 - 15.0) + 10.0);
            hash = (hash ^ (cell[axis] + side) as i64 as u32)
                .wrapping_mul(0x85eb_ca6b)
                .rotate_left(13);
        }
        let hash = hash.wrapping_mul(0xc2b2_ae35) >> 16;
        // Towards the middle of one of a cube's twelve edges.
        let along = |n: u32| {
            offsets[((hash >> 2) + n) as usize % 3] * if hash >> n & 1 == 0 { 1.0 } else { -1.0 }
        };
        weight * (along(0) + along(1))
    };
    (0..8).map(of_corner).sum::<f64>().clamp(-1.0, 1.0)
}
