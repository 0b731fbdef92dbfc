//! The rules of every model but ps_1_x. What has no meaning is an error. Of Direct3D's other rules
//! vs_1_1 has all, as warnings, and models 2 and 3 those that point at a mistake.

mod declarations;
mod meaning;
mod slopes;
mod unwritten;
mod vs1;

use crate::asm::flow::Outline;
use crate::asm::program::{Instruction, Program, Version};
use crate::text::diagnostic::{Code, Draft, Drafts};

/// The outline, unless there is an error. After one, the rules about sequences stay out, since
/// they would only trip on the faulty statement again.
pub fn rules(program: &Program, drafts: &mut Drafts) -> Option<Box<Outline>> {
    let version = program.version;
    for instruction in &program.instructions {
        match meaning::instruction(instruction, version) {
            Ok(()) => opcode(instruction, version, drafts),
            Err(error) => drafts.push(error),
        }
    }
    if drafts.has_errors() {
        return None;
    }
    let outline = Outline::of(program).map_err(|error| drafts.push(error)).ok()?;
    declarations::check(program, drafts);
    unwritten::check(program, &outline, drafts);
    if version.is_vs1() {
        vs1::check(program, &outline, drafts);
    } else if !version.is_vertex() {
        slopes::check(program, &outline, drafts);
    }
    Some(outline)
}

fn opcode(instruction: &Instruction, version: Version, drafts: &mut Drafts) {
    let [first, last] = instruction.op.row().range_for(version);
    if version >= first {
        return;
    }
    let help = if first <= last {
        format!("it runs here all the same; Direct3D has it from {first} on")
    } else {
        let kind = if version.is_vertex() { "pixel" } else { "vertex" };
        format!("it runs here all the same; Direct3D has it in {kind} shaders only")
    };
    let message = format!("{version} has no `{}`", instruction.op.name());
    drafts.push(Draft::warning(Code::OpcodeVersion, instruction.span, message).help(help));
}
