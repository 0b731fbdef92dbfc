//! Generated ps_1_x programs on the quad.

use proptest::prelude::*;
use rephase::{Code, Effect, Frame, NoFiles, Options, PhaseAlpha, Scene, Shader, cpu};

use crate::support::assert_clean_wgsl;
use crate::{disagreement, for_all, generate, textures};

fn for_shaders(cases: u32, property: impl Fn(&str) -> Result<(), TestCaseError>) {
    for_all(cases, 400, generate::ps1::shader, |source| property(source));
}

fn scene() -> Scene {
    let mut scene = Scene::parse(include_str!("scene.toml"), "scene.toml").unwrap();
    textures::for_ps1(&mut scene);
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
fn the_ir_and_the_wgsl_draw_the_interpreters_picture() {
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
            prop_assert_eq!(disagreement(&frame), [0, 0], "{:?}", options);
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
