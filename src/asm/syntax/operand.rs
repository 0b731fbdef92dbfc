//! Parses an instruction's operands.

use super::register::{self, register};
use super::{is_mnemonic, is_register, number};
use crate::asm::program::{
    Bank, Detail, Instruction, Mask, Modifier, Op, Operand, Selector, Version,
};
use crate::text::cursor::Cursor;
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

/// Where the sampler stands among the operands of an instruction that names one.
const SAMPLER_PLACE: usize = 2;

/// Fills in the operands of an instruction.
pub fn list(
    cursor: &mut Cursor,
    instruction: &mut Instruction,
    version: Version,
) -> Result<(), Draft> {
    let (op, start) = (instruction.op, instruction.span.start as usize);
    let mut sources = 0;
    for index in 0..count(op) {
        let separated = index == 0 || cursor.eat(b',');
        let before = *cursor;
        let parsed = match index {
            0 if op.has_destination() => destination(cursor, instruction, version),
            _ if !separated => Err(cursor.expected("`,`")),
            SAMPLER_PLACE if op.names_sampler() => sampler(cursor, instruction, version),
            _ => source(cursor, version).map(|source| {
                instruction.operands[sources] = source;
                sources += 1;
            }),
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
    if op.defines() {
        return number::values(cursor, instruction);
    }
    if count(op) > 0 && cursor.eat(b',') {
        return Err(match source(&mut { *cursor }, version) {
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

fn count(op: Op) -> usize {
    op.row().operands + usize::from(op.names_sampler())
}

fn starts_operand(token: &str) -> bool {
    is_register(token) || token == "-" || token == "1"
}

fn wrong_count(op: Op, span: Span, found: &str) -> Draft {
    let (name, count) = (op.name(), count(op));
    let message = format!(
        "`{name}` takes {count} operand{}, but has {found}",
        if count == 1 { "" } else { "s" }
    );
    let form = match op {
        Op::If | Op::IfCompare => "if b0`, `if p0.x` or `if_lt a, b".into(),
        Op::BreakP | Op::BreakCompare => "break`, `breakp p0.x` or `break_lt a, b".into(),
        Op::Rep => "rep i0".into(),
        Op::Loop => "loop aL, i0".into(),
        Op::Call | Op::Label => format!("{name} l0"),
        Op::CallNz => "callnz l0, b0".into(),
        Op::Tex => "tex t0`; in ps_1_4, write `texld r0, t0".into(),
        Op::TexCoord => "texcoord t0`; in ps_1_4, write `texcrd r0.rgb, t0".into(),
        _ if op.names_sampler() => {
            format!(
                "{name} {}",
                ["destination", "coordinates", "s0", "dx", "dy"][..count].join(", ")
            )
        }
        _ => format!("{name} {}", ["destination", "a", "b", "c"][..count].join(", ")),
    };
    Draft::error(Code::Syntax, span, message).help(format!("write `{form}`"))
}

fn sampler(
    cursor: &mut Cursor,
    instruction: &mut Instruction,
    version: Version,
) -> Result<(), Draft> {
    let source = source(cursor, version)?;
    let register = source.register;
    let is_plain = register.relative.is_none() && !source.is_modified() && !source.absolute;
    match u8::try_from(register.number) {
        Ok(number) if register.bank == Bank::Sampler && is_plain => {
            instruction.detail = Detail::Sampler(number, source.selector);
            Ok(())
        }
        _ => Err(Draft::error(Code::SourceKind, source.span, "this is no sampler")
            .help("the operand after the coordinates is one of `s0` to `s15`, with no modifier")),
    }
}

fn destination(
    cursor: &mut Cursor,
    instruction: &mut Instruction,
    version: Version,
) -> Result<(), Draft> {
    cursor.skip_trivia();
    let start = cursor.at;
    let destination = &mut instruction.destination;
    destination.register = register(cursor, version)?;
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

pub fn source(cursor: &mut Cursor, version: Version) -> Result<Operand, Draft> {
    cursor.skip_trivia();
    let start = cursor.at;
    let not = !version.is_ps1() && cursor.take(b'!');
    let mut source = Operand { negate: not || cursor.take(b'-'), ..Operand::default() };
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
    let closing = if version.is_ps1() { None } else { open_absolute(cursor) };
    source.absolute = closing.is_some();
    source.register = register(cursor, version)?;

    let (mut selected, mut doubled) = (false, false);
    loop {
        let end = cursor.at;
        cursor.skip_trivia();
        if cursor.take(b'_') {
            doubled |= source.modifier != Modifier::None || source.absolute;
            modifier(cursor, &mut source, version)?;
            // Microsoft writes `c3_abs[a0.x]`.
            let number = source.register.offset().into();
            if source.absolute {
                source.register =
                    register::finish(cursor, start, source.register, number, version)?;
            }
        } else if !selected && cursor.take(b'.') {
            selected = true;
            source.selector = selector(cursor)?;
        } else {
            cursor.at = end;
            break;
        }
    }
    closing.map_or(Ok(()), |byte| cursor.expect(byte))?;
    source.span = cursor.since(start);
    if source.negate && not != source.register.bank.is_logical() {
        let error =
            Draft::error(Code::SourceModifier, source.span, "this sign does not fit its register");
        return Err(error.help("`!` goes before a `b#` or `p0`, and `-` before any other"));
    }
    doubled |= source.absolute && source.modifier != Modifier::None;
    if doubled || !Modifier::CODES.contains(&(source.modifier, source.negate)) {
        let error =
            Draft::error(Code::SourceModifier, source.span, "these modifiers cannot be combined");
        let help = "a source takes one, and only `_bias`, `_bx2` and `_x2` take a `-` too; \
                    apply the other with a `mov`";
        return Err(error.help(help));
    }
    Ok(source)
}

/// Takes the start of Wine's `abs(r0)` or vkd3d's `|r0|`, and gives what ends it.
fn open_absolute(cursor: &mut Cursor) -> Option<u8> {
    if cursor.rest().starts_with("abs(") {
        cursor.at += "abs(".len();
        return Some(b')');
    }
    cursor.take(b'|').then_some(b'|')
}

/// Whether `word` is a source modifier without its underscore.
pub fn is_modifier(word: &str) -> bool {
    SUFFIXES.iter().any(|(name, _)| name.eq_ignore_ascii_case(word)) || word == "abs"
}

fn modifier(cursor: &mut Cursor, source: &mut Operand, version: Version) -> Result<(), Draft> {
    let start = cursor.at - 1;
    let word = cursor.take_while(|byte| byte.is_ascii_alphanumeric());
    match SUFFIXES.iter().find(|(name, _)| name.eq_ignore_ascii_case(word)) {
        Some(&(_, modifier)) => source.modifier = modifier,
        None if !version.is_ps1() && word.eq_ignore_ascii_case("abs") => source.absolute = true,
        None => {
            let span = cursor.since(start);
            let message = format!("unknown source modifier {}", quoted(cursor.text_of(span)));
            let help = if word.eq_ignore_ascii_case("sat") {
                "`_sat` goes on the instruction that wrote the register, as in `dp3_sat`"
            } else if version.is_ps1() {
                "the modifiers are `_bias`, `_bx2`, `_x2`, `_dz` and `_dw`"
            } else {
                "a source takes `-`, and in model 3 `_abs`"
            };
            return Err(Draft::error(Code::Syntax, span, message).help(help));
        }
    }
    Ok(())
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
