//! An effect's parameters and textures.

use super::Reading;
use crate::effect::annotation::{Annotation, AnnotationValue, Annotations};
use crate::effect::procedural::Maker;
use crate::effect::{Parameter, TextureSlot};
use crate::hlsl::limits::unless_limit;
use crate::hlsl::parse;
use crate::hlsl::parse::ast::{Assignment, Form, Register};
use crate::hlsl::tree::{GlobalId, Numeric, Object, Type};
use crate::ir::layout::SAMPLER_STAGES;
use crate::ir::quantity::Quantity;
use crate::text::diagnostic::Draft;

/// Elements of one array of textures or samplers that can have a picture.
const MOST_ELEMENTS: usize = 4 * SAMPLER_STAGES;

fn bank_of(register: &Register) -> Option<(Quantity, usize)> {
    let banks = match register.bank {
        b'c' => [Quantity::PixelConstant, Quantity::VertexConstant],
        b'i' => [Quantity::PixelInteger, Quantity::VertexInteger],
        b'b' => [Quantity::PixelBoolean, Quantity::VertexBoolean],
        _ => return None,
    };
    Some((banks[usize::from(register.profile.starts_with('v'))], register.number))
}

impl<'a> Reading<'a> {
    pub fn variables(&mut self) -> Result<(), Draft> {
        for id in (0..self.checker.declared.len()).map(GlobalId) {
            let written = self.checker.declared[id.0]
                .variable
                .map_or(&[][..], |variable| &variable.annotations);
            match self.checker.unit[id].ty.innermost() {
                Type::Object(Object::Texture(_)) | Type::Sampler(_) => {
                    self.textures(id, written)?
                }
                _ if self.checker.declared[id.0].initial.is_some() => {
                    let parameter = self.parameter(id).annotated(self.annotations(written)?);
                    self.effect.parameters.push(parameter);
                    self.parameters.push(id);
                }
                _ => {}
            }
        }
        Ok(())
    }

    /// One whose value cannot be read is left out.
    pub fn annotations(&mut self, written: &[Assignment<'a>]) -> Result<Annotations, Draft> {
        let mut annotations = Vec::with_capacity(written.len());
        for Assignment { name, value, .. } in written {
            let bare = value.bare();
            let read = match bare.form {
                Form::Text => AnnotationValue::Text(parse::text(self.source.text(), bare.span)),
                Form::Number(number, _) => AnnotationValue::Numbers(vec![number]),
                _ => match unless_limit(self.checker.state_value(value, None))? {
                    Ok((formula, _)) => {
                        AnnotationValue::Numbers(formula.evaluate(&self.checker.defaults))
                    }
                    Err(_) => continue,
                },
            };
            annotations.push(Annotation {
                name: name.text.to_owned(),
                value: read,
                span: value.span,
            });
        }
        Ok(Annotations(annotations))
    }

    fn semantic(&self, id: GlobalId) -> Option<String> {
        Some(self.checker.declared[id.0].variable?.semantic?.text.to_owned())
    }

    fn parameter(&mut self, id: GlobalId) -> Parameter {
        let (global, semantic) = (&self.checker.unit[id], self.semantic(id));
        let declared = &mut self.checker.declared[id.0];
        let mut parameter = Parameter::new(global.name.text.clone(), global.ty.clone());
        if Numeric::named(declared.type_name).is_some() {
            let lengths = parameter.type_name.find('[').unwrap_or(parameter.type_name.len());
            parameter.type_name.replace_range(..lengths, declared.type_name);
        }
        if let Some(initial) = &mut declared.initial {
            parameter.default.clone_from(&self.checker.defaults[initial.index]);
            parameter.derived = initial.derived.take();
        }
        let register =
            declared.variable.and_then(|variable| variable.registers.iter().find_map(bank_of));
        Parameter { semantic, register, ..parameter }
    }

    fn maker(&mut self, annotations: &Annotations) -> Result<Option<Maker>, Draft> {
        let Some((name, span)) = annotations.first_text(&["function"]) else { return Ok(None) };
        let function = unless_limit(self.checker.texture_function(name.trim(), span))?;
        // The unit is put in when it is whole.
        Ok(Some(Maker { unit: Default::default(), function, span, made: Default::default() }))
    }

    /// A sampler that names no texture stands for one of its own name.
    fn textures(&mut self, id: GlobalId, written: &[Assignment<'a>]) -> Result<(), Draft> {
        let annotations = self.annotations(written)?;
        let (maker, global) = (self.maker(&annotations)?, &self.checker.unit[id]);
        let (Type::Sampler(kind) | Type::Object(Object::Texture(kind))) = *global.ty.innermost()
        else {
            return Ok(());
        };
        let (count, name) = (global.ty.extent().0.min(MOST_ELEMENTS), &global.name);
        self.budget.spend(count * (1 + annotations.0.len()), name.span)?;
        for element in 0..count {
            if self.states_of(id, element).iter().any(|state| state.name.is("texture")) {
                continue;
            }
            let name =
                if element == 0 { name.text.clone() } else { format!("{}[{element}]", name.text) };
            let slot = TextureSlot {
                name,
                kind,
                semantic: self.semantic(id),
                maker: maker.clone(),
                ..TextureSlot::default()
            };
            self.slots.insert((id, element), self.effect.textures.len());
            self.effect.textures.push(slot.annotated(annotations.clone()));
        }
        Ok(())
    }
}
