//! The camera: its matrices, and how it is moved.

mod meaning;

pub use meaning::Meaning;

use super::mesh::Bounds;
use super::vector::{
    IDENTITY, Matrix, Vector, add, cross, dot, length, product, scale, sub, transposed, unit,
};
use crate::text::diagnostic::{Code, Diagnostic};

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

    /// Turned about what it looks at by two angles in degrees, and brought `zoom` times nearer.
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
        let away = if bounds.is_floor() {
            [0.0, 0.6, -0.8]
        } else if bounds.is_side_wall() {
            [0.8, 0.0, -0.6]
        } else {
            [0.0, 0.0, -1.0]
        };
        let eye = add(at, scale(away, distance));
        Self { eye, at, near: distance / 30.0, far: distance * 30.0, ..self }
    }

    /// Refuses a camera that sees nothing.
    pub fn check(&self) -> Result<(), Diagnostic> {
        let fault = |message, help| Err(Diagnostic::error(Code::Scene, message).with_help(help));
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

    fn view(&self) -> Matrix {
        let z = unit(sub(self.at, self.eye)).unwrap_or_default();
        let x = unit(cross(self.up, z)).unwrap_or_default();
        let column = |axis: Vector| [axis[0], axis[1], axis[2], -dot(axis, self.eye)];
        transposed(&[column(x), column(cross(z, x)), column(z), IDENTITY[3]])
    }

    fn projection(&self, aspect: f64) -> Matrix {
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
