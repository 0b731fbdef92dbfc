//! An effect under a scene, with nothing left to look up: what the GPU, the interpreter and a web
//! page all draw.

mod build;
mod draw;
mod picture;
mod quad;
mod textures;

use std::sync::Arc;

pub(crate) use draw::{Bound, Draw, Geometry, Quad, Shaded};
pub use picture::Picture;

use super::bind::Values;
use crate::emit::stage::StageTranslation;
use crate::emit::translation::Translation;
use crate::scene::texture::Texture;
use crate::scene::{Scene, Value};
use crate::text::diagnostic::words::quoted;
use crate::text::diagnostic::{Code, Diagnostic, Error};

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
    pub(crate) values: Values,
    /// The text of the effect, or the disassembly of a shader.
    pub(crate) source: String,
    warnings: Vec<Diagnostic>,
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

    /// Changes `time`, a key of `camera` or one of `parameters`, as [`Scene::set`] would. Nothing is
    /// translated again, and [`Canvas::update`](crate::gpu::Canvas::update) then only writes uniforms.
    ///
    /// # Errors
    /// For any other key, for a value that does not fit, and for a parameter that picks a shader or
    /// a state: that needs a new frame. The frame then stays as it was.
    pub fn set(&mut self, key: &str, value: impl Into<Value>) -> Result<(), Error> {
        let mut scene = Scene::default();
        scene.set(key, value)?;
        let needs_frame = |why: &str| {
            let error = Diagnostic::error(Code::Scene, format!("{} {why}", quoted(key)));
            Error::from(error.with_help("set it in the scene, and make a new frame"))
        };
        let values = &mut self.values;
        if let [given] = &scene.parameters[..] {
            values.misfit(given).map_or(Ok(()), Err)?;
            let indices = values.named(&given.name);
            if indices.iter().any(|index| values.shaping.contains(index)) {
                return Err(needs_frame("picks a shader or a state"));
            }
            indices.into_iter().for_each(|index| values.set(index, &given.value));
        } else if key == "time" {
            values.time = scene.time;
        } else if key.starts_with("camera.") {
            values.camera = scene.camera_over(values.camera)?;
        } else {
            return Err(needs_frame("is built into a frame"));
        }
        values.refresh();
        self.draws.iter_mut().for_each(|draw| draw.fill_uniforms(values));
        Ok(())
    }

    pub(crate) fn needs_depth(&self) -> bool {
        let needs = |draw: &Draw| draw.step.state.depth_test || draw.pixel.layout.writes_depth;
        self.draws.iter().any(needs) || self.needs_stencil()
    }

    /// It starts as 0.
    pub(crate) fn needs_stencil(&self) -> bool {
        self.draws.iter().any(|draw| draw.step.state.stencil_test)
    }
}
