//! The values that parameters take from the camera, the picture and the clock, by their semantics.

use super::Camera;
use crate::scene::vector::{IDENTITY, inverse, product, transposed};

/// What a parameter's semantic stands for.
#[derive(Clone, Copy, Debug, Eq, Hash, PartialEq)]
pub enum Meaning {
    Matrix(Steps),
    Time,
    ViewportSize,
    Eye,
}

/// The steps that make a matrix: a [`Step::bit`] for each.
#[derive(Clone, Copy, Debug, Eq, Hash, PartialEq)]
pub struct Steps(u8);

struct Step {
    bit: u8,
    name: &'static str,
    /// The longest first.
    spellings: &'static [&'static str],
}

const WORLD: Step = Step { bit: 1, name: "World", spellings: &["world", "model"] };
const VIEW: Step = Step { bit: 2, name: "View", spellings: &["view"] };
const PROJECTION: Step = Step { bit: 4, name: "Projection", spellings: &["projection", "proj"] };
const INVERSE: Step = Step { bit: 8, name: "Inverse", spellings: &["inverse", "inv", "i"] };
const TRANSPOSE: Step =
    Step { bit: 16, name: "Transpose", spellings: &["transposed", "transpose", "trans", "t"] };
/// In the order that they are taken.
const STEPS: [Step; 5] = [WORLD, VIEW, PROJECTION, INVERSE, TRANSPOSE];

const INITIALS: [(&str, &str); 4] =
    [("wvp", "worldviewproj"), ("mvp", "worldviewproj"), ("wv", "worldview"), ("vp", "viewproj")];

impl Steps {
    fn has(self, step: &Step) -> bool {
        self.0 & step.bit != 0
    }

    fn has_factor(self) -> bool {
        self.has(&WORLD) || self.has(&VIEW) || self.has(&PROJECTION)
    }

    /// `Inverse` and `Transpose` may stand before the product or after it.
    fn named(word: &str) -> Option<Self> {
        let initials = INITIALS.iter().find(|(short, _)| word.contains(short));
        let word = initials
            .filter(|_| !word.contains("proj") && !word.contains("view"))
            .map_or(word.to_owned(), |(short, long)| word.replacen(short, long, 1));
        let (mut rest, mut steps) = (word.as_str(), Self(0));
        for step in [INVERSE, TRANSPOSE].iter().chain(&STEPS) {
            // A lone letter counts only at the end, as in `WorldIT`.
            let shortest = if steps.has_factor() { 1 } else { 2 };
            let mut spellings = step.spellings.iter().filter(|spelling| spelling.len() >= shortest);
            if !steps.has(step)
                && let Some(after) = spellings.find_map(|spelling| rest.strip_prefix(spelling))
            {
                rest = after;
                steps.0 |= step.bit;
            }
        }
        (rest.is_empty() && steps.has_factor()).then_some(steps)
    }
}

impl Meaning {
    pub const WORLD: Self = Self::Matrix(Steps(WORLD.bit));
    pub const VIEW: Self = Self::Matrix(Steps(VIEW.bit));
    pub const PROJECTION: Self = Self::Matrix(Steps(PROJECTION.bit));
    pub const WORLD_VIEW_PROJECTION: Self =
        Self::Matrix(Steps(WORLD.bit | VIEW.bit | PROJECTION.bit));

    pub fn all() -> impl Iterator<Item = Self> {
        let matrices = (0..1 << STEPS.len()).map(Steps).filter(|steps| steps.has_factor());
        matrices.map(Self::Matrix).chain([Self::Time, Self::ViewportSize, Self::Eye])
    }

    /// What is no matrix stays as it is.
    pub fn transposed(self) -> Self {
        match self {
            Self::Matrix(steps) => Self::Matrix(Steps(steps.0 ^ TRANSPOSE.bit)),
            _ => self,
        }
    }

    /// Whether it is a matrix that takes a row vector to the screen.
    pub fn projects(self) -> bool {
        matches!(self, Self::Matrix(steps)
            if steps.has(&PROJECTION) && !steps.has(&INVERSE) && !steps.has(&TRANSPOSE))
    }

    /// Letter case and underscores do not matter.
    pub fn of_semantic(semantic: &str) -> Option<Self> {
        match semantic.to_ascii_lowercase().replace('_', "").as_str() {
            "time" | "time0x" => Some(Self::Time),
            "viewportpixelsize" | "viewportsize" | "viewportdimensions" => Some(Self::ViewportSize),
            "cameraposition" | "camerapos" | "worldcameraposition" => Some(Self::Eye),
            "eyeposition" | "eyepos" | "eye" | "viewposition" | "viewpos" => Some(Self::Eye),
            word => Steps::named(word.strip_suffix("matrix").unwrap_or(word)).map(Self::Matrix),
        }
    }

    /// The semantic, spelled in full.
    pub fn name(self) -> String {
        match self {
            Self::Matrix(steps) => {
                STEPS.iter().filter(|step| steps.has(step)).map(|step| step.name).collect()
            }
            Self::Time => "Time".to_owned(),
            Self::ViewportSize => "ViewportPixelSize".to_owned(),
            Self::Eye => "CameraPosition".to_owned(),
        }
    }

    /// A matrix goes row by row, and the eye has a w of 1. `size` is that of the picture.
    pub fn value(self, camera: &Camera, size: [u32; 2], time: f64) -> Vec<f64> {
        let [width, height] = size.map(f64::from);
        match self {
            Self::Matrix(steps) => {
                let factors = [
                    steps.has(&WORLD).then_some(camera.world),
                    steps.has(&VIEW).then(|| camera.view()),
                    steps.has(&PROJECTION).then(|| camera.projection(width / height)),
                ];
                let matrix = factors.iter().flatten().fold(IDENTITY, |a, b| product(&a, b));
                let matrix = if steps.has(&INVERSE) { inverse(&matrix) } else { matrix };
                if steps.has(&TRANSPOSE) { transposed(&matrix) } else { matrix }.concat()
            }
            Self::Time => vec![time],
            Self::ViewportSize => vec![width, height],
            Self::Eye => camera.eye.into_iter().chain([1.0]).collect(),
        }
    }
}
