//! Puts users' text into messages and comments.

use std::collections::HashMap;

/// Bytes of an instruction, or of the author's comment on it, that are carried over.
const LONGEST_QUOTE: usize = 160;

/// Control characters, and the invisible ones that reorder text or end a line.
pub fn is_unprintable(c: char) -> bool {
    c.is_control()
        || matches!(c, '\u{200e}' | '\u{200f}' | '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// `text` with nothing that a terminal would act on.
pub fn printable(text: &str) -> String {
    text.replace(is_unprintable, "\u{fffd}")
}

/// Appends `text` so that it stays on its line, and so within a line comment. WGSL ends a line at
/// more characters than `\n`; all of them are white space or control characters.
pub fn push_one_line(text: &str, out: &mut String) {
    let text = &text[..text.floor_char_boundary(LONGEST_QUOTE)];
    let is_plain = |plain: bool, (byte, next): (u8, u8)| {
        plain & matches!(byte, b' '..=b'~') & (byte != b' ' || next != b' ')
    };
    if text.bytes().zip(text.bytes().skip(1).chain([0])).fold(true, is_plain) {
        return out.push_str(text.trim_ascii());
    }
    let words =
        text.split(|c: char| !c.is_ascii_graphic() && (c.is_whitespace() || is_unprintable(c)));
    for (index, word) in words.filter(|word| !word.is_empty()).enumerate() {
        if index > 0 {
            out.push(' ');
        }
        out.push_str(word);
    }
}

/// `text` in backticks, shortened if it is long.
pub fn quoted(text: &str) -> String {
    match text.char_indices().nth(120) {
        Some((end, _)) => format!("`{}...`", printable(&text[..end])),
        None => format!("`{}`", printable(text)),
    }
}

/// The first few of `names`, quoted.
pub fn list<'a>(names: impl IntoIterator<Item = &'a str>) -> String {
    let mut names = names.into_iter();
    let shown: Vec<_> = names.by_ref().take(40).map(quoted).collect();
    shown.join(", ") + if names.next().is_some() { ", ..." } else { "" }
}

/// The keys of a table in a fixed order, to suggest from. None of a huge one, which every fault
/// would have to search.
pub fn few_names<'a, T>(table: &HashMap<&'a str, T>) -> Vec<&'a str> {
    if table.len() >= 256 {
        return Vec::new();
    }
    let mut names: Vec<_> = table.keys().copied().collect();
    crate::text::sort_by_key(&mut names, |&name| name);
    names
}

/// "did you mean ...?", if one of `names` is a slip of the hand away from `word`.
pub fn did_you_mean<'a>(word: &str, names: impl IntoIterator<Item = &'a str>) -> Option<String> {
    const LONGEST: usize = 64;
    if word.len() > LONGEST {
        return None;
    }
    let word = word.to_lowercase();
    let names = names.into_iter().filter(|name| name.len() <= LONGEST);
    let scored = names.map(|name| (strsim::osa_distance(&word, &name.to_lowercase()), name));
    let (distance, name) = scored.min_by_key(|&(distance, _)| distance)?;
    (distance <= word.len().div_ceil(3)).then(|| format!("did you mean {}?", quoted(name)))
}

/// A way out for a `word` that is none of `names`: the nearest one, and all of them.
pub fn choices<'a>(word: &str, what: &str, names: impl IntoIterator<Item = &'a str>) -> String {
    let names: Vec<_> = names.into_iter().collect();
    let all = match names.len() {
        0 => format!("there are no {what}"),
        _ => format!("the {what} are {}", list(names.iter().copied())),
    };
    match did_you_mean(word, names) {
        Some(nearest) => format!("{nearest} ({all})"),
        None => all,
    }
}
