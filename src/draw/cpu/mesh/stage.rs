//! One stage of a pass as the evaluator takes it, and its faults as the user should read them.

use crate::cpu::evaluate::{
    Fault, MOST_DEPTH, MOST_NUMBERS, MOST_OPERATIONS, MOST_TURNS, Port, Program, Resources, compile,
};
use crate::cpu::sampler;
use crate::draw::frame::{Bound, Draw, Frame};
use crate::emit::stage::{Details, Origin};
use crate::ir::notes::Notes;
use crate::text::diagnostic::{Code, Diagnostic, Draft, Error, Locate, Location, Span};

pub struct Stage<'a> {
    pub bound: &'a Bound,
    resources: Resources<'a>,
}

impl<'a> Stage<'a> {
    pub fn new(frame: &'a Frame, draw: &'a Draw, bound: &'a Bound) -> Self {
        let textures = std::array::from_fn(|stage| sampler::Bound::on_stage(frame, draw, stage));
        Self { bound, resources: Resources { uniforms: &bound.uniforms, textures } }
    }

    /// For the outputs that are `wanted`.
    pub fn compile(
        &self,
        wanted: impl Fn(Port, usize) -> bool,
        is_traced: bool,
    ) -> Result<Program<'_>, Error> {
        let (stage, none) = (self.bound.code.stage(), Notes::default());
        let notes = if let Details::Linked { notes, .. } = &stage.details { notes } else { &none };
        compile(stage.module(), &self.resources, wanted, is_traced.then_some(notes))
            .map_err(|fault| self.error(fault))
    }

    /// Nothing, for fixed function and for what is added to a shader.
    pub fn locate(&self, span: naga::Span) -> Option<Location> {
        self.in_source(span, |locator, span| locator.locate(span))
    }

    fn in_source<T>(
        &self,
        span: naga::Span,
        action: impl FnOnce(&dyn Locate, Span) -> T,
    ) -> Option<T> {
        let span = span.to_range().map(|range| Span::new(range.start, range.end))?;
        match &self.bound.code.stage().origin {
            Origin::Assembly(shader) => Some(shader.with_locator(|locator| action(locator, span))),
            Origin::Hlsl { source, .. } => Some(action(&**source, span)),
            Origin::FixedFunction => None,
        }
    }

    pub fn error(&self, fault: Fault) -> Error {
        let beyond = |limit: usize, what: &str, cure: &str| {
            let profile = self.bound.code.stage().profile();
            let message = format!(
                "the {profile} shader has more than {limit} {what}, which is the interpreter's limit"
            );
            Diagnostic::error(Code::Limit, message).with_help(format!("{cure}, or draw on a GPU"))
        };
        let diagnostic = match fault {
            Fault::Endless(span) => self.endless(span),
            Fault::Operations => {
                beyond(MOST_OPERATIONS, "operations once its calls are inlined", "call less")
            }
            Fault::Numbers => {
                beyond(MOST_NUMBERS, "numbers in its variables", "shorten its arrays")
            }
            Fault::Depth => beyond(MOST_DEPTH, "blocks and calls inside one another", "flatten it"),
            Fault::Unsupported(what) => {
                Diagnostic::error(Code::Internal, format!("the interpreter cannot run {what}"))
                    .with_help("this is a bug in rephase; please report it, with the shader")
            }
        };
        diagnostic.into()
    }

    fn endless(&self, span: naga::Span) -> Diagnostic {
        let message = format!("a loop has not ended after {MOST_TURNS} turns");
        let placed = self.in_source(span, |locator, span| {
            Draft::error(Code::Limit, span, &message).label("this loop").finish(locator)
        });
        placed
            .unwrap_or_else(|| Diagnostic::error(Code::Limit, message))
            .with_help("check its condition, and the parameters that bound it")
    }
}
