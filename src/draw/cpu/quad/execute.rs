//! What each instruction computes, channel by channel.

use super::Machine;
use crate::asm::program::{Class, Instruction, Op, Operand};
use crate::cpu::run::{Channel, Vector, ZERO, fill, saturate, update};
use crate::cpu::sampler::{BoundTexture, Detail};
use crate::ir::interface::FIRST_TEXCOORD;
use crate::ir::state::{Address, Filter, TextureKind};

impl Machine<'_> {
    /// Leaves the result in `results[half]`; a dot product in its first channel.
    pub fn execute(&mut self, instruction: &Instruction, half: usize) {
        match instruction.op {
            Op::Nop | Op::Def | Op::Phase => {}
            Op::Dp3 | Op::Dp4 => self.dot(instruction, half),
            Op::Bem => {
                let [start, offset, ..] = &instruction.operands;
                for lane in 0..2 {
                    let scratch = &mut self.sources[0][lane];
                    self.results[half][lane] = *self.registers.read(start, lane, scratch);
                }
                self.bump(instruction, offset, Some(half));
            }
            op if op.class() == Class::Arithmetic || op == Op::TexCrd => {
                self.per_channel(instruction, half)
            }
            _ => self.texture(instruction),
        }
    }

    fn per_channel(&mut self, instruction: &Instruction, half: usize) {
        for lane in instruction.destination.mask.channels() {
            let [a, b, c, _] = &mut self.sources[0];
            let read = |index: usize, scratch| {
                self.registers.read(&instruction.operands[index], lane, scratch)
            };
            let (a, b, c) = (read(0, a), read(1, b), read(2, c));
            let out = &mut self.results[half][lane];
            match instruction.op {
                Op::Add => fill(out, move |i| a[i] + b[i]),
                Op::Sub => fill(out, move |i| a[i] - b[i]),
                Op::Mul => fill(out, move |i| a[i] * b[i]),
                Op::Mad => fill(out, move |i| a[i] * b[i] + c[i]),
                Op::Lrp => fill(out, move |i| c[i] + a[i] * (b[i] - c[i])),
                Op::Cnd => fill(out, move |i| choose(a[i] > 0.5, b[i], c[i])),
                Op::Cmp => fill(out, move |i| choose(a[i] >= 0.0, b[i], c[i])),
                _ => *out = *a,
            }
        }
    }

    fn dot(&mut self, instruction: &Instruction, half: usize) {
        for lane in instruction.lanes().channels() {
            let [a, b, ..] = &mut self.sources[0];
            let [a, b] = [(0, a), (1, b)].map(|(index, scratch)| {
                self.registers.read(&instruction.operands[index], lane, scratch)
            });
            accumulate(&mut self.results[half][0], lane, a, b);
        }
    }

    /// Moves a result, or else the position to sample at, by `offset` through the bump matrix.
    fn bump(&mut self, instruction: &Instruction, offset: &Operand, half: Option<usize>) {
        let [m00, m01, m10, m11] = self.quad.uniforms.bump_matrix[instruction.stage()];
        let [du, dv, ..] = &mut self.sources[1];
        let (du, dv) = (self.registers.read(offset, 0, du), self.registers.read(offset, 1, dv));
        let [u, v, ..] = half.map_or(&mut *self.position, |half| &mut self.results[half]);
        update(u, move |i, u| u + m00 * du[i] + m10 * dv[i]);
        update(v, move |i, v| v + m01 * du[i] + m11 * dv[i]);
    }

    /// Texture instructions never pair, so their result is the first.
    fn texture(&mut self, instruction: &Instruction) {
        let (op, n, source) = (instruction.op, instruction.stage(), &instruction.operands[0]);
        if op.is_pad() || op.pads().is_some() || matches!(op, Op::TexDp3 | Op::TexDp3Tex) {
            for lane in 0..3 {
                let vector = self.registers.read(source, lane, &mut self.sources[0][0]);
                let own = &self.inputs[FIRST_TEXCOORD + n][lane];
                accumulate(&mut self.rows[self.row_count], lane, own, vector);
            }
            self.row_count += 1;
        }
        match op {
            _ if op.is_pad() => return,
            _ if op.samples() => self.sample(instruction),
            Op::TexCoord => {
                let own = &self.inputs[FIRST_TEXCOORD + n];
                (0..3).for_each(|lane| {
                    fill(&mut self.results[0][lane], move |i| saturate(own[lane][i]))
                });
                self.results[0][3].fill(1.0);
            }
            Op::TexDp3 | Op::TexM3x3 => {
                self.results[0] = *self.rows;
                self.results[0][3].fill(1.0);
            }
            Op::TexKill => self.kill(instruction),
            _ => self.write_depth(instruction),
        }
        self.row_count = 0;
    }

    fn kill(&mut self, instruction: &Instruction) {
        for lane in 0..3 {
            let tested = match instruction.tested(self.program.version) {
                Some(source) => self.registers.channel(source.register, lane),
                None => &self.inputs[FIRST_TEXCOORD + instruction.stage()][lane],
            };
            let alive = &mut self.merger.alive;
            update(alive, move |i, &alive| if tested[i] < 0.0 { 0 } else { alive });
        }
    }

    /// `texdepth` divides two channels of `r5`, and `texm3x2depth` its two rows.
    fn write_depth(&mut self, instruction: &Instruction) {
        let [z, w] = [0, 1].map(|lane| match instruction.op {
            Op::TexDepth => self.registers.channel(instruction.destination.register, lane),
            _ => &self.rows[lane],
        });
        fill(&mut self.merger.depth, move |i| choose(w[i] == 0.0, 1.0, saturate(z[i] / w[i])));
    }

    fn sample(&mut self, instruction: &Instruction) {
        let n = instruction.stage();
        self.find_position(instruction);
        let Some(mut bound) = BoundTexture::on_stage(self.memory, self.draw, n) else { return };
        bound.seams = self.draw.options.stages[n].seams;
        let [x, y, z, _] = &*self.position;
        self.sampler.sample(&bound, [x, y, z], Detail::Biased(&ZERO), &mut self.results[0]);
        let border = self.quad.uniforms.border_color[n];
        add_border(&bound, border, &self.position, &mut self.results[0]);
        if instruction.op == Op::TexBemL {
            let [scale, offset, ..] = self.quad.uniforms.bump_luminance[n];
            let blue = self.registers.read(&instruction.operands[0], 2, &mut self.sources[0][0]);
            for channel in &mut self.results[0] {
                update(channel, move |i, texel| texel * saturate(blue[i] * scale + offset));
            }
        }
    }

    fn find_position(&mut self, instruction: &Instruction) {
        let (op, n, source) = (instruction.op, instruction.stage(), &instruction.operands[0]);
        let lanes: &[usize] = match op {
            Op::TexLd | Op::TexReg2Rgb => &[0, 1, 2],
            Op::TexReg2Ar => &[3, 0],
            Op::TexReg2Gb => &[1, 2],
            _ => &[],
        };
        let (own, projected) =
            (&self.inputs[FIRST_TEXCOORD + n], self.draw.options.stages[n].projected);
        for (axis, out) in self.position[..3].iter_mut().enumerate() {
            match op {
                Op::Tex | Op::TexBem | Op::TexBemL if projected => {
                    fill(out, move |i| own[axis][i] / own[3][i])
                }
                Op::Tex | Op::TexBem | Op::TexBemL => *out = own[axis],
                _ if axis < lanes.len() => {
                    *out = *self.registers.read(source, lanes[axis], &mut self.sources[0][0])
                }
                _ if axis < self.row_count => *out = self.rows[axis],
                _ => out.fill(0.0),
            }
        }
        match op {
            Op::TexBem | Op::TexBemL => self.bump(instruction, source, None),
            Op::TexM3x3Spec => {
                let [x, y, z, _] = &mut self.sources[1];
                let eye = [(0, x), (1, y), (2, z)].map(|(lane, scratch)| {
                    self.registers.read(&instruction.operands[1], lane, scratch)
                });
                reflect(&mut self.position, eye);
            }
            Op::TexM3x3VSpec => reflect(
                &mut self.position,
                [n - 2, n - 1, n].map(|set| &self.inputs[FIRST_TEXCOORD + set][3]),
            ),
            _ => {}
        }
    }
}

/// The texels were clamped; the part of the footprint beyond the edge takes the border's colour.
fn add_border(bound: &BoundTexture, color: [f32; 4], position: &Vector, out: &mut Vector) {
    let BoundTexture { texture, stage, .. } = bound;
    let axes = if texture.kind == TextureKind::Cube { 0 } else { texture.kind.dimensions() };
    for axis in (0..axes).filter(|&axis| stage.address[axis] == Address::Border) {
        let size = texture.levels[0].size[axis] as f32;
        let outside = &position[axis].map(|at| match stage.mag_filter {
            Filter::Point => f32::from(!(0.0..1.0).contains(&at)),
            Filter::Linear => saturate(((at - 0.5).abs() - 0.5) * size + 0.5),
        });
        for (out, border) in out.iter_mut().zip(color) {
            update(out, move |i, texel| texel + (border - texel) * outside[i]);
        }
    }
}

/// Has both values at hand, so that the loop around it has no branch.
#[inline(always)]
fn choose(condition: bool, accept: f32, reject: f32) -> f32 {
    if condition { accept } else { reject }
}

/// Adds one lane's product to a dot product. The first lane starts it.
fn accumulate(sum: &mut Channel, lane: usize, a: &Channel, b: &Channel) {
    if lane == 0 {
        fill(sum, move |i| a[i] * b[i]);
    } else {
        update(sum, move |i, sum| sum + a[i] * b[i]);
    }
}

/// Replaces a normal by the eye vector's reflection about it.
fn reflect(normal: &mut Vector, eye: [&Channel; 3]) {
    let [x, y, z, factor] = normal;
    let (nx, ny, nz) = (&*x, &*y, &*z);
    fill(factor, move |i| {
        let length_squared = nx[i] * nx[i] + ny[i] * ny[i] + nz[i] * nz[i];
        let along = nx[i] * eye[0][i] + ny[i] * eye[1][i] + nz[i] * eye[2][i];
        choose(length_squared == 0.0, 0.0, 2.0 * along / length_squared)
    });
    let factor = &*factor;
    for (axis, eye) in [x, y, z].into_iter().zip(eye) {
        update(axis, move |i, normal| normal * factor[i] - eye[i]);
    }
}
