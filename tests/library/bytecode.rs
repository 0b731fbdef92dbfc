//! Token streams: damaged ones, odd values, and names.

use rephase::{Code, Options, Shader};

use crate::diagnose;

const END: u32 = 0xFFFF;
const MUL_R0_C2_C3: [u32; 4] = [5, 0x800F_0000, 0xA0E4_0002, 0xA0E4_0003];

fn stream(parts: &[&[u32]]) -> Vec<u8> {
    [&[0xFFFF_0104], &parts.concat()[..]].concat().into_iter().flat_map(u32::to_le_bytes).collect()
}

#[test]
fn every_truncation_is_an_error() {
    let whole =
        std::fs::read(crate::support::root("tests/conformance/spellings/comment_tokens.pso"))
            .unwrap();
    assert_eq!(diagnose(&whole), []);
    for length in 4..whole.len() {
        assert_eq!(
            Shader::parse(&whole[..length]).unwrap_err().code(),
            Code::Bytecode,
            "{length} bytes"
        );
    }
}

#[test]
fn unknown_codes_are_errors() {
    let [mul, r0, c2, c3] = MUL_R0_C2_C3;
    let damaged = [
        [0x4B, r0, c2, c3],
        [mul, r0 | 7 << 24, c2, c3],
        [mul, r0, c2 | 11 << 24, c3],
        [mul, r0, c2 | 4 << 28, c3],
        [mul, r0, c2, 3],
    ];
    for tokens in damaged {
        assert_eq!(
            Shader::parse(stream(&[&tokens, &[END]])).unwrap_err().code(),
            Code::Bytecode,
            "{tokens:x?}"
        );
    }
}

#[test]
fn any_bits_in_a_def_survive_the_disassembler() {
    let tokens = stream(&[
        &[0x51, 0xA00F_0002, 0xFFFF_FFFF, 0xFF80_0000, END, 0x8000_0000],
        &MUL_R0_C2_C3,
        &[END],
    ]);
    assert_eq!(
        Shader::parse(Shader::parse(&tokens).unwrap().to_asm()).unwrap().to_bytecode(),
        tokens
    );
    crate::support::assert_clean_wgsl(&crate::support::wgsl(tokens));
}

#[test]
fn a_diagnostic_has_the_offset_and_the_disassembly() {
    let [found] = &diagnose(stream(&[&[5, 0x800F_0000, 0xA0E4_0002, 0x80E4_0004, END]]))[..] else {
        panic!()
    };
    assert_eq!(found.location().unwrap().span, 16..20);
    assert!(
        found.render(false).contains("mul r0, c2, r4\n  |             ^^ (byte 0x10)"),
        "{}",
        found.render(false)
    );
}

#[test]
fn ctab_names_reach_the_wgsl_and_the_interface() {
    let word = |bytes: &[u8; 4]| u32::from_le_bytes(*bytes);
    let header = [word(b"CTAB"), 28, 0, 0, 2, 28, 0, 0];
    let records = [68, 2 | 2 << 16, 2, 0, 0, 76, 3 | 1 << 16, 1, 0, 0];
    let names = [word(b"tint"), 0, word(b"a\nb\0")];
    let texld = [0x42, 0x800F_0001, 0xB0E4_0000];
    let mad = [4, 0x800F_0000, 0x80E4_0001, 0xA0E4_0002, 0xA0E4_0003];
    let shader = Shader::parse(stream(&[
        &[0xFFFE | 21 << 16],
        &header,
        &records,
        &names,
        &texld,
        &mad,
        &[END],
    ]))
    .unwrap();
    let translation = shader.translate(&Options::default()).unwrap();
    let wgsl = translation.to_wgsl().unwrap();
    assert!(
        wgsl.contains("; // tint[1]\n") && wgsl.contains("texture_2d<f32>; // a\u{fffd}b\n"),
        "{wgsl}"
    );
    assert_eq!(translation.to_json()["constants"][0]["name"], "tint[0]");
}
