//! Text as people save it, and what is said of text that is no shader.

use rephase::{Code, Content, Shader};

use crate::support::{assert_clean_wgsl, wgsl};
use crate::{diagnose, dot};

const PLAIN: &str = "ps.1.4 // é\ntexld r0, t0 ; remark\nmul r0, r0, c1\n";

#[test]
fn every_encoding_and_line_end_gives_the_same_wgsl() {
    let utf16 = |bom: &str, unit: fn(u16) -> [u8; 2]| {
        format!("{bom}{PLAIN}").encode_utf16().flat_map(unit).collect::<Vec<_>>()
    };
    let latin1 = |text: String| text.chars().map(|c| c as u8).collect::<Vec<_>>();
    let variants = [
        utf16("\u{feff}", u16::to_be_bytes),
        utf16("", u16::to_le_bytes),
        format!("\u{feff}{PLAIN}").chars().flat_map(|c| u32::from(c).to_le_bytes()).collect(),
        PLAIN.replace('\n', "\r").into(),
        PLAIN.replace('\n', "\r\r\n").into(),
        latin1(PLAIN.replace(' ', "\u{a0}")),
        PLAIN.replace(", ", ",\u{2003}").into(),
    ];
    for variant in variants {
        assert_eq!(wgsl(&variant), wgsl(PLAIN), "{}", variant.escape_ascii());
    }
}

#[test]
fn comments_in_a_windows_code_page_are_carried_over() {
    let source = b"ps.1.1\nmov r0, v0 // \xf6\xe2\xe5\xf2 \xe2\xe5\xf0\xf8\xe8\xed\xfb \
        \xe1\xe5\xe7 \xf2\xe5\xea\xf1\xf2\xf3\xf0\xfb";
    assert!(wgsl(source).contains("; цвет вершины без текстуры"));
}

#[test]
fn text_cannot_break_out_of_a_wgsl_comment() {
    for breaker in ["\u{b}", "\u{c}", "\u{85}", "\u{2028}", "\u{2029}", "\u{1b}", "\u{202e}"] {
        let wgsl = wgsl(format!("ps.1.4\nmov r0, /* a\ndiscard; */ v0 // b{breaker}discard;"));
        assert!(!wgsl.contains(breaker));
        assert_eq!(wgsl.lines().filter(|line| line.contains("discard")).count(), 1, "{wgsl}");
        assert_clean_wgsl(&wgsl);
    }
}

#[test]
fn several_faults_are_found_in_one_run() {
    let found =
        diagnose("ps.1.4\nmull r0, v0, v0\nmov r1, c9\nadd r0, v0,\nmov r0.q, TEX_BASE\nfoo\n");
    let lines: Vec<_> = found.iter().map(|found| found.location().unwrap().line).collect();
    assert_eq!(lines, [2, 3, 4, 5, 6], "{found:#?}");
    assert_eq!(found[0].help, ["did you mean `mul`?"]);
}

#[test]
fn other_kinds_of_input_are_refused_by_name() {
    let png = dot([0; 4]);
    let cases: [(&[u8], &str, Content); 9] = [
        (b"xvs.1.1\nmov oPos, v0", "Xbox", Content::VertexShader),
        (b"\x07\x01\xfe\xff", "no version", Content::VertexShader),
        (b"ps_4_0", "ps_4_0", Content::OtherPixelShader),
        (b"\x00\x05\xff\xff", "ps_5_0", Content::OtherPixelShader),
        (b"xps.1.1", "Xbox", Content::OtherPixelShader),
        (b"float4 main() : COLOR { return 1; }", "HLSL", Content::Hlsl),
        (b"", "empty", Content::Text),
        (&png, "PNG picture", Content::Binary),
        (
            b"technique { pass { PixelShader = asm { ps.1.1 mov r0, v0 }; } }",
            "effect",
            Content::Effect,
        ),
    ];
    for (source, named, content) in cases {
        let error = Shader::parse(source).unwrap_err();
        assert_eq!((error.code(), Content::of(source)), (Code::Version, content));
        assert!(error.to_string().contains(named), "{error}");
        assert!(!error.diagnostics()[0].help.is_empty());
    }
}

#[test]
fn an_unclosed_comment_is_reported_once() {
    for source in
        ["ps.1.1 mov r0, v0 /* x", "/* ps.1.1", "ps.1.1 mov r0, /* v0", "#define A\nps.1.1 /*"]
    {
        let found = diagnose(source);
        assert!(
            matches!(&found[..], [only] if only.message.contains("never closed")),
            "{source}: {found:#?}"
        );
    }
}
