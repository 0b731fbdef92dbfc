//! `DeclData` and `FVFData`: further attributes, as the words of a Direct3D vertex buffer.

use super::objects::Numbers;
use crate::ir::semantic::{Semantic, Usage};
use crate::scene::mesh::Attribute;
use crate::scene::mesh::file::component::Component::{self, F16, F32, I16, U8, U16, U32};

/// Twice as many as a vertex shader can read.
const MOST_ELEMENTS: usize = 32;

/// Each `D3DDECLTYPE` at its number: what it is made of, of how many, and whether it is normalised.
const TYPES: [(Component, usize, bool); 17] = [
    (F32, 1, false),
    (F32, 2, false),
    (F32, 3, false),
    (F32, 4, false),
    (U8, 4, true),
    (U8, 4, false),
    (I16, 2, false),
    (I16, 4, false),
    (U8, 4, true),
    (I16, 2, true),
    (I16, 4, true),
    (U16, 2, true),
    (U16, 4, true),
    (U32, 1, false),
    (U32, 1, false),
    (F16, 2, false),
    (F16, 4, false),
];
const FLOAT1: usize = 0;
const FLOAT3: usize = 2;
const D3DCOLOR: usize = 4;
const UDEC3: usize = 13;
const DEC3N: usize = 14;

/// A meaning, and the number of its type.
type Element = (Semantic, usize);
type Attributes = Vec<(Semantic, Attribute)>;

pub fn read(mut numbers: Numbers, count: usize) -> Result<Attributes, String> {
    let element = |&[kind, _method, usage, index]: &[f64; 4]| {
        let &(usage, _) = Usage::ALL.get(usage as usize)?;
        (kind < TYPES.len() as f64 && index < 16.0).then(|| (usage.at(index as u8), kind as usize))
    };
    let elements: Option<Vec<_>> = numbers.list(4)?.as_chunks().0.iter().map(element).collect();
    let elements = elements.ok_or("a `DeclData` has an unknown type or usage")?;
    if elements.len() > MOST_ELEMENTS {
        return Err(format!("a `DeclData` has more than {MOST_ELEMENTS} elements"));
    }
    unpack(&elements, numbers, count)
}

/// The data has no position, whatever the flags say. Its sets of coordinates count from `first_set`.
pub fn read_fvf(mut numbers: Numbers, count: usize, first_set: u8) -> Result<Attributes, String> {
    let flags = numbers.whole()?;
    let flagged = [
        (0x10, (Semantic::NORMAL, FLOAT3)),
        (0x20, (Usage::PointSize.at(0), FLOAT1)),
        (0x40, (Semantic::DIFFUSE, D3DCOLOR)),
        (0x80, (Semantic::SPECULAR, D3DCOLOR)),
    ];
    let flagged = flagged.into_iter().filter(|(flag, _)| flags & flag != 0);
    // Two bits for each set: 2, 3, 4 or 1 floats.
    let sets = (0..(flags >> 8 & 15).min(8) as u8).map(|set| {
        (Usage::TexCoord.at(first_set + set), ((flags >> (16 + 2 * set)) as usize + 1) % 4)
    });
    unpack(&flagged.map(|(_, element)| element).chain(sets).collect::<Vec<_>>(), numbers, count)
}

fn unpack(elements: &[Element], mut numbers: Numbers, count: usize) -> Result<Attributes, String> {
    // Some exporters print the words with a sign.
    let words = numbers.list(1)?.iter().map(|&word| word as i64 as u32);
    let bytes: Vec<_> = words.flat_map(u32::to_le_bytes).collect();
    let size = |kind: usize| TYPES[kind].0.bytes() * TYPES[kind].1;
    let stride: usize = elements.iter().map(|&(_, kind)| size(kind)).sum();
    if bytes.len() != stride.saturating_mul(count) {
        let (name, words, each) = (numbers.name, bytes.len() / 4, stride / 4);
        return Err(format!("a `{name}` has {words} words for {count} vertices of {each}"));
    }
    let mut offset = 0;
    let attribute = |&(semantic, kind): &Element| {
        let vertices = bytes.chunks_exact(stride).map(|vertex| &vertex[offset..]);
        let attribute = attribute(kind, vertices);
        offset += size(kind);
        (semantic, attribute)
    };
    Ok(elements.iter().map(attribute).collect())
}

fn attribute<'a>(kind: usize, vertices: impl Iterator<Item = &'a [u8]>) -> Attribute {
    let (component, width, normalised) = TYPES[kind];
    let read = move |bytes, index| component.read(bytes, index, normalised);
    // Ten bits each, moved to the top of a word.
    let fields = |bytes| [22, 12, 2].map(|shift| (read(bytes, 0) as u32) << shift);
    match kind {
        D3DCOLOR => Attribute::of(vertices.map(|bytes| [2, 1, 0, 3].map(|at| read(bytes, at)))),
        UDEC3 => Attribute::of(vertices.map(|bytes| fields(bytes).map(|top| f64::from(top >> 22)))),
        DEC3N => {
            let signed = |top: u32| (f64::from(top as i32 >> 22) / 511.0).max(-1.0);
            Attribute::of(vertices.map(|bytes| fields(bytes).map(signed)))
        }
        _ => {
            let values =
                vertices.flat_map(|bytes| (0..width).map(move |at| read(bytes, at) as f32));
            Attribute { width, values: values.collect() }
        }
    }
}
