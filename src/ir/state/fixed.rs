//! The states of the fixed-function pipeline that shape its generated shaders.

use std::collections::BTreeMap;

use super::{Keyword, keywords};

pub const COMBINERS: usize = 8;

keywords! {
    enum TextureOp {
        #[default]
        Disable = "disable",
        SelectArg1 = "select-arg1",
        SelectArg2 = "select-arg2",
        Modulate = "modulate",
        Modulate2X = "modulate2x",
        Modulate4X = "modulate4x",
        Add = "add",
        AddSigned = "add-signed",
        AddSigned2X = "add-signed2x",
        Subtract = "subtract",
        AddSmooth = "add-smooth",
        BlendDiffuseAlpha = "blend-diffuse-alpha",
        BlendTextureAlpha = "blend-texture-alpha",
        BlendFactorAlpha = "blend-factor-alpha",
        BlendTextureAlphaPM = "blend-texture-alpha-pm",
        BlendCurrentAlpha = "blend-current-alpha",
        PreModulate = "pre-modulate",
        ModulateAlphaAddColor = "modulate-alpha-add-color",
        ModulateColorAddAlpha = "modulate-color-add-alpha",
        ModulateInvAlphaAddColor = "modulate-inv-alpha-add-color",
        ModulateInvColorAddAlpha = "modulate-inv-color-add-alpha",
        BumpEnvMap = "bump-env-map",
        BumpEnvMapLuminance = "bump-env-map-luminance",
        DotProduct3 = "dot-product3",
        MultiplyAdd = "multiply-add",
        Lerp = "lerp",
    }

    /// What an argument of a texture stage reads.
    enum Register {
        Diffuse = "diffuse",
        #[default]
        Current = "current",
        Texture = "texture",
        TFactor = "tfactor",
        Specular = "specular",
        Temp = "temp",
        Constant = "constant",
    }

    /// Where a stage's coordinates come from.
    enum Coordinates {
        #[default]
        PassThru = "pass-thru",
        CameraSpaceNormal = "camera-space-normal",
        CameraSpacePosition = "camera-space-position",
        CameraSpaceReflectionVector = "camera-space-reflection-vector",
        SphereMap = "sphere-map",
    }

    /// `Color1` is the vertex's first colour.
    enum MaterialSource {
        #[default]
        Material = "material",
        Color1 = "color1",
        Color2 = "color2",
    }

    enum LightType {
        Point = "point",
        Spot = "spot",
        #[default]
        Directional = "directional",
    }
}

#[derive(Clone, Copy, Debug, Default, Eq, PartialEq)]
pub struct Argument {
    pub register: Register,
    pub complement: bool,
    pub alpha_replicate: bool,
}

#[derive(Clone, Copy, Debug, Eq, PartialEq)]
pub struct Operation {
    pub op: TextureOp,
    /// `Arg0` to `Arg2`.
    pub arguments: [Argument; 3],
}

/// One texture stage.
#[derive(Clone, Copy, Debug, Eq, PartialEq)]
pub struct Combiner {
    pub color: Operation,
    pub alpha: Operation,
    pub result: Register,
    pub coordinates: Coordinates,
    /// The mesh's set of coordinates, if they are not generated.
    pub set: u8,
    /// How many outputs of the texture transform count; 0 if it is off.
    pub transformed: u8,
}

#[derive(Clone, Copy, Debug, Default, Eq, PartialEq)]
pub struct Light {
    pub enabled: bool,
    pub kind: LightType,
    /// Until an effect sets one of its fields, a light is white and shines along z.
    pub is_described: bool,
}

#[derive(Clone, Copy, Debug, Default, Eq, PartialEq)]
pub enum VertexBlend {
    #[default]
    Off,
    /// One more matrix than weights.
    Weights(u8),
    Tweening,
}

#[derive(Clone, Debug, Eq, PartialEq)]
pub struct Fixed {
    pub combiners: [Combiner; COMBINERS],
    pub lighting: bool,
    pub specular: bool,
    pub normalize_normals: bool,
    pub color_vertex: bool,
    pub local_viewer: bool,
    pub range_fog: bool,
    pub diffuse_source: MaterialSource,
    pub specular_source: MaterialSource,
    pub ambient_source: MaterialSource,
    pub emissive_source: MaterialSource,
    pub lights: BTreeMap<usize, Light>,
    pub vertex_blend: VertexBlend,
    pub indexed_blend: bool,
    /// The highest index of a world transform that was set.
    pub last_world: usize,
}

impl Default for Fixed {
    fn default() -> Self {
        let texture = Argument { register: Register::Texture, ..Argument::default() };
        let operation = |stage, first| Operation {
            op: if stage == 0 { first } else { TextureOp::Disable },
            arguments: [Argument::default(), texture, Argument::default()],
        };
        Self {
            combiners: std::array::from_fn(|stage| Combiner {
                color: operation(stage, TextureOp::Modulate),
                alpha: operation(stage, TextureOp::SelectArg1),
                result: Register::Current,
                coordinates: Coordinates::PassThru,
                set: stage as u8,
                transformed: 0,
            }),
            // Direct3D starts with it on, but the host's lights are unknown.
            lighting: false,
            specular: false,
            normalize_normals: false,
            color_vertex: true,
            local_viewer: true,
            range_fog: false,
            diffuse_source: MaterialSource::Color1,
            specular_source: MaterialSource::Color2,
            ambient_source: MaterialSource::Material,
            emissive_source: MaterialSource::Material,
            lights: BTreeMap::new(),
            vertex_blend: VertexBlend::Off,
            indexed_blend: false,
            last_world: 0,
        }
    }
}
