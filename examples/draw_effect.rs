//! Draws an effect under a scene that is made in code, and saves it as `glow.out.png`.
//!
//!     cargo run --example draw_effect

use rephase::{Effect, FileResolver, Frame, Options, ParseOptions, Scene, gpu, wgpu};

const SHADERS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/shaders");

fn main() -> anyhow::Result<()> {
    let resolver = FileResolver::default();
    let [effect_path, scene_path] =
        ["glow.fx", "glow.toml"].map(|name| format!("{SHADERS}/{name}"));
    let effect = Effect::parse_with(
        std::fs::read(&effect_path)?,
        &ParseOptions::new(&effect_path).resolver(&resolver),
    )?;

    let mut scene = Scene::parse(std::fs::read(&scene_path)?, &scene_path)?;
    scene.set("size", [768.0, 512.0])?;
    scene.set("parameters.power", 0.6)?;

    let frame = Frame::new(&effect, &scene, &Options::default(), &resolver)?;
    let picture = match gpu::Renderer::open(wgpu::Backends::all()) {
        Ok(renderer) => renderer.render(&frame)?,
        Err(_) => rephase::cpu::render(&frame),
    };
    std::fs::write("glow.out.png", picture.to_png()?)?;
    println!("wrote glow.out.png");
    Ok(())
}
