//! A frame as the web runtime draws it.

use base64::prelude::{BASE64_STANDARD, Engine};
use serde_json::{Value, json};

use super::{float, floats, merge, webgpu};
use crate::draw::frame::{Draw, Frame, VERTEX_WGSL};
use crate::hlsl::formula::Formula;
use crate::ir::interface::{Interface, Member, STAGES};
use crate::ir::quantity::Quantity;
use crate::ir::state::Keyword;
use crate::scene::texture::Texture;
use crate::text::diagnostic::Error;

impl Frame {
    /// The WGSL, textures, states and parameters of every pass, in WebGPU's terms. `web/runtime`
    /// draws this.
    pub fn to_json(&self) -> Result<Value, Error> {
        let mut variables = Variables {
            frame: self,
            list: Vec::new(),
            indices: vec![None; self.values.parameters.len()],
        };
        let passes = self
            .draws
            .iter()
            .map(|draw| pass(draw, &mut variables))
            .collect::<Result<Value, _>>()?;
        let textures = self.textures.iter().map(|(found, levels)| texture(found, *levels));
        Ok(json!({
            "size": self.size,
            "clear": floats(&self.clear),
            "clear_depth": self.needs_depth().then(|| float(self.clear_depth)),
            "source": self.source,
            "vertex_wgsl": VERTEX_WGSL,
            "variables": variables.list,
            "passes": passes,
            "textures": textures.collect::<Value>(),
        }))
    }
}

fn texture(texture: &Texture, levels: usize) -> Value {
    let levels = texture.levels[..levels]
        .iter()
        .map(|level| json!({ "size": level.size, "data": BASE64_STANDARD.encode(&level.bytes) }));
    json!({
        "kind": texture.kind.word(),
        "format": if texture.format == crate::scene::texture::Format::Snorm8 { "rgba8snorm" } else { "rgba8unorm" },
        "levels": levels.collect::<Value>(),
    })
}

fn pass(draw: &Draw, variables: &mut Variables) -> Result<Value, Error> {
    let (Some(quad), Some(translation)) = (draw.quad(), draw.pixel.code.ps1()) else {
        return Err(crate::Diagnostic::error(
            crate::Code::Technique,
            "the page draws only ps_1_x on the quad",
        )
        .into());
    };
    let (step, interface) = (&draw.step, translation.interface());
    let stages = interface.stages.iter().map(|stage| {
        json!({
            "index": stage.index,
            "name": stage.name,
            "texture": if let Some(crate::draw::frame::Sampled::Texture(index)) = draw.textures[stage.index] { Some(index) } else { None },
            "texture_binding": stage.texture_binding,
            "sampler_binding": stage.sampler_binding,
            "sampler": webgpu::sampler(&step.state.stages[stage.index]),
        })
    });

    let head = json!({
        "name": step.name,
        "wgsl": translation.to_wgsl()?,
        "entry_point": interface.entry_point,
        "group": interface.group,
        "vertices": floats(quad.corners.as_flattened().as_flattened()),
        "uniforms": floats(bytemuck::cast_slice(&draw.pixel.uniforms)),
        "feeds": feeds(draw, &interface, variables),
        "stages": stages.collect::<Value>(),
    });
    Ok(merge(head, webgpu::pipeline(&step.state)))
}

/// The uniforms that follow a control of the page, each with its offset and its formula.
fn feeds(draw: &Draw, interface: &Interface, variables: &mut Variables) -> Vec<Value> {
    let has_parameters = |formula: &&Formula| !formula.parameters().is_empty();
    let mut feeds = Vec::new();
    for constant in &interface.constants {
        let n = constant.index;
        let mut formula = match draw.step.formula(Quantity::PixelConstant, n).filter(has_parameters)
        {
            Some(formula) => variables.formula(formula),
            None => variables.constant(draw, n, constant.name.as_deref()),
        };
        if draw.options.host_clamps {
            let [low, high] = [-1, 1].map(|limit| json!({ "numbers": [limit] }));
            formula = json!({ "apply": "clamp", "to": [formula, low, high] });
        }
        feeds.push(json!({ "offset": 16 * n, "formula": formula }));
    }
    for n in 0..STAGES {
        for (index, quantity) in Quantity::BUMP.into_iter().enumerate() {
            let member = if index < 4 { Member::BumpMatrix } else { Member::BumpLuminance };
            let offset = member.bytes().start as usize + 16 * n + 4 * (index % 4);
            if let Some(formula) = draw.step.formula(quantity, n).filter(has_parameters)
                && offset < interface.uniform_size as usize
            {
                let formula = variables.formula(&formula.clone().pick([0]));
                feeds.push(json!({ "offset": offset, "formula": formula }));
            }
        }
    }
    feeds
}

/// The parameters in use, each after those that it follows from, and the constants that no
/// parameter feeds.
struct Variables<'a> {
    frame: &'a Frame,
    list: Vec<Value>,
    /// For each parameter, its place in `list`.
    indices: Vec<Option<usize>>,
}

impl Variables<'_> {
    fn constant(&mut self, draw: &Draw, index: usize, name: Option<&str>) -> Value {
        let register = match self.frame.draws.len() {
            1 => format!("c{index}"),
            _ => format!("c{index} of {}", draw.step.name),
        };
        self.list.push(json!({
            "name": register,
            "label": name,
            "value": floats(&draw.step.value(Quantity::PixelConstant, index, &self.frame.values)),
            "range": [-1, 1],
            "color": false,
            "integer": false,
        }));
        json!({ "variable": self.list.len() - 1 })
    }

    fn formula(&mut self, formula: &Formula) -> Value {
        // A chain of `static` variables can be long, so it is followed in a loop.
        let (mut wanted, mut missing) = (formula.parameters(), Vec::new());
        while let Some(index) = wanted.pop() {
            if self.indices[index].is_none() {
                self.indices[index] = Some(0);
                missing.push(index);
                wanted.extend(
                    self.frame.values.parameters[index]
                        .derived
                        .iter()
                        .flat_map(Formula::parameters),
                );
            }
        }
        missing.sort_unstable();
        for index in missing {
            let (parameter, value) =
                (&self.frame.values.parameters[index], &self.frame.values.numbers[index]);
            self.indices[index] = Some(self.list.len());
            self.list.push(json!({
                "name": parameter.name,
                "label": parameter.label,
                "value": value,
                "range": parameter.range,
                "color": parameter.is_color,
                "integer": parameter.is_integer,
                "formula": parameter.derived.as_ref().map(|derived| self.tree(derived)),
            }));
        }
        self.tree(formula)
    }

    fn tree(&self, formula: &Formula) -> Value {
        let all = |parts: &[Formula]| parts.iter().map(|part| self.tree(part)).collect::<Value>();
        match formula {
            Formula::Numbers(numbers) => json!({ "numbers": numbers }),
            Formula::Parameter(index) => json!({ "variable": self.indices[*index] }),
            Formula::Steps(steps) => json!({ "steps": all(steps) }),
            Formula::Step(index) => json!({ "step": index }),
            Formula::Join(parts) => json!({ "join": all(parts) }),
            Formula::Pick(whole, components) => {
                json!({ "pick": components, "of": self.tree(whole) })
            }
            Formula::Sums(whole, count) => json!({ "sums": count, "of": self.tree(whole) }),
            Formula::Apply(function, arguments) => {
                json!({ "apply": function.name, "to": all(arguments) })
            }
        }
    }
}
