//! Carries out the lines that start with `#`.

use std::io;

use super::macros::{Token, spell};
use super::{Conditional, Preprocessor, condition, error, too_much_text};
use crate::text::cursor::{Cursor, Dialect, is_name};
use crate::text::diagnostic::words::{choices, quoted};
use crate::text::diagnostic::{Code, Draft, Span};
use crate::text::limits::{self, too_deep};
use crate::text::{File, encoding};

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

    /// Here and below, `head` is a directive's `#` and name, and `rest` is what follows them.
    pub(super) fn directive(&mut self, line: Span, may_include: bool) -> Result<(), Draft> {
        let mut cursor = self.cursor(line);
        cursor.bump();
        let word = cursor.token();
        let name = cursor.text_of(word).to_ascii_lowercase();
        let (head, rest) = (Span { end: word.end, ..line }, Span { start: word.end, ..line });
        match name.as_str() {
            "if" | "ifdef" | "ifndef" => self.open_conditional(&name, head, rest)?,
            "elif" | "else" | "endif" => self.end_branch(&name, head, rest)?,
            _ if !self.is_active() => {}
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
                let words = self.source.spelling(rest).trim();
                return Err(error(line, format!("#error {words:.200}")));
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

    fn open_conditional(&mut self, name: &str, head: Span, rest: Span) -> Result<(), Draft> {
        if self.conditionals.len() == limits::DEPTH {
            return Err(too_deep("conditions", head));
        }
        let is_reached = self.is_active();
        let active = is_reached && self.holds(name, head, rest)?;
        self.conditionals.push(Conditional {
            opened: head,
            test: Span { end: rest.end, ..head },
            active,
            decided: active || !is_reached,
            in_else: false,
        });
        Ok(())
    }

    /// `#elif` and `#else` start the next branch too.
    fn end_branch(&mut self, name: &str, head: Span, rest: Span) -> Result<(), Draft> {
        let Some(last) = self.conditionals.pop() else {
            return Err(error(head, format!("`#{name}` without `#if`")));
        };
        if name == "endif" {
            return Ok(());
        }
        if last.in_else {
            let error = error(head, format!("`#{name}` after `#else`"));
            return Err(error.also(last.opened, "in this condition"));
        }
        let in_else = name == "else";
        let active = !last.decided && (in_else || self.holds("if", head, rest)?);
        let test = if in_else || last.decided { last.test } else { Span { end: rest.end, ..head } };
        let decided = last.decided || active;
        self.conditionals.push(Conditional { test, active, decided, in_else, ..last });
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
            let is_defined = self.macros.is_defined(&self.macro_name(head, rest)?);
            return Ok(is_defined == (directive == "ifdef"));
        }
        let (text, line) = (self.expanded(rest)?, Span { end: rest.end, ..head });
        condition::evaluate(&text, &|name| self.macros.is_defined(name), line)
    }

    /// The rest of a directive with its macros expanded.
    fn expanded(&mut self, rest: Span) -> Result<String, Draft> {
        let mut tokens = self.macros.tokens(&self.source.pool, rest)?;
        // The name after `defined` or `defined(` is asked about, not expanded.
        let mut asking = false;
        for Token { span, frozen, .. } in &mut tokens {
            let text = self.source.spelling(*span);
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
        self.count_include(line)?;
        let failed = |why: String| {
            Draft::error(Code::Include, line, format!("cannot include {}: {why}", quoted(&name)))
        };
        let file = self.find_include(&name, line).map_err(|error| {
            failed(error.to_string()).help("put it beside this file, or name its folder with `-I`")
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

    fn count_include(&mut self, line: Span) -> Result<(), Draft> {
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
        Ok(())
    }

    /// Like Microsoft's preprocessor, this looks beside each file on the way here.
    fn find_include(&self, name: &str, line: Span) -> io::Result<File> {
        let beside = |place: Span| {
            let (from, _) = self.source.file_at(place.start);
            self.resolver.read_up_to(name, from, limits::SOURCE_BYTES + 1)
        };
        let mut includers = self.open_files.iter().rev().skip(1);
        beside(line).or_else(|error| includers.find_map(|&file| beside(file).ok()).ok_or(error))
    }
}

/// The name in `"name"` or `<name>`, where a backslash is a backslash.
fn file_name(text: &str) -> Option<String> {
    let inside = |open, close| text.trim_start().strip_prefix(open)?.split_once(close);
    inside('"', '"').or_else(|| inside('<', '>')).map(|(name, _)| name.to_owned())
}
