//! Lowers every model but ps_1_x, vertex and pixel shaders alike.
//!
//! Each instruction's result is a named expression, and a register is the four lanes that its
//! channels were last given. A channel moves into a variable only where a branch, a loop or a
//! subroutine writes it and later code reads it.

mod arithmetic;
mod constants;
mod control;
mod form;
mod helpers;
mod live;
mod ports;
mod preshader;
mod registers;
mod relative;
mod slopes;
mod texture;
mod uniforms;
mod variables;

use std::collections::BTreeMap;
use std::ops::Range;

use naga::{Function, Handle};

use crate::asm::flow::{Channels, Outline, PORTS, SLOTS};
use crate::asm::program::{Instruction, Op, Register, Version};
use crate::asm::shader::Shader;
use crate::ir::link::Stage;
use crate::ir::notes::{Comment, Item};
use crate::ir::semantic::Semantic;
use crate::text::diagnostic::Span;
use live::Liveness;

/// What a shader's surroundings say about its registers.
#[derive(Clone, Debug, Default)]
pub struct Bindings {
    /// What each `v#` is, in a vs_1_1 shader with no `dcl`. `None` is Direct3D 8's standard.
    pub inputs: [Option<Semantic>; PORTS],
    /// For each constant of the shader's table, the effect's parameter that feeds it. Without one,
    /// its registers are states of the pass.
    pub parameters: Vec<Option<usize>>,
    /// What to call the `c#`, `i#`, `b#` and `s#` that the table does not name.
    pub register_names: Vec<(Register, String)>,
    /// As `parameters`, for the inputs of the shader's preshader.
    pub preshader_inputs: Vec<Option<usize>>,
}

struct Lowering<'a, 's> {
    stage: &'a mut Stage<'s>,
    shader: &'a Shader,
    version: Version,
    instructions: &'a [Instruction],
    outline: &'a Outline,
    bindings: &'a Bindings,
    live: &'a Liveness,
    state: registers::State,
    /// How many values each register has had, for the next one's name.
    generations: [u32; SLOTS],
    variables: variables::Variables,
    constants: constants::Constants,
    uniforms: uniforms::Uniforms,
    lookups: relative::Lookups,
    helpers: helpers::Helpers,
    slopes: slopes::Slopes,
    /// The blocks around the current instruction, innermost last.
    open: Vec<control::Open>,
    /// By label.
    functions: BTreeMap<u16, Handle<Function>>,
    in_subroutine: bool,
}

/// Builds the stage's entry point, and gives it its outputs. ps_1_x has a lowering of its own.
pub fn into_stage(shader: &Shader, bindings: &Bindings, stage: &mut Stage) {
    let Some(outline) = shader.outline() else { return };
    let program = shader.program();
    let outputs = ports::outputs(program, outline);
    let live = Liveness::of(&program.instructions, outline, ports::channels(&outputs));
    stage.build.notes.items.extend(shader.opening_comment().map(|text| (Item::Module, text)));
    let mut lowering = Lowering {
        stage,
        shader,
        version: program.version,
        instructions: &program.instructions,
        outline,
        bindings,
        live: &live,
        state: registers::State::new(Channels::default(), Channels::default()),
        generations: [0; SLOTS],
        variables: variables::Variables::new(outline, &live),
        constants: Default::default(),
        uniforms: Default::default(),
        lookups: Default::default(),
        helpers: Default::default(),
        slopes: slopes::Slopes::of(&program.instructions, outline, &live),
        open: Vec::new(),
        functions: BTreeMap::new(),
        in_subroutine: false,
    };
    lowering.point_at(program.version_span);
    lowering.find_constants();
    lowering.subroutines();
    lowering.preset_inputs();
    lowering.preset_outputs(&outputs);
    lowering.load_constants();
    lowering.hoist_from_subroutines();
    lowering.body(outline.main.body.clone());
    lowering.finish_kills();
    lowering.give_outputs(&outputs);
}

impl Lowering<'_, '_> {
    fn point_at(&mut self, span: Span) {
        self.stage.build.span = naga::Span::new(span.start, span.end);
    }

    fn body(&mut self, Range { start: mut index, end }: Range<usize>) {
        let mut after_setup = false;
        while index < end {
            let instruction = &self.instructions[index];
            let (op, is_live) = (instruction.op, !self.live.wanted[index].is_empty());
            let is_setup = op == Op::Dcl || op.defines();
            if std::mem::replace(&mut after_setup, is_setup) && !is_setup {
                self.stage.build.note(Comment::BlankLine);
            }
            self.comments_before(index);
            self.point_at(instruction.span);
            if is_setup || op == Op::Nop {
                self.quote(instruction, "");
            } else if !is_live {
                self.quote(instruction, " (unused)");
                index = self.live.blocks.get(&index).map_or(index, |block| block.end);
            } else if op.is_flow() {
                self.control(index);
            } else {
                self.quote(instruction, "");
                self.instruction(index);
            }
            index += 1;
        }
    }

    /// What the author wrote on the lines above an instruction.
    fn comments_before(&mut self, index: usize) {
        let previous = match index.checked_sub(1) {
            Some(previous) => self.instructions[previous].span,
            None => self.shader.program().version_span,
        };
        if previous != self.instructions[index].span {
            self.shader.comments_after(previous, |comment| self.stage.build.note(comment));
        }
    }

    /// Puts the instruction in a comment above what is built next.
    fn quote(&mut self, instruction: &Instruction, remark: &str) {
        let mut text = String::with_capacity(48);
        self.shader.push_instruction(instruction, &mut text);
        text.push_str(remark);
        self.shader.push_comment_on(instruction, &mut text);
        self.stage.build.comment(text);
    }

    fn instruction(&mut self, index: usize) {
        let (instruction, wanted) = (&self.instructions[index], self.live.wanted[index]);
        if instruction.op == Op::TexKill {
            return self.kill(index);
        }
        let mut value = self.hoisted(index).unwrap_or_else(|| self.compute(instruction, wanted));
        // An address has been clamped, before it was made whole.
        if instruction.destination.saturate && value.kind == naga::ScalarKind::Float {
            value = self.stage.build.saturate(value);
        }
        self.write_result(instruction, wanted, value);
    }
}
