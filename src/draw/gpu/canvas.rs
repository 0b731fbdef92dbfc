//! A frame's target on the GPU: draws into it and reads it back.

use std::sync::mpsc;

use super::pipeline::{Edit, Formats, Pass, Pipeline};
use super::resources::{Resources, Uploader};
use super::{Renderer, descriptors};
use crate::draw::frame::{Frame, Picture};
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
    passes: Vec<Pass>,
    resources: Resources,
}

/// What [`Canvas::update`] could not keep.
#[derive(Clone, Copy, Debug, Default, Eq, PartialEq)]
#[non_exhaustive]
pub struct Rebuilt {
    /// How many pipelines it built.
    pub pipelines: usize,
    /// How many textures it uploaded.
    pub textures: usize,
    /// How many meshes it uploaded.
    pub meshes: usize,
}

const COLOR_FORMAT: wgpu::TextureFormat = wgpu::TextureFormat::Rgba8Unorm;

impl Renderer {
    fn attachment(&self, [width, height]: [u32; 2], format: wgpu::TextureFormat) -> wgpu::Texture {
        let readable = wgpu::TextureUsages::COPY_SRC | wgpu::TextureUsages::TEXTURE_BINDING;
        let usage = if format.has_depth_aspect() { wgpu::TextureUsages::empty() } else { readable };
        self.device.create_texture(&wgpu::TextureDescriptor {
            label: Some("rephase target"),
            size: wgpu::Extent3d { width, height, depth_or_array_layers: 1 },
            mip_level_count: 1,
            sample_count: 1,
            dimension: wgpu::TextureDimension::D2,
            format,
            usage: wgpu::TextureUsages::RENDER_ATTACHMENT | usage,
            view_formats: &[],
            texture_binding_view_dimension: None,
        })
    }
}

impl Canvas {
    pub(super) fn new(renderer: &Renderer, frame: &Frame, edit: Edit) -> Result<Self, Error> {
        Self::build(renderer, frame, None, edit).map(|(canvas, _)| canvas)
    }

    /// Takes on another frame, or the same one after [`Frame::set`], and keeps every pipeline, texture
    /// and mesh that still serves. If it fails, the canvas draws as before, but perhaps with new uniforms.
    pub fn update(&mut self, frame: &Frame) -> Result<Rebuilt, Error> {
        let rebuilt;
        (*self, rebuilt) = Self::build(&self.renderer, frame, Some(self), &mut |_| None)?;
        Ok(rebuilt)
    }

    fn build(
        renderer: &Renderer,
        frame: &Frame,
        earlier: Option<&Self>,
        edit: Edit,
    ) -> Result<(Self, Rebuilt), Error> {
        check_limits(frame, &renderer.device.limits())?;
        let depth_format = match frame.needs_stencil() {
            true => wgpu::TextureFormat::Depth24PlusStencil8,
            false => wgpu::TextureFormat::Depth32Float,
        };
        let formats = Formats {
            colors: vec![Some(COLOR_FORMAT)],
            depth: frame.needs_depth().then_some(depth_format),
        };
        let attachment = |format, earlier: Option<&wgpu::Texture>| {
            let fits = |old: &&wgpu::Texture| {
                ([old.width(), old.height()], old.format()) == (frame.size, format)
            };
            earlier.filter(fits).cloned().unwrap_or_else(|| renderer.attachment(frame.size, format))
        };
        let none = Resources::default();
        let resources = earlier.map_or(&none, |earlier| &earlier.resources);
        let mut uploader = Uploader {
            renderer,
            earlier: resources,
            now: Resources::default(),
            rebuilt: Rebuilt::default(),
        };
        renderer.guarded(|| {
            let views: Vec<_> = frame
                .textures
                .iter()
                .map(|(texture, levels)| uploader.texture(texture, *levels))
                .collect();
            let passes = frame.draws.iter().enumerate().map(|(index, draw)| {
                let kept = earlier
                    .and_then(|earlier| earlier.passes.get(index))
                    .map(|pass| &pass.pipeline);
                let pipeline =
                    kept.filter(|kept| kept.serves(draw, &formats)).cloned().unwrap_or_else(|| {
                        uploader.rebuilt.pipelines += 1;
                        Pipeline::new(renderer, draw, formats.clone(), edit)
                    });
                Pass::new(&mut uploader, draw, pipeline, &views)
            });
            let old_depth =
                earlier.and_then(|earlier| earlier.depth.as_ref()).map(|(texture, _)| texture);
            let canvas = Self {
                renderer: renderer.clone(),
                target: attachment(COLOR_FORMAT, earlier.map(|earlier| &earlier.target)),
                depth: formats
                    .depth
                    .map(|format| (attachment(format, old_depth), frame.clear_depth)),
                clear: descriptors::color(frame.clear),
                passes: passes.collect(),
                resources: uploader.now,
            };
            Ok((canvas, uploader.rebuilt))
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
                        stencil_ops: view.texture().format().has_stencil_aspect().then_some(
                            wgpu::Operations {
                                load: wgpu::LoadOp::Clear(0),
                                store: wgpu::StoreOp::Discard,
                            },
                        ),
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
