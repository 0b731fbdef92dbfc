//! Co-issue, and the read ports that an instruction or a pair may use.

use crate::asm::program::{Bank, Class, Instruction, Mask, Op, Program, Version};
use crate::text::diagnostic::{Code, Draft, Drafts};

pub fn check(program: &Program, drafts: &mut Drafts) {
    let version = program.version;
    for slot in program.slots() {
        let is_arithmetic = |half: &Instruction| half.op.class() == Class::Arithmetic;
        match slot {
            [single] if !single.paired => {}
            [first, second]
                if !first.paired
                    && (is_arithmetic(first) || first.op == Op::TexCrd)
                    && is_arithmetic(second) =>
            {
                shape(first, second, drafts)
            }
            [first, second] if is_overlooked(first, second, program) => {}
            _ => drafts.push(
                Draft::error(
                    Code::PairPosition,
                    slot[slot.len() - 1].span,
                    "this `+` has nothing to pair with",
                )
                .help(
                    "`+` joins an arithmetic instruction to the one before it, and two make a pair",
                ),
            ),
        }
        read_ports(slot, version, drafts);
    }
}

/// Before ps_1_4, the validator looks for any earlier instruction that is no texture instruction,
/// so a `def` or a `nop` lets a `+` follow the last `tex`. Such a pair has no rule of shape.
#[cold]
fn is_overlooked(first: &Instruction, second: &Instruction, program: &Program) -> bool {
    let mut earlier = program.instructions.iter().take_while(|other| !std::ptr::eq(*other, first));
    program.version.is_classic()
        && !first.paired
        && first.op.class() == Class::Texture
        && second.op.class() == Class::Arithmetic
        && !matches!(second.op, Op::Dp4 | Op::Nop)
        && second.sources().iter().all(|source| source.register != first.destination.register)
        && earlier.any(|other| matches!(other.op, Op::Def | Op::Nop))
}

fn shape(first: &Instruction, second: &Instruction, drafts: &mut Drafts) {
    let (color, alpha) =
        if first.destination.mask == Mask::A { (second, first) } else { (first, second) };
    let message =
        if [first, second].iter().any(|half| matches!(half.op, Op::Dp4 | Op::Bem | Op::Nop)) {
            "`dp4`, `bem` and `nop` cannot be half of a pair"
        } else if alpha.destination.mask != Mask::A || color.destination.mask.overlaps(Mask::A) {
            "a pair is one half that writes colour and one that writes `.a`"
        } else if alpha.op == Op::Dp3 {
            "`dp3` can only be the colour half of a pair"
        } else {
            return;
        };
    let help = "both halves still read the values from before the pair; \
                remove the `+` to run them in turn";
    let warning = Draft::warning(Code::PairShape, second.span, message);
    drafts.push(warning.also(first.span, "paired with this").help(help));
}

fn read_ports(slot: &[Instruction], version: Version, drafts: &mut Drafts) {
    // In ps_1_4, each half counts alone.
    const IN_A_PAIR: u32 = 3;
    // By bank, then by version. What ps_1_4 does with a `t#` is another rule's business.
    const PORTS: [[u32; 5]; 4] = [[2, 2, 2, 2, 3], [2; 5], [2; 5], [2, 2, 3, 3, 3]];
    let mut together = [0_u8; 4];
    for instruction in slot {
        let mut read = [0_u8; 4];
        for source in instruction.sources() {
            read[source.register.bank as usize] |= 1 << (source.register.number % 8);
        }
        for (index, bank) in Bank::PS1.into_iter().enumerate() {
            if read[index] == 0 {
                continue;
            }
            together[index] |= read[index];
            let ports = PORTS[index][usize::from(version.minor())];
            let (what, limit) = if read[index].count_ones() > ports {
                ("an instruction", ports)
            } else if version.is_classic() && together[index].count_ones() > IN_A_PAIR {
                ("a pair", IN_A_PAIR)
            } else {
                continue;
            };
            let message = format!(
                "in {version} {what} may read {limit} different `{}#` at the most",
                bank.letter()
            );
            drafts.push(
                Draft::warning(Code::ReadPorts, instruction.span, message)
                    .help("split the work over two slots"),
            );
        }
    }
}
