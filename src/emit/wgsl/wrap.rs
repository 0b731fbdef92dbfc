//! Breaks a long line of code: before its loosest operators, or else inside its largest brackets.
//!
//! It works on the text, where every binary operator has a space on both sides and nothing else
//! has.

use std::ops::Range;

pub const INDENT: &str = "    ";
pub const WIDTH: usize = 100;
/// Items up to this long share their lines.
const SHORT_ITEM: usize = 12;

/// What stands outside all the brackets of a piece of code.
#[derive(Default)]
struct Outline {
    /// The spaces before the loosest operators, or after the commas of a list.
    breaks: Vec<usize>,
    /// The inside of the largest round or square brackets.
    largest: Range<usize>,
}

/// `out` ends with the indentation for `depth`.
pub fn wrap(code: &str, depth: usize, out: &mut String) {
    if fits(code.len(), out) {
        return out.push_str(code);
    }
    match outline(code) {
        Outline { breaks, .. } if !breaks.is_empty() => chain(split(code, &breaks), depth, out),
        Outline { largest, .. } if largest.len() > SHORT_ITEM => {
            brackets(code, largest, depth, out)
        }
        _ => out.push_str(code),
    }
}

fn fits(length: usize, out: &str) -> bool {
    let line = out.bytes().rev().take(WIDTH).take_while(|&byte| byte != b'\n');
    length <= WIDTH && line.count() + length <= WIDTH
}

fn new_line(depth: usize, out: &mut String) {
    out.push('\n');
    (0..depth).for_each(|_| out.push_str(INDENT));
}

/// How tightly the code holds together at a space. `None` where it must not break.
fn bond(before: u8, after: &[u8]) -> Option<u8> {
    Some(match after {
        _ if matches!(before, b',' | b';') => 0,
        [b'|' | b'&' | b'^', b' ', ..] | [b'|', b'|', ..] | [b'&', b'&', ..] => 1,
        [b'<' | b'>', b' ', ..] | [b'<' | b'>' | b'=' | b'!', b'=', ..] => 2,
        [b'+' | b'-', b' ', ..] => 3,
        [b'*' | b'/' | b'%', b' ', ..] => 4,
        _ => return None,
    })
}

fn is_mark(byte: u8) -> bool {
    matches!(byte, b' ' | b'(' | b')' | b'[' | b']' | b'<' | b'>')
}

fn outline(code: &str) -> Outline {
    let (code, mut outline) = (code.as_bytes(), Outline::default());
    let (mut depth, mut opened, mut loosest) = (0_usize, 0, u8::MAX);
    for (at, &byte) in code.iter().enumerate().filter(|(_, byte)| is_mark(**byte)) {
        let before = &code[..at];
        match (byte, before) {
            (b' ', [.., last]) if depth == 0 => {
                let Some(bond) = bond(*last, &code[at + 1..]).filter(|&it| it <= loosest) else {
                    continue;
                };
                if std::mem::replace(&mut loosest, bond) > bond {
                    outline.breaks.clear();
                }
                outline.breaks.push(at);
            }
            (b' ', _) | (b'<' | b'>', [.., b' ' | b'-'] | [.., b' ', b'<' | b'>']) => {}
            (b'(' | b'[' | b'<', _) => {
                opened = if depth == 0 { at + 1 } else { opened };
                depth += 1;
            }
            _ => {
                depth = depth.saturating_sub(1);
                if depth == 0 && byte != b'>' && at - opened > outline.largest.len() {
                    outline.largest = opened..at;
                }
            }
        }
    }
    outline
}

fn split<'a>(code: &'a str, spaces: &'a [usize]) -> impl Iterator<Item = &'a str> + Clone {
    let starts = std::iter::once(0).chain(spaces.iter().map(|space| space + 1));
    let ends = spaces.iter().copied().chain([code.len()]);
    starts.zip(ends).map(|(start, end)| &code[start..end])
}

/// Each piece but the first begins with its operator. Where a piece breaks at operators of its own,
/// those stand further in and the next piece starts a line, so that the layout shows what binds.
fn chain<'a>(pieces: impl Iterator<Item = &'a str>, depth: usize, out: &mut String) {
    let mut was_chain = false;
    for (index, piece) in pieces.enumerate() {
        if index > 0 && !was_chain && fits(piece.len() + 1, out) {
            out.push(' ');
        } else if index > 0 {
            new_line(depth + 1, out);
        }
        was_chain = !fits(piece.len(), out) && !outline(piece).breaks.is_empty();
        wrap(piece, depth + usize::from(index > 0 || was_chain), out);
    }
}

fn brackets(code: &str, inside: Range<usize>, depth: usize, out: &mut String) {
    let list = &code[inside.clone()];
    let mut breaks = outline(list).breaks;
    breaks.retain(|&space| list[..space].ends_with([',', ';']));
    let items = split(list, &breaks);
    // The arguments of a call share one line if they can, and those of an entry point never do.
    let all_fit = (depth + 1) * INDENT.len() + list.len() < WIDTH && !list.starts_with('@');
    let share_lines = all_fit || items.clone().all(|item| item.len() <= SHORT_ITEM);
    out.push_str(&code[..inside.start]);
    for (index, item) in items.enumerate() {
        if index > 0 && share_lines && fits(item.len() + 2, out) {
            out.push(' ');
        } else {
            new_line(depth + 1, out);
        }
        wrap(item, depth + 1, out);
    }
    if breaks.first().is_some_and(|&space| list[..space].ends_with(',')) {
        out.push(',');
    }
    new_line(depth, out);
    out.push_str(&code[inside.end..]);
}
