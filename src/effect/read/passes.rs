//! Turns the states of each pass into actions, and says what it had to leave out.

use std::collections::HashSet;
use std::rc::Rc;

use super::Reading;
use crate::effect::states::{self, Sets, StateRow};
use crate::effect::{self, Action, Choice, Pass, PassShader, Selected, Technique};
use crate::hlsl::formula::Formula;
use crate::hlsl::limits::unless_limit;
use crate::hlsl::parse::ast::{self, Assignment, Expr, Form};
use crate::hlsl::tree::Type;
use crate::ir::layout::SAMPLER_STAGES;
use crate::ir::semantic::ShaderKind;
use crate::text::diagnostic::words::{list, quoted};
use crate::text::diagnostic::{Code, Draft, Severity};
use crate::text::limits;

/// Stateblocks and samplers within each other.
const BLOCK_DEPTH: usize = 8;

/// A technique while it is being read.
#[derive(Default)]
pub struct Progress {
    pub actions: Vec<Action>,
    pub remarks: Vec<Draft>,
    /// The stages that a state has given a texture.
    pub bound: [bool; SAMPLER_STAGES],
    pixel_shader: Selected,
    depth: usize,
    /// What has been remarked on, so that each thing is said once.
    said: HashSet<String>,
}

impl Progress {
    fn say(&mut self, topic: &str, remark: impl FnOnce() -> Draft) {
        if self.remarks.len() < limits::DIAGNOSTICS && self.said.insert(topic.to_ascii_lowercase())
        {
            self.remarks.push(remark());
        }
    }
}

pub fn is_null(value: &Expr) -> bool {
    match value.bare().form {
        Form::Name(name) => name.eq_ignore_ascii_case("null"),
        Form::Number(number, _) => number == 0.0,
        _ => false,
    }
}

impl<'a> Reading<'a> {
    pub fn techniques(&mut self) -> Result<(), Draft> {
        let has_assembly =
            self.effect.programs.iter().any(|program| program.kind == ShaderKind::Pixel);
        for technique in &self.file.techniques {
            let technique = self.technique(technique)?;
            self.effect.techniques.push(technique);
        }
        let mut programs = self.effect.programs.iter();
        let has_hlsl = programs.any(|program| matches!(program.code, Ok(effect::Code::Hlsl(_))));
        if has_assembly || !has_hlsl { self.prelude() } else { Ok(()) }
    }

    fn technique(&mut self, written: &'a ast::Technique<'a>) -> Result<Technique, Draft> {
        let (mut progress, mut passes) = (Progress::default(), Vec::new());
        if written.is_later || written.fault.is_some() {
            passes.push(self.unread_pass(written));
        }
        for pass in written.passes.iter().filter(|_| !written.is_later) {
            self.states(&pass.states, None, &mut progress)?;
            passes.push(Pass {
                name: pass.name.clone(),
                shader: self.effect.pass_shader(progress.pixel_shader),
                span: pass.span,
                annotations: self.annotations(&pass.annotations)?,
                actions: std::mem::take(&mut progress.actions),
            });
        }
        let (name, annotations) = (written.name.clone(), self.annotations(&written.annotations)?);
        Ok(Technique { name, passes, span: written.span, annotations, remarks: progress.remarks })
    }

    /// Direct3D 10's way of writing a pass is no fault. Any other shows as a faulty shader.
    fn unread_pass(&mut self, technique: &ast::Technique) -> Pass {
        let (selected, shader) = match &technique.fault {
            Some(fault) => {
                let error = fault.clone().finish(&**self.source).into();
                let selected = self.add_listed(&technique.name, Err(error));
                (selected, self.effect.pass_shader(selected))
            }
            None => (Selected::Unusable, PassShader::Hlsl),
        };
        let actions = vec![Action::shader(ShaderKind::Pixel, selected.into(), technique.span)];
        Pass {
            name: "pass0".to_owned(),
            shader,
            span: technique.span,
            annotations: Default::default(),
            actions,
        }
    }

    /// `stage` is given for the states of a sampler, which have no index. It fails only at a limit.
    pub fn states(
        &mut self,
        states: &'a [Assignment<'a>],
        stage: Option<usize>,
        progress: &mut Progress,
    ) -> Result<(), Draft> {
        progress.depth += 1;
        for state in states {
            self.budget.spend(1 + state.value.span.range().len() / 1024, state.name.span)?;
            if let Err(fault) = unless_limit(self.state(state, stage, progress))? {
                let left_out = format!("{} keeps the value that it had", quoted(state.name.text));
                progress.say(&state.name.span.start.to_string(), || {
                    fault.recast(Severity::Warning, Code::State).help(left_out)
                });
            }
        }
        progress.depth -= 1;
        Ok(())
    }

    fn state(
        &mut self,
        state: &'a Assignment<'a>,
        stage: Option<usize>,
        progress: &mut Progress,
    ) -> Result<(), Draft> {
        let (name, value) = (state.name, &state.value);
        if progress.depth > BLOCK_DEPTH {
            let message = "blocks of states go round in a ring, or nest too deep";
            return Err(Draft::error(Code::State, name.span, message));
        }
        if name.is("StateBlock") {
            return self.stateblock(value, progress);
        }
        let rows = states::set_by(name.text);
        if rows.is_empty() {
            progress.say(name.text, || {
                let message =
                    format!("the state {} is unknown, and is left out", quoted(name.text));
                Draft::note(Code::State, name.span, message)
                    .suggest(name.text, states::known_names())
            });
        }
        rows.into_iter().try_for_each(|row| self.known_state(row, state, stage, progress))
    }

    fn known_state(
        &mut self,
        row: &'static StateRow,
        Assignment { index, value, .. }: &'a Assignment<'a>,
        stage: Option<usize>,
        progress: &mut Progress,
    ) -> Result<(), Draft> {
        let index = match (index, stage) {
            (None, Some(stage)) if row.index == states::Index::Sampler => Some(stage),
            (None, _) => row.index_for(stage.unwrap_or(0)),
            (Some(index), _) => {
                let (index, _) = self.checker.state_value(index, None)?;
                row.index_for(index.evaluate(&self.checker.defaults)[0] as usize)
            }
        };
        match (row.sets, index) {
            (Sets::Shader(kind), _) => self.set_shader(kind, value, progress),
            (Sets::Nothing, _) | (_, None) => Ok(()),
            (Sets::Texture, Some(stage)) => self.texture_state(stage, value, progress),
            (Sets::Sampler, Some(stage)) => self.sampler_state(stage, value, progress),
            (_, Some(index)) => self.setting(row, index, value, progress),
        }
    }

    fn stateblock(&mut self, value: &'a Expr<'a>, progress: &mut Progress) -> Result<(), Draft> {
        let states = match &value.bare().form {
            Form::States(states) => states,
            _ if is_null(value) => return Ok(()),
            _ => {
                let (id, element) = self.element(value, "stateblock")?;
                self.states_of(id, element)
            }
        };
        self.states(states, None, progress)
    }

    fn set_shader(
        &mut self,
        kind: ShaderKind,
        value: &'a Expr<'a>,
        progress: &mut Progress,
    ) -> Result<(), Draft> {
        // A faulty value must not leave the last pass's shader in force.
        let (action, fault) = match self.shader_state(kind, value, progress) {
            Ok(action) => (action, Ok(())),
            Err(fault) => (Action::shader(kind, Selected::Unusable.into(), value.span), Err(fault)),
        };
        if let Action::Shader { kind: ShaderKind::Pixel, choices, index, .. } = &action {
            let choice = Choice::among(choices, index.as_deref(), &self.checker.defaults);
            progress.pixel_shader = choice.map_or(Selected::Unusable, |choice| choice.selected);
        }
        progress.actions.push(action);
        fault
    }

    fn setting(
        &mut self,
        state: &'static StateRow,
        index: usize,
        value: &Expr<'a>,
        progress: &mut Progress,
    ) -> Result<(), Draft> {
        let with_words = |fault: Draft| match (state.words)() {
            words if words.len() < 2 => fault,
            words => fault.help(format!(
                "the values are {}",
                list(words.iter().map(|&(word, _)| word)).replace('-', "")
            )),
        };
        let (formula, ty) = match value.form {
            Form::Name(_) if is_null(value) => return Ok(()),
            Form::Number(number, _) => (Formula::Numbers(vec![number]), Type::FLOAT),
            _ => self
                .checker
                .state_value(value, Some(Rc::new(|word| state.number_of(word))))
                .map_err(with_words)?,
        };
        let parameters = formula.parameters();
        if parameters.is_empty() && !state.accepts(&formula.evaluate(&[])) {
            let message = format!("this is no value of `{}`", state.name);
            return Err(with_words(Draft::error(Code::State, value.span, message)));
        }
        parameters.into_iter().for_each(|parameter| self.mention_fault(parameter, progress));
        // Each register gets a copy of the formula.
        self.budget.spend(ty.len() / 4 * (1 + formula.size() / 16), value.span)?;
        progress.actions.extend(state.actions(index, formula, &ty, value.span));
        Ok(())
    }

    fn mention_fault(&self, parameter: usize, progress: &mut Progress) {
        let initial = &self.checker.declared[self.parameters[parameter].0].initial;
        if let Some(fault) = initial.as_ref().and_then(|initial| initial.fault.as_ref()) {
            let name = quoted(&self.effect.parameters[parameter].name);
            let help = format!("{name} starts as 0 instead; give it a value with `--set`");
            progress.say(&name, || fault.clone().recast(Severity::Warning, Code::State).help(help));
        }
    }
}
