//! What a compiled shader's constant table means to an effect.

use std::collections::HashMap;
use std::sync::Arc;

use super::preshader::{Formulas, Scope};
use super::{Action, Effect, Parameter, TextureSlot, states};
use crate::asm::bytecode::table::{self, Base, Class, Constant};
use crate::asm::program::{Bank, CONSTANTS};
use crate::asm::shader::Shader;
use crate::hlsl::formula::Formula;
use crate::hlsl::limits::{Budget, EVALUATED_NUMBERS};
use crate::hlsl::tree::{Member, Name, Note, Scalar, Shape, Struct, Type};
use crate::ir::layout::sampler_stages;
use crate::ir::quantity::Quantity;
use crate::text::diagnostic::{Draft, Span};

/// The samplers of a shader's table: each one's variable, its element, and its stage.
pub fn samplers(shader: &Shader) -> impl Iterator<Item = (&str, usize, usize)> {
    let stages = sampler_stages(shader.kind());
    let constants = shader.table().constants.iter();
    constants.filter(|found| found.first.bank == Bank::Sampler).flat_map(move |sampler| {
        let own = stages.clone().skip(sampler.first.number()).take(sampler.count);
        own.enumerate().map(|(element, stage)| (sampler.plain_name(), element, stage))
    })
}

/// A ps_1_x shader has no uniforms but its registers, so its table and its preshader set those.
pub fn ps1_constants(
    shader: &Shader,
    scope: Scope,
    budget: &mut Budget,
) -> Result<Vec<Action>, Draft> {
    let state = states::find(Quantity::PixelConstant.name()).filter(|_| shader.is_ps1());
    let Some(state) = state else { return Ok(Vec::new()) };
    let mut values: [Option<Formula>; CONSTANTS] = Default::default();
    let constants = shader.table().constants.iter();
    for constant in constants.filter(|found| found.first.bank == Bank::Constant) {
        let Some(&index) = scope.indices.get(constant.plain_name()) else { continue };
        budget.spend(constant.ty.numbers(), Span::default())?;
        let cells = constant.cells();
        let own = values.iter_mut().skip(constant.first.number()).take(constant.count);
        for (register, value) in own.enumerate() {
            let number =
                |channel| cells.iter().position(|&cell| cell == table::Cell { register, channel });
            let beyond = scope.parameters[index].default.len();
            *value =
                Some(Formula::Parameter(index).pick((0..4).map(|n| number(n).unwrap_or(beyond))));
        }
    }
    if let Some(preshader) = shader.preshader() {
        let formulas = Formulas::of(preshader, scope, budget)?;
        let outputs = formulas.flow.outputs.iter();
        for (register, terms) in outputs.filter(|(to, _)| to.bank == Bank::Constant) {
            if let Some(value) = values.get_mut(register.number()) {
                *value = Some(formulas.formula(terms));
            }
        }
    }
    let set = |(index, value): (_, Option<_>)| {
        Some(Action::Set { state, index, value: Arc::new(value?), span: Span::default() })
    };
    Ok(values.into_iter().enumerate().filter_map(set).collect())
}

impl Effect {
    /// Gives a lone shader the parameters and textures that its table and its preshader name.
    pub(super) fn add_table(&mut self, shader: &Shader) {
        let mut indices = HashMap::new();
        let constants = shader.table().constants.iter().chain(shader.preshader_inputs());
        // One parameter may be listed in two banks, and in both tables.
        for constant in constants.filter(|found| found.first.bank != Bank::Sampler) {
            indices.entry(constant.plain_name().to_owned()).or_insert_with(|| {
                self.parameters.push(parameter(constant));
                self.parameters.len() - 1
            });
        }
        let scope = Scope { parameters: &self.parameters, indices: &indices };
        let mut budget = Budget::new(EVALUATED_NUMBERS, "numbers to work out");
        match ps1_constants(shader, scope, &mut budget) {
            Ok(actions) => self.prelude = actions,
            Err(fault) => self.remarks.push(fault.finish_in_file(&self.file)),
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
    let name = constant.plain_name();
    let mut parameter = Parameter::new(name.to_owned(), hlsl_type(&constant.ty, name));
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
