//! A diagnostic as JSON.

use serde_json::{Value, json};

use super::merge;
use crate::text::diagnostic::{Diagnostic, Label, Location};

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
