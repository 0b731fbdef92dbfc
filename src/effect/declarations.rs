//! Gives meaning to an effect's variables and `asm` blocks.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use super::states;
use super::{Effect, Parameter, Selected, TextureSlot};
use crate::asm::shader::Shader;
use crate::asm::syntax::version::{self, LATER_MODEL_HELP, Model};
use crate::hlsl::expression::{self, Scope};
use crate::hlsl::formula::Formula;
use crate::hlsl::syntax::{self, Assignment, Budget, Syntax, Value, Variable};
use crate::hlsl::typed::Typed;
use crate::hlsl::types::{LONGEST_VALUE, Type};
use crate::ir::state::TextureKind;
use crate::text::HLSL_HELP;
use crate::text::Source;
use crate::text::cursor::{Cursor, Dialect};
use crate::text::diagnostic::{Code, Diagnostic, Draft, Drafts, Error, Span};

/// Annotations that name a texture's file.
const FILE_ANNOTATIONS: [&str; 5] = ["ResourceName", "name", "file", "filename", "texture"];

/// What a name that is no number stands for.
#[derive(Clone, Copy)]
pub enum Object<'a> {
    Texture(usize),
    /// Its states, and the slot of its own name if they name no texture.
    Sampler(&'a [Assignment<'a>], Option<usize>),
    Shader(&'a Value<'a>),
}

pub struct Reading<'a> {
    pub source: &'a Source,
    pub effect: Effect,
    pub scope: Scope<'a>,
    /// The default of each parameter.
    pub values: Vec<Vec<f64>>,
    /// Initialisers that could not be read, which matters only if a state uses the parameter.
    pub faults: HashMap<usize, Draft>,
    pub objects: HashMap<&'a str, Object<'a>>,
    /// What each `asm` block is to a pass.
    pub blocks: Vec<Selected>,
    pub budget: Budget,
    /// In lower case, since they become file names, where case may not count.
    shader_names: HashSet<String>,
}

pub fn read(source: &Arc<Source>) -> Result<Effect, Error> {
    let fail = |error: Draft| Error::from(error.finish(&**source));
    let syntax = syntax::parse(source.text()).map_err(fail)?;
    let mut reading = Reading {
        source,
        effect: Effect::empty(source.name(), Some(source.clone())),
        scope: Scope::new(),
        values: Vec::new(),
        faults: HashMap::new(),
        objects: HashMap::new(),
        blocks: Vec::new(),
        budget: Budget::default(),
        shader_names: HashSet::new(),
    };
    reading.shaders(&syntax, source)?;
    syntax.variables.iter().try_for_each(|variable| reading.variable(variable)).map_err(fail)?;
    reading.techniques(&syntax).map_err(fail)?;
    Ok(reading.effect)
}

/// A listing from the effect compiler starts with the arithmetic that the host does on constants.
fn skip_preshader(cursor: &mut Cursor) {
    cursor.skip_trivia();
    let in_preshader = cursor.peek_token() == "preshader";
    while in_preshader && cursor.peek().is_some() && version::statement(&mut { *cursor }).is_none()
    {
        cursor.token();
        cursor.skip_trivia();
    }
}

/// Lets a limit end the reading, and hands any other fault to the caller.
pub fn unless_limit<T>(result: Result<T, Draft>) -> Result<Result<T, Draft>, Draft> {
    match result {
        Err(error) if error.code() == Code::Limit => Err(error),
        other => Ok(other),
    }
}

impl<'a> Reading<'a> {
    pub fn cursor(&self, span: Span) -> Cursor<'a> {
        Cursor::within(self.source.text(), span, Dialect::Effect)
    }

    pub fn expression(
        &mut self,
        span: Span,
        keyword: &dyn Fn(&str) -> Option<f64>,
    ) -> Result<Typed, Draft> {
        expression::read(self.source.text(), span, &self.scope, keyword, &mut self.budget)
    }

    /// A value that is known now, such as an index.
    pub fn number(&mut self, span: Span) -> Result<f64, Draft> {
        Ok(self.expression(span, &|_| None)?.formula.evaluate(&self.values)[0])
    }

    pub fn add_shader(&mut self, name: &str, shader: Result<Shader, Error>) -> Selected {
        let (mut name, index) = (name.to_owned(), self.effect.shaders.len());
        while !self.shader_names.insert(name.to_ascii_lowercase()) {
            name = format!("{name}_{}", index + 1);
        }
        self.effect.add_program(
            name,
            crate::ShaderKind::Pixel,
            shader.map(super::Code::Assembly),
            true,
        )
    }

    fn shaders(&mut self, syntax: &Syntax, source: &Arc<Source>) -> Result<(), Error> {
        let mut skipped = Drafts::default();
        for block in &syntax.blocks {
            let mut cursor = Cursor::within(source.text(), block.span, Dialect::Assembly);
            skip_preshader(&mut cursor);
            let span = Span { start: cursor.at as u32, ..block.span };
            let shader = match version::statement(&mut cursor) {
                Some((model @ (Model::Vertex | Model::Later(_)), _)) => {
                    let kind = if matches!(model, Model::Vertex) {
                        crate::ShaderKind::Vertex
                    } else {
                        crate::ShaderKind::Pixel
                    };
                    let code = Shader::from_text(
                        source.clone(),
                        span,
                        Drafts::for_one_of(syntax.blocks.len()),
                    )
                    .map(super::Code::Assembly);
                    self.effect.add_program(
                        format!(
                            "{}_{}s",
                            block.name,
                            if kind == crate::ShaderKind::Vertex { 'v' } else { 'p' }
                        ),
                        kind,
                        code,
                        false,
                    )
                }
                Some((Model::Xbox, span)) => {
                    let message = format!("`{}` is skipped: it is no ps_1_x shader", block.name);
                    skipped.push(Draft::note(Code::Version, span, message).help(LATER_MODEL_HELP));
                    Selected::Unusable
                }
                _ => {
                    let drafts = Drafts::for_one_of(syntax.blocks.len());
                    self.add_shader(&block.name, Shader::from_text(source.clone(), span, drafts))
                }
            };
            self.blocks.push(shader);
        }
        if let Some(warning) = &syntax.unclosed {
            skipped.push(warning.clone());
        }
        self.effect.remarks = skipped.finish(self.source);
        if self.effect.shaders.is_empty() && syntax.techniques.is_empty() {
            let error = self.why_no_shader(syntax);
            return Err(Error::new(self.effect.remarks.drain(..).chain([error]).collect()));
        }
        Ok(())
    }

    fn why_no_shader(&self, syntax: &Syntax) -> Diagnostic {
        let passes = syntax.techniques.iter().flat_map(|technique| &technique.passes);
        let in_states = passes.flat_map(|pass| &pass.states).map(|state| &state.value);
        let in_variables = syntax.variables.iter().filter_map(|variable| variable.value.as_ref());
        let is_compiled = |value: &&Value| self.cursor(value.span).peek_token() == "compile";
        if let Some(compiled) = in_states.chain(in_variables).find(is_compiled)
            && self.effect.remarks.is_empty()
        {
            let message = "this effect's shaders are all HLSL; rephase translates ps_1_x assembly";
            let error = Draft::error(Code::Version, compiled.span, message);
            return error.help(HLSL_HELP).finish(self.source);
        }
        let help = "rephase translates the `asm { ps.1.x ... }` blocks; \
                    fixed-function passes have none";
        Diagnostic::error(Code::Version, "this effect has no ps_1_x assembly pixel shader")
            .in_file(self.source.name())
            .with_help(help)
    }

    fn variable(&mut self, variable: &'a Variable<'a>) -> Result<(), Draft> {
        if let Some(ty) = Type::named(variable.type_name) {
            return self.parameter(variable, ty);
        }
        let type_name = format!("{:.16}", variable.type_name).to_ascii_lowercase();
        let object = if type_name.starts_with("texture") {
            Object::Texture(self.texture(variable, &type_name))
        } else if type_name.starts_with("sampler") && variable.length.is_none() {
            let states = variable.value.as_ref().map_or(&[][..], |value| &value.states);
            let names_texture =
                states.iter().any(|state| state.name.eq_ignore_ascii_case("texture"));
            Object::Sampler(states, (!names_texture).then(|| self.texture(variable, &type_name)))
        } else if let Some(value) = &variable.value {
            Object::Shader(value)
        } else {
            return Ok(());
        };
        self.objects.insert(variable.name, object);
        Ok(())
    }

    fn annotation(&self, variable: &Variable, name: &str) -> Option<Span> {
        let found = variable
            .annotations
            .iter()
            .find(|annotation| annotation.name.eq_ignore_ascii_case(name));
        found.map(|annotation| annotation.value.span)
    }

    fn text_annotation(&self, variable: &Variable, name: &str) -> Option<(String, Span)> {
        let span = self.annotation(variable, name)?;
        Some((
            self.cursor(span).string().filter(|text| !text.is_empty())?.replace("\\\\", "\\"),
            span,
        ))
    }

    fn texture(&mut self, variable: &Variable, type_name: &str) -> usize {
        let file = FILE_ANNOTATIONS.iter().find_map(|name| self.text_annotation(variable, name));
        let stated = ["ResourceType", "TextureType", "type"]
            .iter()
            .find_map(|name| self.text_annotation(variable, name));
        let words = stated.map_or(type_name.to_owned(), |(stated, _)| {
            format!("{type_name} {}", stated.to_lowercase())
        });
        let kinds = [
            ("cube", TextureKind::Cube),
            ("3d", TextureKind::D3),
            ("volume", TextureKind::D3),
            ("2d", TextureKind::D2),
        ];
        self.effect.textures.push(TextureSlot {
            name: variable.name.to_owned(),
            kind: kinds.into_iter().find(|(word, _)| words.contains(word)).map(|(_, kind)| kind),
            named_at: file.as_ref().map(|&(_, span)| span),
            file: file.map(|(file, _)| file),
            ..TextureSlot::default()
        });
        self.effect.textures.len() - 1
    }

    fn parameter(&mut self, variable: &'a Variable<'a>, mut ty: Type) -> Result<(), Draft> {
        let index = self.values.len();
        let mut value = None;
        if let Some(written) = &variable.value {
            match unless_limit(self.expression(written.span, &states::direct3d_number))? {
                Ok(typed) => value = Some((typed, written.span)),
                Err(fault) => drop(self.faults.insert(index, fault)),
            }
        }
        if let Some(length) = variable.length {
            let given = value.as_ref().map_or(1, |(value, _)| value.ty.len().div_ceil(ty.len()));
            let stated = unless_limit(self.number(length))?.map_or(given, |length| length as usize);
            // What lies beyond could not reach a pixel shader's constants in one piece.
            ty.elements = stated.clamp(1, LONGEST_VALUE / ty.len());
        }
        let formula = value
            .map(|(value, span)| value.convert(ty, self.cursor(span).peek_token() == "{").formula);
        let formula = formula.unwrap_or(Formula::Numbers(vec![0.0; ty.len()]));
        let mut bound =
            |name| self.annotation(variable, name).and_then(|span| self.number(span).ok());
        let range = bound("UIMin").zip(bound("UIMax")).map(Into::into);
        self.values.push(formula.evaluate(&self.values));
        self.effect.parameters.push(Parameter {
            name: variable.name.to_owned(),
            type_name: format!(
                "{}{}",
                variable.type_name,
                variable.length.map_or(String::new(), |_| format!("[{}]", ty.elements))
            ),
            default: self.values[index].clone(),
            label: self.text_annotation(variable, "UIName").map(|(label, _)| label),
            range,
            is_color: self
                .text_annotation(variable, "UIWidget")
                .is_some_and(|(widget, _)| widget.eq_ignore_ascii_case("color")),
            derived: variable.is_static.then_some(formula),
            semantic: variable.semantic.map(str::to_owned),
            ..Parameter::new(String::new(), ty.tree())
        });
        self.scope.insert(variable.name, (index, ty));
        Ok(())
    }
}
