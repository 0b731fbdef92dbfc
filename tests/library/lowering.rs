//! The IR itself, and the interface.

use naga::{Expression, Function, Handle, Literal, SwizzleComponent};
use rephase::{Code, Options, PhaseAlpha, Shader, TextureKind, Translation};

use crate::support::assert_clean_wgsl;

fn translate(source: &str, change: impl FnOnce(&mut Options)) -> Translation {
    let mut options = Options::default();
    change(&mut options);
    Shader::parse(source).unwrap().translate(&options).unwrap()
}

/// Each `vec4(x.xyz, 0)`, with its `x`.
fn resets(function: &Function) -> Vec<(Handle<Expression>, Handle<Expression>)> {
    let reset = |(handle, expression): (_, &Expression)| {
        let Expression::Compose { components, .. } = expression else { return None };
        match (&function.expressions[components[0]], &function.expressions[components[1]]) {
            (
                &Expression::Swizzle { vector, pattern, .. },
                Expression::Literal(Literal::F32(0.0)),
            ) if pattern[..3] == SwizzleComponent::XYZW[..3] => Some((handle, vector)),
            _ => None,
        }
    };
    function.expressions.iter().filter_map(reset).collect()
}

#[test]
fn each_temporary_that_crosses_is_reset_in_the_ir() {
    // Nothing reads an alpha here, and r2 does not cross.
    let source =
        "ps.1.4 texld r1, t0 texld r2, t1 mul r0, r1, r2 phase mul r0.rgb, r0, r1 +mov r0.a, v0";
    let module = translate(source, |_| ()).into_module();
    let function = &module.entry_points[0].function;
    let names: Vec<_> = resets(function)
        .into_iter()
        .map(|(reset, of)| [reset, of].map(|handle| &function.named_expressions[&handle]))
        .collect();
    assert_eq!(names, [["r0b", "r0a"], ["r1b", "r1a"]]);
    for (reset, _) in resets(function) {
        assert_eq!(&source[function.expressions.get_span(reset)], "phase");
    }

    let kept = translate(source, |options| options.phase_alpha = PhaseAlpha::Keep).into_module();
    assert_eq!(resets(&kept.entry_points[0].function), []);
}

#[test]
fn expressions_have_the_span_of_their_instruction() {
    let source = "ps.1.4\ntexld r0, t0\nmul_x2 r0, r0, r0";
    let module = translate(source, |_| ()).into_module();
    let function = &module.entry_points[0].function;
    let spans: Vec<_> = function
        .named_expressions
        .keys()
        .map(|&handle| &source[function.expressions.get_span(handle)])
        .collect();
    assert_eq!(spans, ["texld r0, t0", "mul_x2 r0, r0, r0"]);
}

#[test]
fn the_interface_is_what_the_result_depends_on() {
    let source =
        "ps.1.1 def c1, 1, 1, 1, 1 tex t0 tex t1 texbem t3, t0 mul r1, t1, c5 mad r0, t3, c1, c2";
    let interface =
        translate(source, |options| options.stages[3].kind = Some(TextureKind::D3)).interface();
    assert_eq!(
        interface.inputs.iter().map(|input| (input.name, input.location)).collect::<Vec<_>>(),
        [("t0", 2), ("t3", 5)]
    );
    assert_eq!(interface.constants.iter().map(|constant| constant.index).collect::<Vec<_>>(), [2]);
    let stages: Vec<_> = interface
        .stages
        .iter()
        .map(|stage| (stage.kind, stage.texture_binding, stage.sampler_binding))
        .collect();
    assert_eq!(stages, [(TextureKind::D2, 1, 2), (TextureKind::D3, 7, 8)]);
    assert_eq!(
        (interface.uniform_size, interface.discards, interface.writes_depth),
        (224, false, false)
    );
}

#[test]
fn the_uniforms_in_wgsl_have_the_offsets_of_the_rust_struct() {
    let translation = translate("ps.1.1 tex t0 mov r0, t0", |options| {
        options.stages[0].address[1] = rephase::Address::Border
    });
    let module = naga::front::wgsl::parse_str(&translation.to_wgsl().unwrap()).unwrap();
    let uniforms =
        module.types.iter().find(|(_, ty)| ty.name.as_deref() == Some("Uniforms")).unwrap().1;
    let naga::TypeInner::Struct { members, span } = &uniforms.inner else { panic!() };
    assert_eq!(
        members.iter().map(|member| member.offset).collect::<Vec<_>>(),
        [0, 128, 224, 320, 336, 352]
    );
    assert_eq!(*span as usize, size_of::<rephase::Uniforms>());
    assert_eq!(translation.to_json()["uniforms"]["offsets"]["border_color"], 352);
}

#[test]
fn the_entry_point_has_exactly_the_name_asked_for() {
    for name in ["main", "shade2", "a__b_", "r0a", "diffuse"] {
        let wgsl = translate("ps.1.4 texld r0, t0 mad r0, r0, c0, v0", |options| {
            (options.entry_point, options.group) = (name.into(), 2)
        })
        .to_wgsl()
        .unwrap();
        assert!(
            wgsl.contains(&format!("fn {name}(")) && wgsl.contains("@group(2) @binding(1)"),
            "{wgsl}"
        );
        assert_clean_wgsl(&wgsl);
    }
    for name in ["", "2d", "fn", "saturate", "uniforms", "a(){}"] {
        let mut options = Options::default();
        options.entry_point = name.into();
        assert_eq!(options.validate().unwrap_err().code(), Code::Options, "{name}");
    }
}

#[test]
fn dividing_by_a_known_zero_is_no_wgsl_constant_error() {
    for source in
        ["ps.1.4 phase texdepth r5 texld r0, r1_dz", "ps.1.4 def c0, 1, 1, 0, 0 texld r0, c0_dz"]
    {
        assert_clean_wgsl(&translate(source, |_| ()).to_wgsl().unwrap());
    }
}

/// The lines of the entry point's body, from the first instruction to the last.
fn body(source: &str) -> Vec<String> {
    let wgsl = translate(source, |options| options.host_clamps = true).to_wgsl().unwrap();
    assert_clean_wgsl(&wgsl);
    let lines = wgsl.lines().skip_while(|line| !line.ends_with("vec4f {")).skip(1).map(str::trim);
    let lines = lines.take_while(|&line| line != "// the output is r0");
    lines.filter(|line| !line.is_empty()).map(str::to_owned).collect()
}

fn code(source: &str) -> Vec<String> {
    body(source).into_iter().filter(|line| !line.starts_with("//")).collect()
}

#[test]
fn a_masked_write_gives_the_whole_register_a_name() {
    assert_eq!(
        code("ps.1.4 mov r0, v0 mul r0.g, r0, v1 mul r0.rgb, r0, r0 +mov r0.a, v1.b"),
        [
            "let r0a = v0;",
            "let r0b = vec3f(r0a.r, r0a.g * v1.g, r0a.b);",
            "let r0c = vec4f(r0b * r0b, v1.b);"
        ]
    );
}

#[test]
fn a_modified_source_is_built_once() {
    assert_eq!(
        code("ps.1.1 dp3 r0, v0_bx2, v0_bx2"),
        ["let v0_bx2 = v0.rgb * 2 - 1;", "let r0a = dot(v0_bx2, v0_bx2);"]
    );
}

#[test]
fn swizzles_keep_their_authors_letters() {
    assert_eq!(code("ps.1.4 mul r0, v0.w, v1.b"), ["let r0a = v0.w * v1.b;"]);
    assert_eq!(
        code("ps.1.4 dp3 r0.xyz, v0, v1 +mov r0.w, v0"),
        ["let r0a = vec4f(vec3f(dot(v0.xyz, v1.xyz)), v0.w);"]
    );
}

#[test]
fn lrp_is_mix_only_where_metal_defines_that() {
    assert_eq!(code("ps.1.4 lrp r0, v0_x2, v1, v0")[0], "let r0a = v0 + (v1 - v0) * (v0 * 2);");
    assert_eq!(
        code("ps.1.4 mov_sat r1, v0 lrp r0, 1-r1, v1, v0")[1],
        "let r0a = mix(v0, v1, 1 - r1a);"
    );
}

#[test]
fn the_authors_comments_are_kept() {
    let source = "; Mine.\r\nps.1.1\r\n;-----\r\n/* First,\r\n * copy. */\r\n\
                  ; mov r0, v1\r\nmov r0, v0 // plain\u{2028}discard;\r\n";
    let wgsl = translate(source, |_| ()).to_wgsl().unwrap();
    assert!(wgsl.starts_with("// Mine.\n\n"), "{wgsl}");
    assert_eq!(
        body(source),
        [
            "// First,",
            "// copy.",
            "// ; mov r0, v1",
            "// mov r0, v0 ; plain discard;",
            "let r0a = v0;"
        ]
    );
}
