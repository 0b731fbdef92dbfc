//! Tells a cube or a volume from the start of its file, with no decoder.

use super::Texture;
use crate::ir::state::TextureKind;

/// Enough of a file to tell its kind: a DDS header, with the part that Direct3D 10 added.
pub const HEADER_BYTES: usize = 148;

// Where a DDS header's fields are.
const HEADER_FLAGS: usize = 8;
pub const DEPTH: usize = 24;
pub const CODE: usize = 84;
pub const CAPS_2: usize = 112;
const DX10_DIMENSION: usize = 132;
const DX10_FLAGS: usize = 136;

/// The little-endian word at `offset`, or 0 beyond the end.
pub fn word(bytes: &[u8], offset: usize) -> u32 {
    bytes.get(offset..).and_then(<[u8]>::first_chunk).copied().map_or(0, u32::from_le_bytes)
}

pub fn has_dx10_header(head: &[u8]) -> bool {
    word(head, CODE).to_le_bytes() == *b"DX10"
}

impl Texture {
    /// The kind of texture in a file that starts with `head`.
    pub(crate) fn kind_of_file(head: &[u8]) -> TextureKind {
        const HAS_DEPTH: u32 = 0x80_0000;
        const CUBE: u32 = 0x200;
        const VOLUME: u32 = 0x20_0000;
        const DX10_CUBE: u32 = 0x4;
        const DX10_VOLUME: u32 = 4;
        let has = |field, flag| word(head, field) & flag != 0;
        let is_dx10 = has_dx10_header(head);
        if !head.starts_with(b"DDS ") {
            TextureKind::D2
        } else if is_dx10 && word(head, DX10_DIMENSION) == DX10_VOLUME {
            TextureKind::D3
        } else if is_dx10 && has(DX10_FLAGS, DX10_CUBE) || has(CAPS_2, CUBE) {
            TextureKind::Cube
        } else if has(CAPS_2, VOLUME) || has(HEADER_FLAGS, HAS_DEPTH) && word(head, DEPTH) > 1 {
            TextureKind::D3
        } else {
            TextureKind::D2
        }
    }
}
