//! Effects: shaders together with the states, parameters and textures that make their picture.

mod declarations;
#[cfg(feature = "fusion")]
mod fusion;
mod passes;
mod states;

use std::sync::Arc;

use crate::hlsl::formula::Formula;
use crate::hlsl::types;
use states::StateRow;

use crate::asm::program::STAGES;
use crate::asm::shader::Shader;
use crate::ir::state::{Setting, TextureKind};
use crate::text::Source;
use crate::text::cursor::Dialect;
use crate::text::diagnostic::{Diagnostic, Draft, Drafts, Error, Span};
use crate::text::{self, ParseOptions};

/// An effect file, or a single shader seen as an effect of one pass.
#[derive(Debug)]
pub struct Effect {
    /// `None` for a single shader.
    pub(crate) source: Option<Arc<Source>>,
    pub(crate) shaders: Vec<NamedShader>,
    pub(crate) parameters: Vec<Parameter>,
    pub(crate) textures: Vec<TextureSlot>,
    pub(crate) techniques: Vec<Technique>,
    /// What samplers with a `register` set before the first pass.
    pub(crate) prelude: Vec<Action>,
    pub(crate) fusion: Option<Fusion>,
    /// About the effect as a whole.
    pub(crate) remarks: Vec<Diagnostic>,
}

/// A ps_1_x `asm` block of an effect.
#[derive(Debug)]
#[non_exhaustive]
pub struct NamedShader {
    /// Its variable's name, or `technique_pass`: letters, digits and `_`, and unique in the effect.
    pub name: String,
    /// The shader, or what is wrong with it. A technique that does not parse is listed here too, as
    /// an error under its name.
    pub shader: Result<Shader, Error>,
}

/// A numeric variable of an effect.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Parameter {
    /// Its name.
    pub name: String,
    /// Its type, as written.
    pub type_name: String,
    /// Its initialiser's value, or the one from Fusion's XML. A matrix goes row by row.
    pub default: Vec<f64>,
    /// What an editor calls it.
    pub label: Option<String>,
    /// The range of an editor's slider. It does not clamp.
    pub range: Option<[f64; 2]>,
    /// Whether an editor shows a colour picker.
    pub is_color: bool,
    /// How a `static` variable follows from the others. The host cannot set such a one.
    pub(crate) derived: Option<Formula>,
    pub(crate) ty: types::Type,
    /// Whether an integer is Fusion's `0xAABBGGRR`, and not Direct3D's `0xAARRGGBB`.
    pub(crate) red_is_low: bool,
}

/// A texture variable of an effect.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct TextureSlot {
    /// Its name.
    pub name: String,
    /// Its declared kind.
    pub kind: Option<TextureKind>,
    /// The file that an annotation or Fusion's XML names for it.
    pub file: Option<String>,
    /// Where the effect names the file. `None` if the XML does.
    pub(crate) named_at: Option<Span>,
}

/// One way to draw an effect.
#[derive(Debug)]
#[non_exhaustive]
pub struct Technique {
    /// Its name, or `technique0` and so on.
    pub name: String,
    /// Its passes, in the order that they draw.
    pub passes: Vec<Pass>,
    pub(crate) span: Span,
    /// About its states.
    pub(crate) remarks: Vec<Draft>,
}

/// One drawing of the quad.
#[derive(Debug)]
#[non_exhaustive]
pub struct Pass {
    /// Its name, or `pass0` and so on.
    pub name: String,
    /// The pixel shader in force, which an earlier pass may have set.
    pub shader: PassShader,
    pub(crate) span: Span,
    pub(crate) actions: Vec<Action>,
}

/// The pixel shader of a pass.
#[derive(Clone, Copy, Debug, Eq, PartialEq)]
#[non_exhaustive]
pub enum PassShader {
    /// The one at this index of [`Effect::shaders`].
    Assembly(usize),
    /// None: the pass uses the fixed-function pipeline.
    FixedFunction,
    /// One that is compiled from HLSL.
    Hlsl,
    /// Assembly of a later model, or a value that names no shader.
    Other,
}

#[derive(Clone, Debug)]
pub(crate) enum Action {
    Set {
        state: &'static StateRow,
        index: usize,
        value: Arc<Formula>,
        span: Span,
    },
    /// Binds a texture slot, or nothing, to a stage.
    Bind {
        stage: usize,
        slot: Option<usize>,
        span: Span,
    },
}

/// What Fusion's XML adds.
#[derive(Debug, Default)]
pub(crate) struct Fusion {
    pub dx8: bool,
    pub background: bool,
    pub settings: Vec<Setting>,
    /// The texture slot for each stage where the effect binds none.
    pub slots: [Option<usize>; STAGES],
}

impl Effect {
    /// Parses an effect, or a shader as text or bytecode; the content tells which.
    ///
    /// # Errors
    /// If it does not parse, or has no ps_1_x shader. A faulty shader within an effect is no error
    /// here, so that it does not hide the others: see [`shaders`](Self::shaders).
    pub fn parse(source: impl AsRef<[u8]>) -> Result<Self, Error> {
        Self::parse_with(source, &ParseOptions::default())
    }

    /// As [`parse`](Self::parse), with a file name, macros and includes. With the feature `fusion`,
    /// the resolver is also asked for the effect's XML file.
    pub fn parse_with(source: impl AsRef<[u8]>, options: &ParseOptions) -> Result<Self, Error> {
        let bytes = source.as_ref();
        if let Some(shader) = Shader::from_bytecode(bytes, options.name) {
            return shader.map(Self::from);
        }
        #[cfg(feature = "fusion")]
        if let Some(effect) = fusion::from_xml(bytes, options) {
            return effect;
        }
        let effect = Self::from_text(bytes, options)?;
        #[cfg(feature = "fusion")]
        let effect = fusion::with_xml_beside(effect, options)?;
        Ok(effect)
    }

    /// Not yet valid: every effect has at least one shader.
    fn empty(source: Option<Arc<Source>>) -> Self {
        Self {
            source,
            shaders: Vec::new(),
            parameters: Vec::new(),
            textures: Vec::new(),
            techniques: Vec::new(),
            prelude: Vec::new(),
            fusion: None,
            remarks: Vec::new(),
        }
    }

    fn from_text(bytes: &[u8], options: &ParseOptions) -> Result<Self, Error> {
        let (source, dialect) = text::read_text(bytes, options)?;
        let (whole, source) = (Span::new(0, source.text().len()), Arc::new(source));
        match dialect {
            Dialect::Assembly => {
                Shader::from_text(source, whole, Drafts::default()).map(Self::from)
            }
            Dialect::Effect => declarations::read(&source),
        }
    }

    /// Whether the input was a single shader, and no effect file.
    pub fn is_single_shader(&self) -> bool {
        self.source.is_none()
    }

    /// Every ps_1_x shader, used by a pass or not.
    pub fn shaders(&self) -> &[NamedShader] {
        &self.shaders
    }

    /// The variables that a scene can set.
    pub fn parameters(&self) -> impl Iterator<Item = &Parameter> {
        self.parameters.iter().filter(|parameter| parameter.derived.is_none())
    }

    /// The textures that a scene can give by name.
    pub fn textures(&self) -> &[TextureSlot] {
        &self.textures
    }

    /// The techniques, in the order written. A single shader has none.
    pub fn techniques(&self) -> &[Technique] {
        &self.techniques
    }

    pub(crate) fn finish(&self, draft: Draft) -> Diagnostic {
        match &self.source {
            Some(source) => draft.finish(&**source),
            None => draft.finish_in_file(self.shaders[0].shader.as_ref().map_or("", Shader::file)),
        }
    }
}

impl From<Shader> for Effect {
    fn from(shader: Shader) -> Self {
        Self {
            shaders: vec![NamedShader { name: "shader".to_owned(), shader: Ok(shader) }],
            ..Self::empty(None)
        }
    }
}
