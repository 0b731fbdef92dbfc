//! Parses the numbers of `def`, `defi` and `defb`.

use super::is_mnemonic;
use crate::asm::program::{Instruction, Op};
use crate::text::cursor::{Cursor, c_integer};
use crate::text::diagnostic::{Code, Draft};

pub fn values(cursor: &mut Cursor, instruction: &mut Instruction) -> Result<(), Draft> {
    let (op, start) = (instruction.op, instruction.span.start as usize);
    let (takes, wanted, form) = match op {
        Op::Def => ("4 numbers", "a number", "def c0, red, green, blue, alpha"),
        Op::DefI => ("4 numbers", "a whole number", "defi i0, count, start, step, 0"),
        _ => ("1 value", "`true` or `false`", "defb b0, true"),
    };
    for (index, value) in instruction.values[..op.values()].iter_mut().enumerate() {
        // vkd3d lists `def c0 = 1, ...`.
        let _ = cursor.eat(b',') || index == 0 && cursor.eat(b'=');
        let before = *cursor;
        let parsed = if op == Op::Def { number(cursor) } else { integer(cursor, op) };
        *value = parsed.ok_or_else(|| match before.peek_token() {
            next if next.is_empty() || is_mnemonic(next) => {
                let message = format!("`{}` takes {takes}, but has {index}", op.name());
                Draft::error(Code::Syntax, before.since(start), message)
                    .help(format!("write `{form}`"))
            }
            _ => before.expected(wanted),
        })?;
    }
    if cursor.eat(b',') {
        let message = format!("`{}` takes {takes}, but has more", op.name());
        let error = Draft::error(Code::Syntax, cursor.since(cursor.at - 1), message);
        return Err(error.help("write decimals with a point: `0.5`, not `0,5`"));
    }
    Ok(())
}

/// Its bits, as an instruction holds them.
fn integer(cursor: &mut Cursor, op: Op) -> Option<f32> {
    let word = cursor.peek_token();
    let truth = ["false", "true"].iter().position(|known| known.eq_ignore_ascii_case(word));
    let value = match truth.filter(|_| op == Op::DefB) {
        Some(truth) => {
            cursor.token();
            truth as i32
        }
        None => signed(cursor, |cursor, negative| {
            let size: i64 = cursor.word().parse().ok()?;
            (if negative { -size } else { size }).try_into().ok()
        })?,
    };
    Some(f32::from_bits(if op == Op::DefB { (value != 0).into() } else { value as u32 }))
}

fn number(cursor: &mut Cursor) -> Option<f32> {
    signed(cursor, |cursor, negative| {
        magnitude(cursor).map(|value| if negative { -value } else { value })
    })
}

/// Reads the signs and the parentheses that macros often wrap a number in.
fn signed<T>(cursor: &mut Cursor, inner: impl Fn(&mut Cursor, bool) -> Option<T>) -> Option<T> {
    let (mut parentheses, mut negative) = (0, false);
    loop {
        cursor.skip_trivia();
        match cursor.peek()? {
            b'(' => parentheses += 1,
            b'-' => negative = !negative,
            b'+' => {}
            _ => break,
        }
        cursor.bump();
    }
    let value = inner(cursor, negative)?;
    (0..parentheses).all(|_| cursor.eat(b')')).then_some(value)
}

fn magnitude(cursor: &mut Cursor) -> Option<f32> {
    match cursor.decimal() {
        // `1.2.3` and `1x` are no numbers, however lenient the commas.
        Some(_)
            if cursor.peek().is_some_and(|next| next == b'.' || next.is_ascii_alphanumeric()) =>
        {
            None
        }
        // How Microsoft's C library prints what is not finite, and how the assembler reads it.
        Some("1.") if cursor.take(b'#') => match cursor.word().trim_end_matches('0') {
            "INF" => Some(f32::INFINITY),
            "IND" => Some(f32::from_bits(0xFFC0_0000)),
            "QNAN" | "SNAN" => Some(f32::from_bits(0x7FE0_0000)),
            _ => None,
        },
        Some(digits) => digits.parse().ok(),
        // The disassembler's spellings of what bytecode can hold and digits cannot.
        None => match cursor.word() {
            "inf" => Some(f32::INFINITY),
            "nan" if cursor.take(b'(') => {
                let bits = c_integer(cursor.word())?.try_into().ok()?;
                cursor.eat(b')').then_some(f32::from_bits(bits))
            }
            _ => None,
        },
    }
}
