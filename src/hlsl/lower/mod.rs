//! Lowers checked HLSL to naga IR, keeping the author's functions, structs, names and comments.
//!
//! Once `limits` has let a shader pass, `study` learns what each function does, and `slopes` plans
//! how sampling keeps its slopes under per-pixel control flow. The rest walks the tree once.

mod calls;
mod domains;
mod entry;
mod expression;
mod globals;
mod helpers;
mod intrinsics;
mod lanes;
mod limits;
mod loops;
mod matrices;
mod operators;
mod place;
mod samplers;
mod slopes;
mod statement;
mod study;
mod types;

use naga::{FastHashMap, Function, GlobalVariable, Handle, Type};

use self::calls::Instance;
use self::globals::GlobalHome;
use self::helpers::{Helper, Sampling};
use self::place::{Home, Place};
use self::samplers::Sampler;
use self::slopes::{Flattening, Plan};
use self::study::{Range, Scope, Study};
use super::tree::{Entry, Expr, GlobalId, LocalId, Note, Statement, Struct};
use crate::ir::builder::{Builder, Value};
use crate::ir::link::Stage;
use crate::ir::notes::{Comment, Item};
use crate::text::diagnostic::{Draft, Span};

pub fn into_stage(entry: &Entry, stage: &mut Stage) -> Result<(), Draft> {
    limits::check(entry)?;
    let study = Study::of(entry);
    let plan = Plan::new(&study, stage);
    let mut lowering = Lowering {
        entry,
        stage,
        study: &study,
        plan: &plan,
        structs: FastHashMap::default(),
        globals: FastHashMap::default(),
        discarded: None,
        instances: FastHashMap::default(),
        helpers: Vec::new(),
        samplings: FastHashMap::default(),
        built: 0,
        frame: Frame::new(study.outside()),
        fault: None,
    };
    lowering.shader();
    lowering.fault.map_or(Ok(()), Err)
}

struct Lowering<'a, 's> {
    entry: &'a Entry,
    stage: &'a mut Stage<'s>,
    study: &'a Study<'a>,
    plan: &'a Plan<'a>,
    structs: FastHashMap<(*const Struct, types::Space), Handle<Type>>,
    globals: FastHashMap<GlobalId, GlobalHome>,
    /// The flag that stands for `discard`, if that has to wait until the end.
    discarded: Option<Handle<GlobalVariable>>,
    instances: FastHashMap<Instance, Handle<Function>>,
    helpers: Vec<(Helper, Handle<Function>)>,
    samplings: FastHashMap<Sampling, Handle<Function>>,
    /// The expressions of the functions that are finished.
    built: usize,
    frame: Frame<'a>,
    /// The first refusal. After one, every expression is a zero and every statement nothing.
    fault: Option<Draft>,
}

/// The function that is being lowered.
struct Frame<'a> {
    scope: Scope<'a>,
    /// By local, from its declaration on.
    homes: Vec<Option<Home>>,
    /// By local: what it is known to lie within, at this point.
    ranges: Vec<Range>,
    /// The locals that change, whose range holds only until a block begins or ends.
    ranged: Vec<LocalId>,
    /// The locals that are a `let` in the open blocks.
    lets: Vec<LocalId>,
    samplers: Vec<(LocalId, Sampler)>,
    /// Of the assignments whose values are being lowered.
    targets: Vec<Place>,
    /// The samples that were taken ahead of their place.
    hoisted: FastHashMap<*const Expr, Value>,
    /// The locals that were declared ahead for them.
    hoisted_locals: Vec<LocalId>,
    flattening: Flattening,
    /// A comment that waits for this statement, which it stands behind.
    trailing: Option<(&'a Statement, &'a Comment)>,
}

impl<'a> Frame<'a> {
    fn new(scope: Scope<'a>) -> Self {
        let locals = scope.function.map_or(0, |function| function.locals.len());
        Self {
            scope,
            homes: vec![None; locals],
            ranges: vec![Range::ANY; locals],
            ranged: Vec::new(),
            lets: Vec::new(),
            samplers: Vec::new(),
            targets: Vec::new(),
            hoisted: FastHashMap::default(),
            hoisted_locals: Vec::new(),
            flattening: Flattening::default(),
            trailing: None,
        }
    }
}

impl Lowering<'_, '_> {
    fn build(&mut self) -> &mut Builder {
        &mut self.stage.build
    }

    /// Gives this place to what is built from now on.
    fn stand_at(&mut self, span: Span) {
        self.build().emit();
        self.build().span = naga::Span::new(span.start, span.end);
    }

    /// Keeps the author's comment on an item.
    fn annotate(&mut self, item: Item, note: Note) {
        let text = note.text(self.entry.source.text());
        self.build().notes.items.extend(text.map(|text| (item, text)));
    }

    /// Says why an item is there that the author did not write.
    fn explain(&mut self, item: Item, why: &str) {
        self.build().notes.items.push((item, why.to_owned()));
    }

    #[cold]
    fn refuse(&mut self, draft: Draft) {
        self.fault.get_or_insert(draft);
    }

    /// Whether to go on with what stands at `span`.
    fn has_room(&mut self, span: Span) -> bool {
        let built = self.built + self.stage.build.function.expressions.len();
        if built > limits::OPERATIONS && self.fault.is_none() {
            self.refuse(limits::too_large(span));
        }
        self.fault.is_none()
    }
}
