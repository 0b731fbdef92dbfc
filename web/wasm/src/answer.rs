//! The JSON that goes back to JavaScript.

use rephase::{Diagnostic, EffectTranslation, Error};
use serde_json::{Map, Value};

/// What has been found so far, and all that was said on the way.
#[derive(Default)]
pub struct Answer {
    found: Map<String, Value>,
    diagnostics: Vec<Diagnostic>,
}

impl Answer {
    pub fn put(&mut self, key: &str, value: impl Into<Value>) {
        self.found.insert(key.to_owned(), value.into());
    }

    /// A translation and a frame of one effect have much the same to say.
    pub fn say(&mut self, diagnostics: &[Diagnostic]) {
        let new: Vec<_> =
            diagnostics.iter().filter(|one| !self.diagnostics.contains(one)).collect();
        self.diagnostics.extend(new.into_iter().cloned());
    }

    pub fn unless_faulty<T>(&mut self, outcome: Result<T, Error>) -> Option<T> {
        outcome.inspect_err(|error| self.say(error.diagnostics())).ok()
    }

    /// The reflection, and by name the WGSL of each stage that has some.
    pub fn put_translation(&mut self, translated: &EffectTranslation) {
        self.say(&translated.diagnostics());
        let texts = translated.stages().iter().filter_map(|stage| {
            let wgsl = self.unless_faulty(stage.translation.as_ref().ok()?.to_wgsl())?;
            Some((&stage.name, wgsl))
        });
        let texts: Value = texts.collect();
        self.put("wgsl", texts);
        self.put("reflection", translated.to_json());
    }

    pub fn into_text(mut self) -> String {
        self.put(
            "diagnostics",
            self.diagnostics.iter().map(Diagnostic::to_json).collect::<Value>(),
        );
        Value::from(self.found).to_string()
    }
}
