//! A small world to take pictures of: glossy balls on a chequered floor, with hills, clouds and a sun.

use std::f64::consts::TAU;

use super::noise::{clouds, smooth_step};
use crate::scene::vector::{Vector, add, dot, scale, sub, unit};

const SUN: Vector = [-0.28, 0.3, 0.912];
/// The balls are lit from the eye's side, since against the sun they would be dark.
const LIGHT: Vector = [-0.48, 0.8, -0.36];
const HAZE: Vector = [0.93, 0.8, 0.66];
const EYE_HEIGHT: f64 = 1.2;

struct Ball {
    x: f64,
    z: f64,
    radius: f64,
    color: Vector,
}

/// The first four are in front of the eye.
const BALLS: [Ball; 8] = [
    Ball { x: 0.15, z: 4.4, radius: 0.9, color: [0.9, 0.12, 0.1] },
    Ball { x: -1.0, z: 3.3, radius: 0.45, color: [0.1, 0.7, 0.2] },
    Ball { x: 1.0, z: 3.0, radius: 0.36, color: [1.0, 0.8, 0.1] },
    Ball { x: 2.7, z: 7.0, radius: 1.0, color: [0.15, 0.3, 0.95] },
    Ball { x: 4.0, z: -0.5, radius: 1.1, color: [0.85, 0.2, 0.75] },
    Ball { x: 0.8, z: -4.0, radius: 1.0, color: [1.0, 0.5, 0.1] },
    Ball { x: -2.6, z: -3.0, radius: 0.8, color: [0.1, 0.75, 0.8] },
    Ball { x: -4.2, z: 0.8, radius: 1.2, color: [0.5, 0.25, 0.9] },
];

pub struct Sight {
    pub color: Vector,
    /// Infinite for the sky.
    pub distance: f64,
}

/// What the eye sees in a direction. Each `variant` gives the balls other colours.
pub fn look(direction: Vector, variant: usize) -> Sight {
    let (eye, ray) = ([0.0, EYE_HEIGHT, 0.0], unit(direction).unwrap_or_default());
    let Some((ball, distance)) = first_ball(eye, ray) else { return background(eye, ray) };
    let point = add(eye, scale(ray, distance));
    let normal = scale(sub(point, centre(ball)), BALLS[ball].radius.recip());
    let mirrored = sub(ray, scale(normal, 2.0 * dot(ray, normal)));
    let lit = scale(
        BALLS[(ball + 3 * variant) % BALLS.len()].color,
        0.25 + 0.8 * dot(normal, LIGHT).max(0.0),
    );
    let gloss = 0.08 + 0.6 * (1.0 + dot(ray, normal)).powi(4);
    let highlight = dot(mirrored, LIGHT).max(0.0).powi(40);
    Sight {
        color: add(mix(lit, background(point, mirrored).color, gloss), [highlight; 3]),
        distance,
    }
}

fn centre(ball: usize) -> Vector {
    let Ball { x, z, radius, .. } = BALLS[ball];
    [x, radius, z]
}

fn first_ball(from: Vector, ray: Vector) -> Option<(usize, f64)> {
    let hit = |ball: usize| {
        let offset = sub(centre(ball), from);
        let along = dot(offset, ray);
        let within = BALLS[ball].radius.powi(2) - dot(offset, offset) + along * along;
        (within > 0.0 && along > 0.0).then(|| (ball, along - within.sqrt()))
    };
    (0..BALLS.len()).filter_map(hit).min_by(|a, b| a.1.total_cmp(&b.1))
}

fn background(from: Vector, ray: Vector) -> Sight {
    if ray[1] >= 0.0 {
        return Sight { color: sky(ray), distance: f64::INFINITY };
    }
    let distance = -from[1] / ray[1];
    let point = add(from, scale(ray, distance));
    // Far squares blur, or they would be finer than the texels.
    let square = (TAU / 2.0 * point[0]).sin() * (TAU / 2.0 * point[2]).sin();
    let blur = 0.006 * distance * distance + 0.01;
    let floor = mix([0.16, 0.2, 0.26], [0.85, 0.8, 0.7], smooth_step(-blur, blur, square));
    let light = if first_ball(point, LIGHT).is_some() { 0.35 } else { 1.0 };
    Sight { color: mix(scale(floor, light), HAZE, smooth_step(4.0, 40.0, distance)), distance }
}

fn sky(ray: Vector) -> Vector {
    let [x, y, z] = ray;
    let clear = mix(HAZE, [0.12, 0.35, 0.85], smooth_step(-0.15, 0.45, y));
    let cover = clouds([0.3 * x / (y + 0.3), 0.3 * z / (y + 0.3), 0.0], 8, 0);
    let cloudy = mix(clear, [0.95; 3], 0.9 * smooth_step(0.52, 0.75, cover));
    let to_sun = dot(ray, SUN).max(0.0);
    let sunny = add(
        cloudy,
        scale([1.0, 0.85, 0.5], smooth_step(0.998, 0.9988, to_sun) + 0.4 * to_sun.powi(120)),
    );
    let ridge = 0.16 * clouds([x.atan2(z) / TAU, 0.0, 0.0], 24, 1);
    let hills = mix([0.5, 0.55, 0.42], [0.14, 0.3, 0.26], smooth_step(0.0, 0.1, y));
    mix(hills, sunny, smooth_step(-0.003, 0.003, y - ridge))
}

fn mix(from: Vector, to: Vector, share: f64) -> Vector {
    add(from, scale(sub(to, from), share))
}
