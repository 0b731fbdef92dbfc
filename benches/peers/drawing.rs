//! The gallery beside the same effects written by hand, and the interpreter beside a driver.

use std::path::Path;

use naga::valid::{Capabilities, ValidationFlags, Validator};
use rephase::{Frame, Options, cpu, gpu, wgpu};

use crate::support::radeon::{Compiler, write_spirv};
use crate::support::{backends, by_hand, files, frame_with, name};
use crate::timing::{heading, median, time};

const ROUNDS: usize = 101;

/// The default, and then with the clamps left to the host, as the hand-written shaders leave them.
fn both_ways(path: &Path) -> [Frame; 2] {
    [false, true].map(|host_clamps| {
        let mut options = Options::default();
        options.host_clamps = host_clamps;
        frame_with(path, &options, |scene| scene.set("size", [1920.0, 1080.0]).unwrap())
    })
}

pub fn radeon(scratch: &Path) {
    let compiler = Compiler::build(scratch);
    let paths = ["by_hand.spv", "default.spv", "host_clamps.spv"].map(|name| scratch.join(name));
    heading(&["shader", "by hand", "translated", "ratio", "with `--host-clamps`", "ratio"]);
    for path in files("shaders", &["psh", "fx"]) {
        let frames = both_ways(&path);
        for (pass, wgsl) in by_hand(&path).iter().enumerate() {
            let module = naga::front::wgsl::parse_str(wgsl).unwrap();
            let info = Validator::new(ValidationFlags::all(), Capabilities::default())
                .validate(&module)
                .unwrap();
            write_spirv(
                &paths[0],
                &naga::back::spv::write_vec(&module, &info, &Default::default(), None).unwrap(),
            );
            for (frame, path) in frames.iter().zip(&paths[1..]) {
                write_spirv(path, &frame.translations().nth(pass).unwrap().to_spirv().unwrap());
            }
            let [hand, default, lean] =
                [0, 1, 2].map(|index| f64::from(compiler.instructions("navi21", &paths)[index]));
            let pass = if pass > 0 { format!(", pass {}", pass + 1) } else { String::new() };
            println!(
                "| {}{pass} | {hand} | {default} | {:.2} | {lean} | {:.2} |",
                name(&path),
                default / hand,
                lean / hand
            );
        }
    }
}

pub fn frames(_: &Path) {
    let renderer = backends()[0].renderer.as_ref().unwrap();
    let info = renderer.device().adapter_info();
    println!("1920 x 1080 on {} ({}).\n", info.name, info.backend);
    let finish = |canvas: &gpu::Canvas| {
        canvas.draw().unwrap();
        renderer.device().poll(wgpu::PollType::wait_indefinitely()).unwrap();
    };
    heading(&[
        "effect",
        "by hand, ms",
        "translated",
        "with `--host-clamps`",
        "interpreter, to translated",
    ]);
    for path in files("shaders", &["psh", "fx"]) {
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
            finish(&canvases[0]);
            let [hand, ours, lean] = canvases.each_ref().map(|canvas| time(1, || finish(canvas)));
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
