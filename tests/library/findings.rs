//! Inputs that once broke a fuzz target. Each file's name starts with its target's.

#[path = "../../fuzz/checks.rs"]
mod checks;

use crate::support::{files, name};

#[test]
fn past_findings_stay_mended() {
    for path in files("tests/findings", &["bin"]) {
        let check = match name(&path).split('-').next().unwrap() {
            "assembly" => checks::assembly,
            "bytecode" => checks::bytecode,
            "preprocessor" => checks::preprocessor,
            "effect" => checks::effect,
            "fusion_xml" => checks::fusion_xml,
            other => panic!("there is no target {other}"),
        };
        check(&std::fs::read(&path).unwrap());
    }
}
