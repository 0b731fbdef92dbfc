//! Expands macros as C does: arguments first, then the result is scanned again.

use std::rc::Rc;

use super::macros::{Macro, Token, next_token, spell};
use super::{Preprocessor, error, too_much_text};
use crate::text::cursor::Cursor;
use crate::text::diagnostic::words::quoted;
use crate::text::diagnostic::{Draft, Span};
use crate::text::limits;

impl Preprocessor<'_> {
    /// Expands the macro `name` in running text. Its arguments are taken off `rest`.
    pub(super) fn expand_in_text(
        &mut self,
        name: Span,
        rest: &mut Span,
    ) -> Result<Vec<Token>, Draft> {
        let first = Token { span: name, gap: None, frozen: false };
        Expander { owner: self, pending: vec![Pending::Token(first)], rest, site: name }.run()
    }

    /// Expands tokens that nothing follows.
    pub(super) fn expand_all(
        &mut self,
        tokens: Vec<Token>,
        site: Span,
    ) -> Result<Vec<Token>, Draft> {
        let pending = tokens.into_iter().rev().map(Pending::Token).collect();
        Expander { owner: self, pending, rest: &mut Span::default(), site }.run()
    }
}

/// What is left to rescan, the next item last.
enum Pending {
    Token(Token),
    EndOf(Rc<Macro>),
}

struct Expander<'a, 'p> {
    owner: &'a mut Preprocessor<'p>,
    pending: Vec<Pending>,
    /// The file's text after `pending`.
    rest: &'a mut Span,
    /// Where errors point.
    site: Span,
}

impl Expander<'_, '_> {
    fn run(mut self) -> Result<Vec<Token>, Draft> {
        let mut out = Vec::new();
        while let Some(mut token) = self.pop() {
            self.split_off_modifier(&mut token);
            let text = self.owner.source.spelling(token.span);
            // A long name costs its length each time that it is looked up.
            self.owner.macros.spend(text.len() / 16, self.site)?;
            let found = self.owner.macros.defined.get(text).filter(|_| !token.frozen).cloned();
            token.frozen |= found.as_ref().is_some_and(|found| found.active.get());
            match found {
                Some(_) if text == "__LINE__" => out.push(self.line_number(token.gap)?),
                Some(found)
                    if !token.frozen
                        && (found.parameters.is_none() || self.take_open_parenthesis()) =>
                {
                    self.call(found, token)?;
                }
                _ => out.push(token),
            }
        }
        Ok(out)
    }

    fn text(&self, token: Token) -> &str {
        self.owner.source.spelling(token.span)
    }

    /// Leaves `NORMAL` of `NORMAL_bx2`, if that names a register, and puts the modifier back.
    fn split_off_modifier(&mut self, token: &mut Token) {
        let Preprocessor { macros, source, .. } = &*self.owner;
        if let Some(length) = macros.register_before_modifier(&source.pool, self.text(*token)) {
            let span = Span { start: token.span.start + length as u32, ..token.span };
            self.pending.push(Pending::Token(Token { span, gap: None, frozen: true }));
            token.span.end = span.start;
        }
    }

    fn line_number(&mut self, gap: Option<u8>) -> Result<Token, Draft> {
        let (_, file) = self.owner.source.file_at(self.site.start);
        let before = self.owner.source.spelling(Span { end: self.site.start, ..file });
        let line = before.matches('\n').count() + 1;
        self.owner.macros.spend(before.len() / 64, self.site)?;
        self.new_token(&line.to_string(), gap)
    }

    fn pop(&mut self) -> Option<Token> {
        loop {
            match self.pending.pop()? {
                Pending::Token(token) => return Some(token),
                Pending::EndOf(finished) => {
                    finished.active.set(false);
                    self.owner.macros.depth -= 1;
                }
            }
        }
    }

    fn pop_or_read(&mut self) -> Option<Token> {
        self.pop().or_else(|| {
            let mut cursor =
                Cursor::within(&self.owner.source.pool, *self.rest, self.owner.macros.dialect);
            let token = next_token(&mut cursor)?;
            self.rest.start = token.span.end;
            Some(token)
        })
    }

    /// Microsoft's preprocessor carries out the directives among a macro's arguments.
    fn argument_token(&mut self) -> Result<Option<Token>, Draft> {
        if let Some(token) = self.pop() {
            return Ok(Some(token));
        }
        loop {
            match self.pop_or_read() {
                Some(token) if token.gap == Some(b'\n') && self.text(token) == "#" => {
                    self.rest.start = token.span.start;
                    self.owner.directives(self.rest, false)?;
                }
                token => return Ok(token),
            }
        }
    }

    fn take_open_parenthesis(&mut self) -> bool {
        let before = *self.rest;
        match self.pop_or_read() {
            Some(token) if self.text(token) == "(" => return true,
            Some(token) if *self.rest == before => self.pending.push(Pending::Token(token)),
            _ => *self.rest = before,
        }
        false
    }

    fn call(&mut self, called: Rc<Macro>, name: Token) -> Result<(), Draft> {
        let arguments = match called.parameters {
            Some(count) => self.arguments(count, name)?,
            None => Vec::new(),
        };
        self.owner.macros.depth += 1;
        if self.owner.macros.depth > limits::DEPTH {
            return Err(limits::too_deep("macros", self.site));
        }
        let mut tokens = self.substitute(&called, &arguments)?;
        if let Some(first) = tokens.first_mut() {
            first.gap = name.gap;
        }
        called.active.set(true);
        self.pending.push(Pending::EndOf(called));
        self.pending.extend(tokens.into_iter().rev().map(Pending::Token));
        Ok(())
    }

    fn arguments(&mut self, count: usize, name: Token) -> Result<Vec<Vec<Token>>, Draft> {
        let (mut arguments, mut current, mut found) = (Vec::new(), Vec::new(), 0);
        let (mut parentheses, mut braces) = (0, 0_usize);
        loop {
            let Some(token) = self.argument_token()? else {
                let name = quoted(self.text(name));
                let message = format!("the arguments of {name} are never closed");
                return Err(error(self.site, message).help("end them with `)`"));
            };
            self.owner.macros.spend(1, self.site)?;
            let text = self.text(token);
            braces = (braces + usize::from(text == "{")).saturating_sub(usize::from(text == "}"));
            if parentheses > 0 || text != ")" && (text != "," || braces > 0) {
                parentheses = parentheses + usize::from(text == "(") - usize::from(text == ")");
                current.push(token);
                continue;
            }
            found += usize::from(count > 0 || text == "," || !current.is_empty());
            let argument = std::mem::take(&mut current);
            arguments.extend((found <= count).then_some(argument));
            if text == ")" {
                break;
            }
        }
        if found != count {
            let name = quoted(self.text(name));
            let message = format!("{name} takes {count} argument(s), but has {found}");
            return Err(error(self.site, message));
        }
        Ok(arguments)
    }

    fn substitute(
        &mut self,
        called: &Macro,
        arguments: &[Vec<Token>],
    ) -> Result<Vec<Token>, Draft> {
        let mut out: Vec<Token> = Vec::with_capacity(called.body.len());
        let mut expanded: Vec<Option<Vec<Token>>> = vec![None; arguments.len()];
        // An empty argument leaves nothing to paste on to.
        let mut can_paste = false;
        for (index, part) in called.body.iter().enumerate() {
            let beside_paste =
                part.pasted || called.body.get(index + 1).is_some_and(|next| next.pasted);
            let string;
            let tokens = match part.parameter.map(|parameter| parameter as usize) {
                None => std::slice::from_ref(&part.token),
                Some(n) if part.quoted => {
                    let text = spell(&self.owner.source.pool, &arguments[n])
                        .ok_or_else(|| too_much_text(self.site))?;
                    string = [self.new_token(&format!("\"{}\"", text.replace('"', "\\\"")), None)?];
                    &string
                }
                Some(n) if beside_paste => &arguments[n],
                Some(n) => match &mut expanded[n] {
                    Some(tokens) => tokens,
                    slot => slot
                        .insert(self.owner.expand_all(arguments[n].clone(), self.site)?)
                        .as_slice(),
                },
            };
            self.owner.macros.spend(tokens.len().max(1), self.site)?;
            can_paste &= part.pasted;
            let Some((&first, others)) = tokens.split_first() else { continue };
            let first = match out.pop_if(|_| can_paste) {
                Some(left) => {
                    let text = [self.text(left), self.text(first)].concat();
                    self.new_token(&text, left.gap)?
                }
                None => Token { gap: part.token.gap, ..first },
            };
            out.push(first);
            out.extend(others);
            can_paste = true;
        }
        Ok(out)
    }

    /// A token that stands in no file.
    fn new_token(&mut self, text: &str, gap: Option<u8>) -> Result<Token, Draft> {
        self.owner.macros.pasted_bytes += text.len();
        if self.owner.macros.pasted_bytes > limits::SOURCE_BYTES {
            return Err(too_much_text(self.site));
        }
        let start = self.owner.source.pool.len();
        self.owner.source.pool.push_str(text);
        Ok(Token { span: Span::new(start, self.owner.source.pool.len()), gap, frozen: false })
    }
}
