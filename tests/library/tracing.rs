//! Traces of pixels and vertices.

use rephase::{Code, Frame, NoFiles, Options, cpu};
use serde_json::{Value, json};

use crate::small_frame;
use crate::support::{files, frame};

/// Triangles that cover the picture, clockwise, at these depths.
fn layers(effect: &str, depths: &[f32]) -> Frame {
    let corners = depths.iter().flat_map(|&z| [[-3.0, 3.0, z], [9.0, 3.0, z], [-3.0, -9.0, z]]);
    let scene = format!("[mesh]\nposition = {:?}", corners.collect::<Vec<_>>());
    small_frame(effect, &scene, &NoFiles).unwrap()
}

fn with_states(states: &str) -> String {
    format!(
        "technique t {{ pass {{ {states}
        VertexShader = asm {{ vs.1.1
            dcl_position v0
            mov oPos, v0
            mov oD0, v0.z }};
        PixelShader = asm {{ ps.1.4
            mov r1, v0
            phase
            add r0, r1, r1 }}; }} }}"
    )
}

fn with_hlsl(functions: &str) -> String {
    format!(
        "{functions}\nfloat4 vs(float4 p : POSITION) : POSITION {{ return p; }}
        technique t {{ pass {{ VertexShader = compile vs_3_0 vs(); PixelShader = compile ps_3_0 ps(); }} }}"
    )
}

fn first_pass(frame: &Frame) -> Value {
    cpu::trace(frame, 0, 0).unwrap().to_json()["passes"][0].take()
}

/// One key of each item whose `key` has this value.
fn find(items: &Value, (key, value): (&str, Value), wanted: &str) -> Value {
    let items = items.as_array().unwrap().iter();
    items.filter(|item| item[key] == value).map(|item| item[wanted].clone()).collect()
}

#[test]
fn a_trace_ends_in_the_pixel_that_is_drawn() {
    let folders =
        ["formulas/effects", "conformance/passes", "conformance/hlsl", "conformance/models"];
    let effects = folders.into_iter().flat_map(|folder| files(&format!("tests/{folder}"), &["fx"]));
    for path in effects.chain(files("tests/conformance/instructions", &["psh"])) {
        let frame = frame(&path, &Options::default());
        let ([width, height], picture) = (frame.size(), cpu::render(&frame).rgba);
        for (x, y) in [(0, 0), (13, 27), (width * 2 / 3, height / 2), (width - 1, height - 1)] {
            let drawn = &picture[4 * (width * y + x) as usize..][..4];
            assert_eq!(cpu::trace(&frame, x, y).unwrap().color(), drawn, "{}", path.display());
        }
        assert_eq!(cpu::trace(&frame, width, 0).unwrap_err().code(), Code::Options);
    }
}

#[test]
fn each_fragment_is_followed_through_the_tests() {
    let pass = first_pass(&layers(
        &with_states("StencilEnable = True; StencilZFail = Incr;"),
        &[0.25, 0.5, 0.125],
    ));
    let fragments = pass["fragments"].as_array().unwrap();
    let remarks = |text: &str| -> Vec<_> {
        fragments
            .iter()
            .map(|fragment| find(&fragment["steps"], ("text", json!(text)), "remark")[0].take())
            .collect()
    };
    assert_eq!(
        remarks("depth test"),
        [
            "0.2500 less-equal 1.0000: passes",
            "0.5000 less-equal 0.2500: fails, so the pixel is discarded",
            "0.1250 less-equal 0.2500: passes"
        ]
    );
    assert_eq!(remarks("stencil"), ["was 0, is 0", "was 0, is 1", "was 1, is 1"]);
    assert_eq!(fragments[1]["vertices"], json!([3, 4, 5]));
    assert_eq!(fragments[1]["inputs"]["color0"][0], 0.5);
    let remark = find(&fragments[0]["steps"], ("line", json!(9)), "remark")[0].to_string();
    assert!(remark.contains("r1.a"), "no word of the lost alpha in {remark}");
}

#[test]
fn a_pixel_that_nothing_covers_says_why() {
    let pass = first_pass(&layers(&with_states("CullMode = CW;"), &[0.5]));
    assert_eq!(
        pass["remark"],
        "no triangle is drawn on this pixel; `CullMode` drops 1 triangle(s) that would cover it"
    );
}

#[test]
fn hlsl_shows_the_statements_that_ran() {
    let source = "float twice(float x) { return 2 * x; }
        float4 ps() : COLOR {
            float4 color = 0.125;
            for (int i = 0; i < 2; i++)
                color.g = twice(color.g);
            if (color.g > 1)
                color.r = 1;
            return color;
        }";
    let steps = first_pass(&layers(&with_hlsl(source), &[0.5]))["fragments"][0]["steps"].take();
    let on = |line: usize, key| find(&steps, ("line", json!(line)), key);
    assert_eq!(
        on(1, "wrote"),
        json!([{ "return": [0.25, null, null, null] }, { "return": [0.5, null, null, null] }])
    );
    assert_eq!(on(5, "wrote")[3], json!({ "color": [null, 0.5, null, null] }));
    assert_eq!(on(6, "remark"), json!(["the condition is false"]));
    assert_eq!(on(7, "text"), json!([]));
}

#[test]
fn fixed_function_shows_the_state_behind_each_value() {
    let effect = "technique t { pass { TextureFactor = 0xFF336699; ColorOp[0] = SelectArg1; ColorArg1[0] = TFactor; } }";
    let frame = small_frame(effect, "[mesh]\nshape = \"sphere\"", &NoFiles).unwrap();
    let text = cpu::trace_vertex(&frame, 0).unwrap().to_string();
    assert!(text.contains("WorldTransform"), "{text}");
}

#[test]
fn a_long_trace_keeps_its_two_ends() {
    let source = "int turns = 2000;
        float4 ps() : COLOR { float x = 0;
        for (int i = 0; i < turns; i++)
            x += 1;
        return x; }";
    let pass = first_pass(&layers(&with_hlsl(source), &[0.5; 15]));
    assert_eq!(pass["remark"], "3 of 15 fragments are left out, after the first 6");
    let (fragments, steps) =
        (pass["fragments"].as_array().unwrap(), &pass["fragments"][11]["steps"]);
    assert_eq!((fragments.len(), &fragments[11]["triangle"]), (12, &json!(14)));
    assert!(steps.as_array().unwrap().len() < 510);
    assert_eq!(find(steps, ("text", json!("...")), "line"), json!([null]));
    assert_eq!(find(steps, ("text", json!("output")), "wrote")[0]["color0"][0], 2000.0);
}

#[test]
fn a_vertex_is_followed_to_its_place() {
    let frame = layers(&with_states(""), &[0.25]);
    let trace = cpu::trace_vertex(&frame, 1).unwrap();
    assert_eq!(trace.place(), Some([5.0, -1.0, 0.25]));
    let pass = &trace.to_json()["passes"][0];
    assert_eq!(pass["inputs"]["position"], json!([9.0, 3.0, 0.25, 1.0]));
    assert_eq!(find(&pass["steps"], ("line", json!(5)), "text"), json!(["mov oD0, v0.z"]));
    assert_eq!(cpu::trace_vertex(&frame, 3).unwrap_err().code(), Code::Options);
    let quad = small_frame("ps.1.1 mov r0, v0", "", &NoFiles).unwrap();
    assert_eq!(cpu::trace_vertex(&quad, 0).unwrap_err().code(), Code::Options);
}
