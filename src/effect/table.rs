//! Gives a lone compiled shader the parameters and textures that its constant table names.

use std::sync::Arc;

use super::{Action, Effect, Parameter, TextureSlot};
use crate::asm::bytecode::table::{self, Base, Class, Constant};
use crate::asm::program::Bank;
use crate::asm::shader::Shader;
use crate::hlsl::tree::{Member, Name, Note, Scalar, Shape, Struct, Type};
use crate::text::diagnostic::Span;

impl Effect {
    pub(super) fn add_table(&mut self, shader: &Shader) {
        for constant in
            shader.table().constants.iter().filter(|found| found.first.bank != Bank::Sampler)
        {
            // One parameter may be listed in two banks.
            if self.parameters.iter().all(|known| known.name != constant.plain_name()) {
                self.parameters.push(parameter(constant));
            }
        }
        for sampler in shader.samplers() {
            let Some(name) = sampler.name else { continue };
            let slot = Some(self.textures.len());
            self.textures.push(TextureSlot {
                name,
                kind: Some(sampler.kind),
                ..TextureSlot::default()
            });
            self.prelude.push(Action::Bind { stage: sampler.stage, slot, span: Span::default() });
        }
    }
}

fn parameter(constant: &Constant) -> Parameter {
    let mut parameter = Parameter::new(
        constant.plain_name().to_owned(),
        hlsl_type(&constant.ty, constant.plain_name()),
    );
    for (number, &default) in parameter.default.iter_mut().zip(constant.default.iter().flatten()) {
        *number = default.into();
    }
    parameter
}

/// A table does not name its structs, so each goes by the name of what holds it.
fn hlsl_type(ty: &table::Type, name: &str) -> Type {
    let named = |text: &str| Name { text: text.to_owned(), span: Span::default() };
    let scalar = match ty.base {
        Base::Bool => Scalar::Bool,
        Base::Int => Scalar::Int,
        _ => Scalar::Float,
    };
    let element = match ty.class {
        Class::Struct => {
            let member = |(name, ty): &(String, table::Type)| Member {
                name: named(name),
                ty: hlsl_type(ty, name),
                semantic: None,
                is_row_major: ty.class == Class::Rows,
                note: Note::default(),
            };
            let members = ty.members.iter().map(member).collect();
            Type::Struct(Arc::new(Struct::new(named(name), members, Note::default())))
        }
        Class::Rows | Class::Columns => scalar.of(Shape::matrix(ty.rows as u8, ty.columns as u8)),
        _ => scalar.of(Shape::vector(ty.columns as u8)),
    };
    if ty.elements > 1 { Type::Array(Arc::new(element), ty.elements as u32) } else { element }
}
