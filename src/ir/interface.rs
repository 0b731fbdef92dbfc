//! What a translated ps_1_x shader needs from its host. The layout is the same for all of them.

use super::layout::{Feed, Place, Uniform};
use super::quantity::Quantity;
use super::state::TextureKind;

pub(crate) const CONSTANTS: usize = 8;
pub(crate) const STAGES: usize = 6;

/// The uniform buffer, at binding 0. A shader declares it up to the last member that it reads, so
/// one buffer of this type serves every shader.
///
/// ```
/// let mut uniforms = rephase::Uniforms::default();
/// uniforms.c[0] = [1.0, 0.5, 0.25, 1.0];
/// assert_eq!(uniforms.as_bytes().len(), 448);
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
#[non_exhaustive]
pub struct Uniforms {
    /// `c0` to `c7`. The shader clamps them to [-1, 1].
    pub c: [[f32; 4]; CONSTANTS],
    /// Each stage's m00, m01, m10 and m11.
    pub bump_matrix: [[f32; 4]; STAGES],
    /// Each stage's luminance scale and offset, then two unused values.
    pub bump_luminance: [[f32; 4]; STAGES],
    /// The alpha test's reference, 0 to 255.
    pub alpha_ref: f32,
    padding: [f32; 3],
    /// Red, green and blue, then an unused value.
    pub fog_color: [f32; 4],
    /// Each stage's border colour.
    pub border_color: [[f32; 4]; STAGES],
}

/// The members of [`Uniforms`].
#[derive(Clone, Copy, Debug, Eq, Ord, PartialEq, PartialOrd)]
pub(crate) enum Member {
    Constants,
    BumpMatrix,
    BumpLuminance,
    AlphaRef,
    FogColor,
    BorderColor,
}

impl Member {
    pub const ALL: [Self; 6] = [
        Self::Constants,
        Self::BumpMatrix,
        Self::BumpLuminance,
        Self::AlphaRef,
        Self::FogColor,
        Self::BorderColor,
    ];

    pub fn name(self) -> &'static str {
        ["c", "bump_matrix", "bump_luminance", "alpha_ref", "fog_color", "border_color"]
            [self as usize]
    }

    /// The bytes from this member to the next.
    pub fn bytes(self) -> std::ops::Range<u32> {
        use std::mem::offset_of;
        let offsets = [
            offset_of!(Uniforms, c),
            offset_of!(Uniforms, bump_matrix),
            offset_of!(Uniforms, bump_luminance),
            offset_of!(Uniforms, alpha_ref),
            offset_of!(Uniforms, fog_color),
            offset_of!(Uniforms, border_color),
            size_of::<Uniforms>(),
        ];
        offsets[self as usize] as u32..offsets[self as usize + 1] as u32
    }

    /// The member as part of a layout.
    pub fn uniform(self) -> Uniform {
        let (quantities, count): (&[Quantity], _) = match self {
            Self::Constants => (&[Quantity::PixelConstant], CONSTANTS),
            Self::BumpMatrix => (&Quantity::BUMP[..4], STAGES),
            Self::BumpLuminance => (&Quantity::BUMP[4..], STAGES),
            Self::AlphaRef => (&[Quantity::AlphaRef], 1),
            Self::FogColor => (&[Quantity::FogColor], 1),
            Self::BorderColor => (&[Quantity::BorderColor], STAGES),
        };
        let width = quantities.iter().map(|quantity| quantity.default().len() as u32).sum::<u32>();
        let place = |number| Place {
            number,
            offset: 16 * (number / width) + 4 * (number % width),
            integer: false,
        };
        let states = (0..count).flat_map(|n| quantities.iter().map(move |&quantity| (quantity, n)));
        let (type_name, size) = match (count, width) {
            (1, 1) => ("f32".to_owned(), 4),
            (1, _) => ("vec4f".to_owned(), 16),
            _ => (format!("array<vec4f, {count}>"), 16 * count as u32),
        };
        Uniform {
            name: self.name().to_owned(),
            type_name,
            offset: self.bytes().start,
            size,
            feed: Feed::States(states.collect()),
            places: (0..width * count as u32).map(place).collect(),
        }
    }
}

impl Uniforms {
    /// The buffer's binding.
    pub const BINDING: u32 = 0;

    /// The buffer's content.
    pub fn as_bytes(&self) -> &[u8] {
        bytemuck::bytes_of(self)
    }
}

/// `v0` and `v1` come first, then `t0` to `t5`, then the fog factor.
pub(crate) const INPUTS: [&str; 9] = ["v0", "v1", "t0", "t1", "t2", "t3", "t4", "t5", "fog"];
pub(crate) const FIRST_TEXCOORD: usize = 2;
pub(crate) const FOG_LOCATION: usize = 8;

/// What a translated shader declares. It declares only what its result depends on.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Interface {
    /// The entry point's name.
    pub entry_point: String,
    /// The bind group of every binding.
    pub group: u32,
    /// What the vertex stage must supply.
    pub inputs: Vec<Input>,
    /// The constants that the host must set. Those with a `def` are not among them.
    pub constants: Vec<Constant>,
    /// The stages that are sampled.
    pub stages: Vec<Stage>,
    /// How many bytes of [`Uniforms`] are declared; 0 if the buffer is not.
    pub uniform_size: u32,
    /// Whether a pixel can be discarded.
    pub discards: bool,
    /// Whether `frag_depth` is written, so that the pipeline needs a depth attachment.
    pub writes_depth: bool,
}

/// A value from the vertex stage: a `vec4<f32>`, or an `f32` for fog.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Input {
    /// `v0`, `v1`, `t0` to `t5`, or `fog`.
    pub name: &'static str,
    /// Its `@location`.
    pub location: u32,
}

/// A constant that the host sets.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Constant {
    /// Its number, and its index in [`Uniforms::c`].
    pub index: usize,
    /// What a `CTAB` comment or an effect calls it.
    pub name: Option<String>,
}

/// A stage that is sampled.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Stage {
    /// Its number.
    pub index: usize,
    /// The kind of texture that the shader declares.
    pub kind: TextureKind,
    /// The texture's `@binding`.
    pub texture_binding: u32,
    /// The sampler's `@binding`.
    pub sampler_binding: u32,
    /// What a `CTAB` comment or an effect calls it.
    pub name: Option<String>,
}
