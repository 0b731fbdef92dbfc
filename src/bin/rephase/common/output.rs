//! Writes results: whole or not at all, and never over an input.

use std::fs::{self, File};
use std::io::{self, ErrorKind, IsTerminal, Write};
use std::path::{Path, PathBuf};

use anyhow::Result;

use super::input::is_standard_stream;
use super::report::{Usage, file_error};

/// As many links in a row as Linux follows.
const MAX_LINKS: usize = 40;

/// Writes to standard output. A closed pipe is no error.
pub fn print(bytes: &[u8]) -> Result<()> {
    let mut out = io::stdout().lock();
    if out.is_terminal() && bytes.contains(&0) {
        return Err(Usage("the result is binary; name a file with `-o`, or pipe it".into()).into());
    }
    match out.write_all(bytes).and_then(|()| out.flush()) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            Err(anyhow::Error::from(error).context("cannot write to standard output"))
        }
        _ => Ok(()),
    }
}

pub fn refuse_inputs(path: &Path, inputs: &[PathBuf]) -> Result<()> {
    let Ok(real) = fs::canonicalize(path) else { return Ok(()) };
    if is_standard_stream(path)
        || !inputs.iter().any(|input| fs::canonicalize(input).is_ok_and(|input| input == real))
    {
        return Ok(());
    }
    let name = path.to_string_lossy();
    Err(file_error(
        &name,
        format!("`{name}` is an input, and will not be written over"),
        "choose another name for the output",
    ))
}

/// What a path that the user named stands for, once its links are followed.
enum Destination {
    /// One that we were started with, by a name such as `/dev/stdout` or `/dev/fd/3`.
    Descriptor(u32),
    /// A device or a pipe, which cannot be replaced.
    Stream,
    File(PathBuf),
}

impl Destination {
    fn of(path: &Path) -> Self {
        let mut path = path.to_owned();
        for _ in 0..MAX_LINKS {
            if let Some(number) = descriptor(&path) {
                return Self::Descriptor(number);
            }
            match fs::read_link(&path) {
                Ok(target) => path = folder_of(&path).join(target),
                Err(_) if is_stream(&path) => break,
                Err(_) => return Self::File(path),
            }
        }
        Self::Stream
    }
}

fn descriptor(path: &Path) -> Option<u32> {
    let number = path.file_name()?.to_str()?.parse().ok()?;
    let folder = folder_of(path).canonicalize().ok()?;
    let is_folder = |own| fs::canonicalize(own).is_ok_and(|own| own == folder);
    ["/dev/fd", "/proc/self/fd"].into_iter().any(is_folder).then_some(number)
}

/// Whether it is a device or a pipe.
pub fn is_stream(path: &Path) -> bool {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    cfg!(windows) && is_device_name(&name) && !path.is_file()
        || fs::metadata(path).is_ok_and(|found| !found.is_file())
}

/// Whether Windows takes a file of this name for a device. An extension makes no difference.
pub fn is_device_name(name: &str) -> bool {
    let stem = name.split('.').next().unwrap_or(name).trim_end_matches(' ').to_uppercase();
    match stem.strip_prefix("COM").or(stem.strip_prefix("LPT")) {
        Some(port) => port.chars().count() == 1 && "0123456789¹²³".contains(port),
        None => ["AUX", "CON", "CONIN$", "CONOUT$", "NUL", "PRN"].contains(&&*stem),
    }
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// Writes a file that the user named. `-` is standard output.
pub fn write(path: &Path, bytes: &[u8], inputs: &[PathBuf]) -> Result<()> {
    if is_standard_stream(path) {
        return print(bytes);
    }
    refuse_inputs(path, inputs)?;
    let write_with = |options: &fs::OpenOptions| options.open(path)?.write_all(bytes);
    let written = match Destination::of(path) {
        // Opening these again would lose the place that the shell has reached in them.
        Destination::Descriptor(1) => return print(bytes),
        Destination::Descriptor(2) => io::stderr().write_all(bytes),
        Destination::Descriptor(_) => write_with(File::options().append(true)),
        // Only newer Windows lets `aux.wgsl` be a file, which then has to be made.
        Destination::Stream => write_with(File::options().write(true).create(true).truncate(false)),
        Destination::File(file) => return replace(&file, bytes),
    };
    written.map_err(|error| unwritable(path, &error))
}

/// Writes beside `path`, then renames, so that nobody ever sees half a file.
pub fn replace(path: &Path, bytes: &[u8]) -> Result<()> {
    let replace = || {
        let (mut file, mut temporary) = tempfile::Builder::new()
            .prefix(".rephase")
            .make_in(folder_of(path), |path| File::create_new(path))?
            .into_parts();
        if let Some(old) = fs::symlink_metadata(path).ok().filter(fs::Metadata::is_file) {
            inherit(&file, &old);
        }
        file.write_all(bytes)?;
        drop(file);
        // Unlike `tempfile`'s own rename, this one takes paths beyond Windows' 260 characters.
        fs::rename(&temporary, path)?;
        temporary.disable_cleanup(true);
        Ok(())
    };
    replace().map_err(|error| unwritable(path, &error))
}

/// Gives `new` the owner and the mode of the file that it replaces, as far as the system lets us.
fn inherit(new: &File, old: &fs::Metadata) {
    #[cfg(unix)]
    {
        use std::os::unix::fs::{MetadataExt, fchown};
        let group = Some(old.gid());
        let _ = fchown(new, Some(old.uid()), group).or_else(|_| fchown(new, None, group));
    }
    // Windows only has a flag that forbids replacing the file, and the new one must be removable.
    if cfg!(unix) {
        let _ = new.set_permissions(old.permissions());
    }
}

pub fn unwritable(path: &Path, error: &io::Error) -> anyhow::Error {
    let name = path.to_string_lossy();
    file_error(
        &name,
        format!("cannot write `{name}`: {error}"),
        "check that its folder exists, can be written to, and has room",
    )
}
