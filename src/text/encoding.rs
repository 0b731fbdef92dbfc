//! Turns text as people save it into UTF-8 with `\n` at each line's end.

use super::diagnostic::{Code, Diagnostic};
use super::limits;

/// Ctrl-Z, with which DOS ends a text.
const END_OF_FILE: char = '\x1a';

/// Decodes a file that must be text.
pub fn decode(name: &str, bytes: &[u8]) -> Result<String, Diagnostic> {
    check_size(name, bytes.len())?;
    to_text(bytes).ok_or_else(|| {
        let what = binary_format(bytes).unwrap_or("a binary file (it has NUL bytes)");
        let error = Diagnostic::error(Code::Version, format!("this is {what}, not text"));
        error.in_file(name)
    })
}

pub fn check_size(name: &str, length: usize) -> Result<(), Diagnostic> {
    if length <= limits::SOURCE_BYTES {
        return Ok(());
    }
    let error = Diagnostic::error(Code::Limit, "the file is larger than the limit of 16 MiB");
    Err(error.in_file(name).with_help("check that this is the right file, or split it"))
}

/// `None` if the bytes are no text.
pub fn to_text(bytes: &[u8]) -> Option<String> {
    if binary_format(bytes).is_some() {
        return None;
    }
    let mut text = match bytes {
        [0xff, 0xfe, 0, 0, rest @ ..] => utf32(rest, u32::from_le_bytes),
        [0, 0, 0xfe, 0xff, rest @ ..] => utf32(rest, u32::from_be_bytes),
        [0xff, 0xfe, rest @ ..] => utf16(rest, u16::from_le_bytes),
        [0xfe, 0xff, rest @ ..] => utf16(rest, u16::from_be_bytes),
        [0xef, 0xbb, 0xbf, rest @ ..] => String::from_utf8_lossy(rest).into_owned(),
        [1..=255, 0, 1..=255, 0, ..] => utf16(bytes, u16::from_le_bytes),
        [0, 1..=255, 0, 1..=255, ..] => utf16(bytes, u16::from_be_bytes),
        _ => str::from_utf8(bytes).map_or_else(|_| code_page(bytes), str::to_owned),
    };
    // One pass with no early exit, which vectorises; most files need nothing more.
    let odd = |found, byte| found | matches!(byte, 0 | b'\r' | 0x1a);
    if text.bytes().fold(false, odd) {
        text.truncate(text.find(END_OF_FILE).unwrap_or(text.len()));
        text.truncate(text.trim_end_matches(|c: char| c == '\0' || c.is_whitespace()).len());
        if text.contains('\0') {
            return None;
        }
        text = with_line_feeds(text);
    }
    Some(text)
}

/// Gives a lone `\r` the meaning of `\n`. Every byte keeps its offset.
fn with_line_feeds(text: String) -> String {
    let is_lone = |(&byte, &next): (&u8, &u8)| (byte == b'\r') & (next != b'\n') & (next != b'\r');
    let pairs = text.as_bytes().iter().zip(text.as_bytes().get(1..).unwrap_or_default());
    if !pairs.fold(false, |found, pair| found | is_lone(pair)) {
        return text;
    }
    let nexts = text.chars().skip(1).chain(['\n']);
    let mended = text.chars().zip(nexts).map(|pair| match pair {
        ('\r', next) if !matches!(next, '\n' | '\r') => '\n',
        (c, _) => c,
    });
    mended.collect()
}

fn binary_format(bytes: &[u8]) -> Option<&'static str> {
    Some(match bytes {
        [0x89, b'P', b'N', b'G', ..] => "a PNG picture",
        [0xff, 0xd8, 0xff, ..] => "a JPEG picture",
        [b'D', b'D', b'S', b' ', 124, ..] => "a DDS picture",
        [b'B', b'M', _, _, _, _, 0, 0, ..] => "a BMP picture",
        [b'G', b'I', b'F', b'8', _, b'a', ..] => "a GIF picture",
        [b'D', b'X', b'B', b'C', ..] => "bytecode for Direct3D 10 or later",
        [0x01, 0x09, 0xff, 0xfe, ..] => "a compiled effect",
        [0x03, 0x02, 0x23, 0x07, ..] => "SPIR-V",
        _ => return None,
    })
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> String {
    let units = bytes.as_chunks().0.iter().copied().map(unit);
    char::decode_utf16(units).map(|c| c.unwrap_or(char::REPLACEMENT_CHARACTER)).collect()
}

fn utf32(bytes: &[u8], unit: fn([u8; 4]) -> u32) -> String {
    let units = bytes.as_chunks().0.iter().copied().map(unit);
    units.map(|unit| char::from_u32(unit).unwrap_or(char::REPLACEMENT_CHARACTER)).collect()
}

/// Code is ASCII in every code page, so a wrong guess can only garble comments. The exception is
/// the no-break space, which is why a file that has one between ASCII text is never guessed at.
fn code_page(bytes: &[u8]) -> String {
    let spaced = |space: &[u8]| {
        let blank = |byte: &u8| byte.is_ascii() || space.contains(byte);
        let mut windows = bytes.windows(space.len() + 2);
        windows.any(|window| &window[1..=space.len()] == space && window.iter().all(blank))
    };
    if spaced(b"\xc2\xa0") {
        return String::from_utf8_lossy(bytes).into_owned();
    }
    #[cfg(feature = "code-pages")]
    {
        use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
        let start = bytes.iter().position(|byte| !byte.is_ascii()).unwrap_or(0).saturating_sub(16);
        let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
        detector.feed(&bytes[start..bytes.len().min(start + (64 << 10))], false);
        let guess: &encoding_rs::Encoding = detector.guess(None, Utf8Detection::Deny);
        let keeps_spaces = guess.decode_without_bom_handling(b"\xa0").0 == "\u{a0}";
        if keeps_spaces || !spaced(b"\xa0") {
            return guess.decode_without_bom_handling(bytes).0.into_owned();
        }
    }
    bytes.iter().copied().map(char::from).collect()
}
