//! A frame as the web runtime draws it.

use std::sync::Arc;

use base64::prelude::{BASE64_STANDARD, Engine};
use serde_json::{Map, Value, json};

use super::variables::{Variables, state_name};
use super::{float, floats, merge, webgpu};
use crate::draw::bind::{Ground, states_in};
use crate::draw::frame::{Bound, Command, Draw, Frame, Sampled, Target, TargetFormat, UsedTexture};
use crate::draw::webgpu::QUAD_WGSL;
use crate::ir::interface::{Member, STAGES};
use crate::ir::layout::{sampler_binding, texture_binding};
use crate::ir::quantity::Quantity;
use crate::ir::state::Keyword;
use crate::scene::camera::Camera;
use crate::scene::mesh::Mesh;
use crate::scene::texture::Format;
use crate::text::diagnostic::Error;

/// A stage with more registers that no parameter feeds gets a control for none: they are a table.
const MOST_FREE_REGISTERS: usize = 32;

/// Gives the JSON that stands for the bytes of a texture or a mesh.
pub type Store<'a> = &'a mut dyn FnMut(&[u8]) -> Value;

impl Frame {
    /// The WGSL, textures, meshes, states and parameters of every pass, in WebGPU's terms.
    /// `web/runtime` draws this.
    pub fn to_json(&self) -> Result<Value, Error> {
        self.to_json_with(&mut |bytes| BASE64_STANDARD.encode(bytes).into())
    }

    /// As [`to_json`](Self::to_json), with what `store` gives in place of each piece of base64.
    pub fn to_json_with(&self, store: &mut dyn FnMut(&[u8]) -> Value) -> Result<Value, Error> {
        let mut variables = Variables::new(&self.values);
        let (mut meshes, mut passes, mut scene_mesh) = (Vec::new(), Vec::new(), None);
        for draw in &self.draws {
            let index = draw.shaded().map(|shaded| index_in(&mut meshes, &shaded.mesh));
            scene_mesh = scene_mesh.or(index.filter(|_| draw.step.ground == Ground::Mesh));
            passes.push(merge(self.pass(draw, &mut variables)?, json!({ "mesh": index })));
        }
        let meshes: Value = meshes.into_iter().map(|found| mesh(found, store)).collect();
        let textures = self.textures.iter().map(|used| texture(used, store));
        let format = if self.needs_stencil() { "depth24plus-stencil8" } else { "depth32float" };
        let depths = self.depths.iter().map(|size| json!({ "size": size, "format": format }));
        Ok(json!({
            "size": self.size,
            "clear": floats(&self.clear),
            "clear_depth": self.needs_depth().then(|| float(self.clear_depth)),
            "source": self.source,
            "technique": self.technique(),
            "time": self.values.time,
            "camera": camera(&self.values.camera),
            "vertex_wgsl": QUAD_WGSL,
            "variables": variables.finish(),
            "passes": passes,
            "textures": textures.collect::<Value>(),
            "meshes": meshes,
            "scene_mesh": scene_mesh,
            "targets": self.targets.iter().map(target).collect::<Value>(),
            "depths": depths.collect::<Value>(),
            "commands": self.commands.iter().map(command).collect::<Value>(),
        }))
    }

    fn pass(&self, draw: &Draw, variables: &mut Variables) -> Result<Value, Error> {
        let (step, pixel) = (&draw.step, draw.pixel.code.stage());
        let stages = draw.samplers().map(|sampler| {
            let (texture, target) = match draw.textures[sampler.stage] {
                Some(Sampled::Texture(index)) => (Some(index), None),
                Some(Sampled::Target(index)) => (None, Some(index)),
                None => (None, None),
            };
            json!({
                "index": sampler.stage,
                "name": sampler.name,
                "texture": texture,
                "target": target,
                "texture_binding": texture_binding(sampler.stage),
                "sampler_binding": sampler_binding(sampler.stage),
                "sampler": webgpu::sampler(&step.state.stages[sampler.stage]),
            })
        });
        let mut states = Map::new();
        for bound in draw.stages() {
            states.extend(self.states(draw, bound, variables));
        }
        let counters = step.counters.iter();
        let counters = counters.map(|it| json!([variables.place(it.parameter), it.turn]));
        let counters: Value = counters.collect();
        let mut pass = json!({
            "name": step.name,
            "wgsl": pixel.to_wgsl()?,
            "entry_point": pixel.entry_point(),
            "group": draw.pixel.layout.group,
            "pixel": pixel.reflect(Some(variables)),
            "vertex": null,
            "colors": draw.colors,
            "depth_buffer": draw.depth,
            "counters": counters,
            "stages": stages.collect::<Value>(),
        });
        if let Some(vertex) = draw.shaded().map(|shaded| shaded.vertex.code.stage()) {
            pass["vertex"] = vertex.reflect(Some(variables));
            pass["vertex"]["wgsl"] = vertex.to_wgsl()?.into();
        }
        if let Some(quad) = draw.quad() {
            pass["vertices"] = floats(quad.corners.as_flattened().as_flattened());
            pass["uniforms"] = floats(bytemuck::cast_slice(&draw.pixel.uniforms));
            pass["feeds"] = flat_feeds(&states);
        }
        pass["states"] = states.into();
        Ok(merge(pass, webgpu::pipeline(&step.state)))
    }

    /// The numeric states of a stage. A register that no parameter feeds gets a variable of its own.
    fn states(&self, draw: &Draw, bound: &Bound, variables: &mut Variables) -> Map<String, Value> {
        let ps1 = bound.code.stage().ps1();
        let is_idle = |&(quantity, n): &(Quantity, usize)| {
            quantity == Quantity::PixelConstant && ps1.is_some_and(|ps1| !ps1.usage.constants[n])
        };
        let is_free = |&(quantity, n): &(Quantity, usize)| {
            matches!(quantity, Quantity::PixelConstant | Quantity::VertexConstant)
                && draw.step.formula(quantity, n).is_none_or(|found| found.parameters().is_empty())
        };
        let used = || states_in(&bound.layout).filter(|state| !is_idle(state));
        let has_controls = used().filter(is_free).count() <= MOST_FREE_REGISTERS;
        let states = used().map(|(quantity, n)| {
            let mut state = variables.state(&draw.step, quantity, n);
            if has_controls && is_free(&(quantity, n)) {
                let stage = if quantity == Quantity::VertexConstant { "vertex " } else { "" };
                let name = match self.draws.len() {
                    1 => format!("{stage}c{n}"),
                    _ => format!("{stage}c{n} of {}", draw.step.name),
                };
                state["formula"] = variables.push(json!({
                    "name": name,
                    "label": ps1.and_then(|ps1| ps1.names.constant(n)),
                    "value": state["value"],
                    "range": ps1.map(|_| [-1, 1]),
                    "color": false,
                    "integer": false,
                }));
            }
            if draw.options.host_clamps && ps1.is_some() && quantity == Quantity::PixelConstant {
                let [low, high] = [-1, 1].map(|limit| json!({ "numbers": [limit] }));
                state["formula"] = json!({ "apply": "clamp", "to": [state["formula"], low, high] });
            }
            (state_name(quantity, n), state)
        });
        states.collect()
    }
}

fn index_in<'a>(meshes: &mut Vec<&'a Arc<Mesh>>, mesh: &'a Arc<Mesh>) -> usize {
    meshes.iter().position(|known| Arc::ptr_eq(known, mesh)).unwrap_or_else(|| {
        meshes.push(mesh);
        meshes.len() - 1
    })
}

/// The formulas of ps_1_x's constants and bump values by their offsets, for a host of the quad alone.
fn flat_feeds(states: &Map<String, Value>) -> Value {
    let formula = |quantity, n| states.get(&state_name(quantity, n))?.get("formula");
    let constants = (0..Member::Constants.bytes().len() / 16).filter_map(|n| {
        Some(json!({ "offset": 16 * n, "formula": formula(Quantity::PixelConstant, n)? }))
    });
    let bumps = (0..STAGES * Quantity::BUMP.len()).filter_map(|both| {
        let (n, index) = (both / Quantity::BUMP.len(), both % Quantity::BUMP.len());
        let member = if index < 4 { Member::BumpMatrix } else { Member::BumpLuminance };
        let offset = member.bytes().start as usize + 16 * n + 4 * (index % 4);
        let first = json!({ "pick": [0], "of": formula(Quantity::BUMP[index], n)? });
        Some(json!({ "offset": offset, "formula": first }))
    });
    constants.chain(bumps).collect()
}

fn target(target: &Target) -> Value {
    let format = match target.format {
        TargetFormat::Unorm8 => "rgba8unorm",
        TargetFormat::Float16 => "rgba16float",
        TargetFormat::Float32 => "rgba32float",
    };
    json!({ "size": target.size, "format": format })
}

fn command(command: &Command) -> Value {
    match *command {
        Command::Clear { target, color } => json!({ "clear": target, "color": floats(&color) }),
        Command::ClearDepth { depth, value } => {
            json!({ "clear_depth": depth, "value": float(value) })
        }
        Command::Copy { from, to } => json!({ "copy": from, "to": to }),
        Command::Draw(pass) => json!({ "draw": pass }),
    }
}

pub fn camera(camera: &Camera) -> Value {
    json!({
        "eye": camera.eye,
        "at": camera.at,
        "up": camera.up,
        "fov": camera.fov,
        "near": camera.near,
        "far": camera.far,
        "world": camera.world.as_flattened(),
    })
}

fn texture(UsedTexture { texture, levels }: &UsedTexture, store: Store) -> Value {
    let levels = texture.levels[..*levels].iter();
    let levels = levels.map(|level| json!({ "size": level.size, "data": store(&level.bytes) }));
    let format = match texture.format {
        Format::Unorm8 => "rgba8unorm",
        Format::Snorm8 => "rgba8snorm",
        Format::Float32 => "rgba32float",
    };
    json!({ "kind": texture.kind.word(), "format": format, "levels": levels.collect::<Value>() })
}

/// One buffer of vertices with its layout, and one of 32-bit indices.
pub fn mesh(mesh: &Mesh, store: Store) -> Value {
    let mut stride = 0;
    let attributes = mesh.attributes.iter().map(|(semantic, attribute)| {
        let format = ["float32", "float32x2", "float32x3", "float32x4"][attribute.width - 1];
        let offset = stride;
        stride += 4 * attribute.width;
        json!({ "semantic": semantic.to_string(), "format": format, "offset": offset })
    });
    let attributes: Value = attributes.collect();
    let mut vertices = Vec::<f32>::with_capacity(mesh.vertex_count * stride / 4);
    for vertex in 0..mesh.vertex_count {
        for attribute in mesh.attributes.values() {
            vertices.extend(&attribute.values[vertex * attribute.width..][..attribute.width]);
        }
    }
    json!({
        "layout": { "arrayStride": stride, "attributes": attributes },
        "vertices": { "data": store(bytemuck::cast_slice(&vertices)) },
        "indices": { "data": store(bytemuck::cast_slice(&mesh.indices)) },
    })
}
