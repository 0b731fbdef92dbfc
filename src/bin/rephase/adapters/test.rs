//! Draws a built-in set of shaders on an adapter, and holds each against the interpreter.

use anyhow::Result;
use rephase::{Effect, Frame, NoFiles, Options, ParseOptions, Picture, Scene, cpu, gpu};

/// Two pictures match when at most one pixel in this many is off by more than [`TOLERANCE`].
const PIXELS_PER_MISS: usize = 100;
const TOLERANCE: u8 = 3;

/// Files of `cases/`, each with its name.
macro_rules! cases {
    ($($file:literal),* $(,)?) => {
        &[$(($file, include_str!(concat!("cases/", $file)))),*]
    };
}

/// They have no scene, so they sample the built-in test pictures.
const SOURCES: &[(&str, &str)] = cases![
    "alpha_reset.psh",
    "arithmetic.psh",
    "dependent_read.fx",
    "bump_and_border.fx",
    "cube.fx",
    "depth_and_blend.fx",
];

pub struct Case {
    name: String,
    frame: Frame,
    expected: Picture,
}

pub fn cases() -> Result<Vec<Case>> {
    SOURCES.iter().map(|(file, source)| Case::new(file, source)).collect()
}

impl Case {
    fn new(file: &str, source: &str) -> Result<Self> {
        let effect = Effect::parse_with(source, &ParseOptions::new(file))?;
        let frame = Frame::new(&effect, &Scene::default(), &Options::default(), &NoFiles)?;
        let name = file.split('.').next().unwrap_or(file).replace('_', " ");
        Ok(Self { name, expected: cpu::render(&frame), frame })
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
