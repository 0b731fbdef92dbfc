//! Reads the tables of an fx_2_0 file: parameters, techniques, objects, and the values of states.

use std::collections::HashMap;

use super::NOWHERE;
use super::bytes::{self, Bytes, Reader, damaged};
use super::file::{File, Object, Pass, State, StateValue, Technique, Value, Variable};
use super::variable::{Holder, state, variable};
use crate::asm::preshader::Preshader;
use crate::asm::shader::Shader;
use crate::hlsl::limits::Budget;
use crate::hlsl::tree::{self, Type};
use crate::text::diagnostic::Draft;
use crate::text::limits;

/// Offsets count from here: after the version, and the offset of the tables.
const HEADER_BYTES: usize = 8;
/// In place of a technique's number, for the state of a sampler.
const NO_TECHNIQUE: u32 = u32::MAX;

// What a state's later value is.
const CODE: u32 = 0;
const REFERENCE: u32 = 1;
const ELEMENT: u32 = 2;

struct Parsing<'a> {
    name: &'a str,
    file: File,
    known_shaders: HashMap<&'a [u8], usize>,
}

/// `name` is the file's, for the diagnostics of its shaders.
pub fn file(bytes: &[u8], name: &str) -> Result<File, Draft> {
    let header = Bytes::new(bytes);
    let tables = header.at(4).number()?;
    let bytes = Bytes::new(bytes.get(HEADER_BYTES..).unwrap_or_default());
    let reader = &mut bytes.at(tables);
    let (variables, techniques) = (reader.number()?, reader.number()?);
    // The numbers of shaders and of objects, which their lists tell again.
    reader.list(2, Reader::word)?;
    let variables = reader.list(variables, parameter)?;
    let mut passes = Budget::new(limits::PASSES, "passes");
    let techniques = reader.list(techniques, |reader| technique(reader, &mut passes))?;
    let file = File { variables, techniques, ..File::default() };
    let mut parsing = Parsing { name, file, known_shaders: HashMap::new() };
    let (objects, values) = (reader.number()?, reader.number()?);
    (0..objects).try_for_each(|_| parsing.object(reader))?;
    (0..values).try_for_each(|_| parsing.state_value(reader))?;
    Ok(parsing.file)
}

fn annotations(reader: &mut Reader, count: usize) -> Result<Vec<Variable>, Draft> {
    reader.list(count, |reader| variable(reader, Holder::Variable))
}

fn parameter(reader: &mut Reader) -> Result<Variable, Draft> {
    let (parameter, _flags) = (variable(reader, Holder::Variable)?, reader.word()?);
    let count = reader.number()?;
    Ok(Variable { annotations: annotations(reader, count)?, ..parameter })
}

fn technique(reader: &mut Reader, budget: &mut Budget) -> Result<Technique, Draft> {
    let (name, count, passes) = (reader.name()?, reader.number()?, reader.number()?);
    let (annotations, passes) = (annotations(reader, count)?, reader.list(passes, pass)?);
    budget.spend(passes.len().max(1), NOWHERE)?;
    Ok(Technique { name, annotations, passes })
}

fn pass(reader: &mut Reader) -> Result<Pass, Draft> {
    let (name, count, states) = (reader.name()?, reader.number()?, reader.number()?);
    let annotations = annotations(reader, count)?;
    let states = reader.list(states, |reader| state(reader, Holder::PassState))?;
    Ok(Pass { name, annotations, states })
}

impl<'a> Parsing<'a> {
    /// The string or the shader of a variable.
    fn object(&mut self, reader: &mut Reader<'a>) -> Result<(), Draft> {
        let (number, data) = (reader.word()?, reader.block()?);
        let object = match self.shader(data)? {
            Some(shader) => Object::Shader(shader),
            None if data.is_empty() => return Ok(()),
            None => Object::Text(bytes::text(data)),
        };
        self.file.objects.insert(number, object);
        Ok(())
    }

    /// `None` if it does not start as a shader does.
    fn shader(&mut self, data: &'a [u8]) -> Result<Option<usize>, Draft> {
        if let Some(&known) = self.known_shaders.get(data) {
            return Ok(Some(known));
        }
        let Some(shader) = Shader::from_bytecode(data, self.name) else { return Ok(None) };
        let index = self.file.shaders.len();
        Budget::new(limits::PASSES, "shaders").spend(index + 1, NOWHERE)?;
        self.file.shaders.push(shader);
        self.known_shaders.insert(data, index);
        Ok(Some(index))
    }

    /// The value of a state that is no constant.
    fn state_value(&mut self, reader: &mut Reader<'a>) -> Result<(), Draft> {
        let place = [reader.word()?, reader.word()?, reader.word()?, reader.word()?];
        let (kind, data) = (reader.word()?, reader.block()?);
        let is_shader = matches!(
            self.state_at(place)?.ty,
            Type::Object(tree::Object::PixelShader | tree::Object::VertexShader)
        );
        self.state_at(place)?.value = match kind {
            CODE if data.is_empty() => return Ok(()),
            CODE if is_shader => StateValue::Shader(
                self.shader(data)?.ok_or_else(|| damaged("has a shader with no version"))?,
            ),
            CODE => StateValue::Expression(Preshader::decode(data)?),
            REFERENCE => StateValue::Reference(bytes::text(data)),
            ELEMENT => {
                let parts = Bytes::new(data);
                let name = parts.at(0).block()?;
                StateValue::Element(bytes::text(name), Preshader::decode(&data[4 + name.len()..])?)
            }
            _ => return Err(damaged(format!("gives a state a value of the unknown kind {kind}"))),
        };
        Ok(())
    }

    /// `owner` is a pass, or else a sampler's variable.
    fn state_at(
        &mut self,
        [technique, owner, element, state]: [u32; 4],
    ) -> Result<&mut State, Draft> {
        let states = if technique == NO_TECHNIQUE {
            match self.file.variables.get_mut(owner as usize).map(|found| &mut found.value) {
                Some(Value::Samplers(all)) => match &mut all[..] {
                    [only] => Some(only),
                    all => all.get_mut(element as usize),
                },
                _ => None,
            }
        } else {
            let technique = self.file.techniques.get_mut(technique as usize);
            let pass = technique.and_then(|technique| technique.passes.get_mut(owner as usize));
            pass.map(|pass| &mut pass.states)
        };
        let state = states.and_then(|states| states.get_mut(state as usize));
        state.ok_or_else(|| damaged("gives a value to a state that it does not have"))
    }
}
