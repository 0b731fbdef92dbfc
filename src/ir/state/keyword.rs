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
        let letters = |word: &str| word.replace(['-', '_'], "").to_ascii_lowercase();
        let wanted = letters(word);
        Self::WORDS.iter().find(|(word, _)| letters(word) == wanted).map(|&(_, value)| value)
    }

    fn word(self) -> &'static str {
        Self::WORDS.iter().find(|&&(_, value)| value == self).map_or("", |&(word, _)| word)
    }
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
