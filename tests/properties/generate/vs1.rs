//! Generates vs_1_1 programs that bend and colour a shape.

use super::{Case, Tape, scene_with_a_shape};

const TEMPORARIES: usize = 4;
/// The constants that the scene makes up lie from here on. Below are the matrix and three `def`s.
const FIRST_FREE: usize = 8;
const FREE: usize = 12;

const START: &str = "vs.1.1
dcl_position v0
dcl_normal v1
dcl_texcoord v2
def c4, 0.25, 0.5, 2, -2
def c5, 0.03, 1.37, 3.21, 0.113
def c6, 0.4, -0.3, 0.9, 0.7
mad r0, v0, c6, c6.yzwx
mad r1, v1, c6.wzyx, c6.z
mad r2, v2.xyyx, c5.y, c5.w
mul r3, r0, r1.wzxy
mov a0.x, c5.y
";

const END: &str = "mov r4, v0
mad r4.xyz, r0, c5.x, r4
m4x4 oPos, r4, c0
mad oD0, r1, c4.x, c4.y
mad oD1, r2, c4.x, c4.x
mad oT0, r3, c4.x, v2
mad oT1, r0, c4.x, c4.y
mad oFog, r1.w, c4.x, c4.y
";

const PIXEL_STAGES: [&str; 4] = [
    "PixelShader = asm { ps.1.1 \n add r0, v0, v1_bias };",
    "PixelShader = asm { ps.1.4 \n texld r0, t0 \n texcrd r1.rgb, t1 \n mul r1.rgb, r1, r0 \n phase \n\
     texld r2, r1 \n lrp r0.rgb, v1, v0, r2 \n +mov r0.a, v0 };",
    "SpecularEnable = True;",
    "FogEnable = True; FogColor = 0x80C04020;",
];

pub fn case(mut tape: Tape) -> Case {
    let mut scene = scene_with_a_shape(&mut tape);
    scene += "[vertex_constants]\nc0 = \"WorldViewProjection\"\n";
    for constant in FIRST_FREE..FIRST_FREE + FREE {
        scene += &format!("c{constant} = [{}]\n", tape.numbers(4, -1.2, 1.2));
    }
    let pixel_stage = tape.one_of(&PIXEL_STAGES);
    let body: String = (0..=tape.below(8)).map(|_| instruction(&mut tape)).collect();
    let effect = format!(
        "technique t {{ pass {{\nVertexShader = asm {{\n{START}{body}{END}}};\n{pixel_stage}\n}} }}"
    );
    Case { effect, scene }
}

fn constant(tape: &mut Tape) -> String {
    let number = FIRST_FREE + tape.below(FREE - 7);
    if tape.once_in(3) { format!("c[a0.x + {number}]") } else { format!("c{number}") }
}

/// Only an instruction's first source may be a constant, and only its second an input.
fn source(tape: &mut Tape, place: usize, channels: usize) -> String {
    let register = match (place, tape.below(3)) {
        (0, 2) => constant(tape),
        (1, 2) => format!("v{}", tape.below(3)),
        _ => format!("r{}", tape.below(TEMPORARIES)),
    };
    let swizzle: String = (0..channels).map(|_| tape.word("x y z w")).collect();
    format!("{}{register}.{swizzle}", tape.one_of(&["", "", "-"]))
}

/// One instruction, and two that bring its result back between -2 and 2.
fn instruction(tape: &mut Tape) -> String {
    let number = tape.below(TEMPORARIES);
    let (target, mask) = (format!("r{number}"), tape.word("xyzw xyzw xyz xy x y z w xz yw yzw"));
    let plain = |tape: &mut Tape, names, sources, channels| {
        let sources = super::list(sources, |place| source(tape, place, channels));
        format!("{} {target}.{mask}, {sources}", tape.word(names))
    };
    let text = match tape.below(9) {
        0 | 1 => plain(tape, "add sub mul min max dp3 dp4 dst", 2, 4),
        2 => plain(tape, "mad", 3, 4),
        3 => plain(tape, "mov lit", 1, 4),
        4 => plain(tape, "rcp rsq exp log logp", 1, 1),
        // A threshold sees only what no earlier instruction has brought exactly on to it.
        5 => format!("mad r4, {}, c5.y, c5.w\n{}", source(tape, 2, 4), {
            match tape.word("frc expp slt sge") {
                "frc" => format!("frc {target}.xy, r4"),
                "expp" => format!("expp {target}.{mask}, r4.x"),
                name => format!("{name} {target}.{mask}, r4, {}", constant(tape)),
            }
        }),
        6 => format!(
            "mad r4.x, {}, c5.w, c5.y\nmad r4.x, r4.x, c5.z, -c5.z\nmov a0.x, r4.x",
            source(tape, 2, 1)
        ),
        _ => {
            let (name, mask) = tape.one_of(&[
                ("m4x4", "xyzw"),
                ("m4x3", "xyz"),
                ("m3x4", "xyzw"),
                ("m3x3", "xyz"),
                ("m3x2", "xy"),
            ]);
            format!("{name} {target}.{mask}, r{}, {}", (number + 1) % TEMPORARIES, constant(tape))
        }
    };
    format!("{text}\nmin {target}, {target}, c4.z\nmax {target}, {target}, c4.w\n")
}
