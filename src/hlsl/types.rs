//! The numeric types of effects.

/// The most numbers that one value may have. Pixel shaders take 32 in all.
pub const LONGEST_VALUE: usize = 64;

#[derive(Clone, Copy, Debug, Eq, PartialEq)]
pub struct Type {
    /// Of an array; otherwise 1.
    pub elements: usize,
    /// Of a matrix; otherwise 1. Values are stored row by row.
    pub rows: usize,
    pub columns: usize,
    pub integer: bool,
}

impl Type {
    pub fn vector(columns: usize, integer: bool) -> Self {
        Self { elements: 1, rows: 1, columns, integer }
    }

    /// `float4`, `dword`, `MATRIX` and the like.
    pub fn named(name: &str) -> Option<Self> {
        let name = name.get(..name.len().min(16))?.to_ascii_lowercase();
        let (base, size) =
            name.split_at(name.find(|c: char| c.is_ascii_digit()).unwrap_or(name.len()));
        let (rows, columns) = match (base, size.as_bytes()) {
            ("vector", []) => (1, 4),
            ("matrix", []) => (4, 4),
            (_, []) => (1, 1),
            (_, &[columns @ b'1'..=b'4']) => (1, columns - b'0'),
            (_, &[rows @ b'1'..=b'4', b'x', columns @ b'1'..=b'4']) => {
                (rows - b'0', columns - b'0')
            }
            _ => return None,
        };
        let integer = match base {
            "float" | "half" | "double" | "vector" | "matrix" => false,
            "int" | "uint" | "dword" | "bool" => true,
            _ => return None,
        };
        Some(Self { elements: 1, rows: rows.into(), columns: columns.into(), integer })
    }

    pub fn len(self) -> usize {
        self.elements * self.rows * self.columns
    }

    pub fn tree(self) -> super::tree::Type {
        use super::tree::{Scalar, Shape, Type};
        let scalar = if self.integer { Scalar::Int } else { Scalar::Float };
        let shape = if self.rows == 1 {
            Shape::vector(self.columns as u8)
        } else {
            Shape::matrix(self.rows as u8, self.columns as u8)
        };
        if self.elements > 1 {
            Type::Array(scalar.of(shape).into(), self.elements as u32)
        } else {
            scalar.of(shape)
        }
    }
}
