//! Formulas with their types, and how HLSL combines them.

use super::formula::{Formula, Function, result_length};
use super::types::Type;

#[derive(Clone, Debug)]
pub struct Typed {
    pub formula: Formula,
    pub ty: Type,
    /// The height of the formula, which is evaluated by recursion.
    pub height: usize,
}

impl Typed {
    pub fn number(number: f64, integer: bool) -> Self {
        Self { formula: Formula::Numbers(vec![number]), ty: Type::vector(1, integer), height: 0 }
    }

    /// One or more parts, one after another.
    pub fn join(mut parts: Vec<Self>) -> Self {
        if parts.len() == 1 {
            return parts.remove(0);
        }
        let length = parts.iter().map(|part| part.ty.len()).sum();
        let ty = Type::vector(length, parts.iter().all(|part| part.ty.integer));
        let height = parts.iter().map(|part| part.height).max().unwrap_or(0) + 1;
        let formula = Formula::Join(parts.into_iter().map(|part| part.formula).collect());
        Self { formula, ty, height }
    }

    /// As a value of another type: one number fills it, and a short list is padded with zeros.
    pub fn convert(self, ty: Type, is_list: bool) -> Self {
        let formula = match self.ty.len() {
            length if length == ty.len() => self.formula,
            1 if !is_list => self.formula.pick(vec![0; ty.len()]),
            _ => self.formula.pick(0..ty.len()),
        };
        let formula = if ty.integer && !self.ty.integer { formula.truncated() } else { formula };
        Self { formula, ty, height: self.height + 1 }
    }

    /// An operator or a function; `None` if there is none that takes these arguments.
    pub fn call(name: &str, arguments: Vec<Self>) -> Option<Self> {
        match (name, &arguments[..]) {
            ("dot", [_, _]) => return Self::call("*", arguments).map(Self::sum),
            ("length", [_]) => {
                let squares = Self::call(
                    "pow",
                    arguments.into_iter().chain([Self::number(2.0, true)]).collect(),
                )?;
                return Self::call("sqrt", vec![squares.sum()]);
            }
            ("mul", [a, b]) if a.ty.len() == 1 || b.ty.len() == 1 => {
                return Self::call("*", arguments);
            }
            ("mul", [_, _]) => return Self::matrix_product(arguments.try_into().ok()?),
            _ => {}
        }
        let function = Function::named(name).filter(|found| found.arity == arguments.len())?;
        let length = result_length(arguments.iter().map(|argument| argument.ty.len()));
        let integer =
            function.keeps_integers && arguments.iter().all(|argument| argument.ty.integer);
        let ty =
            Type { integer, ..arguments.iter().find(|argument| argument.ty.len() == length)?.ty };
        let height = arguments.iter().map(|argument| argument.height).max()? + 1;
        let formula = Formula::Apply(
            function,
            arguments.into_iter().map(|argument| argument.formula).collect(),
        );
        Some(Self {
            formula: if integer && name == "/" { formula.truncated() } else { formula },
            ty,
            height,
        })
    }

    fn sum(self) -> Self {
        Self {
            formula: Formula::Sums(Box::new(self.formula), self.ty.len()),
            ty: Type::vector(1, self.ty.integer),
            height: self.height + 1,
        }
    }

    /// A vector is a row on the left, and a column on the right.
    fn matrix_product([a, b]: [Self; 2]) -> Option<Self> {
        let (rows, inner) = (a.ty.rows, a.ty.columns);
        let columns = if b.ty.rows == 1 { 1 } else { b.ty.columns };
        if a.ty.elements > 1 || inner > 4 || b.ty.len() != inner * columns {
            return None;
        }
        let terms = || {
            (0..rows * columns * inner)
                .map(|term| (term / inner / columns, term / inner % columns, term % inner))
        };
        let spread = |whole: Self, formula: Vec<usize>| Self {
            ty: Type::vector(formula.len(), false),
            formula: whole.formula.pick(formula),
            height: whole.height + 2,
        };
        let left = spread(a, terms().map(|(row, _, k)| row * inner + k).collect());
        let products = Self::call(
            "*",
            vec![left, spread(b, terms().map(|(_, column, k)| k * columns + column).collect())],
        )?;
        let ty = if columns == 1 {
            Type::vector(rows, false)
        } else {
            Type { rows, ..Type::vector(columns, false) }
        };
        Some(Self { formula: Formula::Sums(Box::new(products.formula), inner), ty, ..products })
    }
}
