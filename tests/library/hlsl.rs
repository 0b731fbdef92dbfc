//! HLSL up to its typed tree: what is accepted, what is said of the rest, and what the host computes.

use rephase::{
    Code, Diagnostic, Effect, NoFiles, Options, ParseOptions, Scene, Severity, ShaderKind,
};

use crate::{dot, labels, memory, pixel, small_frame};

const TECHNIQUE: &str = "technique { pass { PixelShader = compile ps_3_0 ps(); } }";

/// An effect whose pixel shader works on `c`, and returns it.
fn shader(declarations: &str, body: &str) -> String {
    format!(
        "{declarations}\nfloat4 ps(float4 c : TEXCOORD0) : COLOR {{\n{body}\nreturn c; }}\n{TECHNIQUE}"
    )
}

fn errors(source: &str) -> Vec<Diagnostic> {
    let found = Effect::parse(source).and_then(|effect| {
        Ok(effect.translate(&Scene::default(), &Options::default(), &NoFiles)?.diagnostics())
    });
    let mut found = found.unwrap_or_else(|error| error.diagnostics().to_vec());
    found.retain(|one| one.severity == Severity::Error);
    found
}

/// The colour of a shader, in quarters.
fn quarters(source: &str, scene: &str) -> [u8; 4] {
    let frame =
        small_frame(source, scene, &NoFiles).unwrap_or_else(|error| panic!("{source}\n{error}"));
    pixel(&frame).map(|channel| channel.saturating_add(8) / 63)
}

#[test]
fn odd_forms_that_microsoft_accepts_have_its_meaning() {
    for (declarations, body, expected) in [
        ("", "c = (1, 2, 3);", [3; 4]),
        ("float3 g = (1, 2, 3);", "c = g.xyzx;", [3; 4]),
        ("", "c = 0.5.xxxx * 2 + 1.f + 1.h;", [3; 4]),
        (
            "",
            "float2 a; float b, d; float4(b, a, d) = float4(1, 2, 3, 4); c = float4(a, d, b);",
            [2, 3, 4, 1],
        ),
        ("", "float4x4 m = 1; (float3x3)m = 2; ((float2x2)m)[1] = 3; c = m[1];", [3, 3, 2, 1]),
        ("", "c = 1; (float3)c = 2; ((half2)c).y = 3;", [2, 3, 2, 1]),
        ("", "float whole = modf(2.5, whole) * 2; c = whole;", [1; 4]),
        (
            "struct A { float a; }; struct B : A { float3 b; };",
            "B s = {1, 2, 3, 4}; c = float4(s.b, s.a);",
            [2, 3, 4, 1],
        ),
        (
            "typedef struct { float2 a; } S, Pair[2];",
            "Pair p = {1, {2, 3}, 4}; c = (float4)p;",
            [1, 2, 3, 4],
        ),
        ("struct S { float a; };", "S S = {2}; float Matrix = 3; c = (Matrix) - S.a;", [1; 4]),
        (
            "",
            "float line = 1, sample = 2, lerp_ = 3, Texture = 4; c = float4(line, sample, lerp_, Texture);",
            [1, 2, 3, 4],
        ),
        ("", "for (int i = 0; i < 2; i++); for (int i = 0; i < 3; i++); c = i;", [3; 4]),
        ("float f(float a = 2); float f(float b) { return b; }", "c = f();", [2; 4]),
        ("static const int n = 2;", "float a[n] = {1, 2}; c = a[1]; if (n > 2) c = a[n];", [2; 4]),
        ("", "const int n = 2; vector<float, n * 2> v = {1, 2, 3, 4}; c = v;", [1, 2, 3, 4]),
        (
            "float f(float4 v) { return 1; } float f(int v) { return 2; }",
            "c = float4(f(c.x), f(1), f(c), f(c.xy));",
            [1, 2, 1, 2],
        ),
        (
            "float abs(float2 v) { return 3; }",
            "c = float4(abs(c), abs(-1), abs(float2x2(1, 1, 1, 1)._11_12), 0);",
            [3, 3, 3, 0],
        ),
        (
            "float f(float v) { return sign(v); } float sign(float v) { return 3; }",
            "c = f(2);",
            [1; 4],
        ),
        (
            "namespace N { static float k = 2; } cbuffer B { float j = 1; };",
            "c = N::k + j;",
            [3; 4],
        ),
    ] {
        assert_eq!(
            quarters(&shader(declarations, &format!("{body} c /= 4;")), ""),
            expected,
            "{body}"
        );
    }
}

#[test]
fn a_fault_that_no_pass_needs_is_harmless() {
    let unused = "float f() { return nothing + ; } float g(what ever !) { } struct S { odd };
        float4 short = { 1, 2 }; Unknown u; float v = 1 +; float h() { return h(); }
        RenderState Glass { Blend = on; } static float w = missing;";
    assert_eq!(quarters(&shader(unused, "c = 0.5;"), ""), [2; 4]);
    for needed in ["f()", "g(1)", "((S)0).odd", "short", "u", "v", "h()", "w"] {
        let found = errors(&shader(unused, &format!("c = {needed};")));
        assert!(found.len() == 1 && found[0].location().unwrap().line <= 3, "{needed}: {found:?}");
    }
}

#[test]
fn several_errors_come_in_one_run_with_types_and_cures() {
    let body =
        "float3 a = c.xy;\nc = mix(a, a, 1);\nif (c > 0) c.z = colour;\nvec3 b;\nb = 1;\nbreak;";
    let found = errors(&shader("float4 color;", body));
    let lines: Vec<_> = found
        .iter()
        .map(|error| {
            format!("{} {} {}", error.location().unwrap().line, error.message, error.help.join(" "))
        })
        .collect();
    assert_eq!(
        lines,
        [
            "3 expected `float3`, found `float2` a vector is never lengthened: write `float3(value, 0)`",
            "4 there is no function `mix` HLSL calls it `lerp`",
            "5 a condition must be one value, and this is a `bool4` put it in `any(...)` or `all(...)`",
            "5 there is no variable `colour` did you mean `color`?",
            "6 there is no type `vec3` that is GLSL; HLSL has `float3`, `float4x4` and so on",
            "8 `break` stands outside any loop ",
        ]
    );
}

#[test]
fn syntax_errors_are_on_their_lines() {
    let lines = |source: &str| {
        errors(source)
            .iter()
            .map(|error| (error.code, error.location().unwrap().line))
            .collect::<Vec<_>>()
    };
    let body = "c = 1\nc = c + ;\nif (c.x) { c = 1 1; }\nfor (int i = 0; i < ; i++) { c++; }";
    assert_eq!(lines(&shader("", body)), [3, 4, 5, 6].map(|line| (Code::Syntax, line)));
    assert_eq!(
        lines(&shader("float a = 1\nfloat b = 2;\nfloat4 d : ;", "")),
        [(Code::Syntax, 1), (Code::Syntax, 3)]
    );
}

/// Each is a `float4` between 0 and 1 for the values of `p` and `n` that the test gives.
const EXPRESSIONS: [&str; 22] = [
    "tan(p) / 2",
    "asin(p) / 2",
    "acos(p) / 2",
    "atan(p) + atan2(p, -p.wzyx) / 16",
    "sinh(p) / 4 + cosh(p) / 4 + tanh(p) / 4",
    "exp2(p) / 4 - log2(p) / 16 - log10(p) / 16",
    "rsqrt(p) / 8 + sqrt(-p) / 4 + ldexp(p, -2)",
    "round(p * 3) / 8 + sign(p - 0.5) / 4.0 + 0.25",
    "smoothstep(0.1, 0.9, p)",
    "fmod(p, 0.27) + degrees(p) / 100",
    "float4(cross(p.xyz, p.wzy) + 0.5, distance(p, p.wzyx))",
    "reflect(p, normalize(p.wzyx)) / 4 + 0.5",
    "refract(normalize(p), float4(0, 0, -1, 0), 0.7)",
    "lit(p.x, p.y, 2) * dst(p, p) + faceforward(p, -p, p) / 8",
    "float4(any(p > 0.7), all(p > 0.3), n / 2, n % 2) / 2",
    "mul(p.xyz, transpose(m)).xyzz / 2 + determinant(m) / 4 + 0.25",
    "m._13_22_31_33 * lights[n % 2].color.xyzz",
    "table[n] + table[n - 1].x * p[n]",
    "mixed(p, n)",
    "searched(p.y)",
    "parts(p)",
    "picked(n)",
];

const FUNCTIONS: &str = "float4 p; int n; float3x3 m = { 1, 0, 0.5, 0, 0.5, 0.25, 0.25, 0.5, 1 };
    struct Light { float3 color; bool on; }; Light lights[2] = { 1, 0.5, 0.25, true, { float3(0, 1, 0.5), 0 } };
    static const float4 table[] = { 0.1.xxxx, 0.2.xxxx, 0.3.xxxx, 0.4.xxxx };
    float4 mixed(float4 v, int turns) { for (int i = 0; i < turns; i++) v.xy = v.yx * v.zw + 0.1; return v; }
    float searched(float x) {
        for (int i = 0; i < 4; i++) { if (i == 1) continue; if (table[i].x * 2 > x) return i / 4.0; }
        return 0.9;
    }
    void halve(inout float2 v, out int count) { v /= 2; count = v.x > 0.15 ? 2.5 : 1; }
    float4 parts(float4 v) { float count; halve(v.wx, count); sincos(v.y, v.y, v.z); return v / count; }
    float4 picked(int k) {
        float4 v = 0; v[k] = 1;
        switch (abs(k)) { case 1: v.x = 0.5; break; case 2: case 7: return 0.25; default: v.y += 0.75; break; }
        return v;
    }";

#[test]
fn the_host_computes_what_a_shader_does() {
    for expression in EXPRESSIONS {
        let in_state = format!(
            "{FUNCTIONS} technique {{ pass {{ PixelShaderConstant[0] = ((float4)({expression})); \
             PixelShader = asm {{ ps.1.1 mov r0, c0 }}; }} }}"
        );
        let in_shader = shader(FUNCTIONS, &format!("c = {expression};"));
        for scene in [
            "parameters = { p = [0.2, 0.4, 0.6, 0.8], n = 1 }",
            "parameters = { p = [0.65, 0.9, 0.35, 0.45], n = 3 }",
        ] {
            let frame = small_frame(&in_state, scene, &NoFiles).unwrap();
            assert_eq!(frame.warnings(), [], "{expression}");
            let (state, shaded) =
                (pixel(&frame), pixel(&small_frame(&in_shader, scene, &NoFiles).unwrap()));
            assert!(
                (0..4).all(|n| state[n].abs_diff(shaded[n]) <= 1),
                "{expression}: {state:?} {shaded:?}"
            );
            assert!(state.iter().any(|channel| (1..255).contains(channel)), "{expression}");
        }
    }
}

#[test]
fn a_term_that_is_used_again_is_computed_once() {
    let source = format!(
        "float p = 1; float f(float x) {{ {} return x; }} technique {{ pass {{ \
         PixelShaderConstant[0] = (f(p)); PixelShader = asm {{ ps.1.1 mov r0, c0 }}; }} }}",
        "x = (x + x) / 2;".repeat(1000)
    );
    assert_eq!(quarters(&source, "parameters.p = 0.5"), [2, 0, 0, 0]);
}

#[test]
fn parameters_have_hlsls_types() {
    let source = "struct S { bool on; int2 n; }; bool a = 0.5, b[] = { 2, 0 }; S s = { -3, 1.9, -1.9 }; \
        half2x2 m : World < float UIMin = -1, UIMax = 2 * 2; > = 1; float4 long[26]; technique { pass { } }";
    let effect = Effect::parse(source).unwrap();
    let all: Vec<_> = effect.parameters().collect();
    let shown: Vec<_> = all[..4].iter().map(|one| (&*one.type_name, &one.default[..])).collect();
    assert_eq!(
        shown,
        [
            ("bool", &[1.0][..]),
            ("bool[2]", &[1.0, 0.0]),
            ("S", &[1.0, 1.0, -1.0]),
            ("half2x2", &[1.0; 4])
        ]
    );
    assert_eq!(
        (all[3].semantic.as_deref(), all[3].range, all[4].default.len()),
        (Some("World"), Some([-1.0, 4.0]), 104)
    );
}

#[test]
fn samplers_get_the_stages_that_microsoft_gives_them() {
    let names = ["0.png", "1.png", "2.png", "3.png", "4.png"];
    let files: Vec<_> = (0..).zip(names).map(|(stage, name)| (name, dot([stage; 4]))).collect();
    let scene: String = (0..5).map(|n| format!("stage.{n}.texture = '{n}.png'\n")).collect();
    for (profile, declarations, expected) in [
        ("ps_2_0", "sampler b, idle, a;", [1, 0]),
        ("ps_2_0", "sampler idle : register(s0), a, b : register(s1);", [2, 1]),
        ("ps_2_0", "sampler a, all[4]; \n#define b all[2]", [3, 2]),
        (
            "ps_2_0",
            "sampler a : register(vs, s1) : register(ps, s3), c; static sampler b = c;",
            [3, 0],
        ),
        ("ps_1_1", "sampler a, b;", [2, 0]),
    ] {
        let source = format!(
            "{declarations}
            float read(sampler s, float2 at) {{ return tex2D(s, at).r; }}
            float4 ps(float2 t0 : TEXCOORD0, float2 t2 : TEXCOORD2) : COLOR {{ return float4(tex2D(a, t2).r, read(b, t0), 0, 0); }}
            technique {{ pass {{ PixelShader = compile {profile} ps(); }} }}"
        );
        assert_eq!(
            pixel(&small_frame(&source, &scene, &memory(&files)).unwrap())[..2],
            expected,
            "{declarations}"
        );
    }
}

#[test]
fn a_sampler_with_no_texture_reads_its_stage() {
    let files = [("a.png", dot([1; 4])), ("b.png", dot([2; 4]))];
    let source = |state| {
        shader("texture t; sampler s;", "sampler own; own = s; c = tex2D(own, c);")
            .replace("pass {", state)
    };
    for (state, expected) in [("pass {", 2), ("pass { Texture[0] = <t>;", 1)] {
        let frame =
            small_frame(&source(state), "textures = { t = 'a.png', s = 'b.png' }", &memory(&files));
        assert_eq!(pixel(&frame.unwrap()), [expected; 4]);
    }
}

#[test]
fn a_variable_or_a_choice_stands_for_a_sampler() {
    let names = ["0.png", "1.png", "2.png", "3.png"];
    let files: Vec<_> = (1..).zip(names).map(|(value, name)| (name, dot([value; 4]))).collect();
    let scene: String = (0..4).map(|n| format!("stage.{n}.texture = '{n}.png'\n")).collect();
    let samplers = "sampler all[2] : register(s0), a : register(s2), b : register(s3); int n = 1;
        float4 read(sampler s) { return tex2D(s, 0); }";
    let doubling = |n| format!("sampler s{} = all[read(s{n}).x + read(s{n}).x < 1];", n + 1);
    let doubling = format!("sampler s0 = a; {}", (0..50).map(doubling).collect::<String>());
    for (declarations, body, expected) in [
        ("", "int i = n; sampler s = all[i--]; c = read(s) + read(s) + i;", 4),
        ("", "int i = n; sampler s; s = all[i]; i = 0; c = read(s);", 2),
        ("", &format!("{doubling} c = read(s50);"), 2),
        (&doubling, "c = read(s50);", 2),
        ("", "sampler some[] = { b, all[1], a }; c = read(some[0]) + tex2D(some[n], 0);", 6),
        (
            "static sampler some[2] = { b, a };",
            "c = 0; for (int i = 0; i < 2; i++) c += (i + 1) * read(some[i]);",
            10,
        ),
        ("", "c = tex2D(n > 0 ? a : b, 0) + 2 * read(c.x > 9 ? a : b);", 11),
        (
            "float4 second(sampler p, sampler q) { sampler both[2] = { p, q }; return tex2D(both[n], 0); }",
            "c = second(a, b);",
            4,
        ),
    ] {
        let source = shader(&format!("{samplers} {declarations}"), body);
        let frame = small_frame(&source, &scene, &memory(&files)).unwrap();
        assert_eq!(pixel(&frame), [expected; 4], "{body}");
    }
    for (declarations, body) in [
        (
            "sampler grid[2][2]; float4 f(sampler row[2]) { return read(row[0]); }",
            "c = f(grid[1]);",
        ),
        ("", "sampler some[2] = { a, all[n] };"),
        ("", "sampler some[3] = { a, b };"),
    ] {
        let found = errors(&shader(&format!("{samplers} {declarations}"), body));
        assert_eq!(labels(&found), ["error[type]"], "{body}");
    }
}

#[test]
fn a_lone_files_shader_is_found_where_only_one_can_be_meant() {
    let pixel_shader = |name| {
        format!(
            "float4 {name}(float2 at : TEXCOORD0, uniform float k = 1) : COLOR {{ return k; }}\n"
        )
    };
    let vertex_shader = "float4 move(float4 at : POSITION) : POSITION { return at; }\n";
    let read = |source: &str, options: ParseOptions| {
        let effect = Effect::parse_with(source, &options).map_err(|error| error.code())?;
        assert!(effect.is_single_shader());
        let translation =
            effect.translate(&Scene::default(), &Options::default(), &NoFiles).unwrap();
        let stage = &translation.stages()[0];
        Ok((stage.name.clone(), stage.kind, effect.parameters().count()))
    };
    let (plain, both) = (ParseOptions::default, pixel_shader("shade") + vertex_shader);
    let found = |name: &str| Ok((name.to_owned(), ShaderKind::Pixel, 1));
    assert_eq!(read(&pixel_shader("shade"), plain()), found("shade"));
    assert_eq!(read(&(pixel_shader("other") + &pixel_shader("main")), plain()), found("main"));
    assert_eq!(
        read(
            &(pixel_shader("inner")
                + &pixel_shader("outer").replace("return k", "return inner(k)")),
            plain()
        ),
        found("outer")
    );
    assert_eq!(read(&both, plain()), Err(Code::EntryPoint));
    assert_eq!(read(&both, plain().profile("ps_2_0")), found("shade"));
    assert_eq!(
        read(&both, plain().function("move")),
        Ok(("move".to_owned(), ShaderKind::Vertex, 0))
    );
    assert_eq!(read(&both, plain().function("absent")), Err(Code::EntryPoint));
    assert_eq!(read(&both, plain().profile("ps_9")), Err(Code::EntryPoint));
    assert_eq!(read("float3 grey(float3 c) { return nothing; }", plain()), Err(Code::EntryPoint));
}

#[test]
fn direct3d_10_is_told_in_one_message() {
    for source in [
        "float4 ps() : SV_Target { return 1; } technique10 t { pass { SetPixelShader(CompileShader(ps_4_0, ps())); } }",
        "Texture2D<float4> t; SamplerState s; float4 main(float2 at : UV) : SV_Target { return t.Sample(s, at); }",
        "float4 ps() : COLOR { return 1; } technique t { pass { PixelShader = compile ps_4_0_level_9_1 ps(); } }",
        "float4 a; class C : I { }; @ technique11 t { }",
    ] {
        let error = Effect::parse(source).unwrap_err();
        assert_eq!(labels(error.diagnostics()), ["error[version]"], "{source}");
        assert!(error.to_string().contains("Direct3D 10"), "{error}");
    }
}

#[test]
fn a_function_fills_a_texture() {
    let source = |annotations: &str, fetch: &str| {
        let declarations = format!(
            "float gain = 2;
            float4 fill(float3 at : POSITION, float3 size : PSIZE) : COLOR {{
                return float4(at.x, abs(at.z), size.y * gain, at.x > 0.5 ? noise(3) + 1 : 0);
            }}
            texture t < string function = \"fill\"; {annotations} >;
            sampler s = sampler_state {{ Texture = <t>; }};"
        );
        shader(&declarations, &format!("c = {fetch};"))
    };
    assert_eq!(quarters(&source("int width = 2, height = 4;", "tex2D(s, 0.9)"), ""), [3, 0, 2, 4]);
    assert_eq!(
        quarters(&source("float3 Dimensions = { 2, 8, 2 };", "tex3D(s, 0.1)"), ""),
        [1, 1, 1, 0]
    );
    assert_eq!(
        quarters(
            &source(
                "string ResourceType = \"CUBE\"; int width = 4;",
                "texCUBE(s, float3(0.3, 0.1, 1))"
            ),
            ""
        ),
        [1, 4, 4, 0]
    );
}

#[test]
fn a_value_that_is_too_short_for_its_global_is_filled_with_zeros() {
    let declarations = "struct Empty { }; static const float one[1] = { 2 };
        float4 cast = ((float4)one).wzyx, whole = one, built = float4(1, (Empty)0);";
    let effect = Effect::parse(format!("{declarations} technique {{ pass {{ }} }}")).unwrap();
    let defaults: Vec<_> = effect.parameters().map(|one| &one.default[..]).collect();
    assert_eq!(defaults, [[0.0, 0.0, 0.0, 2.0], [2.0, 0.0, 0.0, 0.0], [1.0, 0.0, 0.0, 0.0]]);
}

#[test]
fn inputs_with_unknown_semantics_count_towards_the_limit() {
    let inputs: Vec<_> = (0..1000).map(|n| format!("S s{n}[65536]")).collect();
    let source = format!(
        "struct S {{ float x : ODD; }}; float4 ps({}) : COLOR {{ return 1; }} {TECHNIQUE}",
        inputs.join(", ")
    );
    let found = errors(&source);
    assert!(found.len() == 1 && found[0].message.contains("limit of 64 inputs"), "{found:?}");
}
