//! Says where what was given and what the shader uses do not meet.

use std::sync::Arc;

use super::{Binder, Step};
use crate::asm::program::Op;
use crate::asm::shader::Shader;
use crate::effect::Selected;
use crate::emit::stage::StageTranslation;
use crate::ir::layout::{FIRST_VERTEX_STAGE, Layout};
use crate::ir::quantity::Quantity;
use crate::ir::semantic::{Semantic, Usage};
use crate::scene::Image;
use crate::scene::mesh::Mesh;
use crate::scene::texture::Texture;
use crate::text::diagnostic::words::{list, quoted};
use crate::text::diagnostic::{Code, Diagnostic, Draft, Severity, Span};

const FUSION_HELP: &str =
    "if this is a Fusion effect, put its XML file beside it: Fusion binds the background to both";

impl Binder<'_> {
    /// A sampled stage with no texture may be the host's to fill. But if the effect binds a texture
    /// that nothing samples too, the two are likely to be meant for each other.
    pub fn warn_misplaced(&mut self, step: &Step, translation: &StageTranslation) {
        if self.idle_stage(step, translation).is_none_or(|idle| step.bound_at[idle].is_none()) {
            return;
        }
        for stage in translation.layout().samplers.iter().map(|sampler| sampler.stage) {
            if step.slots[stage].is_none() && self.given(step, stage).is_none() {
                self.warn_unbound(step, translation, stage);
            }
        }
    }

    /// A flag that changes nothing would leave its user wondering. A scene file may serve many shaders.
    pub fn note_overruled_constants(&mut self, shader: &Shader) {
        let defs = shader.program().instructions.iter().filter(|def| def.op == Op::Def);
        let scene = self.scene;
        let is_set_singly = |index: usize| {
            scene.constants.iter().any(|given| {
                (given.quantity, given.index, &given.at) == (Quantity::PixelConstant, index, &None)
            })
        };
        for def in defs.filter(|def| is_set_singly(def.stage())) {
            let message = format!("setting `c{}` does nothing, since this `def` wins", def.stage());
            let note = Draft::note(Code::Scene, def.span, message);
            let note = note.help("change the `def`, or remove it");
            self.say(shader.with_locator(|locator| note.finish(locator)));
        }
    }

    /// Likewise for a vertex shader that no pass takes.
    pub fn note_idle_guest(&mut self, steps: &[Step]) {
        let guest = Selected::Program(self.effect.programs.len());
        if let Some(named) = &self.scene.vertex_shader
            && steps.iter().all(|step| step.vertex != guest)
        {
            let message = format!("{} is not used", quoted(&named.name));
            let note = Diagnostic::new(Severity::Note, Code::Scene, message).at(named.at.clone());
            self.say(note.with_help("it runs only in a pass that has no vertex shader of its own"));
        }
    }

    /// Likewise for a texture that was given singly and that the frame does not use.
    pub fn note_idle_textures(&mut self, is_used: impl Fn(&Arc<Texture>) -> bool) {
        for image in self.given_images() {
            if let Image::File { name, at: None } = image
                && self.load(image).is_ok_and(|texture| !is_used(&texture))
            {
                let message = format!("nothing samples {}", quoted(name));
                let note = Diagnostic::new(Severity::Note, Code::Scene, message);
                self.say(note.with_help("`rephase info` lists the stages that are sampled"));
            }
        }
    }

    /// A stage that has a texture and is not sampled.
    fn idle_stage(&self, step: &Step, translation: &StageTranslation) -> Option<usize> {
        let has_texture =
            |n: usize| step.slots[n].is_some() || self.scene.stage_textures[n].is_some();
        let layout = translation.layout();
        let is_idle = |n| layout.samplers.iter().all(|sampler| sampler.stage != n);
        (0..FIRST_VERTEX_STAGE).find(|&n| has_texture(n) && is_idle(n))
    }

    pub fn warn_unbound(&mut self, step: &Step, translation: &StageTranslation, stage: usize) {
        let span = self.first_sample(step, stage);
        let message =
            format!("stage {stage} is sampled but has no texture, so it reads as opaque black");
        let mut warning = Draft::warning(Code::UnboundStage, span, message);
        let name_on = |n: usize| self.texture_on(step, n).map(|slot| &slot.name);
        if name_on(stage).is_none()
            && self.is_ps1(step.pixel)
            && let Some(idle) = self.idle_stage(step, translation)
        {
            let texture = name_on(idle).map_or("a texture".to_owned(), |name| quoted(name));
            warning = warning.help(format!(
                "stage {idle} has {texture}, which nothing samples; \
                 the destination's number picks the stage"
            ));
            if let Some(bound_at) = step.bound_at[idle] {
                warning = warning.also(bound_at, "bound here, and never sampled");
                if (stage, idle) == (1, 2) && self.effect.fusion.is_none() {
                    warning = warning.help(FUSION_HELP);
                }
            }
        }
        let target = name_on(stage).cloned().unwrap_or(stage.to_string());
        let warning = warning.help(format!("give it one with `--texture {target:.64}=FILE`"));
        self.say(self.at_sample(step, stage, |_| warning));
    }

    /// Where a ps_1_x shader first samples a stage; for any other, the pass.
    fn first_sample(&self, step: &Step, stage: usize) -> Span {
        self.ps1(step)
            .and_then(|shader| shader.program().first_sample_of(stage))
            .unwrap_or(step.span)
    }

    /// Places a draft where the stage is first sampled.
    pub fn at_sample(
        &self,
        step: &Step,
        stage: usize,
        draft: impl FnOnce(Span) -> Draft,
    ) -> Diagnostic {
        let draft = draft(self.first_sample(step, stage));
        match self.ps1(step).filter(|_| stage < FIRST_VERTEX_STAGE) {
            Some(shader) => shader.with_locator(|locator| draft.finish(locator)),
            None => self.effect.finish(draft),
        }
    }

    /// A mesh with no colours is white, which needs no word.
    pub fn note_missing_attributes(&mut self, step: &Step, vertex: &Layout, mesh: &Mesh) {
        let semantics = vertex.inputs.iter().map(|port| port.semantic);
        let is_missing = |semantic: &Semantic| {
            mesh.attribute(*semantic).is_none() && semantic.usage != Usage::Color
        };
        let names: Vec<_> =
            semantics.filter(is_missing).map(|semantic| semantic.to_string()).collect();
        if !names.is_empty() && step.vertex != Selected::FixedFunction {
            let message = format!(
                "the mesh has no {}, so the vertex shader reads (0, 0, 0, 1)",
                list(names.iter().map(String::as_str))
            );
            let help = "give a mesh that has it, or in a scene spell out the vertices; \
                        for assembly with no `dcl_` lines, `[vertex_inputs]` says what each `v#` is";
            self.say_draft(Draft::note(Code::Link, step.span, message).help(help));
        }
    }

    /// Warns where the pixel stage reads what the vertex shader never wrote.
    pub fn warn_unwritten(&mut self, step: &Step, vertex: &StageTranslation) {
        let (unwritten, Selected::Program(index)) = (vertex.unwritten(), step.vertex) else {
            return;
        };
        // Fixed function reads the vertex's colour unless it is told not to, and white is then meant.
        let is_meant = |semantic: &Semantic| {
            *semantic == Semantic::DIFFUSE && step.pixel == Selected::FixedFunction
        };
        let names: Vec<_> =
            unwritten.iter().filter(|found| !is_meant(found)).map(Semantic::to_string).collect();
        if names.is_empty() {
            return;
        }
        let message = format!(
            "the pixel stage reads {}, which the vertex shader {} never writes",
            list(names.iter().map(String::as_str)),
            quoted(&self.program(index).name)
        );
        let help = "write it there; until then `color0` and `fog` read as 1, and the rest as 0";
        self.say_draft(Draft::warning(Code::Link, step.span, message).help(help));
    }
}
