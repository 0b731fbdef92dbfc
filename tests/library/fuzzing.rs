//! The fuzz targets' checks, on their own seeds: whole, cut short, and with a byte left out or
//! changed.

#[path = "../../fuzz/checks.rs"]
mod checks;

use crate::support::files;

/// About how many places of a long file are tried.
const PLACES: usize = 12;

fn damage(folder: &str, extension: &str, check: fn(&[u8])) {
    for path in files(folder, &[extension]) {
        let whole = std::fs::read(path).unwrap();
        check(&whole);
        for at in (0..whole.len()).step_by(11.max(whole.len() / PLACES)) {
            check(&whole[..at]);
            check(&[&whole[..at], &whole[at + 1..]].concat());
            check(&[&whole[..at], &[!whole[at]], &whole[at + 1..]].concat());
        }
    }
}

#[test]
fn damaged_text_lowers_or_is_refused() {
    damage("tests/conformance/spellings", "psh", checks::assembly);
    damage("tests/conformance/spellings", "psh", checks::preprocessor);
}

#[test]
fn damaged_bytecode_lowers_or_is_refused() {
    damage("tests/conformance/instructions", "pso", checks::bytecode);
}

#[test]
fn damaged_effects_lower_or_are_refused() {
    damage("tests/conformance/effects", "fx", checks::effect);
    damage("tests/conformance/effects", "xml", checks::fusion_xml);
}

#[test]
fn damaged_passes_and_hlsl_lower_or_are_refused() {
    damage("tests/conformance/models", "fx", checks::effect);
    damage("tests/conformance/hlsl", "fx", checks::hlsl);
}

#[test]
fn damaged_compiled_effects_lower_or_are_refused() {
    damage("tests/conformance/models", "fxo", checks::compiled);
}

#[test]
fn damaged_meshes_textures_and_scenes_draw_or_are_refused() {
    for extension in ["x", "obj", "gltf", "glb"] {
        damage("tests/meshes", extension, checks::mesh);
    }
    damage("tests/faults", "dds", checks::texture);
    damage("tests/conformance/models", "toml", checks::scene);
}
