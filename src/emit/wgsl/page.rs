//! The text so far: its lines, their indentation and their comments.

use super::wrap::{INDENT, WIDTH, wrap};
use crate::text::diagnostic::words::is_unprintable;

/// However deep a comment stands, its lines can be this long.
const NARROWEST_COMMENT: usize = 40;
/// A comment that is only so much too long keeps its author's lines.
const SLACK: usize = 20;

pub struct Page {
    pub text: String,
    depth: usize,
    /// Where the newest line begins, after its indentation.
    line_start: usize,
    /// Whether the newest line is code, with no comment behind it yet.
    takes_comment: bool,
}

impl Page {
    pub fn with_capacity(capacity: usize) -> Self {
        Self {
            text: String::with_capacity(capacity),
            depth: 0,
            line_start: 0,
            takes_comment: false,
        }
    }

    #[inline]
    pub fn put(&mut self, text: &str) {
        self.text.push_str(text);
    }

    pub fn put_number(&mut self, number: u32) {
        if number >= 10 {
            self.put_number(number / 10);
        }
        self.text.push(char::from(b'0' + (number % 10) as u8));
    }

    /// Begins a line.
    pub fn begin(&mut self, text: &str) {
        (0..self.depth).for_each(|_| self.put(INDENT));
        self.line_start = self.text.len();
        self.put(text);
    }

    /// Ends a line of code, and breaks it if it is too long.
    pub fn end(&mut self, text: &str) {
        self.put(text);
        if self.depth * INDENT.len() + self.text.len() - self.line_start > WIDTH {
            let line = self.text.split_off(self.line_start);
            wrap(&line, self.depth, &mut self.text);
        }
        self.text.push('\n');
        self.takes_comment = true;
    }

    pub fn line(&mut self, text: &str) {
        self.begin(text);
        self.end("");
    }

    /// Ends the line with a brace.
    pub fn open(&mut self) {
        self.end(" {");
        self.depth += 1;
    }

    /// Begins a line with a brace.
    pub fn close(&mut self) {
        if self.text.ends_with("\n\n") {
            self.text.pop();
        }
        self.depth -= 1;
        self.begin("}");
    }

    /// Never two in a row, and none at the start of a block.
    pub fn blank_line(&mut self) {
        if !(self.text.is_empty() || self.text.ends_with("\n\n") || self.text.ends_with("{\n")) {
            self.text.push('\n');
            self.takes_comment = false;
        }
    }

    /// Lines of their own.
    pub fn comment(&mut self, text: &str) {
        let room = WIDTH.saturating_sub(self.depth * INDENT.len() + 3).max(NARROWEST_COMMENT);
        if text.len() <= room + SLACK && is_plain(text) {
            return self.comment_line(text);
        }
        for line in text.lines() {
            let line = harmless(line);
            let mut rest = line.trim_end();
            let is_long = rest.chars().count() > room + SLACK;
            while let Some(space) = place_to_break(rest, room).filter(|_| is_long) {
                self.comment_line(&rest[..space]);
                rest = rest[space..].trim_start();
            }
            self.comment_line(rest);
        }
    }

    fn comment_line(&mut self, text: &str) {
        let text = text.trim_ascii_end();
        self.begin(if text.is_empty() { "//" } else { "// " });
        self.put(text);
        self.text.push('\n');
        self.takes_comment = false;
    }

    /// At the end of the newest line, if that can take it.
    pub fn comment_behind(&mut self, text: &str) {
        let text = text.trim();
        if !self.takes_comment {
            return self.comment(text);
        }
        let (first, rest) = text.split_once('\n').unwrap_or((text, ""));
        if !first.is_empty() {
            self.text.pop();
            self.text.extend([" // ", harmless(first).trim_end(), "\n"]);
            self.takes_comment = false;
        }
        if !rest.is_empty() {
            self.comment(rest);
        }
    }
}

fn is_plain(text: &str) -> bool {
    // With no early exit, this looks at many bytes at once.
    text.bytes().fold(true, |is_plain, byte| is_plain & matches!(byte, b' '..=b'~'))
}

/// WGSL ends a line comment at more characters than `\n`. All of them are unprintable.
fn harmless(line: &str) -> String {
    line.replace('\t', INDENT).replace(is_unprintable, " ")
}

/// The last space that leaves a line within `room`, or else the first after it.
fn place_to_break(line: &str, room: usize) -> Option<usize> {
    let (limit, _) = line.char_indices().nth(room)?;
    let indentation = line.len() - line.trim_start().len();
    let within = line[..limit].rfind(' ').filter(|&space| space > indentation);
    let from = limit.max(indentation);
    within.or_else(|| Some(from + line[from..].find(' ')?))
}
