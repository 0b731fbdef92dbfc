//! The names that the HLSL compiler leaves in the `CTAB` comment of a ps_1_x shader. Its interface
//! is fixed, so it needs no types, and is spared reading the whole table.

use super::RECORD_BYTES;
use crate::asm::program::{CONSTANTS, STAGES};
use crate::text::diagnostic::words::printable;

const FLOAT_REGISTERS: usize = 2;
const SAMPLER_REGISTERS: usize = 3;
const LONGEST_NAME: usize = 128;

/// What the author called each constant and stage.
#[derive(Clone, Debug, Default)]
pub struct Names {
    /// Constants, then stages. Empty until something has a name.
    names: Vec<Option<String>>,
}

impl Names {
    pub fn constant(&self, index: usize) -> Option<&str> {
        self.names.get(index)?.as_deref()
    }

    pub fn stage(&self, index: usize) -> Option<&str> {
        self.names.get(CONSTANTS + index)?.as_deref()
    }

    pub fn set_constant(&mut self, index: usize, name: &str) {
        self.names.resize(CONSTANTS + STAGES, None);
        self.names[index] = Some(printable(&name[..name.floor_char_boundary(LONGEST_NAME)]));
    }

    pub fn set_stage(&mut self, index: usize, name: &str) {
        self.set_constant(CONSTANTS + index, name);
    }

    /// Names change no meaning, so a damaged table gives what it can and no error.
    pub fn of_table(table: &[u8]) -> Self {
        let mut names = Self::default();
        names.read_table(table);
        names
    }

    fn read_table(&mut self, table: &[u8]) -> Option<()> {
        let (count, records) = (field(table, 12, 4)?, field(table, 16, 4)?);
        for record in table.get(records..)?.chunks_exact(RECORD_BYTES).take(count) {
            let name = table.get(field(record, 0, 4)?..)?;
            let name = name[..name.len().min(LONGEST_NAME)].split(|&byte| byte == 0).next()?;
            let name = String::from_utf8_lossy(name);
            let (set, first, length) =
                (field(record, 4, 2)?, field(record, 6, 2)?, field(record, 8, 2)?);
            for register in first..(first + length).min(CONSTANTS) {
                let name = if length == 1 {
                    name.to_string()
                } else {
                    format!("{name}[{}]", register - first)
                };
                match set {
                    FLOAT_REGISTERS => self.set_constant(register, &name),
                    SAMPLER_REGISTERS if register < STAGES => self.set_stage(register, &name),
                    _ => {}
                }
            }
        }
        Some(())
    }
}

/// A little-endian number.
fn field(bytes: &[u8], at: usize, size: usize) -> Option<usize> {
    Some(bytes.get(at..at + size)?.iter().rfold(0, |value, &byte| value << 8 | usize::from(byte)))
}
