//! Finds what may differ between neighbouring pixels, at least as strictly as WGSL's own analysis.
//!
//! A branch that differs is taken to be flattened, so a counter inside it is the same for all.

use std::ptr::from_ref;

use naga::{FastHashMap, FastHashSet};

use crate::hlsl::lower::study::{Counting, Study, Variable};
use crate::hlsl::tree::walk::{any_term, each_target, each_term_in};
use crate::hlsl::tree::{
    Assign, Direction, Expr, FunctionId, GlobalId, Intrinsic, Kind, Loop, Statement, StatementKind,
    Storage,
};

#[derive(Default)]
pub struct Divergence {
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
    found: Divergence,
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
    /// Inside a branch that differs, or a loop that only some pixels reach.
    in_branch: bool,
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

impl Divergence {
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
            in_branch: false,
            jumps: Jumps::default(),
        };
        for &id in &entry.functions {
            let mut is_source = false;
            each_term_in(&study.unit[id].body, &mut |term| is_source |= finder.is_source(term));
            finder.sources.extend(is_source.then_some(id));
        }
        entry.outer_expressions().for_each(|expr| _ = finder.differs(expr));
        let arguments = entry.arguments.iter();
        let inputs = arguments.map(|it| it.as_ref().is_none_or(|it| finder.differs(it))).collect();
        finder.parameters.insert(entry.function, inputs);
        entry.functions.iter().rev().for_each(|&id| finder.function(id));
        finder.found
    }

    pub fn has(&self, statement: &Statement) -> bool {
        self.statements.contains(&from_ref(statement))
    }

    pub fn is_reached_by_some(&self, term: &Expr) -> bool {
        self.terms.contains(&from_ref(term))
    }

    pub fn test_differs(&self, test: &Expr) -> bool {
        self.tests.contains(&from_ref(test))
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

    /// Whether this one term differs, whatever its operands are.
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
        (self.function, self.in_branch, self.jumps) = (Some(id), false, Jumps::default());
        self.block(&function.body);
    }

    fn block(&mut self, block: &'a [Statement]) {
        block.iter().for_each(|statement| self.statement(statement));
    }

    /// Whether only some pixels are here.
    fn is_parted(&self) -> bool {
        self.in_branch || self.jumps != Jumps::default()
    }

    fn mark(&mut self, statement: &Statement, differs: bool) -> bool {
        self.found.statements.extend(differs.then_some(from_ref(statement)));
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
        let (was_in_branch, jumps, before) = (self.in_branch, self.jumps, self.locals.clone());
        self.in_branch |= self.mark(statement, differs);
        let (mut after, mut all_jumps) = (vec![false; before.len()], jumps);
        for side in sides {
            self.locals.clone_from(&before);
            self.jumps = jumps;
            self.block(side);
            merge(&mut after, &self.locals);
            all_jumps.returns |= self.jumps.returns;
            all_jumps.leaves |= self.jumps.leaves;
        }
        (self.locals, self.jumps, self.in_branch) = (after, all_jumps, was_in_branch);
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
        let key = from_ref(repeat);
        let was_in_branch = self.in_branch;
        let outer_leaves = self.jumps.leaves;
        let outer = self.innermost.replace(key);
        self.in_branch = self.is_parted();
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
        (self.innermost, self.in_branch, self.jumps.leaves) = (outer, was_in_branch, outer_leaves);
    }

    fn test(&mut self, statement: &Statement, repeat: &'a Loop) {
        let Some(condition) = &repeat.condition else { return };
        let differs = self.differs(condition);
        self.jumps.leaves |= self.mark(statement, differs);
        if differs
            && let Some(id) = self.function
            && let Some(Counting { test, .. }) = self.study.inside(id).counting(repeat)
            && self.differs(test)
        {
            self.found.tests.insert(test);
        }
    }

    /// Also notes what the expression writes and calls.
    fn differs(&mut self, expr: &'a Expr) -> bool {
        let is_reached_by_some =
            self.is_parted() || self.function.is_some_and(|it| self.found.functions.contains(&it));
        let mut differs = self.is_source(expr);
        match &expr.kind {
            Kind::Local(local) => return self.locals[local.0],
            Kind::Assign(assign) => return self.assign(assign),
            Kind::Call(callee, arguments) => {
                differs |= self.arguments(*callee, arguments);
                self.found.functions.extend(is_reached_by_some.then_some(*callee));
            }
            _ => expr.operands().for_each(|operand| differs |= self.differs(operand)),
        }
        each_target(self.study.unit, expr, |place| {
            if let Kind::Local(local) = place.root().kind {
                self.locals[local.0] = true;
            }
        });
        self.found.has_sampler_index |= differs && expr.ty.is_sampler();
        if is_reached_by_some
            && (matches!(expr.kind, Kind::Fetch(..) | Kind::Call(..)) || is_derivative(expr))
        {
            self.found.terms.insert(expr);
        }
        differs
    }

    fn assign(&mut self, assign: &'a Assign) -> bool {
        let is_whole = matches!(assign.target.kind, Kind::Local(_));
        let reads_target = any_term(&assign.value, |it| matches!(it.kind, Kind::Target));
        let old = self.differs(&assign.target);
        let new = self.differs(&assign.value) || old && (reads_target || !is_whole);
        if let Kind::Local(local) = assign.target.root().kind {
            self.locals[local.0] = new;
        }
        new || old && assign.gives_old
    }

    /// Whether any of them differs. One that is written always does.
    fn arguments(&mut self, callee: FunctionId, arguments: &'a [Expr]) -> bool {
        let mut any = false;
        for (index, argument) in arguments.iter().enumerate() {
            let is_written = self.study.unit[callee].parameters[index].direction != Direction::In;
            let differs = self.differs(argument) || is_written;
            let all = self.parameters.entry(callee).or_insert_with(|| vec![false; arguments.len()]);
            all[index] |= differs;
            any |= differs;
        }
        any
    }
}
