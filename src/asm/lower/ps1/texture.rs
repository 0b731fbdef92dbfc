//! The texture instructions: where each one samples, and those that sample nothing.

use naga::BinaryOperator::{Add, Divide, Less, Multiply, Subtract};
use naga::{Expression, RelationalFunction};

use super::Lowering;
use crate::asm::program::{Instruction, Mask, Op, Operand};
use crate::ir::builder::Value;
use crate::ir::interface::{FIRST_TEXCOORD, Member};
use crate::ir::sample::{Level, Lookup};

const XYZ: [u8; 3] = [0, 1, 2];

impl Lowering<'_> {
    /// The result in the channels of the write mask, if the instruction writes a register.
    pub(super) fn texture(&mut self, instruction: &Instruction, index: usize) -> Option<Value> {
        let (op, n, source) = (instruction.op, instruction.stage(), &instruction.operands[0]);
        let mask = instruction.destination.mask;
        if op.is_pad() || op.pads().is_some() {
            self.matrix_row(instruction);
        }
        let value = match op {
            Op::TexCrd => return Some(self.read(source, mask)),
            Op::TexDp3 => return Some(self.row(instruction)),
            Op::TexCoord => {
                let coordinates = self.coordinates(n, &XYZ);
                let parts = [self.build.saturate(coordinates), self.build.literal(1.0)];
                self.build.join(&parts)
            }
            Op::TexM3x3 => {
                let parts = [self.take_rows(3), self.build.literal(1.0)];
                self.build.join(&parts)
            }
            _ if op.samples() => self.sample_for(instruction),
            _ => {
                self.test(instruction, index);
                return None;
            }
        };
        Some(self.masked(value, mask))
    }

    /// The channels of `mask`, out of a value that starts at red.
    pub(super) fn masked(&mut self, value: Value, mask: Mask) -> Value {
        let (mut components, mut count) = ([0; 4], 0);
        for channel in mask.channels() {
            components[count] = channel as u8;
            count += 1;
        }
        self.build.pick(value, &components[..count])
    }

    fn coordinates(&mut self, set: usize, components: &[u8]) -> Value {
        let set = self.input(FIRST_TEXCOORD + set);
        self.build.pick(set, components)
    }

    /// The stage's own coordinates, divided by w if it is projected.
    fn projected(&mut self, n: usize, components: &[u8]) -> Value {
        let coordinates = self.coordinates(n, components);
        if !self.options.stages[n].projected {
            return coordinates;
        }
        let w = self.coordinates(n, &[3]);
        self.build.binary(Divide, coordinates, w)
    }

    /// The dot product of the stage's coordinates and the source.
    fn row(&mut self, instruction: &Instruction) -> Value {
        let row = self.coordinates(instruction.stage(), &XYZ);
        let vector = self.read(&instruction.operands[0], Mask::RGB);
        self.build.dot(row, vector, 3)
    }

    fn matrix_row(&mut self, instruction: &Instruction) {
        let row = self.row(instruction);
        let row = self.build.name(row, format!("t{}_row", instruction.stage()));
        if let Some(free) = self.rows.iter_mut().find(|lane| lane.is_none()) {
            *free = Some((row, 0));
        }
    }

    /// The first rows of the matrix that is now complete, and 0 for those that it lacks.
    fn take_rows(&mut self, count: usize) -> Value {
        let rows = std::mem::take(&mut self.rows);
        self.build.gather(&rows[..count])
    }

    fn sample_for(&mut self, instruction: &Instruction) -> Value {
        let n = instruction.stage();
        let count = self.usage.stages[n].unwrap_or_default().dimensions();
        let position = self.position(instruction, count);
        let position = self.build.widen(position, count as u8);
        let texel = self.sample(n, position);
        if instruction.op != Op::TexBemL {
            return texel;
        }
        let luminance = self.load_for_stage(Member::BumpLuminance, n);
        let (blue, scale) =
            (self.read_lane(&instruction.operands[0], 2), self.build.pick(luminance, &[0]));
        let (scaled, offset) =
            (self.build.binary(Multiply, blue, scale), self.build.pick(luminance, &[1]));
        let factor = self.build.binary(Add, scaled, offset);
        let factor = self.build.saturate(factor);
        self.build.binary(Multiply, texel, factor)
    }

    fn sample(&mut self, n: usize, position: Value) -> Value {
        let (Some((texture, sampler)), Some(kind)) = (self.stages[n], self.usage.stages[n]) else {
            unreachable!("every stage that a live instruction samples is declared")
        };
        let options = &self.options.stages[n];
        let border_color =
            options.has_border(kind).then(|| self.load(Member::BorderColor, Some(n)));
        self.build.sample(
            Lookup { texture, sampler, kind, options, border_color },
            position,
            Level::Auto,
        )
    }

    /// Where the instruction samples, in `count` coordinates.
    fn position(&mut self, instruction: &Instruction, count: usize) -> Value {
        let (n, source) = (instruction.stage(), &instruction.operands[0]);
        let (u, v) = match instruction.op {
            Op::Tex => return self.projected(n, &XYZ[..count]),
            Op::TexLd | Op::TexReg2Rgb => {
                return self.read(source, if count == 2 { Mask::RG } else { Mask::RGB });
            }
            Op::TexM3x2Tex | Op::TexM3x3Tex => return self.take_rows(count),
            Op::TexM3x3Spec | Op::TexM3x3VSpec => {
                let reflection = self.reflection(instruction);
                return self.build.pick(reflection, &XYZ[..count]);
            }
            Op::TexBem | Op::TexBemL => {
                let position = self.projected(n, &XYZ[..2]);
                let moved = self.bump(n, position, source);
                if count == 2 {
                    return moved;
                }
                let parts = [moved, self.projected(n, &[2])];
                return self.build.join(&parts);
            }
            Op::TexReg2Ar => (self.read_lane(source, 3), self.read_lane(source, 0)),
            Op::TexReg2Gb => (self.read_lane(source, 1), self.read_lane(source, 2)),
            _ => (self.row(instruction), self.build.literal(0.0)),
        };
        let parts = [u, v, self.build.literal(0.0)];
        self.build.join(&parts[..count])
    }

    /// The eye vector reflected about the matrix's result, which need not have length 1.
    fn reflection(&mut self, instruction: &Instruction) -> Value {
        let n = instruction.stage();
        let normal = self.take_rows(3);
        let normal = self.build.name(normal, "normal");
        let eye = if instruction.op == Op::TexM3x3Spec {
            self.read(&instruction.operands[1], Mask::RGB)
        } else {
            let parts = [n - 2, n - 1, n].map(|set| self.coordinates(set, &[3]));
            self.build.join(&parts)
        };
        let eye = self.build.name(eye, "eye");
        let length = self.build.dot(normal, normal, 3);
        let length = self.build.name(length, "length_squared");
        let along = self.build.dot(normal, eye, 3);
        let along = self.build.divide_or(along, length, 0.0);
        let along = self.build.name(along, "along");
        let twice = self.build.binary_literal(Multiply, along, 2.0);
        let mirror = self.build.binary(Multiply, normal, twice);
        let reflection = self.build.binary(Subtract, mirror, eye);
        self.build.name(reflection, "reflection")
    }

    /// `texkill` and the depth instructions. A pad has done its work by now.
    fn test(&mut self, instruction: &Instruction, index: usize) {
        let tested = instruction.tested(self.program.version);
        match (instruction.op, tested) {
            (Op::TexKill, _) => self.kill(instruction.stage(), tested, index),
            (Op::TexDepth, Some(r5)) => {
                let (z, w) = (self.read_lane(&r5, 0), self.read_lane(&r5, 1));
                self.set_depth(z, w);
            }
            (Op::TexM3x2Depth, _) => {
                let [z, w, _] = std::mem::take(&mut self.rows);
                let (z, w) = (self.build.gather(&[z]), self.build.gather(&[w]));
                self.set_depth(z, w);
            }
            _ => {}
        }
    }

    fn kill(&mut self, set: usize, register: Option<Operand>, index: usize) {
        let tested = match register {
            Some(register) => self.read(&register, Mask::RGB),
            None => self.coordinates(set, &XYZ),
        };
        let tested = self.build.widen(tested, 3);
        let argument = self.build.binary_literal(Less, tested, 0.0).handle;
        let killed =
            self.build.add(Expression::Relational { fun: RelationalFunction::Any, argument }, 1);
        // In SPIR-V and GLSL a discarded pixel stops, and its neighbours lose their mip level.
        if self.usage.last_sample > Some(index) {
            self.kills.push(self.build.name(killed, "killed"));
        } else {
            self.build.discard_if(killed);
        }
    }

    fn set_depth(&mut self, z: Value, w: Value) {
        let depth = self.build.divide_or(z, w, 1.0);
        let depth = self.build.saturate(depth);
        self.depth = Some(self.build.name(depth, "depth"));
    }
}
