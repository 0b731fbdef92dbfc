//! The built-in shapes. Each is made of grids over a surface, and suits the default camera.

use std::f64::consts::{PI, TAU};

use super::{Attribute, BINORMAL, COORDINATES, Mesh, TANGENT};
use crate::ir::semantic::Semantic;
use crate::scene::vector::{Vector, add, cross, scale, sub, unit};

#[derive(Clone, Copy, Debug, Eq, Hash, PartialEq)]
pub enum Shape {
    /// Two triangles that face the camera, from -1 to 1.
    Quad,
    /// A floor of many triangles, below the default camera's eye.
    Plane,
    Cube,
    Sphere,
    Torus,
    Knot,
}

const X: Vector = [1.0, 0.0, 0.0];
const Y: Vector = [0.0, 1.0, 0.0];
const Z: Vector = [0.0, 0.0, 1.0];

impl Shape {
    /// Each at its number, with its name in a scene.
    pub const ALL: [(Self, &str); 6] = [
        (Self::Quad, "quad"),
        (Self::Plane, "plane"),
        (Self::Cube, "cube"),
        (Self::Sphere, "sphere"),
        (Self::Torus, "torus"),
        (Self::Knot, "knot"),
    ];

    pub fn named(name: &str) -> Option<Self> {
        Self::ALL
            .iter()
            .find(|(_, known)| known.eq_ignore_ascii_case(name))
            .map(|(shape, _)| *shape)
    }

    pub fn name(self) -> &'static str {
        Self::ALL[self as usize].1
    }

    pub fn mesh(self) -> Mesh {
        let mut grids = Grids::default();
        let back = |axis| scale(axis, -1.0);
        match self {
            Self::Quad => grids.add([1, 1], square(X, back(Y), 1.0, 0.0)),
            Self::Plane => grids.add([64, 64], square(X, back(Z), 1.0, -0.5)),
            Self::Cube => {
                let sides = [X, Z, back(X), back(Z)].map(|right| (right, back(Y)));
                for (right, down) in sides.into_iter().chain([(X, back(Z)), (X, Z)]) {
                    grids.add([1, 1], square(right, down, 0.625, 0.625));
                }
            }
            Self::Sphere => grids.add([64, 32], sphere),
            Self::Torus => grids.add([64, 32], tube(ring, 0.3)),
            Self::Knot => grids.add([192, 24], tube(trefoil, 0.19)),
        }
        grids.finish()
    }
}

/// A point of a surface, and the directions in which u and v grow there.
struct Point {
    position: Vector,
    tangent: Vector,
    binormal: Vector,
}

/// A square that is moved by `lift` along its normal.
fn square(right: Vector, down: Vector, half_side: f64, lift: f64) -> impl Fn(f64, f64) -> Point {
    move |u, v| {
        let within = add(scale(right, 2.0 * u - 1.0), scale(down, 2.0 * v - 1.0));
        let position = add(scale(within, half_side), scale(cross(right, down), lift));
        Point { position, tangent: right, binormal: down }
    }
}

/// The seam is at the back.
fn sphere(u: f64, v: f64) -> Point {
    let ((sin_u, cos_u), (sin_v, cos_v)) = ((TAU * u).sin_cos(), (PI * v).sin_cos());
    Point {
        position: [-sin_v * sin_u, cos_v, sin_v * cos_u],
        tangent: [-cos_u, 0.0, -sin_u],
        binormal: [-cos_v * sin_u, -sin_v, cos_v * cos_u],
    }
}

fn ring(angle: f64) -> Vector {
    [0.75 * angle.sin(), 0.75 * angle.cos(), 0.0]
}

fn trefoil(angle: f64) -> Vector {
    let radius = 0.58 + 0.27 * (3.0 * angle).cos();
    [radius * (2.0 * angle).sin(), radius * (2.0 * angle).cos(), 0.3 * (3.0 * angle).sin()]
}

/// A tube around a closed curve that never runs along z. The seam is at the back.
fn tube(curve: fn(f64) -> Vector, radius: f64) -> impl Fn(f64, f64) -> Point {
    move |u, v| {
        let step = sub(curve(TAU * u + 1e-4), curve(TAU * u - 1e-4));
        let tangent = unit(step).unwrap_or(X);
        let outward = unit(cross(Z, tangent)).unwrap_or(Y);
        let (sin, cos) = (TAU * v).sin_cos();
        let normal = add(scale(cross(tangent, outward), cos), scale(outward, sin));
        let position = add(curve(TAU * u), scale(normal, radius));
        Point { position, tangent, binormal: cross(normal, tangent) }
    }
}

#[derive(Default)]
struct Grids {
    points: Vec<Point>,
    coordinates: Vec<[f64; 2]>,
    indices: Vec<u32>,
}

impl Grids {
    fn add(&mut self, [columns, rows]: [u32; 2], surface: impl Fn(f64, f64) -> Point) {
        for row in 0..=rows {
            for column in 0..=columns {
                let (here, below) = (self.points.len() as u32, columns + 1);
                if row < rows && column < columns {
                    self.indices.extend([0, 1, below, below, 1, below + 1].map(|step| here + step));
                }
                let (u, v) =
                    (f64::from(column) / f64::from(columns), f64::from(row) / f64::from(rows));
                // Both sides of a seam must be the very same point, or pixels could fall through.
                let mut point = surface(u, v);
                point.position = point.position.map(|number| (number * 1e9).round() / 1e9);
                self.points.push(point);
                self.coordinates.push([u, v]);
            }
        }
    }

    fn finish(self) -> Mesh {
        let each = |part: fn(&Point) -> Vector| Attribute::of(self.points.iter().map(part));
        let attributes = [
            (Semantic::POSITION, each(|point| point.position)),
            (Semantic::NORMAL, each(|point| cross(point.tangent, point.binormal))),
            (TANGENT, each(|point| point.tangent)),
            (BINORMAL, each(|point| point.binormal)),
            (COORDINATES, Attribute::of(self.coordinates)),
        ];
        Mesh {
            indices: self.indices,
            vertex_count: self.points.len(),
            attributes: attributes.into(),
        }
    }
}
