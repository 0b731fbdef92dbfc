//! Changes of type: the implicit ones, casts, constructors and lists.

use super::{Checker, shown};
use crate::hlsl::parse::ast::{self, Form};
use crate::hlsl::tree::{Expr, Kind, Numeric, Scalar, Shape, Type};
use crate::text::diagnostic::{Code, Draft, Span};

/// What an implicit conversion does to a value's size, from the mildest on.
#[derive(Clone, Copy, Debug, Eq, Ord, PartialEq, PartialOrd)]
pub enum Resize {
    None,
    Splat,
    /// Between a vector and a matrix, or to or from an array or a struct.
    Flatten,
    Truncate,
}

pub fn literal(number: f64, scalar: Scalar, span: Span) -> Expr {
    Expr { kind: Kind::Literal(number), ty: scalar.of(Shape::Scalar), span }
}

/// How `from` becomes `to` without a cast, if it does.
pub fn resize(from: &Type, to: &Type) -> Option<Resize> {
    match (from, to) {
        (Type::Numeric(from), Type::Numeric(to)) => reshape(from.shape, to.shape),
        _ if from == to => Some(Resize::None),
        (Type::Sampler(a), Type::Sampler(b)) => {
            (a.is_none() || b.is_none()).then_some(Resize::None)
        }
        (Type::Array(a, n), Type::Array(b, m)) if from.len() == 0 && n == m => resize(a, b),
        _ if from.len() == to.len() && to.len() > 0 => Some(Resize::Flatten),
        (Type::Array(element, _), Type::Numeric(_)) if **element == *to => Some(Resize::Truncate),
        _ => None,
    }
}

fn reshape(from: Shape, to: Shape) -> Option<Resize> {
    let is_line = |shape: Shape| matches!(shape.sides(), (1, _) | (_, 1));
    match (from, to) {
        _ if from == to => Some(Resize::None),
        (Shape::Scalar, _) => Some(Resize::Splat),
        _ if is_corner(from, to) => Some(Resize::Truncate),
        (Shape::Matrix(..), Shape::Matrix(..)) => None,
        _ if from.len() == to.len() => Some(Resize::Flatten),
        _ => (from.len() > to.len() && is_line(from) && is_line(to)).then_some(Resize::Truncate),
    }
}

/// Whether `part` is the start of the vector, or the top left of the matrix, `whole`.
fn is_corner(whole: Shape, part: Shape) -> bool {
    match (whole, part) {
        (_, Shape::Scalar) => true,
        (Shape::Vector(n), Shape::Vector(m)) => m <= n,
        (Shape::Matrix(r, c), Shape::Matrix(rows, columns)) => rows <= r && columns <= c,
        _ => false,
    }
}

fn wrapped(value: Expr, ty: Type, kind: fn(Box<Expr>) -> Kind) -> Expr {
    Expr { span: value.span, kind: kind(Box::new(value)), ty }
}

/// The same shape with another scalar type.
pub fn with_scalar(value: Expr, scalar: Scalar) -> Expr {
    match (value.ty.numeric(), value.kind) {
        (_, Kind::Literal(number)) => literal(scalar.convert(number), scalar, value.span),
        (Some(from), Kind::Splat(inner)) => {
            wrapped(with_scalar(*inner, scalar), scalar.of(from.shape), Kind::Splat)
        }
        (Some(from), kind) if from.scalar != scalar => {
            wrapped(Expr { kind, ..value }, scalar.of(from.shape), Kind::Convert)
        }
        (_, kind) => Expr { kind, ..value },
    }
}

/// `value` as a `to`, which it must be able to become, with a cast if need be.
pub fn changed(value: Expr, to: &Type) -> Expr {
    match (value.ty.numeric(), to.numeric()) {
        _ if value.ty == *to || to.len() == 0 && value.ty.len() == 0 => value,
        (Some(from), Some(to)) if from.shape == to.shape => with_scalar(value, to.scalar),
        (Some(Numeric { shape: Shape::Scalar, .. }), Some(Numeric { scalar, .. })) => {
            wrapped(with_scalar(value, scalar), to.clone(), Kind::Splat)
        }
        (Some(Numeric { shape: Shape::Scalar, .. }), None) => {
            wrapped(value, to.clone(), Kind::Fill)
        }
        (Some(from), Some(to)) if is_corner(from.shape, to.shape) => {
            with_scalar(wrapped(value, from.scalar.of(to.shape), Kind::Truncate), to.scalar)
        }
        _ => Expr { span: value.span, kind: Kind::Flatten(vec![value]), ty: to.clone() },
    }
}

/// `parts` have just the numbers of a `ty`.
fn assembled(parts: Vec<Expr>, ty: &Type, span: Span) -> Expr {
    let mut rest = &parts[..];
    if !lines_up(&mut rest, ty) || !rest.is_empty() {
        return Expr { kind: Kind::Flatten(parts), ty: ty.clone(), span };
    }
    Expr { span, ..built(&mut parts.into_iter().peekable(), ty, span) }
}

/// Whether `part` can be a whole `ty`, and no mere piece of one.
fn is_whole(part: &Expr, ty: &Type) -> bool {
    match (part.ty.numeric(), ty.numeric()) {
        (Some(part), Some(whole)) => part.shape == whole.shape,
        _ => part.ty == *ty,
    }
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
    if parts.first().is_some_and(|first| is_whole(first, ty)) {
        *parts = &parts[1..];
        return true;
    }
    if let Some(pieces) = pieces(ty, parts.first()) {
        return pieces.iter().all(|piece| lines_up(parts, piece));
    }
    let mut left = ty.len();
    while let Some((first, rest)) = parts.split_first().filter(|_| left > 0) {
        match first.ty.numeric().map(|numeric| numeric.shape) {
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
fn built(parts: &mut std::iter::Peekable<std::vec::IntoIter<Expr>>, ty: &Type, span: Span) -> Expr {
    if let Some(whole) = parts.next_if(|first| is_whole(first, ty)) {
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

/// The numbers of `parts`, cut short or with zeros after them.
fn padded(mut parts: Vec<Expr>, ty: &Type, span: Span) -> Expr {
    let missing = ty.len().saturating_sub(count(&parts));
    parts.extend(std::iter::repeat_n(literal(0.0, Scalar::Int, span), missing));
    Expr { kind: Kind::Flatten(parts), ty: ty.clone(), span }
}

pub fn count(parts: &[Expr]) -> usize {
    parts.iter().map(|part| part.ty.len()).fold(0, usize::saturating_add)
}

#[cold]
pub fn mismatch(value: &Expr, to: &Type) -> Draft {
    let (from, wanted) = (shown(&value.ty), shown(to));
    let error = Draft::error(Code::Type, value.span, format!("expected {wanted}, found {from}"));
    match (value.ty.numeric().map(|numeric| numeric.shape), to) {
        (Some(Shape::Vector(n)), Type::Numeric(Numeric { shape: Shape::Vector(m), .. })) => {
            let zeros = ", 0".repeat(m.saturating_sub(n).into());
            error.help(format!("a vector is never lengthened: write `{to}(value{zeros})`"))
        }
        (Some(Shape::Scalar), Type::Struct(_) | Type::Array(..)) => {
            error.help(format!("a cast fills it with one number: `({to})0`"))
        }
        (Some(Shape::Matrix(..)), Type::Numeric(Numeric { shape: Shape::Vector(_), .. })) => {
            error.help("`m[0]` is a row of a matrix, and `mul` its product with a vector")
        }
        _ => error,
    }
}

impl<'a> Checker<'a> {
    /// Without a cast.
    pub(super) fn convert(&mut self, value: Expr, to: &Type) -> Result<Expr, Draft> {
        if resize(&value.ty, to).is_some() {
            return Ok(changed(value, to));
        }
        let fault = mismatch(&value, to);
        self.force(value, to, fault)
    }

    fn force(&mut self, value: Expr, to: &Type, fault: Draft) -> Result<Expr, Draft> {
        if value.ty.len() == 0 || to.len() == 0 {
            return Err(fault);
        }
        self.excuse(fault)?;
        self.numbers.spend(to.len(), value.span)?;
        let span = value.span;
        Ok(if value.ty.len() == 1 { changed(value, to) } else { padded(vec![value], to, span) })
    }

    pub(super) fn cast(&mut self, value: Expr, to: &Type, span: Span) -> Result<Expr, Draft> {
        let is_scalar = value.ty.numeric().is_some_and(|from| from.shape == Shape::Scalar);
        let is_empty_struct = matches!(to, Type::Struct(_));
        let has_enough = is_scalar && (to.len() > 0 || is_empty_struct)
            || (1..=value.ty.len()).contains(&to.len());
        if has_enough || resize(&value.ty, to).is_some() {
            return Ok(Expr { span, ..changed(value, to) });
        }
        let message = format!("{} cannot be cast to {}", shown(&value.ty), shown(to));
        let help = "a cast spreads one number or cuts a value short; a constructor can add numbers";
        self.force(value, to, Draft::error(Code::Type, span, message).help(help))
    }

    /// The values in a list, with those of inner lists in their place.
    pub(super) fn parts(
        &mut self,
        written: &[ast::Expr<'a>],
        parts: &mut Vec<Expr>,
    ) -> Result<(), Draft> {
        for part in written {
            match &part.form {
                Form::List(inner) => self.parts(inner, parts)?,
                _ => parts.push(self.expression(part)?),
            }
        }
        Ok(())
    }

    /// `float4(a, b)`, or `{a, b}` where `is_list`.
    pub(super) fn construct(
        &mut self,
        mut parts: Vec<Expr>,
        ty: &Type,
        span: Span,
        is_list: bool,
    ) -> Result<Expr, Draft> {
        let is_object =
            |part: &&Expr| !matches!(part.ty.innermost(), Type::Numeric(_) | Type::Struct(_));
        if let Some(part) = parts.iter().find(is_object) {
            return Err(mismatch(part, ty.innermost()));
        }
        let found = count(&parts);
        self.items.spend(ty.extent().0 / 16, span)?;
        if found == ty.len() {
            return Ok(assembled(parts, ty, span));
        }
        let message = format!("{} takes {} number(s), but has {found}", shown(ty), ty.len());
        let spreads = found == 1 && !is_list;
        let help = match () {
            () if spreads => format!("a cast spreads one number: `({ty})value`"),
            () if found < ty.len() => "nothing is filled in: write the missing numbers".to_owned(),
            () => "leave some out, with a swizzle such as `.xyz` if need be".to_owned(),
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
        let (span, mut parts) = (variable.name.span, Vec::new());
        let Some(written) = &variable.value else {
            return Ok((self.array_of(base, &variable.lengths, span)?, Ok(None)));
        };
        let checked = self.parts(std::slice::from_ref(written), &mut parts);
        let ty = match variable.lengths.split_first() {
            Some((None, inner)) => {
                checked.clone()?;
                let element = self.array_of(base, inner, span)?;
                let length = count(&parts).div_ceil(element.len().max(1));
                super::types::array(element, length as f64, span)?
            }
            _ => self.array_of(base, &variable.lengths, span)?,
        };
        let value =
            checked.and_then(|()| match parts.pop_if(|_| !matches!(written.form, Form::List(_))) {
                Some(only) => self.convert(only, &ty),
                None => self.construct(parts, &ty, written.span, true),
            });
        Ok((ty, value.map(Some)))
    }

    /// A list that no type waits for: a vector, or else as many `float4` as it takes.
    pub(super) fn loose_list(
        &mut self,
        written: &[ast::Expr<'a>],
        span: Span,
    ) -> Result<Expr, Draft> {
        let mut parts = Vec::new();
        self.parts(written, &mut parts)?;
        if let Some(only) =
            parts.pop_if(|_| written.len() == 1 && !matches!(written[0].form, Form::List(_)))
        {
            return Ok(only);
        }
        let is_whole = |part: &Expr| part.ty.numeric().is_some_and(|ty| !ty.scalar.is_float());
        let scalar = if parts.iter().all(is_whole) { Scalar::Int } else { Scalar::Float };
        let ty = match count(&parts) {
            length @ 1..=4 => scalar.of(Shape::vector(length as u8)),
            length => {
                super::types::array(scalar.of(Shape::Vector(4)), length.div_ceil(4) as f64, span)?
            }
        };
        Ok(padded(parts, &ty, span))
    }
}
