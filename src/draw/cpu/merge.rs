//! After the shader: the alpha test, fog, the depth test and blending.

use super::machine::{Machine, Observer};
use super::run::{Channel, RUN, Vector, byte, fill, round, saturate, update};
use crate::asm::program::Register;
use crate::draw::frame::Frame;
use crate::ir::interface::FOG_LOCATION;
use crate::ir::state::{Blend, BlendOp, Compare, Factor};

/// The part of the picture under one run.
#[derive(Clone, Copy)]
pub struct Target {
    /// Red in the low byte.
    pub color: [u32; RUN],
    pub depth: Channel,
}

/// What an observer is told has happened. The colour so far is the machine's first result.
#[derive(Clone, Copy)]
pub enum Stage {
    Output,
    AlphaTest(Compare),
    Fog,
    DepthTest(Compare),
    Blend(Blend),
    Written,
}

impl Target {
    pub fn cleared(frame: &Frame) -> Self {
        let color =
            u32::from_le_bytes(frame.clear.map(|channel| round(saturate(channel) * 255.0) as u8));
        Self { color: [color; RUN], depth: [frame.clear_depth; RUN] }
    }
}

/// Discards the pixels whose value does not compare this way with their reference.
fn test(
    alive: &mut [u32; RUN],
    func: Compare,
    value: impl Fn(usize) -> f32,
    reference: impl Fn(usize) -> f32,
) {
    // Direct3D numbers them so that the bits are less, equal and greater.
    let [less, equal, greater] =
        [1, 2, 4].map(|bit| if func as u8 & bit == 0 { 0 } else { u32::MAX });
    update(alive, move |i, alive| match (value(i), reference(i)) {
        (value, reference) if value < reference => alive & less,
        (value, reference) if value > reference => alive & greater,
        _ => alive & equal,
    });
}

impl Machine<'_> {
    pub fn merge(&mut self, target: &mut Target, observer: &mut impl Observer) {
        let (state, options) = (&self.draw.step.state, &self.draw.options);
        for (channel, color) in self.results[0].iter_mut().enumerate() {
            let r0 = self.registers.channel(Register::R0, channel);
            fill(color, move |i| saturate(r0[i]));
        }
        observer.passed(self, Stage::Output, target);
        if let Some(func) = options.alpha_test {
            let (alpha, reference) = (&self.results[0][3], self.quad.uniforms.alpha_ref);
            test(
                &mut self.alive,
                func,
                move |i| (alpha[i] * 255.0).round_ties_even(),
                move |_| reference,
            );
            observer.passed(self, Stage::AlphaTest(func), target);
        }
        if options.fog {
            let factor = &self.inputs[FOG_LOCATION][0];
            for (color, fog) in self.results[0][..3].iter_mut().zip(self.quad.uniforms.fog_color) {
                update(color, move |i, color| saturate(fog + saturate(factor[i]) * (color - fog)));
            }
            observer.passed(self, Stage::Fog, target);
        }
        if state.depth_test {
            let (depth, stored) = (&self.depth, &target.depth);
            test(&mut self.alive, state.depth_func, move |i| depth[i], move |i| stored[i]);
            observer.passed(self, Stage::DepthTest(state.depth_func), target);
            if state.depth_write {
                let alive = &self.alive;
                update(&mut target.depth, move |i, &stored| {
                    f32::from_bits(depth[i].to_bits() & alive[i] | stored.to_bits() & !alive[i])
                });
            }
        }
        if let Some(blend) = state.effective_blend() {
            self.blend(blend, target);
            observer.passed(self, Stage::Blend(blend[0]), target);
        }
        let mask = u32::from_le_bytes(
            [0, 1, 2, 3]
                .map(|channel| if state.color_write[0] >> channel & 1 == 0 { 0 } else { 0xFF }),
        );
        let ([red, green, blue, alpha], alive) = (&self.results[0], &self.alive);
        update(&mut target.color, move |i, old| {
            let new = round(red[i] * 255.0)
                | round(green[i] * 255.0) << 8
                | round(blue[i] * 255.0) << 16
                | round(alpha[i] * 255.0) << 24;
            new & mask & alive[i] | old & !(mask & alive[i])
        });
        observer.passed(self, Stage::Written, target);
    }

    fn blend(&mut self, blends: [Blend; 2], target: &Target) {
        let constant = &self.draw.step.state.blend_constant;
        let [src, dest, [src_factor, dest_factor, ..]] = &mut *self.sources;
        *src = self.results[0];
        for (channel, dest) in dest.iter_mut().enumerate() {
            fill(dest, move |i| byte(target.color[i], channel) * (1.0 / 255.0));
        }
        for (channel, out) in self.results[0].iter_mut().enumerate() {
            let blend = blends[channel / 3];
            factor(src_factor, blend.src, channel, src, dest, constant);
            factor(dest_factor, blend.dest, channel, src, dest, constant);
            let (s, d, sf, df) = (&src[channel], &dest[channel], &*src_factor, &*dest_factor);
            match blend.op {
                BlendOp::Add => fill(out, move |i| saturate(s[i] * sf[i] + d[i] * df[i])),
                BlendOp::Subtract => fill(out, move |i| saturate(s[i] * sf[i] - d[i] * df[i])),
                BlendOp::RevSubtract => fill(out, move |i| saturate(d[i] * df[i] - s[i] * sf[i])),
                BlendOp::Min => fill(out, move |i| s[i].min(d[i])),
                BlendOp::Max => fill(out, move |i| s[i].max(d[i])),
            }
        }
    }
}

fn factor(
    out: &mut Channel,
    factor: Factor,
    channel: usize,
    src: &Vector,
    dest: &Vector,
    constant: &[f32; 4],
) {
    let inverse = |out, of: &Channel| fill(out, move |i| 1.0 - of[i]);
    match factor {
        Factor::Zero => out.fill(0.0),
        Factor::One => out.fill(1.0),
        Factor::SrcColor => *out = src[channel],
        Factor::InvSrcColor => inverse(out, &src[channel]),
        Factor::SrcAlpha | Factor::BothSrcAlpha => *out = src[3],
        Factor::InvSrcAlpha | Factor::BothInvSrcAlpha => inverse(out, &src[3]),
        Factor::DestColor => *out = dest[channel],
        Factor::InvDestColor => inverse(out, &dest[channel]),
        Factor::DestAlpha => *out = dest[3],
        Factor::InvDestAlpha => inverse(out, &dest[3]),
        Factor::SrcAlphaSat if channel == 3 => out.fill(1.0),
        Factor::SrcAlphaSat => fill(out, move |i| src[3][i].min(1.0 - dest[3][i])),
        Factor::Constant => out.fill(saturate(constant[channel])),
        Factor::InvConstant => out.fill(1.0 - saturate(constant[channel])),
    }
}
