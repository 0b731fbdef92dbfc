//! Constant tables, on shaders that Microsoft's compiler built from `tests/models/*.hlsl`.

use std::fs::read;

use rephase::{Effect, Options};

use super::{assert_draws, parse};
use crate::support::{parsed_wgsl, root, wgsl};

fn built(name: &str) -> Vec<u8> {
    read(root("tests/models").join(name)).unwrap()
}

#[test]
fn the_wgsl_has_the_authors_names_and_types() {
    let wgsl = wgsl(built("types.pso"));
    parsed_wgsl(&wgsl);
    for part in
        ["Tint: vec4f", "Gain: f32", "Mix: mat3x3f", "position: vec3f", "uniforms.Lamp.power"]
    {
        assert!(wgsl.contains(part), "no `{part}` in\n{wgsl}");
    }
}

#[test]
fn the_listing_has_the_table() {
    let listing = parse(built("types.pso")).to_asm();
    for part in [
        "//   float4 Tint;",
        "//   row_major float2x3 Rows;",
        "//   float Weights[3];",
        "= { 0.25, 0.5, 0.75, 1 };",
    ] {
        assert!(listing.contains(part), "no `{part}` in\n{listing}");
    }
    assert_eq!(parse(&listing).to_bytecode(), parse(built("types.pso")).to_bytecode());
}

/// The shader shows one of its parameters in each column.
#[test]
fn parameters_start_at_their_defaults_and_can_be_set() {
    let defaults = [
        [0.25, 0.5, 0.75, 1.0],
        [0.4, 0.5, 0.6, 0.5],
        [0.4, 0.5, 0.6, 0.3],
        [0.1, 0.2, 0.3, 0.9],
        [0.7, 0.8, 0.6, 0.0],
        [0.2, 0.4, 0.0, 0.0],
    ];
    assert_draws(built("types.pso"), "", [6, 1], |x, _| defaults[x as usize]);
    let scene =
        "[parameters]\nTint = [1, 0, 0.5, 0]\nGain = 1\nMix = [0, 0, 0, 0.9, 0.8, 0.7, 0, 0, 0]
        Rows = [0, 0, 0, 0.1, 0.3, 0.5]\nWeights = [0, 0, 0.6]\nLamp = [0.5, 0.4, 0.3, 0.2]
        Pairs = [0, 0, 0, 0.1, 0.2, 0.3]\nTurns = 4\nOn = false";
    let set = [
        [1.0, 0.0, 0.5, 0.0],
        [0.9, 0.8, 0.7, 1.0],
        [0.1, 0.3, 0.5, 0.6],
        [0.5, 0.4, 0.3, 0.2],
        [0.1, 0.2, 0.3, 0.0],
        [0.4, 0.0, 0.0, 0.0],
    ];
    assert_draws(built("types.pso"), scene, [6, 1], |x, _| set[x as usize]);
}

#[test]
fn an_address_reaches_arrays_of_matrices_and_of_literals() {
    let mesh =
        "[mesh]\nposition = [[-1, -3, 0], [-1, 1, 0], [3, 1, 0]]\nblendindices = [[1], [1], [1]]";
    let bones = "[0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0.1, 0.2, 0.3]";
    let scene = format!("{mesh}\n[parameters]\nBones = {bones}");
    assert_draws(built("indexed.vso"), &scene, [2, 2], |_, _| [0.1, 0.2, 0.3, 0.75]);
}

#[test]
fn a_damaged_table_still_gives_a_shader() {
    for name in ["types.pso", "indexed.vso"] {
        let whole = built(name);
        let words = usize::from(u16::from_le_bytes([whole[6], whole[7]]));
        for at in (12..8 + 4 * words).step_by(2) {
            let half = [0, 5, 0xFFFF_u16][at % 3];
            let mut damaged = whole.clone();
            damaged[at..at + 2].copy_from_slice(&half.to_le_bytes());
            let shader = parse(&damaged);
            parse(shader.to_asm());
            parsed_wgsl(&shader.translate(&Options::default()).unwrap().to_wgsl().unwrap());
            Effect::parse(&damaged).unwrap();
        }
    }
}
