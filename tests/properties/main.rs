//! Properties of generated shaders. The seed is fixed; `PROPTEST_CASES` asks for more of them.

mod generate;
#[path = "../support/mod.rs"]
mod support;

use std::f32::consts::TAU;

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed, TestRunner};
use rephase::{Code, Effect, Frame, NoFiles, Options, PhaseAlpha, Scene, Shader, Texture, cpu};
use support::{assert_clean_wgsl, backends, differing_pixels};

const SIDE: u32 = 16;

fn for_shaders(cases: u32, property: impl Fn(&str) -> Result<(), TestCaseError>) {
    let cases = std::env::var("PROPTEST_CASES").map_or(cases, |cases| cases.parse().unwrap());
    let config = Config {
        cases,
        rng_seed: RngSeed::Fixed(14),
        failure_persistence: None,
        max_shrink_iters: 300,
        ..Config::default()
    };
    let shaders = prop::collection::vec(any::<u16>(), 400).prop_map(|tape| generate::shader(&tape));
    if let Err(failure) = TestRunner::new(config).run(&shaders, |source| property(&source)) {
        panic!("{}", failure.to_string().replace("\\n", "\n"));
    }
}

/// `byte` gets a texel's place and a channel.
fn texels(slices: u32, byte: impl Fn([u32; 3], u32) -> u8) -> Vec<u8> {
    (0..4 * SIDE * SIDE * slices)
        .map(|index| {
            byte([index / 4 % SIDE, index / 4 / SIDE % SIDE, index / 4 / SIDE / SIDE], index % 4)
        })
        .collect()
}

/// Stage 3 is a volume, so that third coordinates count.
fn texture(stage: u32) -> Texture {
    // Never 0 or 255, the only bytes that a modifier can bring on to a threshold.
    let noise = |[x, y, _]: [u32; 3], channel: u32| {
        8 + ((x * 7919 + y * 104_729 + channel * 1_299_709 + stage * 31)
            .wrapping_mul(2_654_435_761)
            >> 8)
            % 240
    };
    let wave = |at: [u32; 3], channel| {
        let along = |axis: u32| {
            (TAU * at[axis as usize] as f32 / SIDE as f32
                + (stage + 2 * channel + axis * channel) as f32)
                .sin()
        };
        (127.5 + 38.0 * (along(0) + along(1) + along(2))) as u8
    };
    match stage as usize {
        stage if stage < generate::FIRST_SMOOTH_STAGE => {
            Texture::from_rgba(SIDE, SIDE, texels(1, |at, channel| noise(at, channel) as u8))
        }
        3 => Texture::decode(&[support::dds_header([SIDE; 3]), texels(SIDE, wave)].concat()),
        _ => Texture::from_rgba(SIDE, SIDE, texels(1, wave)),
    }
    .unwrap()
}

fn scene() -> Scene {
    let mut scene = Scene::parse(include_str!("scene.toml"), "scene.toml").unwrap();
    (0..6).for_each(|stage| scene.set(&format!("stage.{stage}.texture"), texture(stage)).unwrap());
    scene
}

fn options(phase_alpha: PhaseAlpha) -> Options {
    let mut options = Options::default();
    options.phase_alpha = phase_alpha;
    options
}

fn frame(source: &str, scene: &Scene, options: &Options) -> Frame {
    Frame::new(&Effect::parse(source).unwrap(), scene, options, &NoFiles).unwrap()
}

#[test]
fn interpreter_and_gpu_draw_the_same_picture() {
    let scene = scene();
    for_shaders(400, |source| {
        let modes = if source.contains("phase") {
            &[PhaseAlpha::Zero, PhaseAlpha::Keep][..]
        } else {
            &[PhaseAlpha::Zero]
        };
        for &mode in modes {
            let mut options = options(mode);
            // A clamp at 1 leaves firm values firm.
            options.max_value = (source.len() % 5 == 0).then_some(1.0);
            options.host_clamps = source.len() % 7 == 0;
            let frame = frame(source, &scene, &options);
            prop_assert_eq!(
                differing_pixels(&backends()[0].draw(&frame), &cpu::render(&frame).rgba),
                0,
                "{:?}",
                options
            );
        }
        Ok(())
    });
}

#[test]
fn text_to_bytecode_to_text_is_stable() {
    for_shaders(2000, |source| {
        let shader = Shader::parse(source).unwrap();
        let listing = Shader::parse(shader.to_bytecode()).unwrap().to_asm();
        prop_assert_eq!(&listing, &shader.to_asm());
        prop_assert_eq!(Shader::parse(listing).unwrap().to_bytecode(), shader.to_bytecode());
        Ok(())
    });
}

#[test]
fn wgsl_validates_and_declares_nothing_unused() {
    for_shaders(1000, |source| {
        for mode in [PhaseAlpha::Zero, PhaseAlpha::Keep] {
            assert_clean_wgsl(
                &Shader::parse(source)
                    .unwrap()
                    .translate(&options(mode))
                    .unwrap()
                    .to_wgsl()
                    .unwrap(),
            );
        }
        Ok(())
    });
}

#[test]
fn the_reset_shows_only_where_it_is_warned_about() {
    let scene = scene();
    let (quiet, changed) = (std::cell::Cell::new(0), std::cell::Cell::new(0));
    for_shaders(1000, |source| {
        let [zero, keep] =
            [PhaseAlpha::Zero, PhaseAlpha::Keep].map(|mode| frame(source, &scene, &options(mode)));
        let same = cpu::render(&zero) == cpu::render(&keep);
        let warns = zero.warnings().iter().any(|warning| warning.code == Code::LostAlpha);
        prop_assert!(warns || same);
        quiet.set(quiet.get() + u32::from(!warns && source.contains("phase")));
        changed.set(changed.get() + u32::from(!same));
        Ok(())
    });
    assert!(
        quiet.get() > 20 && changed.get() > 20,
        "the shaders are too tame to tell: {quiet:?}, {changed:?}"
    );
}
