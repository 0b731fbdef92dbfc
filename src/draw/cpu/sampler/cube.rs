//! From a direction to a place on a cube's face, and back. The faces are +x, -x, +y, -y, +z, -z.

/// The face that `direction` points at.
#[inline(always)]
pub fn face([x, y, z]: [f32; 3]) -> u32 {
    if z.abs() >= x.abs() && z.abs() >= y.abs() {
        4 + u32::from(z < 0.0)
    } else if y.abs() >= x.abs() {
        2 + u32::from(y < 0.0)
    } else {
        u32::from(x < 0.0)
    }
}

/// A vector along a face's s and t, and out of the face.
#[inline(always)]
fn turned([x, y, z]: [f32; 3], face: u32) -> [f32; 3] {
    let sign = if face & 1 == 0 { 1.0 } else { -1.0 };
    if face < 2 {
        [-z * sign, -y, x * sign]
    } else if face < 4 {
        [x, z * sign, y * sign]
    } else {
        [x * sign, -y, z * sign]
    }
}

/// Where `direction` meets the plane of `face`; from 0 to 1 on the face itself.
#[inline(always)]
pub fn project(direction: [f32; 3], face: u32) -> [f32; 2] {
    let [s, t, major] = turned(direction, face);
    let scale = 0.5 / major.abs();
    [s * scale + 0.5, t * scale + 0.5]
}

/// How fast that place moves on its own face, when `direction` moves by `step`.
#[inline(always)]
pub fn slope(direction: [f32; 3], step: [f32; 3]) -> [f32; 2] {
    let face = face(direction);
    let ([s, t, major], [ds, dt, outwards]) = (turned(direction, face), turned(step, face));
    let (scale, growth) = (0.5 / major, outwards / major);
    [(ds - s * growth) * scale, (dt - t * growth) * scale]
}

/// The index of texel (x, y) of a face. One step beyond the face's edge is on its neighbour, since
/// WebGPU filters across the seams.
pub fn texel_index(on_face: u32, x: f32, y: f32, side: u32) -> u32 {
    let [s, t] = [x, y].map(|texel| (2.0 * texel + 1.0) / side as f32 - 1.0);
    let direction =
        [[1.0, -t, -s], [-1.0, -t, s], [s, 1.0, t], [s, -1.0, -t], [s, -t, 1.0], [-s, -t, -1.0]]
            [on_face as usize];
    let face = face(direction);
    let [x, y] = project(direction, face).map(|at| ((at * side as f32) as u32).min(side - 1));
    (face * side + y) * side + x
}
