//! From a program to tokens.

use super::{COISSUE, END, PARAMETER, PIXEL_SHADER, SATURATE};
use crate::asm::program::{Destination, Modifier, Op, Operand, Program, Register};

pub fn encode(program: &Program) -> Vec<u8> {
    let mut tokens = vec![PIXEL_SHADER | 0x100 | u32::from(program.version.0)];
    for instruction in &program.instructions {
        let coissue = if instruction.paired { COISSUE } else { 0 };
        tokens.push(u32::from(instruction.op.row().opcode) | coissue);
        if instruction.has_destination() {
            tokens.push(destination(&instruction.destination));
        }
        tokens.extend(instruction.sources().iter().map(source));
        if instruction.op == Op::Def {
            tokens.extend(instruction.values.map(f32::to_bits));
        }
    }
    tokens.push(END);
    tokens.into_iter().flat_map(u32::to_le_bytes).collect()
}

fn register(register: Register) -> u32 {
    PARAMETER | (register.bank as u32) << 28 | u32::from(register.number)
}

fn destination(destination: &Destination) -> u32 {
    let saturate = if destination.saturate { SATURATE } else { 0 };
    let shift = destination.shift as u32 & 0xF;
    register(destination.register) | u32::from(destination.mask.0) << 16 | saturate | shift << 24
}

fn source(source: &Operand) -> u32 {
    // Both front ends refuse a combination without a code.
    let code = Modifier::CODES.iter().position(|&code| code == (source.modifier, source.negate));
    register(source.register)
        | u32::from(source.selector.0) << 16
        | (code.unwrap_or(0) as u32) << 24
}
