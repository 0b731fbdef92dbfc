//! Which shader a state means, and the HLSL ones among those.

use std::sync::Arc;

use super::passes::{Progress, is_null};
use super::{Reading, error_of, too_new};
use crate::effect::names::shortened;
use crate::effect::{self, Action, Choice, Selected};
use crate::hlsl::check::{Shader, elements};
use crate::hlsl::formula::Formula;
use crate::hlsl::parse::ast::{Expr, Form};
use crate::hlsl::tree::{Entry, GlobalId, Profile};
use crate::ir::semantic::ShaderKind;
use crate::text::diagnostic::{Code, Diagnostic, Draft, Error};
use crate::text::{ParseOptions, limits};

/// A file may have thousands of faulty shaders. After so many, each shows only so many errors.
const FULLY_REPORTED: usize = 16;
const FEW_ERRORS: usize = 4;

impl<'a> Reading<'a> {
    /// `PixelShader = value` or `VertexShader = value`
    pub fn shader_state(
        &mut self,
        kind: ShaderKind,
        value: &'a Expr<'a>,
        progress: &mut Progress,
    ) -> Result<Action, Draft> {
        let (written, index) = self.shader_choices(value)?;
        let mut choices = Vec::with_capacity(written.len());
        for one in written {
            let selected = self.selected(kind, one)?;
            choices.push(Choice { selected, actions: self.shader_samplers(selected, progress)? });
        }
        Ok(Action::Shader {
            kind,
            choices: choices.into(),
            index: index.map(Arc::new),
            span: value.span,
        })
    }

    /// The value itself; or the elements of an array, with an index that follows the parameters.
    fn shader_choices(
        &mut self,
        value: &'a Expr<'a>,
    ) -> Result<(Vec<&'a Expr<'a>>, Option<Formula>), Draft> {
        if let Form::Index(_) = value.bare().form
            && let (id, Some(index)) = self.reference(value, "shader")?
            && !index.parameters().is_empty()
            && let Some(list) = self.value_of(id)
        {
            let all = elements(list);
            self.budget.spend(all.len(), value.span)?;
            return Ok((all, Some(index)));
        }
        Ok((vec![value], None))
    }

    pub fn value_of(&self, id: GlobalId) -> Option<&'a Expr<'a>> {
        self.checker.declared[id.0].variable?.value.as_ref()
    }

    fn selected(&mut self, kind: ShaderKind, mut value: &'a Expr<'a>) -> Result<Selected, Draft> {
        let (span, mut variable) = (value.span, None);
        // A variable may be initialised from another, and nothing stops those from going in a ring.
        for _ in 0..limits::DEPTH {
            let selected = match &value.bare().form {
                _ if is_null(value) => Selected::FixedFunction,
                // Direct3D 8 took a vertex format in place of a shader.
                Form::Number(..) if kind == ShaderKind::Vertex => Selected::FixedFunction,
                Form::Assembly(block) => {
                    block.map_or(Selected::FixedFunction, |block| self.blocks[block])
                }
                Form::Compile(_) | Form::Fault(_) => self.compiled(kind, value.bare(), variable),
                _ => {
                    let (id, element) = self.element(value, "shader")?;
                    let all = self.value_of(id).map(elements).unwrap_or_default();
                    self.budget.spend(1 + all.len() / 16, span)?;
                    let message = "the effect gives this shader no code";
                    value = all
                        .get(element)
                        .ok_or_else(|| Draft::error(Code::State, value.span, message))?;
                    variable = (all.len() == 1).then_some(id);
                    continue;
                }
            };
            if let Selected::Program(index) = selected
                && let program = &self.effect.programs[index]
                && program.kind != kind
                && program.code.is_ok()
            {
                return Err(Draft::error(
                    Code::State,
                    span,
                    "this shader is one for the other stage",
                ));
            }
            return Ok(selected);
        }
        Ok(Selected::Unusable)
    }

    /// It is named after its variable, or else its function.
    fn compiled(
        &mut self,
        kind: ShaderKind,
        value: &Expr<'a>,
        variable: Option<GlobalId>,
    ) -> Selected {
        if let Some(&known) = self.compiles.get(&value.span.start) {
            return known;
        }
        let (name, shader) = match &value.form {
            Form::Compile(written) => {
                (written.function.text, self.checker.compile(written, value.span))
            }
            Form::Fault(fault) => ("shader", Err(vec![fault.clone()])),
            _ => return Selected::Unusable,
        };
        let name = shortened(variable.map_or(name, |id| &self.checker.unit[id].name.text));
        let selected = self.add_hlsl(&name, kind, shader);
        self.compiles.insert(value.span.start, selected);
        selected
    }

    fn add_hlsl(&mut self, name: &str, kind: ShaderKind, shader: Shader) -> Selected {
        let key = shader.as_ref().ok().map(Arc::as_ptr);
        if let Some(&known) = key.and_then(|key| self.shared.get(&key)) {
            return known;
        }
        let kind = shader.as_ref().map_or(kind, |compiled| compiled.profile.kind);
        // The unit is put in when it is whole.
        let entry =
            |compiled| Entry { source: self.source.clone(), unit: Arc::default(), compiled };
        let code = shader.map(entry).map(effect::Code::Hlsl).map_err(|mut errors| {
            if self.compiles.len() >= FULLY_REPORTED {
                errors.truncate(FEW_ERRORS);
            }
            error_of(errors, self.source)
        });
        let name = self.shader_names.claim(name, self.effect.programs.len() + 1);
        let selected = self.effect.add_program(name, kind, code);
        self.shared.extend(key.map(|key| (key, selected)));
        selected
    }

    /// A file with no technique, or one function of any file.
    pub fn lone_shader(&mut self, options: &ParseOptions) -> Result<(), Error> {
        let fail = |error| error_of(vec![error], self.source);
        let profile = options.profile.as_deref();
        let shader = match (self.checker.lone_shader(options), self.file.later_word) {
            (Some(Ok(shader)), _) => shader,
            (_, Some(word)) if profile.and_then(Profile::named).is_none() => {
                return Err(too_new(word, self.source));
            }
            (Some(Err(errors)), _) => return Err(error_of(errors, self.source)),
            (None, _) => return Err(self.no_entry_point()),
        };
        let name = shortened(&self.checker.unit[shader.function].name.text);
        let selected = self.add_hlsl(&name, shader.profile.kind, Ok(shader));
        self.variables().map_err(fail)?;
        let mut progress = Progress::default();
        self.effect.prelude = self.shader_samplers(selected, &mut progress).map_err(fail)?;
        self.remark(progress.remarks);
        self.effect.is_single_shader = true;
        Ok(())
    }

    fn no_entry_point(&self) -> Error {
        let message = "this file has no technique, and no function with the outputs of a shader";
        let error = Diagnostic::error(Code::EntryPoint, message).in_file(self.source.name());
        let error = error.with_help(
            "if it is a header, give the file that includes it; otherwise pass `--function NAME`",
        );
        Error::new(self.source.switched_off.iter().cloned().chain([error]).collect())
    }
}
