//! Finds what may differ between neighbouring pixels, at least as strictly as WGSL's own analysis.
//!
//! A branch that differs is taken to be flattened, so a counter inside it is the same for all.

use naga::{FastHashMap, FastHashSet};

use super::super::calls::is_sampler;
use super::super::study::walk::{each_term, each_term_in};
use super::super::study::{Study, Variable};
use crate::hlsl::tree::{
    Direction, Expr, FunctionId, GlobalId, Intrinsic, Kind, Loop, Statement, StatementKind, Storage,
};

#[derive(Default)]
pub struct Varying {
    /// Branches, switches and loops whose condition differs, and jumps that only some pixels take.
    statements: FastHashSet<*const Statement>,
    /// Samples, derivatives and calls that only some pixels reach.
    terms: FastHashSet<*const Expr>,
    /// The functions that only some pixels call.
    functions: FastHashSet<FunctionId>,
    /// The conditions of loops, and the parts of them, that differ.
    tests: FastHashSet<*const Expr>,
    /// Whether pixels may choose different elements of an array of samplers.
    pub has_sampler_index: bool,
}

/// Whether each local differs.
type Locals = Vec<bool>;

struct Finder<'a> {
    study: &'a Study<'a>,
    found: Varying,
    /// The functions whose result may differ though their arguments do not.
    sources: FastHashSet<FunctionId>,
    /// Whether each parameter differs in some call.
    parameters: FastHashMap<FunctionId, Vec<bool>>,
    /// What has reached the top of each loop so far, which keeps nested loops from starting anew.
    loops: FastHashMap<*const Loop, Locals>,
    /// The loops that some pixels leave before others.
    left: FastHashSet<*const Loop>,
    innermost: Option<*const Loop>,
    function: Option<FunctionId>,
    locals: Locals,
    /// Inside a branch that differs, or after a jump that does.
    is_parted: bool,
    jumps: Jumps,
}

/// The kinds of jump that only some pixels have taken.
#[derive(Clone, Copy, Default, PartialEq)]
struct Jumps {
    returns: bool,
    leaves: bool,
}

pub fn is_derivative(term: &Expr) -> bool {
    matches!(term.kind, Kind::Intrinsic(Intrinsic::Ddx | Intrinsic::Ddy | Intrinsic::Fwidth, _))
}

fn merge(into: &mut Locals, other: &Locals) {
    into.iter_mut().zip(other).for_each(|(differs, other)| *differs |= other);
}

impl Varying {
    pub fn find<'a>(study: &'a Study<'a>) -> Self {
        let entry = study.entry;
        let mut finder = Finder {
            study,
            found: Self::default(),
            sources: FastHashSet::default(),
            parameters: FastHashMap::default(),
            loops: FastHashMap::default(),
            left: FastHashSet::default(),
            innermost: None,
            function: None,
            locals: Vec::new(),
            is_parted: false,
            jumps: Jumps::default(),
        };
        for &id in &entry.functions {
            let mut is_source = false;
            each_term_in(&study.unit[id].body, &mut |term| is_source |= finder.is_source(term));
            finder.sources.extend(is_source.then_some(id));
        }
        study.outer_expressions().for_each(|expr| _ = finder.differs(expr));
        let inputs = entry
            .arguments
            .iter()
            .map(|it| it.as_ref().is_none_or(|it| finder.differs(it)))
            .collect();
        finder.parameters.insert(entry.function, inputs);
        entry.functions.iter().rev().for_each(|&id| finder.function(id));
        finder.found
    }

    pub fn has(&self, statement: &Statement) -> bool {
        self.statements.contains(&std::ptr::from_ref(statement))
    }

    pub fn is_reached_by_some(&self, term: &Expr) -> bool {
        self.terms.contains(&std::ptr::from_ref(term))
    }

    pub fn test_differs(&self, test: &Expr) -> bool {
        self.tests.contains(&std::ptr::from_ref(test))
    }
}

impl<'a> Finder<'a> {
    /// WGSL takes every private variable to differ.
    fn is_private(&self, global: GlobalId) -> bool {
        match self.study.unit[global].storage {
            Storage::Static(_) => !self.study.outside().is_constant(global),
            _ => self.study.is_written(global),
        }
    }

    fn is_source(&self, term: &Expr) -> bool {
        match term.kind {
            Kind::Fetch(..) => true,
            Kind::Global(global) => self.is_private(global),
            Kind::Call(callee, _) => self.sources.contains(&callee),
            _ => is_derivative(term),
        }
    }

    fn function(&mut self, id: FunctionId) {
        let function = &self.study.unit[id];
        self.locals = self.parameters.remove(&id).unwrap_or_default();
        self.locals.resize(function.locals.len(), false);
        (self.function, self.is_parted, self.jumps) = (Some(id), false, Jumps::default());
        self.block(&function.body);
    }

    fn block(&mut self, block: &'a [Statement]) {
        block.iter().for_each(|statement| self.statement(statement));
    }

    fn is_parted(&self) -> bool {
        self.is_parted || self.jumps != Jumps::default()
    }

    fn mark(&mut self, statement: &Statement, differs: bool) -> bool {
        self.found.statements.extend(differs.then_some(std::ptr::from_ref(statement)));
        differs
    }

    fn statement(&mut self, statement: &'a Statement) {
        match &statement.kind {
            StatementKind::Declare(local, value) => {
                self.locals[local.0] = value.as_ref().is_some_and(|value| self.differs(value));
            }
            StatementKind::Evaluate(expr) => _ = self.differs(expr),
            StatementKind::Block(block) => self.block(block),
            StatementKind::If(branch) => {
                self.choice(statement, &branch.condition, &[&branch.accept, &branch.reject]);
            }
            StatementKind::Switch(selector, cases) => {
                let sides: Vec<_> =
                    cases.iter().map(|case| &case.body[..]).chain([&[][..]]).collect();
                self.choice(statement, selector, &sides);
                // A `break` in it may skip what makes a variable the same for all.
                self.spoil(statement);
            }
            StatementKind::Loop(repeat) => self.repeat(statement, repeat),
            StatementKind::Return(value) => {
                value.iter().for_each(|value| _ = self.differs(value));
                self.jumps.returns |= self.mark(statement, self.is_parted());
            }
            StatementKind::Break | StatementKind::Continue => {
                self.jumps.leaves |= self.mark(statement, self.is_parted());
                // What it holds now goes to the top or the end of the loop.
                if let Some(top) = self.innermost.and_then(|it| self.loops.get_mut(&it)) {
                    merge(top, &self.locals);
                }
            }
            StatementKind::Comment(_) | StatementKind::Discard => {}
        }
    }

    fn choice(&mut self, statement: &'a Statement, condition: &'a Expr, sides: &[&'a [Statement]]) {
        let differs = self.differs(condition);
        let (was_parted, jumps, before) = (self.is_parted, self.jumps, self.locals.clone());
        self.is_parted |= self.mark(statement, differs);
        let (mut after, mut all_jumps) = (vec![false; before.len()], jumps);
        for side in sides {
            self.locals.clone_from(&before);
            self.jumps = jumps;
            self.block(side);
            merge(&mut after, &self.locals);
            all_jumps.returns |= self.jumps.returns;
            all_jumps.leaves |= self.jumps.leaves;
        }
        (self.locals, self.jumps, self.is_parted) = (after, all_jumps, was_parted);
        if differs {
            self.spoil(statement);
        }
    }

    /// Makes all that a statement writes differ.
    fn spoil(&mut self, statement: &'a Statement) {
        self.spoil_all(std::slice::from_ref(statement));
    }

    fn spoil_all(&mut self, block: &'a [Statement]) {
        for variable in self.study.written_in(block) {
            if let Variable::Local(local) = variable {
                self.locals[local.0] = true;
            }
        }
    }

    fn repeat(&mut self, statement: &'a Statement, repeat: &'a Loop) {
        self.block(&repeat.start);
        let (key, was_parted, outer_leaves) =
            (std::ptr::from_ref(repeat), self.is_parted, self.jumps.leaves);
        let outer = self.innermost.replace(key);
        self.is_parted = self.is_parted();
        self.jumps.leaves = self.left.contains(&key);
        loop {
            let top = self.loops.entry(key).or_insert_with(|| self.locals.clone());
            merge(top, &self.locals);
            self.locals.clone_from(top);
            let before = (self.locals.clone(), self.jumps);
            self.test(statement, repeat);
            self.block(&repeat.body);
            if self.jumps.leaves {
                self.spoil_all(&repeat.body);
            }
            repeat.step.iter().for_each(|step| _ = self.differs(step));
            merge(&mut self.locals, &self.loops[&key]);
            if (&self.locals, self.jumps) == (&before.0, before.1) {
                break;
            }
        }
        if self.jumps.leaves {
            self.left.insert(key);
            self.spoil(statement);
        }
        (self.innermost, self.is_parted, self.jumps.leaves) = (outer, was_parted, outer_leaves);
    }

    fn test(&mut self, statement: &Statement, repeat: &'a Loop) {
        let Some(condition) = &repeat.condition else { return };
        let differs = self.differs(condition);
        self.jumps.leaves |= self.mark(statement, differs);
        let counting = self
            .function
            .filter(|_| differs)
            .and_then(|id| self.study.inside(id).counting_test(repeat));
        if let Some((test, _)) = counting
            && self.differs(test)
        {
            self.found.tests.insert(test);
        }
    }

    fn differs(&mut self, expr: &'a Expr) -> bool {
        let is_reached_by_some =
            self.is_parted() || self.function.is_some_and(|it| self.found.functions.contains(&it));
        let mut differs = self.is_source(expr);
        match &expr.kind {
            Kind::Local(local) => return self.locals[local.0],
            Kind::Assign(assign) => {
                let is_whole = matches!(assign.target.kind, Kind::Local(_));
                let mut reads_target = false;
                each_term(&assign.value, &mut |it| reads_target |= matches!(it.kind, Kind::Target));
                let old = self.differs(&assign.target);
                differs = self.differs(&assign.value) || old && (reads_target || !is_whole);
                if let Kind::Local(local) = assign.target.root().kind {
                    self.locals[local.0] = differs;
                }
                return differs || old && assign.gives_old;
            }
            Kind::Call(callee, arguments) => {
                let parameters = &self.study.unit[*callee].parameters;
                for (index, argument) in arguments.iter().enumerate() {
                    let own =
                        self.differs(argument) || parameters[index].direction != Direction::In;
                    self.parameters
                        .entry(*callee)
                        .or_insert_with(|| vec![false; arguments.len()])[index] |= own;
                    differs |= own;
                }
                self.found.functions.extend(is_reached_by_some.then_some(*callee));
            }
            _ => expr.operands().for_each(|operand| differs |= self.differs(operand)),
        }
        self.study.targets_of(expr, |place| {
            if let Kind::Local(local) = place.root().kind {
                self.locals[local.0] = true;
            }
        });
        self.found.has_sampler_index |= differs && is_sampler(&expr.ty);
        if is_reached_by_some
            && (matches!(expr.kind, Kind::Fetch(..) | Kind::Call(..)) || is_derivative(expr))
        {
            self.found.terms.insert(expr);
        }
        differs
    }
}
