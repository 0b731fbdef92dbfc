//! Prints diagnostics, and turns a failure into an exit status.

use std::fmt;
use std::io::{self, Write};
use std::process::ExitCode;

use rephase::{Code, Diagnostic, Severity};

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
pub enum MessageFormat {
    /// With the source line and carets
    Human,
    /// One object a line
    Json,
}

/// A failure whose diagnostics have been printed.
#[derive(Debug)]
pub struct Reported;

/// Flags that do not go together.
#[derive(Debug)]
pub struct Usage(pub String);

impl fmt::Display for Reported {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("there were errors")
    }
}

impl fmt::Display for Usage {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for Reported {}
impl std::error::Error for Usage {}

/// An error about a file as a whole.
pub fn file_error(file: &str, message: String, help: &str) -> anyhow::Error {
    rephase::Error::from(
        Diagnostic::new(Severity::Error, Code::File, message).in_file(file).with_help(help),
    )
    .into()
}

pub fn diagnostics_of(error: &anyhow::Error) -> Vec<Diagnostic> {
    let code = if error.is::<Usage>() { Code::Options } else { Code::File };
    match error.downcast_ref::<rephase::Error>() {
        Some(error) => error.diagnostics().to_vec(),
        None => vec![Diagnostic::new(Severity::Error, code, format!("{error:#}"))],
    }
}

/// Whoever has closed a pipe wants to hear no more, so a write that fails here is let go.
#[derive(Clone, Copy)]
pub struct Reporter {
    format: MessageFormat,
    /// For `check`, the diagnostics are the result.
    is_result: bool,
}

impl Reporter {
    pub fn new(format: MessageFormat, is_result: bool) -> Self {
        Self { format, is_result }
    }

    pub fn is_json(self) -> bool {
        self.format == MessageFormat::Json
    }

    pub fn report(self, diagnostics: &[Diagnostic]) {
        for diagnostic in diagnostics {
            let _ = match (self.format, self.is_result) {
                (MessageFormat::Human, _) => anstream::stderr()
                    .write_all(format!("{}\n\n", diagnostic.render(Self::has_color())).as_bytes()),
                (MessageFormat::Json, true) => {
                    io::stdout().write_all(format!("{}\n", diagnostic.to_json()).as_bytes())
                }
                (MessageFormat::Json, false) => {
                    io::stderr().write_all(format!("{}\n", diagnostic.to_json()).as_bytes())
                }
            };
        }
    }

    fn has_color() -> bool {
        anstream::AutoStream::choice(&io::stderr()) != anstream::ColorChoice::Never
    }

    /// A line on standard error about what was done. Among JSON diagnostics it is a note.
    pub fn status(self, code: Code, line: &str) {
        if self.is_json() && !self.is_result {
            self.report(&[Diagnostic::new(Severity::Note, code, line)]);
        } else {
            let _ = writeln!(io::stderr(), "{}", line.replace(char::is_control, "\u{fffd}"));
        }
    }

    pub fn failure(self, error: &anyhow::Error) -> ExitCode {
        if !error.is::<Reported>() {
            self.report(&diagnostics_of(error));
        }
        ExitCode::from(if error.is::<Usage>() { 2 } else { 1 })
    }
}
