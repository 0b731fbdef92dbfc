//! The JSON forms of diagnostics, interfaces, effects and frames. `docs/json.md` describes them.

mod diagnostic;
mod effect;
mod frame;
mod page;
mod stage;
mod variables;
mod webgpu;

use serde_json::Value;

/// The shortest decimal that gives this `f32`, where widening it would show 0.10000000149.
pub(crate) fn float(value: f32) -> Value {
    value.to_string().parse::<f64>().map_or(Value::Null, Value::from)
}

pub(crate) fn floats(values: &[f32]) -> Value {
    values.iter().copied().map(float).collect()
}

/// An object with the keys of another after its own.
fn merge(mut object: Value, more: Value) -> Value {
    if let (Some(object), Value::Object(more)) = (object.as_object_mut(), more) {
        object.extend(more);
    }
    object
}
