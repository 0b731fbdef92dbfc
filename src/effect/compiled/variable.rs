//! Reads a type and a value, which is how fx_2_0 stores parameters, annotations and states alike.

use std::sync::Arc;

use super::NOWHERE;
use super::bytes::{Reader, damaged};
use super::file::{State, StateValue, Value, Variable, list_of};
use super::state_names::STATE_NAMES;
use crate::hlsl::limits::{TYPE_DEPTH, VALUE_LENGTH};
use crate::hlsl::tree::{Member, Name, Note, Object, Scalar, Shape, Struct, Type};
use crate::ir::state::TextureKind;
use crate::text::diagnostic::Draft;

// `D3DXPARAMETER_CLASS`
const VECTOR: u32 = 1;
const MATRIX_COLUMNS: u32 = 3;
const OBJECT: u32 = 4;
const STRUCT: u32 = 5;

/// Who has the value.
#[derive(Clone, Copy, Eq, PartialEq)]
pub enum Holder {
    Variable,
    PassState,
    SamplerState,
}

/// A pair of offsets: of the type, and of the value.
pub fn variable(reader: &mut Reader, holder: Holder) -> Result<Variable, Draft> {
    let (name, semantic, ty) = declaration(&mut reader.follow()?, holder, 0)?;
    let (mut data, count) = (reader.follow()?, ty.extent().0);
    let value = match ty.innermost() {
        Type::Sampler(_) if holder == Holder::SamplerState => {
            return Err(damaged("has a sampler within a sampler"));
        }
        Type::Sampler(_) => Value::Samplers(data.list(count, sampler)?),
        Type::Object(_) => Value::Objects(data.list(count, Reader::word)?),
        _ => Value::Numbers(numbers(&mut data, &ty)?),
    };
    Ok(Variable { name, semantic, ty, value, annotations: Vec::new() })
}

fn sampler(reader: &mut Reader) -> Result<Vec<State>, Draft> {
    let count = reader.number()?;
    reader.list(count, |reader| state(reader, Holder::SamplerState))
}

/// With its constant, which a later part of the file may replace.
pub fn state(reader: &mut Reader, holder: Holder) -> Result<State, Draft> {
    let (number, index) = (reader.number()?, reader.number()?);
    let unknown = || damaged(format!("has a state of the unknown number {number}"));
    let name = STATE_NAMES.get(number).ok_or_else(unknown)?;
    let Variable { ty, value, .. } = variable(reader, holder)?;
    Ok(State { name, index, ty, value: StateValue::Constant(value) })
}

fn numbers(data: &mut Reader, ty: &Type) -> Result<Vec<f64>, Draft> {
    let leaves = ty.leaves().into_iter();
    let scalars = leaves.flat_map(|leaf| std::iter::repeat_n(leaf.scalar, leaf.shape.len()));
    let number = |scalar: Scalar| {
        let bits = data.word()?;
        Ok(if scalar.is_float() { decimal(bits) } else { scalar.convert((bits as i32).into()) })
    };
    scalars.map(number).collect()
}

/// The shortest number that gives this float, which is most likely what its author wrote.
fn decimal(bits: u32) -> f64 {
    match f32::from_bits(bits) {
        number if number.is_nan() => 0.0,
        number if number.fract() == 0.0 && number.abs() < 1e9 => number.into(),
        number => format!("{:e}", number.clamp(f32::MIN, f32::MAX)).parse().unwrap_or(0.0),
    }
}

/// A name, a semantic and a type.
fn declaration(
    reader: &mut Reader,
    holder: Holder,
    depth: usize,
) -> Result<(String, String, Type), Draft> {
    let (base, class) = (reader.word()?, reader.word()?);
    let (name, semantic, elements) = (reader.name()?, reader.name()?, reader.word()?);
    let element = match class {
        ..=MATRIX_COLUMNS => numeric(base, class, [reader.word()?, reader.word()?], holder),
        OBJECT if depth == 0 => object(base),
        STRUCT if depth < TYPE_DEPTH => Some(structure(reader, &name, depth)?),
        _ => None,
    };
    let ty =
        element.map(|one| if elements > 0 { Type::Array(Arc::new(one), elements) } else { one });
    let ty = ty.filter(|ty| ty.extent().0 <= VALUE_LENGTH);
    Ok((name, semantic, ty.ok_or_else(|| damaged("has a type that cannot be"))?))
}

fn numeric(base: u32, class: u32, [rows, columns]: [u32; 2], holder: Holder) -> Option<Type> {
    let scalar = [Scalar::Bool, Scalar::Int, Scalar::Float].get(base.checked_sub(1)? as usize)?;
    // A state's vector or list is a matrix of one column, of any length.
    let is_list = holder != Holder::Variable && columns == 1;
    Some(match (rows, columns) {
        (256.., _) if is_list => list_of(rows as usize),
        (1.., _) if is_list => scalar.of(Shape::vector(rows as u8)),
        (1..=4, 1..=4) if class <= VECTOR => scalar.of(Shape::vector(rows.max(columns) as u8)),
        (1..=4, 1..=4) => scalar.of(Shape::matrix(rows as u8, columns as u8)),
        _ => return None,
    })
}

/// From a `D3DXPARAMETER_TYPE`.
fn object(base: u32) -> Option<Type> {
    use TextureKind::{Cube, D2, D3};
    Some(match base as usize {
        4 => Type::Object(Object::String),
        n @ 5..=9 => {
            Type::Object(Object::Texture([None, None, Some(D2), Some(D3), Some(Cube)][n - 5]))
        }
        n @ 10..=14 => Type::Sampler([None, Some(D2), Some(D2), Some(D3), Some(Cube)][n - 10]),
        // The fragments of early compilers are as good as shaders: no pass can use one.
        15 | 17 => Type::Object(Object::PixelShader),
        16 | 18 => Type::Object(Object::VertexShader),
        _ => return None,
    })
}

/// The file does not name its structs, so each goes by the name of what holds it.
fn structure(reader: &mut Reader, holder: &str, depth: usize) -> Result<Type, Draft> {
    let named = |text| Name { text, span: NOWHERE };
    let count = reader.number()?;
    let members = reader.list(count, |reader| {
        let (name, _, ty) = declaration(reader, Holder::Variable, depth + 1)?;
        let note = Note::default();
        Ok(Member { name: named(name), ty, semantic: None, is_row_major: false, note })
    })?;
    Ok(Type::Struct(Arc::new(Struct::new(named(holder.to_owned()), members, Note::default()))))
}
