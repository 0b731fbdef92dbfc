//! HLSL's `noise`, which only a function that fills a texture can call.

/// Gradient noise from -1 to 1, which is 0 at whole coordinates. It is Perlin's kind, as D3DX's is,
/// but with other gradients.
pub fn noise(at: [f64; 3]) -> f64 {
    let cell = at.map(f64::floor);
    let of_corner = |corner: usize| {
        let (mut hash, mut weight, mut offsets) = (0x9e37_79b9_u32, 1.0, [0.0; 3]);
        for axis in 0..3 {
            let side = (corner >> axis & 1) as f64;
            offsets[axis] = at[axis] - cell[axis] - side;
            let near = 1.0 - offsets[axis].abs();
            weight *= near * near * near * (near * (near * 6.0 - 15.0) + 10.0);
            hash = (hash ^ (cell[axis] + side) as i64 as u32)
                .wrapping_mul(0x85eb_ca6b)
                .rotate_left(13);
        }
        let hash = hash.wrapping_mul(0xc2b2_ae35) >> 16;
        // Towards the middle of one of a cube's twelve edges.
        let along = |n: u32| {
            offsets[((hash >> 2) + n) as usize % 3] * if hash >> n & 1 == 0 { 1.0 } else { -1.0 }
        };
        weight * (along(0) + along(1))
    };
    (0..8).map(of_corner).sum::<f64>().clamp(-1.0, 1.0)
}
