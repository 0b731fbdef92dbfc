//! WGSL for people: naga's text, with the source above each statement.

use std::fmt::Write;

use naga::back::wgsl::{Writer, WriterFlags};

use super::internal;
use crate::asm::lower::ps1::Remark;
use crate::asm::program::Op;
use crate::emit::translation::Translation;
use crate::ir::options::PhaseAlpha;
use crate::text::diagnostic::Error;
use crate::text::diagnostic::words::{LONGEST_QUOTE, push_one_line};

const INDENT: &str = "    ";
const LINE_WIDTH: usize = 100;

impl Translation {
    /// The shader as WGSL: one `let` for each instruction, under its source line.
    pub fn to_wgsl(&self) -> Result<String, Error> {
        let statements = self.lowered.remarks.len();
        let mut writer =
            Writer::new(String::with_capacity(384 + 64 * statements), WriterFlags::empty());
        writer.write(self.module(), &self.validate()?).map_err(|error| internal(&error))?;
        let plain = writer.finish();

        let mut out = String::with_capacity(plain.len() + 40 * statements);
        let mut lines = plain.split_inclusive('\n');
        for line in lines.by_ref().take_while(|&line| line != "@fragment\n") {
            self.write_declaration(line, &mut out);
        }
        self.write_signature(lines.next().unwrap_or_default(), &mut out);
        self.write_body(lines, &mut out);
        Ok(out)
    }

    /// naga puts a binding's attributes on a line of their own; one line reads better.
    fn write_declaration(&self, line: &str, out: &mut String) {
        let stage = line.strip_prefix("var stage").filter(|rest| rest[1..].starts_with("_texture"));
        let name = stage.and_then(|rest| self.names.stage(rest[..1].parse().ok()?));
        if line.starts_with("@group") {
            out.extend([line.trim_end(), " "]);
        } else if let Some(name) = name {
            out.extend([line.trim_end(), " // "]);
            push_one_line(name, out);
            out.push('\n');
        } else {
            out.push_str(line);
        }
    }

    /// Restores a name that naga changed (it avoids a digit at the end), and wraps a long line.
    fn write_signature(&self, signature: &str, out: &mut String) {
        let rest = signature.split_once('(').map_or("", |(_, rest)| rest);
        out.extend(["@fragment\nfn ", &self.module().entry_points[0].name, "("]);
        // The only `-` is that of the arrow.
        if signature.len() > LINE_WIDTH
            && let Some((arguments, result)) = rest.split_once('-')
            && let Some(arguments) = arguments.strip_suffix(") ")
            && !arguments.is_empty()
        {
            for argument in arguments.split(',') {
                out.extend(["\n", INDENT, argument.trim_start(), ","]);
            }
            out.extend(["\n) -", result]);
        } else {
            out.push_str(rest);
        }
    }

    fn write_body<'a>(&self, lines: impl Iterator<Item = &'a str>, out: &mut String) {
        let mut remarks = self.lowered.remarks.iter().peekable();
        let mut statement = 0;
        for line in lines {
            if line.strip_prefix(INDENT).is_some_and(|rest| !rest.starts_with([' ', '}'])) {
                while let Some(&(_, remark)) = remarks.next_if(|&&(before, _)| before == statement)
                {
                    self.write_remark(remark, out);
                }
                statement += 1;
            }
            // IR has no plain copy, so a `mov` is a swizzle that changes nothing.
            match line.strip_suffix(".xyzw;\n") {
                Some(copy) => out.extend([copy, ";\n"]),
                None => out.push_str(line),
            }
        }
    }

    fn write_remark(&self, remark: Remark, out: &mut String) {
        match remark {
            Remark::Text(text) => out.extend([INDENT, "// ", text]),
            Remark::Instruction(index) => self.write_instruction(index, out),
            Remark::Constant(index) => {
                let Some(name) = self.names.constant(index) else { return };
                let _ = write!(out, "{INDENT}// c{index}: ");
                push_one_line(name, out);
            }
        }
        out.push('\n');
    }

    fn write_instruction(&self, index: usize, out: &mut String) {
        let instruction = &self.shader.program().instructions[index];
        let is_marker = instruction.op == Op::Phase;
        if is_marker && !out.ends_with("{\n") {
            out.push('\n');
        }
        out.extend([INDENT, "// "]);
        match self.phase_alpha {
            _ if !is_marker => self.shader.push_instruction(instruction, out),
            PhaseAlpha::Zero => out.push_str("phase: alpha does not survive"),
            PhaseAlpha::Keep => out.push_str("phase: alpha is kept, though Direct3D may lose it"),
        }
        if !self.lowered.usage.live[index] && instruction.op != Op::Nop {
            out.push_str(" (unused)");
        }
        if let Some(comment) =
            self.shader.source().and_then(|source| comment_in(source.written(instruction.span).1))
        {
            out.push_str("  // ");
            push_one_line(comment, out);
        }
    }
}

/// What the author wrote after an instruction, on its line.
fn comment_in(rest: &str) -> Option<&str> {
    let rest =
        rest[..rest.floor_char_boundary(LONGEST_QUOTE)].trim_start_matches([' ', '\t', '\u{a0}']);
    let comment = match rest.as_bytes() {
        [b';', ..] | [b'/', b'/', ..] => {
            rest.lines().next()?.trim_start_matches([';', '/', ' ', '\t', '\u{a0}'])
        }
        [b'/', b'*', ..] => rest[2..].split_once("*/")?.0,
        _ => return None,
    };
    Some(comment.trim()).filter(|comment| !comment.is_empty())
}
