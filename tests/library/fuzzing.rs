//! The fuzz targets' checks, on their own seeds: whole, cut short, and with a byte left out or
//! changed.

#[path = "../../fuzz/checks.rs"]
mod checks;

use crate::support::files;

/// `step` gives the distance between two damaged places, from the file's length.
fn damage(folder: &str, extension: &str, step: fn(usize) -> usize, check: fn(&[u8])) {
    for path in files(folder, &[extension]) {
        let whole = std::fs::read(path).unwrap();
        check(&whole);
        let step = step(whole.len());
        for at in (step / 2..whole.len()).step_by(step) {
            check(&whole[..at]);
            check(&[&whole[..at], &whole[at + 1..]].concat());
            check(&[&whole[..at], &[!whole[at]], &whole[at + 1..]].concat());
        }
    }
}

fn closely(length: usize) -> usize {
    11.max(length / 6)
}

/// For inputs that take long to draw.
fn sparsely(length: usize) -> usize {
    length + 1
}

#[test]
fn damaged_text_lowers_or_is_refused() {
    damage("tests/conformance/spellings", "psh", closely, checks::assembly);
    damage("tests/conformance/spellings", "psh", closely, checks::preprocessor);
}

#[test]
fn damaged_bytecode_lowers_or_is_refused() {
    damage("tests/conformance/instructions", "pso", closely, checks::bytecode);
}

#[test]
fn damaged_effects_lower_or_are_refused() {
    damage("tests/conformance/effects", "fx", sparsely, checks::effect);
    damage("tests/conformance/effects", "xml", closely, checks::fusion_xml);
}

#[test]
fn a_number_in_the_place_of_a_name_still_suits_a_file() {
    checks::effect(b"1.5e+3 { Shader = asm { ps.1.1 mov r0, v0 }; }");
}

#[test]
fn damaged_passes_and_hlsl_lower_or_are_refused() {
    damage("tests/conformance/models", "fx", sparsely, checks::effect);
    damage("tests/conformance/hlsl", "fx", sparsely, checks::hlsl);
}

#[test]
fn damaged_compiled_effects_lower_or_are_refused() {
    damage("tests/conformance/models", "fxo", sparsely, checks::compiled);
}

#[test]
fn damaged_meshes_textures_and_scenes_draw_or_are_refused() {
    for extension in ["x", "obj", "gltf", "glb"] {
        damage("tests/meshes", extension, sparsely, checks::mesh);
    }
    damage("tests/faults", "dds", sparsely, checks::texture);
    damage("tests/conformance/models", "toml", sparsely, checks::scene);
}
