//! The pictures that a scene can name without a file: `builtin:normals`, `builtin:environment:cube`.

use std::fmt;

use super::{Texture, Use};
use crate::ir::state::{Keyword, TextureKind};
use crate::text::diagnostic::words::choices;

const PREFIX: &str = "builtin:";
const PURPOSES: [(&str, Option<Use>); 11] = [
    ("test", None),
    ("color", Some(Use::Color)),
    ("normals", Some(Use::Normals)),
    ("height", Some(Use::Height)),
    ("noise", Some(Use::Noise)),
    ("ramp", Some(Use::Ramp)),
    ("environment", Some(Use::Environment)),
    ("mask", Some(Use::Mask)),
    ("depth", Some(Use::Depth)),
    ("bump", Some(Use::SignedBump)),
    ("normalizer", Some(Use::Normalizer)),
];

#[derive(Clone, Copy, Debug, Eq, Hash, PartialEq)]
pub struct BuiltIn {
    /// `None` is the test picture of ps_1_x.
    pub purpose: Option<Use>,
    pub kind: TextureKind,
    pub variant: usize,
}

impl BuiltIn {
    pub fn named(name: &str) -> Option<Self> {
        let mut words = name.strip_prefix(PREFIX)?.split(':');
        let first = words.next()?;
        let &(_, purpose) = PURPOSES.iter().find(|(word, _)| word.eq_ignore_ascii_case(first))?;
        words.try_fold(Self { purpose, kind: TextureKind::D2, variant: 0 }, |found, word| {
            match TextureKind::from_word(word) {
                Some(kind) => Some(Self { kind, ..found }),
                None => Some(Self { variant: word.parse::<u8>().ok()?.into(), ..found }),
            }
        })
    }

    /// A way out for a name that begins as these do, and is none of them.
    pub fn help_for(name: &str) -> Option<String> {
        let word = name.strip_prefix(PREFIX)?.split(':').next()?;
        Some(choices(word, "built-in pictures", PURPOSES.map(|(word, _)| word)))
    }

    pub fn texture(self) -> Texture {
        match self.purpose {
            Some(purpose) => Texture::stand_in(purpose, self.kind, self.variant),
            None => Texture::test_picture(self.kind, self.variant),
        }
    }
}

impl fmt::Display for BuiltIn {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let word = PURPOSES.iter().find(|(_, purpose)| *purpose == self.purpose);
        write!(f, "{PREFIX}{}", word.map_or("", |&(word, _)| word))?;
        if self.kind != TextureKind::D2 {
            write!(f, ":{}", self.kind.word())?;
        }
        if self.variant > 0 {
            write!(f, ":{}", self.variant)?;
        }
        Ok(())
    }
}
