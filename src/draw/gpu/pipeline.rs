//! The GPU objects for one pass, and for one texture.

use std::borrow::Cow;

use super::{Renderer, convert};
use crate::draw::frame::Draw;
use crate::ir::interface::{INPUTS, Uniforms};
use crate::ir::state::TextureKind;
use crate::scene::texture::Texture;

pub const COLOR_FORMAT: wgpu::TextureFormat = wgpu::TextureFormat::Rgba8Unorm;
pub const DEPTH_FORMAT: wgpu::TextureFormat = wgpu::TextureFormat::Depth32Float;
const VECTOR_BYTES: u64 = 16;

#[derive(Debug)]
pub struct Pipeline {
    pipeline: wgpu::RenderPipeline,
    /// With its group. `None` for a shader that binds nothing.
    bindings: Option<(u32, wgpu::BindGroup)>,
    vertices: wgpu::Buffer,
    blend_constant: wgpu::Color,
}

/// What the passes of a frame have in common.
pub struct Shared<'a> {
    pub renderer: &'a Renderer,
    pub vertex: wgpu::ShaderModule,
    pub textures: Vec<wgpu::TextureView>,
    pub has_depth: bool,
}

impl Shared<'_> {
    pub fn pipeline(&self, draw: &Draw, shader: Option<wgpu::ShaderSource>) -> Pipeline {
        let (device, state) = (&self.renderer.device, &draw.step.state);
        let label = Some(draw.step.name.as_str());
        let source = shader.unwrap_or_else(|| {
            wgpu::ShaderSource::Naga(Cow::Owned(draw.translation.module().clone()))
        });
        let fragment = device.create_shader_module(wgpu::ShaderModuleDescriptor { label, source });
        let attributes: [_; INPUTS.len()] = std::array::from_fn(|location| wgpu::VertexAttribute {
            format: wgpu::VertexFormat::Float32x4,
            offset: VECTOR_BYTES * location as u64,
            shader_location: location as u32,
        });
        let (compare, write) = state.effective_depth();
        let pipeline = device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
            label,
            // A translation declares only what it uses, so the layout follows from it.
            layout: None,
            vertex: wgpu::VertexState {
                module: &self.vertex,
                entry_point: None,
                compilation_options: Default::default(),
                buffers: &[Some(wgpu::VertexBufferLayout {
                    array_stride: VECTOR_BYTES * INPUTS.len() as u64,
                    step_mode: wgpu::VertexStepMode::Vertex,
                    attributes: &attributes,
                })],
            },
            primitive: wgpu::PrimitiveState {
                topology: wgpu::PrimitiveTopology::TriangleStrip,
                ..Default::default()
            },
            depth_stencil: self.has_depth.then(|| wgpu::DepthStencilState {
                format: DEPTH_FORMAT,
                depth_write_enabled: Some(write),
                depth_compare: Some(convert::compare(compare)),
                stencil: Default::default(),
                bias: Default::default(),
            }),
            multisample: Default::default(),
            fragment: Some(wgpu::FragmentState {
                module: &fragment,
                entry_point: Some(&draw.options.entry_point),
                compilation_options: Default::default(),
                targets: &[Some(wgpu::ColorTargetState {
                    format: COLOR_FORMAT,
                    blend: state.effective_blend().map(convert::blend),
                    write_mask: wgpu::ColorWrites::from_bits_truncate(state.color_write.into()),
                })],
            }),
            multiview_mask: None,
            cache: None,
        });
        Pipeline {
            bindings: self.bindings(draw, &pipeline),
            vertices: self.buffer(
                bytemuck::cast_slice(draw.vertices.as_flattened()),
                wgpu::BufferUsages::VERTEX,
            ),
            blend_constant: convert::color(state.blend.constant),
            pipeline,
        }
    }

    fn bindings(
        &self,
        draw: &Draw,
        pipeline: &wgpu::RenderPipeline,
    ) -> Option<(u32, wgpu::BindGroup)> {
        let (device, interface) = (&self.renderer.device, draw.translation.interface());
        let uniforms = (interface.uniform_size > 0)
            .then(|| self.buffer(draw.uniforms().as_bytes(), wgpu::BufferUsages::UNIFORM));
        let sampler = |stage: &crate::Stage| {
            device.create_sampler(&convert::sampler(&draw.step.state.stages[stage.index]))
        };
        let samplers: Vec<_> = interface.stages.iter().map(sampler).collect();

        let entry = |binding, resource| wgpu::BindGroupEntry { binding, resource };
        let mut entries: Vec<_> = uniforms
            .iter()
            .map(|buffer| entry(Uniforms::BINDING, buffer.as_entire_binding()))
            .collect();
        for (stage, sampler) in interface.stages.iter().zip(&samplers) {
            let texture = &self.textures[draw.textures[stage.index]?];
            entries.push(entry(stage.texture_binding, wgpu::BindingResource::TextureView(texture)));
            entries.push(entry(stage.sampler_binding, wgpu::BindingResource::Sampler(sampler)));
        }
        if entries.is_empty() {
            return None;
        }
        let layout = &pipeline.get_bind_group_layout(interface.group);
        let descriptor = wgpu::BindGroupDescriptor { label: None, layout, entries: &entries };
        Some((interface.group, device.create_bind_group(&descriptor)))
    }

    /// Not mapped at creation, since that panics on a lost device.
    fn buffer(&self, contents: &[u8], usage: wgpu::BufferUsages) -> wgpu::Buffer {
        let (size, usage) = (contents.len() as u64, usage | wgpu::BufferUsages::COPY_DST);
        let buffer = self.renderer.device.create_buffer(&wgpu::BufferDescriptor {
            label: None,
            size,
            usage,
            mapped_at_creation: false,
        });
        self.renderer.queue.write_buffer(&buffer, 0, contents);
        buffer
    }
}

impl Pipeline {
    pub fn draw(&self, pass: &mut wgpu::RenderPass) {
        pass.set_pipeline(&self.pipeline);
        if let Some((group, bindings)) = &self.bindings {
            pass.set_bind_group(*group, bindings, &[]);
        }
        pass.set_vertex_buffer(0, self.vertices.slice(..));
        pass.set_blend_constant(self.blend_constant);
        pass.draw(0..4, 0..1);
    }
}

pub fn upload(renderer: &Renderer, texture: &Texture, levels: usize) -> wgpu::TextureView {
    let extent = |[width, height, depth_or_array_layers]: [u32; 3]| wgpu::Extent3d {
        width,
        height,
        depth_or_array_layers,
    };
    let view_dimension = match texture.kind {
        TextureKind::D2 => wgpu::TextureViewDimension::D2,
        TextureKind::Cube => wgpu::TextureViewDimension::Cube,
        TextureKind::D3 => wgpu::TextureViewDimension::D3,
    };
    let uploaded = renderer.device.create_texture(&wgpu::TextureDescriptor {
        label: None,
        size: extent(texture.levels[0].size),
        mip_level_count: levels as u32,
        sample_count: 1,
        dimension: view_dimension.compatible_texture_dimension(),
        format: if texture.format == crate::scene::texture::Format::Snorm8 {
            wgpu::TextureFormat::Rgba8Snorm
        } else {
            COLOR_FORMAT
        },
        usage: wgpu::TextureUsages::TEXTURE_BINDING | wgpu::TextureUsages::COPY_DST,
        view_formats: &[],
        texture_binding_view_dimension: Some(view_dimension),
    });
    for (mip_level, level) in (0..).zip(&texture.levels[..levels]) {
        let layout = wgpu::TexelCopyBufferLayout {
            offset: 0,
            bytes_per_row: Some(4 * level.size[0]),
            rows_per_image: Some(level.size[1]),
        };
        let destination = wgpu::TexelCopyTextureInfo { mip_level, ..uploaded.as_image_copy() };
        renderer.queue.write_texture(destination, &level.bytes, layout, extent(level.size));
    }
    uploaded.create_view(&wgpu::TextureViewDescriptor {
        dimension: Some(view_dimension),
        ..Default::default()
    })
}
