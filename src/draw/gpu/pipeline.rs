//! The pipeline and the bindings of one pass, for our own canvas and for a host's render pass alike.

use std::borrow::Cow;
use std::sync::Arc;

use super::{Renderer, descriptors};
use crate::draw::bind::Translated;
use crate::draw::frame::Bound;
use crate::draw::webgpu::QUAD_WGSL;
use crate::emit::stage::StageTranslation;
use crate::ir::interface::Uniforms;
use crate::ir::layout::{sampler_binding, texture_binding, uniform_binding};
use crate::ir::state::State;

/// Gives code to use in place of a stage's own.
pub type Edit<'e, 's> = &'e mut dyn FnMut(&Translated) -> Option<wgpu::ShaderSource<'s>>;

/// All that a pipeline is built from, besides its code.
#[derive(Clone, Debug, PartialEq)]
pub struct Recipe {
    pub state: State,
    pub attributes: Vec<wgpu::VertexAttribute>,
    pub stride: u64,
    pub colors: Vec<Option<wgpu::TextureFormat>>,
    pub depth: Option<wgpu::TextureFormat>,
}

#[derive(Clone, Debug)]
pub struct Pipeline {
    code: Vec<Arc<Translated>>,
    recipe: Recipe,
    pipeline: wgpu::RenderPipeline,
}

/// A pipeline with its uniforms and textures.
#[derive(Debug)]
pub struct Pass {
    pub pipeline: Pipeline,
    /// For each stage that has uniforms.
    uniforms: Vec<Option<wgpu::Buffer>>,
    /// With its group. `None` for shaders that bind nothing.
    bindings: Option<(u32, wgpu::BindGroup)>,
}

impl Pipeline {
    /// `stages` are the vertex and the pixel stage, or a ps_1_x shader for the quad.
    pub fn new(
        renderer: &Renderer,
        label: &str,
        stages: &[&Bound],
        recipe: Recipe,
        edit: Edit,
    ) -> Self {
        let (device, state, label) = (&renderer.device, &recipe.state, Some(label));
        let own = stages.iter().map(|bound| {
            let module = || Cow::Owned(bound.code.stage().module().clone());
            edit(&bound.code).unwrap_or_else(|| wgpu::ShaderSource::Naga(module()))
        });
        let quad = (stages.len() == 1).then(|| wgpu::ShaderSource::Wgsl(QUAD_WGSL.into()));
        let compile =
            |source| device.create_shader_module(wgpu::ShaderModuleDescriptor { label, source });
        let modules: Vec<_> = quad.into_iter().chain(own).map(compile).collect();
        let buffer = wgpu::VertexBufferLayout {
            array_stride: recipe.stride,
            step_mode: wgpu::VertexStepMode::Vertex,
            attributes: &recipe.attributes,
        };
        let targets = recipe.colors.iter().enumerate();
        let targets =
            targets.map(|(index, &format)| Some(descriptors::target(state, index, format?)));
        let pipeline = device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
            label,
            // A translation declares only what it uses, so the layout follows from it.
            layout: None,
            vertex: wgpu::VertexState {
                module: &modules[0],
                entry_point: None,
                compilation_options: Default::default(),
                buffers: &[Some(buffer)],
            },
            primitive: descriptors::primitive(state),
            depth_stencil: recipe.depth.map(|format| descriptors::depth_stencil(state, format)),
            multisample: Default::default(),
            fragment: Some(wgpu::FragmentState {
                module: &modules[1],
                entry_point: stages.last().map(|pixel| pixel.code.stage().entry_point()),
                compilation_options: Default::default(),
                targets: &targets.collect::<Vec<_>>(),
            }),
            multiview_mask: None,
            cache: None,
        });
        Self { code: stages.iter().map(|bound| bound.code.clone()).collect(), recipe, pipeline }
    }

    /// Whether building it anew from these would give the same.
    pub fn serves(&self, stages: &[&Bound], recipe: &Recipe) -> bool {
        let text = |stage: &StageTranslation| stage.to_wgsl().ok();
        let is_same = |(own, other): (&Arc<Translated>, &&Bound)| {
            Arc::ptr_eq(own, &other.code)
                || text(own.stage()).is_some_and(|own| Some(own) == text(other.code.stage()))
        };
        self.recipe == *recipe
            && self.code.len() == stages.len()
            && self.code.iter().zip(stages).all(is_same)
    }
}

impl Pass {
    /// `view` gives the texture of each sampler stage.
    pub fn new(
        renderer: &Renderer,
        mut pipeline: Pipeline,
        stages: &[&Bound],
        view: impl Fn(usize) -> Option<wgpu::TextureView>,
    ) -> Self {
        // A kept pipeline takes the new code, so that `serves` need not compare texts next time.
        pipeline.code = stages.iter().map(|bound| bound.code.clone()).collect();
        let buffer = |bound: &&Bound| {
            // Code in place of a ps_1_x shader may declare more of the fixed uniforms than it does.
            let size = (4 * bound.uniforms.len()).max(size_of::<Uniforms>());
            (!bound.uniforms.is_empty())
                .then(|| renderer.buffer(&vec![0; size], wgpu::BufferUsages::UNIFORM))
        };
        let uniforms: Vec<_> = stages.iter().map(buffer).collect();
        let samplers = stages.iter().flat_map(|bound| &bound.layout.samplers);
        let sampled = samplers.map(|sampler| sampler.stage).filter_map(|stage| {
            let descriptor = descriptors::sampler(&pipeline.recipe.state.stages[stage]);
            Some((stage, view(stage)?, renderer.device.create_sampler(&descriptor)))
        });
        let sampled: Vec<_> = sampled.collect();
        let mut entries = Vec::new();
        let mut bind = |binding, resource| entries.push(wgpu::BindGroupEntry { binding, resource });
        for (bound, buffer) in stages.iter().zip(&uniforms) {
            if let Some(buffer) = buffer {
                bind(uniform_binding(bound.layout.kind), buffer.as_entire_binding());
            }
        }
        for (stage, view, sampler) in &sampled {
            bind(texture_binding(*stage), wgpu::BindingResource::TextureView(view));
            bind(sampler_binding(*stage), wgpu::BindingResource::Sampler(sampler));
        }
        let bindings = (!entries.is_empty()).then(|| {
            let group = stages[0].layout.group;
            let layout = &pipeline.pipeline.get_bind_group_layout(group);
            let descriptor = wgpu::BindGroupDescriptor { label: None, layout, entries: &entries };
            (group, renderer.device.create_bind_group(&descriptor))
        });
        let pass = Self { pipeline, uniforms, bindings };
        pass.write(renderer, stages.iter().map(|bound| bytemuck::cast_slice(&bound.uniforms)));
        pass
    }

    /// Gives each stage's uniforms.
    pub fn write<'b>(&self, renderer: &Renderer, contents: impl IntoIterator<Item = &'b [u8]>) {
        for (buffer, bytes) in self.uniforms.iter().zip(contents) {
            if let Some(buffer) = buffer {
                renderer.queue.write_buffer(buffer, 0, bytes);
            }
        }
    }

    /// Sets all but the vertices.
    pub fn bind(&self, pass: &mut wgpu::RenderPass) {
        let Pipeline { pipeline, recipe, .. } = &self.pipeline;
        pass.set_pipeline(pipeline);
        if let Some((group, bindings)) = &self.bindings {
            pass.set_bind_group(*group, bindings, &[]);
        }
        pass.set_blend_constant(descriptors::color(
            recipe.state.blend_constant.map(|channel| channel.clamp(0.0, 1.0)),
        ));
        pass.set_stencil_reference(recipe.state.stencil.reference.into());
    }
}
