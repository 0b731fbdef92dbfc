//! The arithmetic between an effect's parameters and its states. It is kept as a tree, so that a
//! scene, or a slider in a page, can change a parameter and have the states follow.

#[derive(Clone, Debug)]
pub enum Formula {
    Numbers(Vec<f64>),
    /// The parameter at this index.
    Parameter(usize),
    /// The parts, one after another.
    Join(Vec<Formula>),
    /// These components; 0 for one that is not there.
    Pick(Box<Formula>, Vec<usize>),
    /// The sum of each so many components.
    Sums(Box<Formula>, usize),
    /// Works component by component. A single number goes with every component.
    Apply(&'static Function, Vec<Formula>),
}

#[derive(Debug)]
pub struct Function {
    /// As HLSL spells it.
    pub name: &'static str,
    pub arity: usize,
    /// Whether whole numbers give a whole number.
    pub keeps_integers: bool,
    /// From one component of each argument, and the whole of the first.
    apply: fn([f64; 3], &[f64]) -> f64,
}

macro_rules! functions {
    ($(
        $name:literal $keeps_integers:literal
        ($($argument:ident),+ $(; $whole:ident)?) => $result:expr,
    )*) => {
        /// `web/runtime/formula.js` has the same list.
        static FUNCTIONS: &[Function] = &[$(Function {
            name: $name,
            arity: [$(stringify!($argument)),+].len(),
            keeps_integers: $keeps_integers,
            apply: |[$($argument),+, ..], _whole| {
                $(let $whole = _whole;)?
                f64::from($result)
            },
        },)*];
    };
}

functions! {
    "+"         true  (a, b) => a + b,
    "-"         true  (a, b) => a - b,
    "*"         true  (a, b) => a * b,
    "/"         true  (a, b) => a / b,
    "%"         true  (a, b) => a % b,
    "|"         true  (a, b) => (a as i64 | b as i64) as f64,
    "&"         true  (a, b) => (a as i64 & b as i64) as f64,
    "<"         true  (a, b) => a < b,
    ">"         true  (a, b) => a > b,
    "<="        true  (a, b) => a <= b,
    ">="        true  (a, b) => a >= b,
    "=="        true  (a, b) => a == b,
    "!="        true  (a, b) => a != b,
    "&&"        true  (a, b) => a != 0.0 && b != 0.0,
    "||"        true  (a, b) => a != 0.0 || b != 0.0,
    "?"         true  (a, b, c) => if a != 0.0 { b } else { c },
    "min"       true  (a, b) => a.min(b),
    "max"       true  (a, b) => a.max(b),
    "clamp"     true  (a, b, c) => a.max(b).min(c),
    "abs"       true  (a) => a.abs(),
    "trunc"     true  (a) => a.trunc(),
    "floor"     false (a) => a.floor(),
    "ceil"      false (a) => a.ceil(),
    "frac"      false (a) => a - a.floor(),
    "saturate"  false (a) => a.clamp(0.0, 1.0),
    "lerp"      false (a, b, c) => a + (b - a) * c,
    "step"      false (a, b) => b >= a,
    "pow"       false (a, b) => a.powf(b),
    "sqrt"      false (a) => a.sqrt(),
    "exp"       false (a) => a.exp(),
    "log"       false (a) => a.ln(),
    "sin"       false (a) => a.sin(),
    "cos"       false (a) => a.cos(),
    "radians"   false (a) => a.to_radians(),
    "normalize" false (a; whole) => a / whole.iter().map(|x| x * x).sum::<f64>().sqrt(),
}

impl Function {
    pub fn named(name: &str) -> Option<&'static Self> {
        FUNCTIONS.iter().find(|function| function.name == name)
    }
}

/// The length of a result with operands of these lengths. HLSL cuts the longer vector short.
pub fn result_length(lengths: impl Iterator<Item = usize>) -> usize {
    lengths.filter(|&length| length != 1).min().unwrap_or(1)
}

impl Formula {
    pub fn pick(self, components: impl IntoIterator<Item = usize>) -> Self {
        Self::Pick(Box::new(self), components.into_iter().collect())
    }

    pub fn truncated(self) -> Self {
        let Some(trunc) = Function::named("trunc") else { unreachable!("it is in the table") };
        Self::Apply(trunc, vec![self])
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
            Self::Sums(whole, count) => {
                whole.evaluate(parameters).chunks(*count).map(|group| group.iter().sum()).collect()
            }
            Self::Apply(function, arguments) => {
                let values: Vec<_> =
                    arguments.iter().map(|argument| argument.evaluate(parameters)).collect();
                let component = |i: usize| {
                    [0, 1, 2].map(|n| values.get(n).map_or(0.0, |value| value[i % value.len()]))
                };
                (0..result_length(values.iter().map(Vec::len)))
                    .map(|i| (function.apply)(component(i), &values[0]))
                    .collect()
            }
        }
    }

    /// The parameters that it names, each once.
    pub fn parameters(&self) -> Vec<usize> {
        let mut found = match self {
            Self::Numbers(_) => Vec::new(),
            Self::Parameter(index) => vec![*index],
            Self::Pick(whole, _) | Self::Sums(whole, _) => whole.parameters(),
            Self::Join(parts) | Self::Apply(_, parts) => {
                parts.iter().flat_map(Self::parameters).collect()
            }
        };
        found.sort_unstable();
        found.dedup();
        found
    }
}
