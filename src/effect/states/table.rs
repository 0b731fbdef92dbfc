//! Each pass state, described once.

use super::values::*;
use super::{Apply, Index, Sets, StateRow};
use crate::ir::quantity::Quantity as Q;
use crate::ir::semantic::ShaderKind;
use crate::ir::state::fixed::{LightType, MaterialSource, TextureOp};
use crate::ir::state::{Address, BlendOp, Compare, Cull, Factor, FogMode, StencilOp};

const fn row(name: &'static str, index: Index, words: fn() -> Words, sets: Sets) -> StateRow {
    StateRow { name, index, words, sets }
}

const fn render(name: &'static str, words: fn() -> Words, apply: Apply) -> StateRow {
    row(name, Index::None, words, Sets::State(apply))
}

const fn sampler(name: &'static str, words: fn() -> Words, apply: Apply) -> StateRow {
    row(name, Index::Sampler, words, Sets::State(apply))
}

const fn stage(name: &'static str, words: fn() -> Words, apply: Apply) -> StateRow {
    row(name, Index::Stage, words, Sets::State(apply))
}

const fn numbers(index: Index, quantity: Q) -> StateRow {
    row(quantity.name(), index, none, Sets::Numbers(quantity))
}

const fn color(index: Index, quantity: Q) -> StateRow {
    row(quantity.name(), index, none, Sets::Color(quantity))
}

const fn registers(quantity: Q) -> StateRow {
    row(quantity.name(), Index::Many, none, Sets::Registers(quantity))
}

/// A state that could change the picture and is not applied, with the value that does nothing.
const fn unsupported(name: &'static str, words: fn() -> Words, idle: u32) -> StateRow {
    row(name, Index::Many, words, Sets::Unsupported(idle))
}

/// A state that changes no picture of triangles, or that only refines an unsupported one.
const fn idle(name: &'static str) -> StateRow {
    row(name, Index::Many, none, Sets::Nothing)
}

#[rustfmt::skip]
pub static STATES: &[StateRow] = &[
    row("PixelShader", Index::None, none, Sets::Shader(ShaderKind::Pixel)),
    row("VertexShader", Index::None, none, Sets::Shader(ShaderKind::Vertex)),
    row("Texture", Index::Sampler, none, Sets::Texture),
    row("Sampler", Index::Sampler, none, Sets::Sampler),
    registers(Q::PixelConstant), registers(Q::PixelInteger), registers(Q::PixelBoolean),
    registers(Q::VertexConstant), registers(Q::VertexInteger), registers(Q::VertexBoolean),

    sampler("MinFilter", filter_words, |s, n, v| set(&mut s.stages[n].min_filter, filter(v))),
    sampler("MagFilter", filter_words, |s, n, v| set(&mut s.stages[n].mag_filter, filter(v))),
    sampler("MipFilter", filter_words, |s, n, v| set(&mut s.stages[n].mip_filter, mip_filter(v))),
    sampler("AddressU", words::<Address>, |s, n, v| word(&mut s.stages[n].address[0], v)),
    sampler("AddressV", words::<Address>, |s, n, v| word(&mut s.stages[n].address[1], v)),
    sampler("AddressW", words::<Address>, |s, n, v| word(&mut s.stages[n].address[2], v)),
    sampler("SRGBTexture", none, |s, n, v| switch(&mut s.stages[n].srgb, v)),
    row("BorderColor", Index::Sampler, none, Sets::Border),
    numbers(Index::Sampler, Q::LodBias),

    stage("ColorOp", words::<TextureOp>, |s, n, v| word(&mut s.fixed.combiners[n].color.op, v)),
    stage("AlphaOp", words::<TextureOp>, |s, n, v| word(&mut s.fixed.combiners[n].alpha.op, v)),
    stage("ColorArg0", argument_words, |s, n, v| argument(&mut s.fixed.combiners[n].color, 0, v)),
    stage("ColorArg1", argument_words, |s, n, v| argument(&mut s.fixed.combiners[n].color, 1, v)),
    stage("ColorArg2", argument_words, |s, n, v| argument(&mut s.fixed.combiners[n].color, 2, v)),
    stage("AlphaArg0", argument_words, |s, n, v| argument(&mut s.fixed.combiners[n].alpha, 0, v)),
    stage("AlphaArg1", argument_words, |s, n, v| argument(&mut s.fixed.combiners[n].alpha, 1, v)),
    stage("AlphaArg2", argument_words, |s, n, v| argument(&mut s.fixed.combiners[n].alpha, 2, v)),
    stage("ResultArg", argument_words, |s, n, v| word(&mut s.fixed.combiners[n].result, v)),
    stage("TexCoordIndex", coordinate_words, coordinates),
    stage("TextureTransformFlags", transform_words, transform_flags),
    numbers(Index::Stage, Q::TextureTransform),
    numbers(Index::Stage, Q::BumpMat00), numbers(Index::Stage, Q::BumpMat01),
    numbers(Index::Stage, Q::BumpMat10), numbers(Index::Stage, Q::BumpMat11),
    numbers(Index::Stage, Q::BumpScale), numbers(Index::Stage, Q::BumpOffset),
    color(Index::Stage, Q::StageConstant),
    color(Index::None, Q::TextureFactor),
    render("SpecularEnable", none, |s, _, v| switch(&mut s.fixed.specular, v)),

    numbers(Index::Many, Q::World), numbers(Index::None, Q::View), numbers(Index::None, Q::Projection),
    render("VertexBlend", vertex_blend_words, vertex_blend),
    render("IndexedVertexBlendEnable", none, |s, _, v| switch(&mut s.fixed.indexed_blend, v)),
    numbers(Index::None, Q::TweenFactor),
    render("Lighting", none, |s, _, v| switch(&mut s.fixed.lighting, v)),
    render("NormalizeNormals", none, |s, _, v| switch(&mut s.fixed.normalize_normals, v)),
    render("ColorVertex", none, |s, _, v| switch(&mut s.fixed.color_vertex, v)),
    render("LocalViewer", none, |s, _, v| switch(&mut s.fixed.local_viewer, v)),
    render("DiffuseMaterialSource", words::<MaterialSource>, |s, _, v| word(&mut s.fixed.diffuse_source, v)),
    render("SpecularMaterialSource", words::<MaterialSource>, |s, _, v| word(&mut s.fixed.specular_source, v)),
    render("AmbientMaterialSource", words::<MaterialSource>, |s, _, v| word(&mut s.fixed.ambient_source, v)),
    render("EmissiveMaterialSource", words::<MaterialSource>, |s, _, v| word(&mut s.fixed.emissive_source, v)),
    color(Index::None, Q::Ambient),
    numbers(Index::None, Q::MaterialDiffuse), numbers(Index::None, Q::MaterialSpecular),
    numbers(Index::None, Q::MaterialAmbient), numbers(Index::None, Q::MaterialEmissive),
    numbers(Index::None, Q::MaterialPower),
    row("LightEnable", Index::Many, none, Sets::State(light_enable)),
    row("LightType", Index::Light, words::<LightType>, Sets::State(light_type)),
    numbers(Index::Light, Q::LightDiffuse), numbers(Index::Light, Q::LightSpecular),
    numbers(Index::Light, Q::LightAmbient), numbers(Index::Light, Q::LightPosition),
    numbers(Index::Light, Q::LightDirection), numbers(Index::Light, Q::LightRange),
    numbers(Index::Light, Q::LightFalloff), numbers(Index::Light, Q::LightAttenuation0),
    numbers(Index::Light, Q::LightAttenuation1), numbers(Index::Light, Q::LightAttenuation2),
    numbers(Index::Light, Q::LightTheta), numbers(Index::Light, Q::LightPhi),

    render("CullMode", words::<Cull>, |s, _, v| word(&mut s.cull, v)),
    numbers(Index::None, Q::DepthBias),
    // Direct3D 8's steps had no stated size. This one is what its wrappers use.
    row("ZBias", Index::None, none, Sets::Scaled(Q::DepthBias, -0.000_005)),
    render("SlopeScaleDepthBias", none, |s, _, v| set(&mut s.slope_bias, Some(float(v[0])))),

    render("AlphaTestEnable", none, |s, _, v| switch(&mut s.alpha_test, v)),
    render("AlphaFunc", words::<Compare>, |s, _, v| word(&mut s.alpha_func, v)),
    row("AlphaRef", Index::None, none, Sets::LowByte(Q::AlphaRef)),
    render("FogEnable", none, |s, _, v| switch(&mut s.fog, v)),
    render("FogTableMode", words::<FogMode>, |s, _, v| word(&mut s.table_fog, v)),
    render("FogVertexMode", words::<FogMode>, |s, _, v| word(&mut s.vertex_fog, v)),
    render("RangeFogEnable", none, |s, _, v| switch(&mut s.fixed.range_fog, v)),
    color(Index::None, Q::FogColor),
    numbers(Index::None, Q::FogStart), numbers(Index::None, Q::FogEnd),
    numbers(Index::None, Q::FogDensity),

    render("StencilEnable", none, |s, _, v| switch(&mut s.stencil_test, v)),
    render("TwoSidedStencilMode", none, |s, _, v| switch(&mut s.two_sided_stencil, v)),
    render("StencilRef", none, |s, _, v| byte(&mut s.stencil.reference, v)),
    render("StencilMask", none, |s, _, v| byte(&mut s.stencil.read_mask, v)),
    render("StencilWriteMask", none, |s, _, v| byte(&mut s.stencil.write_mask, v)),
    render("StencilFunc", words::<Compare>, |s, _, v| word(&mut s.stencil.faces[0].func, v)),
    render("StencilFail", words::<StencilOp>, |s, _, v| word(&mut s.stencil.faces[0].fail, v)),
    render("StencilZFail", words::<StencilOp>, |s, _, v| word(&mut s.stencil.faces[0].depth_fail, v)),
    render("StencilPass", words::<StencilOp>, |s, _, v| word(&mut s.stencil.faces[0].pass, v)),
    render("CCW_StencilFunc", words::<Compare>, |s, _, v| word(&mut s.stencil.faces[1].func, v)),
    render("CCW_StencilFail", words::<StencilOp>, |s, _, v| word(&mut s.stencil.faces[1].fail, v)),
    render("CCW_StencilZFail", words::<StencilOp>, |s, _, v| word(&mut s.stencil.faces[1].depth_fail, v)),
    render("CCW_StencilPass", words::<StencilOp>, |s, _, v| word(&mut s.stencil.faces[1].pass, v)),
    render("ZEnable", depth_words, |s, _, v| switch(&mut s.depth_test, v)),
    render("ZWriteEnable", none, |s, _, v| switch(&mut s.depth_write, v)),
    render("ZFunc", words::<Compare>, |s, _, v| word(&mut s.depth_func, v)),

    render("AlphaBlendEnable", none, |s, _, v| switch(&mut s.blending, v)),
    render("SrcBlend", words::<Factor>, |s, _, v| word(&mut s.blend.src, v)),
    render("DestBlend", words::<Factor>, |s, _, v| set(&mut s.blend.dest, dest_factor(v))),
    render("BlendOp", words::<BlendOp>, |s, _, v| word(&mut s.blend.op, v)),
    render("SeparateAlphaBlendEnable", none, |s, _, v| switch(&mut s.separate_alpha, v)),
    render("SrcBlendAlpha", words::<Factor>, |s, _, v| word(&mut s.alpha_blend.src, v)),
    render("DestBlendAlpha", words::<Factor>, |s, _, v| set(&mut s.alpha_blend.dest, dest_factor(v))),
    render("BlendOpAlpha", words::<BlendOp>, |s, _, v| word(&mut s.alpha_blend.op, v)),
    render("BlendFactor", none, |s, _, v| set(&mut s.blend_constant, Some(rgba(v)))),
    render("SRGBWriteEnable", none, |s, _, v| switch(&mut s.srgb_write, v)),
    render("ColorWriteEnable", channel_words, |s, _, v| channels(&mut s.color_write[0], v)),
    render("ColorWriteEnable1", channel_words, |s, _, v| channels(&mut s.color_write[1], v)),
    render("ColorWriteEnable2", channel_words, |s, _, v| channels(&mut s.color_write[2], v)),
    render("ColorWriteEnable3", channel_words, |s, _, v| channels(&mut s.color_write[3], v)),

    unsupported("ClipPlaneEnable", plane_words, 0),
    unsupported("FillMode", fill_words, 3),
    unsupported("ShadeMode", shade_words, 2),
    unsupported("MaxAnisotropy", none, 1),
    unsupported("MaxMipLevel", none, 0),
    unsupported("MultiSampleMask", none, u32::MAX),
    unsupported("PointSpriteEnable", none, 0),
    unsupported("ScissorTestEnable", none, 0),
    unsupported("Wrap", wrap_words, 0),

    idle("AdaptiveTess_W"), idle("AdaptiveTess_X"), idle("AdaptiveTess_Y"), idle("AdaptiveTess_Z"),
    idle("AntialiasedLineEnable"), idle("Clipping"), idle("DebugMonitorToken"), idle("DitherEnable"),
    idle("DMapOffset"), idle("EdgeAntialias"), idle("ElementIndex"), idle("EnableAdaptiveTessellation"),
    idle("FVF"), idle("LastPixel"), idle("LinePattern"), idle("MaxTessellationLevel"),
    idle("MinTessellationLevel"), idle("MultiSampleAntialias"), idle("NormalDegree"), idle("NormalOrder"),
    idle("PatchEdgeStyle"), idle("PatchSegments"), idle("PointScaleEnable"), idle("PointScale_A"),
    idle("PointScale_B"), idle("PointScale_C"), idle("PointSize"), idle("PointSize_Max"),
    idle("PointSize_Min"), idle("PositionDegree"), idle("PositionOrder"),
    idle("SoftwareVertexProcessing"), idle("ZVisible"),
];
