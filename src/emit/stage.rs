//! One translated stage, from any language.

use std::borrow::Cow;
use std::mem::take;
use std::sync::Arc;

use super::wgsl;
use crate::asm::lower::ps1::Ps1;
use crate::asm::lower::{self, Bindings};
use crate::asm::shader::Shader;
use crate::hlsl::tree::Entry;
use crate::ir::layout::Layout;
use crate::ir::link::{Lowered, Setup, Stage};
use crate::ir::notes::Notes;
use crate::ir::semantic::{Semantic, ShaderKind};
use crate::text::Source;
use crate::text::diagnostic::words::push_one_line;
use crate::text::diagnostic::{Diagnostic, Draft, Error, Locate, Span};

/// A vertex or a pixel stage in naga IR, ready for wgpu or for a writer. It may come from assembly,
/// bytecode, HLSL or the states of the fixed-function pipeline.
#[derive(Clone, Debug)]
pub struct StageTranslation {
    pub(super) module: naga::Module,
    pub(super) origin: Origin,
    pub(crate) details: Details,
    pub(super) warnings: Vec<Diagnostic>,
}

/// What the module's spans count in.
#[derive(Clone, Debug)]
pub enum Origin {
    Assembly(Shader),
    Hlsl { source: Arc<Source>, profile: &'static str },
    FixedFunction,
}

#[derive(Clone, Debug)]
pub enum Details {
    /// Its layout and its notes are worked out only when they are asked for.
    Ps1(Ps1),
    Linked {
        layout: Layout,
        notes: Notes,
        unwritten: Vec<Semantic>,
    },
}

impl Shader {
    /// Checks and lowers a shader of any model but ps_1_x, as one stage of a pass.
    pub(crate) fn translate_stage(
        &self,
        setup: Setup,
        bindings: &Bindings,
    ) -> Result<StageTranslation, Error> {
        let warnings = self.check(setup.options)?;
        let mut stage = Stage::new(setup, self.version().0);
        lower::into_stage(self, bindings, &mut stage);
        Ok(StageTranslation::linked(stage.finish(), Origin::Assembly(self.clone()), warnings))
    }
}

impl StageTranslation {
    #[cfg(feature = "hlsl")]
    pub(crate) fn of_hlsl(entry: &Entry, setup: Setup) -> Result<Self, Error> {
        let finish = |draft: Draft| draft.finish(&*entry.source);
        let warnings = entry.warnings.iter().cloned().map(finish).collect();
        let warnings = Error::judge(warnings, setup.options.strict)?;
        let mut stage = Stage::new(setup, entry.profile.version.0);
        crate::hlsl::lower::into_stage(entry, &mut stage).map_err(finish)?;
        let origin = Origin::Hlsl { source: entry.source.clone(), profile: entry.profile.name };
        Ok(Self::linked(stage.finish(), origin, warnings))
    }

    #[cfg(not(feature = "hlsl"))]
    pub(crate) fn of_hlsl(entry: &Entry, _setup: Setup) -> Result<Self, Error> {
        let message = "this shader is HLSL, and rephase was built without the feature `hlsl`";
        Err(Draft::error(crate::Code::Version, entry.span, message).finish(&*entry.source).into())
    }

    pub(crate) fn linked(lowered: Lowered, origin: Origin, warnings: Vec<Diagnostic>) -> Self {
        let Lowered { module, notes, mut layout, unwritten } = lowered;
        let written = wgsl::member_names(layout.uniforms.iter_mut().map(|it| take(&mut it.name)));
        layout.uniforms.iter_mut().zip(written).for_each(|(it, name)| it.name = name.into_owned());
        Self { module, origin, details: Details::Linked { layout, notes, unwritten }, warnings }
    }

    /// The module. Its spans are bytes of the preprocessed text, or of the bytecode.
    pub fn module(&self) -> &naga::Module {
        &self.module
    }

    /// The module, for `wgpu::ShaderSource::Naga`.
    pub fn into_module(self) -> naga::Module {
        self.module
    }

    /// Whether it is a vertex or a pixel stage.
    pub fn kind(&self) -> ShaderKind {
        match &self.details {
            Details::Ps1(_) => ShaderKind::Pixel,
            Details::Linked { layout, .. } => layout.kind,
        }
    }

    /// The name of its entry point.
    pub fn entry_point(&self) -> &str {
        &self.module.entry_points[0].name
    }

    /// What it was written for: `ps_1_4`, `vs_2_0` and so on, or `fixed function`.
    pub fn profile(&self) -> String {
        match &self.origin {
            Origin::Assembly(shader) => shader.program().version.to_string(),
            Origin::Hlsl { profile, .. } => (*profile).to_owned(),
            Origin::FixedFunction => "fixed function".to_owned(),
        }
    }

    /// Whether it was generated from the states of a pass that has no shader.
    pub fn is_fixed_function(&self) -> bool {
        matches!(self.origin, Origin::FixedFunction)
    }

    /// The shader that it is a translation of, if that is assembly or bytecode.
    pub fn assembly(&self) -> Option<&Shader> {
        if let Origin::Assembly(shader) = &self.origin { Some(shader) } else { None }
    }

    /// Warnings and notes.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }

    /// The stage as WGSL, with its author's names and comments.
    pub fn to_wgsl(&self) -> Result<String, Error> {
        // The writer has no need of the validator, which would take longer than it does.
        if cfg!(debug_assertions) {
            self.validate()?;
        }
        wgsl::write(&self.module, &self.notes())
    }

    pub(crate) fn notes(&self) -> Cow<'_, Notes> {
        match (&self.details, &self.origin) {
            (Details::Linked { notes, .. }, _) => Cow::Borrowed(notes),
            (Details::Ps1(ps1), Origin::Assembly(shader)) => {
                Cow::Owned(ps1.notes(shader, &self.module))
            }
            (Details::Ps1(_), _) => Cow::default(),
        }
    }

    /// What turns the module's spans into places. Fixed function has none.
    pub(crate) fn with_locator<T>(&self, action: impl FnOnce(&dyn Locate) -> T) -> Option<T> {
        match &self.origin {
            Origin::Assembly(shader) => Some(shader.with_locator(action)),
            Origin::Hlsl { source, .. } => Some(action(&**source)),
            Origin::FixedFunction => None,
        }
    }

    /// The source of one of the module's spans, on one line. Bytecode is disassembled.
    pub(crate) fn text_at(&self, span: Span) -> String {
        let mut text = String::new();
        match &self.origin {
            Origin::Assembly(shader) => {
                let mut instructions = shader.program().instructions.iter();
                if let Some(found) = instructions.find(|it| it.span.start == span.start) {
                    shader.push_instruction(found, &mut text);
                }
            }
            Origin::Hlsl { source, .. } => push_one_line(source.written(span).0, &mut text),
            Origin::FixedFunction => {}
        }
        text
    }

    pub(crate) fn ps1(&self) -> Option<&Ps1> {
        if let Details::Ps1(ps1) = &self.details { Some(ps1) } else { None }
    }

    pub(crate) fn layout(&self) -> Cow<'_, Layout> {
        match &self.details {
            Details::Ps1(ps1) => Cow::Owned(ps1.usage.layout(ps1.group, &ps1.names)),
            Details::Linked { layout, .. } => Cow::Borrowed(layout),
        }
    }

    /// What its pixel stage reads and this vertex stage never wrote.
    pub(crate) fn unwritten(&self) -> &[Semantic] {
        if let Details::Linked { unwritten, .. } = &self.details { unwritten } else { &[] }
    }
}
