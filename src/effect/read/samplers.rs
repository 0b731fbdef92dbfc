//! Puts samplers and textures on their stages.

use super::Reading;
use super::passes::{Progress, is_null};
use crate::effect::{Action, Code, Selected};
use crate::hlsl::check::elements;
use crate::hlsl::formula::Formula;
use crate::hlsl::parse::ast::{Assignment, Expr, Form};
use crate::hlsl::tree::{GlobalId, Type};
use crate::ir::layout::FIRST_VERTEX_STAGE;
use crate::text::diagnostic::words::quoted;
use crate::text::diagnostic::{self, Draft, Span};

impl<'a> Reading<'a> {
    /// The global in `name`, `<name>` or `(name[1])`, with any index.
    pub fn reference(
        &mut self,
        value: &Expr<'a>,
        what: &str,
    ) -> Result<(GlobalId, Option<Formula>), Draft> {
        let (name, index) = match &value.bare().form {
            Form::Index(pair) => {
                (pair[0].bare(), Some(self.checker.state_value(&pair[1], None)?.0))
            }
            Form::Fault(fault) => return Err(fault.clone()),
            _ => (value.bare(), None),
        };
        let name = self.source.text()[name.span.range()].trim_matches('"');
        let found = self.checker.object_named(name);
        let (id, element) = found.ok_or_else(|| self.undeclared(what, name, value.span))?;
        Ok((id, index.or(element.map(|element| Formula::Numbers(vec![element as f64])))))
    }

    /// As `reference`, with the index that the parameters' defaults give.
    pub fn element(&mut self, value: &Expr<'a>, what: &str) -> Result<(GlobalId, usize), Draft> {
        let (id, index) = self.reference(value, what)?;
        Ok((id, index.map_or(0, |index| index.evaluate(&self.checker.defaults)[0] as usize)))
    }

    fn undeclared(&self, what: &str, name: &str, span: Span) -> Draft {
        let message = format!("the effect declares no {what} {}", quoted(name));
        let others = self.checker.global_names().into_iter().filter(|&other| other != name);
        Draft::error(diagnostic::Code::State, span, message).suggest(name, others)
    }

    /// Those of a sampler or a stateblock.
    pub fn states_of(&self, id: GlobalId, element: usize) -> &'a [Assignment<'a>] {
        let value = self.value_of(id).and_then(|value| match &value.form {
            Form::List(all)
                if all.iter().take(element + 1).any(|one| matches!(one.form, Form::List(_))) =>
            {
                elements(value).get(element).copied()
            }
            Form::List(all) => all.get(element),
            _ => Some(value),
        });
        match value.map(|value| &value.form) {
            Some(Form::States(states)) => states,
            _ => &[],
        }
    }

    /// `Texture[stage] = value`
    pub fn texture_state(
        &mut self,
        stage: usize,
        value: &Expr<'a>,
        progress: &mut Progress,
    ) -> Result<(), Draft> {
        let (mut slot, span) = (None, value.span);
        if !is_null(value) {
            let (id, element) = self.element(value, "texture")?;
            let missing = || self.undeclared("texture", &self.checker.unit[id].name.text, span);
            slot = Some(self.slots.get(&(id, element)).copied().ok_or_else(missing)?);
        }
        progress.bound[stage] = true;
        progress.actions.push(Action::Bind { stage, slot, span });
        Ok(())
    }

    /// `Sampler[stage] = value`
    pub fn sampler_state(
        &mut self,
        stage: usize,
        value: &'a Expr<'a>,
        progress: &mut Progress,
    ) -> Result<(), Draft> {
        match &value.bare().form {
            Form::States(states) => self.states(states, Some(stage), progress),
            _ if is_null(value) => Ok(()),
            _ => {
                let (id, element) = self.element(value, "sampler")?;
                let global = &self.checker.unit[id];
                if !matches!(global.ty.innermost(), Type::Sampler(_)) {
                    return Err(self.undeclared("sampler", &global.name.text, value.span));
                }
                let is_bare = self.states_of(id, element).is_empty();
                self.put_sampler((id, element), stage, value.span, is_bare, progress)
            }
        }
    }

    /// If it names no texture and `brings_own`, the texture of its own name goes on the stage too.
    fn put_sampler(
        &mut self,
        (id, element): (GlobalId, usize),
        stage: usize,
        span: Span,
        brings_own: bool,
        progress: &mut Progress,
    ) -> Result<(), Draft> {
        if let Some(&slot) = self.slots.get(&(id, element)).filter(|_| brings_own) {
            progress.actions.push(Action::Bind { stage, slot: Some(slot), span });
        }
        self.states(self.states_of(id, element), Some(stage), progress)
    }

    /// What setting an HLSL shader does. A sampler that names no texture reads what is on its
    /// stage.
    pub fn shader_samplers(
        &mut self,
        selected: Selected,
        progress: &mut Progress,
    ) -> Result<Vec<Action>, Draft> {
        let Selected::Program(index) = selected else { return Ok(Vec::new()) };
        let Ok(Code::Hlsl(entry)) = &self.effect.programs[index].code else {
            return Ok(Vec::new());
        };
        let (compiled, first) = (entry.compiled.clone(), progress.actions.len());
        for sampler in &compiled.samplers {
            let (id, stage) = (sampler.global, sampler.stage);
            let (span, is_free) = (self.checker.unit[id].name.span, !progress.bound[stage]);
            self.put_sampler((id, sampler.element), stage, span, is_free, progress)?;
        }
        Ok(progress.actions.split_off(first))
    }

    /// For assembly, a sampler with `register(sN)` is on its stage before the first pass.
    pub fn prelude(&mut self) -> Result<(), Draft> {
        let mut progress = Progress::default();
        for id in (0..self.checker.declared.len()).map(GlobalId) {
            let Some(variable) = self.checker.declared[id.0].variable else { continue };
            let register = variable
                .registers
                .iter()
                .rfind(|register| register.bank == b's' && !register.profile.starts_with('v'));
            let ty = &self.checker.unit[id].ty;
            let Some(register) = register.filter(|_| matches!(ty.innermost(), Type::Sampler(_)))
            else {
                continue;
            };
            for (element, stage) in (0..ty.extent().0).zip(register.number..FIRST_VERTEX_STAGE) {
                let is_bare = self.states_of(id, element).is_empty();
                self.put_sampler((id, element), stage, variable.name.span, is_bare, &mut progress)?;
            }
        }
        self.effect.prelude = progress.actions;
        self.remark(progress.remarks);
        Ok(())
    }
}
