//! Tells when one of a set of files is saved.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use notify::{Event, RecommendedWatcher, RecursiveMode, Watcher};

/// Watches for as long as it lives. Editors save by renaming a new file over the old one, which
/// ends a watch on the file itself, so this watches the folders.
pub fn watch(files: &[PathBuf], changed: impl Fn() + Send + 'static) -> Result<RecommendedWatcher> {
    let in_real_folder = |file: &PathBuf| {
        Some(Path::new(".").join(file).parent()?.canonicalize().ok()?.join(file.file_name()?))
    };
    let behind_links = files.iter().flat_map(|file| file.canonicalize());
    let files: HashSet<_> = files.iter().filter_map(in_real_folder).chain(behind_links).collect();
    let folders: HashSet<_> =
        files.iter().filter_map(|file| file.parent().map(Path::to_owned)).collect();
    let mut watcher = notify::recommended_watcher(move |event: notify::Result<Event>| {
        // Our own reading is an event too.
        if event.is_ok_and(|event| {
            !event.kind.is_access() && event.paths.iter().any(|path| files.contains(path))
        }) {
            changed();
        }
    })
    .context("cannot watch files for changes")?;
    for folder in folders {
        watcher
            .watch(&folder, RecursiveMode::NonRecursive)
            .with_context(|| format!("cannot watch `{}`", folder.display()))?;
    }
    Ok(watcher)
}
