//! The changes of state that a scene or Fusion's XML makes.

use super::{Address, BlendOp, Compare, Cull, Factor, Filter, MipFilter, State};
use crate::ir::quantity::Quantity;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Setting {
    /// A numeric state, its index, and as many of these numbers as it takes.
    Numbers(Quantity, usize, [f32; 4]),
    MinFilter(usize, Filter),
    MagFilter(usize, Filter),
    MipFilter(usize, MipFilter),
    /// Stage, axis, mode.
    Address(usize, usize, Address),
    Projected(usize, bool),
    AlphaTest(bool),
    AlphaFunc(Compare),
    Blending(bool),
    SrcBlend(Factor),
    DestBlend(Factor),
    BlendOp(BlendOp),
    BlendConstant([f32; 4]),
    ColorWrite(u8),
    DepthTest(bool),
    DepthFunc(Compare),
    DepthWrite(bool),
    Fog(bool),
    Cull(Cull),
    StencilTest(bool),
}

impl State {
    /// Numbers are not kept here, but beside the state.
    pub fn apply(&mut self, setting: Setting) {
        match setting {
            Setting::Numbers(..) => {}
            Setting::MinFilter(n, filter) => self.stages[n].min_filter = filter,
            Setting::MagFilter(n, filter) => self.stages[n].mag_filter = filter,
            Setting::MipFilter(n, filter) => self.stages[n].mip_filter = filter,
            Setting::Address(n, axis, mode) => self.stages[n].address[axis] = mode,
            Setting::Projected(n, on) => self.stages[n].projected = on,
            Setting::AlphaTest(on) => self.alpha_test = on,
            Setting::AlphaFunc(func) => self.alpha_func = func,
            Setting::Blending(on) => self.blending = on,
            Setting::SrcBlend(factor) => self.blend.src = factor,
            Setting::DestBlend(factor) => self.blend.dest = factor,
            Setting::BlendOp(op) => self.blend.op = op,
            Setting::BlendConstant(color) => self.blend_constant = color,
            Setting::ColorWrite(mask) => self.color_write[0] = mask,
            Setting::DepthTest(on) => self.depth_test = on,
            Setting::DepthFunc(func) => self.depth_func = func,
            Setting::DepthWrite(on) => self.depth_write = on,
            Setting::Fog(on) => self.fog = on,
            Setting::Cull(cull) => self.cull = cull,
            Setting::StencilTest(on) => self.stencil_test = on,
        }
    }
}
