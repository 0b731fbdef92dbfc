//! Calls of the functions that HLSL brings along.

use super::convert::{changed, mismatch};
use super::operator::{common_scalar, common_shape, numeric};
use super::{Checked, Checker, shown};
use crate::hlsl::parse::ast::Word;
use crate::hlsl::tree::{
    Binary, Expr, Fetch, FetchForm, Intrinsic, Kind, Scalar, Shape, Slot, Type,
};
use crate::text::diagnostic::words::quoted;
use crate::text::diagnostic::{Code, Draft, Span};

fn check_count(name: &str, wanted: usize, arguments: &[Expr], span: Span) -> Result<(), Draft> {
    if arguments.len() == wanted {
        return Ok(());
    }
    let message =
        format!("{} takes {wanted} argument(s), but has {}", quoted(name), arguments.len());
    Err(Draft::error(Code::Type, span, message))
}

/// A matrix of one row or one column serves as a vector.
fn as_vector(shape: Shape) -> Option<Shape> {
    shape.is_line().then(|| Shape::vector(shape.len() as u8))
}

/// The shape that the arguments of a call have in common.
fn shared_shape(name: &str, slots: &[Slot], arguments: &[Expr]) -> Result<Shape, Draft> {
    let mut shared = Shape::Scalar;
    for (slot, argument) in slots.iter().zip(arguments) {
        let shape = numeric(argument)?.shape;
        let shape = match slot {
            Slot::Same | Slot::Out | Slot::Matrix => Some(shape),
            Slot::Vector => as_vector(shape),
            _ => continue,
        };
        shared = shape.and_then(|shape| common_shape(shared, shape)).ok_or_else(|| {
            let message = format!("{} cannot take a {} here", quoted(name), shown(&argument.ty));
            Draft::error(Code::Type, argument.span, message)
        })?;
    }
    Ok(shared)
}

impl Checker<'_> {
    pub(super) fn intrinsic(
        &mut self,
        intrinsic: Intrinsic,
        arguments: Vec<Expr>,
        span: Span,
    ) -> Checked {
        let signature = intrinsic.signature();
        check_count(signature.name, signature.arguments.len(), &arguments, span)?;
        if intrinsic == Intrinsic::Mul {
            return self.product(arguments, span);
        }
        let shape = shared_shape(signature.name, signature.arguments, &arguments)?;
        let scalar = common_scalar(&arguments, signature.least);
        let shape = match shape {
            Shape::Matrix(rows, columns) if intrinsic == Intrinsic::Determinant => {
                Shape::matrix(rows.min(columns), rows.min(columns))
            }
            _ => shape,
        };
        let (rows, columns) = shape.sides();
        if let (Shape::Vector(side), [Slot::Matrix]) = (shape, signature.arguments) {
            return Err(mismatch(&arguments[0], &scalar.of(Shape::Matrix(side, side))));
        }
        let type_of = |slot| match slot {
            Slot::Same | Slot::Vector | Slot::Out | Slot::Matrix => scalar.of(shape),
            Slot::Fixed(length) => scalar.of(Shape::vector(length)),
            Slot::Ints => Scalar::Int.of(shape),
            Slot::Bools => Scalar::Bool.of(shape),
            Slot::Bool => Type::BOOL,
            Slot::Special if intrinsic == Intrinsic::Transpose => {
                scalar.of(Shape::matrix(columns, rows))
            }
            Slot::Special => Scalar::Int.of(Shape::Vector(4)),
            Slot::Void => Type::Void,
        };
        let converted =
            arguments.into_iter().zip(signature.arguments).map(|(argument, &slot)| match slot {
                Slot::Out => self.out_argument(argument, &type_of(slot)),
                _ => self.convert(argument, &type_of(slot)),
            });
        let mut arguments = converted.collect::<Result<Vec<_>, _>>()?;
        if signature.arguments == [Slot::Matrix] && shape == Shape::Scalar {
            return Ok(arguments.remove(0));
        }
        let ty = type_of(signature.result);
        Ok(Expr { kind: Kind::Intrinsic(intrinsic, arguments), ty, span })
    }

    /// `mul`. Inner sizes that disagree are cut to the smaller.
    fn product(&mut self, arguments: Vec<Expr>, span: Span) -> Checked {
        let scalar = common_scalar(&arguments, Scalar::Int);
        let (left, right) = (numeric(&arguments[0])?.shape, numeric(&arguments[1])?.shape);
        // Of the two sides, and of the result.
        let shapes = match (left, right) {
            (Shape::Vector(_), Shape::Vector(_)) => {
                return self.intrinsic(Intrinsic::Dot, arguments, span);
            }
            (Shape::Vector(n), Shape::Matrix(rows, columns)) => {
                let inner = n.min(rows);
                [Shape::vector(inner), Shape::matrix(inner, columns), Shape::vector(columns)]
            }
            (Shape::Matrix(rows, columns), Shape::Vector(n)) => {
                let inner = n.min(columns);
                [Shape::matrix(rows, inner), Shape::vector(inner), Shape::vector(rows)]
            }
            (Shape::Matrix(rows, n), Shape::Matrix(m, columns)) => {
                let inner = n.min(m);
                [
                    Shape::matrix(rows, inner),
                    Shape::matrix(inner, columns),
                    Shape::matrix(rows, columns),
                ]
            }
            (Shape::Scalar, other) | (other, Shape::Scalar) => [left, right, other],
        };
        let cut =
            arguments.into_iter().zip(shapes).map(|(side, shape)| changed(side, &scalar.of(shape)));
        let (arguments, ty): (Vec<_>, _) = (cut.collect(), scalar.of(shapes[2]));
        if shapes[..2].contains(&Shape::Scalar) {
            let Ok(pair) = arguments.try_into() else { unreachable!("they were counted") };
            return Ok(changed(self.binary(Binary::Multiply, pair, span)?, &ty));
        }
        Ok(Expr { kind: Kind::Intrinsic(Intrinsic::Mul, arguments), ty, span })
    }

    pub(super) fn fetch(
        &mut self,
        mut fetch: Fetch,
        name: Word,
        arguments: Vec<Expr>,
        span: Span,
    ) -> Checked {
        if fetch.form == FetchForm::Plain && arguments.len() == 4 {
            fetch.form = FetchForm::Gradient;
        }
        let (count, length) = match fetch.form {
            FetchForm::Plain => (2, fetch.coordinates),
            FetchForm::Gradient => (4, fetch.coordinates),
            _ => (2, 4),
        };
        check_count(name.text, count, &arguments, span)?;
        let floats = Scalar::Float.of(Shape::vector(length));
        let converted = arguments.into_iter().enumerate().map(|(index, argument)| match index {
            0 => self.sampler(argument, &Type::Sampler(Some(fetch.kind))),
            _ => self.convert(argument, &floats),
        });
        let arguments = converted.collect::<Result<_, _>>()?;
        let ty = Scalar::Float.of(Shape::Vector(4));
        Ok(Expr { kind: Kind::Fetch(fetch, arguments), ty, span })
    }
}
