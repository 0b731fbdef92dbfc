//! Input at a limit is taken, and input beyond it is refused, all on a test thread's small stack.

use rephase::{Code, Effect, File, NoFiles, Options, ParseOptions, Scene, Shader};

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
        [("(", ")"), ("abs(", ")"), ("float(", ")"), ("{", "}"), ("- ", ""), ("0 ? 0 : ", "")]
    {
        assert_limit(256, |depth| {
            effect(format!("{}1{}", open.repeat(depth), close.repeat(depth)))
        });
    }
    assert_limit(256, |terms| effect(format!("1{}", "+1".repeat(terms))));
}

/// The first error of a pixel shader, on its whole way to WGSL.
fn hlsl_code(declarations: &str, body: &str) -> Option<Code> {
    let source =
        format!("{declarations} float4 main(float4 c : TEXCOORD0) : COLOR {{ {body} return c; }}");
    let wgsl = Effect::parse(source).and_then(|effect| {
        let translation = effect.translate(&Scene::default(), &Options::default(), &NoFiles)?;
        translation.stages()[0].translation.as_ref().map_err(Clone::clone)?.to_wgsl()
    });
    wgsl.err().map(|error| error.code())
}

#[test]
fn nesting_in_hlsl() {
    let nested = |depth, open: &str, inside, close: &str| {
        format!("{}{inside}{}", open.repeat(depth), close.repeat(depth))
    };
    for (open, close) in [
        ("(", ")"),
        ("sin(", ")"),
        ("f(", ")"),
        ("- ", ""),
        ("(half4)(float4)", ""),
        ("c + ", ""),
        ("c.x > 0 ? c : ", ""),
        ("c = ", ""),
        ("c[", ".x]"),
        ("", ".yxzw"),
    ] {
        let code = |depth| {
            hlsl_code(
                "half4 f(half4 v) { return v; }",
                &format!("c = {};", nested(depth, open, "c", close)),
            )
        };
        assert_eq!((code(100), code(257)), (None, Some(Code::Limit)), "{open}{close}");
        assert!(matches!(code(250), None | Some(Code::Limit)), "{open}{close}");
    }
    for (open, close) in [
        ("{", "}"),
        ("if (c.x > 0) ", ""),
        ("if (c.x > 0) c--; else ", ""),
        ("while (c.y > 0) ", ""),
        ("switch (1) { case 1: ", "}"),
    ] {
        let code = |depth| hlsl_code("", &nested(depth, open, "c++;", close));
        assert_eq!((code(24), code(257)), (None, Some(Code::Limit)), "{open}");
        assert!(matches!(code(250), None | Some(Code::Limit)), "{open}");
    }
}

#[test]
fn calls_and_types() {
    let chain =
        |length: usize, link: fn(usize) -> String| (1..length).map(link).collect::<String>();
    let calls = |depth| {
        let functions =
            chain(depth, |n| format!("float f{n}() {{ return f{}() + f{0}(); }}", n - 1));
        hlsl_code(
            &format!("float f0() {{ return 1; }} {functions}"),
            &format!("c = f{}();", depth - 1),
        )
    };
    assert_eq!((calls(16), calls(64), calls(10_000)), (None, Some(Code::Limit), Some(Code::Limit)));
    let structs = |depth| {
        let types = chain(depth, |n| format!("struct S{n} {{ S{} a; }};", n - 1));
        hlsl_code(
            &format!("struct S0 {{ float a; }}; {types}"),
            &format!("c = (float)(S{})1;", depth - 1),
        )
    };
    assert_eq!(
        (structs(8), structs(33), structs(10_000)),
        (None, Some(Code::Type), Some(Code::Type))
    );
    assert_eq!(hlsl_code("float4 a[1024];", "c = a[c.x];"), None);
    assert_eq!(hlsl_code("float4 a[16385];", "c = a[0];"), Some(Code::Type));
    assert_eq!(hlsl_code("struct E { }; E a[65536][65536];", "a;"), Some(Code::Type));
    assert_eq!(hlsl_code(&"float a[65536];".repeat(65), ""), Some(Code::Limit));
}

#[test]
fn work_on_the_host() {
    let code = |functions: &str| {
        code(&format!("float p; {functions} technique {{ pass {{ AlphaRef = (f(p)); }} }}"))
    };
    assert_eq!(code("float f(float x) { while (x < 1) x *= 2; return x; }"), None);
    let registers = "static const float4 a[8192] = (float4[8192])1; technique { pass { VertexShaderConstant = (a); } }";
    assert_eq!(self::code(registers), Some(Code::Limit));
    assert_eq!(code("float f(float x) { for (;;); return x; }"), Some(Code::Limit));
    assert_eq!(code("float f(float x) { return x + f(x); }"), Some(Code::Limit));
    assert_eq!(
        code(&format!("float f(float x) {{ {} x++; return x; }}", "if (x > 1) ".repeat(250))),
        Some(Code::Limit)
    );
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
