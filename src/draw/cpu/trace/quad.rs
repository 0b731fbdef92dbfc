//! Notes what becomes of one pixel of the quad.

use super::merging::Merging;
use super::{Entry, Step};
use crate::asm::program::{Bank, Instruction, Mask, Op, Register, TEMPORARIES};
use crate::cpu::merge::{self, Merger};
use crate::cpu::quad::{Event, Machine, Observer};
use crate::cpu::run::Channel;
use crate::ir::interface::INPUTS;
use crate::ir::options::{Options, PhaseAlpha};
use crate::ir::state::{Keyword, State, TextureKind};

pub struct Recorder {
    /// The pixel's place in the run.
    lane: usize,
    pub inputs: Vec<Entry>,
    pub steps: Vec<Step>,
    /// The channels of each register that the shader has written.
    written: [Mask; Register::COUNT],
    /// The registers whose alpha the marker took, and that nothing has written since.
    lost: [bool; Register::COUNT],
    /// The alpha of each temporary before the current slot.
    alphas: [f32; TEMPORARIES],
    merging: Merging,
}

fn registers_of(bank: Bank) -> impl Iterator<Item = Register> {
    (0..bank.count()).map(move |number| Register::new(bank, number))
}

fn entry(name: impl ToString, channels: Mask, value: impl Fn(usize) -> f32) -> Entry {
    (name.to_string(), std::array::from_fn(|channel| channels.has(channel).then(|| value(channel))))
}

impl Recorder {
    pub fn new(lane: usize, options: &Options) -> Self {
        Self {
            lane,
            inputs: Vec::new(),
            steps: Vec::new(),
            written: Default::default(),
            lost: Default::default(),
            alphas: Default::default(),
            merging: Merging::new(lane, options),
        }
    }

    fn register(&self, machine: &Machine, register: Register, channels: Mask) -> Entry {
        entry(register, channels, |channel| machine.registers.channel(register, channel)[self.lane])
    }

    fn marker(&mut self, machine: &Machine, step: &mut Step) {
        let mut wiped = Vec::new();
        for register in registers_of(Bank::Temporary)
            .filter(|register| self.written[register.index()].overlaps(Mask::A))
        {
            self.lost[register.index()] = true;
            step.wrote.push(self.register(machine, register, self.written[register.index()]));
            wiped.push(format!("{register}.a was {:.3}", self.alphas[register.number()]));
        }
        step.remark = match machine.draw.options.phase_alpha {
            _ if wiped.is_empty() => "no alpha to lose".to_owned(),
            PhaseAlpha::Zero => format!("alpha is wiped: {}", wiped.join(", ")),
            PhaseAlpha::Keep => "alpha is kept, though Direct3D may lose it".to_owned(),
        };
    }

    fn step(&self, machine: &Machine, instruction: &Instruction) -> Step {
        let (shader, n) = (&machine.quad.shader, instruction.stage());
        let reads = instruction.reads(machine.program.version);
        let reads_lost = reads.filter(|source| {
            self.lost[source.register.index()]
                && source.channels(instruction.lanes()).overlaps(Mask::A)
        });
        let mut lost_alphas: Vec<_> =
            reads_lost.map(|source| source.register.to_string()).collect();
        lost_alphas.sort();
        lost_alphas.dedup();
        let sampled = instruction.op.samples().then(|| {
            let axes =
                if machine.draw.options.stages[n].kind == Some(TextureKind::D2) { 2 } else { 3 };
            (n, machine.position[..axes].iter().map(|axis| axis[self.lane]).collect())
        });
        let remark = match instruction.op {
            Op::TexKill if self.merging.alive && machine.merger.alive[self.lane] == 0 => {
                "discards the pixel".to_owned()
            }
            Op::TexKill => "discards nothing".to_owned(),
            op if op.writes_depth() => format!("depth is {:.4}", machine.merger.depth[self.lane]),
            op if op.is_pad() => {
                format!("the row gives {:.3}", machine.rows[machine.row_count - 1][self.lane])
            }
            _ => String::new(),
        };
        let line = Some(shader.with_locator(|locator| locator.locate(instruction.span).line));
        let mut text = String::new();
        shader.push_instruction(instruction, &mut text);
        Step { line, text, sampled, lost_alphas, remark, ..Step::default() }
    }
}

impl Observer for Recorder {
    fn started(&mut self, machine: &Machine) {
        let set = |register: Register| (register, machine.registers.set[register.index()]);
        let registers = [Bank::Input, Bank::Texture, Bank::Constant]
            .into_iter()
            .flat_map(registers_of)
            .map(set);
        let mut inputs: Vec<_> =
            registers.map(|(register, set)| self.register(machine, register, set)).collect();
        for (location, name) in INPUTS.into_iter().enumerate() {
            if name == "fog" || name.starts_with('t') && machine.program.version.is_classic() {
                let name = name.replace('t', "texcoord");
                inputs.push(entry(name, machine.wanted[location], |channel| {
                    machine.inputs[location][channel][self.lane]
                }));
            }
        }
        inputs.retain(|(_, channels)| channels.iter().any(Option::is_some));
        self.inputs = inputs;
    }

    fn ran(&mut self, machine: &Machine, slot: &[Instruction]) {
        let steps: Vec<_> =
            slot.iter().map(|instruction| self.step(machine, instruction)).collect();
        for (instruction, mut step) in slot.iter().zip(steps) {
            let (register, mask) = (instruction.destination.register, instruction.destination.mask);
            if instruction.op == Op::Phase {
                self.marker(machine, &mut step);
            } else if instruction.op == Op::Def {
                step.wrote.push(entry(register, Mask::ALL, |channel| {
                    instruction.values[channel].clamp(-1.0, 1.0)
                }));
            } else if instruction.op.writes() {
                self.written[register.index()] |= mask;
                self.lost[register.index()] &= !mask.overlaps(Mask::A);
                step.wrote.push(self.register(machine, register, self.written[register.index()]));
            }
            let temporaries = [Bank::Temporary, Bank::Texture].into_iter().flat_map(registers_of);
            let written = temporaries.filter(|register| !self.written[register.index()].is_empty());
            step.registers = written
                .map(|register| self.register(machine, register, self.written[register.index()]))
                .collect();
            self.steps.push(step);
        }
        self.alphas = std::array::from_fn(|number| {
            machine.registers.channel(Register::new(Bank::Temporary, number), 3)[self.lane]
        });
        self.merging.alive = machine.merger.alive[self.lane] != 0;
    }

    fn passed(&mut self, machine: &Machine, event: Event) {
        let (lane, merger) = (self.lane, &machine.merger);
        let color = vec![entry("color", Mask::ALL, |channel| merger.colors[0][channel][lane])];
        let was_alive = std::mem::replace(&mut self.merging.alive, merger.alive[lane] != 0);
        let mut step = match event {
            Event::Output if was_alive => {
                Step { wrote: color, ..Step::said("output", "r0, saturated; no discard") }
            }
            Event::Output => Step::said("output", "discarded by texkill"),
            _ if !was_alive => return,
            Event::AlphaTest(func) => {
                let alpha = (merger.colors[0][3][lane] * 255.0).round_ties_even();
                let (reference, verdict) =
                    (machine.quad.uniforms.alpha_ref, self.merging.verdict());
                Step::said("alpha test", format!("{alpha} {} {reference}: {verdict}", func.word()))
            }
            Event::Fog => Step { wrote: color, ..Step::said("fog", "") },
        };
        if matches!(event, Event::Output) && self.lost[Register::R0.index()] {
            step.lost_alphas.push(Register::R0.to_string());
        }
        self.steps.push(step);
    }
}

impl merge::Observer for Recorder {
    fn merged(&mut self, event: merge::Event, merger: &Merger, state: &State, tile: &[Channel]) {
        self.steps.extend(self.merging.step(event, merger, state, tile));
    }
}
