//! Cuts polygons into triangles.

use crate::scene::vector::{Vector, add, cross, dot, sub};

/// Looking for ears takes the square of a polygon's corners, so a larger one becomes a fan.
const MOST_CORNERS: usize = 1024;
/// Enough for any polygon that does not cross itself.
const TRIES_FOR_A_CORNER: usize = 4;

/// The corners of a convex polygon's triangles, which all share its first.
pub fn fan<T: Copy>(polygon: &[T]) -> impl Iterator<Item = T> {
    (2..polygon.len()).flat_map(|last| [polygon[0], polygon[last - 1], polygon[last]])
}

/// The corners of any polygon's triangles, as indices of `points`. Where a fan would reach outside
/// it, ears are cut off: corners whose triangle holds no other.
pub fn triangles(points: &[Vector]) -> Vec<usize> {
    let mut left: Vec<_> = (0..points.len()).collect();
    let area = |[a, b, c]: [Vector; 3]| cross(sub(b, a), sub(c, a));
    let blades = || (2..points.len()).map(|last| [points[0], points[last - 1], points[last]]);
    let normal = blades().map(area).fold([0.0; 3], add);
    let is_front = |triangle| dot(area(triangle), normal) >= 0.0;
    if points.len() > MOST_CORNERS || blades().all(is_front) {
        return fan(&left).collect();
    }
    let (mut corners, mut at) = (Vec::new(), 0);
    for _ in 0..TRIES_FOR_A_CORNER * points.len() {
        if left.len() == 3 {
            break;
        }
        let ear = [at, at + 1, at + 2].map(|at| left[at % left.len()]);
        let [a, b, c] = ear.map(|corner| points[corner]);
        // An outline that is joined to a hole passes some points twice.
        let holds = |point| {
            [[a, b, point], [b, c, point], [c, a, point]].into_iter().all(is_front)
                && ![a, b, c].contains(&point)
        };
        if is_front([a, b, c]) && !left.iter().any(|&other| holds(points[other])) {
            corners.extend(ear);
            left.retain(|&corner| corner != ear[1]);
            // The corner before it may have become an ear.
            at = (at + left.len() - 1) % left.len();
        } else {
            at = (at + 1) % left.len();
        }
    }
    corners.extend(fan(&left));
    corners
}
