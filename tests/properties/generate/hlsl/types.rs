//! HLSL's numeric types.

use std::fmt;

use crate::generate::Tape;

/// In the order in which operators promote them.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub enum Base {
    Bool,
    Int,
    Float,
}

#[derive(Clone, Copy, PartialEq)]
pub struct Type {
    pub base: Base,
    /// 0 for a scalar or a vector.
    pub rows: usize,
    pub columns: usize,
}

impl Base {
    pub fn any(tape: &mut Tape) -> Self {
        tape.one_of(&[Self::Float, Self::Float, Self::Float, Self::Int, Self::Int, Self::Bool])
    }

    pub fn literal(self, tape: &mut Tape) -> String {
        let literals = match self {
            Self::Bool => "true false",
            Self::Int => "1 2 3 0 -1 -2 5 -7",
            Self::Float => "0.5 1.0 -1.5 0.25 2.0 -0.75 0.0 3.125 -2.5 1.375f",
        };
        tape.word(literals).to_owned()
    }
}

impl Type {
    pub const fn vector(base: Base, columns: usize) -> Self {
        Self { base, rows: 0, columns }
    }

    pub fn any(tape: &mut Tape) -> Self {
        let base = Base::any(tape);
        match tape.once_in(6) {
            true => Self { base, rows: 2 + tape.below(2), columns: 2 + tape.below(3) },
            false => Self::vector(base, 1 + tape.below(4)),
        }
    }

    pub fn count(self) -> usize {
        self.rows.max(1) * self.columns
    }

    pub fn of(self, base: Base) -> Self {
        Self { base, ..self }
    }
}

impl fmt::Display for Type {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let base = ["bool", "int", "float"][self.base as usize];
        match (self.rows, self.columns) {
            (0, 1) => write!(f, "{base}"),
            (0, columns) => write!(f, "{base}{columns}"),
            (rows, columns) => write!(f, "{base}{rows}x{columns}"),
        }
    }
}
