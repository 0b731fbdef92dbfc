//! The JSON forms of diagnostics, interfaces, effects and frames. `docs/json.md` describes them.

mod effect;
mod frame;
mod webgpu;

use serde_json::{Value, json};

use crate::emit::translation::Translation;
use crate::ir::interface::{Member, Uniforms};
use crate::ir::state::Keyword;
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

impl Translation {
    /// The [`interface`](Self::interface) as JSON, with the offsets of the uniforms.
    pub fn to_json(&self) -> Value {
        let interface = self.interface();
        let inputs = interface
            .inputs
            .iter()
            .map(|input| json!({ "name": input.name, "location": input.location }));
        let constants = interface.constants.iter().map(|constant| {
            json!({
                "register": format!("c{}", constant.index),
                "index": constant.index,
                "offset": 16 * constant.index,
                "name": constant.name,
            })
        });
        let stages = interface.stages.iter().map(|stage| {
            json!({
                "index": stage.index,
                "kind": stage.kind.word(),
                "texture_binding": stage.texture_binding,
                "sampler_binding": stage.sampler_binding,
                "name": stage.name,
            })
        });
        let declared =
            Member::ALL.into_iter().filter(|member| member.bytes().end <= interface.uniform_size);
        let offsets: Value = declared.map(|member| (member.name(), member.bytes().start)).collect();
        let uniforms = json!({
            "binding": Uniforms::BINDING,
            "size": interface.uniform_size,
            "offsets": offsets,
        });
        json!({
            "version": self.shader.program().version.to_string(),
            "entry_point": interface.entry_point,
            "group": interface.group,
            "inputs": inputs.collect::<Value>(),
            "constants": constants.collect::<Value>(),
            "stages": stages.collect::<Value>(),
            "uniforms": (interface.uniform_size > 0).then_some(uniforms),
            "discards": interface.discards,
            "writes_depth": interface.writes_depth,
        })
    }
}
