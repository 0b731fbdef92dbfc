//! Translations, and their writers: our own for WGSL, and naga's for the other languages.

#[cfg(feature = "writers")]
mod hlsl11;
#[cfg(feature = "writers")]
mod native;
pub mod stage;
pub mod translation;
mod wgsl;

use naga::valid::{Capabilities, ModuleInfo, ValidationFlags, Validator};

use crate::text::diagnostic::{Code, Diagnostic, Error};
use stage::StageTranslation;

impl StageTranslation {
    /// naga's writers need the validator's findings.
    fn validate(&self) -> Result<ModuleInfo, Error> {
        let mut validator = Validator::new(ValidationFlags::all(), Capabilities::default());
        validator.validate(self.module()).map_err(|error| internal(error.as_inner()))
    }
}

fn internal(error: &dyn std::error::Error) -> Error {
    let causes: Vec<_> = std::iter::successors(Some(error), |error| error.source())
        .map(ToString::to_string)
        .collect();
    bug(format!("naga refused the translation: {}", causes.join(": ")))
}

fn bug(message: String) -> Error {
    let error = Diagnostic::error(Code::Internal, message);
    error.with_help("this is a bug in rephase; please report it, with the shader").into()
}
