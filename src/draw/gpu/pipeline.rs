//! The GPU objects for one pass.

use std::borrow::Cow;
use std::sync::Arc;

use super::resources::{Buffers, Uploader};
use super::{Renderer, descriptors};
use crate::draw::bind::Translated;
use crate::draw::frame::{Bound, Draw, Geometry, VERTEX_WGSL};
use crate::emit::stage::StageTranslation;
use crate::ir::interface::INPUTS;
use crate::ir::layout::{sampler_binding, texture_binding, uniform_binding};
use crate::ir::state::State;

const QUAD_INDICES: [u32; 6] = [0, 1, 2, 2, 1, 3];

/// Gives code to use in place of a stage's own.
pub type Edit<'e, 's> = &'e mut dyn FnMut(&Translated) -> Option<wgpu::ShaderSource<'s>>;

/// The formats of what a pass draws into.
#[derive(Clone, Debug, PartialEq)]
pub struct Formats {
    pub colors: Vec<Option<wgpu::TextureFormat>>,
    pub depth: Option<wgpu::TextureFormat>,
}

/// A pipeline, with all that went into it.
#[derive(Clone, Debug)]
pub struct Pipeline {
    stages: Vec<Arc<Translated>>,
    state: State,
    widths: Vec<usize>,
    formats: Formats,
    pipeline: wgpu::RenderPipeline,
    /// For each stage that has uniforms.
    uniforms: Vec<Option<wgpu::Buffer>>,
}

#[derive(Debug)]
pub struct Pass {
    pub pipeline: Pipeline,
    /// With its group. `None` for shaders that bind nothing.
    bindings: Option<(u32, wgpu::BindGroup)>,
    buffers: Buffers,
}

/// How many floats each attribute has.
fn widths(draw: &Draw) -> Vec<usize> {
    draw.shaded().map_or(vec![4; INPUTS.len()], |shaded| shaded.widths())
}

fn has_same_code(a: &Arc<Translated>, b: &Arc<Translated>) -> bool {
    let text = |stage: &StageTranslation| stage.to_wgsl().ok();
    Arc::ptr_eq(a, b) || text(a.stage()).is_some_and(|own| Some(own) == text(b.stage()))
}

impl Pipeline {
    pub fn new(renderer: &Renderer, draw: &Draw, formats: Formats, edit: Edit) -> Self {
        let (device, state) = (&renderer.device, &draw.step.state);
        let label = Some(draw.step.name.as_str());
        let compile =
            |source| device.create_shader_module(wgpu::ShaderModuleDescriptor { label, source });
        let mut of_stage = |bound: &Bound| {
            let own = || wgpu::ShaderSource::Naga(Cow::Owned(bound.code.stage().module().clone()));
            compile(edit(&bound.code).unwrap_or_else(own))
        };
        let vertex = match draw.shaded() {
            Some(shaded) => of_stage(&shaded.vertex),
            None => compile(wgpu::ShaderSource::Wgsl(VERTEX_WGSL.into())),
        };
        let fragment = of_stage(&draw.pixel);
        let widths = widths(draw);
        let (attributes, array_stride) = attributes(&widths);
        let step_mode = wgpu::VertexStepMode::Vertex;
        let buffer = wgpu::VertexBufferLayout { array_stride, step_mode, attributes: &attributes };
        let targets = formats.colors.iter().enumerate();
        let targets =
            targets.map(|(index, &format)| Some(descriptors::target(state, index, format?)));
        let pipeline = device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
            label,
            // A translation declares only what it uses, so the layout follows from it.
            layout: None,
            vertex: wgpu::VertexState {
                module: &vertex,
                entry_point: None,
                compilation_options: Default::default(),
                buffers: &[Some(buffer)],
            },
            primitive: descriptors::primitive(state),
            depth_stencil: formats.depth.map(|format| descriptors::depth_stencil(state, format)),
            multisample: Default::default(),
            fragment: Some(wgpu::FragmentState {
                module: &fragment,
                entry_point: Some(draw.pixel.code.stage().entry_point()),
                compilation_options: Default::default(),
                targets: &targets.collect::<Vec<_>>(),
            }),
            multiview_mask: None,
            cache: None,
        });
        let uniforms = draw.stages().map(|bound| {
            // Code that replaces a ps_1_x shader may declare all of the fixed uniforms.
            let size = (4 * bound.uniforms.len()).max(size_of::<crate::Uniforms>());
            (!bound.uniforms.is_empty())
                .then(|| renderer.buffer(&vec![0; size], wgpu::BufferUsages::UNIFORM))
        });
        let stages = draw.stages().map(|bound| bound.code.clone()).collect();
        Self {
            stages,
            state: state.clone(),
            widths,
            formats,
            pipeline,
            uniforms: uniforms.collect(),
        }
    }

    pub fn serves(&self, draw: &Draw, formats: &Formats) -> bool {
        (&self.state, &self.formats, &self.widths) == (&draw.step.state, formats, &widths(draw))
            && self.stages.len() == draw.stages().count()
            && self
                .stages
                .iter()
                .zip(draw.stages())
                .all(|(own, bound)| has_same_code(own, &bound.code))
    }
}

/// One after another at the locations from 0, and the bytes of a vertex.
fn attributes(widths: &[usize]) -> (Vec<wgpu::VertexAttribute>, u64) {
    use wgpu::VertexFormat::{Float32, Float32x2, Float32x3, Float32x4};
    let mut end = 0;
    let attributes = (0..).zip(widths).map(|(shader_location, &width)| {
        let (format, offset) = ([Float32, Float32x2, Float32x3, Float32x4][width - 1], end);
        end += format.size();
        wgpu::VertexAttribute { format, offset, shader_location }
    });
    (attributes.collect(), end)
}

impl Pass {
    /// Writes the uniforms. `views` are the frame's textures.
    pub fn new(
        uploader: &mut Uploader,
        draw: &Draw,
        mut pipeline: Pipeline,
        views: &[wgpu::TextureView],
    ) -> Self {
        let renderer = uploader.renderer;
        pipeline.stages = draw.stages().map(|bound| bound.code.clone()).collect();
        let samplers = draw.stages().flat_map(|bound| &bound.layout.samplers).map(|sampler| {
            let descriptor = descriptors::sampler(&draw.step.state.stages[sampler.stage]);
            (sampler.stage, renderer.device.create_sampler(&descriptor))
        });
        let (samplers, mut entries): (Vec<_>, Vec<_>) = (samplers.collect(), Vec::new());
        let mut bind = |binding, resource| entries.push(wgpu::BindGroupEntry { binding, resource });
        for (bound, buffer) in draw.stages().zip(&pipeline.uniforms) {
            let Some(buffer) = buffer else { continue };
            let whole = draw
                .quad()
                .filter(|_| !draw.options.host_clamps)
                .map(|quad| quad.uniforms.as_bytes());
            renderer.queue.write_buffer(
                buffer,
                0,
                whole.unwrap_or(bytemuck::cast_slice(&bound.uniforms)),
            );
            bind(uniform_binding(bound.layout.kind), buffer.as_entire_binding());
        }
        for (stage, sampler) in &samplers {
            let Some(index) = draw.textures[*stage] else { continue };
            bind(texture_binding(*stage), wgpu::BindingResource::TextureView(&views[index]));
            bind(sampler_binding(*stage), wgpu::BindingResource::Sampler(sampler));
        }
        let bindings = (!entries.is_empty()).then(|| {
            let group = draw.options.group;
            let layout = &pipeline.pipeline.get_bind_group_layout(group);
            let descriptor = wgpu::BindGroupDescriptor { label: None, layout, entries: &entries };
            (group, renderer.device.create_bind_group(&descriptor))
        });
        let buffers = match &draw.geometry {
            Geometry::Mesh(shaded) => uploader.mesh(shaded),
            Geometry::Quad(quad) => {
                renderer.buffers(quad.corners.as_flattened().as_flattened(), &QUAD_INDICES)
            }
        };
        Self { pipeline, bindings, buffers }
    }

    pub fn draw(&self, pass: &mut wgpu::RenderPass) {
        let Pipeline { pipeline, state, .. } = &self.pipeline;
        pass.set_pipeline(pipeline);
        if let Some((group, bindings)) = &self.bindings {
            pass.set_bind_group(*group, bindings, &[]);
        }
        pass.set_vertex_buffer(0, self.buffers.vertices.slice(..));
        pass.set_index_buffer(self.buffers.indices.slice(..), wgpu::IndexFormat::Uint32);
        pass.set_blend_constant(descriptors::color(state.blend_constant));
        pass.set_stencil_reference(state.stencil.reference.into());
        pass.draw_indexed(0..self.buffers.index_count, 0, 0..1);
    }
}
