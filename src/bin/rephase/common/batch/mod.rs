//! Runs a job over files and folders, on all cores, and reports in a fixed order.

mod folder;
mod job;
mod skip;

use std::path::{Path, PathBuf};

use anyhow::Result;
pub use folder::Folder;
use indicatif::{ProgressBar, ProgressStyle};
pub use job::{Job, Outcome, Output, Role};
use rayon::prelude::*;
use rephase::{Code, FileResolver, Severity};
use walkdir::{DirEntry, WalkDir};

use super::report::{Reported, Reporter, diagnostics_of, file_error};

/// Inputs held in memory at once.
const CHUNK: usize = 512;

pub struct Entry {
    pub path: PathBuf,
    /// How many folders below an argument it was found; 0 for an argument itself.
    depth: usize,
}

impl Entry {
    /// Whether it was only found in a folder, and not named by the user.
    pub fn is_found(&self) -> bool {
        self.depth > 0
    }

    /// The folders between the argument and the file.
    pub fn subfolder(&self) -> PathBuf {
        let parts: Vec<_> = self.path.components().collect();
        parts[parts.len() - self.depth.max(1)..parts.len() - 1].iter().collect()
    }
}

pub struct Batch {
    pub entries: Vec<Entry>,
    /// Whether it is more than one file that the user named.
    pub is_many: bool,
    unreadable: Vec<anyhow::Error>,
}

#[derive(Default)]
pub struct Summary {
    is_many: bool,
    done: usize,
    warned: usize,
    failed: usize,
    skipped: usize,
}

impl Batch {
    /// Walks the folders among `inputs`, but not into `output`, nor into hidden ones such as `.git`.
    pub fn gather(inputs: &[PathBuf], output: Option<&Path>) -> Self {
        let output = output.and_then(|output| output.canonicalize().ok());
        let mut batch =
            Self { entries: Vec::new(), is_many: inputs.len() > 1, unreadable: Vec::new() };
        for input in inputs {
            if input.is_dir() {
                batch.is_many = true;
                batch.walk(input, output.as_deref());
            } else {
                batch.entries.push(Entry { path: input.clone(), depth: 0 });
            }
        }
        batch
    }

    fn walk(&mut self, root: &Path, output: Option<&Path>) {
        let is_left_out = |entry: &DirEntry| {
            let is_hidden = entry.file_name().as_encoded_bytes().starts_with(b".");
            let is_output = |output| entry.path().canonicalize().is_ok_and(|real| real == output);
            entry.depth() > 0
                && entry.file_type().is_dir()
                && (is_hidden || output.is_some_and(is_output))
        };
        let is_file = |entry: &DirEntry| {
            entry.file_type().is_file() || entry.path_is_symlink() && entry.path().is_file()
        };
        let first = self.entries.len();
        for found in WalkDir::new(root).into_iter().filter_entry(|entry| !is_left_out(entry)) {
            match found {
                Ok(file) if is_file(&file) => {
                    self.entries.push(Entry { depth: file.depth(), path: file.into_path() });
                }
                Ok(_) => {}
                Err(error) => {
                    let name = error.path().unwrap_or(root).to_string_lossy();
                    let message = format!("cannot list a folder: {error}");
                    self.unreadable.push(file_error(&name, message, "check its permissions"));
                }
            }
        }
        self.entries[first..].sort_unstable_by(|a, b| a.path.as_os_str().cmp(b.path.as_os_str()));
    }

    /// `deliver` gets each chunk of outcomes in order, before they are reported.
    pub fn run(
        &self,
        job: &Job,
        reporter: Reporter,
        mut deliver: impl FnMut(&mut [(&Entry, Outcome)]),
    ) -> Summary {
        let mut summary =
            Summary { is_many: self.is_many, failed: self.unreadable.len(), ..Summary::default() };
        self.unreadable.iter().for_each(|error| reporter.report(&diagnostics_of(error)));
        let bar = self.progress_bar(reporter);
        let resolver = FileResolver::new(&job.shader.include_folders);
        let run = |resolver: &mut FileResolver, entry| {
            let outcome = job.run(entry, resolver.clone());
            bar.inc(1);
            (entry, outcome)
        };
        for chunk in self.entries.chunks(if job.is_serial { 1 } else { CHUNK }) {
            let mut outcomes: Vec<_> = match chunk {
                // One file is not worth starting threads for.
                [only] => vec![run(&mut resolver.clone(), only)],
                _ => chunk.par_iter().map_with(resolver.clone(), run).collect(),
            };
            bar.suspend(|| {
                deliver(&mut outcomes);
                outcomes.iter().for_each(|(_, outcome)| reporter.report(&outcome.diagnostics))
            });
            outcomes.iter().for_each(|(_, outcome)| summary.count(outcome));
        }
        bar.finish_and_clear();
        summary
    }

    /// It draws only on a terminal.
    fn progress_bar(&self, reporter: Reporter) -> ProgressBar {
        if !self.is_many || reporter.is_json() {
            return ProgressBar::hidden();
        }
        let style = ProgressStyle::with_template("{wide_bar} {pos}/{len} files");
        ProgressBar::new(self.entries.len() as u64)
            .with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()))
    }
}

impl Summary {
    fn count(&mut self, outcome: &Outcome) {
        match outcome.worst() {
            Some(Severity::Error) => self.failed += 1,
            _ if outcome.is_skipped => self.skipped += 1,
            worst => {
                self.done += 1;
                self.warned += usize::from(worst == Some(Severity::Warning));
            }
        }
    }

    pub fn conclude(&self, verb: &str, reporter: Reporter) -> Result<()> {
        let Self { is_many, done, warned, failed, skipped } = *self;
        if is_many {
            reporter.status(
                Code::File,
                &format!(
                    "{done} {verb} ({warned} with warnings), {failed} failed, {skipped} skipped"
                ),
            );
        }
        if failed == 0 { Ok(()) } else { Err(Reported.into()) }
    }
}
