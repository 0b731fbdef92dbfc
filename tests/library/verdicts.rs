//! Strict checking against the recorded verdicts of Microsoft's validator.

use std::fs::{read, read_to_string};

use rephase::{Diagnostic, Options, Shader};
use serde_json::Value;

use crate::support::{assert_clean_wgsl, root, wgsl};
use crate::{diagnose, labels, pixel, small_frame};

const EDITED: &str = "tests/conformance/verdicts.jsonl";
/// Short programs on either side of each rule, from `tests/verdicts/compare.py`'s generators.
const LEARNED: &str = "tests/verdicts/learned.jsonl";

struct Verdict {
    text: String,
    /// Microsoft's code for the first error, if there is one.
    refusal: Option<String>,
}

fn verdicts(file: &str) -> Vec<Verdict> {
    let verdict = |line| {
        let row: Value = serde_json::from_str(line).unwrap();
        let string = |key| row[key].as_str().map(str::to_owned);
        assert_eq!(row["valid"], string("code").is_none(), "{line}");
        Verdict { text: string("text").unwrap(), refusal: string("code") }
    };
    let lines = read_to_string(root(file)).unwrap();
    let verdicts: Vec<_> = lines.lines().map(verdict).collect();
    assert!(!verdicts.is_empty(), "{file}");
    verdicts
}

fn strict_errors(text: &str) -> Vec<Diagnostic> {
    let mut options = Options::default();
    options.strict = true;
    let checked = Shader::parse(text).and_then(|shader| shader.check(&options));
    checked.err().map(|error| error.diagnostics().to_vec()).unwrap_or_default()
}

#[test]
fn strict_passes_exactly_what_microsoft_passes() {
    for Verdict { text, refusal } in [EDITED, LEARNED].into_iter().flat_map(verdicts) {
        let errors = strict_errors(&text);
        assert_eq!(errors.is_empty(), refusal.is_none(), "{text}{refusal:?}\n{errors:?}");
    }
}

#[test]
fn the_manual_has_microsofts_code_beside_one_that_we_give() {
    let page = read_to_string(root("docs/diagnostics.md")).unwrap();
    for Verdict { text, refusal } in verdicts(LEARNED) {
        let Some(theirs) = refusal else { continue };
        let is_listed = |ours: &Diagnostic| {
            let start = format!("| `{}` |", ours.code);
            page.lines().any(|row| row.starts_with(&start) && row.contains(&theirs))
        };
        assert!(strict_errors(&text).iter().any(is_listed), "{text}{theirs}");
    }
}

#[test]
fn whatever_has_a_meaning_gives_clean_wgsl() {
    for Verdict { text, .. } in verdicts(LEARNED) {
        if Shader::parse(&text).is_ok() {
            assert_clean_wgsl(&wgsl(&text));
        }
    }
}

#[test]
fn an_idle_selector_is_a_fault_only_when_strict() {
    let text = "ps.1.4 dp3 r0, v0.rgb, c0";
    assert_eq!(diagnose(text), []);
    assert_eq!(labels(&strict_errors(text)), ["error[selector]"]);
}

#[test]
fn the_pairs_that_real_effects_ship_are_silent() {
    for name in ["pair_after_texcrd.psh", "pair_read_ports.psh"] {
        assert_eq!(diagnose(read(root("tests/faults").join(name)).unwrap()), [], "{name}");
    }
}

#[test]
fn what_is_paired_with_texcrd_reads_the_value_from_before() {
    let shader = "ps.1.4 def c0, 0.2, 0, 0, 0 mov r0, c0 phase texcrd r0.rgb, t0 +mov r0.a, r0.r";
    let frame = small_frame(shader, "[inputs]\nt0 = [0, 1, 0, 1]", &rephase::NoFiles).unwrap();
    assert_eq!(pixel(&frame), [0, 255, 0, 51]);
}
