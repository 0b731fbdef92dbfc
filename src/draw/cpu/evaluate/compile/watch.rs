//! For a trace: steps that show what each statement gives, under the names that the source has.

use std::collections::HashMap;

use naga::front::Typifier;
use naga::proc::ResolveContext;
use naga::{Block, Expression, Function, Handle, Module, ScalarKind, Statement, TypeInner};

use super::statement::blocks_of;
use super::{Call, Compiler};
use crate::cpu::evaluate::value::{Number, Term, Value};
use crate::cpu::evaluate::{Action, Fault, Span, in_source};
use crate::ir::notes::{BodyNotes, Comment, Notes};

/// Of one matrix, array or struct.
const MOST_ROWS: usize = 16;

/// Something that a statement did.
pub struct Watch {
    pub place: Place,
    pub event: Event,
    /// Their numbers are what the step reads, one after another.
    pub rows: Vec<Row>,
}

#[derive(Clone, PartialEq)]
pub enum Place {
    Source(Span),
    /// The comment above code that has no source, such as fixed function.
    Heading(String),
}

#[derive(Clone, Copy)]
pub enum Event {
    Gave,
    /// The row has the coordinates.
    Sampled(usize),
    /// The row has a condition, and these say what follows if it is false and if it is true.
    Chose([&'static str; 2]),
    Discarded,
}

/// A number or a vector, or one component of a vector.
pub struct Row {
    pub name: String,
    pub first_component: usize,
    pub kinds: Vec<ScalarKind>,
}

pub struct Watches<'a> {
    module: &'a Module,
    pub list: Vec<Watch>,
    /// By the address of each statement that has a place.
    places: HashMap<*const Statement, Place>,
    types: HashMap<*const Function, Typifier>,
}

/// The rows of a watch, with their numbers.
type Rows = Vec<(Row, Vec<Number>)>;

impl<'a> Watches<'a> {
    pub fn new(module: &'a Module, notes: &Notes) -> Self {
        let mut watches =
            Self { module, list: Vec::new(), places: HashMap::new(), types: HashMap::new() };
        let entry_points = module.entry_points.iter().map(|entry_point| &entry_point.function);
        let functions = module.functions.iter().map(|(_, function)| function).chain(entry_points);
        for (index, function) in functions.enumerate() {
            watches.find_places(function, notes.bodies.get(index).unwrap_or(&BodyNotes::default()));
            watches.find_types(function);
        }
        watches
    }

    fn find_places(&mut self, function: &Function, notes: &BodyNotes) {
        let (mut comments, mut heading) = (notes.comments.iter().peekable(), None);
        let mut pending: Vec<_> = function.body.span_iter().collect();
        pending.reverse();
        for count in 0.. {
            let Some((statement, &span)) = pending.pop() else { break };
            let inner: Vec<_> =
                blocks_of(statement).into_iter().flat_map(Block::span_iter).collect();
            pending.extend(inner.into_iter().rev());
            let mut is_first = true;
            while let Some((_, comment)) = comments.next_if(|(before, _)| *before <= count) {
                match comment {
                    Comment::Above(text) if is_first => {
                        (heading, is_first) = (Some(Place::Heading(text.clone())), false)
                    }
                    Comment::BlankLine => (heading, is_first) = (None, true),
                    _ => {}
                }
            }
            if span.is_defined() {
                heading = None;
            }
            let place = in_source(span).map(Place::Source).or_else(|| heading.clone());
            self.places.extend(place.map(|place| (std::ptr::from_ref(statement), place)));
        }
    }

    fn find_types(&mut self, function: &Function) {
        let context = ResolveContext::with_locals(
            self.module,
            &function.local_variables,
            &function.arguments,
        );
        let mut types = Typifier::new();
        let mut handles = function.expressions.iter().map(|(handle, _)| handle);
        if handles.all(|handle| types.grow(handle, &function.expressions, &context).is_ok()) {
            self.types.insert(function, types);
        }
    }

    /// The type of an expression, or of what it points to.
    fn type_of(&self, function: &Function, handle: Handle<Expression>) -> Option<&TypeInner> {
        let types = &self.module.types;
        Some(match self.types.get(&std::ptr::from_ref(function))?.get(handle, types) {
            TypeInner::Pointer { base, .. } => &types[*base].inner,
            inner => inner,
        })
    }

    /// A variable or a part of one, as the source spells it.
    fn name_of(&self, function: &Function, handle: Handle<Expression>) -> String {
        let name = match function.expressions[handle] {
            _ if function.named_expressions.contains_key(&handle) => {
                function.named_expressions.get(&handle).cloned()
            }
            Expression::LocalVariable(local) => function.local_variables[local].name.clone(),
            Expression::GlobalVariable(global) => self.module.global_variables[global].name.clone(),
            Expression::FunctionArgument(index) => function.arguments[index as usize].name.clone(),
            Expression::Load { pointer } => Some(self.name_of(function, pointer)),
            Expression::Access { base, index } => {
                Some(format!("{}[{}]", self.name_of(function, base), self.name_of(function, index)))
            }
            Expression::AccessIndex { base, index } => Some(part_name(
                &self.name_of(function, base),
                self.type_of(function, base),
                index as usize,
            )),
            _ => None,
        };
        name.unwrap_or_else(|| "..".to_owned())
    }

    fn stored(&self, function: &Function, pointer: Handle<Expression>, value: &Value) -> Rows {
        if let Expression::AccessIndex { base, index } = function.expressions[pointer]
            && let Some(TypeInner::Vector { .. } | TypeInner::ValuePointer { .. }) =
                self.type_of(function, base)
        {
            return vec![row(self.name_of(function, base), index as usize, value)];
        }
        self.rows(self.name_of(function, pointer), self.type_of(function, pointer), value)
    }

    fn rows(&self, name: String, ty: Option<&TypeInner>, value: &Value) -> Rows {
        let part_type = |index: usize| match ty {
            Some(TypeInner::Struct { members, .. }) => members.get(index).map(|member| member.ty),
            Some(TypeInner::Array { base, .. }) => Some(*base),
            _ => None,
        };
        if part_type(0).is_none() && value.rank() < 2 && value.parts().len() <= 4 {
            return vec![row(name, 0, value)];
        }
        let parts = value.parts().iter().enumerate().flat_map(|(index, part)| {
            let inner = part_type(index).map(|ty| &self.module.types[ty].inner);
            self.rows(part_name(&name, ty, index), inner, part)
        });
        parts.take(MOST_ROWS).collect()
    }
}

fn part_name(whole: &str, ty: Option<&TypeInner>, index: usize) -> String {
    match ty {
        Some(TypeInner::Struct { members, .. }) => {
            format!("{whole}.{}", members[index].name.as_deref().unwrap_or_default())
        }
        _ => format!("{whole}[{index}]"),
    }
}

fn row(name: String, first_component: usize, value: &Value) -> (Row, Vec<Number>) {
    let numbers = value.leaves();
    let kinds = numbers.iter().map(|number| number.kind).collect();
    (Row { name, first_component, kinds }, numbers)
}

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
    pub fn watch_before(
        &mut self,
        call: &mut Call<'a>,
        statement: &Statement,
    ) -> Result<(), Fault> {
        let Some(function) = call.function.filter(|_| self.watches.is_some()) else {
            return Ok(());
        };
        match *statement {
            Statement::If { condition, ref accept, ref reject } => {
                let condition = row(String::new(), 0, &self.value(call, condition)?);
                self.watch(statement, Event::Chose(outcomes(accept, reject)), |_| vec![condition]);
            }
            Statement::Switch { selector, .. } => {
                let selector = row("case".to_owned(), 0, &self.value(call, selector)?);
                self.watch(statement, Event::Gave, |_| vec![selector]);
            }
            Statement::Store { pointer, value } => {
                let value = self.value(call, value)?;
                self.watch(statement, Event::Gave, |all| all.stored(function, pointer, &value));
            }
            Statement::Return { value: Some(value) } if function.name.is_some() => {
                self.watch_named(call, statement, "return", value)?;
            }
            // Under a heading, an entry point ends with what a state such as fog makes of its colour.
            Statement::Return { value: Some(value) }
                if self.is_under_heading(statement)
                    && !function.named_expressions.contains_key(&value) =>
            {
                self.watch_named(call, statement, "color", value)?;
            }
            Statement::Call { function: callee, ref arguments, .. } => {
                let callee = &self.module.functions[callee];
                for (declared, &argument) in callee.arguments.iter().zip(arguments) {
                    let names = [&callee.name, &declared.name]
                        .map(|name| name.as_deref().unwrap_or_default());
                    self.watch_named(
                        call,
                        statement,
                        &format!("{}({})", names[0], names[1]),
                        argument,
                    )?;
                }
            }
            Statement::Kill => self.watch(statement, Event::Discarded, |_| Vec::new()),
            _ => {}
        }
        Ok(())
    }

    pub fn watch_after(&mut self, call: &mut Call<'a>, statement: &Statement) -> Result<(), Fault> {
        let Some(function) = call.function.filter(|_| self.watches.is_some()) else {
            return Ok(());
        };
        let results: Vec<_> = match statement {
            Statement::Emit(range) => range.clone().collect(),
            Statement::Call { result, .. } => result.iter().copied().collect(),
            _ => Vec::new(),
        };
        for handle in results {
            if let Expression::ImageSample { image, coordinate, .. } = function.expressions[handle]
                && let Term::Stage(stage) = self.term(call, image)?
            {
                let at = row(String::new(), 0, &self.value(call, coordinate)?);
                self.watch(statement, Event::Sampled(stage), |_| vec![at]);
            }
            if let Some(name) = function.named_expressions.get(&handle) {
                self.watch_named(call, statement, name, handle)?;
            }
        }
        Ok(())
    }

    fn is_under_heading(&self, statement: &Statement) -> bool {
        let place =
            self.watches.as_ref().and_then(|all| all.places.get(&std::ptr::from_ref(statement)));
        matches!(place, Some(Place::Heading(_)))
    }

    fn watch_named(
        &mut self,
        call: &mut Call<'a>,
        statement: &Statement,
        name: &str,
        handle: Handle<Expression>,
    ) -> Result<(), Fault> {
        if let (Some(function), Term::Value(value)) = (call.function, self.term(call, handle)?) {
            self.watch(statement, Event::Gave, |all| {
                all.rows(name.to_owned(), all.type_of(function, handle), &value)
            });
        }
        Ok(())
    }

    fn watch(&mut self, statement: &Statement, event: Event, rows: impl FnOnce(&Watches) -> Rows) {
        let Some(watches) = &mut self.watches else { return };
        let Some(place) = watches.places.get(&std::ptr::from_ref(statement)).cloned() else {
            return;
        };
        let (rows, numbers): (_, Vec<_>) = rows(watches).into_iter().unzip();
        let reads: Vec<_> = numbers.iter().flatten().map(|number| number.source).collect();
        self.code.push::<0>(Action::Watch(watches.list.len()), &reads);
        watches.list.push(Watch { place, event, rows });
    }
}
