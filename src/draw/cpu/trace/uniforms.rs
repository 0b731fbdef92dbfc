//! The uniforms that a stage reads, as they lie in its buffer.

use naga::{AddressSpace, Expression, Function, Handle, Module, ScalarKind, Type, TypeInner};

use super::Entry;
use super::statements::{entry, number};
use crate::draw::frame::Bound;

/// Rows of four numbers.
const MOST_ROWS: usize = 64;
const MOST_ROWS_OF_ONE: usize = 16;

pub fn entries(bound: &Bound) -> Vec<Entry> {
    let is_read = words_read(bound.code.stage().module(), bound.uniforms.len());
    let mut all = Vec::new();
    for uniform in &bound.layout.uniforms {
        let mut rows = Vec::new();
        for place in &uniform.places {
            let (own, word) =
                (place.offset as usize / 4, (uniform.offset + place.offset) as usize / 4);
            if is_read.get(word) == Some(&true) && rows.len() <= MOST_ROWS_OF_ONE {
                let row = if uniform.size > 16 { format!("[{}]", own / 4) } else { String::new() };
                let kind = if place.integer { ScalarKind::Sint } else { ScalarKind::Float };
                let value = number(kind, f32::from_bits(bound.uniforms[word]));
                entry(&mut rows, &(uniform.name.clone() + &row))[own % 4] = Some(value);
            }
        }
        all.extend(rows.into_iter().take(MOST_ROWS_OF_ONE));
    }
    all.truncate(MOST_ROWS);
    all
}

fn words_read(module: &Module, words: usize) -> Vec<bool> {
    let mut is_read = vec![false; words];
    let entry_points = module.entry_points.iter().map(|entry_point| &entry_point.function);
    for function in module.functions.iter().map(|(_, function)| function).chain(entry_points) {
        for (_, expression) in function.expressions.iter() {
            if let Expression::Load { pointer } = *expression
                && let Some((offset, ty, _)) = part(module, function, pointer)
            {
                let size = module.types[ty].inner.size(module.to_ctx());
                let from = is_read.iter_mut().skip(offset as usize / 4);
                from.take(size as usize / 4).for_each(|word| *word = true);
            }
        }
    }
    is_read
}

/// The offset and the type of the member or the element that a pointer to a uniform leads into,
/// and whether it leads to just that.
fn part(
    module: &Module,
    function: &Function,
    pointer: Handle<Expression>,
) -> Option<(u32, Handle<Type>, bool)> {
    match function.expressions[pointer] {
        Expression::GlobalVariable(global) => {
            let global = &module.global_variables[global];
            (global.space == AddressSpace::Uniform).then_some((0, global.ty, true))
        }
        Expression::Access { base, .. } => {
            part(module, function, base).map(|(offset, ty, _)| (offset, ty, false))
        }
        Expression::AccessIndex { base, index } => {
            let (offset, ty, is_exact) = part(module, function, base)?;
            Some(match &module.types[ty].inner {
                TypeInner::Struct { members, .. } if is_exact => {
                    (offset + members[index as usize].offset, members[index as usize].ty, true)
                }
                TypeInner::Array { base, stride, .. } if is_exact => {
                    (offset + index * stride, *base, true)
                }
                _ => (offset, ty, false),
            })
        }
        _ => None,
    }
}
