//! A preshader as fxc lists it.

use std::fmt::{self, Display, Formatter};

use super::{Preshader, Run, Source, Space};
use crate::asm::program::Bank;

const CHANNELS: &str = "xyzw";

impl Display for Preshader {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        writeln!(f, "{}preshader", self.inputs.to_comment())?;
        for instruction in &self.instructions {
            write!(f, "{} {}", instruction.op.name(), instruction.destination)?;
            instruction.sources.iter().try_for_each(|source| write!(f, ", {source}"))?;
            writeln!(f)?;
        }
        Ok(())
    }
}

impl Display for Source {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::Literals(numbers) => {
                let numbers: Vec<_> = numbers.iter().map(|number| format!("{number:?}")).collect();
                write!(f, "({})", numbers.join(", "))
            }
            Self::Run(run) => run.fmt(f),
            Self::Indexed(run, index) => write!(f, "c{}[{index}]{}", run.first / 4, run.channels()),
        }
    }
}

/// As in fxc's listings, `c#` is an input where it is read, and the shader's where it is written.
impl Display for Run {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let bank = match self.space {
            Space::Input => Bank::Constant,
            Space::Temporary => Bank::Temporary,
            Space::Output(bank) => bank,
        };
        write!(f, "{}{}{}", bank.name(), self.first / 4, self.channels())
    }
}

impl Run {
    fn channels(self) -> String {
        match (self.first % 4, self.length) {
            (0, 4) => String::new(),
            (first, length) => {
                ".".chars().chain(CHANNELS.chars().cycle().skip(first).take(length)).collect()
            }
        }
    }
}
