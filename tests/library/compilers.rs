//! As near to real hardware as a machine without it gets: other compilers take every case.

use std::process::Command;

use rephase::{Effect, NoFiles, Options, Scene, Shader, ShaderKind, StageTranslation, Translation};

use crate::support::radeon::{Compiler, write_spirv};
use crate::support::{files, frame, name, root, succeed};

const FOLDERS: [&str; 7] = [
    "tests/conformance/instructions",
    "tests/conformance/effects",
    "tests/conformance/passes",
    "tests/conformance/hlsl",
    "tests/conformance/models",
    "tests/formulas/effects",
    "shaders",
];

/// Gives every stage of every case, with a name for its file.
fn each_stage(mut visit: impl FnMut(&StageTranslation, String)) {
    let cases = FOLDERS.into_iter().flat_map(|folder| files(folder, &["psh", "fx"]));
    // Two folders can have a case of one name.
    for (number, case) in cases.enumerate() {
        for (index, stage) in frame(&case, &Options::default()).stages().enumerate() {
            visit(stage, format!("{number}.{}.{index}", name(&case)));
        }
    }
}

fn translate(source: &str, change: impl FnOnce(&mut Options)) -> Translation {
    let mut options = Options::default();
    change(&mut options);
    Shader::parse(source).unwrap().translate(&options).unwrap()
}

#[track_caller]
fn assert_has(text: Result<String, rephase::Error>, parts: &[&str]) {
    let text = text.unwrap();
    for part in parts {
        assert!(text.contains(part), "no `{part}` in\n{text}");
    }
}

#[test]
fn spirv_passes_spirv_val_and_ps_1_x_compiles_for_three_radeons() {
    let (folder, mut shaders) = (tempfile::tempdir().unwrap(), Vec::new());
    each_stage(|stage, name| {
        let path = folder.path().join(name + ".spv");
        write_spirv(&path, &stage.to_spirv().unwrap());
        succeed(Command::new("spirv-val").args(["--target-env", "vulkan1.0"]).arg(&path));
        if stage.assembly().is_some() && stage.profile().starts_with("ps_1") {
            shaders.push(path);
        }
    });
    // Mesa's Radeon driver exists on Linux only.
    if cfg!(not(target_os = "linux")) {
        return eprintln!("not compiled for Radeon: that takes Mesa on Linux");
    }
    let compiler = Compiler::build(folder.path());
    for chip in ["polaris10", "navi21", "gfx1100"] {
        assert_eq!(
            compiler.instructions(chip, &shaders).iter().filter(|&&count| count > 0).count(),
            shaders.len(),
            "{chip}"
        );
    }
}

#[test]
fn glsl_passes_glslang() {
    let (folder, mut shaders) = (tempfile::tempdir().unwrap(), Vec::new());
    each_stage(|stage, name| {
        let name = name + if stage.kind() == ShaderKind::Pixel { ".frag" } else { ".vert" };
        std::fs::write(folder.path().join(&name), stage.to_glsl().unwrap()).unwrap();
        shaders.push(name);
    });
    succeed(Command::new("glslangValidator").args(shaders).current_dir(&folder));
}

/// tests/compilers/run.sh gives the plain HLSL to Microsoft's compiler.
#[test]
fn every_writer_takes_every_case() {
    each_stage(|stage, name| {
        let entry_point = format!(" {}(", stage.entry_point());
        assert_has(stage.to_hlsl(), &[&entry_point]);
        assert_has(stage.to_msl(), &[&entry_point]);
        let plain = stage.to_hlsl11().unwrap();
        let of_wgpu = ["SamplerHeap", ", space", ": LOC"].iter().find(|word| plain.contains(*word));
        assert_eq!(of_wgpu, None, "{name}\n{plain}");
    });
}

#[test]
fn the_last_samplers_of_both_stages_have_slots_that_exist() {
    let pixel = "ps_2_0 dcl t0 dcl_2d s15 texld r0, t0, s15 mul r0, r0, c0 mov oC0, r0";
    let vertex = "vs_3_0 dcl_normal1 v0 dcl_2d s3 dcl_position o0 texldl r0, v0, s3 mul o0, r0, c0";
    for (source, slot) in [(pixel, 15), (vertex, 3)] {
        let translation = translate(source, |options| options.group = 2);
        let [t, s] = ["t", "s"].map(|letter| format!("register({letter}{slot});"));
        assert_has(translation.to_hlsl11(), &[&t, &s, "register(b0)"]);
        let [texture, sampler] = ["texture", "sampler"].map(|what| format!("[[{what}({slot})]]"));
        assert_has(translation.to_msl(), &[&texture, &sampler, "[[buffer(0)]]"]);
    }
    assert_has(translate(vertex, |_| ()).to_hlsl11(), &[" : NORMAL1)"]);
}

#[test]
fn plain_hlsl_declares_the_registers_before_those_that_it_reads() {
    let text = translate("ps.1.4 texld r0, t1", |_| ()).to_hlsl11().unwrap();
    let members = text.lines().skip_while(|line| !line.starts_with("struct FragmentInput"));
    let semantics: Vec<_> =
        members.skip(1).map_while(|line| Some(line.split_once(" : ")?.1)).collect();
    assert_eq!(semantics, ["SV_Position;", "COLOR0;", "COLOR1;", "TEXCOORD0;", "TEXCOORD1;"]);
}

/// The one stage of a lone HLSL shader.
fn plain_hlsl(source: &str) -> Result<String, rephase::Error> {
    let effect = Effect::parse(source)?;
    let translated = effect.translate(&Scene::default(), &Options::default(), &NoFiles)?;
    translated.stages()[0].translation.as_ref().unwrap().to_hlsl11()
}

#[test]
fn plain_hlsl_keeps_a_line_that_only_looks_like_a_register_space() {
    let source = "struct spaceship { float4 paint; };
        float4 shade(float light, spaceship ship) { return light * ship.paint; }
        float4 main(float4 color : COLOR) : COLOR { spaceship ship = { color }; return shade(2, ship); }";
    assert_has(plain_hlsl(source), &["float4 shade(float light, spaceship ship"]);
}

#[test]
fn lerp_is_defined_for_any_weight_in_metal() {
    let effect = frame(&root("benches/hlsl/grade.fx"), &Options::default());
    let text = effect.stages().last().unwrap().to_msl().unwrap();
    assert!(text.contains("auto unbounded_mix(") && !text.contains("metal::mix"), "{text}");
}

#[test]
fn the_entry_points_name_is_known_in_each_language() {
    for (wish, in_hlsl, in_msl) in [
        ("main", "main", "main_"),
        ("technique", "technique_", "technique"),
        ("pass1", "pass1", "pass1"),
        ("float4", "float4_", "float4_"),
        ("log10", "log10_", "log10_"),
    ] {
        let translation =
            translate("ps.1.1 mov r0, v0", |options| options.entry_point = wish.into());
        let stage = translation.stage();
        assert_eq!(stage.entry_point_in_hlsl().unwrap(), in_hlsl);
        assert_eq!(stage.entry_point_in_msl().unwrap(), in_msl);
        assert_has(stage.to_hlsl(), &[&format!(" {in_hlsl}(")]);
        assert_has(stage.to_hlsl11(), &[&format!(" {in_hlsl}(")]);
        assert_has(stage.to_msl(), &[&format!(" {in_msl}(")]);
    }
}

#[test]
fn every_language_has_the_same_bindings() {
    let translation = translate("ps.1.4 texld r2, t3 mul r0, r2, c0", |options| options.group = 1);
    let glsl = ["layout(std140, binding = 0)", "layout(binding = 5)", "layout(location = 5)"];
    assert_has(translation.to_glsl(), &glsl);
    assert_has(
        translation.to_hlsl(),
        &["register(b0, space1)", "register(t5, space1)", "[6]", "LOC5"],
    );
    assert_has(
        translation.to_msl(),
        &["[[buffer(0)]]", "[[texture(5)]]", "[[sampler(6)]]", "user(loc5)"],
    );
}
