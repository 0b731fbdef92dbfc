//! The JSON forms of diagnostics, interfaces, effects and frames. `docs/json.md` describes them.

mod effect;
mod frame;
mod page;
mod stage;
mod variables;
mod webgpu;

use serde_json::{Value, json};

use crate::text::diagnostic::{Diagnostic, Label, Location};

/// The shortest decimal that gives this `f32`, where widening it would show 0.10000000149.
pub(crate) fn float(value: f32) -> Value {
    value.to_string().parse::<f64>().map_or(Value::Null, Value::from)
}

pub(crate) fn floats(values: &[f32]) -> Value {
    values.iter().copied().map(float).collect()
}

fn merge(mut object: Value, more: Value) -> Value {
    if let (Some(object), Value::Object(more)) = (object.as_object_mut(), more) {
        object.extend(more);
    }
    object
}

fn place(location: Option<&Location>) -> Value {
    json!({
        "file": location.map_or("", |at| &at.file),
        "line": location.map_or(1, |at| at.line),
        "column": location.map_or(1, |at| at.column),
        "offset": location.map_or(0, |at| at.span.start),
        "length": location.map_or(0, |at| at.span.len()),
    })
}

impl Diagnostic {
    /// The diagnostic as one JSON object.
    pub fn to_json(&self) -> Value {
        let label = |label: &Label| {
            merge(json!({ "message": label.message }), place(Some(&label.location)))
        };
        let head = json!({
            "severity": self.severity.to_string(),
            "code": self.code.name(),
            "message": self.message,
        });
        let labels: Value = self.labels.iter().map(label).collect();
        merge(merge(head, place(self.location())), json!({ "labels": labels, "help": self.help }))
    }
}
