//! Reads words and strings at offsets that cannot be trusted.

use std::cell::Cell;

use super::NOWHERE;
use crate::text::diagnostic::{Code, Draft};
use crate::text::encoding;

/// Many records may point at the same bytes, so a small file could stand for a huge one. No
/// compiler has any byte read more than twice.
const READS_OF_A_BYTE: usize = 4;

pub fn damaged(what: impl AsRef<str>) -> Draft {
    Draft::error(Code::Bytecode, NOWHERE, format!("this compiled effect {}", what.as_ref()))
        .help("the file is damaged; extract it again, and copy it as binary, not as text")
}

pub struct Bytes<'a> {
    all: &'a [u8],
    /// How many may still be read.
    allowance: Cell<usize>,
}

/// A place in the bytes, which moves on as it reads.
#[derive(Clone, Copy)]
pub struct Reader<'a> {
    bytes: &'a Bytes<'a>,
    at: usize,
}

impl<'a> Bytes<'a> {
    pub fn new(all: &'a [u8]) -> Self {
        Self { all, allowance: Cell::new(READS_OF_A_BYTE * all.len()) }
    }

    pub fn at(&'a self, at: usize) -> Reader<'a> {
        Reader { bytes: self, at }
    }
}

impl<'a> Reader<'a> {
    fn take(&mut self, length: usize) -> Result<&'a [u8], Draft> {
        let Bytes { all, allowance } = self.bytes;
        let taken = all.get(self.at..).and_then(|rest| rest.get(..length));
        let taken = taken.ok_or_else(|| damaged("is cut short, or points beyond its own end"))?;
        let left = allowance.get().checked_sub(length);
        allowance.set(left.ok_or_else(|| damaged("points at the same bytes over and over"))?);
        self.at += length.next_multiple_of(4);
        Ok(taken)
    }

    pub fn word(&mut self) -> Result<u32, Draft> {
        Ok(self.take(4)?.first_chunk().copied().map_or(0, u32::from_le_bytes))
    }

    pub fn number(&mut self) -> Result<usize, Draft> {
        Ok(self.word()? as usize)
    }

    /// The place that the next word points at.
    pub fn follow(&mut self) -> Result<Self, Draft> {
        Ok(self.bytes.at(self.number()?))
    }

    /// A length, and that many bytes.
    pub fn block(&mut self) -> Result<&'a [u8], Draft> {
        let length = self.number()?;
        self.take(length)
    }

    /// The name that the next word points at, with nothing in it that a name could not have.
    pub fn name(&mut self) -> Result<String, Draft> {
        let name = until_nul(self.follow()?.block()?).iter();
        Ok(name.map(|&byte| if byte.is_ascii_alphanumeric() { byte.into() } else { '_' }).collect())
    }

    /// So many of what `item` reads. That must be at least a word, which bounds the count.
    pub fn list<T>(
        &mut self,
        count: usize,
        mut item: impl FnMut(&mut Self) -> Result<T, Draft>,
    ) -> Result<Vec<T>, Draft> {
        (0..count).map(|_| item(self)).collect()
    }
}

fn until_nul(bytes: &[u8]) -> &[u8] {
    bytes.split(|&byte| byte == 0).next().unwrap_or_default()
}

/// A string, in whatever code page its author had.
pub fn text(bytes: &[u8]) -> String {
    let bytes = until_nul(bytes);
    encoding::to_text(bytes).unwrap_or_else(|| String::from_utf8_lossy(bytes).into_owned())
}
