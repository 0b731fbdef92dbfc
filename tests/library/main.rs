//! The library, through its public interface.

mod assembly;
mod bytecode;
mod compiled;
mod compilers;
mod docs;
mod drawing;
mod effects;
mod fusion;
mod fuzzing;
mod hlsl;
mod hlsl_lowering;
mod limits;
mod lowering;
mod meshes;
mod models;
mod passes;
mod preprocessor;
mod rules;
mod scenes;
mod snapshots;
#[path = "../support/mod.rs"]
mod support;
mod textures;
mod tracing;
mod verdicts;

use std::io::ErrorKind;

use rephase::{
    Diagnostic, Effect, Error, File, Frame, Options, ParseOptions, Resolver, Scene, Shader,
};

/// Everything that is said about a shader, errors or not.
fn diagnose(source: impl AsRef<[u8]>) -> Vec<Diagnostic> {
    Shader::parse(source)
        .and_then(|shader| shader.check(&Options::default()))
        .unwrap_or_else(|error| error.diagnostics().to_vec())
}

/// `warning[code]` for each.
fn labels(diagnostics: &[Diagnostic]) -> Vec<String> {
    diagnostics.iter().map(|found| format!("{}[{}]", found.severity, found.code)).collect()
}

/// A resolver over files in memory.
fn memory<'a, B: AsRef<[u8]>>(files: &'a [(&str, B)]) -> impl Resolver + 'a {
    |name: &str, _: &str| {
        let found = files.iter().find(|(known, _)| *known == name);
        found.map(|(_, bytes)| File::new(name, bytes.as_ref())).ok_or(ErrorKind::NotFound.into())
    }
}

/// A frame of one pixel, from the effect `test.fx` and a scene's text.
fn small_frame(effect: &str, scene: &str, resolver: &dyn Resolver) -> Result<Frame, Error> {
    let effect = Effect::parse_with(effect, &ParseOptions::new("test.fx").resolver(resolver))?;
    Frame::new(
        &effect,
        &Scene::parse(format!("size = [1, 1]\n{scene}"), "test.toml")?,
        &Options::default(),
        resolver,
    )
}

fn pixel(frame: &Frame) -> [u8; 4] {
    rephase::cpu::render(frame).rgba.try_into().unwrap()
}

/// A PNG file of one texel.
fn dot(rgba: [u8; 4]) -> Vec<u8> {
    let mut png = std::io::Cursor::new(Vec::new());
    image::RgbaImage::from_pixel(1, 1, rgba.into())
        .write_to(&mut png, image::ImageFormat::Png)
        .unwrap();
    png.into_inner()
}
