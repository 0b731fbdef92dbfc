//! Generated passes on meshes: the GPU and the interpreter must draw the same picture.

use std::cell::Cell;
use std::collections::HashSet;
use std::fs;
use std::path::Path;

use proptest::prelude::*;
use rephase::{Effect, Frame, NoFiles, Options, Scene, cpu};

use crate::generate::{self, Case, Tape};
use crate::support::differing_pixels;
use crate::{disagreement, for_all, textures};

struct Kind {
    generate: fn(Tape) -> Case,
    choices: usize,
    add_textures: fn(&mut Scene),
    /// The pixels that may differ, since a clipped edge or a threshold can fall either way.
    stray_pixels: usize,
}

const HLSL: Kind =
    Kind { generate: generate::hlsl::case, choices: 3000, add_textures: |_| (), stray_pixels: 0 };

fn frame(case: &Case, kind: &Kind) -> Result<Frame, rephase::Error> {
    let mut scene = Scene::parse(&case.scene, "scene.toml")?;
    (kind.add_textures)(&mut scene);
    Frame::new(&Effect::parse(&case.effect)?, &scene, &Options::default(), &NoFiles)
}

fn agree(cases: u32, kind: &Kind) {
    let (drawn, varied) = (Cell::new(0), Cell::new(0));
    for_all(cases, kind.choices, kind.generate, |case| {
        let frame = frame(case, kind).map_err(|error| TestCaseError::fail(error.to_string()))?;
        let differing = disagreement(&frame);
        prop_assert!(
            differing.iter().all(|&count| count <= kind.stray_pixels),
            "{differing:?} pixels differ"
        );
        let picture = cpu::render(&frame).rgba;
        drawn.set(drawn.get() + 1);
        varied.set(varied.get() + u32::from(picture.chunks(4).collect::<HashSet<_>>().len() > 8));
        Ok(())
    });
    assert!(2 * varied.get() > drawn.get(), "only {varied:?} of {drawn:?} pictures show anything");
}

#[test]
fn vs_1_1_programs() {
    let generate = generate::vs1::case;
    agree(40, &Kind { generate, choices: 250, add_textures: textures::smooth, stray_pixels: 4 });
}

#[test]
fn fixed_function_states() {
    let generate = generate::fixed::case;
    agree(40, &Kind { generate, choices: 450, add_textures: textures::smooth, stray_pixels: 4 });
}

#[test]
fn clipping_depth_stencil_and_blending() {
    let generate = generate::raster::states;
    agree(40, &Kind { generate, choices: 400, add_textures: |_| (), stray_pixels: 4 });
}

#[test]
fn every_stencil_operation_shows() {
    let generate = generate::raster::stencil;
    let kind = Kind { generate, choices: 300, add_textures: |_| (), stray_pixels: 4 };
    agree(40, &kind);

    // Agreeing on a state means little unless the pictures depend on it.
    for state in ["StencilFail", "StencilZFail", "StencilPass", "CCW_StencilZFail"] {
        let telling = Cell::new(0);
        for_all(40, kind.choices, generate, |case| {
            let effect = case.effect.replace(&format!("\n{state} ="), "\n//");
            let [with, without] = [case, &Case { effect, ..case.clone() }]
                .map(|case| cpu::render(&frame(case, &kind).unwrap()).rgba);
            let differs = differing_pixels(&with, &without) > kind.stray_pixels;
            telling.set(telling.get() + u32::from(differs));
            Ok(())
        });
        assert!(telling.get() >= 4, "only {telling:?} pictures depend on {state}");
    }
}

#[test]
fn edges_through_pixel_centres() {
    let generate = generate::raster::edges;
    agree(30, &Kind { generate, choices: 1600, add_textures: |_| (), stray_pixels: 0 });
}

#[test]
fn every_way_to_sample() {
    let generate = generate::sampling::case;
    agree(
        60,
        &Kind { generate, choices: 30, add_textures: textures::with_levels, stray_pixels: 4 },
    );
}

#[test]
fn hlsl_programs() {
    agree(40, &HLSL);
}

/// For a second opinion from another compiler.
#[test]
#[ignore = "writes the HLSL cases, each with its scene, to target/tmp/hlsl"]
fn write_hlsl_programs() {
    let (folder, count) = (Path::new(env!("CARGO_TARGET_TMPDIR")).join("hlsl"), Cell::new(0));
    fs::create_dir_all(&folder).unwrap();
    for_all(400, HLSL.choices, HLSL.generate, |Case { effect, scene }| {
        let path = folder.join(format!("{:04}", count.replace(count.get() + 1)));
        fs::write(path.with_extension("fx"), effect)?;
        Ok(fs::write(path.with_extension("toml"), scene)?)
    });
}
