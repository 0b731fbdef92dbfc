//! The states that are plain numbers. They reach shaders as uniforms, so changing one rebuilds
//! nothing.

macro_rules! quantities {
    ($($quantity:ident $name:literal $default:expr;)*) => {
        /// Most have an index: a register, a stage or a light. A matrix goes row by row.
        #[derive(Clone, Copy, Debug, Eq, Hash, Ord, PartialEq, PartialOrd)]
        pub enum Quantity {
            $($quantity,)*
        }

        impl Quantity {
            /// As an effect spells the state.
            pub const fn name(self) -> &'static str {
                match self {
                    $(Self::$quantity => $name,)*
                }
            }

            /// What it is until something sets it. This also gives the length of any value.
            pub fn default(self) -> &'static [f32] {
                match self {
                    $(Self::$quantity => &$default,)*
                }
            }
        }
    };
}

const IDENTITY: [f32; 16] = [1., 0., 0., 0., 0., 1., 0., 0., 0., 0., 1., 0., 0., 0., 0., 1.];

quantities! {
    PixelConstant       "PixelShaderConstantF"  [0.0; 4];
    PixelInteger        "PixelShaderConstantI"  [0.0; 4];
    PixelBoolean        "PixelShaderConstantB"  [0.0];
    VertexConstant      "VertexShaderConstantF" [0.0; 4];
    VertexInteger       "VertexShaderConstantI" [0.0; 4];
    VertexBoolean       "VertexShaderConstantB" [0.0];

    AlphaRef            "AlphaRef"              [0.0];
    FogColor            "FogColor"              [0.0; 4];
    FogStart            "FogStart"              [0.0];
    FogEnd              "FogEnd"                [1.0];
    FogDensity          "FogDensity"            [1.0];
    DepthBias           "DepthBias"             [0.0];
    HalfPixel           "HalfPixel"             [0.0; 2];

    BorderColor         "BorderColor"           [0.0; 4];
    LodBias             "MipMapLodBias"         [0.0];
    BumpMat00           "BumpEnvMat00"          [0.0];
    BumpMat01           "BumpEnvMat01"          [0.0];
    BumpMat10           "BumpEnvMat10"          [0.0];
    BumpMat11           "BumpEnvMat11"          [0.0];
    BumpScale           "BumpEnvLScale"         [0.0];
    BumpOffset          "BumpEnvLOffset"        [0.0];
    StageConstant       "Constant"              [0.0; 4];
    TextureFactor       "TextureFactor"         [1.0; 4];

    World               "WorldTransform"        IDENTITY;
    View                "ViewTransform"         IDENTITY;
    Projection          "ProjectionTransform"   IDENTITY;
    TextureTransform    "TextureTransform"      IDENTITY;
    TweenFactor         "TweenFactor"           [0.0];

    Ambient             "Ambient"               [0.0; 4];
    MaterialDiffuse     "MaterialDiffuse"       [0.0; 4];
    MaterialAmbient     "MaterialAmbient"       [0.0; 4];
    MaterialSpecular    "MaterialSpecular"      [0.0; 4];
    MaterialEmissive    "MaterialEmissive"      [0.0; 4];
    MaterialPower       "MaterialPower"         [0.0];
    LightDiffuse        "LightDiffuse"          [0.0; 4];
    LightSpecular       "LightSpecular"         [0.0; 4];
    LightAmbient        "LightAmbient"          [0.0; 4];
    LightPosition       "LightPosition"         [0.0; 3];
    LightDirection      "LightDirection"        [0.0; 3];
    LightRange          "LightRange"            [0.0];
    LightFalloff        "LightFalloff"          [0.0];
    LightAttenuation0   "LightAttenuation0"     [0.0];
    LightAttenuation1   "LightAttenuation1"     [0.0];
    LightAttenuation2   "LightAttenuation2"     [0.0];
    LightTheta          "LightTheta"            [0.0];
    LightPhi            "LightPhi"              [0.0];
}

impl Quantity {
    /// A stage's bump matrix, then the scale and the offset of its luminance.
    pub const BUMP: [Self; 6] = [
        Self::BumpMat00,
        Self::BumpMat01,
        Self::BumpMat10,
        Self::BumpMat11,
        Self::BumpScale,
        Self::BumpOffset,
    ];
}
