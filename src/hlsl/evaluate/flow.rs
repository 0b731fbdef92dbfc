//! Runs the effect's own functions. Where a condition is not known yet, both ways are taken, and
//! their variables are merged when the ways meet again.

use super::graph::{Term, Value};
use super::place::Place;
use super::{Evaluator, Stuck, Worked, scalar_of, zeros};
use crate::hlsl::tree::{
    Binary, Block, Case, Direction, Expr, FunctionId, If, Loop, LoopForm, Scalar, Statement,
    StatementKind, Unary,
};
use crate::text::diagnostic::Span;

/// The arguments that a call copies back, each with where it goes.
type Outputs = Vec<(usize, Place)>;

/// Turns that one loop may take while it is unknown whether it has ended.
const UNSURE_TURNS: usize = 256;

/// One way through a function, or several that have met.
struct Way {
    /// Whether the run takes it.
    is_taken: Term,
    variables: Vec<Value>,
}

/// The ways that have left a block early.
#[derive(Default)]
struct Exits {
    breaks: Option<Way>,
    continues: Option<Way>,
    returns: Option<Way>,
}

/// `None` where nothing arrives.
type Flow = Worked<Option<Way>>;

impl Evaluator<'_> {
    pub(super) fn call(&mut self, id: FunctionId, arguments: &[Expr], span: Span) -> Worked {
        let (variables, places) = self.copy_in(id, arguments, span)?;
        let function = &self.unit[id];
        let mut variables = self.run(id, variables, span)?;
        for (index, place) in places {
            let from = scalar_of(&function.locals[index].ty);
            let value =
                self.graph.convert(&variables[index], from, scalar_of(&arguments[index].ty));
            self.write(&place, &value)?;
        }
        Ok(variables.pop().unwrap_or_default())
    }

    /// From the variables at a function's start to those at its end.
    pub(super) fn run(
        &mut self,
        id: FunctionId,
        variables: Vec<Value>,
        span: Span,
    ) -> Worked<Vec<Value>> {
        let outer = self.variables.take();
        let mut exits = Exits::default();
        let start = Way { is_taken: Term::Number(1.0), variables };
        let end = self.block(&self.unit[id].body, Some(start), &mut exits)?;
        self.variables = outer;
        self.merge(exits.returns, end)
            .map(|way| way.variables)
            .ok_or(Stuck::Unknown(span, "this function never ends"))
    }

    /// All zeros.
    pub(super) fn variables_of(&mut self, id: FunctionId, span: Span) -> Worked<Vec<Value>> {
        let function = &self.unit[id];
        let types = || function.locals.iter().map(|local| &local.ty).chain([&function.result]);
        self.budget.spend(types().map(|ty| 1 + ty.len()).sum(), span)?;
        Ok(types().map(zeros).collect())
    }

    /// The variables of a call, and where its `out` parameters go.
    fn copy_in(
        &mut self,
        id: FunctionId,
        arguments: &[Expr],
        span: Span,
    ) -> Worked<(Vec<Value>, Outputs)> {
        let faults = self.faults.ok_or(Stuck::Unknown(span, "it calls a function"))?;
        faults(id).map_or(Ok(()), Err)?;
        let function = &self.unit[id];
        let mut variables = self.variables_of(id, span)?;
        let mut places = Vec::new();
        for (index, argument) in arguments.iter().enumerate().filter(|(_, it)| it.ty.len() > 0) {
            let (place, direction) = (self.place(argument)?, function.parameters[index].direction);
            if direction != Direction::Out {
                let to = scalar_of(&function.locals[index].ty);
                let value = self.fetch(&place)?;
                variables[index] = self.graph.convert(&value, scalar_of(&argument.ty), to);
            }
            places.extend((direction != Direction::In).then_some((index, place)));
        }
        Ok((variables, places))
    }

    fn merge(&mut self, a: Option<Way>, b: Option<Way>) -> Option<Way> {
        match (a, b) {
            (Some(a), Some(b)) => {
                let pairs = a.variables.iter().zip(&b.variables);
                let variables = pairs
                    .map(|(first, second)| self.graph.select(a.is_taken, first, second))
                    .collect();
                Some(Way { is_taken: self.logic(Binary::Or, a.is_taken, b.is_taken), variables })
            }
            (a, b) => a.or(b),
        }
    }

    fn logic(&mut self, operator: Binary, a: Term, b: Term) -> Term {
        self.graph.binary(operator, Scalar::Bool, &[a], &[b])[0]
    }

    /// The way where `condition` holds, and the one where it does not.
    fn split(&mut self, way: Way, condition: Term) -> [Option<Way>; 2] {
        match condition {
            Term::Number(0.0) => [None, Some(way)],
            Term::Number(_) => [Some(way), None],
            Term::Of(..) => {
                self.graph.work +=
                    way.variables.iter().map(|variable| 1 + variable.len()).sum::<usize>();
                let opposite = self.graph.unary(Unary::Not, &[condition])[0];
                let sides = [(condition, way.variables.clone()), (opposite, way.variables)];
                sides.map(|(condition, variables)| {
                    let is_taken = self.logic(Binary::And, way.is_taken, condition);
                    Some(Way { is_taken, variables })
                })
            }
        }
    }

    fn value_on(&mut self, way: &mut Way, value: &Expr) -> Worked {
        self.variables = Some(std::mem::take(&mut way.variables));
        let value = self.value(value)?;
        way.variables = self.variables.take().unwrap_or_default();
        Ok(value)
    }

    fn test(&mut self, way: Option<Way>, condition: Option<&Expr>) -> Worked<[Option<Way>; 2]> {
        match (way, condition) {
            (Some(mut way), Some(condition)) => {
                let condition = self.value_on(&mut way, condition)?[0];
                Ok(self.split(way, condition))
            }
            (way, _) => Ok([way, None]),
        }
    }

    fn block(&mut self, block: &Block, mut way: Option<Way>, exits: &mut Exits) -> Flow {
        for statement in block {
            let Some(current) = way else { break };
            // A level of statements takes the stack of two levels of expressions.
            let run = |evaluator: &mut Self| evaluator.statement(statement, current, exits);
            way = self.nested(statement.span, |evaluator| evaluator.nested(statement.span, run))?;
        }
        Ok(way)
    }

    fn statement(&mut self, statement: &Statement, way: Way, exits: &mut Exits) -> Flow {
        match &statement.kind {
            StatementKind::Block(inner) => self.block(inner, Some(way), exits),
            StatementKind::If(branch) => self.branch(branch, way, exits),
            StatementKind::Loop(repeated) => self.repetition(repeated, way, exits, statement.span),
            StatementKind::Switch(value, cases) => self.switch(value, cases, way, exits),
            _ => self.simple_statement(statement, way, exits),
        }
    }

    fn simple_statement(&mut self, statement: &Statement, mut way: Way, exits: &mut Exits) -> Flow {
        let exit = match &statement.kind {
            StatementKind::Declare(id, Some(value)) => {
                way.variables[id.0] = self.value_on(&mut way, value)?;
                return Ok(Some(way));
            }
            StatementKind::Evaluate(value) => {
                return self.value_on(&mut way, value).map(|_| Some(way));
            }
            StatementKind::Return(value) => {
                if let Some(value) = value {
                    let result = self.value_on(&mut way, value)?;
                    way.variables.pop();
                    way.variables.push(result);
                }
                &mut exits.returns
            }
            StatementKind::Break => &mut exits.breaks,
            StatementKind::Continue => &mut exits.continues,
            StatementKind::Discard => {
                return Err(Stuck::Unknown(statement.span, "it discards a pixel"));
            }
            _ => return Ok(Some(way)),
        };
        *exit = self.merge(exit.take(), Some(way));
        Ok(None)
    }

    fn branch(&mut self, branch: &If, way: Way, exits: &mut Exits) -> Flow {
        let [accepted, rejected] = self.test(Some(way), Some(&branch.condition))?;
        let accepted = self.block(&branch.accept, accepted, exits)?;
        let rejected = self.block(&branch.reject, rejected, exits)?;
        Ok(self.merge(accepted, rejected))
    }

    fn repetition(&mut self, repeated: &Loop, way: Way, exits: &mut Exits, span: Span) -> Flow {
        let mut inner = Exits { returns: exits.returns.take(), ..Exits::default() };
        let mut way = self.block(&repeated.start, Some(way), &mut inner)?;
        let mut condition = repeated.condition.as_ref().filter(|_| repeated.form != LoopForm::Do);
        let mut unsure_turns = 0;
        while way.is_some() {
            self.budget.spend(1, span)?;
            let [going_on, ended] = self.test(way, condition)?;
            unsure_turns += usize::from(going_on.is_some() && ended.is_some());
            // No more turns than this are taken, as in a shader.
            let (going_on, cut) =
                if unsure_turns < UNSURE_TURNS { (going_on, None) } else { (None, going_on) };
            let ended = self.merge(ended, cut);
            inner.breaks = self.merge(inner.breaks.take(), ended);
            let end = self.block(&repeated.body, going_on, &mut inner)?;
            way = self.merge(inner.continues.take(), end);
            if let (Some(way), Some(step)) = (&mut way, &repeated.step) {
                self.value_on(way, step)?;
            }
            condition = repeated.condition.as_ref();
        }
        exits.returns = inner.returns;
        Ok(inner.breaks)
    }

    fn switch(&mut self, value: &Expr, cases: &[Case], mut way: Way, exits: &mut Exits) -> Flow {
        let value = self.value_on(&mut way, value)?;
        let outer = exits.breaks.take();
        let mut others = Some(way);
        let (defaults, labelled): (Vec<_>, Vec<_>) =
            cases.iter().partition(|case| case.labels.contains(&None));
        for case in labelled.into_iter().chain(defaults) {
            let Some(way) = others else { break };
            let is_meant = if case.labels.contains(&None) {
                Term::Number(1.0)
            } else {
                let labels: Value =
                    case.labels.iter().flatten().map(|&label| Term::Number(label.into())).collect();
                let matches = self.graph.apply("==", &[&value, &labels]);
                self.graph.sums(matches, labels.len())[0]
            };
            let [taken, rest] = self.split(way, is_meant);
            let end = self.block(&case.body, taken, exits)?;
            (exits.breaks, others) = (self.merge(exits.breaks.take(), end), rest);
        }
        let breaks = std::mem::replace(&mut exits.breaks, outer);
        Ok(self.merge(breaks, others))
    }
}
