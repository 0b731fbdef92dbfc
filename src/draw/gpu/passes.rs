//! A translated technique on a host's own device, vertex buffers and render pass.

use std::collections::HashMap;
use std::sync::Arc;

use super::Renderer;
use super::pipeline::{Pass, Pipeline, Recipe};
use crate::draw::bind::translate::{EffectTranslation, LinkedPass};
use crate::draw::bind::{Step, Translated, Values};
use crate::draw::frame::Bound;
use crate::effect::states;
use crate::hlsl::formula::Formula;
use crate::ir::layout::Port;
use crate::ir::semantic::Semantic;
use crate::scene::texture::Texture;
use crate::scene::{Named, Value};
use crate::text::diagnostic::words::{choices, quoted};
use crate::text::diagnostic::{Code, Diagnostic, Error};

/// What the host draws with and into.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Host {
    /// The format of the colour target.
    pub color: wgpu::TextureFormat,
    /// The format of the depth target, if the render pass has one.
    pub depth: Option<wgpu::TextureFormat>,
    /// The target's size, for Direct3D's pixel centres and for `ViewportPixelSize`.
    pub size: [u32; 2],
    /// The fields of a vertex in buffer 0, tightly packed, each with a semantic such as `texcoord0`.
    pub vertex: Vec<(String, wgpu::VertexFormat)>,
}

impl Host {
    /// With no depth target.
    pub fn new<'a>(
        color: wgpu::TextureFormat,
        size: [u32; 2],
        vertex: impl IntoIterator<Item = (&'a str, wgpu::VertexFormat)>,
    ) -> Self {
        let vertex = vertex.into_iter().map(|(name, format)| (name.to_owned(), format)).collect();
        Self { color, depth: None, size, vertex }
    }
}

/// The pipelines and bind groups of a technique's passes. `examples/own_mesh.rs` shows the whole way.
#[derive(Debug)]
pub struct Passes {
    renderer: Renderer,
    values: Values,
    passes: Vec<HostPass>,
    /// The effect's textures, by their slot.
    texture_names: Vec<String>,
    /// By a texture's name, or a stage's number.
    views: HashMap<String, wgpu::TextureView>,
}

#[derive(Debug)]
struct HostPass {
    step: Step,
    stages: [Bound; 2],
    pass: Pass,
}

fn error(message: String, help: String) -> Error {
    Diagnostic::error(Code::Options, message).with_help(help).into()
}

fn unknown<'a>(what: &str, name: &str, names: impl Iterator<Item = &'a str>) -> Error {
    error(format!("there is no {what} {}", quoted(name)), choices(name, &format!("{what}s"), names))
}

impl Renderer {
    /// Builds the passes of a technique, or of the first if `technique` is `None`. Parameters start
    /// with their defaults, and textures as black.
    ///
    /// # Errors
    /// If there is no such technique, one of its shaders is faulty, or a vertex lacks what it reads.
    pub fn passes(
        &self,
        effect: &EffectTranslation,
        technique: Option<&str>,
        host: &Host,
    ) -> Result<Passes, Error> {
        let names = effect.techniques.iter().map(|(technique, _)| &*technique.name);
        let mut techniques = effect.techniques.iter();
        let found = techniques.find(|(found, _)| technique.is_none_or(|name| name == found.name));
        let lone = effect.lone.as_ref().filter(|_| technique.is_none()).map(std::slice::from_ref);
        let Some(linked) = found.map(|(_, passes)| &passes[..]).or(lone) else {
            let name = technique.unwrap_or_default();
            return Err(unknown("technique", name, names));
        };
        let mut values = Values { size: host.size, ..effect.values.clone() };
        values.refresh();
        let passes = linked.iter().map(|pass| self.host_pass(effect, pass, &values, host));
        let passes = passes.collect::<Result<_, _>>()?;
        let texture_names = effect.effect.textures.iter().map(|slot| slot.name.clone()).collect();
        Ok(Passes { renderer: self.clone(), values, passes, texture_names, views: HashMap::new() })
    }

    fn host_pass(
        &self,
        effect: &EffectTranslation,
        linked: &LinkedPass,
        values: &Values,
        host: &Host,
    ) -> Result<HostPass, Error> {
        let vertex = linked.vertex.ok_or_else(|| {
            error("a pass has no vertex stage".into(), "see the effect's diagnostics".into())
        })?;
        let mut step = linked.step.clone();
        step.aim_at(host.size);
        let bind = |index: usize| {
            let translation = effect.stages()[index].translation.clone()?;
            let mut bound = Bound::new(Translated::Other(translation));
            bound.fill_uniforms(&step, values);
            Ok::<_, Error>(bound)
        };
        let stages = [bind(vertex)?, bind(linked.pixel)?];
        let recipe = recipe(&step, &stages[0], host)?;
        let pass = self.guarded(|| {
            let both = &stages.each_ref();
            let pipeline = Pipeline::new(self, &step.name, both, recipe, &mut |_| None);
            Ok(Pass::new(self, pipeline, both, |stage| self.black(&stages, stage)))
        })?;
        Ok(HostPass { step, stages, pass })
    }

    /// What a stage samples until it is given a texture.
    fn black(&self, stages: &[Bound], stage: usize) -> Option<wgpu::TextureView> {
        let mut samplers = stages.iter().flat_map(|bound| &bound.layout.samplers);
        let sampler = samplers.find(|found| found.stage == stage)?;
        Some(self.upload(&Texture::opaque_black(sampler.kind), 1))
    }
}

fn recipe(step: &Step, vertex: &Bound, host: &Host) -> Result<Recipe, Error> {
    let attribute = |port: &Port| {
        let field =
            host.vertex.iter().position(|(name, _)| Semantic::named(name) == Some(port.semantic));
        let field = field.ok_or_else(|| {
            let message = format!(
                "pass {} reads `{}`, which the vertex lacks",
                quoted(&step.name),
                port.semantic
            );
            error(message, "add it to `Host::vertex`, and to the buffer".into())
        })?;
        let offset = host.vertex[..field].iter().map(|(_, format)| format.size()).sum();
        Ok(wgpu::VertexAttribute {
            format: host.vertex[field].1,
            offset,
            shader_location: port.location,
        })
    };
    Ok(Recipe {
        state: step.state.clone(),
        attributes: vertex.layout.inputs.iter().map(attribute).collect::<Result<_, Error>>()?,
        stride: host.vertex.iter().map(|(_, format)| format.size()).sum(),
        colors: vec![Some(host.color)],
        depth: host.depth,
    })
}

impl Passes {
    /// How many passes there are.
    pub fn count(&self) -> usize {
        self.passes.len()
    }

    /// Sets a parameter, or a numeric state such as `VertexShaderConstant[4]` or `WorldTransform`,
    /// for every pass. A matrix goes row by row. It takes effect with the queue's next submission.
    ///
    /// # Errors
    /// If there is no such name, the value does not fit, or the parameter picks a shader or a state.
    pub fn set(&mut self, name: &str, value: impl Into<Value>) -> Result<(), Error> {
        let given = Named { name: name.to_owned(), value: value.into(), at: None };
        let (state, index) = name.trim_end_matches(']').split_once('[').unwrap_or((name, "0"));
        let quantity = states::find(state).and_then(|row| row.quantity());
        match (quantity, index.parse::<usize>(), given.value.numbers()) {
            (Some(quantity), Ok(first), Some(numbers)) if self.values.named(name).is_empty() => {
                let registers = numbers.chunks(quantity.default().len());
                for (n, numbers) in (first..usize::MAX).zip(registers) {
                    let formula = Arc::new(Formula::Numbers(numbers.to_vec()));
                    for pass in &mut self.passes {
                        pass.step.numbers.insert((quantity, n), formula.clone());
                    }
                }
            }
            _ => self.values.change(&given)?,
        }
        self.values.refresh();
        for HostPass { step, stages, pass } in &mut self.passes {
            stages.iter_mut().for_each(|bound| bound.fill_uniforms(step, &self.values));
            let contents = stages.iter().map(|bound| bytemuck::cast_slice(&bound.uniforms));
            pass.write(&self.renderer, contents);
        }
        Ok(())
    }

    /// Binds a texture of the effect by its name, or a sampler stage by its number.
    ///
    /// # Errors
    /// If there is no such texture, or the view is not of the kind that is sampled.
    pub fn set_texture(&mut self, name: &str, view: &wgpu::TextureView) -> Result<(), Error> {
        let names = || self.texture_names.iter().map(String::as_str);
        if name.parse::<usize>().is_err() && names().all(|known| known != name) {
            return Err(unknown("texture", name, names()));
        }
        let mut views = self.views.clone();
        views.insert(name.to_owned(), view.clone());
        let rebind = |HostPass { step, stages, pass }: &HostPass| {
            Pass::new(&self.renderer, pass.pipeline.clone(), &stages.each_ref(), |stage| {
                let by_name = || views.get(&self.texture_names[step.slots[stage]?]);
                let given = views.get(&stage.to_string()).or_else(by_name);
                given.cloned().or_else(|| self.renderer.black(stages, stage))
            })
        };
        let rebound: Vec<_> =
            self.renderer.guarded(|| Ok(self.passes.iter().map(rebind).collect()))?;
        self.passes.iter_mut().zip(rebound).for_each(|(own, pass)| own.pass = pass);
        self.views = views;
        Ok(())
    }

    /// Sets the pipeline, the bind group and the states of a pass. The host then sets its vertex
    /// buffer and draws triangles. An `index` beyond the passes sets nothing.
    pub fn bind(&self, index: usize, render_pass: &mut wgpu::RenderPass) {
        if let Some(own) = self.passes.get(index) {
            own.pass.bind(render_pass);
        }
    }
}
