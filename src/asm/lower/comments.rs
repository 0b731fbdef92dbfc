//! The author's comments, which the assembler skips and the WGSL keeps.

use crate::asm::program::Instruction;
use crate::asm::shader::Shader;
use crate::ir::notes::Comment;
use crate::text::diagnostic::Span;
use crate::text::diagnostic::words::push_one_line;

/// Bytes that are searched for comments after each instruction, and before the first.
const REACH: usize = 4096;

/// What stands between two pieces of code.
enum Gap<'a> {
    LineEnd,
    Comment(&'a str),
}

/// Takes the next piece of a gap off `rest`.
fn next_in_gap<'a>(rest: &mut &'a str) -> Option<Gap<'a>> {
    let text = rest.trim_start_matches([' ', '\t', '\r', '\u{a0}']);
    let (piece, after) = match text.as_bytes() {
        [b'\n', ..] => (Gap::LineEnd, &text[1..]),
        [b';', ..] | [b'/', b'/', ..] => {
            let (line, after) = text.split_at(text.find('\n').unwrap_or(text.len()));
            (Gap::Comment(line.trim_start_matches([';', '/'])), after)
        }
        [b'/', b'*', ..] => {
            text[2..].split_once("*/").map(|(it, after)| (Gap::Comment(it), after))?
        }
        _ => {
            *rest = text;
            return None;
        }
    };
    *rest = after;
    Some(piece)
}

fn within_reach(text: &str) -> &str {
    &text[..text.floor_char_boundary(REACH)]
}

/// The lines of a comment that say something, without the stars of a block.
fn lines_of(comment: &str) -> impl Iterator<Item = &str> {
    let lines = comment.lines().map(|line| line.trim().trim_start_matches('*').trim_start());
    lines.filter(|line| line.contains(char::is_alphanumeric))
}

/// Whether a reader could take the comment for one of the quoted instructions.
fn looks_like_code(line: &str) -> bool {
    let operand = line.trim_start_matches(['+', ' ']).split_whitespace().nth(1).unwrap_or_default();
    matches!(
        operand.as_bytes(),
        [b'r' | b't' | b'c' | b'a', b'0'..=b'9', ..] | [b'o', b'A'..=b'Z', ..]
    )
}

impl Shader {
    fn text_after(&self, span: Span) -> &str {
        self.source().map_or("", |source| within_reach(source.written(span).1))
    }

    /// The comments that open the file, if the shader is the first thing in it.
    pub(crate) fn opening_comment(&self) -> Option<String> {
        let source = self.source()?;
        let (version, after) = source.written(self.program().version_span);
        let start = source.pool.len().checked_sub(version.len() + after.len())?;
        let mut rest = source.pool.get(..start).filter(|before| before.len() <= REACH)?;
        let mut lines = Vec::new();
        while let Some(piece) = next_in_gap(&mut rest) {
            if let Gap::Comment(comment) = piece {
                lines.extend(lines_of(comment));
            }
        }
        (!lines.is_empty() && (rest.is_empty() || rest.starts_with('#'))).then(|| lines.join("\n"))
    }

    /// Appends the comment that follows an instruction on its line.
    pub(crate) fn push_comment_on(&self, instruction: &Instruction, out: &mut String) {
        if let Some(Gap::Comment(comment)) = next_in_gap(&mut self.text_after(instruction.span))
            && !comment.trim().is_empty()
        {
            out.push_str(" ; ");
            push_one_line(comment, out);
        }
    }

    /// Gives the blank lines and the comments of their own that come after `span`, up to any code.
    pub(crate) fn comments_after(&self, span: Span, mut add: impl FnMut(Comment)) {
        let mut rest = self.text_after(span);
        let (mut is_own_line, mut is_blank) = (false, false);
        while let Some(piece) = next_in_gap(&mut rest) {
            match piece {
                Gap::LineEnd if is_blank => add(Comment::BlankLine),
                Gap::LineEnd => (is_own_line, is_blank) = (true, true),
                Gap::Comment(comment) => {
                    for line in lines_of(comment).filter(|_| is_own_line) {
                        add(Comment::Above(
                            [if looks_like_code(line) { "; " } else { "" }, line].concat(),
                        ));
                    }
                    is_blank = false;
                }
            }
        }
    }
}
