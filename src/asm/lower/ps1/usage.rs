//! Works out, backwards from the output, what the result depends on. Nothing else is declared.

use super::phase;
use crate::asm::program::{
    Bank, CONSTANTS, Instruction, Mask, Op, Program, Register, STAGES, TEMPORARIES,
};
use crate::ir::interface::{FIRST_TEXCOORD, FOG_LOCATION, INPUTS, Member};
use crate::ir::options::{Options, PhaseAlpha};
use crate::ir::state::{Compare, TextureKind};

#[derive(Clone, Copy, Debug, Default)]
pub struct InstructionUsage {
    /// Whether the result depends on it.
    pub is_live: bool,
    /// The channels of its destination that something after its slot reads.
    pub read_later: Mask,
}

#[derive(Clone, Debug, Default)]
pub struct Usage {
    pub instructions: Vec<InstructionUsage>,
    /// The temporaries that phase 1 hands to phase 2.
    pub crossing: [bool; TEMPORARIES],
    /// By location.
    pub inputs: [bool; INPUTS.len()],
    /// The constants that the host sets.
    pub constants: [bool; CONSTANTS],
    pub stages: [Option<TextureKind>; STAGES],
    pub last_member: Option<Member>,
    /// The index of the last instruction that samples.
    pub last_sample: Option<usize>,
    pub discards: bool,
    pub writes_depth: bool,
}

/// The kind of each stage: as given, else as an instruction implies, else 2D.
pub fn stage_kinds(program: &Program, options: &Options) -> [TextureKind; STAGES] {
    let mut kinds = options.stages.map(|stage| stage.kind);
    for instruction in &program.instructions {
        let implied = match instruction.op {
            Op::TexM3x3Tex | Op::TexM3x3Spec | Op::TexM3x3VSpec => TextureKind::Cube,
            Op::TexReg2Rgb => TextureKind::D3,
            _ => continue,
        };
        kinds[instruction.stage()].get_or_insert(implied);
    }
    kinds.map(Option::unwrap_or_default)
}

struct Walk<'a> {
    program: &'a Program,
    options: &'a Options,
    kinds: [TextureKind; STAGES],
    /// The channels that something later reads.
    needed: [Mask; Register::COUNT],
    usage: Usage,
}

impl Usage {
    pub fn of(program: &Program, options: &Options) -> Self {
        let instructions = vec![InstructionUsage::default(); program.instructions.len()];
        let usage = Self { instructions, ..Self::default() };
        let kinds = stage_kinds(program, options);
        let mut walk = Walk { program, options, kinds, needed: Default::default(), usage };
        walk.output();
        let mut end = program.instructions.len();
        for slot in program.slots().rev() {
            let indices = end - slot.len()..end;
            end = indices.start;
            for (index, instruction) in indices.clone().zip(slot) {
                let read_later = walk.needed[instruction.destination.register.index()];
                walk.usage.instructions[index].read_later = read_later;
            }
            for index in indices.clone().rev() {
                walk.usage.instructions[index].is_live = walk.settle(index);
            }
            indices.for_each(|index| walk.need_sources(index));
        }
        walk.usage.constants = std::array::from_fn(|n| {
            !walk.needed[Register::new(Bank::Constant, n).index()].is_empty()
        });
        if walk.usage.constants.contains(&true) {
            walk.need(Member::Constants);
        }
        walk.usage
    }
}

impl Walk<'_> {
    fn need(&mut self, member: Member) {
        self.usage.last_member = self.usage.last_member.max(Some(member));
    }

    fn output(&mut self) {
        self.needed[Register::R0.index()] = Mask::ALL;
        match self.options.alpha_test {
            None | Some(Compare::Always) => {}
            Some(Compare::Never) => self.usage.discards = true,
            Some(_) => {
                self.usage.discards = true;
                self.need(Member::AlphaRef);
            }
        }
        if self.options.fog {
            self.usage.inputs[FOG_LOCATION] = true;
            self.need(Member::FogColor);
        }
    }

    /// Takes what the instruction writes off the needs, and says whether any of it was needed.
    fn settle(&mut self, index: usize) -> bool {
        let Instruction { op, destination, .. } = self.program.instructions[index];
        let needed = &mut self.needed[destination.register.index()];
        match op {
            Op::Nop => false,
            Op::Phase => {
                if self.options.phase_alpha == PhaseAlpha::Zero {
                    let first_phase = &self.program.instructions[..index];
                    self.usage.crossing = phase::cross(first_phase, &mut self.needed);
                }
                true
            }
            Op::TexKill => {
                self.usage.discards = true;
                true
            }
            Op::Def => !std::mem::take(needed).is_empty(),
            _ if op.is_pad() => self.usage.instructions[index + 1].is_live,
            _ if op.writes_depth() => !std::mem::replace(&mut self.usage.writes_depth, true),
            _ => std::mem::replace(needed, *needed - destination.mask).overlaps(destination.mask),
        }
    }

    fn need_sources(&mut self, index: usize) {
        if !self.usage.instructions[index].is_live {
            return;
        }
        let (instruction, version) = (&self.program.instructions[index], self.program.version);
        let (op, stage) = (instruction.op, instruction.stage());
        let flat = matches!(op, Op::TexLd | Op::TexReg2Rgb) && self.kinds[stage] == TextureKind::D2;
        let lanes = if flat { Mask::RG } else { instruction.lanes() };
        for source in instruction.reads(version) {
            let register = source.register;
            match register.bank {
                Bank::Input => self.usage.inputs[register.number()] = true,
                Bank::Texture if !version.is_classic() => {
                    self.usage.inputs[FIRST_TEXCOORD + register.number()] = true
                }
                _ => self.needed[register.index()] |= source.channels(lanes),
            }
        }
        if op.reads_own_coordinates() || op == Op::TexKill && version.is_classic() {
            self.usage.inputs[FIRST_TEXCOORD + stage] = true;
        }
        if op.bumps() {
            self.need(if op == Op::TexBemL { Member::BumpLuminance } else { Member::BumpMatrix });
        }
        if op.samples() {
            self.usage.stages[stage] = Some(self.kinds[stage]);
            self.usage.last_sample = self.usage.last_sample.max(Some(index));
            if self.options.stages[stage].has_border(self.kinds[stage]) {
                self.need(Member::BorderColor);
            }
        }
    }
}
