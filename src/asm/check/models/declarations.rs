//! What `dcl` lines may say together.

use crate::asm::flow::Channels;
use crate::asm::program::{Bank, Detail, Instruction, Op, Program};
use crate::text::diagnostic::{Code, Draft, Drafts};

pub fn check(program: &Program, drafts: &mut Drafts) {
    let declarations = || program.instructions.iter().filter(|found| found.op == Op::Dcl);
    let (mut declared, mut samplers) = (Channels::default(), 0_u16);
    for (index, declaration) in declarations().enumerate() {
        let (register, mask) = (declaration.destination.register, declaration.destination.mask);
        let sampler = if register.bank == Bank::Sampler { 1 << register.number } else { 0 };
        let earlier = |like: &dyn Fn(&Instruction) -> bool| {
            declarations().take(index).find(|&found| like(found)).map(|found| found.span)
        };
        if declared.of(register).overlaps(mask) || samplers & sampler != 0 {
            let message = format!("`{register}` is declared twice");
            let first = earlier(&|found| found.destination.register == register);
            let error = Draft::error(Code::Declaration, declaration.span, message)
                .also(first.unwrap_or(declaration.span), "the first is here");
            // So no more are searched than there are channels.
            return drafts
                .push(error.help("in model 3, usages may share a register, but no channel"));
        }
        if let Detail::Usage(semantic) = declaration.detail
            && let Some(first) = earlier(&|found| {
                found.detail == declaration.detail
                    && found.destination.register.bank == register.bank
            })
        {
            let warning = Draft::warning(
                Code::Declaration,
                declaration.span,
                format!("`{semantic}` is declared twice"),
            );
            drafts.push(
                warning
                    .also(first, "the first is here")
                    .help("Direct3D wants each usage and index once"),
            );
        }
        declared.add(register, mask);
        samplers |= sampler;
    }
}
