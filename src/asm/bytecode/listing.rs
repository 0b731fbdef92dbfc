//! A program as lines of text, for `--to asm` and for diagnostics.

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
            let version = format!("ps.1.{}", version.0);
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

/// Which of the operands that commas part starts at `at`.
fn operand_at(instruction: &Instruction, at: u32) -> Option<usize> {
    let destination = instruction.has_destination().then_some(instruction.destination.span);
    let mut spans = destination.into_iter().chain(instruction.sources().iter().map(|one| one.span));
    let index = spans.position(|span| span.start == at)?;
    Some(index + usize::from(index > 1 && matches!(instruction.detail, Detail::Sampler(..))))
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
        let mut marked = line.len() - line.trim_start().len()..line.len();
        if let Some(operand) = instructions.get(index).and_then(|at| operand_at(at, span.start)) {
            let end = line.match_indices(',').nth(operand).map_or(line.len(), |(at, _)| at);
            let start = line[..end].split('[').next().filter(|_| operand == 0).unwrap_or("");
            let before = if operand == 0 {
                start.rfind(' ')
            } else {
                line[..end].rfind(", ").map(|at| at + 1)
            };
            marked = before.map_or(0, |at| at + 1)..end;
        }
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
