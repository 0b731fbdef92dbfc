//! Direct3D's rules for assembly.

pub mod models;
pub mod ps1;
