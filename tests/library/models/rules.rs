//! What the checker says.

use std::fs::read_to_string;

use rephase::{Code, Options, Shader};
use serde_json::Value;

use super::{conformance_shaders, parse};
use crate::support::{parsed_wgsl, root, wgsl};
use crate::{diagnose, labels};

#[test]
fn strict_passes_the_vs_1_1_that_microsoft_passes() {
    let mut options = Options::default();
    options.strict = true;
    let recorded = read_to_string(root("tests/models/verdicts.jsonl")).unwrap();
    assert!(!recorded.is_empty());
    for line in recorded.lines() {
        let row: Value = serde_json::from_str(line).unwrap();
        let text = row["text"].as_str().unwrap();
        let checked = Shader::parse(text).and_then(|shader| shader.check(&options));
        assert_eq!(row["valid"], checked.is_ok(), "{line}\n{checked:?}");
        if Shader::parse(text).is_ok() {
            parsed_wgsl(&wgsl(text));
        }
    }
}

#[test]
fn what_microsoft_builds_gets_no_warning() {
    for (effect, text) in conformance_shaders() {
        assert_eq!(diagnose(text), [], "{}", effect.display());
    }
    assert_eq!(diagnose("vs.1.1 m4x4 oPos, v0, c0 mov oT0, v7"), []);
}

#[test]
fn each_fault_has_its_code_and_a_cure() {
    let pixel = [
        ("mov r0, t0", "error[register-range]"),
        ("mov r0, oC0", "error[source-kind]"),
        ("mov c0, c1", "error[destination-kind]"),
        ("mov_x2 r0, c0", "error[instruction-modifier]"),
        ("mov r0, c0_bx2", "error[source-modifier]"),
        ("+mov r0, c0", "error[pair-position]"),
        ("texbem r0, r1", "error[opcode-family]"),
        ("mov r0, r1[aL]", "error[relative-address]"),
        ("mov r0, c[a0.x]", "error[relative-address]"),
        ("m4x4 r0, c0, r30", "error[register-range]"),
        ("crs r0.w, c0, c1", "error[write-mask]"),
        ("dcl v0", "error[declaration]"),
        ("dcl_color v0.xy dcl_normal v0.yz", "error[declaration]"),
        ("texld r0, c0, c1", "error[source-kind]"),
        ("(p0) rep i0", "error[instruction-modifier]"),
        ("if c0.x", "error[source-kind]"),
        ("else", "error[control-flow]"),
        ("if b0", "error[control-flow]"),
        ("if b0 else else endif", "error[control-flow]"),
        ("rep i0 endloop", "error[control-flow]"),
        ("break", "error[control-flow]"),
        ("if b0 ret endif", "error[control-flow]"),
        ("call l1", "error[control-flow]"),
        ("ret label l0 ret label l0 ret", "error[control-flow]"),
        ("ret label l0 call l1 ret label l1 call l0 ret", "error[control-flow]"),
        ("rep i0 call l0 endrep ret label l0 break ret", "error[control-flow]"),
        ("slt r0, c0, c1", "warning[opcode-version]"),
        ("mov r0.x, c0 mov r1, r0.xy", "warning[uninitialized-read]"),
        ("if p0.x endif", "warning[uninitialized-read]"),
        ("rep i0 mov r0, c[aL] endrep", "warning[uninitialized-read]"),
        ("mov r0, v3", "warning[declaration]"),
        ("texld r0, c0, s2", "warning[declaration]"),
        ("mov r0, c0 if_lt c0.x, c1.x dsx r0, r0 endif", "warning[control-flow]"),
        ("mov r0, c0 rep i0 dsx r0, r0 break_lt c0.x, c1.x endrep", "warning[control-flow]"),
        (
            "mov r0, c0 setp_lt p0, c0, c1 callnz l0, p0.x ret label l0 dsy r0, r0 ret",
            "warning[control-flow]",
        ),
    ];
    let others = [
        ("ps_2_0 mov oC0.xyz, c0", "warning[output-unwritten]"),
        ("vs_3_0 dcl_position o0 mov o0, c0 mov o1, c0", "warning[declaration]"),
        ("vs_3_0 mov oPos, c0", "error[register-range]"),
        ("vs_1_1 if b0", "error[opcode-family]"),
        ("vs_2_0 texld r0, c0, s0", "error[opcode-family]"),
    ];
    let pixel = pixel.map(|(code, label)| (format!("ps_3_0 mov oC0, c0 {code}"), label));
    for (text, label) in pixel.into_iter().chain(others.map(|(text, label)| (text.into(), label))) {
        let found = diagnose(&text);
        assert_eq!(labels(&found), [label], "{text}");
        assert!(!found[0].help.is_empty(), "{text}");
    }
}

#[test]
fn what_any_path_writes_counts_as_written() {
    let text = "ps_3_0 if b0 mov r0, c0 endif rep i0 add r1, r0, r2 mov r2, c0 endrep
        call l0 mov oC0, r3 ret label l0 mov r3, r1 ret";
    assert_eq!(diagnose(text), []);
}

#[test]
fn a_fault_in_bytecode_points_into_the_listing() {
    let shader = parse("vs_2_0 if b0 m4x4 oPos, r3, c[aL + 2] endif");
    let (listing, found) = (shader.to_asm(), diagnose(shader.to_bytecode()));
    let places: Vec<_> = found.iter().map(|found| found.location().unwrap()).collect();
    let at = |index: usize| {
        &listing.lines().nth(places[index].line - 1).unwrap()[places[index].column - 1..]
    };
    assert_eq!([at(0), at(1)], ["r3, c2[aL]", "c2[aL]"]);
}

#[test]
fn what_would_take_too_long_is_refused() {
    let nested = |open: &str, close: &str, depth| open.repeat(depth) + &close.repeat(depth);
    let calls = |times: usize, depth: usize| {
        let routine =
            |n: usize| format!("label l{n} {} ret ", format!("call l{} ", n + 1).repeat(times));
        format!("call l0 ret {} label l{depth} ret", (0..depth).map(routine).collect::<String>())
    };
    let cases = [
        nested("if b0 ", "endif ", 10_000),
        nested("rep i0 ", "endrep ", 9),
        calls(1, 2000),
        calls(8, 12),
        "nop ".repeat(70_000),
    ];
    for text in cases {
        assert_eq!(
            Shader::parse(format!("ps_3_0 {text}")).unwrap_err().code(),
            Code::Limit,
            "{text:.60}"
        );
    }
    let deepest = format!("ps_3_0 {} mov oC0, c0 {}", "if b0 ".repeat(40), "endif ".repeat(40));
    parsed_wgsl(&wgsl(deepest));
}
