//! Reads mesh files, told apart by their content.

mod assembly;
mod complete;
mod component;
mod gltf;
mod obj;
mod polygon;
mod x;

use std::borrow::Cow;
use std::str::FromStr;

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

/// Microsoft's C library prints what is not finite as `1.#QNAN0`, `-1.#IND00` or `-nan(ind)`.
fn number<T: FromStr + From<f32>>(word: &str) -> Option<T> {
    let is_odd = || word.contains("1.#") || word.contains("nan(");
    word.parse().ok().or_else(|| is_odd().then_some(f32::NAN.into()))
}
