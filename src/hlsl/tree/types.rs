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
    /// As [`Type::len`] and [`Type::extent`], which would otherwise walk all the members.
    length: usize,
    extent: (usize, usize),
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

    /// Whether it has one row or one column.
    pub fn is_line(self) -> bool {
        matches!(self.sides(), (1, _) | (_, 1))
    }

    pub fn len(self) -> usize {
        let (rows, columns) = self.sides();
        usize::from(rows * columns)
    }
}

impl Numeric {
    /// `float4`, `dword`, `MATRIX` and the like, in any letter case.
    pub fn named(name: &str) -> Option<Self> {
        #[rustfmt::skip]
        const SCALARS: [(&str, Scalar); 7] = [
            ("float", Scalar::Float), ("int", Scalar::Int), ("half", Scalar::Half),
            ("bool", Scalar::Bool), ("double", Scalar::Float), ("uint", Scalar::Int),
            ("dword", Scalar::Int),
        ];
        let (base, size) =
            name.split_at(name.bytes().take_while(|byte| !byte.is_ascii_digit()).count());
        let is = |word: &str| word.eq_ignore_ascii_case(base);
        let shape = match *size.as_bytes() {
            [] if is("vector") => return Self::named("float4"),
            [] if is("matrix") => return Self::named("float4x4"),
            [] => Shape::Scalar,
            [length @ b'1'..=b'4'] => Shape::vector(length - b'0'),
            [rows @ b'1'..=b'4', b'x' | b'X', columns @ b'1'..=b'4'] => {
                Shape::matrix(rows - b'0', columns - b'0')
            }
            _ => return None,
        };
        SCALARS.iter().find(|(word, _)| is(word)).map(|&(_, scalar)| Self { scalar, shape })
    }
}

impl Type {
    pub const BOOL: Self = Self::Numeric(Numeric { scalar: Scalar::Bool, shape: Shape::Scalar });
    pub const INT: Self = Self::Numeric(Numeric { scalar: Scalar::Int, shape: Shape::Scalar });
    pub const FLOAT: Self = Self::Numeric(Numeric { scalar: Scalar::Float, shape: Shape::Scalar });

    /// The built-in type of this name, in any letter case.
    pub fn named(name: &str) -> Option<Self> {
        use TextureKind::{Cube, D2, D3};
        #[rustfmt::skip]
        static OTHERS: [(&str, Type); 15] = [
            ("void", Type::Void), ("string", Type::Object(Object::String)),
            ("sampler", Type::Sampler(None)), ("texture", Type::Object(Object::Texture(None))),
            ("sampler1D", Type::Sampler(Some(D2))), ("texture1D", Type::Object(Object::Texture(None))),
            ("sampler2D", Type::Sampler(Some(D2))), ("texture2D", Type::Object(Object::Texture(Some(D2)))),
            ("sampler3D", Type::Sampler(Some(D3))), ("texture3D", Type::Object(Object::Texture(Some(D3)))),
            ("samplerCUBE", Type::Sampler(Some(Cube))), ("textureCUBE", Type::Object(Object::Texture(Some(Cube)))),
            ("pixelshader", Type::Object(Object::PixelShader)),
            ("vertexshader", Type::Object(Object::VertexShader)),
            ("stateblock", Type::Object(Object::StateBlock)),
        ];
        if let Some(numeric) = Numeric::named(name) {
            return Some(Self::Numeric(numeric));
        }
        OTHERS.iter().find(|(word, _)| word.eq_ignore_ascii_case(name)).map(|(_, ty)| ty.clone())
    }

    /// Its numbers and objects, at least one, and its levels of arrays and structs.
    pub fn extent(&self) -> (usize, usize) {
        match self {
            Self::Array(element, count) => {
                let (size, depth) = element.extent();
                (size.saturating_mul(*count as usize), depth + 1)
            }
            Self::Struct(definition) => definition.extent,
            _ => (self.len().max(1), 0),
        }
    }

    pub fn numeric(&self) -> Option<Numeric> {
        if let Self::Numeric(numeric) = self { Some(*numeric) } else { None }
    }

    /// Of a scalar, a vector or a matrix.
    pub fn shape(&self) -> Option<Shape> {
        self.numeric().map(|numeric| numeric.shape)
    }

    /// Of a scalar, a vector or a matrix.
    pub fn scalar(&self) -> Option<Scalar> {
        self.numeric().map(|numeric| numeric.scalar)
    }

    /// Whether it is made of numbers and structs, so that a variable can hold it.
    pub fn is_data(&self) -> bool {
        matches!(self.innermost(), Self::Numeric(_) | Self::Struct(_))
    }

    /// Whether it is a sampler, or an array of them.
    pub fn is_sampler(&self) -> bool {
        matches!(self.innermost(), Self::Sampler(_))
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
        let extents = members.iter().map(|member| member.ty.extent());
        let extent = extents.fold((0, 0), |(size, depth): (usize, usize), member| {
            (size.saturating_add(member.0), depth.max(member.1 + 1))
        });
        Self { name, members, note, length, extent: (extent.0.max(1), extent.1) }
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
