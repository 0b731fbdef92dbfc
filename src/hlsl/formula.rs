//! The arithmetic between an effect's parameters and its states. It is kept as a tree, so that a
//! scene, or a slider in a page, can change a parameter and have the states follow.

use std::borrow::Cow;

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
    /// Each is worked out in turn, so that a term can be used again. The last is the result.
    Steps(Vec<Formula>),
    /// The earlier step at this index, of the innermost `Steps`.
    Step(usize),
}

#[derive(Debug)]
pub struct Function {
    /// As HLSL spells it.
    pub name: &'static str,
    /// From one component of each argument, and the whole of the first.
    apply: fn([f64; 3], &[f64]) -> f64,
}

macro_rules! functions {
    ($(
        $name:literal
        ($($argument:ident),+ $(; $whole:ident)?) => $result:expr,
    )*) => {
        /// `web/runtime/formula.js` has the same list.
        static FUNCTIONS: &[Function] = &[$(Function {
            name: $name,
            apply: |[$($argument),+, ..], _whole| {
                $(let $whole = _whole;)?
                f64::from($result)
            },
        },)*];
    };
}

functions! {
    "+"         (a, b) => a + b,
    "-"         (a, b) => a - b,
    "*"         (a, b) => a * b,
    "/"         (a, b) => a / b,
    "%"         (a, b) => a % b,
    "|"         (a, b) => (a as i64 | b as i64) as f64,
    "&"         (a, b) => (a as i64 & b as i64) as f64,
    "<"         (a, b) => a < b,
    ">"         (a, b) => a > b,
    "<="        (a, b) => a <= b,
    ">="        (a, b) => a >= b,
    "=="        (a, b) => a == b,
    "!="        (a, b) => a != b,
    "&&"        (a, b) => a != 0.0 && b != 0.0,
    "||"        (a, b) => a != 0.0 || b != 0.0,
    "?"         (a, b, c) => if a != 0.0 { b } else { c },
    "min"       (a, b) => a.min(b),
    "max"       (a, b) => a.max(b),
    "clamp"     (a, b, c) => a.max(b).min(c),
    "abs"       (a) => a.abs(),
    "trunc"     (a) => a.trunc(),
    "floor"     (a) => a.floor(),
    "ceil"      (a) => a.ceil(),
    "frac"      (a) => a - a.floor(),
    "saturate"  (a) => a.clamp(0.0, 1.0),
    "lerp"      (a, b, c) => a + (b - a) * c,
    "step"      (a, b) => b >= a,
    "pow"       (a, b) => a.powf(b),
    "sqrt"      (a) => a.sqrt(),
    "exp"       (a) => a.exp(),
    "log"       (a) => a.ln(),
    "sin"       (a) => a.sin(),
    "cos"       (a) => a.cos(),
    "atan2"     (a, b) => a.atan2(b),
    "radians"   (a) => a.to_radians(),
    "normalize" (a; whole) => a / whole.iter().map(|x| x * x).sum::<f64>().sqrt(),
}

impl Function {
    pub fn named(name: &str) -> Option<&'static Self> {
        FUNCTIONS.iter().find(|function| function.name == name)
    }

    /// As `named`, for a name that the code spells out.
    pub fn known(name: &str) -> &'static Self {
        let Some(function) = Self::named(name) else { unreachable!("`{name}` is in the table") };
        function
    }

    /// Of single numbers.
    pub fn of(&self, arguments: [f64; 3]) -> f64 {
        (self.apply)(arguments, &arguments[..1])
    }
}

/// The length of a result with operands of these lengths. HLSL cuts the longer vector short.
fn result_length(lengths: impl Iterator<Item = usize>) -> usize {
    lengths.filter(|&length| length != 1).min().unwrap_or(1)
}

impl Formula {
    pub fn pick(self, components: impl IntoIterator<Item = usize>) -> Self {
        Self::Pick(Box::new(self), components.into_iter().collect())
    }

    pub fn truncated(self) -> Self {
        Self::Apply(Function::known("trunc"), vec![self])
    }

    /// `parameters` holds the value of each one that the formula can name.
    pub fn evaluate(&self, parameters: &[Vec<f64>]) -> Vec<f64> {
        self.value(parameters, &[]).into_owned()
    }

    fn value<'a>(&'a self, parameters: &'a [Vec<f64>], steps: &'a [Vec<f64>]) -> Cow<'a, [f64]> {
        match self {
            Self::Numbers(numbers) => numbers.into(),
            Self::Parameter(index) => parameters[*index].as_slice().into(),
            Self::Step(index) => steps[*index].as_slice().into(),
            Self::Steps(all) => {
                let mut done = Vec::with_capacity(all.len());
                for step in all {
                    done.push(step.value(parameters, &done).into_owned());
                }
                done.pop().unwrap_or_default().into()
            }
            _ => {
                let mut values = Vec::new();
                for operand in self.operands() {
                    values.push(operand.value(parameters, steps));
                }
                self.combine(&values).into()
            }
        }
    }

    /// From the values of its operands.
    fn combine(&self, values: &[Cow<[f64]>]) -> Vec<f64> {
        match self {
            Self::Pick(_, components) => components
                .iter()
                .map(|&index| values[0].get(index).copied().unwrap_or(0.0))
                .collect(),
            Self::Sums(_, count) => {
                values[0].chunks(*count).map(|group| group.iter().sum()).collect()
            }
            Self::Apply(function, _) => {
                let component = |i: usize| {
                    [0, 1, 2].map(|n| values.get(n).map_or(0.0, |value| value[i % value.len()]))
                };
                (0..result_length(values.iter().map(|value| value.len())))
                    .map(|i| (function.apply)(component(i), &values[0]))
                    .collect()
            }
            _ => values.concat(),
        }
    }

    fn operands(&self) -> &[Self] {
        match self {
            Self::Numbers(_) | Self::Parameter(_) | Self::Step(_) => &[],
            Self::Pick(whole, _) | Self::Sums(whole, _) => std::slice::from_ref(whole),
            Self::Join(parts) | Self::Apply(_, parts) | Self::Steps(parts) => parts,
        }
    }

    /// How many nodes, numbers and picks it holds.
    pub fn size(&self) -> usize {
        let own = match self {
            Self::Numbers(numbers) => numbers.len(),
            Self::Pick(_, components) => components.len(),
            _ => 0,
        };
        self.operands().iter().fold(1 + own, |size, operand| size + operand.size())
    }

    /// The parameters that it names, each once.
    pub fn parameters(&self) -> Vec<usize> {
        let (mut found, mut waiting) = (Vec::new(), vec![self]);
        while let Some(formula) = waiting.pop() {
            if let Self::Parameter(index) = formula {
                found.push(*index);
            }
            waiting.extend(formula.operands());
        }
        crate::text::sort_by_key(&mut found, |&index| index);
        found.dedup();
        found
    }
}
