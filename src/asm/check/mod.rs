//! Direct3D's rules for assembly.

pub mod ps1;
