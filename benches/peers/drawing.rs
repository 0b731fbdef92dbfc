//! Translations beside the same effects written directly in WGSL, and the interpreter beside a driver.

use std::path::{Path, PathBuf};

use naga::valid::{Capabilities, ValidationFlags, Validator};
use rephase::{Frame, Options, Scene, ShaderKind, StageTranslation, cpu, gpu, wgpu};

use crate::support::radeon::{Compiler, write_spirv};
use crate::support::{assert_match, backends, by_hand, files, frame, frame_with, name};
use crate::timing::{heading, median, time};

const ROUNDS: usize = 101;

pub fn renderer() -> &'static gpu::Renderer {
    backends()[0].renderer.as_ref().unwrap()
}

/// Draws, and waits until that is done.
pub fn draw(canvas: &gpu::Canvas) {
    canvas.draw().unwrap();
    renderer().device().poll(wgpu::PollType::wait_indefinitely()).unwrap();
}

pub fn full_hd(scene: &mut Scene) {
    scene.set("size", [1920.0, 1080.0]).unwrap();
}

/// The gallery's effects that are also written directly in WGSL.
fn gallery() -> impl Iterator<Item = PathBuf> {
    files("shaders", &["psh", "fx"]).into_iter().filter(|path| !by_hand(path).is_empty())
}

fn spirv_of(wgsl: &str) -> Vec<u32> {
    let module = naga::front::wgsl::parse_str(wgsl).unwrap();
    let mut validator = Validator::new(ValidationFlags::all(), Capabilities::default());
    let info = validator.validate(&module).unwrap();
    naga::back::spv::write_vec(&module, &info, &Default::default(), None).unwrap()
}

/// The default, and then with the clamps left to the host, as the direct shaders leave them.
fn both_ways(path: &Path) -> [Frame; 2] {
    [false, true].map(|host_clamps| {
        let mut options = Options::default();
        options.host_clamps = host_clamps;
        frame_with(path, &options, |scene| {
            full_hd(scene);
            // Only a frame imitates Direct3D's seams, and a translation does not.
            scene.set("cube_seams", false).unwrap();
        })
    })
}

pub fn radeon(scratch: &Path) {
    let (compiler, file) = (Compiler::build(scratch), [scratch.join("shader.spv")]);
    let count = |wgsl: &str| {
        write_spirv(&file[0], &spirv_of(wgsl));
        f64::from(compiler.instructions("navi21", &file)[0])
    };
    heading(&["ps_1_x", "direct", "translated", "ratio", "with `--host-clamps`", "ratio"]);
    for path in gallery() {
        let frames = both_ways(&path);
        for (pass, wgsl) in by_hand(&path).iter().enumerate() {
            let translated = |frame: &Frame| frame.translations().nth(pass).unwrap().to_wgsl();
            let [default, lean] = frames.each_ref().map(|frame| count(&translated(frame).unwrap()));
            let direct = count(wgsl);
            let pass = if pass > 0 { format!(", pass {}", pass + 1) } else { String::new() };
            println!(
                "| {}{pass} | {direct} | {default} | {:.2} | {lean} | {:.2} |",
                name(&path),
                default / direct,
                lean / direct
            );
        }
    }
    println!();
    heading(&["HLSL", "direct", "translated", "ratio"]);
    for path in files("benches/hlsl", &["fx"]) {
        let [direct, ours] = pixel_shaders(&path).map(|wgsl| count(&wgsl));
        println!("| {} | {direct} | {ours} | {:.2} |", name(&path), ours / direct);
    }
}

/// The WGSL beside an effect, and the translation of its pixel shader. They must draw the same.
fn pixel_shaders(path: &Path) -> [String; 2] {
    let frame = frame(path, &Options::default());
    let direct = std::fs::read_to_string(path.with_extension("wgsl")).unwrap();
    let is_pixel = |stage: &StageTranslation| stage.kind() == ShaderKind::Pixel;
    let edit =
        |stage: &_| is_pixel(stage).then(|| wgpu::ShaderSource::Wgsl(direct.as_str().into()));
    let canvas = renderer().prepare_edited(&frame, edit).unwrap();
    draw(&canvas);
    assert_match(&canvas.read().unwrap().rgba, &renderer().render(&frame).unwrap().rgba);
    let translated = frame.stages().find(|stage| is_pixel(stage)).unwrap().to_wgsl().unwrap();
    [direct, translated]
}

pub fn frames(_: &Path) {
    let renderer = renderer();
    let info = renderer.device().adapter_info();
    println!("1920 x 1080 on {} ({}).\n", info.name, info.backend);
    heading(&[
        "effect",
        "direct, ms",
        "translated",
        "with `--host-clamps`",
        "interpreter, to translated",
    ]);
    for path in gallery() {
        let [default, lean] = both_ways(&path);
        let written = by_hand(&path).into_iter().map(|wgsl| wgpu::ShaderSource::Wgsl(wgsl.into()));
        let canvases = [
            renderer.prepare_with(&default, written),
            renderer.prepare(&default),
            renderer.prepare(&lean),
        ]
        .map(Result::unwrap);
        let round = |_| {
            // The first draw after the interpreter finds the caches cold, so it is not timed.
            draw(&canvases[0]);
            let [hand, ours, lean] = canvases.each_ref().map(|canvas| time(1, || draw(canvas)));
            let interpreted = time(1, || cpu::render(&default));
            [1e3 * hand, ours / hand, lean / hand, interpreted / ours]
        };
        // A machine's speed drifts by more than the differences sought, but little within one round.
        let rounds: Vec<_> = (0..ROUNDS).map(round).collect();
        let [hand, ours, lean, interpreted] =
            std::array::from_fn(|column| median(rounds.iter().map(|round| round[column])));
        println!("| {} | {hand:.1} | {ours:.2} | {lean:.2} | {interpreted:.2} |", name(&path));
    }
}
