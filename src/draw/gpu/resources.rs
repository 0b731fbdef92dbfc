//! Textures and meshes on the GPU. What an earlier frame uploaded is not uploaded again.

use std::borrow::Cow;
use std::sync::Arc;

use super::{Rebuilt, Renderer};
use crate::draw::frame::{Shaded, UsedTexture};
use crate::ir::layout::Port;
use crate::ir::state::TextureKind;
use crate::scene::mesh::Mesh;
use crate::scene::texture::{Format, Texture};

#[derive(Debug, Default)]
pub struct Resources {
    textures: Vec<(UsedTexture, wgpu::TextureView)>,
    meshes: Vec<(Arc<Mesh>, Vec<Port>, Buffers)>,
}

#[derive(Clone, Debug)]
pub struct Buffers {
    pub vertices: wgpu::Buffer,
    pub indices: wgpu::Buffer,
    pub index_count: u32,
}

/// Gathers the resources of a frame.
pub struct Uploader<'a> {
    renderer: &'a Renderer,
    earlier: &'a Resources,
    pub now: Resources,
    pub rebuilt: Rebuilt,
}

fn is_same<T: PartialEq>(a: &Arc<T>, b: &Arc<T>) -> bool {
    Arc::ptr_eq(a, b) || a == b
}

impl<'a> Uploader<'a> {
    pub fn new(renderer: &'a Renderer, earlier: &'a Resources) -> Self {
        Self { renderer, earlier, now: Resources::default(), rebuilt: Rebuilt::default() }
    }

    pub fn texture(&mut self, used: &UsedTexture) -> wgpu::TextureView {
        let fits = |known: &UsedTexture| {
            known.levels == used.levels && is_same(&known.texture, &used.texture)
        };
        let view = match self.earlier.textures.iter().find(|(known, _)| fits(known)) {
            Some((_, view)) => view.clone(),
            None => {
                self.rebuilt.textures += 1;
                self.renderer.upload(&used.texture, used.levels)
            }
        };
        self.now.textures.push((used.clone(), view.clone()));
        view
    }

    pub fn mesh(&mut self, shaded: &Shaded) -> Buffers {
        let (mesh, inputs) = (&shaded.mesh, &shaded.vertex.layout.inputs);
        let mut known = self.now.meshes.iter().chain(&self.earlier.meshes);
        let buffers = match known.find(|(known, ports, _)| ports == inputs && is_same(known, mesh))
        {
            Some((.., buffers)) => buffers.clone(),
            None => {
                self.rebuilt.meshes += 1;
                self.renderer.buffers(&shaded.interleaved(), &mesh.indices)
            }
        };
        self.now.meshes.push((mesh.clone(), inputs.clone(), buffers.clone()));
        buffers
    }
}

impl Renderer {
    pub(super) fn buffers(&self, vertices: &[f32], indices: &[u32]) -> Buffers {
        Buffers {
            vertices: self.buffer(bytemuck::cast_slice(vertices), wgpu::BufferUsages::VERTEX),
            indices: self.buffer(bytemuck::cast_slice(indices), wgpu::BufferUsages::INDEX),
            index_count: indices.len() as u32,
        }
    }

    /// Not mapped at creation, since that panics on a lost device. Nor is it ever empty.
    pub(super) fn buffer(&self, contents: &[u8], usage: wgpu::BufferUsages) -> wgpu::Buffer {
        let (size, usage) = (contents.len().max(4) as u64, usage | wgpu::BufferUsages::COPY_DST);
        let descriptor =
            wgpu::BufferDescriptor { label: None, size, usage, mapped_at_creation: false };
        let buffer = self.device.create_buffer(&descriptor);
        self.queue.write_buffer(&buffer, 0, contents);
        buffer
    }

    pub(super) fn attachment(
        &self,
        [width, height]: [u32; 2],
        format: wgpu::TextureFormat,
    ) -> wgpu::Texture {
        use wgpu::TextureUsages as Usages;
        let readable = Usages::COPY_SRC | Usages::COPY_DST | Usages::TEXTURE_BINDING;
        self.device.create_texture(&wgpu::TextureDescriptor {
            label: Some("rephase target"),
            size: wgpu::Extent3d { width, height, depth_or_array_layers: 1 },
            mip_level_count: 1,
            sample_count: 1,
            dimension: wgpu::TextureDimension::D2,
            format,
            usage: Usages::RENDER_ATTACHMENT
                | if format.has_depth_aspect() { Usages::empty() } else { readable },
            view_formats: &[],
            texture_binding_view_dimension: None,
        })
    }

    /// Filtering 32-bit floats is optional in WebGPU. Without it they become 16-bit ones.
    pub(super) fn format(&self, format: Format) -> wgpu::TextureFormat {
        match format {
            Format::Unorm8 => wgpu::TextureFormat::Rgba8Unorm,
            Format::Snorm8 => wgpu::TextureFormat::Rgba8Snorm,
            _ if self.device.features().contains(wgpu::Features::FLOAT32_FILTERABLE) => {
                wgpu::TextureFormat::Rgba32Float
            }
            _ => wgpu::TextureFormat::Rgba16Float,
        }
    }

    pub(super) fn upload(&self, texture: &Texture, levels: usize) -> wgpu::TextureView {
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
        let format = self.format(texture.format);
        let uploaded = self.device.create_texture(&wgpu::TextureDescriptor {
            label: None,
            size: extent(texture.levels[0].size),
            mip_level_count: levels as u32,
            sample_count: 1,
            dimension: view_dimension.compatible_texture_dimension(),
            format,
            usage: wgpu::TextureUsages::TEXTURE_BINDING | wgpu::TextureUsages::COPY_DST,
            view_formats: &[],
            texture_binding_view_dimension: Some(view_dimension),
        });
        for (mip_level, level) in (0..).zip(&texture.levels[..levels]) {
            let layout = wgpu::TexelCopyBufferLayout {
                offset: 0,
                bytes_per_row: format.block_copy_size(None).map(|bytes| bytes * level.size[0]),
                rows_per_image: Some(level.size[1]),
            };
            let bytes = match format {
                wgpu::TextureFormat::Rgba16Float => Cow::Owned(halved(&level.bytes)),
                _ => Cow::Borrowed(&level.bytes),
            };
            let destination = wgpu::TexelCopyTextureInfo { mip_level, ..uploaded.as_image_copy() };
            self.queue.write_texture(destination, &bytes, layout, extent(level.size));
        }
        let dimension = Some(view_dimension);
        uploaded.create_view(&wgpu::TextureViewDescriptor { dimension, ..Default::default() })
    }
}

fn halved(floats: &[u8]) -> Vec<u8> {
    let limit = half::f16::MAX.to_f32();
    let floats = floats.as_chunks().0.iter().map(|&bytes| f32::from_le_bytes(bytes));
    floats.flat_map(|float| half::f16::from_f32(float.clamp(-limit, limit)).to_le_bytes()).collect()
}
