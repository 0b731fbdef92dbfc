//! Loops, with a cap on those that may never end.

use naga::BinaryOperator::{Less, LogicalAnd};
use naga::Expression;

use super::Lowering;
use super::lanes::literal_in;
use super::place::Home;
use super::study::Turns;
use super::types::typed;
use crate::hlsl::tree::{Expr, Loop, LoopForm, Statement, Type};
use crate::ir::builder::Value;
use crate::ir::notes::Item;

/// Direct3D 9's limit, which Microsoft's compiler gives to every loop that it cannot count.
const MOST_TURNS: i32 = 255;
/// The interpreter knows that constant by its name.
pub const CAP_NAME: &str = "MOST_TURNS";

/// A variable that counts the turns, and how many there may be.
#[derive(Clone, Copy)]
struct Cap {
    turns: Value,
    most: Value,
}

impl<'a> Lowering<'a, '_> {
    pub(super) fn repeat(&mut self, repeat: &'a Loop, statement: &'a Statement) {
        let is_flattened = self.plan.is_flattened(statement);
        let cap = self.cap(repeat, is_flattened);
        self.statements(&repeat.start);
        self.stand_at(statement.span);
        self.enter_loop(statement, is_flattened);
        self.forget_ranges();
        // In a flattened loop only the count decides; the rest of the condition is a `break`.
        let condition = repeat.condition.as_ref();
        let (test, late_test) = if self.plan.tests_late(statement) {
            (self.plan.shared_test(statement), condition)
        } else {
            (condition, None)
        };
        self.build().begin_loop();
        if repeat.form != LoopForm::Do
            && let Some(goes_on) = self.goes_on(test, cap)
        {
            self.build().begin_if(goes_on);
            self.build().second_block();
            self.build().push(naga::Statement::Break);
            self.build().end();
        }
        if let Some(cap) = cap {
            let turns = self.read(Home::Pointer(cap.turns), &Type::INT);
            let one = self.build().integer(1);
            let next = self.build().plus(turns, one);
            self.build().store(cap.turns, next);
        }
        self.turn(&repeat.body, late_test);
        self.build().second_block();
        repeat.step.iter().for_each(|step| self.effect(step));
        let goes_on = (repeat.form == LoopForm::Do).then(|| self.goes_on(test, cap)).flatten();
        let ends = goes_on.map(|goes_on| self.not(goes_on).handle);
        self.build().end();
        if let Some(naga::Statement::Loop { break_if, .. }) = self.build().function.body.last_mut()
        {
            *break_if = ends;
        }
        self.forget_ranges();
        self.leave_loop();
    }

    fn cap(&mut self, repeat: &'a Loop, is_flattened: bool) -> Option<Cap> {
        let runs_once = repeat.condition.as_ref().and_then(literal_in) == Some(0.0);
        let most = match self.frame.scope.turns(repeat) {
            Turns::Counted => return None,
            _ if runs_once => return None,
            Turns::AtMost(most) => self.build().integer(most as i32),
            // Such a loop is meant to run into its cap, so the interpreter must not look beyond.
            Turns::Unknown if is_flattened || self.frame.flattening.defers_returns() => {
                self.build().integer(MOST_TURNS)
            }
            Turns::Unknown => self.most_turns(),
        };
        let turns = self.variable("turns", &Type::INT);
        let zero = self.build().integer(0);
        self.build().store(turns, zero);
        Some(Cap { turns, most })
    }

    fn most_turns(&mut self) -> Value {
        let constants = &self.stage.build.module.constants;
        let known = constants.fetch_if(|constant| constant.name.as_deref() == Some(CAP_NAME));
        let constant = known.unwrap_or_else(|| {
            let init = self.constant_value(&Type::INT, &mut [MOST_TURNS.into()].into_iter());
            let constant = self.add_constant(CAP_NAME.to_owned(), &Type::INT, init);
            let why = "Direct3D 9 ends a loop after so many turns, whatever its condition.";
            self.explain(Item::Constant(constant), why);
            constant
        });
        typed(self.build().add_unemitted(Expression::Constant(constant), 1), &Type::INT)
    }

    fn goes_on(&mut self, condition: Option<&'a Expr>, cap: Option<Cap>) -> Option<Value> {
        let condition = condition.filter(|it| literal_in(it) != Some(1.0)).map(|it| self.value(it));
        let has_turns = cap.map(|cap| {
            let turns = self.read(Home::Pointer(cap.turns), &Type::INT);
            self.build().binary(Less, turns, cap.most)
        });
        condition.into_iter().chain(has_turns).reduce(|a, b| self.build().binary(LogicalAnd, a, b))
    }
}
