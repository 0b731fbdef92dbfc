//! Puts an effect and a scene together, pass by pass. Later wins: defaults, the effect, its XML
//! file, the scene.

mod choose;
mod geometry;
mod names;
mod pictures;
mod script;
mod stages;
mod step;
mod translate;
mod unused;
mod values;

use std::collections::HashSet;
use std::sync::Arc;

pub use geometry::Ground;
pub use script::{Order, Surfaces};
pub use stages::Translated;
pub use step::Step;
#[cfg(feature = "json")]
pub(crate) use translate::LinkedPass;
pub use translate::{EffectTranslation, TranslatedShader, TranslatedStage};
pub use values::Values;

use crate::effect::{Effect, Program};
use crate::scene::Scene;
use crate::scene::mesh::Mesh;
use crate::text::diagnostic::{Code, Diagnostic, Draft, Error};
use crate::text::{Resolver, limits};

pub(crate) struct Binder<'a> {
    pub effect: &'a Effect,
    pub scene: &'a Scene,
    resolver: &'a dyn Resolver,
    pub values: Values,
    /// The scene's own vertex shader, which comes after the effect's programs, and the index of
    /// its first parameter.
    guest: Option<(Program, usize)>,
    /// The scene's mesh, once it has been read, or a stand-in.
    pub mesh: Option<Arc<Mesh>>,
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
            values: Values::new(effect.parameters.clone(), scene.time),
            guest: None,
            mesh: None,
            files: pictures::Files::default(),
            remarks: effect.remarks.clone(),
            said: HashSet::new(),
        };
        binder.read_guest()?;
        binder.check_names()?;
        binder.set_parameters();
        Ok(binder)
    }

    pub fn program(&self, index: usize) -> &Program {
        match &self.guest {
            Some((guest, _)) if index == self.effect.programs.len() => guest,
            _ => &self.effect.programs[index],
        }
    }

    /// Each thing is said once, however many passes it holds for.
    pub fn say(&mut self, remark: Diagnostic) {
        if self.said.len() < limits::DIAGNOSTICS
            && self.said.insert((remark.code, remark.message.clone()))
        {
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
        &mut self,
        more: impl IntoIterator<Item = Diagnostic>,
        strict: bool,
    ) -> Result<Vec<Diagnostic>, Error> {
        Error::judge(distinct(std::mem::take(&mut self.remarks).into_iter().chain(more)), strict)
    }
}

/// Two translations of one shader have the same things to say.
fn distinct(diagnostics: impl IntoIterator<Item = Diagnostic>) -> Vec<Diagnostic> {
    let mut seen = HashSet::new();
    diagnostics.into_iter().filter(|diagnostic| seen.insert(diagnostic.clone())).collect()
}
