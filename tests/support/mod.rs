//! What the test programs share.
#![allow(dead_code, reason = "each test program uses its own part")]

pub mod radeon;

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::OnceLock;

use rephase::{Effect, FileResolver, Frame, Options, ParseOptions, Scene, Shader, cpu, gpu, wgpu};

pub fn root(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// The files of a folder of the repository that have one of these extensions. There must be some.
pub fn files(folder: &str, extensions: &[&str]) -> Vec<PathBuf> {
    let paths = fs::read_dir(root(folder)).unwrap().map(|entry| entry.unwrap().path());
    let mut paths: Vec<_> = paths
        .filter(|path| {
            extensions.iter().any(|&wanted| path.extension().is_some_and(|found| found == wanted))
        })
        .collect();
    assert!(!paths.is_empty(), "no {extensions:?} in {folder}");
    paths.sort();
    paths
}

/// The standard output of a program that must be there and must succeed.
#[track_caller]
pub fn succeed(command: &mut Command) -> String {
    let output = command.output().unwrap_or_else(|error| {
        panic!("{command:?}: {error}; tests/run.sh installs what is missing")
    });
    let [out, errors] =
        [&output.stdout, &output.stderr].map(|bytes| String::from_utf8_lossy(bytes).into_owned());
    assert!(output.status.success(), "{command:?}\n{out}\n{errors}");
    out
}

/// The WGSL that an expert would write for each pass of a gallery effect.
pub fn by_hand(effect: &Path) -> Vec<String> {
    let stem = effect.file_stem().unwrap().to_str().unwrap();
    let passes =
        files("benches/by_hand", &["wgsl"]).into_iter().filter(|file| name(file).starts_with(stem));
    passes.map(|file| fs::read_to_string(file).unwrap()).collect()
}

pub fn name(path: &Path) -> &str {
    path.file_name().unwrap().to_str().unwrap()
}

pub fn shader(path: &Path) -> Result<Shader, rephase::Error> {
    let resolver = FileResolver::default();
    Shader::parse_with(
        fs::read(path).unwrap(),
        &ParseOptions::new(path.to_str().unwrap()).resolver(&resolver),
    )
}

pub fn effect(path: &Path) -> Result<Effect, rephase::Error> {
    let resolver = FileResolver::default();
    let parsing = ParseOptions::new(path.to_str().unwrap()).resolver(&resolver);
    Effect::parse_with(fs::read(path).unwrap(), &parsing)
}

/// A shader or an effect under its own scene, or else its folder's.
pub fn frame(path: &Path, options: &Options) -> Frame {
    frame_with(path, options, |_| ())
}

pub fn frame_with(path: &Path, options: &Options, change: impl FnOnce(&mut Scene)) -> Frame {
    let (effect, resolver) =
        (effect(path).unwrap_or_else(|error| panic!("{error}")), FileResolver::default());
    let scene = Some(path.with_extension("toml"))
        .filter(|own| own.exists())
        .unwrap_or(path.with_file_name("default.toml"));
    let mut scene = Scene::parse(fs::read(&scene).unwrap(), scene.to_str().unwrap()).unwrap();
    change(&mut scene);
    Frame::new(&effect, &scene, options, &resolver).unwrap_or_else(|error| panic!("{error}"))
}

pub fn wgsl(source: impl AsRef<[u8]>) -> String {
    Shader::parse(source).unwrap().translate(&Options::default()).unwrap().to_wgsl().unwrap()
}

/// A way to draw: an adapter, or the interpreter.
pub struct Backend {
    pub name: String,
    pub renderer: Option<gpu::Renderer>,
}

impl Backend {
    pub fn draw(&self, frame: &Frame) -> Vec<u8> {
        self.renderer
            .as_ref()
            .map_or_else(|| cpu::render(frame), |renderer| renderer.render(frame).unwrap())
            .rgba
    }
}

/// Every adapter present, best first, then the interpreter. Having no adapter is a failure.
pub fn backends() -> &'static [Backend] {
    static BACKENDS: OnceLock<Vec<Backend>> = OnceLock::new();
    BACKENDS.get_or_init(|| {
        let instance = wgpu::Instance::new(wgpu::InstanceDescriptor::new_without_display_handle());
        let adapters = gpu::adapters(&instance);
        let has = |backend| adapters.iter().any(|adapter| adapter.get_info().backend == backend);
        let complete = if cfg!(target_os = "linux") {
            has(wgpu::Backend::Vulkan) && has(wgpu::Backend::Gl)
        } else {
            !adapters.is_empty()
        };
        assert!(complete, "a graphics adapter is missing; tests/run.sh installs the drivers");
        let on_adapter = |(index, adapter): (usize, &wgpu::Adapter)| Backend {
            name: format!("{}{index}", adapter.get_info().backend),
            renderer: Some(gpu::Renderer::on(adapter).unwrap()),
        };
        adapters
            .iter()
            .enumerate()
            .map(on_adapter)
            .chain([Backend { name: "cpu".into(), renderer: None }])
            .collect()
    })
}

/// How many pixels have a channel more than 3/255 apart.
pub fn differing_pixels(a: &[u8], b: &[u8]) -> usize {
    assert_eq!(a.len(), b.len(), "the pictures differ in size");
    a.chunks(4)
        .zip(b.chunks(4))
        .filter(|(a, b)| a.iter().zip(*b).any(|(a, b)| a.abs_diff(*b) > 3))
        .count()
}

/// Two pictures match when at most 1% of their pixels differ.
#[track_caller]
pub fn assert_match(drawn: &[u8], expected: &[u8]) {
    let (differing, pixels) = (differing_pixels(drawn, expected), drawn.len() / 4);
    assert!(100 * differing <= pixels, "{differing} of {pixels} pixels differ");
}

pub fn png(path: &Path) -> Vec<u8> {
    image::open(path).unwrap().into_rgba8().into_raw()
}

/// WGSL must parse and validate again.
#[track_caller]
pub fn parsed_wgsl(wgsl: &str) -> naga::Module {
    use naga::valid::{Capabilities, ValidationFlags, Validator};
    let module = naga::front::wgsl::parse_str(wgsl)
        .unwrap_or_else(|error| panic!("{}", error.emit_to_string(wgsl)));
    Validator::new(ValidationFlags::all(), Capabilities::default())
        .validate(&module)
        .unwrap_or_else(|error| panic!("{error:?}\n{wgsl}"));

    module
}

/// It must also have no made-up name, and use all that it declares.
#[track_caller]
pub fn assert_clean_wgsl(wgsl: &str) {
    let module = parsed_wgsl(wgsl);
    let code = wgsl.lines().map(|line| line.split("//").next().unwrap());
    let words: Vec<_> =
        code.flat_map(|line| line.split(|c: char| !c.is_alphanumeric() && c != '_')).collect();
    assert!(!words.iter().any(|word| word.starts_with("_e")), "a made-up name in\n{wgsl}");
    let function = &module.entry_points[0].function;
    let globals = module.global_variables.iter().filter_map(|(_, global)| global.name.as_ref());
    let arguments = function.arguments.iter().filter_map(|argument| argument.name.as_ref());
    for declared in globals.chain(arguments).chain(function.named_expressions.values()) {
        assert!(
            words.iter().filter(|word| *word == declared).count() > 1,
            "`{declared}` is unused in\n{wgsl}"
        );
    }
}

/// The header of an A8B8G8R8 DDS file, which is a volume if it has depth.
pub fn dds_header([width, height, depth]: [u32; 3]) -> Vec<u8> {
    let mut words = [0; 32];
    words[..7].copy_from_slice(&[
        u32::from_le_bytes(*b"DDS "),
        124,
        0x1007,
        height,
        width,
        0,
        depth,
    ]);
    words[19..27].copy_from_slice(&[32, 0x41, 0, 32, 0xFF, 0xFF00, 0xFF_0000, 0xFF00_0000]);
    words[28] = if depth > 1 { 0x20_0000 } else { 0 };
    words.into_iter().flat_map(u32::to_le_bytes).collect()
}
