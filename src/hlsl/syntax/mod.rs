//! The syntax of effect files: declarations, techniques and `asm` blocks, as spans. Values are read
//! later, and only those that matter, so that HLSL and engines' own additions are stepped over.

mod skip;

use std::collections::HashMap;

use crate::text::cursor::{Cursor, Dialect, is_word_byte};
use crate::text::diagnostic::{Code, Draft, Span};
use crate::text::limits;

#[derive(Debug, Default)]
pub struct Syntax<'a> {
    pub variables: Vec<Variable<'a>>,
    pub techniques: Vec<Technique<'a>>,
    /// Every `asm` block, wherever it stands.
    pub blocks: Vec<Block>,
    /// A warning, if the last definition runs to the end of the file.
    pub unclosed: Option<Draft>,
}

#[derive(Debug)]
pub struct Block {
    /// After its variable, or its technique and pass.
    pub name: String,
    /// The text between the braces.
    pub span: Span,
}

#[derive(Debug, Default)]
pub struct Variable<'a> {
    pub name: &'a str,
    pub span: Span,
    pub type_name: &'a str,
    pub is_static: bool,
    /// What stands between the brackets of an array.
    pub length: Option<Span>,
    /// The word in `: register(s0)`.
    pub register: Option<&'a str>,
    pub semantic: Option<&'a str>,
    pub annotations: Vec<Assignment<'a>>,
    pub value: Option<Value<'a>>,
}

#[derive(Debug)]
pub struct Value<'a> {
    pub span: Span,
    /// The `asm` blocks in it.
    pub blocks: std::ops::Range<usize>,
    /// The inside of a `sampler_state`.
    pub states: Vec<Assignment<'a>>,
}

/// `Name[index] = value;`
#[derive(Debug)]
pub struct Assignment<'a> {
    pub name: &'a str,
    pub span: Span,
    pub index: Option<Span>,
    pub value: Value<'a>,
}

#[derive(Debug)]
pub struct Technique<'a> {
    pub name: String,
    pub span: Span,
    pub passes: Vec<Pass<'a>>,
    /// Why its passes could not be read, and the text that was stepped over instead.
    pub fault: Option<(Draft, Span)>,
}

#[derive(Debug)]
pub struct Pass<'a> {
    pub name: String,
    pub span: Span,
    pub states: Vec<Assignment<'a>>,
}

/// Counts the items of an effect against the limit.
#[derive(Debug, Default)]
pub struct Budget(usize);

impl Budget {
    pub fn spend(&mut self, items: usize, span: Span) -> Result<(), Draft> {
        self.0 += items;
        at_most(self.0, limits::EFFECT_ITEMS, "declarations, states and terms", span)
    }
}

fn at_most(count: usize, limit: usize, what: &str, span: Span) -> Result<(), Draft> {
    if count <= limit {
        return Ok(());
    }
    let message = format!("the effect has more than the limit of {limit} {what}");
    Err(Draft::error(Code::Limit, span, message).help("split it"))
}

struct Parser<'a> {
    cursor: Cursor<'a>,
    syntax: Syntax<'a>,
    budget: Budget,
    passes: usize,
    /// The name for any `asm` block that turns up.
    owner: String,
    in_sampler: bool,
    /// The type behind each `typedef`.
    aliases: HashMap<&'a str, &'a str>,
    /// How many `cbuffer` and `namespace` blocks are open.
    scopes: usize,
}

pub fn parse(text: &str) -> Result<Syntax<'_>, Draft> {
    let cursor = Cursor::new(text, Dialect::Effect);
    let mut parser = Parser {
        cursor,
        syntax: Syntax::default(),
        budget: Budget::default(),
        passes: 0,
        owner: String::new(),
        in_sampler: false,
        aliases: HashMap::new(),
        scopes: 0,
    };
    loop {
        parser.cursor.skip_trivia();
        parser.cursor.check_comments()?;
        match parser.cursor.peek_token() {
            "" => return Ok(parser.syntax),
            ";" => parser.cursor.bump(),
            "}" if parser.scopes > 0 => {
                parser.scopes -= 1;
                parser.cursor.bump();
            }
            word if is_technique(word) => parser.technique()?,
            word if is_word(word) => parser.declaration()?,
            // An attribute of an HLSL function.
            "[" => drop(parser.group()?),
            _ => return Err(parser.cursor.expected("a declaration or a technique")),
        }
    }
}

fn is_word(token: &str) -> bool {
    token.bytes().next().is_some_and(is_word_byte)
}

fn is_technique(word: &str) -> bool {
    ["technique", "technique10", "technique11"]
        .iter()
        .any(|keyword| keyword.eq_ignore_ascii_case(word))
}

/// Names end up in many copies and in file names.
fn shortened(name: &str) -> String {
    format!("{name:.96}")
}

impl<'a> Parser<'a> {
    fn word(&mut self) -> Option<(&'a str, Span)> {
        let word = self.cursor.peek_token();
        (is_word(word) && !is_technique(word)).then(|| (word, self.cursor.token()))
    }

    /// Variables; or a function, a struct or an engine's own block, which is only searched for `asm`.
    fn declaration(&mut self) -> Result<(), Draft> {
        let first = self.cursor.peek_token();
        let (mut type_name, mut name, mut is_static) = ("", ("", Span::default()), false);
        while let Some(word) = self.word() {
            is_static |= name.0 == "static";
            (type_name, name) = (name.0, word);
            if name.0.eq_ignore_ascii_case("asm") && self.cursor.peek_token() == "{" {
                self.owner = "shader".to_owned();
                return self.asm_block();
            }
            if matches!(name.0, "vector" | "matrix") && self.cursor.peek_token() == "<" {
                self.skip_past(">");
            }
        }
        self.owner = shortened(name.0);
        let type_name = self.aliases.get(type_name).copied().unwrap_or(type_name);
        match self.cursor.peek_token() {
            "{" | ":" if matches!(first, "cbuffer" | "namespace") => {
                self.skip_past("{");
                self.scopes += 1;
                return Ok(());
            }
            ";" if first == "typedef" => {
                self.aliases.insert(name.0, type_name);
                return self.budget.spend(1, name.1);
            }
            "(" | "{" => return self.skip_definition(),
            next if is_technique(next) => return Ok(()),
            _ => {}
        }
        loop {
            self.variable(Variable {
                name: name.0,
                span: name.1,
                type_name,
                is_static,
                ..Variable::default()
            })?;
            if !self.cursor.eat(b',') {
                return Ok(());
            }
            name = self.word().ok_or_else(|| self.cursor.expected("a name"))?;
            self.owner = shortened(name.0);
        }
    }

    fn variable(&mut self, mut variable: Variable<'a>) -> Result<(), Draft> {
        self.budget.spend(1, variable.span)?;
        loop {
            match self.cursor.peek_token() {
                "[" => variable.length = Some(self.group()?),
                "<" => variable.annotations = self.annotations()?,
                ":" => {
                    self.cursor.token();
                    let semantic = self.word().ok_or_else(|| self.cursor.expected("a semantic"))?.0;
                    if self.cursor.peek_token() == "(" {
                        let inside = self.group()?;
                        if semantic.eq_ignore_ascii_case("register") {
                            variable.register =
                                self.cursor.text_of(inside).rsplit(',').next().map(str::trim);
                        }
                    } else {
                        variable.semantic = Some(semantic);
                    }
                }
                _ => break,
            }
        }
        if self.cursor.eat(b'=') {
            variable.value = Some(self.value(&[";", ","])?);
        } else if self.cursor.peek_token() == "{" {
            self.group()?;
        } else if !matches!(self.cursor.peek_token(), ";" | ",") {
            return Err(self.cursor.expected("`;`"));
        }
        self.syntax.variables.push(variable);
        Ok(())
    }

    fn annotations(&mut self) -> Result<Vec<Assignment<'a>>, Draft> {
        let mut annotations = Vec::new();
        if !self.cursor.eat(b'<') {
            return Ok(annotations);
        }
        while !self.cursor.eat(b'>') {
            if self.cursor.eat(b';') {
                continue;
            }
            let last_word = std::iter::from_fn(|| self.word()).last();
            let name = last_word.ok_or_else(|| self.cursor.expected("an annotation or `>`"))?;
            annotations.push(self.assignment(name, &[";", ">"])?);
        }
        Ok(annotations)
    }

    fn assignment(
        &mut self,
        (name, span): (&'a str, Span),
        ends: &[&str],
    ) -> Result<Assignment<'a>, Draft> {
        self.budget.spend(1, span)?;
        let index = if self.cursor.peek_token() == "[" { Some(self.group()?) } else { None };
        self.cursor.expect(b'=')?;
        Ok(Assignment { name, span, index, value: self.value(ends)? })
    }

    /// `{ State = value; ... }`
    fn states(&mut self) -> Result<Vec<Assignment<'a>>, Draft> {
        self.cursor.expect(b'{')?;
        let mut states = Vec::new();
        while !self.cursor.eat(b'}') {
            if !self.cursor.eat(b';') {
                let name = self.word().ok_or_else(|| self.cursor.expected("a state or `}`"))?;
                states.push(self.assignment(name, &[";"])?);
            }
        }
        Ok(states)
    }

    /// The keyword, an optional name and annotations. What has no name goes by its number.
    fn heading(&mut self, keyword: &str, number: usize) -> Result<(String, Span), Draft> {
        let mut span = self.cursor.token();
        self.budget.spend(1, span)?;
        let name = self.word().map_or(format!("{keyword}{number}"), |(name, at)| {
            span = at;
            shortened(name)
        });
        self.annotations()?;
        Ok((name, span))
    }

    /// One that does not parse is stepped over, so that it does not hide the others.
    fn technique(&mut self) -> Result<(), Draft> {
        let (name, span) = self.heading("technique", self.syntax.techniques.len())?;
        let mut technique = Technique { name, span, passes: Vec::new(), fault: None };
        let (start, blocks) = (self.cursor, self.syntax.blocks.len());
        if let Err(fault) = self.passes(&mut technique) {
            if fault.code() == Code::Limit || start.peek_token() != "{" {
                return Err(fault);
            }
            (self.cursor, self.owner, self.in_sampler) = (start, technique.name.clone(), false);
            self.syntax.blocks.truncate(blocks);
            self.passes += 1;
            at_most(self.passes, limits::PASSES, "passes", span)?;
            let skipped = self.group().map_err(|_| fault.clone())?;
            technique =
                Technique { passes: Vec::new(), fault: Some((fault, skipped)), ..technique };
        }
        self.syntax.techniques.push(technique);
        Ok(())
    }

    fn passes(&mut self, technique: &mut Technique<'a>) -> Result<(), Draft> {
        self.cursor.expect(b'{')?;
        while !self.cursor.eat(b'}') {
            if self.cursor.eat(b';') {
                continue;
            }
            if !self.cursor.peek_token().eq_ignore_ascii_case("pass") {
                return Err(self.cursor.expected("`pass` or `}`"));
            }
            let (name, span) = self.heading("pass", technique.passes.len())?;
            self.passes += 1;
            at_most(self.passes, limits::PASSES, "passes", span)?;
            self.owner = format!("{}_{name}", technique.name);
            technique.passes.push(Pass { name, span, states: self.states()? });
        }
        Ok(())
    }
}
