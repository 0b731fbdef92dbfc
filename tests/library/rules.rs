//! Every validation rule: a shader that trips it and nothing else, and a near miss that is silent.

use crate::{diagnose, labels};

#[rustfmt::skip]
const CASES: &[(&str, &str, &str)] = &[
    ("error[version]", "ps.1.5 mov r0, v0", "ps.1.4 mov r0, v0"),
    ("error[version]", "ps.1.1 mov r0, v0 ps.1.1", "ps.1.1 mov r0, v0 // ps.1.1"),
    ("error[syntax]", "ps.1.1 add r0, v0", "ps.1.1 add r0, v0, v0"),
    ("error[opcode-family]", "ps.1.4 texreg2ar t1, t0 mov r0, v0", "ps.1.1 tex t0 texreg2ar t1, t0 mov r0, t1"),
    ("error[opcode-family]", "ps.1.3 bem r0.rg, v0, v1", "ps.1.4 texld r1, t0 bem r0.rg, c0, r1 phase mov r0.ba, v0"),
    ("warning[opcode-version]", "ps.1.1 dp4 r0, v0, v1", "ps.1.2 dp4 r0, v0, v1"),
    ("error[register-range]", "ps.1.4 mov r0, v2", "ps.1.4 mov r0, v1"),
    ("error[register-range]", "ps.1.4 mov r0, c[99999]", "ps.1.4 mov r0, c4[2 + 1]"),
    ("warning[register-count]", "ps.1.1 mov r2, v0 mov r0, v0", "ps.1.1 mov r1, v0 mov r0, r1"),
    ("warning[register-count]", "ps.1.3 tex t4 mov r0, v0", "ps.1.3 tex t3 mov r0, t3"),
    ("error[destination-kind]", "ps.1.4 mov t0, v0", "ps.1.1 mov t0, v0 mov r0, t0"),
    ("error[destination-kind]", "ps.1.4 mov r4, c0 phase texdepth r4", "ps.1.4 mov r5, c0 phase texdepth r5 mov r0, v0"),
    ("error[destination-kind]", "ps.1.1 def r0, 0, 0, 0, 0", "ps.1.1 def c0, 0, 0, 0, 0 mov r0, c0"),
    ("error[destination-kind]", "ps.1.1 tex r0", "ps.1.4 texld r0, t0"),
    ("warning[source-kind]", "ps.1.4 texld r0, c0", "ps.1.4 mov r1, c0 phase texld r0, r1"),
    ("warning[source-kind]", "ps.1.4 texld r0, t0 bem r0.rg, r0, c0", "ps.1.4 texld r0, t0 bem r0.rg, c0, r0"),
    ("warning[def-order]", "ps.1.1 mov r0, v0 def c0, 0, 0, 0, 0", "ps.1.1 def c0, 0, 0, 0, 0 mov r0, v0"),
    ("error[def-order]", "ps.1.1 mov r0, c0 def c0, 0, 0, 0, 0", "ps.1.1 def c0, 0, 0, 0, 0 mov r0, c0"),
    ("warning[def-order]", "ps.1.1 def c0, 1, 1, 1, 1 def c0, 0, 0, 0, 0 mov r0, c0", "ps.1.1 def c1, 1, 1, 1, 1 def c0, 0, 0, 0, 0 mov r0, c0"),
    ("warning[texture-order]", "ps.1.4 mov r1, c0 texld r0, t0", "ps.1.4 mov r1, c0 phase texld r0, t0"),
    ("warning[stage-order]", "ps.1.1 tex t1 tex t0 mov r0, t0", "ps.1.4 texld r1, t1 texld r0, t0"),
    ("warning[stage-order]", "ps.1.1 tex t2 texreg2ar t1, t2 mov r0, t1", "ps.1.1 tex t1 texreg2ar t2, t1 mov r0, t2"),
    ("warning[stage-order]", "ps.1.4 texld r0, t0 texld r0, t1", "ps.1.4 texld r0, t0 phase texld r0, t1"),
    ("warning[stage-order]", "ps.1.4 mov r0, c0 phase texkill r0 texld r0, t1", "ps.1.4 mov r1, c0 phase texkill r1 texld r0, r1"),
    ("warning[slot-count]", "ps.1.2 dp4 r0, v0, v1 dp4 r1, r0, v1 dp4 r0, r1, v1 dp4 r1, r0, v1 mov r0, r1",
        "ps.1.4 dp4 r0, v0, v1 dp4 r0, r0, v1 dp4 r0, r0, v1 dp4 r0, r0, v1 mov r0, r0"),
    ("warning[slot-count]", "ps.1.2 cmp r0, v0, v0, v1 cmp r0, v0, v0, v1 cmp r0, v0, v0, v1 cmp r0, v0, v0, v1",
        "ps.1.2 cmp r0, v0, v0, v1 cmp r0, v0, v0, v1 cmp r0, v0, v0, v1"),
    ("warning[slot-count]", "ps.1.4 texld r0, t0 bem r0.rg, c0, r0 bem r1.rg, c0, r0", "ps.1.4 texld r0, t0 bem r0.rg, c0, r0"),
    ("warning[slot-count]", "ps.1.4 mov r5, c0 phase texld r0, r5_dz texld r1, r5_dz texld r2, r5_dz",
        "ps.1.4 mov r5, c0 phase texld r0, r5_dz texld r1, r5_dz texld r2, r5"),
    ("warning[slot-count]", "ps.1.4 texld r0, t0 texld r1, t0 texld r2, t0 texld r3, t0 texld r4, t0 texld r5, t0 texkill t0",
        "ps.1.4 texld r0, t0 texld r1, t0 texld r2, t0 texld r3, t0 texld r4, t0 texkill t0"),
    ("warning[read-ports]", "ps.1.1 tex t0 tex t1 tex t2 mad r0, t0, t1, t2", "ps.1.2 tex t0 tex t1 tex t2 mad r0, t0, t1, t2"),
    ("warning[read-ports]", "ps.1.4 mad r0, c0, c1, c2", "ps.1.4 add r0.rgb, c0, c1 +add r0.a, c2, c3"),
    ("warning[read-ports]", "ps.1.1 add r0.rgb, c0, c1 +add r0.a, c2, c3", "ps.1.1 add r0.rgb, c0, c1 +add r0.a, c2, c1"),
    ("error[phase-count]", "ps.1.4 phase phase mov r0, v0", "ps.1.4 phase mov r0, v0"),
    ("warning[wrong-phase]", "ps.1.4 mov r0, v0 phase mov r0.a, c0", "ps.1.4 mov r0, c0 phase mov r0.a, v0"),
    ("warning[wrong-phase]", "ps.1.4 phase texld r0, t0 bem r0.rg, c0, r0", "ps.1.4 texld r0, t0 bem r0.rg, c0, r0 phase mov r0.a, c0"),
    ("warning[wrong-phase]", "ps.1.4 texkill t0 phase mov r0, v0", "ps.1.4 texkill t0 mov r0, v0"),
    ("warning[wrong-phase]", "ps.1.4 texcrd r5.rgb, t0 texdepth r5 mov r0, v0", "ps.1.4 texcrd r5.rgb, t0 phase texdepth r5 mov r0, v0"),
    ("warning[wrong-phase]", "ps.1.4 texld r1, t0 texkill r1 mov r0, v0", "ps.1.4 texld r1, t0 phase texkill r1 mov r0, v0"),
    ("warning[dependent-read]", "ps.1.4 texld r1, t0 texld r0, r1", "ps.1.4 texld r1, t0 phase texld r0, r1"),
    ("warning[dependent-read]", "ps.1.4 texld r1, t0 phase texld r1, r1 texld r0, r1", "ps.1.4 texld r1, t0 phase texld r0, r1 texld r1, r1"),
    ("warning[dependent-read]", "ps.1.4 phase texld r0, t0 texkill r0", "ps.1.4 phase texld r0, t0 texkill t0"),
    ("warning[dependent-read]", "ps.1.1 tex t0 texreg2ar t1, t0 texreg2ar t2, t1 mov r0, t2", "ps.1.1 texcoord t0 texreg2ar t1, t0 texreg2ar t2, t1 mov r0, t2"),
    ("warning[dependent-read]", "ps.1.2 tex t0 texbem t1, t0 texdp3 t2, t1 mov r0, t2", "ps.1.2 tex t0 texreg2ar t1, t0 texdp3 t2, t1 mov r0, t2"),
    ("warning[lost-alpha]", "ps.1.4 texld r1, t0 phase dp4 r0, r1, c0", "ps.1.4 texld r1, t0 phase dp3 r0, r1, c0"),
    ("warning[lost-alpha]", "ps.1.4 texld r1, t0 phase mul r0, r1, c0", "ps.1.4 texld r1, t0 phase mul r0, r1.g, c0"),
    ("warning[lost-alpha]", "ps.1.4 texld r0, t0 phase mul r0.rgb, r0, c0", "ps.1.4 texld r0, t0 phase mul r0.rgb, r0, c0 mov r0.a, c0"),
    ("warning[lost-alpha]", "ps.1.4 texld r0, t0 phase mov r0.a, c0 +mov r0.rgb, r0.a", "ps.1.4 texld r0, t0 phase mov r0.a, c0 mov r0.rgb, r0.a"),
    ("warning[uninitialized-read]", "ps.1.4 texcrd r1.rgb, t0 phase mov r0, r1", "ps.1.4 texcrd r1.rgb, t0 phase mov r0, r1.b"),
    ("warning[uninitialized-read]", "ps.1.1 texkill t0 mov r0, t0", "ps.1.1 texcoord t0 mov r0, t0"),
    ("warning[output-unwritten]", "ps.1.1 mov r0.rgb, v0", "ps.1.1 mov r0.rgb, v0 +mov r0.a, v1"),
    ("warning[consumed-register]", "ps.1.1 tex t0 texbem t1, t0 mul r0, t0, t1", "ps.1.1 tex t0 texbem t1, t0 texbeml t2, t0 mul r0, t2, t1"),
    ("warning[consumed-register]", "ps.1.1 tex t0 texbem t1, t0 mov r0, t0", "ps.1.1 tex t0 texbem t1, t0 dp3 r1, t0, t1 mov r0, t0"),
    ("warning[consumed-register]", "ps.1.4 mov r1, c0 phase texcrd r1.rg, t0_dw.xyw mov r0, r1.b", "ps.1.4 mov r1, c0 phase texcrd r1.rg, t0_dw.xyw mov r0, r1.g"),
    ("warning[consumed-register]", "ps.1.4 mov r0, c0 phase texcrd r0.rg, t0_dw.xyw mov r0.a, c0", "ps.1.4 mov r0, c0 phase texcrd r0.rg, t0_dw.xyw mov r0.ba, c0"),
    ("warning[consumed-register]", "ps.1.4 mov r5, c0 phase texdepth r5 mov r0, r5.r", "ps.1.4 mov r5, c0 phase mov r0, r5.r"),
    ("warning[consumed-register]", "ps.1.3 tex t0 texm3x2pad t1, t0 texm3x2depth t2, t0 mov t2, v0 mov r0, t2",
        "ps.1.3 tex t0 texm3x2pad t1, t0 texm3x2depth t2, t0 mov t3, v0 mov r0, t3"),
    ("error[matrix-sequence]", "ps.1.1 tex t0 texm3x2pad t1, t0 mov r0, t0", "ps.1.1 tex t0 texm3x2pad t1, t0 texm3x2tex t2, t0 mov r0, t2"),
    ("error[matrix-sequence]", "ps.1.1 tex t0 texm3x2pad t1, t0 texm3x2tex t3, t0", "ps.1.1 tex t0 texm3x2pad t2, t0 texm3x2tex t3, t0 mov r0, t3"),
    ("warning[matrix-sequence]", "ps.1.1 tex t0 tex t1 texm3x2pad t2, t0 texm3x2tex t3, t1 mov r0, t3",
        "ps.1.1 tex t0 tex t1 texm3x2pad t2, t1 texm3x2tex t3, t1 mov r0, t3"),
    ("warning[write-mask]", "ps.1.1 mov r0, v0 dp3 r0.a, v0, v1", "ps.1.4 mov r0, v0 dp3 r0.a, v0, v1"),
    ("warning[write-mask]", "ps.1.4 texcrd r1, t0 mov r0, r1.r", "ps.1.4 texcrd r1.rg, t0_dw.xyw mov r0, r1.r"),
    ("error[write-mask]", "ps.1.4 mov r0.gr, v0", "ps.1.4 mov r0.rg, v0 mov r0.ba, v1"),
    ("error[write-mask]", "ps.1.4 texld r0, t0 bem r0, c0, r0", "ps.1.4 texld r0, t0 bem r0.rg, c0, r0"),
    ("warning[selector]", "ps.1.1 mov r0, v0.b", "ps.1.1 mov r0.rgb, v0.rgb +mov r0.a, v0.b"),
    ("warning[selector]", "ps.1.4 mov r0, v0.bgra", "ps.1.4 mov r0, v0.g"),
    ("warning[selector]", "ps.1.4 texld r0, t0 texld r1, t0.xyw", "ps.1.4 texld r0, t0 texld r1, t0.xyz"),
    ("warning[source-modifier]", "ps.1.3 mov r0, v0_x2", "ps.1.4 mov r0, v0_x2"),
    ("warning[source-modifier]", "ps.1.4 texld r0, t0_dz", "ps.1.4 texld r0, t0_dw.xyw"),
    ("warning[source-modifier]", "ps.1.2 tex t0 texbem t1, t0_bx2 mov r0, t1", "ps.1.2 tex t0 texdp3 t1, t0_bx2 mov r0, t1"),
    ("warning[source-modifier]", "ps.1.3 lrp r0, v0_bx2, c0, c1", "ps.1.3 lrp r0, 1-v0, v1_bx2, c1"),
    ("warning[source-modifier]", "ps.1.1 mov_sat r0, v0 mov r0, -r0", "ps.1.2 mov_sat r0, v0 mov r0, -r0"),
    ("error[source-modifier]", "ps.1.4 mov r0, 1-v0_bias", "ps.1.4 mov r0, -v0_bias"),
    ("warning[constant-modifier]", "ps.1.1 mov r0, -c0", "ps.1.1 mov r0, c0.a"),
    ("warning[instruction-modifier]", "ps.1.3 mov_x8 r0, v0", "ps.1.3 mov_x4_sat r0, v0"),
    ("warning[instruction-modifier]", "ps.1.4 texld_sat r0, t0", "ps.1.4 texld r0, t0 mov_sat_d8 r0, r0"),
    ("error[instruction-modifier]", "ps.1.4 mov_x2_x2 r0, v0", "ps.1.4 mov_x4 r0, v0"),
    ("warning[cnd-condition]", "ps.1.1 cnd r0, v0.a, c0, c1", "ps.1.1 mov r0.a, v0 cnd r0, r0.a, c0, c1"),
    ("warning[cmp-destination]", "ps.1.2 mov r0, v0 cmp r0, r0, c0, c1", "ps.1.2 mov r1, v0 cmp r0, r1, c0, c1"),
    ("warning[cmp-destination]", "ps.1.2 mov r0, v0 dp4 r0, r0, c0", "ps.1.4 mov r0, v0 dp4 r0, r0, c0"),
    ("error[pair-position]", "ps.1.4 texld r0, t0 +mov r0.a, c0", "ps.1.4 texcrd r0.rgb, t0 +mov r0.a, c0"),
    ("error[pair-position]", "ps.1.1 tex t0 +mov r0, t0", "ps.1.1 tex t0 mov r0.rgb, t0 +mov r0.a, t0"),
    ("error[pair-position]", "ps.1.1 mov r0.rgb, v0 +mov r0.a, v0 +mov r1.a, v0", "ps.1.1 mov r0.rgb, v0 +mov r0.a, v0 mov r1.a, v0"),
    ("warning[pair-shape]", "ps.1.1 mov r0, v0 +mov r0.a, v1", "ps.1.1 mov r0.a, v0 +mov r0.rgb, v1"),
    ("warning[pair-shape]", "ps.1.4 mov r0.rgb, v0 +dp3 r0.a, v0, v1", "ps.1.4 mov r0.a, v0 +dp3 r0.rgb, v0, v1"),
];

#[test]
fn each_rule_trips_alone() {
    for (expected, faulty, _) in CASES {
        assert_eq!(labels(&diagnose(faulty)), [*expected], "{faulty}");
    }
}

#[test]
fn each_near_miss_is_silent() {
    for (_, _, valid) in CASES {
        assert_eq!(diagnose(valid), [], "{valid}");
    }
}

#[test]
fn a_shader_with_warnings_still_gives_clean_wgsl() {
    for (_, faulty, _) in CASES.iter().filter(|(expected, ..)| expected.starts_with("warning")) {
        crate::support::assert_clean_wgsl(&crate::support::wgsl(faulty));
    }
}

#[test]
fn strict_makes_errors_and_keep_makes_a_note() {
    let shader = rephase::Shader::parse("ps.1.4 texld r0, t0 phase mul r0, r0, v0").unwrap();
    let mut options = rephase::Options::default();
    options.phase_alpha = rephase::PhaseAlpha::Keep;
    assert_eq!(labels(&shader.check(&options).unwrap()), ["note[lost-alpha]"]);
    options.strict = true;
    assert_eq!(
        labels(shader.translate(&options).unwrap_err().diagnostics()),
        ["error[lost-alpha]"]
    );
}
