//! Breaks a long line of code: before its loosest operators, or else inside its largest brackets.
//!
//! It works on the text, where every binary operator has a space on both sides and nothing else has.

use std::ops::Range;

pub const INDENT: &str = "    ";
pub const WIDTH: usize = 100;
/// Items up to this long share their lines.
const SHORT_ITEM: usize = 12;
/// From the loosest to the tightest.
const OPERATORS: [&[&str]; 4] = [
    &["||", "&&", "|", "&", "^"],
    &["==", "!=", "<", "<=", ">", ">="],
    &["+", "-"],
    &["*", "/", "%"],
];

/// `out` ends with the indentation for `depth`.
pub fn wrap(code: &str, depth: usize, out: &mut String) {
    if fits(code.len(), out) {
        return out.push_str(code);
    }
    let (spaces, largest) = outline(code);
    let before = |operators: &[&str]| -> Vec<usize> {
        let is_before = |&at: &usize| {
            code[at + 1..].split_once(' ').is_some_and(|(word, _)| operators.contains(&word))
        };
        spaces.iter().copied().filter(is_before).collect()
    };
    let breaks = OPERATORS.into_iter().map(before).find(|breaks| !breaks.is_empty());
    match (breaks, largest) {
        (Some(breaks), _) => chain(&split(code, &breaks), depth, out),
        (None, Some(inside)) if inside.len() > SHORT_ITEM => brackets(code, inside, depth, out),
        _ => out.push_str(code),
    }
}

fn fits(length: usize, out: &str) -> bool {
    out.bytes().rev().take(WIDTH).take_while(|&byte| byte != b'\n').count() + length <= WIDTH
}

fn new_line(depth: usize, out: &mut String) {
    out.push('\n');
    (0..depth).for_each(|_| out.push_str(INDENT));
}

/// The spaces outside all brackets, and the inside of the largest round or square ones.
fn outline(code: &str) -> (Vec<usize>, Option<Range<usize>>) {
    let (mut spaces, mut largest) = (Vec::new(), None::<Range<usize>>);
    let (mut depth, mut opened, mut previous) = (0_usize, 0, b' ');
    for (at, byte) in code.bytes().enumerate() {
        let is_template = previous.is_ascii_alphanumeric() || previous == b'>' && depth > 0;
        let is_shift = code[..at].ends_with(" >");
        match byte {
            b'(' | b'[' | b'<' if byte != b'<' || is_template => {
                opened = if depth == 0 { at + 1 } else { opened };
                depth += 1;
            }
            b')' | b']' | b'>' if byte != b'>' || is_template && !is_shift => {
                depth = depth.saturating_sub(1);
                let is_larger = largest.as_ref().is_none_or(|it| it.len() < at - opened);
                if depth == 0 && byte != b'>' && is_larger {
                    largest = Some(opened..at);
                }
            }
            b' ' if depth == 0 => spaces.push(at),
            _ => {}
        }
        previous = byte;
    }
    (spaces, largest)
}

fn split<'a>(code: &'a str, spaces: &[usize]) -> Vec<&'a str> {
    let starts = std::iter::once(0).chain(spaces.iter().map(|space| space + 1));
    let ends = spaces.iter().copied().chain([code.len()]);
    starts.zip(ends).map(|(start, end)| &code[start..end]).collect()
}

/// Each piece but the first begins with its operator.
fn chain(pieces: &[&str], depth: usize, out: &mut String) {
    wrap(pieces[0], depth, out);
    for piece in &pieces[1..] {
        if fits(piece.len() + 1, out) {
            out.extend([" ", piece]);
        } else {
            new_line(depth + 1, out);
            wrap(piece, depth + 1, out);
        }
    }
}

fn brackets(code: &str, inside: Range<usize>, depth: usize, out: &mut String) {
    let list = &code[inside.clone()];
    let (mut spaces, _) = outline(list);
    spaces.retain(|&space| list[..space].ends_with([',', ';']));
    let items = split(list, &spaces);
    let are_short = items.iter().all(|item| item.len() <= SHORT_ITEM);
    out.push_str(&code[..inside.start]);
    for (index, item) in items.iter().enumerate() {
        if index > 0 && are_short && fits(item.len() + 2, out) {
            out.push(' ');
        } else {
            new_line(depth + 1, out);
        }
        wrap(item, depth + 1, out);
    }
    if items[0].ends_with(',') {
        out.push(',');
    }
    new_line(depth, out);
    out.push_str(&code[inside.end..]);
}
