//! Swizzles of vectors and matrices.

use super::convert::changed;
use crate::hlsl::tree::{Expr, Kind, Shape, Swizzle};
use crate::text::diagnostic::Span;

/// `xy`, `rgb` or `_11_m22`, if a value of this shape has those components.
pub fn swizzle_named(text: &str, shape: Shape) -> Option<Swizzle> {
    let (rows, columns) = shape.sides();
    let (mut components, mut length) = ([0; 4], 0);
    let mut push = |component: Option<u8>| {
        *components.get_mut(length)? = component?;
        length += 1;
        Some(())
    };
    match (text.strip_prefix('_'), shape) {
        (Some(_), Shape::Vector(_)) | (None, Shape::Matrix(..)) => return None,
        (Some(elements), _) => elements.split('_').try_for_each(|element| {
            let (row, column) = match *element.as_bytes() {
                [b'm', row, column] => (row.wrapping_sub(b'0'), column.wrapping_sub(b'0')),
                [row, column] => (row.wrapping_sub(b'1'), column.wrapping_sub(b'1')),
                _ => return None,
            };
            push((row < rows && column < columns).then(|| row * columns + column))
        })?,
        (None, _) => text.chars().try_for_each(|letter| {
            let component = "xyzw".find(letter).or("rgba".find(letter))? as u8;
            push((component < columns).then_some(component))
        })?,
    }
    Some(Swizzle::new(&components[..length], text.starts_with(['r', 'g', 'b', 'a'])))
}

pub fn swizzle_help(shape: Shape) -> String {
    match shape {
        Shape::Matrix(rows, columns) => format!(
            "a swizzle names up to four of `_11` to `_{rows}{columns}`, or of `_m00` to `_m{}{}`",
            rows - 1,
            columns - 1
        ),
        _ => {
            let [xyzw, rgba] = ["xyzw", "rgba"].map(|letters| &letters[..shape.len()]);
            format!("a swizzle names up to four of `{xyzw}`, or of `{rgba}`")
        }
    }
}

/// `whole` is a scalar, a vector or a matrix that has the components.
pub fn swizzled(whole: Expr, picked: Swizzle, span: Span) -> Expr {
    let Some(from) = whole.ty.numeric() else { return whole };
    let ty = from.scalar.of(Shape::vector(picked.components().len() as u8));
    let kind = match whole.kind {
        _ if from.shape == Shape::Scalar => return Expr { span, ..changed(whole, &ty) },
        Kind::Swizzle(inner, first) => {
            let through = picked.components().iter().map(|&n| first.components()[usize::from(n)]);
            Kind::Swizzle(inner, Swizzle::new(&through.collect::<Vec<_>>(), picked.is_color))
        }
        Kind::Truncate(inner) if matches!(from.shape, Shape::Vector(_)) => {
            return swizzled(*inner, picked, span);
        }
        _ => Kind::Swizzle(Box::new(whole), picked),
    };
    Expr { kind, ty, span }
}
