//! Decides which branches, loops and functions every pixel has to run.

use std::ptr::from_ref;

use naga::{FastHashMap, FastHashSet};

use super::divergence::{Divergence, is_derivative};
use super::hoist::Hoist;
use crate::hlsl::lower::study::{Scope, Study, Turns, Variable};
use crate::hlsl::tree::walk::{blocks_of, each_term_in, expressions_of};
use crate::hlsl::tree::{
    Entry, Expr, FetchForm, FunctionId, GlobalId, Intrinsic, Kind, Loop, LoopForm, Statement,
    StatementKind,
};
use crate::ir::link::Stage;
use crate::ir::state::MipFilter;

#[derive(Default)]
pub struct Plan<'a> {
    pub(super) divergence: Divergence,
    /// The samplers whose picture depends on slopes.
    sloped_samplers: Vec<GlobalId>,
    /// Whether one of those is ever an argument.
    passes_sloped_sampler: bool,
    /// The functions that need slopes.
    sloped_functions: FastHashSet<FunctionId>,
    /// What to evaluate before each statement.
    pub(super) hoists: FastHashMap<*const Statement, Vec<Hoist<'a>>>,
    pub(super) hoisted: FastHashSet<*const Expr>,
    flattened: FastHashSet<*const Statement>,
    /// The flattened loops whose condition differs, each with the part of it that does not.
    late_tests: FastHashMap<*const Statement, Option<&'a Expr>>,
    deferring_functions: FastHashSet<FunctionId>,
    /// The functions that need slopes after they may have discarded.
    samples_after_discard: FastHashSet<FunctionId>,
    pub(super) defers_discard: bool,
    /// Whether something needs slopes where they cannot be had.
    pub(super) gives_up: bool,
}

/// What some statements do.
#[derive(Clone, Copy, Default)]
struct Flow {
    needs_slopes: bool,
    /// Whether only some pixels return, or break or continue.
    returns: bool,
    leaves: bool,
    discards: bool,
    /// Slopes are needed after some pixels have returned, or may have been discarded.
    outlives_return: bool,
    outlives_discard: bool,
}

impl Flow {
    fn or(self, other: Self) -> Self {
        Self {
            needs_slopes: self.needs_slopes || other.needs_slopes,
            returns: self.returns || other.returns,
            leaves: self.leaves || other.leaves,
            discards: self.discards || other.discards,
            outlives_return: self.outlives_return || other.outlives_return,
            outlives_discard: self.outlives_discard || other.outlives_discard,
        }
    }

    fn then(self, next: Self) -> Self {
        let mut both = self.or(next);
        both.outlives_return |= self.returns && next.needs_slopes;
        both.outlives_discard |= self.discards && next.needs_slopes;
        both
    }
}

impl<'a> Plan<'a> {
    pub fn new(study: &'a Study<'a>, stage: &Stage) -> Self {
        let entry = study.entry;
        let mut plan = Self::default();
        if !stage.is_pixel() || !can_part(study) {
            return plan;
        }
        for sampler in &entry.samplers {
            let state = &stage.setup.state.stages[sampler.stage];
            if state.mip_filter != MipFilter::None || state.min_filter != state.mag_filter {
                plan.sloped_samplers.push(sampler.global);
            }
        }
        plan.passes_sloped_sampler = plan.has_sloped_argument(entry);
        plan.divergence = Divergence::find(study);
        plan.gives_up = plan.divergence.has_sampler_index;
        entry.functions.iter().for_each(|&id| plan.function(study.inside(id), id));
        let discards = study.facts(entry.function).writes.contains(&Variable::Discarded);
        let runs_for_all = !plan.flattened.is_empty() || !plan.deferring_functions.is_empty();
        plan.defers_discard =
            discards && (runs_for_all || plan.samples_after_discard.contains(&entry.function));
        plan
    }

    fn has_sloped_argument(&self, entry: &Entry) -> bool {
        let is_sloped = |expr: &Expr| expr.ty.is_sampler() && self.is_sloped(expr);
        let passes =
            |term: &Expr| matches!(&term.kind, Kind::Call(_, all) if all.iter().any(is_sloped));
        entry.arguments.iter().flatten().any(is_sloped) || entry.has_term(&passes)
    }

    pub fn is_flattened(&self, statement: &Statement) -> bool {
        self.flattened.contains(&from_ref(statement))
    }

    /// Whether the loop's condition differs, and so has to become a deferred `break`.
    pub fn tests_late(&self, statement: &Statement) -> bool {
        self.late_tests.contains_key(&from_ref(statement))
    }

    /// The part of such a condition that is the same for all pixels.
    pub fn shared_test(&self, statement: &Statement) -> Option<&'a Expr> {
        *self.late_tests.get(&from_ref(statement))?
    }

    pub fn defers_returns(&self, function: FunctionId) -> bool {
        self.deferring_functions.contains(&function)
    }

    /// Whether this is a sample that cannot have slopes, and needs none.
    pub fn is_read_at_first_level(&self, term: &Expr) -> bool {
        takes_slopes(term) && self.divergence.is_reached_by_some(term) && !self.needs_slopes(term)
    }

    fn is_sloped(&self, sampler: &Expr) -> bool {
        match &sampler.root().kind {
            Kind::Global(global) => self.sloped_samplers.contains(global),
            Kind::Construct(list) => list.iter().any(|one| self.is_sloped(one)),
            _ => self.passes_sloped_sampler,
        }
    }

    /// Of this one term.
    pub(super) fn needs_slopes(&self, term: &Expr) -> bool {
        match &term.kind {
            Kind::Fetch(_, arguments) => takes_slopes(term) && self.is_sloped(&arguments[0]),
            Kind::Call(callee, _) => self.sloped_functions.contains(callee),
            _ => is_derivative(term),
        }
    }

    fn function(&mut self, scope: Scope<'a>, id: FunctionId) {
        let body = &scope.study.unit[id].body;
        let mut needs_slopes = false;
        each_term_in(body, &mut |term| needs_slopes |= self.needs_slopes(term));
        if !needs_slopes {
            return;
        }
        self.hoist_in(scope, body, true);
        let flow = self.block(scope, body);
        self.sloped_functions.insert(id);
        self.deferring_functions.extend(flow.outlives_return.then_some(id));
        self.samples_after_discard.extend(flow.outlives_discard.then_some(id));
    }

    fn block(&mut self, scope: Scope<'a>, block: &'a [Statement]) -> Flow {
        block.iter().fold(Flow::default(), |flow, statement| {
            let needs_slopes = self.hoists.contains_key(&from_ref(statement));
            flow.then(Flow { needs_slopes, ..Flow::default() })
                .then(self.statement(scope, statement))
        })
    }

    fn statement(&mut self, scope: Scope<'a>, statement: &'a Statement) -> Flow {
        let differs = self.divergence.has(statement);
        let own = expressions_of(statement)
            .fold(Flow::default(), |flow, it| flow.then(self.term(scope, it)));
        let sides = || blocks_of(statement);
        match &statement.kind {
            StatementKind::Loop(repeat) => self.repeat(scope, statement, repeat, own),
            StatementKind::Return(_) => own.then(Flow { returns: differs, ..Flow::default() }),
            StatementKind::Break | StatementKind::Continue => Flow { leaves: differs, ..own },
            StatementKind::Discard => Flow { discards: true, ..own },
            kind => {
                let mut inner =
                    sides().fold(Flow::default(), |flow, side| flow.or(self.block(scope, side)));
                if inner.needs_slopes && matches!(kind, StatementKind::Switch(..)) {
                    self.gives_up |= differs || inner.leaves;
                } else if inner.needs_slopes && differs {
                    self.flattened.insert(statement);
                    inner.outlives_return |= inner.returns;
                }
                own.then(inner)
            }
        }
    }

    fn repeat(
        &mut self,
        scope: Scope<'a>,
        statement: &'a Statement,
        repeat: &'a Loop,
        own: Flow,
    ) -> Flow {
        let start = self.block(scope, &repeat.start);
        let turn = own.then(self.block(scope, &repeat.body));
        if turn.needs_slopes && self.divergence.has(statement) {
            // Microsoft's compiler too needs a bound here, to unroll the loop.
            let counting = scope.counting(repeat).map(|counting| counting.test);
            let counting = counting.filter(|test| !self.divergence.test_differs(test));
            let is_bounded = counting.is_some() || matches!(scope.turns(repeat), Turns::AtMost(_));
            let is_pure = |test: &'a Expr| scope.study.written_by(test).is_empty();
            if is_bounded && repeat.form != LoopForm::Do && counting.is_none_or(is_pure) {
                self.late_tests.insert(statement, counting);
                self.flattened.insert(statement);
            } else {
                self.gives_up = true;
            }
        }
        if turn.needs_slopes && turn.leaves {
            self.flattened.insert(statement);
        }
        let mut turns = turn.then(turn);
        turns.leaves = false;
        start.then(turns)
    }

    fn term(&self, scope: Scope<'a>, expr: &'a Expr) -> Flow {
        if self.hoisted.contains(&from_ref(expr)) {
            return Flow::default();
        }
        let operands =
            expr.operands().fold(Flow::default(), |flow, it| flow.then(self.term(scope, it)));
        let (discards, outlives_discard) = match expr.kind {
            Kind::Call(callee, _) => (
                scope.study.facts(callee).writes.contains(&Variable::Discarded),
                self.samples_after_discard.contains(&callee),
            ),
            _ => (matches!(expr.kind, Kind::Intrinsic(Intrinsic::Clip, _)), false),
        };
        let needs_slopes = self.needs_slopes(expr);
        operands.then(Flow { needs_slopes, discards, outlives_discard, ..Flow::default() })
    }
}

/// Whether the shader has anything that could send pixels different ways.
fn can_part(study: &Study) -> bool {
    let entry = study.entry;
    let mut statements = entry.functions.iter().flat_map(|&id| &entry.unit[id].body);
    study.facts(entry.function).writes.contains(&Variable::Discarded)
        || statements.any(|statement| blocks_of(statement).next().is_some())
        || entry.has_term(&|term| matches!(term.kind, Kind::Index(..)) && term.ty.is_sampler())
}

fn takes_slopes(term: &Expr) -> bool {
    let Kind::Fetch(fetch, _) = term.kind else { return false };
    !matches!(fetch.form, FetchForm::Level | FetchForm::Gradient)
}
