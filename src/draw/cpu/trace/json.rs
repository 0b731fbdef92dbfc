//! A trace as JSON.

use serde_json::{Value, json};

use super::{Entry, Fragment, Pass, Step, Trace, VertexTrace};
use crate::draw::json::{float, floats};

fn entries(entries: &[Entry]) -> Value {
    let entry = |(name, channels): &Entry| {
        (name.clone(), json!(channels.map(|channel| channel.map(float))))
    };
    entries.iter().map(entry).collect()
}

fn step(step: &Step) -> Value {
    let sample = |(stage, at): &(usize, Vec<f32>)| json!({ "stage": stage, "at": floats(at) });
    json!({
        "line": step.line,
        "text": step.text,
        "sampled": step.sampled.as_ref().map(sample),
        "wrote": entries(&step.wrote),
        "registers": entries(&step.registers),
        "lost_alphas": step.lost_alphas,
        "remark": step.remark,
    })
}

fn fragment(fragment: &Fragment) -> Value {
    json!({
        "triangle": fragment.triangle,
        "vertices": fragment.vertices,
        "front": fragment.is_front,
        "inputs": entries(&fragment.inputs),
        "steps": fragment.steps.iter().map(step).collect::<Value>(),
    })
}

fn pass(pass: &Pass) -> Value {
    json!({
        "name": pass.name,
        "inputs": entries(&pass.inputs),
        "steps": pass.steps.iter().map(step).collect::<Value>(),
        "fragments": pass.fragments.iter().map(fragment).collect::<Value>(),
        "remark": pass.remark,
    })
}

impl Trace {
    /// The trace as JSON. On the quad it has every temporary after every instruction.
    pub fn to_json(&self) -> Value {
        let passes: Value = self.passes.iter().map(pass).collect();
        json!({ "pixel": self.pixel, "color": self.color, "passes": passes })
    }
}

impl VertexTrace {
    /// The trace as JSON.
    pub fn to_json(&self) -> Value {
        let passes: Value = self.passes.iter().map(pass).collect();
        let place = self.place.map(|place| floats(&place));
        json!({ "vertex": self.vertex, "place": place, "passes": passes })
    }
}
