//! A function's statements in one list, numbered as they begin, which is how the notes count them.

use std::ops::Range;

use naga::{Block, Statement};

pub struct Step<'a> {
    pub statement: &'a Statement,
    /// The step after all that this one holds.
    pub end: usize,
    /// The steps of the block that it stands in.
    pub block: Range<usize>,
    /// The `if`, `switch` or loop that holds that block.
    pub parent: Option<usize>,
    /// Whether it writes nothing, because all its values are spelled out where they are used.
    pub is_silent: bool,
    /// For a loop, whether its `continuing` block needs a value of its body.
    pub shares_values: bool,
}

pub fn flatten(body: &Block) -> Vec<Step<'_>> {
    let mut steps = Vec::with_capacity(body.len());
    add_block(&mut steps, body, None);
    steps
}

fn add_block<'a>(steps: &mut Vec<Step<'a>>, block: &'a Block, parent: Option<usize>) {
    let start = steps.len();
    add_statements(steps, block, parent);
    let (mut at, end) = (start, steps.len());
    while at < end {
        steps[at].block = start..end;
        at = steps[at].end;
    }
}

fn add_statements<'a>(steps: &mut Vec<Step<'a>>, block: &'a Block, parent: Option<usize>) {
    for statement in block {
        let at = steps.len();
        let is_silent = matches!(statement, Statement::Emit(_) | Statement::Block(_));
        let (end, block) = (at + 1, 0..0);
        steps.push(Step { statement, end, block, parent, is_silent, shares_values: false });
        match statement {
            // Braces of its own would say nothing, since no name hides another.
            Statement::Block(inner) => {
                add_statements(steps, inner, parent);
                continue;
            }
            Statement::If { accept: first, reject: second, .. }
            | Statement::Loop { body: first, continuing: second, .. } => {
                add_block(steps, first, Some(at));
                add_block(steps, second, Some(at));
            }
            Statement::Switch { cases, .. } => {
                cases.iter().for_each(|case| add_block(steps, &case.body, Some(at)));
            }
            _ => continue,
        }
        steps[at].end = steps.len();
    }
}

/// The steps of `block`, which begins at `start`.
pub fn range_of(steps: &[Step], block: &Block, start: usize) -> Range<usize> {
    if block.is_empty() { start..start } else { steps[start].block.clone() }
}

/// The steps of the two blocks of the `if` or the loop at `at`.
pub fn halves(steps: &[Step], at: usize) -> [Range<usize>; 2] {
    let middle = match steps[at].statement {
        Statement::If { accept: first, .. } | Statement::Loop { body: first, .. } => {
            range_of(steps, first, at + 1).end
        }
        _ => at + 1,
    };
    [at + 1..middle, middle..steps[at].end]
}

/// The first step that writes something.
pub fn first_written(steps: &[Step], mut range: Range<usize>) -> Option<usize> {
    range.find(|&at| !steps[at].is_silent)
}

/// The step that writes something, if there is just one.
pub fn only_written(steps: &[Step], range: Range<usize>) -> Option<usize> {
    first_written(steps, range.clone())
        .filter(|&at| first_written(steps, steps[at].end..range.end).is_none())
}
