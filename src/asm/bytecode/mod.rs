//! Direct3D's token stream.

mod decode;
mod encode;
mod listing;
mod names;
pub mod table;

pub use decode::{Comments, damaged, decode, model, version};
pub use encode::encode;
pub use listing::Listing;
pub use names::Names;

const PIXEL_SHADER: u32 = 0xFFFF_0000;
const VERTEX_SHADER: u32 = 0xFFFE_0000;
const END: u32 = 0x0000_FFFF;
pub const COMMENT: u16 = 0xFFFE;
const PREDICATED: u32 = 1 << 28;
const COISSUE: u32 = 1 << 30;
/// Set in every register token.
const PARAMETER: u32 = 1 << 31;
const RELATIVE: u32 = 1 << 13;
const SATURATE: u32 = 1 << 20;
/// The size of a constant's record in a `CTAB` comment.
const RECORD_BYTES: usize = 20;

// The source modifiers that came after those of ps_1_x.
const ABSOLUTE: u32 = 11;
const NEGATED_ABSOLUTE: u32 = 12;
const NOT: u32 = 13;
