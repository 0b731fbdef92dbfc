//! Finds reads of what nothing has written or declared, and outputs that stay unwritten.

use std::ops::Range;

use crate::asm::flow::{Channels, Outline, PORTS};
use crate::asm::program::{Bank, Detail, Instruction, Mask, Op, Program, Register};
use crate::ir::semantic::Semantic;
use crate::text::diagnostic::{Code, Draft, Drafts, Span};

struct Reads<'a> {
    program: &'a Program,
    outline: &'a Outline,
    /// On any path. What has been reported counts too, so that it is reported once.
    written: Channels,
    reported_samplers: u16,
    drafts: &'a mut Drafts,
}

pub fn check(program: &Program, outline: &Outline, drafts: &mut Drafts) {
    let mut reads =
        Reads { program, outline, written: Channels::default(), reported_samplers: 0, drafts };
    if program.version.is_vs1() && outline.declared.is_empty() {
        // Direct3D 8 declares its inputs outside the shader.
        for number in 0..PORTS {
            reads.written.add(Register::new(Bank::Input, number), Mask::ALL);
        }
    }
    reads.routine(outline.main.body.clone(), 0);
    // A routine may be called from anywhere, a loop included.
    outline.routines.values().for_each(|routine| reads.written |= routine.written);
    outline.routines.values().for_each(|routine| reads.routine(routine.body.clone(), 1));
    main_output(program, outline, drafts);
}

/// The channels of the result whose sources must be there. Microsoft's validator asks more of two
/// instructions than their masks do.
fn counted(instruction: &Instruction) -> Mask {
    match instruction.op {
        Op::Dst => Mask::ALL,
        Op::Lit => instruction.results() | Mask::of(1),
        _ => instruction.results(),
    }
}

impl Reads<'_> {
    /// `counters` is how many `loop` blocks may stand around it.
    fn routine(&mut self, body: Range<usize>, mut counters: usize) {
        let (outline, instructions) = (self.outline, &self.program.instructions[body]);
        let mut loops = 0;
        for (index, instruction) in instructions.iter().enumerate() {
            let op = instruction.op;
            if op.opens_loop() && loops == 0 {
                self.earlier_turns(&instructions[index..]);
            }
            loops += isize::from(op.opens_loop()) - isize::from(op.closes_loop());
            counters += usize::from(op == Op::Loop);
            counters -= usize::from(op == Op::EndLoop);
            outline.visit_reads(instruction, counted(instruction), |register, channels, span| {
                if register.relative.is_none() && (register.bank != Bank::Loop || counters == 0) {
                    self.read(register, channels, span);
                }
            });
            self.undeclared(instruction);
            outline.add_writes(instruction, &mut self.written);
        }
    }

    /// A turn of the loop that `instructions` start with can read what the turn before wrote.
    fn earlier_turns(&mut self, instructions: &[Instruction]) {
        let mut open = 0;
        for instruction in instructions {
            open += isize::from(instruction.op.opens_block())
                - isize::from(instruction.op.closes_block());
            if open == 0 {
                break;
            }
            self.outline.add_writes(instruction, &mut self.written);
        }
    }

    fn read(&mut self, register: Register, channels: Mask, span: Span) {
        let missing = channels - self.written.of(register);
        let (code, message, help) = match register.bank {
            _ if missing.is_empty() => return,
            Bank::Temporary | Bank::Address | Bank::Predicate => (
                Code::UninitializedRead,
                format!("`{register}.{}` is read before anything writes it", missing.axes()),
                "it reads as 0 here, and Direct3D refuses the shader; write it first".to_owned(),
            ),
            Bank::Loop => (
                Code::UninitializedRead,
                "`aL` is read outside any `loop`".to_owned(),
                "it reads as 0 here; `rep` has no counter, so use `loop aL, i0`".to_owned(),
            ),
            Bank::Input | Bank::Texture | Bank::Pixel | Bank::Face
                if self.outline.declared.of(register).is_empty() =>
            {
                self.written.add(register, Mask::ALL);
                let has_usage = register.bank == Bank::Input && self.program.version.has_usages();
                let help = match has_usage {
                    true => {
                        format!("it reads as 0 here; write the like of `dcl_texcoord0 {register}`")
                    }
                    false => format!("write `dcl {register}` before the first instruction"),
                };
                (Code::Declaration, format!("`{register}` is read, and never declared"), help)
            }
            _ => return,
        };
        self.written.add(register, missing);
        self.drafts.push(Draft::warning(code, span, message).help(help));
    }

    /// A sampler or an `o#` with no `dcl`.
    fn undeclared(&mut self, instruction: &Instruction) {
        let (register, span) = (instruction.destination.register, instruction.span);
        let mut warn = |message: String, help: String| {
            self.drafts.push(Draft::warning(Code::Declaration, span, message).help(help));
        };
        if let Detail::Sampler(number, _) = instruction.detail
            && self.outline.samplers[usize::from(number)].is_none()
            && self.reported_samplers & 1 << number == 0
        {
            self.reported_samplers |= 1 << number;
            warn(
                format!("`s{number}` is sampled, and never declared"),
                format!(
                    "it counts as 2D here; write `dcl_2d s{number}`, `dcl_cube` or `dcl_volume`"
                ),
            );
        }
        if register.bank == Bank::Output
            && register.relative.is_none()
            && (self.outline.declared | self.written).of(register).is_empty()
        {
            warn(
                format!("`{register}` is written, and never declared"),
                format!("the value goes nowhere; write the like of `dcl_texcoord0 {register}`"),
            );
        }
    }
}

/// The position or the first colour must be whole.
fn main_output(program: &Program, outline: &Outline, drafts: &mut Drafts) {
    let version = program.version;
    let declares_position = |found: &&Instruction| {
        found.detail == Detail::Usage(Semantic::POSITION)
            && found.destination.register.bank == Bank::Output
    };
    let register = match (version.is_vertex(), version.model()) {
        (false, _) => Some(Register::new(Bank::Target, 0)),
        (true, 3) => program
            .instructions
            .iter()
            .find(declares_position)
            .map(|found| found.destination.register),
        (true, _) => Some(Register::new(Bank::Position, 0)),
    };
    let unwritten = |register| (register, Mask::ALL - outline.main.written.of(register));
    let message = match register.map(unwritten) {
        Some((_, Mask::NONE)) => return,
        Some((register, Mask::ALL)) => format!("`{register}` is never written"),
        Some((register, missing)) => format!("`{register}.{}` is never written", missing.axes()),
        None => "no output is declared with `dcl_position`".to_owned(),
    };
    let writes_it =
        |found: &&Instruction| found.op.writes() && Some(found.destination.register) == register;
    let span =
        program.instructions.iter().rfind(writes_it).map_or(program.version_span, |last| last.span);
    let what = if version.is_vertex() { "position" } else { "colour" };
    let help = format!(
        "Direct3D wants all four channels of the {what}; here the rest comes from (0, 0, 0, 1)"
    );
    drafts.push(Draft::warning(Code::OutputUnwritten, span, message).help(help));
}
