//! An effect under a scene, with nothing left to look up: what the GPU, the interpreter and a web
//! page all draw.

mod build;
mod diagnose;
mod draw;
mod live;
mod picture;
mod quad;
mod stand_ins;
mod targets;
mod textures;

use std::collections::BTreeSet;
use std::sync::Arc;

pub(crate) use draw::{Bound, Draw, Geometry, Quad, Sampled, Shaded};
pub use picture::Picture;

use super::bind::Values;
use crate::emit::stage::StageTranslation;
use crate::emit::translation::Translation;
use crate::scene::texture::Texture;
use crate::text::diagnostic::Diagnostic;

/// The index of the target that becomes the picture.
pub(crate) const PICTURE: usize = 0;

/// Everything needed to draw an effect under a scene.
#[derive(Debug)]
pub struct Frame {
    pub(crate) size: [u32; 2],
    pub(crate) clear: [f32; 4],
    pub(crate) clear_depth: f32,
    pub(crate) draws: Vec<Draw>,
    pub(crate) textures: Vec<UsedTexture>,
    /// The first becomes the picture.
    pub(crate) targets: Vec<Target>,
    /// The size of each depth and stencil buffer.
    pub(crate) depths: Vec<[u32; 2]>,
    /// Each draw stands in them once, in order.
    pub(crate) commands: Vec<Command>,
    pub(crate) values: Values,
    technique: Option<String>,
    stand_ins: stand_ins::StandIns,
    /// The text of the effect, or the disassembly of a shader.
    pub(crate) source: String,
    warnings: Vec<Diagnostic>,
}

#[derive(Clone, Debug)]
pub(crate) struct UsedTexture {
    pub texture: Arc<Texture>,
    /// How many of its levels are in use. A stage that does not mipmap sees only the first.
    pub levels: usize,
}

#[derive(Clone, Copy, Debug, Eq, PartialEq)]
pub(crate) struct Target {
    pub size: [u32; 2],
    pub format: TargetFormat,
    /// The channels that Direct3D's format has, red in the lowest bit. The others hold 1.
    pub channels: u8,
}

/// Each has four channels. Only the first clamps what is drawn into it.
#[derive(Clone, Copy, Debug, Eq, PartialEq)]
pub(crate) enum TargetFormat {
    Unorm8,
    Float16,
    Float32,
}

/// Every target and depth buffer is cleared before it is used.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Command {
    Clear {
        target: usize,
        color: [f32; 4],
    },
    /// Its stencil becomes 0.
    ClearDepth {
        depth: usize,
        value: f32,
    },
    /// Between two targets of one size and format.
    Copy {
        from: usize,
        to: usize,
    },
    /// The frame's draw at this index.
    Draw(usize),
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

    /// The ps_1_x shader of each pass that has one, in the order that they draw.
    pub fn translations(&self) -> impl Iterator<Item = &Translation> {
        self.draws.iter().filter_map(|draw| draw.pixel.code.ps1())
    }

    /// The stages of each pass, in the order that they draw. ps_1_x on the quad has no vertex stage.
    pub fn stages(&self) -> impl Iterator<Item = &StageTranslation> {
        self.draws.iter().flat_map(Draw::stages).map(|bound| bound.code.stage())
    }

    /// The name of the technique that is drawn, if the input has any.
    pub fn technique(&self) -> Option<&str> {
        self.technique.as_deref()
    }

    /// The parameters that reach a shader.
    pub(crate) fn used_parameters(&self) -> BTreeSet<usize> {
        self.draws.iter().flat_map(|draw| draw.parameters(&self.values)).collect()
    }

    /// Whether it only clears the picture and its depth, and then draws into them.
    pub(crate) fn is_plain(&self) -> bool {
        let clears = self.commands.iter().filter(|command| !matches!(command, Command::Draw(_)));
        self.targets.len() == 1 && self.depths.len() <= 1 && clears.count() == 1 + self.depths.len()
    }

    pub(crate) fn needs_depth(&self) -> bool {
        !self.depths.is_empty()
    }

    pub(crate) fn needs_stencil(&self) -> bool {
        self.draws.iter().any(|draw| draw.step.state.stencil_test)
    }
}
