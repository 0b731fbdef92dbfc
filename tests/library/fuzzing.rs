//! The fuzz targets' checks, on their own seeds: whole, cut short, and with a byte left out.

#[path = "../../fuzz/checks.rs"]
mod checks;

use crate::support::files;

fn damage(folder: &str, extension: &str, check: fn(&[u8])) {
    for path in files(folder, &[extension]) {
        let whole = std::fs::read(path).unwrap();
        check(&whole);
        for at in (0..whole.len()).step_by(11) {
            check(&whole[..at]);
            check(&[&whole[..at], &whole[at + 1..]].concat());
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
