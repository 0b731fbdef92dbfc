//! Lowers a checked program straight into naga IR.
//!
//! There are no variables. Each instruction's result is a named expression, and a register is just
//! the four lanes that its channels were last given. So a masked write costs nothing, a pair is two
//! reads and then two writes, and the alpha reset is one more named expression.

mod arithmetic;
mod declare;
mod layout;
mod output;
mod registers;

mod texture;
pub mod usage;

use crate::ir::builder::{Builder, Lane, Value};
use naga::Module;
use usage::Usage;

use crate::asm::program::{Class, Instruction, Op, Program, Register, STAGES};
use crate::ir::interface::INPUTS;
use crate::ir::options::Options;
use crate::text::diagnostic::Span;

/// Something to say above a statement. naga IR has no comments, so these travel beside it.
#[derive(Clone, Copy, Debug)]
pub enum Remark {
    /// The source of the instruction at this index.
    Instruction(usize),
    /// The name of this constant, if it has one.
    Constant(usize),
    Text(&'static str),
}

#[derive(Clone, Debug)]
pub struct Lowered {
    pub module: Module,
    pub usage: Usage,
    /// Each with the number of statements before it.
    pub remarks: Vec<(u32, Remark)>,
}

struct Lowering<'a> {
    program: &'a Program,
    options: &'a Options,
    usage: &'a Usage,
    build: Builder,
    remarks: Vec<(u32, Remark)>,
    registers: [[Lane; 4]; Register::COUNT],
    /// How many values each register has had, for the next one's name.
    generations: [u16; Register::COUNT],
    /// By location.
    inputs: [Lane; INPUTS.len()],
    uniforms: Option<Value>,
    /// Each stage's texture and sampler.
    stages: [Option<(Value, Value)>; STAGES],
    /// The rows that the pads of the current matrix have supplied.
    rows: [Lane; 3],
    /// Conditions of `texkill`s that wait for the last sample.
    kills: Vec<Value>,
    depth: Option<Value>,
}

pub fn lower(program: &Program, options: &Options) -> Lowered {
    let usage = Usage::of(program, options);
    let count = program.instructions.len();
    let mut lowering = Lowering {
        program,
        options,
        usage: &usage,
        build: Builder::new(count),
        remarks: Vec::with_capacity(count + 4),
        registers: Default::default(),
        generations: Default::default(),
        inputs: Default::default(),
        uniforms: None,
        stages: Default::default(),
        rows: Default::default(),
        kills: Vec::new(),
        depth: None,
    };
    lowering.point_at(program.version_span);
    lowering.declare();
    let mut index = 0;
    for slot in program.slots() {
        let mut results = [None; 2];
        for (result, instruction) in results.iter_mut().zip(slot) {
            *result = lowering.instruction(instruction, index);
            index += 1;
        }
        for (result, instruction) in results.into_iter().zip(slot) {
            if let Some(value) = result {
                lowering.store(
                    instruction.destination.register,
                    instruction.written_channels(),
                    value,
                );
            }
        }
    }
    lowering.output();
    let Lowering { build, remarks, .. } = lowering;
    let (module, _) = build.finish(naga::ShaderStage::Fragment, &options.entry_point);
    Lowered { module, usage, remarks }
}

impl Lowering<'_> {
    fn point_at(&mut self, span: Span) {
        self.build.span = naga::Span::new(span.start, span.end);
    }

    fn remark(&mut self, remark: Remark) {
        self.remarks.push((self.build.mark(), remark));
    }

    /// The named value that the instruction writes, if it writes one that matters.
    fn instruction(&mut self, instruction: &Instruction, index: usize) -> Option<Value> {
        self.remark(Remark::Instruction(index));
        if !self.usage.live[index] {
            return None;
        }
        self.point_at(instruction.span);
        let value = match instruction.op.class() {
            Class::Setup if instruction.op == Op::Def => return Some(self.define(instruction)),
            Class::Setup => {
                self.reset_alphas();
                return None;
            }
            Class::Arithmetic => self.arithmetic(instruction),
            Class::Texture => self.texture(instruction, index)?,
        };
        Some(self.result(instruction, value))
    }
}
