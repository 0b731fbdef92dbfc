//! The shader models, and the profiles of each.

use std::fmt;

use crate::ir::semantic::ShaderKind;

/// A profile. Within one kind, later is greater.
#[derive(Clone, Copy, Debug, Eq, Ord, PartialEq, PartialOrd)]
pub struct Version(u8);

/// Vertex profiles count from here, and pixel profiles from 0.
const VERTEX: u8 = 100;
/// The last digit of a software profile's level.
const SOFTWARE: u8 = 9;

/// `_a` and `_b` are the compiler's names for `_x`.
const NAMES: [(&str, Version); 20] = [
    ("ps_1_0", Version::pixel(10)),
    ("ps_1_1", Version::pixel(11)),
    ("ps_1_2", Version::pixel(12)),
    ("ps_1_3", Version::pixel(13)),
    ("ps_1_4", Version::pixel(14)),
    ("ps_2_0", Version::pixel(20)),
    ("ps_2_x", Version::pixel(21)),
    ("ps_2_sw", Version::pixel(29)),
    ("ps_3_0", Version::pixel(30)),
    ("ps_3_sw", Version::pixel(39)),
    ("vs_1_0", Version::vertex(10)),
    ("vs_1_1", Version::vertex(11)),
    ("vs_2_0", Version::vertex(20)),
    ("vs_2_x", Version::vertex(21)),
    ("vs_2_sw", Version::vertex(29)),
    ("vs_3_0", Version::vertex(30)),
    ("vs_3_sw", Version::vertex(39)),
    ("ps_2_a", Version::pixel(21)),
    ("ps_2_b", Version::pixel(21)),
    ("vs_2_a", Version::vertex(21)),
];

impl Version {
    pub const PS_1_2: Self = Self::pixel(12);
    pub const PS_1_4: Self = Self::pixel(14);
    const VS_1_0: Self = Self::vertex(10);
    pub const VS_1_1: Self = Self::vertex(11);

    /// By its [`level`](Self::level).
    pub const fn pixel(level: u8) -> Self {
        Self(level - 10)
    }

    pub const fn vertex(level: u8) -> Self {
        Self(VERTEX + level - 10)
    }

    /// Reads `vs_1_1` or `vs.1.1`, in any letter case. Some disassemblers write `_2_1` for `_2_x`.
    pub fn named(name: &str) -> Option<Self> {
        let plain = |byte: u8| if byte == b'.' { b'_' } else { byte.to_ascii_lowercase() };
        let is = |known: &str| name.bytes().map(plain).eq(known.bytes());
        let numbered = [("ps_2_1", Self::pixel(21)), ("vs_2_1", Self::vertex(21))];
        NAMES.iter().chain(&numbered).find(|(known, _)| is(known)).map(|&(_, version)| version)
    }

    /// The profile with these numbers in its version token.
    pub fn numbered(kind: ShaderKind, numbers: (u8, u8)) -> Option<Self> {
        let mut versions = NAMES.iter().map(|&(_, version)| version);
        versions.find(|version| version.kind() == kind && version.numbers() == numbers)
    }

    pub fn name(self) -> &'static str {
        NAMES.iter().find(|&&(_, version)| version == self).map_or("", |&(name, _)| name)
    }

    /// Both numbers as one: 14 for 1_4, 21 for 2_x and 29 for 2_sw.
    pub fn level(self) -> u8 {
        self.0 % VERTEX + 10
    }

    pub fn model(self) -> u8 {
        self.level() / 10
    }

    pub fn minor(self) -> u8 {
        self.0 % 10
    }

    /// The major and the minor number of the version token.
    pub fn numbers(self) -> (u8, u8) {
        (self.model(), if self.is_software() { 0xFF } else { self.minor() })
    }

    pub fn kind(self) -> ShaderKind {
        if self.is_vertex() { ShaderKind::Vertex } else { ShaderKind::Pixel }
    }

    pub fn is_vertex(self) -> bool {
        self.0 >= VERTEX
    }

    fn is_software(self) -> bool {
        self.minor() == SOFTWARE
    }

    pub fn is_ps1(self) -> bool {
        self <= Self::PS_1_4
    }

    /// Whether a `dcl` says what a `v#` stands for.
    pub fn has_usages(self) -> bool {
        self.is_vertex() || self.model() == 3
    }

    pub fn is_vs1(self) -> bool {
        matches!(self, Self::VS_1_0 | Self::VS_1_1)
    }

    /// ps_1_0 to ps_1_3, where `t#` holds a texture instruction's result and not coordinates.
    pub fn is_classic(self) -> bool {
        self < Self::PS_1_4
    }
}

impl fmt::Display for Version {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}
