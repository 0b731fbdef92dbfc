//! The two renderers, beyond the cases that are files.

use rephase::{Code, Effect, Frame, NoFiles, Options, Scene, Texture, cpu, gpu, wgpu};

use crate::support::{assert_match, backends, frame, frame_with, root};

fn plain_frame(source: &str, scene: &Scene, options: &Options) -> Frame {
    Frame::new(&Effect::parse(source).unwrap(), scene, options, &NoFiles).unwrap()
}

fn own_device(required_limits: wgpu::Limits) -> gpu::Renderer {
    let instance = wgpu::Instance::new(wgpu::InstanceDescriptor::new_without_display_handle());
    let descriptor = wgpu::DeviceDescriptor { required_limits, ..Default::default() };
    let (device, queue) =
        pollster::block_on(gpu::adapters(&instance)[0].request_device(&descriptor)).unwrap();
    gpu::Renderer::new(device, queue)
}

#[test]
fn the_callers_device_draws_and_its_limits_are_respected() {
    let renderer = own_device(wgpu::Limits::downlevel_webgl2_defaults());
    let ripple = |width| {
        frame_with(&root("shaders/ripple.psh"), &Options::default(), |scene| {
            scene.set("size", [width, 3.0]).unwrap()
        })
    };
    assert_match(&renderer.render(&ripple(131.0)).unwrap().rgba, &cpu::render(&ripple(131.0)).rgba);
    let error = renderer.render(&ripple(2049.0)).unwrap_err();
    assert!(error.to_string().contains("2049 on a side, where this adapter takes 2048"), "{error}");
}

#[test]
fn a_lost_device_is_an_error() {
    let frame = frame(&root("shaders/toon.psh"), &Options::default());
    for renderer in
        [own_device(Default::default()), gpu::Renderer::open(wgpu::Backends::all()).unwrap()]
    {
        let canvas = renderer.prepare(&frame).unwrap();
        renderer.device().destroy();
        assert_eq!(canvas.draw().and_then(|()| canvas.read()).unwrap_err().code(), Code::Device);
        assert_eq!(renderer.render(&frame).unwrap_err().code(), Code::Device);
    }
}

#[test]
fn no_adapter_and_a_faulty_replacement_are_errors() {
    assert_eq!(gpu::Renderer::open(wgpu::Backends::empty()).unwrap_err().code(), Code::Adapter);
    let frame = frame(&root("shaders/toon.psh"), &Options::default());
    let prepared = backends()[0]
        .renderer
        .as_ref()
        .unwrap()
        .prepare_with(&frame, [wgpu::ShaderSource::Wgsl("fn".into())]);
    assert_eq!(prepared.unwrap_err().code(), Code::Device);
}

#[test]
fn a_texture_of_the_targets_size_is_copied_exactly() {
    let bytes: Vec<_> = (0..4 * 67 * 5).map(|index: u32| (index * 151 % 256) as u8).collect();
    let mut scene = Scene::default();
    scene.set("stage.0.texture", Texture::from_rgba(67, 5, bytes.clone()).unwrap()).unwrap();
    let mut options = Options::default();
    options.group = 2;
    for backend in backends() {
        assert_eq!(
            backend.draw(&plain_frame("ps.1.4 texld r0, t0", &scene, &options)),
            bytes,
            "{}",
            backend.name
        );
    }
}

#[test]
fn max_value_clamps_each_result() {
    let source = "ps.1.4 def c0, 0.8, -0.8, 0.1, 1 mov_x4 r1, c0 mad_d8 r0, r1, r1, c0.a";
    for (limit, expected) in [
        (None, [255, 255, 37, 255]),
        (Some(2.0), [159, 159, 37, 159]),
        (Some(1.0), [64, 64, 37, 64]),
    ] {
        let mut options = Options::default();
        options.max_value = limit;
        for backend in backends() {
            assert_eq!(
                backend.draw(&plain_frame(source, &Scene::default(), &options))[..4],
                expected,
                "{}",
                backend.name
            );
        }
    }
}

#[test]
fn test_pictures_of_every_kind_draw_alike_everywhere() {
    let source = "ps.1.2 tex t0 texm3x3pad t1, t0_bx2 texm3x3pad t2, t0_bx2 \
        texm3x3vspec t3, t0_bx2 texreg2rgb t4, t0 lrp r0, c0, t3, t4";
    let mut scene = Scene::default();
    for (key, value) in [
        ("constants.c0", "0.5,0.5,0.5,0.5"),
        ("inputs.t2", "0.3,1,-0.5,0.4"),
        ("inputs.t3", "-1,0.2,0.6,-0.7"),
        ("stage.3.filter", "linear"),
        ("stage.4.filter", "linear"),
    ] {
        scene.set(key, rephase::Value::parse(value)).unwrap();
    }
    let frame = plain_frame(source, &scene, &Options::default());
    assert!(frame.warnings().iter().any(|note| note.message.contains("test picture")));
    backends()
        .iter()
        .for_each(|backend| assert_match(&backend.draw(&frame), &cpu::render(&frame).rgba));
}

#[test]
fn the_interpreters_picture_does_not_depend_on_the_threads() {
    let on = |threads, frame: &Frame| {
        rayon::ThreadPoolBuilder::new()
            .num_threads(threads)
            .build()
            .unwrap()
            .install(|| cpu::render(frame))
    };
    for path in ["shaders/glow.fx", "tests/conformance/passes/state_blend_passes.fx"] {
        let frame = frame_with(&root(path), &Options::default(), |scene| {
            scene.set("size", [301.0, 203.0]).unwrap()
        });
        assert_eq!(on(1, &frame), on(7, &frame));
    }
}

/// A pass that takes its positions as they are, and adds 1 to a pixel's red each time it covers it.
const COUNTING: &str = "technique t { pass {
    VertexShader = asm { vs.1.1 \n dcl_position v0 \n mul oPos, v0, c0 };
    PixelShader = asm { ps.1.1 \n def c0, 0.004, 0, 0, 0 \n mov r0, c0 };
    CullMode = None; ZEnable = False; AlphaBlendEnable = True; SrcBlend = One; DestBlend = One; } }";

/// How often each pixel is covered.
fn coverage(positions: &[[f32; 4]], scale: f32) -> Vec<u8> {
    let scene = format!(
        "size = [67, 41]\nclear = [0, 0, 0, 0]\n[mesh]\nposition = {positions:?}\n\
         [vertex_constants]\nc0 = {:?}",
        [scale; 4]
    );
    let scene = Scene::parse(scene, "test.toml").unwrap();
    let picture = cpu::try_render(&plain_frame(COUNTING, &scene, &Options::default())).unwrap();
    picture.rgba.into_iter().step_by(4).collect()
}

#[test]
fn a_fan_covers_each_pixel_once_however_far_it_reaches() {
    for reach in [2.0, 7.9, 50.0, 1e6, 1e20] {
        let rim = |index: usize| {
            let (angle, w) =
                (std::f32::consts::TAU * (index % 37) as f32 / 37.0, 1.0 + (index % 37 % 3) as f32);
            [reach * angle.cos() * w, reach * angle.sin() * w, 0.5 * w, w]
        };
        let fan = (0..37).flat_map(|index| [[0.1, -0.2, 0.5, 1.0], rim(index), rim(index + 1)]);
        assert_eq!(coverage(&fan.collect::<Vec<_>>(), 1.0), [1; 67 * 41], "{reach}");
    }
}

#[test]
fn triangles_on_the_same_pixels_are_blended_in_turn() {
    let speck = [[-0.04, -0.04, 0.0, 1.0], [0.04, -0.04, 0.0, 1.0], [0.0, 0.06, 0.0, 1.0]];
    let once = coverage(&speck, 1.0);
    assert!(once.contains(&1));
    assert_eq!(
        coverage(&speck.repeat(200), 1.0),
        once.iter().map(|count| 200 * count).collect::<Vec<_>>()
    );
}

#[test]
fn a_triangle_with_no_finite_position_is_dropped() {
    let whole = [[-2.0, 2.0, 0.5, 1.0], [6.0, 2.0, 0.5, 1.0], [-2.0, -6.0, 0.5, 1.0]];
    assert_eq!(coverage(&whole, 1e30), [1; 67 * 41]);
    for scale in [3e38, 0.0, -1.0] {
        assert_eq!(coverage(&whole, scale), [0; 67 * 41], "{scale}");
    }
}

#[test]
fn a_loop_that_never_ends_is_an_error_on_its_line() {
    let draw = |step: &str| {
        let source = format!(
            "float4 ps(float2 uv : TEXCOORD0) : COLOR {{\n  float x = uv.x;\n  while (x < 1000) x += {step};\n  \
             return x / 1020;\n}}\ntechnique t {{ pass {{ PixelShader = compile ps_3_0 ps(); }} }}"
        );
        crate::small_frame(&source, "clear = [0, 1, 0, 1]", &NoFiles).unwrap()
    };
    let error = cpu::try_render(&draw("0")).unwrap_err();
    assert_eq!((error.code(), error.diagnostics()[0].location().unwrap().line), (Code::Limit, 3));
    assert_eq!(crate::pixel(&draw("0")), [0, 255, 0, 255]);
    // This one would end, and Direct3D cuts it short after 255 turns.
    assert_eq!(cpu::try_render(&draw("1")).unwrap().rgba, [64; 4]);
}
