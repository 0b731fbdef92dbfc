//! The binary files that games keep their effects in, told apart by their first bytes.

use super::diagnostic::{Code, Diagnostic};

#[derive(Clone, Copy, Debug, Eq, PartialEq)]
pub enum Binary {
    /// fx_2_0
    Effect,
    /// The header that XNA 4 puts before fx_2_0.
    XnaEffect,
    Xnb,
    /// One that rephase does not read: what it is, and the way on.
    Foreign(&'static str, &'static str),
}

const FOR_WINDOWS: &str = "rephase reads Direct3D 8 and 9; use the game's files for Windows";
const TOO_NEW: &str =
    "rephase reads Direct3D 8 and 9; vkd3d-compiler turns later shaders into SPIR-V";

impl Binary {
    pub fn of(bytes: &[u8]) -> Option<Self> {
        Some(match bytes {
            [0x01, 0x09, 0xff, 0xfe, ..] => Self::Effect,
            [0xcf, 0x0b, 0xf0, 0xbc, ..] => Self::XnaEffect,
            [b'X', b'N', b'B', b'x', 1..=8, ..] => {
                Self::Foreign("an XNA file for the Xbox 360", FOR_WINDOWS)
            }
            [b'X', b'N', b'B', _, 1..=8, ..] => Self::Xnb,
            [0xfe, 0xff, 0x09, 0x01, 0, ..] | [0xbc, 0xf0, 0x0b, 0xcf, ..] => {
                Self::Foreign("a compiled effect for the Xbox 360", FOR_WINDOWS)
            }
            [0x10, 0x2a, 0x0e..=0x11, 0 | 1, ..] => {
                Self::Foreign("a shader for the Xbox 360", FOR_WINDOWS)
            }
            [b'D', b'X', b'B', b'C', ..] => {
                Self::Foreign("bytecode for Direct3D 10 or later", TOO_NEW)
            }
            [_, 0x10 | 0x20, 0xff, 0xfe, ..] => {
                Self::Foreign("a compiled effect for Direct3D 10 or later", TOO_NEW)
            }
            [b'M', b'G', b'F', b'X', _, 0..=8, ..] => Self::Foreign(
                "a MonoGame effect (MGFX), which holds GLSL or Direct3D 11 bytecode",
                "give its .fx source, or the build of the game for XNA or FNA",
            ),
            _ => return None,
        })
    }

    /// For a reader that does not take it.
    pub fn refusal(self, file: &str) -> Diagnostic {
        let (what, help) = match self {
            Self::Foreign(what, help) => (what, help),
            _ => ("a compiled effect, not a single shader", "parse it as an `Effect`"),
        };
        Diagnostic::error(Code::Version, format!("this is {what}")).in_file(file).with_help(help)
    }
}
