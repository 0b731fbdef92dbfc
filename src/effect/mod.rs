//! Effects: shaders together with the states, parameters and textures that make their picture.

mod action;
pub(crate) mod annotation;
mod compiled;
mod constant_table;
#[cfg(feature = "fusion")]
mod fusion;
mod names;
mod parameter;
mod preshader;
mod procedural;
mod read;
pub(crate) mod states;

use std::sync::Arc;

pub(crate) use action::{Action, Choice, Code, Program, Selected};
use annotation::Annotations;
pub use parameter::Parameter;

use crate::asm::shader::Shader;
use crate::ir::layout::FIRST_VERTEX_STAGE;
use crate::ir::semantic::ShaderKind;
use crate::ir::state::{Setting, TextureKind};
use crate::text::cursor::Dialect;
use crate::text::diagnostic::{Diagnostic, Draft, Drafts, Error, Span};
use crate::text::{self, ParseOptions, Source};

/// An effect file, or a single shader seen as an effect of one pass.
#[derive(Debug)]
pub struct Effect {
    /// The input's name.
    pub(crate) file: String,
    /// What the spans of its states count in; `None` if it has no text of its own.
    pub(crate) source: Option<Arc<Source>>,
    /// The macros that it was read with, for a vertex shader that a scene adds.
    pub(crate) defines: Vec<(String, String)>,
    is_single_shader: bool,
    /// Every shader. A single shader is the first.
    pub(crate) programs: Vec<Program>,
    /// Those of them that are ps_1_x assembly.
    pub(crate) shaders: Vec<NamedShader>,
    pub(crate) parameters: Vec<Parameter>,
    pub(crate) textures: Vec<TextureSlot>,
    pub(crate) techniques: Vec<Technique>,
    /// What samplers with a `register` set before the first pass.
    pub(crate) prelude: Vec<Action>,
    pub(crate) fusion: Option<Fusion>,
    /// About the effect as a whole.
    pub(crate) remarks: Vec<Diagnostic>,
    /// What it was read from, if it was compiled.
    compiled: Option<compiled::File>,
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
    /// The function that fills it.
    maker: Option<procedural::Maker>,
    pub(crate) semantic: Option<String>,
    pub(crate) annotations: Annotations,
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
    pub(crate) annotations: Annotations,
}

/// One drawing of the mesh or the quad.
#[derive(Debug)]
#[non_exhaustive]
pub struct Pass {
    /// Its name, or `pass0` and so on.
    pub name: String,
    /// The pixel shader in force, which an earlier pass may have set.
    pub shader: PassShader,
    pub(crate) span: Span,
    pub(crate) actions: Vec<Action>,
    pub(crate) annotations: Annotations,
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

/// What Fusion's XML adds.
#[derive(Debug, Default)]
pub(crate) struct Fusion {
    pub dx8: bool,
    pub background: bool,
    pub settings: Vec<Setting>,
    /// The texture slot for each stage where the effect binds none.
    pub slots: [Option<usize>; FIRST_VERTEX_STAGE],
}

impl Effect {
    /// Parses an effect, as text or compiled, or a shader as assembly, bytecode or HLSL; the
    /// content tells which.
    ///
    /// # Errors
    /// If it does not parse, or holds nothing of Direct3D 8 or 9. A faulty shader within an
    /// effect is no error here, so that it does not hide the others: see
    /// [`shaders`](Self::shaders).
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
        let compiled = compiled::read(bytes, options.name);
        let effect = compiled.unwrap_or_else(|| Self::from_text(bytes, options))?;
        let effect = Self { defines: options.defines.clone(), ..effect };
        #[cfg(feature = "fusion")]
        let effect = fusion::with_xml_beside(effect, options)?;
        Ok(effect)
    }

    fn empty(file: &str, source: Option<Arc<Source>>) -> Self {
        Self {
            file: file.to_owned(),
            source,
            defines: Vec::new(),
            is_single_shader: false,
            programs: Vec::new(),
            shaders: Vec::new(),
            parameters: Vec::new(),
            textures: Vec::new(),
            techniques: Vec::new(),
            prelude: Vec::new(),
            fusion: None,
            remarks: Vec::new(),
            compiled: None,
        }
    }

    fn from_text(bytes: &[u8], options: &ParseOptions) -> Result<Self, Error> {
        let (source, dialect) = text::read_text(bytes, options)?;
        let (whole, source) = (Span::new(0, source.text().len()), Arc::new(source));
        match dialect {
            Dialect::Assembly => {
                Shader::from_text(source, whole, Drafts::default()).map(Self::from)
            }
            Dialect::Effect => read::read(&source, options),
        }
    }

    /// Whether the input was a single shader, and no effect file.
    pub fn is_single_shader(&self) -> bool {
        self.is_single_shader
    }

    /// For a single shader, whether it is a vertex or a pixel shader.
    pub fn single_shader_kind(&self) -> Option<ShaderKind> {
        self.programs.first().filter(|_| self.is_single_shader).map(|program| program.kind)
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
            None => draft.finish_in_file(&self.file),
        }
    }

    /// Adds a shader under a name that is not yet taken.
    fn add_program(
        &mut self,
        name: String,
        kind: ShaderKind,
        code: Result<Code, Error>,
    ) -> Selected {
        self.programs.push(Program { name, kind, code, listed: None, inputs: Default::default() });
        Selected::Program(self.programs.len() - 1)
    }

    /// Adds a ps_1_x shader, faulty or not, which [`shaders`](Self::shaders) then lists too.
    fn add_listed(&mut self, name: String, shader: Result<Shader, Error>) -> Selected {
        let (code, listed) = (shader.clone().map(Code::Assembly), Some(self.shaders.len()));
        self.shaders.push(NamedShader { name: name.clone(), shader });
        let (kind, inputs) = (ShaderKind::Pixel, Default::default());
        self.programs.push(Program { name, kind, code, listed, inputs });
        Selected::Program(self.programs.len() - 1)
    }

    fn add_assembly(&mut self, name: String, shader: Shader) -> Selected {
        match shader.is_ps1() {
            true => self.add_listed(name, Ok(shader)),
            false => self.add_program(name, shader.kind(), Ok(Code::Assembly(shader))),
        }
    }

    /// What a pass shows of its pixel shader.
    fn pass_shader(&self, selected: Selected) -> PassShader {
        match selected {
            Selected::FixedFunction => PassShader::FixedFunction,
            Selected::Unusable => PassShader::Other,
            Selected::Program(index) => match &self.programs[index] {
                Program { listed: Some(index), .. } => PassShader::Assembly(*index),
                Program { code: Ok(Code::Assembly(_)), .. } => PassShader::Other,
                _ => PassShader::Hlsl,
            },
        }
    }

    /// The file's own text, or the disassembly of its first shader.
    pub(crate) fn original_text(&self) -> String {
        match (&self.source, self.programs.first().map(|program| &program.code)) {
            (Some(source), _) => source.pool[source.file_at(0).1.range()].to_owned(),
            _ if self.compiled.is_some() => self.to_asm().unwrap_or_default(),
            (_, Some(Ok(Code::Assembly(shader)))) => shader.original_text(),
            _ => String::new(),
        }
    }
}

impl From<Shader> for Effect {
    fn from(shader: Shader) -> Self {
        let mut effect = Self { is_single_shader: true, ..Self::empty(shader.file(), None) };
        effect.add_table(&shader);
        effect.add_assembly("shader".to_owned(), shader);
        effect
    }
}
