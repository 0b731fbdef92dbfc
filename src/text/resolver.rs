//! How the library gets at files that an input names.

use std::cell::RefCell;
use std::collections::HashMap;
use std::ffi::{OsStr, OsString};
use std::fs;
use std::io::{self, Read};
use std::path::{Component, Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

/// A file that a [`Resolver`] found.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct File {
    /// Its name in diagnostics, and the `from` of the files that it names in turn.
    pub name: String,
    /// Its content.
    pub bytes: Vec<u8>,
}

impl File {
    /// A file with this name and content.
    pub fn new(name: impl Into<String>, bytes: impl Into<Vec<u8>>) -> Self {
        Self { name: name.into(), bytes: bytes.into() }
    }
}

/// Finds includes and textures. The library reads files in no other way.
///
/// A closure will do:
///
/// ```
/// use rephase::{File, ParseOptions, Shader};
///
/// let headers = |name: &str, _from: &str| Ok(File::new(name, "#define TINT c3"));
/// let source = "#include \"names.h\"\nps.1.1\nmov r0, TINT";
/// let shader = Shader::parse_with(source, &ParseOptions::new("tint.psh").resolver(&headers))?;
/// assert_eq!(shader.to_asm(), "ps.1.1\nmov r0, c3\n");
/// # Ok::<(), rephase::Error>(())
/// ```
pub trait Resolver {
    /// Reads the file that the file `from` calls `name`.
    fn read(&self, name: &str, from: &str) -> io::Result<File>;

    /// As [`read`](Self::read), for a caller that looks at no more than `limit` bytes. Giving
    /// more is harmless, and is what the default does.
    fn read_up_to(&self, name: &str, from: &str, limit: usize) -> io::Result<File> {
        let _ = limit;
        self.read(name, from)
    }
}

impl<F: Fn(&str, &str) -> io::Result<File>> Resolver for F {
    fn read(&self, name: &str, from: &str) -> io::Result<File> {
        self(name, from)
    }
}

/// The resolver that finds nothing.
#[derive(Clone, Copy, Debug)]
pub struct NoFiles;

impl Resolver for NoFiles {
    fn read(&self, _name: &str, _from: &str) -> io::Result<File> {
        Err(io::Error::new(io::ErrorKind::NotFound, "no resolver was given to read files with"))
    }
}

/// Reads from disk: beside the naming file first, then in each search folder. Failing that, a name
/// such as `shaders/common.h` is looked for in a folder `shaders` that holds the naming file. Names
/// written on Windows resolve everywhere, with backslashes and in another letter case.
///
/// It remembers the folders that it has listed, and shares them with its clones. Make a new one to
/// see files that have appeared since.
#[derive(Clone, Debug, Default)]
pub struct FileResolver {
    folders: Vec<PathBuf>,
    wanted: RefCell<Vec<PathBuf>>,
    listings: Arc<Mutex<HashMap<PathBuf, Listing>>>,
}

/// The names in a folder, by their lower case.
type Listing = HashMap<String, OsString>;

impl FileResolver {
    /// A resolver that also searches `folders`, as `-I` does.
    pub fn new(folders: impl IntoIterator<Item = impl Into<PathBuf>>) -> Self {
        Self { folders: folders.into_iter().map(Into::into).collect(), ..Self::default() }
    }

    /// Every file asked for so far, found or not: what a build or a watcher depends on.
    pub fn dependencies(&self) -> Vec<PathBuf> {
        self.wanted.borrow().clone()
    }

    /// The path that Windows would open for `name` in `folder`.
    fn find(&self, folder: &Path, name: &str) -> Option<PathBuf> {
        let exact = folder.join(name);
        if exact.exists() {
            return Some(exact);
        }
        let mut path = folder.to_owned();
        for part in Path::new(&name.replace('\\', "/")).components() {
            match part {
                Component::Normal(part) if !path.join(part).exists() => {
                    path.push(self.in_any_case(&path, part)?)
                }
                part => path.push(part),
            }
        }
        Some(path)
    }

    fn in_any_case(&self, folder: &Path, name: &OsStr) -> Option<OsString> {
        let lower = |name: &OsStr| name.to_string_lossy().to_lowercase();
        let mut listings = self.listings.lock().unwrap_or_else(PoisonError::into_inner);
        let listing = listings.entry(folder.to_owned()).or_insert_with(|| {
            let entries = fs::read_dir(Path::new(".").join(folder)).into_iter().flatten().flatten();
            entries.map(|entry| (lower(&entry.file_name()), entry.file_name())).collect()
        });
        listing.get(&lower(name)).cloned()
    }
}

/// Games name files from their root, so that `shaders/a.fx` includes `shaders/common.h`. This is the
/// folder that holds `shaders`, if `folder` is that one or lies within it.
fn root_above(folder: &Path, name: &str) -> Option<PathBuf> {
    let (top, _) = name.split_once(['/', '\\'])?;
    let folder = Path::new(".").join(folder);
    let real = folder.canonicalize().ok()?;
    let is_top = |found: &Path| found.file_name().is_some_and(|own| own.eq_ignore_ascii_case(top));
    let top = folder.ancestors().chain(real.ancestors()).find(|found| is_top(found))?;
    let root = top.parent()?;
    Some(root.strip_prefix(".").unwrap_or(root).to_owned())
}

impl Resolver for FileResolver {
    fn read(&self, name: &str, from: &str) -> io::Result<File> {
        self.read_up_to(name, from, usize::MAX)
    }

    fn read_up_to(&self, name: &str, from: &str, limit: usize) -> io::Result<File> {
        let beside = Path::new(from).parent().unwrap_or(Path::new(""));
        let mut folders = std::iter::once(beside).chain(self.folders.iter().map(PathBuf::as_path));
        let found = folders
            .find_map(|folder| self.find(folder, name))
            .or_else(|| self.find(&root_above(beside, name)?, name));
        self.wanted.borrow_mut().push(found.clone().unwrap_or_else(|| beside.join(name)));
        let path = found.ok_or_else(|| io::Error::new(io::ErrorKind::NotFound, "no such file"))?;
        // Opening a pipe would wait, and a device may never end.
        if !path.is_file() {
            return Err(io::Error::other("it is not a regular file"));
        }
        let mut bytes = Vec::new();
        fs::File::open(&path)?.take(limit as u64).read_to_end(&mut bytes)?;
        Ok(File::new(path.to_string_lossy(), bytes))
    }
}
