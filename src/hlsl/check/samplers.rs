//! Which sampler an expression or a variable stands for.
//!
//! WGSL has no variable that holds a texture. So such a variable is only another name for its value,
//! which is put in wherever that name is used.

use super::convert::{changed, literal, with_scalar};
use super::global::elements;
use super::names::Symbol;
use super::types::array;
use super::{Checked, Checker, shown};
use crate::hlsl::parse::ast::{self, Form, Word};
use crate::hlsl::tree::{Block, Expr, Kind, Local, Name, Scalar, Type};
use crate::ir::layout::SAMPLER_STAGES;
use crate::text::diagnostic::{Code, Draft, Span};

fn is_named(sampler: &Expr) -> bool {
    matches!(sampler.kind, Kind::Global(_) | Kind::Local(_))
}

#[cold]
fn cannot_tell(span: Span) -> Draft {
    Draft::error(Code::Type, span, "rephase cannot tell which sampler this is")
        .help("name a global sampler, a parameter, or an element of an array of samplers")
}

impl<'a> Checker<'a> {
    /// A sampler, or an array of them, that can be told at once.
    pub(super) fn sampler(&mut self, value: Expr, ty: &Type) -> Checked {
        let value = self.convert(value, ty).map_err(|error| match ty {
            Type::Sampler(Some(_)) => error
                .help("each `tex` function reads its own kind of sampler, or a plain `sampler`"),
            _ => error,
        })?;
        let can_tell = match (&value.kind, ty) {
            (Kind::Index(all, _), Type::Sampler(_)) => {
                is_named(all) || matches!(all.kind, Kind::Construct(_))
            }
            _ => is_named(&value),
        };
        if can_tell { Ok(value) } else { Err(cannot_tell(value.span)) }
    }

    /// `condition ? accept : reject`, as an element of the list of the two.
    pub(super) fn chosen_sampler(
        &mut self,
        [condition, accept, reject]: [Expr; 3],
        span: Span,
    ) -> Checked {
        let index = with_scalar(changed(condition, &Type::BOOL), Scalar::Int);
        if let Some(&[holds]) = self.constant(&index).as_deref() {
            return Ok(if holds == 0.0 { reject } else { accept });
        }
        let ty = accept.ty.clone();
        let both = self.sampler_list(vec![reject, accept], &ty, span)?;
        Ok(Expr { kind: Kind::Index(Box::new(both), Box::new(index)), ty, span })
    }

    /// Each must be the same sampler in every run.
    fn sampler_list(&mut self, values: Vec<Expr>, element: &Type, span: Span) -> Checked {
        let ty = array(element.clone(), values.len() as f64, span)?;
        if values.len() > SAMPLER_STAGES {
            let message = format!("{} has more samplers than there are stages", shown(&ty));
            return Err(Draft::error(Code::Type, span, message));
        }
        let mut samplers = Vec::new();
        for value in values {
            let mut sampler = self.sampler(value, element)?;
            if let Kind::Index(all, index) = &mut sampler.kind
                && !(is_named(all) && self.fold(index))
            {
                return Err(cannot_tell(sampler.span));
            }
            samplers.push(sampler);
        }
        Ok(Expr { kind: Kind::Construct(samplers), ty, span })
    }

    /// Makes a literal of a constant index, and gives whether it was one.
    fn fold(&mut self, index: &mut Expr) -> bool {
        let Some(known) = self.constant(index) else { return false };
        *index = literal(known[0], Scalar::Int, index.span);
        true
    }

    /// The value of a variable that is a sampler, or an array of them.
    pub(super) fn sampler_value(&mut self, written: &ast::Expr<'a>, ty: &Type) -> Checked {
        let (Form::List(_), Type::Array(element, _)) = (&written.form, ty) else {
            return self.expression(written).and_then(|value| self.sampler(value, ty));
        };
        let mut values = Vec::new();
        for one in elements(written) {
            values.push(self.expression(one)?);
        }
        let list = self.sampler_list(values, element, written.span)?;
        self.convert(list, ty)
    }

    /// A computed index is evaluated here and once, into a variable: a local of `block`, or else a
    /// static.
    pub(super) fn alias(
        &mut self,
        name: Word,
        mut sampler: Expr,
        block: Option<&mut Block>,
    ) -> Symbol {
        if let Kind::Index(_, index) = &mut sampler.kind
            && !self.fold(index)
        {
            let name = Name { text: format!("{}_index", name.text), span: name.span };
            let (variable, value) = (Local::new(name, Type::INT, true), Some(Expr::clone(index)));
            index.kind = match block {
                Some(block) => Kind::Local(self.add_local(variable, value, block)),
                None => Kind::Global(self.add_static(variable, value)),
            };
        }
        Symbol::Alias(Box::new(sampler))
    }
}
