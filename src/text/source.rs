//! The text of one input with its includes, and the way back from an offset to what the user wrote.

use std::collections::BTreeMap;
use std::sync::{Arc, OnceLock};

use super::diagnostic::{Diagnostic, Excerpt, Locate, Location, Span};

/// Bytes shown on either side of a fault in a very long line.
const EXCERPT_REACH: usize = 200;

#[derive(Debug, Default)]
pub struct Source {
    /// Every file, one after another, so that a single offset names a file and a place in it.
    pub pool: String,
    /// The name of each, and its extent in the pool.
    files: Vec<(String, Span)>,
    /// By their offset.
    line_marks: BTreeMap<u32, LineMark>,
    /// What the preprocessor made, if it ran.
    pub expansion: Option<Expansion>,
    /// Notes on `asm` blocks that lie under a condition that is off.
    pub switched_off: Vec<Diagnostic>,
    line_starts: OnceLock<Vec<u32>>,
}

/// A `#line` directive: the line after it is `line` of `file`.
#[derive(Debug)]
struct LineMark {
    line: usize,
    file: Option<Arc<str>>,
}

/// The preprocessed text, and where each piece of it came from.
#[derive(Debug, Default)]
pub struct Expansion {
    pub text: String,
    pieces: Vec<Piece>,
}

/// A stretch of expanded text that stands in the pool letter for letter.
#[derive(Clone, Copy, Debug)]
struct Piece {
    /// Its offset in the expanded text, and in the pool.
    start: u32,
    spelling: u32,
    /// The use of the macro that gave the text. Empty for text outside macros.
    site: Span,
}

impl Expansion {
    /// Appends `text`, which stands at `spelling` in the pool.
    pub fn push(&mut self, text: &str, spelling: u32, site: Span) {
        let start = self.text.len() as u32;
        let continues = |last: &Piece| last.site == site && last.spelled(start) == spelling;
        if !text.is_empty() && !self.pieces.last().is_some_and(continues) {
            self.pieces.push(Piece { start, spelling, site });
        }
        self.text.push_str(text);
    }

    /// Whether the text so far stands right before `spelling` in the pool.
    pub fn runs_on_at(&self, spelling: u32) -> bool {
        self.pieces.last().is_some_and(|last| last.spelled(self.text.len() as u32) == spelling)
    }

    fn piece_at(&self, offset: u32) -> Option<Piece> {
        let after = self.pieces.partition_point(|piece| piece.start <= offset);
        self.pieces.get(after.saturating_sub(1)).copied()
    }
}

impl Piece {
    fn spelled(self, offset: u32) -> u32 {
        self.spelling + offset.saturating_sub(self.start)
    }

    fn is_macro(self) -> bool {
        self.site != Span::default()
    }
}

impl Source {
    pub fn new(name: &str, text: String) -> Self {
        let files = vec![(name.to_owned(), Span::new(0, text.len()))];
        Self { pool: text, files, ..Self::default() }
    }

    pub fn add_file(&mut self, name: String, text: &str) -> Span {
        self.pool.push('\n');
        let span = Span::new(self.pool.len(), self.pool.len() + text.len());
        self.pool.push_str(text);
        self.files.push((name, span));
        span
    }

    pub fn add_line_mark(&mut self, at: u32, line: usize, file: Option<String>) {
        let earlier = || self.line_mark_before(at)?.1.file.clone();
        let file = file.map(|file| format!("{file:.1024}").into()).or_else(earlier);
        self.line_marks.insert(at, LineMark { line, file });
    }

    fn line_mark_before(&self, offset: u32) -> Option<(&u32, &LineMark)> {
        self.line_marks.range(self.file_at(offset).1.start..offset).next_back()
    }

    pub fn name(&self) -> &str {
        &self.files[0].0
    }

    /// The text that the parsers read, and that their spans count in.
    pub fn text(&self) -> &str {
        self.expansion.as_ref().map_or(&self.pool, |expansion| &expansion.text)
    }

    /// The text of a span of the pool.
    pub fn spelling(&self, span: Span) -> &str {
        &self.pool[span.range()]
    }

    /// The name and the extent of the file that holds an offset of the pool.
    pub fn file_at(&self, offset: u32) -> (&str, Span) {
        let after = self.files.partition_point(|(_, span)| span.start <= offset);
        let (name, span) = &self.files[after - 1];
        (name, *span)
    }

    /// The text of `span` as the user wrote it, and all that follows it. What a macro made is
    /// given in its expanded form.
    pub fn written(&self, span: Span) -> (&str, &str) {
        let in_macro = self.piece_at(span.start).is_some_and(Piece::is_macro);
        let (text, span) =
            if in_macro { (self.text(), span) } else { (&*self.pool, self.origin(span)) };
        let rest = text.get(span.end as usize..);
        (text.get(span.range()).unwrap_or_default(), rest.unwrap_or_default())
    }

    fn piece_at(&self, offset: u32) -> Option<Piece> {
        self.expansion.as_ref()?.piece_at(offset)
    }

    /// The span of the pool that gave `span`.
    fn origin(&self, span: Span) -> Span {
        let last_byte = span.end.saturating_sub(1).max(span.start);
        let (Some(first), Some(last)) = (self.piece_at(span.start), self.piece_at(last_byte))
        else {
            return span;
        };
        let start = if first.is_macro() { first.site.start } else { first.spelled(span.start) };
        let end = if last.is_macro() { last.site.end } else { last.spelled(span.end) };
        let file = self.file_at(if first.is_macro() { start } else { first.spelling }).1;
        let start = start.min(file.end);
        Span { start, end: end.clamp(start, file.end) }
    }

    /// Lines of the pool before the one that holds `offset`.
    fn line_index(&self, offset: u32) -> usize {
        self.line_starts().partition_point(|&start| start <= offset) - 1
    }

    fn line_starts(&self) -> &[u32] {
        self.line_starts.get_or_init(|| {
            let breaks = self.pool.bytes().zip(1..).filter(|&(byte, _)| byte == b'\n');
            std::iter::once(0).chain(breaks.map(|(_, after)| after)).collect()
        })
    }

    fn line(&self, index: usize, file: Span) -> &str {
        let start_of =
            |index: usize| self.line_starts().get(index).map_or(file.end, |&at| at.min(file.end));
        self.pool[start_of(index) as usize..start_of(index + 1) as usize]
            .trim_end_matches(['\r', '\n'])
    }

    fn locate_in_pool(&self, span: Span) -> Location {
        let (name, file) = self.file_at(span.start);
        let start = span.start.min(file.end);
        let index = self.line_index(start);
        let (name, line) = match self.line_mark_before(self.line_starts()[index]) {
            Some((&at, mark)) => {
                (mark.file.as_deref().unwrap_or(name), mark.line + index - self.line_index(at) - 1)
            }
            None => (name, index - self.line_index(file.start) + 1),
        };

        let text = self.line(index, file);
        let in_line = |at: u32| text.floor_char_boundary((at - self.line_starts()[index]) as usize);
        let (from, to) = (in_line(start), in_line(span.end.max(start)));
        let left = text.floor_char_boundary(from.saturating_sub(EXCERPT_REACH));
        let right = text.floor_char_boundary(from + EXCERPT_REACH);
        let next_line = self.line(index + 1, file);
        Location {
            file: name.to_owned(),
            line,
            column: text[..from].chars().count() + 1,
            span: (start - file.start) as usize
                ..(span.end.clamp(start, file.end) - file.start) as usize,
            bytecode: false,
            excerpt: Some(Excerpt {
                line: text[left..right].to_owned(),
                marked: from - left..to.min(right) - left,
                next_line: next_line[..next_line.floor_char_boundary(EXCERPT_REACH)].to_owned(),
            }),
        }
    }
}

impl Locate for Source {
    fn locate(&self, span: Span) -> Location {
        self.locate_in_pool(self.origin(span))
    }

    fn locate_in_macro(&self, span: Span) -> Option<Location> {
        let piece = self.piece_at(span.start).filter(|piece| piece.is_macro())?;
        let start = piece.spelled(span.start);
        // Pasted tokens stand in no file, and an argument stands in the use itself.
        let defined =
            start < self.file_at(start).1.end && !piece.site.range().contains(&(start as usize));
        defined.then(|| self.locate_in_pool(Span { start, end: piece.spelled(span.end) }))
    }
}
