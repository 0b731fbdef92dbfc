//! Chooses between `rgba` and `xyzw` for each swizzle, as the author did.

use naga::{Expression, Function, Handle};

use crate::asm::program::{Class, Instruction, Op};
use crate::asm::shader::Shader;
use crate::text::diagnostic::Span;

/// What a swizzle is taken of.
enum Swizzled<'a> {
    /// A value of a register, by its name in the WGSL.
    Register(&'a str),
    Color,
    Other,
}

/// The swizzles of colours and registers, but for those that the author spelled with `xyzw`.
pub fn color_letters(shader: &Shader, function: &Function) -> Vec<Handle<Expression>> {
    let instructions = &shader.program().instructions;
    let mut arithmetic = instructions.iter().filter(|it| it.op.class() == Class::Arithmetic);
    let habit = arithmetic.find_map(|it| is_in_color(shader, it.destination.span));
    let as_written = |swizzle, register| {
        let start = function.expressions.get_span(swizzle).to_range().map(|it| it.start as u32);
        let index = instructions.binary_search_by_key(&start, |it| Some(it.span.start)).ok()?;
        own_letters(shader, &instructions[index], register)
    };
    let in_color = |&(swizzle, expression): &(_, &Expression)| match swizzled(function, expression)
    {
        Swizzled::Register(name) => as_written(swizzle, name).or(habit).unwrap_or(true),
        Swizzled::Color => true,
        Swizzled::Other => false,
    };
    function.expressions.iter().filter(in_color).map(|(swizzle, _)| swizzle).collect()
}

fn swizzled<'a>(function: &'a Function, swizzle: &Expression) -> Swizzled<'a> {
    let (Expression::Swizzle { vector: base, .. } | Expression::AccessIndex { base, .. }) =
        *swizzle
    else {
        return Swizzled::Other;
    };
    match function.expressions[base] {
        Expression::FunctionArgument(index) => match &function.arguments[index as usize].name {
            Some(name) if name.starts_with('v') => Swizzled::Register(name),
            _ => Swizzled::Other,
        },
        Expression::GlobalVariable(_) | Expression::AccessIndex { .. } => Swizzled::Other,
        ref value => match (function.named_expressions.get(&base), value) {
            (Some(name), _) if name.as_bytes().get(1).is_some_and(u8::is_ascii_digit) => {
                Swizzled::Register(name)
            }
            (Some(name), _) if name == "color" => Swizzled::Color,
            (None, Expression::ImageSample { .. } | Expression::Load { .. }) => Swizzled::Color,
            _ => Swizzled::Other,
        },
    }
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
