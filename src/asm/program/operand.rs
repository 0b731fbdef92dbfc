//! Masks, selectors and modifiers, numbered as bytecode numbers them.

use std::ops::{BitAnd, BitOr, BitOrAssign, Sub};

use super::Register;
use crate::text::diagnostic::Span;

/// A set of channels, red in the lowest bit.
#[derive(Clone, Copy, Debug, Default, Eq, PartialEq)]
pub struct Mask(pub u8);

impl Mask {
    pub const NONE: Self = Self(0);
    pub const R: Self = Self(0b0001);
    pub const RG: Self = Self(0b0011);
    pub const RGB: Self = Self(0b0111);
    pub const A: Self = Self(0b1000);
    pub const ALL: Self = Self(0b1111);

    pub fn of(channel: usize) -> Self {
        Self(1 << channel)
    }

    /// The first so many channels.
    pub fn first(count: usize) -> Self {
        Self((1 << count) - 1)
    }

    pub fn count(self) -> usize {
        self.0.count_ones() as usize
    }

    pub fn is_empty(self) -> bool {
        self == Self::NONE
    }

    /// Whether it runs from red on, without a gap.
    pub fn is_prefix(self) -> bool {
        self.0 & (self.0 + 1) == 0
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

    /// Every lane reads this channel.
    pub fn of(channel: usize) -> Self {
        Self(channel as u8 * 0x55)
    }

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

/// The suffixes that allow less precision or ask for centroid sampling, with their bits.
pub const HINTS: [(&str, u8); 2] = [("pp", 2), ("centroid", 4)];

#[derive(Clone, Copy, Debug, Default)]
pub struct Destination {
    pub register: Register,
    pub mask: Mask,
    /// The result is multiplied by two to this power.
    pub shift: i8,
    pub saturate: bool,
    /// The bits of [`HINTS`].
    pub hints: u8,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Operand {
    pub register: Register,
    pub selector: Selector,
    pub modifier: Modifier,
    /// `_abs`, which no other modifier goes with.
    pub absolute: bool,
    /// `-`, or `!` on a `b#` or on `p0`.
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

/// The test of `if_lt`, `break_ge`, `setp_eq` and their like.
#[derive(Clone, Copy, Debug, Eq, PartialEq)]
pub enum Comparison {
    Greater = 1,
    Equal,
    GreaterEqual,
    Less,
    NotEqual,
    LessEqual,
}

impl Comparison {
    /// In the order of their codes, with their suffixes.
    pub const ALL: [(&str, Self); 6] = [
        ("gt", Self::Greater),
        ("eq", Self::Equal),
        ("ge", Self::GreaterEqual),
        ("lt", Self::Less),
        ("ne", Self::NotEqual),
        ("le", Self::LessEqual),
    ];
}

/// The `(!p0.x)` before an instruction, which then writes only the channels where that holds.
#[derive(Clone, Copy, Debug)]
pub struct Predicate {
    pub selector: Selector,
    pub negate: bool,
}
