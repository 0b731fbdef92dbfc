//! What a trace is shown of a module: each statement's place, and values under the source's names.

use std::collections::{HashMap, HashSet};
use std::ops::Range;

use naga::front::Typifier;
use naga::proc::ResolveContext;
use naga::{Block, Expression, Function, Handle, Module, ScalarKind, Statement, TypeInner};

use super::compile::blocks_of;
use super::value::{Number, Value};
use super::{Span, in_source};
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
pub type Rows = Vec<(Row, Vec<Number>)>;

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
        for span in functions.iter().flat_map(|function| spans_of(function)) {
            *users.entry(span).or_default() += 1;
        }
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

    pub fn is_helper(&self, function: &Function) -> bool {
        self.helpers.contains(&std::ptr::from_ref(function))
    }

    pub fn place_of_statement(&self, statement: &Statement) -> Option<&Place> {
        self.places.get(&std::ptr::from_ref(statement))
    }

    pub fn place_of(&self, span: naga::Span) -> Option<Place> {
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
    pub fn type_of(&self, function: &Function, handle: Handle<Expression>) -> Option<&TypeInner> {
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

    pub fn stored(&self, function: &Function, pointer: Handle<Expression>, value: &Value) -> Rows {
        if let Expression::AccessIndex { base, index } = function.expressions[pointer]
            && let Some(TypeInner::Vector { .. } | TypeInner::ValuePointer { .. }) =
                self.type_of(function, base)
        {
            return vec![row(self.name_of(function, base), index as usize, value)];
        }
        self.rows(self.name_of(function, pointer), self.type_of(function, pointer), value)
    }

    pub fn rows(&self, name: String, ty: Option<&TypeInner>, value: &Value) -> Rows {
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

pub fn row(name: String, first_component: usize, value: &Value) -> (Row, Vec<Number>) {
    let numbers = value.leaves();
    let kinds = numbers.iter().map(|number| number.kind).collect();
    (Row { name, first_component, kinds }, numbers)
}
