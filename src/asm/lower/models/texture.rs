//! Samplers, and the instructions that read them.

use naga::ScalarKind;

use super::Lowering;
use super::registers::lanes_of;
use crate::asm::program::{Bank, Detail, Instruction, Mask, Op, Register};
use crate::asm::shader::Shader;
use crate::ir::builder::Value;
use crate::ir::layout::{FIRST_VERTEX_STAGE, Sampler};
use crate::ir::sample::Level;

impl Shader {
    /// The samplers that a shader other than ps_1_x declares or reads, by rising stage.
    pub(crate) fn samplers(&self) -> Vec<Sampler> {
        let Some(outline) = self.outline() else { return Vec::new() };
        let is_read = |number: usize| {
            let mut details = self.program().instructions.iter().map(|found| found.detail);
            details.any(
                |detail| matches!(detail, Detail::Sampler(read, _) if usize::from(read) == number),
            )
        };
        let kinds = outline.samplers.iter().enumerate();
        let used = kinds.filter(|&(number, kind)| kind.is_some() || is_read(number));
        used.map(|(number, kind)| Sampler {
            stage: self.stage_of(number),
            kind: kind.unwrap_or_default(),
            name: self.sampler_name(number),
        })
        .collect()
    }

    fn stage_of(&self, sampler: usize) -> usize {
        sampler + if self.program().version.is_vertex() { FIRST_VERTEX_STAGE } else { 0 }
    }

    /// From the table. An element of an array is `name_2`.
    fn sampler_name(&self, number: usize) -> Option<String> {
        let (_, constant) = self.table().holder_of(Register::new(Bank::Sampler, number))?;
        Some(match constant.ty.elements {
            1 => constant.plain_name().to_owned(),
            _ => format!("{}_{}", constant.plain_name(), number - constant.first.number()),
        })
    }
}

impl Lowering<'_, '_> {
    pub(super) fn sample(&mut self, instruction: &Instruction, wanted: Mask) -> Value {
        let Detail::Sampler(number, selector) = instruction.detail else {
            return self.stage.build.literal(0.0);
        };
        let ([at, x, y], kind) = (&instruction.operands, self.outline.texture_kind(instruction));
        let lanes = Mask::first(kind.dimensions());
        let mut position = self.read_wide(at, lanes);
        let level = match instruction.op {
            Op::SampleProj => {
                let w = self.read(at, Mask::A);
                position = self.stage.build.over(position, w);
                Level::Auto
            }
            Op::SampleBias => Level::Bias(self.read(at, Mask::A)),
            Op::SampleLevel => Level::Exact(self.read(at, Mask::A)),
            Op::SampleGrad => Level::Gradient(self.read_wide(x, lanes), self.read_wide(y, lanes)),
            _ => Level::Auto,
        };
        let (stage, name) =
            (self.shader.stage_of(number.into()), self.shader.sampler_name(number.into()));
        let given = self.given_name(Register::new(Bank::Sampler, number.into()));
        let pair = self.stage.sampler(stage, name.as_deref().or(given), kind);
        let texel = self.stage.sample((stage, kind), pair, position, level);
        self.gather(lanes_of(texel), selector, wanted, ScalarKind::Float)
    }
}
