//! The words for the states' values, and what their numbers mean.

use crate::ir::state::fixed::{
    Argument, Coordinates, LightType, MaterialSource, Operation, Register, TextureOp, VertexBlend,
};
use crate::ir::state::{
    Address, BlendOp, Compare, Cull, Factor, Filter, FogMode, Keyword, MipFilter, State, StencilOp,
    unpack_color,
};

const COMPLEMENT: u32 = 16;
const ALPHA_REPLICATE: u32 = 32;
const PROJECTED: u32 = 256;

/// Each word for a state's value, with its number.
pub type Words = Vec<(&'static str, u32)>;

/// An enumeration whose words Direct3D numbers one after another.
pub trait Numbered: Keyword {
    const FIRST: u32;
}

macro_rules! numbered_from {
    ($first:literal: $($name:ty),*) => {
        $(impl Numbered for $name { const FIRST: u32 = $first; })*
    };
}

numbered_from!(0: Coordinates, FogMode, MaterialSource, MipFilter, Register);
numbered_from!(1: Address, BlendOp, Compare, Cull, Factor, LightType, StencilOp, TextureOp);

pub fn none() -> Words {
    Vec::new()
}

pub fn words<K: Numbered>() -> Words {
    K::words().zip(K::FIRST..).collect()
}

fn numbered(words: &[&'static str], first: u32) -> Words {
    words.iter().copied().zip(first..).collect()
}

fn bits(words: &[&'static str]) -> Words {
    words.iter().zip(0..).map(|(&word, bit)| (word, 1 << bit)).collect()
}

pub fn filter_words() -> Words {
    let rare = ["flat-cubic", "gaussian-cubic", "pyramidal-quad", "gaussian-quad"];
    [numbered(&["none", "point", "linear", "anisotropic"], 0), numbered(&rare, 4)].concat()
}

pub fn transform_words() -> Words {
    let counts = numbered(&["disable", "count1", "count2", "count3", "count4"], 0);
    [counts, vec![("projected", PROJECTED)]].concat()
}

pub fn argument_words() -> Words {
    let flags = vec![("complement", COMPLEMENT), ("alpha-replicate", ALPHA_REPLICATE)];
    [words::<Register>(), flags].concat()
}

pub fn coordinate_words() -> Words {
    Coordinates::words().zip((0..).step_by(1 << 16)).collect()
}

pub fn vertex_blend_words() -> Words {
    let weights = numbered(&["disable", "1weights", "2weights", "3weights"], 0);
    [weights, numbered(&["tweening", "0weights"], 255)].concat()
}

pub fn channel_words() -> Words {
    bits(&["red", "green", "blue", "alpha"])
}

pub fn depth_words() -> Words {
    vec![("usew", 2)]
}

pub fn plane_words() -> Words {
    bits(&[
        "clip-plane0",
        "clip-plane1",
        "clip-plane2",
        "clip-plane3",
        "clip-plane4",
        "clip-plane5",
    ])
}

pub fn fill_words() -> Words {
    numbered(&["point", "wireframe", "solid"], 1)
}

pub fn shade_words() -> Words {
    numbered(&["flat", "gouraud", "phong"], 1)
}

pub fn wrap_words() -> Words {
    [bits(&["u", "v", "w"]), bits(&["coord0", "coord1", "coord2", "coord3"])].concat()
}

/// The words after `D3D`, the name of their family, and `_`.
pub fn family_words(family: &str) -> Option<Words> {
    Some(match family {
        "BLEND" => words::<Factor>(),
        "BLENDOP" => words::<BlendOp>(),
        "CMP" => words::<Compare>(),
        "COLORWRITEENABLE" => channel_words(),
        "CULL" => words::<Cull>(),
        "FILL" => fill_words(),
        "FOG" => words::<FogMode>(),
        "LIGHT" => words::<LightType>(),
        "MCS" => words::<MaterialSource>(),
        "SHADE" => shade_words(),
        "STENCILOP" => words::<StencilOp>(),
        "TA" => argument_words(),
        "TADDRESS" => words::<Address>(),
        "TEXF" => filter_words(),
        "TOP" => words::<TextureOp>(),
        "TSS" => coordinate_words(),
        "TTFF" => transform_words(),
        "VBF" => vertex_blend_words(),
        "ZB" => numbered(&["false", "true", "usew"], 0),
        _ => return None,
    })
}

fn whole(value: &[f64]) -> u32 {
    value[0] as i64 as u32
}

/// What overflows or divides by zero counts as 0.
pub fn float(value: f64) -> f32 {
    Some(value as f32).filter(|value| value.is_finite()).unwrap_or(0.0)
}

fn one_of<K: Numbered>(number: u32) -> Option<K> {
    K::WORDS.get(number.checked_sub(K::FIRST)? as usize).map(|&(_, found)| found)
}

pub fn set<T>(field: &mut T, value: Option<T>) -> Option<()> {
    value.map(|value| *field = value)
}

pub fn word<K: Numbered>(field: &mut K, value: &[f64]) -> Option<()> {
    set(field, one_of(whole(value)))
}

pub fn switch(field: &mut bool, value: &[f64]) -> Option<()> {
    set(field, Some(value[0] != 0.0))
}

pub fn byte(field: &mut u8, value: &[f64]) -> Option<()> {
    set(field, Some(whole(value) as u8))
}

pub fn channels(field: &mut u8, value: &[f64]) -> Option<()> {
    set(field, Some(whole(value) as u8 & 0xF))
}

pub fn rgba(value: &[f64]) -> [f32; 4] {
    match value {
        [_] => unpack_color(whole(value)),
        _ => std::array::from_fn(|index| value.get(index).copied().map_or(0.0, float)),
    }
}

/// The filters beyond linear count as linear.
pub fn filter(value: &[f64]) -> Option<Filter> {
    match whole(value) {
        0 | 1 => Some(Filter::Point),
        2..=7 => Some(Filter::Linear),
        _ => None,
    }
}

pub fn mip_filter(value: &[f64]) -> Option<MipFilter> {
    one_of(whole(value)).or(filter(value).map(|_| MipFilter::Linear))
}

pub fn dest_factor(value: &[f64]) -> Option<Factor> {
    one_of(whole(value))
        .filter(|factor| !matches!(factor, Factor::BothSrcAlpha | Factor::BothInvSrcAlpha))
}

pub fn argument(operation: &mut Operation, index: usize, value: &[f64]) -> Option<()> {
    let number = whole(value);
    operation.arguments[index] = Argument {
        register: one_of(number & !(COMPLEMENT | ALPHA_REPLICATE))?,
        complement: number & COMPLEMENT != 0,
        alpha_replicate: number & ALPHA_REPLICATE != 0,
    };
    Some(())
}

pub fn coordinates(state: &mut State, stage: usize, value: &[f64]) -> Option<()> {
    let (combiner, number) = (&mut state.fixed.combiners[stage], whole(value));
    (combiner.coordinates, combiner.set) = (one_of(number >> 16)?, number as u8 & 7);
    Some(())
}

pub fn transform_flags(state: &mut State, stage: usize, value: &[f64]) -> Option<()> {
    state.stages[stage].projected = whole(value) & PROJECTED != 0;
    set(&mut state.fixed.combiners[stage].transformed, Some((whole(value) as u8).min(4)))
}

pub fn vertex_blend(state: &mut State, _: usize, value: &[f64]) -> Option<()> {
    state.fixed.vertex_blend = match whole(value) {
        0 => VertexBlend::Off,
        weights @ 1..=3 => VertexBlend::Weights(weights as u8),
        255 => VertexBlend::Tweening,
        256 => VertexBlend::Weights(0),
        _ => return None,
    };
    Some(())
}

pub fn light_enable(state: &mut State, light: usize, value: &[f64]) -> Option<()> {
    switch(&mut state.fixed.lights.entry(light).or_default().enabled, value)
}

pub fn light_type(state: &mut State, light: usize, value: &[f64]) -> Option<()> {
    word(&mut state.fixed.lights.entry(light).or_default().kind, value)
}
