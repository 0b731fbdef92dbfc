//! Vertex shaders and models 2 and 3, as assembly and as bytecode.

mod generated;
mod rules;
mod spellings;
mod tables;
mod translations;

use std::fs::read_to_string;
use std::path::PathBuf;

use rephase::{NoFiles, Options, Scene, Shader};

use crate::support::{backends, files};

/// The `asm` blocks of the conformance cases, other than ps_1_x, each with its effect.
fn conformance_shaders() -> Vec<(PathBuf, String)> {
    let folders = ["tests/conformance/models", "tests/conformance/passes"];
    let blocks = |path: PathBuf| {
        let text = read_to_string(&path).unwrap();
        let blocks = text.split("asm {").skip(1).map(|rest| rest.split('}').next().unwrap());
        let later = blocks.filter(|block| Shader::parse(block).unwrap().profile() > "ps_1_4");
        later.map(|block| (path.clone(), block.to_owned())).collect::<Vec<_>>()
    };
    let found: Vec<_> =
        folders.into_iter().flat_map(|folder| files(folder, &["fx"])).flat_map(blocks).collect();
    assert!(found.len() > 60, "{}", found.len());
    found
}

fn parse(source: impl AsRef<[u8]>) -> Shader {
    let source = source.as_ref();
    Shader::parse(source)
        .unwrap_or_else(|error| panic!("{error}\n{}", String::from_utf8_lossy(source)))
}

fn bytes(tokens: &[u32]) -> Vec<u8> {
    tokens.iter().flat_map(|token| token.to_le_bytes()).collect()
}

/// Draws on the first so many back ends, counted from the interpreter, and gives each picture.
fn pictures(source: impl AsRef<[u8]>, scene: &str, count: usize) -> Vec<(&'static str, Vec<u8>)> {
    let effect = rephase::Effect::parse(source).unwrap_or_else(|error| panic!("{error}"));
    let scene = Scene::parse(scene, "test.toml").unwrap();
    let frame = rephase::Frame::new(&effect, &scene, &Options::default(), &NoFiles).unwrap();
    backends().iter().rev().take(count).map(|it| (it.name.as_str(), it.draw(&frame))).collect()
}

/// Every back end gives each pixel the colour that `formula` gives its column and row, within 1/255.
#[track_caller]
fn assert_draws(
    source: impl AsRef<[u8]>,
    scene: &str,
    size: [usize; 2],
    formula: impl Fn(f32, f32) -> [f32; 4],
) {
    for (backend, picture) in pictures(source, &format!("size = {size:?}\n{scene}"), usize::MAX) {
        assert_eq!(picture.len(), 4 * size[0] * size[1]);
        for (index, drawn) in picture.chunks(4).enumerate() {
            let (x, y) = (index % size[0], index / size[0]);
            let wanted = formula(x as f32, y as f32).map(|value| value.clamp(0.0, 1.0) * 255.0);
            let is_near = drawn
                .iter()
                .zip(wanted)
                .all(|(&drawn, wanted)| (f32::from(drawn) - wanted).abs() <= 1.0);
            assert!(is_near, "{backend} has {drawn:?} at ({x}, {y}), and not {wanted:?}");
        }
    }
}
