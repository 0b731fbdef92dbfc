//! Parses a register, with the sum in its brackets.

use super::channel;
use crate::asm::program::{Bank, Index, Register, Version};
use crate::text::cursor::Cursor;
use crate::text::diagnostic::words::quoted;
use crate::text::diagnostic::{Code, Draft};

/// Whether `word` starts as a register of any model does.
pub fn is_register(word: &str) -> bool {
    let name = word.split(|c: char| c.is_ascii_digit()).next().unwrap_or(word);
    Bank::named(name).is_some()
}

#[inline]
pub fn register(cursor: &mut Cursor, version: Version) -> Result<Register, Draft> {
    // Nearly all are a letter and a digit.
    if let [b'a'..=b'z', digit @ b'0'..=b'9', b',' | b'.' | b'_' | b'\r' | b'\n', ..] =
        *cursor.rest().as_bytes()
        && let Some(bank) = Bank::named(&cursor.rest()[..1]).filter(|bank| bank.count() > 0)
    {
        cursor.at += 2;
        return Ok(Register::new(bank, (digit - b'0').into()));
    }
    any_register(cursor, version)
}

fn any_register(cursor: &mut Cursor, version: Version) -> Result<Register, Draft> {
    let before = *cursor;
    let name = cursor.take_while(|byte| byte.is_ascii_alphabetic());
    let digits = cursor.take_while(|byte| byte.is_ascii_alphanumeric()).as_bytes();
    let fits = |bank: &Bank| {
        let is_numbered = !digits.is_empty() || { *cursor }.eat(b'[');
        is_numbered != bank.is_single()
            && digits.iter().all(u8::is_ascii_digit)
            && (!version.is_ps1() || bank.count() > 0)
    };
    let Some(bank) = Bank::named(name).filter(fits) else {
        return Err(before.expected("a register").help(registers_of(version)));
    };
    let digit =
        |number: i64, digit: &u8| number.saturating_mul(10).saturating_add((digit - b'0').into());
    let number = digits.iter().fold(0, digit);
    finish(cursor, before.at, Register::new(bank, 0), number, version)
}

/// Adds to `number` what any brackets here hold. The register started at `start`.
pub fn finish(
    cursor: &mut Cursor,
    start: usize,
    mut register: Register,
    mut number: i64,
    version: Version,
) -> Result<Register, Draft> {
    if cursor.eat(b'[') {
        number = number.saturating_add(sum(cursor, &mut register.relative, version)?);
    }
    let numbers = match register.relative {
        Some(_) => Register::offsets().start.into()..=(Register::offsets().end - 1).into(),
        None => 0..=u16::MAX.into(),
    };
    if !numbers.contains(&number) {
        let span = cursor.since(start);
        let message = format!("there is no register {}", quoted(cursor.text_of(span)));
        return Err(Draft::error(Code::RegisterRange, span, message));
    }
    Ok(Register { number: number as u16, ..register })
}

#[cold]
fn registers_of(version: Version) -> String {
    let name = |bank: Bank| format!("`{}{}`", bank.name(), if bank.is_single() { "" } else { "#" });
    let registers = if version.is_ps1() {
        "`r0`-`r5`, `t0`-`t5`, `c0`-`c7`, `v0` and `v1`".to_owned()
    } else {
        let banks = Bank::every().filter(|bank| bank.count_in(version) > 0);
        banks.map(name).collect::<Vec<_>>().join(", ")
    };
    format!("the registers are {registers}; any other name needs a `#define` or `-D`")
}

/// The sum inside `c[...]`, up to and with the closing bracket.
fn sum(cursor: &mut Cursor, relative: &mut Option<Index>, version: Version) -> Result<i64, Draft> {
    // The sign that each open parenthesis gives to what is inside it.
    let mut signs: Vec<i8> = Vec::new();
    let (mut sum, mut sign) = (0_i64, 1_i8);
    loop {
        while cursor.eat(b'(') {
            signs.push(sign);
        }
        if cursor.eat(b'-') {
            sign = -sign;
            continue;
        }
        cursor.skip_trivia();
        let start = cursor.at;
        match index(cursor).filter(|_| !version.is_ps1()) {
            Some(index) if relative.is_none() && sign > 0 => *relative = Some(index),
            Some(_) => {
                let message = "a register's number can add one address register, and no more";
                let error = Draft::error(Code::RelativeAddress, cursor.since(start), message);
                return Err(
                    error.help("compute the sum or the difference before it goes into `a0`")
                );
            }
            None => {
                cursor.at = start;
                sum = sum.saturating_add(product(cursor, version)?.saturating_mul(sign.into()));
            }
        }
        while !signs.is_empty() && cursor.eat(b')') {
            signs.pop();
        }
        sign = signs.last().copied().unwrap_or(1);
        if cursor.eat(b'-') {
            sign = -sign;
        } else if signs.is_empty() && cursor.eat(b']') {
            return Ok(sum);
        } else if !cursor.eat(b'+') {
            return Err(cursor.expected("`+` or `]`"));
        }
    }
}

/// Whole numbers, with `*` between them.
fn product(cursor: &mut Cursor, version: Version) -> Result<i64, Draft> {
    let mut product = 1_i64;
    loop {
        let factor: u32 = cursor.peek_token().parse().map_err(|_| {
            let rule = if version.is_ps1() { "ps_1_x has no relative addressing; " } else { "" };
            let help = format!("{rule}a name here needs a `#define` or `-D`");
            cursor.expected("a whole number").help(help)
        })?;
        cursor.token();
        product = product.saturating_mul(factor.into());
        if !cursor.eat(b'*') {
            return Ok(product);
        }
    }
}

/// `aL`, or a channel of `a0`.
fn index(cursor: &mut Cursor) -> Option<Index> {
    let word = cursor.word();
    let letter = if cursor.take(b'.') { cursor.word().as_bytes() } else { b"x" };
    let same = letter.len() <= 4 && letter.iter().all(|other| other == &letter[0]);
    let channel = channel(*letter.first().filter(|_| same)?)?;
    if word.eq_ignore_ascii_case("aL") {
        return Some(Index::Loop);
    }
    word.eq_ignore_ascii_case("a0").then_some(Index::ADDRESS[channel])
}
