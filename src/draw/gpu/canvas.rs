//! A frame on the GPU: builds its targets and its passes, and keeps those that still serve.

use super::Renderer;
use super::pipeline::{Edit, Pass, Pipeline, Recipe};
use super::record::{Attachments, Drawing, up_to_last};
use super::resources::{Resources, Uploader};
use crate::draw::frame::{
    Command, Draw, Frame, Geometry, PICTURE, Sampled, TargetFormat, UsedTexture,
};
use crate::ir::interface::INPUTS;
use crate::ir::state::TextureKind;
use crate::scene::texture::Format;
use crate::text::diagnostic::{Code, Diagnostic, Error};

const QUAD_INDICES: [u32; 6] = [0, 1, 2, 2, 1, 3];

/// A frame that is ready on the GPU, with the texture that it draws into.
#[derive(Debug)]
pub struct Canvas {
    pub(super) renderer: Renderer,
    pub(super) targets: Vec<wgpu::Texture>,
    pub(super) depths: Vec<wgpu::Texture>,
    pub(super) commands: Vec<Command>,
    pub(super) drawings: Vec<Drawing>,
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

impl Canvas {
    pub(super) fn new(renderer: &Renderer, frame: &Frame, edit: Edit) -> Result<Self, Error> {
        Self::build(renderer, frame, None, edit).map(|(canvas, _)| canvas)
    }

    /// Takes on another frame, or the same one after [`Frame::set`], and keeps every pipeline,
    /// texture and mesh that still serves. If it fails, the canvas stays as it was.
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
        let none = Resources::default();
        let mut uploader =
            Uploader::new(renderer, earlier.map_or(&none, |earlier| &earlier.resources));
        renderer.guarded(|| {
            let mut canvas = Self::with_targets(renderer, frame, earlier);
            let views: Vec<_> = frame.textures.iter().map(|used| uploader.texture(used)).collect();
            for (index, draw) in frame.draws.iter().enumerate() {
                let (stages, recipe): (Vec<_>, _) = (draw.stages().collect(), canvas.recipe(draw));
                let kept = earlier.and_then(|earlier| earlier.drawings.get(index));
                let pipeline = match kept.map(|kept| &kept.pass.pipeline) {
                    Some(kept) if kept.serves(&stages, &recipe) => kept.clone(),
                    _ => {
                        uploader.rebuilt.pipelines += 1;
                        Pipeline::new(renderer, &draw.step.name, &stages, recipe, edit)
                    }
                };
                let view = |stage: usize| Some(canvas.view(draw.textures[stage]?, &views));
                let pass = Pass::new(renderer, pipeline, &stages, view);
                canvas.add(draw, pass, &mut uploader);
            }
            Ok((Self { resources: uploader.now, ..canvas }, uploader.rebuilt))
        })
    }

    fn view(&self, sampled: Sampled, textures: &[wgpu::TextureView]) -> wgpu::TextureView {
        match sampled {
            Sampled::Texture(index) => textures[index].clone(),
            Sampled::Target(index) => self.targets[index].create_view(&Default::default()),
        }
    }

    fn add(&mut self, draw: &Draw, pass: Pass, uploader: &mut Uploader) {
        let buffers = match &draw.geometry {
            Geometry::Mesh(shaded) => uploader.mesh(shaded),
            Geometry::Quad(quad) => {
                // Code in place of the shader may read any of the fixed uniforms.
                if !draw.options.host_clamps {
                    pass.write(&self.renderer, [quad.uniforms.as_bytes()]);
                }
                self.renderer.buffers(quad.corners.as_flattened().as_flattened(), &QUAD_INDICES)
            }
        };
        let into = Attachments { colors: draw.colors, depth: draw.depth };
        self.drawings.push(Drawing { pass, buffers, into });
    }

    /// With no drawings yet.
    fn with_targets(renderer: &Renderer, frame: &Frame, earlier: Option<&Self>) -> Self {
        let attachment = |size, format, earlier: Option<&wgpu::Texture>| {
            let fits = |old: &&wgpu::Texture| {
                ([old.width(), old.height()], old.format()) == (size, format)
            };
            earlier.filter(fits).cloned().unwrap_or_else(|| renderer.attachment(size, format))
        };
        let targets = frame.targets.iter().enumerate().map(|(index, target)| {
            let format = match target.format {
                TargetFormat::Unorm8 => wgpu::TextureFormat::Rgba8Unorm,
                TargetFormat::Float16 => wgpu::TextureFormat::Rgba16Float,
                TargetFormat::Float32 => renderer.format(Format::Float32),
            };
            attachment(target.size, format, earlier.and_then(|earlier| earlier.targets.get(index)))
        });
        let format = match frame.needs_stencil() {
            true => wgpu::TextureFormat::Depth24PlusStencil8,
            false => wgpu::TextureFormat::Depth32Float,
        };
        let depths = frame.depths.iter().enumerate().map(|(index, &size)| {
            attachment(size, format, earlier.and_then(|earlier| earlier.depths.get(index)))
        });
        Self {
            renderer: renderer.clone(),
            targets: targets.collect(),
            depths: depths.collect(),
            commands: frame.commands.clone(),
            drawings: Vec::new(),
            resources: Resources::default(),
        }
    }

    fn recipe(&self, draw: &Draw) -> Recipe {
        use wgpu::VertexFormat::{Float32, Float32x2, Float32x3, Float32x4};
        let (widths, mut stride) =
            (draw.shaded().map_or(vec![4; INPUTS.len()], |shaded| shaded.widths()), 0);
        let attributes = (0..).zip(widths).map(|(shader_location, width)| {
            let (format, offset) = ([Float32, Float32x2, Float32x3, Float32x4][width - 1], stride);
            stride += format.size();
            wgpu::VertexAttribute { format, offset, shader_location }
        });
        Recipe {
            state: draw.step.state.clone(),
            attributes: attributes.collect(),
            stride,
            colors: up_to_last(&draw.colors)
                .iter()
                .map(|&target| Some(self.targets[target?].format()))
                .collect(),
            depth: draw.depth.map(|depth| self.depths[depth].format()),
        }
    }

    /// The target: `Rgba8Unorm` with straight alpha. It can be sampled and copied from.
    pub fn texture(&self) -> &wgpu::Texture {
        &self.targets[PICTURE]
    }
}

fn check_limits(frame: &Frame, limits: &wgpu::Limits) -> Result<(), Error> {
    let textures = frame.textures.iter().map(|UsedTexture { texture, .. }| {
        let [width, height, depth] = texture.levels[0].size;
        match texture.kind {
            TextureKind::D3 => {
                ("a volume texture", width.max(height).max(depth), limits.max_texture_dimension_3d)
            }
            _ => ("a texture", width.max(height), limits.max_texture_dimension_2d),
        }
    });
    let targets = frame.targets.iter().map(|target| {
        ("the target", target.size[0].max(target.size[1]), limits.max_texture_dimension_2d)
    });
    let Some((what, side, limit)) = targets.chain(textures).find(|(_, side, limit)| side > limit)
    else {
        return Ok(());
    };
    let message =
        format!("{what} is too large: {side} on a side, where this adapter takes {limit}");
    let error = Diagnostic::error(Code::Device, message);
    Err(error.with_help("make it smaller, or use the interpreter (`--backend cpu`)").into())
}
