//! The notes for the host that stand in angle brackets.

use crate::text::diagnostic::Span;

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

    pub fn numbers(&self, name: &str) -> Option<&[f64]> {
        if let AnnotationValue::Numbers(numbers) = &self.find(name)?.value {
            Some(numbers)
        } else {
            None
        }
    }
}
