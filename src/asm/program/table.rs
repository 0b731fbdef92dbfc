//! Each instruction, described once. The parser, decoder, encoder, printer and checker read this.

use super::{Mask, Version};

#[derive(Clone, Copy, Debug, Eq, PartialEq)]
pub enum Class {
    /// `def` and `phase`, which take no slot.
    Setup,
    Arithmetic,
    Texture,
}

/// The lanes of each source that an instruction uses, before the selector maps them to channels.
#[derive(Clone, Copy, Debug, Eq, PartialEq)]
pub enum Lanes {
    /// Those of the write mask.
    Masked,
    Fixed(Mask),
}

// What an instruction does besides reading its sources.
/// Writes its destination.
const WRITES: u8 = 1;
/// Samples the stage of its destination's number.
const SAMPLES: u8 = 2;
/// Reads the coordinate set of its destination's number.
const COORDS: u8 = 4;
/// Uses the bump matrix of its destination's number.
const BUMPS: u8 = 8;
/// Writes depth.
const DEPTH: u8 = 16;

#[derive(Debug)]
pub struct Row {
    pub op: Op,
    pub name: &'static str,
    pub opcode: u16,
    pub class: Class,
    pub first: Version,
    pub last: Version,
    /// Register operands, the destination included.
    pub operands: usize,
    /// Arithmetic slots before ps_1_4, and in it.
    slots: [usize; 2],
    pub lanes: Lanes,
    effects: u8,
}

const MASKED: Lanes = Lanes::Masked;
const XY: Lanes = Lanes::Fixed(Mask::RG);
const XYZ: Lanes = Lanes::Fixed(Mask::RGB);
const XYZW: Lanes = Lanes::Fixed(Mask::ALL);
const XW: Lanes = Lanes::Fixed(Mask(0b1001));
const YZ: Lanes = Lanes::Fixed(Mask(0b0110));

macro_rules! instructions {
    ($($op:ident $name:literal $opcode:literal $class:ident $first:literal..=$last:literal
        $operands:literal $slots:tt $lanes:ident $effects:expr;)*) => {
        #[derive(Clone, Copy, Debug, Eq, PartialEq)]
        pub enum Op { $($op,)* }

        pub static TABLE: &[Row] = &[$(Row {
            op: Op::$op,
            name: $name,
            opcode: $opcode,
            class: Class::$class,
            first: Version($first),
            last: Version($last),
            operands: $operands,
            slots: $slots,
            lanes: $lanes,
            effects: $effects,
        },)*];

        impl Op {
            /// The instruction of this name, which must be in lower case.
            pub fn named(name: &str) -> Option<Self> {
                match name {
                    $($name => Some(Self::$op),)*
                    _ => None,
                }
            }
        }
    };
}

instructions! {
//  op           name           opcode class      ps_1_  operands, slots, lanes, effects
    Nop          "nop"          0x00   Arithmetic 0..=4  0 [0, 0] MASKED 0;
    Mov          "mov"          0x01   Arithmetic 0..=4  2 [1, 1] MASKED WRITES;
    Add          "add"          0x02   Arithmetic 0..=4  3 [1, 1] MASKED WRITES;
    Sub          "sub"          0x03   Arithmetic 0..=4  3 [1, 1] MASKED WRITES;
    Mad          "mad"          0x04   Arithmetic 0..=4  4 [1, 1] MASKED WRITES;
    Mul          "mul"          0x05   Arithmetic 0..=4  3 [1, 1] MASKED WRITES;
    Dp3          "dp3"          0x08   Arithmetic 0..=4  3 [1, 1] XYZ    WRITES;
    Dp4          "dp4"          0x09   Arithmetic 2..=4  3 [2, 1] XYZW   WRITES;
    Lrp          "lrp"          0x12   Arithmetic 0..=4  4 [1, 1] MASKED WRITES;
    Cnd          "cnd"          0x50   Arithmetic 0..=4  4 [1, 1] MASKED WRITES;
    Cmp          "cmp"          0x58   Arithmetic 2..=4  4 [2, 1] MASKED WRITES;
    Bem          "bem"          0x59   Arithmetic 4..=4  3 [2, 2] XY     WRITES | BUMPS;
    Def          "def"          0x51   Setup      0..=4  1 [0, 0] MASKED 0;
    Phase        "phase"        0xFFFD Setup      4..=4  0 [0, 0] MASKED 0;
    TexCrd       "texcrd"       0x40   Texture    4..=4  2 [0, 0] MASKED WRITES;
    TexLd        "texld"        0x42   Texture    4..=4  2 [0, 0] XYZ    WRITES | SAMPLES;
    TexDepth     "texdepth"     0x57   Texture    4..=4  1 [0, 0] XY     DEPTH;
    TexKill      "texkill"      0x41   Texture    0..=4  1 [0, 0] XYZ    0;
    TexCoord     "texcoord"     0x40   Texture    0..=3  1 [0, 0] XYZ    WRITES | COORDS;
    Tex          "tex"          0x42   Texture    0..=3  1 [0, 0] XYZ    WRITES | SAMPLES | COORDS;
    TexBem       "texbem"       0x43   Texture    0..=3  2 [0, 0] XY     WRITES | SAMPLES | COORDS | BUMPS;
    TexBemL      "texbeml"      0x44   Texture    0..=3  2 [1, 1] XYZ    WRITES | SAMPLES | COORDS | BUMPS;
    TexReg2Ar    "texreg2ar"    0x45   Texture    0..=3  2 [0, 0] XW     WRITES | SAMPLES;
    TexReg2Gb    "texreg2gb"    0x46   Texture    0..=3  2 [0, 0] YZ     WRITES | SAMPLES;
    TexM3x2Pad   "texm3x2pad"   0x47   Texture    0..=3  2 [0, 0] XYZ    COORDS;
    TexM3x2Tex   "texm3x2tex"   0x48   Texture    0..=3  2 [0, 0] XYZ    WRITES | SAMPLES | COORDS;
    TexM3x3Pad   "texm3x3pad"   0x49   Texture    0..=3  2 [0, 0] XYZ    COORDS;
    TexM3x3Tex   "texm3x3tex"   0x4A   Texture    0..=3  2 [0, 0] XYZ    WRITES | SAMPLES | COORDS;
    TexM3x3Spec  "texm3x3spec"  0x4C   Texture    0..=3  3 [0, 0] XYZ    WRITES | SAMPLES | COORDS;
    TexM3x3VSpec "texm3x3vspec" 0x4D   Texture    0..=3  2 [0, 0] XYZ    WRITES | SAMPLES | COORDS;
    TexReg2Rgb   "texreg2rgb"   0x52   Texture    2..=3  2 [0, 0] XYZ    WRITES | SAMPLES;
    TexDp3Tex    "texdp3tex"    0x53   Texture    2..=3  2 [0, 0] XYZ    WRITES | SAMPLES | COORDS;
    TexM3x2Depth "texm3x2depth" 0x54   Texture    3..=3  2 [0, 0] XYZ    COORDS | DEPTH;
    TexDp3       "texdp3"       0x55   Texture    2..=3  2 [0, 0] XYZ    WRITES | COORDS;
    TexM3x3      "texm3x3"      0x56   Texture    2..=3  2 [0, 0] XYZ    WRITES | COORDS;
}

impl Op {
    pub fn row(self) -> &'static Row {
        &TABLE[self as usize]
    }

    /// Two opcodes mean one thing in ps_1_4 and another before it.
    pub fn from_opcode(opcode: u16, version: Version) -> Option<Self> {
        let mut rows = TABLE.iter().filter(|row| row.opcode == opcode);
        let first = rows.next()?;
        Some(if first.in_family_of(version) { first } else { rows.next().unwrap_or(first) }.op)
    }

    pub fn name(self) -> &'static str {
        self.row().name
    }

    pub fn class(self) -> Class {
        self.row().class
    }

    pub fn arithmetic_slots(self, version: Version) -> usize {
        self.row().slots[usize::from(!version.is_classic())]
    }

    pub fn writes(self) -> bool {
        self.row().effects & WRITES != 0
    }

    pub fn samples(self) -> bool {
        self.row().effects & SAMPLES != 0
    }

    pub fn reads_own_coordinates(self) -> bool {
        self.row().effects & COORDS != 0
    }

    pub fn bumps(self) -> bool {
        self.row().effects & BUMPS != 0
    }

    pub fn writes_depth(self) -> bool {
        self.row().effects & DEPTH != 0
    }

    pub fn is_pad(self) -> bool {
        matches!(self, Self::TexM3x2Pad | Self::TexM3x3Pad)
    }

    /// For the last instruction of a matrix group: the pad before it, and how many of those.
    pub fn pads(self) -> Option<(Self, usize)> {
        match self {
            Self::TexM3x2Tex | Self::TexM3x2Depth => Some((Self::TexM3x2Pad, 1)),
            Self::TexM3x3Tex | Self::TexM3x3Spec | Self::TexM3x3VSpec | Self::TexM3x3 => {
                Some((Self::TexM3x3Pad, 2))
            }
            _ => None,
        }
    }
}

impl Row {
    /// Whether the instruction has a meaning in `version`, even if it came later.
    pub fn in_family_of(&self, version: Version) -> bool {
        if version.is_classic() { self.first.is_classic() } else { !self.last.is_classic() }
    }
}
