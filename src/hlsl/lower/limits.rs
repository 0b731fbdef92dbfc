//! Bounds on one shader, so that neither we nor a driver can take unbounded time or stack on it.

use crate::hlsl::tree::walk::{blocks_of, expressions_of};
use crate::hlsl::tree::{Entry, Expr, Function, Kind, Statement};
use crate::text::diagnostic::{Code, Draft, Span};

/// Terms and statements with every call inlined, as drivers do; and expressions in the IR.
pub const OPERATIONS: usize = 1 << 18;
/// Terms, statements and calls inside one another.
const DEPTH: usize = 600;
/// Blocks inside one another in one function. WGSL promises 127 braces, and flattening adds some.
const BLOCKS: usize = 100;
/// Of one function. WGSL promises 255, and a sampler takes two.
const PARAMETERS: usize = 127;
/// Of the uniform buffer of one stage, which is what WebGPU promises.
pub const UNIFORM_BYTES: u32 = 1 << 16;

/// Of some code, with every call inlined.
#[derive(Clone, Copy, Default)]
struct Size {
    operations: usize,
    depth: usize,
}

impl Size {
    fn add(&mut self, other: Self) {
        self.operations = self.operations.saturating_add(other.operations);
        self.depth = self.depth.max(other.depth);
    }
}

pub fn check(entry: &Entry) -> Result<(), Draft> {
    // By function. Each is measured after those that it calls.
    let mut sizes = vec![Size::default(); entry.unit.functions.len()];
    for &id in &entry.functions {
        sizes[id.0] = block_size(&entry.unit[id].body, &sizes);
        check_function(&entry.unit[id], sizes[id.0])?;
    }
    let mut whole = sizes[entry.function.0];
    for expr in entry.outer_expressions() {
        whole.add(expression_size(expr, &sizes));
    }
    if whole.operations > OPERATIONS { Err(too_large(entry.span)) } else { Ok(()) }
}

fn check_function(function: &Function, size: Size) -> Result<(), Draft> {
    let span = function.name.span;
    if size.operations > OPERATIONS {
        Err(too_large(span))
    } else if size.depth > DEPTH {
        let help = "give some of the terms a variable";
        Err(beyond(span, DEPTH, "terms, blocks and calls inside one another", help))
    } else if nesting(&function.body) > BLOCKS {
        let help = "move some to a function of their own; each `else if` counts as one";
        Err(beyond(span, BLOCKS, "blocks inside one another", help))
    } else if function.parameters.len() > PARAMETERS {
        Err(beyond(span, PARAMETERS, "parameters", "put some in a struct"))
    } else {
        Ok(())
    }
}

fn expression_size(expr: &Expr, functions: &[Size]) -> Size {
    let mut size = Size { operations: 1, depth: 0 };
    if let Kind::Call(callee, _) = expr.kind {
        let Size { operations, depth } = functions[callee.0];
        size.add(Size { operations, depth: depth + 2 });
    }
    for operand in expr.operands() {
        size.add(expression_size(operand, functions));
    }
    Size { depth: size.depth + 1, ..size }
}

fn block_size(block: &[Statement], functions: &[Size]) -> Size {
    let mut size = Size { operations: block.len(), depth: 0 };
    for statement in block {
        expressions_of(statement).for_each(|expr| size.add(expression_size(expr, functions)));
        blocks_of(statement).for_each(|inner| size.add(block_size(inner, functions)));
    }
    Size { depth: size.depth + 1, ..size }
}

fn nesting(block: &[Statement]) -> usize {
    block.iter().flat_map(blocks_of).map(|inner| 1 + nesting(inner)).max().unwrap_or(0)
}

#[cold]
pub fn too_large(span: Span) -> Draft {
    let message = format!(
        "with its calls inlined, this shader has more than the limit of {OPERATIONS} operations"
    );
    Draft::error(Code::Limit, span, message).help("use a loop for what repeats, or split the pass")
}

#[cold]
fn beyond(span: Span, limit: usize, what: &str, help: &str) -> Draft {
    let message = format!("this function has more than the limit of {limit} {what}");
    Draft::error(Code::Limit, span, message).help(help)
}
