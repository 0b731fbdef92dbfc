//! An effect under a scene, with nothing left to look up: what the GPU, the interpreter and a web
//! page all draw.

mod build;
mod picture;

use std::sync::Arc;

pub use picture::Picture;

use crate::asm::program::STAGES;
use crate::draw::bind::Step;
use crate::effect::Parameter;
use crate::emit::translation::Translation;
use crate::ir::interface::{INPUTS, Uniforms};
use crate::ir::options::Options;
use crate::scene::Corners;
use crate::scene::texture::Texture;
use crate::text::diagnostic::Diagnostic;

#[cfg(any(feature = "gpu", feature = "json"))]
pub(crate) const VERTEX_WGSL: &str = include_str!("quad.wgsl");

/// Everything needed to draw an effect under a scene.
#[derive(Debug)]
pub struct Frame {
    pub(crate) size: [u32; 2],
    pub(crate) clear: [f32; 4],
    pub(crate) clear_depth: f32,
    pub(crate) draws: Vec<Draw>,
    /// Each with the number of its levels in use. A stage that does not mipmap sees only the first.
    pub(crate) textures: Vec<(Arc<Texture>, usize)>,
    /// Each with its value.
    pub(crate) parameters: Vec<(Parameter, Vec<f64>)>,
    warnings: Vec<Diagnostic>,
}

/// One pass of a frame.
#[derive(Debug)]
pub(crate) struct Draw {
    pub step: Step,
    pub options: Options,
    pub translation: Translation,
    /// For each stage that the source samples, an index of the frame's textures.
    pub textures: [Option<usize>; STAGES],
    /// The inputs by location, at each corner. The fog factor is an x.
    pub vertices: Corners<[[f32; 4]; INPUTS.len()]>,
}

impl Frame {
    /// The width and the height of the picture.
    pub fn size(&self) -> [u32; 2] {
        self.size
    }

    /// Warnings and notes about the effect, the scene and the shaders that are drawn.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }

    /// The shader of each pass, in the order that they draw.
    pub fn translations(&self) -> impl Iterator<Item = &Translation> {
        self.draws.iter().map(|draw| &draw.translation)
    }

    pub(crate) fn needs_depth(&self) -> bool {
        self.draws
            .iter()
            .any(|draw| draw.step.state.depth_test || draw.translation.lowered.usage.writes_depth)
    }
}

impl Draw {
    pub fn uniforms(&self) -> Uniforms {
        let state = &self.step.state;
        let mut uniforms = Uniforms::default();
        uniforms.c = state.constants;
        if self.options.host_clamps {
            uniforms.c = uniforms.c.map(|constant| constant.map(|value| value.clamp(-1.0, 1.0)));
        }
        uniforms.alpha_ref = state.alpha_ref.into();
        uniforms.fog_color = state.fog_color;
        for (n, stage) in state.stages.iter().enumerate() {
            let [m00, m01, m10, m11, scale, offset] = stage.bump;
            uniforms.bump_matrix[n] = [m00, m01, m10, m11];
            uniforms.bump_luminance[n] = [scale, offset, 0.0, 0.0];
            uniforms.border_color[n] = stage.border_color;
        }
        uniforms
    }
}
