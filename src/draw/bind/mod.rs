//! Puts an effect and a scene together, pass by pass. Later wins: defaults, the effect, its XML
//! file, the scene.

mod choose;
mod geometry;
mod names;
mod pictures;
mod script;
mod stages;
mod step;
pub mod translate;
mod unused;
mod values;

use std::collections::HashSet;
use std::sync::Arc;

pub use geometry::Ground;
pub use script::{Counter, Order, Surfaces, Task};
pub use stages::{Kinds, Translated};
pub use step::{Step, states_in};
pub use values::{Following, Values};

use crate::effect::{Effect, Program, TextureSlot};
use crate::scene::Scene;
use crate::scene::mesh::Mesh;
use crate::text::diagnostic::{Code, Diagnostic, Draft, Error};
use crate::text::{Resolver, limits};

pub(crate) struct Binder<'a> {
    pub effect: &'a Effect,
    pub scene: &'a Scene,
    resolver: &'a dyn Resolver,
    pub values: Values,
    guest: Option<Guest>,
    /// The scene's mesh, once it has been read, or a stand-in.
    pub mesh: Option<Arc<Mesh>>,
    files: pictures::Files,
    remarks: Vec<Diagnostic>,
    said: HashSet<(Code, String)>,
}

/// The scene's own vertex shader. Its index as a program is the one after the effect's last.
struct Guest {
    program: Program,
    first_parameter: usize,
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

    fn guest_at(&self, index: usize) -> Option<&Guest> {
        self.guest.as_ref().filter(|_| index == self.effect.programs.len())
    }

    fn program(&self, index: usize) -> &Program {
        self.guest_at(index).map_or_else(|| &self.effect.programs[index], |guest| &guest.program)
    }

    /// The texture variable that the step has on a stage.
    pub fn texture_on(&self, step: &Step, stage: usize) -> Option<&'a TextureSlot> {
        Some(&self.effect.textures[step.slots[stage]?])
    }

    /// Each thing is said once, however many passes it holds for.
    pub fn say(&mut self, remark: Diagnostic) {
        if self.said.len() < limits::DIAGNOSTICS
            && self.said.insert((remark.code, remark.message.clone()))
        {
            self.remarks.push(remark);
        }
    }

    fn say_draft(&mut self, draft: Draft) {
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
