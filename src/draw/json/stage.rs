//! What `--reflect` says of one stage.

use std::ops::Range;

use serde_json::{Value, json};

use super::merge;
use super::variables::{Variables, state_name};
use crate::emit::stage::StageTranslation;
use crate::emit::translation::Translation;
use crate::ir::interface::{CONSTANTS, INPUTS};
use crate::ir::layout::{
    Feed, Layout, Port, Uniform, sampler_binding, texture_binding, uniform_binding,
};
use crate::ir::semantic::ShaderKind;
use crate::ir::state::Keyword;

impl Translation {
    /// What the shader needs from its host, as JSON.
    pub fn to_json(&self) -> Value {
        self.stage.to_json()
    }
}

impl StageTranslation {
    /// What the stage needs from its host, as JSON: inputs, outputs, uniforms and textures.
    pub fn to_json(&self) -> Value {
        self.reflect(None)
    }

    /// A stage alone has no `variables`, and so names each parameter as its uniform.
    pub(super) fn reflect(&self, variables: Option<&mut Variables>) -> Value {
        let layout = self.layout();
        let port = |port: &Port| {
            let semantic = port.semantic.to_string();
            json!({ "name": semantic, "location": port.location, "semantic": semantic })
        };
        let input = |input: &Port| {
            let mut described = port(input);
            if self.ps1().is_some() {
                described["name"] = INPUTS[input.location as usize].into();
            }
            described
        };
        let constants = self.ps1().into_iter().flat_map(|ps1| {
            (0..CONSTANTS).filter(|&index| ps1.usage.constants[index]).map(|index| {
                json!({
                    "register": format!("c{index}"),
                    "index": index,
                    "offset": 16 * index,
                    "name": ps1.names.constant(index),
                })
            })
        });
        let stages = layout.samplers.iter().map(|sampler| {
            json!({
                "index": sampler.stage,
                "kind": sampler.kind.word(),
                "texture_binding": texture_binding(sampler.stage),
                "sampler_binding": sampler_binding(sampler.stage),
                "name": sampler.name,
            })
        });
        json!({
            "version": self.profile(),
            "stage": if layout.kind == ShaderKind::Pixel { "pixel" } else { "vertex" },
            "entry_point": self.entry_point(),
            "group": layout.group,
            "inputs": layout.inputs.iter().map(input).collect::<Value>(),
            "outputs": layout.outputs.iter().map(port).collect::<Value>(),
            "constants": constants.collect::<Value>(),
            "stages": stages.collect::<Value>(),
            "uniforms": (layout.uniform_size > 0).then(|| uniforms(&layout, variables)),
            "discards": layout.discards,
            "writes_depth": layout.writes_depth,
        })
    }
}

fn uniforms(layout: &Layout, mut variables: Option<&mut Variables>) -> Value {
    let (mut members, mut feeds) = (Vec::new(), Vec::new());
    for uniform in &layout.uniforms {
        let mut member = json!({
            "name": uniform.name,
            "type": uniform.type_name,
            "offset": uniform.offset,
            "size": uniform.size,
        });
        match &uniform.feed {
            &Feed::Parameter(index) => {
                let source = match &mut variables {
                    Some(variables) => json!({
                        "parameter": variables.values.parameters[index].name,
                        "variable": variables.place(index),
                    }),
                    None => json!({ "parameter": uniform.name }),
                };
                member["parameter"] = source["parameter"].clone();
                feeds.extend(feeds_of(&source, uniform, 0..u32::MAX));
            }
            Feed::States(states) => {
                let mut start = 0;
                for &(quantity, index) in states {
                    let end = start + quantity.default().len() as u32;
                    let source = json!({ "state": state_name(quantity, index) });
                    feeds.extend(feeds_of(&source, uniform, start..end));
                    start = end;
                }
            }
        }
        members.push(member);
    }
    let offsets = layout.uniforms.iter().map(|uniform| (&uniform.name, uniform.offset));
    json!({
        "binding": uniform_binding(layout.kind),
        "size": layout.uniform_size,
        "offsets": offsets.collect::<Value>(),
        "members": members,
        "feeds": feeds,
    })
}

/// Where each of these numbers of the uniform's feed goes. It takes more than one list where some
/// are integers and some not, or where a number goes to two places.
fn feeds_of(source: &Value, uniform: &Uniform, numbers: Range<u32>) -> impl Iterator<Item = Value> {
    let mut lists: Vec<(bool, Vec<Option<u32>>)> = Vec::new();
    for place in uniform.places.iter().filter(|place| numbers.contains(&place.number)) {
        let number = (place.number - numbers.start) as usize;
        let has_room = |(integer, offsets): &(bool, Vec<Option<u32>>)| {
            *integer == place.integer && offsets.get(number).is_none_or(Option::is_none)
        };
        let list = lists.iter().position(has_room).unwrap_or_else(|| {
            lists.push((place.integer, Vec::new()));
            lists.len() - 1
        });
        let offsets = &mut lists[list].1;
        offsets.resize(offsets.len().max(number + 1), None);
        offsets[number] = Some(uniform.offset + place.offset);
    }
    lists.into_iter().map(|(integer, offsets)| {
        merge(source.clone(), json!({ "offsets": offsets, "integer": integer }))
    })
}
