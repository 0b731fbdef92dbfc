//! Carries out the lines that start with `#`.

use super::macros::{Token, spell};
use super::{Conditional, Preprocessor, condition, error, too_deep, too_much_text};
use crate::text::cursor::{Cursor, Dialect, is_name};
use crate::text::diagnostic::words::{choices, quoted};
use crate::text::diagnostic::{Code, Draft, Span};
use crate::text::encoding;
use crate::text::limits;

const DIRECTIVES: [&str; 12] = [
    "define", "undef", "include", "if", "ifdef", "ifndef", "elif", "else", "endif", "line",
    "error", "pragma",
];

impl Preprocessor<'_> {
    /// The directive at the start of `rest`, with its continued lines.
    pub(super) fn directive_line(&self, rest: Span) -> Result<Span, Draft> {
        let mut cursor = self.cursor(rest);
        loop {
            let start = cursor.at;
            cursor.skip_trivia_in_line();
            cursor.check_comments()?;
            // A line comment swallows the backslash that continues its line.
            let continued = cursor
                .text_of(cursor.since(start))
                .trim_end_matches([' ', '\t', '\r'])
                .ends_with('\\');
            match cursor.peek() {
                Some(b'\n') if continued => cursor.bump(),
                Some(b'\n') | None => return Ok(cursor.since(rest.start as usize)),
                Some(_) => drop(cursor.token()),
            }
        }
    }

    pub(super) fn directive(&mut self, line: Span, may_include: bool) -> Result<(), Draft> {
        let mut cursor = self.cursor(line);
        cursor.bump();
        let word = cursor.token();
        let name = cursor.text_of(word).to_ascii_lowercase();
        let (head, rest) = (Span { end: word.end, ..line }, Span { start: word.end, ..line });
        let active = self.is_active();
        match name.as_str() {
            "if" | "ifdef" | "ifndef" => {
                if self.conditionals.len() == limits::DEPTH {
                    return Err(too_deep("conditions", head));
                }
                let holds = active && self.holds(&name, head, rest)?;
                self.conditionals.push(Conditional {
                    opened: head,
                    test: line,
                    active: holds,
                    decided: holds || !active,
                    in_else: false,
                });
            }
            "elif" | "else" | "endif" => {
                let last = self
                    .conditionals
                    .pop()
                    .ok_or_else(|| error(head, format!("`#{name}` without `#if`")))?;
                if name != "endif" {
                    if last.in_else {
                        return Err(error(head, format!("`#{name}` after `#else`"))
                            .also(last.opened, "in this condition"));
                    }
                    let in_else = name == "else";
                    let active = !last.decided && (in_else || self.holds("if", head, rest)?);
                    self.conditionals.push(Conditional {
                        active,
                        decided: last.decided || active,
                        in_else,
                        test: if in_else || last.decided { last.test } else { line },
                        ..last
                    });
                }
            }
            _ if !active => {}
            "define" => self.macros.define(&self.source.pool, rest)?,
            "undef" => {
                let name = self.macro_name(head, rest)?;
                self.macros.undefine(&name);
            }
            "include" if may_include => self.include(line, rest)?,
            "include" => {
                return Err(error(head, "`#include` cannot stand among a macro's arguments"));
            }
            "line" => self.line(line, rest)?,
            "error" => {
                return Err(error(
                    line,
                    format!("#error {:.200}", self.source.pool[rest.range()].trim()),
                ));
            }
            "pragma" if self.cursor(rest).peek_token() == "once" => {
                self.read_once.insert(self.source.file_at(line.start).0.to_owned());
            }
            "pragma" | "" => {}
            // `# 12 "file"`, as another preprocessor leaves it.
            _ if name.parse::<u32>().is_ok() => {
                self.line(line, Span { start: word.start, ..line })?
            }
            _ => {
                let message = format!("unknown directive {}", quoted(&format!("#{name}")));
                return Err(error(head, message).help(choices(&name, "directives", DIRECTIVES)));
            }
        }
        Ok(())
    }

    fn macro_name(&self, head: Span, rest: Span) -> Result<String, Draft> {
        match self.cursor(rest).peek_token() {
            name if is_name(name) => Ok(name.to_owned()),
            _ => Err(error(head, "a macro's name must follow")),
        }
    }

    fn holds(&mut self, directive: &str, head: Span, rest: Span) -> Result<bool, Draft> {
        if directive != "if" {
            return Ok(
                self.macros.is_defined(&self.macro_name(head, rest)?) == (directive == "ifdef")
            );
        }
        let text = self.expanded(rest)?;
        condition::evaluate(
            &text,
            &|name| self.macros.is_defined(name),
            Span { end: rest.end, ..head },
        )
    }

    /// The rest of a directive with its macros expanded.
    fn expanded(&mut self, rest: Span) -> Result<String, Draft> {
        let mut tokens = self.macros.tokens(&self.source.pool, rest)?;
        // The name after `defined` or `defined(` is asked about, not expanded.
        let mut asking = false;
        for Token { span, frozen, .. } in &mut tokens {
            let text = &self.source.pool[span.range()];
            *frozen = asking;
            asking = text == "defined" || asking && text == "(";
        }
        let tokens = self.expand_all(tokens, rest)?;
        spell(&self.source.pool, &tokens).ok_or_else(|| too_much_text(rest))
    }

    fn line(&mut self, line: Span, rest: Span) -> Result<(), Draft> {
        let text = self.expanded(rest)?;
        let mut cursor = Cursor::new(&text, Dialect::Effect);
        let number = cursor.token();
        let number: u32 = cursor
            .text_of(number)
            .parse()
            .map_err(|_| error(line, "`#line` needs a line number"))?;
        cursor.skip_trivia();
        let file = cursor.string().map(|name| name.replace("\\\\", "\\"));
        self.source.add_line_mark(line.end, number as usize, file);
        Ok(())
    }

    fn include(&mut self, line: Span, rest: Span) -> Result<(), Draft> {
        let mut cursor = self.cursor(rest);
        cursor.skip_trivia();
        let name = match file_name(cursor.rest()) {
            Some(name) => name,
            None => file_name(&self.expanded(rest)?)
                .ok_or_else(|| error(line, "`#include` needs a file name in quotes"))?,
        };
        self.includes += 1;
        if self.open_files.len() > limits::INCLUDE_DEPTH {
            let message =
                format!("includes nest deeper than the limit of {}", limits::INCLUDE_DEPTH);
            return Err(Draft::error(Code::Limit, line, message)
                .help("a file that includes itself needs an `#ifndef` guard"));
        }
        if self.includes > limits::INCLUDES {
            let message = format!("more files are included than the limit of {}", limits::INCLUDES);
            return Err(Draft::error(Code::Limit, line, message)
                .help("look for includes that multiply each other"));
        }

        // Like Microsoft's preprocessor, look beside each file on the way here.
        let read = |file: &Span| {
            self.resolver.read_up_to(
                &name,
                self.source.file_at(file.start).0,
                limits::SOURCE_BYTES + 1,
            )
        };
        let failed = |why: String| {
            Draft::error(Code::Include, line, format!("cannot include {}: {why}", quoted(&name)))
        };
        let file = read(&line)
            .or_else(|error| {
                self.open_files.iter().rev().skip(1).find_map(|file| read(file).ok()).ok_or(error)
            })
            .map_err(|error| {
                failed(error.to_string())
                    .help("put it beside this file, or name its folder with `-I`")
            })?;
        if self.read_once.contains(&file.name) {
            return Ok(());
        }
        self.bytes_read += file.bytes.len();
        if self.bytes_read > limits::SOURCE_BYTES {
            return Err(too_much_text(line));
        }
        let text =
            encoding::decode(&file.name, &file.bytes).map_err(|error| failed(error.message))?;
        let file = self.source.add_file(file.name, &text);
        self.file(file)
    }
}

/// The name in `"name"` or `<name>`, where a backslash is a backslash.
fn file_name(text: &str) -> Option<String> {
    let inside = |open, close| text.trim_start().strip_prefix(open)?.split_once(close);
    inside('"', '"').or_else(|| inside('<', '>')).map(|(name, _)| name.to_owned())
}
