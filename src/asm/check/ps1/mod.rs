//! Direct3D's validation rules. A broken rule that leaves the meaning clear is a warning.

mod flow;
mod meaning;
mod operands;
mod order;
mod pairs;
mod slots;

pub use flow::flow;

use crate::asm::program::Program;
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
        slots::check(program, drafts);
    }
}
