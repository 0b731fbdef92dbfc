//! What the oracle cannot draw, against pictures computed from the documented rules; and how the
//! WGSL reads.

use super::{assert_draws, conformance_shaders};
use crate::support::{parsed_wgsl, wgsl};

/// A triangle that covers the target, with its position in clip space as `texcoord0`.
const SCREEN: &str = "[mesh]\nposition = [[-1, -3, 0], [-1, 1, 0], [3, 1, 0]]";

fn pass(vertex: &str, pixel: &str) -> String {
    format!(
        "technique {{ pass {{ VertexShader = asm {{ {vertex} }}; PixelShader = asm {{ {pixel} }}; }} }}"
    )
}

fn truth(holds: bool) -> f32 {
    u8::from(holds).into()
}

#[test]
fn a_predicate_guards_each_channel() {
    let text = "ps_3_0 def c0, 2, 1, 0, 0.5 dcl vPos.xy
        setp_lt p0.xy, vPos, c0  setp_eq p0.zw, vPos.xyxy, c0.y
        mov r0, c0.z  (p0) mov r0, c0.y  (!p0.wzyx) add r0.xw, r0, -c0.w  mov oC0, r0";
    assert_draws(text, "", [4, 3], |x, y| {
        let [red, green, blue, alpha] = [x < 2.0, y < 1.0, x == 1.0, y == 1.0].map(truth);
        [red - 0.5 * (1.0 - alpha), green, blue, alpha - 0.5 * (1.0 - red)]
    });
}

#[test]
fn a_predicate_steers_branches_breaks_calls_and_kills() {
    let text = "ps_3_0 def c0, 0, 1, 0.125, 2 defi i0, 6, 0, 0, 0 dcl vPos.xy
        mov r0, c0.xxxy  mov r1.x, c0.x
        rep i0  setp_ge p0.x, r1.x, vPos.x  breakp p0.x  add r1.x, r1.x, c0.y  add r0.x, r0.x, c0.z  endrep
        setp_eq p0.yz, vPos.y, c0.xyww
        if !p0.y  mov r0.y, c0.y  endif
        callnz l0, p0.y
        mov r2, -c0.y  (p0.z) texkill r2
        mov oC0, r0  ret
        label l0  mov r0.z, c0.y  ret";
    assert_draws(text, "clear = [1, 0, 1, 0]", [8, 3], |x, y| match y {
        2.0 => [1.0, 0.0, 1.0, 0.0],
        _ => [x.min(6.0) / 8.0, truth(y != 1.0), truth(y == 1.0), 1.0],
    });
}

#[test]
fn usages_share_a_register() {
    let vertex = "vs_3_0 def c0, 0.5, 0.25, 0.75, 1 dcl_position v0
        dcl_position o0  dcl_texcoord0 o1.xy  dcl_normal o1.z  dcl_color1 o1.w  dcl_texcoord5 o2.yz
        mov o0, v0  mad o1.xy, v0, c0.x, c0.x  mov o1.zw, c0.xxyz  mov o2.yz, c0.xwy";
    let pixel = "ps_3_0 dcl_texcoord0 v3.x  dcl_texcoord5 v3.yz  dcl_color1 v3.w  dcl_normal v0.z
        mul oC0.y, v3.y, v0.z  mov oC0.xzw, v3";
    assert_draws(pass(vertex, pixel), SCREEN, [8, 2], |x, _| [x / 8.0, 0.25, 0.25, 0.75]);
}

#[test]
fn a_relative_address_out_of_range_reads_zeros() {
    for (index, wanted) in
        [(-9.0, 0.0), (-4.0, 0.5), (0.0, 0.25), (1.0, 0.0), (251.0, 1.0), (252.0, 0.0), (1e9, 0.0)]
    {
        let vertex = format!(
            "vs_1_1 def c4, 0.25, {index:?}, 0, 0  mov oPos, v0  mov a0.x, c4.y  mov oD0, c[a0.x + 4].x"
        );
        let states = "VertexShaderConstant[0] = {0.5, 0, 0, 0}; VertexShaderConstant[255] = {1, 0, 0, 0}; Vertex";
        let effect = pass(&vertex, "ps.1.1 mov r0, v0").replacen("Vertex", states, 1);
        assert_draws(effect, SCREEN, [2, 2], |_, _| [wanted; 4]);
    }
}

#[test]
fn a_loop_turns_at_most_255_times() {
    let text =
        "ps_3_0 def c0, 0.001953125, 0, 0, 0 defi i1, 2000000000, 0, 0, 0 defi i2, -5, 0, 0, 0
        mov r0, c0.y  rep i0 add r0.x, r0.x, c0.x endrep  rep i1 add r0.y, r0.y, c0.x endrep
        rep i2 add r0.z, r0.z, c0.x endrep  mov oC0, r0";
    let effect = format!(
        "technique {{ pass {{ PixelShaderConstantI[0] = {{100000, 0, 0, 0}}; PixelShader = asm {{ {text} }}; }} }}"
    );
    assert_draws(effect, "", [1, 1], |_, _| [255.0 / 512.0, 255.0 / 512.0, 0.0, 0.0]);
}

#[test]
fn what_is_infinite_elsewhere_gives_0_when_multiplied_by_0() {
    let text = "ps_3_0 def c0, 0, 0.5, 0, 0 dcl vPos.xy  mov r1, vPos.x
        rcp r0.x, r1.x  rsq r0.y, r1.x  log r0.z, r1.x  nrm r2.xyz, r1  mov r0.w, r2.x
        mad oC0, r0, r1, c0.y";
    assert_draws(text, "", [1, 1], |_, _| [0.5; 4]);
}

#[test]
fn slopes_under_a_branch_are_those_of_all_pixels() {
    let start = "ps_3_0 def c0, 0.5, 0, 8, 1 dcl_texcoord v0 dcl vPos.xy
        mul r1, v0, c0.x  mul r2.x, vPos.x, c0.x  frc r2.x, r2.x  mov r0, c0.y  setp_eq p0.x, r2.x, c0.y";
    let end = "mul oC0, r0, c0.z  ret";
    let cases = [
        (format!("{start} if p0.x dsx r0.x, v0.x endif {end}"), 1.0),
        (format!("{start} if p0.x dsx r0.x, r1.x endif {end}"), 0.5),
        (format!("{start} callnz l0, p0.x {end} label l0 dsx r0.x, v0.x ret"), 1.0),
        (format!("{start} mov r3, -r2.x texkill r3 dsx r0.x, r1.x {end}"), 0.5),
        (format!("{start} if !p0.x mov r3, -c0.w texkill r3 endif dsx r0.x, r1.x {end}"), 0.5),
    ];
    for (text, slope) in cases {
        assert!(!wgsl(&text).contains("diagnostic("), "{text}");
        assert_draws(text, "clear = [0, 0, 0, 0]", [8, 2], |x, _| {
            [slope * truth(x % 2.0 == 0.0), 0.0, 0.0, 0.0]
        });
    }
}

/// The statements of the WGSL's functions, without its comments.
fn code(text: &str) -> Vec<String> {
    let wgsl = wgsl(text);
    parsed_wgsl(&wgsl);
    let lines = wgsl.lines().skip_while(|line| !line.starts_with("fn ")).map(str::trim);
    lines.filter(|line| !line.is_empty() && !line.starts_with("//")).map(str::to_owned).collect()
}

#[test]
fn straight_code_has_no_variable_but_its_result() {
    for (effect, text) in conformance_shaders() {
        let has_flow =
            ["endif", "endrep", "endloop", "call"].iter().any(|word| text.contains(word));
        // `found` is the result of the function that looks up a relative address.
        let is_result = |line: &str| line.starts_with("var out") || line.starts_with("var found ");
        let is_variable = |line: &String| line.starts_with("var ") && !is_result(line);
        assert!(has_flow || !code(&text).iter().any(is_variable), "{}", effect.display());
    }
}

#[test]
fn only_what_outlasts_a_block_is_a_variable() {
    let text = "ps_3_0 def c0, 0.5, -2, 0, 0 defi i0, 3, 0, 0, 0 dcl_color v0
        mov r0, v0  mov r5, v0  rep i0  mul r1.x, r0.y, r0.x  mad r0.y, r1.x, c0.x, c0.y  endrep
        if b0  mov r5, c0  endif  mov oC0, r0";
    let wanted = [
        "let r0a = color0;",
        "var r0_y = r0a.y;",
        "for (var i = 0; i < 3; i++) {",
        "let r1a_x = r0_y * r0a.x;",
        "r0_y = r1a_x * 0.5 - 2;",
        "}",
        "let oC0 = vec4f(r0a.x, r0_y, r0a.zw);",
        "return oC0;",
        "}",
    ];
    assert_eq!(code(text)[1..], wanted);
}

#[test]
fn a_vertex_shader_reads_like_its_source() {
    let wgsl = wgsl(
        "; Moves a vertex.\nvs.1.1\n; to clip space\nm4x4 oPos, v0, c0 ; all four\nmov r0, v3",
    );
    let wanted = [
        "// Moves a vertex.",
        "    // to clip space\n    // m4x4 oPos, v0, c0 ; all four\n    let oPos = position * mat4x4f(c0, c1, c2, c3);",
        "// mov r0, v3 (unused)",
    ];
    assert!(wanted.iter().all(|part| wgsl.contains(part)) && !wgsl.contains("normal"), "{wgsl}");
}
