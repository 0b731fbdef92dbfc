//! What one translated stage needs from its host. The drawers, the JSON and the writers all read
//! this.

use std::ops::Range;

use super::quantity::Quantity;
use super::semantic::{Semantic, ShaderKind};
use super::state::TextureKind;

/// A pixel shader's samplers are the stages below this, and a vertex shader's are the four from it
/// on.
pub const FIRST_VERTEX_STAGE: usize = 16;
pub const SAMPLER_STAGES: usize = FIRST_VERTEX_STAGE + 4;
/// The vertex stage's uniforms come after the bindings of all the stages.
const VERTEX_UNIFORMS: u32 = 1 + 2 * SAMPLER_STAGES as u32;

pub fn sampler_stages(kind: ShaderKind) -> Range<usize> {
    match kind {
        ShaderKind::Pixel => 0..FIRST_VERTEX_STAGE,
        ShaderKind::Vertex => FIRST_VERTEX_STAGE..SAMPLER_STAGES,
    }
}

pub fn uniform_binding(kind: ShaderKind) -> u32 {
    if kind == ShaderKind::Pixel { 0 } else { VERTEX_UNIFORMS }
}

pub fn texture_binding(stage: usize) -> u32 {
    1 + 2 * stage as u32
}

pub fn sampler_binding(stage: usize) -> u32 {
    2 + 2 * stage as u32
}

/// The stage whose texture or sampler is at this binding.
pub fn stage_of_binding(binding: u32) -> usize {
    (binding as usize - 1) / 2
}

/// It lists only what the module declares.
#[derive(Clone, Debug, PartialEq)]
pub struct Layout {
    pub kind: ShaderKind,
    pub group: u32,
    /// Vertex attributes, or what a pixel shader takes from the vertex stage.
    pub inputs: Vec<Port>,
    /// What a vertex shader hands on besides the position, or a pixel shader's colours.
    pub outputs: Vec<Port>,
    /// The members of the stage's one uniform buffer, by rising offset.
    pub uniforms: Vec<Uniform>,
    /// 0 if there is no buffer.
    pub uniform_size: u32,
    pub samplers: Vec<Sampler>,
    pub discards: bool,
    pub writes_depth: bool,
}

/// An input or an output with a `@location`. Each is a `vec4f`, but for fog's `f32` between the
/// stages.
#[derive(Clone, Copy, Debug, Eq, PartialEq)]
pub struct Port {
    pub semantic: Semantic,
    pub location: u32,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Uniform {
    pub name: String,
    /// Its type, as WGSL spells it.
    pub type_name: String,
    pub offset: u32,
    pub size: u32,
    pub feed: Feed,
    /// Where the numbers of the feed go. Some may go nowhere.
    pub places: Vec<Place>,
}

/// The numbers that fill a uniform.
#[derive(Clone, Debug, Eq, Hash, PartialEq)]
pub enum Feed {
    /// The effect's parameter at this index, flat, in the order of an HLSL initialiser.
    Parameter(usize),
    /// These states, each with its index, one after another.
    States(Vec<(Quantity, usize)>),
}

#[derive(Clone, Copy, Debug, Eq, PartialEq)]
pub struct Place {
    /// Which of the feed's numbers.
    pub number: u32,
    /// Bytes from the start of the uniform.
    pub offset: u32,
    /// Whether it is stored as an `i32`, and not as an `f32`.
    pub integer: bool,
}

/// A texture with its sampler. The bindings follow from the stage.
#[derive(Clone, Debug, Eq, PartialEq)]
pub struct Sampler {
    pub stage: usize,
    pub kind: TextureKind,
    /// What the source calls it.
    pub name: Option<String>,
}
