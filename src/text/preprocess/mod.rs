//! The C preprocessor. Text outside macros is copied as it is, comments included, and every byte of
//! the result knows where it came from.

mod condition;
mod directive;
mod expand;
mod macros;

use std::collections::HashSet;

use super::ParseOptions;
use super::cursor::{Cursor, Dialect, is_word_byte};
use crate::text::diagnostic::{Code, Draft, Span};
use crate::text::limits;
use crate::text::{Expansion, Resolver, Source};
use macros::{Macros, Token};

/// Gives `source` its expansion, unless it has no use for one.
pub fn run(source: &mut Source, dialect: Dialect, options: &ParseOptions) -> Result<(), Draft> {
    if options.defines.is_empty() && !source.pool.as_bytes().contains(&b'#') {
        return Ok(());
    }
    let main = Span::new(0, source.pool.len());
    let mut preprocessor = Preprocessor {
        source,
        dialect,
        resolver: options.resolver,
        macros: Macros::new(dialect),
        out: Expansion::default(),
        open_files: Vec::new(),
        read_once: HashSet::new(),
        includes: 0,
        bytes_read: main.end as usize,
    };
    let defines = options.defines.iter();
    let defines: String = defines
        .map(|(name, value)| format!("#define {name} {}\n", value.replace('\n', " ")))
        .collect();
    let defines = preprocessor.source.add_file("<defines>".to_owned(), &defines);
    preprocessor.file(defines)?;
    preprocessor.out = Expansion::default();
    preprocessor.file(main)?;
    source.expansion = Some(preprocessor.out);
    Ok(())
}

/// Spans here count in the pool, since there is no expansion yet.
struct Preprocessor<'a> {
    source: &'a mut Source,
    dialect: Dialect,
    resolver: &'a dyn Resolver,
    macros: Macros,
    out: Expansion,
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
        let mut conditionals: Vec<Conditional> = Vec::new();
        let mut rest = file;
        while rest.start < rest.end {
            let mut cursor = self.cursor(rest);
            cursor.skip_trivia_in_line();
            cursor.check_comments()?;
            let at = cursor.at as u32;
            if cursor.peek() == Some(b'#') {
                let line = self.directive_line(Span { start: at, ..rest })?;
                self.directive(line, &mut conditionals)?;
                rest.start = line.end;
            } else {
                self.text_line(&mut rest, conditionals.last().is_none_or(|last| last.active))?;
            }
        }
        self.open_files.pop();
        self.out.push("\n", file.end, Span::default());
        let Some(open) = conditionals.pop() else { return Ok(()) };
        Err(error(open.opened, "this condition is never closed").help("end it with `#endif`"))
    }

    /// Takes one line off `rest`, and writes it out with its macros expanded if it is `active`.
    fn text_line(&mut self, rest: &mut Span, active: bool) -> Result<(), Draft> {
        let mut copied = rest.start;
        loop {
            let mut cursor = self.cursor(*rest);
            cursor.skip_trivia_in_line();
            cursor.check_comments()?;
            if cursor.take(b'\n') || cursor.peek().is_none() {
                rest.start = cursor.at as u32;
                return if active {
                    self.copy(Span { start: copied, end: rest.start })
                } else {
                    Ok(())
                };
            }
            let token = cursor.token();
            let word = cursor.text_of(token);
            let is_macro = active
                && (self.macros.is_defined(word)
                    || self.macros.register_before_modifier(&self.source.pool, word).is_some());
            rest.start = token.end;
            if is_macro {
                self.copy(Span { start: copied, end: token.start })?;
                let tokens = self.macros.expand_in_text(&mut self.source.pool, token, rest)?;
                self.write(&tokens, Span { start: token.start, end: rest.start })?;
                copied = rest.start;
            }
        }
    }

    fn copy(&mut self, span: Span) -> Result<(), Draft> {
        self.keep_words_apart(span);
        self.out.push(&self.source.pool[span.range()], span.start, Span::default());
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
            self.out.push(&self.source.pool[token.span.range()], token.span.start, site);
            self.check_length(site)?;
        }
        Ok(())
    }

    /// Only `##` joins two words.
    fn keep_words_apart(&mut self, next: Span) {
        let last = self.out.text.bytes().next_back();
        let first = self.source.pool[next.range()].bytes().next();
        if last.is_some_and(is_word_byte) && first.is_some_and(is_word_byte) {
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

pub fn too_deep(what: &str, span: Span) -> Draft {
    let message = format!("{what} nest deeper than the limit of {}", limits::DEPTH);
    Draft::error(Code::Limit, span, message)
}
