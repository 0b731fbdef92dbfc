//! Finds slopes of temporaries under per-pixel flow control, which Direct3D refuses.

use std::collections::BTreeMap;

use crate::asm::flow::Outline;
use crate::asm::program::{Bank, Instruction, Op, Program};
use crate::text::diagnostic::{Code, Draft, Drafts, Span};

/// A routine, or a block in it.
#[derive(Default)]
struct Block {
    is_loop: bool,
    /// The instruction that lets pixels take different ways through it.
    cause: Option<Span>,
    /// The first source in it whose slopes are taken, and that has not been reported.
    source: Option<Span>,
}

pub fn check(program: &Program, outline: &Outline, drafts: &mut Drafts) {
    if !program.instructions.iter().any(Instruction::is_dynamic) {
        return;
    }
    let mut sources = BTreeMap::new();
    let labelled = outline.order.iter().map(|label| (Some(*label), &outline.routines[label]));
    for (label, routine) in labelled.chain([(None, &outline.main)]) {
        let source = walk(&program.instructions[routine.body.clone()], &sources, drafts);
        sources.extend(label.zip(source));
    }
}

/// Gives the source that a caller must answer for. `called` has those of other routines.
fn walk(
    instructions: &[Instruction],
    called: &BTreeMap<u16, Span>,
    drafts: &mut Drafts,
) -> Option<Span> {
    let mut open = vec![Block::default()];
    for instruction in instructions {
        let (op, first) = (instruction.op, &instruction.operands[0]);
        let cause = instruction.is_dynamic().then_some(instruction.span);
        let source = match op {
            Op::If | Op::IfCompare | Op::Rep | Op::Loop => {
                open.push(Block { is_loop: op.opens_loop(), cause, source: None });
                None
            }
            Op::Break | Op::BreakCompare | Op::BreakP => {
                let inside = open.iter().rposition(|block| block.is_loop)?;
                open[inside].cause = cause.or(open[inside..].iter().find_map(|block| block.cause));
                None
            }
            Op::EndIf | Op::EndRep | Op::EndLoop => {
                open.pop().and_then(|block| judge(block.source, block.cause, drafts))
            }
            Op::Call | Op::CallNz => {
                judge(called.get(&first.register.number).copied(), cause, drafts)
            }
            _ => {
                (op.takes_slopes() && first.register.bank == Bank::Temporary).then_some(first.span)
            }
        };
        let innermost = open.last_mut()?;
        innermost.source = innermost.source.or(source);
    }
    open.pop()?.source
}

/// Reports `source` if there is a `cause`, and otherwise hands it on.
fn judge(source: Option<Span>, cause: Option<Span>, drafts: &mut Drafts) -> Option<Span> {
    let Some((source, cause)) = source.zip(cause) else { return source };
    let message = "the slopes of an `r#` are taken where neighbouring pixels may not run";
    let help = "Direct3D refuses this, and here the slopes are right only if the block leaves the \
                register alone; use `texldl`, or `texldd` with slopes from before the block";
    drafts.push(
        Draft::warning(Code::ControlFlow, source, message)
            .also(cause, "pixels part ways here")
            .help(help),
    );
    None
}
