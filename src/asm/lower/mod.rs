//! Lowers checked assembly to naga IR.

mod comments;
mod models;
pub mod ps1;

pub use models::{Bindings, into_stage};

/// What tells the values of one register apart: `a` to `z`, then `aa`.
fn push_letters(generation: u32, name: &mut String) {
    if generation >= 26 {
        push_letters(generation / 26 - 1, name);
    }
    name.push(char::from(b'a' + (generation % 26) as u8));
}
