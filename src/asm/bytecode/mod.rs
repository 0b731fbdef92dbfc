//! Direct3D's token stream.

mod decode;
mod encode;
mod listing;
mod names;

pub use decode::{decode, model};
pub use encode::encode;
pub use listing::{Listing, disassemble};
pub use names::Names;

const PIXEL_SHADER: u32 = 0xFFFF_0000;
const VERTEX_SHADER: u32 = 0xFFFE_0000;
const END: u32 = 0x0000_FFFF;
const COMMENT: u16 = 0xFFFE;
const COISSUE: u32 = 1 << 30;
/// Set in every register token.
const PARAMETER: u32 = 1 << 31;
const SATURATE: u32 = 1 << 20;
