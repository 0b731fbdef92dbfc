//! How control and values flow through a shader of any model but ps_1_x. The checker and the
//! lowering both rely on this.

mod access;
mod channels;

use std::collections::BTreeMap;
use std::ops::Range;

pub use access::{PORTS, reach};
pub use channels::{Channels, SLOTS, slot};

use crate::asm::limits;
use crate::asm::program::{Bank, Detail, Instruction, Op, Program};
use crate::ir::state::TextureKind;
use crate::text::diagnostic::{Code, Draft, Span};

/// A shader whose blocks all close, and whose calls all end.
#[derive(Debug, Default)]
pub struct Outline {
    pub main: Routine,
    /// By label.
    pub routines: BTreeMap<u16, Routine>,
    /// The labels, each after those that it calls.
    pub order: Vec<u16>,
    /// The declared kind of each `s#`.
    pub samplers: [Option<TextureKind>; 16],
    /// The inputs and the outputs that have a `dcl`.
    pub declared: Channels,
}

/// All but `body` take in what it calls.
#[derive(Clone, Debug, Default)]
pub struct Routine {
    /// Its instructions, without `label` and `ret`.
    pub body: Range<usize>,
    pub written: Channels,
    /// What it reads or writes. Of the main routine this is not kept.
    pub touched: Channels,
    /// Whether it has a `texkill`.
    pub discards: bool,
    size: Size,
}

#[derive(Clone, Copy, Debug, Default)]
struct Size {
    instructions: usize,
    loop_depth: usize,
    /// 0 until it is measured.
    call_depth: usize,
}

fn fault(span: Span, message: impl Into<String>, help: impl Into<String>) -> Draft {
    Draft::error(Code::ControlFlow, span, message).help(help)
}

fn beyond_limit(span: Span, what: &str, limit: usize) -> Draft {
    Draft::error(Code::Limit, span, format!("{what} the limit of {limit}"))
        .help("flatten the flow of control, or split the work over two passes")
}

impl Outline {
    /// Each instruction of `program` must have a meaning of its own.
    pub fn of(program: &Program) -> Result<Box<Self>, Draft> {
        let mut outline = Box::<Self>::default();
        for declaration in program.instructions.iter().filter(|found| found.op == Op::Dcl) {
            let register = declaration.destination.register;
            outline.declared.add(register, declaration.destination.mask);
            if register.bank == Bank::Sampler {
                outline.samplers[register.number()] = match declaration.detail {
                    Detail::Texture(kind) => Some(kind),
                    _ => Some(TextureKind::default()),
                };
            }
        }
        outline.split(&program.instructions)?;
        for label in outline.routines.keys().copied().collect::<Vec<_>>() {
            outline.measure_routine(&program.instructions, &mut vec![label])?;
        }
        outline.main =
            outline.measure(&program.instructions, outline.main.body.clone(), &mut Vec::new())?;
        Ok(outline)
    }

    pub fn callee(&self, instruction: &Instruction) -> Option<&Routine> {
        self.routines.get(&instruction.callee()?)
    }

    /// Finds the routines.
    fn split(&mut self, instructions: &[Instruction]) -> Result<(), Draft> {
        let next_label = |from: usize| {
            let mut rest = instructions[from..].iter();
            rest.position(|found| found.op == Op::Label).map_or(instructions.len(), |at| from + at)
        };
        let mut end = next_label(0);
        self.main.body = body(instructions, 0..end)?;
        while let Some(label) = instructions.get(end) {
            let start = end + 1;
            end = next_label(start);
            let routine = Routine { body: body(instructions, start..end)?, ..Routine::default() };
            let name = label.operands[0].register;
            if let Some(first) = self.routines.insert(name.number, routine) {
                let error =
                    fault(label.span, format!("`{name}` labels two routines"), "renumber one");
                return Err(
                    error.also(instructions[first.body.start - 1].span, "the first is here")
                );
            }
        }
        Ok(())
    }

    /// Measures the last of `callers`, unless that is done.
    fn measure_routine(
        &mut self,
        instructions: &[Instruction],
        callers: &mut Vec<u16>,
    ) -> Result<Routine, Draft> {
        let label = callers[callers.len() - 1];
        let mut routine = self.routines[&label].clone();
        if routine.size.call_depth == 0 {
            routine = self.measure(instructions, routine.body, callers)?;
            self.routines.insert(label, routine.clone());
            self.order.push(label);
        }
        Ok(routine)
    }

    fn measure(
        &mut self,
        instructions: &[Instruction],
        body: Range<usize>,
        callers: &mut Vec<u16>,
    ) -> Result<Routine, Draft> {
        let mut routine = Routine { body: body.clone(), ..Routine::default() };
        let (mut size, mut loops) =
            (Size { instructions: body.len(), loop_depth: 0, call_depth: 1 }, 0);
        for instruction in &instructions[body] {
            let mut called = Size::default();
            match instruction.op {
                Op::Rep | Op::Loop => loops += 1,
                Op::EndRep | Op::EndLoop => loops -= 1,
                Op::TexKill => routine.discards = true,
                Op::Call | Op::CallNz => {
                    let callee = self.measure_callee(instructions, instruction, callers)?;
                    routine.touched |= callee.touched;
                    routine.discards |= callee.discards;
                    called = callee.size;
                }
                _ => {}
            }
            self.add_writes(instruction, &mut routine.written);
            if !callers.is_empty() {
                self.add_reads(instruction, instruction.results(), &mut routine.touched);
            }
            if instruction.op.is_flow() {
                size.take_in(called, loops, instruction.span)?;
            }
        }
        Ok(Routine { touched: routine.touched | routine.written, size, ..routine })
    }

    fn measure_callee(
        &mut self,
        instructions: &[Instruction],
        call: &Instruction,
        callers: &mut Vec<u16>,
    ) -> Result<Routine, Draft> {
        let (name, span) = (call.operands[0].register, call.operands[0].span);
        if !self.routines.contains_key(&name.number) {
            let help =
                format!("after the main routine's `ret`, write `label {name}`, its code and `ret`");
            return Err(fault(span, format!("no routine has the label `{name}`"), help));
        }
        if callers.contains(&name.number) {
            let message = format!("`{name}` comes to call itself");
            return Err(fault(span, message, "a shader has no stack; use `rep` or `loop`"));
        }
        if callers.len() > limits::CALL_DEPTH {
            return Err(beyond_limit(span, "calls nest deeper than", limits::CALL_DEPTH));
        }
        callers.push(name.number);
        let callee = self.measure_routine(instructions, callers);
        callers.pop();
        callee
    }
}

impl Size {
    /// Adds what is `called` inside so many `loops`.
    fn take_in(&mut self, called: Self, loops: usize, span: Span) -> Result<(), Draft> {
        self.instructions += called.instructions;
        self.loop_depth = self.loop_depth.max(loops + called.loop_depth);
        self.call_depth = self.call_depth.max(1 + called.call_depth);
        let measures = [
            (
                self.instructions,
                limits::INLINED_INSTRUCTIONS,
                "calls multiply the instructions past",
            ),
            (self.loop_depth, limits::LOOP_DEPTH, "loops nest deeper than"),
            (self.call_depth - 1, limits::CALL_DEPTH, "calls nest deeper than"),
        ];
        match measures.into_iter().find(|(measure, limit, _)| measure > limit) {
            Some((_, limit, what)) => Err(beyond_limit(span, what, limit)),
            None => Ok(()),
        }
    }
}

/// The part of a routine before its `ret`, if its blocks are whole.
fn body(instructions: &[Instruction], mut range: Range<usize>) -> Result<Range<usize>, Draft> {
    if instructions[range.clone()].last().is_some_and(|last| last.op == Op::Ret) {
        range.end -= 1;
    }
    let mut open: Vec<&Instruction> = Vec::new();
    for instruction in instructions[range.clone()].iter().filter(|found| found.op.is_flow()) {
        let (op, span) = (instruction.op, instruction.span);
        let in_loop = || open.iter().any(|block| block.op.opens_loop());
        if op == Op::Ret {
            let help = "a routine has one `ret`, at its end; skip code with `if`";
            return Err(fault(span, "this `ret` does not end its routine", help));
        }
        if matches!(op, Op::Break | Op::BreakCompare | Op::BreakP) && !in_loop() {
            let help = "it must stand between `rep` and `endrep` or `loop` and `endloop`, in the same routine";
            return Err(fault(span, format!("`{}` has no loop to leave", op.name()), help));
        }
        if op.closes_block() {
            close(open.pop(), instruction)?;
        }
        if op.opens_block() {
            if open.len() == limits::BLOCK_DEPTH {
                return Err(beyond_limit(span, "blocks nest deeper than", limits::BLOCK_DEPTH));
            }
            open.push(instruction);
        }
    }
    match open.pop() {
        Some(block) => {
            let help = format!("end it with `{}`", ending(block.op).name());
            Err(fault(block.span, format!("this `{}` is never closed", block.op.name()), help))
        }
        None => Ok(range),
    }
}

fn ending(opening: Op) -> Op {
    match opening {
        Op::Rep => Op::EndRep,
        Op::Loop => Op::EndLoop,
        _ => Op::EndIf,
    }
}

fn close(block: Option<&Instruction>, closing: &Instruction) -> Result<(), Draft> {
    let name = closing.op.name();
    let Some(block) = block else {
        return Err(fault(closing.span, format!("no block is open at this `{name}`"), "remove it"));
    };
    let is_else = closing.op == Op::Else && matches!(block.op, Op::If | Op::IfCompare);
    if is_else || closing.op == ending(block.op) {
        return Ok(());
    }
    let message = format!("`{name}` cannot close `{}`", block.op.name());
    let help = format!("that takes `{}`", ending(block.op).name());
    Err(fault(closing.span, message, help).also(block.span, "the open block starts here"))
}
