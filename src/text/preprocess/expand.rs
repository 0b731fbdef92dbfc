//! Expands macros as C does: arguments first, then the result is scanned again.

use std::rc::Rc;

use super::macros::{Macro, Macros, Token, next_token, spell};
use super::{error, too_deep, too_much_text};
use crate::text::cursor::Cursor;
use crate::text::diagnostic::words::quoted;
use crate::text::diagnostic::{Draft, Span};
use crate::text::limits;

impl Macros {
    /// Expands the macro `name` in running text. Its arguments are taken off `rest`.
    pub fn expand_in_text(
        &mut self,
        pool: &mut String,
        name: Span,
        rest: &mut Span,
    ) -> Result<Vec<Token>, Draft> {
        let first = Token { span: name, gap: None, frozen: false };
        Expander { macros: self, pool, pending: vec![Pending::Token(first)], rest, site: name }
            .run()
    }

    /// Expands tokens that nothing follows.
    pub fn expand_all(
        &mut self,
        pool: &mut String,
        tokens: Vec<Token>,
        site: Span,
    ) -> Result<Vec<Token>, Draft> {
        let pending = tokens.into_iter().rev().map(Pending::Token).collect();
        Expander { macros: self, pool, pending, rest: &mut Span::default(), site }.run()
    }

    fn descend(&mut self, site: Span) -> Result<(), Draft> {
        self.depth += 1;
        if self.depth > limits::DEPTH { Err(too_deep("macros", site)) } else { Ok(()) }
    }
}

/// What is left to rescan, the next item last.
enum Pending {
    Token(Token),
    EndOf(Rc<Macro>),
}

struct Expander<'a> {
    macros: &'a mut Macros,
    pool: &'a mut String,
    pending: Vec<Pending>,
    /// The file's text after `pending`.
    rest: &'a mut Span,
    /// Where errors point.
    site: Span,
}

impl Expander<'_> {
    fn run(mut self) -> Result<Vec<Token>, Draft> {
        let mut out = Vec::new();
        while let Some(mut token) = self.pop() {
            let word = &self.pool[token.span.range()];
            if let Some(length) = self.macros.register_before_modifier(self.pool, word) {
                let modifier = Span { start: token.span.start + length as u32, ..token.span };
                self.pending.push(Pending::Token(Token {
                    span: modifier,
                    gap: None,
                    frozen: true,
                }));
                token.span.end = modifier.start;
            }
            let text = &self.pool[token.span.range()];
            // A long name costs its length each time that it is looked up.
            self.macros.spend(text.len() / 16, self.site)?;
            let found = self.macros.defined.get(text).filter(|_| !token.frozen).cloned();
            token.frozen |= found.as_ref().is_some_and(|found| found.active.get());
            match found {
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

    fn pop(&mut self) -> Option<Token> {
        loop {
            match self.pending.pop()? {
                Pending::Token(token) => return Some(token),
                Pending::EndOf(finished) => {
                    finished.active.set(false);
                    self.macros.depth -= 1;
                }
            }
        }
    }

    fn pop_or_read(&mut self) -> Option<Token> {
        self.pop().or_else(|| {
            let mut cursor = Cursor::within(self.pool, *self.rest, self.macros.dialect);
            let token = next_token(&mut cursor)?;
            self.rest.start = token.span.end;
            Some(token)
        })
    }

    fn take_open_parenthesis(&mut self) -> bool {
        let before = *self.rest;
        match self.pop_or_read() {
            Some(token) if &self.pool[token.span.range()] == "(" => return true,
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
        self.macros.descend(self.site)?;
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
        let (mut arguments, mut current, mut depth, mut found) = (Vec::new(), Vec::new(), 0, 0);
        loop {
            let Some(token) = self.pop_or_read() else {
                let message = format!(
                    "the arguments of {} are never closed",
                    quoted(&self.pool[name.span.range()])
                );
                return Err(error(self.site, message).help("end them with `)`"));
            };
            self.macros.spend(1, self.site)?;
            let text = &self.pool[token.span.range()];
            if depth > 0 || !matches!(text, "," | ")") {
                depth = depth + usize::from(text == "(") - usize::from(text == ")");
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
            let name = quoted(&self.pool[name.span.range()]);
            return Err(error(
                self.site,
                format!("{name} takes {count} argument(s), but has {found}"),
            ));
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
                    let text =
                        spell(self.pool, &arguments[n]).ok_or_else(|| too_much_text(self.site))?;
                    string = [self.new_token(&format!("\"{}\"", text.replace('"', "\\\"")), None)?];
                    &string
                }
                Some(n) if beside_paste => &arguments[n],
                Some(n) => match &mut expanded[n] {
                    Some(tokens) => tokens,
                    slot => slot
                        .insert(self.macros.expand_all(
                            self.pool,
                            arguments[n].clone(),
                            self.site,
                        )?)
                        .as_slice(),
                },
            };
            self.macros.spend(tokens.len().max(1), self.site)?;
            can_paste &= part.pasted;
            let Some((&first, others)) = tokens.split_first() else { continue };
            let first = match out.pop_if(|_| can_paste) {
                Some(left) => {
                    let text =
                        [&self.pool[left.span.range()], &self.pool[first.span.range()]].concat();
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
        self.macros.pasted_bytes += text.len();
        if self.macros.pasted_bytes > limits::SOURCE_BYTES {
            return Err(too_much_text(self.site));
        }
        let start = self.pool.len();
        self.pool.push_str(text);
        Ok(Token { span: Span::new(start, self.pool.len()), gap, frozen: false })
    }
}
