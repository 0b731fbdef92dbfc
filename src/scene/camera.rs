//! The camera, and the values that parameters take from it by their semantics.

use super::mesh::Bounds;
use super::vector::{
    IDENTITY, Matrix, Vector, add, cross, dot, inverse, length, product, scale, sub, transposed,
    unit,
};

/// Left-handed, as `D3DXMatrixLookAtLH` and `D3DXMatrixPerspectiveFovLH` take it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Camera {
    pub eye: Vector,
    pub at: Vector,
    pub up: Vector,
    /// In degrees, from top to bottom.
    pub fov: f64,
    pub near: f64,
    pub far: f64,
    pub world: Matrix,
}

impl Default for Camera {
    fn default() -> Self {
        Self {
            eye: [0.0, 0.0, -3.0],
            at: [0.0; 3],
            up: [0.0, 1.0, 0.0],
            fov: 45.0,
            near: 0.1,
            far: 100.0,
            world: IDENTITY,
        }
    }
}

/// Why a camera sees nothing.
#[derive(Clone, Copy, Debug)]
pub struct Degenerate {
    pub message: &'static str,
    pub help: &'static str,
}

impl Camera {
    /// Whether it would show a fair part of `bounds`, at a fair size.
    pub fn suits(&self, bounds: Bounds) -> bool {
        let bounds = bounds.transformed(&self.world);
        let (radius, distance) = (bounds.radius(), length(sub(self.at, self.eye)));
        let reach = distance * (self.fov.to_radians() / 2.0).tan();
        let [x, y, z] = sub(bounds.centre(), self.at);
        (0.1..10.0).contains(&(radius / reach))
            && x.hypot(y) < radius.max(reach)
            && (-distance..2.0 * distance).contains(&z)
    }

    /// See `Frame::orbit`.
    pub fn orbited(self, yaw: f64, pitch: f64, zoom: f64) -> Self {
        let (away, up) = (sub(self.eye, self.at), scale(self.up, 1.0 / length(self.up)));
        let (distance, height) = (length(away), dot(away, up));
        let level = sub(away, scale(up, height));
        let level = scale(level, 1.0 / length(level));
        let (sine, cosine) = yaw.to_radians().sin_cos();
        let level = add(scale(level, cosine), scale(cross(level, up), sine));
        let pitch =
            ((height / distance).asin().to_degrees() + pitch).clamp(-89.0, 89.0).to_radians();
        let away = add(scale(level, pitch.cos()), scale(up, pitch.sin()));
        let eye = add(self.at, scale(away, distance / zoom));
        Self {
            eye,
            near: self.near / zoom,
            far: self.far + (distance / zoom - distance).max(0.0),
            ..self
        }
    }

    /// Moved so that all of `bounds` is in view. `aspect` is width over height.
    pub fn framed(self, bounds: Bounds, aspect: f64) -> Self {
        let bounds = bounds.transformed(&self.world);
        let at = bounds.centre();
        // A mere point has no size, and a speck far from the origin has none that an f32 can show.
        let radius = Some(bounds.radius().max(length(at) * 1e-5)).filter(|radius| *radius > 0.0);
        let radius = radius.unwrap_or(1.0);
        let half_angle = ((self.fov.to_radians() / 2.0).tan() * aspect.min(1.0)).atan();
        let distance = 1.05 * radius / half_angle.sin();
        // From straight ahead a floor or a side wall would be a line.
        let away = match () {
            () if bounds.is_flat(1) => [0.0, 0.6, -0.8],
            () if bounds.is_flat(0) => [0.8, 0.0, -0.6],
            () => [0.0, 0.0, -1.0],
        };
        let eye = add(at, scale(away, distance));
        Self { eye, at, near: distance / 30.0, far: distance * 30.0, ..self }
    }

    pub fn check(&self) -> Result<(), Degenerate> {
        let fault = |message, help| Err(Degenerate { message, help });
        if !(self.fov > 0.0 && self.fov < 180.0) {
            return fault(
                "`camera.fov` is not between 0 and 180",
                "give the angle from top to bottom in degrees, such as 45",
            );
        }
        if !(self.near > 0.0 && self.near < self.far) {
            return fault(
                "`camera.near` is not between 0 and `camera.far`",
                "give two distances from the eye, such as `near = 0.1` and `far = 100`",
            );
        }
        let Some(forward) = unit(sub(self.at, self.eye)) else {
            return fault(
                "`camera.eye` and `camera.at` are the same point, so the camera looks nowhere",
                "move the eye away from what it looks at",
            );
        };
        if unit(self.up).is_none_or(|up| length(cross(up, forward)) < 1e-7) {
            return fault(
                "`camera.up` is zero or lies along the line of sight",
                "to look straight down or up, set `up = [0, 0, 1]`",
            );
        }
        let whole = product(&product(&self.world, &self.view()), &self.projection(1.0));
        if whole.as_flattened().iter().any(|&number| !(number as f32).is_finite()) {
            return fault(
                "the camera's matrices are too large for a shader's numbers",
                "bring the camera's values nearer to 1",
            );
        }
        Ok(())
    }

    pub fn view(&self) -> Matrix {
        let z = unit(sub(self.at, self.eye)).unwrap_or_default();
        let x = unit(cross(self.up, z)).unwrap_or_default();
        let column = |axis: Vector| [axis[0], axis[1], axis[2], -dot(axis, self.eye)];
        transposed(&[column(x), column(cross(z, x)), column(z), IDENTITY[3]])
    }

    pub fn projection(&self, aspect: f64) -> Matrix {
        let zoom = (self.fov.to_radians() / 2.0).tan().recip();
        let depth = self.far / (self.far - self.near);
        [
            [zoom / aspect, 0.0, 0.0, 0.0],
            [0.0, zoom, 0.0, 0.0],
            [0.0, 0.0, depth, 1.0],
            [0.0, 0.0, -self.near * depth, 0.0],
        ]
    }
}

/// What a parameter's semantic stands for.
#[derive(Clone, Copy, Debug, Eq, Hash, PartialEq)]
pub enum Meaning {
    /// Which of [`STEPS`] make it.
    Matrix([bool; 5]),
    Time,
    ViewportSize,
    Eye,
}

/// What a matrix is made by, in order, each with its spellings: the longest first.
const STEPS: [(&str, &[&str]); 5] = [
    ("World", &["world", "model"]),
    ("View", &["view"]),
    ("Projection", &["projection", "proj"]),
    ("Inverse", &["inverse", "inv", "i"]),
    ("Transpose", &["transposed", "transpose", "trans", "t"]),
];
const INITIALS: [(&str, &str); 4] =
    [("wvp", "worldviewproj"), ("mvp", "worldviewproj"), ("wv", "worldview"), ("vp", "viewproj")];

impl Meaning {
    pub const WORLD: Self = Self::Matrix([true, false, false, false, false]);
    pub const VIEW: Self = Self::Matrix([false, true, false, false, false]);
    pub const PROJECTION: Self = Self::Matrix([false, false, true, false, false]);

    pub fn all() -> impl Iterator<Item = Self> {
        let products = (0..32).filter(|bits| bits & 7 != 0);
        let matrices =
            products.map(|bits| Self::Matrix(std::array::from_fn(|step| bits >> step & 1 == 1)));
        matrices.chain([Self::Time, Self::ViewportSize, Self::Eye])
    }

    /// Letter case and underscores do not matter.
    pub fn of_semantic(semantic: &str) -> Option<Self> {
        match semantic.to_ascii_lowercase().replace('_', "").as_str() {
            "time" | "time0x" => Some(Self::Time),
            "viewportpixelsize" | "viewportsize" | "viewportdimensions" => Some(Self::ViewportSize),
            "cameraposition"
            | "camerapos"
            | "worldcameraposition"
            | "eyeposition"
            | "eyepos"
            | "eye"
            | "viewposition"
            | "viewpos" => Some(Self::Eye),
            word => Self::of_matrix(word.strip_suffix("matrix").unwrap_or(word)),
        }
    }

    /// `Inverse` and `Transpose` may stand before the product or after it.
    fn of_matrix(word: &str) -> Option<Self> {
        let initials = INITIALS.iter().find(|(short, _)| word.contains(short));
        let word = initials
            .filter(|_| !word.contains("proj") && !word.contains("view"))
            .map_or(word.to_owned(), |(short, long)| word.replacen(short, long, 1));
        let (mut rest, mut steps) = (word.as_str(), [false; 5]);
        for step in [3, 4, 0, 1, 2, 3, 4] {
            // A lone letter counts only at the end, as in `WorldIT`.
            let shortest = if steps[..3].contains(&true) { 1 } else { 2 };
            let mut spellings = STEPS[step].1.iter().filter(|spelling| spelling.len() >= shortest);
            if !steps[step]
                && let Some(after) = spellings.find_map(|spelling| rest.strip_prefix(spelling))
            {
                (rest, steps[step]) = (after, true);
            }
        }
        (rest.is_empty() && steps[..3].contains(&true)).then_some(Self::Matrix(steps))
    }

    /// The semantic, spelled in full.
    pub fn name(self) -> String {
        match self {
            Self::Matrix(steps) => STEPS
                .iter()
                .zip(steps)
                .filter(|(_, taken)| *taken)
                .map(|(step, _)| step.0)
                .collect(),
            Self::Time => "Time".to_owned(),
            Self::ViewportSize => "ViewportPixelSize".to_owned(),
            Self::Eye => "CameraPosition".to_owned(),
        }
    }

    /// A matrix goes row by row, and the eye has a w of 1. `size` is that of the picture.
    pub fn value(self, camera: &Camera, size: [u32; 2], time: f64) -> Vec<f64> {
        let [width, height] = size.map(f64::from);
        match self {
            Self::Matrix([world, view, projection, inverted, transpose]) => {
                let factors = [
                    world.then_some(camera.world),
                    view.then(|| camera.view()),
                    projection.then(|| camera.projection(width / height)),
                ];
                let matrix = factors.iter().flatten().fold(IDENTITY, |a, b| product(&a, b));
                let matrix = if inverted { inverse(&matrix) } else { matrix };
                if transpose { transposed(&matrix) } else { matrix }.concat()
            }
            Self::Time => vec![time],
            Self::ViewportSize => vec![width, height],
            Self::Eye => camera.eye.into_iter().chain([1.0]).collect(),
        }
    }
}
