//! The disassembler. What it prints assembles to the same tokens.

use std::fmt::{self, Display, Formatter, Write};

use super::{Class, Instruction, Mask, Modifier, Op, Operand, Register, SCALES, Selector, Version};

impl Display for Version {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "ps_1_{}", self.0)
    }
}

impl Display for Register {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}", self.bank.letter(), self.number)
    }
}

impl Mask {
    pub fn letters(self) -> impl Iterator<Item = char> {
        self.channels().map(|channel| ['r', 'g', 'b', 'a'][channel])
    }
}

/// As a suffix: nothing for all four channels.
impl Display for Mask {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        if *self == Self::ALL {
            return Ok(());
        }
        f.write_char('.')?;
        self.letters().try_for_each(|letter| f.write_char(letter))
    }
}

impl Display for Instruction {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let destination = &self.destination;
        write!(f, "{}{}", if self.paired { "+" } else { "" }, self.op.name())?;
        if let Some((scale, _)) = SCALES.iter().find(|(_, shift)| *shift == destination.shift) {
            write!(f, "_{scale}")?;
        }
        if destination.saturate {
            f.write_str("_sat")?;
        }
        if self.has_destination() {
            write!(f, " {}{}", destination.register, destination.mask)?;
        }
        if self.op == Op::Def {
            return self.values.iter().try_for_each(|&value| write_value(f, value));
        }
        let letters = if self.op.class() == Class::Texture { b"xyzw" } else { b"rgba" };
        self.sources().iter().try_for_each(|source| write_source(f, source, letters))
    }
}

fn write_value(f: &mut Formatter<'_>, value: f32) -> fmt::Result {
    if value.is_nan() {
        write!(f, ", nan({:#010x})", value.to_bits())
    } else {
        write!(f, ", {value:?}")
    }
}

fn write_source(f: &mut Formatter<'_>, source: &Operand, letters: &[u8; 4]) -> fmt::Result {
    let Operand { register, selector, modifier, negate, .. } = *source;
    let sign = if negate { "-" } else { "" };
    let invert = if modifier == Modifier::Invert { "1-" } else { "" };
    write!(f, ", {sign}{invert}{register}{}", modifier.suffix())?;
    if selector == Selector::NONE {
        return Ok(());
    }
    // The last letter repeats, so repeats at the end go unsaid.
    let last = (1..4).rfind(|&lane| selector.channel(lane) != selector.channel(lane - 1));
    f.write_char('.')?;
    (0..=last.unwrap_or(0))
        .try_for_each(|lane| f.write_char(letters[selector.channel(lane)].into()))
}
