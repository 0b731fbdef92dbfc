//! Generates passes of the fixed-function pipeline: lights, coordinates, texture stages and fog.

use super::{Case, Tape, scene_with_a_shape};

const BOOL: &str = "True False";
const SOURCE: &str = "Material Color1 Color2";

const VERTICES: [(&str, &str); 10] = [
    ("Lighting", "True True False"),
    ("NormalizeNormals", BOOL),
    ("SpecularEnable", BOOL),
    ("ColorVertex", BOOL),
    ("LocalViewer", BOOL),
    ("DiffuseMaterialSource", SOURCE),
    ("SpecularMaterialSource", SOURCE),
    ("AmbientMaterialSource", SOURCE),
    ("EmissiveMaterialSource", SOURCE),
    ("MaterialPower", "1 4.5 20"),
];

const FOG: [(&str, &str); 7] = [
    ("FogEnable", BOOL),
    ("FogTableMode", "None None Linear Exp Exp2"),
    ("FogVertexMode", "None Linear Exp Exp2"),
    ("RangeFogEnable", BOOL),
    ("FogStart", "1.5 2.2"),
    ("FogEnd", "3.7 6.0"),
    ("FogDensity", "0.2 0.35"),
];

const LIGHT: [(&str, &str); 6] = [
    ("LightFalloff", "1.0 2.0"),
    ("LightAttenuation1", "0.0 0.1"),
    ("LightAttenuation2", "0.0 0.05"),
    ("LightTheta", "0.2 0.5"),
    ("LightPhi", "0.9 2.0"),
    ("LightRange", "20.0 20.0 3.1"),
];

const COORDINATES: [(&str, &str); 4] = [
    (
        "TexCoordIndex",
        "0 CameraSpaceNormal CameraSpacePosition CameraSpaceReflectionVector SphereMap",
    ),
    ("TextureTransformFlags", "Disable Count2 Count3"),
    ("AddressU", "Wrap Mirror Clamp MirrorOnce"),
    ("AddressV", "Wrap Mirror Clamp"),
];

/// Those that would multiply a filter's rounding come only once in a pass.
const OPERATIONS: &str = "SelectArg1 SelectArg2 Modulate Add AddSigned Subtract AddSmooth \
    BlendDiffuseAlpha BlendTextureAlpha BlendFactorAlpha BlendCurrentAlpha BlendTextureAlphaPM \
    PreModulate MultiplyAdd Lerp";
const FOR_COLOR: &str = "Modulate2X AddSigned2X DotProduct3 ModulateAlpha_AddColor \
    ModulateColor_AddAlpha ModulateInvAlpha_AddColor ModulateInvColor_AddAlpha BumpEnvMap \
    BumpEnvMapLuminance";

const ARGUMENTS: &str =
    "Current Current Current Diffuse Diffuse Texture TFactor Specular Temp Constant";

pub fn case(mut tape: Tape) -> Case {
    let scene = scene_with_a_shape(&mut tape);
    let mut states = tape.states(&VERTICES, "") + &tape.states(&FOG, "");
    for name in ["TextureFactor", "FogColor"] {
        states += &format!("{name} = {};\n", tape.color());
    }
    for (name, most) in [("Diffuse", 1.0), ("Specular", 1.0), ("Ambient", 1.0), ("Emissive", 0.3)] {
        states += &format!("Material{name} = {{{}}};\n", tape.numbers(4, 0.1, most));
    }
    for index in 0..tape.below(4) {
        states += &light(&mut tape, 2 * index);
    }
    let stages = 1 + tape.below(4);
    let special = tape.below(stages + 1);
    for index in 0..stages {
        states += &stage(&mut tape, index, if index == special { FOR_COLOR } else { OPERATIONS });
    }
    Case { effect: format!("technique t {{ pass {{\n{states}}} }}"), scene }
}

fn light(tape: &mut Tape, n: usize) -> String {
    let mut states = format!(
        "LightEnable[{n}] = True; LightType[{n}] = {}; LightAttenuation0[{n}] = 1;\n\
         LightPosition[{n}] = {{{}, -3}}; LightDirection[{n}] = {{{}, 1}};\n",
        tape.word("Directional Point Spot"),
        tape.numbers(2, -2.0, 2.0),
        tape.numbers(2, -0.5, 0.5),
    );
    for (name, most) in [("Diffuse", 0.9), ("Specular", 0.9), ("Ambient", 0.2)] {
        states += &format!("Light{name}[{n}] = {{{}}};\n", tape.numbers(4, 0.0, most));
    }
    states + &tape.states(&LIGHT, &format!("[{n}]"))
}

fn stage(tape: &mut Tape, n: usize, color_operations: &str) -> String {
    let mut states = tape.states(&COORDINATES, &format!("[{n}]"));
    states += &format!("TextureTransform[{n}] = {{{}}};\n", tape.numbers(16, -0.6, 0.6));
    states += &format!("Constant[{n}] = {};\n", tape.color());
    for name in ["Mat00", "Mat01", "Mat10", "Mat11", "LScale", "LOffset"] {
        states += &format!("BumpEnv{name}[{n}] = {:.3};\n", tape.between(0.05, 0.3));
    }
    for (part, operations) in [("Color", color_operations), ("Alpha", OPERATIONS)] {
        states += &format!("{part}Op[{n}] = {};\n", tape.word(operations));
        for argument in 0..3 {
            let source = tape.word(if argument == 1 { "Texture Current" } else { ARGUMENTS });
            let modifier = tape.one_of(&["", "", " | Complement", " | AlphaReplicate"]);
            states += &format!("{part}Arg{argument}[{n}] = {source}{modifier};\n");
        }
    }
    if n == 1 && tape.once_in(2) { states + "ResultArg[1] = Temp;\n" } else { states }
}
