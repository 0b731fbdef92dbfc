//! Decides which values get a `let`. Every other one is spelled out where it is used.
//!
//! The steps are taken from last to first, so all the uses of a value are known when its turn
//! comes.

use naga::{BinaryOperator, Expression, Function, Handle, Module, Statement};

use super::guards::{self, Guard};
use super::names::Name;
use super::operands::each_operand;
use super::shape::Shape;
use super::side_effects::{Place, SideEffects, derives, place_of};
use super::steps::{self, Step};
use super::variables::Variables;

/// An expression that nests deeper is cut into several, for our stack and for those of its readers.
const DEEPEST: u8 = 40;
const NEVER: usize = usize::MAX;
/// Stands for the block of a value that is used in more than one.
const SEVERAL: u32 = u32::MAX;

/// Where a value is spelled out, unless it gets a name.
#[derive(Clone, Copy, Default)]
struct Uses {
    count: u8,
    depth: u8,
    /// On the right of `&&` or `||`, which WGSL may skip and the IR does not.
    can_be_skipped: bool,
    /// The first step of the block.
    block: u32,
    last: u32,
}

/// What is known of one expression.
#[derive(Clone, Copy, Default)]
pub struct Fact {
    pub shape: Shape,
    pub copy_of: Option<Handle<Expression>>,
    /// A copy of it that has a name in the IR.
    pub named_copy: Option<Handle<Expression>>,
    /// Whether WGSL would evaluate it while it compiles.
    pub is_constant: bool,
    pub is_guarded: bool,
    /// Whether it gets a `let`.
    pub is_bound: bool,
    /// Whether it is a load that a store may overtake.
    pub is_stale: bool,
    pub has_color_letters: bool,
    /// From when its `let` is written.
    pub name: Option<Name>,
    /// For a call's result, the step of the call.
    pub call: u32,
    uses: Uses,
}

impl Fact {
    pub fn is_used_once(&self) -> bool {
        self.uses.count == 1
    }

    pub fn is_used(&self) -> bool {
        self.uses.count > 0
    }
}

#[derive(Default)]
pub struct Plan<'a> {
    pub steps: Vec<Step<'a>>,
    /// By expression.
    pub facts: Vec<Fact>,
    /// By rising expression.
    pub guards: Vec<Guard>,
    pub variables: Variables,
}

struct Planner<'a, 'p> {
    module: &'a Module,
    function: &'a Function,
    effects: &'p [SideEffects],
    plan: Plan<'a>,
    /// A range of expressions gives its handles only forwards.
    handles: Vec<Handle<Expression>>,
    /// The nearest later steps that do these things.
    next_outside_write: usize,
    next_write: usize,
    next_read: usize,
    next_branch: usize,
}

impl<'a> Plan<'a> {
    /// Only the shapes, for expressions outside any function.
    pub fn of_constants(module: &Module, no_function: &Function) -> Self {
        let mut facts: Vec<Fact> = Vec::with_capacity(module.global_expressions.len());
        for (_, expression) in module.global_expressions.iter() {
            let shape =
                Shape::of_expression(module, no_function, expression, |it| facts[it.index()].shape);
            facts.push(Fact { shape, ..Fact::default() });
        }
        Self { facts, ..Self::default() }
    }

    pub fn new(module: &'a Module, function: &'a Function, effects: &[SideEffects]) -> Self {
        let plan = Plan {
            steps: steps::flatten(&function.body),
            facts: vec![Fact::default(); function.expressions.len()],
            guards: Vec::new(),
            variables: Variables::new(function),
        };
        let mut planner = Planner {
            module,
            function,
            effects,
            plan,
            handles: function.expressions.iter().map(|(handle, _)| handle).collect(),
            next_outside_write: NEVER,
            next_write: NEVER,
            next_read: NEVER,
            next_branch: NEVER,
        };
        planner.learn_expressions();
        planner.use_loop_conditions();
        (0..planner.plan.steps.len()).rev().for_each(|at| planner.step(at));
        let mut plan = planner.plan;
        plan.variables.settle(&mut plan.steps);
        plan
    }
}

/// The IR has no plain copy, so it uses a swizzle or a conversion that changes nothing.
fn copy_of(expression: &Expression, facts: &[Fact]) -> Option<Handle<Expression>> {
    match *expression {
        Expression::As { expr, target } => {
            matches!(facts[expr.index()].shape, Shape::Numbers(kind, _) if kind == target.kind)
                .then_some(expr)
        }
        Expression::Swizzle { size, vector, pattern } => {
            let is_whole = facts[vector.index()].shape.width() == size as u8;
            (is_whole && (0..size as usize).all(|lane| pattern[lane] as usize == lane))
                .then_some(vector)
        }
        _ => None,
    }
}

impl Planner<'_, '_> {
    fn learn_expressions(&mut self) {
        let (module, function, facts) = (self.module, self.function, &mut self.plan.facts);
        for &named in function.named_expressions.keys() {
            facts[named.index()].is_bound = !function.expressions[named].needs_pre_emit();
        }
        for (handle, expression) in function.expressions.iter() {
            facts[handle.index()].shape =
                Shape::of_expression(module, function, expression, |it| facts[it.index()].shape);
            if let Some(original) = copy_of(expression, facts) {
                facts[handle.index()].copy_of = Some(original);
                if facts[handle.index()].is_bound && !facts[original.index()].is_bound {
                    facts[original.index()].named_copy = Some(handle);
                }
            }
            self.plan.guards.extend(guards::judge(module, function, facts, handle));
        }
    }

    /// A `break if` stands at the end of its loop, though its step is the first.
    fn use_loop_conditions(&mut self) {
        for at in 0..self.plan.steps.len() {
            if let Statement::Loop { break_if: Some(condition), .. } =
                *self.plan.steps[at].statement
            {
                let [_, continuing] = steps::halves(&self.plan.steps, at);
                let (block, last) = (continuing.start as u32, continuing.end as u32);
                self.add_uses(condition, Uses { count: 1, block, last, ..Uses::default() });
            }
        }
    }

    fn here(&self, at: usize) -> Uses {
        let block = self.plan.steps[at].block.start as u32;
        Uses { count: 1, block, last: at as u32, ..Uses::default() }
    }

    fn add_uses(&mut self, value: Handle<Expression>, more: Uses) {
        let uses = &mut self.plan.facts[value.index()].uses;
        *uses = Uses {
            count: uses.count.saturating_add(more.count),
            depth: uses.depth.max(more.depth.saturating_add(1)),
            can_be_skipped: uses.can_be_skipped || more.can_be_skipped,
            block: if uses.count == 0 || uses.block == more.block { more.block } else { SEVERAL },
            last: uses.last.max(more.last),
        };
    }

    fn place(&self, pointer: Handle<Expression>) -> Option<Place> {
        place_of(self.module, self.function, pointer)
    }

    fn step(&mut self, at: usize) {
        let here = self.here(at);
        match *self.plan.steps[at].statement {
            Statement::Emit(ref range) => {
                for index in range.index_range().rev() {
                    self.value(self.handles[index as usize], at, here);
                }
            }
            Statement::Block(_) => {}
            Statement::Store { pointer, value } => {
                self.add_uses(pointer, here);
                self.add_uses(value, here);
                let is_whole =
                    matches!(self.function.expressions[pointer], Expression::LocalVariable(_));
                self.write_to(self.place(pointer), at, is_whole);
            }
            Statement::Call { function, ref arguments, result } => {
                self.call(self.effects[function.index()], arguments, result, at);
            }
            Statement::If { condition: operand, .. }
            | Statement::Switch { selector: operand, .. }
            | Statement::Return { value: Some(operand) } => {
                self.add_uses(operand, here);
                self.next_branch = at;
            }
            _ => self.next_branch = at,
        }
    }

    fn write_to(&mut self, place: Option<Place>, at: usize, is_whole: bool) {
        match place {
            Some(Place::Local(local)) => self.plan.variables.write(local, at, is_whole),
            Some(Place::Outside) => self.next_outside_write = at,
            Some(Place::Uniform) | None => return,
        }
        self.next_write = at;
    }

    /// Whether a value that takes work can be spelled out at its use.
    fn can_move(&self, uses: Uses, here: Uses) -> bool {
        uses.count == 1 && uses.block == here.block && uses.last as usize <= self.next_branch
    }

    fn value(&mut self, handle: Handle<Expression>, at: usize, here: Uses) {
        let Fact { uses, is_bound: is_named, is_guarded, .. } = self.plan.facts[handle.index()];
        if uses.count == 0 && !is_named {
            self.plan.facts[handle.index()].is_guarded = false;
            return;
        }
        let expression = &self.function.expressions[handle];
        let is_wanted = is_named || uses.depth >= DEEPEST;
        let is_bound = match *expression {
            Expression::Access { .. } | Expression::AccessIndex { .. }
                if self.place(handle).is_some() =>
            {
                false
            }
            Expression::AccessIndex { .. }
            | Expression::Swizzle { .. }
            | Expression::Splat { .. } => is_wanted,
            Expression::Load { pointer } => self.load(handle, pointer, at, here) || is_wanted,
            _ => {
                is_wanted
                    || !self.can_move(uses, here)
                    || uses.can_be_skipped && derives(expression)
            }
        };
        self.plan.facts[handle.index()].is_bound = is_bound;
        if is_bound || is_guarded {
            self.declare_at(at, uses);
        }
        let passed = if is_bound { here } else { uses };
        match *expression {
            Expression::Binary {
                op: BinaryOperator::LogicalAnd | BinaryOperator::LogicalOr,
                left,
                right,
            } => {
                self.add_uses(left, passed);
                self.add_uses(right, Uses { can_be_skipped: true, ..passed });
            }
            _ => each_operand(expression, |operand| self.add_uses(operand, passed)),
        }
    }

    fn declare_at(&mut self, at: usize, uses: Uses) {
        let step = &mut self.plan.steps[at];
        step.is_silent = false;
        if let Some(parent) = step.parent.filter(|_| uses.last as usize >= step.block.end) {
            self.plan.steps[parent].shares_values = true;
        }
    }

    /// Whether the load needs a `let`.
    fn load(
        &mut self,
        handle: Handle<Expression>,
        pointer: Handle<Expression>,
        at: usize,
        here: Uses,
    ) -> bool {
        let uses = self.plan.facts[handle.index()].uses;
        let repeats_work = uses.count > 1 && self.has_computed_index(pointer);
        let next_write = match self.place(pointer) {
            Some(Place::Local(local)) => self.plan.variables.read(local, at).unwrap_or(NEVER),
            Some(Place::Outside) => self.next_outside_write,
            Some(Place::Uniform) | None => return repeats_work,
        };
        self.next_read = at;
        let is_stale = next_write < uses.last as usize || uses.block != here.block;
        self.plan.facts[handle.index()].is_stale = is_stale;
        is_stale || repeats_work
    }

    fn has_computed_index(&self, mut pointer: Handle<Expression>) -> bool {
        while let Expression::AccessIndex { base, .. } = self.function.expressions[pointer] {
            pointer = base;
        }
        matches!(self.function.expressions[pointer], Expression::Access { .. })
    }

    fn call(
        &mut self,
        mut effects: SideEffects,
        arguments: &[Handle<Expression>],
        result: Option<Handle<Expression>>,
        at: usize,
    ) {
        effects.writes |= arguments.iter().any(|&argument| self.place(argument).is_some());
        let mut passed = self.here(at);
        if let Some(result) = result {
            let Fact { uses, is_bound: is_named, .. } = self.plan.facts[result.index()];
            let moves =
                !is_named && self.can_move(uses, passed) && self.call_can_move(effects, uses);
            let fact = &mut self.plan.facts[result.index()];
            (fact.call, fact.is_bound) = (at as u32, !moves && (is_named || fact.is_used()));
            if moves {
                self.plan.steps[at].is_silent = true;
                // A call that writes has nothing between it and its use, and spoils no argument.
                passed = if effects.writes { Uses { last: passed.last, ..uses } } else { uses };
            } else {
                self.declare_at(at, uses);
            }
        }
        for &argument in arguments {
            self.add_uses(argument, passed);
            self.write_to(self.place(argument), at, false);
        }
        if effects.writes {
            self.write_to(Some(Place::Outside), at, false);
            self.next_branch = at;
        } else if effects.reads {
            self.next_read = at;
        }
    }

    fn call_can_move(&self, effects: SideEffects, uses: Uses) -> bool {
        let last = uses.last as usize;
        let is_overtaken = if effects.writes {
            self.next_write < last || self.next_read <= last
        } else {
            effects.reads && self.next_outside_write < last
        };
        let must_run = effects.writes || effects.derives;
        !(is_overtaken || must_run && uses.can_be_skipped || uses.depth >= DEEPEST)
    }
}
