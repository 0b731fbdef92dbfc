//! Errors, warnings and notes, as values.

mod code;
mod draft;
#[cfg(feature = "report")]
mod report;
pub(crate) mod words;

use std::fmt;
use std::ops::Range;

pub use code::Code;
pub(crate) use draft::{Draft, Drafts, Locate, Span};

/// How much a diagnostic matters.
#[derive(Clone, Copy, Debug, Eq, Hash, Ord, PartialEq, PartialOrd)]
#[non_exhaustive]
pub enum Severity {
    /// Something that rephase chose or left out.
    Note,
    /// A broken rule that leaves the meaning clear.
    Warning,
    /// No result can be given.
    Error,
}

impl fmt::Display for Severity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Note => "note",
            Self::Warning => "warning",
            Self::Error => "error",
        })
    }
}

/// A place in a file that the user wrote.
#[derive(Clone, Debug, Eq, Hash, PartialEq)]
#[non_exhaustive]
pub struct Location {
    /// The file's name, as the caller or the resolver gave it.
    pub file: String,
    /// The line, from 1. For bytecode, the line of its disassembly.
    pub line: usize,
    /// The column in characters, from 1.
    pub column: usize,
    /// Bytes of the file's text as UTF-8, or of the bytecode.
    pub span: Range<usize>,
    /// Whether the file is bytecode.
    pub bytecode: bool,
    pub(crate) excerpt: Option<Excerpt>,
}

/// The line that a location is on, cut down if it is very long.
#[derive(Clone, Debug, Eq, Hash, PartialEq)]
pub(crate) struct Excerpt {
    pub line: String,
    pub marked: Range<usize>,
    /// Shown where it is the only line between two marked ones.
    pub next_line: String,
}

impl Location {
    pub(crate) fn whole_file(file: &str) -> Self {
        Self {
            file: file.to_owned(),
            line: 1,
            column: 1,
            span: 0..0,
            bytecode: false,
            excerpt: None,
        }
    }
}

impl fmt::Display for Location {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let file = words::printable(&self.file);
        match (self.bytecode, &self.excerpt) {
            (true, _) => write!(f, "{file} at byte {:#x}", self.span.start),
            (false, Some(_)) => write!(f, "{file}:{}:{}", self.line, self.column),
            (false, None) => f.write_str(&file),
        }
    }
}

/// A remark on one place.
#[derive(Clone, Debug, Eq, Hash, PartialEq)]
#[non_exhaustive]
pub struct Label {
    /// Where it points.
    pub location: Location,
    /// What it says there. May be empty.
    pub message: String,
}

/// An error, a warning or a note. `Display` gives it on one line.
#[derive(Clone, Debug, Eq, Hash, PartialEq)]
#[non_exhaustive]
pub struct Diagnostic {
    /// How much it matters.
    pub severity: Severity,
    /// Its stable name.
    pub code: Code,
    /// What is off.
    pub message: String,
    /// The place of the fault first, then related places. Empty if no file is at fault.
    pub labels: Vec<Label>,
    /// Ways out.
    pub help: Vec<String>,
}

impl Diagnostic {
    /// A diagnostic that points nowhere, for a host that reports its own faults alongside ours.
    pub fn new(severity: Severity, code: Code, message: impl Into<String>) -> Self {
        Self { severity, code, message: message.into(), labels: Vec::new(), help: Vec::new() }
    }

    pub(crate) fn error(code: Code, message: impl Into<String>) -> Self {
        Self::new(Severity::Error, code, message)
    }

    /// Adds a way out.
    #[must_use]
    pub fn with_help(mut self, help: impl Into<String>) -> Self {
        self.help.push(help.into());
        self
    }

    /// Points at a file as a whole.
    #[must_use]
    pub fn in_file(self, file: &str) -> Self {
        self.at(Some(Location::whole_file(file)))
    }

    pub(crate) fn at(mut self, location: Option<Location>) -> Self {
        self.labels.extend(location.map(|location| Label { location, message: String::new() }));
        self
    }

    /// The place of the fault.
    pub fn location(&self) -> Option<&Location> {
        self.labels.first().map(|label| &label.location)
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(location) = self.location() {
            write!(f, "{location}: ")?;
        }
        write!(f, "{}[{}]: {}", self.severity, self.code, words::printable(&self.message))
    }
}

/// Why there is no result: at least one error, with the warnings and notes found beside it.
#[derive(Clone, Debug, PartialEq)]
pub struct Error {
    diagnostics: Vec<Diagnostic>,
}

impl Error {
    /// One of `diagnostics` must be an error.
    pub(crate) fn new(diagnostics: Vec<Diagnostic>) -> Self {
        Self { diagnostics }
    }

    /// Everything that was found.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    /// The code of the first error.
    pub fn code(&self) -> Code {
        self.errors().next().map_or(Code::Internal, |error| error.code)
    }

    pub(crate) fn errors(&self) -> impl Iterator<Item = &Diagnostic> {
        self.diagnostics.iter().filter(|found| found.severity == Severity::Error)
    }

    /// Passes `diagnostics` through unless one is an error. `strict` makes errors of warnings.
    pub(crate) fn judge(
        mut diagnostics: Vec<Diagnostic>,
        strict: bool,
    ) -> Result<Vec<Diagnostic>, Self> {
        let mut failed = false;
        for found in &mut diagnostics {
            if strict && found.severity == Severity::Warning {
                found.severity = Severity::Error;
            }
            failed |= found.severity == Severity::Error;
        }
        if failed { Err(Self { diagnostics }) } else { Ok(diagnostics) }
    }
}

impl From<Diagnostic> for Error {
    fn from(diagnostic: Diagnostic) -> Self {
        Self { diagnostics: vec![Diagnostic { severity: Severity::Error, ..diagnostic }] }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (index, error) in self.errors().enumerate() {
            write!(f, "{}{error}", if index == 0 { "" } else { "\n" })?;
        }
        Ok(())
    }
}

impl std::error::Error for Error {}
