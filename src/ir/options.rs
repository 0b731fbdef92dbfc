//! Everything outside a shader's text that shapes its translation.

use super::interface::STAGES;
use super::layout::FIRST_VERTEX_STAGE;
use super::semantic::ShaderKind;
use super::state::{Address, Compare, Filter, FogMode, TextureKind};

/// What `phase` does to the alpha of each temporary.
#[derive(Clone, Copy, Debug, Default, Eq, Hash, PartialEq)]
#[non_exhaustive]
pub enum PhaseAlpha {
    /// Reset it to 0, since Microsoft's documentation says that it is lost.
    #[default]
    Zero,
    /// Keep it, as Wine, DXVK and MojoShader do.
    Keep,
}

/// How to translate.
///
/// ```
/// let mut options = rephase::Options::default();
/// options.phase_alpha = rephase::PhaseAlpha::Keep;
/// options.stages[3].kind = Some(rephase::TextureKind::Cube);
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Options {
    /// What `phase` does to alpha.
    pub phase_alpha: PhaseAlpha,
    /// Makes every warning an error.
    pub strict: bool,
    /// The name of the entry point; `ps_main` by default, and then `vs_main` for a vertex stage.
    pub entry_point: String,
    /// The bind group of the uniforms, textures and samplers.
    pub group: u32,
    /// Clamps each result to plus or minus this, as period hardware did.
    pub max_value: Option<f32>,
    /// Promises that the host keeps constants within [-1, 1] and vertex colours within [0, 1], and
    /// draws to a `unorm` target. The shader then leaves those clamps out.
    pub host_clamps: bool,
    /// The state of each texture stage.
    pub stages: [StageOptions; STAGES],
    /// Discards a pixel unless its alpha compares this way with
    /// [`Uniforms::alpha_ref`](crate::Uniforms::alpha_ref).
    pub alpha_test: Option<Compare>,
    /// Mixes in [`Uniforms::fog_color`](crate::Uniforms::fog_color), by a factor at location 8.
    pub fog: bool,
    /// For exponential fog at each pixel: location 8 then has the distance times the density.
    pub(crate) fog_curve: FogMode,
    /// The kinds of texture on the stages beyond `stages`.
    later_kinds: [Option<TextureKind>; FIRST_VERTEX_STAGE - STAGES],
}

impl Default for Options {
    fn default() -> Self {
        Self {
            phase_alpha: PhaseAlpha::Zero,
            strict: false,
            entry_point: "ps_main".to_owned(),
            group: 0,
            max_value: None,
            host_clamps: false,
            stages: Default::default(),
            alpha_test: None,
            fog: false,
            fog_curve: FogMode::None,
            later_kinds: Default::default(),
        }
    }
}

impl Options {
    /// Says what kind of texture a stage from 0 to 15 has. Only ps_1_x and fixed function need to
    /// be told. Any other stage is ignored.
    pub fn set_texture_kind(&mut self, stage: usize, kind: TextureKind) {
        let mut kinds =
            self.stages.iter_mut().map(|stage| &mut stage.kind).chain(&mut self.later_kinds);
        if let Some(known) = kinds.nth(stage) {
            *known = Some(kind);
        }
    }

    pub(crate) fn texture_kind(&self, stage: usize) -> Option<TextureKind> {
        self.stages.iter().map(|stage| stage.kind).chain(self.later_kinds).nth(stage).flatten()
    }

    pub(crate) fn entry_point_of(&self, kind: ShaderKind) -> &str {
        match (kind, self.entry_point.as_str()) {
            (ShaderKind::Vertex, "ps_main") => "vs_main",
            (_, name) => name,
        }
    }
}

/// The state of one texture stage, as far as it shapes the shader.
#[derive(Clone, Copy, Debug, Default, Eq, PartialEq)]
#[non_exhaustive]
pub struct StageOptions {
    /// The kind of texture bound. If unknown, the instruction decides, and then it is 2D.
    pub kind: Option<TextureKind>,
    /// Makes `tex`, `texbem` and `texbeml` divide their coordinates by w.
    pub projected: bool,
    /// For u, v and w. WebGPU has no border and no mirror-once, so the shader does those, and
    /// wants a sampler that clamps. For an effect or a frame, its states and scene decide this.
    pub address: [Address; 3],
    /// The magnification filter, which decides whether a border has a sharp or a soft edge.
    pub filter: Filter,
    /// Keeps the filter on one face of a cube, as Direct3D 9 does.
    pub(crate) seams: bool,
}

impl StageOptions {
    /// The address modes that apply. A cube has no outside.
    pub(crate) fn address_modes(&self, kind: TextureKind) -> &[Address] {
        &self.address[..if kind == TextureKind::Cube { 0 } else { kind.dimensions() }]
    }

    pub(crate) fn has_border(&self, kind: TextureKind) -> bool {
        self.address_modes(kind).contains(&Address::Border)
    }
}
