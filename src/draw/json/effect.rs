//! What `--reflect` says of an effect.

use serde_json::{Value, json};

use super::variables::{Variables, following, state_name, widget};
use super::{floats, merge, webgpu};
use crate::draw::bind::translate::{EffectTranslation, LinkedPass, TranslatedStage};
use crate::draw::bind::{Step, states_in};
use crate::effect::{Parameter, TextureSlot};
use crate::ir::interface::{CONSTANTS, STAGES};
use crate::ir::layout::SAMPLER_STAGES;
use crate::ir::quantity::Quantity;
use crate::ir::semantic::ShaderKind;
use crate::ir::state::{Keyword, MipFilter};

/// What a host sets where the effect does not, each with what it follows.
const HOST_STATES: [(Quantity, &str); 4] = [
    (Quantity::World, "World"),
    (Quantity::View, "View"),
    (Quantity::Projection, "Projection"),
    (Quantity::HalfPixel, "HalfPixel"),
];

impl EffectTranslation<'_> {
    /// Each stage's interface, the parameters and textures, and each pass's states in WebGPU's
    /// terms. For a single shader, its interface and its parameters.
    pub fn to_json(&self) -> Value {
        let (effect, mut variables) = (self.effect, Variables::new(&self.values));
        let head = match effect.is_single_shader() {
            true => self.of_single_shader(&mut variables),
            false => self.of_techniques(&mut variables),
        };
        let settable = self.values.parameters.iter().filter(|found| found.is_settable());
        let parameters: Value = settable.map(parameter).collect();
        merge(head, json!({ "parameters": parameters, "variables": variables.finish() }))
    }

    fn of_single_shader(&self, variables: &mut Variables) -> Value {
        let mut stages = self.stages().iter().map(|stage| interface(stage, variables));
        let (first, second) = (stages.next().unwrap_or_default(), stages.next());
        let pass = self.lone.as_ref().map(|pass| self.pass(pass, variables));
        merge(first, json!({ "vertex_shader": second, "pass": pass }))
    }

    fn of_techniques(&self, variables: &mut Variables) -> Value {
        // What has ps_1_x assembly comes first, where a program that knows nothing else looks for it.
        let is_ps1 =
            |stage: &TranslatedStage| self.shaders().iter().any(|ps1| ps1.name == stage.name);
        let [shaders, vertex_shaders] = [ShaderKind::Pixel, ShaderKind::Vertex].map(|kind| {
            let of_kind = || self.stages().iter().filter(|stage| stage.kind == kind);
            let stages = of_kind().filter(|stage| is_ps1(stage));
            let stages = stages.chain(of_kind().filter(|stage| !is_ps1(stage)));
            stages.map(|stage| interface(stage, variables)).collect::<Value>()
        });
        let (with_ps1, others): (Vec<_>, Vec<_>) = (self.techniques.iter())
            .partition(|(_, passes)| passes.iter().any(|pass| is_ps1(&self.stages()[pass.pixel])));
        let techniques = with_ps1.into_iter().chain(others).map(|(technique, passes)| {
            let passes: Value = passes.iter().map(|pass| self.pass(pass, variables)).collect();
            json!({ "name": technique.name, "passes": passes })
        });
        let fusion = self.effect.fusion.as_ref();
        let fusion = fusion.map(|it| json!({ "dx8": it.dx8, "background": it.background }));
        json!({
            "shaders": shaders,
            "vertex_shaders": vertex_shaders,
            "textures": self.effect.textures.iter().map(texture).collect::<Value>(),
            "techniques": techniques.collect::<Value>(),
            "fusion": fusion,
        })
    }

    fn pass(&self, pass: &LinkedPass, variables: &mut Variables) -> Value {
        let (step, state, pixel) = (&pass.step, &pass.step.state, &self.stages()[pass.pixel]);
        let vertex = pass.vertex.map(|index| &self.stages()[index]);
        let translations =
            [Some(pixel), vertex].into_iter().flatten().flat_map(|stage| &stage.translation);
        let layouts: Vec<_> = translations.map(|translation| translation.layout()).collect();
        let ps1 = pixel.translation.as_ref().ok().and_then(|translation| translation.ps1());
        let constants = (0..CONSTANTS).filter(|&n| ps1.is_some_and(|ps1| ps1.usage.constants[n]));
        let constants = constants.map(|n| {
            let register = json!({ "register": format!("c{n}") });
            merge(register, variables.state(step, Quantity::PixelConstant, n))
        });
        let constants: Value = constants.collect();
        // `bem` uses the matrix of a stage that it does not sample.
        let is_used = |&n: &usize| {
            layouts.iter().flat_map(|layout| &layout.samplers).any(|sampler| sampler.stage == n)
                || n < STAGES && self.bump(step, n) != [0.0; 6]
        };
        let states = layouts.iter().flat_map(|layout| states_in(layout));
        let states = states.filter_map(|(quantity, n)| {
            Some((state_name(quantity, n), numeric_state(step, quantity, n, variables)?))
        });
        let value = |quantity| step.value(quantity, 0, &self.values);
        let reference = value(Quantity::AlphaRef)[0] as u8;
        let alpha_test = json!({ "compare": state.alpha_func.word(), "ref": reference });
        let stages = (0..SAMPLER_STAGES).filter(is_used).map(|n| self.stage(step, n));
        let head = json!({
            "name": step.name,
            "index": step.index,
            "shader": pixel.name,
            "vertex_shader": vertex.map(|stage| &stage.name),
            "constants": constants,
            "states": states.collect::<Value>(),
            "stages": stages.collect::<Value>(),
            "alpha_test": state.alpha_test.then_some(alpha_test),
            "fog": state.fog.then(|| json!({ "color": floats(&value(Quantity::FogColor)[..3]) })),
        });
        merge(head, webgpu::pipeline(state))
    }

    fn bump(&self, step: &Step, n: usize) -> [f32; 6] {
        Quantity::BUMP.map(|quantity| step.value(quantity, n, &self.values)[0])
    }

    fn stage(&self, step: &Step, n: usize) -> Value {
        let (stage, bump) = (&step.state.stages[n], self.bump(step, n));
        json!({
            "index": n,
            "texture": step.slots[n].map(|slot| &self.effect.textures[slot].name),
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

fn interface(stage: &TranslatedStage, variables: &mut Variables) -> Value {
    let interface = match &stage.translation {
        Ok(translation) => translation.reflect(Some(variables)),
        Err(error) => json!({ "error": error.to_string() }),
    };
    merge(json!({ "name": stage.name }), interface)
}

/// `None` for one that nothing sets, and that is all zeros.
fn numeric_state(
    step: &Step,
    quantity: Quantity,
    index: usize,
    variables: &mut Variables,
) -> Option<Value> {
    let (is_set, default) = (step.formula(quantity, index).is_some(), quantity.default());
    let mut state = variables.state(step, quantity, index);
    match HOST_STATES.iter().find(|(known, _)| *known == quantity && index == 0 && !is_set) {
        Some((_, meaning)) => {
            state["follows"] = following(meaning, &Vec::from_iter(0..default.len()))
        }
        None if !is_set && default.iter().all(|&number| number == 0.0) => return None,
        None => {}
    }
    Some(state)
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
        "widget": parameter.control.map(widget),
        "step": parameter.step,
    })
}
