//! Constructors and lists, whose numbers fill a type one after another.

use std::iter::Peekable;
use std::vec::IntoIter;

use super::convert::{changed, count, is_same_shape, mismatch, padded, with_scalar};
use super::types::array;
use super::{Checked, Checker, shown};
use crate::hlsl::parse::ast::{self, Form};
use crate::hlsl::tree::{Expr, Kind, Numeric, Scalar, Shape, Type};
use crate::text::diagnostic::{Code, Draft, Span};

/// `parts` have just the numbers of a `ty`.
fn assembled(parts: Vec<Expr>, ty: &Type, span: Span) -> Expr {
    let mut rest = &parts[..];
    if !lines_up(&mut rest, ty) || !rest.is_empty() {
        return Expr { kind: Kind::Flatten(parts), ty: ty.clone(), span };
    }
    Expr { span, ..built(&mut parts.into_iter().peekable(), ty, span) }
}

/// The types that a `ty` is built from, given the part that comes first. A vector has no fixed ones.
fn pieces(ty: &Type, first: Option<&Expr>) -> Option<Vec<Type>> {
    Some(match ty {
        Type::Array(element, count) => vec![(**element).clone(); *count as usize],
        Type::Struct(definition) => {
            definition.members.iter().map(|member| member.ty.clone()).collect()
        }
        Type::Numeric(Numeric { scalar, shape: Shape::Matrix(rows, columns) }) => {
            let by_scalars = first.is_some_and(|first| first.ty.len() == 1);
            let (count, length) = if by_scalars { (rows * columns, 1) } else { (*rows, *columns) };
            vec![scalar.of(Shape::vector(length)); count.into()]
        }
        _ => return None,
    })
}

/// Takes the parts of a `ty` off `parts`. False if one of them would spill over.
fn lines_up(parts: &mut &[Expr], ty: &Type) -> bool {
    if parts.first().is_some_and(|first| is_same_shape(&first.ty, ty)) {
        *parts = &parts[1..];
        return true;
    }
    if let Some(pieces) = pieces(ty, parts.first()) {
        return pieces.iter().all(|piece| lines_up(parts, piece));
    }
    let mut left = ty.len();
    while let Some((first, rest)) = parts.split_first().filter(|_| left > 0) {
        match first.ty.shape() {
            Some(shape @ (Shape::Scalar | Shape::Vector(_))) if shape.len() <= left => {
                left -= shape.len()
            }
            _ => return false,
        }
        *parts = rest;
    }
    left == 0 && ty.len() > 0
}

/// Takes the parts that `lines_up` has approved.
fn built(parts: &mut Peekable<IntoIter<Expr>>, ty: &Type, span: Span) -> Expr {
    if let Some(whole) = parts.next_if(|first| is_same_shape(&first.ty, ty)) {
        return changed(whole, ty);
    }
    let mut taken = Vec::new();
    if let Some(pieces) = pieces(ty, parts.peek()) {
        taken.extend(pieces.iter().map(|piece| built(parts, piece, span)));
    } else if let Some(Numeric { scalar, shape }) = ty.numeric() {
        let mut left = shape.len();
        while let Some(part) = parts.next_if(|_| left > 0) {
            left -= part.ty.len();
            taken.push(with_scalar(part, scalar));
        }
    }
    Expr { kind: Kind::Construct(taken), ty: ty.clone(), span }
}

impl<'a> Checker<'a> {
    pub(super) fn constructor(
        &mut self,
        ty: &Type,
        written: &[ast::Expr<'a>],
        span: Span,
    ) -> Checked {
        let mut parts = Vec::with_capacity(written.len());
        self.context.brackets += 1;
        let checked = self.parts(written, &mut parts);
        self.context.brackets -= 1;
        checked.and_then(|()| self.construct(parts, ty, span, false))
    }

    /// The values in a list, with those of inner lists in their place.
    fn parts(&mut self, written: &[ast::Expr<'a>], parts: &mut Vec<Expr>) -> Result<(), Draft> {
        for part in written {
            match &part.form {
                Form::List(inner) => self.parts(inner, parts)?,
                _ => parts.push(self.expression(part)?),
            }
        }
        Ok(())
    }

    /// `float4(a, b)`, or `{a, b}` where `is_list`.
    fn construct(&mut self, mut parts: Vec<Expr>, ty: &Type, span: Span, is_list: bool) -> Checked {
        if let Some(part) = parts.iter().find(|part| !part.ty.is_data()) {
            return Err(mismatch(part, ty.innermost()));
        }
        let found = count(&parts);
        self.items.spend(ty.extent().0 / 16, span)?;
        if found == ty.len() {
            return Ok(assembled(parts, ty, span));
        }
        let message = format!("{} takes {} number(s), but has {found}", shown(ty), ty.len());
        let spreads = found == 1 && parts.len() == 1 && !is_list;
        let help = if spreads {
            format!("a cast spreads one number: `({ty})value`")
        } else if found < ty.len() {
            "nothing is filled in: write the missing numbers".to_owned()
        } else {
            "leave some out, with a swizzle such as `.xyz` if need be".to_owned()
        };
        self.excuse(Draft::error(Code::Type, span, message).help(help))?;
        self.numbers.spend(ty.len(), span)?;
        Ok(match parts.pop_if(|_| spreads) {
            Some(only) => changed(only, ty),
            None => padded(parts, ty, span),
        })
    }

    /// A variable's type and its first value. A list gives its length to an array that has none.
    pub(super) fn initialised(
        &mut self,
        base: Type,
        variable: &ast::Variable<'a>,
    ) -> Result<(Type, Result<Option<Expr>, Draft>), Draft> {
        let span = variable.name.span;
        let mut parts = Vec::new();
        let Some(written) = &variable.value else {
            return Ok((self.array_of(base, &variable.lengths, span)?, Ok(None)));
        };
        let checked = self.parts(std::slice::from_ref(written), &mut parts);
        let ty = match variable.lengths.split_first() {
            Some((None, inner)) => {
                checked.clone()?;
                let element = self.array_of(base, inner, span)?;
                let length = count(&parts).div_ceil(element.len().max(1));
                array(element, length as f64, span)?
            }
            _ => self.array_of(base, &variable.lengths, span)?,
        };
        let is_list = matches!(written.form, Form::List(_));
        let value = checked.and_then(|()| match parts.pop_if(|_| !is_list) {
            Some(only) => self.convert(only, &ty),
            None => self.construct(parts, &ty, written.span, true),
        });
        Ok((ty, value.map(Some)))
    }

    /// A list that no type waits for: a vector, or else as many `float4` as it takes.
    pub(super) fn loose_list(&mut self, written: &[ast::Expr<'a>], span: Span) -> Checked {
        let mut parts = Vec::new();
        self.parts(written, &mut parts)?;
        let is_single = matches!(written, [only] if !matches!(only.form, Form::List(_)));
        if let Some(only) = parts.pop_if(|_| is_single) {
            return Ok(only);
        }
        let is_integral = |part: &Expr| part.ty.scalar().is_some_and(|it| !it.is_float());
        let scalar = if parts.iter().all(is_integral) { Scalar::Int } else { Scalar::Float };
        let ty = match count(&parts) {
            length @ 1..=4 => scalar.of(Shape::vector(length as u8)),
            length => array(scalar.of(Shape::Vector(4)), length.div_ceil(4) as f64, span)?,
        };
        Ok(padded(parts, &ty, span))
    }
}
