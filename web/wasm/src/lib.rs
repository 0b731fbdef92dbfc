//! rephase for JavaScript. `web/package/job.js` checks the options, fills in a [`Job`] and parses
//! its answer, so nothing here is public API.

mod answer;
mod files;
#[cfg(feature = "playground")]
mod playground;

use rephase::{Effect, Options, ParseOptions, PhaseAlpha, Resolver, Scene, TextureKind, Value};
use wasm_bindgen::prelude::wasm_bindgen;

use answer::Answer;
use files::Files;

/// One input with its options. Each answer is a JSON object with `diagnostics`, and with whatever
/// could be made in spite of them.
#[wasm_bindgen]
#[derive(Default)]
pub struct Job {
    name: String,
    source: Vec<u8>,
    options: Options,
    defines: Vec<(String, String)>,
    profile: Option<String>,
    function: Option<String>,
    technique: Option<String>,
    vertex_shader: Option<String>,
    parameters: Vec<(String, Value)>,
    files: Files,
    #[cfg(feature = "playground")]
    scene_keys: Vec<(String, Value)>,
    /// The bytes of the frame's textures and meshes.
    #[cfg(feature = "playground")]
    blobs: Vec<Vec<u8>>,
}

#[wasm_bindgen]
impl Job {
    #[wasm_bindgen(constructor)]
    pub fn new(name: String, source: Vec<u8>) -> Self {
        Self { name, source, ..Self::default() }
    }

    pub fn configure(
        &mut self,
        keep_alpha: bool,
        strict: bool,
        entry_point: String,
        group: u32,
        max_value: Option<f32>,
    ) {
        let options = &mut self.options;
        options.phase_alpha = if keep_alpha { PhaseAlpha::Keep } else { PhaseAlpha::Zero };
        options.strict = strict;
        options.entry_point = entry_point;
        options.group = group;
        options.max_value = max_value;
    }

    #[wasm_bindgen(js_name = setEntry)]
    pub fn set_entry(&mut self, profile: Option<String>, function: Option<String>) {
        (self.profile, self.function) = (profile, function);
    }

    #[wasm_bindgen(js_name = setStage)]
    pub fn set_stage(&mut self, stage: usize, kind: &str) {
        let kind = match kind {
            "cube" => TextureKind::Cube,
            "3d" => TextureKind::D3,
            _ => TextureKind::D2,
        };
        self.options.set_texture_kind(stage, kind);
    }

    pub fn define(&mut self, name: String, value: String) {
        self.defines.push((name, value));
    }

    #[wasm_bindgen(js_name = addFile)]
    pub fn add_file(&mut self, name: String, bytes: Vec<u8>) {
        self.files.add(name, bytes);
    }

    /// `vertex_shader` names one of the files.
    pub fn choose(&mut self, technique: Option<String>, vertex_shader: Option<String>) {
        (self.technique, self.vertex_shader) = (technique, vertex_shader);
    }

    #[wasm_bindgen(js_name = setParameter)]
    pub fn set_parameter(&mut self, name: String, numbers: &[f32]) {
        self.parameters.push((name, numbers.into()));
    }

    /// `reflection` and `wgsl`.
    pub fn translate(&self) -> String {
        let mut answer = Answer::default();
        let (technique, vertex_shader) = (self.technique.as_deref(), self.vertex_shader.as_deref());
        let scene = Scene::of_choices(technique, vertex_shader, &self.parameters);
        self.translated(&scene, &mut answer, &self.files);
        answer.into_text()
    }
}

impl Job {
    fn parse_options<'a>(&'a self, resolver: &'a dyn Resolver) -> ParseOptions<'a> {
        let options = ParseOptions::new(&self.name).resolver(resolver);
        let options = self.profile.iter().fold(options, ParseOptions::profile);
        let options = self.function.iter().fold(options, ParseOptions::function);
        self.defines.iter().fold(options, |options, (name, value)| options.define(name, value))
    }

    /// Gives what it has read, so that a frame needs no second parse.
    fn translated(
        &self,
        scene: &Scene,
        answer: &mut Answer,
        resolver: &dyn Resolver,
    ) -> Option<Effect> {
        let effect = Effect::parse_with(&self.source, &self.parse_options(resolver));
        let effect = answer.unless_faulty(effect)?;
        let translated = answer.unless_faulty(effect.translate(scene, &self.options, resolver));
        translated.inspect(|translated| answer.put_translation(translated));
        Some(effect)
    }
}
