//! Lowers checked assembly to naga IR.

pub mod ps1;
