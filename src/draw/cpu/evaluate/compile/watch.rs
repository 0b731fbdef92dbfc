//! For a trace: adds steps that show what each statement gives.

use naga::{Block, Expression, Function, Handle, Statement};

use super::{Call, Compiler};
use crate::cpu::evaluate::value::Term;
use crate::cpu::evaluate::watches::{Event, Place, Rows, Watch, Watches, row};
use crate::cpu::evaluate::{Action, Fault};

/// What an `if` does when its condition is false, and when it is true.
fn outcomes(accept: &Block, reject: &Block) -> [&'static str; 2] {
    match (&accept[..], &reject[..]) {
        ([Statement::Break], []) => ["the loop goes on", "the loop ends"],
        ([], [Statement::Break]) => ["the loop ends", "the loop goes on"],
        ([Statement::Kill], []) => ["discards nothing", ""],
        _ => ["the condition is false", "the condition is true"],
    }
}

impl<'a> Compiler<'a> {
    /// The function and the place of a statement that is watched.
    fn watched(&self, call: &Call<'a>, statement: &Statement) -> Option<(&'a Function, Place)> {
        let place = self.watches.as_ref()?.place_of_statement(statement)?;
        Some((call.function?, place.clone()))
    }

    pub fn watch_before(
        &mut self,
        call: &mut Call<'a>,
        statement: &Statement,
    ) -> Result<(), Fault> {
        let Some((function, place)) = self.watched(call, statement) else { return Ok(()) };
        match *statement {
            Statement::If { condition, ref accept, ref reject } => {
                let condition = row(String::new(), 0, &self.value(call, condition)?);
                self.watch(&place, Event::Chose(outcomes(accept, reject)), |_| vec![condition]);
            }
            Statement::Switch { selector, .. } => {
                self.watch_named(call, &place, "case", selector)?
            }
            Statement::Store { pointer, value } => {
                let value = self.value(call, value)?;
                self.watch(&place, Event::Gave, |all| all.stored(function, pointer, &value));
            }
            Statement::Return { value: Some(value) } if function.name.is_some() => {
                self.watch_named(call, &place, "return", value)?;
            }
            // Under a heading, an entry point ends with what a state such as fog makes of its colour.
            Statement::Return { value: Some(value) }
                if matches!(place, Place::Heading(_))
                    && !function.named_expressions.contains_key(&value) =>
            {
                self.watch_named(call, &place, "color", value)?;
            }
            Statement::Call { function: callee, ref arguments, .. } => {
                self.watch_arguments(call, &place, &self.module.functions[callee], arguments)?;
            }
            Statement::Kill => self.watch(&place, Event::Discarded, |_| Vec::new()),
            _ => {}
        }
        Ok(())
    }

    fn watch_arguments(
        &mut self,
        call: &mut Call<'a>,
        place: &Place,
        callee: &Function,
        arguments: &[Handle<Expression>],
    ) -> Result<(), Fault> {
        if self.watches.as_ref().is_some_and(|all| all.is_helper(callee)) {
            return Ok(());
        }
        callee.arguments.iter().zip(arguments).try_for_each(|(declared, &argument)| {
            let [callee, name] =
                [&callee.name, &declared.name].map(|name| name.as_deref().unwrap_or_default());
            self.watch_named(call, place, &format!("{callee}({name})"), argument)
        })
    }

    pub fn watch_after(&mut self, call: &mut Call<'a>, statement: &Statement) -> Result<(), Fault> {
        let Some(function) = call.function else { return Ok(()) };
        let results: Vec<_> = match statement {
            _ if self.watches.as_ref().is_none_or(|all| all.is_helper(function)) => Vec::new(),
            Statement::Emit(range) => range.clone().collect(),
            Statement::Call { result, .. } => result.iter().copied().collect(),
            _ => Vec::new(),
        };
        for handle in results {
            // One `Emit` may cover the ends of several statements of the source.
            let own = self
                .watches
                .as_ref()
                .and_then(|all| all.place_of(function.expressions.get_span(handle)));
            let Some(place) = own.or_else(|| Some(self.watched(call, statement)?.1)) else {
                continue;
            };
            if let Expression::ImageSample { image, coordinate, .. } = function.expressions[handle]
                && let Term::Stage(stage) = self.term(call, image)?
            {
                let at = row(String::new(), 0, &self.value(call, coordinate)?);
                self.watch(&place, Event::Sampled(stage), |_| vec![at]);
            }
            if let Some(name) = function.named_expressions.get(&handle) {
                self.watch_named(call, &place, name, handle)?;
            }
        }
        Ok(())
    }

    fn watch_named(
        &mut self,
        call: &mut Call<'a>,
        place: &Place,
        name: &str,
        handle: Handle<Expression>,
    ) -> Result<(), Fault> {
        if let (Some(function), Term::Value(value)) = (call.function, self.term(call, handle)?) {
            self.watch(place, Event::Gave, |all| {
                all.rows(name.to_owned(), all.type_of(function, handle), &value)
            });
        }
        Ok(())
    }

    fn watch(&mut self, place: &Place, event: Event, rows: impl FnOnce(&Watches) -> Rows) {
        let Some(watches) = &mut self.watches else { return };
        let (rows, numbers): (_, Vec<_>) = rows(watches).into_iter().unzip();
        let reads: Vec<_> = numbers.iter().flatten().map(|number| number.source).collect();
        self.code.push::<0>(Action::Watch(watches.list.len()), &reads);
        watches.list.push(Watch { place: place.clone(), event, rows });
    }
}
