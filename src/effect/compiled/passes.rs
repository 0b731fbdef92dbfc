//! Turns the states of a compiled effect's passes into actions.

use std::sync::Arc;

use super::bytes::damaged;
use super::file::{self, State, StateValue, Value};
use super::meaning::{Reading, name_or};
use crate::asm::preshader::Preshader;
use crate::asm::shader::Shader;
use crate::effect::preshader::{Formulas, Scope};
use crate::effect::states::{self, Index, Sets, StateRow};
use crate::effect::{Action, Choice, Code, Pass, Selected, Technique, constant_table};
use crate::hlsl::formula::Formula;
use crate::hlsl::tree::Type;
use crate::ir::layout::SAMPLER_STAGES;
use crate::ir::semantic::ShaderKind;
use crate::text::diagnostic::words::quoted;
use crate::text::diagnostic::{Draft, Span};

/// A compiled effect has no lines to point at.
const NOWHERE: Span = Span { start: 0, end: 0 };

/// A technique while it is being read.
#[derive(Default)]
struct Progress {
    actions: Vec<Action>,
    /// The stages that a state has given a texture.
    bound: [bool; SAMPLER_STAGES],
    pixel_shader: Selected,
    /// `technique_pass`
    name: String,
}

fn misfit(state: &State) -> Draft {
    damaged(format!("gives the state `{}` a value of another type", state.name))
}

fn undeclared(name: &str) -> Draft {
    damaged(format!("uses {}, which it does not declare", quoted(name)))
}

impl Reading<'_> {
    pub fn technique(&mut self, number: usize, written: &file::Technique) -> Result<(), Draft> {
        let (mut progress, mut passes) = (Progress::default(), Vec::new());
        let name = name_or(&written.name, "technique", number);
        for (number, pass) in written.passes.iter().enumerate() {
            let own_name = name_or(&pass.name, "pass", number);
            progress.name = format!("{name}_{own_name}");
            pass.states.iter().try_for_each(|state| self.state(state, None, &mut progress))?;
            passes.push(Pass {
                name: own_name,
                shader: self.effect.pass_shader(progress.pixel_shader),
                span: NOWHERE,
                annotations: self.annotations(&pass.annotations)?,
                actions: std::mem::take(&mut progress.actions),
            });
        }
        let (annotations, remarks) = (self.annotations(&written.annotations)?, Vec::new());
        self.effect.techniques.push(Technique {
            name,
            passes,
            span: NOWHERE,
            annotations,
            remarks,
        });
        Ok(())
    }

    /// `stage` is given for the states of a sampler, of which only those of a sampler count.
    fn state(
        &mut self,
        state: &State,
        stage: Option<usize>,
        progress: &mut Progress,
    ) -> Result<(), Draft> {
        self.states.spend(1, NOWHERE)?;
        let Some(row) = states::find(state.name) else { return Ok(()) };
        let index = match (stage, row.sets) {
            (None, _) => row.index_for(state.index),
            (_, Sets::Sampler) => None,
            (_, Sets::Unsupported(_)) => stage,
            _ => stage.filter(|_| row.index == Index::Sampler),
        };
        match (row.sets, index) {
            (Sets::Nothing, _) | (_, None) => Ok(()),
            (Sets::Shader(kind), _) => self.set_shader(kind, state, progress),
            (Sets::Texture, Some(stage)) => {
                let slot = self.object(state)?.map(|found| self.slots.get(&found).copied());
                let slot = slot.map(|slot| slot.ok_or_else(|| misfit(state))).transpose()?;
                progress.bound[stage] = true;
                progress.actions.push(Action::Bind { stage, slot, span: NOWHERE });
                Ok(())
            }
            (Sets::Sampler, Some(stage)) => self.set_sampler(state, stage, progress),
            (_, Some(index)) => {
                let (formula, ty) = self.numbers_of(row, state)?;
                progress.actions.extend(row.actions(index, formula, &ty, NOWHERE));
                Ok(())
            }
        }
    }

    fn formulas(&mut self, preshader: &Preshader) -> Result<Formulas<'_>, Draft> {
        let scope = Scope { parameters: &self.effect.parameters, indices: &self.parameters };
        Formulas::of(preshader, scope, &mut self.numbers)
    }

    fn index_formula(&mut self, preshader: &Preshader) -> Result<Formula, Draft> {
        let formulas = self.formulas(preshader)?;
        Ok(formulas.formula(&[formulas.flow.output(0, 0)]))
    }

    /// Under the parameters' defaults.
    fn evaluate(&mut self, formula: &Formula) -> Result<Vec<f64>, Draft> {
        self.numbers.spend(self.effect.parameters.len(), NOWHERE)?;
        let mut values = vec![Vec::new(); self.effect.parameters.len()];
        for index in formula.parameters() {
            values[index].clone_from(&self.effect.parameters[index].default);
        }
        Ok(formula.evaluate(&values))
    }

    /// The variable or the part of one that a state names. An index is that of the defaults.
    fn path(&mut self, state: &State) -> Result<Option<String>, Draft> {
        Ok(match &state.value {
            StateValue::Reference(path) => {
                self.numbers.spend(path.len(), NOWHERE)?;
                Some(path.clone())
            }
            StateValue::Element(array, index) => {
                self.numbers.spend(array.len(), NOWHERE)?;
                let index = self.index_formula(index)?;
                Some(format!("{array}[{}]", self.evaluate(&index)?[0] as usize))
            }
            _ => None,
        })
    }

    /// The variable and the element that a state names. `None` is `NULL`.
    fn object(&mut self, state: &State) -> Result<Option<(usize, usize)>, Draft> {
        let Some(path) = self.path(state)? else { return Ok(None) };
        let (name, element) = path.trim_end_matches(']').split_once('[').unwrap_or((&path, "0"));
        let found = self.variables.get(name).copied().zip(element.parse().ok());
        found.map(Some).ok_or_else(|| undeclared(&path))
    }

    fn numbers_of(&mut self, row: &StateRow, state: &State) -> Result<(Formula, Type), Draft> {
        let (formula, ty) = match (self.path(state)?, &state.value) {
            (Some(path), _) => self.part(&path).ok_or_else(|| undeclared(&path))?,
            // The compiler makes ints of a colour's numbers, and D3DX takes the first as packed.
            (_, StateValue::Constant(Value::Numbers(numbers)))
                if matches!(row.sets, Sets::Color(_))
                    && state.ty.numeric().is_some_and(|numeric| !numeric.scalar.is_float()) =>
            {
                (Formula::Numbers(numbers[..1].to_vec()), Type::INT)
            }
            (_, StateValue::Constant(Value::Numbers(numbers))) => {
                // D3DX copies them as they lie, whatever matrix they are.
                (Formula::Numbers(numbers.clone()), file::list_of(numbers.len()))
            }
            (_, StateValue::Expression(preshader)) => {
                let formulas = self.formulas(preshader)?;
                (formulas.formula(&file::results(&formulas.flow, &state.ty)), state.ty.clone())
            }
            _ => return Err(misfit(state)),
        };
        // Each register gets a copy of the formula.
        let size = if let StateValue::Expression(code) = &state.value { code.len() } else { 0 };
        self.numbers.spend(ty.len().saturating_mul(ty.len() / 4 + 4 * size + 1), NOWHERE)?;
        if ty.len() == 0 { Err(misfit(state)) } else { Ok((formula, ty)) }
    }

    /// The numbers of a parameter that a path such as `lights[1].color` names.
    fn part(&mut self, path: &str) -> Option<(Formula, Type)> {
        let mut steps = path.split(['.', '[']);
        let index = *self.parameters.get(steps.next()?)?;
        let (mut ty, mut first) = (&self.effect.parameters[index].ty, 0);
        for step in steps {
            ty = match ty {
                Type::Array(element, count) => {
                    let at = step.strip_suffix(']')?.parse::<u32>().ok().filter(|at| at < count)?;
                    first += at as usize * element.len();
                    element
                }
                Type::Struct(definition) => {
                    self.numbers.spend(definition.members.len(), NOWHERE).ok()?;
                    let at = definition.members.iter().position(|found| found.name.text == step)?;
                    first += definition.offset(at);
                    &definition.members[at].ty
                }
                _ => return None,
            };
        }
        Some((Formula::Parameter(index).pick(first..first + ty.len()), ty.clone()))
    }

    /// `Sampler[stage] = value`
    fn set_sampler(
        &mut self,
        state: &State,
        stage: usize,
        progress: &mut Progress,
    ) -> Result<(), Draft> {
        if let StateValue::Constant(Value::Samplers(own)) = &state.value {
            return own[0].iter().try_for_each(|state| self.state(state, Some(stage), progress));
        }
        let Some(sampler) = self.object(state)? else { return Ok(()) };
        let is_bare = self.file.variables[sampler.0].states(sampler.1).is_empty();
        self.put_sampler(sampler, stage, is_bare, progress)
    }

    /// If it names no texture and `brings_own`, the texture of its own name goes on the stage too.
    fn put_sampler(
        &mut self,
        sampler: (usize, usize),
        stage: usize,
        brings_own: bool,
        progress: &mut Progress,
    ) -> Result<(), Draft> {
        if let Some(&slot) = self.slots.get(&sampler).filter(|_| brings_own) {
            progress.actions.push(Action::Bind { stage, slot: Some(slot), span: NOWHERE });
        }
        let states = self.file.variables[sampler.0].states(sampler.1);
        states.iter().try_for_each(|state| self.state(state, Some(stage), progress))
    }

    fn set_shader(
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
        match &self.effect.programs[at] {
            program if program.kind != kind => Err(damaged("sets a shader of the other stage")),
            program => match program.code.clone() {
                Ok(Code::Assembly(shader)) => {
                    Ok(Choice { selected, actions: self.shader_actions(&shader, progress)? })
                }
                _ => Ok(selected.into()),
            },
        }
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
