//! The notes for the WGSL. Lowering only marks their places, so a host that wants a module and no
//! text pays next to nothing for them.

use naga::{Expression, Function, Handle, Module};

use super::phase;
use super::usage::Usage;
use crate::asm::bytecode::Names;
use crate::asm::program::{Class, Instruction, Op, STAGES};
use crate::asm::shader::Shader;
use crate::ir::layout::texture_binding;
use crate::ir::notes::{BodyNotes, Comment, Item, Notes};
use crate::ir::options::PhaseAlpha;
use crate::text::diagnostic::Span;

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
                    self.names
                        .constant(index)
                        .into_iter()
                        .for_each(|it| add(Comment::Behind(it.into())));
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

/// The swizzles of colours and registers, but for those that the author spelled with `xyzw`.
fn color_letters(shader: &Shader, function: &Function) -> Vec<Handle<Expression>> {
    let instructions = &shader.program().instructions;
    let arithmetic = instructions.iter().filter(|it| it.op.class() == Class::Arithmetic);
    let habit = arithmetic.into_iter().find_map(|it| is_in_color(shader, it.destination.span));
    let in_color = |(handle, expression): (Handle<Expression>, &Expression)| {
        let (Expression::Swizzle { vector: base, .. } | Expression::AccessIndex { base, .. }) =
            *expression
        else {
            return None;
        };
        let register = match function.expressions[base] {
            Expression::FunctionArgument(index) => function.arguments[index as usize]
                .name
                .as_deref()
                .filter(|it| it.starts_with('v'))?,
            Expression::GlobalVariable(_) | Expression::AccessIndex { .. } => return None,
            ref other => match function.named_expressions.get(&base) {
                Some(name) if name.as_bytes().get(1).is_some_and(u8::is_ascii_digit) => name,
                Some(name) => return (name == "color").then_some(handle),
                None => {
                    return matches!(
                        other,
                        Expression::ImageSample { .. } | Expression::Load { .. }
                    )
                    .then_some(handle);
                }
            },
        };
        let start = function.expressions.get_span(handle).to_range().map(|it| it.start as u32);
        let found = instructions.binary_search_by_key(&start, |it| Some(it.span.start));
        let own = found.ok().and_then(|index| own_letters(shader, &instructions[index], register));
        own.or(habit).unwrap_or(true).then_some(handle)
    };
    function.expressions.iter().filter_map(in_color).collect()
}

/// Whether the instruction spells the channels of the register called `name` with `rgba`.
fn own_letters(shader: &Shader, instruction: &Instruction, name: &str) -> Option<bool> {
    let [letter, digit, ..] = *name.as_bytes() else { return None };
    let sources = instruction.sources().iter().filter(|source| {
        source.register.bank.letter() == char::from(letter)
            && source.register.number() == usize::from(digit - b'0')
    });
    let mut spans = sources.map(|source| source.span).chain([instruction.destination.span]);
    let is_position = instruction.op == Op::TexLd;
    spans.find_map(|span| is_in_color(shader, span)).or(is_position.then_some(false))
}

/// `None` if the operand has no letters.
fn is_in_color(shader: &Shader, operand: Span) -> Option<bool> {
    let text = shader.source()?.text().as_bytes().get(operand.range())?;
    let dot = text.iter().rposition(|&byte| byte == b'.')?;
    Some(!matches!(text.get(dot + 1)?.to_ascii_lowercase(), b'w'..=b'z'))
}
