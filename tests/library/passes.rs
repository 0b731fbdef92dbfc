//! Whole passes: what they draw on, how their stages link, and what changes without a rebuild.

use rephase::gpu::{Host, Rebuilt};
use rephase::{Code, Effect, Frame, NoFiles, Options, Scene, ShaderKind, cpu, wgpu};

use crate::support::{assert_match, backends, differing_pixels, frame_with, root};
use crate::{labels, memory, pixel, small_frame};

/// Covers the target with the colour `c4`, if `c0` to `c3` hold the identity or the camera.
const VERTEX: &str =
    "VertexShader = asm { vs.1.1  dcl_position v0  m4x4 oPos, v0, c0  mov oD0, c4 };";
const PIXEL: &str = "PixelShader = asm { ps.1.4  mov r0, v0 };";
const TRIANGLE: &str =
    "camera.eye = [0, 0, -3]\n[mesh]\nposition = [[-9, -9, 0], [0, 9, 0], [9, -9, 0]]\n";

fn pair(states: &str) -> String {
    format!(
        "float4x4 m : WorldViewProjection;  float4 tint = {{ 1, 0, 0, 1 }};  bool blends;
         technique t {{ pass p {{
             VertexShaderConstant[0] = <m>;  VertexShaderConstant[4] = <tint>;  {VERTEX} {PIXEL} {states}
         }} }}"
    )
}

fn first_look(effect: &str, keys: &[(&str, &str)]) -> Frame {
    let mut scene = Scene::default();
    scene.set("size", [32.0, 32.0]).unwrap();
    keys.iter().for_each(|(key, value)| scene.set(key, rephase::Value::parse(value)).unwrap());
    Frame::new(&Effect::parse(effect).unwrap(), &scene, &Options::default(), &NoFiles).unwrap()
}

fn centre(frame: &Frame) -> [u8; 4] {
    let picture = cpu::render(frame);
    picture.rgba.as_chunks().0[(picture.width * (picture.height / 2) + picture.width / 2) as usize]
}

/// On every back end, which must agree.
fn drawn(effect: &str, scene: &str) -> [u8; 4] {
    let frame = small_frame(effect, scene, &NoFiles).unwrap();
    for backend in backends() {
        assert_eq!(differing_pixels(&backend.draw(&frame), &pixel(&frame)), 0, "{}", backend.name);
    }
    pixel(&frame)
}

#[test]
fn the_quad_stays_for_a_scene_file_with_no_mesh() {
    let frame = small_frame(&pair(""), "", &NoFiles).unwrap();
    assert_eq!((pixel(&frame), frame.has_mesh()), ([255; 4], false));
    assert!(frame.warnings()[0].help[0].contains("--mesh"), "{:?}", frame.warnings());
    assert_eq!(drawn(&pair(""), TRIANGLE), [255, 0, 0, 255]);
    assert!(!first_look(&pair(""), &[("inputs.v0", "0,1,0,1")]).has_mesh());
    assert!(first_look(&pair(""), &[]).has_mesh());
}

#[test]
fn each_way_to_write_a_samplers_filters_gives_the_same_states() {
    let states = |sampler: &str| {
        let source = format!(
            "texture t; {sampler};
             float4 ps(float2 uv : TEXCOORD0) : COLOR {{ return tex2D(s, uv); }}
             technique {{ pass {{ PixelShader = compile ps_2_0 ps(); }} }}"
        );
        let effect = Effect::parse(&source).unwrap();
        let translation =
            effect.translate(&Scene::default(), &Options::default(), &NoFiles).unwrap();
        assert_eq!(translation.diagnostics(), [], "{sampler}");
        translation.to_json()["techniques"].clone()
    };
    let spelled_out = |[min, mag, mip]: [&str; 3]| {
        states(&format!(
            "sampler s = sampler_state {{ Texture = <t>; MinFilter = {min}; MagFilter = {mag}; MipFilter = {mip}; }}"
        ))
    };
    let (linear, mixed) = (spelled_out(["Linear"; 3]), spelled_out(["Point", "Linear", "Point"]));
    assert_ne!(linear, mixed);
    for (sampler, expected) in [
        ("sampler s = sampler_state { Texture = <t>; Filter = Linear; }", &linear),
        ("sampler s : register(s0) { Texture = <t>; filter = min_mag_mip_linear; }", &linear),
        ("sampler2D s { Texture = (t); Filter = Point; MagFilter = Linear; }", &mixed),
        ("texture u {}; sampler s { Texture = <t>; Filter = 2; }", &linear),
        ("SamplerState s { Texture = <t>; Filter = MIN_POINT_MAG_LINEAR_MIP_POINT; }", &mixed),
    ] {
        assert_eq!(&states(sampler), expected, "{sampler}");
    }
}

#[test]
fn a_depth_bias_pushes_nothing_out_of_view() {
    for (depth, bias, red) in [(0.0, -0.001, 255), (1.0, 0.001, 255), (-0.5, -0.001, 0)] {
        let effect = format!(
            "float4 vs(float4 p : POSITION) : POSITION {{ return float4(p.xy, {depth:?}, 1); }}
             float4 ps() : COLOR {{ return 1; }}
             technique {{ pass {{
                 DepthBias = {bias}; VertexShader = compile vs_2_0 vs(); PixelShader = compile ps_2_0 ps();
             }} }}"
        );
        assert_eq!(drawn(&effect, TRIANGLE)[0], red, "{depth}");
    }
}

#[test]
fn a_lone_pixel_shader_takes_the_scenes_vertex_shader() {
    let files = [("v.vsh", "vs.1.1\nm4x4 oPos, v0, c0\nmov oD0, v1")];
    let scene = format!(
        "vertex_shader = 'v.vsh'\nvertex_constants.c0 = 'WorldViewProjection'\nvertex_inputs.v1 = 'color1'\n\
         {TRIANGLE}color1 = [[0, 1, 0], [0, 1, 0], [0, 1, 0]]"
    );
    let frame = small_frame("ps.1.1 mov r0, v0", &scene, &memory(&files)).unwrap();
    assert_eq!(pixel(&frame), [0, 255, 0, 255]);
    let error =
        small_frame("ps.1.1 mov r0, v0", &scene, &memory(&[("v.vsh", "ps.1.1 mov r0, v0")]));
    assert_eq!(error.unwrap_err().code(), Code::Scene);
}

#[test]
fn reading_what_the_vertex_shader_never_wrote_is_a_warning() {
    let effect = pair("PixelShader = asm { ps.1.4  texcrd r0.rgb, t3  mov r0.a, v0 };");
    let frame = small_frame(&effect, TRIANGLE, &NoFiles).unwrap();
    assert_eq!(labels(frame.warnings()), ["warning[link]"]);
    assert!(frame.warnings()[0].message.contains("texcoord3"));
    assert_eq!(pixel(&frame), [0, 0, 0, 255]);
}

#[test]
fn every_pass_gets_two_stages_and_equal_ones_are_shared() {
    let effect = format!(
        "technique t {{ pass a {{ {PIXEL} }} pass b {{ ZEnable = 1; }} pass c {{ PixelShader = null; }} }}"
    );
    let effect = Effect::parse(effect).unwrap();
    let translated = effect.translate(&Scene::default(), &Options::default(), &NoFiles).unwrap();
    let names = translated.passes().map(|pass| [&*pass.vertex.unwrap().name, &*pass.pixel.name]);
    let vertex = "t_a_fixed_vs";
    assert_eq!(
        names.collect::<Vec<_>>(),
        [[vertex, "t_a"], [vertex, "t_a"], [vertex, "t_c_fixed_ps"]]
    );
    assert_eq!((translated.shaders().len(), translated.stages().len()), (1, 3));
}

#[test]
fn fixed_function_names_the_state_behind_each_step() {
    let frame = frame_with(
        &root("tests/conformance/passes/fixed_light_spot.fx"),
        &Options::default(),
        |_| (),
    );
    let text = |kind| frame.stages().find(|stage| stage.kind() == kind).unwrap().to_wgsl().unwrap();
    assert!(text(ShaderKind::Vertex).contains("// LightType[0] = Spot"));
    assert!(text(ShaderKind::Pixel).contains("// ColorOp[0] = Modulate(Texture, Current)"));
}

#[test]
fn vertices_blend_by_weight_by_index_and_by_tween() {
    let effect = |states: &str| {
        format!(
            "technique t {{ pass p {{ {states}
                WorldTransform[0] = {{ 1,0,0,0, 0,1,0,0, 0,0,1,0, 0,0,0,1 }};
                WorldTransform[1] = {{ 1,0,0,0, 0,1,0,0, 0,0,1,0, 0,0,4,1 }};
                FogEnable = true; FogVertexMode = Linear; FogStart = 3; FogEnd = 7; }} }}"
        )
    };
    let scene = format!(
        "{TRIANGLE}blendweight = [0.75, 0.75, 0.75]\nblendindices = [[1, 0], [1, 0], [1, 0]]\n\
         position1 = [[-9, -9, 4], [0, 9, 4], [9, -9, 4]]"
    );
    let grey = |states| drawn(&effect(states), &scene)[0];
    assert_eq!(grey(""), 255);
    assert_eq!(grey("VertexBlend = 1Weights;"), 191);
    assert_eq!(grey("VertexBlend = 1Weights; IndexedVertexBlendEnable = true;"), 64);
    assert_eq!(grey("VertexBlend = Tweening; TweenFactor = 0.4;"), 153);
}

#[test]
fn depth_bias_lets_a_second_pass_win_or_lose() {
    let effect = |bias: &str| {
        let second = "ZFunc = Less; TextureFactor = 0xff0000ff; ColorOp[0] = SelectArg1; ColorArg1[0] = TFactor;";
        format!("technique t {{ pass a {{ }} pass b {{ {second} {bias} }} }}")
    };
    let slanted =
        "[mesh]\nposition = [[-9, -9, -1], [0, 9, 1], [9, -9, -1]]\n[camera]\neye = [0, 0, -3]";
    assert_eq!(drawn(&effect(""), slanted), [255; 4]);
    assert_eq!(drawn(&effect("DepthBias = 0.001;"), slanted), [255; 4]);
    for bias in ["DepthBias = -0.001;", "ZBias = 8;", "SlopeScaleDepthBias = -1;"] {
        assert_eq!(drawn(&effect(bias), slanted), [0, 0, 255, 255], "{bias}");
    }
}

#[test]
fn exponential_table_fog_is_computed_at_each_pixel_under_ps_1_x() {
    // The corners are at depths of 2 and 4, and the middle at 3, where e^-(0.4 * 3)^2 is 0.237.
    let scene = "size = [65, 65]\n[mesh]\nposition = [[-9, -9, -1], [0, 9, 1], [9, -9, -1]]\n[camera]\neye = [0, 0, -3]";
    let effect = format!(
        "technique t {{ pass p {{ {PIXEL} FogEnable = 1; FogTableMode = Exp2; FogDensity = 0.4; }} }}"
    );
    let scene = Scene::parse(scene, "fog.toml").unwrap();
    let frame =
        Frame::new(&Effect::parse(effect).unwrap(), &scene, &Options::default(), &NoFiles).unwrap();
    assert!(centre(&frame)[0].abs_diff(60) <= 1, "{:?}", centre(&frame));
}

#[test]
fn a_literal_vector_for_a_border_is_what_microsofts_compiler_makes_of_it() {
    let effect = |color: &str| {
        format!(
        "float4 red = {{ 1, 0, 0, 1 }};  sampler s = sampler_state {{ AddressU = Border; BorderColor = {color}; }};
         float4 f() : COLOR {{ return tex2D(s, 2); }}  technique t {{ pass p {{ PixelShader = compile ps_2_0 f(); }} }}")
    };
    assert_eq!(drawn(&effect("0xff00ff00"), ""), [0, 255, 0, 255]);
    assert_eq!(drawn(&effect("<red>"), ""), [255, 0, 0, 255]);
    assert_eq!(drawn(&effect("float4(200, 1, 1, 1)"), ""), [0, 0, 200, 0]);
}

#[test]
fn a_change_of_parameter_camera_or_time_rebuilds_nothing() {
    let path = root("tests/conformance/passes/vs_ps14_two_phase.fx");
    let renderer = backends()[0].renderer.as_ref().unwrap();
    let mut frame = frame_with(&path, &Options::default(), |_| ());
    let (mut canvas, before) = (renderer.prepare(&frame).unwrap(), cpu::render(&frame).rgba);
    frame.set("camera.eye", [2.0, 1.0, -2.0]).unwrap();
    frame.set("time", 3.0).unwrap();
    assert_eq!(canvas.update(&frame).unwrap(), Rebuilt::default());
    let anew = frame_with(&path, &Options::default(), |scene| {
        scene.set("camera.eye", [2.0, 1.0, -2.0]).unwrap();
        scene.set("time", 3.0).unwrap();
    });
    canvas.draw().unwrap();
    let after = canvas.read().unwrap().rgba;
    assert_match(&after, &cpu::render(&anew).rgba);
    assert!(differing_pixels(&after, &before) > 500);
    assert_eq!(canvas.update(&anew).unwrap(), Rebuilt::default());
    let culled = frame_with(&path, &Options::default(), |scene| scene.set("cull", "cw").unwrap());
    assert_eq!(canvas.update(&culled).unwrap().pipelines, 1);
}

#[test]
fn a_frame_refuses_what_it_cannot_change() {
    let mut frame = small_frame(&pair("AlphaBlendEnable = <blends>;"), TRIANGLE, &NoFiles).unwrap();
    frame.set("parameters.tint", [0.0, 0.0, 1.0, 1.0]).unwrap();
    assert_eq!(pixel(&frame), [0, 0, 255, 255]);
    for (key, value) in [
        ("parameters.blends", 1.0),
        ("parameters.tnit", 1.0),
        ("camera.fov", 0.0),
        ("alpha_test.ref", 1.0),
    ] {
        assert_eq!(frame.set(key, value).unwrap_err().code(), Code::Scene, "{key}");
    }
    assert_eq!(pixel(&frame), [0, 0, 255, 255]);
}

#[test]
fn half_an_orbit_shows_the_back() {
    let mut frame = small_frame(&pair(""), TRIANGLE, &NoFiles).unwrap();
    frame.orbit(180.0, 10.0, 1.5);
    assert_eq!(pixel(&frame), [0; 4]);
    frame.orbit(180.0, -10.0, 1.0);
    assert_eq!(pixel(&frame), [255, 0, 0, 255]);
}

const UNNAMED: &str = "
    float4x4 g_mWorldViewProj;  float3 vLightDir;  float4 MaterialDiffuse;  float fTime;  float4 glow;
    texture NormalMap;  sampler bumps = sampler_state { Texture = <NormalMap>; };
    void vertex(inout float4 p : POSITION, float3 n : NORMAL, inout float2 uv : TEXCOORD0, out float4 c : COLOR) {
        p = mul(p, g_mWorldViewProj);  c = abs(dot(n, vLightDir)) * MaterialDiffuse + glow + sin(fTime);
    }
    float4 shade(float4 c : COLOR, float2 uv : TEXCOORD0) : COLOR { return c * tex2D(bumps, uv); }
    technique t { pass p { VertexShader = compile vs_2_0 vertex(); PixelShader = compile ps_2_0 shade(); } }";

#[test]
fn stand_ins_go_by_the_usual_names_and_one_note_lists_them() {
    let frame = first_look(UNNAMED, &[]);
    let [note] = frame.warnings() else { panic!("{:?}", frame.warnings()) };
    for listed in
        ["sphere", "g_mWorldViewProj", "vLightDir", "MaterialDiffuse", "fTime", "NormalMap"]
    {
        assert!(note.message.contains(listed), "{note}");
    }
    assert!(note.message.ends_with("nothing for `glow`, so 0") && frame.is_animated());
    // The light comes from the side, so the middle is dim.
    let rgba = cpu::render(&frame).rgba;
    assert!(rgba.chunks(4).filter(|pixel| pixel[2] > 50).count() > 50 && rgba[..4] == [0; 4]);
    assert!(frame.diagnose(&cpu::render(&frame)).is_empty());
}

const BY_ROWS: &str =
    "vs.1.1  dcl_position v0  dcl_normal v1  mul r0, v0.y, c5  mad r0, c4, v0.x, r0
    mad r0, v0.z, c6, r0  add oPos, r0, c7  mov oD0, -v1";

#[test]
fn a_position_that_is_summed_by_rows_gets_the_camera_too() {
    let by_columns = "vs.1.1  dcl_position v0  dcl_normal v1  m4x4 oPos, v0, c8  mov oD0, -v1";
    let [rows, columns] =
        [BY_ROWS, by_columns].map(|text| cpu::render(&first_look(text, &[])).rgba);
    assert!(rows.iter().any(|&byte| byte > 0));
    assert_eq!(differing_pixels(&rows, &columns), 0);
}

#[test]
fn a_matrix_on_the_left_of_mul_is_given_as_its_transpose() {
    let turned = UNNAMED.replace("mul(p, g_mWorldViewProj)", "mul(g_mWorldViewProj, p)");
    let [usual, turned] = [UNNAMED, &turned].map(|effect| first_look(effect, &[]));
    assert_eq!(differing_pixels(&cpu::render(&usual).rgba, &cpu::render(&turned).rgba), 0);
    assert!(turned.warnings()[0].message.contains("transposed"));
    assert!(turned.scene_template().contains("WorldViewProjectionTranspose"));
}

#[test]
fn a_video_players_shader_gets_the_size_of_the_picture() {
    let shader = "float4 p0 : register(c0); float4 p1 : register(c1);
        float4 main() : COLOR { return float4(p0.xy * p1.xy, p0.z, 1); }";
    assert_eq!(centre(&first_look(shader, &[])), [255, 255, 0, 255]);
}

#[test]
fn the_scene_template_draws_the_same_picture() {
    let lone = "vs.1.1  dcl_position v0  dcl_normal v1  m4x4 oPos, v0, c8  mov oD0, -v1";
    for effect in [UNNAMED, lone, BY_ROWS, "ps.1.4  texld r2, t0  mov r0, r2"] {
        let frame = first_look(effect, &[]);
        let scene = Scene::parse(frame.scene_template(), "template.toml").unwrap();
        let again =
            Frame::new(&Effect::parse(effect).unwrap(), &scene, &Options::default(), &NoFiles)
                .unwrap();
        assert_eq!(again.warnings(), []);
        assert!(centre(&frame) != [0; 4]);
        assert_eq!(differing_pixels(&cpu::render(&frame).rgba, &cpu::render(&again).rgba), 0);
    }
}

#[test]
fn an_empty_or_flat_picture_names_its_cause_and_the_cure_works() {
    let front = [("mesh.shape", "quad")];
    let cases: [(String, &[_], _, _); 4] = [
        (pair("CullMode = CW;"), &front, "culled", ("cull", "none")),
        (pair("ZFunc = Equal;"), &[], "depth test", ("depth_test.enabled", "false")),
        (
            pair("StencilEnable = 1; StencilFunc = Less; StencilRef = 9;"),
            &[],
            "stencil",
            ("stencil_test", "false"),
        ),
        (
            pair("").replace("= { 1, 0, 0, 1 }", ""),
            &[],
            "`tint` is 0",
            ("parameters.tint", "1,1,1,1"),
        ),
    ];
    for (effect, keys, cause, cure) in cases {
        let frame = first_look(&effect, keys);
        let notes = frame.diagnose(&cpu::render(&frame));
        assert!(notes[0].message.contains(cause), "{notes:?}");
        assert!(notes[0].help[0].contains(&format!(
            "{}={}",
            cure.0.trim_start_matches("parameters."),
            cure.1
        )));
        assert_ne!(centre(&first_look(&effect, &[keys, &[cure]].concat())), [0; 4]);
    }
    let unset =
        small_frame(&pair("").replace(" : WorldViewProjection", ""), TRIANGLE, &NoFiles).unwrap();
    assert!(
        unset.diagnose(&cpu::render(&unset))[0].message.contains("nothing sets the matrix `m`")
    );
    let unset = small_frame(UNNAMED, TRIANGLE, &NoFiles).unwrap();
    let cure = &unset.diagnose(&cpu::render(&unset))[0].help[0];
    assert!(cure.contains("--set g_mWorldViewProj=WorldViewProjection"), "{cure}");
}

#[test]
fn a_script_that_draws_nothing_leaves_the_clear_colour() {
    let effect = format!(
        r#"texture t : RENDERCOLORTARGET;
           technique a <string Script = "LoopByCount=0; Pass=p; LoopEnd=;";> {{ pass p {{ {PIXEL} }} }}"#
    );
    assert_eq!(drawn(&effect, "clear = [0, 1, 0, 1]"), [0, 255, 0, 255]);
}

#[test]
fn a_script_may_clear_as_rendermonkey_writes_it() {
    let effect = format!(
        r#"texture t : RENDERCOLORTARGET;
           technique {{ pass p <string Script = "ClearColor = (10, 20, 30, 40);" "ClearDepth = 0.000000;";> {{
               ZEnable = True; ZFunc = Less; {PIXEL}
           }} }}"#
    );
    assert_eq!(drawn(&effect, ""), [10, 20, 30, 40]);
}

#[test]
fn depth_buffers_are_limited_as_targets_are() {
    let frame = |count: usize| {
        let each = |text: fn(usize) -> String| (0..count).map(text).collect::<String>();
        let textures = each(|n| format!("texture d{n} : RENDERDEPTHSTENCILTARGET;"));
        let script = each(|n| format!("RenderDepthStencilTarget=d{n}; Pass=p;"));
        let effect = format!(
            r#"texture t : RENDERCOLORTARGET <int2 Dimensions = {{ 16384, 16384 }};>; {textures}
               technique a <string Script = "RenderColorTarget=t; {script}";> {{
                   pass p {{ ZEnable = True; {PIXEL} }}
               }}"#
        );
        small_frame(&effect, "", &NoFiles)
    };
    assert!(frame(2).is_ok());
    assert_eq!(frame(3).unwrap_err().code(), Code::Limit);
}

#[test]
fn a_script_that_never_ends_is_refused() {
    let effect = |script: &str| {
        format!(
            r#"texture t : RENDERCOLORTARGET; technique a <string Script = "{script}";> {{ pass p {{ {PIXEL} }} }}"#
        )
    };
    for script in ["LoopByCount=1e18; Pass=p; LoopEnd=;", &"LoopByCount=9; Clear=Color;".repeat(99)]
    {
        assert_eq!(small_frame(&effect(script), "", &NoFiles).unwrap_err().code(), Code::Limit);
    }
    let frame = small_frame(&effect("Pass=q; Paint=it; Pass=p;"), "", &NoFiles).unwrap();
    assert_eq!(labels(frame.warnings()), ["warning[technique]"; 2]);
}

#[test]
fn a_host_is_told_what_its_vertex_lacks() {
    let effect = Effect::parse(pair("")).unwrap();
    let translated = effect.translate(&Scene::default(), &Options::default(), &NoFiles).unwrap();
    let renderer = backends()[0].renderer.as_ref().unwrap();
    let host = |name| {
        Host::new(wgpu::TextureFormat::Rgba8Unorm, [1, 1], [(name, wgpu::VertexFormat::Float32x3)])
    };
    let error = renderer.passes(&translated, None, &host("normal")).unwrap_err();
    assert!(error.to_string().contains("`position`"), "{error}");
    assert!(renderer.passes(&translated, Some("u"), &host("position")).is_err());
    let mut passes = renderer.passes(&translated, Some("t"), &host("POSITION")).unwrap();
    passes.set("VertexShaderConstant[4]", [1.0; 4]).unwrap();
    assert!(passes.set("tnit", 1.0).unwrap_err().diagnostics()[0].help[0].contains("`tint`"));
}
