//! `translate`, `check` and `info` on one input.

use serde_json::{Value, json};

use crate::support::{root, wgsl};
use crate::{Desk, FAULTY, VALID, WARNS, finish};

#[test]
fn the_result_goes_to_standard_output_and_diagnostics_to_standard_error() {
    let desk = Desk::with(&[("warns.psh", WARNS), ("faulty.psh", FAULTY)]);
    let ran = desk.expect(0, "translate warns.psh");
    assert_eq!(ran.out, wgsl(WARNS));
    assert!(ran.errors.starts_with("warning[lost-alpha]") && !ran.errors.contains('\x1b'));
    assert!(
        finish(
            desk.command("check warns.psh").env("CLICOLOR_FORCE", "1").env_remove("NO_COLOR"),
            ""
        )
        .errors
        .contains('\x1b')
    );
    assert_eq!(finish(&mut desk.command("translate -"), VALID).out, wgsl(VALID));
    for arguments in [
        "translate warns.psh --strict -o out.wgsl",
        "translate faulty.psh -o out.wgsl",
        "translate absent.psh",
    ] {
        assert_eq!(desk.expect(1, arguments).out, "");
    }
    assert_eq!(desk.list(""), ["faulty.psh", "warns.psh"]);
}

#[test]
fn check_prints_one_json_object_a_line() {
    let desk = Desk::with(&[("warns.psh", WARNS), ("faulty.psh", FAULTY)]);
    let ran = desk.expect(1, "check warns.psh faulty.psh absent.psh --message-format json");
    let fields = |line| {
        ["severity", "code", "file", "line", "column"]
            .map(|key| serde_json::from_str::<Value>(line).unwrap()[key].clone())
    };
    let expected = json!([
        ["warning", "lost-alpha", "warns.psh", 4, 9],
        ["error", "syntax", "faulty.psh", 2, 1],
        ["error", "file", "absent.psh", 1, 1]
    ]);
    assert_eq!(json!(ran.out.lines().map(fields).collect::<Vec<_>>()), expected);
}

#[test]
fn flags_and_the_scene_shape_the_shader() {
    let source =
        "#include \"Lib\\Stage.H\"\nps.1.4\ntexld STAGE, t0\ntexld r1, t1\nmul r0, STAGE, r1";
    let desk = Desk::with(&[
        ("a.psh", source),
        ("inc/lib/stage.h", "#define CAT(a, b) a##b\n#define R(n) CAT(r, n)\n#define STAGE R(N)"),
    ]);
    desk.write(
        "a.toml",
        format!(
            "stage.1.texture = '{}'\nalpha_test.func = 'less'",
            root("tests/conformance/textures/volume.dds").display()
        ),
    );
    desk.expect(
        0,
        "translate a.psh -I inc -D N=3 --stage 3=cube --group 1 \
        --entry-point shade -o a.wgsl --reflect a.json",
    );
    let reflection = desk.json("a.json");
    let stages: Vec<_> = reflection["stages"]
        .as_array()
        .unwrap()
        .iter()
        .map(|stage| [&stage["index"], &stage["kind"]])
        .collect();
    assert_eq!(
        json!([stages, reflection["discards"], reflection["entry_point"]]),
        json!([[[1, "3d"], [3, "cube"]], true, "shade"])
    );
    assert!(
        desk.read("a.wgsl")
            .contains("@group(1) @binding(7) var stage3_texture: texture_cube<f32>;")
    );
}

#[test]
fn content_and_not_the_extension_tells_bytecode_from_text() {
    let desk = Desk::with(&[("a.pso", VALID)]);
    desk.expect(0, "translate a.pso --to bytecode -o b.psh");
    assert_eq!(desk.expect(0, "translate b.psh --to asm").out, VALID);
}

#[test]
fn no_input_is_written_over() {
    let files = [
        ("a.h", "#define X\n"),
        ("a.psh", "#include \"a.h\"\nps.1.1 mov r0, v0"),
        ("a.toml", "size = [2, 2]"),
    ];
    let desk = Desk::with(&files);
    for arguments in [
        "translate a.psh -o ./a.psh",
        "translate a.psh -o a.h",
        "translate a.psh -o a.wgsl --reflect a.toml",
        "run a.psh -o a.toml",
        "export a.psh -o a.psh",
    ] {
        assert!(desk.expect(1, arguments).errors.contains("is an input"));
    }
    assert_eq!(
        desk.list("").iter().map(|name| desk.read(name)).collect::<Vec<_>>(),
        files.map(|(_, text)| text)
    );
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let desk = Desk::with(&[("a.psh", VALID)]);
    for arguments in ["translate a.psh", "info a.psh", "completions zsh"] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let ran = finish(desk.command(arguments).stdout(writer), "");
        assert_eq!((ran.status, ran.errors.as_str()), (0, ""));
    }
}

#[test]
fn an_effect_gives_a_file_for_each_shader_that_is_sound() {
    let effect =
        "pixelshader spare = asm { ps.1.1 mov r0, v1 }; pixelshader bad = asm { ps.1.1 mull };
        technique T { pass P { PixelShader = asm { ps.1.1 mov r0, v0 }; } }";
    let desk = Desk::with(&[("a.fx", effect)]);
    desk.expect(2, "translate a.fx");
    assert!(desk.expect(1, "translate a.fx -o out").errors.contains("a.fx:1:79"));
    assert_eq!(desk.list("out"), ["T_P.wgsl", "T_P_fixed_vs.wgsl", "spare.wgsl"]);
    assert!(desk.expect(0, "translate a.fx --technique T").out.contains("// mov r0, v0"));
}

#[test]
fn info_lists_what_an_effect_needs() {
    let ran = finish(
        Desk::with(&[]).command("info").arg(root("tests/conformance/effects/fusion_parameters.fx")),
        "",
    );
    insta::assert_snapshot!("info", ran.out, "");
}

#[test]
fn an_include_may_be_named_from_the_games_root() {
    let desk = Desk::with(&[
        ("game/Shaders/water/a.psh", "#include \"shaders\\names.h\"\nps.1.1 mov r0, TINT"),
        ("game/Shaders/names.h", "#define TINT c3"),
        ("game/other/a.psh", "#include \"shaders/names.h\"\nps.1.1 mov r0, TINT"),
    ]);
    let expected = "ps.1.1\nmov r0, c3\n";
    assert_eq!(desk.expect(0, "translate game/Shaders/water/a.psh --to asm").out, expected);
    let mut from_within = desk.command("translate a.psh --to asm");
    assert_eq!(finish(from_within.current_dir(desk.path("game/Shaders/water")), "").out, expected);
    assert!(desk.expect(1, "check game/other/a.psh").errors.contains("error[include]"));
}
