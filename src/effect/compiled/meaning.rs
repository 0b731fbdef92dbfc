//! Makes an effect of a compiled file: its parameters, its textures and its shaders.

use std::collections::HashMap;

use super::NOWHERE;
use super::bytes::damaged;
use super::file::{File, Value, Variable};
use crate::effect::annotation::{Annotation, AnnotationValue, Annotations};
use crate::effect::names::{ShaderNames, shortened};
use crate::effect::{Effect, Parameter, Selected, TextureSlot};
use crate::hlsl::limits::{Budget, EVALUATED_NUMBERS};
use crate::hlsl::tree::{Object, Type};
use crate::ir::semantic::ShaderKind;
use crate::text::diagnostic::{self, Draft};
use crate::text::limits;

pub struct Reading<'a> {
    pub file: &'a File,
    pub effect: Effect,
    /// The index of each variable, and of each parameter, by its name.
    pub variables: HashMap<&'a str, usize>,
    pub parameters: HashMap<String, usize>,
    /// The slot of each texture, and of each sampler that names none, by variable and element.
    pub slots: HashMap<(usize, usize), usize>,
    /// What each of the file's shaders is to a pass.
    programs: HashMap<usize, Selected>,
    names: ShaderNames,
    /// States count each time that they are read, as those of a sampler are for each use.
    pub states: Budget,
    pub numbers: Budget,
}

pub fn effect(file: File, name: &str) -> Result<Effect, Draft> {
    let mut reading = Reading {
        file: &file,
        effect: Effect::empty(name, None),
        variables: HashMap::new(),
        parameters: HashMap::new(),
        slots: HashMap::new(),
        programs: HashMap::new(),
        names: ShaderNames::default(),
        states: Budget::new(limits::EFFECT_ITEMS, "states in its passes"),
        numbers: Budget::new(EVALUATED_NUMBERS, "numbers to work out"),
    };
    for (index, variable) in file.variables.iter().enumerate() {
        reading.variable(index, variable)?;
    }
    for (index, technique) in file.techniques.iter().enumerate() {
        reading.technique(index, technique)?;
    }
    let effect = reading.effect;
    if effect.programs.is_empty() && effect.techniques.is_empty() {
        let message = "this compiled effect has no technique and no shader";
        let help = "it only declares what others share; give one of those";
        return Err(Draft::error(diagnostic::Code::Version, NOWHERE, message).help(help));
    }
    Ok(Effect { compiled: Some(file), ..effect })
}

/// A name that suits a file, or else `fallback` with a number.
pub fn name_or(name: &str, fallback: &str, number: usize) -> String {
    if name.is_empty() { format!("{fallback}{number}") } else { shortened(name) }
}

impl<'a> Reading<'a> {
    fn variable(&mut self, index: usize, variable: &'a Variable) -> Result<(), Draft> {
        let Variable { name, ty, value, .. } = variable;
        if name.is_empty() {
            return Err(damaged("has a parameter with no name"));
        }
        self.variables.entry(name).or_insert(index);
        let semantic = Some(variable.semantic.clone()).filter(|semantic| !semantic.is_empty());
        match (value, ty.innermost()) {
            (Value::Numbers(numbers), _) if !numbers.is_empty() => {
                let parameter = Parameter::new(name.clone(), ty.clone());
                let parameter = Parameter { default: numbers.clone(), semantic, ..parameter };
                let annotations = self.annotations(&variable.annotations)?;
                self.parameters.entry(name.clone()).or_insert(self.effect.parameters.len());
                self.effect.parameters.push(parameter.annotated(annotations));
            }
            (_, &(Type::Sampler(kind) | Type::Object(Object::Texture(kind)))) => {
                let slot = TextureSlot { kind, semantic, ..TextureSlot::default() };
                self.textures(index, variable, &slot)?;
            }
            (Value::Objects(objects), &Type::Object(object)) => {
                let is_vertex = object == Object::VertexShader;
                let kind = if is_vertex { ShaderKind::Vertex } else { ShaderKind::Pixel };
                for (element, &object) in objects.iter().enumerate() {
                    let suffix =
                        if objects.len() > 1 { format!("_{element}") } else { String::new() };
                    if let Some(shader) = self.file.shader_in(object) {
                        self.program(shader, kind, &(shortened(name) + &suffix));
                    }
                }
            }
            _ => {}
        }
        Ok(())
    }

    /// A sampler that names no texture stands for one of its own name.
    fn textures(
        &mut self,
        index: usize,
        variable: &Variable,
        slot: &TextureSlot,
    ) -> Result<(), Draft> {
        for element in 0..variable.ty.extent().0 {
            if variable.states(element).iter().any(|state| state.name == "Texture") {
                continue;
            }
            self.numbers.spend(16 + variable.name.len() + variable.semantic.len(), NOWHERE)?;
            let index_text = if element > 0 { format!("[{element}]") } else { String::new() };
            let slot = TextureSlot { name: variable.name.clone() + &index_text, ..slot.clone() };
            let slot = slot.annotated(self.annotations(&variable.annotations)?);
            self.slots.insert((index, element), self.effect.textures.len());
            self.effect.textures.push(slot);
        }
        Ok(())
    }

    pub fn annotations(&mut self, written: &[Variable]) -> Result<Annotations, Draft> {
        let mut annotations = Vec::with_capacity(written.len());
        for Variable { name, value, .. } in written {
            let (value, size) = match value {
                Value::Numbers(numbers) if !numbers.is_empty() => {
                    (AnnotationValue::Numbers(numbers.clone()), numbers.len())
                }
                Value::Objects(objects) => {
                    let text = self.file.text_in(objects[0]);
                    (AnnotationValue::Text(text.to_owned()), text.len())
                }
                _ => continue,
            };
            self.numbers.spend(8 + name.len() + size, NOWHERE)?;
            annotations.push(Annotation { name: name.clone(), value, span: NOWHERE });
        }
        Ok(Annotations(annotations))
    }

    /// One of the file's shaders. It takes the first name that it is asked for by.
    pub fn program(&mut self, index: usize, kind: ShaderKind, name: &str) -> Selected {
        if let Some(&known) = self.programs.get(&index) {
            return known;
        }
        let name = self.names.claim(name, self.effect.programs.len() + 1);
        let selected = match self.file.shaders[index].clone() {
            Ok(shader) => self.effect.add_assembly(name, shader),
            Err(error) => self.effect.add_program(name, kind, Err(error)),
        };
        self.programs.insert(index, selected);
        selected
    }
}
