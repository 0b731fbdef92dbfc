//! The types of HLSL.

use std::fmt;
use std::sync::Arc;

use super::{Name, Note};
use crate::ir::state::TextureKind;

/// In rising rank: an operator works in the higher of its operands' types.
#[derive(Clone, Copy, Debug, Eq, Hash, Ord, PartialEq, PartialOrd)]
pub enum Scalar {
    Bool,
    /// Also `uint` and `dword`.
    Int,
    /// A float in all but the choice of overloads.
    Half,
    /// Also `double`.
    Float,
}

#[derive(Clone, Copy, Debug, Eq, Hash, PartialEq)]
pub enum Shape {
    /// Also `float1` and `float1x1`.
    Scalar,
    /// Of 2 to 4 components.
    Vector(u8),
    /// Rows and columns, from 1 to 4 and not both 1. Its numbers count row by row.
    Matrix(u8, u8),
}

#[derive(Clone, Copy, Debug, Eq, Hash, PartialEq)]
pub struct Numeric {
    pub scalar: Scalar,
    pub shape: Shape,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Type {
    Void,
    Numeric(Numeric),
    /// The element, and how many there are: at least one.
    Array(Arc<Type>, u32),
    Struct(Arc<Struct>),
    /// A plain `sampler` has no kind. `sampler1D` counts as 2D.
    Sampler(Option<TextureKind>),
    /// Only the states of an effect can use one of these.
    Object(Object),
}

#[derive(Clone, Copy, Debug, Eq, PartialEq)]
pub enum Object {
    Texture(Option<TextureKind>),
    String,
    PixelShader,
    VertexShader,
    StateBlock,
}

#[derive(Debug)]
pub struct Struct {
    /// One that has no name takes that of its `typedef` or its first variable.
    pub name: Name,
    /// There may be none.
    pub members: Vec<Member>,
    pub note: Note,
    length: usize,
}

#[derive(Clone, Debug)]
pub struct Member {
    pub name: Name,
    pub ty: Type,
    pub semantic: Option<Name>,
    pub is_row_major: bool,
    pub note: Note,
}

impl Scalar {
    pub fn is_float(self) -> bool {
        self >= Self::Half
    }

    pub fn of(self, shape: Shape) -> Type {
        Type::Numeric(Numeric { scalar: self, shape })
    }

    /// `number` as a value of this type.
    pub fn convert(self, number: f64) -> f64 {
        match self {
            Self::Bool => f64::from(number != 0.0),
            Self::Int => number.trunc(),
            Self::Half | Self::Float => number,
        }
    }
}

impl Shape {
    pub fn vector(length: u8) -> Self {
        if length == 1 { Self::Scalar } else { Self::Vector(length) }
    }

    pub fn matrix(rows: u8, columns: u8) -> Self {
        if rows * columns == 1 { Self::Scalar } else { Self::Matrix(rows, columns) }
    }

    /// Rows and columns. A vector is one row.
    pub fn sides(self) -> (u8, u8) {
        match self {
            Self::Scalar => (1, 1),
            Self::Vector(length) => (1, length),
            Self::Matrix(rows, columns) => (rows, columns),
        }
    }

    pub fn len(self) -> usize {
        let (rows, columns) = self.sides();
        usize::from(rows * columns)
    }
}

impl Type {
    pub const BOOL: Self = Self::Numeric(Numeric { scalar: Scalar::Bool, shape: Shape::Scalar });
    pub const INT: Self = Self::Numeric(Numeric { scalar: Scalar::Int, shape: Shape::Scalar });
    pub const FLOAT: Self = Self::Numeric(Numeric { scalar: Scalar::Float, shape: Shape::Scalar });

    pub fn numeric(&self) -> Option<Numeric> {
        if let Self::Numeric(numeric) = self { Some(*numeric) } else { None }
    }

    /// How many numbers it holds.
    pub fn len(&self) -> usize {
        match self {
            Self::Numeric(numeric) => numeric.shape.len(),
            Self::Array(element, count) => element.len().saturating_mul(*count as usize),
            Self::Struct(definition) => definition.length,
            Self::Void | Self::Sampler(_) | Self::Object(_) => 0,
        }
    }

    /// What is left once every array is taken off.
    pub fn innermost(&self) -> &Self {
        if let Self::Array(element, _) = self { element.innermost() } else { self }
    }

    /// The scalars, vectors and matrices in it, in the order of an initialiser.
    pub fn leaves(&self) -> Vec<Numeric> {
        match self {
            Self::Numeric(numeric) => vec![*numeric],
            Self::Array(element, count) => element.leaves().repeat(*count as usize),
            Self::Struct(definition) if definition.length > 0 => {
                definition.members.iter().flat_map(|member| member.ty.leaves()).collect()
            }
            _ => Vec::new(),
        }
    }
}

impl Struct {
    pub fn new(name: Name, members: Vec<Member>, note: Note) -> Self {
        let length = members.iter().map(|member| member.ty.len()).fold(0, usize::saturating_add);
        Self { name, members, note, length }
    }

    /// How many numbers come before a member.
    pub fn offset(&self, member: usize) -> usize {
        self.members[..member].iter().map(|member| member.ty.len()).sum()
    }
}

/// Each definition is a type of its own.
impl PartialEq for Struct {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self, other)
    }
}

impl fmt::Display for Numeric {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(["bool", "int", "half", "float"][self.scalar as usize])?;
        match self.shape {
            Shape::Scalar => Ok(()),
            Shape::Vector(length) => write!(f, "{length}"),
            Shape::Matrix(rows, columns) => write!(f, "{rows}x{columns}"),
        }
    }
}

/// As HLSL spells it.
impl fmt::Display for Type {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let suffix = |kind: &Option<TextureKind>| match kind {
            None => "",
            Some(TextureKind::D2) => "2D",
            Some(TextureKind::D3) => "3D",
            Some(TextureKind::Cube) => "CUBE",
        };
        match self {
            Self::Void => f.write_str("void"),
            Self::Numeric(numeric) => numeric.fmt(f),
            Self::Array(..) => {
                let mut ty = self;
                ty.innermost().fmt(f)?;
                while let Self::Array(element, count) = ty {
                    write!(f, "[{count}]")?;
                    ty = element;
                }
                Ok(())
            }
            Self::Struct(definition) => f.write_str(&definition.name.text),
            Self::Sampler(kind) => write!(f, "sampler{}", suffix(kind)),
            Self::Object(Object::Texture(kind)) => write!(f, "texture{}", suffix(kind)),
            Self::Object(Object::String) => f.write_str("string"),
            Self::Object(Object::PixelShader) => f.write_str("pixelshader"),
            Self::Object(Object::VertexShader) => f.write_str("vertexshader"),
            Self::Object(Object::StateBlock) => f.write_str("stateblock"),
        }
    }
}
