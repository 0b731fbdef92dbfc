//! HLSL to WGSL: the pictures of `tests/hlsl`, what the text looks like, and the limits.

use rephase::{Code, Effect, Error, FileResolver, NoFiles, Options, Scene};

use crate::support::{backends, differing_pixels, effect, files, frame, name, parsed_wgsl, png};
use crate::{pixel, small_frame};

const MIPMAPPED: &str =
    "texture t; sampler s = sampler_state { Texture = <t>; MipFilter = Linear; };";

/// An effect whose pixel shader works on `c`, and returns it.
fn shader(declarations: &str, body: &str) -> String {
    let technique = "technique { pass { PixelShader = compile ps_3_0 ps(); } }";
    format!(
        "{declarations}\nfloat4 ps(float4 c : TEXCOORD0) : COLOR {{\n{body}\nreturn c; }}\n{technique}"
    )
}

/// The pixel stage, which naga must take back.
fn translate(source: &str) -> Result<String, Error> {
    let effect = Effect::parse(source)?;
    let translation = effect.translate(&Scene::default(), &Options::default(), &NoFiles)?;
    let pixel = translation.passes().next().unwrap().pixel;
    let wgsl = pixel.translation.clone()?.to_wgsl()?;
    parsed_wgsl(&wgsl);
    Ok(wgsl)
}

#[test]
fn each_case_draws_wines_picture_on_every_back_end() {
    let mut wrong = Vec::new();
    for path in files("tests/hlsl", &["fx"]) {
        let (frame, expected) =
            (frame(&path, &Options::default()), png(&path.with_extension("png")));
        for backend in backends() {
            let differing = differing_pixels(&backend.draw(&frame), &expected);
            if 100 * differing > expected.len() / 4 {
                wrong.push(format!("{} on {}: {differing} pixels", name(&path), backend.name));
            }
        }
    }
    assert!(wrong.is_empty(), "{wrong:#?}");
}

#[test]
fn no_case_needs_the_rule_on_derivatives_switched_off() {
    for path in files("tests/hlsl", &["fx"]) {
        let (effect, resolver) = (effect(&path).unwrap(), FileResolver::default());
        let translation =
            effect.translate(&Scene::default(), &Options::default(), &resolver).unwrap();
        for stage in translation.stages() {
            let wgsl = stage.translation.as_ref().unwrap().to_wgsl().unwrap();
            parsed_wgsl(&wgsl);
            assert!(!wgsl.contains("diagnostic("), "{}:\n{wgsl}", name(&path));
        }
    }
}

#[test]
fn the_wgsl_says_what_the_author_said() {
    let border = "sampler s = sampler_state { AddressU = Border; };";
    for (declarations, body, expected) in [
        (
            "",
            "// half\nfloat4 d = c / 2; // of it\nc += d;",
            "// half\n    let d = c / 2; // of it\n    c += d;",
        ),
        ("static const float k = 2 * 1.5;", "c *= k;", "const k: f32 = 3"),
        ("int n;", "for (int i = 0; i < n; i++) c += i;", "for (var i = 0; i < uniforms.n; i++) {"),
        ("", "while (c.x < 4) c *= 2;", "while c.x < 4 && turns < MOST_TURNS {"),
        ("", "// c = a *\n//     b;\nc = 1;", "// c = a *\n    //     b;\n    c = vec4f(1);"),
        ("", "/*****\n * one *\n *   two *\n *****/\nc = 1;", "// one\n    //   two\n    c ="),
        ("static const float3 UP = { 0, 1, 0 };", "c += float4(UP, 1);", "c += vec4f(UP, 1);"),
        ("", "if (c.x > 0) c = 1; // white", "c = vec4f(1); // white\n    }"),
        ("", "c.rgb *= 2;", "c = vec4f(c.rgb * 2, c.a);"),
        ("bool on;", "if (on == false) c = 0;", "if uniforms.on == 0 {"),
        ("", "c = sqrt(c);", "sqrt(abs(c))"),
        ("", "c = pow(1 - saturate(c), 2.5);", "pow(1 - saturate(c), vec4f(2.5))"),
        ("", "c = saturate(c); c = sqrt(c);", "c = sqrt(c);"),
        ("", "c = saturate(c); if (c.x > 0) c -= 1; c = sqrt(c);", "sqrt(abs(c))"),
        ("", "c = (int)c.x;", "vec4f(trunc(c.x))"),
        ("void f(out float4 v) { v = 1; }", "f(c);", "f(&c);"),
        ("float4x4 m;", "c = mul(c, m);", "c = uniforms.m * c;"),
        (border, "c = tex2D(s, c) + tex2D(s, c.zw);", "sample_s(c.xy) + sample_s(c.zw)"),
        (
            "sampler s;",
            "if (c.x > 0) c = tex2D(s, c);",
            "textureSampleLevel(s_texture, s_sampler, c.xy, 0)",
        ),
        (MIPMAPPED, "c = tex2D(s, c); clip(c.a);", "if c.a < 0 {\n        discard;"),
        (MIPMAPPED, "for (int i = 0; i < 4; i++) if (i != 2) c = tex2D(s, c);", "if i != 2 {"),
        (MIPMAPPED, "while (c.x < 1) c += tex2D(s, c);", "diagnostic(off, derivative_uniformity);"),
        (
            "sampler a, b;",
            "c = tex2D(c.x > 0 ? a : b, c);",
            "diagnostic(off, derivative_uniformity);",
        ),
    ] {
        let wgsl = translate(&shader(declarations, body)).unwrap();
        assert!(wgsl.contains(expected), "`{expected}` is not in\n{wgsl}");
    }
}

#[test]
fn forms_that_wgsl_lacks_have_their_meaning() {
    let swap = "void swap(inout float a, inout float b) { float t = a; a = b; b = t; }";
    let both = "void both(out float a, out float b) { b = 1; a = 2; }";
    for (declarations, body, expected) in [
        ("", "c = 1; for (int i = 0; i < 2; i++) c.wzy[i] = i + 2;", [1, 1, 3, 2]),
        (
            swap,
            "c = float4(1, 2, 3, 4); swap(c.x, c.w); int n = 3; swap(n, c.y); c.z = n;",
            [4, 3, 2, 1],
        ),
        (both, "float x; both(x, x); c = x;", [1; 4]),
        ("", "float x = 1; c = x + (x = 2);", [3; 4]),
        ("", "int n = 1; c = n++; c.y = n; c.z = ++n;", [1, 2, 3, 1]),
        (
            "int k = 2;",
            "switch (k) { case 1: case 2: c = 3; if (k > 1) break; c = 1; break; default: c = 0; break; }",
            [3; 4],
        ),
        ("", "int n = 0; do { if (++n < 3) continue; break; } while (true); c = n;", [3; 4]),
        ("", "int n = 0; [unroll(2)] while (c.x < 9) n++; c = n;", [2; 4]),
        (
            "struct S { float a; }; bool on = true;",
            "S p = {1}, q = {2}; S r = p; if (on) r = q; c = r.a;",
            [2; 4],
        ),
        ("bool2x2 m = {1, 0, 0, 1};", "c = (float4)(!m ? 3 : 1) + any(m) - all(m);", [2, 4, 4, 2]),
        (
            "float w[3] = {1, 2, 3}; float last(float v[3]) { return v[2]; }",
            "w[0] = last(w); c = w[0];",
            [3; 4],
        ),
        (
            "",
            "c = float4(reflect(-1., 1.), faceforward(2., 1., -1.), length(-3.), normalize(5.));",
            [1, 2, 3, 1],
        ),
    ] {
        let source = shader(declarations, &format!("{body} c /= 4;"));
        translate(&source).unwrap_or_else(|error| panic!("{source}\n{error}"));
        let drawn = pixel(&small_frame(&source, "", &NoFiles).unwrap());
        assert_eq!(drawn.map(|channel| channel.saturating_add(8) / 63), expected, "{source}");
    }
}

#[test]
fn what_wgsl_refuses_as_a_constant_still_validates() {
    for body in [
        "int n = c.x; c = n / 0 + n % int2(1, 0).y;",
        "int2 n = c.xy; c.xy = n / int2(n.y, 0);",
        "float x = x; c = x;",
        "c = smoothstep(1, 1, c) + clamp(c, 1, 0);",
        "for (;; clip(c)) { c -= 1; if (c.x < 0) break; }",
        "return c; c = 1;",
    ] {
        if let Err(error) = translate(&shader("", body)) {
            assert!(
                error.diagnostics().iter().all(|it| it.code != Code::Internal),
                "{body}\n{error}"
            );
        }
    }
}

#[test]
fn a_shader_beyond_a_limit_is_refused() {
    let doubling =
        (1..40).map(|n| format!("float f{n}(float x) {{ return f{0}(x) + f{0}(-x); }}\n", n - 1));
    let doubling = format!("float f0(float x) {{ return x; }}\n{}", doubling.collect::<String>());
    let nested = (1..60)
        .map(|n| format!("float f{n}(float x) {{ return f{}(x){}; }}\n", n - 1, "+x".repeat(100)));
    let nested = format!("float f0(float x) {{ return x; }}\n{}", nested.collect::<String>());
    for (declarations, body) in [
        (doubling.as_str(), "c = f39(c.x);".to_owned()),
        (nested.as_str(), "c = f59(c.x);".to_owned()),
        ("float big[5000];", "c = big[c.x];".to_owned()),
        ("", "if (c.x > 0) ".repeat(110) + "c = 1;"),
        ("", "{ float4 a[4000] = (float4[4000])c.x; c = a[c.y]; }".repeat(100)),
    ] {
        let error = translate(&shader(declarations, &body)).unwrap_err();
        assert_eq!(error.diagnostics()[0].code, Code::Limit, "{error}");
    }
}

#[test]
fn a_shader_just_within_the_limit_on_depth_is_translated() {
    let sum = " + x".repeat(180);
    let callers = (1..3)
        .map(|n| format!("float f{n}(sampler s, float x) {{ return f{}(s, x){sum}; }}\n", n - 1));
    let functions = format!(
        "sampler s; float f0(sampler s, float x) {{ return tex2D(s, x).x{sum}; }}\n{}",
        callers.collect::<String>()
    );
    assert!(translate(&shader(&functions, "c = f2(s, c.x);")).unwrap().contains("fn f2("));
}
