//! The Direct3D state that shapes a pass's shaders or its pipeline, with its defaults. The states
//! that are mere numbers are each a [`Quantity`](super::quantity::Quantity).

pub mod fixed;
mod keyword;
mod setting;
mod words;

pub(crate) use keyword::keywords;
pub use keyword::{Keyword, is_same_word};
pub use setting::Setting;
pub use words::*;

use super::layout::SAMPLER_STAGES;
use super::options::StageOptions;

/// The states of one sampler stage.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Stage {
    pub min_filter: Filter,
    pub mag_filter: Filter,
    pub mip_filter: MipFilter,
    pub address: [Address; 3],
    pub projected: bool,
    pub srgb: bool,
    pub has_lod_bias: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Blend {
    pub src: Factor,
    pub dest: Factor,
    pub op: BlendOp,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct StencilFace {
    pub func: Compare,
    pub fail: StencilOp,
    pub depth_fail: StencilOp,
    pub pass: StencilOp,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Stencil {
    /// For clockwise triangles, and for the others.
    pub faces: [StencilFace; 2],
    pub reference: u8,
    pub read_mask: u8,
    pub write_mask: u8,
}

#[derive(Clone, Debug, PartialEq)]
pub struct State {
    pub stages: [Stage; SAMPLER_STAGES],
    /// Whether a filtered cube shows its seams, as in Direct3D 9.
    pub cube_seams: bool,
    pub fixed: fixed::Fixed,
    pub cull: Cull,
    pub has_depth_bias: bool,
    pub slope_bias: f32,
    pub alpha_test: bool,
    pub alpha_func: Compare,
    pub fog: bool,
    /// Fog at each pixel. It goes before `vertex_fog`.
    pub table_fog: FogMode,
    pub vertex_fog: FogMode,
    /// Whether the projection has no perspective, so that table fog goes by z and not by w.
    pub is_affine: bool,
    pub stencil_test: bool,
    pub two_sided_stencil: bool,
    pub stencil: Stencil,
    pub depth_test: bool,
    pub depth_func: Compare,
    pub depth_write: bool,
    pub blending: bool,
    pub blend: Blend,
    pub separate_alpha: bool,
    pub alpha_blend: Blend,
    pub blend_constant: [f32; 4],
    pub srgb_write: bool,
    /// For each target, with red in the lowest bit.
    pub color_write: [u8; 4],
}

impl Default for State {
    /// As on the quad, where nothing is culled and there is no depth buffer.
    fn default() -> Self {
        let replace = Blend { src: Factor::One, dest: Factor::Zero, op: BlendOp::Add };
        let faces = Default::default();
        Self {
            stages: Default::default(),
            cube_seams: false,
            fixed: fixed::Fixed::default(),
            cull: Cull::None,
            has_depth_bias: false,
            slope_bias: 0.0,
            alpha_test: false,
            alpha_func: Compare::Always,
            fog: false,
            table_fog: FogMode::None,
            vertex_fog: FogMode::None,
            is_affine: false,
            stencil_test: false,
            two_sided_stencil: false,
            stencil: Stencil { faces, reference: 0, read_mask: 0xFF, write_mask: 0xFF },
            depth_test: false,
            depth_func: Compare::LessEqual,
            depth_write: true,
            blending: false,
            blend: replace,
            separate_alpha: false,
            alpha_blend: replace,
            blend_constant: [1.0; 4],
            srgb_write: false,
            color_write: [0xF; 4],
        }
    }
}

impl Stage {
    /// As much of the state as shapes a shader that samples this kind of texture, and no more, so
    /// that equal options give equal code.
    pub fn shaping(&self, kind: TextureKind, cube_seams: bool) -> StageOptions {
        let mut options = StageOptions { kind: Some(kind), ..StageOptions::default() };
        if kind == TextureKind::Cube {
            options.seams = cube_seams && self.mag_filter == Filter::Linear;
            return options;
        }
        for (axis, mode) in self.address.into_iter().enumerate().take(kind.dimensions()) {
            options.address[axis] = if mode.needs_shader() { mode } else { Address::Wrap };
        }
        if options.has_border(kind) {
            options.filter = self.mag_filter;
        }
        options
    }
}

impl Blend {
    /// With Direct3D's shorthands spelled out as WebGPU wants them.
    fn spelled_out(self) -> Self {
        let (src, dest) = match (self.op, self.src) {
            (BlendOp::Min | BlendOp::Max, _) => (Factor::One, Factor::One),
            (_, Factor::BothSrcAlpha) => (Factor::SrcAlpha, Factor::InvSrcAlpha),
            (_, Factor::BothInvSrcAlpha) => (Factor::InvSrcAlpha, Factor::SrcAlpha),
            (_, src) => (src, self.dest),
        };
        Self { src, dest, ..self }
    }
}

impl State {
    /// The blends in force: for colour, and for alpha.
    pub fn effective_blend(&self) -> Option<[Blend; 2]> {
        let alpha = if self.separate_alpha { self.alpha_blend } else { self.blend };
        self.blending.then(|| [self.blend, alpha].map(Blend::spelled_out))
    }

    /// The comparison in force, and whether depth is stored.
    pub fn effective_depth(&self) -> (Compare, bool) {
        if self.depth_test { (self.depth_func, self.depth_write) } else { (Compare::Always, false) }
    }

    pub fn effective_stencil(&self) -> Option<Stencil> {
        let mut stencil = self.stencil;
        if !self.two_sided_stencil {
            stencil.faces[1] = stencil.faces[0];
        }
        self.stencil_test.then_some(stencil)
    }
}

/// Direct3D's `0xAARRGGBB`, as red, green, blue and alpha.
pub fn unpack_color(packed: u32) -> [f32; 4] {
    let [blue, green, red, alpha] = packed.to_le_bytes();
    [red, green, blue, alpha].map(|byte| f32::from(byte) / 255.0)
}
