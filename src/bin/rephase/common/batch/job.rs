//! Works on one input, in memory.

use std::path::{Path, PathBuf};

use anyhow::Result;
use rephase::{Code, Content, Diagnostic, Effect, FileResolver, Severity};
use serde_json::Value;

use super::{Entry, skip};
use crate::common::flags::ShaderFlags;
use crate::common::input::{self, Input};
use crate::common::report::diagnostics_of;

/// Enough of a file to see that it is binary, without reading all of a game's archives.
const GLANCE_BYTES: usize = 64 << 10;

/// What to do with each input.
pub struct Job<'a> {
    pub shader: &'a ShaderFlags,
    /// What becomes of an input that has parsed.
    pub work: &'a (dyn Fn(&mut Input, &Effect, &mut Outcome) -> Result<()> + Sync),
    /// Whether to take one input at a time.
    pub is_serial: bool,
}

/// What came of one input.
#[derive(Default)]
pub struct Outcome {
    /// See [`Entry::is_found`].
    pub is_found: bool,
    pub is_skipped: bool,
    pub diagnostics: Vec<Diagnostic>,
    /// One for each stage that is not faulty.
    pub outputs: Vec<Output>,
    /// What each stage is, faulty ones too.
    pub roles: Vec<Role>,
    /// Whether the outputs go by their own names, and not by the input's.
    pub is_effect: bool,
    pub reflection: Option<Value>,
    pub dependencies: Vec<PathBuf>,
}

/// The content of one file.
pub struct Output {
    /// In an effect, the stage's name. Else what follows the input's name: nothing, or `_vs`.
    pub name: String,
    pub extension: &'static str,
    pub role: Role,
    pub bytes: Vec<u8>,
}

/// The stages of an input, by their claim to be its one result.
#[derive(Clone, Copy, Eq, Ord, PartialEq, PartialOrd)]
pub enum Role {
    FixedFunction,
    Shader,
    Ps1,
}

impl Outcome {
    pub fn fail(&mut self, error: &anyhow::Error) {
        self.diagnostics.extend(diagnostics_of(error));
    }

    pub fn note(&mut self, input: &Path, message: String) {
        let note = Diagnostic::new(Severity::Note, Code::File, message);
        self.diagnostics.push(note.in_file(&input::name_of(input)));
    }

    pub fn worst(&self) -> Option<Severity> {
        self.diagnostics.iter().map(|diagnostic| diagnostic.severity).max()
    }

    /// Sets a key in the reflection of the output at `index`.
    pub fn reflect(&mut self, index: usize, key: &str, value: &str) {
        let (Some(all), name) = (self.reflection.as_mut(), &self.outputs[index].name) else {
            return;
        };
        let stage = match (self.is_effect, all) {
            (true, Value::Object(keys)) => (keys.iter_mut())
                .filter(|(key, _)| ["shaders", "vertex_shaders"].contains(&key.as_str()))
                .filter_map(|(_, stages)| stages.as_array_mut())
                .flatten()
                .find(|stage| stage["name"] == **name),
            (_, all) if name.is_empty() => Some(all),
            (_, all) => all.get_mut("vertex_shader"),
        };
        if let Some(stage) = stage {
            stage[key] = value.into();
        }
    }
}

impl Job<'_> {
    /// A file that was only found in a folder is skipped if it is no shader or effect.
    pub fn run(&self, entry: &Entry, resolver: FileResolver) -> Outcome {
        let mut input = Input::with_resolver(&entry.path, self.shader, resolver);
        let mut outcome = Outcome { is_found: entry.is_found(), ..Outcome::default() };
        if let Err(error) = self.convert(&mut input, &mut outcome) {
            outcome.fail(&error);
        }
        Outcome { dependencies: input.dependencies(), ..outcome }
    }

    fn convert(&self, input: &mut Input, outcome: &mut Outcome) -> Result<()> {
        let path = input.path;
        let bytes = if outcome.is_found { glance_or_read(path)? } else { input::read(path)? };
        let parsed = input.parse(&bytes);
        if outcome.is_found && skip::is_skipped(path, &bytes, &parsed) {
            outcome.is_skipped = true;
            outcome.diagnostics.extend(parsed.err().and_then(|why| skip::note(path, &bytes, &why)));
            return Ok(());
        }
        (self.work)(input, &parsed?, outcome)
    }
}

fn glance_or_read(path: &Path) -> Result<Vec<u8>> {
    let start = input::read_up_to(path, GLANCE_BYTES as u64)?;
    let is_enough = start.len() < GLANCE_BYTES || Content::of(&start) == Content::Binary;
    if is_enough { Ok(start) } else { input::read(path) }
}
