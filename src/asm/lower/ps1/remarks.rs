//! The notes for the WGSL. Lowering only marks their places, so a host that wants a module and no
//! text pays next to nothing for them.

use naga::Module;

use super::letters::color_letters;
use super::phase;
use super::usage::Usage;
use crate::asm::bytecode::Names;
use crate::asm::program::{Op, STAGES};
use crate::asm::shader::Shader;
use crate::ir::layout::texture_binding;
use crate::ir::notes::{BodyNotes, Comment, Item, Notes};
use crate::ir::options::PhaseAlpha;

/// Something to say above a statement.
#[derive(Clone, Copy, Debug)]
pub enum Remark {
    /// The source of the instruction at this index.
    Instruction(usize),
    /// The name of this constant, if it has one.
    Constant(usize),
    Text(&'static str),
    /// After a blank line.
    Heading(&'static str),
}

/// What a ps_1_x translation keeps beside its module.
#[derive(Clone, Debug)]
pub struct Ps1 {
    pub usage: Usage,
    pub names: Names,
    pub group: u32,
    pub(super) phase_alpha: PhaseAlpha,
    /// Each with the number of statements before it.
    pub(super) remarks: Vec<(u32, Remark)>,
}

impl Ps1 {
    pub fn notes(&self, shader: &Shader, module: &Module) -> Notes {
        let stages = (0..STAGES).filter_map(|stage| {
            let (name, mut globals) = (self.names.stage(stage)?, module.global_variables.iter());
            let (texture, _) = globals.find(|(_, it)| {
                it.binding.is_some_and(|at| at.binding == texture_binding(stage))
            })?;
            Some((Item::Global(texture), name.to_owned()))
        });
        let opening = shader.opening_comment().map(|text| (Item::Module, text));
        let body = BodyNotes {
            comments: self.comments(shader),
            color_letters: color_letters(shader, &module.entry_points[0].function),
        };
        Notes { items: opening.into_iter().chain(stages).collect(), bodies: vec![body] }
    }

    fn comments(&self, shader: &Shader) -> Vec<(u32, Comment)> {
        let program = shader.program();
        let mut comments = Vec::with_capacity(self.remarks.len() + 8);
        let mut previous = program.version_span;
        for &(before, remark) in &self.remarks {
            let mut add = |comment| comments.push((before, comment));
            match remark {
                Remark::Instruction(index) => {
                    let instruction = &program.instructions[index];
                    if index == 0 || instruction.op == Op::Phase {
                        add(Comment::BlankLine);
                    }
                    shader.comments_after(previous, &mut add);
                    add(Comment::Above(self.quote(shader, index)));
                    previous = instruction.span;
                }
                Remark::Constant(index) => {
                    if let Some(name) = self.names.constant(index) {
                        add(Comment::Behind(name.to_owned()));
                    }
                }
                Remark::Text(text) => add(Comment::Above(text.to_owned())),
                Remark::Heading(text) => {
                    add(Comment::BlankLine);
                    add(Comment::Above(text.to_owned()));
                }
            }
        }
        comments
    }

    fn quote(&self, shader: &Shader, index: usize) -> String {
        let (instruction, mut out) =
            (&shader.program().instructions[index], String::with_capacity(64));
        match instruction.op {
            Op::Phase => out.push_str(phase::caption(self.phase_alpha)),
            _ => shader.push_instruction(instruction, &mut out),
        }
        if !self.usage.instructions[index].is_live && instruction.op != Op::Nop {
            out.push_str(" (unused)");
        }
        shader.push_comment_on(instruction, &mut out);
        out
    }
}
