//! Computes a preshader in the shader's own stage, from the parameters by name.

use std::collections::{BTreeMap, HashSet};

use naga::BinaryOperator::{Equal, GreaterEqual, Less, NotEqual};
use naga::{MathFunction, ScalarKind};

use super::form::{Form, LONGEST_ARRAY};
use crate::asm::bytecode::table::{Constant, ConstantTable};
use crate::asm::preshader::{Flow, Op, Preshader, Step, Term};
use crate::asm::program::{Bank, Register};
use crate::ir::builder::{Builder, Lane, Value};
use crate::ir::layout::Feed;
use crate::ir::link::{Member, Stage};
use crate::ir::notes::Comment;
use crate::ir::quantity::Quantity;

/// Operations within each other before one gets a `let`.
const TALLEST: usize = 6;
/// An input with no parameter counts as a state, this far beyond the shader's own registers.
const FIRST_UNBOUND: usize = 8192;

struct Lowering<'a, 's> {
    stage: &'a mut Stage<'s>,
    preshader: &'a Preshader,
    shader_table: &'a ConstantTable,
    parameters: &'a [Option<usize>],
    /// The inputs that are read at a computed index.
    indexed: HashSet<usize>,
    declared: BTreeMap<usize, (Member, Form)>,
    /// For each step, its value and how many operations deep that is written.
    results: Vec<Option<(Value, usize)>>,
}

/// What `preshader` puts into each register, as floats. `parameters` go with its inputs.
pub fn lower(
    preshader: &Preshader,
    shader_table: &ConstantTable,
    parameters: &[Option<usize>],
    stage: &mut Stage,
) -> Vec<(Register, [Lane; 4])> {
    let flow = preshader.flow();
    let (uses, Flow { steps, outputs }) = (flow.uses(), flow);
    let indexed = steps.iter().filter_map(|step| match step {
        Some(Step::Element { base, .. }) => Some(preshader.input_at(*base)?.0),
        _ => None,
    });
    let mut lowering = Lowering {
        stage,
        preshader,
        shader_table,
        parameters,
        indexed: indexed.collect(),
        declared: BTreeMap::new(),
        results: Vec::new(),
    };
    lowering.stage.build.comment("preshader: what depends on the parameters alone");
    for (step, uses) in steps.iter().zip(uses) {
        let result = step.as_ref().map(|step| lowering.step(step, uses));
        lowering.results.push(result);
    }
    let outputs = outputs.iter().map(|(&to, terms)| (to, lowering.output(to, terms))).collect();
    lowering.stage.build.note(Comment::BlankLine);
    outputs
}

impl Lowering<'_, '_> {
    fn step(&mut self, step: &Step, uses: usize) -> (Value, usize) {
        let height = |term| match term {
            Term::Result(step, _) => self.results[step].map_or(0, |(_, height)| height),
            _ => 0,
        };
        let height = 1 + step.terms().map(height).max().unwrap_or(0);
        let value = match step {
            &Step::Element { base, index } => self.element(base, index),
            Step::Apply(op, operands) => {
                let values: Vec<_> = operands.iter().map(|terms| self.gather(terms)).collect();
                apply(&mut self.stage.build, *op, &values, operands[0].len() as u8)
            }
        };
        if height < TALLEST && uses == 1 {
            (value, height)
        } else {
            (self.stage.build.name(value, "part"), 0)
        }
    }

    /// Gives the channels up to the last that is written a `let`.
    fn output(&mut self, register: Register, terms: &[Term; 4]) -> [Lane; 4] {
        let Some(last) = terms.iter().rposition(|term| *term != Term::Literal(0.0)) else {
            return [None; 4];
        };
        let (mut value, build) = (self.gather(&terms[..=last]), &mut self.stage.build);
        if register.bank == Bank::Integer {
            value = build.math(MathFunction::Round, [value]);
        }
        let value = build.name(value, register.to_string());
        std::array::from_fn(|n| (n <= last).then_some((value, (n as u8).min(value.width - 1))))
    }

    /// A scalar if the terms are all the same.
    fn gather(&mut self, terms: &[Term]) -> Value {
        // The writer names what is used twice, and a parameter reads best under its own name.
        let (mut loaded, mut lanes) = (BTreeMap::new(), Vec::with_capacity(4));
        for (n, &term) in terms.iter().enumerate() {
            lanes.push(match term {
                _ if n > 0 && term == terms[n - 1] => lanes[n - 1],
                Term::Literal(number) => Some((self.stage.build.literal(number as f32), 0)),
                Term::Result(step, component) => self.results[step]
                    .map(|(value, _)| (value, (component as u8).min(value.width - 1))),
                Term::Input(register, channel) => loaded
                    .entry(register)
                    .or_insert_with(|| self.input(register))
                    .filter(|value| channel < value.width.into())
                    .map(|value| (value, channel as u8)),
            });
        }
        self.stage.build.gather(&lanes)
    }

    fn input(&mut self, register: usize) -> Option<Value> {
        let (index, input) = self.preshader.input_at(register)?;
        let pointer = self.pointer_to(index, input);
        let (build, (_, form)) = (&mut self.stage.build, &self.declared[&index]);
        let value = form.load(pointer, register - input.first.number(), build)?;
        let is_float = value.kind == ScalarKind::Float;
        Some(if is_float { value } else { build.convert(value, ScalarKind::Float) })
    }

    fn element(&mut self, base: usize, index: Term) -> Value {
        let Some((at, input)) = self.preshader.input_at(base) else {
            return self.stage.build.literal(0.0);
        };
        let (array, index) = (self.pointer_to(at, input), self.gather(&[index]));
        let build = &mut self.stage.build;
        let mut index = build.math(MathFunction::Round, [index]);
        if base > input.first.number() {
            let offset = build.literal((base - input.first.number()) as f32);
            index = build.plus(index, offset);
        }
        let index = build.convert(index, ScalarKind::Sint);
        let pointer = build.index_by(array, index, 0);
        build.load(pointer, 4)
    }

    fn pointer_to(&mut self, index: usize, input: &Constant) -> Value {
        if !self.declared.contains_key(&index) {
            let declared = self.declare(index, input);
            self.declared.insert(index, declared);
        }
        self.stage.pointer_to(self.declared[&index].0)
    }

    fn declare(&mut self, index: usize, input: &Constant) -> (Member, Form) {
        // With the same form as the shader gives it, the two share one member.
        let twins = self.shader_table.constants.iter().filter(|other| other.name == input.name);
        let count = twins.map(|twin| twin.count).fold(input.count, usize::max);
        let count = count.min(input.ty.registers()).min(LONGEST_ARRAY);
        let form = match self.indexed.contains(&index) {
            true => Form::registers(ScalarKind::Float, count),
            false => Form::of(&input.ty, count, true),
        };
        let unbound = (Quantity::VertexConstant, FIRST_UNBOUND + index);
        let parameter = self.parameters.get(index).copied().flatten();
        let feed = parameter.map_or(Feed::States(vec![unbound]), Feed::Parameter);
        let member = form.add_to(self.stage, input.plain_name(), feed, input.cells().into_iter());
        if !matches!(form, Form::Vector(..)) {
            self.stage.describe(member, input.declaration());
        }
        (member, form)
    }
}

/// `width` is that of the operands, of which any may be given as a scalar.
fn apply(build: &mut Builder, op: Op, operands: &[Value], width: u8) -> Value {
    use MathFunction as Math;
    let [a, b, c] = [0, 1, 2].map(|n: usize| operands[n.min(operands.len() - 1)]);
    let of_size = |build: &mut Builder, function| {
        let size = build.math(Math::Abs, [a]);
        build.math(function, [size])
    };
    match op {
        Op::Mov | Op::DotSwiz => a,
        Op::Neg => build.negate(a),
        Op::Rcp => {
            let one = build.literal(1.0);
            build.over(one, a)
        }
        Op::Frc => build.math(Math::Fract, [a]),
        Op::Exp => build.math(Math::Exp2, [a]),
        Op::Log => {
            let (logarithm, zero) = (of_size(build, Math::Log2), build.literal(0.0));
            let is_zero = build.binary(Equal, a, zero);
            build.select(is_zero, zero, logarithm)
        }
        Op::Rsq => of_size(build, Math::InverseSqrt),
        Op::Sqrt => of_size(build, Math::Sqrt),
        Op::Sin => build.math(Math::Sin, [a]),
        Op::Cos => build.math(Math::Cos, [a]),
        Op::Asin => build.math(Math::Asin, [a]),
        Op::Acos => build.math(Math::Acos, [a]),
        Op::Atan => build.math(Math::Atan, [a]),
        Op::Abs => build.math(Math::Abs, [a]),
        Op::Floor => build.math(Math::Floor, [a]),
        Op::Min => build.math(Math::Min, [a, b]),
        Op::Max => build.math(Math::Max, [a, b]),
        Op::Atan2 => build.math(Math::Atan2, [a, b]),
        Op::Lt | Op::Ge => {
            let holds = build.binary(if op == Op::Lt { Less } else { GreaterEqual }, a, b);
            build.convert(holds, ScalarKind::Float)
        }
        Op::Add => build.plus(a, b),
        Op::Sub => build.minus(a, b),
        Op::Div => build.over(a, b),
        Op::Dot if width > 1 => build.dot(a, b, width),
        Op::Mul | Op::Dot => build.times(a, b),
        Op::Cmp | Op::Movc => {
            let test = if op == Op::Cmp { GreaterEqual } else { NotEqual };
            let holds = build.binary_literal(test, a, 0.0);
            build.select(holds, b, c)
        }
    }
}
