//! From a program to tokens.

use super::{
    ABSOLUTE, COISSUE, END, NOT, PARAMETER, PIXEL_SHADER, PREDICATED, RELATIVE, SATURATE,
    VERTEX_SHADER,
};
use crate::asm::program::{
    Bank, Destination, Detail, Index, Instruction, Mask, Modifier, Op, Operand, Program, Register,
    SAMPLER_KINDS, Selector, Version,
};

pub fn encode(program: &Program) -> Vec<u8> {
    // Direct3D 9 has no vs_1_0, and Microsoft's assembler writes this in its place.
    let version = if program.version.is_vs1() { Version::VS_1_1 } else { program.version };
    let (major, minor) = version.numbers();
    let kind = if version.is_vertex() { VERTEX_SHADER } else { PIXEL_SHADER };
    let mut encoder =
        Encoder { version, tokens: vec![kind | u32::from(major) << 8 | u32::from(minor)] };
    for &instruction in &program.instructions {
        encoder.instruction(&as_microsoft_writes(instruction, version));
    }
    encoder.tokens.into_iter().chain([END]).flat_map(u32::to_le_bytes).collect()
}

/// Microsoft's assembler writes some things in another way that means the same.
fn as_microsoft_writes(mut instruction: Instruction, version: Version) -> Instruction {
    let [first, second, _] = &mut instruction.operands;
    if instruction.op == Op::Sub && !version.is_ps1() {
        (instruction.op, second.negate) = (Op::Add, !second.negate);
    }
    let is_built_in = matches!(instruction.destination.register.bank, Bank::Pixel | Bank::Face);
    if matches!(instruction.detail, Detail::Usage(_)) && (is_built_in || !version.has_usages()) {
        instruction.detail = Detail::None;
    }
    if version.is_vs1() {
        if instruction.op.is_scalar() && first.selector == Selector::NONE {
            first.selector = Selector::ALPHA;
        }
        if let Some(rows) = instruction.op.matrix_rows()
            && instruction.destination.mask == Mask::ALL
        {
            instruction.destination.mask = Mask::first(rows);
        }
    }
    instruction
}

struct Encoder {
    version: Version,
    tokens: Vec<u32>,
}

impl Encoder {
    fn instruction(&mut self, instruction: &Instruction) {
        let start = self.tokens.len();
        let mut token = instruction.op.row().opcode | if instruction.paired { COISSUE } else { 0 };
        self.tokens.push(token);
        if instruction.op == Op::Dcl {
            self.tokens.push(PARAMETER | declaration(instruction.detail));
        }
        if instruction.has_destination() {
            self.destination(&instruction.destination);
        }
        if let Some(predicate) = instruction.predicate {
            token |= PREDICATED;
            self.plain_source(
                Register::new(Bank::Predicate, 0),
                predicate.selector,
                predicate.negate,
            );
        }
        for (index, source) in instruction.sources().iter().enumerate() {
            self.source(source);
            if let (0, Detail::Sampler(number, selector)) = (index, instruction.detail) {
                self.plain_source(Register::new(Bank::Sampler, number.into()), selector, false);
            }
        }
        self.tokens
            .extend(instruction.values.map(f32::to_bits).iter().take(instruction.op.values()));
        if let Detail::Comparison(comparison) = instruction.detail {
            token |= (comparison as u32) << 16;
        }
        if self.version.model() > 1 {
            token |= ((self.tokens.len() - start - 1) as u32) << 24;
        }
        self.tokens[start] = token;
    }

    fn register(&mut self, register: Register, fields: u32) {
        let (code, number) = register.to_code();
        let code = u32::from(code & 7) << 28 | u32::from(code >> 3) << 11;
        let relative = if register.relative.is_some() { RELATIVE } else { 0 };
        self.tokens.push(PARAMETER | code | u32::from(number) | relative | fields);
        if let Some(index) = register.relative.filter(|_| self.version.model() > 1) {
            let (address, channel) = index.place();
            let selector =
                if index == Index::Loop { Selector::NONE } else { Selector::of(channel) };
            self.plain_source(address, selector, false);
        }
    }

    fn destination(&mut self, destination: &Destination) {
        let saturate = if destination.saturate { SATURATE } else { 0 };
        let (mask, hints) = (u32::from(destination.mask.0), u32::from(destination.hints));
        let shift = destination.shift as u32 & 0xF;
        self.register(destination.register, mask << 16 | saturate | hints << 20 | shift << 24);
    }

    fn plain_source(&mut self, register: Register, selector: Selector, negate: bool) {
        self.source(&Operand { register, selector, negate, ..Operand::default() });
    }

    fn source(&mut self, source: &Operand) {
        let code = if source.absolute {
            ABSOLUTE + u32::from(source.negate)
        } else if source.negate && source.register.bank.is_logical() {
            NOT
        } else {
            // Both front ends refuse a combination without a code.
            let pair = (source.modifier, source.negate);
            Modifier::CODES.iter().position(|&code| code == pair).unwrap_or(0) as u32
        };
        self.register(source.register, u32::from(source.selector.0) << 16 | code << 24);
    }
}

fn declaration(detail: Detail) -> u32 {
    match detail {
        Detail::Usage(semantic) => semantic.usage as u32 | u32::from(semantic.index) << 16,
        Detail::Texture(kind) => {
            SAMPLER_KINDS.iter().find(|known| known.1 == kind).map_or(0, |known| known.2 << 27)
        }
        _ => 0,
    }
}
