//! Tokens, and the macros that are defined.

use std::cell::Cell;
use std::collections::HashMap;
use std::rc::Rc;

use super::{error, too_much_text};
use crate::asm::syntax::{is_modifier, is_register};
use crate::text::cursor::{Cursor, Dialect, is_name, is_word_byte};
use crate::text::diagnostic::{Draft, Span};
use crate::text::limits;

/// A word, a string or one character of the pool.
#[derive(Clone, Copy, Debug)]
pub struct Token {
    pub span: Span,
    /// The white space before it. A line break is kept, so that it still ends a `;` comment.
    pub gap: Option<u8>,
    /// Never to be expanded: it names a macro that was being expanded when it was met.
    pub frozen: bool,
}

pub struct Macro {
    /// `None` for an object-like macro.
    pub parameters: Option<usize>,
    pub body: Vec<Part>,
    /// Whether it is being expanded.
    pub active: Cell<bool>,
}

/// A token of a macro's body.
pub struct Part {
    pub token: Token,
    pub parameter: Option<u32>,
    /// After `#`.
    pub quoted: bool,
    /// After `##`.
    pub pasted: bool,
}

pub struct Macros {
    pub dialect: Dialect,
    pub defined: HashMap<String, Rc<Macro>>,
    /// For each first letter, a bit for each length that a name has had. Most words need no look-up.
    lengths: [u64; 64],
    /// Whether any has stood for a register.
    names_register: bool,
    // What expansion has used of its limits.
    pub depth: usize,
    steps: usize,
    pub pasted_bytes: usize,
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

pub fn next_token(cursor: &mut Cursor) -> Option<Token> {
    let start = cursor.at;
    let mut span = cursor.token();
    // The `f` of `1.f` is no name.
    let is_suffix = cursor.peek() == Some(b'.')
        && cursor.peek_at(1).is_some_and(|byte| b"fFhHeE".contains(&byte));
    if is_suffix && cursor.text_of(span).bytes().all(|byte| byte.is_ascii_digit()) {
        cursor.at += 1;
        cursor.word();
        span.end = cursor.at as u32;
    }
    let gap = cursor.text_of(Span::new(start, span.start as usize));
    let gap = (!gap.is_empty()).then(|| if gap.contains('\n') { b'\n' } else { b' ' });
    (span.start < span.end).then_some(Token { span, gap, frozen: false })
}

/// The place of each parameter, by its name. The cursor stands after the `(`.
fn parameters<'a>(cursor: &mut Cursor<'a>) -> Result<HashMap<&'a str, u32>, Draft> {
    let mut places = HashMap::new();
    let mut has_more = !cursor.eat(b')');
    while has_more {
        let parameter = cursor.token();
        let name = cursor.text_of(parameter);
        let is_new = places.insert(name, places.len() as u32).is_none();
        has_more = cursor.eat(b',');
        if !(is_name(name) && is_new && (has_more || cursor.eat(b')'))) {
            let rule = "a macro's parameters are distinct names, with commas between and `)` after";
            return Err(error(parameter, rule));
        }
    }
    Ok(places)
}

fn initial(name: &str) -> usize {
    name.bytes().next().map_or(0, |byte| usize::from(byte % 64))
}

impl Macros {
    pub fn new(dialect: Dialect) -> Self {
        Self {
            dialect,
            defined: HashMap::new(),
            lengths: [0; 64],
            names_register: false,
            depth: 0,
            steps: 0,
            pasted_bytes: 0,
        }
    }

    pub fn is_defined(&self, name: &str) -> bool {
        is_name(name)
            && self.lengths[initial(name)] >> (name.len() % 64) & 1 == 1
            && self.defined.contains_key(name)
    }

    /// Whether `word` is a macro, or starts with one that is expanded.
    pub fn starts_one(&self, pool: &str, word: &str) -> bool {
        self.is_defined(word)
            || self.names_register && self.register_before_modifier(pool, word).is_some()
    }

    /// For `NORMAL_bx2`, where the macro `NORMAL` names a register: the length of that name. C would
    /// leave the word alone, but games shipped shaders that need it expanded.
    pub fn register_before_modifier(&self, pool: &str, word: &str) -> Option<usize> {
        let (name, _) = word.rsplit_once('_').filter(|(_, suffix)| is_modifier(suffix))?;
        let found = self.defined.get(name)?;
        let names_register = is_register(&pool[found.body.first()?.token.span.range()]);
        (names_register && found.parameters.is_none() && !self.defined.contains_key(word))
            .then_some(name.len())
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
        let takes_arguments = cursor.take(b'(');
        let parameters = if takes_arguments { parameters(&mut cursor)? } else { HashMap::new() };

        let mut body: Vec<Part> = Vec::new();
        let (mut quoted, mut pasted) = (false, false);
        while let Some(token) = next_token(&mut cursor) {
            match &pool[token.span.range()] {
                "#" if cursor.take(b'#') => pasted = true,
                "#" if parameters.contains_key(cursor.peek_token()) => quoted = true,
                text => {
                    let parameter = parameters.get(text).copied();
                    body.push(Part { token, parameter, quoted, pasted });
                    (quoted, pasted) = (false, false);
                }
            }
        }
        if pasted || body.first().is_some_and(|first| first.pasted) {
            return Err(error(name, "`##` needs something on both sides"));
        }
        self.spend(body.len(), name)?;
        let name = &pool[name.range()];
        self.lengths[initial(name)] |= 1 << (name.len() % 64);
        self.names_register |=
            body.first().is_some_and(|first| is_register(&pool[first.token.span.range()]));
        let parameters = takes_arguments.then_some(parameters.len());
        let defined = Macro { parameters, body, active: Cell::new(false) };
        self.defined.insert(name.to_owned(), Rc::new(defined));
        Ok(())
    }

    pub fn spend(&mut self, steps: usize, site: Span) -> Result<(), Draft> {
        self.steps += steps;
        if self.steps > limits::MACRO_STEPS { Err(too_much_text(site)) } else { Ok(()) }
    }
}
