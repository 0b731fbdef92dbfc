//! `translate`, `check` and `run` on whole folders.

use crate::support::{root, wgsl};
use crate::{Desk, ENDLESS, FAULTY, HLSL, VALID, VERTEX, WARNS};

const EFFECT: &str = "technique T { pass P { PixelShader = asm { ps.1.1 mov r0, v0 }; } }";

#[test]
fn a_tree_keeps_its_shape_and_goes_on_past_failures() {
    let desk = Desk::with(&[
        ("game/a.psh", VALID),
        ("game/deep/er/b.txt", WARNS),
        ("game/deep/c.psh", FAULTY),
        ("game/deep/d.fx", EFFECT),
        ("game/deep/e.psh", "#include \"../a.psh\""),
        ("game/move.vsh", VERTEX),
        ("game/later.psh", "ps_2_0\nmov oC0, c0"),
        ("game/readme.txt", "This technique needs ps.1.4 or better."),
        ("game/main.c", "#include <stdio.h>\nint main() {}"),
        ("game/picture.png", "\0\0\0\u{1}\0"),
        ("game/.git/f.psh", FAULTY),
        ("game/material.xml", "<shader><technique name='t'><pass/></technique></shader>"),
    ]);
    for _ in 0..2 {
        let ran = desk.expect(1, "translate game -o game/out");
        assert!(
            ran.errors.ends_with("6 translated (1 with warnings), 1 failed, 4 skipped\n"),
            "{}",
            ran.errors
        );
        let effect = ["deep/d/T_P.wgsl", "deep/d/T_P_fixed_vs.wgsl"];
        let shaders = ["deep/e.wgsl", "deep/er/b.wgsl", "later.wgsl", "move.wgsl"];
        assert_eq!(desk.list("game/out"), [&["a.wgsl"], &effect[..], &shaders].concat());
    }
    assert!(
        desk.expect(0, "check game/deep/er")
            .errors
            .ends_with("1 checked (1 with warnings), 0 failed, 0 skipped\n")
    );
}

#[test]
fn two_inputs_never_share_an_output() {
    let shaders = ["v0", "v1", "c0", "c1"].map(|source| format!("ps.1.1 mov r0, {source}"));
    let names = ["one/a.psh", "one/a.txt", "two/A.psh", "three/a.psh"];
    let desk = Desk::with(&[("one/d.fx", EFFECT), ("one/d/T_P.psh", VALID), ("one/...fx", EFFECT)]);
    names.iter().zip(&shaders).for_each(|(name, text)| desk.write(name, text));
    desk.expect(0, "translate one two three/a.psh -o out --reflect all.json");
    let outputs = ["a.wgsl", "a.txt.wgsl", "A.psh.wgsl", "a.psh.2.wgsl"]
        .map(|name| desk.read(&format!("out/{name}")));
    assert_eq!(outputs, shaders.map(wgsl));
    assert_eq!(desk.list("out").len(), 9);
    assert_eq!(desk.list("").len(), 7 + 9 + 1, "something was written outside the folder");
    assert_eq!(desk.json("all.json").as_array().unwrap().len(), 7);
}

#[test]
fn translating_in_place_spares_the_sources() {
    let desk = Desk::with(&[("in/a.psh", WARNS)]);
    desk.expect(0, "translate in -o in");
    desk.expect(0, "translate in -o in");
    desk.expect(0, "translate in -o in --to asm");
    assert_eq!(
        (desk.list("in"), desk.read("in/a.psh")),
        (vec!["a.psh".into(), "a.psh.psh".into(), "a.wgsl".into()], WARNS.into())
    );
}

#[test]
fn what_is_no_work_of_ours_is_skipped_and_a_broken_effect_is_not() {
    let function = "float4 shade(float2 uv : TEXCOORD0) : COLOR { return uv.x; }";
    let desk = Desk::with(&[
        ("game/a.fx", HLSL),
        ("game/lone.hlsl", function),
        ("game/broken.fx", &HLSL.replace("return tint", "return tnit")),
        ("game/ten.fx", "technique10 T { pass P { SetPixelShader(NULL); } }"),
        ("game/library.fx", "float4 twice(float4 x) { return 2 * x; }"),
        ("game/header.fxh", function),
        ("game/kernel.cu", "__global__ void add(float4* all) { all[0].x += 1; }"),
        ("game/ogre.material", "material m { technique { pass { ambient 1 1 1 } } }"),
    ]);
    for mesh in ["sheet.obj", "sheet_text.x", "sheet_binary.x", "sheet.glb", "sheet_embedded.gltf"]
    {
        desk.write(
            &format!("game/{mesh}"),
            std::fs::read(root("tests/meshes").join(mesh)).unwrap(),
        );
    }
    let ran = desk.expect(1, "check game --message-format json");
    let said = ran.out.lines().map(|line| {
        let found: serde_json::Value = serde_json::from_str(line).unwrap();
        format!("{} {}", &found["file"].as_str().unwrap()[5..], found["severity"].as_str().unwrap())
    });
    assert_eq!(said.collect::<Vec<_>>(), ["broken.fx error", "library.fx note", "ten.fx note"]);
    assert_eq!(ran.errors, "2 checked (0 with warnings), 1 failed, 10 skipped\n");
}

#[test]
fn run_draws_a_folder_and_writes_an_index() {
    let desk = Desk::with(&[
        ("game/a.fx", HLSL),
        ("game/b & c/#1.psh", VALID),
        ("game/endless.hlsl", ENDLESS),
        ("game/endless.toml", ""),
        ("game/faulty.psh", "ps.1.4\nmull r0, v0 ; </pre><script>"),
        ("game/readme.txt", "Hello"),
    ]);
    let ran = desk.expect(1, "run game -o out --size 32x32");
    assert!(
        ran.errors.contains("[1/6] ") && ran.errors.ends_with("2 failed, 2 skipped\n"),
        "{ran:?}"
    );
    assert_eq!(desk.list("out"), ["a.png", "b & c/#1.png", "index.html"]);
    assert_eq!(desk.middle("out/a.png"), [255, 0, 0, 255]);
    let page = desk.read("out/index.html");
    let parts =
        ["src=\"a.png\"", "src=\"b%20%26%20c/%231.png\"", "did you mean `mul`?", "error[limit]"];
    assert!(parts.iter().all(|part| page.contains(part)) && !page.contains("<script"), "{page}");
}

#[test]
fn drawing_in_place_spares_textures_and_pages() {
    let desk = Desk::with(&[("in/a.psh", VALID), ("in/a.png", "a texture")]);
    desk.expect(0, "run in -o in --backend cpu");
    assert_eq!(desk.list("in"), ["a.png", "a.psh", "a.psh.png", "index.html"]);
    desk.write("in/index.html", "a page");
    assert!(desk.expect(1, "run in -o in --backend cpu").errors.contains("is an input"));
    assert_eq!([desk.read("in/a.png"), desk.read("in/index.html")], ["a texture", "a page"]);
}
