//! Runs code for every pixel, and undoes it for those that were not meant to run it.
//!
//! A flattened branch keeps its variables' old values and puts them back. A deferred jump sets a
//! flag and keeps the variables as they are then; they are put back where it would have landed.

use naga::BinaryOperator::LogicalAnd;
use naga::{AddressSpace, ScalarKind};

use crate::hlsl::lower::Lowering;
use crate::hlsl::lower::place::Home;
use crate::hlsl::lower::study::{Variable, Variables};
use crate::hlsl::tree::walk::{blocks_of, each_mention};
use crate::hlsl::tree::{Direction, Expr, Function, If, Scalar, Statement, StatementKind, Type};
use crate::ir::builder::Value;
use crate::ir::notes::{Comment, Item};

/// Where the function that is being lowered stands.
#[derive(Default)]
pub struct Flattening {
    /// What a pixel must pass to be running in earnest.
    guards: Vec<Guard>,
    returning: Option<Deferred>,
    result: Option<Value>,
    /// The open loops and switches.
    targets: Vec<Target>,
}

#[derive(Clone, Copy)]
enum Guard {
    Holds(Value),
    Fails(Value),
    /// A pointer to the flag of a deferred jump.
    Unset(Value),
}

#[derive(Default)]
struct Target {
    is_switch: bool,
    breaking: Option<Deferred>,
    continuing: Option<Deferred>,
    is_flattened: bool,
}

#[derive(Clone)]
struct Deferred {
    flag: Value,
    /// The guards before its own, which do not concern it.
    outer_guards: usize,
    /// Pointers to each variable and to its copy.
    copies: Vec<[Value; 2]>,
}

/// A pointer to a variable, with its name and its type.
struct Kept {
    pointer: Value,
    name: String,
    ty: Type,
}

impl Flattening {
    pub fn defers_returns(&self) -> bool {
        self.returning.is_some()
    }

    pub fn enter_switch(&mut self) {
        self.targets.push(Target { is_switch: true, ..Target::default() });
    }

    pub fn leave(&mut self) {
        self.targets.pop();
    }

    fn deferred(&self, jump: &naga::Statement) -> Option<&Deferred> {
        match jump {
            naga::Statement::Break => self.targets.last()?.breaking.as_ref(),
            naga::Statement::Continue => {
                self.targets.iter().rfind(|it| !it.is_switch)?.continuing.as_ref()
            }
            _ => self.returning.as_ref(),
        }
    }
}

/// Whether a loop's body has a `break` of its own.
fn has_break(block: &[Statement]) -> bool {
    block.iter().any(|statement| match statement.kind {
        StatementKind::Break => true,
        StatementKind::Loop(_) | StatementKind::Switch(..) => false,
        _ => blocks_of(statement).any(|inner| has_break(inner)),
    })
}

fn has_continue(block: &[Statement]) -> bool {
    block.iter().any(|statement| match statement.kind {
        StatementKind::Continue => true,
        StatementKind::Loop(_) => false,
        _ => blocks_of(statement).any(|inner| has_continue(inner)),
    })
}

impl<'a> Lowering<'a, '_> {
    pub fn prepare_slopes(&mut self) {
        if self.plan.gives_up {
            self.build().allow_nonuniform_derivatives();
        }
        if self.plan.defers_discard {
            let ty = self.ty(&Type::BOOL);
            let name = "discarded".to_owned();
            let flag = self.build().add_global(name, AddressSpace::Private, None, ty);
            let why = "`discard` waits until the end, so that later samples keep their slopes";
            self.explain(Item::Global(flag), why);
            self.discarded = Some(flag);
        }
    }

    pub fn discard(&mut self) {
        match self.discard_flag() {
            Some(flag) => self.set_flag(flag, true),
            None if self.stage.is_pixel() => self.build().push(naga::Statement::Kill),
            None => {}
        }
    }

    pub fn discard_at_last(&mut self) {
        if let Some(flag) = self.discard_flag() {
            let is_discarded = self.contents(flag);
            self.build().discard_if(is_discarded);
        }
    }

    fn discard_flag(&mut self) -> Option<Value> {
        let flag = self.discarded?;
        Some(Value { kind: ScalarKind::Bool, width: 1, ..self.build().global(flag) })
    }

    fn set_flag(&mut self, flag: Value, truth: bool) {
        let truth = self.build().boolean(truth);
        self.build().store(flag, truth);
    }

    fn contents(&mut self, pointer: Value) -> Value {
        Value { kind: pointer.kind, ..self.build().load(pointer, pointer.width) }
    }

    fn kept(&mut self, variable: Variable) -> Option<Kept> {
        let (home, name, ty) = match variable {
            Variable::Local(id) => {
                let local = &self.frame.scope.function?[id];
                (self.frame.homes[id.0]?, local.name.text.as_str(), &local.ty)
            }
            Variable::Global(id) => {
                let global = &self.entry.unit[id];
                (self.global_home(id), global.name.text.as_str(), &global.ty)
            }
            Variable::Discarded => (Home::Pointer(self.discard_flag()?), "discarded", &Type::BOOL),
        };
        let Home::Pointer(pointer) = home else { return None };
        let ty = match ty.numeric() {
            Some(numeric) if pointer.kind == ScalarKind::Float => Scalar::Float.of(numeric.shape),
            _ => ty.clone(),
        };
        Some(Kept { pointer, name: name.to_owned(), ty })
    }

    /// The variables that these statements write and others can see.
    fn changed_by(&self, block: &'a [Statement]) -> Variables {
        let mut variables = self.study.written_in(block);
        let mut elsewhere = self.frame.scope.facts.mentions.clone();
        each_mention(block, |local| elsewhere[local.0] -= 1);
        variables.retain(|it| !matches!(it, Variable::Local(local) if elsewhere[local.0] == 0));
        variables
    }

    /// A pointer to each with what it holds now, under a name with this suffix.
    fn values_now(&mut self, variables: &Variables, suffix: &str) -> Vec<[Value; 2]> {
        let pairs = variables.iter().filter_map(|&variable| {
            let Kept { pointer, name, .. } = self.kept(variable)?;
            let value = self.contents(pointer);
            Some([pointer, self.build().name(value, format!("{name}_{suffix}"))])
        });
        pairs.collect()
    }

    fn put_back(&mut self, values: &[[Value; 2]]) {
        values.iter().for_each(|&[pointer, value]| self.build().store(pointer, value));
    }

    pub fn flattened_branch(&mut self, branch: &'a If) {
        self.build().comment("Every pixel runs this branch, so that its slopes are defined.");
        let condition = self.value(&branch.condition);
        let taken = self.build().name(condition, "taken");
        let accept = self.changed_by(&branch.accept);
        let before = self.values_now(&accept, "before");
        self.guarded_side(Guard::Holds(taken), &branch.accept);
        if branch.reject.is_empty() {
            let skipped = self.not(taken);
            return self.put_back_if(skipped, &before);
        }
        let mut either = self.changed_by(&branch.reject);
        either.extend(accept);
        let after = self.values_now(&either, "if_taken");
        self.put_back(&before);
        self.guarded_side(Guard::Fails(taken), &branch.reject);
        self.put_back_if(taken, &after);
    }

    fn guarded_side(&mut self, guard: Guard, block: &'a [Statement]) {
        self.frame.flattening.guards.push(guard);
        self.block(block);
        self.frame.flattening.guards.pop();
    }

    fn put_back_if(&mut self, condition: Value, values: &[[Value; 2]]) {
        if !values.is_empty() {
            self.build().begin_if(condition);
            self.put_back(values);
            self.build().end();
        }
    }

    /// Starts the stretch in which a jump is deferred. Its flag has this name, and the copies of the
    /// variables this suffix.
    fn defer(&mut self, name: &str, variables: &Variables, suffix: &str) -> Deferred {
        let flag = self.variable(name, &Type::BOOL);
        self.set_flag(flag, false);
        let copies = variables.iter().filter_map(|&variable| {
            let Kept { pointer, name, ty } = self.kept(variable)?;
            Some([pointer, self.variable(&format!("{name}_{suffix}"), &ty)])
        });
        let copies = copies.collect();
        let guards = &mut self.frame.flattening.guards;
        guards.push(Guard::Unset(flag));
        Deferred { flag, outer_guards: guards.len() - 1, copies }
    }

    /// Where the jump would have landed.
    fn land(&mut self, deferred: Option<Deferred>) {
        let Some(Deferred { flag, outer_guards, copies }) = deferred else { return };
        self.frame.flattening.guards.truncate(outer_guards);
        if !copies.is_empty() {
            let has_jumped = self.contents(flag);
            self.build().begin_if(has_jumped);
            self.copy(copies.into_iter());
            self.build().end();
        }
    }

    fn copy(&mut self, pairs: impl Iterator<Item = [Value; 2]>) {
        for [to, from] in pairs {
            let value = self.contents(from);
            self.build().store(to, value);
        }
    }

    /// A `return`, a `break` or a `continue`. Gives whether what follows is still run.
    pub fn jump(&mut self, jump: naga::Statement, result: Option<Value>) -> bool {
        let Some(deferred) = self.frame.flattening.deferred(&jump).cloned() else {
            self.build().push(jump);
            return false;
        };
        let mut in_earnest = None;
        let guards = self.frame.flattening.guards[deferred.outer_guards..].to_vec();
        for guard in guards {
            let holds = match guard {
                Guard::Holds(condition) => condition,
                Guard::Fails(condition) => self.not(condition),
                Guard::Unset(flag) => {
                    let is_set = self.contents(flag);
                    self.not(is_set)
                }
            };
            in_earnest =
                Some(in_earnest.map_or(holds, |all| self.build().binary(LogicalAnd, all, holds)));
        }
        let in_earnest = in_earnest.unwrap_or_else(|| self.build().boolean(true));
        self.build().begin_if(in_earnest);
        self.set_flag(deferred.flag, true);
        if let Some((variable, result)) = self.frame.flattening.result.zip(result) {
            self.build().store(variable, result);
        }
        self.copy(deferred.copies.into_iter().map(|[variable, copy]| [copy, variable]));
        self.build().end();
        true
    }

    pub fn body_with_deferred_returns(&mut self, function: &'a Function) {
        self.build().comment(
            "Every pixel runs to the end, so that slopes are defined after an early return.",
        );
        let outs = function.each_parameter().filter(|(_, it, _)| it.direction != Direction::In);
        let mut visible: Variables = outs.map(|(id, ..)| Variable::Local(id)).collect();
        visible.extend(&self.frame.scope.facts.writes);
        self.frame.flattening.returning = Some(self.defer("returned", &visible, "at_return"));
        let result =
            (function.result != Type::Void).then(|| self.variable("result", &function.result));
        self.frame.flattening.result = result;
        self.build().note(Comment::BlankLine);
        self.statements(&function.body);
        let returning = self.frame.flattening.returning.take();
        self.land(returning);
        if let Some(result) = result {
            let result = self.contents(result);
            self.build().give(result);
        }
    }

    pub fn enter_loop(&mut self, statement: &'a Statement, is_flattened: bool) {
        let mut target = Target { is_flattened, ..Target::default() };
        if let (StatementKind::Loop(repeat), true) = (&statement.kind, is_flattened) {
            self.build().comment("Every pixel takes every turn, so that slopes are defined.");
            if has_break(&repeat.body) || self.plan.tests_late(statement) {
                let changed = self.changed_by(std::slice::from_ref(statement));
                target.breaking = Some(self.defer("left", &changed, "at_break"));
            }
        }
        self.frame.flattening.targets.push(target);
    }

    /// A loop's body. It starts with a `break` unless `late_test` holds.
    pub fn turn(&mut self, body: &'a [Statement], late_test: Option<&'a Expr>) {
        if let Some(test) = late_test {
            let holds = self.value(test);
            self.build().begin_if(holds);
            self.build().second_block();
            self.jump(naga::Statement::Break, None);
            self.build().end();
        }
        let is_flattened = self.frame.flattening.targets.last().is_some_and(|it| it.is_flattened);
        let continuing = (is_flattened && has_continue(body)).then(|| {
            let changed = self.changed_by(body);
            self.defer("skipped", &changed, "at_continue")
        });
        if let Some(target) = self.frame.flattening.targets.last_mut() {
            target.continuing.clone_from(&continuing);
        }
        self.block(body);
        self.land(continuing);
    }

    pub fn leave_loop(&mut self) {
        let target = self.frame.flattening.targets.pop();
        self.land(target.and_then(|target| target.breaking));
    }
}
