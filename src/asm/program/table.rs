//! Each instruction, described once. The parser, decoder, encoder, printer and checker read this.

use super::{Mask, Version};

#[derive(Clone, Copy, Debug, Eq, PartialEq)]
pub enum Class {
    /// Declarations, `phase` and flow control, which compute nothing.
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
const WRITES: u16 = 1;
/// Samples the stage of its destination's number.
const SAMPLES: u16 = 2;
/// Reads the coordinate set of its destination's number.
const COORDS: u16 = 4;
/// Uses the bump matrix of its destination's number.
const BUMPS: u16 = 8;
/// Writes depth.
const DEPTH: u16 = 16;
/// Steers the flow, and has no destination.
const FLOW: u16 = 32;
/// Has a comparison as its suffix.
const COMPARES: u16 = 64;
/// Names an `s#` after its first source.
const SAMPLER: u16 = 128;
/// Takes the slopes of a value across neighbouring pixels.
const SLOPES: u16 = 256;

#[derive(Debug)]
pub struct Row {
    pub op: Op,
    pub name: &'static str,
    /// With the bits that tell `texldp` and `texldb` from `texld`.
    pub opcode: u32,
    pub class: Class,
    /// The pixel shaders that have it.
    pub first: Version,
    pub last: Version,
    /// The first and the last vertex shader that has it.
    vertex: [Version; 2],
    /// Register operands: the destination is one, and a sampler is not.
    pub operands: usize,
    pub sources: usize,
    /// Arithmetic slots before ps_1_4, in it, and in vs_1_1.
    slots: [usize; 3],
    pub lanes: Lanes,
    effects: u16,
}

const MASKED: Lanes = Lanes::Masked;
const X: Lanes = Lanes::Fixed(Mask::R);
/// A scalar source that names no channel gives its last.
const W: Lanes = Lanes::Fixed(Mask::A);
const XY: Lanes = Lanes::Fixed(Mask::RG);
const XYZ: Lanes = Lanes::Fixed(Mask::RGB);
const XYZW: Lanes = Lanes::Fixed(Mask::ALL);
const XW: Lanes = Lanes::Fixed(Mask(0b1001));
const YZ: Lanes = Lanes::Fixed(Mask(0b0110));

// Ranges of versions, by their levels.
const ALL: [u8; 2] = [10, 39];
/// Empty, and it starts after every version.
const NONE: [u8; 2] = [99, 10];

macro_rules! instructions {
    ($($op:ident $name:literal $opcode:literal $class:ident $pixel:tt $vertex:tt
        $operands:literal $slots:tt $lanes:ident $effects:expr;)*) => {
        #[derive(Clone, Copy, Debug, Eq, PartialEq)]
        pub enum Op { $($op,)* }

        pub static TABLE: &[Row] = &[$(Row {
            op: Op::$op,
            name: $name,
            opcode: $opcode,
            class: Class::$class,
            first: Version::pixel($pixel[0]),
            last: Version::pixel($pixel[1]),
            vertex: [Version::vertex($vertex[0]), Version::vertex($vertex[1])],
            operands: $operands,
            sources: if ($effects) & FLOW == 0 { usize::saturating_sub($operands, 1) } else { $operands },
            slots: $slots,
            lanes: $lanes,
            effects: $effects,
        },)*];

        // Some names and opcodes have several rows. These give the first.
        #[allow(unreachable_patterns)]
        impl Op {
            fn coded(opcode: u32) -> Option<Self> {
                match opcode {
                    $($opcode => Some(Self::$op),)*
                    _ => None,
                }
            }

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
//  op           name           opcode  class      pixel    vertex   operands, slots, lanes, effects
    Nop          "nop"          0x00    Arithmetic ALL      ALL      0 [0, 0, 0]  MASKED 0;
    Mov          "mov"          0x01    Arithmetic ALL      ALL      2 [1, 1, 1]  MASKED WRITES;
    Add          "add"          0x02    Arithmetic ALL      ALL      3 [1, 1, 1]  MASKED WRITES;
    Sub          "sub"          0x03    Arithmetic ALL      ALL      3 [1, 1, 1]  MASKED WRITES;
    Mad          "mad"          0x04    Arithmetic ALL      ALL      4 [1, 1, 1]  MASKED WRITES;
    Mul          "mul"          0x05    Arithmetic ALL      ALL      3 [1, 1, 1]  MASKED WRITES;
    Dp3          "dp3"          0x08    Arithmetic ALL      ALL      3 [1, 1, 1]  XYZ    WRITES;
    Dp4          "dp4"          0x09    Arithmetic [12, 39] ALL      3 [2, 1, 1]  XYZW   WRITES;
    Lrp          "lrp"          0x12    Arithmetic ALL      [20, 39] 4 [1, 1, 2]  MASKED WRITES;
    Cnd          "cnd"          0x50    Arithmetic [10, 14] NONE     4 [1, 1, 0]  MASKED WRITES;
    Cmp          "cmp"          0x58    Arithmetic [12, 39] NONE     4 [2, 1, 0]  MASKED WRITES;
    Bem          "bem"          0x59    Arithmetic [14, 14] NONE     3 [2, 2, 0]  XY     WRITES | BUMPS;
    Def          "def"          0x51    Setup      ALL      ALL      1 [0, 0, 0]  MASKED 0;
    Phase        "phase"        0xFFFD  Setup      [14, 14] NONE     0 [0, 0, 0]  MASKED 0;
    TexCrd       "texcrd"       0x40    Texture    [14, 14] NONE     2 [0, 0, 0]  MASKED WRITES;
    TexLd        "texld"        0x42    Texture    [14, 14] NONE     2 [0, 0, 0]  XYZ    WRITES | SAMPLES;
    TexDepth     "texdepth"     0x57    Texture    [14, 14] NONE     1 [0, 0, 0]  XY     DEPTH;
    TexKill      "texkill"      0x41    Texture    ALL      NONE     1 [0, 0, 0]  XYZ    0;
    TexCoord     "texcoord"     0x40    Texture    [10, 13] NONE     1 [0, 0, 0]  XYZ    WRITES | COORDS;
    Tex          "tex"          0x42    Texture    [10, 13] NONE     1 [0, 0, 0]  XYZ    WRITES | SAMPLES | COORDS;
    TexBem       "texbem"       0x43    Texture    [10, 13] NONE     2 [0, 0, 0]  XY     WRITES | SAMPLES | COORDS | BUMPS;
    TexBemL      "texbeml"      0x44    Texture    [10, 13] NONE     2 [1, 1, 0]  XYZ    WRITES | SAMPLES | COORDS | BUMPS;
    TexReg2Ar    "texreg2ar"    0x45    Texture    [10, 13] NONE     2 [0, 0, 0]  XW     WRITES | SAMPLES;
    TexReg2Gb    "texreg2gb"    0x46    Texture    [10, 13] NONE     2 [0, 0, 0]  YZ     WRITES | SAMPLES;
    TexM3x2Pad   "texm3x2pad"   0x47    Texture    [10, 13] NONE     2 [0, 0, 0]  XYZ    COORDS;
    TexM3x2Tex   "texm3x2tex"   0x48    Texture    [10, 13] NONE     2 [0, 0, 0]  XYZ    WRITES | SAMPLES | COORDS;
    TexM3x3Pad   "texm3x3pad"   0x49    Texture    [10, 13] NONE     2 [0, 0, 0]  XYZ    COORDS;
    TexM3x3Tex   "texm3x3tex"   0x4A    Texture    [10, 13] NONE     2 [0, 0, 0]  XYZ    WRITES | SAMPLES | COORDS;
    TexM3x3Spec  "texm3x3spec"  0x4C    Texture    [10, 13] NONE     3 [0, 0, 0]  XYZ    WRITES | SAMPLES | COORDS;
    TexM3x3VSpec "texm3x3vspec" 0x4D    Texture    [10, 13] NONE     2 [0, 0, 0]  XYZ    WRITES | SAMPLES | COORDS;
    TexReg2Rgb   "texreg2rgb"   0x52    Texture    [12, 13] NONE     2 [0, 0, 0]  XYZ    WRITES | SAMPLES;
    TexDp3Tex    "texdp3tex"    0x53    Texture    [12, 13] NONE     2 [0, 0, 0]  XYZ    WRITES | SAMPLES | COORDS;
    TexM3x2Depth "texm3x2depth" 0x54    Texture    [13, 13] NONE     2 [0, 0, 0]  XYZ    COORDS | DEPTH;
    TexDp3       "texdp3"       0x55    Texture    [12, 13] NONE     2 [0, 0, 0]  XYZ    WRITES | COORDS;
    TexM3x3      "texm3x3"      0x56    Texture    [12, 13] NONE     2 [0, 0, 0]  XYZ    WRITES | COORDS;
    Rcp          "rcp"          0x06    Arithmetic [20, 39] ALL      2 [0, 0, 1]  W      WRITES;
    Rsq          "rsq"          0x07    Arithmetic [20, 39] ALL      2 [0, 0, 1]  W      WRITES;
    Min          "min"          0x0A    Arithmetic [20, 39] ALL      3 [0, 0, 1]  MASKED WRITES;
    Max          "max"          0x0B    Arithmetic [20, 39] ALL      3 [0, 0, 1]  MASKED WRITES;
    Slt          "slt"          0x0C    Arithmetic NONE     ALL      3 [0, 0, 1]  MASKED WRITES;
    Sge          "sge"          0x0D    Arithmetic NONE     ALL      3 [0, 0, 1]  MASKED WRITES;
    Exp          "exp"          0x0E    Arithmetic [20, 39] ALL      2 [0, 0, 10] W      WRITES;
    Log          "log"          0x0F    Arithmetic [20, 39] ALL      2 [0, 0, 10] W      WRITES;
    Lit          "lit"          0x10    Arithmetic NONE     ALL      2 [0, 0, 1]  XYZW   WRITES;
    Dst          "dst"          0x11    Arithmetic NONE     ALL      3 [0, 0, 1]  XYZW   WRITES;
    Frc          "frc"          0x13    Arithmetic [20, 39] ALL      2 [0, 0, 3]  MASKED WRITES;
    M4x4         "m4x4"         0x14    Arithmetic [20, 39] ALL      3 [0, 0, 4]  XYZW   WRITES;
    M4x3         "m4x3"         0x15    Arithmetic [20, 39] ALL      3 [0, 0, 3]  XYZW   WRITES;
    M3x4         "m3x4"         0x16    Arithmetic [20, 39] ALL      3 [0, 0, 4]  XYZ    WRITES;
    M3x3         "m3x3"         0x17    Arithmetic [20, 39] ALL      3 [0, 0, 3]  XYZ    WRITES;
    M3x2         "m3x2"         0x18    Arithmetic [20, 39] ALL      3 [0, 0, 2]  XYZ    WRITES;
    ExpP         "expp"         0x4E    Arithmetic NONE     ALL      2 [0, 0, 1]  W      WRITES;
    LogP         "logp"         0x4F    Arithmetic NONE     ALL      2 [0, 0, 1]  W      WRITES;
    Pow          "pow"          0x20    Arithmetic [20, 39] [20, 39] 3 [0, 0, 3]  W      WRITES;
    Crs          "crs"          0x21    Arithmetic [20, 39] [20, 39] 3 [0, 0, 2]  XYZ    WRITES;
    Sgn          "sgn"          0x22    Arithmetic NONE     [20, 39] 4 [0, 0, 3]  MASKED WRITES;
    Abs          "abs"          0x23    Arithmetic [20, 39] [20, 39] 2 [0, 0, 1]  MASKED WRITES;
    Nrm          "nrm"          0x24    Arithmetic [20, 39] [20, 39] 2 [0, 0, 3]  XYZ    WRITES;
    SinCos2      "sincos"       0x25    Arithmetic [20, 29] [20, 29] 4 [0, 0, 8]  W      WRITES;
    SinCos       "sincos"       0x25    Arithmetic [30, 39] [30, 39] 2 [0, 0, 0]  W      WRITES;
    MovA         "mova"         0x2E    Arithmetic NONE     [20, 39] 2 [0, 0, 1]  MASKED WRITES;
    Dp2Add       "dp2add"       0x5A    Arithmetic [20, 39] NONE     4 [0, 0, 2]  XY     WRITES;
    Dsx          "dsx"          0x5B    Arithmetic [21, 39] NONE     2 [0, 0, 0]  MASKED WRITES | SLOPES;
    Dsy          "dsy"          0x5C    Arithmetic [21, 39] NONE     2 [0, 0, 0]  MASKED WRITES | SLOPES;
    SetP         "setp"         0x5E    Arithmetic [21, 39] [21, 39] 3 [0, 0, 0]  MASKED WRITES | COMPARES;
    Sample       "texld"        0x42    Texture    [20, 39] NONE     2 [0, 0, 0]  XYZ    WRITES | SAMPLER | SLOPES;
    SampleProj   "texldp"       0x10042 Texture    [20, 39] NONE     2 [0, 0, 0]  XYZW   WRITES | SAMPLER | SLOPES;
    SampleBias   "texldb"       0x20042 Texture    [20, 39] NONE     2 [0, 0, 0]  XYZW   WRITES | SAMPLER | SLOPES;
    SampleGrad   "texldd"       0x5D    Texture    [21, 39] NONE     4 [0, 0, 0]  XYZ    WRITES | SAMPLER;
    SampleLevel  "texldl"       0x5F    Texture    [30, 39] [30, 39] 2 [0, 0, 0]  XYZW   WRITES | SAMPLER;
    Dcl          "dcl"          0x1F    Setup      [20, 39] ALL      1 [0, 0, 0]  MASKED 0;
    DefB         "defb"         0x2F    Setup      [21, 39] [20, 39] 1 [0, 0, 0]  MASKED 0;
    DefI         "defi"         0x30    Setup      [21, 39] [20, 39] 1 [0, 0, 0]  MASKED 0;
    If           "if"           0x28    Setup      [21, 39] [20, 39] 1 [0, 0, 0]  X      FLOW;
    IfCompare    "if"           0x29    Setup      [21, 39] [21, 39] 2 [0, 0, 0]  X      FLOW | COMPARES;
    Else         "else"         0x2A    Setup      [21, 39] [20, 39] 0 [0, 0, 0]  X      FLOW;
    EndIf        "endif"        0x2B    Setup      [21, 39] [20, 39] 0 [0, 0, 0]  X      FLOW;
    Rep          "rep"          0x26    Setup      [21, 39] [20, 39] 1 [0, 0, 0]  X      FLOW;
    EndRep       "endrep"       0x27    Setup      [21, 39] [20, 39] 0 [0, 0, 0]  X      FLOW;
    Loop         "loop"         0x1B    Setup      [29, 39] [20, 39] 2 [0, 0, 0]  XYZ    FLOW;
    EndLoop      "endloop"      0x1D    Setup      [29, 39] [20, 39] 0 [0, 0, 0]  X      FLOW;
    Break        "break"        0x2C    Setup      [21, 39] [21, 39] 0 [0, 0, 0]  X      FLOW;
    BreakCompare "break"        0x2D    Setup      [21, 39] [21, 39] 2 [0, 0, 0]  X      FLOW | COMPARES;
    BreakP       "breakp"       0x60    Setup      [21, 39] [21, 39] 1 [0, 0, 0]  X      FLOW;
    Call         "call"         0x19    Setup      [21, 39] [20, 39] 1 [0, 0, 0]  X      FLOW;
    CallNz       "callnz"       0x1A    Setup      [21, 39] [20, 39] 2 [0, 0, 0]  X      FLOW;
    Label        "label"        0x1E    Setup      [21, 39] [20, 39] 1 [0, 0, 0]  X      FLOW;
    Ret          "ret"          0x1C    Setup      [21, 39] [20, 39] 0 [0, 0, 0]  X      FLOW;
}

impl Op {
    pub fn row(self) -> &'static Row {
        &TABLE[self as usize]
    }

    /// Some opcodes mean different things in different versions.
    pub fn from_opcode(opcode: u32, version: Version) -> Option<Self> {
        Some(Self::coded(opcode)?.or_fitting(version, |row| row.opcode == opcode))
    }

    /// What this instruction's name means in `version`.
    pub fn as_in(self, version: Version) -> Self {
        // Outside ps_1_x, `texld` has a sampler even where there is no such instruction.
        let op = if self == Self::TexLd && !version.is_ps1() { Self::Sample } else { self };
        op.or_fitting(version, |row| row.name == self.name())
    }

    /// Itself, unless `version` has no such thing and has one that is `alike`.
    fn or_fitting(self, version: Version, alike: impl Fn(&Row) -> bool) -> Self {
        if self.row().in_family_of(version) {
            return self;
        }
        TABLE.iter().find(|row| alike(row) && row.in_family_of(version)).map_or(self, |row| row.op)
    }

    /// Whether a reader takes it in `version`. To ps_1_x, what only later models have is unknown;
    /// all else is left to the checker.
    pub fn is_known_to(self, version: Version) -> bool {
        self.row().first.is_ps1() || !version.is_ps1()
    }

    /// The instruction of the same name that takes a comparison.
    pub fn comparing(self) -> Option<Self> {
        TABLE.iter().find(|row| row.op.compares() && row.name == self.name()).map(|row| row.op)
    }

    pub fn name(self) -> &'static str {
        self.row().name
    }

    pub fn class(self) -> Class {
        self.row().class
    }

    pub fn arithmetic_slots(self, version: Version) -> usize {
        self.row().slots[usize::from(!version.is_classic()) + usize::from(version.is_vertex())]
    }

    pub fn has_destination(self) -> bool {
        self.row().operands > self.row().sources
    }

    /// How many numbers follow the register of a definition.
    pub fn values(self) -> usize {
        match self {
            Self::Def | Self::DefI => 4,
            Self::DefB => 1,
            _ => 0,
        }
    }

    pub fn defines(self) -> bool {
        self.values() > 0
    }

    /// For `m4x3` and its like: how many registers the matrix has.
    pub fn matrix_rows(self) -> Option<usize> {
        match self {
            Self::M4x4 | Self::M3x4 => Some(4),
            Self::M4x3 | Self::M3x3 => Some(3),
            Self::M3x2 => Some(2),
            _ => None,
        }
    }

    /// Whether its first source is one number.
    pub fn is_scalar(self) -> bool {
        self.row().lanes == W
    }

    pub fn is_flow(self) -> bool {
        self.row().effects & FLOW != 0
    }

    pub fn compares(self) -> bool {
        self.row().effects & COMPARES != 0
    }

    pub fn names_sampler(self) -> bool {
        self.row().effects & SAMPLER != 0
    }

    pub fn takes_slopes(self) -> bool {
        self.row().effects & SLOPES != 0
    }

    pub fn opens_block(self) -> bool {
        matches!(self, Self::If | Self::IfCompare | Self::Else | Self::Rep | Self::Loop)
    }

    pub fn closes_block(self) -> bool {
        matches!(self, Self::Else | Self::EndIf | Self::EndRep | Self::EndLoop)
    }

    pub fn opens_loop(self) -> bool {
        matches!(self, Self::Rep | Self::Loop)
    }

    pub fn closes_loop(self) -> bool {
        matches!(self, Self::EndRep | Self::EndLoop)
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
    /// The first and the last version that has it, of the same kind as `version`.
    pub fn range_for(&self, version: Version) -> [Version; 2] {
        if version.is_vertex() { self.vertex } else { [self.first, self.last] }
    }

    /// Whether the instruction has a meaning in `version`, even if Direct3D has it only in others.
    pub fn in_family_of(&self, version: Version) -> bool {
        if version.is_classic() {
            return self.first.is_classic();
        }
        if version.is_ps1() {
            return self.first.is_ps1() && !self.last.is_classic();
        }
        let [first, last] = self.range_for(version);
        if first <= last {
            // vs_1_1's tokens cannot carry what came with flow control.
            return version <= last
                && (version.model() > 1 || first <= version || self.class == Class::Arithmetic);
        }
        // Plain arithmetic means the same in a shader of the other kind.
        self.class == Class::Arithmetic
            && self.effects == WRITES
            && (self.vertex[0] <= self.vertex[1] || !self.last.is_ps1())
    }
}
