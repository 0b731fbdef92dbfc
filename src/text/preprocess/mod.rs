//! The C preprocessor. Text outside macros is copied as it is, comments included, and every byte of
//! the result knows where it came from.

mod condition;
mod directive;
mod expand;
mod macros;

use std::collections::HashSet;

use super::cursor::{Cursor, Dialect, is_name, is_word_byte};
use super::diagnostic::words::quoted;
use super::diagnostic::{Code, Draft, Span};
use super::source::Expansion;
use super::{ParseOptions, Resolver, Source, limits};
use macros::{Macros, Token};

/// What Microsoft's compiler defines. `__LINE__` is given its value where it is used.
const BUILT_IN: &str = "#define D3DX\n#define D3DX_VERSION\n#define DIRECT3D\n#define __LINE__ 0\n";
/// Conditions that hide assembly, and get a note.
const MOST_SWITCHES: usize = 4;

/// Gives `source` its expansion, unless it has no use for one.
pub fn run(source: &mut Source, dialect: Dialect, options: &ParseOptions) -> Result<(), Draft> {
    let has_work =
        source.pool.contains('#') || dialect == Dialect::Effect && source.pool.contains("__LINE__");
    if options.defines.is_empty() && !has_work {
        return Ok(());
    }
    let main = Span::new(0, source.pool.len());
    let mut preprocessor = Preprocessor {
        source,
        dialect,
        resolver: options.resolver,
        macros: Macros::new(dialect),
        out: Expansion::default(),
        conditionals: Vec::new(),
        switched_off: Vec::new(),
        open_files: Vec::new(),
        read_once: HashSet::new(),
        includes: 0,
        bytes_read: main.end as usize,
    };
    let mut defines = if dialect == Dialect::Effect { BUILT_IN } else { "" }.to_owned();
    for (name, value) in &options.defines {
        defines += &format!("#define {name} {}\n", value.replace('\n', " "));
    }
    let defines = preprocessor.source.add_file("<defines>".to_owned(), &defines);
    preprocessor.file(defines)?;
    preprocessor.out = Expansion::default();
    preprocessor.out.text.reserve(main.end as usize + 1);
    preprocessor.file(main)?;
    let Preprocessor { out, switched_off, .. } = preprocessor;
    source.switched_off = switched_off.into_iter().map(|note| note.finish(source)).collect();
    source.expansion = Some(out);
    Ok(())
}

/// Spans here count in the pool, since there is no expansion yet.
struct Preprocessor<'a> {
    source: &'a mut Source,
    dialect: Dialect,
    resolver: &'a dyn Resolver,
    macros: Macros,
    out: Expansion,
    /// Those of the file being read.
    conditionals: Vec<Conditional>,
    switched_off: Vec<Draft>,
    /// The file being read, last, after those that include it.
    open_files: Vec<Span>,
    /// Files with `#pragma once`.
    read_once: HashSet<String>,
    includes: usize,
    bytes_read: usize,
}

/// An `#if` whose `#endif` is yet to come.
struct Conditional {
    opened: Span,
    /// The line of its last condition.
    test: Span,
    active: bool,
    /// No later branch can be the one: an earlier one was, or the whole `#if` is switched off.
    decided: bool,
    in_else: bool,
}

impl Preprocessor<'_> {
    fn cursor(&self, span: Span) -> Cursor<'_> {
        Cursor::within(&self.source.pool, span, self.dialect)
    }

    fn file(&mut self, file: Span) -> Result<(), Draft> {
        self.open_files.push(file);
        let (outer, mut rest) = (std::mem::take(&mut self.conditionals), file);
        while rest.start < rest.end {
            self.directives(&mut rest, true)?;
            self.text(&mut rest)?;
        }
        self.open_files.pop();
        self.out.push("\n", file.end, Span::default());
        let Some(open) = std::mem::replace(&mut self.conditionals, outer).pop() else {
            return Ok(());
        };
        Err(error(open.opened, "this condition is never closed").help("end it with `#endif`"))
    }

    fn is_active(&self) -> bool {
        self.conditionals.last().is_none_or(|last| last.active)
    }

    /// Carries out the directive that `rest` starts with, if any, and goes on until text is active.
    fn directives(&mut self, rest: &mut Span, may_include: bool) -> Result<(), Draft> {
        loop {
            let mut cursor = self.cursor(*rest);
            cursor.skip_trivia_in_line();
            cursor.check_comments()?;
            if cursor.peek() == Some(b'#') {
                let line = self.directive_line(Span { start: cursor.at as u32, ..*rest })?;
                self.directive(line, may_include)?;
                rest.start = line.end;
            }
            if self.is_active() || rest.start == rest.end {
                return Ok(());
            }
            let is_asm = |_: &Self, word: &str| word.eq_ignore_ascii_case("asm");
            while let Some(word) = self.next_word(rest, is_asm)? {
                self.note_assembly(word);
            }
        }
    }

    /// Takes text off `rest` up to the next directive, and writes it out with its macros expanded.
    fn text(&mut self, rest: &mut Span) -> Result<(), Draft> {
        let mut copied = rest.start;
        let is_macro = |this: &Self, word: &str| this.macros.starts_one(&this.source.pool, word);
        while let Some(name) = self.next_word(rest, is_macro)? {
            self.copy(Span { start: copied, end: name.start })?;
            let tokens = self.expand_in_text(name, rest)?;
            self.write(&tokens, Span { start: name.start, end: rest.start })?;
            copied = rest.start;
        }
        self.copy(Span { start: copied, end: rest.start })
    }

    /// Takes text off `rest` up to the end of a word that `is_wanted`, or else up to a directive.
    fn next_word(
        &self,
        rest: &mut Span,
        is_wanted: impl Fn(&Self, &str) -> bool,
    ) -> Result<Option<Span>, Draft> {
        let mut cursor = self.cursor(*rest);
        let found = loop {
            cursor.skip_until(|byte| {
                is_word_byte(byte) || matches!(byte, b'\n' | b'"' | b'/' | b';' | b'\\')
            });
            let start = cursor.at;
            match cursor.peek() {
                None => break None,
                Some(b'\n') => {
                    cursor.at += 1;
                    cursor.skip_trivia_in_line();
                    if cursor.peek() == Some(b'#') {
                        cursor.at = start + 1;
                        break None;
                    }
                }
                Some(b'0'..=b'9' | b'"') => drop(macros::next_token(&mut cursor)),
                Some(b'/' | b';' | b'\\') => {
                    cursor.skip_trivia_in_line();
                    cursor.at = cursor.at.max(start + 1);
                }
                Some(_) if is_wanted(self, cursor.word()) => break Some(cursor.since(start)),
                Some(_) => {}
            }
        };
        rest.start = cursor.at as u32;
        cursor.check_comments().map(|()| found)
    }

    /// `word` is an `asm` in text that is switched off. Only a pixel shader gets a note.
    fn note_assembly(&mut self, word: Span) {
        let Some(off) = self.conditionals.iter().find(|open| !open.active) else { return };
        let test = off.test;
        let has_note = self.switched_off.iter().any(|note| note.span() == test);
        if has_note || self.switched_off.len() == MOST_SWITCHES || !self.opens_pixel_shader(word) {
            return;
        }
        let Some(name) = self.first_name_in(test) else { return };
        let help = match self.macros.is_defined(name) {
            true => format!("give {} another value, or none, to read it", quoted(name)),
            false => format!("`-D {name:.64}` may switch it on"),
        };
        let message = format!("assembly is switched off by {}", quoted(name));
        let note = Draft::note(Code::Preprocessor, test, message);
        self.switched_off.push(note.also(word, "this is left out").help(help));
    }

    fn opens_pixel_shader(&self, asm: Span) -> bool {
        let after = Span { start: asm.end, end: self.source.file_at(asm.start).1.end };
        let mut block = Cursor::within(&self.source.pool, after, Dialect::Assembly);
        block.eat(b'{') && block.peek_token().starts_with(['p', 'P'])
    }

    /// The first macro that the line of a condition asks about, after its `#` and its keyword.
    fn first_name_in(&self, test: Span) -> Option<&str> {
        let mut cursor = self.cursor(test);
        let tokens = std::iter::from_fn(|| macros::next_token(&mut cursor));
        let mut words = tokens.skip(2).take(64).map(|token| self.source.spelling(token.span));
        words.find(|&word| is_name(word) && word != "defined")
    }

    fn copy(&mut self, span: Span) -> Result<(), Draft> {
        self.keep_words_apart(span);
        self.out.push(self.source.spelling(span), span.start, Span::default());
        self.check_length(span)
    }

    fn write(&mut self, tokens: &[Token], site: Span) -> Result<(), Draft> {
        for (index, token) in tokens.iter().enumerate() {
            if let Some(gap) = token.gap
                && index > 0
            {
                self.out.text.push(gap.into());
            }
            self.keep_words_apart(token.span);
            self.out.push(self.source.spelling(token.span), token.span.start, site);
            self.check_length(site)?;
        }
        Ok(())
    }

    /// Only `##` joins two words, or two signs that stood apart.
    fn keep_words_apart(&mut self, next: Span) {
        let last = self.out.text.bytes().next_back();
        let first = self.source.spelling(next).bytes().next();
        let are_signs =
            last == first && matches!(last, Some(b'+' | b'-')) && !self.out.runs_on_at(next.start);
        if are_signs || last.is_some_and(is_word_byte) && first.is_some_and(is_word_byte) {
            self.out.text.push(' ');
        }
    }

    fn check_length(&self, span: Span) -> Result<(), Draft> {
        if self.out.text.len() > limits::SOURCE_BYTES { Err(too_much_text(span)) } else { Ok(()) }
    }
}

fn error(span: Span, message: impl Into<String>) -> Draft {
    Draft::error(Code::Preprocessor, span, message)
}

fn too_much_text(span: Span) -> Draft {
    Draft::error(Code::Limit, span, "macros and includes take the source past the limit of 16 MiB")
        .help("look for macros or includes that multiply each other")
}
