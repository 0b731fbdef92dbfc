//! Bytecode as lines of text, for `--to asm` and for diagnostics.

use super::Names;
use crate::asm::program::{CONSTANTS, Program, STAGES};
use crate::text::diagnostic::{Excerpt, Locate, Location, Span};

/// The lines before the first instruction.
fn header(program: &Program, names: &Names) -> Vec<String> {
    let constants = (0..CONSTANTS).filter_map(|n| Some(format!("// c{n}: {}", names.constant(n)?)));
    let stages = (0..STAGES).filter_map(|n| Some(format!("// stage {n}: {}", names.stage(n)?)));
    std::iter::once(format!("ps.1.{}", program.version.0)).chain(constants).chain(stages).collect()
}

pub fn disassemble(program: &Program, names: &Names) -> String {
    let instructions = program.instructions.iter().map(ToString::to_string);
    header(program, names).into_iter().chain(instructions).map(|line| line + "\n").collect()
}

/// Finds byte offsets in the disassembly.
pub struct Listing<'a> {
    pub file: &'a str,
    pub program: &'a Program,
    pub names: &'a Names,
}

impl Locate for Listing<'_> {
    fn locate(&self, span: Span) -> Location {
        let header = header(self.program, self.names);
        let instructions = &self.program.instructions;
        let index = instructions.partition_point(|instruction| instruction.span.end <= span.start);
        let mut location = Location {
            line: header.len() + index + 1,
            span: span.range(),
            bytecode: true,
            ..Location::whole_file(self.file)
        };
        let line = match instructions.get(index) {
            _ if span == self.program.version_span => {
                location.line = 1;
                header[0].clone()
            }
            Some(instruction) => instruction.to_string(),
            None => "...".to_owned(),
        };
        // One token is one word of the line.
        let token = instructions
            .get(index)
            .map_or(0, |found| span.start.saturating_sub(found.span.start) / 4);
        let mut marked = 0..line.len();
        if token > 0 {
            let start = line.match_indices(' ').nth(token as usize - 1).map_or(0, |(at, _)| at + 1);
            marked = start..line[start..].find(',').map_or(line.len(), |length| start + length);
        }
        location.column = marked.start + 1;
        let next = index + usize::from(location.line > 1);
        let next_line = instructions.get(next).map(ToString::to_string).unwrap_or_default();
        Location { excerpt: Some(Excerpt { line, marked, next_line }), ..location }
    }
}
