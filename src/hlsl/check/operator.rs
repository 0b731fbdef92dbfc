//! Unary and binary operators, and `?:`.

use super::convert::{changed, literal, resize, with_scalar};
use super::{Checked, Checker, shown};
use crate::hlsl::tree::{Binary, Expr, Kind, Numeric, Scalar, Shape, Type, Unary};
use crate::text::diagnostic::{Code, Draft, Span};

pub fn numeric(value: &Expr) -> Result<Numeric, Draft> {
    value.ty.numeric().ok_or_else(|| {
        let message =
            format!("expected a scalar, a vector or a matrix, found {}", shown(&value.ty));
        Draft::error(Code::Type, value.span, message)
    })
}

/// The scalar type that these operands work in. Beside a `half`, a literal is one too.
pub fn common_scalar<'e>(operands: impl IntoIterator<Item = &'e Expr>, least: Scalar) -> Scalar {
    let (mut highest, mut needs_float) = (Scalar::Bool, least.is_float());
    for operand in operands {
        match (&operand.kind, operand.ty.scalar()) {
            (Kind::Literal(_), Some(Scalar::Float)) => needs_float = true,
            (_, scalar) => highest = highest.max(scalar.unwrap_or(highest)),
        }
    }
    if needs_float && !highest.is_float() { Scalar::Float } else { highest.max(least) }
}

/// A scalar goes with any shape, and of two others the smaller wins.
pub fn common_shape(a: Shape, b: Shape) -> Option<Shape> {
    let becomes = |from, to| resize(&Scalar::Float.of(from), &Scalar::Float.of(to)).is_some();
    match (a, b) {
        (Shape::Scalar, other) | (other, Shape::Scalar) => Some(other),
        _ if becomes(b, a) => Some(a),
        _ => becomes(a, b).then_some(b),
    }
}

#[cold]
fn incompatible(a: &Expr, b: &Expr, span: Span) -> Draft {
    let message = format!("{} and {} do not go together", shown(&a.ty), shown(&b.ty));
    let error = Draft::error(Code::Type, span, message);
    if [a, b].iter().any(|side| matches!(side.ty.shape(), Some(Shape::Matrix(..)))) {
        let help = "an operator works on each component; the product with a matrix is `mul(a, b)`";
        return error.help(help);
    }
    error
}

/// Both operands in the type that they work in.
fn matched(
    mut pair: Box<[Expr; 2]>,
    scalar: Scalar,
    span: Span,
) -> Result<(Box<[Expr; 2]>, Shape), Draft> {
    let shape = common_shape(numeric(&pair[0])?.shape, numeric(&pair[1])?.shape);
    let shape = shape.ok_or_else(|| incompatible(&pair[0], &pair[1], span))?;
    let ty = scalar.of(shape);
    if pair.iter().any(|operand| operand.ty != ty) {
        *pair = pair.map(|operand| changed(operand, &ty));
    }
    Ok((pair, shape))
}

impl Checker<'_> {
    pub(super) fn unary(&mut self, operator: Option<Unary>, operand: Expr, span: Span) -> Checked {
        let scalar = numeric(&operand)?.scalar;
        let Some(operator) = operator else { return Ok(operand) };
        let scalar = match operator {
            Unary::Negate => scalar.max(Scalar::Int),
            Unary::Not => Scalar::Bool,
            Unary::Complement => self.bits(scalar, span)?,
        };
        let operand = with_scalar(operand, scalar);
        if let (Unary::Negate, Kind::Literal(number)) = (operator, &operand.kind) {
            return Ok(literal(0.0 - number, scalar, span));
        }
        Ok(Expr { ty: operand.ty.clone(), kind: Kind::Unary(operator, Box::new(operand)), span })
    }

    fn bits(&mut self, scalar: Scalar, span: Span) -> Result<Scalar, Draft> {
        if scalar.is_float() {
            let error = Draft::error(Code::Type, span, "a bit operator takes ints, and no floats");
            self.excuse(error.help("cast with `(int)`; a power is `pow(x, y)`"))?;
        }
        Ok(Scalar::Int)
    }

    pub(super) fn binary(&mut self, operator: Binary, pair: Box<[Expr; 2]>, span: Span) -> Checked {
        use Binary::*;
        let common = |least| common_scalar(&pair[..], least);
        let (scalar, gives_bools) = match operator {
            Add | Subtract | Multiply | Divide | Remainder => (common(Scalar::Int), false),
            Less | LessEqual | Greater | GreaterEqual => (common(Scalar::Int), true),
            Equal | NotEqual => (common(Scalar::Bool), true),
            And | Or => (Scalar::Bool, true),
            BitAnd | BitOr | BitXor | ShiftLeft | ShiftRight => {
                (self.bits(common(Scalar::Int), span)?, false)
            }
        };
        let (pair, shape) = matched(pair, scalar, span)?;
        let ty = if gives_bools { Scalar::Bool } else { scalar }.of(shape);
        Ok(Expr { kind: Kind::Binary(operator, pair), ty, span })
    }

    pub(super) fn select(&mut self, three: Vec<Expr>, span: Span) -> Checked {
        let Ok([condition, accept, reject]) = <[Expr; 3]>::try_from(three) else {
            unreachable!("the parser gives three")
        };
        let tested = numeric(&condition)?.shape;
        let (ty, tested) = match (accept.ty.numeric(), reject.ty.numeric()) {
            (Some(a), Some(b)) => {
                let shape = common_shape(a.shape, b.shape)
                    .ok_or_else(|| incompatible(&accept, &reject, span))?;
                let shape = common_shape(shape, tested)
                    .ok_or_else(|| incompatible(&condition, &accept, span))?;
                let scalar = common_scalar([&accept, &reject], Scalar::Bool);
                (scalar.of(shape), if tested == Shape::Scalar { tested } else { shape })
            }
            _ if accept.ty == reject.ty && accept.ty.len() > 0 => {
                (accept.ty.clone(), Shape::Scalar)
            }
            _ if matches!(accept.ty, Type::Sampler(_)) => {
                return self.chosen_sampler([condition, accept, reject], span);
            }
            _ => return Err(incompatible(&accept, &reject, span)),
        };
        let three = [
            changed(condition, &Scalar::Bool.of(tested)),
            changed(accept, &ty),
            changed(reject, &ty),
        ];
        Ok(Expr { kind: Kind::Select(Box::new(three)), ty, span })
    }
}
