//! Runs ps_1_x on the quad: the registers for one run of pixels, and the way through a program.

mod execute;

use std::ops::DerefMut;

use super::memory::Memory;
use super::merge::{self, Merger};
use super::run::{Aligned, COLUMNS, Channel, Vector, ZERO, clamp, fill, saturate, update};
use super::sampler::Sampler;
use super::target::Tiles;
use crate::asm::program::{
    Bank, COLORS, CONSTANTS, Instruction, Mask, Modifier, Op, Operand, Program, Register,
    TEMPORARIES,
};
use crate::draw::frame::{Draw, Quad};
use crate::ir::interface::{FIRST_TEXCOORD, FOG_LOCATION, INPUTS};
use crate::ir::options::PhaseAlpha;
use crate::ir::state::Compare;

/// What becomes of `r0` before it is merged.
#[derive(Clone, Copy)]
pub enum Event {
    Output,
    AlphaTest(Compare),
    Fog,
}

/// Watches a run being shaded.
pub trait Observer: merge::Observer {
    fn started(&mut self, _machine: &Machine) {}
    fn ran(&mut self, _machine: &Machine, _slot: &[Instruction]) {}
    fn passed(&mut self, _machine: &Machine, _event: Event) {}
}

impl Observer for () {}

pub struct Registers {
    values: Vec<Aligned<Vector>>,
    /// The channels that hold a value. The others read as 0, so nothing needs clearing.
    pub set: [Mask; Register::COUNT],
}

pub struct Machine<'a> {
    memory: &'a Memory<'a>,
    pub draw: &'a Draw,
    pub quad: &'a Quad,
    pub program: &'a Program,
    pub registers: Registers,
    /// By location: the coordinate sets before ps_1_4, where they are no registers, and fog.
    pub inputs: Vec<Aligned<Vector>>,
    /// The channels of each input that the program can read.
    pub wanted: [Mask; INPUTS.len()],
    /// Sources after their modifiers.
    sources: Aligned<[Vector; 2]>,
    /// What each half of a slot computed, until both have read.
    results: Aligned<[Vector; 2]>,
    /// The coordinates of the latest sample.
    pub position: Aligned<Vector>,
    /// The dot products of a matrix group so far.
    pub rows: Aligned<Vector>,
    pub row_count: usize,
    sampler: Box<Sampler>,
    pub merger: Box<Merger>,
}

impl Registers {
    pub fn channel(&self, register: Register, channel: usize) -> &Channel {
        if self.set[register.index()].has(channel) {
            &self.values[register.index()][channel]
        } else {
            &ZERO
        }
    }

    fn channel_mut(&mut self, register: Register, channel: usize) -> &mut Channel {
        self.set[register.index()] |= Mask::of(channel);
        &mut self.values[register.index()][channel]
    }

    /// One lane of a source. `scratch` holds it if it has a modifier.
    fn read<'s>(&'s self, source: &Operand, lane: usize, scratch: &'s mut Channel) -> &'s Channel {
        let lane_of = |lane| self.channel(source.register, source.selector.channel(lane));
        let x = lane_of(lane);
        let (scale, offset) = match source.modifier {
            Modifier::None if !source.negate => return x,
            Modifier::None => (1.0, 0.0),
            Modifier::Bias => (1.0, -0.5),
            Modifier::Bx2 => (2.0, -1.0),
            Modifier::Invert => (-1.0, 1.0),
            Modifier::X2 => (2.0, 0.0),
            Modifier::Dz | Modifier::Dw => {
                let divisor = lane_of(if source.modifier == Modifier::Dz { 2 } else { 3 });
                fill(scratch, move |i| if divisor[i] == 0.0 { 1.0 } else { x[i] / divisor[i] });
                return scratch;
            }
        };
        let (scale, offset) = if source.negate { (-scale, -offset) } else { (scale, offset) };
        fill(scratch, move |i| x[i] * scale + offset);
        scratch
    }
}

impl<'a> Machine<'a> {
    pub fn new(memory: &'a Memory, draw: &'a Draw, quad: &'a Quad) -> Self {
        Self {
            memory,
            draw,
            quad,
            program: quad.shader.program(),
            registers: Registers {
                values: vec![Aligned([ZERO; 4]); Register::COUNT],
                set: Default::default(),
            },
            inputs: vec![Aligned([ZERO; 4]); INPUTS.len()],
            wanted: Default::default(),
            sources: Aligned([[ZERO; 4]; 2]),
            results: Aligned([[ZERO; 4]; 2]),
            position: Aligned([ZERO; 4]),
            rows: Aligned([ZERO; 4]),
            row_count: 0,
            sampler: Box::default(),
            merger: Box::default(),
        }
    }

    /// Draws a pass into one row of a target's tiles.
    pub fn draw_row(
        &mut self,
        (draw, quad): (&'a Draw, &'a Quad),
        tiles: &mut Tiles<impl DerefMut<Target = [Channel]>>,
        row: usize,
    ) {
        self.load(draw, quad);
        (0..tiles.count()).for_each(|tile| self.draw(tiles, [tile, row], &mut ()));
    }

    /// Draws one tile of such a row, once the pass is loaded.
    pub fn draw(
        &mut self,
        tiles: &mut Tiles<impl DerefMut<Target = [Channel]>>,
        [tile, row]: [usize; 2],
        observer: &mut impl Observer,
    ) {
        self.shade([tile * COLUMNS, 2 * row], observer);
        self.finish(observer);
        self.merger.merge(&self.draw.step.state, tiles, tile, observer);
    }

    /// Gets ready for a pass: sets its constants, and finds out which inputs it reads.
    pub fn load(&mut self, draw: &'a Draw, quad: &'a Quad) {
        (self.draw, self.quad, self.program) = (draw, quad, quad.shader.program());
        let (read, mut constants) = (self.find_reads(), quad.uniforms.c);
        for def in self.program.instructions.iter().filter(|found| found.op == Op::Def) {
            constants[def.stage()] = def.values;
        }
        self.registers.set = Default::default();
        for (number, (values, read)) in constants.into_iter().zip(read).enumerate() {
            let register = Register::new(Bank::Constant, number);
            for channel in read.channels() {
                let value =
                    if values[channel].is_nan() { 0.0 } else { clamp(values[channel], -1.0, 1.0) };
                self.registers.channel_mut(register, channel).fill(value);
            }
        }
    }

    /// Notes the inputs that are `wanted`, and gives the channels that are read of each constant.
    fn find_reads(&mut self) -> [Mask; CONSTANTS] {
        let (version, mut constants) = (self.program.version, [Mask::NONE; CONSTANTS]);
        self.wanted = Default::default();
        self.wanted[FOG_LOCATION] = if self.draw.options.fog { Mask::of(0) } else { Mask::NONE };
        for instruction in &self.program.instructions {
            let op = instruction.op;
            if op.reads_own_coordinates() || op == Op::TexKill && version.is_classic() {
                self.wanted[FIRST_TEXCOORD + instruction.stage()] = Mask::ALL;
            }
            for source in instruction.reads(version) {
                let (number, channels) =
                    (source.register.number(), source.channels(instruction.lanes()));
                match source.register.bank {
                    Bank::Constant => constants[number] |= channels,
                    Bank::Input => self.wanted[number] |= channels,
                    Bank::Texture if !version.is_classic() => {
                        self.wanted[FIRST_TEXCOORD + number] |= channels
                    }
                    _ => {}
                }
            }
        }
        constants
    }

    /// Runs the program for the run whose top left pixel is `corner`.
    fn shade(&mut self, corner: [usize; 2], observer: &mut impl Observer) {
        for bank in [Bank::Temporary, Bank::Texture] {
            self.registers.set[Register::new(bank, 0).index()..][..bank.count()].fill(Mask::NONE);
        }
        self.interpolate(corner);
        self.merger.alive.fill(u32::MAX);
        self.merger.depth.fill(0.0);
        observer.started(self);
        for slot in self.program.slots() {
            for (half, instruction) in slot.iter().enumerate() {
                self.execute(instruction, half);
            }
            for (half, instruction) in slot.iter().enumerate() {
                self.store(instruction, half);
            }
            observer.ran(self, slot);
        }
    }

    /// Hands `r0` to the merger, through the alpha test and fog.
    fn finish(&mut self, observer: &mut impl Observer) {
        let (options, uniforms) = (&self.draw.options, &self.quad.uniforms);
        for (channel, color) in self.merger.colors[0].iter_mut().enumerate() {
            let r0 = self.registers.channel(Register::R0, channel);
            fill(color, move |i| saturate(r0[i]));
        }
        observer.passed(self, Event::Output);
        if let Some(func) = options.alpha_test {
            let merger = &mut *self.merger;
            let (alpha, reference) = (&merger.colors[0][3], uniforms.alpha_ref);
            let as_byte = move |i: usize| (alpha[i] * 255.0).round_ties_even();
            merge::test(&mut merger.alive, func, as_byte, move |_| reference);
            observer.passed(self, Event::AlphaTest(func));
        }
        if options.fog {
            let factor = &self.inputs[FOG_LOCATION][0];
            for (color, fog) in self.merger.colors[0][..3].iter_mut().zip(uniforms.fog_color) {
                update(color, move |i, color| saturate(fog + saturate(factor[i]) * (color - fog)));
            }
            observer.passed(self, Event::Fog);
        }
    }

    /// The quad is two triangles that share the diagonal from top right to bottom left.
    fn interpolate(&mut self, [left, top]: [usize; 2]) {
        let [width, height] = self.memory.size_of(self.draw).map(|side| side as f32);
        let [u, v, ..] = &mut self.sources[0];
        fill(u, move |i| ((left + i % COLUMNS) as i32 as f32 + 0.5) / width);
        fill(v, move |i| ((top + i / COLUMNS) as i32 as f32 + 0.5) / height);
        let (u, v) = (&*u, &*v);
        for (location, wanted) in self.wanted.into_iter().enumerate() {
            let register = match location {
                0..COLORS => Some(Register::new(Bank::Input, location)),
                FIRST_TEXCOORD..FOG_LOCATION if !self.program.version.is_classic() => {
                    Some(Register::new(Bank::Texture, location - FIRST_TEXCOORD))
                }
                _ => None,
            };
            for channel in wanted.channels() {
                let out = match register {
                    Some(register) => self.registers.channel_mut(register, channel),
                    None => &mut self.inputs[location][channel],
                };
                let [a, b, c, d] =
                    self.quad.corners.each_ref().map(|corner| corner[location][channel]);
                let (across, down, fold) = (b - a, c - a, (d - c) - (b - a));
                fill(out, move |i| {
                    a + u[i] * across + v[i] * down + clamp(u[i] + v[i] - 1.0, 0.0, f32::MAX) * fold
                });
                if location < COLORS {
                    update(out, |_, &color| saturate(color));
                }
            }
        }
    }

    fn store(&mut self, instruction: &Instruction, half: usize) {
        if instruction.op == Op::Phase && self.draw.options.phase_alpha == PhaseAlpha::Zero {
            self.registers.set[..TEMPORARIES].iter_mut().for_each(|set| *set = *set - Mask::A);
        }
        if !instruction.op.writes() {
            return;
        }
        let destination = &instruction.destination;
        let scale = f32::from(1_u8 << destination.shift.unsigned_abs());
        let scale = if destination.shift < 0 { 1.0 / scale } else { scale };
        let limit = self.draw.options.max_value.unwrap_or(f32::INFINITY);
        let (low, high) =
            if destination.saturate { (0.0, limit.min(1.0)) } else { (-limit, limit) };
        let is_scalar = matches!(instruction.op, Op::Dp3 | Op::Dp4 | Op::TexDp3);
        for channel in destination.mask.channels() {
            let result = &self.results[half][if is_scalar { 0 } else { channel }];
            fill(self.registers.channel_mut(destination.register, channel), move |i| {
                clamp(result[i] * scale, low, high)
            });
        }
    }
}
