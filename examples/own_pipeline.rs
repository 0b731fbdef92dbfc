//! Puts a translated shader into a wgpu pipeline of your own, with your own vertex stage, texture
//! and uniform buffer, and prints the one pixel that it draws.
//!
//!     cargo run --example own_pipeline

use std::borrow::Cow;

use rephase::wgpu::util::{BufferInitDescriptor, DeviceExt};
use rephase::{Options, Shader, Uniforms, wgpu};

const PIXEL_SHADER: &str = "ps.1.4  texld r0, t0  mul r0, r0, c0";

/// `t0` is location 2.
const VERTEX_SHADER: &str = "
    struct Corner { @builtin(position) position: vec4f, @location(2) t0: vec4f }

    @vertex
    fn vs_main(@builtin(vertex_index) index: u32) -> Corner {
        let uv = vec2f(f32(index % 2), f32(index / 2)) * 2;
        return Corner(vec4f(uv.x * 2 - 1, 1 - uv.y * 2, 0, 1), vec4f(uv, 0, 1));
    }";

/// Not sRGB: the old shaders computed on the stored values.
const FORMAT: wgpu::TextureFormat = wgpu::TextureFormat::Rgba8Unorm;

fn main() -> anyhow::Result<()> {
    let instance = wgpu::Instance::new(wgpu::InstanceDescriptor::new_without_display_handle());
    let adapter = pollster::block_on(instance.request_adapter(&Default::default()))?;
    let (device, queue) = pollster::block_on(adapter.request_device(&Default::default()))?;

    let translation = Shader::parse(PIXEL_SHADER)?.translate(&Options::default())?;
    let interface = translation.interface();
    let pipeline =
        pipeline(&device, wgpu::ShaderSource::Naga(Cow::Owned(translation.into_module())));

    let mut uniforms = Uniforms::default();
    uniforms.c[0] = [1.0, 0.5, 0.25, 1.0];
    let uniforms = device.create_buffer_init(&BufferInitDescriptor {
        label: None,
        contents: uniforms.as_bytes(),
        usage: wgpu::BufferUsages::UNIFORM,
    });
    let texture = device.create_texture_with_data(
        &queue,
        &one_texel(wgpu::TextureUsages::TEXTURE_BINDING),
        Default::default(),
        &[200; 4],
    );
    let (view, sampler) =
        (texture.create_view(&Default::default()), device.create_sampler(&Default::default()));
    let entry = |binding, resource| wgpu::BindGroupEntry { binding, resource };
    let bindings = device.create_bind_group(&wgpu::BindGroupDescriptor {
        label: None,
        layout: &pipeline.get_bind_group_layout(interface.group),
        entries: &[
            entry(Uniforms::BINDING, uniforms.as_entire_binding()),
            entry(interface.stages[0].texture_binding, wgpu::BindingResource::TextureView(&view)),
            entry(interface.stages[0].sampler_binding, wgpu::BindingResource::Sampler(&sampler)),
        ],
    });

    println!("{:?}", draw(&device, &queue, &pipeline, &bindings)?);
    Ok(())
}

fn pipeline(device: &wgpu::Device, pixel_shader: wgpu::ShaderSource) -> wgpu::RenderPipeline {
    let module =
        |source| device.create_shader_module(wgpu::ShaderModuleDescriptor { label: None, source });
    device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
        label: None,
        layout: None,
        vertex: wgpu::VertexState {
            module: &module(wgpu::ShaderSource::Wgsl(VERTEX_SHADER.into())),
            entry_point: Some("vs_main"),
            compilation_options: Default::default(),
            buffers: &[],
        },
        fragment: Some(wgpu::FragmentState {
            module: &module(pixel_shader),
            entry_point: Some("ps_main"),
            compilation_options: Default::default(),
            targets: &[Some(FORMAT.into())],
        }),
        primitive: Default::default(),
        depth_stencil: None,
        multisample: Default::default(),
        multiview_mask: None,
        cache: None,
    })
}

fn one_texel(usage: wgpu::TextureUsages) -> wgpu::TextureDescriptor<'static> {
    wgpu::TextureDescriptor {
        label: None,
        size: Default::default(),
        mip_level_count: 1,
        sample_count: 1,
        dimension: wgpu::TextureDimension::D2,
        format: FORMAT,
        usage,
        view_formats: &[],
        texture_binding_view_dimension: None,
    }
}

fn draw(
    device: &wgpu::Device,
    queue: &wgpu::Queue,
    pipeline: &wgpu::RenderPipeline,
    bindings: &wgpu::BindGroup,
) -> anyhow::Result<Vec<u8>> {
    let target = device.create_texture(&one_texel(
        wgpu::TextureUsages::RENDER_ATTACHMENT | wgpu::TextureUsages::COPY_SRC,
    ));
    let usage = wgpu::BufferUsages::COPY_DST | wgpu::BufferUsages::MAP_READ;
    let buffer = device.create_buffer(&wgpu::BufferDescriptor {
        label: None,
        size: 4,
        usage,
        mapped_at_creation: false,
    });

    let mut encoder = device.create_command_encoder(&Default::default());
    let view = &target.create_view(&Default::default());
    let attachment = wgpu::RenderPassColorAttachment {
        view,
        depth_slice: None,
        resolve_target: None,
        ops: Default::default(),
    };
    let mut pass = encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
        color_attachments: &[Some(attachment)],
        ..Default::default()
    });
    pass.set_pipeline(pipeline);
    pass.set_bind_group(0, bindings, &[]);
    pass.draw(0..3, 0..1);
    drop(pass);
    encoder.copy_texture_to_buffer(
        target.as_image_copy(),
        wgpu::TexelCopyBufferInfo { buffer: &buffer, layout: Default::default() },
        target.size(),
    );
    queue.submit([encoder.finish()]);

    buffer.map_async(wgpu::MapMode::Read, .., |_| ());
    device.poll(wgpu::PollType::wait_indefinitely())?;
    Ok(buffer.get_mapped_range(..)?.to_vec())
}
