//! What an fx_2_0 file holds, with its offsets followed and nothing yet given a meaning.

use std::collections::HashMap;
use std::sync::Arc;

use crate::asm::preshader::{Flow, Preshader, Term};
use crate::asm::shader::Shader;
use crate::effect::states;
use crate::hlsl::tree::{Scalar, Shape, Type};
use crate::text::diagnostic::Error;

#[derive(Debug, Default)]
pub struct File {
    pub variables: Vec<Variable>,
    pub techniques: Vec<Technique>,
    /// Each once, however many passes have a copy.
    pub shaders: Vec<Result<Shader, Error>>,
    /// By object number. A null shader, an empty string and a texture have none.
    pub objects: HashMap<u32, Object>,
}

#[derive(Clone, Debug)]
pub enum Object {
    Text(String),
    /// The one at this index of the file's.
    Shader(usize),
}

/// A parameter, an annotation, or the constant of a state.
#[derive(Debug)]
pub struct Variable {
    pub name: String,
    /// Empty if it has none.
    pub semantic: String,
    pub ty: Type,
    pub value: Value,
    pub annotations: Vec<Variable>,
}

#[derive(Debug)]
pub enum Value {
    /// In the order of an initialiser.
    Numbers(Vec<f64>),
    /// The object number of each element.
    Objects(Vec<u32>),
    /// The states of each element.
    Samplers(Vec<Vec<State>>),
}

#[derive(Debug)]
pub struct Technique {
    pub name: String,
    pub annotations: Vec<Variable>,
    pub passes: Vec<Pass>,
}

#[derive(Debug)]
pub struct Pass {
    pub name: String,
    pub annotations: Vec<Variable>,
    pub states: Vec<State>,
}

#[derive(Debug)]
pub struct State {
    pub name: &'static str,
    /// What stood in its brackets. It means nothing in a sampler.
    pub index: usize,
    /// Of the constant or the expression.
    pub ty: Type,
    pub value: StateValue,
}

#[derive(Debug)]
pub enum StateValue {
    Constant(Value),
    /// A variable or a part of one, as in `lights[1].color`.
    Reference(String),
    Expression(Preshader),
    /// An array, and the expression for an index into it.
    Element(String, Preshader),
    /// The one at this index of the file's.
    Shader(usize),
}

impl File {
    pub fn shader_in(&self, object: u32) -> Option<usize> {
        if let Object::Shader(index) = self.objects.get(&object)? { Some(*index) } else { None }
    }

    pub fn text_in(&self, object: u32) -> &str {
        if let Some(Object::Text(text)) = self.objects.get(&object) { text } else { "" }
    }
}

impl Variable {
    /// Those of an element of a sampler.
    pub fn states(&self, element: usize) -> &[State] {
        let Value::Samplers(all) = &self.value else { return &[] };
        all.get(element).map_or(&[], Vec::as_slice)
    }
}

/// The type of so many numbers in braces.
pub fn list_of(count: usize) -> Type {
    match u8::try_from(count) {
        Ok(count) => Scalar::Float.of(Shape::vector(count)),
        Err(_) => Type::Array(Arc::new(Scalar::Float.of(Shape::Vector(4))), count as u32 / 4),
    }
}

/// The numbers of an expression of this type, row by row. It leaves each column in a register.
pub fn results(flow: &Flow, ty: &Type) -> Vec<Term> {
    let mut terms = vec![Term::Literal(0.0); ty.len()];
    for (register, numbers) in states::registers(ty, 4).into_iter().enumerate() {
        for (channel, n) in numbers.into_iter().enumerate() {
            terms[n] = flow.output(register, channel);
        }
    }
    terms
}
