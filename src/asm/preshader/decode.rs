//! From tokens to a preshader. It is a version token and comments: `CTAB` has the inputs, `CLIT`
//! the literals and `FXLC` the code.

use super::{Instruction, Op, Preshader, Run, Source, Space};
use crate::asm::bytecode::table::ConstantTable;
use crate::asm::bytecode::{self, COMMENT};
use crate::asm::limits::REGISTER_NUMBERS;
use crate::asm::program::Bank;
use crate::text::diagnostic::{Draft, Span};

/// The first source is one number, which goes with every component.
const FIRST_IS_SCALAR: u32 = 1 << 31;
/// The code of the space that the literals are in.
const LITERALS: usize = 1;

fn damaged(what: &str) -> Draft {
    bytecode::damaged(Span::new(0, 4), format!("a preshader {what}"))
}

struct Words<'a>(&'a [u8]);

impl<'a> Words<'a> {
    fn next(&mut self) -> Result<usize, Draft> {
        let (word, rest) = self.0.split_first_chunk().ok_or_else(|| damaged("is cut short"))?;
        self.0 = rest;
        Ok(u32::from_le_bytes(*word) as usize)
    }

    /// What follows the letters of the next comment, with those letters.
    fn comment(&mut self) -> Option<(&'a [u8; 4], &'a [u8])> {
        let token = self.next().ok().filter(|&token| token as u16 == COMMENT)?;
        let (comment, rest) = self.0.split_at_checked(4 * (token >> 16))?;
        self.0 = rest;
        comment.split_first_chunk()
    }

    fn instruction(&mut self, literals: &[[u8; 8]]) -> Result<Instruction, Draft> {
        let (token, count) = (self.next()? as u32, self.next()?);
        let (code, length) = (token >> 20 & 0x7FF, token as usize & 0xFFFF);
        let op = Op::from_code(code)
            .filter(|op| op.takes(count) && (1..=4).contains(&length))
            .ok_or_else(|| damaged(&format!("has the unknown instruction {token:#010x}")))?;
        let length_of = |n| if n == 0 && token & FIRST_IS_SCALAR != 0 { 1 } else { length };
        let sources = (0..count).map(|n| self.operand(length_of(n), literals));
        let sources = sources.collect::<Result<_, _>>()?;
        match self.operand(if op == Op::Dot { 1 } else { length }, literals)? {
            Source::Run(destination) if destination.space != Space::Input => {
                Ok(Instruction { op, destination, sources })
            }
            _ => Err(damaged("writes to what is no register")),
        }
    }

    fn operand(&mut self, length: usize, literals: &[[u8; 8]]) -> Result<Source, Draft> {
        let index = match self.next()? {
            0 => None,
            _ => Some(run(self.next()?, self.next()?, 1)?),
        };
        match (self.next()?, self.next()?, index) {
            (LITERALS, first, None) => {
                let found = literals.get(first..).and_then(|rest| rest.get(..length));
                let found =
                    found.ok_or_else(|| damaged("reads a literal that it does not have"))?;
                Ok(Source::Literals(found.iter().copied().map(f64::from_le_bytes).collect()))
            }
            (space, first, None) => run(space, first, length).map(Source::Run),
            (space, first, Some(index)) => match run(space, first, length)? {
                base if base.space == Space::Input => Ok(Source::Indexed(base, index)),
                _ => Err(damaged("indexes what is no parameter")),
            },
        }
    }
}

fn run(code: usize, first: usize, length: usize) -> Result<Run, Draft> {
    let space = match code {
        2 => Some(Space::Input),
        4 => Some(Space::Output(Bank::Constant)),
        5 => Some(Space::Output(Bank::Boolean)),
        6 => Some(Space::Output(Bank::Integer)),
        7 => Some(Space::Temporary),
        _ => None,
    };
    let space = space.filter(|_| first < REGISTER_NUMBERS - 4 * length);
    Ok(Run { space: space.ok_or_else(|| damaged("names an unknown register"))?, first, length })
}

impl Preshader {
    /// `bytes` start with the version token.
    pub fn decode(bytes: &[u8]) -> Result<Self, Draft> {
        let (mut table, mut literals, mut code) = (&[][..], &[][..], &[][..]);
        let mut words = Words(bytes);
        words.next()?;
        while let Some((letters, body)) = words.comment() {
            match letters {
                b"CTAB" => table = body,
                b"CLIT" => literals = body.get(4..).unwrap_or_default().as_chunks().0,
                b"FXLC" => code = body,
                _ => {}
            }
        }
        let mut words = Words(code);
        let instructions = (0..words.next()?).map(|_| words.instruction(literals));
        let instructions = instructions.collect::<Result<_, _>>()?;
        Ok(Self { inputs: ConstantTable::read(table), instructions })
    }
}
