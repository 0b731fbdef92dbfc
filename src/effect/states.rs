//! Each pass state, described once: its name, its words, and the setting that its value makes.

use crate::ir::state::{
    Address, BlendOp, Compare, Factor, Filter, FogMode, Keyword, MipFilter, Setting, unpack_color,
};

const PROJECTED: i64 = 256;

#[derive(Debug)]
pub struct StateRow {
    pub name: &'static str,
    /// The state's value words, with their numbers.
    pub words: fn() -> Vec<(&'static str, u32)>,
    /// From the index and the value; `None` if the value is none of the state's.
    pub setting: fn(usize, &[f64]) -> Option<Setting>,
}

fn none() -> Vec<(&'static str, u32)> {
    Vec::new()
}

/// The words of an enumeration whose numbers start at `FIRST`.
fn words<K: Keyword, const FIRST: u32>() -> Vec<(&'static str, u32)> {
    K::words().zip(FIRST..).collect()
}

fn filter_words() -> Vec<(&'static str, u32)> {
    ["none", "point", "linear", "anisotropic"].into_iter().zip(0..).collect()
}

fn transform_words() -> Vec<(&'static str, u32)> {
    ["disable", "count1", "count2", "count3", "count4"]
        .into_iter()
        .zip(0..)
        .chain([("projected", PROJECTED as u32)])
        .collect()
}

fn channel_words() -> Vec<(&'static str, u32)> {
    vec![("red", 1), ("green", 2), ("blue", 4), ("alpha", 8)]
}

fn one_of<K: Keyword>(value: &[f64], first: i64) -> Option<K> {
    K::WORDS.get(usize::try_from(whole(value).checked_sub(first)?).ok()?).map(|&(_, found)| found)
}

fn whole(value: &[f64]) -> i64 {
    value[0] as i64
}

fn is_on(value: &[f64]) -> bool {
    value[0] != 0.0
}

fn projects(flags: &[f64]) -> bool {
    whole(flags) & PROJECTED != 0
}

/// What overflows or divides by zero counts as 0.
fn float(value: f64) -> f32 {
    Some(value as f32).filter(|value| value.is_finite()).unwrap_or(0.0)
}

fn vector(value: &[f64]) -> [f32; 4] {
    std::array::from_fn(|index| value.get(index).copied().map_or(0.0, float))
}

fn color(value: &[f64]) -> [f32; 4] {
    if value.len() == 1 { unpack_color(whole(value) as u32) } else { vector(value) }
}

/// On a quad seen head on, anisotropic filtering is linear filtering.
fn filter(value: &[f64]) -> Option<Filter> {
    [Filter::Point, Filter::Point, Filter::Linear, Filter::Linear]
        .get(usize::try_from(whole(value)).ok()?)
        .copied()
}

fn mip_filter(value: &[f64]) -> Option<MipFilter> {
    one_of(value, 0).or(filter(value).map(|_| MipFilter::Linear))
}

fn dest_factor(value: &[f64]) -> Option<Factor> {
    one_of(value, 1)
        .filter(|factor| !matches!(factor, Factor::BothSrcAlpha | Factor::BothInvSrcAlpha))
}

const fn row(
    name: &'static str,
    words: fn() -> Vec<(&'static str, u32)>,
    setting: fn(usize, &[f64]) -> Option<Setting>,
) -> StateRow {
    StateRow { name, words, setting }
}

pub static CONSTANT: StateRow =
    row("PixelShaderConstant", none, |n, v| Some(Setting::Constant(n, vector(v))));

#[rustfmt::skip]
pub static STATES: &[StateRow] = &[
    row("MinFilter", filter_words, |n, v| Some(Setting::MinFilter(n, filter(v)?))),
    row("MagFilter", filter_words, |n, v| Some(Setting::MagFilter(n, filter(v)?))),
    row("MipFilter", filter_words, |n, v| Some(Setting::MipFilter(n, mip_filter(v)?))),
    row("AddressU", words::<Address, 1>, |n, v| Some(Setting::Address(n, 0, one_of(v, 1)?))),
    row("AddressV", words::<Address, 1>, |n, v| Some(Setting::Address(n, 1, one_of(v, 1)?))),
    row("AddressW", words::<Address, 1>, |n, v| Some(Setting::Address(n, 2, one_of(v, 1)?))),
    row("BorderColor", none, |n, v| Some(Setting::BorderColor(n, color(v)))),
    row("BumpEnvMat00", none, |n, v| Some(Setting::Bump(n, 0, float(v[0])))),
    row("BumpEnvMat01", none, |n, v| Some(Setting::Bump(n, 1, float(v[0])))),
    row("BumpEnvMat10", none, |n, v| Some(Setting::Bump(n, 2, float(v[0])))),
    row("BumpEnvMat11", none, |n, v| Some(Setting::Bump(n, 3, float(v[0])))),
    row("BumpEnvLScale", none, |n, v| Some(Setting::Bump(n, 4, float(v[0])))),
    row("BumpEnvLOffset", none, |n, v| Some(Setting::Bump(n, 5, float(v[0])))),
    row("TextureTransformFlags", transform_words, |n, v| Some(Setting::Projected(n, projects(v)))),
    row("AlphaTestEnable", none, |_, v| Some(Setting::AlphaTest(is_on(v)))),
    row("AlphaFunc", words::<Compare, 1>, |_, v| one_of(v, 1).map(Setting::AlphaFunc)),
    row("AlphaRef", none, |_, v| Some(Setting::AlphaRef(whole(v) as u8))),
    row("AlphaBlendEnable", none, |_, v| Some(Setting::Blending(is_on(v)))),
    row("SrcBlend", words::<Factor, 1>, |_, v| one_of(v, 1).map(Setting::SrcBlend)),
    row("DestBlend", words::<Factor, 1>, |_, v| dest_factor(v).map(Setting::DestBlend)),
    row("BlendOp", words::<BlendOp, 1>, |_, v| one_of(v, 1).map(Setting::BlendOp)),
    row("BlendFactor", none, |_, v| Some(Setting::BlendConstant(color(v)))),
    row("ColorWriteEnable", channel_words, |_, v| Some(Setting::ColorWrite(whole(v) as u8 & 0xF))),
    row("ZEnable", || vec![("usew", 2)], |_, v| Some(Setting::DepthTest(is_on(v)))),
    row("ZWriteEnable", none, |_, v| Some(Setting::DepthWrite(is_on(v)))),
    row("ZFunc", words::<Compare, 1>, |_, v| one_of(v, 1).map(Setting::DepthFunc)),
    row("FogEnable", none, |_, v| Some(Setting::Fog(is_on(v)))),
    row("FogColor", none, |_, v| Some(Setting::FogColor(color(v)))),
    row("FogTableMode", words::<FogMode, 0>, |_, v| Some(Setting::FogMode(0, one_of(v, 0)?))),
    row("FogVertexMode", words::<FogMode, 0>, |_, v| Some(Setting::FogMode(1, one_of(v, 0)?))),
    row("FogStart", none, |_, v| Some(Setting::FogRange(0, float(v[0])))),
    row("FogEnd", none, |_, v| Some(Setting::FogRange(1, float(v[0])))),
];

/// States that could change the picture and are not applied, each with the value that does nothing.
/// For `TexCoordIndex` that is the stage's own number.
#[rustfmt::skip]
const UNSUPPORTED: &[(&str, &str)] = &[
    ("ClipPlaneEnable", "0"), ("DepthBias", "0"), ("FillMode", "solid"), ("MaxMipLevel", "0"),
    ("MipMapLodBias", "0"), ("MultiSampleMask", "0xffffffff"), ("PointSpriteEnable", "0"),
    ("ScissorTestEnable", "0"), ("SeparateAlphaBlendEnable", "0"), ("ShadeMode", "gouraud"),
    ("SlopeScaleDepthBias", "0"), ("SRGBTexture", "0"), ("SRGBWriteEnable", "0"),
    ("StencilEnable", "0"), ("TexCoordIndex", ""), ("TextureTransform", "null"), ("Wrap", "0"),
    ("ZBias", "0"), ("MaxAnisotropy", "1"),
];

/// States that a pixel shader overrides, that act on geometry before the quad or on further targets,
/// or that only refine an unsupported one. Digits at the end of a name are left off.
#[rustfmt::skip]
const WITHOUT_EFFECT: &[&str] = &[
    "AlphaArg", "AlphaOp", "ColorArg", "ColorOp", "Constant", "ResultArg", "SpecularEnable",
    "TextureFactor", "PixelShaderConstantB", "PixelShaderConstantI", "FogDensity", "RangeFogEnable",
    "DitherEnable", "ColorWriteEnable", "VertexShaderConstant", "VertexShaderConstantB",
    "VertexShaderConstantF", "VertexShaderConstantI", "FVF", "Ambient", "AmbientMaterialSource",
    "ColorVertex", "DiffuseMaterialSource", "EmissiveMaterialSource", "Lighting", "LocalViewer",
    "NormalizeNormals", "SpecularMaterialSource", "LightAmbient", "LightAttenuation",
    "LightDiffuse", "LightDirection", "LightEnable", "LightFalloff", "LightPhi", "LightPosition",
    "LightRange", "LightSpecular", "LightTheta", "LightType", "MaterialAmbient", "MaterialDiffuse",
    "MaterialEmissive", "MaterialPower", "MaterialSpecular", "ProjectionTransform", "ViewTransform",
    "WorldTransform", "Clipping", "CullMode", "LastPixel", "MultiSampleAntialias",
    "IndexedVertexBlendEnable", "VertexBlend", "TweenFactor", "PatchSegments", "PointScaleEnable",
    "PointScale_A", "PointScale_B", "PointScale_C", "PointSize", "PointSize_Max", "PointSize_Min",
    "StencilFail", "StencilFunc", "StencilMask", "StencilPass", "StencilRef", "StencilWriteMask",
    "StencilZFail", "TwoSidedStencilMode", "BlendOpAlpha", "DestBlendAlpha", "SrcBlendAlpha",
];

/// What becomes of a state that is not in [`STATES`].
pub enum Unapplied {
    Harmless,
    Unsupported,
    Unknown,
}

pub fn classify(name: &str, index: usize, value: &str) -> Unapplied {
    let name = name.trim_end_matches(|c: char| c.is_ascii_digit());
    let value = value.trim().trim_matches(['(', ')', '<', '>']);
    let is_number = |number: usize| value.trim_end_matches(['f', 'F']).parse() == Ok(number as f64);
    match UNSUPPORTED.iter().find(|(known, _)| known.eq_ignore_ascii_case(name)) {
        Some((_, "")) if is_number(index) => Unapplied::Harmless,
        Some((_, "0")) if is_number(0) || value.eq_ignore_ascii_case("false") => {
            Unapplied::Harmless
        }
        Some((_, idle)) if idle.eq_ignore_ascii_case(value) => Unapplied::Harmless,
        Some(_) => Unapplied::Unsupported,
        None if WITHOUT_EFFECT.iter().any(|known| known.eq_ignore_ascii_case(name)) => {
            Unapplied::Harmless
        }
        None => Unapplied::Unknown,
    }
}

pub fn known_names() -> impl Iterator<Item = &'static str> {
    let special = ["PixelShader", "VertexShader", "Texture", "Sampler", CONSTANT.name];
    let applied = special.into_iter().chain(STATES.iter().map(|row| row.name));
    applied.chain(UNSUPPORTED.iter().map(|&(name, _)| name)).chain(WITHOUT_EFFECT.iter().copied())
}

/// The number behind one of Direct3D's own names, such as `D3DBLEND_SRCALPHA`, wherever it stands.
pub fn direct3d_number(name: &str) -> Option<f64> {
    let (family, word) = name.strip_prefix("D3D")?.split_once('_')?;
    let words = match family {
        "BLEND" => words::<Factor, 1>(),
        "BLENDOP" => words::<BlendOp, 1>(),
        "CMP" => words::<Compare, 1>(),
        "COLORWRITEENABLE" => channel_words(),
        "FOG" => words::<FogMode, 0>(),
        "TADDRESS" => words::<Address, 1>(),
        "TEXF" => filter_words(),
        "TTFF" => transform_words(),
        "ZB" => vec![("false", 0), ("true", 1), ("usew", 2)],
        _ => return None,
    };
    number_among(&words, word)
}

fn number_among(words: &[(&str, u32)], word: &str) -> Option<f64> {
    let found = words.iter().find(|(known, _)| known.replace('-', "").eq_ignore_ascii_case(word));
    found.map(|&(_, number)| number.into())
}

impl StateRow {
    /// The number of a value word. Direct3D's own spelling, as in `D3DTEXF_LINEAR`, will do.
    pub fn number_of(&self, word: &str) -> Option<f64> {
        number_among(&(self.words)(), word).or_else(|| direct3d_number(word))
    }
}
