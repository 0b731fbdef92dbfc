//! rephase for JavaScript. `web/package/job.js` checks the options, fills in a [`Job`] and parses
//! its answer, so nothing here is public API.

mod answer;
mod files;

use rephase::{
    Effect, Error, Frame, Options, ParseOptions, PhaseAlpha, Scene, Shader, TextureKind, Value,
};
use wasm_bindgen::prelude::wasm_bindgen;

use files::Files;

/// One input with its options. Each answer is JSON: `{ result, diagnostics }`, where `result` is
/// null if there is an error.
#[wasm_bindgen]
#[derive(Default)]
pub struct Job {
    name: String,
    source: Vec<u8>,
    options: Options,
    defines: Vec<(String, String)>,
    scene_keys: Vec<(String, Value)>,
    files: Files,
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

    #[wasm_bindgen(js_name = setStage)]
    pub fn set_stage(&mut self, stage: usize, kind: &str) {
        self.options.stages[stage].kind = Some(match kind {
            "cube" => TextureKind::Cube,
            "3d" => TextureKind::D3,
            _ => TextureKind::D2,
        });
    }

    pub fn define(&mut self, name: String, value: String) {
        self.defines.push((name, value));
    }

    #[wasm_bindgen(js_name = addFile)]
    pub fn add_file(&mut self, name: String, bytes: Vec<u8>) {
        self.files.add(name, bytes);
    }

    #[wasm_bindgen(js_name = setTechnique)]
    pub fn set_technique(&mut self, name: &str) {
        self.scene_keys.push(("technique".to_owned(), name.into()));
    }

    /// As `--set KEY=VALUE` does.
    #[wasm_bindgen(js_name = setSceneKey)]
    pub fn set_scene_key(&mut self, key: String, value: &str) {
        self.scene_keys.push((key, Value::parse(value)));
    }

    /// Every shader's WGSL, and the reflection.
    pub fn translate(&self) -> String {
        answer::to_text(self.inputs().and_then(|(effect, scene)| {
            answer::translation(&effect, &effect.translate(&scene, &self.options, &self.files)?)
        }))
    }

    /// What `web/runtime` draws.
    pub fn frame(&self) -> String {
        answer::to_text(self.inputs().and_then(|(effect, scene)| {
            let frame = Frame::new(&effect, &scene, &self.options, &self.files)?;
            Ok((frame.to_json()?, frame.warnings().to_vec()))
        }))
    }

    /// Bytecode as assembly.
    pub fn disassemble(&self) -> String {
        let shader = Shader::parse_with(&self.source, &self.parse_options());
        answer::to_text(shader.map(|shader| (shader.to_asm().into(), Vec::new())))
    }
}

impl Job {
    fn parse_options(&self) -> ParseOptions<'_> {
        let options = ParseOptions::new(&self.name).resolver(&self.files);
        self.defines.iter().fold(options, |options, (name, value)| options.define(name, value))
    }

    fn inputs(&self) -> Result<(Effect, Scene), Error> {
        let effect = Effect::parse_with(&self.source, &self.parse_options())?;
        let mut scene = Scene::default();
        for (key, value) in &self.scene_keys {
            scene.set(key, value.clone())?;
        }
        Ok((effect, scene))
    }
}
