//! Draws a diagnostic with its source lines and carets.

use annotate_snippets::{Annotation, AnnotationKind, Group, Level, Origin, Renderer, Snippet};

use super::words::printable;
use super::{Diagnostic, Excerpt, Label, Severity};

/// Labels further apart than this get a snippet each, since the gap is filled line by line.
const NEARBY_LINES: usize = 5000;

struct Mark<'a> {
    label: &'a Label,
    excerpt: &'a Excerpt,
    kind: AnnotationKind,
}

impl Diagnostic {
    /// The diagnostic as a compiler shows it, with ANSI colours if `color` is set.
    pub fn render(&self, color: bool) -> String {
        let level = match self.severity {
            Severity::Note => Level::NOTE,
            Severity::Warning => Level::WARNING,
            Severity::Error => Level::ERROR,
        };
        let title = level.primary_title(printable(&self.message)).id(self.code.name());
        let mut group = Group::with_title(title);

        let mut snippets: Vec<Vec<Mark>> = Vec::new();
        for (index, label) in self.labels.iter().enumerate() {
            let Some(excerpt) = &label.location.excerpt else {
                group = group.element(Origin::path(label.location.to_string()));
                continue;
            };
            let kind = if index == 0 { AnnotationKind::Primary } else { AnnotationKind::Context };
            let mark = Mark { label, excerpt, kind };
            match snippets.iter_mut().find(|marks| marks.iter().all(|other| other.fits(&mark))) {
                Some(marks) => marks.push(mark),
                None => snippets.push(vec![mark]),
            }
        }
        let help = self.help.iter().map(|help| Level::HELP.message(printable(help)));
        let group = group.elements(snippets.into_iter().map(snippet)).elements(help);
        let renderer = if color { Renderer::styled() } else { Renderer::plain() };
        let rendered = renderer.render(&[group]);
        if !self.labels.is_empty() {
            return rendered;
        }
        // The renderer draws its margin even where there is no source to show.
        let has_words = |line: &&str| {
            !line.contains('|') || line.contains("help") || line.contains(self.code.name())
        };
        rendered.lines().filter(has_words).collect::<Vec<_>>().join("\n")
    }
}

impl Mark<'_> {
    /// Whether both can stand in one snippet.
    fn fits(&self, other: &Self) -> bool {
        let (a, b) = (&self.label.location, &other.label.location);
        a.file == b.file
            && a.line.abs_diff(b.line) < NEARBY_LINES
            && (a.line != b.line || self.excerpt.line == other.excerpt.line)
    }
}

fn snippet(mut marks: Vec<Mark<'_>>) -> Snippet<'_, Annotation<'_>> {
    marks.sort_by_key(|mark| mark.label.location.line);
    let first = &marks[0].label.location;
    let (mut text, mut annotations) = (marks[0].excerpt.line.clone(), Vec::new());
    let (mut previous, mut line_start) = (&marks[0], 0);
    for mark in &marks {
        let location = &mark.label.location;
        let gap = location.line - previous.label.location.line;
        if gap > 0 {
            text.push('\n');
            if gap > 1 {
                // The renderer folds the rest of the gap away.
                text += &previous.excerpt.next_line;
                text += &"\n".repeat(gap - 1);
            }
            line_start = text.len();
            text += &mark.excerpt.line;
        }
        let mut message = printable(&mark.label.message);
        if location.bytecode {
            message = format!("{message} (byte {:#x})", location.span.start).trim().to_owned();
        }
        let marked = &mark.excerpt.marked;
        let annotation = mark.kind.span(line_start + marked.start..line_start + marked.end);
        annotations.push(annotation.label((!message.is_empty()).then_some(message)));
        previous = mark;
    }
    let snippet = Snippet::source(text).path(printable(&first.file)).line_start(first.line);
    snippet.annotations(annotations)
}
