//! Lowers HLSL to naga IR.

use super::tree::Entry;
use crate::ir::link::Stage;
use crate::text::diagnostic::{Code, Draft};

pub fn into_stage(entry: &Entry, _stage: &mut Stage) -> Result<(), Draft> {
    Err(Draft::error(Code::Version, entry.span, "HLSL is not translated yet"))
}
