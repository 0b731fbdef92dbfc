//! Files that were handed over in memory.

use std::io;

use rephase::{File, Resolver};

#[derive(Default)]
pub struct Files(Vec<File>);

impl Files {
    pub fn add(&mut self, name: String, bytes: Vec<u8>) {
        self.0.push(File::new(name, bytes));
    }

    fn find(&self, path: &str) -> Option<&File> {
        let wanted = parts(path);
        self.0.iter().find(|file| parts(&file.name) == wanted)
    }
}

impl Resolver for Files {
    /// Looks beside `from`, then for the name as written. Last it tries the name without its
    /// folders, since files that are dropped on a page have none.
    fn read(&self, name: &str, from: &str) -> io::Result<File> {
        let bare = name.rsplit(['/', '\\']).next().unwrap_or(name);
        let found =
            [&format!("{from}/../{name}"), name, bare].into_iter().find_map(|path| self.find(path));
        found
            .cloned()
            .ok_or_else(|| io::Error::new(io::ErrorKind::NotFound, "no such file was given"))
    }
}

/// A path as Windows compares it: with either slash, and in any letter case.
fn parts(path: &str) -> Vec<String> {
    let mut parts = Vec::new();
    for part in path.split(['/', '\\']) {
        match part {
            "" | "." => {}
            ".." if parts.last().is_some_and(|last| last != "..") => drop(parts.pop()),
            _ => parts.push(part.to_ascii_lowercase()),
        }
    }
    parts
}
