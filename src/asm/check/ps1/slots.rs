//! How much a phase may hold.

use crate::asm::program::{Class, Modifier, Op, Program};
use crate::text::diagnostic::{Code, Draft, Drafts};

pub fn check(program: &Program, drafts: &mut Drafts) {
    let version = program.version;
    let classic = version.is_classic();
    let (mut texture, mut arithmetic, mut compares, mut bems, mut divides) = (0, 0, 0, 0, 0);
    for slot in program.slots() {
        let first = &slot[0];
        // Warns once, at the instruction that crosses the limit.
        let mut count = |used: &mut usize, more: usize, limit: usize, what: &str| {
            if *used <= limit && *used + more > limit {
                let message = format!("{version} allows {limit} {what}, and this is one too many");
                let help = "it runs here all the same; \
                            for Direct3D, pair instructions with `+` or use a second pass";
                drafts.push(Draft::warning(Code::SlotCount, first.span, message).help(help));
            }
            *used += more;
        };
        if first.op == Op::Phase {
            (texture, arithmetic) = (0, 0);
        }
        let textures = usize::from(first.op.class() == Class::Texture);
        // What is paired with a texture instruction takes no slot.
        let counted = if textures == 1 { &slot[..1] } else { slot };
        let slots = counted.iter().map(|half| half.op.arithmetic_slots(version)).max().unwrap_or(0);
        let halves = |op| slot.iter().filter(|half| half.op == op).count();
        if classic {
            count(&mut texture, textures, 4, "texture instructions");
            count(&mut compares, halves(Op::Cmp), 3, "`cmp` instructions");
            count(&mut arithmetic, slots, 8, "arithmetic slots");
        } else {
            count(&mut texture, textures, 6, "texture instructions in a phase");
            count(&mut arithmetic, slots, 8, "arithmetic slots in a phase");
            count(&mut bems, halves(Op::Bem), 1, "`bem`");
            count(
                &mut divides,
                usize::from(first.operands[0].modifier == Modifier::Dz),
                2,
                "`_dz` reads",
            );
        }
    }
}
