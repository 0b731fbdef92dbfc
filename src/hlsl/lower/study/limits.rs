//! Bounds on one shader, so that neither we nor a driver can take unbounded time or stack on it.

use crate::text::diagnostic::{Code, Draft, Span};

/// Terms and statements with every call inlined, as drivers do; and expressions in the IR.
pub const OPERATIONS: usize = 1 << 18;
/// Terms, statements and calls inside one another.
pub const DEPTH: usize = 600;
/// Blocks inside one another in one function. WGSL promises 127 braces, and flattening adds some.
pub const BLOCKS: usize = 100;
/// Of one function. WGSL promises 255, and a sampler takes two.
pub const PARAMETERS: usize = 127;
/// Of the uniform buffer of one stage, which is what WebGPU promises.
pub const UNIFORM_BYTES: u32 = 1 << 16;

#[cold]
pub fn too_large(span: Span) -> Draft {
    let message = format!(
        "with its calls inlined, this shader has more than the limit of {OPERATIONS} operations"
    );
    Draft::error(Code::Limit, span, message).help("use a loop for what repeats, or split the pass")
}

#[cold]
pub fn beyond(span: Span, limit: usize, what: &str, help: &str) -> Draft {
    let message = format!("this function has more than the limit of {limit} {what}");
    Draft::error(Code::Limit, span, message).help(help)
}
