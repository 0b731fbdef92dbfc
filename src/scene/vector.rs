//! The little linear algebra that cameras and meshes need. A position is a row, and stands to the
//! left of its matrix.

use std::array::from_fn;

pub type Vector = [f64; 3];
/// Row by row. The translation is in the last.
pub type Matrix = [[f64; 4]; 4];

pub const IDENTITY: Matrix =
    [[1.0, 0.0, 0.0, 0.0], [0.0, 1.0, 0.0, 0.0], [0.0, 0.0, 1.0, 0.0], [0.0, 0.0, 0.0, 1.0]];

pub fn matrix_of(numbers: [f64; 16]) -> Matrix {
    from_fn(|row| from_fn(|column| numbers[4 * row + column]))
}

pub fn add(a: Vector, b: Vector) -> Vector {
    from_fn(|axis| a[axis] + b[axis])
}

pub fn sub(a: Vector, b: Vector) -> Vector {
    from_fn(|axis| a[axis] - b[axis])
}

pub fn scale(a: Vector, factor: f64) -> Vector {
    a.map(|component| component * factor)
}

pub fn dot(a: Vector, b: Vector) -> f64 {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

pub fn cross(a: Vector, b: Vector) -> Vector {
    [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]]
}

pub fn length(a: Vector) -> f64 {
    dot(a, a).sqrt()
}

/// `None` for a vector with no direction.
pub fn unit(a: Vector) -> Option<Vector> {
    length(a).is_normal().then(|| scale(a, length(a).recip()))
}

/// `w` is 1 for a point, and 0 for a direction.
pub fn transform([x, y, z]: Vector, w: f64, by: &Matrix) -> Vector {
    from_fn(|axis| x * by[0][axis] + y * by[1][axis] + z * by[2][axis] + w * by[3][axis])
}

/// What does `a` first, and then `b`.
pub fn product(a: &Matrix, b: &Matrix) -> Matrix {
    from_fn(|row| from_fn(|column| (0..4).map(|k| a[row][k] * b[k][column]).sum()))
}

pub fn transposed(matrix: &Matrix) -> Matrix {
    from_fn(|row| from_fn(|column| matrix[column][row]))
}

/// All zeros for a matrix that has no inverse.
pub fn inverse(matrix: &Matrix) -> Matrix {
    let others = |index: usize| from_fn::<_, 3, _>(|k| k + usize::from(k >= index));
    let cofactor = |row: usize, column: usize| {
        let [a, b, c] = others(row).map(|row| others(column).map(|column| matrix[row][column]));
        dot(a, cross(b, c)) * if (row + column).is_multiple_of(2) { 1.0 } else { -1.0 }
    };
    let determinant: f64 = (0..4).map(|column| matrix[0][column] * cofactor(0, column)).sum();
    let factor = if determinant.is_normal() { determinant.recip() } else { 0.0 };
    from_fn(|row| from_fn(|column| cofactor(column, row) * factor))
}
