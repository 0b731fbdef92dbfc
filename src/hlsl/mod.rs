//! HLSL, the language of effect files.

pub mod expression;
pub mod formula;
pub mod syntax;
pub mod typed;
pub mod types;
