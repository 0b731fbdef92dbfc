//! Turns the states of a compiled effect's passes into actions.

use super::NOWHERE;
use super::file::{self, State, StateValue, Value};
use super::meaning::{Reading, name_or};
use super::values::misfit;
use crate::effect::states::{self, Index, Sets};
use crate::effect::{Action, Pass, Selected, Technique};
use crate::ir::layout::SAMPLER_STAGES;
use crate::text::diagnostic::Draft;

/// A technique while it is being read.
#[derive(Default)]
pub struct Progress {
    pub actions: Vec<Action>,
    /// The stages that a state has given a texture.
    pub bound: [bool; SAMPLER_STAGES],
    pub pixel_shader: Selected,
    /// `technique_pass`
    pub name: String,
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
        let Some((variable, element)) = self.object(state)? else { return Ok(()) };
        let is_bare = self.file.variables[variable].states(element).is_empty();
        self.put_sampler((variable, element), stage, is_bare, progress)
    }

    /// If it names no texture and `brings_own`, the texture of its own name goes on the stage too.
    pub fn put_sampler(
        &mut self,
        (variable, element): (usize, usize),
        stage: usize,
        brings_own: bool,
        progress: &mut Progress,
    ) -> Result<(), Draft> {
        if let Some(&slot) = self.slots.get(&(variable, element)).filter(|_| brings_own) {
            progress.actions.push(Action::Bind { stage, slot: Some(slot), span: NOWHERE });
        }
        let states = self.file.variables[variable].states(element);
        states.iter().try_for_each(|state| self.state(state, Some(stage), progress))
    }
}
