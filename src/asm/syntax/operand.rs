//! Parses an instruction's operands.

use super::is_mnemonic;
use crate::asm::program::{Bank, Instruction, Mask, Modifier, Op, Operand, Register, Selector};
use crate::text::cursor::{Cursor, c_integer};
use crate::text::diagnostic::words::quoted;
use crate::text::diagnostic::{Code, Draft, Span};

const SUFFIXES: [(&str, Modifier); 7] = [
    ("bias", Modifier::Bias),
    ("bx2", Modifier::Bx2),
    ("x2", Modifier::X2),
    ("dz", Modifier::Dz),
    ("db", Modifier::Dz),
    ("dw", Modifier::Dw),
    ("da", Modifier::Dw),
];

/// Fills in the operands of an instruction that has at least one.
pub fn list(cursor: &mut Cursor, instruction: &mut Instruction) -> Result<(), Draft> {
    let (op, start) = (instruction.op, instruction.span.start as usize);
    let count = op.row().operands;
    for index in 0..count {
        let separated = index == 0 || cursor.eat(b',');
        let before = *cursor;
        let parsed = match index {
            0 => destination(cursor, instruction),
            _ if separated => source(cursor).map(|source| instruction.operands[index - 1] = source),
            _ => Err(cursor.expected("`,`")),
        };
        if let Err(error) = parsed {
            let next = before.peek_token();
            let ended = next.is_empty() || is_mnemonic(next) || !separated && !starts_operand(next);
            return Err(if ended {
                wrong_count(op, before.since(start), &index.to_string())
            } else {
                error
            });
        }
    }
    if op == Op::Def {
        return values(cursor, instruction);
    }
    if cursor.eat(b',') {
        return Err(match source(&mut { *cursor }) {
            Ok(extra) => wrong_count(op, extra.span, "more"),
            Err(_) => Draft::error(
                Code::Syntax,
                cursor.since(cursor.at - 1),
                "a comma with no operand after it",
            ),
        });
    }
    Ok(())
}

fn starts_operand(token: &str) -> bool {
    is_register(token) || token == "-" || token == "1"
}

fn wrong_count(op: Op, span: Span, found: &str) -> Draft {
    let (name, count) = (op.name(), op.row().operands);
    let message = format!(
        "`{name}` takes {count} operand{}, but has {found}",
        if count == 1 { "" } else { "s" }
    );
    let form = ["destination", "a", "b", "c"][..count].join(", ");
    let error = Draft::error(Code::Syntax, span, message);
    match op {
        Op::Tex => error.help("write `tex t0`; in ps_1_4, write `texld r0, t0`"),
        Op::TexCoord => error.help("write `texcoord t0`; in ps_1_4, write `texcrd r0.rgb, t0`"),
        _ => error.help(format!("write `{name} {form}`")),
    }
}

fn values(cursor: &mut Cursor, instruction: &mut Instruction) -> Result<(), Draft> {
    let start = instruction.span.start as usize;
    for (index, value) in instruction.values.iter_mut().enumerate() {
        cursor.eat(b',');
        let before = *cursor;
        *value = number(cursor).ok_or_else(|| match before.peek_token() {
            next if next.is_empty() || is_mnemonic(next) => {
                let message = format!("`def` takes 4 numbers, but has {index}");
                Draft::error(Code::Syntax, before.since(start), message)
                    .help("write `def c0, red, green, blue, alpha`")
            }
            _ => before.expected("a number"),
        })?;
    }
    if cursor.eat(b',') {
        let error = Draft::error(
            Code::Syntax,
            cursor.since(cursor.at - 1),
            "`def` takes 4 numbers, but has more",
        );
        return Err(error.help("write decimals with a point: `0.5`, not `0,5`"));
    }
    Ok(())
}

fn number(cursor: &mut Cursor) -> Option<f32> {
    // Macros often wrap their numbers.
    let mut parentheses = 0;
    let mut sign = 1.0;
    loop {
        cursor.skip_trivia();
        match cursor.peek()? {
            b'(' => parentheses += 1,
            b'-' => sign = -sign,
            b'+' => {}
            _ => break,
        }
        cursor.bump();
    }
    let value = match cursor.decimal() {
        // `1.2.3` and `1x` are no numbers, however lenient the commas.
        Some(_)
            if cursor.peek().is_some_and(|byte| byte == b'.' || byte.is_ascii_alphanumeric()) =>
        {
            return None;
        }
        Some(digits) => sign * digits.parse::<f32>().ok()?,
        // The disassembler's spellings of what bytecode can hold and digits cannot.
        None => match cursor.word() {
            "inf" => sign * f32::INFINITY,
            "nan" if cursor.take(b'(') => {
                parentheses += 1;
                f32::from_bits(c_integer(cursor.word())?.try_into().ok()?)
            }
            _ => return None,
        },
    };
    (0..parentheses).all(|_| cursor.eat(b')')).then_some(value)
}

fn destination(cursor: &mut Cursor, instruction: &mut Instruction) -> Result<(), Draft> {
    cursor.skip_trivia();
    let start = cursor.at;
    let destination = &mut instruction.destination;
    destination.register = register(cursor)?;
    destination.mask = Mask::ALL;
    if cursor.peek() == Some(b'_') {
        let error = Draft::error(Code::Syntax, cursor.token(), "a destination takes no modifier");
        return Err(error.help("scales and `_sat` go on the instruction: `mul_x2_sat r0, ...`"));
    }
    if cursor.eat(b'.') {
        let dot = cursor.at - 1;
        destination.mask = mask(cursor.word()).ok_or_else(|| {
            let span = cursor.since(dot);
            let message = format!("{} is no write mask", quoted(cursor.text_of(span)));
            Draft::error(Code::WriteMask, span, message)
                .help("name channels in the order `rgba`, each once")
        })?;
    }
    destination.span = cursor.since(start);
    Ok(())
}

fn mask(letters: &str) -> Option<Mask> {
    let mut mask = Mask::NONE;
    for letter in letters.bytes() {
        let next = Mask::of(channel(letter)?);
        if next.0 <= mask.0 {
            return None;
        }
        mask |= next;
    }
    (!mask.is_empty()).then_some(mask)
}

pub fn channel(letter: u8) -> Option<usize> {
    match letter.to_ascii_lowercase() {
        b'r' | b'x' => Some(0),
        b'g' | b'y' => Some(1),
        b'b' | b'z' => Some(2),
        b'a' | b'w' => Some(3),
        _ => None,
    }
}

fn source(cursor: &mut Cursor) -> Result<Operand, Draft> {
    cursor.skip_trivia();
    let start = cursor.at;
    let mut source = Operand { negate: cursor.take(b'-'), ..Operand::default() };
    cursor.skip_trivia();
    if let Some(digits) = cursor.decimal() {
        let span = cursor.since(start);
        if digits.parse() != Ok(1.0) || !cursor.eat(b'-') {
            let error = Draft::error(Code::Syntax, span, "an operand cannot be a number");
            return Err(error.help("put it in a constant with `def`, and read that"));
        }
        source.modifier = Modifier::Invert;
        cursor.skip_trivia();
    }
    source.register = register(cursor)?;

    let (mut selected, mut doubled) = (false, false);
    loop {
        let end = cursor.at;
        cursor.skip_trivia();
        if cursor.take(b'_') {
            doubled |= source.modifier != Modifier::None;
            source.modifier = modifier(cursor)?;
        } else if !selected && cursor.take(b'.') {
            selected = true;
            source.selector = selector(cursor)?;
        } else {
            cursor.at = end;
            break;
        }
    }
    source.span = cursor.since(start);
    if doubled || !Modifier::CODES.contains(&(source.modifier, source.negate)) {
        let error =
            Draft::error(Code::SourceModifier, source.span, "these modifiers cannot be combined");
        let help = "a source takes one, and only `_bias`, `_bx2` and `_x2` take a `-` too; \
                    apply the other with a `mov`";
        return Err(error.help(help));
    }
    Ok(source)
}

/// Whether `word` is a source modifier without its underscore.
pub fn is_modifier(word: &str) -> bool {
    SUFFIXES.iter().any(|(name, _)| name.eq_ignore_ascii_case(word))
}

fn modifier(cursor: &mut Cursor) -> Result<Modifier, Draft> {
    let start = cursor.at - 1;
    let word = cursor.take_while(|byte| byte.is_ascii_alphanumeric());
    let found = SUFFIXES.iter().find(|(name, _)| name.eq_ignore_ascii_case(word));
    found.map(|&(_, modifier)| modifier).ok_or_else(|| {
        let span = cursor.since(start);
        let message = format!("unknown source modifier {}", quoted(cursor.text_of(span)));
        let help = if word.eq_ignore_ascii_case("sat") {
            "`_sat` goes on the instruction that wrote the register, as in `dp3_sat`"
        } else {
            "the modifiers are `_bias`, `_bx2`, `_x2`, `_dz` and `_dw`"
        };
        Draft::error(Code::Syntax, span, message).help(help)
    })
}

fn selector(cursor: &mut Cursor) -> Result<Selector, Draft> {
    let start = cursor.at - 1;
    let letters = cursor.take_while(|byte| byte.is_ascii_alphanumeric()).as_bytes();
    let lane = |bits, lane: usize| {
        let letter = letters.get(lane).or(letters.last())?;
        Some(bits | (channel(*letter)? as u8) << (2 * lane))
    };
    (0..4).try_fold(0, lane).filter(|_| letters.len() <= 4).map(Selector).ok_or_else(|| {
        let span = cursor.since(start);
        let message = format!("{} is no selector", quoted(cursor.text_of(span)));
        Draft::error(Code::Syntax, span, message)
            .help("use one to four letters of `rgba` or `xyzw`")
    })
}

fn bank(letter: u8) -> Option<Bank> {
    Bank::ALL.into_iter().find(|bank| bank.letter() == char::from(letter.to_ascii_lowercase()))
}

pub fn is_register(word: &str) -> bool {
    matches!(word.as_bytes(), [letter, b'0'..=b'9', ..] | [letter] if bank(*letter).is_some())
}

fn register(cursor: &mut Cursor) -> Result<Register, Draft> {
    let before = *cursor;
    let word = cursor.take_while(|byte| byte.is_ascii_alphanumeric());
    let (bank, digits) = match word.as_bytes().split_first() {
        Some((&letter, digits)) if digits.iter().all(u8::is_ascii_digit) => (bank(letter), digits),
        _ => (None, &[][..]),
    };
    let Some(bank) = bank.filter(|_| !digits.is_empty() || { *cursor }.eat(b'[')) else {
        let help = "the registers are `r0`-`r5`, `t0`-`t5`, `c0`-`c7`, `v0` and `v1`; \
                    any other name needs a `#define` or `-D`";
        return Err(before.expected("a register").help(help));
    };
    let digit =
        |number: i64, digit: &u8| number.saturating_mul(10).saturating_add((digit - b'0').into());
    let mut number = digits.iter().fold(0, digit);
    if cursor.eat(b'[') {
        number = number.saturating_add(index(cursor)?);
    }
    let span = cursor.since(before.at);
    let number = number.try_into().map_err(|_| {
        Draft::error(
            Code::RegisterRange,
            span,
            format!("there is no register {}", quoted(cursor.text_of(span))),
        )
    })?;
    Ok(Register { bank, number })
}

/// The sum inside `c[...]`, up to and with the closing bracket.
fn index(cursor: &mut Cursor) -> Result<i64, Draft> {
    // The sign that each open parenthesis gives to what is inside it.
    let mut signs = vec![1];
    let (mut sum, mut sign) = (0_i64, 1);
    loop {
        while cursor.eat(b'(') {
            signs.push(sign as i8);
        }
        let term: u32 = cursor.peek_token().parse().map_err(|_| {
            cursor
                .expected("a whole number")
                .help("ps_1_x has no relative addressing; a name here needs a `#define` or `-D`")
        })?;
        cursor.token();
        sum += sign * i64::from(term);
        while signs.len() > 1 && cursor.eat(b')') {
            signs.pop();
        }
        sign = signs[signs.len() - 1].into();
        if cursor.eat(b'-') {
            sign = -sign;
        } else if signs.len() == 1 && cursor.eat(b']') {
            return Ok(sum);
        } else if !cursor.eat(b'+') {
            return Err(cursor.expected("`+` or `]`"));
        }
    }
}
