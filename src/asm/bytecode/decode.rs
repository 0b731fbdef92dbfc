//! From tokens to a program.

use super::{
    ABSOLUTE, COISSUE, COMMENT, END, NEGATED_ABSOLUTE, NOT, PARAMETER, PIXEL_SHADER, PREDICATED,
    RELATIVE, SATURATE, VERTEX_SHADER,
};
use crate::asm::limits;
use crate::asm::program::{
    Bank, Comparison, Destination, Detail, Index, Instruction, Mask, Modifier, Op, Operand,
    Predicate, Program, Register, SAMPLER_KINDS, Selector, Version,
};
use crate::asm::syntax::version::Model;
use crate::ir::semantic::{ShaderKind, Usage};
use crate::text::diagnostic::{Code, Draft, Span};

/// The kind, the major and the minor number in the first token, if it could be a version token.
fn version_token(bytes: &[u8]) -> Option<(ShaderKind, u8, u8)> {
    let token = u32::from_le_bytes(*bytes.first_chunk()?);
    let [minor, major, ..] = token.to_le_bytes();
    match token & 0xFFFF_0000 {
        PIXEL_SHADER => Some((ShaderKind::Pixel, major, minor)),
        VERTEX_SHADER => Some((ShaderKind::Vertex, major, minor)),
        _ => None,
    }
}

/// What the first token says, even if it names no profile.
pub fn model(bytes: &[u8]) -> Option<Model> {
    match version_token(bytes)? {
        (ShaderKind::Pixel, major @ ..16, minor) => {
            Some(Model::pixel(&major.to_string(), &minor.to_string()))
        }
        (ShaderKind::Vertex, ..4, _) => Some(Model::Vertex),
        _ => None,
    }
}

/// The profile that the first token names.
pub fn version(bytes: &[u8]) -> Option<Version> {
    let (kind, major, minor) = version_token(bytes)?;
    Version::numbered(kind, (major, minor))
}

/// The comments that mean something, each without the four letters that name it.
#[derive(Clone, Debug, Default)]
pub struct Comments {
    /// `CTAB`
    pub table: Option<Box<[u8]>>,
    /// `PRES`
    pub preshader: Option<Box<[u8]>>,
}

impl Comments {
    fn keep(&mut self, comment: &[u8]) {
        match comment.split_first_chunk() {
            Some((b"CTAB", body)) => self.table = Some(body.into()),
            Some((b"PRES", body)) => self.preshader = Some(body.into()),
            _ => {}
        }
    }
}

/// Appends to `program` what follows the version token. On an error it holds what came before.
pub fn decode(bytes: &[u8], program: &mut Program, comments: &mut Comments) -> Result<(), Draft> {
    let version = program.version;
    let mut tokens = Tokens { bytes, at: 4, version };
    program.reserve(bytes.len() / 16);
    loop {
        let (token, span) = tokens.next()?;
        // What follows the end token is padding, or the next thing in an archive.
        if token == END {
            return Ok(());
        }
        if token as u16 == COMMENT && token & PARAMETER == 0 {
            comments.keep(tokens.take(4 * (token >> 16) as usize)?);
        } else {
            limits::check_length(program, span)?;
            program.instructions.push(tokens.instruction(token, span)?);
        }
    }
}

pub fn damaged(span: Span, message: String) -> Draft {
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
    version: Version,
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

    #[cold]
    fn is_no(&self, what: &str, token: u32, span: Span) -> Draft {
        let model = if self.version.is_ps1() { "ps_1_x" } else { self.version.name() };
        bad_token(token, span, &format!("is no {model} {what}"))
    }

    fn next(&mut self) -> Result<(u32, Span), Draft> {
        let bytes = self.take(4)?;
        let token = u32::from_le_bytes([bytes[0], bytes[1], bytes[2], bytes[3]]);
        Ok((token, Span::new(self.at - 4, self.at)))
    }

    /// The instruction that a token starts, with its comparison.
    fn operation(&self, token: u32) -> Option<(Op, Detail)> {
        const LENGTH: u32 = 0xF << 24;
        let later = if self.version.model() > 1 { LENGTH | PREDICATED } else { 0 };
        let opcode = token & !(COISSUE | later);
        match Op::from_opcode(opcode, self.version) {
            Some(op) => {
                (!op.compares() && op.is_known_to(self.version)).then_some((op, Detail::None))
            }
            None => {
                let op = Op::from_opcode(opcode & 0xFFFF, self.version)?;
                let (_, test) = Comparison::ALL.get((opcode >> 16).checked_sub(1)? as usize)?;
                (op.compares() && later != 0).then_some((op, Detail::Comparison(*test)))
            }
        }
    }

    fn instruction(&mut self, token: u32, span: Span) -> Result<Instruction, Draft> {
        let (op, detail) =
            self.operation(token).ok_or_else(|| self.is_no("instruction", token, span))?;
        let mut instruction =
            Instruction { detail, ..Instruction::new(op, token & COISSUE != 0, span) };
        if op == Op::Dcl {
            self.declaration(&mut instruction)?;
        } else if instruction.has_destination() {
            instruction.destination = self.destination()?;
        }
        if token & PREDICATED != 0 {
            let Operand { selector, negate, .. } = self.plain_source(Bank::Predicate, 1)?;
            instruction.predicate = Some(Predicate { selector, negate });
        }
        for index in 0..instruction.sources().len() {
            instruction.operands[index] = self.source()?;
            if index == 0 && op.names_sampler() {
                let Operand { register, selector, .. } = self.plain_source(Bank::Sampler, 256)?;
                instruction.detail = Detail::Sampler(register.number as u8, selector);
            }
        }
        for value in &mut instruction.values[..op.values()] {
            let bits = self.next()?.0;
            *value = f32::from_bits(if op == Op::DefB { bits.min(1) } else { bits });
        }
        instruction.span.end = self.at as u32;
        let length = (instruction.span.end - span.end) / 4;
        if self.version.model() > 1 && token >> 24 & 0xF != length {
            return Err(bad_token(token, span, "gives a length that its operands do not have"));
        }
        Ok(instruction)
    }

    fn declaration(&mut self, instruction: &mut Instruction) -> Result<(), Draft> {
        let (token, span) = self.next()?;
        instruction.destination = self.destination()?;
        let has_usage = self.version.has_usages();
        instruction.detail = match instruction.destination.register.bank {
            Bank::Sampler => SAMPLER_KINDS
                .iter()
                .find(|kind| kind.2 == token >> 27 & 0xF)
                .map_or(Detail::None, |kind| Detail::Texture(kind.1)),
            Bank::Input | Bank::Output if has_usage => {
                match Usage::ALL.get(token as usize & 0x1F) {
                    Some((usage, _)) => Detail::Usage(usage.at((token >> 16) as u8 & 0xF)),
                    None => return Err(bad_token(token, span, "declares an unknown usage")),
                }
            }
            _ => Detail::None,
        };
        Ok(())
    }

    fn register(&mut self) -> Result<(Register, u32, Span), Draft> {
        const BEYOND_PS1: u32 = 0x4000_F800;
        const RESERVED: u32 = 0xC000;
        let (token, span) = self.next()?;
        let code = (token >> 28 & 7 | token >> 8 & 0x18) as u8;
        let number = token as u16 & 0x7FF;
        let register = match self.version.is_ps1() {
            _ if token & (PARAMETER | RESERVED) != PARAMETER => None,
            true if token & BEYOND_PS1 != 0 => None,
            true => Some(Register::new(Bank::PS1[usize::from(code & 3)], number.into())),
            false => Register::from_code(code, number, self.version),
        };
        let mut register = register.ok_or_else(|| self.is_no("register", token, span))?;
        if token & RELATIVE != 0 {
            register = register.indexed_by(self.index()?);
        }
        Ok((register, token, Span { end: self.at as u32, ..span }))
    }

    fn index(&mut self) -> Result<Index, Draft> {
        const ADDRESS: u32 = 0xB000_0000;
        const LOOP: u32 = 0xF000_0800;
        if self.version.model() == 1 {
            return Ok(Index::X);
        }
        let (token, span) = self.next()?;
        match token & 0xFF00_FFFF {
            ADDRESS => Ok(Index::ADDRESS[(token >> 16 & 3) as usize]),
            LOOP => Ok(Index::Loop),
            _ => Err(bad_token(token, span, "is no address register")),
        }
    }

    fn destination(&mut self) -> Result<Destination, Draft> {
        let (register, token, span) = self.register()?;
        // Four bits with a sign.
        let shift = ((token >> 20) as i8) >> 4;
        let hints = (token >> 20) as u8 & 0xE;
        if shift.abs() > 3 || hints >= 8 || hints != 0 && self.version.is_ps1() {
            return Err(bad_token(token, span, "has an unknown instruction modifier"));
        }
        let mask = Mask((token >> 16) as u8 & 0xF);
        Ok(Destination { register, mask, shift, saturate: token & SATURATE != 0, hints, span })
    }

    fn source(&mut self) -> Result<Operand, Draft> {
        let (register, token, span) = self.register()?;
        let code = token >> 24 & 0xF;
        let absolute = matches!(code, ABSOLUTE | NEGATED_ABSOLUTE) && !self.version.is_ps1();
        let (modifier, negate) = match Modifier::CODES.get(code as usize) {
            Some(&known) => known,
            None if absolute || code == NOT && register.bank.is_logical() => {
                (Modifier::None, code != ABSOLUTE)
            }
            None => return Err(bad_token(token, span, "has an unknown source modifier")),
        };
        let selector = Selector((token >> 16) as u8);
        Ok(Operand { register, selector, modifier, absolute, negate, span })
    }

    /// A source that can only be one of the first `count` registers of `bank`.
    fn plain_source(&mut self, bank: Bank, count: usize) -> Result<Operand, Draft> {
        let source = self.source()?;
        let Register { bank: found, relative, .. } = source.register;
        if found == bank && source.register.number() < count && relative.is_none() {
            return Ok(source);
        }
        let message = format!("`{}` stands where only a `{}#` can", source.register, bank.name());
        Err(damaged(source.span, message))
    }
}
