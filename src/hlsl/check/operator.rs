//! Operators and assignments.

use super::convert::{changed, literal, mismatch, resize, with_scalar};
use super::expression::{Checked, swizzled};
use super::{Checker, shown};
use crate::hlsl::tree::{Assign, Binary, Expr, Kind, Numeric, Scalar, Shape, Swizzle, Type, Unary};
use crate::text::diagnostic::words::quoted;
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
        match (&operand.kind, operand.ty.numeric().map(|ty| ty.scalar)) {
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
    let is_matrix =
        |side: &Expr| matches!(side.ty, Type::Numeric(Numeric { shape: Shape::Matrix(..), .. }));
    match is_matrix(a) || is_matrix(b) {
        true => error
            .help("an operator works on each component; the product with a matrix is `mul(a, b)`"),
        false => error,
    }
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
        Ok(match (operator, &operand.kind) {
            (Unary::Negate, Kind::Literal(number)) => literal(0.0 - number, scalar, span),
            _ => Expr {
                ty: operand.ty.clone(),
                kind: Kind::Unary(operator, Box::new(operand)),
                span,
            },
        })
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
            _ => match (&accept.ty, self.constant(&condition).as_deref()) {
                (Type::Sampler(_), Some(&[holds])) => {
                    return Ok(if holds == 0.0 { reject } else { accept });
                }
                (Type::Sampler(_), _) => {
                    let error = Draft::error(
                        Code::Type,
                        condition.span,
                        "only a constant can choose between samplers",
                    );
                    return Err(error.help("read both, and choose between the results"));
                }
                _ => return Err(incompatible(&accept, &reject, span)),
            },
        };
        let three = [
            changed(condition, &Scalar::Bool.of(tested)),
            changed(accept, &ty),
            changed(reject, &ty),
        ];
        Ok(Expr { kind: Kind::Select(Box::new(three)), ty, span })
    }

    pub(super) fn assign(
        &mut self,
        operator: Option<Binary>,
        mut pair: Box<[Expr; 2]>,
        span: Span,
    ) -> Checked {
        let before = Expr { kind: Kind::Target, ty: pair[0].ty.clone(), span: pair[0].span };
        let target = self.place(std::mem::replace(&mut pair[0], before))?;
        let value = match operator {
            Some(operator) => self.binary(operator, pair, span)?,
            None => {
                let [_, value] = *pair;
                value
            }
        };
        let (value, ty) = (self.convert(value, &target.ty)?, target.ty.clone());
        Ok(Expr {
            kind: Kind::Assign(Box::new(Assign { target, value, gives_old: false })),
            ty,
            span,
        })
    }

    /// `++` and `--`
    pub(super) fn step(
        &mut self,
        operator: Binary,
        is_behind: bool,
        target: Expr,
        span: Span,
    ) -> Checked {
        let pair = Box::new([target, literal(1.0, Scalar::Int, span)]);
        let mut stepped = self.assign(Some(operator), pair, span)?;
        if let Kind::Assign(assign) = &mut stepped.kind {
            assign.gives_old = is_behind;
        }
        Ok(stepped)
    }

    /// `target`, if it can be written.
    pub(super) fn place(&mut self, target: Expr) -> Checked {
        let target = without_cast(target);
        let fault = |message: String| Draft::error(Code::Type, target.span, message);
        if let Kind::Swizzle(_, swizzle) = &target.kind {
            let picked = swizzle.components();
            if (1..picked.len()).any(|n| picked[..n].contains(&picked[n])) {
                let message = "a swizzle that names a component twice cannot be written";
                return Err(fault(message.to_owned()).help("name each component once"));
            }
        }
        if !matches!(target.ty.innermost(), Type::Numeric(_) | Type::Struct(_)) {
            return Err(fault(format!("a {} cannot be written", shown(&target.ty))));
        }
        let (name, is_const) = match target.root().kind {
            Kind::Local(id) => {
                let local = &mut self.context.locals[id.0];
                local.is_written = true;
                (&local.name, local.is_const)
            }
            Kind::Global(id) => (&self.unit[id].name, self.declared[id.0].is_const),
            _ => {
                let message = "this is a value and no variable, so it cannot be written";
                return Err(fault(message.to_owned()).help("to compare, write `==`"));
            }
        };
        if is_const {
            return Err(fault(format!(
                "{} is `const`, so it cannot be written",
                quoted(&name.text)
            ))
            .also(name.span, "declared here")
            .help("take `const` off, or work on a copy"));
        }
        Ok(target)
    }

    /// The argument of an `out` parameter of the type `ty`.
    pub(super) fn out_argument(&mut self, argument: Expr, ty: &Type) -> Checked {
        if !fits_out(&argument.ty, ty) {
            return Err(mismatch(&argument, ty).label("an `out` argument must have just this size"));
        }
        self.place(argument)
    }
}

pub fn fits_out(argument: &Type, parameter: &Type) -> bool {
    match (argument.numeric(), parameter.numeric()) {
        (Some(argument), Some(parameter)) => argument.shape == parameter.shape,
        _ => argument == parameter,
    }
}

/// `(float2)v` is written as `v.xy` is, and `(half4)v` as `v`.
fn without_cast(target: Expr) -> Expr {
    let length = target.ty.len();
    match target.kind {
        Kind::Convert(whole) => without_cast(*whole),
        Kind::Swizzle(whole, picked) if matches!(whole.kind, Kind::Convert(_)) => {
            swizzled(without_cast(*whole), picked, target.span)
        }
        Kind::Truncate(whole)
            if matches!(whole.ty, Type::Numeric(Numeric { shape: Shape::Vector(_), .. })) =>
        {
            swizzled(*whole, Swizzle::new(&[0, 1, 2, 3][..length], false), target.span)
        }
        _ => target,
    }
}
