//! Inputs and outputs. In model 3 several may share a register, each in its own channels.

use super::Lowering;
use super::registers::lanes_of;
use crate::asm::flow::{Channels, Outline, PORTS};
use crate::asm::program::{Bank, Detail, Instruction, Mask, Program, Register};
use crate::ir::builder::Lane;
use crate::ir::link::Stage;
use crate::ir::semantic::{Semantic, Usage};

/// What Direct3D 8's fixed pipeline has in each `v#`.
fn standard_input(number: usize) -> Semantic {
    use Usage::{BlendIndices, BlendWeight, Color, Normal, PointSize, Position, TexCoord};
    match number {
        0..5 => [Position, BlendWeight, BlendIndices, Normal, PointSize][number].at(0),
        5..7 => Color.at(number as u8 - 5),
        7..15 => TexCoord.at(number as u8 - 7),
        _ => Position.at(1),
    }
}

/// Some channels of a register, and what they stand for.
pub struct Port {
    semantic: Semantic,
    register: Register,
    mask: Mask,
}

fn declared(instructions: &[Instruction], bank: Bank) -> impl Iterator<Item = Port> {
    instructions.iter().filter_map(move |instruction| {
        let (register, mask) = (instruction.destination.register, instruction.destination.mask);
        let Detail::Usage(semantic) = instruction.detail else { return None };
        (register.bank == bank).then_some(Port { semantic, register, mask })
    })
}

/// The outputs, each with the channels that are written. WebGPU has no point size.
pub fn outputs(program: &Program, outline: &Outline) -> Vec<Port> {
    const FIXED: [(Bank, Usage); 6] = [
        (Bank::Position, Usage::Position),
        (Bank::VertexColor, Usage::Color),
        (Bank::Coordinates, Usage::TexCoord),
        (Bank::Fog, Usage::Fog),
        (Bank::Target, Usage::Color),
        (Bank::Depth, Usage::Depth),
    ];
    let fixed = FIXED.into_iter().flat_map(|(bank, usage)| {
        (0..bank.count_in(program.version)).map(move |number| Port {
            semantic: usage.at(number as u8),
            register: Register::new(bank, number),
            mask: Mask::ALL,
        })
    });
    fixed
        .chain(declared(&program.instructions, Bank::Output))
        .map(|port| Port { mask: port.mask & outline.main.written.of(port.register), ..port })
        .filter(|port| !port.mask.is_empty() && port.semantic.usage != Usage::PointSize)
        .collect()
}

pub fn channels(ports: &[Port]) -> Channels {
    let mut channels = Channels::default();
    ports.iter().for_each(|port| channels.add(port.register, port.mask));
    channels
}

impl Lowering<'_, '_> {
    /// Asks the stage for the inputs that are read.
    pub(super) fn preset_inputs(&mut self) {
        let (version, bindings) = (self.version, self.bindings);
        let whole = |bank, number, semantic| Port {
            semantic,
            register: Register::new(bank, number),
            mask: Mask::ALL,
        };
        if version.is_vs1() && self.outline.declared.is_empty() {
            for number in 0..PORTS {
                let semantic = bindings.inputs[number].unwrap_or(standard_input(number));
                self.preset_input(whole(Bank::Input, number, semantic));
            }
        } else if version.has_usages() {
            for port in declared(self.instructions, Bank::Input) {
                // vs_1_1 and vs_2_0 take whole attributes.
                let mask = if version.model() < 3 { Mask::ALL } else { port.mask };
                self.preset_input(Port { mask, ..port });
            }
        } else {
            for (bank, usage) in [(Bank::Input, Usage::Color), (Bank::Texture, Usage::TexCoord)] {
                for number in 0..bank.count_in(version) {
                    self.preset_input(whole(bank, number, usage.at(number as u8)));
                }
            }
        }
        for bank in [Bank::Pixel, Bank::Face] {
            let register = Register::new(bank, 0);
            if !self.live.entry.of(register).is_empty() {
                let value = if bank == Bank::Face {
                    self.stage.face()
                } else {
                    self.stage.pixel_position()
                };
                let value = self.stage.build.name(value, bank.name());
                self.set(register, Mask::ALL, lanes_of(value));
            }
        }
    }

    fn preset_input(&mut self, Port { semantic, register, mask }: Port) {
        if self.live.entry.of(register).overlaps(mask) {
            let value = self.stage.input(semantic);
            self.set(register, mask, lanes_of(value));
        }
    }

    /// What an output is where nothing writes it.
    fn filler(&mut self, semantic: Semantic) -> [Lane; 4] {
        let is_padded = self.stage.is_pixel() && semantic.usage == Usage::Color
            || semantic == Semantic::POSITION;
        let numbers =
            if is_padded { [0.0, 0.0, 0.0, 1.0] } else { [Stage::unwritten(semantic); 4] };
        numbers.map(|number| (number != 0.0).then(|| (self.stage.build.literal(number), 0)))
    }

    /// For the outputs that only some ways through the shader write.
    pub(super) fn preset_outputs(&mut self, outputs: &[Port]) {
        for &Port { semantic, register, mask } in outputs {
            if self.live.entry.of(register).overlaps(mask) {
                let filler = self.filler(semantic);
                self.set(register, mask, filler);
            }
        }
    }

    pub(super) fn give_outputs(&mut self, outputs: &[Port]) {
        for &Port { semantic, register, mask } in outputs {
            let mut lanes = self.channels(register, mask);
            let value = if matches!(semantic, Semantic::FOG | Semantic::DEPTH) {
                self.stage.build.gather(&[mask.channels().next().and_then(|first| lanes[first])])
            } else {
                if mask != Mask::ALL {
                    let filler = self.filler(semantic);
                    (Mask::ALL - mask)
                        .channels()
                        .for_each(|channel| lanes[channel] = filler[channel]);
                }
                let value = self.stage.build.gather(&lanes);
                self.stage.build.widen(value, 4)
            };
            self.stage.output(semantic, value);
        }
    }
}
