//! The window's surface, and how a picture is put on it.

use std::sync::Arc;

use anyhow::{Context, Result};
use rephase::{gpu, wgpu};
use winit::event_loop::ActiveEventLoop;
use winit::window::Window;

const BACKDROP: wgpu::Color = wgpu::Color { r: 0.1, g: 0.1, b: 0.1, a: 1.0 };

pub struct Screen {
    pub window: Arc<Window>,
    pub renderer: gpu::Renderer,
    instance: wgpu::Instance,
    /// Missing from when it is lost until it is made again.
    surface: Option<wgpu::Surface<'static>>,
    config: wgpu::SurfaceConfiguration,
    pipeline: wgpu::RenderPipeline,
    /// Whether the last picture did not reach the screen.
    is_stale: bool,
}

/// Where a picture is in the window: as large as fits, in the middle.
pub struct Placement {
    pub corner: [f32; 2],
    pub scale: f32,
}

impl Screen {
    pub fn new(
        event_loop: &ActiveEventLoop,
        window: Window,
        backends: wgpu::Backends,
    ) -> Result<Self> {
        let window = Arc::new(window);
        let descriptor = wgpu::InstanceDescriptor::new_with_display_handle(Box::new(
            event_loop.owned_display_handle(),
        ));
        let instance = wgpu::Instance::new(wgpu::InstanceDescriptor { backends, ..descriptor });
        let no_adapter = "no graphics adapter can draw into a window; \
                          `rephase run` writes the picture to a file without one";
        let surface = instance.create_surface(window.clone()).context(no_adapter)?;
        let usable =
            |adapter: wgpu::Adapter| Some((surface.get_default_config(&adapter, 1, 1)?, adapter));
        let (mut config, adapter) =
            gpu::adapters(&instance).into_iter().find_map(usable).context(no_adapter)?;
        // The picture's values go to the screen as they are, as they do into a PNG.
        let plain = [wgpu::TextureFormat::Bgra8Unorm, wgpu::TextureFormat::Rgba8Unorm];
        config.format = surface
            .get_capabilities(&adapter)
            .formats
            .into_iter()
            .find(|format| plain.contains(format))
            .unwrap_or(config.format);

        let renderer = gpu::Renderer::on(&adapter)?;
        let pipeline = present_pipeline(renderer.device(), config.format);
        let surface = Some(surface);
        let mut screen =
            Self { window, renderer, instance, surface, config, pipeline, is_stale: false };
        screen.fit_to_window();
        Ok(screen)
    }

    pub fn fit_to_window(&mut self) {
        let (size, largest) =
            (self.window.inner_size(), self.renderer.device().limits().max_texture_dimension_2d);
        (self.config.width, self.config.height) =
            (size.width.clamp(1, largest), size.height.clamp(1, largest));
        if let Some(surface) = &self.surface {
            surface.configure(self.renderer.device(), &self.config);
        }
    }

    pub fn place(&self, [width, height]: [u32; 2]) -> Placement {
        let [room_x, room_y, width, height] =
            [self.config.width, self.config.height, width, height].map(|side| side as f32);
        let scale = (room_x / width).min(room_y / height);
        Placement {
            corner: [room_x - width * scale, room_y - height * scale]
                .map(|spare| (spare / 2.0).floor().max(0.0)),
            scale,
        }
    }

    /// Asks for another turn to present, if the last one came to nothing.
    pub fn retry(&self) {
        if self.is_stale {
            self.window.request_redraw();
        }
    }

    /// What to draw the next picture into. There is none while the window is hidden or the surface
    /// is being mended.
    fn next_target(&mut self) -> Result<Option<wgpu::SurfaceTexture>> {
        use wgpu::CurrentSurfaceTexture::{Lost, Outdated, Suboptimal, Success};
        match self.surface.as_ref().map_or(Lost, wgpu::Surface::get_current_texture) {
            Success(target) | Suboptimal(target) => return Ok(Some(target)),
            Outdated => self.fit_to_window(),
            Lost => {
                // A window takes one surface at a time.
                self.surface = None;
                let surface = self.instance.create_surface(self.window.clone());
                self.surface = Some(surface.context("the window's surface was lost")?);
                self.fit_to_window();
            }
            _ => {}
        }
        Ok(None)
    }

    pub fn present(&mut self, picture: Option<&wgpu::Texture>) -> Result<()> {
        self.is_stale = false;
        match self.next_target()? {
            Some(target) => self.draw(target, picture),
            None => self.is_stale = true,
        }
        Ok(())
    }

    fn draw(&self, target: wgpu::SurfaceTexture, picture: Option<&wgpu::Texture>) {
        let mut encoder = self.renderer.device().create_command_encoder(&Default::default());
        let mut pass = encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
            color_attachments: &[Some(wgpu::RenderPassColorAttachment {
                view: &target.texture.create_view(&Default::default()),
                depth_slice: None,
                resolve_target: None,
                ops: wgpu::Operations {
                    load: wgpu::LoadOp::Clear(BACKDROP),
                    store: wgpu::StoreOp::Store,
                },
            })],
            ..Default::default()
        });
        if let Some(picture) = picture {
            self.draw_picture(&mut pass, picture);
        }
        drop(pass);
        self.renderer.queue().submit([encoder.finish()]);
        self.renderer.queue().present(target);
    }

    fn draw_picture(&self, pass: &mut wgpu::RenderPass, picture: &wgpu::Texture) {
        let view = picture.create_view(&Default::default());
        let resource = wgpu::BindingResource::TextureView(&view);
        let bindings = self.renderer.device().create_bind_group(&wgpu::BindGroupDescriptor {
            label: None,
            layout: &self.pipeline.get_bind_group_layout(0),
            entries: &[wgpu::BindGroupEntry { binding: 0, resource }],
        });
        let size = [picture.width(), picture.height()];
        let Placement { corner: [x, y], scale } = self.place(size);
        let [width, height] = size.map(|side| side as f32 * scale);
        pass.set_viewport(x, y, width, height, 0.0, 1.0);
        pass.set_pipeline(&self.pipeline);
        pass.set_bind_group(0, &bindings, &[]);
        pass.draw(0..3, 0..1);
    }
}

fn present_pipeline(device: &wgpu::Device, format: wgpu::TextureFormat) -> wgpu::RenderPipeline {
    let module = &device.create_shader_module(wgpu::include_wgsl!("present.wgsl"));
    device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
        label: Some("present"),
        layout: None,
        vertex: wgpu::VertexState {
            module,
            entry_point: None,
            compilation_options: Default::default(),
            buffers: &[],
        },
        primitive: Default::default(),
        depth_stencil: None,
        multisample: Default::default(),
        fragment: Some(wgpu::FragmentState {
            module,
            entry_point: None,
            compilation_options: Default::default(),
            targets: &[Some(format.into())],
        }),
        multiview_mask: None,
        cache: None,
    })
}
