//! Properties of generated shaders and passes. The seed is fixed; `PROPTEST_CASES` asks for more.

mod generate;
mod meshes;
mod ps1;
#[path = "../support/mod.rs"]
mod support;
mod textures;

use std::fmt::Debug;

use generate::Tape;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed, TestRunner};
use rephase::{Frame, StageTranslation, cpu, wgpu};
use support::{backends, differing_pixels};

/// Holds a property for what `generate` makes of tapes with so many choices.
fn for_all<T: Debug>(
    cases: u32,
    choices: usize,
    generate: fn(Tape) -> T,
    property: impl Fn(&T) -> Result<(), TestCaseError>,
) {
    let cases = std::env::var("PROPTEST_CASES").map_or(cases, |cases| cases.parse().unwrap());
    let config = Config {
        cases,
        rng_seed: RngSeed::Fixed(14),
        failure_persistence: None,
        max_shrink_iters: 300,
        max_shrink_time: 30_000,
        ..Config::default()
    };
    let tapes = prop::collection::vec(any::<u16>(), choices);
    let generated = tapes.prop_map(|tape| generate(Tape(tape.iter())));
    if let Err(failure) = TestRunner::new(config).run(&generated, |case| property(&case)) {
        panic!("{}", failure.to_string().replace("\\n", "\n").replace("\\\"", "\""));
    }
}

/// In how many pixels the GPU differs from the interpreter: given the IR, and given the WGSL.
fn disagreement(frame: &Frame) -> [usize; 2] {
    let (renderer, interpreted) =
        (backends()[0].renderer.as_ref().unwrap(), cpu::try_render(frame).unwrap());
    let wgsl =
        |stage: &StageTranslation| Some(wgpu::ShaderSource::Wgsl(stage.to_wgsl().unwrap().into()));
    [renderer.prepare(frame), renderer.prepare_edited(frame, wgsl)].map(|canvas| {
        let canvas = canvas.unwrap();
        canvas.draw().unwrap();
        differing_pixels(&canvas.read().unwrap().rgba, &interpreted.rgba)
    })
}
