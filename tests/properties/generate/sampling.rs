//! Generates HLSL that samples each kind of texture in each way, under each sampler state.

use super::{Case, Tape, scene_with_a_shape};

const STATES: [(&str, &str); 7] = [
    ("MipFilter", "Linear Linear None"),
    ("AddressU", "Wrap Mirror Clamp MirrorOnce"),
    ("AddressV", "Wrap Mirror Clamp Border"),
    ("AddressW", "Wrap Mirror Clamp"),
    ("BorderColor", "0x80808080"),
    ("MipMapLodBias", "0.0 0.0 1.25"),
    ("SRGBTexture", "False False True"),
];

/// Each kind with the stage on which the test puts one, and its coordinates.
const KINDS: [(&str, usize, &str); 3] = [("2D", 0, "xy"), ("3D", 3, "xyz"), ("CUBE", 5, "xyz")];

pub fn case(mut tape: Tape) -> Case {
    let scene = scene_with_a_shape(&mut tape);
    let (kind, stage, axes) = tape.one_of(&KINDS);
    let sample = match tape.word("plain proj bias lod grad") {
        "plain" => format!("tex{kind}(map, at.{axes})"),
        "grad" => format!("tex{kind}grad(map, at.{axes}, ddx(at.{axes}) * at.w, ddy(at.{axes}))"),
        form => format!("tex{kind}{form}(map, at)"),
    };
    let effect = format!(
        "float4x4 matrices : WorldViewProjection;
sampler map : register(s{stage}) = sampler_state {{ MinFilter = Linear; MagFilter = Linear;\n{} }};
float4 vs(float4 position : POSITION, out float4 at : TEXCOORD0) : POSITION {{
    at = float4(position.xyz * {:.3} + float3({}), 1.5 + position.x);
    return mul(position, matrices);
}}
float4 ps(float4 at : TEXCOORD0) : COLOR {{ return {sample}; }}
technique t {{ pass {{ VertexShader = compile vs_3_0 vs(); PixelShader = compile ps_3_0 ps(); }} }}",
        tape.states(&STATES, ""),
        tape.between(0.3, 2.0),
        tape.numbers(3, -0.1, 0.1),
    );
    Case { effect, scene }
}
