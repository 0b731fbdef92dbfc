//! Checked expressions. Nothing in them is implicit: each change of type is a node.

use super::{Fetch, FunctionId, GlobalId, Intrinsic, LocalId, Type};
use crate::text::diagnostic::Span;

/// Operands are evaluated from left to right, and all of them always: `?:`, `&&` and `||` too.
#[derive(Clone, Debug)]
pub struct Expr {
    pub kind: Kind,
    pub ty: Type,
    pub span: Span,
}

/// A *place* is a `Local` or a `Global`, or a `Member`, an `Index` or a `Swizzle` of a place.
#[derive(Clone, Debug)]
pub enum Kind {
    /// A scalar, which may be negative. A bool is 0 or 1, and an int may reach 2^32 - 1.
    Literal(f64),
    Local(LocalId),
    Global(GlobalId),
    /// The member of a struct at this index.
    Member(Box<Expr>, usize),
    /// An element of an array, a row of a matrix or a component of a vector. The index is an int.
    /// One that is made of literals and constants is within bounds.
    Index(Box<Expr>, Box<Expr>),
    /// Of a vector or a matrix, and never of another swizzle. `x.xxx` of a scalar is a `Splat`.
    Swizzle(Box<Expr>, Swizzle),

    /// The same shape with another scalar type.
    Convert(Box<Expr>),
    /// A scalar in every component of a vector or a matrix of its scalar type.
    Splat(Box<Expr>),
    /// The first components of a vector, or the top left of a matrix; either may give a scalar.
    Truncate(Box<Expr>),
    /// `(S)x`: a scalar, converted, in every number of a struct or an array.
    Fill(Box<Expr>),
    /// A value from parts that fit as they are: a vector from scalars and vectors of its scalar
    /// type, a matrix from all its rows or all its scalars, an array from its elements, or a struct
    /// from its members.
    Construct(Vec<Expr>),
    /// Any other constructor, list or cast. The numbers of the parts, one after another and each
    /// converted, fill the type. Some may be left over.
    Flatten(Vec<Expr>),

    /// The operand has the type of the result.
    Unary(Unary, Box<Expr>),
    /// Works component by component, on two operands of one type.
    Binary(Binary, Box<[Expr; 2]>),
    /// `?:`, with the condition first. That is one bool, or bools in the shape of the result.
    Select(Box<[Expr; 3]>),
    /// `a, b`
    Sequence(Box<[Expr; 2]>),
    /// `=`, and also `+=`, `++` and their like, whose value is built on `Target`.
    Assign(Box<Assign>),
    /// What the target of the innermost `Assign` holds before it is written.
    Target,

    /// With an argument for each parameter, defaults included. That of an `out` or `inout` one is a
    /// place of the parameter's shape, whose scalar type may differ: each copy converts.
    Call(FunctionId, Vec<Expr>),
    Intrinsic(Intrinsic, Vec<Expr>),
    /// The sampler, then floats as the form says. It gives a `float4`.
    ///
    /// A sampler is always a `Global` or a parameter's `Local`, or an `Index` into an array of them.
    /// That array may be a `Construct` of samplers whose own indices are literals.
    Fetch(Fetch, Vec<Expr>),
}

#[derive(Clone, Debug)]
pub struct Assign {
    /// A place that names no component twice. Its indices are evaluated once.
    pub target: Expr,
    /// Of the target's type.
    pub value: Expr,
    /// Whether the result is the value from before, as for `i++`.
    pub gives_old: bool,
}

#[derive(Clone, Copy, Debug, Eq, PartialEq)]
pub struct Swizzle {
    components: [u8; 4],
    length: u8,
    /// Whether the author wrote `rgba`.
    pub is_color: bool,
}

#[derive(Clone, Copy, Debug, Eq, PartialEq)]
pub enum Unary {
    /// Never of bools.
    Negate,
    /// Of bools.
    Not,
    /// `~`, of ints.
    Complement,
}

/// Arithmetic is never on bools, `And` and `Or` are on nothing else, and the bit operators are on
/// ints. A comparison gives bools, and only `Equal` and `NotEqual` take them.
#[derive(Clone, Copy, Debug, Eq, PartialEq)]
pub enum Binary {
    Add,
    Subtract,
    Multiply,
    /// Of ints, towards zero.
    Divide,
    /// Of floats too, with the sign of the left side.
    Remainder,
    Less,
    LessEqual,
    Greater,
    GreaterEqual,
    Equal,
    NotEqual,
    And,
    Or,
    BitAnd,
    BitOr,
    BitXor,
    ShiftLeft,
    ShiftRight,
}

impl Swizzle {
    /// Of one to four components.
    pub fn new(picked: &[u8], is_color: bool) -> Self {
        let mut components = [0; 4];
        components[..picked.len()].copy_from_slice(picked);
        Self { components, length: picked.len() as u8, is_color }
    }

    /// Those of a matrix count row by row: `_21` of a `float3x3` is 3.
    pub fn components(&self) -> &[u8] {
        &self.components[..self.length.into()]
    }
}

impl Expr {
    /// The expressions right inside this one, in the order of their evaluation.
    pub fn operands(&self) -> impl Iterator<Item = &Self> {
        let (first, rest): (Option<&Self>, &[Self]) = match &self.kind {
            Kind::Literal(_) | Kind::Local(_) | Kind::Global(_) | Kind::Target => (None, &[]),
            Kind::Member(inner, _)
            | Kind::Swizzle(inner, _)
            | Kind::Convert(inner)
            | Kind::Splat(inner)
            | Kind::Truncate(inner)
            | Kind::Fill(inner)
            | Kind::Unary(_, inner) => (Some(inner), &[]),
            Kind::Index(whole, index) => (Some(whole), std::slice::from_ref(index)),
            Kind::Assign(assign) => (Some(&assign.target), std::slice::from_ref(&assign.value)),
            Kind::Binary(_, pair) | Kind::Sequence(pair) => (None, &pair[..]),
            Kind::Select(three) => (None, &three[..]),
            Kind::Construct(parts)
            | Kind::Flatten(parts)
            | Kind::Call(_, parts)
            | Kind::Intrinsic(_, parts)
            | Kind::Fetch(_, parts) => (None, parts),
        };
        first.into_iter().chain(rest)
    }

    /// The variable of a place. Anything else is its own root.
    pub fn root(&self) -> &Self {
        let mut place = self;
        while let Kind::Member(whole, _) | Kind::Index(whole, _) | Kind::Swizzle(whole, _) =
            &place.kind
        {
            place = whole;
        }
        place
    }
}
