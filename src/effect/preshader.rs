//! Turns a preshader into formulas, so that states follow their parameters.

use std::collections::HashMap;
use std::f64::consts::LN_2;

use super::Parameter;
use crate::asm::bytecode::table::Constant;
use crate::asm::preshader::{self, Flow, Op, Preshader, Step};
use crate::hlsl::evaluate::graph::{Graph, Term, Value};
use crate::hlsl::formula::Formula;
use crate::hlsl::limits::Budget;
use crate::text::diagnostic::{Draft, Span};

/// A register and a channel.
type Cell = (usize, usize);

const ZERO: Term = Term::Number(0.0);

/// The parameters, to be found by name.
#[derive(Clone, Copy)]
pub struct Scope<'a> {
    pub parameters: &'a [Parameter],
    pub indices: &'a HashMap<String, usize>,
}

/// What one preshader has worked out.
pub struct Formulas<'a> {
    pub flow: Flow,
    graph: Graph,
    scope: Scope<'a>,
    budget: &'a mut Budget,
    inputs: HashMap<Cell, Term>,
    results: Vec<Value>,
}

impl<'a> Formulas<'a> {
    /// `budget` counts the numbers that are handled.
    pub fn of(
        preshader: &Preshader,
        scope: Scope<'a>,
        budget: &'a mut Budget,
    ) -> Result<Self, Draft> {
        let (flow, (graph, inputs, results)) = (preshader.flow(), Default::default());
        let mut formulas = Self { flow, graph, scope, budget, inputs, results };
        formulas.budget.spend(preshader.len(), Span::default())?;
        for input in &preshader.inputs.constants {
            let cells = formulas.cells(input)?;
            formulas.inputs.extend(cells);
        }
        for step in std::mem::take(&mut formulas.flow.steps) {
            let result = match step {
                Some(Step::Apply(op, operands)) => formulas.apply(op, &operands),
                Some(Step::Element { base, index }) => formulas.element(preshader, base, index),
                None => Vec::new(),
            };
            formulas.results.push(result);
            formulas.budget.spend(std::mem::take(&mut formulas.graph.work), Span::default())?;
        }
        Ok(formulas)
    }

    /// One formula for all these numbers.
    pub fn formula(&self, terms: &[preshader::Term]) -> Formula {
        self.graph.formula(&self.value(terms))
    }

    /// Each number of the constant's parameter, with its register and its channel.
    fn cells(&mut self, constant: &Constant) -> Result<Vec<(Cell, Term)>, Draft> {
        let Some(&index) = self.scope.indices.get(constant.plain_name()) else {
            return Ok(Vec::new());
        };
        self.budget.spend(constant.ty.numbers(), Span::default())?;
        let length = self.scope.parameters[index].default.len();
        let node = self.graph.parameter(index, length);
        let cells = constant.cells().into_iter().zip(0..length);
        let held = cells.filter(|(cell, _)| cell.register < constant.count);
        let first = constant.first.number();
        Ok(held
            .map(|(cell, n)| ((first + cell.register, cell.channel), Term::Of(node, n)))
            .collect())
    }

    fn input(&self, register: usize, channel: usize) -> Term {
        self.inputs.get(&(register, channel)).copied().unwrap_or(ZERO)
    }

    fn value(&self, terms: &[preshader::Term]) -> Value {
        let term = |term: &preshader::Term| match *term {
            preshader::Term::Literal(number) => Term::Number(number),
            preshader::Term::Input(register, channel) => self.input(register, channel),
            preshader::Term::Result(step, component) => self.results[step][component],
        };
        terms.iter().map(term).collect()
    }

    /// A formula cannot index, so this sums the one element that is asked for and zeros.
    fn element(&mut self, preshader: &Preshader, base: usize, index: preshader::Term) -> Value {
        let Some((_, array)) = preshader.input_at(base) else { return vec![ZERO; 4] };
        let registers = array.first.number()..array.first.number() + array.count;
        let cells = || (0..4).flat_map(|channel| registers.clone().map(move |n| (n, channel)));
        let places: Value = cells().map(|(n, _)| Term::Number(n as f64 - base as f64)).collect();
        let elements: Value = cells().map(|(n, channel)| self.input(n, channel)).collect();
        let (index, graph) = (self.value(&[index]), &mut self.graph);
        let raised = graph.apply("+", &[&index, &[Term::Number(0.5)]]);
        let rounded = graph.apply("floor", &[&raised]);
        let is_asked = graph.apply("==", &[&rounded, &places]);
        let kept = graph.apply("?", &[&is_asked, &elements, &[ZERO]]);
        graph.sums(kept, array.count)
    }

    fn apply(&mut self, op: Op, operands: &[Vec<preshader::Term>]) -> Value {
        let operands: Vec<_> = operands.iter().map(|terms| self.value(terms)).collect();
        let [a, b, c] = [0, 1, 2].map(|n| operands.get(n).cloned().unwrap_or_default());
        let number = |number| vec![Term::Number(number)];
        let graph = std::cell::RefCell::new(&mut self.graph);
        let f = |name, operands: &[&[Term]]| graph.borrow_mut().apply(name, operands);
        let root = || f("sqrt", &[&f("abs", &[&a])]);
        let other_side = || f("sqrt", &[&f("-", &[&number(1.0), &f("*", &[&a, &a])])]);
        match op {
            Op::Mov | Op::DotSwiz => a,
            Op::Neg => f("-", &[&[ZERO], &a]),
            Op::Rcp => f("/", &[&number(1.0), &a]),
            Op::Frc => f("frac", &[&a]),
            Op::Exp => f("pow", &[&number(2.0), &a]),
            Op::Log => {
                let logarithm = f("/", &[&f("log", &[&f("abs", &[&a])]), &number(LN_2)]);
                f("?", &[&a, &logarithm, &[ZERO]])
            }
            Op::Sqrt => root(),
            Op::Rsq => f("/", &[&number(1.0), &root()]),
            Op::Sin | Op::Cos | Op::Abs | Op::Floor => f(op.name(), &[&a]),
            Op::Asin => f("atan2", &[&a, &other_side()]),
            Op::Acos => f("atan2", &[&other_side(), &a]),
            Op::Atan => f("atan2", &[&a, &number(1.0)]),
            Op::Min | Op::Max | Op::Atan2 => f(op.name(), &[&a, &b]),
            Op::Lt => f("<", &[&a, &b]),
            Op::Ge => f(">=", &[&a, &b]),
            Op::Add => f("+", &[&a, &b]),
            Op::Sub => f("-", &[&a, &b]),
            Op::Mul => f("*", &[&a, &b]),
            Op::Div => f("/", &[&a, &b]),
            Op::Cmp => f("?", &[&f(">=", &[&a, &[ZERO]]), &b, &c]),
            Op::Movc => f("?", &[&a, &b, &c]),
            Op::Dot => {
                let products = f("*", &[&a, &b]);
                graph.borrow_mut().sums(products, a.len())
            }
        }
    }
}
