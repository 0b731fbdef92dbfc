//! As much of an expression's type as spelling it takes. naga's typifier knows more, and would
//! take longer than all the rest of the writer.

use naga::{
    BinaryOperator, Expression, Function, Handle, ImageDimension, MathFunction, Module, ScalarKind,
    Type, TypeInner,
};

use crate::ir::builder::compares;

/// A pointer has the shape of what it points to.
#[derive(Clone, Copy, Debug, Default, Eq, PartialEq)]
pub enum Shape {
    /// A scalar or a vector, with its width.
    Numbers(ScalarKind, u8),
    /// Columns, then rows.
    Matrix(u8, u8),
    Other(Handle<Type>),
    #[default]
    Unknown,
}

impl Shape {
    pub fn of_type(module: &Module, ty: Handle<Type>) -> Self {
        match module.types[ty].inner {
            TypeInner::Scalar(scalar) => Self::Numbers(scalar.kind, 1),
            TypeInner::Vector { size, scalar } => Self::Numbers(scalar.kind, size as u8),
            TypeInner::Matrix { columns, rows, .. } => Self::Matrix(columns as u8, rows as u8),
            TypeInner::Pointer { base, .. } => Self::of_type(module, base),
            _ => Self::Other(ty),
        }
    }

    /// `of` knows the expressions before this one.
    pub fn of_expression(
        module: &Module,
        function: &Function,
        expression: &Expression,
        of: impl Fn(Handle<Expression>) -> Self,
    ) -> Self {
        let of_type = |ty| Self::of_type(module, ty);
        match *expression {
            Expression::Literal(literal) => Self::Numbers(literal.scalar_kind(), 1),
            Expression::Constant(constant) => of_type(module.constants[constant].ty),
            Expression::ZeroValue(ty) | Expression::Compose { ty, .. } => of_type(ty),
            Expression::Access { base, .. } => of(base).element(module, 0),
            Expression::AccessIndex { base, index } => of(base).element(module, index),
            Expression::Splat { size, value } | Expression::Swizzle { size, vector: value, .. } => {
                of(value).with_width(size as u8)
            }
            Expression::FunctionArgument(index) => of_type(function.arguments[index as usize].ty),
            Expression::GlobalVariable(global) => of_type(module.global_variables[global].ty),
            Expression::LocalVariable(local) => of_type(function.local_variables[local].ty),
            Expression::Load { pointer: operand }
            | Expression::Unary { expr: operand, .. }
            | Expression::Derivative { expr: operand, .. }
            | Expression::Select { accept: operand, .. } => of(operand),
            Expression::ImageSample { .. } => Self::Numbers(ScalarKind::Float, 4),
            Expression::ImageQuery { image, .. } => of(image).image_size(module),
            Expression::Binary { op, left, right } => of(left).combined(op, of(right)),
            Expression::Relational { .. } => Self::Numbers(ScalarKind::Bool, 1),
            Expression::Math { fun, arg, .. } => of(arg).through(fun),
            Expression::As { expr, target } => Self::Numbers(target.kind, of(expr).width()),
            Expression::CallResult(called) => {
                module.functions[called].result.as_ref().map_or(Self::Unknown, |it| of_type(it.ty))
            }
            _ => Self::Unknown,
        }
    }

    /// 0 for what is neither a scalar nor a vector.
    pub fn width(self) -> u8 {
        if let Self::Numbers(_, width) = self { width } else { 0 }
    }

    pub fn is_float(self) -> bool {
        matches!(self, Self::Numbers(ScalarKind::Float, _) | Self::Matrix(..))
    }

    pub fn is_integer(self) -> bool {
        matches!(self, Self::Numbers(ScalarKind::Sint | ScalarKind::Uint, _))
    }

    /// How many things an index can choose from.
    pub fn length(self, module: &Module) -> Option<u32> {
        match self {
            Self::Numbers(_, count) | Self::Matrix(count, _) => Some(count.into()),
            Self::Other(ty) => module.types[ty].inner.components(),
            Self::Unknown => None,
        }
    }

    fn with_width(self, width: u8) -> Self {
        if let Self::Numbers(kind, _) = self { Self::Numbers(kind, width) } else { Self::Unknown }
    }

    fn element(self, module: &Module, index: u32) -> Self {
        match self {
            Self::Matrix(_, rows) => Self::Numbers(ScalarKind::Float, rows),
            Self::Other(ty) => match &module.types[ty].inner {
                TypeInner::Array { base, .. } => Self::of_type(module, *base),
                TypeInner::Struct { members, .. } => {
                    Self::of_type(module, members[index as usize].ty)
                }
                _ => Self::Unknown,
            },
            _ => self.with_width(1),
        }
    }

    fn image_size(self, module: &Module) -> Self {
        let is_volume = matches!(self, Self::Other(ty)
            if matches!(module.types[ty].inner, TypeInner::Image { dim: ImageDimension::D3, .. }));
        Self::Numbers(ScalarKind::Uint, if is_volume { 3 } else { 2 })
    }

    fn combined(self, op: BinaryOperator, right: Self) -> Self {
        match (self, right) {
            _ if compares(op) => Self::Numbers(ScalarKind::Bool, self.width()),
            (Self::Matrix(_, rows), Self::Matrix(columns, _)) => Self::Matrix(columns, rows),
            (Self::Numbers(_, 1), Self::Matrix(..)) => right,
            (Self::Matrix(..), Self::Numbers(_, 1)) => self,
            (Self::Matrix(_, width), _) | (_, Self::Matrix(width, _)) => {
                Self::Numbers(ScalarKind::Float, width)
            }
            _ => self.with_width(self.width().max(right.width())),
        }
    }

    /// The result of `fun`, whose first argument this is.
    fn through(self, fun: MathFunction) -> Self {
        use MathFunction::{Determinant, Distance, Dot, Length, Transpose};
        match (fun, self) {
            (Dot | Length | Distance, _) => self.with_width(1),
            (Determinant, _) => Self::Numbers(ScalarKind::Float, 1),
            (Transpose, Self::Matrix(columns, rows)) => Self::Matrix(rows, columns),
            _ => self,
        }
    }
}
