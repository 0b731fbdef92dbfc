//! Gives every output a place of its own in the output folder.

use std::collections::HashSet;
use std::ffi::OsString;
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::Result;
use rayon::prelude::*;
use rephase::Content;

use super::{Batch, Entry, Outcome, Output};
use crate::common::{input, output};

/// Extensions of outputs that people write and paint too.
const HANDMADE: &[&str] = &["psh", "vsh", "hlsl", "png"];

pub struct Folder<'a> {
    root: &'a Path,
    extensions: &'a [&'static str],
    batch: &'a Batch,
    /// In lower case, since many file systems do not tell cases apart.
    taken: HashSet<String>,
    /// The real paths of the inputs that an output could be mistaken for.
    inputs: HashSet<PathBuf>,
}

impl<'a> Folder<'a> {
    pub fn new(root: &'a Path, extensions: &'a [&'static str], batch: &'a Batch) -> Result<Self> {
        fs::create_dir_all(root).map_err(|error| output::unwritable(root, &error))?;
        let mut folder =
            Self { root, extensions, batch, taken: HashSet::new(), inputs: HashSet::new() };
        // A `.wgsl` that was merely found in a folder is an earlier output, and may be replaced.
        let is_shader = |path| {
            input::read(path).is_ok_and(|bytes| {
                !matches!(Content::of(bytes), Content::Text | Content::Binary | Content::Hlsl)
            })
        };
        let is_earlier_output = |entry: &'a Entry| {
            entry.is_found()
                && !input::has_extension(&entry.path, HANDMADE)
                && !is_shader(&entry.path)
        };
        for entry in &batch.entries {
            if input::has_extension(&entry.path, extensions) && !is_earlier_output(entry) {
                folder.inputs.extend(entry.path.canonicalize());
            }
        }
        Ok(folder)
    }

    /// Writes the outputs, and gives the paths for each outcome. A failure goes into its outcome.
    pub fn write(&mut self, outcomes: &mut [(&Entry, Outcome)]) -> Vec<Vec<PathBuf>> {
        let used = outcomes
            .iter()
            .filter(|(_, outcome)| !outcome.is_skipped)
            .flat_map(|(_, outcome)| &outcome.dependencies);
        let used: Vec<_> = used
            .filter(|path| input::has_extension(path, self.extensions))
            .flat_map(|path| path.canonicalize())
            .collect();
        self.inputs.extend(used);
        let paths: Vec<Vec<_>> =
            outcomes.iter_mut().map(|(entry, outcome)| self.claim_all(entry, outcome)).collect();
        let write = |((_, outcome), paths): (&mut (&Entry, Outcome), &Vec<PathBuf>)| {
            for (path, Output { bytes, .. }) in
                paths.iter().zip(std::mem::take(&mut outcome.outputs))
            {
                if let Err(error) = write_with_folders(path, &bytes) {
                    outcome.fail(&error);
                }
            }
        };
        match outcomes {
            [only] => write((only, &paths[0])),
            _ => outcomes.par_iter_mut().zip(&paths).for_each(write),
        }
        paths
    }

    /// Finds a free path for each output, and takes it.
    fn claim_all(&mut self, entry: &Entry, outcome: &mut Outcome) -> Vec<PathBuf> {
        let stems = file_stems(&outcome.outputs);
        let paths = self.free_paths(entry, &stems, outcome);
        for (index, (path, stem)) in paths.iter().zip(stems).enumerate() {
            let (name, file) = (&outcome.outputs[index].name, path.to_string_lossy());
            if *name != stem {
                let why = format!("`{name}` is a device on Windows, so it goes to `{file}`");
                outcome.note(&entry.path, why);
            }
            outcome.reflect(index, "file", &file);
            self.taken.insert(key(path));
        }
        paths
    }

    /// A shader is `NAME.wgsl`, and its vertex shader `NAME_vs.wgsl`. An effect's stages go by their
    /// own names, in a folder `NAME` if the effect is one input of many. Those names are letters,
    /// digits and `_`, so they lead nowhere.
    fn free_paths(&self, entry: &Entry, stems: &[String], outcome: &mut Outcome) -> Vec<PathBuf> {
        let folder = self.root.join(entry.subfolder());
        let (mut paths, mut is_renamed) = (Vec::new(), false);
        for name in names_for(&entry.path) {
            let place = |(stem, output): (&String, &Output)| {
                let place = match outcome.is_effect {
                    true if self.batch.is_many || is_renamed => folder.join(&name).join(stem),
                    true => folder.join(stem),
                    false => folder.join([&*name, stem.as_ref()].join("".as_ref())),
                };
                place.with_added_extension(output.extension)
            };
            paths = stems.iter().zip(&outcome.outputs).map(place).collect();
            if paths.iter().all(|path| self.is_free(path)) {
                break;
            }
            is_renamed = true;
        }
        if is_renamed {
            let why = format!("its usual name is taken, so this goes to `{}`", paths[0].display());
            outcome.note(&entry.path, why);
        }
        paths
    }

    fn is_free(&self, path: &Path) -> bool {
        let is_input = !self.inputs.is_empty()
            && path.canonicalize().is_ok_and(|real| self.inputs.contains(&real));
        !is_input && !self.taken.contains(&key(path))
    }
}

/// An effect's shaders keep their names, but for those that Windows refuses: `aux` becomes `aux_`
/// on every system, since the files travel.
fn file_stems(outputs: &[Output]) -> Vec<String> {
    let mut taken: HashSet<_> = outputs.iter().map(|output| output.name.to_lowercase()).collect();
    let stem = |Output { name, .. }: &Output| {
        let mut stem = name.clone();
        while output::is_device_name(name) && !taken.insert(stem.to_lowercase()) {
            stem.push('_');
        }
        stem
    };
    outputs.iter().map(stem).collect()
}

/// For `a.psh`: `a`, then `a.psh`, `a.psh.2` and so on without end.
fn names_for(input: &Path) -> impl Iterator<Item = OsString> {
    let file = if input::is_standard_stream(input) { Path::new("shader") } else { input };
    let [stem, whole] = [file.file_stem(), file.file_name()].map(Option::unwrap_or_default);
    let numbered = move |number: usize| [whole, number.to_string().as_ref()].join(".".as_ref());
    // `...fx` has the stem `..`.
    let plain = [stem, whole].into_iter().filter(|&name| name != ".." && name != ".");
    plain.map(OsString::from).chain((2..).map(numbered))
}

fn key(path: &Path) -> String {
    path.to_string_lossy().to_lowercase()
}

fn write_with_folders(path: &Path, bytes: &[u8]) -> Result<()> {
    output::replace(path, bytes).or_else(|_| {
        let folder = path.parent().unwrap_or(path);
        fs::create_dir_all(folder).map_err(|error| output::unwritable(folder, &error))?;
        output::replace(path, bytes)
    })
}
