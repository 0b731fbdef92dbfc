//! Picks the technique to draw.

use super::{Binder, Step};
use crate::effect::{Effect, Pass, PassShader, Technique};
use crate::text::diagnostic::words::{list, quoted};
use crate::text::diagnostic::{Code, Diagnostic, Draft, Error, Severity};

impl Effect {
    /// Why the pass cannot be drawn.
    fn obstacle(&self, pass: &Pass) -> Option<String> {
        Some(match pass.shader {
            PassShader::Assembly(index) => {
                let error = self.shaders[index].shader.as_ref().err()?.errors().next()?;
                format!("has a fault ({})", error.message)
            }
            PassShader::FixedFunction => "has no pixel shader".to_owned(),
            PassShader::Hlsl => "has an HLSL shader".to_owned(),
            PassShader::Other => "has no ps_1_x shader".to_owned(),
        })
    }

    fn first_obstacle(&self, technique: &Technique) -> Option<String> {
        let of_pass =
            |pass: &Pass| Some(format!("its pass {} {}", quoted(&pass.name), self.obstacle(pass)?));
        technique
            .passes
            .iter()
            .find_map(of_pass)
            .or(technique.passes.is_empty().then(|| "it has no pass".to_owned()))
    }
}

impl Technique {
    pub(super) fn has_assembly(&self) -> bool {
        self.passes.iter().any(|pass| matches!(pass.shader, PassShader::Assembly(_)))
    }
}

impl<'a> Binder<'a> {
    /// The technique that the scene names.
    pub(super) fn named_technique(&self) -> Result<Option<&'a Technique>, Error> {
        let effect = self.effect;
        let Some(wanted) = &self.scene.technique else { return Ok(None) };
        let named = effect.techniques.iter().find(|technique| technique.name == wanted.name);
        let Some(unusable) = named.filter(|technique| !technique.has_assembly()) else {
            return Ok(named);
        };
        let why = effect.first_obstacle(unusable).unwrap_or_default();
        let message = format!("{} cannot be used: {why}", quoted(&unusable.name));
        let usable = effect.techniques.iter().filter(|other| other.has_assembly());
        let help = match list(usable.map(|other| other.name.as_str())).as_str() {
            "" => "leave out `--technique`".to_owned(),
            names => format!("these have assembly: {names}"),
        };
        Err(effect.finish(Draft::error(Code::Technique, unusable.span, message).help(help)).into())
    }

    /// The steps of the named technique, else of the first that can be drawn whole, else of the first
    /// that can be drawn in part. With none of those, the first shader is drawn alone.
    pub fn chosen_steps(&mut self) -> Result<Vec<Step>, Error> {
        let effect = self.effect;
        let named = self.named_technique()?;
        let techniques = || effect.techniques.iter();
        let chosen = named
            .or_else(|| techniques().find(|technique| effect.first_obstacle(technique).is_none()))
            .or_else(|| techniques().find(|technique| technique.has_assembly()));
        let Some(chosen) = chosen else {
            self.note_lone_shader();
            return Ok(vec![self.lone_step(0)]);
        };
        if named.is_none() {
            self.note_techniques_before(chosen);
        }
        self.warn_of_missing_passes(chosen);
        Ok(self.steps(chosen))
    }

    fn note_lone_shader(&mut self) {
        let Some(source) = &self.effect.source else { return };
        let name = &self.effect.shaders[0].name;
        let message = format!(
            "no technique uses an assembly shader, so `{name}` is drawn with the default states"
        );
        self.say(Diagnostic::new(Severity::Note, Code::Technique, message).in_file(source.name()));
    }

    fn note_techniques_before(&mut self, chosen: &Technique) {
        let effect = self.effect;
        for skipped in effect.techniques.iter().take_while(|&other| !std::ptr::eq(other, chosen)) {
            let why = effect.first_obstacle(skipped).unwrap_or_default();
            let message = format!("technique {} is skipped: {why}", quoted(&skipped.name));
            let help = format!("{} is drawn instead", quoted(&chosen.name));
            self.say_draft(Draft::note(Code::Technique, skipped.span, message).help(help));
        }
    }

    fn warn_of_missing_passes(&mut self, technique: &Technique) {
        for pass in &technique.passes {
            if matches!(pass.shader, PassShader::Assembly(_)) {
                continue;
            }
            let why = self.effect.obstacle(pass).unwrap_or_default();
            let message = format!("pass {} is left out: it {why}", quoted(&pass.name));
            let help = "its states still carry over, but the picture lacks what it drew";
            self.say_draft(Draft::warning(Code::Technique, pass.span, message).help(help));
        }
    }
}
