//! Compiled effects: fx_2_0, as fxc and D3DX write it, and as XNA wraps it.
//!
//! `parse` follows the offsets and gives a `File`. `meaning`, with `passes`, `values` and
//! `shaders`, makes of that the same effect that text gives, and `listing` prints it.

mod bytes;
mod expression;
mod file;
mod listing;
mod meaning;
mod parse;
mod passes;
mod shaders;
mod state_names;
mod values;
mod variable;
mod xnb;

use bytes::{Bytes, damaged};
pub use file::File;

use super::Effect;
use crate::text::binary::Binary;
use crate::text::diagnostic::{Draft, Error, Span};
use crate::text::encoding;

/// A compiled effect has no lines to point at.
const NOWHERE: Span = Span { start: 0, end: 0 };

/// `None` if the bytes are no binary file of effects.
pub fn read(bytes: &[u8], name: &str) -> Option<Result<Effect, Error>> {
    Binary::of(bytes).map(|kind| {
        encoding::check_size(name, bytes.len())?;
        let fail = |error: Draft| Error::from(error.finish_in_file(name));
        let unpacked =
            (kind == Binary::Xnb).then(|| xnb::effect(bytes)).transpose().map_err(fail)?;
        let bytes = after_xna_header(unpacked.as_deref().unwrap_or(bytes)).map_err(fail)?;
        match Binary::of(bytes) {
            Some(Binary::Effect) => {
                parse::file(bytes, name).and_then(|file| meaning::effect(file, name)).map_err(fail)
            }
            Some(foreign @ Binary::Foreign(..)) => Err(foreign.refusal(name).into()),
            _ => Err(fail(damaged("does not start as fx_2_0 does"))),
        }
    })
}

fn after_xna_header(bytes: &[u8]) -> Result<&[u8], Draft> {
    if Binary::of(bytes) != Some(Binary::XnaEffect) {
        return Ok(bytes);
    }
    Ok(bytes.get(Bytes::new(bytes).at(4).number()?..).unwrap_or_default())
}

impl Effect {
    /// For a compiled effect, a listing of all of it: variables, techniques, states, and each
    /// shader with its preshader. `None` for any other input.
    pub fn to_asm(&self) -> Option<String> {
        self.compiled.as_ref().map(File::to_string)
    }
}
