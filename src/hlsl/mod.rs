//! HLSL, the language of effect files.

pub mod expression;
pub mod formula;
#[cfg(feature = "hlsl")]
pub mod lower;
pub mod syntax;
pub mod tree;
pub mod typed;
pub mod types;
