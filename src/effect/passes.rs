//! Turns the states of each pass into actions, and says what it had to leave out.

use std::collections::HashSet;

use super::declarations::{Object, Reading, unless_limit};
use super::states::{self, Sets, StateRow};
use super::{Action, Pass, PassShader, Selected, Technique};
use crate::hlsl::syntax::{self, Assignment, Syntax, Value};
use crate::ir::layout::FIRST_VERTEX_STAGE as STAGES;
use crate::ir::semantic::ShaderKind;
use crate::text::diagnostic::words::{few_names, list, quoted};
use crate::text::diagnostic::{Code, Draft, Severity, Span};
use crate::text::limits;

/// A technique while it is being read.
struct Progress {
    actions: Vec<Action>,
    shader: PassShader,
    remarks: Vec<Draft>,
    /// What has been remarked on, so that each thing is said once.
    said: HashSet<String>,
}

impl Progress {
    fn new() -> Self {
        Self {
            actions: Vec::new(),
            shader: PassShader::FixedFunction,
            remarks: Vec::new(),
            said: HashSet::new(),
        }
    }

    fn say(&mut self, topic: &str, remark: impl FnOnce() -> Draft) {
        if self.remarks.len() < limits::DIAGNOSTICS && self.said.insert(topic.to_ascii_lowercase())
        {
            self.remarks.push(remark());
        }
    }
}

impl<'a> Reading<'a> {
    pub fn techniques(&mut self, syntax: &'a Syntax<'a>) -> Result<(), Draft> {
        self.prelude(syntax)?;
        for technique in &syntax.techniques {
            let technique = self.technique(technique)?;
            self.effect.techniques.push(technique);
        }
        Ok(())
    }

    /// A sampler with `register(sN)` is on its stage before the first pass.
    fn prelude(&mut self, syntax: &Syntax) -> Result<(), Draft> {
        let mut progress = Progress::new();
        for variable in &syntax.variables {
            let number = variable.register.and_then(|register| register.strip_prefix(['s', 'S']));
            if let Some(Ok(stage @ ..STAGES)) = number.map(str::parse) {
                // What is no plain sampler has nothing to set.
                let _ =
                    unless_limit(self.sampler(variable.name, stage, variable.span, &mut progress))?;
            }
        }
        self.effect.prelude = progress.actions;
        let remarks = progress.remarks.into_iter().map(|remark| remark.finish(self.source));
        self.effect.remarks.extend(remarks);
        Ok(())
    }

    fn technique(&mut self, written: &syntax::Technique) -> Result<Technique, Draft> {
        let (name, span) = (written.name.clone(), written.span);
        let (mut progress, mut passes) = (Progress::new(), Vec::new());
        if let Some((fault, skipped)) = &written.fault {
            // Direct3D 10's way of writing a pass is no fault. Any other shows as a faulty shader.
            let shader = if self.source.text()[skipped.range()].contains("SetPixelShader") {
                PassShader::Hlsl
            } else {
                let selected =
                    self.add_shader(&name, Err(fault.clone().finish(self.source).into()));
                progress.actions.push(Action::shader(ShaderKind::Pixel, selected.into(), span));
                self.effect.pass_shader(selected)
            };
            if progress.actions.is_empty() {
                progress.actions.push(Action::shader(
                    ShaderKind::Pixel,
                    Selected::Unusable.into(),
                    span,
                ));
            }
            passes.push(Pass {
                name: "pass0".to_owned(),
                shader,
                span,
                annotations: Default::default(),
                actions: std::mem::take(&mut progress.actions),
            });
        }
        for pass in &written.passes {
            for state in &pass.states {
                self.state_or_remark(state, None, &mut progress)?;
            }
            passes.push(Pass {
                name: pass.name.clone(),
                shader: progress.shader,
                span: pass.span,
                annotations: Default::default(),
                actions: std::mem::take(&mut progress.actions),
            });
        }
        Ok(Technique {
            name,
            passes,
            span,
            remarks: progress.remarks,
            annotations: Default::default(),
        })
    }

    /// `stage` is given for the states of a sampler, which have no index.
    fn state_or_remark(
        &mut self,
        state: &Assignment,
        stage: Option<usize>,
        progress: &mut Progress,
    ) -> Result<(), Draft> {
        if stage.is_some() {
            // A sampler is read again for each use, so its length counts.
            let length = (state.value.span.end - state.span.start) as usize;
            self.budget.spend(1 + length / 64, state.span)?;
        }
        if let Err(fault) = unless_limit(self.state(state, stage, progress))? {
            let left_out = format!("{} keeps the value that it had", quoted(state.name));
            progress.say(&state.span.start.to_string(), || {
                fault.recast(Severity::Warning, Code::State).help(left_out)
            });
        }
        Ok(())
    }

    fn state(
        &mut self,
        state: &Assignment,
        stage: Option<usize>,
        progress: &mut Progress,
    ) -> Result<(), Draft> {
        let span = state.value.span;
        let Some(row) = states::find(state.name) else {
            progress.say(state.name, || {
                Draft::note(
                    Code::State,
                    state.span,
                    format!("the state {} is unknown, and is left out", quoted(state.name)),
                )
                .suggest(state.name, states::known_names())
            });
            return Ok(());
        };
        if let Sets::Shader(kind) = row.sets {
            // A faulty value must not leave the last pass's shader in force.
            let found = self.pixel_shader(&state.value);
            let selected = *found.as_ref().unwrap_or(&Selected::Unusable);
            progress.actions.push(Action::shader(kind, selected.into(), span));
            if kind == ShaderKind::Pixel {
                progress.shader = self.effect.pass_shader(selected);
            }
            return found.map(drop);
        }
        match (row.sets, row.index_for(self.index(state, stage)?)) {
            (Sets::Nothing, _) | (_, None) => Ok(()),
            (Sets::Texture | Sets::Sampler, Some(stage)) => self.bind(state, stage, progress),
            (_, Some(index)) => self.setting(row, index, span, progress),
        }
    }

    /// The number in the state's brackets, else the stage of its sampler, else 0.
    fn index(&mut self, state: &Assignment, stage: Option<usize>) -> Result<usize, Draft> {
        match state.index {
            Some(span) => Ok(self.number(span)? as usize),
            None => Ok(stage.unwrap_or(0)),
        }
    }

    /// `Texture[n]` or `Sampler[n]`.
    fn bind(
        &mut self,
        state: &Assignment,
        stage: usize,
        progress: &mut Progress,
    ) -> Result<(), Draft> {
        let span = state.value.span;
        let Some((name, _)) = self.reference(span) else {
            return Err(self.cursor(span).expected("a variable's name"));
        };
        if stage >= STAGES {
            Ok(())
        } else if state.name.eq_ignore_ascii_case("Texture") {
            let slot = self.texture_slot(name, span)?;
            progress.actions.push(Action::Bind { stage, slot, span });
            Ok(())
        } else if state.value.states.is_empty() {
            self.sampler(name, stage, span, progress)
        } else {
            self.sampler_states(&state.value.states, stage, progress)
        }
    }

    /// The variable in `name`, `<name>`, `(name)` or `(name[1])`, with any index.
    fn reference(&self, span: Span) -> Option<(&'a str, Option<Span>)> {
        let mut cursor = self.cursor(span);
        while cursor.eat(b'(') || cursor.eat(b'<') {}
        cursor.skip_trivia();
        let name = cursor.string().unwrap_or_else(|| cursor.word());
        let index = cursor.eat(b'[').then(|| {
            cursor.rest().rfind(']').map(|length| Span::new(cursor.at, cursor.at + length))
        });
        (!name.is_empty()).then_some((name, index.flatten()))
    }

    fn pixel_shader(&mut self, value: &Value) -> Result<Selected, Draft> {
        let (mut value, mut element) = (value, 0);
        // A variable may be initialised from another, and nothing stops those from going in a ring.
        for _ in 0..limits::DEPTH {
            if let Some(block) = value.blocks.clone().nth(element) {
                return Ok(self.blocks[block]);
            }
            let (name, index) = self.reference(value.span).unwrap_or(("compile", None));
            element = index.map_or(Ok(0.0), |index| self.number(index))? as usize;
            self.budget.spend(value.span.range().len() / 64, value.span)?;
            match self.objects.get(name) {
                Some(Object::Shader(named)) => value = named,
                _ if is_null(name) => return Ok(Selected::FixedFunction),
                _ if name.starts_with("compile") => return Ok(Selected::Unusable),
                _ => return Err(self.undeclared("shader", name, value.span)),
            }
        }
        Ok(Selected::Unusable)
    }

    fn undeclared(&self, what: &str, name: &str, span: Span) -> Draft {
        let message = format!("the effect declares no plain {what} {}", quoted(name));
        Draft::error(Code::State, span, message).suggest(name, few_names(&self.objects))
    }

    fn texture_slot(&self, name: &str, span: Span) -> Result<Option<usize>, Draft> {
        match self.objects.get(name) {
            Some(&Object::Texture(slot) | &Object::Sampler(_, Some(slot))) => Ok(Some(slot)),
            _ if is_null(name) => Ok(None),
            _ => Err(self.undeclared("texture", name, span)),
        }
    }

    fn sampler(
        &mut self,
        name: &str,
        stage: usize,
        span: Span,
        progress: &mut Progress,
    ) -> Result<(), Draft> {
        let Some(&Object::Sampler(states, own_slot)) = self.objects.get(name) else {
            return if is_null(name) {
                Ok(())
            } else {
                Err(self.undeclared("sampler", name, span))
            };
        };
        if own_slot.is_some() && states.is_empty() {
            progress.actions.push(Action::Bind { stage, slot: own_slot, span });
        }
        self.sampler_states(states, stage, progress)
    }

    fn sampler_states(
        &mut self,
        states: &[Assignment],
        stage: usize,
        progress: &mut Progress,
    ) -> Result<(), Draft> {
        states.iter().try_for_each(|state| self.state_or_remark(state, Some(stage), progress))
    }

    fn setting(
        &mut self,
        state: &'static StateRow,
        index: usize,
        span: Span,
        progress: &mut Progress,
    ) -> Result<(), Draft> {
        let words = (state.words)();
        let with_words = |fault: Draft| match words.len() {
            0 | 1 => fault,
            _ => fault.help(format!(
                "the values are {}",
                list(words.iter().map(|&(word, _)| word)).replace('-', "")
            )),
        };
        let typed = self.expression(span, &|word| state.number_of(word)).map_err(with_words)?;
        let value = typed.formula;
        if !state.accepts(&value.evaluate(&self.values)) && value.parameters().is_empty() {
            return Err(with_words(Draft::error(
                Code::State,
                span,
                format!("this is no value of `{}`", state.name),
            )));
        }
        self.mention_faults(&value.parameters(), progress);
        progress.actions.extend(state.actions(index, value, &typed.ty.tree(), span));
        Ok(())
    }

    fn mention_faults(&self, parameters: &[usize], progress: &mut Progress) {
        for (index, fault) in parameters.iter().filter_map(|index| self.faults.get_key_value(index))
        {
            let name = quoted(&self.effect.parameters[*index].name);
            let help = format!("{name} starts as 0 instead; give it a value with `--set`");
            progress.say(&name, || fault.clone().recast(Severity::Warning, Code::State).help(help));
        }
    }
}

fn is_null(name: &str) -> bool {
    name.eq_ignore_ascii_case("null") || name == "0"
}
