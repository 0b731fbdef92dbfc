//! The disassembler. What it prints assembles to the same tokens.

use std::fmt::{self, Display, Formatter, Write};

use super::{
    Class, Comparison, Detail, HINTS, Index, Instruction, Mask, Modifier, Op, Operand, Register,
    SAMPLER_KINDS, SCALES, Selector, Version,
};

const RGBA: &[u8; 4] = b"rgba";
const XYZW: &[u8; 4] = b"xyzw";

impl Display for Index {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str(["a0.x", "a0.y", "a0.z", "a0.w", "aL"][*self as usize])
    }
}

impl Display for Register {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write_register(f, *self, "")
    }
}

impl Register {
    /// As `to_string`, at a fraction of its cost.
    pub fn push_to(self, out: &mut String) {
        // A string takes any text.
        let _ = write_register(out, self, "");
    }
}

/// Microsoft's assembler wants a modifier before the brackets.
fn write_register(f: &mut impl Write, register: Register, modifier: &str) -> fmt::Result {
    f.write_str(register.bank.name())?;
    if let Some(index) = register.relative
        && register.offset() < 0
    {
        return write!(f, "[{index} - {}]{modifier}", -register.offset());
    }
    if !register.bank.is_single() {
        write_number(f, register.number)?;
    }
    f.write_str(modifier)?;
    register.relative.map_or(Ok(()), |index| write!(f, "[{index}]"))
}

/// Several times as quick as `write!`, and the WGSL quotes every instruction.
fn write_number(f: &mut impl Write, number: u16) -> fmt::Result {
    if number >= 10 {
        write_number(f, number / 10)?;
    }
    f.write_char((b'0' + (number % 10) as u8).into())
}

impl Mask {
    pub fn letters(self) -> impl Iterator<Item = char> {
        self.channels().map(|channel| RGBA[channel].into())
    }

    /// The letters that every model but ps_1_x prefers.
    pub fn axis_letters(self) -> impl Iterator<Item = char> {
        self.channels().map(|channel| XYZW[channel].into())
    }

    /// As in `xzw`.
    pub fn axes(self) -> String {
        self.axis_letters().collect()
    }
}

/// As a suffix: nothing for all four channels.
impl Display for Mask {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write_mask(f, *self, RGBA)
    }
}

fn write_mask(f: &mut impl Write, mask: Mask, letters: &[u8; 4]) -> fmt::Result {
    if mask == Mask::ALL {
        return Ok(());
    }
    f.write_char('.')?;
    mask.channels().try_for_each(|channel| f.write_char(letters[channel].into()))
}

impl Instruction {
    /// Appends the instruction as `version` spells it.
    pub fn push_to(&self, version: Version, out: &mut String) {
        // A string takes any text.
        let _ = self.write(out, version);
    }

    fn write(&self, f: &mut impl Write, version: Version) -> fmt::Result {
        self.write_mnemonic(f)?;
        let mut separator = " ";
        if self.has_destination() {
            f.write_char(' ')?;
            write_register(f, self.destination.register, "")?;
            write_mask(f, self.destination.mask, if version.is_ps1() { RGBA } else { XYZW })?;
            separator = ", ";
        }
        let colors = version.is_ps1() && self.op.class() != Class::Texture;
        for (index, source) in self.sources().iter().enumerate() {
            f.write_str(std::mem::replace(&mut separator, ", "))?;
            write_source(f, source, if colors { RGBA } else { XYZW })?;
            if let (0, Detail::Sampler(number, selector)) = (index, self.detail) {
                f.write_str(", s")?;
                write_number(f, number.into())?;
                write_selector(f, selector, XYZW)?;
            }
        }
        match self.op {
            Op::Def => self.values.iter().try_for_each(|&value| write_value(f, value)),
            Op::DefI => self.integers().iter().try_for_each(|value| write!(f, ", {value}")),
            Op::DefB => write!(f, ", {}", self.integers()[0] != 0),
            _ => Ok(()),
        }
    }

    fn write_mnemonic(&self, f: &mut impl Write) -> fmt::Result {
        if let Some(predicate) = self.predicate {
            f.write_str(if predicate.negate { "(!p0" } else { "(p0" })?;
            write_selector(f, predicate.selector, XYZW)?;
            f.write_str(") ")?;
        }
        if self.paired {
            f.write_char('+')?;
        }
        f.write_str(self.op.name())?;
        match self.detail {
            Detail::Comparison(test) => write!(f, "_{}", Comparison::ALL[test as usize - 1].0)?,
            Detail::Usage(semantic) => write!(f, "_{semantic}")?,
            Detail::Texture(kind) => {
                let mut kinds = SAMPLER_KINDS.iter().filter(|known| known.1 == kind);
                kinds.try_for_each(|(name, ..)| write!(f, "_{name}"))?;
            }
            Detail::None | Detail::Sampler(..) => {}
        }
        let destination = &self.destination;
        if let Some((scale, _)) = SCALES.iter().find(|(_, shift)| *shift == destination.shift) {
            write!(f, "_{scale}")?;
        }
        if destination.saturate {
            f.write_str("_sat")?;
        }
        let mut hints = HINTS.iter().filter(|(_, bit)| destination.hints & bit != 0);
        hints.try_for_each(|(name, _)| write!(f, "_{name}"))
    }
}

fn write_value(f: &mut impl Write, value: f32) -> fmt::Result {
    if value.is_nan() {
        write!(f, ", nan({:#010x})", value.to_bits())
    } else {
        write!(f, ", {value:?}")
    }
}

fn write_source(f: &mut impl Write, source: &Operand, letters: &[u8; 4]) -> fmt::Result {
    let Operand { register, selector, modifier, absolute, negate, .. } = *source;
    if negate {
        f.write_char(if register.bank.is_logical() { '!' } else { '-' })?;
    }
    if modifier == Modifier::Invert {
        f.write_str("1-")?;
    }
    write_register(f, register, if absolute { "_abs" } else { modifier.suffix() })?;
    write_selector(f, selector, letters)
}

fn write_selector(f: &mut impl Write, selector: Selector, letters: &[u8; 4]) -> fmt::Result {
    if selector == Selector::NONE {
        return Ok(());
    }
    // The last letter repeats, so repeats at the end go unsaid.
    let last = (1..4).rfind(|&lane| selector.channel(lane) != selector.channel(lane - 1));
    f.write_char('.')?;
    (0..=last.unwrap_or(0))
        .try_for_each(|lane| f.write_char(letters[selector.channel(lane)].into()))
}
