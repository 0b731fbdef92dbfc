//! Lowers checked assembly to naga IR.

mod comments;
mod models;
pub mod ps1;

pub use models::{Bindings, Form, into_stage};
