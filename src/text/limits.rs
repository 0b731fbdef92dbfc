//! Bounds on input, so that no file can take unbounded time, memory or stack.

use super::diagnostic::{Code, Draft, Span};

/// Bytes of source, includes and all, before expansion and after.
pub const SOURCE_BYTES: usize = 16 << 20;
/// Includes within includes.
pub const INCLUDE_DEPTH: usize = 32;
/// `#include` lines followed for one input.
pub const INCLUDES: usize = 16_384;
/// Nesting of macros, conditions and expressions.
pub const DEPTH: usize = 256;
/// Tokens that macro expansion may handle. Bounds macros that grow without giving any text.
pub const MACRO_STEPS: usize = 10_000_000;
/// Declarations, states, shaders and expression terms in one effect.
pub const EFFECT_ITEMS: usize = 1 << 18;
/// Passes in one effect, and likewise `asm` blocks.
pub const PASSES: usize = 4096;
/// Texels along one side of a texture or of the target.
pub const SIDE: u32 = 16_384;
/// Diagnostics of one severity reported for one shader.
pub const DIAGNOSTICS: usize = 100;

/// The error for nesting beyond [`DEPTH`]. `what` is a plural.
pub fn too_deep(what: &str, span: Span) -> Draft {
    let message = format!("{what} nest deeper than the limit of {DEPTH}");
    Draft::error(Code::Limit, span, message)
}
