//! How a type lies in a uniform buffer.

use naga::{ArraySize, Handle, Module, ScalarKind, Type, TypeInner, VectorSize};

use super::layout::Place;

fn vector_alignment(size: VectorSize) -> u32 {
    if size == VectorSize::Bi { 8 } else { 16 }
}

pub fn alignment(module: &Module, ty: Handle<Type>) -> u32 {
    match module.types[ty].inner {
        TypeInner::Scalar(_) => 4,
        TypeInner::Vector { size, .. } | TypeInner::Matrix { rows: size, .. } => {
            vector_alignment(size)
        }
        _ => 16,
    }
}

/// What its size is rounded up to a multiple of, when another member follows it.
pub fn padding(module: &Module, ty: Handle<Type>) -> u32 {
    if matches!(module.types[ty].inner, TypeInner::Struct { .. }) { 16 } else { 1 }
}

/// A place for each number of a type, in order.
pub fn places_in(module: &Module, ty: Handle<Type>) -> Vec<Place> {
    let mut places = Vec::new();
    add_places(module, ty, 0, &mut places);
    places
}

fn add_places(module: &Module, ty: Handle<Type>, start: u32, places: &mut Vec<Place>) {
    let mut add = |start: u32, count: u32, kind: ScalarKind| {
        for offset in (start..).step_by(4).take(count as usize) {
            let integer = kind != ScalarKind::Float;
            places.push(Place { number: places.len() as u32, offset, integer });
        }
    };
    match module.types[ty].inner {
        TypeInner::Scalar(scalar) => add(start, 1, scalar.kind),
        TypeInner::Vector { size, scalar } => add(start, size.into(), scalar.kind),
        TypeInner::Matrix { columns, rows, scalar } => {
            for column in 0..u32::from(columns) {
                add(start + column * vector_alignment(rows), rows.into(), scalar.kind);
            }
        }
        TypeInner::Array { base, size: ArraySize::Constant(count), stride } => {
            (0..count.get()).for_each(|n| add_places(module, base, start + n * stride, places));
        }
        TypeInner::Struct { ref members, .. } => {
            for member in members {
                add_places(module, member.ty, start + member.offset, places);
            }
        }
        _ => {}
    }
}

/// As WGSL spells it.
pub fn type_name(module: &Module, ty: Handle<Type>) -> String {
    let letter = |kind| if kind == ScalarKind::Float { 'f' } else { 'i' };
    match module.types[ty].inner {
        TypeInner::Scalar(scalar) => format!("{}32", letter(scalar.kind)),
        TypeInner::Vector { size, scalar } => format!("vec{}{}", size as u8, letter(scalar.kind)),
        TypeInner::Matrix { columns, rows, .. } => format!("mat{}x{}f", columns as u8, rows as u8),
        TypeInner::Array { base, size: ArraySize::Constant(count), .. } => {
            format!("array<{}, {count}>", type_name(module, base))
        }
        _ => module.types[ty].name.clone().unwrap_or_default(),
    }
}
