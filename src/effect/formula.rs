//! The arithmetic between an effect's parameters and its states. It is kept as a tree, so that a
//! scene, or a slider in a page, can change a parameter and have the states follow.

use crate::state::Keyword;

#[derive(Clone, Debug)]
pub enum Formula {
    Numbers(Vec<f64>),
    /// The parameter at this index.
    Parameter(usize),
    /// The parts, one after another.
    Join(Vec<Formula>),
    /// These components; 0 for one that is not there.
    Pick(Box<Formula>, Vec<usize>),
    /// Works component by component. A single number goes with every component.
    Apply(Function, Vec<Formula>),
}

#[derive(Clone, Copy, Debug, Eq, PartialEq)]
pub enum Function {
    Add,
    Subtract,
    Multiply,
    Divide,
    Or,
    Min,
    Max,
    Pow,
    Trunc,
    Abs,
    Saturate,
    Sin,
    Cos,
    Sqrt,
    Frac,
    Normalize,
}

impl Keyword for Function {
    const WORDS: &[(&str, Self)] = &[
        ("+", Self::Add),
        ("-", Self::Subtract),
        ("*", Self::Multiply),
        ("/", Self::Divide),
        ("|", Self::Or),
        ("min", Self::Min),
        ("max", Self::Max),
        ("pow", Self::Pow),
        ("trunc", Self::Trunc),
        ("abs", Self::Abs),
        ("saturate", Self::Saturate),
        ("sin", Self::Sin),
        ("cos", Self::Cos),
        ("sqrt", Self::Sqrt),
        ("frac", Self::Frac),
        ("normalize", Self::Normalize),
    ];
}

impl Function {
    pub fn arity(self) -> usize {
        if (self as u8) < Self::Trunc as u8 { 2 } else { 1 }
    }

    /// `whole` is the vector that `a` is a component of.
    fn apply(self, a: f64, b: f64, whole: &[f64]) -> f64 {
        match self {
            Self::Add => a + b,
            Self::Subtract => a - b,
            Self::Multiply => a * b,
            Self::Divide => a / b,
            Self::Or => (a as i64 | b as i64) as f64,
            Self::Min => a.min(b),
            Self::Max => a.max(b),
            Self::Pow => a.powf(b),
            Self::Trunc => a.trunc(),
            Self::Abs => a.abs(),
            Self::Saturate => a.clamp(0.0, 1.0),
            Self::Sin => a.sin(),
            Self::Cos => a.cos(),
            Self::Sqrt => a.sqrt(),
            Self::Frac => a - a.floor(),
            Self::Normalize => a / whole.iter().map(|x| x * x).sum::<f64>().sqrt(),
        }
    }
}

/// The length of a result with operands of these lengths. HLSL cuts the longer vector short.
pub fn result_length(a: usize, b: usize) -> usize {
    if a == 1 || b == 1 { a * b } else { a.min(b) }
}

impl Formula {
    pub fn pick(self, components: impl IntoIterator<Item = usize>) -> Self {
        Self::Pick(Box::new(self), components.into_iter().collect())
    }

    /// `parameters` holds the value of each one that the formula can name.
    pub fn evaluate(&self, parameters: &[Vec<f64>]) -> Vec<f64> {
        match self {
            Self::Numbers(numbers) => numbers.clone(),
            Self::Parameter(index) => parameters[*index].clone(),
            Self::Join(parts) => parts.iter().flat_map(|part| part.evaluate(parameters)).collect(),
            Self::Pick(whole, components) => {
                let whole = whole.evaluate(parameters);
                components.iter().map(|&index| whole.get(index).copied().unwrap_or(0.0)).collect()
            }
            Self::Apply(function, arguments) => {
                let values: Vec<_> =
                    arguments.iter().map(|argument| argument.evaluate(parameters)).collect();
                let (a, b) = (&values[0], &values[values.len() - 1]);
                (0..result_length(a.len(), b.len()))
                    .map(|i| function.apply(a[i % a.len()], b[i % b.len()], a))
                    .collect()
            }
        }
    }

    /// The parameters that it names, each once.
    pub fn parameters(&self) -> Vec<usize> {
        let mut found = match self {
            Self::Numbers(_) => Vec::new(),
            Self::Parameter(index) => vec![*index],
            Self::Pick(whole, _) => whole.parameters(),
            Self::Join(parts) | Self::Apply(_, parts) => {
                parts.iter().flat_map(Self::parameters).collect()
            }
        };
        found.sort_unstable();
        found.dedup();
        found
    }
}
