//! rephase for JavaScript. `web/package/job.js` checks the options, fills in a [`Job`] and parses
//! its answer, so nothing here is public API.

mod answer;
mod files;

use std::cell::RefCell;

use rephase::{
    Effect, Error, Frame, Options, ParseOptions, PhaseAlpha, Resolver, Scene, Shader, TextureKind,
    Value,
};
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
    /// The name of one of the files.
    scene: Option<String>,
    scene_keys: Vec<(String, Value)>,
    files: Files,
    /// The bytes of the frame's textures and meshes.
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

    #[wasm_bindgen(js_name = setScene)]
    pub fn set_scene(&mut self, name: String) {
        self.scene = Some(name);
    }

    #[wasm_bindgen(js_name = setWord)]
    pub fn set_word(&mut self, key: String, word: &str) {
        self.scene_keys.push((key, word.into()));
    }

    #[wasm_bindgen(js_name = setNumbers)]
    pub fn set_numbers(&mut self, key: String, numbers: &[f32]) {
        self.scene_keys.push((key, numbers.into()));
    }

    /// `reflection` and `wgsl`.
    pub fn translate(&self) -> String {
        let mut answer = Answer::default();
        self.translated(&mut answer, &self.files);
        answer.into_text()
    }

    /// Those, the `frame` that `web/runtime` draws, the `techniques`, and the files that were `read`.
    pub fn build(&mut self) -> String {
        let (mut answer, read) = (Answer::default(), RefCell::new(Vec::new()));
        let resolver = |name: &str, from: &str| {
            self.files.read(name, from).inspect(|file| read.borrow_mut().push(file.name.clone()))
        };
        if let Some((effect, scene)) = self.translated(&mut answer, &resolver) {
            let names = effect.techniques().iter().map(|technique| technique.name.as_str());
            answer.put("techniques", names.collect::<Vec<_>>());
            let frame = Frame::new(&effect, &scene, &self.options, &resolver).and_then(|frame| {
                answer.say(frame.warnings());
                frame.to_json_with(&mut |bytes| {
                    self.blobs.push(bytes.to_vec());
                    (self.blobs.len() - 1).into()
                })
            });
            let frame = answer.unless_faulty(frame);
            answer.put("frame", frame);
        }
        answer.put("read", read.into_inner());
        answer.into_text()
    }

    /// The bytes that a number in the frame stands for. They can be taken once.
    #[wasm_bindgen(js_name = takeBlob)]
    pub fn take_blob(&mut self, index: usize) -> Vec<u8> {
        std::mem::take(&mut self.blobs[index])
    }

    /// Bytecode as assembly, in `listing`.
    pub fn disassemble(&self) -> String {
        let mut answer = Answer::default();
        let shader = Shader::parse_with(&self.source, &self.parse_options(&self.files));
        let listing = answer.unless_faulty(shader.map(|shader| shader.to_asm()));
        answer.put("listing", listing);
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

    fn scene(&self) -> Result<Scene, Error> {
        let file = self.scene.as_ref().and_then(|name| self.files.read(name, "").ok());
        let mut scene =
            file.map_or(Ok(Scene::default()), |file| Scene::parse(&file.bytes, &file.name))?;
        for (key, value) in &self.scene_keys {
            scene.set(key, value.clone())?;
        }
        Ok(scene)
    }

    /// Gives what it has read, so that a frame needs no second parse.
    fn translated(&self, answer: &mut Answer, resolver: &dyn Resolver) -> Option<(Effect, Scene)> {
        let effect = Effect::parse_with(&self.source, &self.parse_options(resolver));
        let (effect, scene) =
            answer.unless_faulty(effect).zip(answer.unless_faulty(self.scene()))?;
        if let Some(translated) =
            answer.unless_faulty(effect.translate(&scene, &self.options, resolver))
        {
            answer.put_translation(&translated);
        }
        Some((effect, scene))
    }
}
