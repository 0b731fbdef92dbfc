//! Defines and expands macros.

use std::collections::HashMap;
use std::rc::Rc;

use super::{too_deep, too_much_text};
use crate::diagnostic::words::quoted;
use crate::diagnostic::{Code, Draft, Span};
use crate::front::asm::{is_modifier, is_register};
use crate::front::cursor::{Cursor, Dialect, is_word_byte};
use crate::limits;

/// A word, a string or one character of the pool.
#[derive(Clone, Copy, Debug)]
pub struct Token {
    pub span: Span,
    /// The white space before it. A line break is kept, so that it still ends a `;` comment.
    pub gap: Option<u8>,
    /// Never to be expanded: it names a macro that was being expanded when it was met.
    pub frozen: bool,
}

struct Macro {
    /// `None` for an object-like macro.
    parameters: Option<usize>,
    body: Vec<Part>,
    active: std::cell::Cell<bool>,
}

struct Part {
    token: Token,
    parameter: Option<u32>,
    /// After `#`.
    quoted: bool,
    /// After `##`.
    pasted: bool,
}

/// What is left to rescan, the next item last.
enum Pending {
    Token(Token),
    EndOf(Rc<Macro>),
}

pub struct Macros {
    dialect: Dialect,
    defined: HashMap<String, Rc<Macro>>,
    depth: usize,
    steps: usize,
    pasted_bytes: usize,
}

pub fn is_name(text: &str) -> bool {
    text.starts_with(|c: char| c.is_ascii_alphabetic() || c == '_')
}

/// The tokens as text; `None` if that would be more than a source may be.
pub fn spell(pool: &str, tokens: &[Token]) -> Option<String> {
    let mut text = String::new();
    for token in tokens {
        let next = &pool[token.span.range()];
        let joins =
            text.bytes().next_back().is_some_and(is_word_byte) && next.bytes().all(is_word_byte);
        if !text.is_empty() && (token.gap.is_some() || joins) {
            text.push(' ');
        }
        text += next;
        if text.len() > limits::SOURCE_BYTES {
            return None;
        }
    }
    Some(text)
}

fn next_token(cursor: &mut Cursor) -> Option<Token> {
    let start = cursor.at;
    let span = cursor.token();
    let gap = cursor.text_of(Span::new(start, span.start as usize));
    let gap = (!gap.is_empty()).then(|| if gap.contains('\n') { b'\n' } else { b' ' });
    (span.start < span.end).then_some(Token { span, gap, frozen: false })
}

fn error(span: Span, message: impl Into<String>) -> Draft {
    Draft::error(Code::Preprocessor, span, message)
}

impl Macros {
    pub fn new(dialect: Dialect) -> Self {
        Self { dialect, defined: HashMap::new(), depth: 0, steps: 0, pasted_bytes: 0 }
    }

    pub fn is_defined(&self, name: &str) -> bool {
        is_name(name) && self.defined.contains_key(name)
    }

    /// For `NORMAL_bx2`, where the macro `NORMAL` names a register: the length of that name. C would
    /// leave the word alone, but games shipped shaders that need it expanded.
    pub fn register_before_modifier(&self, pool: &str, word: &str) -> Option<usize> {
        let (name, _) = word.rsplit_once('_').filter(|(_, suffix)| is_modifier(suffix))?;
        let found = self.defined.get(name).filter(|_| !self.defined.contains_key(word))?;
        let first = found.body.first().filter(|_| found.parameters.is_none())?;
        is_register(&pool[first.token.span.range()]).then_some(name.len())
    }

    pub fn undefine(&mut self, name: &str) {
        self.defined.remove(name);
    }

    pub fn tokens(&mut self, pool: &str, span: Span) -> Result<Vec<Token>, Draft> {
        let mut cursor = Cursor::within(pool, span, self.dialect);
        let tokens: Vec<_> = std::iter::from_fn(|| next_token(&mut cursor)).collect();
        self.spend(tokens.len(), span)?;
        Ok(tokens)
    }

    /// `definition` is what follows `#define`.
    pub fn define(&mut self, pool: &str, definition: Span) -> Result<(), Draft> {
        let mut cursor = Cursor::within(pool, definition, self.dialect);
        let name = cursor.token();
        if !is_name(&pool[name.range()]) {
            return Err(error(name, "a macro's name must follow `#define`"));
        }
        let mut parameters = HashMap::new();
        let takes_arguments = cursor.take(b'(');
        let mut open = takes_arguments && !cursor.eat(b')');
        while open {
            let parameter = cursor.token();
            let text = &pool[parameter.range()];
            open = cursor.eat(b',');
            if !is_name(text)
                || parameters.insert(text, parameters.len() as u32).is_some()
                || !(open || cursor.eat(b')'))
            {
                return Err(error(
                    parameter,
                    "a macro's parameters are distinct names, with commas between and `)` after",
                ));
            }
        }

        let mut body: Vec<Part> = Vec::new();
        let (mut quoted, mut pasted) = (false, false);
        while let Some(token) = next_token(&mut cursor) {
            match &pool[token.span.range()] {
                "#" if cursor.take(b'#') => pasted = true,
                "#" if parameters.contains_key(cursor.peek_token()) => quoted = true,
                text => {
                    body.push(Part {
                        token,
                        parameter: parameters.get(text).copied(),
                        quoted,
                        pasted,
                    });
                    (quoted, pasted) = (false, false);
                }
            }
        }
        if pasted || body.first().is_some_and(|first| first.pasted) {
            return Err(error(name, "`##` needs something on both sides"));
        }
        self.spend(body.len(), name)?;
        let parameters = takes_arguments.then_some(parameters.len());
        self.defined.insert(
            pool[name.range()].to_owned(),
            Rc::new(Macro { parameters, body, active: false.into() }),
        );
        Ok(())
    }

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

    fn spend(&mut self, steps: usize, site: Span) -> Result<(), Draft> {
        self.steps += steps;
        if self.steps > limits::MACRO_STEPS { Err(too_much_text(site)) } else { Ok(()) }
    }

    fn descend(&mut self, site: Span) -> Result<(), Draft> {
        self.depth += 1;
        if self.depth > limits::DEPTH { Err(too_deep("macros", site)) } else { Ok(()) }
    }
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
