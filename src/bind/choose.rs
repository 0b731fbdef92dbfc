//! Picks the technique to draw.

use super::{Binder, Step};
use crate::diagnostic::words::{list, quoted};
use crate::diagnostic::{Code, Diagnostic, Draft, Error, Severity};
use crate::effect::{Effect, Pass, PassShader, Technique};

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
        let (effect, wanted) = (self.effect, self.scene.technique.as_ref());
        match wanted.and_then(|wanted| {
            effect.techniques.iter().find(|technique| technique.name == wanted.name)
        }) {
            Some(technique) if !technique.has_assembly() => {
                let why = effect.first_obstacle(technique).unwrap_or_default();
                let error = Draft::error(
                    Code::Technique,
                    technique.span,
                    format!("{} cannot be used: {why}", quoted(&technique.name)),
                );
                let others = effect
                    .techniques
                    .iter()
                    .filter(|other| other.has_assembly())
                    .map(|other| other.name.as_str());
                let help = Some(list(others))
                    .filter(|names| !names.is_empty())
                    .map(|names| format!("these have assembly: {names}"));
                Err(effect
                    .finish(error.help(help.unwrap_or("leave out `--technique`".into())))
                    .into())
            }
            named => Ok(named),
        }
    }

    /// The steps of the named technique, else of the first that can be drawn whole, else of the first
    /// that can be drawn in part. With none of those, the first shader is drawn alone.
    pub fn chosen_steps(&mut self) -> Result<Vec<Step>, Error> {
        let effect = self.effect;
        let named = self.named_technique()?;
        let whole = || {
            effect.techniques.iter().find(|technique| effect.first_obstacle(technique).is_none())
        };
        let Some(chosen) = named
            .or_else(whole)
            .or_else(|| effect.techniques.iter().find(|technique| technique.has_assembly()))
        else {
            if let Some(source) = &effect.source {
                let message = format!(
                    "no technique uses an assembly shader, so `{}` is drawn with the default states",
                    effect.shaders[0].name
                );
                self.say(
                    Diagnostic::new(Severity::Note, Code::Technique, message)
                        .in_file(source.name()),
                );
            }
            return Ok(vec![self.lone_step(0)]);
        };
        for skipped in effect
            .techniques
            .iter()
            .take_while(|&other| named.is_none() && !std::ptr::eq(other, chosen))
        {
            let message = format!(
                "technique {} is skipped: {}",
                quoted(&skipped.name),
                effect.first_obstacle(skipped).unwrap_or_default()
            );
            self.say_draft(
                Draft::note(Code::Technique, skipped.span, message)
                    .help(format!("{} is drawn instead", quoted(&chosen.name))),
            );
        }
        for pass in
            chosen.passes.iter().filter(|pass| !matches!(pass.shader, PassShader::Assembly(_)))
        {
            let message = format!(
                "pass {} is left out: it {}",
                quoted(&pass.name),
                effect.obstacle(pass).unwrap_or_default()
            );
            self.say_draft(
                Draft::warning(Code::Technique, pass.span, message)
                    .help("its states still carry over, but the picture lacks what it drew"),
            );
        }
        Ok(self.steps(chosen))
    }
}
