//! What the languages share on their way to naga IR.

pub mod builder;
pub mod interface;
pub mod layout;
pub mod notes;
pub mod options;
pub mod quantity;
pub mod semantic;
pub mod state;
