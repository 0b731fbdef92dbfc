//! What `--reflect` says of an effect.

use serde_json::{Value, json};

use super::{floats, merge, webgpu};
use crate::draw::bind::{EffectTranslation, LinkedPass, Step, TranslatedStage};
use crate::effect::{Parameter, TextureSlot};
use crate::ir::interface::{CONSTANTS, STAGES};
use crate::ir::layout::{Feed, SAMPLER_STAGES};
use crate::ir::quantity::Quantity;
use crate::ir::semantic::ShaderKind;
use crate::ir::state::{Keyword, MipFilter};

impl EffectTranslation<'_> {
    /// Each stage's interface, the parameters and textures, and each pass's states in WebGPU's
    /// terms. For a single shader, its interface and its parameters.
    pub fn to_json(&self) -> Value {
        let effect = self.effect;
        let settable = self.values.parameters.iter().filter(|found| found.is_settable());
        let parameters: Value = settable.map(parameter).collect();
        if let ([first, rest @ ..], true) = (self.stages(), effect.is_single_shader()) {
            let vertex_shader = rest.first().map(|stage| self.interface(stage));
            let more = json!({ "parameters": parameters, "vertex_shader": vertex_shader });
            return merge(self.interface(first), more);
        }
        // What has ps_1_x assembly comes first, where a program that knows nothing else looks for it.
        let is_ps1 =
            |stage: &TranslatedStage| self.shaders().iter().any(|ps1| ps1.name == stage.name);
        let stages = |kind| -> Value {
            let mut stages: Vec<_> =
                self.stages().iter().filter(|stage| stage.kind == kind).collect();
            stages.sort_by_cached_key(|stage| !is_ps1(stage));
            stages
                .iter()
                .map(|stage| merge(json!({ "name": stage.name }), self.interface(stage)))
                .collect()
        };
        let mut techniques: Vec<_> = self.techniques.iter().collect();
        techniques.sort_by_cached_key(|(_, passes)| {
            !passes.iter().any(|pass| is_ps1(&self.stages()[pass.pixel]))
        });
        let techniques = techniques.iter().map(|(technique, passes)| {
            let passes: Value = passes.iter().map(|pass| self.pass(pass)).collect();
            json!({ "name": technique.name, "passes": passes })
        });
        let fusion = effect.fusion.as_ref();
        json!({
            "shaders": stages(ShaderKind::Pixel),
            "vertex_shaders": stages(ShaderKind::Vertex),
            "parameters": parameters,
            "textures": effect.textures.iter().map(texture).collect::<Value>(),
            "techniques": techniques.collect::<Value>(),
            "fusion": fusion.map(|fusion| json!({ "dx8": fusion.dx8, "background": fusion.background })),
        })
    }

    fn interface(&self, stage: &TranslatedStage) -> Value {
        match &stage.translation {
            Ok(translation) => translation.reflect(&self.values.parameters),
            Err(error) => json!({ "error": error.to_string() }),
        }
    }

    fn pass(&self, pass: &LinkedPass) -> Value {
        let (step, state, pixel) = (&pass.step, &pass.step.state, &self.stages()[pass.pixel]);
        let vertex = pass.vertex.map(|index| &self.stages()[index]);
        let translations =
            [Some(pixel), vertex].into_iter().flatten().flat_map(|stage| &stage.translation);
        let layouts: Vec<_> = translations.map(|translation| translation.layout()).collect();
        let ps1 = pixel.translation.as_ref().ok().and_then(|translation| translation.ps1());
        let constants = (0..CONSTANTS).filter(|&n| ps1.is_some_and(|ps1| ps1.usage.constants[n]));
        let constants = constants.map(|n| {
            merge(
                json!({ "register": format!("c{n}") }),
                self.state(step, Quantity::PixelConstant, n),
            )
        });
        // `bem` uses the matrix of a stage that it does not sample.
        let is_used = |&n: &usize| {
            layouts.iter().flat_map(|layout| &layout.samplers).any(|sampler| sampler.stage == n)
                || n < STAGES && self.bump(step, n) != [0.0; 6]
        };
        let uniforms = layouts.iter().flat_map(|layout| &layout.uniforms);
        let states = uniforms.flat_map(|uniform| match &uniform.feed {
            Feed::States(states) => &states[..],
            Feed::Parameter(_) => &[],
        });
        let states = states.filter(|&&(quantity, n)| {
            step.formula(quantity, n).is_some()
                || quantity.default().iter().any(|&number| number != 0.0)
        });
        let states = states.map(|&(quantity, n)| {
            (format!("{}[{n}]", quantity.name()), self.state(step, quantity, n))
        });
        let value = |quantity| step.value(quantity, 0, &self.values);
        let alpha_test = json!({ "compare": state.alpha_func.word(), "ref": value(Quantity::AlphaRef)[0] as u8 });
        let head = json!({
            "name": step.name,
            "index": step.index,
            "shader": pixel.name,
            "vertex_shader": vertex.map(|stage| &stage.name),
            "constants": constants.collect::<Value>(),
            "states": states.collect::<Value>(),
            "stages": (0..SAMPLER_STAGES).filter(is_used).map(|n| self.stage(step, n)).collect::<Value>(),
            "alpha_test": state.alpha_test.then_some(alpha_test),
            "fog": state.fog.then(|| json!({ "color": floats(&value(Quantity::FogColor)[..3]) })),
        });
        merge(head, webgpu::pipeline(state))
    }

    /// A numeric state's value, and the parameters that feed it.
    fn state(&self, step: &Step, quantity: Quantity, index: usize) -> Value {
        let feeding =
            step.formula(quantity, index).into_iter().flat_map(|formula| formula.parameters());
        let names: Value =
            feeding.map(|index| self.values.parameters[index].name.as_str()).collect();
        json!({ "value": floats(&step.value(quantity, index, &self.values)), "parameters": names })
    }

    fn bump(&self, step: &Step, n: usize) -> [f32; 6] {
        Quantity::BUMP.map(|quantity| step.value(quantity, n, &self.values)[0])
    }

    fn stage(&self, step: &Step, n: usize) -> Value {
        let (stage, bump) = (&step.state.stages[n], self.bump(step, n));
        json!({
            "index": n,
            "texture": step.slots[n].map(|(slot, _)| &self.effect.textures[slot].name),
            "sampler": webgpu::sampler(stage),
            "mipmaps": stage.mip_filter != MipFilter::None,
            "address": stage.address.map(Keyword::word),
            "border_color": floats(&step.value(Quantity::BorderColor, n, &self.values)),
            "bump_matrix": floats(&bump[..4]),
            "bump_luminance": floats(&bump[4..]),
            "projected": stage.projected,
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
        "semantic": parameter.semantic,
        "label": parameter.label,
        "range": parameter.range,
        "color": parameter.is_color,
    })
}
