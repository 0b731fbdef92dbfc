//! The value of a scene key, from a file, a flag or a program.

use std::sync::Arc;

use super::camera::Meaning;
use super::mesh::Mesh;
use super::texture::Texture;

/// Numbers, a word, a file's name, a switch, a texture or a mesh. Make one with `into`, or from the
/// text of a flag with [`parse`](Self::parse).
#[derive(Clone, Debug)]
pub struct Value(pub(crate) Kind);

#[derive(Clone, Debug)]
pub(crate) enum Kind {
    Numbers(Vec<f64>),
    /// A list of lists.
    Rows(Vec<Vec<f64>>),
    /// An integer written in hexadecimal, which may stand for a colour.
    Packed(u32),
    Word(String),
    Words(Vec<String>),
    Switch(bool),
    Texture(Arc<Texture>),
    Mesh(Arc<Mesh>),
}

impl Value {
    /// Reads `1,0.5,0,1`, `0xFF2080C0` or `true` as such, and anything else as a word.
    pub fn parse(text: &str) -> Self {
        let text = text.trim();
        let numbers = text.split(',').map(|item| {
            let item = item.trim_matches(|c: char| c.is_whitespace() || c == '[' || c == ']');
            let switch = item.parse().ok().map(|on: bool| u8::from(on).into());
            switch.or_else(|| item.trim_end_matches('f').parse().ok())
        });
        let packed =
            text.strip_prefix("0x").and_then(|digits| u32::from_str_radix(digits, 16).ok());
        let kind = packed
            .map(Kind::Packed)
            .or(text.parse().ok().map(Kind::Switch))
            .or(numbers.collect::<Option<_>>().map(Kind::Numbers));
        kind.map_or_else(|| text.into(), Self)
    }

    /// The semantic that it names, if it is such a word.
    pub(crate) fn meaning(&self) -> Option<Meaning> {
        if let Kind::Word(word) = &self.0 { Meaning::of_semantic(word) } else { None }
    }

    /// `None` for what is no number, or is too large for a shader.
    pub(crate) fn numbers(&self) -> Option<Vec<f64>> {
        let numbers = match &self.0 {
            Kind::Numbers(numbers) => numbers.clone(),
            Kind::Packed(packed) => vec![f64::from(*packed)],
            Kind::Switch(on) => vec![f64::from(u8::from(*on))],
            Kind::Rows(rows) if rows.iter().all(|row| row.len() == rows[0].len()) => rows.concat(),
            _ => return None,
        };
        (!numbers.is_empty() && numbers.iter().all(|&number| (number as f32).is_finite()))
            .then_some(numbers)
    }
}

impl From<f32> for Value {
    fn from(number: f32) -> Self {
        [number].into()
    }
}

impl<const N: usize> From<[f32; N]> for Value {
    fn from(numbers: [f32; N]) -> Self {
        numbers.as_slice().into()
    }
}

impl From<&[f32]> for Value {
    fn from(numbers: &[f32]) -> Self {
        Self(Kind::Numbers(numbers.iter().copied().map(f64::from).collect()))
    }
}

impl From<&str> for Value {
    fn from(word: &str) -> Self {
        Self(Kind::Word(word.to_owned()))
    }
}

impl From<bool> for Value {
    fn from(on: bool) -> Self {
        Self(Kind::Switch(on))
    }
}

impl From<Texture> for Value {
    fn from(texture: Texture) -> Self {
        Arc::new(texture).into()
    }
}

impl From<Arc<Texture>> for Value {
    fn from(texture: Arc<Texture>) -> Self {
        Self(Kind::Texture(texture))
    }
}

impl From<Mesh> for Value {
    fn from(mesh: Mesh) -> Self {
        Arc::new(mesh).into()
    }
}

impl From<Arc<Mesh>> for Value {
    fn from(mesh: Arc<Mesh>) -> Self {
        Self(Kind::Mesh(mesh))
    }
}
