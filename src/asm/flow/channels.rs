//! Sets of register channels.

use std::ops::{BitAnd, BitOr, BitOrAssign, Sub};

use crate::asm::program::{Bank, Mask, Register};

// The first slot of each group. The temporaries come before them.
const INPUTS: usize = 32;
const OUTPUTS: usize = 48;
const OTHERS: usize = 64;
/// The registers whose values flow through a shader, each of which has a slot.
pub const SLOTS: usize = OTHERS + 5;
const IN_A_WORD: usize = 16;

/// `None` for what the host sets. Banks that share slots never meet in one version.
pub fn slot(register: Register) -> Option<usize> {
    let first = match register.bank {
        Bank::Temporary => 0,
        Bank::Input => INPUTS,
        Bank::Texture => INPUTS + 8,
        Bank::Output | Bank::Target | Bank::Position => OUTPUTS,
        Bank::VertexColor => OUTPUTS + 1,
        Bank::Fog => OUTPUTS + 3,
        Bank::PointSize | Bank::Depth => OUTPUTS + 4,
        Bank::Coordinates => OUTPUTS + 8,
        Bank::Address => OTHERS,
        Bank::Loop => OTHERS + 1,
        Bank::Predicate => OTHERS + 2,
        Bank::Pixel => OTHERS + 3,
        Bank::Face => OTHERS + 4,
        Bank::Constant | Bank::Integer | Bank::Boolean | Bank::Sampler | Bank::Label => {
            return None;
        }
    };
    Some(first + register.number())
}

/// Four bits for each slot.
#[derive(Clone, Copy, Debug, Default, Eq, PartialEq)]
pub struct Channels([u64; SLOTS.div_ceil(IN_A_WORD)]);

impl Channels {
    pub fn is_empty(&self) -> bool {
        *self == Self::default()
    }

    pub fn at(&self, slot: usize) -> Mask {
        Mask((self.0[slot / IN_A_WORD] >> (slot % IN_A_WORD * 4)) as u8 & 0xF)
    }

    pub fn of(&self, register: Register) -> Mask {
        slot(register).map_or(Mask::NONE, |slot| self.at(slot))
    }

    pub fn add(&mut self, register: Register, mask: Mask) {
        if let Some(slot) = slot(register) {
            self.0[slot / IN_A_WORD] |= u64::from(mask.0) << (slot % IN_A_WORD * 4);
        }
    }

    pub fn remove(&mut self, register: Register, mask: Mask) {
        if let Some(slot) = slot(register) {
            self.0[slot / IN_A_WORD] &= !(u64::from(mask.0) << (slot % IN_A_WORD * 4));
        }
    }

    /// The slots that have any channel in the set.
    pub fn slots(self) -> impl Iterator<Item = (usize, Mask)> {
        (0..SLOTS).map(move |slot| (slot, self.at(slot))).filter(|(_, mask)| !mask.is_empty())
    }

    fn combine(self, other: Self, words: impl Fn(u64, u64) -> u64) -> Self {
        Self(std::array::from_fn(|index| words(self.0[index], other.0[index])))
    }
}

impl BitOr for Channels {
    type Output = Self;
    fn bitor(self, other: Self) -> Self {
        self.combine(other, |a, b| a | b)
    }
}

impl BitOrAssign for Channels {
    fn bitor_assign(&mut self, other: Self) {
        *self = *self | other;
    }
}

impl BitAnd for Channels {
    type Output = Self;
    fn bitand(self, other: Self) -> Self {
        self.combine(other, |a, b| a & b)
    }
}

impl Sub for Channels {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        self.combine(other, |a, b| a & !b)
    }
}
