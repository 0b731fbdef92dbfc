//! A program as lines of text, for `--to asm` and for diagnostics.

use std::ops::Range;

use super::Names;
use super::table::ConstantTable;
use crate::asm::program::{CONSTANTS, Detail, Instruction, Program, STAGES};
use crate::text::diagnostic::{Excerpt, Locate, Location, Span};

/// Blocks deeper than this are indented no further.
const DEEPEST: usize = 32;

/// The disassembly, which can also find byte offsets in itself.
pub struct Listing<'a> {
    pub file: &'a str,
    pub program: &'a Program,
    pub names: &'a Names,
    pub table: Option<&'a ConstantTable>,
}

impl Listing<'_> {
    pub fn text(&self) -> String {
        let mut text = String::new();
        for line in self.header().0 {
            text.extend([&line, "\n"]);
        }
        for (instruction, depth) in self.indented() {
            self.push_line(instruction, depth, &mut text);
            text.push('\n');
        }
        text
    }

    /// The lines before the first instruction, and which of them is the version.
    fn header(&self) -> (Vec<String>, usize) {
        let (version, names) = (self.program.version, self.names);
        if version.is_ps1() {
            let constants =
                (0..CONSTANTS).filter_map(|n| Some(format!("// c{n}: {}", names.constant(n)?)));
            let stages =
                (0..STAGES).filter_map(|n| Some(format!("// stage {n}: {}", names.stage(n)?)));
            let version = format!("ps.1.{}", version.minor());
            return ([version].into_iter().chain(constants).chain(stages).collect(), 0);
        }
        let table = self.table.map(ConstantTable::to_comment).unwrap_or_default();
        let comments = table.lines().map(str::to_owned);
        (comments.chain([version.to_string()]).collect(), table.lines().count())
    }

    fn indented(&self) -> impl Iterator<Item = (&Instruction, usize)> {
        self.program.instructions.iter().scan(0_usize, |open, instruction| {
            let depth = open.saturating_sub(instruction.op.closes_block().into());
            *open = depth + usize::from(instruction.op.opens_block());
            Some((instruction, depth.min(DEEPEST)))
        })
    }

    fn push_line(&self, instruction: &Instruction, depth: usize, out: &mut String) {
        out.extend(std::iter::repeat_n("  ", depth));
        instruction.push_to(self.program.version, out);
    }

    fn line(&self, index: usize) -> Option<String> {
        let (instruction, depth) = self.indented().nth(index)?;
        let mut line = String::new();
        self.push_line(instruction, depth, &mut line);
        Some(line)
    }
}

/// Which operand starts at the byte `at`. A sampler has no span, but it counts.
fn operand_at(instruction: &Instruction, at: u32) -> Option<usize> {
    let destination = instruction.has_destination().then_some(instruction.destination.span);
    let mut spans = destination.into_iter().chain(instruction.sources().iter().map(|one| one.span));
    let index = spans.position(|span| span.start == at)?;
    Some(index + usize::from(index > 1 && matches!(instruction.detail, Detail::Sampler(..))))
}

/// Where an operand stands in the line of its instruction.
fn operand_in(line: &str, operand: usize) -> Range<usize> {
    let end = line.match_indices(',').nth(operand).map_or(line.len(), |(at, _)| at);
    let space = match operand {
        // There may be spaces within its brackets.
        0 => line[..line[..end].find('[').unwrap_or(end)].rfind(' '),
        _ => line[..end].rfind(", ").map(|comma| comma + 1),
    };
    space.map_or(0, |at| at + 1)..end
}

impl Locate for Listing<'_> {
    fn locate(&self, span: Span) -> Location {
        let (header, version_line) = self.header();
        let instructions = &self.program.instructions;
        let index = instructions.partition_point(|instruction| instruction.span.end <= span.start);
        let (number, line, next) = if span == self.program.version_span {
            (version_line, header[version_line].clone(), index)
        } else {
            (header.len() + index, self.line(index).unwrap_or("...".to_owned()), index + 1)
        };
        let marked = match instructions.get(index).and_then(|at| operand_at(at, span.start)) {
            Some(operand) => operand_in(&line, operand),
            None => line.len() - line.trim_start().len()..line.len(),
        };
        Location {
            line: number + 1,
            column: marked.start + 1,
            span: span.range(),
            bytecode: true,
            excerpt: Some(Excerpt { line, marked, next_line: self.line(next).unwrap_or_default() }),
            ..Location::whole_file(self.file)
        }
    }
}
