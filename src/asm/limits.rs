//! Bounds on assembly, so that no shader can take unbounded time, memory or stack.

use crate::asm::program::Program;
use crate::text::diagnostic::{Code, Draft, Span};

/// Instructions in a ps_1_x shader.
const PS1_INSTRUCTIONS: usize = 4096;
/// Instructions in any other: twice the slots of the largest hardware.
const INSTRUCTIONS: usize = 65_536;
/// Branches and loops within each other, in one routine. Direct3D allows 24 branches of either
/// kind and 4 loops. Unoptimised, naga's validator takes some 40 KB of stack for each.
pub const BLOCK_DEPTH: usize = 40;
/// Loops within each other, through calls too. Direct3D allows 4.
pub const LOOP_DEPTH: usize = 8;
/// Calls within calls. Direct3D allows 4, and its software profiles 16.
pub const CALL_DEPTH: usize = 16;
/// Instructions with every call written out, as a driver may do.
pub const INLINED_INSTRUCTIONS: usize = 1 << 18;
/// Turns of one loop, as in Direct3D.
pub const TURNS: i32 = 255;
/// NVASM macros within macros.
pub const MACRO_DEPTH: usize = 16;
/// Bytes that the NVASM macros of one shader may expand to.
pub const MACRO_BYTES: usize = 1 << 20;
/// Numbers in one constant, or in one space of a preshader: all the `c#` that any model has.
pub const REGISTER_NUMBERS: usize = 4 * 8192;
/// Types and members in one constant table.
pub const TABLE_ITEMS: usize = 1 << 14;

/// Refuses one more instruction, if `program` is full.
#[inline]
pub fn check_length(program: &Program, span: Span) -> Result<(), Draft> {
    let limit = if program.version.is_ps1() { PS1_INSTRUCTIONS } else { INSTRUCTIONS };
    if program.instructions.len() < limit { Ok(()) } else { Err(too_long(limit, span)) }
}

#[cold]
fn too_long(limit: usize, span: Span) -> Draft {
    let message = format!("the shader has more than the limit of {limit} instructions");
    let slots = if limit == INSTRUCTIONS { "32768" } else { "28" };
    Draft::error(Code::Limit, span, message)
        .help(format!("Direct3D itself takes {slots} slots at the most"))
}
