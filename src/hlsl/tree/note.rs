//! The author's comments, read from the space between two tokens.

use crate::ir::notes::Comment;
use crate::text::cursor::{Cursor, Dialect, line_comment_length};
use crate::text::diagnostic::Span;

/// The comments on a declaration. They stay places in the source until someone asks for them.
#[derive(Clone, Copy, Debug, Default)]
pub struct Note {
    /// The space before its first token.
    pub before: Span,
    /// Where its last token ends, or 0.
    pub end: u32,
}

impl Note {
    /// The comments that open a file, if a blank line sets them apart from what follows.
    pub fn at_top(source: &str) -> Self {
        let mut cursor = Cursor::new(source, Dialect::Effect);
        cursor.skip_trivia();
        let mut rest = &source[..cursor.at];
        loop {
            let blank = rest.find('/').unwrap_or(rest.len());
            let start = cursor.at - rest.len();
            if start > 0 && rest[..blank].matches('\n').count() > 1 {
                return Self { before: Span::new(0, start), end: 0 };
            }
            let Some((_, after)) = split_comment(&rest[blank..]) else { return Self::default() };
            rest = after;
        }
    }

    /// What stands right above the declaration and behind it, without the marks of a comment. There
    /// may be several lines.
    pub fn text(self, source: &str) -> Option<String> {
        let mut lines = Vec::new();
        for comment in Self::comments(source, self.before) {
            match comment {
                Comment::Above(text) => lines.push(text),
                Comment::BlankLine => lines.clear(),
                Comment::Behind(_) => {}
            }
        }
        if self.end > 0 {
            let rest = source[self.end as usize..].trim_start_matches([' ', '\t']);
            lines.extend(split_comment(rest).map(|(text, _)| tidy(text)));
        }
        lines.retain(|line| !line.is_empty());
        (!lines.is_empty()).then(|| lines.join("\n"))
    }

    /// The comments and blank lines in `space`, which holds nothing else.
    pub fn comments(source: &str, space: Span) -> Vec<Comment> {
        let (mut rest, mut comments) = (&source[space.range()], Vec::new());
        let mut is_behind = space.start > 0;
        loop {
            let blank = rest.find('/').unwrap_or(rest.len());
            let breaks = rest[..blank].bytes().filter(|&byte| byte == b'\n').count();
            is_behind &= breaks == 0;
            if breaks > 1 && !matches!(comments.last(), Some(Comment::BlankLine)) {
                comments.push(Comment::BlankLine);
            }
            let Some((text, after)) = split_comment(&rest[blank..]) else { return comments };
            match tidy(text) {
                text if text.is_empty() => {}
                text if is_behind && !text.contains('\n') => comments.push(Comment::Behind(text)),
                text => comments.push(Comment::Above(text)),
            }
            rest = after;
        }
    }
}

/// The inside of the comment that `text` starts with, and what follows it.
fn split_comment(text: &str) -> Option<(&str, &str)> {
    match text.strip_prefix("//") {
        Some(line) => Some(line.split_at(line_comment_length(line))),
        None => text.strip_prefix("/*")?.split_once("*/"),
    }
}

/// Without the rules and frames that people draw around their words.
fn tidy(comment: &str) -> String {
    let is_rule = |line: &&str| line.chars().all(|c| "-=_#~+*/ \t".contains(c));
    let lines: Vec<_> = comment.lines().map(unframed).filter(|line| !is_rule(line)).collect();
    let indentation = |line: &&str| line.len() - line.trim_ascii_start().len();
    let shared = lines.iter().map(indentation).min().unwrap_or(0);
    // A line on its own may be one of a table, or of code that is commented out.
    let margin = if comment.contains('\n') { shared } else { shared.min(1) };
    lines.iter().map(|line| &line[margin..]).collect::<Vec<_>>().join("\n")
}

/// A lone mark at the end of a line is the author's, unless the line begins with one too.
fn unframed(line: &str) -> &str {
    const MARKS: [char; 2] = ['/', '*'];
    let (line, words) = (line.trim_end(), line.trim());
    let is_framed = words.starts_with(MARKS);
    let line = if is_framed { words.trim_start_matches(MARKS) } else { line };
    let bare = line.trim_end_matches(MARKS);
    if is_framed || line.len() - bare.len() > 1 { bare.trim_end() } else { line }
}
