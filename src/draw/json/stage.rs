//! What `--reflect` says of one stage.

use serde_json::{Value, json};

use crate::effect::Parameter;
use crate::emit::stage::StageTranslation;
use crate::emit::translation::Translation;
use crate::ir::interface::{CONSTANTS, INPUTS};
use crate::ir::layout::{Feed, Port, Uniform, sampler_binding, texture_binding, uniform_binding};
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
        self.reflect(&[])
    }

    /// `parameters` are those that the feeds count in.
    pub(super) fn reflect(&self, parameters: &[Parameter]) -> Value {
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
        let offsets = layout.uniforms.iter().map(|uniform| (&uniform.name, uniform.offset));
        let uniforms = json!({
            "binding": uniform_binding(layout.kind),
            "size": layout.uniform_size,
            "offsets": offsets.collect::<Value>(),
            "members": layout.uniforms.iter().map(|found| member(found, parameters)).collect::<Value>(),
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
            "uniforms": (layout.uniform_size > 0).then_some(uniforms),
            "discards": layout.discards,
            "writes_depth": layout.writes_depth,
        })
    }
}

fn member(uniform: &Uniform, parameters: &[Parameter]) -> Value {
    let mut member = json!({
        "name": uniform.name,
        "type": uniform.type_name,
        "offset": uniform.offset,
        "size": uniform.size,
    });
    match &uniform.feed {
        &Feed::Parameter(index) => {
            member["parameter"] =
                parameters.get(index).map_or(&uniform.name, |found| &found.name).as_str().into()
        }
        Feed::States(states) => {
            let names =
                states.iter().map(|(quantity, index)| format!("{}[{index}]", quantity.name()));
            member["states"] = names.collect()
        }
    }
    let places = uniform.places.iter().map(|place| {
        json!([
            place.number,
            uniform.offset + place.offset,
            if place.integer { "i32" } else { "f32" }
        ])
    });
    member["places"] = places.collect();
    member
}
