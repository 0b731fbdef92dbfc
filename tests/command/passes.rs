//! Every subcommand on vertex shaders, HLSL, later models and compiled effects.

use serde_json::Value;

use crate::support::root;
use crate::{Desk, ENDLESS, HLSL, VALID, VERTEX};

const TWO_FUNCTIONS: &str = "float4 red() : COLOR { return float4(1, 0, 0, 1); }
    float4 green() : COLOR { return float4(0, 1, 0, 1); }";

#[test]
fn an_effect_gives_both_stages_of_a_pass_in_every_language() {
    let desk = Desk::with(&[("a.fx", HLSL)]);
    assert!(desk.expect(2, "translate a.fx").errors.contains("-o DIR"));
    for (format, [vertex, pixel]) in [
        ("wgsl", ["wgsl"; 2]),
        ("spirv", ["spv"; 2]),
        ("glsl", ["vert", "frag"]),
        ("hlsl", ["hlsl"; 2]),
        ("hlsl11", ["hlsl"; 2]),
        ("msl", ["metal"; 2]),
    ] {
        desk.expect(0, &format!("translate a.fx --to {format} -o {format} --reflect a.json"));
        let all = desk.json("a.json");
        assert_eq!(desk.list(format).len(), 2);
        for (stages, extension) in [("vertex_shaders", vertex), ("shaders", pixel)] {
            let [file, entry_point] =
                ["file", "entry_point"].map(|key| all[stages][0][key].as_str().unwrap());
            let written = std::fs::read(desk.path(file)).unwrap();
            assert!(file.ends_with(extension), "{file}");
            assert!(String::from_utf8_lossy(&written).contains(entry_point), "{file}");
        }
    }
}

#[test]
fn the_reflection_names_the_entry_point_that_was_written() {
    let desk = Desk::with(&[("a.psh", VALID)]);
    for (format, name) in
        [("msl", "main"), ("hlsl", "float4"), ("hlsl11", "cbuffer"), ("glsl", "shade")]
    {
        let arguments =
            format!("translate a.psh --to {format} --entry-point {name} --reflect a.json");
        let text = desk.expect(0, &arguments).out;
        let written = desk.json("a.json")["entry_point"].as_str().unwrap().to_owned();
        assert!(written != name && text.contains(&format!(" {written}(")), "{written}\n{text}");
    }
}

#[test]
fn a_pair_of_shaders_is_linked_checked_drawn_and_traced() {
    let desk = Desk::with(&[("a.psh", "ps.1.4 texcrd r0.rgb, t0 mov r0.a, c0"), ("a.vsh", VERTEX)]);
    let pair = "a.psh --vertex-shader a.vsh";
    desk.expect(2, &format!("translate {pair}"));
    desk.expect(0, &format!("translate {pair} -o out --reflect a.json"));
    assert_eq!(desk.list("out"), ["a.wgsl", "a_vs.wgsl"]);
    assert_eq!(desk.json("a.json")["vertex_shader"]["entry_point"], "vs_main");
    assert!(desk.expect(0, "translate a.vsh").out.contains("fn vs_main("));

    desk.write("b.psh", "ps.1.4 texld r0, t3");
    assert!(desk.expect(0, "check b.psh --vertex-shader a.vsh").errors.contains("warning[link]"));

    // The nearest point of a sphere has a z below 0, and the farthest one above.
    let scene = "--mesh sphere --set vertex_constants.c0=WorldViewProjection --backend cpu";
    desk.expect(0, &format!("run {pair} {scene} --set c0=1,1,1,1 -o near.png"));
    desk.expect(0, &format!("run {pair} {scene} --set camera.eye=0,0,3 -o far.png"));
    assert_eq!(desk.middle("near.png")[2..], [0, 255]);
    assert!(desk.middle("far.png")[2] > 100);

    let trace = "trace a.vsh --mesh quad --set c0=WorldViewProjection";
    assert!(desk.expect(0, &format!("{trace} --vertex 1")).out.contains("m4x4 oPos, v0, c0"));
    let json = desk.expect(0, &format!("{trace} --vertex 1 --json")).out;
    assert_eq!(serde_json::from_str::<Value>(&json).unwrap()["vertex"], 1);
    desk.expect(1, &format!("{trace} --vertex 4"));
}

#[test]
fn flags_set_the_mesh_the_time_and_parameters() {
    let triangle = "v -1 -1 0\nv 1 -1 0\nv 0 1 0\nf 1 2 3\n";
    let desk = Desk::with(&[("a.fx", HLSL), ("one.obj", triangle)]);
    for (flags, middle) in [
        ("--mesh one.obj --time 0.2", [255, 0, 51, 255]),
        ("--set mesh=cube --set time=1 --set tint=0,1,0,1", [0, 255, 255, 255]),
        ("--mesh torus --set camera.fov=1", [0; 4]),
    ] {
        desk.expect(0, &format!("run a.fx --size 16x16 --backend cpu {flags}"));
        assert_eq!(desk.middle("a.out.png"), middle, "{flags}");
    }
    assert!(desk.expect(0, "trace a.fx --size 16x16 --pixel 8,8").out.contains("return tint"));
    assert!(desk.expect(1, "run a.fx --mesh absent.x").errors.contains("absent.x"));
}

#[test]
fn the_last_stage_takes_a_texture() {
    let desk = Desk::with(&[("a.psh", "ps_3_0 dcl_texcoord v0.xy dcl_2d s15 texld oC0, v0, s15")]);
    image::RgbaImage::from_pixel(1, 1, [1, 2, 3, 4].into()).save(desk.path("a.png")).unwrap();
    desk.expect(
        0,
        "run a.psh --texture 15=a.png --stage 15=2d --set stage.15.filter=linear --backend cpu",
    );
    assert_eq!(desk.middle("a.out.png"), [1, 2, 3, 4]);
}

#[test]
fn a_lone_hlsl_file_takes_a_function_and_a_profile() {
    let desk = Desk::with(&[("a.hlsl", TWO_FUNCTIONS)]);
    assert!(desk.expect(1, "translate a.hlsl").errors.contains("--function"));
    desk.expect(0, "translate a.hlsl --function red --profile ps_1_4 -o a.wgsl --reflect a.json");
    assert_eq!(desk.json("a.json")["version"], "ps_1_4");
    desk.expect(0, "run a.hlsl --function green --backend cpu");
    assert_eq!(desk.middle("a.out.png"), [0, 255, 0, 255]);
    assert!(
        desk.expect(1, "check a.hlsl --function red --profile ps_5_0")
            .errors
            .contains("Direct3D 10")
    );
    assert!(
        desk.expect(1, "translate a.hlsl --function red --to asm").errors.contains("no assembly")
    );
}

#[test]
fn a_compiled_effect_is_listed_and_taken_apart() {
    let desk = Desk::with(&[]);
    desk.write("a.fxo", std::fs::read(root("tests/conformance/models/vs30_flow.fxo")).unwrap());
    let listing = desk.expect(0, "translate a.fxo --to asm").out;
    assert!(
        ["technique", "vs_3_0", "ps_3_0"].iter().all(|word| listing.contains(word)),
        "{listing}"
    );
    desk.expect(0, "translate a.fxo --to bytecode -o binary");
    desk.expect(0, "translate binary --to asm -o text");
    desk.expect(0, "translate text --to bytecode -o again --reflect all.json");
    let all = desk.json("all.json");
    let inputs = all.as_array().unwrap().iter();
    let mut versions: Vec<_> =
        inputs.map(|input| input["reflection"]["version"].as_str()).collect();
    versions.sort();
    assert_eq!(versions, [Some("ps_3_0"), Some("vs_3_0")]);
    assert!(desk.list("text").iter().any(|name| name.ends_with(".vsh")));
}

#[test]
fn info_lists_both_stages_and_its_template_draws_the_same() {
    let desk = Desk::with(&[("a.fx", HLSL)]);
    insta::assert_snapshot!("info_of_hlsl", desk.expect(0, "info a.fx").out, "");
    desk.expect(0, "run a.fx --backend cpu -o bare.png");
    // As the shell leaves it for `> a.toml`.
    desk.write("a.toml", "");
    desk.write("a.toml", desk.expect(0, "info a.fx --scene-template").out);
    desk.expect(0, "run a.fx --backend cpu -o dressed.png");
    let [bare, dressed] =
        ["bare.png", "dressed.png"].map(|name| crate::support::png(&desk.path(name)));
    assert!(bare == dressed && desk.middle("bare.png") == [255, 0, 0, 255]);
}

#[test]
fn a_loop_that_never_ends_stops_the_command_with_a_message() {
    let desk = Desk::with(&[("a.hlsl", ENDLESS), ("a.toml", "size = [2, 2]")]);
    for arguments in ["run a.hlsl --backend cpu", "trace a.hlsl --pixel 0,0", "run a.hlsl"] {
        let ran = desk.expect(1, arguments);
        assert!(ran.errors.contains("error[limit]") && ran.errors.contains("a.hlsl:4"), "{ran:?}");
    }
    assert_eq!(desk.list(""), ["a.hlsl", "a.toml"]);
}

/// Mesa's software drivers give up on each pixel, but would need an hour for all of these. A card
/// would be reset, so this keeps to them.
#[test]
#[cfg(target_os = "linux")]
fn an_adapter_that_is_stuck_in_a_loop_does_not_hang_the_command() {
    let at_the_top = ENDLESS.replace("x += stride", "x = sin(sin(x)) + (uv.y > 0.4) * 9");
    let desk = Desk::with(&[("a.hlsl", &at_the_top), ("a.toml", "size = [4096, 4096]")]);
    let mut command = desk.command("run a.hlsl --backend gl");
    let ran =
        crate::finish(command.env("LIBGL_ALWAYS_SOFTWARE", "1").env("LP_NUM_THREADS", "1"), "");
    assert!(ran.status == 1 && ran.errors.contains("error[limit]"), "{ran:?}");
    assert_eq!(desk.list(""), ["a.hlsl", "a.toml"]);
}
