//! Which shader a compiled state means, and what setting it does.

use std::sync::Arc;

use super::NOWHERE;
use super::bytes::damaged;
use super::file::{State, StateValue, Value};
use super::meaning::Reading;
use super::passes::Progress;
use super::values::{misfit, undeclared};
use crate::asm::shader::Shader;
use crate::effect::preshader::Scope;
use crate::effect::{Action, Choice, Code, Selected, constant_table};
use crate::hlsl::formula::Formula;
use crate::ir::semantic::ShaderKind;
use crate::text::diagnostic::Draft;

impl Reading<'_> {
    pub fn set_shader(
        &mut self,
        kind: ShaderKind,
        state: &State,
        progress: &mut Progress,
    ) -> Result<(), Draft> {
        let (shaders, index) = self.shader_choices(state)?;
        self.states.spend(shaders.len(), NOWHERE)?;
        let choices = shaders.into_iter().map(|shader| match shader {
            Some(shader) => self.choice(shader, kind, progress),
            None => Ok(Choice::default()),
        });
        let choices = choices.collect::<Result<Arc<[_]>, _>>()?;
        if kind == ShaderKind::Pixel {
            let at = index.as_ref().map(|index| self.evaluate(index)).transpose()?;
            let choice = Choice::among(&choices, at.map(Formula::Numbers).as_ref(), &[]);
            progress.pixel_shader = choice.map_or(Selected::Unusable, |found| found.selected);
        }
        let index = index.map(Arc::new);
        progress.actions.push(Action::Shader { kind, choices, index, span: NOWHERE });
        Ok(())
    }

    /// One of the file's shaders or none; or those of an array, with the index among them.
    fn shader_choices(
        &mut self,
        state: &State,
    ) -> Result<(Vec<Option<usize>>, Option<Formula>), Draft> {
        let file = self.file;
        let objects = |variable: usize| match &file.variables[variable].value {
            Value::Objects(objects) => Ok(&objects[..]),
            _ => Err(misfit(state)),
        };
        let (objects, index) = match &state.value {
            &StateValue::Shader(shader) => return Ok((vec![Some(shader)], None)),
            StateValue::Element(array, index) => {
                let variable = *self.variables.get(&**array).ok_or_else(|| undeclared(array))?;
                (objects(variable)?, Some(self.index_formula(index)?))
            }
            StateValue::Constant(Value::Objects(objects)) => (&objects[..1], None),
            _ => match self.object(state)? {
                Some((variable, element)) => {
                    let all = objects(variable)?;
                    (std::slice::from_ref(all.get(element).ok_or_else(|| misfit(state))?), None)
                }
                None => return Ok((vec![None], None)),
            },
        };
        Ok((objects.iter().map(|&object| file.shader_in(object)).collect(), index))
    }

    fn choice(
        &mut self,
        index: usize,
        kind: ShaderKind,
        progress: &mut Progress,
    ) -> Result<Choice, Draft> {
        let suffix = match (&self.file.shaders[index], kind) {
            (Ok(shader), _) if shader.is_ps1() => "",
            (_, ShaderKind::Pixel) => "_ps",
            _ => "_vs",
        };
        let selected = self.program(index, kind, &format!("{}{suffix}", progress.name));
        let Selected::Program(at) = selected else { return Ok(selected.into()) };
        let program = &self.effect.programs[at];
        if program.kind != kind {
            return Err(damaged("sets a shader of the other stage"));
        }
        let Ok(Code::Assembly(shader)) = program.code.clone() else { return Ok(selected.into()) };
        Ok(Choice { selected, actions: self.shader_actions(&shader, progress)? })
    }

    /// What setting a shader does. A sampler that names no texture reads what is on its stage.
    fn shader_actions(
        &mut self,
        shader: &Shader,
        progress: &mut Progress,
    ) -> Result<Vec<Action>, Draft> {
        self.states.spend(shader.table().constants.len() / 8, NOWHERE)?;
        let first = progress.actions.len();
        for (name, element, stage) in constant_table::samplers(shader) {
            if let Some(&variable) = self.variables.get(name) {
                self.put_sampler((variable, element), stage, !progress.bound[stage], progress)?;
            }
        }
        let scope = Scope { parameters: &self.effect.parameters, indices: &self.parameters };
        progress.actions.extend(constant_table::ps1_constants(shader, scope, &mut self.numbers)?);
        Ok(progress.actions.split_off(first))
    }
}
