//! Says where what was given and what the shader uses do not meet.

use super::{Binder, Step};
use crate::asm::program::{Op, STAGES};
use crate::asm::shader::Shader;
use crate::emit::translation::Translation;
use crate::text::diagnostic::words::quoted;
use crate::text::diagnostic::{Code, Draft, Span};
use crate::text::limits;

const FUSION_HELP: &str =
    "if this is a Fusion effect, put its XML file beside it: Fusion binds the background to both";

impl Binder<'_> {
    /// A sampled stage with no texture may be the host's to fill. But if the effect binds a texture
    /// that nothing samples too, the two are likely to be meant for each other.
    pub fn warn_misplaced(&mut self, step: &Step, translation: &Translation) {
        if self.idle_stage(step, translation).is_none_or(|(_, span)| span.is_none()) {
            return;
        }
        for stage in 0..STAGES {
            let is_sampled = translation.lowered.usage.stages[stage].is_some();
            if is_sampled && step.slots[stage].is_none() && !self.is_given(step, stage) {
                self.warn_unbound(step, translation, stage);
            }
        }
    }

    /// A flag that changes nothing would leave its user wondering. A scene file may serve many shaders.
    pub fn note_overruled_constants(&mut self, shader: &Shader) {
        let defs = shader.program().instructions.iter().filter(|def| def.op == Op::Def);
        for def in defs.filter(|def| self.scene.constants_set_singly[def.stage()]) {
            let note = Draft::note(
                Code::Scene,
                def.span,
                format!("setting `c{}` does nothing, since this `def` wins", def.stage()),
            );
            self.say(shader.with_locator(|locator| {
                note.help("change the `def`, or remove it").finish(locator)
            }));
        }
    }

    /// A stage that has a texture and is not sampled, with the state that put it there.
    fn idle_stage(&self, step: &Step, translation: &Translation) -> Option<(usize, Option<Span>)> {
        let has_texture =
            |n: usize| step.slots[n].is_some() || self.scene.stage_textures[n].is_some();
        let idle = (0..STAGES)
            .find(|&n| has_texture(n) && translation.lowered.usage.stages[n].is_none())?;
        Some((idle, step.slots[idle].and_then(|(_, span)| span)))
    }

    pub fn warn_unbound(&mut self, step: &Step, translation: &Translation, stage: usize) {
        let span = translation.shader.program().first_sample_of(stage).unwrap_or_default();
        let message =
            format!("stage {stage} is sampled but has no texture, so it reads as opaque black");
        let mut warning = Draft::warning(Code::UnboundStage, span, message);
        let name_on = |n: usize| step.slots[n].map(|(slot, _)| &self.effect.textures[slot].name);
        if name_on(stage).is_none()
            && let Some((idle, bound_at)) = self.idle_stage(step, translation)
        {
            let texture = name_on(idle).map_or("a texture".to_owned(), |name| quoted(name));
            warning = warning.help(format!(
                "stage {idle} has {texture}, which nothing samples; \
                 the destination's number picks the stage"
            ));
            if let Some(bound_at) = bound_at {
                warning = warning.also(bound_at, "bound here, and never sampled");
                if (stage, idle) == (1, 2) && self.effect.fusion.is_none() {
                    warning = warning.help(FUSION_HELP);
                }
            }
        }
        let target = name_on(stage).cloned().unwrap_or(stage.to_string());
        let warning = warning.help(format!("give it one with `--texture {target:.64}=FILE`"));
        if self.said.len() < limits::DIAGNOSTICS {
            self.say(translation.shader.with_locator(|locator| warning.finish(locator)));
        }
    }
}
