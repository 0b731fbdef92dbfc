//! For a trace: steps that show what each statement gives, under the names that the source has.

use std::collections::{HashMap, HashSet};
use std::ops::Range;

use naga::front::Typifier;
use naga::proc::ResolveContext;
use naga::{Block, Expression, Function, Handle, Module, ScalarKind, Statement, TypeInner};

use super::statement::blocks_of;
use super::{Call, Compiler};
use crate::cpu::evaluate::value::{Number, Term, Value};
use crate::cpu::evaluate::{Action, Fault, Span, in_source};
use crate::emit::stage::StageTranslation;
use crate::ir::notes::{BodyNotes, Comment};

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
    /// Assembly has this span for what comes before and after its instructions.
    version: Option<Span>,
    pub list: Vec<Watch>,
    /// By the address of each statement that has a place.
    places: HashMap<*const Statement, Place>,
    types: HashMap<*const Function, Typifier>,
    /// The functions that are not looked into.
    helpers: HashSet<*const Function>,
}

/// The rows of a watch, with their numbers.
type Rows = Vec<(Row, Vec<Number>)>;

impl<'a> Watches<'a> {
    pub fn new(stage: &'a StageTranslation) -> Self {
        let (module, notes) = (stage.module(), stage.notes());
        let version = stage.assembly().map(|shader| shader.program().version_span);
        let mut watches = Self {
            module,
            version,
            list: Vec::new(),
            places: HashMap::new(),
            types: HashMap::new(),
            helpers: HashSet::new(),
        };
        let entry_points = module.entry_points.iter().map(|entry_point| &entry_point.function);
        let functions = module.functions.iter().map(|(_, function)| function).chain(entry_points);
        let functions: Vec<_> = functions.collect();
        let mut users = HashMap::<_, usize>::new();
        functions
            .iter()
            .flat_map(|function| spans_of(function))
            .for_each(|span| *users.entry(span).or_default() += 1);
        for (index, function) in functions.into_iter().enumerate() {
            // A helper that the translation adds has no source, or just that of its first caller.
            let spans = spans_of(function);
            let is_helper =
                spans.len() == 1 && spans.iter().all(|span| span.is_none() || users[span] > 1);
            if function.name.is_some() && is_helper {
                watches.helpers.insert(function);
                continue;
            }
            watches.find_places(function, notes.bodies.get(index).unwrap_or(&BodyNotes::default()));
            watches.find_types(function);
        }
        watches
    }

    fn place_of(&self, span: naga::Span) -> Option<Place> {
        in_source(span).filter(|&span| Some(span) != self.version).map(Place::Source)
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
            let own = self.place_of(span);
            heading.take_if(|_| own.is_some());
            let place = own.or_else(|| heading.clone());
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

fn spans_of(function: &Function) -> HashSet<Option<Range<usize>>> {
    let handles =
        function.expressions.iter().map(|(handle, _)| function.expressions.get_span(handle));
    handles
        .chain(function.body.span_iter().map(|(_, &span)| span))
        .map(naga::Span::to_range)
        .collect()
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
    /// The function and the place of a statement that is watched.
    fn watched(&self, call: &Call<'a>, statement: &Statement) -> Option<(&'a Function, Place)> {
        let place = self.watches.as_ref()?.places.get(&std::ptr::from_ref(statement))?;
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
        if self
            .watches
            .as_ref()
            .is_some_and(|all| all.helpers.contains(&std::ptr::from_ref(callee)))
        {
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
            _ if self
                .watches
                .as_ref()
                .is_none_or(|all| all.helpers.contains(&std::ptr::from_ref(function))) =>
            {
                Vec::new()
            }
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
