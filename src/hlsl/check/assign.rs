//! Assignments, and what can be written.

use super::convert::{is_same_shape, literal, mismatch};
use super::swizzle::swizzled;
use super::{Checked, Checker, shown};
use crate::hlsl::tree::{Assign, Binary, Expr, Kind, Scalar, Shape, Swizzle, Type};
use crate::text::diagnostic::words::quoted;
use crate::text::diagnostic::{Code, Draft, Span};

impl Checker<'_> {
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
        let value = self.convert(value, &target.ty)?;
        let ty = target.ty.clone();
        let assign = Box::new(Assign { target, value, gives_old: false });
        Ok(Expr { kind: Kind::Assign(assign), ty, span })
    }

    /// `++` and `--`
    pub(super) fn step(
        &mut self,
        operator: Binary,
        is_postfix: bool,
        target: Expr,
        span: Span,
    ) -> Checked {
        let pair = Box::new([target, literal(1.0, Scalar::Int, span)]);
        let mut stepped = self.assign(Some(operator), pair, span)?;
        if let Kind::Assign(assign) = &mut stepped.kind {
            assign.gives_old = is_postfix;
        }
        Ok(stepped)
    }

    /// `target`, if it can be written.
    fn place(&mut self, target: Expr) -> Checked {
        let target = without_cast(target);
        let fault = |message: String| Draft::error(Code::Type, target.span, message);
        if let Kind::Swizzle(_, swizzle) = &target.kind {
            let picked = swizzle.components();
            if (1..picked.len()).any(|n| picked[..n].contains(&picked[n])) {
                let message = "a swizzle that names a component twice cannot be written";
                return Err(fault(message.to_owned()).help("name each component once"));
            }
        }
        if !target.ty.is_data() {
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
            let message = format!("{} is `const`, so it cannot be written", quoted(&name.text));
            let help = "take `const` off, or work on a copy";
            return Err(fault(message).also(name.span, "declared here").help(help));
        }
        Ok(target)
    }

    /// The argument of an `out` parameter of the type `ty`.
    pub(super) fn out_argument(&mut self, argument: Expr, ty: &Type) -> Checked {
        if !is_same_shape(&argument.ty, ty) {
            return Err(mismatch(&argument, ty).label("an `out` argument must have just this size"));
        }
        self.place(argument)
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
        Kind::Truncate(whole) if matches!(whole.ty.shape(), Some(Shape::Vector(_))) => {
            swizzled(*whole, Swizzle::new(&[0, 1, 2, 3][..length], false), target.span)
        }
        _ => target,
    }
}
