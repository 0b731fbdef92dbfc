//! What the languages share on their way to naga IR.

pub mod builder;
pub mod interface;
pub mod options;
pub mod state;
