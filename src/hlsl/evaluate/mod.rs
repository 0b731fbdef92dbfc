//! Works out checked expressions on the host: initialisers, states, lengths and indices.
//!
//! The effect's parameters stay unknown, so the result is a formula over them.

mod flow;
pub mod graph;
mod maths;
mod noise;
mod place;
mod tape;

use std::collections::HashMap;

use super::formula::Formula;
use super::limits::{Budget, EVALUATED_NUMBERS};
use super::tree::{
    Assign, Expr, Function, FunctionId, GlobalId, Intrinsic, Kind, Local, Numeric, Scalar, Slot,
    Type, Unit,
};
use crate::text::diagnostic::words::quoted;
use crate::text::diagnostic::{Code, Draft, Span};
use crate::text::{limits, too_deep};
use graph::{Graph, Term, Value};
pub use tape::{Tape, texel_tape};

/// The first fault of a function, if it has any.
pub type Faults<'a> = &'a dyn Fn(FunctionId) -> Option<Draft>;

/// The numbers of the parameter at an index.
pub type Settled<'a> = &'a dyn Fn(usize) -> &'a [f64];

pub struct Evaluator<'a> {
    unit: &'a Unit,
    /// Those of the function that the expression stands in.
    locals: &'a [Local],
    budget: &'a mut Budget,
    graph: Graph,
    /// The node of each parameter so far. `None` where only constants will do.
    parameters: Option<HashMap<GlobalId, usize>>,
    /// `None` where the parameters stay unknown.
    settled: Option<Settled<'a>>,
    /// `None` where no function may be called.
    faults: Option<Faults<'a>>,
    /// The locals of the function that has been called, and last its result.
    variables: Option<Vec<Value>>,
    /// What each open assignment's target holds.
    targets: Vec<Value>,
    depth: usize,
}

/// Why there is no value. Most expressions of a shader have none, so saying so is cheap.
enum Stuck {
    Unknown(Span, &'static str),
    Fault(Draft),
}

type Worked<T = Value> = Result<T, Stuck>;

impl From<Draft> for Stuck {
    fn from(fault: Draft) -> Self {
        Self::Fault(fault)
    }
}

impl From<Stuck> for Draft {
    fn from(stuck: Stuck) -> Self {
        match stuck {
            Stuck::Fault(fault) => fault,
            Stuck::Unknown(span, why) => {
                let message = format!("this must be known before any shader runs, but {why}");
                Self::error(Code::Type, span, message)
            }
        }
    }
}

fn zeros(ty: &Type) -> Value {
    vec![Term::Number(0.0); ty.len()]
}

/// That of a struct or an array does not matter: it is never converted.
fn scalar_of(ty: &Type) -> Scalar {
    ty.scalar().unwrap_or(Scalar::Float)
}

impl Unit {
    /// The numbers of `value`, if it is made of literals and constants. It stands in `function`.
    pub fn constant(&self, value: &Expr, function: Option<&Function>) -> Option<Vec<f64>> {
        let locals = function.map_or(&[][..], |function| &function.locals);
        Evaluator::new(self, locals, &mut Budget::new(EVALUATED_NUMBERS, "numbers")).constant(value)
    }
}

impl<'a> Evaluator<'a> {
    pub fn new(unit: &'a Unit, locals: &'a [Local], budget: &'a mut Budget) -> Self {
        Self {
            unit,
            locals,
            budget,
            graph: Graph::default(),
            parameters: None,
            settled: None,
            faults: None,
            variables: None,
            targets: Vec::new(),
            depth: 0,
        }
    }

    pub fn constant(mut self, value: &Expr) -> Option<Vec<f64>> {
        graph::numbers(&self.value(value).ok()?)
    }

    pub fn formula(mut self, value: &Expr, faults: Option<Faults<'a>>) -> Result<Formula, Draft> {
        (self.parameters, self.faults) = (Some(HashMap::new()), faults);
        let value = self.value(value)?;
        Ok(graph::numbers(&value).map_or_else(|| self.graph.formula(&value), Formula::Numbers))
    }

    /// Counts one level of recursion, and the work so far.
    fn nested<T>(&mut self, span: Span, work: impl FnOnce(&mut Self) -> Worked<T>) -> Worked<T> {
        self.enter(span)?;
        let worked = work(self);
        self.depth -= 1;
        worked
    }

    fn enter(&mut self, span: Span) -> Worked<()> {
        self.budget.spend(1 + std::mem::take(&mut self.graph.work), span)?;
        self.depth += 1;
        // A value that is at the limit itself gains conversions.
        if self.depth > limits::DEPTH + 8 {
            Err(too_deep("expressions and calls", span).into())
        } else {
            Ok(())
        }
    }

    fn value(&mut self, value: &Expr) -> Worked {
        self.graph.work += value.ty.len();
        self.nested(value.span, |evaluator| match &value.kind {
            Kind::Literal(number) => Ok(vec![Term::Number(*number)]),
            Kind::Local(_)
            | Kind::Global(_)
            | Kind::Member(..)
            | Kind::Index(..)
            | Kind::Swizzle(..) => evaluator.read(value),
            Kind::Assign(assign) => evaluator.assign(assign),
            Kind::Call(id, arguments) => evaluator.call(*id, arguments, value.span),
            _ => {
                evaluator.operands(value).and_then(|operands| evaluator.operation(value, operands))
            }
        })
    }

    fn operands(&mut self, value: &Expr) -> Worked<Vec<Value>> {
        let mut values = Vec::new();
        for operand in value.operands() {
            values.push(self.value(operand)?);
        }
        Ok(values)
    }

    fn operation(&mut self, value: &Expr, mut operands: Vec<Value>) -> Worked {
        let graph = &mut self.graph;
        Ok(match &value.kind {
            Kind::Convert(inner) => {
                graph.convert(&operands[0], scalar_of(&inner.ty), scalar_of(&value.ty))
            }
            Kind::Splat(_) => operands[0].repeat(value.ty.len()),
            Kind::Truncate(inner) => {
                let columns =
                    |ty: &Type| ty.shape().map_or(1, |shape| usize::from(shape.sides().1));
                let (from, to) = (columns(&inner.ty), columns(&value.ty));
                (0..value.ty.len()).map(|n| operands[0][n / to * from + n % to]).collect()
            }
            Kind::Fill(inner) => {
                let scalars = std::iter::repeat(scalar_of(&inner.ty));
                self.converted(operands[0].repeat(value.ty.len()), scalars, &value.ty)
            }
            Kind::Construct(_) => operands.concat(),
            Kind::Flatten(parts) => {
                let scalars = parts.iter().flat_map(|part| scalars(&part.ty));
                self.converted(operands.concat(), scalars, &value.ty)
            }
            Kind::Unary(operator, _) => graph.unary(*operator, &operands[0]),
            Kind::Binary(operator, pair) => {
                graph.binary(*operator, scalar_of(&pair[0].ty), &operands[0], &operands[1])
            }
            Kind::Select(_) => match &operands[0][..] {
                &[known @ Term::Number(_)] => graph.select(known, &operands[1], &operands[2]),
                condition => graph.apply("?", &[condition, &operands[1], &operands[2]]),
            },
            Kind::Sequence(_) => operands.swap_remove(1),
            Kind::Target => self.targets.last().cloned().unwrap_or_default(),
            Kind::Intrinsic(intrinsic, arguments) => {
                return self.intrinsic(*intrinsic, arguments, &operands, value.span);
            }
            _ => return Err(Stuck::Unknown(value.span, "it reads a texture")),
        })
    }

    /// The first numbers of `value`, which have these scalar types, as those of a `ty`.
    fn converted(
        &mut self,
        mut value: Value,
        from: impl Iterator<Item = Scalar>,
        ty: &Type,
    ) -> Value {
        value.truncate(ty.len());
        let changes: Vec<_> = from.zip(scalars(ty)).collect();
        // All numbers are converted in one go, so that the formula names their source once.
        for scalar in [Scalar::Int, Scalar::Bool] {
            let is_changed = |(from, to): (Scalar, Scalar)| to == scalar && from > to;
            let changed: Vec<_> = (0..value.len()).filter(|&n| is_changed(changes[n])).collect();
            if !changed.is_empty() {
                let terms: Value = changed.iter().map(|&n| value[n]).collect();
                let terms = self.graph.convert(&terms, Scalar::Float, scalar);
                for (n, term) in changed.into_iter().zip(terms) {
                    value[n] = term;
                }
            }
        }
        value
    }

    fn intrinsic(
        &mut self,
        intrinsic: Intrinsic,
        arguments: &[Expr],
        values: &[Value],
        span: Span,
    ) -> Worked {
        let Some(mut results) = self.graph.intrinsic(intrinsic, arguments, values) else {
            let message = format!("only a shader can call {}", quoted(intrinsic.signature().name));
            return Err(Draft::error(Code::Type, span, message).into());
        };
        let slots = arguments.iter().zip(intrinsic.signature().arguments);
        let outputs = slots.filter(|(_, slot)| **slot == Slot::Out);
        for ((target, _), result) in outputs.zip(results.split_off(1)) {
            let result = self.graph.convert(&result, Scalar::Float, scalar_of(&target.ty));
            let place = self.place(target)?;
            self.write(&place, &result)?;
        }
        Ok(results.remove(0))
    }

    fn assign(&mut self, assign: &Assign) -> Worked {
        let place = self.place(&assign.target)?;
        let old = self.fetch(&place)?;
        self.targets.push(old);
        let new = self.value(&assign.value)?;
        let old = self.targets.pop().unwrap_or_default();
        self.write(&place, &new)?;
        Ok(if assign.gives_old { old } else { new })
    }
}

/// The type of each number of a value.
fn scalars(ty: &Type) -> impl Iterator<Item = Scalar> + use<> {
    ty.leaves()
        .into_iter()
        .flat_map(|Numeric { scalar, shape }| std::iter::repeat_n(scalar, shape.len()))
}
