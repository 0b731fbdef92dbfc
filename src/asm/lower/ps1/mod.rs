//! Lowers a checked ps_1_x shader straight into naga IR.
//!
//! There are no variables. Each value that a register takes is a named expression (`r0a`, `r0b`),
//! so a pair is two reads and then two writes, and the alpha reset is one more named expression.

mod arithmetic;
mod declare;
mod layout;
mod letters;
mod output;
mod phase;
mod registers;
mod remarks;
mod texture;
pub mod usage;

use naga::Module;

use self::registers::{Reading, Written};
pub use self::remarks::Ps1;
use self::remarks::Remark;
use self::usage::Usage;
use crate::asm::program::{Class, Instruction, Op, Program, Register, STAGES};
use crate::asm::shader::Shader;
use crate::ir::builder::{Builder, Lane, Value};
use crate::ir::interface::INPUTS;
use crate::ir::options::Options;
use crate::text::diagnostic::Span;

struct Lowering<'a> {
    program: &'a Program,
    options: &'a Options,
    usage: &'a Usage,
    build: Builder,
    remarks: Vec<(u32, Remark)>,
    /// The components of a value stand where its channels do, unless it is a scalar.
    registers: [Option<Written>; Register::COUNT],
    /// How many values each register has had, for the next one's name.
    generations: [u16; Register::COUNT],
    /// The sources with a modifier so far.
    modified: Vec<(Reading, Value)>,
    /// By location.
    inputs: [Option<Value>; INPUTS.len()],
    uniforms: Option<Value>,
    /// Each stage's texture and sampler.
    stages: [Option<(Value, Value)>; STAGES],
    /// The rows that the pads of the current matrix have supplied.
    rows: [Lane; 3],
    /// Conditions of `texkill`s that wait for the last sample.
    kills: Vec<Value>,
    depth: Option<Value>,
}

pub fn lower(shader: &Shader, options: &Options) -> (Module, Ps1) {
    let program = shader.program();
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
        modified: Vec::new(),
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
        lowering.slot(slot, index);
        index += slot.len();
    }
    lowering.output();
    let Lowering { build, remarks, .. } = lowering;
    let (module, _) = build.finish(naga::ShaderStage::Fragment, &options.entry_point);
    let (names, group, phase_alpha) = (shader.names().clone(), options.group, options.phase_alpha);
    (module, Ps1 { usage, names, group, phase_alpha, remarks })
}

impl Lowering<'_> {
    fn point_at(&mut self, span: Span) {
        self.build.span = naga::Span::new(span.start, span.end);
    }

    fn remark(&mut self, remark: Remark) {
        self.remarks.push((self.build.mark(), remark));
    }

    /// One instruction or a pair, from the index `first` on.
    fn slot(&mut self, slot: &[Instruction], first: usize) {
        match slot {
            [a, b] if a.destination.register == b.destination.register => {
                // The two halves of one register are one value.
                (first..first + 2).for_each(|index| self.remark(Remark::Instruction(index)));
                let halves = [self.instruction(a, first), self.instruction(b, first + 1)];
                let whole = self.whole_register(a.destination.register, halves, first);
                self.write(a.destination.register, whole);
            }
            _ => {
                let mut values = [None; 2];
                for (index, (instruction, value)) in (first..).zip(slot.iter().zip(&mut values)) {
                    self.remark(Remark::Instruction(index));
                    let part = self.instruction(instruction, index);
                    *value =
                        self.whole_register(instruction.destination.register, [part, None], index);
                }
                for (instruction, value) in slot.iter().zip(values) {
                    self.write(instruction.destination.register, value);
                }
            }
        }
    }

    /// What the instruction writes, if it writes something that matters.
    fn instruction(&mut self, instruction: &Instruction, index: usize) -> Option<Written> {
        if !self.usage.instructions[index].is_live {
            return None;
        }
        self.point_at(instruction.span);
        let value = match instruction.op.class() {
            Class::Setup if instruction.op == Op::Def => {
                self.define(instruction);
                return None;
            }
            Class::Setup => {
                self.reset_alphas();
                return None;
            }
            Class::Arithmetic => self.arithmetic(instruction),
            Class::Texture => self.texture(instruction, index)?,
        };
        Some((instruction.destination.mask, self.scaled(instruction, value)))
    }
}
