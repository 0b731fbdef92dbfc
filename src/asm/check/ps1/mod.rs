//! Direct3D's rules for ps_1_x. A broken rule that leaves the meaning clear is a warning.
//!
//! Where Microsoft's documents and Microsoft's validator differ, these follow the validator, which
//! for one thing holds ps_1_0 to the rules of ps_1_1. `tests/verdicts` compares the two.

mod flow;
mod meaning;
mod operands;
mod order;
mod pairs;
mod slots;
mod stages;

use crate::asm::program::Program;
use crate::ir::options::Options;
use crate::text::diagnostic::Drafts;

/// Every rule that does not depend on an option. After an error the rules about sequences stay
/// out, since they would only trip on the faulty statement again.
pub fn rules(program: &Program, drafts: &mut Drafts) {
    for instruction in &program.instructions {
        match meaning::instruction(instruction, program.version) {
            Ok(()) => operands::check(instruction, program.version, drafts),
            Err(error) => drafts.push(error),
        }
    }
    meaning::markers(program, drafts);
    if !drafts.has_errors() {
        meaning::matrices(program, drafts);
        pairs::check(program, drafts);
        order::check(program, drafts);
        stages::check(program, drafts);
        slots::check(program, drafts);
    }
}

/// The rules that depend on an option. The program must have passed [`rules`] without an error.
pub fn flow(program: &Program, options: &Options, drafts: &mut Drafts) {
    flow::check(program, options, drafts);
    if options.strict {
        operands::idle_selectors(program, drafts);
    }
}
