//! Writes results: whole or not at all, and never over an input.

use std::fs;
use std::io::{self, ErrorKind, IsTerminal, Write};
use std::path::{Path, PathBuf};

use anyhow::Result;

use super::input::is_standard_stream;
use super::report::{Usage, file_error};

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

/// Writes a file that the user named. `-` is standard output.
pub fn write(path: &Path, bytes: &[u8], inputs: &[PathBuf]) -> Result<()> {
    if is_standard_stream(path) {
        return print(bytes);
    }
    refuse_inputs(path, inputs)?;
    match fs::metadata(path) {
        // A device or a pipe cannot be replaced, only written to.
        Ok(found) if !found.is_file() => {
            fs::write(path, bytes).map_err(|error| unwritable(path, &error))
        }
        Ok(_) if path.is_symlink() => replace(&fs::canonicalize(path)?, bytes),
        _ => replace(path, bytes),
    }
}

/// Writes beside `path`, then renames, so that nobody ever sees half a file.
pub fn replace(path: &Path, bytes: &[u8]) -> Result<()> {
    let folder =
        path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let written = tempfile::Builder::new()
        .prefix(".rephase")
        .make_in(folder, |path| fs::File::create_new(path))
        .and_then(|mut file| {
            file.as_file_mut().write_all(bytes)?;
            Ok(file.persist(path)?)
        });
    written.map(drop).map_err(|error| unwritable(path, &error))
}

pub fn unwritable(path: &Path, error: &io::Error) -> anyhow::Error {
    let name = path.to_string_lossy();
    file_error(
        &name,
        format!("cannot write `{name}`: {error}"),
        "check that its folder exists, can be written to, and has room",
    )
}
