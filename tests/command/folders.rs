//! `translate` and `check` on whole folders.

use crate::support::wgsl;
use crate::{Desk, FAULTY, VALID, WARNS};

const EFFECT: &str = "technique T { pass P { PixelShader = asm { ps.1.1 mov r0, v0 }; } }";

#[test]
fn a_tree_keeps_its_shape_and_goes_on_past_failures() {
    let desk = Desk::with(&[
        ("game/a.psh", VALID),
        ("game/deep/er/b.txt", WARNS),
        ("game/deep/c.psh", FAULTY),
        ("game/deep/d.fx", EFFECT),
        ("game/deep/e.psh", "#include \"../a.psh\""),
        ("game/move.vsh", "vs.1.1\nmov oPos, v0"),
        ("game/later.psh", "ps_2_0\nmov oC0, c0"),
        ("game/readme.txt", "This technique needs ps.1.4 or better."),
        ("game/main.c", "#include <stdio.h>\nint main() {}"),
        ("game/picture.png", "\0\0\0\u{1}\0"),
        ("game/.git/f.psh", FAULTY),
        (
            "game/hlsl.fx",
            "#include \"absent.fxh\"\ntechnique T { pass { PixelShader = compile ps_1_1 f(); } }",
        ),
        ("game/material.xml", "<shader><technique name='t'><pass/></technique></shader>"),
    ]);
    for _ in 0..2 {
        let ran = desk.expect(1, "translate game -o game/out");
        assert!(
            ran.errors.ends_with("4 translated (1 with warnings), 1 failed, 7 skipped\n"),
            "{}",
            ran.errors
        );
        assert!(ran.errors.contains("skipped: this is ps_2_0"));
        assert_eq!(
            desk.list("game/out"),
            ["a.wgsl", "deep/d/T_P.wgsl", "deep/e.wgsl", "deep/er/b.wgsl"]
        );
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
    assert_eq!(desk.list("out").len(), 7);
    assert_eq!(desk.list("").len(), 7 + 7 + 1, "something was written outside the folder");
    assert_eq!(
        serde_json::from_str::<Vec<serde_json::Value>>(&desk.read("all.json")).unwrap().len(),
        7
    );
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
