//! Diagnostics as the parsers and the checker make them: with offsets, and no file or line yet.

use std::ops::Range;

use super::words::did_you_mean;
use super::{Code, Diagnostic, Label, Location, Severity};
use crate::text::{limits, sort_by_key};

/// Bytes of the preprocessed text, or of the bytecode.
#[derive(Clone, Copy, Debug, Default, Eq, PartialEq)]
pub struct Span {
    pub start: u32,
    pub end: u32,
}

impl Span {
    /// Input is limited to far less than 4 GiB, so offsets fit.
    pub fn new(start: usize, end: usize) -> Self {
        Self { start: start as u32, end: end as u32 }
    }

    pub fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
}

/// Turns spans into places that the user knows.
pub trait Locate {
    fn locate(&self, span: Span) -> Location;

    /// Where the text stands inside a macro's definition, if it came from one.
    fn locate_in_macro(&self, _span: Span) -> Option<Location> {
        None
    }
}

/// A diagnostic whose places are still spans. The first is that of the fault.
#[derive(Clone, Debug)]
pub struct Draft {
    // Boxed, so that a `Result` with a draft stays small on the parser's hot path.
    diagnostic: Box<Diagnostic>,
    labels: Vec<(Span, String)>,
}

impl Draft {
    pub fn new(severity: Severity, code: Code, span: Span, message: impl Into<String>) -> Self {
        let diagnostic = Box::new(Diagnostic::new(severity, code, message));
        Self { diagnostic, labels: vec![(span, String::new())] }
    }

    pub fn error(code: Code, span: Span, message: impl Into<String>) -> Self {
        Self::new(Severity::Error, code, span, message)
    }

    pub fn warning(code: Code, span: Span, message: impl Into<String>) -> Self {
        Self::new(Severity::Warning, code, span, message)
    }

    pub fn note(code: Code, span: Span, message: impl Into<String>) -> Self {
        Self::new(Severity::Note, code, span, message)
    }

    /// Words beside the carets.
    pub fn label(mut self, message: impl Into<String>) -> Self {
        self.labels[0].1 = message.into();
        self
    }

    /// A related place.
    pub fn also(mut self, span: Span, message: impl Into<String>) -> Self {
        self.labels.push((span, message.into()));
        self
    }

    pub fn help(mut self, help: impl Into<String>) -> Self {
        self.diagnostic.help.push(help.into());
        self
    }

    /// Adds "did you mean ...?", if one of `names` is close to `word`.
    pub fn suggest<'a>(mut self, word: &str, names: impl IntoIterator<Item = &'a str>) -> Self {
        self.diagnostic.help.extend(did_you_mean(word, names));
        self
    }

    pub fn span(&self) -> Span {
        self.labels[0].0
    }

    pub fn code(&self) -> Code {
        self.diagnostic.code
    }

    /// The same finding, where it matters more or less.
    pub fn recast(mut self, severity: Severity, code: Code) -> Self {
        (self.diagnostic.severity, self.diagnostic.code) = (severity, code);
        self
    }

    /// The same finding under another code.
    pub fn recast_as(mut self, code: Code) -> Self {
        self.diagnostic.code = code;
        self
    }

    /// For a file that has no lines to show.
    pub fn finish_in_file(self, file: &str) -> Diagnostic {
        self.diagnostic.in_file(file)
    }

    pub fn finish(self, source: &dyn Locate) -> Diagnostic {
        let in_macro = source.locate_in_macro(self.span());
        let in_macro = in_macro.map(|location| Label { location, message: "from here".into() });
        let labels = self.labels.into_iter();
        let labels = labels.map(|(span, message)| Label { location: source.locate(span), message });
        Diagnostic { labels: labels.chain(in_macro).collect(), ..*self.diagnostic }
    }
}

/// Collects drafts, up to a limit for each severity so that warnings cannot crowd out an error.
#[derive(Clone, Debug)]
pub struct Drafts {
    kept: Vec<Draft>,
    counts: [usize; 3],
    limit: usize,
}

impl Default for Drafts {
    fn default() -> Self {
        Self::for_one_of(1)
    }
}

impl Drafts {
    /// For one of so many shaders of an effect, which share a limit too.
    pub fn for_one_of(shaders: usize) -> Self {
        let limit = (10 * limits::DIAGNOSTICS / shaders).clamp(1, limits::DIAGNOSTICS);
        Self { kept: Vec::new(), counts: [0; 3], limit }
    }

    #[cold]
    pub fn push(&mut self, draft: Draft) {
        let severity = draft.diagnostic.severity;
        let count = &mut self.counts[severity as usize];
        *count += 1;
        if *count <= self.limit {
            self.kept.push(draft);
        } else if *count == self.limit + 1 {
            let message = format!("further {severity}s are not shown");
            self.kept.push(Draft::note(Code::Limit, draft.span(), message));
        }
    }

    pub fn has_errors(&self) -> bool {
        self.counts[Severity::Error as usize] > 0
    }

    /// Whether reading on could show no further error.
    pub fn is_full(&self) -> bool {
        self.counts[Severity::Error as usize] > self.limit
    }

    /// The diagnostics, in the order of the source.
    pub fn finish(mut self, source: &dyn Locate) -> Vec<Diagnostic> {
        if self.kept.is_empty() {
            return Vec::new();
        }
        sort_by_key(&mut self.kept, |draft| draft.span().start);
        self.kept.into_iter().map(|draft| draft.finish(source)).collect()
    }
}
