//! Finds the matrix that a vertex shader in assembly computes its position with.

use crate::asm::program::{Bank, Detail, Instruction, Op, Register};
use crate::asm::shader::Shader;
use crate::ir::semantic::Semantic;
use crate::scene::camera::Meaning;

/// The first of its four constants, and the matrix whose columns they must hold.
///
/// It follows the position's x backwards. `m4x4` and `dp4` take a column from each constant, and a
/// sum of `mul`, `mad` and `add` takes a row.
pub fn matrix(shader: &Shader) -> Option<(usize, Meaning)> {
    let instructions = &shader.program().instructions;
    let (mut wanted, mut rows) = (output(instructions), Vec::new());
    for instruction in instructions.iter().rev() {
        if instruction.destination.register != wanted || !instruction.destination.mask.has(0) {
            continue;
        }
        let mut sources = instruction.sources().iter().map(|source| source.register);
        match instruction.op {
            Op::Mov => wanted = sources.next()?,
            Op::M4x4 | Op::Dp4 if rows.is_empty() => {
                return Some((constant(instruction)?, Meaning::WORLD_VIEW_PROJECTION));
            }
            Op::Mad | Op::Add => {
                rows.push(constant(instruction)?);
                wanted = sources.rfind(|source| source.bank != Bank::Constant)?;
            }
            Op::Mul => {
                rows.push(constant(instruction)?);
                let first = *rows.iter().min()?;
                let is_whole = (first..first + 4).all(|row| rows.contains(&row));
                return is_whole.then_some((first, Meaning::WORLD_VIEW_PROJECTION_TRANSPOSE));
            }
            _ => return None,
        }
    }
    None
}

/// The register that takes the position.
fn output(instructions: &[Instruction]) -> Register {
    let declares_it = |instruction: &&Instruction| {
        instruction.detail == Detail::Usage(Semantic::POSITION)
            && instruction.destination.register.bank == Bank::Output
    };
    let declared = instructions.iter().find(declares_it);
    declared.map_or(Register::new(Bank::Position, 0), |found| found.destination.register)
}

/// The number of the first constant that it reads with no index.
fn constant(instruction: &Instruction) -> Option<usize> {
    let mut registers = instruction.sources().iter().map(|source| source.register);
    let is_plain = |found: &Register| found.bank == Bank::Constant && found.relative.is_none();
    registers.find(is_plain).map(Register::number)
}
