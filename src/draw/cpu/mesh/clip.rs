//! Cuts away what lies before the near plane, behind the far one, or far off the picture.

use std::array::from_fn;

/// How many half pictures from the centre a corner may lie. Up to there the rasteriser's whole
/// numbers are exact, and it is quicker to leave a triangle whole.
const GUARD_BAND: f32 = 8.0;

/// A point is inside where its product with each of these is not negative.
const PLANES: [[f32; 4]; 6] = [
    [0.0, 0.0, 1.0, 0.0],
    [0.0, 0.0, -1.0, 1.0],
    [1.0, 0.0, 0.0, GUARD_BAND],
    [-1.0, 0.0, 0.0, GUARD_BAND],
    [0.0, 1.0, 0.0, GUARD_BAND],
    [0.0, -1.0, 0.0, GUARD_BAND],
];

/// A point of a triangle.
#[derive(Clone, Copy)]
pub struct Corner {
    /// In clip space.
    pub position: [f32; 4],
    /// The shares that the triangle's second and third vertex have in it.
    pub shares: [f32; 2],
}

/// Gives the triangles that are left of one: nothing, if a position is NaN or infinite.
pub fn clip(positions: [[f32; 4]; 3], mut piece: impl FnMut([Corner; 3])) {
    let shares = [[0.0, 0.0], [1.0, 0.0], [0.0, 1.0]];
    let corners = from_fn(|index| Corner { position: positions[index], shares: shares[index] });
    let is_inside = |&[x, y, z, w]: &[f32; 4]| {
        let reach = GUARD_BAND * w;
        0.0 <= z && z <= w && x.abs() <= reach && y.abs() <= reach && reach.is_finite()
    };
    if positions.iter().all(is_inside) {
        return piece(corners);
    }
    if positions.as_flattened().iter().all(|number| number.is_finite()) {
        let polygon = PLANES.iter().fold(corners.to_vec(), |polygon, plane| cut(&polygon, plane));
        for last in 2..polygon.len() {
            piece([polygon[0], polygon[last - 1], polygon[last]]);
        }
    }
}

fn cut(polygon: &[Corner], plane: &[f32; 4]) -> Vec<Corner> {
    let height = |corner: &Corner| -> f64 {
        corner.position.iter().zip(plane).map(|(&a, &b)| f64::from(a) * f64::from(b)).sum()
    };
    // Going from the inside out gives the same point in both triangles that share an edge.
    let crossing = |inside: &Corner, outside: &Corner| {
        let along = height(inside) / (height(inside) - height(outside));
        let mix = |a: f32, b: f32| (f64::from(a) + along * (f64::from(b) - f64::from(a))) as f32;
        Corner {
            position: from_fn(|axis| mix(inside.position[axis], outside.position[axis])),
            shares: from_fn(|index| mix(inside.shares[index], outside.shares[index])),
        }
    };
    let mut kept = Vec::new();
    for (this, next) in polygon.iter().zip(polygon.iter().cycle().skip(1)) {
        match (height(this) >= 0.0, height(next) >= 0.0) {
            (true, true) => kept.push(*this),
            (true, false) => kept.extend([*this, crossing(this, next)]),
            (false, true) => kept.push(crossing(next, this)),
            (false, false) => {}
        }
    }
    kept
}
