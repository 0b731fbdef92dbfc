//! The fixed interface of ps_1_x, as the layout that every drawer reads.

use super::usage::Usage;
use crate::asm::bytecode::Names;
use crate::ir::interface::{INPUTS, Member, STAGES};
use crate::ir::layout::{Layout, Sampler};
use crate::ir::link::standard_location;
use crate::ir::semantic::ShaderKind;

impl Usage {
    pub fn layout(&self, group: u32, names: &Names) -> Layout {
        let sampler = |stage| {
            let name = names.stage(stage).map(str::to_owned);
            Some(Sampler { stage, kind: self.stages[stage]?, name })
        };
        let declared = Member::ALL.into_iter().filter(|&member| Some(member) <= self.last_member);
        Layout {
            kind: ShaderKind::Pixel,
            group,
            inputs: (0..INPUTS.len())
                .filter(|&at| self.inputs[at])
                .map(standard_location)
                .collect(),
            outputs: vec![standard_location(0)],
            uniforms: declared.map(Member::uniform).collect(),
            uniform_size: self.last_member.map_or(0, |member| member.bytes().end),
            samplers: (0..STAGES).filter_map(sampler).collect(),
            discards: self.discards,
            writes_depth: self.writes_depth,
        }
    }
}
