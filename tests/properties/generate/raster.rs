//! Generates loose triangles in clip space, and passes with every state that acts on them.

use super::{Case, Tape, list};

const COMPARE: &str = "Always Less LessEqual Equal Greater GreaterEqual NotEqual Never";
const STENCIL: &str = "Keep Zero Replace IncrSat DecrSat Invert Incr Decr";
const FACTOR: &str = "One Zero SrcColor InvSrcColor SrcAlpha InvSrcAlpha DestAlpha InvDestAlpha \
    DestColor InvDestColor BlendFactor InvBlendFactor";
const OPERATION: &str = "Add Add Subtract RevSubtract Min Max";

const STATES: [(&str, &str); 32] = [
    ("CullMode", "None None CW CCW"),
    ("ZEnable", "True True False"),
    ("ZWriteEnable", "True True False"),
    ("ZFunc", "LessEqual LessEqual Less Equal Greater GreaterEqual NotEqual Always"),
    ("DepthBias", "0.0 0.0 0.05 -0.05"),
    ("SlopeScaleDepthBias", "0.0 0.0 2.0 -1.5"),
    ("StencilEnable", "True False"),
    ("StencilFunc", "Always Always Less LessEqual Equal Greater GreaterEqual NotEqual"),
    ("StencilRef", "0 1 2 255"),
    ("StencilMask", "255 3 1"),
    ("StencilWriteMask", "255 3 254"),
    ("StencilFail", STENCIL),
    ("StencilZFail", STENCIL),
    ("StencilPass", STENCIL),
    ("TwoSidedStencilMode", "True False"),
    ("CCW_StencilFunc", COMPARE),
    ("CCW_StencilFail", STENCIL),
    ("CCW_StencilZFail", STENCIL),
    ("CCW_StencilPass", STENCIL),
    ("AlphaTestEnable", "False False True"),
    ("AlphaFunc", "Greater Less"),
    ("AlphaRef", "60 128"),
    ("AlphaBlendEnable", "True False"),
    ("SrcBlend", FACTOR),
    ("DestBlend", FACTOR),
    ("BlendOp", OPERATION),
    ("BlendFactor", "0x40C08020 0xE0206090"),
    ("SeparateAlphaBlendEnable", "True False"),
    ("SrcBlendAlpha", FACTOR),
    ("DestBlendAlpha", FACTOR),
    ("BlendOpAlpha", OPERATION),
    ("ColorWriteEnable", "15 15 15 7 10 0"),
];

const SIZE: [usize; 2] = [70, 36];

fn pass(color: &str, states: &str) -> String {
    format!(
        "pass {{\nVertexShader = asm {{ vs.1.1 \n dcl_position v0 \n dcl_color v1 \n\
         mov oPos, v0 \n mov oD0, v1.{color} }};\nPixelShader = asm {{ ps.1.1 \n mov r0, v0 }};\n{states}}}\n"
    )
}

fn case(tape: &mut Tape, size: [usize; 2], positions: &[[f32; 4]], passes: &str) -> Case {
    let colors = list(positions.len(), |_| format!("[{}]", tape.numbers(4, 0.0, 1.0)));
    Case {
        effect: format!("technique t {{\n{passes}}}"),
        scene: format!(
            "size = {size:?}\nclear = [0.2, 0.4, 0.6, 0.8]\n[mesh]\nposition = {positions:?}\ncolor0 = [{colors}]\n"
        ),
    }
}

/// Triangles that cross each other and the planes of clipping.
fn crossing(tape: &mut Tape) -> Vec<[f32; 4]> {
    let corner = |_| {
        let w = if tape.once_in(12) { tape.between(-1.0, 0.1) } else { tape.between(0.5, 2.0) };
        let reach = if tape.once_in(12) { 30.0 } else { 1.4 };
        [tape.between(-reach, reach), tape.between(-reach, reach), w * tape.between(-0.2, 1.2), w]
    };
    (0..3 * 6).map(corner).collect()
}

/// Up to three passes, each with any states.
pub fn states(mut tape: Tape) -> Case {
    let positions = crossing(&mut tape);
    let count = 1 + tape.below(3);
    let passes = ["xyzw", "yzwx", "wxzy"][..count].iter();
    let passes: String = passes.map(|color| pass(color, &tape.states(&STATES, ""))).collect();
    case(&mut tape, SIZE, &positions, &passes)
}

/// Two passes in which pixels fail either test, and then three that each show one bit of the stencil
/// in a channel of their own.
pub fn stencil(mut tape: Tape) -> Case {
    let (positions, mut passes) = (crossing(&mut tape), String::new());
    for color in ["xyzw", "yzwx"] {
        let mut states = "StencilEnable = True;\nCullMode = None;\n".to_owned();
        for (name, values) in STATES.iter().filter(|(name, _)| name.contains("Stencil")) {
            if *name != "StencilEnable" {
                states += &format!("{name} = {};\n", tape.word(values));
            }
        }
        states += &format!("ZFunc = {};\n", tape.word("Less LessEqual Greater"));
        passes += &pass(color, &states);
    }
    for (channel, bit) in [(1, 1), (2, 2), (4, 128)] {
        let states = format!(
            "ZEnable = False; TwoSidedStencilMode = False; StencilWriteMask = 0; StencilFunc = Equal;
             StencilRef = {bit}; StencilMask = {bit}; ColorWriteEnable = {channel};\n"
        );
        passes += &pass("wxzy", &states);
    }
    case(&mut tape, SIZE, &positions, &passes)
}

/// Many small triangles whose corners lie on pixel centres, or a few subpixels from them. The size
/// is a power of two, so that nothing is rounded, and the later triangle wins.
pub fn edges(mut tape: Tape) -> Case {
    const SIDES: [usize; 2] = [128, 16];
    let mut positions = Vec::new();
    for _ in 0..60 {
        let near = SIDES.map(|side| tape.below(side - 7));
        for _ in 0..3 {
            let [x, y] = [0, 1].map(|axis| {
                let nudge = tape.one_of(&[0.0, 0.0, 0.0, 0.25, -0.75, 1.0, -3.0, 128.0]) / 256.0;
                2.0 * ((1 + near[axis] + tape.below(6)) as f32 + nudge) / SIDES[axis] as f32 - 1.0
            });
            positions.push([x, y, 0.5, 1.0]);
        }
    }
    let states = format!("CullMode = {};", tape.word("None CW CCW"));
    case(&mut tape, SIDES, &positions, &pass("xyzw", &states))
}
