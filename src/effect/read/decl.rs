//! Direct3D 8's `decl` block. It gives the type of each input register, and not what that holds.

use crate::ir::semantic::{Semantic, Usage};
use crate::text::cursor::{Cursor, Dialect};
use crate::text::diagnostic::Span;

/// `float v7[2];`
struct Field {
    /// In lower case.
    ty: String,
    register: usize,
    count: u8,
}

fn fields(text: &str, span: Span) -> Vec<Field> {
    let mut cursor = Cursor::within(text, span, Dialect::Effect);
    let tokens = std::iter::from_fn(|| {
        Some(&text[cursor.token().range()]).filter(|token| !token.is_empty())
    });
    let tokens: Vec<_> = tokens.collect();
    let fields = tokens.split(|&token| token == ";").filter_map(|line| {
        let register = line.get(1)?.strip_prefix(['v', 'V'])?.parse().ok().filter(|&n| n < 16)?;
        let count = line.get(3).and_then(|count| count.parse().ok()).unwrap_or(1);
        Some(Field { ty: line[0].to_ascii_lowercase(), register, count })
    });
    fields.take(16).collect()
}

/// A guess from the types, where the registers count up from `v0`. Any others are taken to be the
/// standard ones, and left open.
pub fn inputs(text: &str, span: Span) -> [Option<Semantic>; 16] {
    let (fields, mut inputs) = (fields(text, span), [None; 16]);
    if !fields.iter().map(|field| field.register).eq(0..fields.len()) {
        return inputs;
    }
    for field in &fields {
        let taken = |usage| {
            inputs.iter().flatten().filter(|input: &&Semantic| input.usage == usage).count() as u8
        };
        let is_early = taken(Usage::Normal) + taken(Usage::TexCoord) == 0;
        let usage = match (&*field.ty, field.count) {
            _ if field.register == 0 => Usage::Position,
            ("d3dcolor", _) => Usage::Color,
            ("ubyte", _) => Usage::BlendIndices,
            (_, 1 | 4) if field.register == 1 && fields.len() > 3 => Usage::BlendWeight,
            (_, 3) if is_early => Usage::Normal,
            (_, 3) if taken(Usage::Tangent) == 0 => Usage::Tangent,
            (_, 3) if taken(Usage::Binormal) == 0 => Usage::Binormal,
            _ => Usage::TexCoord,
        };
        let last = if usage == Usage::TexCoord { 7 } else { 1 };
        inputs[field.register] = Some(usage.at(taken(usage).min(last)));
    }
    inputs
}
