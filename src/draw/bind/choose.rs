//! Picks the technique to draw.

use super::{Binder, Ground, Step};
use crate::effect::{Action, Choice, Selected, Technique};
use crate::text::diagnostic::words::{list, quoted};
use crate::text::diagnostic::{Code, Diagnostic, Draft, Error, Severity};

impl<'a> Binder<'a> {
    /// Why a pass cannot be drawn with this shader.
    pub(super) fn obstacle(&self, selected: Selected) -> Option<String> {
        match selected {
            Selected::FixedFunction => None,
            Selected::Unusable => Some("has no shader of Direct3D 8 or 9".to_owned()),
            Selected::Program(index) => {
                let error = self.program(index).code.as_ref().err()?.errors().next()?;
                Some(format!("has a fault ({})", error.message))
            }
        }
    }

    /// The shaders that the step runs.
    fn needed(step: &Step) -> impl Iterator<Item = Selected> {
        [step.pixel].into_iter().chain((step.ground != Ground::Quad).then_some(step.vertex))
    }

    fn step_obstacle(&self, step: &Step) -> Option<String> {
        Self::needed(step).find_map(|selected| self.obstacle(selected))
    }

    /// Each pass with its shaders and its ground, and no other state.
    pub(super) fn outline(&self, technique: &Technique) -> Vec<Step> {
        let mut carried = Step::default();
        let passes = technique.passes.iter().map(|pass| {
            for action in &pass.actions {
                if let Action::Shader { kind, choices, index, .. } = action {
                    let choice = Choice::among(choices, index.as_deref(), &self.values.numbers);
                    *carried.shader(*kind) =
                        choice.map_or(Selected::Unusable, |found| found.selected);
                }
            }
            carried.draws_buffer = pass.draws_buffer();
            Step { name: pass.name.clone(), ground: self.ground(&carried), ..carried.clone() }
        });
        passes.collect()
    }

    fn first_obstacle(&self, technique: &Technique) -> Option<String> {
        let of_step = |step: &Step| {
            Some(format!("its pass {} {}", quoted(&step.name), self.step_obstacle(step)?))
        };
        let is_empty = technique.passes.is_empty().then(|| "it has no pass".to_owned());
        self.outline(technique).iter().find_map(of_step).or(is_empty)
    }

    pub(super) fn has_ps1(&self, technique: &Technique) -> bool {
        self.outline(technique).iter().any(|step| self.is_ps1(step.pixel))
    }

    /// The technique that the scene names.
    pub(super) fn named_technique(&self) -> Option<&'a Technique> {
        let wanted = self.scene.technique.as_ref()?;
        self.effect.techniques.iter().find(|technique| technique.name == wanted.name)
    }

    /// The first that is all ps_1_x assembly, else the first that can be drawn whole, else the first
    /// with some ps_1_x. One whose every pass draws plain white is a last resort.
    fn default_technique(&self) -> Option<&'a Technique> {
        let techniques = || self.effect.techniques.iter();
        let whole = || techniques().filter(|technique| self.first_obstacle(technique).is_none());
        let is_all_ps1 = |technique: &&Technique| {
            self.outline(technique).iter().all(|step| self.is_ps1(step.pixel))
        };
        let does_something =
            |technique: &&Technique| technique.passes.iter().any(|pass| !pass.actions.is_empty());
        whole()
            .find(is_all_ps1)
            .or_else(|| whole().find(does_something))
            .or_else(|| techniques().find(|technique| self.has_ps1(technique)))
            .or_else(|| techniques().find(does_something))
            .or_else(|| techniques().next().filter(|_| self.effect.programs.is_empty()))
    }

    /// The technique to draw. With none, the first shader is drawn alone.
    pub fn choose(&mut self) -> Option<&'a Technique> {
        let chosen = self.named_technique().or_else(|| self.default_technique());
        match chosen {
            Some(chosen) if self.scene.technique.is_none() => self.note_techniques_before(chosen),
            None if !self.effect.is_single_shader() => self.note_lone_shader(),
            _ => {}
        }
        chosen
    }

    /// The steps to draw. Beside ps_1_x, a pass that cannot be drawn is left out.
    pub fn drawn_steps(&mut self, technique: Option<&Technique>) -> Result<Vec<Step>, Error> {
        let Some(technique) = technique else {
            if self.effect.programs.is_empty() {
                let error = Diagnostic::error(Code::Technique, "the effect has nothing to draw");
                let error = error.in_file(&self.effect.file).with_help("give it a technique");
                return Err(error.into());
            }
            return Ok(vec![self.lone_step(0)]);
        };
        let mut steps = self.steps(technique);
        if self.has_ps1(technique) {
            steps.retain(|step| self.is_ps1(step.pixel) || !self.leaves_out(step));
        }
        let is_unusable =
            steps.iter().flat_map(Self::needed).any(|found| found == Selected::Unusable);
        if steps.is_empty() || is_unusable {
            return Err(self.unusable(technique));
        }
        Ok(steps)
    }

    fn leaves_out(&mut self, step: &Step) -> bool {
        let Some(why) = self.step_obstacle(step) else { return false };
        let message = format!("pass {} is left out: it {why}", quoted(&step.name));
        let help = "its states still carry over, but the picture lacks what it drew";
        self.say_draft(Draft::warning(Code::Technique, step.span, message).help(help));
        true
    }

    pub(super) fn unusable(&mut self, technique: &Technique) -> Error {
        let why = self.first_obstacle(technique).unwrap_or_default();
        let message = format!("{} cannot be used: {why}", quoted(&technique.name));
        let usable =
            self.effect.techniques.iter().filter(|other| self.first_obstacle(other).is_none());
        let help = match list(usable.map(|other| other.name.as_str())).as_str() {
            "" => "nor can any other technique".to_owned(),
            names => format!("these can: {names}"),
        };
        let error = Draft::error(Code::Technique, technique.span, message).help(help);
        Error::new(self.remarks.drain(..).chain([self.effect.finish(error)]).collect())
    }

    fn note_lone_shader(&mut self) {
        let Some(first) = self.effect.programs.first() else { return };
        let message = format!(
            "no technique uses a shader, so `{}` is drawn with the default states",
            first.name
        );
        self.say(
            Diagnostic::new(Severity::Note, Code::Technique, message).in_file(&self.effect.file),
        );
    }

    fn note_techniques_before(&mut self, chosen: &Technique) {
        let effect = self.effect;
        for skipped in effect.techniques.iter().take_while(|&other| !std::ptr::eq(other, chosen)) {
            let name = quoted(&skipped.name);
            let (why, help) = match self.first_obstacle(skipped) {
                Some(why) => (why, String::new()),
                None if self.has_ps1(chosen) => {
                    let help = format!("; `--technique {:.64}` draws this one", skipped.name);
                    ("it is not all ps_1_x assembly".to_owned(), help)
                }
                None => ("it sets nothing".to_owned(), String::new()),
            };
            let message = format!("technique {name} is skipped: {why}");
            let note = Draft::note(Code::Technique, skipped.span, message);
            self.say_draft(note.help(format!("{} is drawn instead{help}", quoted(&chosen.name))));
        }
    }
}
