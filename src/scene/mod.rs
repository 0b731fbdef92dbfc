//! Everything outside the shader: size, constants, inputs, textures, states, a mesh and a camera.

pub mod camera;
#[cfg(feature = "web")]
mod choices;
pub mod constants;
mod entry;
#[cfg(any(feature = "files", feature = "web"))]
mod file;
mod geometry;
mod keys;
pub mod mesh;
#[cfg(feature = "web")]
mod packed;
pub mod targets;
#[cfg(all(test, feature = "meshes"))]
mod tests;
pub mod texture;
mod value;
mod vector;

use std::sync::Arc;

pub(crate) use value::Kind;
pub use value::Value;

use self::constants::Constant;
use self::geometry::Geometry;
use self::targets::{PassKeys, TargetKeys};
use self::texture::Texture;
use crate::ir::layout::FIRST_VERTEX_STAGE;
use crate::ir::semantic::Semantic;
use crate::ir::state::Setting;
use crate::text::diagnostic::words::quoted;
use crate::text::diagnostic::{Code, Diagnostic, Error, Location};

/// A value at the top left, top right, bottom left and bottom right of the quad.
pub(crate) type Corners<T> = [T; 4];

/// What a scene file says. What it does not say is left to the effect, and then to the defaults.
///
/// Every key of `docs/scenes.md` is set by its dotted name:
///
/// ```
/// let mut scene = rephase::Scene::default();
/// scene.set("size", [64.0, 64.0])?;
/// scene.set("constants.c0", [1.0, 0.5, 0.25, 1.0])?;
/// scene.set("stage.0.texture", rephase::Texture::from_rgba(1, 1, vec![255; 4])?)?;
/// scene.set("stage.0.filter", "linear")?;
/// assert!(scene.set("stage.0.fitler", "linear").is_err());
/// # Ok::<(), rephase::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Scene {
    pub(crate) size: Option<[u32; 2]>,
    pub(crate) clear: [f32; 4],
    pub(crate) clear_depth: Option<f32>,
    /// By location, up to `t5`.
    pub(crate) inputs: [Option<Corners<[f32; 4]>>; 8],
    pub(crate) fog_factors: Option<Corners<f32>>,
    pub(crate) settings: Vec<Setting>,
    pub(crate) constants: Vec<Constant>,
    pub(crate) stage_textures: [Option<Image>; FIRST_VERTEX_STAGE],
    pub(crate) textures: Vec<Named<Image>>,
    pub(crate) parameters: Vec<Named<Value>>,
    pub(crate) technique: Option<Named<()>>,
    /// In seconds.
    pub(crate) time: f64,
    /// A file, relative to the one that names it.
    pub(crate) vertex_shader: Option<Named<()>>,
    /// What each `v#` reads in a shader with no `dcl_` lines.
    pub(crate) vertex_inputs: [Option<Semantic>; 16],
    pub(crate) cube_seams: Option<bool>,
    geometry: Geometry,
    /// By the name of a texture.
    pub(crate) targets: Vec<Named<TargetKeys>>,
    pub(crate) passes: Vec<Named<PassKeys>>,
    /// The texture, or the digits of the stage, that shows the picture as the pass before left it.
    pub(crate) previous_pass: Option<Named<()>>,
    pub(crate) is_from_file: bool,
    /// Set by a scene file or any texture. Until then, sampled stages show test pictures.
    pub(crate) is_dressed: bool,
}

/// Something for the effect, which alone can tell whether the name is right.
#[derive(Clone, Debug)]
pub(crate) struct Named<T> {
    pub name: String,
    pub value: T,
    pub at: Option<Location>,
}

#[derive(Clone, Debug)]
pub(crate) enum Image {
    Loaded(Arc<Texture>),
    /// Not read until a frame needs it. The name is relative to the file of `at`.
    File {
        name: String,
        at: Option<Location>,
    },
}

impl Scene {
    /// Sets one key, such as `stage.0.filter`. A later value wins over an earlier one.
    ///
    /// # Errors
    /// If there is no such key, or the value does not fit it.
    pub fn set(&mut self, key: &str, value: impl Into<Value>) -> Result<(), Error> {
        let path: Vec<_> = key.split('.').collect();
        self.set_path(&path, value.into(), None).map_err(|fault| fault.into_diagnostic().into())
    }

    pub(crate) fn sets_parameter(&self, name: &str) -> bool {
        self.parameters.iter().any(|given| given.name == name)
    }
}

/// What is wrong with a key or its value.
#[derive(Debug)]
struct Fault {
    message: String,
    help: String,
    /// Whether to point at the key, and not at the value.
    in_key: bool,
}

impl Fault {
    fn unknown_key(path: &[&str], help: String) -> Self {
        Self {
            message: format!("unknown scene key {}", quoted(&path.join("."))),
            help,
            in_key: true,
        }
    }

    fn into_diagnostic(self) -> Diagnostic {
        Diagnostic::error(Code::Scene, self.message).with_help(self.help)
    }
}
