//! The notes for the host that stand in angle brackets.

use super::TextureSlot;
use crate::ir::state::TextureKind;
use crate::text::diagnostic::Span;

/// Annotations that name a texture's file, and those that name its kind.
const FILE_NAMES: [&str; 5] = ["ResourceName", "name", "file", "filename", "texture"];
const KIND_NAMES: [&str; 3] = ["ResourceType", "TextureType", "type"];

#[derive(Clone, Debug, Default)]
pub struct Annotations(pub Vec<Annotation>);

#[derive(Clone, Debug)]
pub struct Annotation {
    pub name: String,
    pub value: AnnotationValue,
    /// Of the value.
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum AnnotationValue {
    Text(String),
    /// At least one.
    Numbers(Vec<f64>),
}

impl Annotations {
    /// Letter case does not matter.
    pub fn find(&self, name: &str) -> Option<&Annotation> {
        self.0.iter().find(|annotation| annotation.name.eq_ignore_ascii_case(name))
    }

    pub fn text(&self, name: &str) -> Option<&str> {
        if let AnnotationValue::Text(text) = &self.find(name)?.value { Some(text) } else { None }
    }

    /// The first of `names` that has any text, with its place.
    pub fn first_text(&self, names: &[&str]) -> Option<(&str, Span)> {
        let text = |name| Some((self.text(name)?, self.find(name)?.span));
        names.iter().copied().filter_map(text).find(|(text, _)| !text.is_empty())
    }

    pub fn numbers(&self, name: &str) -> Option<&[f64]> {
        if let AnnotationValue::Numbers(numbers) = &self.find(name)?.value {
            Some(numbers)
        } else {
            None
        }
    }
}

/// How an editor shows a parameter.
#[derive(Clone, Copy, Debug, Eq, PartialEq)]
pub enum Control {
    Slider,
    /// A field to type in.
    Number,
    Checkbox,
    Color,
    /// Not at all: the host sets it.
    Hidden,
}

impl Control {
    /// From a `UIWidget` annotation, or a `property` in Fusion's XML.
    pub fn named(word: &str) -> Option<Self> {
        Some(match &*format!("{word:.16}").to_ascii_lowercase() {
            "slider" | "range" => Self::Slider,
            "numeric" | "spinner" | "floatspinner" | "intspinner" | "spin" | "edit" => Self::Number,
            "checkbox" => Self::Checkbox,
            "color" | "colour" | "colorswatch" | "colorpicker" => Self::Color,
            "none" | "hidden" => Self::Hidden,
            _ => return None,
        })
    }
}

impl TextureSlot {
    /// With the file and the kind that `annotations` name.
    pub(crate) fn annotated(self, annotations: Annotations) -> Self {
        use TextureKind::{Cube, D2, D3};
        let stated =
            annotations.first_text(&KIND_NAMES).map_or("", |(words, _)| words).to_lowercase();
        let mut kinds = [("cube", Cube), ("3d", D3), ("volume", D3), ("2d", D2)].into_iter();
        let kind = kinds.find(|&(word, kind)| stated.contains(word) || self.kind == Some(kind));
        let (file, named_at) =
            annotations.first_text(&FILE_NAMES).map(|(file, span)| (file.to_owned(), span)).unzip();
        Self { kind: kind.map(|(_, kind)| kind), file, named_at, annotations, ..self }
    }
}
