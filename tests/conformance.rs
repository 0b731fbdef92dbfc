//! Runs the cases that are files: those of `conformance/` and `formulas/`, and the gallery. Each
//! picture is drawn on every adapter present, and by the interpreter.

mod support;

use std::fs;
use std::path::{Path, PathBuf};

use libtest_mimic::{Arguments, Trial};
use rephase::{Code, Effect, FileResolver, Frame, Options, Scene, Severity, Shader, wgpu};
use support::{
    Backend, assert_clean_wgsl, assert_match, backends, files, frame, name, png, root, shader,
};

fn main() -> std::process::ExitCode {
    let instructions = "tests/conformance/instructions";
    let effects =
        [files("tests/conformance/effects", &["fx"]), files("tests/formulas/effects", &["fx"])]
            .concat();
    let drawn = [files(instructions, &["psh", "pso"]), effects].concat();
    let whole = ["passes", "hlsl", "models"]
        .map(|folder| files(&format!("tests/conformance/{folder}"), &["fx", "fxo"]))
        .concat();
    let whole = [whole, files("tests/formulas/targets", &["fx"])].concat();
    let gallery = files("shaders", &["psh", "fx"]);
    let mut textures = files("tests/formulas/textures", &["dds", "bmp", "tga", "jpg", "png"]);
    textures.retain(|path| !name(path).ends_with(".expected.png"));

    let mut trials = Vec::new();
    let mut add = |group: &str, paths: &[PathBuf], test: &'static (dyn Fn(&Path) + Sync)| {
        trials.extend(paths.iter().cloned().map(|path| {
            Trial::test(
                format!("{group}::{}/{}", name(path.parent().unwrap()), name(&path)),
                move || {
                    test(&path);
                    Ok(())
                },
            )
        }));
    };
    add("tokens", &files(instructions, &["psh"]), &assembles_and_disassembles);
    add(
        "spelling",
        &files("tests/conformance/spellings", &["psh", "pso"]),
        &gives_the_plain_tokens,
    );
    add("diagnostic", &files("tests/conformance/diagnostics", &["psh"]), &reports_the_marked_line);
    add("wgsl", &[&drawn[..], &gallery].concat(), &gives_clean_wgsl);
    add("wgsl", &whole, &gives_valid_wgsl);
    add("hlsl_error", &files("tests/conformance/hlsl-errors", &["fx"]), &refuses_the_marked_line);
    add("quiet", &[&drawn[..], &gallery].concat(), &warns_only_where_it_says_so);
    for backend in backends() {
        let on = |test: fn(&Path, &Backend)| {
            &*Box::leak(Box::new(move |path: &Path| test(path, backend)))
        };
        add(&format!("picture::{}", backend.name), &drawn, on(draws_its_picture));
        add(&format!("picture::{}", backend.name), &whole, on(draws_its_picture));
        add(&format!("texture::{}", backend.name), &textures, on(samples_as_expected));
        if backend.renderer.is_some() {
            add(
                &format!("gallery::{}", backend.name),
                &gallery,
                on(agrees_with_interpreter_and_by_hand),
            );
        }
    }
    add("wgsl_drawn", &[drawn, whole].concat(), &draws_its_picture_from_wgsl);
    libtest_mimic::run(&Arguments::from_args(), trials).exit_code()
}

fn draws_its_picture(path: &Path, backend: &Backend) {
    let frame = frame(path, &Options::default());
    let (mut drawn, expected) = (backend.draw(&frame), png(&path.with_extension("png")));
    if let Some(renderer) = &backend.renderer {
        // Blue holds what only a 32-bit target keeps. An adapter without one must say so instead.
        let falls_short = name(path) == "float_range.fx"
            && !renderer.device().features().contains(wgpu::Features::FLOAT32_FILTERABLE);
        let warnings = renderer.warnings(&frame);
        assert_eq!(warnings.len(), usize::from(falls_short), "{warnings:#?}");
        if falls_short {
            assert!(warnings[0].message.contains("render targets hold 16-bit"), "{warnings:#?}");
            for (drawn, expected) in drawn.chunks_mut(4).zip(expected.chunks(4)) {
                drawn[2] = expected[2];
            }
        }
    }
    assert_match(&drawn, &expected);
}

/// The text must mean what the module means.
fn draws_its_picture_from_wgsl(path: &Path) {
    let (frame, renderer) =
        (frame(path, &Options::default()), backends()[0].renderer.as_ref().unwrap());
    let canvas = renderer
        .prepare_edited(&frame, |stage| {
            Some(wgpu::ShaderSource::Wgsl(stage.to_wgsl().unwrap().into()))
        })
        .unwrap();
    canvas.draw().unwrap();
    assert_match(&canvas.read().unwrap().rgba, &png(&path.with_extension("png")));
}

/// Every stage of every technique, drawn or not.
fn gives_valid_wgsl(path: &Path) {
    let (effect, resolver) = (support::effect(path).unwrap(), FileResolver::default());
    let translated = effect.translate(&Scene::default(), &Options::default(), &resolver).unwrap();
    assert!(translated.passes().all(|pass| pass.vertex.is_some()));
    assert!(translated.stages().len() >= 2);
    for stage in translated.stages() {
        support::parsed_wgsl(&stage.translation.as_ref().unwrap().to_wgsl().unwrap());
    }
}

fn refuses_the_marked_line(path: &Path) {
    let text = fs::read_to_string(path).unwrap();
    let marked = text.lines().position(|line| line.contains("// error")).unwrap() + 1;
    let found = support::effect(path).and_then(|effect| {
        Ok(effect
            .translate(&Scene::default(), &Options::default(), &FileResolver::default())?
            .diagnostics())
    });
    let found = found.unwrap_or_else(|error| error.diagnostics().to_vec());
    let errors = found.iter().filter(|found| found.severity == Severity::Error);
    let lines: Vec<_> = errors.map(|error| error.location().unwrap().line).collect();
    assert_eq!(lines, [marked], "{found:#?}");
}

fn samples_as_expected(path: &Path, backend: &Backend) {
    let source = match name(path).starts_with("signed_") {
        true => "ps.1.4 def c0, 0.5, 0.5, 0.5, 0.5 texld r0, t0 mad r0, r0, c0, c0",
        false => "ps.1.4 texld r0, t0",
    };
    let mut scene = Scene::default();
    scene.set("stage.0.texture", path.to_str().unwrap()).unwrap();
    let frame = Frame::new(
        &Effect::parse(source).unwrap(),
        &scene,
        &Options::default(),
        &FileResolver::default(),
    )
    .unwrap();
    assert_match(&backend.draw(&frame), &png(&path.with_extension("expected.png")));
}

/// The benchmarks' baselines count only while they draw the same picture.
fn agrees_with_interpreter_and_by_hand(path: &Path, backend: &Backend) {
    let frame = frame(path, &Options::default());
    let drawn = backend.draw(&frame);
    assert_match(&rephase::cpu::render(&frame).rgba, &drawn);

    let by_hand: Vec<_> = support::by_hand(path)
        .into_iter()
        .map(|wgsl| wgpu::ShaderSource::Wgsl(wgsl.into()))
        .collect();
    // They are baselines for ps_1_x on the quad.
    if frame.stages().count() > frame.translations().count() {
        return assert!(by_hand.is_empty());
    }
    assert_eq!(by_hand.len(), frame.translations().count());
    let canvas = backend.renderer.as_ref().unwrap().prepare_with(&frame, by_hand).unwrap();
    canvas.draw().unwrap();
    assert_match(&canvas.read().unwrap().rgba, &drawn);
}

fn assembles_and_disassembles(path: &Path) {
    let tokens = fs::read(path.with_extension("pso")).unwrap();
    assert_eq!(shader(path).unwrap().to_bytecode(), tokens);
    let listing = Shader::parse(&tokens).unwrap().to_asm();
    assert_eq!(Shader::parse(listing).unwrap().to_bytecode(), tokens);
}

fn gives_the_plain_tokens(path: &Path) {
    let shader = shader(path).unwrap();
    assert_eq!(
        shader.to_bytecode(),
        fs::read(root("tests/conformance/spellings/plain.pso")).unwrap()
    );
    let translation = shader.translate(&Options::default()).unwrap();
    assert_eq!(translation.warnings(), []);
    assert_clean_wgsl(&translation.to_wgsl().unwrap());
}

fn reports_the_marked_line(path: &Path) {
    let text = fs::read_to_string(path).unwrap();
    let marks = [("// error", Severity::Error), ("// warning", Severity::Warning)];
    let marked = |(line, number): (&str, usize)| {
        marks.iter().find(|(mark, _)| line.ends_with(mark)).map(|&(_, severity)| (number, severity))
    };
    let expected = text.lines().zip(1..).find_map(marked).unwrap();
    let found = shader(path)
        .and_then(|shader| shader.check(&Options::default()))
        .unwrap_or_else(|error| error.diagnostics().to_vec());
    let lines: Vec<_> =
        found.iter().map(|found| (found.location().unwrap().line, found.severity)).collect();
    assert_eq!(lines, [expected], "{found:#?}");
    assert!(!found[0].help.is_empty(), "no way out");
}

fn gives_clean_wgsl(path: &Path) {
    for translation in frame(path, &Options::default()).translations() {
        assert_clean_wgsl(&translation.to_wgsl().unwrap());
    }
}

fn warns_only_where_it_says_so(path: &Path) {
    let expected = match name(path) {
        name if name.contains("alpha_lost") || name.contains("lost_alpha") => Some(Code::LostAlpha),
        name if name.contains("modifier_on_constant") => Some(Code::ConstantModifier),
        name if name.contains("unbound") => Some(Code::UnboundStage),
        _ => None,
    };
    let frame = frame(path, &Options::default());
    let mut codes: Vec<_> = frame
        .warnings()
        .iter()
        .filter(|found| found.severity == Severity::Warning)
        .map(|found| found.code)
        .collect();
    codes.dedup();
    assert_eq!(codes, expected.as_slice(), "{:#?}", frame.warnings());
}
