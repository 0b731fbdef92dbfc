//! From the bytes of a `CTAB` comment to a table.

use super::{Base, Cell, Class, Constant, ConstantTable, Type};
use crate::asm::bytecode::RECORD_BYTES;
use crate::asm::limits::{REGISTER_NUMBERS, TABLE_ITEMS};
use crate::asm::program::{Bank, Register};
use crate::text::diagnostic::words::printable;

const LONGEST_NAME: usize = 256;
const DEEPEST_STRUCT: usize = 16;

impl ConstantTable {
    /// `bytes` follow the letters `CTAB`. A table changes no meaning, so a damaged one gives what
    /// it can and no error.
    pub fn read(bytes: &[u8]) -> Self {
        let items = TABLE_ITEMS.min(bytes.len());
        let mut reader = Reader { bytes, items, numbers: 16 * REGISTER_NUMBERS };
        let (count, records) = (reader.word(12).unwrap_or(0), reader.word(16).unwrap_or(0));
        let count = count.min(bytes.len().saturating_sub(records) / RECORD_BYTES);
        let mut constants = Vec::with_capacity(count);
        constants.extend((0..count).filter_map(|n| reader.constant(records + n * RECORD_BYTES)));
        Self { creator: reader.name(4).unwrap_or_default(), constants }
    }
}

/// Records may share a type, and a type may hold itself, so reading has an allowance.
struct Reader<'a> {
    bytes: &'a [u8],
    items: usize,
    numbers: usize,
}

impl Reader<'_> {
    fn half(&self, at: usize) -> Option<usize> {
        Some(u16::from_le_bytes(*self.bytes.get(at..)?.first_chunk()?).into())
    }

    fn word(&self, at: usize) -> Option<usize> {
        Some(u32::from_le_bytes(*self.bytes.get(at..)?.first_chunk()?) as usize)
    }

    /// The string whose offset stands at `at`.
    fn name(&self, at: usize) -> Option<String> {
        let rest = self.bytes.get(self.word(at)?..)?;
        let name = rest[..rest.len().min(LONGEST_NAME)].split(|&byte| byte == 0).next()?;
        let text = String::from_utf8_lossy(name);
        let is_plain = name.iter().all(|byte| (b' '..=b'~').contains(byte));
        Some(if is_plain { text.into_owned() } else { printable(&text) })
    }

    fn constant(&mut self, at: usize) -> Option<Constant> {
        let banks = [Bank::Boolean, Bank::Integer, Bank::Constant, Bank::Sampler];
        let mut constant = Constant {
            name: self.name(at)?,
            first: Register::new(*banks.get(self.half(at + 4)?)?, self.half(at + 6)?),
            count: self.half(at + 8)?,
            ty: self.ty(self.word(at + 12)?, 0)?,
            default: None,
        };
        self.numbers = self.numbers.checked_sub(constant.ty.numbers())?;
        constant.default = self.default(&constant, self.word(at + 16)?);
        Some(constant)
    }

    /// It is stored as the registers hold it.
    fn default(&self, constant: &Constant, at: usize) -> Option<Vec<f32>> {
        let bank = constant.first.bank;
        let room = self.bytes.len().saturating_sub(at) / 4;
        if at == 0 || room < constant.ty.numbers() || bank == Bank::Sampler {
            return None;
        }
        let stride = if bank == Bank::Boolean { 1 } else { 4 };
        let number = |cell: Cell| {
            let bits = self.word(at + 4 * (stride * cell.register + cell.channel))? as u32;
            Some(if bank == Bank::Constant { f32::from_bits(bits) } else { bits as i32 as f32 })
        };
        constant.cells().into_iter().map(number).collect()
    }

    fn ty(&mut self, at: usize, depth: usize) -> Option<Type> {
        use Class::{Columns, Object, Rows, Scalar, Struct, Vector};
        const SAMPLERS: [&str; 5] =
            ["sampler", "sampler1D", "sampler2D", "sampler3D", "samplerCUBE"];
        self.items = self.items.checked_sub(1).filter(|_| depth < DEEPEST_STRUCT)?;
        let class = *[Scalar, Vector, Rows, Columns, Object, Struct].get(self.half(at)?)?;
        let base = match self.half(at + 2)? {
            1 => Base::Bool,
            2 => Base::Int,
            3 => Base::Float,
            code @ 10..=14 => Base::Sampler(SAMPLERS[code - 10]),
            _ => Base::Void,
        };
        let (rows, columns) = (self.half(at + 4)?, self.half(at + 6)?);
        let elements = self.half(at + 8)?.max(1);
        let mut members = Vec::new();
        if class == Struct {
            let first = self.word(at + 12).filter(|&first| first < self.bytes.len())?;
            for member in (0..self.half(at + 10)?).map(|index| first + 8 * index) {
                members.push((self.name(member)?, self.ty(self.word(member + 4)?, depth + 1)?));
            }
        }
        let sound = match class {
            Struct => !members.is_empty(),
            Scalar | Object => (rows, columns) == (1, 1),
            Vector => rows == 1 && (1..=4).contains(&columns),
            Rows | Columns => (1..=4).contains(&rows) && (1..=4).contains(&columns),
        };
        let ty = Type { class, base, rows, columns, elements, members };
        (sound && ty.element_numbers().checked_mul(elements)? <= REGISTER_NUMBERS).then_some(ty)
    }
}
