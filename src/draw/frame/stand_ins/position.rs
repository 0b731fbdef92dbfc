//! Finds how a vertex shader wants the matrix that it computes its position with.

use crate::asm::program::{Bank, Detail, Instruction, Op, Register};
use crate::asm::shader::Shader;
use crate::draw::bind::Values;
use crate::hlsl::tree::{Entry, Expr, Intrinsic, Kind, Shape, Storage};
use crate::ir::semantic::Semantic;
use crate::scene::camera::Meaning;

/// Whether HLSL takes its position to the screen only by `mul(matrix, vector)`. Its host, such as
/// RenderMonkey or Ogre, then gave it the transposes of Direct3D's matrices.
pub fn wants_transposes(entry: &Entry, values: &Values) -> bool {
    let projects = |operand: &Expr| {
        let Kind::Global(id) = operand.kind else { return false };
        let Storage::Parameter(index) = entry.unit[id].storage else { return false };
        values.follows[index].as_ref().is_some_and(|following| following.meaning.projects())
    };
    let is_vector = |operand: &Expr| matches!(operand.ty.shape(), Some(Shape::Vector(_)));
    let has_matrix_at = |side: usize| {
        entry.has_term(&|term| {
            matches!(&term.kind, Kind::Intrinsic(Intrinsic::Mul, operands)
                if projects(&operands[side]) && is_vector(&operands[1 - side]))
        })
    };
    has_matrix_at(0) && !has_matrix_at(1)
}

/// For assembly: the first of its four constants, and the matrix whose columns they must hold.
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
                return is_whole.then_some((first, Meaning::WORLD_VIEW_PROJECTION.transposed()));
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
