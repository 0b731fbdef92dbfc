//! A frame's target on the GPU: draws into it and reads it back.

use std::sync::mpsc;

use super::pipeline::{self, COLOR_FORMAT, DEPTH_FORMAT, Pipeline, Shared};
use super::{Renderer, convert};
use crate::draw::frame::{Frame, Picture, VERTEX_WGSL};
use crate::ir::state::TextureKind;
use crate::text::diagnostic::{Code, Diagnostic, Error};

/// The most that is read back at once. WebGPU promises buffers of 256 MiB.
const STRIP_BYTES: u32 = 64 << 20;

/// A frame that is ready on the GPU, with the texture that it draws into.
#[derive(Debug)]
pub struct Canvas {
    renderer: Renderer,
    target: wgpu::Texture,
    depth: Option<(wgpu::Texture, f32)>,
    clear: wgpu::Color,
    passes: Vec<Pipeline>,
}

impl Canvas {
    pub(super) fn new<'s>(
        renderer: &Renderer,
        frame: &Frame,
        mut shaders: impl Iterator<Item = wgpu::ShaderSource<'s>>,
    ) -> Result<Self, Error> {
        let device = &renderer.device;
        check_limits(frame, &device.limits())?;
        let attachment = |format, usage| {
            device.create_texture(&wgpu::TextureDescriptor {
                label: Some("rephase target"),
                size: wgpu::Extent3d {
                    width: frame.size[0],
                    height: frame.size[1],
                    depth_or_array_layers: 1,
                },
                mip_level_count: 1,
                sample_count: 1,
                dimension: wgpu::TextureDimension::D2,
                format,
                usage: wgpu::TextureUsages::RENDER_ATTACHMENT | usage,
                view_formats: &[],
                texture_binding_view_dimension: None,
            })
        };
        renderer.guarded(|| {
            let source = wgpu::ShaderSource::Wgsl(VERTEX_WGSL.into());
            let shared = Shared {
                renderer,
                vertex: device.create_shader_module(wgpu::ShaderModuleDescriptor {
                    label: Some("quad"),
                    source,
                }),
                textures: frame
                    .textures
                    .iter()
                    .map(|(texture, levels)| pipeline::upload(renderer, texture, *levels))
                    .collect(),
                has_depth: frame.needs_depth(),
            };
            Ok(Self {
                renderer: renderer.clone(),
                target: attachment(
                    COLOR_FORMAT,
                    wgpu::TextureUsages::COPY_SRC | wgpu::TextureUsages::TEXTURE_BINDING,
                ),
                depth: shared.has_depth.then(|| {
                    (attachment(DEPTH_FORMAT, wgpu::TextureUsages::empty()), frame.clear_depth)
                }),
                clear: convert::color(frame.clear),
                passes: frame
                    .draws
                    .iter()
                    .map(|draw| shared.pipeline(draw, shaders.next()))
                    .collect(),
            })
        })
    }

    /// The target: `Rgba8Unorm` with straight alpha. It can be sampled and copied from.
    pub fn texture(&self) -> &wgpu::Texture {
        &self.target
    }

    /// Clears the target and submits every pass. It does not wait for the GPU.
    pub fn draw(&self) -> Result<(), Error> {
        self.renderer.guarded(|| {
            let color = self.target.create_view(&Default::default());
            let depth = self
                .depth
                .as_ref()
                .map(|(texture, clear)| (texture.create_view(&Default::default()), *clear));
            let mut encoder = self.renderer.device.create_command_encoder(&Default::default());
            let mut pass = encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
                color_attachments: &[Some(wgpu::RenderPassColorAttachment {
                    view: &color,
                    depth_slice: None,
                    resolve_target: None,
                    ops: wgpu::Operations {
                        load: wgpu::LoadOp::Clear(self.clear),
                        store: wgpu::StoreOp::Store,
                    },
                })],
                depth_stencil_attachment: depth.as_ref().map(|(view, clear)| {
                    wgpu::RenderPassDepthStencilAttachment {
                        view,
                        depth_ops: Some(wgpu::Operations {
                            load: wgpu::LoadOp::Clear(*clear),
                            store: wgpu::StoreOp::Discard,
                        }),
                        stencil_ops: None,
                    }
                }),
                ..Default::default()
            });
            self.passes.iter().for_each(|pipeline| pipeline.draw(&mut pass));
            drop(pass);
            self.renderer.queue.submit([encoder.finish()]);
            Ok(())
        })
    }

    /// Waits for what was drawn, and copies the target out.
    pub fn read(&self) -> Result<Picture, Error> {
        let (width, height) = (self.target.width(), self.target.height());
        let pitch = (4 * width).next_multiple_of(wgpu::COPY_BYTES_PER_ROW_ALIGNMENT);
        let rows = (STRIP_BYTES / pitch).min(height);
        self.renderer.guarded(|| {
            let buffer = self.renderer.device.create_buffer(&wgpu::BufferDescriptor {
                label: Some("rephase readback"),
                size: (pitch * rows).into(),
                usage: wgpu::BufferUsages::COPY_DST | wgpu::BufferUsages::MAP_READ,
                mapped_at_creation: false,
            });
            let mut rgba = Vec::with_capacity(4 * width as usize * height as usize);
            for top in (0..height).step_by(rows as usize) {
                let rows = rows.min(height - top);
                let strip = self.map_strip(&buffer, top, rows, pitch)?;
                strip
                    .chunks_exact(pitch as usize)
                    .take(rows as usize)
                    .for_each(|row| rgba.extend(&row[..4 * width as usize]));
                drop(strip);
                buffer.unmap();
            }
            Ok(Picture { width, height, rgba })
        })
    }

    fn map_strip(
        &self,
        buffer: &wgpu::Buffer,
        top: u32,
        rows: u32,
        pitch: u32,
    ) -> Result<wgpu::BufferView, String> {
        let Renderer { device, queue, .. } = &self.renderer;
        let mut encoder = device.create_command_encoder(&Default::default());
        encoder.copy_texture_to_buffer(
            wgpu::TexelCopyTextureInfo {
                origin: wgpu::Origin3d { x: 0, y: top, z: 0 },
                ..self.target.as_image_copy()
            },
            wgpu::TexelCopyBufferInfo {
                buffer,
                layout: wgpu::TexelCopyBufferLayout {
                    offset: 0,
                    bytes_per_row: Some(pitch),
                    rows_per_image: None,
                },
            },
            wgpu::Extent3d { height: rows, ..self.target.size() },
        );
        queue.submit([encoder.finish()]);
        let (sender, mapped) = mpsc::channel();
        buffer.map_async(wgpu::MapMode::Read, .., move |outcome| drop(sender.send(outcome)));
        device.poll(wgpu::PollType::wait_indefinitely()).map_err(|error| error.to_string())?;
        mapped.recv().map_err(|error| error.to_string())?.map_err(|error| error.to_string())?;
        buffer.get_mapped_range(..).map_err(|error| error.to_string())
    }
}

fn check_limits(frame: &Frame, limits: &wgpu::Limits) -> Result<(), Error> {
    let textures =
        frame.textures.iter().map(|(texture, _)| match (texture.kind, texture.levels[0].size) {
            (TextureKind::D3, size) => (
                "a volume texture",
                size.into_iter().max().unwrap_or(1),
                limits.max_texture_dimension_3d,
            ),
            (_, [width, height, _]) => {
                ("a texture", width.max(height), limits.max_texture_dimension_2d)
            }
        });
    let target = ("the target", frame.size[0].max(frame.size[1]), limits.max_texture_dimension_2d);
    let Some((what, side, limit)) =
        [target].into_iter().chain(textures).find(|(_, side, limit)| side > limit)
    else {
        return Ok(());
    };
    let error = Diagnostic::error(
        Code::Device,
        format!("{what} is too large: {side} on a side, where this adapter takes {limit}"),
    );
    Err(error.with_help("make it smaller, or use the interpreter (`--backend cpu`)").into())
}
