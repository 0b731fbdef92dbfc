//! Reads a canvas back from the GPU.

use std::sync::mpsc;

use super::{Canvas, Renderer};
use crate::draw::frame::Picture;
use crate::text::diagnostic::Error;

/// The most that is read back at once. WebGPU promises buffers of 256 MiB.
const STRIP_BYTES: u32 = 64 << 20;

impl Canvas {
    /// Waits for what was drawn, and copies the target out.
    pub fn read(&self) -> Result<Picture, Error> {
        let (width, height) = (self.texture().width(), self.texture().height());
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
                ..self.texture().as_image_copy()
            },
            wgpu::TexelCopyBufferInfo {
                buffer,
                layout: wgpu::TexelCopyBufferLayout {
                    offset: 0,
                    bytes_per_row: Some(pitch),
                    rows_per_image: None,
                },
            },
            wgpu::Extent3d { height: rows, ..self.texture().size() },
        );
        queue.submit([encoder.finish()]);
        let (sender, mapped) = mpsc::channel();
        buffer.map_async(wgpu::MapMode::Read, .., move |outcome| drop(sender.send(outcome)));
        device.poll(wgpu::PollType::wait_indefinitely()).map_err(|error| error.to_string())?;
        mapped.recv().map_err(|error| error.to_string())?.map_err(|error| error.to_string())?;
        buffer.get_mapped_range(..).map_err(|error| error.to_string())
    }
}
