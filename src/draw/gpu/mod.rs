//! Draws frames through wgpu, with nothing beyond core WebGPU.
//!
//! ```
//! use rephase::{Effect, Frame, NoFiles, Options, Scene, gpu, wgpu};
//!
//! let effect = Effect::parse("ps.1.4\ndef c0, 1, 0, 0, 1\nmov r0, c0")?;
//! let frame = Frame::new(&effect, &Scene::default(), &Options::default(), &NoFiles)?;
//! let picture = gpu::Renderer::open(wgpu::Backends::all())?.render(&frame)?;
//! assert_eq!(picture.rgba[..4], [255, 0, 0, 255]);
//! # Ok::<(), rephase::Error>(())
//! ```

mod canvas;
mod descriptors;
mod passes;
mod pipeline;
mod read;
mod record;
mod resources;

use std::sync::{Arc, OnceLock};

pub use canvas::{Canvas, Rebuilt};
pub use passes::{Host, Passes};

use crate::draw::frame::{Frame, Picture, TargetFormat};
use crate::emit::stage::StageTranslation;
use crate::scene::texture::Format;
use crate::text::diagnostic::{Code, Diagnostic, Error, Severity};

const DRIVER_HELP: &str = if cfg!(windows) {
    "install or update your graphics card's driver; Windows 10 and later also have a software \
    adapter (WARP) for DX12"
} else if cfg!(target_os = "macos") {
    "Metal comes with macOS, so this may be a virtual machine with no graphics device passed to it"
} else {
    "install your graphics card's driver or a software one \
    (on Debian and Ubuntu: `mesa-vulkan-drivers`, or `libegl1` and `libgl1-mesa-dri` for GL)"
};

/// The adapters of `instance`, best first: discrete, integrated, virtual, then software.
pub fn adapters(instance: &wgpu::Instance) -> Vec<wgpu::Adapter> {
    use wgpu::DeviceType::{Cpu, DiscreteGpu, IntegratedGpu, Other, VirtualGpu};
    let mut adapters = pollster::block_on(instance.enumerate_adapters(wgpu::Backends::all()));
    adapters.sort_by_cached_key(|adapter| {
        let info = adapter.get_info();
        let rank = [DiscreteGpu, IntegratedGpu, VirtualGpu, Other, Cpu]
            .iter()
            .position(|&kind| kind == info.device_type);
        (rank, info.backend == wgpu::Backend::Gl)
    });
    adapters
}

fn no_adapter(backends: wgpu::Backends) -> Diagnostic {
    let names: Vec<_> = backends.iter_names().map(|(name, _)| name.to_lowercase()).collect();
    let which = match &names[..] {
        [only] => format!(" for {only}"),
        _ => String::new(),
    };
    let help = if backends.intersects(wgpu::Instance::enabled_backend_features()) {
        DRIVER_HELP
    } else {
        "that back end belongs to another operating system: Metal is Apple's, and DX12 is Windows'"
    };
    Diagnostic::error(Code::Adapter, format!("this machine has no graphics adapter{which}"))
        .with_help(help)
}

/// A device to draw with. Cloning is cheap.
#[derive(Clone, Debug)]
pub struct Renderer {
    device: wgpu::Device,
    queue: wgpu::Queue,
    /// Why the device was lost, if it is ours and was.
    lost: Arc<OnceLock<String>>,
}

impl Renderer {
    /// Draws on the caller's own device.
    pub fn new(device: wgpu::Device, queue: wgpu::Queue) -> Self {
        Self { device, queue, lost: Arc::default() }
    }

    /// Opens the best adapter of these back ends that works.
    ///
    /// # Errors
    /// With [`Code::Adapter`] if there is none.
    pub fn open(backends: wgpu::Backends) -> Result<Self, Error> {
        let instance = wgpu::Instance::new(wgpu::InstanceDescriptor {
            backends,
            ..wgpu::InstanceDescriptor::new_without_display_handle()
        });
        let mut failure = no_adapter(backends).into();
        for adapter in adapters(&instance) {
            match Self::on(&adapter) {
                Ok(renderer) => return Ok(renderer),
                Err(error) => failure = error,
            }
        }
        Err(failure)
    }

    /// Opens a device on `adapter`.
    pub fn on(adapter: &wgpu::Adapter) -> Result<Self, Error> {
        let offered = adapter.limits();
        let required_limits = wgpu::Limits {
            max_buffer_size: offered.max_buffer_size,
            max_uniform_buffer_binding_size: offered.max_uniform_buffer_binding_size,
            max_sampled_textures_per_shader_stage: offered.max_sampled_textures_per_shader_stage,
            max_vertex_buffer_array_stride: offered.max_vertex_buffer_array_stride,
            ..wgpu::Limits::downlevel_webgl2_defaults().using_resolution(offered)
        };
        let descriptor = wgpu::DeviceDescriptor {
            label: Some("rephase"),
            required_limits,
            required_features: adapter.features() & wgpu::Features::FLOAT32_FILTERABLE,
            ..Default::default()
        };
        let opened = pollster::block_on(adapter.request_device(&descriptor));
        let (device, queue) = opened.map_err(|error| {
            let message = format!("cannot open {}: {error}", adapter.get_info().name);
            Diagnostic::error(Code::Adapter, message).with_help(DRIVER_HELP)
        })?;
        let renderer = Self::new(device, queue);
        let lost = renderer.lost.clone();
        renderer.device.set_device_lost_callback(move |reason, message| {
            drop(lost.set(format!("{reason:?} {message}")))
        });
        Ok(renderer)
    }

    /// The device.
    pub fn device(&self) -> &wgpu::Device {
        &self.device
    }

    /// Its queue.
    pub fn queue(&self) -> &wgpu::Queue {
        &self.queue
    }

    /// Where this device falls short of what the frame asks for. It draws the frame all the same.
    pub fn warnings(&self, frame: &Frame) -> Vec<Diagnostic> {
        let has_floats = frame.targets.iter().any(|target| target.format == TargetFormat::Float32);
        if !has_floats || self.format(Format::Float32) == wgpu::TextureFormat::Rgba32Float {
            return Vec::new();
        }
        let message =
            "this adapter cannot filter 32-bit floats, so render targets hold 16-bit ones";
        let help = "for all the digits, use another back end or the interpreter (`--backend cpu`)";
        vec![Diagnostic::new(Severity::Warning, Code::Texture, message).with_help(help)]
    }

    /// Draws a frame off screen and reads the picture back.
    pub fn render(&self, frame: &Frame) -> Result<Picture, Error> {
        let canvas = self.prepare(frame)?;
        canvas.draw()?;
        canvas.read()
    }

    /// Builds a frame's pipelines and uploads its textures, to draw it any number of times.
    pub fn prepare(&self, frame: &Frame) -> Result<Canvas, Error> {
        self.prepare_with(frame, [])
    }

    /// As [`prepare`](Self::prepare), with `shaders` in place of the first of the frame's
    /// `translations`: a way to check WGSL that has been edited against the original. Each must keep its
    /// translation's entry point and bindings.
    pub fn prepare_with<'s>(
        &self,
        frame: &Frame,
        shaders: impl IntoIterator<Item = wgpu::ShaderSource<'s>>,
    ) -> Result<Canvas, Error> {
        let mut shaders = shaders.into_iter();
        Canvas::new(self, frame, &mut |code| code.ps1().and_then(|_| shaders.next()))
    }

    /// As [`prepare_with`](Self::prepare_with), for stages of any kind: `edit` is asked for code to
    /// use in place of each.
    pub fn prepare_edited<'s>(
        &self,
        frame: &Frame,
        mut edit: impl FnMut(&StageTranslation) -> Option<wgpu::ShaderSource<'s>>,
    ) -> Result<Canvas, Error> {
        Canvas::new(self, frame, &mut |code| edit(code.stage()))
    }

    /// Turns what wgpu would panic on into an error.
    fn guarded<T>(&self, work: impl FnOnce() -> Result<T, String>) -> Result<T, Error> {
        use wgpu::ErrorFilter::{Internal, OutOfMemory, Validation};
        let scopes =
            [Validation, Internal, OutOfMemory].map(|filter| self.device.push_error_scope(filter));
        let outcome = work();
        let errors: Vec<_> =
            scopes.into_iter().rev().filter_map(|scope| pollster::block_on(scope.pop())).collect();
        let why = match (self.lost.get(), errors.first(), outcome) {
            (Some(why), ..) => format!("was lost ({})", why.trim()),
            (_, Some(wgpu::Error::OutOfMemory { .. }), _) => "ran out of memory".to_owned(),
            (_, Some(error), _) => format!(
                "failed: {}",
                error.to_string().split_whitespace().collect::<Vec<_>>().join(" ")
            ),
            (.., Err(why)) => format!("failed or was lost: {why}"),
            (.., Ok(done)) => return Ok(done),
        };
        let error = Diagnostic::error(Code::Device, format!("the graphics device {why}"));
        let help = "try again, with a smaller size or another back end; \
                    the interpreter (`--backend cpu`) needs no device";
        Err(error.with_help(help).into())
    }
}
