//! What `--reflect` says of an effect.

use serde_json::{Value, json};

use super::{floats, merge, webgpu};
use crate::asm::program::STAGES;
use crate::draw::bind::{EffectTranslation, Step, TranslatedShader};
use crate::effect::{Effect, Parameter, TextureSlot};
use crate::emit::translation::Translation;
use crate::ir::state::{Keyword, MipFilter};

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
        let fusion = effect
            .fusion
            .as_ref()
            .map(|fusion| json!({ "dx8": fusion.dx8, "background": fusion.background }));
        let techniques = self.techniques.iter().map(|(technique, steps)| {
            let passes =
                steps.iter().map(|(step, shader)| pass(effect, step, &self.shaders[*shader]));
            json!({ "name": technique.name, "passes": passes.collect::<Value>() })
        });
        json!({
            "shaders": shaders.collect::<Value>(),
            "parameters": effect.parameters().map(parameter).collect::<Value>(),
            "textures": effect.textures.iter().map(texture).collect::<Value>(),
            "techniques": techniques.collect::<Value>(),
            "fusion": fusion,
        })
    }
}

fn texture(slot: &TextureSlot) -> Value {
    json!({ "name": slot.name, "kind": slot.kind.map(Keyword::word), "file": slot.file })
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
    let state = &step.state;
    let (constants, sampled) = match shader.translation.as_ref().map(Translation::interface) {
        Ok(interface) => (interface.constants, interface.stages),
        Err(_) => Default::default(),
    };
    let constants = constants.iter().map(|used| constant(effect, step, used.index));
    // `bem` uses the matrix of a stage that it does not sample.
    let is_used = |&n: &usize| {
        sampled.iter().any(|stage| stage.index == n) || state.stages[n].bump != [0.0; 6]
    };
    let stages = (0..STAGES).filter(is_used).map(|n| stage(effect, step, n));
    let alpha_test = json!({ "compare": state.alpha_func.word(), "ref": state.alpha_ref });
    let head = json!({
        "name": step.name,
        "index": step.index,
        "shader": shader.name,
        "constants": constants.collect::<Value>(),
        "stages": stages.collect::<Value>(),
        "alpha_test": state.alpha_test.then_some(alpha_test),
        "fog": state.fog.then(|| json!({ "color": floats(&state.fog_color[..3]) })),
    });
    merge(head, webgpu::pipeline(state))
}

fn constant(effect: &Effect, step: &Step, n: usize) -> Value {
    let feeding = step.constants[n].iter().flat_map(|formula| formula.parameters());
    let names: Value = feeding.map(|index| effect.parameters[index].name.as_str()).collect();
    json!({
        "register": format!("c{n}"),
        "value": floats(&step.state.constants[n]),
        "parameters": names,
    })
}

fn stage(effect: &Effect, step: &Step, n: usize) -> Value {
    let stage = &step.state.stages[n];
    json!({
        "index": n,
        "texture": step.slots[n].map(|(slot, _)| &effect.textures[slot].name),
        "sampler": webgpu::sampler(stage),
        "mipmaps": stage.mip_filter != MipFilter::None,
        "address": stage.address.map(Keyword::word),
        "border_color": floats(&stage.border_color),
        "bump_matrix": floats(&stage.bump[..4]),
        "bump_luminance": floats(&stage.bump[4..]),
        "projected": stage.projected,
    })
}
