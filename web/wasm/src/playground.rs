//! What the playground asks beyond a translation. The npm package's wasm is built without it.

use std::cell::RefCell;

use rephase::{Effect, Error, Frame, Resolver, Scene, Shader};
use wasm_bindgen::prelude::wasm_bindgen;

use crate::Job;
use crate::answer::Answer;

#[wasm_bindgen]
impl Job {
    #[wasm_bindgen(js_name = setWord)]
    pub fn set_word(&mut self, key: String, word: &str) {
        self.scene_keys.push((key, word.into()));
    }

    #[wasm_bindgen(js_name = setNumbers)]
    pub fn set_numbers(&mut self, key: String, numbers: &[f32]) {
        self.scene_keys.push((key, numbers.into()));
    }

    /// A translation, the `frame` that `web/runtime` draws, the `techniques`, and the files that were
    /// `read`. `scene` names one of the files.
    pub fn build(&mut self, scene: Option<String>) -> String {
        let (mut answer, read) = (Answer::default(), RefCell::new(Vec::new()));
        let resolver = |name: &str, from: &str| {
            self.files.read(name, from).inspect(|file| read.borrow_mut().push(file.name.clone()))
        };
        if let Some(scene) = answer.unless_faulty(self.scene(scene))
            && let Some(effect) = self.translated(&scene, &mut answer, &resolver)
        {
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

    /// Bytecode or a compiled effect as text, in `listing`.
    pub fn disassemble(&self) -> String {
        let mut answer = Answer::default();
        let options = self.parse_options(&self.files);
        let listing = Effect::parse_with(&self.source, &options).and_then(|effect| {
            let of_shader = || Ok(Shader::parse_with(&self.source, &options)?.to_asm());
            effect.to_asm().map_or_else(of_shader, Ok)
        });
        let listing = answer.unless_faulty(listing);
        answer.put("listing", listing);
        answer.into_text()
    }
}

impl Job {
    fn scene(&self, name: Option<String>) -> Result<Scene, Error> {
        let file = name.and_then(|name| self.files.read(&name, "").ok());
        let mut scene =
            file.map_or(Ok(Scene::default()), |file| Scene::parse(&file.bytes, &file.name))?;
        self.scene_keys.iter().try_for_each(|(key, value)| scene.set(key, value.clone()))?;
        Ok(scene)
    }
}
