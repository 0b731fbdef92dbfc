//! The WGSL and the messages as people see them. Review changes with `cargo insta review`.

use std::fs;

use rephase::{Effect, NoFiles, Options, ParseOptions, Scene, Shader};

use crate::support::{files, frame, name, root};

#[test]
fn wgsl() {
    let cases = [
        "ps14_full_length",
        "ps14_texkill_register",
        "ps14_texdepth",
        "ps14_bem",
        "ps11_texm3x3vspec",
        "ps11_texbeml",
        "ps11_pair_two_cnd",
        "state_alpha_test",
    ];
    let cases = cases.map(|case| root(&format!("tests/conformance/instructions/{case}.psh")));
    let others = [
        "shaders/ripple.psh",
        "shaders/glow.fx",
        "tests/conformance/effects/border.fx",
        "tests/formulas/effects/fog_vertex.fx",
    ]
    .map(root);
    for path in cases.iter().chain(&others) {
        let passes: Vec<_> = frame(path, &Options::default())
            .translations()
            .map(|pass| pass.to_wgsl().unwrap())
            .collect();
        insta::assert_snapshot!(name(path), passes.join("\n"), "");
    }
}

#[test]
fn diagnostics() {
    let mut sources: Vec<_> = files("tests/conformance/diagnostics", &["psh"])
        .iter()
        .map(|path| (name(path).to_owned(), fs::read(path).unwrap()))
        .collect();
    for case in ["ps14_phase_alpha_lost_output.psh", "ps14_phase_alpha_lost_dp4.pso"] {
        sources.push((
            case.into(),
            fs::read(root("tests/conformance/instructions").join(case)).unwrap(),
        ));
    }
    let report = |(name, source): &(String, Vec<u8>)| {
        let checked = Shader::parse_with(source, &ParseOptions::new(name))
            .and_then(|shader| shader.check(&Options::default()));
        checked
            .unwrap_or_else(|error| error.diagnostics().to_vec())
            .iter()
            .map(|found| found.render(false) + "\n\n")
            .collect::<String>()
    };
    insta::assert_snapshot!("diagnostics", sources.iter().map(report).collect::<String>(), "");
}

#[test]
fn reflection() {
    let effect = Effect::parse(fs::read(root("shaders/glow.fx")).unwrap()).unwrap();
    let translated = effect.translate(&Scene::default(), &Options::default(), &NoFiles).unwrap();
    insta::assert_snapshot!("reflection", format!("{:#}", translated.to_json()), "");
}

#[test]
fn traces() {
    let trace = |path: &str| {
        rephase::cpu::trace(&frame(&root(path), &Options::default()), 9, 21).unwrap().to_string()
    };
    let cases = [
        "ps14_phase_alpha_lost_selector",
        "ps14_texkill_register",
        "ps13_texm3x2depth",
        "state_alpha_test",
        "state_blend",
    ];
    insta::assert_snapshot!(
        "traces",
        cases.map(|case| trace(&format!("tests/conformance/instructions/{case}.psh"))).join("\n\n"),
        ""
    );
}
