//! From the spelling of a type to the type.

use std::sync::Arc;

use super::names::Symbol;
use super::{Checker, shown};
use crate::hlsl::limits::{MEMBERS, TYPE_DEPTH, VALUE_LENGTH};
use crate::hlsl::parse::ast::{self, Declaration, TypeName, Word};
use crate::hlsl::tree::{Member, Name, Note, Numeric, Shape, Struct, Type};
use crate::text::diagnostic::{Code, Draft, Span};

impl<'a> Checker<'a> {
    /// The type that all of a declaration's variables share. A struct in it is declared too.
    pub(super) fn base_type(&mut self, declaration: &Declaration<'a>) -> Result<Type, Draft> {
        let first = declaration.variables.first().map(|variable| variable.name);
        match &declaration.ty {
            TypeName::Struct(definition) => {
                self.declare_struct(definition, first, declaration.note)
            }
            other => self.type_of(other),
        }
    }

    pub(super) fn type_of(&mut self, name: &TypeName<'a>) -> Result<Type, Draft> {
        match name {
            TypeName::Named(word) => {
                self.named_type(word.text).unwrap_or_else(|| Err(self.no_type(*word)))
            }
            TypeName::Sized(scalar, sizes) => self.sized_type(*scalar, sizes),
            TypeName::Struct(definition) => self.declare_struct(definition, None, Note::default()),
        }
    }

    pub(super) fn named_type(&self, name: &str) -> Option<Result<Type, Draft>> {
        let built_in = Type::named(name);
        // Only what is not all in lower case can be the name of a struct too.
        if built_in.is_some() && !name.contains(|c: char| c.is_ascii_uppercase()) {
            return built_in.map(Ok);
        }
        let own = self.meanings(name).find_map(|symbol| match symbol {
            Symbol::Type(ty) => Some(Ok(ty.clone())),
            Symbol::Fault(fault) => Some(Err(fault.clone())),
            _ => None,
        });
        own.or(built_in.map(Ok))
    }

    fn no_type(&self, name: Word) -> Draft {
        let common =
            ["float", "float2", "float3", "float4", "float4x4", "int", "bool", "sampler2D"];
        match name.text.strip_prefix("vec").or(name.text.strip_prefix("mat")) {
            Some("2" | "3" | "4") => self
                .undeclared(name, "type")
                .help("that is GLSL; HLSL has `float3`, `float4x4` and so on"),
            _ => self.undeclared(name, "type").suggest(name.text, common),
        }
    }

    fn sized_type(&mut self, scalar: Word<'a>, sizes: &[ast::Expr<'a>]) -> Result<Type, Draft> {
        let fault = |span| {
            Draft::error(Code::Type, span, "this needs a scalar type, and sizes from 1 to 4")
        };
        let element = self.type_of(&TypeName::Named(scalar))?.numeric();
        let Some(Numeric { scalar, shape: Shape::Scalar }) = element else {
            return Err(fault(scalar.span));
        };
        let mut side = |size: &ast::Expr<'a>| match self.known_number(size)? {
            side @ 1.0..=4.0 => Ok(side as u8),
            _ => Err(fault(size.span)),
        };
        Ok(scalar.of(match sizes {
            [rows, columns] => Shape::matrix(side(rows)?, side(columns)?),
            _ => Shape::vector(side(&sizes[0])?),
        }))
    }

    fn declare_struct(
        &mut self,
        definition: &ast::Struct<'a>,
        variable: Option<Word>,
        note: Note,
    ) -> Result<Type, Draft> {
        let has_name = !definition.name.text.is_empty();
        let name = variable.filter(|_| !has_name).unwrap_or(definition.name);
        let ty = self.members(definition).and_then(|members| {
            let note = Note { end: 0, ..note };
            let definition = Arc::new(Struct::new(name.into(), members, note));
            within_limits(Type::Struct(definition), name.span)
        });
        if has_name {
            self.declare_here(definition.name, ty.clone().map_or_else(Symbol::Fault, Symbol::Type));
        }
        ty
    }

    fn members(&mut self, definition: &ast::Struct<'a>) -> Result<Vec<Member>, Draft> {
        let base = definition.base.map(|base| self.type_of(&TypeName::Named(base)));
        let mut members = match base.transpose()? {
            Some(Type::Struct(base)) => base.members.clone(),
            _ => Vec::new(),
        };
        self.items.spend(members.len(), definition.name.span)?;
        for declaration in definition.members.as_ref().map_err(Draft::clone)? {
            let base = self.base_type(declaration)?;
            let mut note = declaration.note;
            for variable in &declaration.variables {
                members.push(Member {
                    name: variable.name.into(),
                    ty: self.array_of(base.clone(), &variable.lengths, variable.name.span)?,
                    semantic: variable.semantic.map(Name::from),
                    is_row_major: declaration.modifiers.is_row_major,
                    note: std::mem::take(&mut note),
                });
            }
        }
        Ok(members)
    }

    /// `element` with each of `lengths`, the first one outermost.
    pub(super) fn array_of(
        &mut self,
        element: Type,
        lengths: &[Option<ast::Expr<'a>>],
        span: Span,
    ) -> Result<Type, Draft> {
        if element == Type::Void {
            return Err(Draft::error(Code::Type, span, "nothing can have the type `void`"));
        }
        lengths.iter().rev().try_fold(element, |element, length| {
            let Some(length) = length else {
                let message = "the length of this array is unknown";
                let help = "write it in the brackets, or give the array a list of values";
                return Err(Draft::error(Code::Type, span, message).help(help));
            };
            array(element, self.known_number(length)?, length.span)
        })
    }

    pub(super) fn declare_typedef(&mut self, declaration: &Declaration<'a>) {
        let base = self.base_type(declaration);
        for variable in &declaration.variables {
            let ty = base
                .clone()
                .and_then(|base| self.array_of(base, &variable.lengths, variable.name.span));
            self.declare_here(variable.name, ty.map_or_else(Symbol::Fault, Symbol::Type));
        }
    }
}

pub fn array(element: Type, length: f64, span: Span) -> Result<Type, Draft> {
    if length >= 1.0 {
        return within_limits(Type::Array(Arc::new(element), length as u32), span);
    }
    let message = format!("an array of {} cannot have {length} elements", shown(&element));
    Err(Draft::error(Code::Type, span, message))
}

fn within_limits(ty: Type, span: Span) -> Result<Type, Draft> {
    let (size, depth) = ty.extent();
    let members = if let Type::Struct(definition) = &ty { definition.members.len() } else { 0 };
    let counts = [
        (size, VALUE_LENGTH, "numbers"),
        (members, MEMBERS, "members"),
        (depth, TYPE_DEPTH, "levels of arrays and structs"),
    ];
    let Some((_, limit, what)) = counts.iter().find(|(count, limit, _)| count > limit) else {
        return Ok(ty);
    };
    let message = format!("{} has more than the limit of {limit} {what}", shown(&ty));
    Err(Draft::error(Code::Type, span, message).help("split it, or keep the data in a texture"))
}
