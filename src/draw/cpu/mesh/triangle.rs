//! A triangle on the picture: the pixels that it covers, and how values run across it.

use std::ops::Range;

use super::clip::Corner;

/// Corners are snapped to 1/256 of a pixel.
const SUBPIXEL_BITS: u32 = 8;
const SUBPIXELS: f32 = (1 << SUBPIXEL_BITS) as f32;

pub struct Triangle {
    /// Of the mesh's triangle that it is a piece of.
    pub index: usize,
    corners: [Corner; 3],
    /// In pixels, whose centres are on whole numbers.
    exact: [[f32; 2]; 3],
    /// In subpixels, and clockwise.
    snapped: [[i64; 2]; 3],
    pub is_clockwise: bool,
    /// Of the picture's pixels in the box around it.
    pub columns: Range<usize>,
    pub rows: Range<usize>,
}

/// A value that is linear on the picture.
#[derive(Clone, Copy)]
pub struct Plane {
    at_origin: f32,
    across: f32,
    down: f32,
}

#[derive(Clone, Copy)]
pub struct Planes {
    /// A pixel close by, so that the sums stay small.
    origin: [usize; 2],
    /// Depth, 1 / w, and over w the shares of the second and the third vertex.
    pub planes: [Plane; 4],
}

impl Triangle {
    /// Nothing, if it has no area or its box holds no pixel.
    pub fn new(index: usize, corners: [Corner; 3], size: [usize; 2]) -> Option<Self> {
        let [half_width, half_height] = size.map(|side| 0.5 * side as f32);
        let exact = corners.map(|Corner { position: [x, y, _, w], .. }| {
            let scale = 1.0 / w;
            [x * scale * half_width + half_width - 0.5, half_height - y * scale * half_height - 0.5]
        });
        // Clipping leaves nothing this far out, but where w is 0 or has lost all its digits.
        const FARTHEST: f32 = (1 << 20) as f32;
        if !exact.as_flattened().iter().all(|at| at.abs() < FARTHEST) {
            return None;
        }
        let [a, b, c] = exact.map(|point| point.map(snap));
        let [columns, rows] = [0, 1].map(|axis| {
            let (low, high) =
                (a[axis].min(b[axis]).min(c[axis]), a[axis].max(b[axis]).max(c[axis]));
            let within = |pixel: i64| pixel.clamp(0, size[axis] as i64) as usize;
            within(-(-low >> SUBPIXEL_BITS))..within((high >> SUBPIXEL_BITS) + 1)
        });
        let area = (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0]);
        let (is_clockwise, is_empty) =
            (area > 0, area == 0 || columns.is_empty() || rows.is_empty());
        let snapped = if is_clockwise { [a, b, c] } else { [a, c, b] };
        (!is_empty).then_some(Self { index, corners, exact, snapped, is_clockwise, columns, rows })
    }

    /// The pixels of a row that it covers. A centre on an edge counts if that is a top or a left one.
    pub fn span(&self, row: usize) -> Range<usize> {
        if !self.rows.contains(&row) {
            return 0..0;
        }
        let (mut start, mut end) = (self.columns.start as i64, self.columns.end as i64);
        for (from, to) in [(0, 1), (1, 2), (2, 0)] {
            let ([x, y], [to_x, to_y]) = (self.snapped[from], self.snapped[to]);
            let (dx, dy) = (to_x - x, to_y - y);
            let is_top_or_left = dy < 0 || dy == 0 && dx > 0;
            // A column is inside while `column * step <= room`.
            let room =
                dx * (((row as i64) << SUBPIXEL_BITS) - y) + dy * x - i64::from(!is_top_or_left);
            match dy << SUBPIXEL_BITS {
                0 if room < 0 => return 0..0,
                0 => {}
                step @ 1.. => end = end.min(room.div_euclid(step) + 1),
                step => start = start.max(-room.div_euclid(-step)),
            }
        }
        if start < end { start as usize..end as usize } else { 0..0 }
    }

    /// Depth is moved by `slope_bias` times its steeper slope.
    pub fn planes(&self, slope_bias: f32) -> Planes {
        let origin = [self.columns.start, self.rows.start];
        let [a, b, c] = self.exact.map(|point| point.map(f64::from));
        let [x1, y1, x2, y2] = [b[0] - a[0], b[1] - a[1], c[0] - a[0], c[1] - a[1]];
        let area = x1 * y2 - y1 * x2;
        // Snapping can give area to a triangle that has none.
        let scale = if area == 0.0 { 0.0 } else { 1.0 / area };
        let [first, second, third] = self.corners.map(|Corner { position: [.., z, w], shares }| {
            let scale = 1.0 / w;
            [z * scale, scale, shares[0] * scale, shares[1] * scale].map(f64::from)
        });
        let mut planes = std::array::from_fn(|index| {
            let (rise1, rise2) = (second[index] - first[index], third[index] - first[index]);
            let (across, down) =
                ((rise1 * y2 - rise2 * y1) * scale, (rise2 * x1 - rise1 * x2) * scale);
            let at_origin = first[index]
                + across * (origin[0] as f64 - a[0])
                + down * (origin[1] as f64 - a[1]);
            Plane { at_origin: at_origin as f32, across: across as f32, down: down as f32 }
        });
        let [depth, ..]: &mut [Plane; 4] = &mut planes;
        depth.at_origin += slope_bias * depth.across.abs().max(depth.down.abs());
        Planes { origin, planes }
    }
}

/// To the nearest subpixel, and halves to the even one.
fn snap(pixels: f32) -> i64 {
    const NO_FRACTION: f64 = (3_u64 << 51) as f64;
    (f64::from(pixels * SUBPIXELS) + NO_FRACTION - NO_FRACTION) as i64
}

impl Planes {
    pub fn beyond_origin(&self, [x, y]: [usize; 2]) -> [i32; 2] {
        [x as i32 - self.origin[0] as i32, y as i32 - self.origin[1] as i32]
    }
}

impl Plane {
    /// So many pixels beyond the origin.
    #[inline(always)]
    pub fn at(self, x: f32, y: f32) -> f32 {
        self.at_origin + self.down * y + self.across * x
    }
}
