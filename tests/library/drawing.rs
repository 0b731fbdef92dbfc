//! The two renderers, beyond the cases that are files.

use rephase::{Code, Effect, Frame, NoFiles, Options, Scene, Texture, cpu, gpu, wgpu};

use crate::support::{assert_match, backends, files, frame, frame_with, root};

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
    assert!(frame.warnings().iter().any(|note| note.message.contains("built-in test picture")));
    backends()
        .iter()
        .for_each(|backend| assert_match(&backend.draw(&frame), &cpu::render(&frame).rgba));
}

#[test]
fn the_interpreters_picture_does_not_depend_on_the_threads() {
    let frame = frame(&root("shaders/glow.fx"), &Options::default());
    let on = |threads| {
        rayon::ThreadPoolBuilder::new()
            .num_threads(threads)
            .build()
            .unwrap()
            .install(|| cpu::render(&frame))
    };
    assert_eq!(on(1), on(7));
}

#[test]
fn a_trace_ends_in_the_pixel_that_is_drawn() {
    for path in [
        files("tests/conformance/instructions", &["psh"]),
        files("tests/formulas/effects", &["fx"]),
    ]
    .concat()
    {
        let frame = frame(&path, &Options::default());
        let picture = cpu::render(&frame).rgba;
        for (x, y) in [(0, 0), (13, 27), (31, 31)] {
            assert_eq!(
                cpu::trace(&frame, x, y).unwrap().color(),
                picture[4 * (32 * y + x) as usize..][..4],
                "{}",
                path.display()
            );
        }
        assert_eq!(cpu::trace(&frame, 32, 0).unwrap_err().code(), Code::Options);
    }
}
