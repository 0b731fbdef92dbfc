//! HLSL, the language of effect files and of their shaders.
//!
//! `parse` gives a syntax tree, and `check` makes the typed `tree` of it. From there, `evaluate`
//! gives the `formula` of each initialiser and state, and `lower` the naga IR of each shader.

pub mod check;
pub mod evaluate;
pub mod formula;
pub mod limits;
#[cfg(feature = "hlsl")]
pub mod lower;
pub mod parse;
pub mod tree;
