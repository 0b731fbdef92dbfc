//! Guesses what a parameter or a texture is for, from the names that effects usually give them.

use crate::draw::bind::Step;
use crate::effect::{Parameter, TextureSlot};
use crate::hlsl::tree::{Scalar, Shape};
use crate::ir::quantity::Quantity;
use crate::ir::state::TextureKind;
use crate::scene::camera::Meaning;
use crate::scene::texture::Use;

pub enum Guess {
    Follows(Meaning),
    /// For each scalar, vector or matrix of the parameter, a row of four at a time.
    Numbers(Vec<f64>),
}

const IDENTITY: [f64; 16] = [1., 0., 0., 0., 0., 1., 0., 0., 0., 0., 1., 0., 0., 0., 0., 1.];
/// The way that light travels. It is mostly sideways, so that either sign lights half a mesh.
const SHINING: [f64; 4] = [0.76, -0.62, 0.2, 0.0];
const TO_LIGHT: [f64; 4] = [-0.6, 0.56, -0.57, 0.0];

/// Groups of words, and the value for a name that has a word from every group. The first row that
/// fits wins, and one of zeros leaves the parameter as it is.
type Row = (&'static [&'static [&'static str]], [f64; 4]);

const LIGHT: &[&str] = &["light", "lamp", "sun", "point", "spot"];

#[rustfmt::skip]
const SCREEN: &[&str] = &[
    "viewport", "screen", "resolution", "texel", "pixelsize", "rcpres", "texsize", "texturesize",
    "backbuffer",
];

#[rustfmt::skip]
const VECTORS: &[Row] = &[
    (&[&["fog"]], [0.0; 4]),
    (&[&["atten", "falloff"]], [1.0, 0.0, 0.0, 0.0]),
    (&[&["emissive", "offset", "bias"]], [0.0; 4]),
    (&[&["edgecolor"]], [0.1, 0.1, 0.1, 1.0]),
    (&[&["ambi"]], [0.25, 0.25, 0.3, 1.0]),
    (&[&["tolight", "tosun", "lightvec", "sunvec", "lightv"]], TO_LIGHT),
    (&[LIGHT, &["dir"]], SHINING),
    (&[&["ldir"]], SHINING),
    (&[LIGHT, &["pos"]], [-3.0, 3.0, -4.0, 1.0]),
    (&[&["camera", "eye", "view"], &["dir", "vec"]], [0.0, 0.0, 1.0, 0.0]),
    (&[&["spec"]], [0.6, 0.6, 0.6, 1.0]),
    (&[LIGHT, &["col", "diffuse", "intensity"]], [1.0, 0.95, 0.85, 1.0]),
    (&[&["diffuse", "albedo", "surfcolor", "surfacecolor", "materialcolor", "matcolor", "veccolor", "mtrl", "lcolor"]], [0.85, 0.75, 0.6, 1.0]),
    (&[&["tiling", "uvscale", "texscale"]], [1.0; 4]),
];

#[rustfmt::skip]
const SCALARS: &[Row] = &[
    // The opacity and the size of an accessory in MikuMikuDance.
    (&[&["controlobject tr "]], [1.0; 4]),
    (&[&["controlobject si "]], [10.0; 4]),
    (&[&["specularpower", "specpower", "shininess", "specexp", "materialpower"]], [24.0; 4]),
    (&[LIGHT, &["range", "radius"]], [20.0; 4]),
    (&[LIGHT, &["intensity", "power", "vis"]], [1.0; 4]),
    (&[&["opacity", "materialalpha", "exposure", "tiling", "scale", "zoom"]], [1.0; 4]),
    (&[&["sheet", "tileset", "map", "image", "texture"], &["width", "height"]], [256.0; 4]),
    (&[&["sprite", "tile", "lut"], &["width", "height", "size"]], [64.0; 4]),
    (&[&["fogend", "fogfar", "fogrange", "farclip", "farplane", "zfar"]], [100.0; 4]),
];

fn has(text: &str, words: &[&str]) -> bool {
    words.iter().any(|word| text.contains(word))
}

fn letters(text: &str) -> String {
    text.chars().filter(char::is_ascii_alphanumeric).map(|c| c.to_ascii_lowercase()).collect()
}

/// `size` is that of the picture.
pub fn parameter(parameter: &Parameter, size: [u32; 2]) -> Option<Guess> {
    let (name, semantic) =
        (letters(&parameter.name), letters(parameter.semantic.as_deref().unwrap_or_default()));
    let [object, item] = ["Object", "item"]
        .map(|annotation| letters(parameter.annotations.text(annotation).unwrap_or_default()));
    let all = format!("{name} {semantic} {object}{item} ");
    let numeric = parameter.ty.innermost().numeric();
    let table = match numeric.filter(|numeric| numeric.scalar != Scalar::Bool)?.shape {
        Shape::Matrix(rows, _) => {
            let meaning = matrix_of(parameter).filter(|_| rows > 2);
            return Some(meaning.map_or(Guess::Numbers(IDENTITY.into()), Guess::Follows));
        }
        _ if is_time(&name) || is_time(&semantic) => return Some(Guess::Follows(Meaning::Time)),
        Shape::Scalar => SCALARS,
        Shape::Vector(_) => VECTORS,
    };
    if let Some(numbers) = video_player(parameter, size) {
        return Some(Guess::Numbers(numbers));
    }
    let is_place = has(&semantic, &["pos", "offset"]) || name.contains("pos");
    if let Some(sides) = screen(&all, size, parameter.default.len() > 1 && !is_place) {
        return Some(Guess::Numbers(sides));
    }
    let is_eye = has(&all, &["eye", "camera", "campos", "viewpos"]) && !has(&all, &["dir", "vec"])
        || has(&all, &["vecviewpos", "veceye"]);
    if is_eye && parameter.default.len() > 2 {
        return Some(Guess::Follows(Meaning::Eye));
    }
    let (_, value) =
        table.iter().find(|(groups, _)| groups.iter().all(|words| has(&all, words)))?;
    (*value != [0.0; 4]).then(|| Guess::Numbers(value.to_vec()))
}

/// Media Player Classic gives the sides of the picture to `p0`, and their reciprocals to `p1`.
fn video_player(parameter: &Parameter, size: [u32; 2]) -> Option<Vec<f64>> {
    let [width, height] = size.map(f64::from);
    match (&*parameter.name, parameter.register?) {
        ("p0", (Quantity::PixelConstant, 0)) => Some(vec![width, height]),
        ("p1", (Quantity::PixelConstant, 1)) => Some(vec![1.0 / width, 1.0 / height]),
        _ => None,
    }
}

/// The sides of the picture, or their reciprocals, if the names ask for them.
fn screen(names: &str, size: [u32; 2], takes_both: bool) -> Option<Vec<f64>> {
    let [width, height] = size.map(f64::from);
    let sides = if !has(names, SCREEN) {
        return None;
    } else if takes_both {
        vec![width, height]
    } else if names.contains("width") {
        vec![width]
    } else if names.contains("height") {
        vec![height]
    } else {
        return None;
    };
    let is_inverse =
        has(names, &["inv", "rcp", "texel"]) || takes_both && has(names, &["pixelsize", "offset"]);
    Some(sides.into_iter().map(|side| if is_inverse { 1.0 / side } else { side }).collect())
}

fn is_time(name: &str) -> bool {
    let stem = name.strip_suffix("time").or(name.strip_suffix("timer"));
    stem.is_some_and(|stem| {
        ["", "f", "g", "gf", "m", "v", "vec", "global", "gglobal", "app", "total", "elapsed"]
            .contains(&stem)
    })
}

/// The product that a matrix's semantic or name suggests.
pub fn matrix_of(parameter: &Parameter) -> Option<Meaning> {
    parameter.semantic.iter().chain([&parameter.name]).find_map(|name| matrix(&letters(name)))
}

/// Finds a product in `g_mWorldViewProj`, `matTotal`, `WorldITXf` and their like.
fn matrix(name: &str) -> Option<Meaning> {
    let name =
        name.replace("total", "wvp").replace("projection", "proj").replace("project", "proj");
    let name = name.replace("invtpose", "invtrans").replace("normalxform", "worldit");
    let name = ["xform", "xf", "matrix", "mat", "tm"]
        .iter()
        .fold(&*name, |name, end| name.strip_suffix(end).unwrap_or(name));
    // What stands before it is a prefix, or says whose matrix it is; a light looks where the eye does.
    let starts = 0..name.len().saturating_sub(2).min(24);
    starts
        .filter_map(|start| Meaning::of_semantic(&name[start..]))
        .find(|found| matches!(found, Meaning::Matrix(_)))
}

#[rustfmt::skip]
const PICTURES: &[(&[&str], Use)] = &[
    (&["normaliz", "normalis"], Use::Normalizer),
    (&["dudv"], Use::SignedBump),
    (&["normal", "nmap", "nrm", "bump", "relief"], Use::Normals),
    (&["height", "displace"], Use::Height),
    (&["noise", "random", "cloud"], Use::Noise),
    (&["ramp", "gradient", "toon", "palette", "lookup"], Use::Ramp),
    (&["depth", "shadow"], Use::Depth),
    (&["mask", "msk", "gloss", "spec", "lightmap", "lmap", "shroud"], Use::Mask),
];

/// What a texture is for, by its own names and its sampler's.
pub fn texture_use(
    slot: Option<&TextureSlot>,
    sampler: Option<&str>,
    kind: TextureKind,
    step: &Step,
    stage: usize,
) -> Use {
    let own = slot
        .into_iter()
        .flat_map(|slot| [Some(&slot.name), slot.semantic.as_ref(), slot.file.as_ref()])
        .flatten();
    let names = own.map(String::as_str).chain(sampler).map(letters).collect::<Vec<_>>().join(" ");
    let named = PICTURES.iter().find(|(words, _)| has(&names, words)).map(|&(_, purpose)| purpose);
    let bumps =
        step.state.fixed.combiners.get(stage).is_some_and(|combiner| combiner.color.op.bumps());
    match (kind, named) {
        (TextureKind::Cube, Some(Use::Normalizer | Use::Normals)) => Use::Normalizer,
        (TextureKind::Cube, Some(Use::Depth)) => Use::Depth,
        (TextureKind::Cube, _) => Use::Environment,
        (TextureKind::D3, _) => Use::Noise,
        _ if bumps => Use::SignedBump,
        (_, Some(Use::Normalizer)) => Use::Normals,
        (_, named) => named.unwrap_or(Use::Color),
    }
}
