//! Input at a limit is taken, and input beyond it is refused, all on a test thread's small stack.

use rephase::{Code, Effect, File, Options, ParseOptions, Shader};

use crate::diagnose;

fn code(source: &str) -> Option<Code> {
    let resolver = |name: &str, _: &str| match name.parse::<u32>() {
        Ok(0) => Ok(File::new(name, "")),
        Ok(depth) => Ok(File::new(name, format!("#include \"{}\"", depth - 1))),
        Err(_) => Err(std::io::ErrorKind::NotFound.into()),
    };
    Effect::parse_with(source, &ParseOptions::new("input").resolver(&resolver))
        .err()
        .map(|error| error.code())
}

#[track_caller]
fn assert_limit(limit: usize, source: impl Fn(usize) -> String) {
    assert_eq!(code(&source(limit)), None);
    assert_eq!(code(&source(limit + 1)), Some(Code::Limit));
}

const SHADER: &str = "ps.1.4 mov r0, v0\n";

#[test]
fn instructions() {
    let source = |count| format!("ps.1.4 {}", "mul r0, r0, c0\n".repeat(count));
    assert_limit(4096, source);
    let shader = Shader::parse(source(4096)).unwrap();
    assert_eq!(
        shader.translate(&Options::default()).unwrap().to_wgsl().unwrap().matches("let r0").count(),
        4096
    );
    let mut tokens = shader.to_bytecode();
    tokens.splice(4..4, [0; 4]);
    assert_eq!(Shader::parse(tokens).unwrap_err().code(), Code::Limit);
}

#[test]
fn source_bytes() {
    assert_limit(16 << 20, |length| format!("{SHADER}//{}", "x".repeat(length - SHADER.len() - 2)));
    assert_eq!(
        code(&format!("#define A {}\n{SHADER}{}", "x".repeat(1 << 20), "A ".repeat(17))),
        Some(Code::Limit)
    );
}

#[test]
fn nesting() {
    assert_limit(32, |depth| format!("#include \"{}\"\n{SHADER}", depth - 1));
    assert_limit(256, |depth| {
        format!("#if {}1{}\n{SHADER}#endif", "(".repeat(depth), ")".repeat(depth))
    });
    assert_limit(256, |depth| {
        format!("{}{SHADER}{}", "#if 1\n".repeat(depth), "#endif\n".repeat(depth))
    });
    assert_limit(256, |depth| {
        format!("#define F(x) x\n{SHADER}{}nop{}", "F(".repeat(depth), ")".repeat(depth))
    });
    assert_limit(256, |depth| {
        (1..depth).map(|n| format!("#define M{n} M{}\n", n + 1)).collect::<String>()
            + &format!("#define M{depth}\n{SHADER}M1")
    });
    let effect = |value: String| format!("float x = {value}; pixelshader p = asm {{ {SHADER} }};");
    for (open, close) in
        [("(", ")"), ("abs(", ")"), ("float(", ")"), ("{", "}"), ("-", ""), ("0 ? 0 : ", "")]
    {
        assert_limit(256, |depth| {
            effect(format!("{}1{}", open.repeat(depth), close.repeat(depth)))
        });
    }
    assert_limit(256, |terms| effect(format!("1{}", "+1".repeat(terms))));
}

#[test]
fn macros_that_multiply_without_text() {
    let defines: String =
        (1..40).map(|n| format!("#define M{n} {}\n", format!("M{} ", n - 1).repeat(100))).collect();
    assert_eq!(code(&format!("#define M0\n{defines}{SHADER}M39")), Some(Code::Limit));
}

#[test]
fn a_flood_of_warnings_hides_no_error() {
    let found = diagnose(format!("ps.1.1 {} mov r0, c8", "mov r0, -c0\n".repeat(1000)));
    assert_eq!(found.len(), 102);
    assert_eq!(found[101].code, Code::RegisterRange);
}
