//! What the languages share on their way to naga IR.

pub mod builder;
pub mod interface;
pub mod layout;
pub mod link;
pub mod notes;
pub mod options;
pub mod packing;
pub mod pixel_states;
pub mod quantity;
pub mod sample;
pub mod semantic;
pub mod state;
