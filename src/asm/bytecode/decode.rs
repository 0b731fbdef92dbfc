//! From tokens to a program.

use super::{COISSUE, COMMENT, END, Names, PARAMETER, PIXEL_SHADER, SATURATE, VERTEX_SHADER};
use crate::asm::program::{
    Bank, Destination, Instruction, Mask, Modifier, Op, Operand, Program, Register, Selector,
    Version,
};
use crate::asm::syntax::too_long;
use crate::asm::syntax::version::Model;
use crate::text::diagnostic::{Code, Draft, Span};
use crate::text::limits;

/// What the first token says, if it is a version token.
pub fn model(bytes: &[u8]) -> Option<Model> {
    let token = u32::from_le_bytes(*bytes.first_chunk()?);
    let [minor, major, ..] = token.to_le_bytes();
    match token & 0xFFFF_0000 {
        PIXEL_SHADER if major == 1 && minor <= 4 => Some(Model::Ours(Version(minor))),
        PIXEL_SHADER if major < 16 => Some(Model::pixel(&major.to_string(), &minor.to_string())),
        VERTEX_SHADER if major < 4 => Some(Model::Vertex),
        _ => None,
    }
}

/// Appends to `program` what follows the version token. On an error it holds what came before.
pub fn decode(bytes: &[u8], program: &mut Program, names: &mut Names) -> Result<(), Draft> {
    let mut tokens = Tokens { bytes, at: 4 };
    program.instructions.reserve(Program::TYPICAL_LENGTH);
    loop {
        let (token, span) = tokens.next()?;
        // What follows the end token is padding, or the next thing in an archive.
        if token == END {
            return Ok(());
        }
        if token as u16 == COMMENT && token & PARAMETER == 0 {
            names.read_comment(tokens.take(4 * (token >> 16) as usize)?);
        } else if program.instructions.len() == limits::INSTRUCTIONS {
            return Err(too_long(span));
        } else {
            program.instructions.push(tokens.instruction(token, span, program.version)?);
        }
    }
}

fn damaged(span: Span, message: String) -> Draft {
    Draft::error(Code::Bytecode, span, message)
        .help("the file is damaged; extract it again, and copy it as binary, not as text")
}

#[cold]
fn bad_token(token: u32, span: Span, what: &str) -> Draft {
    damaged(span, format!("token {token:#010x} {what}"))
}

struct Tokens<'a> {
    bytes: &'a [u8],
    at: usize,
}

impl<'a> Tokens<'a> {
    fn take(&mut self, length: usize) -> Result<&'a [u8], Draft> {
        let taken = self.bytes.get(self.at..self.at + length).ok_or_else(|| self.cut_short())?;
        self.at += length;
        Ok(taken)
    }

    #[cold]
    fn cut_short(&self) -> Draft {
        let length = self.bytes.len();
        let message = format!("the bytecode stops after {length} bytes, before its end token");
        damaged(Span::new(self.at, length), message)
    }

    fn next(&mut self) -> Result<(u32, Span), Draft> {
        let bytes = self.take(4)?;
        let token = u32::from_le_bytes([bytes[0], bytes[1], bytes[2], bytes[3]]);
        Ok((token, Span::new(self.at - 4, self.at)))
    }

    fn instruction(
        &mut self,
        token: u32,
        span: Span,
        version: Version,
    ) -> Result<Instruction, Draft> {
        let op = u16::try_from(token & !COISSUE)
            .ok()
            .and_then(|opcode| Op::from_opcode(opcode, version));
        let op = op.ok_or_else(|| bad_token(token, span, "is no ps_1_x instruction"))?;
        let mut instruction = Instruction::new(op, token & COISSUE != 0, span);
        if instruction.has_destination() {
            instruction.destination = self.destination()?;
        }
        for index in 0..instruction.sources().len() {
            instruction.operands[index] = self.source()?;
        }
        if op == Op::Def {
            for value in &mut instruction.values {
                *value = f32::from_bits(self.next()?.0);
            }
        }
        instruction.span.end = self.at as u32;
        Ok(instruction)
    }

    fn register(&mut self) -> Result<(Register, u32, Span), Draft> {
        const LATER_MODELS: u32 = 0xF800;
        let (token, span) = self.next()?;
        match Bank::ALL.get((token >> 28 & 7) as usize) {
            Some(&bank) if token & PARAMETER != 0 && token & LATER_MODELS == 0 => {
                Ok((Register { bank, number: token as u16 }, token, span))
            }
            _ => Err(bad_token(token, span, "is no ps_1_x register")),
        }
    }

    fn destination(&mut self) -> Result<Destination, Draft> {
        const LATER_FLAGS: u32 = 0xE << 20;
        let (register, token, span) = self.register()?;
        // Four bits with a sign.
        let shift = ((token >> 20) as i8) >> 4;
        if shift.abs() > 3 || token & LATER_FLAGS != 0 {
            return Err(bad_token(token, span, "has an unknown instruction modifier"));
        }
        let mask = Mask((token >> 16) as u8 & 0xF);
        Ok(Destination { register, mask, shift, saturate: token & SATURATE != 0, span })
    }

    fn source(&mut self) -> Result<Operand, Draft> {
        let (register, token, span) = self.register()?;
        let Some(&(modifier, negate)) = Modifier::CODES.get((token >> 24 & 0xF) as usize) else {
            return Err(bad_token(token, span, "has an unknown source modifier"));
        };
        Ok(Operand { register, selector: Selector((token >> 16) as u8), modifier, negate, span })
    }
}
