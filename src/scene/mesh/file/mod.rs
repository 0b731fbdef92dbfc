//! Reads mesh files, told apart by their content.

mod assembly;
mod complete;
mod component;
mod gltf;
mod obj;
mod x;

use std::borrow::Cow;

use super::Mesh;
use crate::text::{File, Resolver, encoding};

const UNKNOWN: &str = "it is no .x, OBJ or glTF mesh";

impl Mesh {
    /// `resolver` finds the buffers that a glTF file names.
    pub(crate) fn decode(file: &File, resolver: &dyn Resolver) -> Result<Self, String> {
        let bytes = file.bytes.as_slice();
        if bytes.starts_with(x::SIGNATURE) {
            return x::decode(bytes);
        }
        if bytes.starts_with(b"glTF") {
            return gltf::decode_binary(bytes, &file.name, resolver);
        }
        let text = match str::from_utf8(bytes) {
            Ok(text) if !text.starts_with('\u{feff}') && !text.contains('\0') => {
                Cow::Borrowed(text)
            }
            _ => Cow::Owned(encoding::to_text(bytes).ok_or(UNKNOWN)?),
        };
        match text.trim_start().as_bytes() {
            [] => Err("the file is empty".to_owned()),
            json @ [b'{', ..] => gltf::decode(json, &[], &file.name, resolver),
            bytes if bytes.starts_with(x::SIGNATURE) => x::decode(bytes),
            _ => obj::decode(&text),
        }
    }
}

/// The corners of a convex polygon's triangles, which all share its first.
fn fan<T: Copy>(polygon: &[T]) -> impl Iterator<Item = T> {
    (2..polygon.len()).flat_map(|last| [polygon[0], polygon[last - 1], polygon[last]])
}
