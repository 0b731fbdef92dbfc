//! Steps over what is parsed later or never, and notes the `asm` blocks inside.

use super::ast::{AsmBlock, Expr, Form};
use super::{Owner, Parser};
use crate::hlsl::limits::{Budget, unless_limit};
use crate::text::diagnostic::{Code, Draft, Severity, Span};
use crate::text::limits;

fn never_closed(open: Span) -> Draft {
    Draft::error(Code::Syntax, open, "this bracket is never closed")
        .help("the file may be cut short, or a comment may hide the end")
}

impl<'a> Parser<'a, '_> {
    /// Tries `parse`. If that fails, goes back and gives the fault.
    pub(super) fn attempt<T>(
        &mut self,
        parse: impl FnOnce(&mut Self) -> Result<T, Draft>,
    ) -> Result<Result<T, Draft>, Draft> {
        let (start, blocks) = ((self.tokens, self.depth, self.in_angles), self.blocks.len());
        let result = unless_limit(parse(self))?;
        if result.is_err() {
            (self.tokens, self.depth, self.in_angles) = start;
            self.blocks.truncate(blocks);
        }
        Ok(result)
    }

    /// Takes an opening bracket and all up to its partner.
    pub(super) fn skip_group(&mut self) -> Result<Span, Draft> {
        let open = self.tokens.next;
        let [opening, closing] = match open.text {
            "(" => *b"()",
            "[" => *b"[]",
            _ => *b"{}",
        };
        let mut depth = 1_usize;
        while depth > 0 {
            let cursor = &mut self.tokens.cursor;
            cursor.skip_until(|byte| {
                matches!(byte, b'(' | b')' | b'[' | b']' | b'{' | b'}' | b'/' | b'"' | b'a' | b'A')
            });
            match cursor.peek() {
                None => {
                    return Err(cursor.check_comments().err().unwrap_or(never_closed(open.span)));
                }
                Some(b'"') => drop(cursor.string()),
                Some(b'/') if matches!(cursor.peek_at(1), Some(b'/' | b'*')) => {
                    cursor.skip_trivia()
                }
                Some(b'a' | b'A') if cursor.is_at_word("asm") => {
                    self.tokens.take();
                    self.skip_token()?;
                    self.tokens.cursor.at = self.tokens.last_end as usize;
                }
                Some(byte) => {
                    depth = depth + usize::from(byte == opening) - usize::from(byte == closing);
                    cursor.at += 1;
                }
            }
        }
        self.tokens.take();
        Ok(self.tokens.since(open.span))
    }

    /// Takes one token, a whole group in brackets or a whole `asm` block.
    pub(super) fn skip_token(&mut self) -> Result<(), Draft> {
        if matches!(self.next(), "(" | "[" | "{") {
            return self.skip_group().map(drop);
        }
        if self.tokens.take().is("asm") && self.next() == "{" {
            self.asm_block(None)?;
        }
        Ok(())
    }

    /// A value of the effect, which ends before a `;`, a `}` or `end`. One that does not parse is
    /// stepped over, and matters only to what uses it.
    pub(super) fn value(&mut self, end: &str) -> Result<Expr<'a>, Draft> {
        let (start, blocks) = (self.tokens.next.span, self.blocks.len());
        let parsed = self.attempt(|parser| {
            let outer = std::mem::replace(&mut parser.in_angles, end == ">");
            let value = parser.choice()?;
            parser.in_angles = outer;
            // People leave out the `;` after a block.
            let ends = matches!(value.form, Form::Assembly(_) | Form::States(_))
                || matches!(parser.next(), "" | ";" | "}")
                || parser.next().starts_with(end)
                || parser.next() == "," && end == ">";
            if ends { Ok(value) } else { Err(parser.tokens.expected("`;`")) }
        })?;
        parsed.or_else(|fault| {
            if !self.skip_value(end)? {
                return Err(fault);
            }
            // Engines wrap words of their own around a block.
            let has_block = self.blocks.len() > blocks;
            let form = if has_block { Form::Assembly(Some(blocks)) } else { Form::Fault(fault) };
            Ok(Expr { form, span: self.tokens.since(start), height: 0 })
        })
    }

    /// Gives whether it found the end, and did not run into the next assignment.
    fn skip_value(&mut self, end: &str) -> Result<bool, Draft> {
        let mut angles = 0_usize;
        loop {
            match self.next() {
                "" | "}" | ";" => return Ok(true),
                token if angles == 0 && token.starts_with(end) => return Ok(true),
                "=" => return Ok(false),
                "<" => angles += 1,
                ">" => angles = angles.saturating_sub(1),
                _ if self.tokens.next.is("asm") => return self.skip_token().map(|()| true),
                _ => {}
            }
            self.skip_token()?;
        }
    }

    /// The rest of a function or of an engine's own block. Gives its body, if it has one.
    pub(super) fn skip_definition(&mut self) -> Result<Option<Span>, Draft> {
        while !matches!(self.next(), "{" | ";" | "") {
            self.skip_token()?;
        }
        if self.next() != "{" {
            return Ok(None);
        }
        let (open, blocks) = (self.tokens.next.span, self.blocks.len());
        match self.skip_group() {
            // An engine that reads its own blocks line by line misses no brace at the end of the
            // file, so shipped files lack one.
            Err(error) if error.span() == open && self.blocks.len() > blocks => {
                self.unclosed = Some(error.recast(Severity::Warning, Code::Syntax));
                self.tokens.take();
                Ok(None)
            }
            other => other.map(Some),
        }
    }

    /// After a fault: goes past the next `;` or block, or up to the `}` of the enclosing one.
    pub(super) fn skip_statement(&mut self) -> Result<(), Draft> {
        while !matches!(self.next(), "" | "}") {
            let is_last = matches!(self.next(), ";" | "{");
            self.skip_token()?;
            if is_last {
                break;
            }
        }
        Ok(())
    }

    /// Takes `{ ... }` after `asm`, and gives the block's index.
    pub(super) fn asm_block(&mut self, declaration: Option<Span>) -> Result<usize, Draft> {
        let open = self.tokens.next.span;
        Budget::new(limits::PASSES, "shaders").spend(self.blocks.len() + 1, open)?;
        let cursor = &mut self.tokens.cursor;
        loop {
            let token = cursor.token();
            cursor.check_comments()?;
            match cursor.text_of(token) {
                "" => return Err(never_closed(open)),
                "}" => break,
                ";" => cursor.at += comment_length(cursor.rest()),
                _ => {}
            }
        }
        let span = Span::new(open.end as usize, cursor.at - 1);
        let (name, is_in_pass) = match &self.owner {
            Owner::Variable(name) => (format!("{name:.96}"), false),
            Owner::Pass(name) => (name.clone(), true),
        };
        self.blocks.push(AsmBlock { name, is_in_pass, span, declaration });
        self.tokens.take();
        Ok(self.blocks.len() - 1)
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
