//! Draws a built-in set of shaders on an adapter, and holds each against the interpreter.

use anyhow::Result;
use rephase::{Effect, Frame, NoFiles, Options, ParseOptions, Picture, Scene, cpu, gpu};

/// Two pictures match when at most one pixel in this many is off by more than [`TOLERANCE`].
const PIXELS_PER_MISS: usize = 100;
const TOLERANCE: u8 = 3;

/// Files of `cases/`, each with its name and the mesh that it is drawn on, if any.
macro_rules! cases {
    ($($file:literal $mesh:expr,)*) => {
        &[$(($file, include_str!(concat!("cases/", $file)), $mesh)),*]
    };
}

/// They have no scene file, so they sample the built-in test pictures.
const SOURCES: &[(&str, &str, Option<&str>)] = cases![
    "alpha_reset.psh" None,
    "arithmetic.psh" None,
    "dependent_read.fx" None,
    "bump_and_border.fx" None,
    "cube.fx" None,
    "depth_and_blend.fx" None,
    "vertex_shader.fx" Some("torus"),
    "fixed_function.fx" Some("sphere"),
    "hlsl.fx" Some("sphere"),
];

pub struct Case {
    name: String,
    frame: Frame,
    expected: Picture,
}

pub fn cases() -> Result<Vec<Case>> {
    SOURCES.iter().map(|&(file, source, mesh)| Case::new(file, source, mesh)).collect()
}

impl Case {
    fn new(file: &str, source: &str, mesh: Option<&str>) -> Result<Self> {
        let effect = Effect::parse_with(source, &ParseOptions::new(file))?;
        let mut scene = Scene::default();
        if let Some(mesh) = mesh {
            scene.set("mesh", mesh)?;
        }
        let frame = Frame::new(&effect, &scene, &Options::default(), &NoFiles)?;
        let name = file.split('.').next().unwrap_or(file).replace('_', " ");
        Ok(Self { name, expected: cpu::try_render(&frame)?, frame })
    }

    /// What is wrong with the picture that `renderer` draws, if anything is.
    pub fn fault(&self, renderer: &gpu::Renderer) -> Option<String> {
        let fault = match renderer.render(&self.frame) {
            Ok(drawn) => difference(&drawn, &self.expected)?,
            Err(error) => error.diagnostics()[0].message.clone(),
        };
        Some(format!("{}: {fault}", self.name))
    }
}

fn difference(drawn: &Picture, expected: &Picture) -> Option<String> {
    let pixels = drawn.rgba.chunks(4).zip(expected.rgba.chunks(4)).enumerate();
    let count = pixels.len();
    let misses: Vec<_> = pixels
        .filter(|(_, (a, b))| a.iter().zip(*b).any(|(a, b)| a.abs_diff(*b) > TOLERANCE))
        .collect();
    let (index, (found, right)) = misses.get(misses.len() / 2)?;
    let (x, y) = (index % drawn.width as usize, index / drawn.width as usize);
    (misses.len() * PIXELS_PER_MISS > count).then(|| {
        format!("{} of {count} pixels differ; {x},{y} is {found:?}, not {right:?}", misses.len())
    })
}
