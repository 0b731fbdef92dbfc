//! Lowers checked assembly to naga IR.

pub mod ps1;

use super::shader::Shader;
use crate::ir::link::Stage;

#[derive(Default)]
pub struct Bindings {}

pub fn into_stage(_shader: &Shader, _bindings: &Bindings, _stage: &mut Stage) {}
