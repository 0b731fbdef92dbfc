//! What `--reflect` says of an effect.

use serde_json::{Value, json};

use super::{floats, merge, webgpu};
use crate::bind::{EffectTranslation, Step, TranslatedShader};
use crate::effect::{Effect, Parameter};
use crate::state::Keyword;

impl EffectTranslation<'_> {
    /// Each shader's interface, the parameters and textures, and each pass's states in WebGPU's
    /// terms. For a single shader, just its interface.
    pub fn to_json(&self) -> Value {
        let effect = self.effect;
        let interface = |shader: &TranslatedShader| match &shader.translation {
            Ok(translation) => translation.to_json(),
            Err(error) => json!({ "error": error.to_string() }),
        };
        if effect.is_single_shader() {
            return interface(&self.shaders[0]);
        }
        let shaders = self
            .shaders
            .iter()
            .map(|shader| merge(json!({ "name": shader.name }), interface(shader)));
        let textures = effect.textures.iter().map(|slot| json!({ "name": slot.name, "kind": slot.kind.map(Keyword::word), "file": slot.file }));
        let techniques = self.techniques.iter().map(|(technique, steps)| {
            let passes =
                steps.iter().map(|(step, shader)| pass(effect, step, &self.shaders[*shader]));
            json!({ "name": technique.name, "passes": passes.collect::<Value>() })
        });
        json!({
            "shaders": shaders.collect::<Value>(),
            "parameters": effect.parameters().map(parameter).collect::<Value>(),
            "textures": textures.collect::<Value>(),
            "techniques": techniques.collect::<Value>(),
            "fusion": effect.fusion.as_ref().map(|fusion| json!({ "dx8": fusion.dx8, "background": fusion.background })),
        })
    }
}

fn parameter(parameter: &Parameter) -> Value {
    json!({
        "name": parameter.name,
        "type": parameter.type_name,
        "default": parameter.default,
        "label": parameter.label,
        "range": parameter.range,
        "color": parameter.is_color,
    })
}

fn pass(effect: &Effect, step: &Step, shader: &TranslatedShader) -> Value {
    let (state, interface) =
        (&step.state, shader.translation.as_ref().ok().map(|translation| translation.interface()));
    let constants = interface.iter().flat_map(|interface| &interface.constants).map(|constant| {
        let feeding = step.constants[constant.index].iter().flat_map(|formula| formula.parameters());
        json!({
            "register": format!("c{}", constant.index),
            "value": floats(&state.constants[constant.index]),
            "parameters": feeding.map(|index| effect.parameters[index].name.as_str()).collect::<Value>(),
        })
    });
    let stages = state.stages.iter().enumerate().filter_map(|(n, stage)| {
        let sampled = interface
            .iter()
            .flat_map(|interface| &interface.stages)
            .any(|sampled| sampled.index == n);
        // `bem` uses the matrix of a stage that it does not sample.
        (sampled || stage.bump != [0.0; 6]).then(|| {
            json!({
                "index": n,
                "texture": step.slots[n].map(|(slot, _)| &effect.textures[slot].name),
                "sampler": webgpu::sampler(stage),
                "mipmaps": stage.mip_filter != Default::default(),
                "address": stage.address.map(Keyword::word),
                "border_color": floats(&stage.border_color),
                "bump_matrix": floats(&stage.bump[..4]),
                "bump_luminance": floats(&stage.bump[4..]),
                "projected": stage.projected,
            })
        })
    });
    let head = json!({
        "name": step.name,
        "index": step.index,
        "shader": shader.name,
        "constants": constants.collect::<Value>(),
        "stages": stages.collect::<Value>(),
        "alpha_test": state.alpha_test.then(|| json!({ "compare": state.alpha_func.word(), "ref": state.alpha_ref })),
        "fog": state.fog.then(|| json!({ "color": floats(&state.fog_color[..3]) })),
    });
    merge(head, webgpu::pipeline(state))
}
