//! What the window shows: the input as it was last saved, under the user's picks.

use std::path::PathBuf;

use anyhow::Result;
use rephase::{Frame, PhaseAlpha};

use crate::common::flags::DrawFlags;
use crate::common::input::Input;
use crate::common::report::Reporter;
use crate::common::watch::Watch;

const SHAPES: [&str; 6] = ["sphere", "torus", "knot", "cube", "plane", "quad"];

pub struct Subject {
    /// As the keys have changed them.
    pub flags: DrawFlags,
    own_mesh: Option<String>,
    /// An index of [`SHAPES`], in place of the scene's own mesh.
    shape: Option<usize>,
    techniques: Vec<String>,
    /// The technique that is drawn, or that failed to be.
    technique: Option<String>,
    watch: Watch,
    /// The working folder, which is entered again in case it was removed and made anew.
    folder: PathBuf,
}

impl Subject {
    pub fn new(flags: DrawFlags) -> Self {
        Self {
            own_mesh: flags.scene.mesh.clone(),
            shape: None,
            techniques: Vec::new(),
            technique: None,
            watch: Watch::new(&flags.shader.include_folders),
            folder: std::env::current_dir().unwrap_or_default(),
            flags,
        }
    }

    /// Reads everything again, and watches all that was read or missed.
    pub fn load(&mut self, reporter: Reporter) -> Result<Frame> {
        let flags = &self.flags;
        self.watch = Watch::new(&flags.shader.include_folders);
        self.watch.add(&flags.input);
        let mut input = Input::new(&flags.input, &flags.shader);
        input.watch = Some(&self.watch);
        let effect = input.effect()?;
        self.techniques = effect.techniques().iter().map(|found| found.name.clone()).collect();
        self.technique = flags.shader.technique.clone();
        let frame = input.frame(&effect, &flags.scene)?;
        reporter.report(frame.warnings());
        self.technique = frame.technique().map(str::to_owned);
        Ok(frame)
    }

    pub fn was_saved(&mut self) -> bool {
        let _ = std::env::set_current_dir(&self.folder);
        self.watch.was_saved()
    }

    pub fn toggle_alpha(&mut self) {
        let mode = &mut self.flags.shader.phase_alpha;
        *mode = if *mode == PhaseAlpha::Zero { PhaseAlpha::Keep } else { PhaseAlpha::Zero };
    }

    /// After the last shape comes the scene's own mesh again.
    pub fn next_mesh(&mut self) {
        self.shape =
            Some(self.shape.map_or(0, |last| last + 1)).filter(|&next| next < SHAPES.len());
        let shape = self.shape.map(|index| SHAPES[index].to_owned());
        self.flags.scene.mesh = shape.or(self.own_mesh.clone());
    }

    pub fn next_technique(&mut self) {
        let mut after =
            self.techniques.iter().skip_while(|&name| Some(name) != self.technique.as_ref());
        self.flags.shader.technique = after.nth(1).or(self.techniques.first()).cloned();
    }

    /// The picks that a title names.
    pub fn picks(&self) -> Vec<&str> {
        let technique = self.technique.as_deref().filter(|_| self.techniques.len() > 1);
        let is_kept = self.flags.shader.phase_alpha == PhaseAlpha::Keep;
        let alpha = if is_kept { "alpha kept" } else { "alpha reset" };
        [technique, self.flags.scene.mesh.as_deref(), Some(alpha)].into_iter().flatten().collect()
    }
}
