//! Draws a translated vs_1_1 and ps_1_4 effect on a vertex buffer of your own, in a render pass of
//! your own, and prints the one pixel of the target.
//!
//!     cargo run --example own_mesh

use rephase::gpu::{Host, Renderer};
use rephase::wgpu::VertexFormat::{Float32x2, Float32x3};
use rephase::wgpu::util::{BufferInitDescriptor, DeviceExt};
use rephase::{Effect, NoFiles, Options, Scene, wgpu};

const EFFECT: &str = "
    float4x4 transform;
    float4 tint;
    texture picture;

    technique tinted { pass only {
        VertexShaderConstant[0] = <transform>;
        VertexShader = asm { vs.1.1  dcl_position v0  dcl_texcoord v1  m4x4 oPos, v0, c0  mov oT0, v1 };
        PixelShaderConstant[0] = <tint>;
        Texture[0] = <picture>;
        PixelShader = asm { ps.1.4  texld r0, t0  mul r0, r0, c0 };
    } }";

/// A position and coordinates for each corner, clockwise.
const TRIANGLE: [[f32; 5]; 3] =
    [[-1.0, -1.0, 0.0, 0.0, 1.0], [0.0, 1.0, 0.0, 0.5, 0.0], [1.0, -1.0, 0.0, 1.0, 1.0]];
const ENLARGE: [f32; 16] = [4., 0., 0., 0., 0., 4., 0., 0., 0., 0., 1., 0., 0., 0., 0., 1.];
const FORMAT: wgpu::TextureFormat = wgpu::TextureFormat::Rgba8Unorm;

fn main() -> anyhow::Result<()> {
    let instance = wgpu::Instance::new(wgpu::InstanceDescriptor::new_without_display_handle());
    let adapter = pollster::block_on(instance.request_adapter(&Default::default()))?;
    let (device, queue) = pollster::block_on(adapter.request_device(&Default::default()))?;
    let texel = |usage, bytes: &[u8; 4]| {
        device.create_texture_with_data(&queue, &one_texel(usage), Default::default(), bytes)
    };
    let picture = texel(wgpu::TextureUsages::TEXTURE_BINDING, &[200; 4]);
    let target =
        texel(wgpu::TextureUsages::RENDER_ATTACHMENT | wgpu::TextureUsages::COPY_SRC, &[0; 4]);
    let vertices = device.create_buffer_init(&BufferInitDescriptor {
        label: None,
        contents: bytemuck::cast_slice(&TRIANGLE),
        usage: wgpu::BufferUsages::VERTEX,
    });

    // All that rephase needs: what a vertex holds, and each value by its name.
    let effect = Effect::parse(EFFECT)?;
    let translated = effect.translate(&Scene::default(), &Options::default(), &NoFiles)?;
    let host = Host::new(FORMAT, [1, 1], [("position", Float32x3), ("texcoord0", Float32x2)]);
    let mut passes =
        Renderer::new(device.clone(), queue.clone()).passes(&translated, None, &host)?;
    passes.set("transform", ENLARGE)?;
    passes.set("tint", [1.0, 0.5, 0.25, 1.0])?;
    passes.set_texture("picture", &picture.create_view(&Default::default()))?;

    let mut encoder = device.create_command_encoder(&Default::default());
    let mut render_pass = encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
        color_attachments: &[Some(wgpu::RenderPassColorAttachment {
            view: &target.create_view(&Default::default()),
            depth_slice: None,
            resolve_target: None,
            ops: Default::default(),
        })],
        ..Default::default()
    });
    render_pass.set_vertex_buffer(0, vertices.slice(..));
    for index in 0..passes.count() {
        passes.bind(index, &mut render_pass);
        render_pass.draw(0..3, 0..1);
    }
    drop(render_pass);

    let pixel = device.create_buffer(&wgpu::BufferDescriptor {
        label: None,
        size: 4,
        usage: wgpu::BufferUsages::COPY_DST | wgpu::BufferUsages::MAP_READ,
        mapped_at_creation: false,
    });
    let into = wgpu::TexelCopyBufferInfo { buffer: &pixel, layout: Default::default() };
    encoder.copy_texture_to_buffer(target.as_image_copy(), into, target.size());
    queue.submit([encoder.finish()]);
    pixel.map_async(wgpu::MapMode::Read, .., drop);
    device.poll(wgpu::PollType::wait_indefinitely())?;
    println!("{:?}", &pixel.get_mapped_range(..)?[..]);
    Ok(())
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
