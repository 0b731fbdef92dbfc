//! As near to real hardware as a machine without it gets: other compilers take every case.

use std::path::{Path, PathBuf};
use std::process::Command;

use rephase::{Options, Translation};

use crate::support::{files, frame, name, succeed};

/// Writes every pass of every case with `write`, which gets the path to write to.
fn write_cases(
    folder: &Path,
    extension: &str,
    write: impl Fn(&Translation, &Path),
) -> Vec<PathBuf> {
    let folders = [
        "tests/conformance/instructions",
        "tests/conformance/effects",
        "tests/formulas/effects",
        "shaders",
    ];
    let mut written = Vec::new();
    for case in folders.into_iter().flat_map(|folder| files(folder, &["psh", "fx"])) {
        for (pass, translation) in frame(&case, &Options::default()).translations().enumerate() {
            written.push(folder.join(format!("{}.{pass}.{extension}", name(&case))));
            write(translation, &written[written.len() - 1]);
        }
    }
    written
}

#[test]
fn spirv_passes_spirv_val_and_compiles_for_three_radeons() {
    use crate::support::radeon::{Compiler, write_spirv};
    let folder = tempfile::tempdir().unwrap();
    let shaders = write_cases(folder.path(), "spv", |translation, path| {
        write_spirv(path, &translation.to_spirv().unwrap());
        succeed(Command::new("spirv-val").args(["--target-env", "vulkan1.0"]).arg(path));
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
    let folder = tempfile::tempdir().unwrap();
    let shaders = write_cases(folder.path(), "frag", |translation, path| {
        std::fs::write(path, translation.to_glsl().unwrap()).unwrap()
    });
    succeed(Command::new("glslangValidator").args(shaders));
}

#[test]
fn every_writer_takes_every_case() {
    write_cases(Path::new(""), "", |translation, _| {
        assert!(translation.to_hlsl().unwrap().contains("ps_main("));
        assert!(translation.to_msl().unwrap().contains("ps_main("));
    });
}

#[test]
fn every_language_has_the_same_bindings() {
    let mut options = Options::default();
    options.group = 1;
    let translation = rephase::Shader::parse("ps.1.4 texld r2, t3 mul r0, r2, c0")
        .unwrap()
        .translate(&options)
        .unwrap();
    for (text, bindings) in [
        (
            translation.to_glsl(),
            &["layout(std140, binding = 0)", "layout(binding = 5)", "layout(location = 5)"][..],
        ),
        (translation.to_hlsl(), &["register(b0, space1)", "register(t5, space1)", "[6]", "LOC5"]),
        (
            translation.to_msl(),
            &["[[buffer(0)]]", "[[texture(5)]]", "[[sampler(6)]]", "user(loc5)"],
        ),
    ] {
        let text = text.unwrap();
        assert!(bindings.iter().all(|binding| text.contains(binding)), "{text}");
    }
}
