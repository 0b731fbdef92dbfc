//! Enumerations that scenes and effects spell as words.

/// An enumeration with a word for each value, as scene files spell it.
pub trait Keyword: Copy + PartialEq + 'static {
    /// In the order of Direct3D's numbers.
    const WORDS: &[(&str, Self)];

    fn words() -> impl Iterator<Item = &'static str> {
        Self::WORDS.iter().map(|&(word, _)| word)
    }

    /// Letter case and dashes do not matter, so an effect's `InvSrcAlpha` is found too.
    fn from_word(word: &str) -> Option<Self> {
        Self::WORDS.iter().find(|(known, _)| is_same_word(known, word)).map(|&(_, value)| value)
    }

    fn word(self) -> &'static str {
        Self::WORDS.iter().find(|&&(_, value)| value == self).map_or("", |&(word, _)| word)
    }
}

pub fn is_same_word(a: &str, b: &str) -> bool {
    fn letters(word: &str) -> impl Iterator<Item = u8> {
        word.bytes()
            .filter(|byte| !matches!(byte, b'-' | b'_'))
            .map(|byte| byte.to_ascii_lowercase())
    }
    letters(a).eq(letters(b))
}

macro_rules! keywords {
    ($(
        $(#[$outer:meta])*
        enum $name:ident { $($(#[$inner:meta])* $variant:ident = $word:literal,)* }
    )*) => {$(
        $(#[$outer])*
        #[derive(Clone, Copy, Debug, Default, Eq, Hash, PartialEq)]
        #[non_exhaustive]
        pub enum $name { $($(#[$inner])* $variant,)* }

        impl Keyword for $name {
            const WORDS: &[(&str, Self)] = &[$(($word, Self::$variant),)*];
        }
    )*};
}
pub(crate) use keywords;
