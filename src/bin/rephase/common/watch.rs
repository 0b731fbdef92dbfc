//! Tells when one of a set of files is saved.
//!
//! It looks at the files again and again. The system's notices would miss too much: they do not come
//! from network drives or from WSL's `/mnt/c`, and they end with the folder that they were about.

use std::cell::RefCell;
use std::collections::HashMap;
use std::fs;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};

use rephase::{FileResolver, Resolver};

use super::input;

/// How much of a file's content counts, beside its time and size. Those alone would miss a quick
/// second save where the clock is coarse or a server's answers are cached.
const COMPARED_BYTES: usize = 64 << 10;

pub struct Watch {
    include_folders: Vec<PathBuf>,
    files: RefCell<HashMap<Wanted, Stamp>>,
    is_changing: bool,
}

#[derive(Eq, Hash, PartialEq)]
enum Wanted {
    Path(PathBuf),
    /// A name in a file. It is looked up each time, since a new file may come to answer to it.
    Named {
        name: String,
        from: String,
    },
}

/// Sums up a file, if it is there.
type Stamp = Option<u64>;

impl Watch {
    pub fn new(include_folders: &[PathBuf]) -> Self {
        let include_folders = include_folders.to_vec();
        Self { include_folders, files: RefCell::default(), is_changing: false }
    }

    /// Add a file before reading it, so that no save falls between the two.
    pub fn add(&self, path: &Path) {
        self.remember(Wanted::Path(path.to_owned()));
    }

    pub fn add_named(&self, name: &str, from: &str) {
        self.remember(Wanted::Named { name: name.to_owned(), from: from.to_owned() });
    }

    fn remember(&self, file: Wanted) {
        let resolver = FileResolver::new(&self.include_folders);
        self.files.borrow_mut().entry(file).or_insert_with_key(|file| file.stamp(&resolver));
    }

    /// A save has several steps, so this is true at the first call that finds nothing new after one
    /// that did.
    pub fn was_saved(&mut self) -> bool {
        let resolver = FileResolver::new(&self.include_folders);
        let was_changing = std::mem::take(&mut self.is_changing);
        for (file, stamp) in self.files.get_mut() {
            let now = file.stamp(&resolver);
            self.is_changing |= std::mem::replace(stamp, now) != now;
        }
        was_changing && !self.is_changing
    }
}

impl Wanted {
    fn stamp(&self, resolver: &FileResolver) -> Stamp {
        let (path, start) = match self {
            // Reading a pipe would take what it holds.
            Self::Path(path) if !path.is_file() => return None,
            Self::Path(path) => {
                (path.clone(), input::read_up_to(path, COMPARED_BYTES as u64).ok()?)
            }
            Self::Named { name, from } => {
                let file = resolver.read_up_to(name, from, COMPARED_BYTES).ok()?;
                (file.name.into(), file.bytes)
            }
        };
        let found = fs::metadata(&path).ok()?;
        let mut hasher = DefaultHasher::new();
        (path, start, found.len(), found.modified().ok()).hash(&mut hasher);
        Some(hasher.finish())
    }
}
