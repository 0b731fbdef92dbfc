//! The number that a compiled effect has for each state.

#[rustfmt::skip]
pub static STATE_NAMES: [&str; 0xb3] = [
    // 0x00
    "ZEnable", "FillMode", "ShadeMode", "ZWriteEnable", "AlphaTestEnable", "LastPixel", "SrcBlend",
    "DestBlend", "CullMode", "ZFunc", "AlphaRef", "AlphaFunc", "DitherEnable", "AlphaBlendEnable",
    "FogEnable", "SpecularEnable",
    // 0x10
    "FogColor", "FogTableMode", "FogStart", "FogEnd", "FogDensity", "RangeFogEnable",
    "StencilEnable", "StencilFail", "StencilZFail", "StencilPass", "StencilFunc", "StencilRef",
    "StencilMask", "StencilWriteMask", "TextureFactor", "Wrap0",
    // 0x20
    "Wrap1", "Wrap2", "Wrap3", "Wrap4", "Wrap5", "Wrap6", "Wrap7", "Wrap8", "Wrap9", "Wrap10",
    "Wrap11", "Wrap12", "Wrap13", "Wrap14", "Wrap15", "Clipping",
    // 0x30
    "Lighting", "Ambient", "FogVertexMode", "ColorVertex", "LocalViewer", "NormalizeNormals",
    "DiffuseMaterialSource", "SpecularMaterialSource", "AmbientMaterialSource",
    "EmissiveMaterialSource", "VertexBlend", "ClipPlaneEnable", "PointSize", "PointSize_Min",
    "PointSize_Max", "PointSpriteEnable",
    // 0x40
    "PointScaleEnable", "PointScale_A", "PointScale_B", "PointScale_C", "MultiSampleAntialias",
    "MultiSampleMask", "PatchEdgeStyle", "DebugMonitorToken", "IndexedVertexBlendEnable",
    "ColorWriteEnable", "TweenFactor", "BlendOp", "PositionDegree", "NormalDegree",
    "ScissorTestEnable", "SlopeScaleDepthBias",
    // 0x50
    "AntialiasedLineEnable", "MinTessellationLevel", "MaxTessellationLevel", "AdaptiveTess_X",
    "AdaptiveTess_Y", "AdaptiveTess_Z", "AdaptiveTess_W", "EnableAdaptiveTessellation",
    "TwoSidedStencilMode", "CCW_StencilFail", "CCW_StencilZFail", "CCW_StencilPass",
    "CCW_StencilFunc", "ColorWriteEnable1", "ColorWriteEnable2", "ColorWriteEnable3",
    // 0x60
    "BlendFactor", "SRGBWriteEnable", "DepthBias", "SeparateAlphaBlendEnable", "SrcBlendAlpha",
    "DestBlendAlpha", "BlendOpAlpha", "ColorOp", "ColorArg0", "ColorArg1", "ColorArg2", "AlphaOp",
    "AlphaArg0", "AlphaArg1", "AlphaArg2", "ResultArg",
    // 0x70
    "BumpEnvMat00", "BumpEnvMat01", "BumpEnvMat10", "BumpEnvMat11", "TexCoordIndex",
    "BumpEnvLScale", "BumpEnvLOffset", "TextureTransformFlags", "Constant", "PatchSegments", "FVF",
    "ProjectionTransform", "ViewTransform", "WorldTransform", "TextureTransform", "MaterialDiffuse",
    // 0x80
    "MaterialAmbient", "MaterialSpecular", "MaterialEmissive", "MaterialPower", "LightType",
    "LightDiffuse", "LightSpecular", "LightAmbient", "LightPosition", "LightDirection",
    "LightRange", "LightFalloff", "LightAttenuation0", "LightAttenuation1", "LightAttenuation2",
    "LightTheta",
    // 0x90
    "LightPhi", "LightEnable", "VertexShader", "PixelShader", "VertexShaderConstantF",
    "VertexShaderConstantB", "VertexShaderConstantI", "VertexShaderConstant",
    "VertexShaderConstant1", "VertexShaderConstant2", "VertexShaderConstant3",
    "VertexShaderConstant4", "PixelShaderConstantF", "PixelShaderConstantB", "PixelShaderConstantI",
    "PixelShaderConstant",
    // 0xa0
    "PixelShaderConstant1", "PixelShaderConstant2", "PixelShaderConstant3", "PixelShaderConstant4",
    "Texture", "AddressU", "AddressV", "AddressW", "BorderColor", "MagFilter", "MinFilter",
    "MipFilter", "MipMapLodBias", "MaxMipLevel", "MaxAnisotropy", "SRGBTexture",
    // 0xb0
    "ElementIndex", "DMapOffset", "Sampler",
];
