//! Effect files: their syntax, values, techniques, and what is said of what is left out.

use rephase::{Code, Effect, NoFiles, Options, Scene};

use crate::{dot, labels, memory, pixel, small_frame};

const SHOW_C0: &str = "PixelShader = asm { ps.1.1 mov r0, c0 };";

fn one_pass(declarations: &str, states: &str) -> String {
    format!("{declarations}\ntechnique {{ pass {{ {states} }} }}")
}

fn shader_names(source: &str) -> Vec<String> {
    let effect = Effect::parse(source).unwrap();
    let translated = effect.translate(&Scene::default(), &Options::default(), &NoFiles).unwrap();
    translated
        .shaders()
        .iter()
        .map(|shader| {
            format!("{}{}", shader.name, if shader.translation.is_ok() { "" } else { "!" })
        })
        .collect()
}

#[test]
fn constant_expressions() {
    let declarations = "float a = 0.2, b; static const float4 s = a * 2; int n = 3; \
        vector<float, 4> v = { 0.2f, .4, 6e-1, 1 };
        float2 list[] = { 0, 0.2, 0.4, 0.6 }; const dword SLOT = 0; float4 short = { 0, 0.2 };
        typedef float4 color; cbuffer B : register(b0) { color aliased = { 1, 0, 0, 1 }; };";
    for (value, scene, expected) in [
        ("<a>", "", [51, 0, 0, 0]),
        ("(s)", "parameters.a = 0.3", [153; 4]),
        ("float4(v.zy, b, n / 2)", "", [153, 102, 0, 255]),
        ("float4<1, 0, 0.2, 1>", "", [255, 0, 51, 255]),
        ("(1 - -v * -0.5 * 2)", "", [204, 153, 102, 0]),
        ("((float3) list[1].y)", "", [153, 153, 153, 0]),
        ("(normalize(float2(3, 4)) * saturate(n))", "", [153, 204, 0, 0]),
        ("(n > 2 && !b ? lerp(v, 1, 1 / 3.0) : 0)", "", [119, 153, 187, 255]),
        ("float3(dot(v.xy, 1), length(v.xx * float2(3, 4)), n % 2 & 3)", "", [153, 255, 255, 0]),
        (
            "(mul(v.xy, float2x2(0, 1, 1, 1)).xyxy * float4(1, 1, mul(float2x2(0, 5, 0, 0), v.xx)))",
            "",
            [102, 153, 102, 0],
        ),
        ("{ list[1], float2(1, 0) }", "", [102, 153, 255, 0]),
        ("((float4)float2(1, 0.2) + short)", "", [255, 102, 0, 0]),
        ("<aliased>", "", [255, 0, 0, 255]),
        ("<v>", "parameters.v = 0x33FF6600", [255, 102, 0, 51]),
    ] {
        let frame = small_frame(
            &one_pass(declarations, &format!("PixelShaderConstant4[SLOT] = {value}; {SHOW_C0}")),
            scene,
            &NoFiles,
        )
        .unwrap();
        assert_eq!((pixel(&frame), frame.warnings()), (expected, &[][..]), "{value}");
    }
}

#[test]
fn direct3ds_own_names_are_numbers_in_states_and_initialisers() {
    let source = one_pass(
        "dword kept = D3DBLEND_DESTCOLOR; dword test = D3DZB_FALSE;",
        &format!(
            "AlphaBlendEnable = true; SrcBlend = <kept>; DestBlend = D3DBLEND_ONE; ZEnable = <test>;
             PixelShaderConstant[0] = {{ 1, 0.5, 0, 0 }}; {SHOW_C0}"
        ),
    );
    let frame = small_frame(&source, "clear = [0.4, 0.4, 0.4, 0.4]", &NoFiles).unwrap();
    assert_eq!((pixel(&frame), frame.warnings()), ([204, 153, 102, 102], &[][..]));
}

#[test]
fn every_assembly_shader_is_found_and_a_faulty_one_hides_none() {
    let source = r#"
        struct V { float4 p : POSITION; };  string s = "asm { }";  /* /* asm { */
        vertexshader vs = decl { stream 0; float v0[3]; } asm { vs.1.1 mov oPos, v0 ; not } the end
        };
        pixelshader Unused = asm { ps.1.1; a {remark};
            mov r0, v0; };
        pixelshader unused = asm { ps.1.1 mull r0 }
        pixelshader later = asm { ps_2_0 mov oC0, c0 };
        pixelshader Engine() { asm { ps.1.1 mov r0, v1 } }
        technique A < string a = ">"; > { pass { VertexShader = <vs>; PixelShader = asm { ps.1.1 mov r0, v0 } } };"#;
    assert_eq!(shader_names(source), ["A_pass0", "Unused", "unused_2!", "Engine"]);
    let effect = Effect::parse(source).unwrap();
    let at = effect.shaders()[1].shader.as_ref().unwrap_err().diagnostics()[0].location().unwrap();
    assert_eq!((at.line, at.column), (7, 43));
}

#[test]
fn a_technique_that_does_not_parse_hides_no_other() {
    let source = format!(
        "technique10 later {{ pass {{ SetPixelShader(NULL); }} }} \
        technique typo {{ pass {{ ZEnable = true {SHOW_C0} }} }}
        technique listed {{ pass {{ PixelShader = asm {{ preshader mul c0.x, c0.x, c1.x
            ps_1_1 mov r0, v0 }}; }} }}"
    );
    assert_eq!(shader_names(&source), ["typo_3!", "listed_pass0", "typo"]);
    let frame = small_frame(&source, "", &NoFiles).unwrap();
    assert_eq!(pixel(&frame), [255; 4]);
    assert_eq!(labels(frame.warnings()), ["warning[state]", "note[technique]", "note[technique]"]);
    assert!(frame.warnings()[0].message.ends_with("nothing sets `c0`"));
    assert_eq!(
        small_frame(&source, "technique = 'typo'", &NoFiles).unwrap_err().code(),
        Code::Syntax
    );
}

#[test]
fn a_sampler_state_may_stand_in_the_pass() {
    let source = one_pass(
        "texture t;",
        "Sampler[0] = sampler_state { Texture = <t>; }; \
         PixelShader = asm { ps.1.1 tex t0 mov r0, t0 };",
    );
    assert_eq!(
        pixel(
            &small_frame(&source, "textures.t = 'a.png'", &memory(&[("a.png", dot([1, 2, 3, 4]))]))
                .unwrap()
        ),
        [1, 2, 3, 4]
    );
}

#[test]
fn an_engines_block_may_lack_its_last_brace() {
    let frame = small_frame("PixelShader Sea { asm { ps.1.1 mov r0, v0 }", "", &NoFiles).unwrap();
    assert_eq!(labels(frame.warnings()), ["warning[syntax]", "note[technique]"]);
    assert_eq!(
        Effect::parse("technique { pass { PixelShader = asm { ps.1.1 mov r0, v0")
            .unwrap_err()
            .code(),
        Code::Syntax
    );
}

#[test]
fn a_shader_is_translated_twice_only_where_a_state_changes_its_code() {
    let passes = |second| {
        format!(
            "pixelshader p = asm {{ ps.1.1 mov r0, v0 }}; \
             technique T {{ pass A {{ PixelShader = <p>; }} pass B {{ {second} }} }}"
        )
    };
    assert_eq!(shader_names(&passes("AlphaBlendEnable = true; AddressU[0] = Border;")), ["p"]);
    assert_eq!(shader_names(&passes("AlphaTestEnable = true; AlphaFunc = Less;")), ["p", "p_T_B"]);
}

#[test]
fn the_first_technique_that_can_be_drawn_is_the_default() {
    let source = format!(
        "technique fixed {{ pass {{ ColorOp[0] = Add; }} }} \
         technique broken {{ pass {{ PixelShader = asm {{ ps.1.1 mull }}; }} }}
         technique red {{ pass {{ PixelShaderConstant[0] = {{ 1, 0, 0, 1 }}; {SHOW_C0} }} }} \
         technique partly {{ pass {{ {SHOW_C0} }} pass {{ PixelShader = NULL; }} }}"
    );
    let frame = |scene| small_frame(&source, scene, &NoFiles);
    assert_eq!(pixel(&frame("").unwrap()), [255, 0, 0, 255]);
    assert_eq!(labels(frame("").unwrap().warnings()), ["note[technique]"; 2]);
    assert_eq!(pixel(&frame("technique = 'partly'").unwrap()), [255; 4]);
    assert_eq!(pixel(&frame("technique = 'fixed'").unwrap()), [255; 4]);
    assert_eq!(frame("technique = 'broken'").unwrap_err().code(), Code::Syntax);
    assert!(
        frame("technique = 'rde'").unwrap_err().diagnostics()[0].help[0]
            .starts_with("did you mean `red`?")
    );
}

#[test]
fn a_note_names_the_macro_that_switches_assembly_off() {
    let source = format!(
        "technique {{ pass {{ }} }}\n#if defined(OLD) && 1\n{}\n#endif",
        one_pass("", SHOW_C0)
    );
    let frame = small_frame(&source, "", &NoFiles).unwrap();
    let note = &frame.warnings()[0];
    assert_eq!((note.location().unwrap().line, &*note.help[0]), (2, "`-D OLD` may switch it on"));
}

#[test]
fn a_shader_array_follows_its_index_and_a_stateblock_gives_its_states() {
    let declarations = "int pick; float4 grey(uniform float k) : COLOR { return k; }
        PixelShader all[] = { asm { ps.1.1 def c0, 1, 1, 1, 1 mov r0, c0 }, compile ps_2_0 grey(0.2) };
        stateblock inner = stateblock_state { ColorWriteEnable = Red | Alpha; };
        stateblock outer = stateblock_state { StateBlock = <inner>; PixelShader = (all[pick * pick]); };";
    let drawn = |scene| {
        pixel(
            &small_frame(&one_pass(declarations, "StateBlock = (outer);"), scene, &NoFiles)
                .unwrap(),
        )
    };
    assert_eq!([drawn(""), drawn("parameters.pick = -1")], [[255, 0, 0, 255], [51, 0, 0, 51]]);
}

#[test]
fn a_decl_block_that_counts_up_is_read_by_its_types() {
    let scene = "[mesh]\nposition = [[-9, -9, 0], [0, 9, 0], [9, -9, 0]]\ncolor0 = [[1, 0, 1], [1, 0, 1], [1, 0, 1]]";
    for register in ["v1", "v5"] {
        let states = format!(
            "VertexShader = decl {{ stream 0; float v0[3]; d3dcolor {register}; }} \
             asm {{ vs.1.1 mov oPos, v0 mov oD0, {register} }};"
        );
        assert_eq!(
            pixel(&small_frame(&one_pass("", &states), scene, &NoFiles).unwrap()),
            [255, 0, 255, 255]
        );
    }
}

#[test]
fn what_is_left_out_is_said_once() {
    for (declarations, states, expected) in [
        (
            "",
            "CullMode = None; ColorArg1[0] = Texture | Complement; StencilEnable = false; \
             TexCoordIndex[1] = 1; VertexShader = NULL;",
            &[][..],
        ),
        ("float unread = what(1);", "Texture[7] = NULL; VertexBlend = 0Weights;", &[]),
        ("", "FillMode = Wireframe; fillmode = 1;", &["note[state]"]),
        ("", "AlphaBlendEnabel = true; alphablendenabel = 1;", &["note[state]"]),
        ("", "SrcBlend = Bogus; ZFunc = 9; Texture[0] = <nothing>;", &["warning[state]"; 3]),
        ("float x = what(1);", "PixelShaderConstant[0] = <x>;", &["warning[state]"]),
        (
            "stateblock b = stateblock_state { StateBlock = <b>; };",
            "StateBlock = <b>;",
            &["warning[state]"],
        ),
    ] {
        let frame =
            small_frame(&one_pass(declarations, &format!("{states} {SHOW_C0}")), "", &NoFiles)
                .unwrap();
        assert_eq!(labels(frame.warnings()), expected, "{states}");
    }
}

#[test]
fn a_texture_comes_from_the_scene_or_else_from_its_annotation() {
    let files = [("named.png", dot([1, 2, 3, 4])), ("given.png", dot([5, 6, 7, 8]))];
    let source = |file| {
        let declarations = format!(
            "texture t < string name = \"{file}\"; >; \
             sampler s : register(s1) = sampler_state {{ Texture = (t); }};"
        );
        one_pass(&declarations, "Texture[0] = <t>; PixelShader = asm { ps.1.1 tex t1 mov r0, t1 };")
    };
    let frame = |file, scene| small_frame(&source(file), scene, &memory(&files)).unwrap();
    assert_eq!(pixel(&frame("named.png", "")), [1, 2, 3, 4]);
    assert_eq!(pixel(&frame("named.png", "textures.t = 'given.png'")), [5, 6, 7, 8]);
    assert_eq!(pixel(&frame("named.png", "stage.0.texture = 'given.png'")), [5, 6, 7, 8]);
    assert_eq!(
        labels(frame("absent.png", "").warnings()),
        ["note[texture]", "warning[unbound-stage]"]
    );
}
