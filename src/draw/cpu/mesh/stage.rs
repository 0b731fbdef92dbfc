//! One stage of a pass as the evaluator takes it, and its faults as the user should read them.

use crate::cpu::evaluate::{
    Fault, MOST_DEPTH, MOST_NUMBERS, MOST_OPERATIONS, MOST_TURNS, Port, Program, Resources,
    Watches, compile,
};
use crate::cpu::memory::Memory;
use crate::cpu::sampler::BoundTexture;
use crate::draw::frame::{Bound, Draw};
use crate::text::diagnostic::{Code, Diagnostic, Draft, Error, Span};

pub struct Stage<'a> {
    pub bound: &'a Bound,
    resources: Resources<'a>,
}

impl<'a> Stage<'a> {
    pub fn new(memory: &'a Memory, draw: &'a Draw, bound: &'a Bound) -> Self {
        let textures = std::array::from_fn(|stage| BoundTexture::on_stage(memory, draw, stage));
        Self { bound, resources: Resources { uniforms: &bound.uniforms, textures } }
    }

    /// For the outputs that are `wanted`.
    pub fn compile(
        &self,
        wanted: impl Fn(Port, usize) -> bool,
        is_traced: bool,
    ) -> Result<Program<'_>, Error> {
        let stage = self.bound.code.stage();
        let watches = is_traced.then(|| Watches::new(stage));
        compile(stage.module(), &self.resources, wanted, watches).map_err(|fault| self.error(fault))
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

    fn endless(&self, span: Span) -> Diagnostic {
        let message = format!("a loop has not ended after {MOST_TURNS} turns");
        let draft = Draft::error(Code::Limit, span, &message).label("this loop");
        let placed = self.bound.code.stage().with_locator(|locator| draft.finish(locator));
        placed
            .unwrap_or_else(|| Diagnostic::error(Code::Limit, message))
            .with_help("check its condition, and the parameters that bound it")
    }
}
