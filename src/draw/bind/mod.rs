//! Puts an effect and a scene together, pass by pass. Later wins: defaults, the effect, its XML
//! file, the scene.

mod choose;
mod parameters;
mod pictures;
mod translate;
mod unused;

use std::collections::HashSet;
use std::sync::Arc;

pub use translate::{EffectTranslation, TranslatedShader};

use crate::asm::lower::ps1::usage::{address_modes, stage_kinds};
use crate::asm::program::{CONSTANTS, STAGES};
use crate::asm::shader::Shader;
use crate::effect::{Action, Effect, PassShader, Technique};
use crate::emit::translation::Translation;
use crate::hlsl::formula::Formula;
use crate::ir::options::{Options, StageOptions};
use crate::ir::state::{Address, Compare, Setting, State, TextureKind};
use crate::scene::Scene;
use crate::text::Resolver;
use crate::text::diagnostic::{Code, Diagnostic, Draft, Error, Span};
use crate::text::limits;

/// One pass with all that is in force when it draws.
#[derive(Clone, Debug, Default)]
pub(crate) struct Step {
    pub name: String,
    /// Its place in its technique.
    pub index: usize,
    /// An index of the effect's shaders.
    pub shader: usize,
    pub state: State,
    /// The texture slot on each stage, and the state that put it there.
    pub slots: [Option<(usize, Option<Span>)>; STAGES],
    /// How each constant follows from the parameters.
    pub constants: [Option<Arc<Formula>>; CONSTANTS],
    /// Likewise for each stage's six bump values.
    pub bump: [[Option<Arc<Formula>>; 6]; STAGES],
}

impl Step {
    fn apply(&mut self, setting: Setting, formula: Option<&Arc<Formula>>) {
        match setting {
            Setting::Constant(n, _) => self.constants[n] = formula.cloned(),
            Setting::Bump(n, index, _) => self.bump[n][index] = formula.cloned(),
            _ => {}
        }
        self.state.apply(setting);
    }
}

pub(crate) struct Binder<'a> {
    pub effect: &'a Effect,
    pub scene: &'a Scene,
    resolver: &'a dyn Resolver,
    /// The value of each parameter.
    pub values: Vec<Vec<f64>>,
    /// What is in force before the first pass.
    start: Step,
    files: pictures::Files,
    remarks: Vec<Diagnostic>,
    said: HashSet<(Code, String)>,
}

impl<'a> Binder<'a> {
    pub fn new(
        effect: &'a Effect,
        scene: &'a Scene,
        resolver: &'a dyn Resolver,
    ) -> Result<Self, Error> {
        let mut binder = Self {
            effect,
            scene,
            resolver,
            values: Vec::new(),
            start: Step::default(),
            files: pictures::Files::default(),
            remarks: effect.remarks.clone(),
            said: HashSet::new(),
        };
        binder.check_names()?;
        binder.set_parameters(None);
        Ok(binder)
    }

    /// Each thing is said once, however many passes it holds for.
    pub fn say(&mut self, remark: Diagnostic) {
        if self.said.insert((remark.code, remark.message.clone())) {
            self.remarks.push(remark);
        }
    }

    pub fn say_draft(&mut self, draft: Draft) {
        if self.said.len() < limits::DIAGNOSTICS {
            self.say(self.effect.finish(draft));
        }
    }

    /// All that was said, and then `more`.
    pub fn finish(
        mut self,
        more: impl IntoIterator<Item = Diagnostic>,
        strict: bool,
    ) -> Result<Vec<Diagnostic>, Error> {
        let mut seen = HashSet::new();
        self.remarks.extend(more.into_iter().filter(|remark| seen.insert(remark.clone())));
        Error::judge(self.remarks, strict)
    }

    /// The passes that have a ps_1_x shader. Ending a pass resets nothing.
    pub fn steps(&mut self, technique: &Technique) -> Vec<Step> {
        technique.remarks.iter().for_each(|remark| self.say_draft(remark.clone()));
        let (mut carried, mut steps) = (self.start.clone(), Vec::new());
        for (index, pass) in technique.passes.iter().enumerate() {
            self.act(&pass.actions, &mut carried);
            if let PassShader::Assembly(shader) = pass.shader {
                steps.push(self.overlay(Step {
                    name: pass.name.clone(),
                    index,
                    shader,
                    ..carried.clone()
                }));
            }
        }
        steps
    }

    /// A shader outside any pass, with the default states.
    pub fn lone_step(&self, shader: usize) -> Step {
        let name = self.effect.shaders[shader].name.clone();
        self.overlay(Step { name, shader, ..self.start.clone() })
    }

    fn act(&mut self, actions: &[Action], step: &mut Step) {
        for action in actions {
            match action {
                &Action::Bind { stage, slot, span } => {
                    step.slots[stage] = slot.map(|slot| (slot, Some(span)))
                }
                Action::Set { state, index, value, span } => {
                    if let Some(setting) = (state.setting)(*index, &value.evaluate(&self.values)) {
                        step.apply(setting, Some(value));
                        continue;
                    }
                    let message = format!("this gives no value of `{}`", state.name);
                    let help = "the state keeps its value; set the parameter with `--set`";
                    self.say_draft(Draft::warning(Code::State, *span, message).help(help));
                }
            }
        }
    }

    fn overlay(&self, mut step: Step) -> Step {
        if let Some(fusion) = &self.effect.fusion {
            for (slot, fallback) in step.slots.iter_mut().zip(fusion.slots) {
                *slot = slot.or(fallback.map(|slot| (slot, None)));
            }
            fusion.settings.iter().for_each(|&setting| step.apply(setting, None));
        }
        self.scene.settings.iter().for_each(|&setting| step.apply(setting, None));
        step
    }

    /// `base` with the state that shapes the step's shader, and none that does not, so that two
    /// steps with equal options give the same code. `bound` is the kind of each bound texture.
    pub fn options(
        &self,
        step: &Step,
        shader: &Shader,
        base: &Options,
        bound: [Option<TextureKind>; STAGES],
    ) -> Options {
        let (state, program) = (&step.state, shader.program());
        let mut options = base.clone();
        options.alpha_test = state
            .alpha_test
            .then_some(state.alpha_func)
            .or(base.alpha_test)
            .filter(|&func| func != Compare::Always);
        options.fog |= state.fog;
        for (n, stage) in options.stages.iter_mut().enumerate() {
            let declared = step.slots[n].and_then(|(slot, _)| self.effect.textures[slot].kind);
            stage.kind = stage.kind.or(bound[n]).or(declared);
            stage.projected =
                program.version.is_classic() && (stage.projected || state.stages[n].projected);
            stage.address = state.stages[n]
                .address
                .map(|mode| if mode.needs_shader() { mode } else { Address::Wrap });
        }
        let kinds = stage_kinds(program, &options);
        for (n, kind) in kinds.into_iter().enumerate() {
            let bordered = address_modes(&options, n, kind).contains(&Address::Border);
            let filter = if bordered { state.stages[n].mag_filter } else { Default::default() };
            let shaped = StageOptions { kind: Some(kind), filter, ..options.stages[n] };
            options.stages[n] =
                if program.first_sample_of(n).is_some() { shaped } else { StageOptions::default() };
        }
        options
    }

    /// Translates, and names constants and stages after what feeds them.
    pub fn translate(
        &self,
        step: &Step,
        shader: &Shader,
        options: &Options,
    ) -> Result<Translation, Error> {
        let mut translation = shader.translate(options)?;
        for (n, formula) in step.constants.iter().enumerate() {
            let parameters = formula.iter().flat_map(|formula| formula.parameters());
            let names: Vec<_> = parameters
                .take(8)
                .map(|index| format!("{:.64}", self.effect.parameters[index].name))
                .collect();
            if !names.is_empty() {
                translation.names.set_constant(n, &names.join(", "));
            }
        }
        for (n, slot) in step.slots.iter().enumerate() {
            if let Some((slot, _)) = *slot {
                translation.names.set_stage(n, &self.effect.textures[slot].name);
            }
        }
        Ok(translation)
    }
}
