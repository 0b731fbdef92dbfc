//! Registers, masks, selectors and modifiers, numbered as bytecode numbers them.

use std::ops::{BitAnd, BitOr, BitOrAssign, Sub};

use crate::text::diagnostic::Span;

pub const TEMPORARIES: usize = 6;
pub const COLORS: usize = 2;
pub const CONSTANTS: usize = 8;
/// Also the number of `t#` registers.
pub const STAGES: usize = 6;

#[derive(Clone, Copy, Debug, Default, Eq, PartialEq)]
pub enum Bank {
    #[default]
    Temporary,
    Color,
    Constant,
    Texture,
}

impl Bank {
    pub const ALL: [Self; 4] = [Self::Temporary, Self::Color, Self::Constant, Self::Texture];

    pub fn letter(self) -> char {
        ['r', 'v', 'c', 't'][self as usize]
    }

    pub fn count(self) -> usize {
        [TEMPORARIES, COLORS, CONSTANTS, STAGES][self as usize]
    }
}

#[derive(Clone, Copy, Debug, Default, Eq, PartialEq)]
pub struct Register {
    pub bank: Bank,
    pub number: u16,
}

impl Register {
    pub const R0: Self = Self::new(Bank::Temporary, 0);
    /// The length of an array that [`index`](Self::index) points into.
    pub const COUNT: usize = 32;

    pub const fn new(bank: Bank, number: usize) -> Self {
        Self { bank, number: number as u16 }
    }

    pub fn number(self) -> usize {
        self.number.into()
    }

    pub fn exists(self) -> bool {
        self.number() < self.bank.count()
    }

    /// A place of its own for each register that exists.
    pub fn index(self) -> usize {
        self.bank as usize * 8 + self.number() % 8
    }
}

/// A set of channels, red in the lowest bit.
#[derive(Clone, Copy, Debug, Default, Eq, PartialEq)]
pub struct Mask(pub u8);

impl Mask {
    pub const NONE: Self = Self(0);
    pub const RG: Self = Self(0b0011);
    pub const RGB: Self = Self(0b0111);
    pub const A: Self = Self(0b1000);
    pub const ALL: Self = Self(0b1111);

    pub fn of(channel: usize) -> Self {
        Self(1 << channel)
    }

    pub fn is_empty(self) -> bool {
        self == Self::NONE
    }

    pub fn has(self, channel: usize) -> bool {
        self.overlaps(Self::of(channel))
    }

    pub fn overlaps(self, other: Self) -> bool {
        !(self & other).is_empty()
    }

    pub fn channels(self) -> impl Iterator<Item = usize> {
        (0..4).filter(move |&channel| self.has(channel))
    }
}

impl BitOr for Mask {
    type Output = Self;
    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

impl BitOrAssign for Mask {
    fn bitor_assign(&mut self, other: Self) {
        self.0 |= other.0;
    }
}

impl BitAnd for Mask {
    type Output = Self;
    fn bitand(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }
}

impl Sub for Mask {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        Self(self.0 & !other.0)
    }
}

/// The channel that each lane reads, two bits a lane.
#[derive(Clone, Copy, Debug, Eq, PartialEq)]
pub struct Selector(pub u8);

impl Selector {
    pub const NONE: Self = Self(0xE4);
    pub const BLUE: Self = Self(0xAA);
    pub const ALPHA: Self = Self(0xFF);
    pub const XYZ: Self = Self(0xA4);
    pub const XYW: Self = Self(0xF4);

    pub fn channel(self, lane: usize) -> usize {
        usize::from(self.0 >> (2 * lane) & 3)
    }

    /// The channels that these lanes read.
    pub fn map(self, lanes: Mask) -> Mask {
        if self == Self::NONE {
            return lanes;
        }
        lanes.channels().fold(Mask::NONE, |read, lane| read | Mask::of(self.channel(lane)))
    }

    pub fn replicates(self) -> bool {
        self.0 == (self.0 & 3) * 0x55
    }
}

impl Default for Selector {
    fn default() -> Self {
        Self::NONE
    }
}

/// What a source modifier does before negation.
#[derive(Clone, Copy, Debug, Default, Eq, PartialEq)]
pub enum Modifier {
    #[default]
    None,
    Bias,
    Bx2,
    Invert,
    X2,
    Dz,
    Dw,
}

impl Modifier {
    /// Each combination with negation that exists, at its code in bytecode.
    pub const CODES: [(Self, bool); 11] = [
        (Self::None, false),
        (Self::None, true),
        (Self::Bias, false),
        (Self::Bias, true),
        (Self::Bx2, false),
        (Self::Bx2, true),
        (Self::Invert, false),
        (Self::X2, false),
        (Self::X2, true),
        (Self::Dz, false),
        (Self::Dw, false),
    ];

    /// The lane that `_dz` or `_dw` divides by.
    pub fn divisor(self) -> Option<usize> {
        match self {
            Self::Dz => Some(2),
            Self::Dw => Some(3),
            _ => None,
        }
    }

    pub fn suffix(self) -> &'static str {
        match self {
            Self::None | Self::Invert => "",
            Self::Bias => "_bias",
            Self::Bx2 => "_bx2",
            Self::X2 => "_x2",
            Self::Dz => "_dz",
            Self::Dw => "_dw",
        }
    }
}

/// The suffix of each scale, with its power of two.
pub const SCALES: [(&str, i8); 6] =
    [("x2", 1), ("x4", 2), ("x8", 3), ("d2", -1), ("d4", -2), ("d8", -3)];

#[derive(Clone, Copy, Debug, Default)]
pub struct Destination {
    pub register: Register,
    pub mask: Mask,
    /// The result is multiplied by two to this power.
    pub shift: i8,
    pub saturate: bool,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Operand {
    pub register: Register,
    pub selector: Selector,
    pub modifier: Modifier,
    pub negate: bool,
    pub span: Span,
}

impl Operand {
    pub fn is_modified(&self) -> bool {
        self.modifier != Modifier::None || self.negate
    }

    /// The channels of the register that these lanes need.
    pub fn channels(&self, lanes: Mask) -> Mask {
        self.selector.map(lanes | self.modifier.divisor().map_or(Mask::NONE, Mask::of))
    }
}
