//! Steps over brackets, values and definitions, noting the `asm` blocks inside.

use super::{Block, Parser, Value, at_most};
use crate::text::diagnostic::{Code, Draft, Severity, Span};
use crate::text::limits;

fn never_closed(open: Span) -> Draft {
    Draft::error(Code::Syntax, open, "this bracket is never closed")
        .help("the file may be cut short, or a comment may hide the end")
}

impl<'a> Parser<'a> {
    pub(super) fn skip_past(&mut self, end: &str) {
        while !["", end].contains(&self.cursor.peek_token()) {
            self.cursor.token();
        }
        self.cursor.token();
    }

    /// Takes one token, or a whole `asm` block, for which it gives `"asm"`.
    fn step(&mut self) -> Result<&str, Draft> {
        let token = self.cursor.token();
        self.cursor.check_comments()?;
        let text = self.cursor.text_of(token);
        if !text.eq_ignore_ascii_case("asm") {
            return Ok(text);
        }
        if self.cursor.peek_token() != "{" {
            return Err(self.cursor.expected("`{`"));
        }
        self.asm_block()?;
        Ok("asm")
    }

    /// Takes an opening bracket and all up to its partner, and gives the inside.
    pub(super) fn group(&mut self) -> Result<Span, Draft> {
        let open = self.cursor.token();
        let pair = match self.cursor.text_of(open) {
            "(" => ["(", ")"],
            "[" => ["[", "]"],
            _ => ["{", "}"],
        };
        let mut depth = 1_usize;
        while depth > 0 {
            match self.step()? {
                "" => return Err(never_closed(open)),
                token => {
                    depth = depth + usize::from(token == pair[0]) - usize::from(token == pair[1])
                }
            }
        }
        Ok(Span::new(open.end as usize, self.cursor.at - 1))
    }

    /// Takes all up to one of `ends`, or to the `}` of the enclosing block.
    pub(super) fn value(&mut self, ends: &[&str]) -> Result<Value<'a>, Draft> {
        self.cursor.skip_trivia();
        let (start, first_block) = (self.cursor.at, self.syntax.blocks.len());
        let (mut angles, mut may_end, mut states) = (0_usize, false, Vec::new());
        while !may_end {
            match self.cursor.peek_token() {
                word if word.eq_ignore_ascii_case("sampler_state") && !self.in_sampler => {
                    self.cursor.token();
                    self.in_sampler = true;
                    states = self.states()?;
                    (self.in_sampler, may_end) = (false, true);
                }
                "(" | "[" | "{" => drop(self.group()?),
                "" | "}" | ";" => break,
                token if angles == 0 && ends.contains(&token) => break,
                "=" => return Err(self.cursor.expected("`;` before the next assignment")),
                token => {
                    angles = (angles + usize::from(token == "<"))
                        .saturating_sub(usize::from(token == ">"));
                    // People leave out the `;` after a block.
                    may_end = self.step()? == "asm";
                }
            }
        }
        Ok(Value {
            span: self.cursor.since(start),
            blocks: first_block..self.syntax.blocks.len(),
            states,
        })
    }

    /// The rest of a function, a struct or the like: up to the end of its body.
    pub(super) fn skip_definition(&mut self) -> Result<(), Draft> {
        loop {
            match self.cursor.peek_token() {
                "{" => return self.body(),
                "(" | "[" => drop(self.group()?),
                "" | ";" => return Ok(()),
                _ => drop(self.step()?),
            }
        }
    }

    /// An engine that reads its own blocks line by line misses no brace at the end of the file, so
    /// shipped files lack one.
    fn body(&mut self) -> Result<(), Draft> {
        let (open, blocks) = ({ self.cursor }.token(), self.syntax.blocks.len());
        match self.group() {
            Err(error) if error.span() == open && self.syntax.blocks.len() > blocks => {
                self.syntax.unclosed = Some(error.recast(Severity::Warning, Code::Syntax));
                Ok(())
            }
            other => other.map(drop),
        }
    }

    /// Takes `{ ... }` after `asm`.
    pub(super) fn asm_block(&mut self) -> Result<(), Draft> {
        let open = self.cursor.token();
        at_most(self.syntax.blocks.len() + 1, limits::PASSES, "shaders", open)?;
        loop {
            let token = self.cursor.token();
            self.cursor.check_comments()?;
            match self.cursor.text_of(token) {
                "" => return Err(never_closed(open)),
                "}" => break,
                ";" => self.cursor.at += comment_length(self.cursor.rest()),
                _ => {}
            }
        }
        let span = Span::new(open.end as usize, self.cursor.at - 1);
        self.syntax.blocks.push(Block { name: self.owner.clone(), span });
        Ok(())
    }
}

/// How much of `rest` is the comment that a `;` opened. It runs to the end of the line, but authors
/// who end statements with `;` also write `mov r0, t0; };`, so a brace that looks like that stops it.
fn comment_length(rest: &str) -> usize {
    let (mut empty, mut prose) = (true, false);
    for (at, c) in rest.char_indices() {
        match c {
            '\n' => return at,
            '}' if empty
                || !prose && rest[at + 1..].trim_start_matches([' ', '\t']).starts_with(';') =>
            {
                return at;
            }
            '{' => prose = true,
            '/' => prose |= rest[at + 1..].starts_with('/'),
            _ => {}
        }
        empty &= c == ';' || c.is_whitespace();
    }
    rest.len()
}
