//! Macros, conditions and includes.

use rephase::{Code, Effect, Error, ParseOptions, Shader};

use crate::memory;

const HEADERS: &[(&str, &str)] = &[
    ("once.h", "#pragma once\nmov r1, v0"),
    ("guarded.h", "#ifndef G\n#define G c1\n#include \"guarded.h\"\n#endif"),
    ("faulty.h", "// header\n\nmull r0, v0, v0\n"),
    ("macros.h", "#define LOAD(n) \\\n  mov r0, c##n\n#define BAD \\\n  mov r0, c9"),
];

fn parse(body: &str) -> Result<Shader, Error> {
    let resolver = memory(HEADERS);
    Shader::parse_with(
        format!("ps.1.4\n{body}"),
        &ParseOptions::new("main.psh").define("GIVEN", "3").resolver(&resolver),
    )
}

#[track_caller]
fn assert_gives(body: &str, plain: &str) {
    assert_eq!(parse(body).unwrap().to_asm(), parse(plain).unwrap().to_asm(), "{body}");
}

#[test]
fn macros_expand_as_in_c() {
    for body in [
        "mov r0, c[GIVEN]",
        "#define CAT(a, b) a ## b\n#define C(n) CAT(c, n)\nmov r0, C(GIVEN)",
        "#define CAT(a, b, d) a##b##d\nmov r0, CAT(c, , 3)",
        "#define c3 c3\n#define A B\n#define B A\nmov r0, c3",
        "#define ID(x) x\n#define CALL ID\nmov r0, CALL\n(ID(ID(c3)))",
        "#define c3(x) broken\nmov r0, c3",
        "#define OP() mov\nOP()r0, c3",
        "#define C c1\n#undef C\n#define C c3 ; a remark\nmov r0, C",
        "#define SUM (1 + 2)\nmov r0, c[SUM]",
        "#define BODY nop; \\\n mov r0, \\ \r\n c3\n#undef nop\n#define nop\nBODY",
        "; #error in a comment\n/*\n#error\n*/ mov r0, c3 // GIVEN(",
        "#define SECOND(a, b) b\nmov r0, SECOND(\n#if 0\n c1, c2\n#else\n#define N 3\n c1,\n#endif\n c[N])",
        "#pragma anything (at all\n#\n  #\tdefine X c3\nmov r0, X",
    ] {
        assert_gives(body, "mov r0, c3");
    }
}

#[test]
fn hlsl_is_preprocessed_as_microsoft_does() {
    for (text, expected) in [
        ("#define N -1\nfloat4 x = 2-N;", 3.0),
        ("#define f 5\nfloat4 x = 1.f + f;", 6.0),
        ("#define FIRST(a, b) a\nfloat x[] = FIRST({ 7, 8 }, 9);", 7.0),
        ("#if defined D3DX && defined DIRECT3D\nfloat4 x = __LINE__;\n#endif", 2.0),
        ("// continued \\\r\nfloat y = 1;\nstring s = \"a\\\nb\"; float4 x = 4;", 4.0),
    ] {
        let effect = Effect::parse(format!("{text}\ntechnique {{ pass {{ }} }}")).unwrap();
        assert_eq!(effect.parameters().next().unwrap().default[0], expected, "{text}");
    }
}

#[test]
fn an_include_can_tell_that_a_file_is_an_effect() {
    let resolver = memory(&[(
        "all.fxh",
        "#define F(a, b) float x < a > = b;\nF(int n = 1;, 2)\ntechnique { pass { } }",
    )]);
    let effect =
        Effect::parse_with("#include \"all.fxh\"", &ParseOptions::default().resolver(&resolver));
    assert_eq!(effect.unwrap().parameters().next().unwrap().default, [2.0]);
}

#[test]
fn a_register_macro_takes_a_source_modifier() {
    assert_gives(
        "#define N r1\n#define DOT dp3 r0, N_bx2, N_bias.a\nmov N, v0\nDOT\nmov r0, -N_x2",
        "mov r1, v0 dp3 r0, r1_bx2, r1_bias.a mov r0, -r1_x2",
    );
}

#[test]
fn conditions_have_all_of_cs_operators() {
    for (condition, holds) in [
        ("1 + 2 * 3 == 7 && 7 / 2 == 3 && 7 % 4 == 3", true),
        ("(1 << 4 | 3) == 0x13 && (6 & 3 ^ 1) == 3 && ~0 == -1 && 010 == 8u", true),
        ("defined GIVEN && !defined(ABSENT) && ABSENT == 0 && 'A' == 65", true),
        ("GIVEN > 3 ? 1 / 0 : 1 - 1 - 1 < 0", true),
        ("0 && 1 / 0 || GIVEN <= 2", false),
    ] {
        let body = format!(
            "#if {condition}\nmov r0, c1\n#elif 1\n#if 0\n#bogus\n#else\nmov r0, c0\n#endif\n\
             #else\n#error\n#endif"
        );
        assert_gives(&body, &format!("mov r0, c{}", u8::from(holds)));
    }
}

#[test]
fn includes_obey_guards_and_pragma_once() {
    assert_gives(
        "#include \"once.h\"\n#include <once.h>\n#define H \"guarded.h\"\n#include H\nmov r0, G",
        "mov r1, v0 mov r0, c1",
    );
    assert_eq!(Shader::parse("#include \"Cargo.toml\"").unwrap_err().code(), Code::Include);
}

#[test]
fn diagnostics_point_at_what_the_user_wrote() {
    let places = |body| {
        parse(body).unwrap_err().diagnostics()[0]
            .labels
            .iter()
            .map(|label| label.location.to_string())
            .collect::<Vec<_>>()
    };
    assert_eq!(places("#include \"faulty.h\""), ["faulty.h:3:1"]);
    assert_eq!(
        places("#include \"macros.h\"\n#if 0\n\n#endif\nLOAD(GIVEN) mov r0, c8"),
        ["main.psh:6:1"]
    );
    assert_eq!(places("#include \"macros.h\"\nLOAD(1) mov r0, c8"), ["main.psh:3:17"]);
    assert_eq!(places("#include \"macros.h\"\n  BAD"), ["main.psh:3:3", "macros.h:4:11"]);
    assert_eq!(places("#line 40 \"water.src\"\n\nmov r0, c8"), ["water.src:41:9"]);
}

#[test]
fn a_shader_that_is_all_left_out_is_reported_in_its_own_file() {
    let error = Shader::parse_with(
        "#ifdef HIGH\nps.1.4\n#endif",
        &ParseOptions::new("main.psh").define("LOW", "1"),
    )
    .unwrap_err();
    assert_eq!(error.diagnostics()[0].location().unwrap().file, "main.psh");
}

#[test]
fn faulty_directives_are_errors_on_their_line() {
    for body in [
        "#if 1",
        "#endif",
        "#else",
        "#if\n#endif",
        "#if 1 / 0\n#endif",
        "#if (1\n#endif",
        "#error stop",
        "#define",
        "#define F(a, a)",
        "#define P ## x",
        "#incldue \"x\"",
        "#include x",
        "#line x",
        "#ifdef\n#endif",
    ] {
        let error = parse(body).unwrap_err();
        assert_eq!(
            (error.code(), error.diagnostics()[0].location().unwrap().line),
            (Code::Preprocessor, 2),
            "{body}"
        );
    }
    for call in ["F(1)", "F(1, 2, 3)", "F(1, (2)"] {
        assert_eq!(
            parse(&format!("#define F(a, b)\n{call}")).unwrap_err().code(),
            Code::Preprocessor,
            "{call}"
        );
    }
}
