//! WGSL.

use super::internal;
use super::stage::StageTranslation;
use crate::text::diagnostic::Error;

impl StageTranslation {
    /// The stage as WGSL.
    pub fn to_wgsl(&self) -> Result<String, Error> {
        let flags = naga::back::wgsl::WriterFlags::empty();
        naga::back::wgsl::write_string(self.module(), &self.validate()?, flags)
            .map_err(|error| internal(&error))
    }
}
