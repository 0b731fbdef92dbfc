//! A frame on the GPU: its targets, its passes, and the commands that draw it.

use super::pipeline::{Edit, Pass, Pipeline, Recipe};
use super::resources::{Buffers, Resources, Uploader};
use super::{Renderer, descriptors};
use crate::draw::frame::{Command, Draw, Frame, Geometry, PICTURE, Sampled, TargetFormat};
use crate::ir::interface::INPUTS;
use crate::ir::state::TextureKind;
use crate::scene::texture::Format;
use crate::text::diagnostic::{Code, Diagnostic, Error};

const QUAD_INDICES: [u32; 6] = [0, 1, 2, 2, 1, 3];

/// A frame that is ready on the GPU, with the texture that it draws into.
#[derive(Debug)]
pub struct Canvas {
    pub(super) renderer: Renderer,
    targets: Vec<wgpu::Texture>,
    depths: Vec<wgpu::Texture>,
    commands: Vec<Command>,
    drawings: Vec<Drawing>,
    resources: Resources,
}

#[derive(Debug)]
struct Drawing {
    pass: Pass,
    buffers: Buffers,
    into: Attachments,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
struct Attachments {
    colors: [Option<usize>; 4],
    depth: Option<usize>,
}

/// The clears that wait for the next render pass on their target, which does them for free.
struct Clears {
    colors: Vec<Option<[f32; 4]>>,
    depths: Vec<Option<f32>>,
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
            let views: Vec<_> = frame
                .textures
                .iter()
                .map(|(texture, levels)| uploader.texture(texture, *levels))
                .collect();
            for (index, draw) in frame.draws.iter().enumerate() {
                let (stages, recipe): (Vec<_>, _) = (draw.stages().collect(), canvas.recipe(draw));
                let kept = earlier
                    .and_then(|earlier| earlier.drawings.get(index))
                    .map(|kept| &kept.pass.pipeline);
                let pipeline = kept
                    .filter(|kept| kept.serves(&stages, &recipe))
                    .cloned()
                    .unwrap_or_else(|| {
                        uploader.rebuilt.pipelines += 1;
                        Pipeline::new(renderer, &draw.step.name, &stages, recipe, edit)
                    });
                let pass =
                    Pass::new(renderer, pipeline, &stages, |stage| match draw.textures[stage]? {
                        Sampled::Texture(index) => Some(views[index].clone()),
                        Sampled::Target(index) => {
                            Some(canvas.targets[index].create_view(&Default::default()))
                        }
                    });
                if let Some(quad) = draw.quad().filter(|_| !draw.options.host_clamps) {
                    pass.write(renderer, [quad.uniforms.as_bytes()]);
                }
                let buffers = match &draw.geometry {
                    Geometry::Mesh(shaded) => uploader.mesh(shaded),
                    Geometry::Quad(quad) => {
                        renderer.buffers(quad.corners.as_flattened().as_flattened(), &QUAD_INDICES)
                    }
                };
                canvas.drawings.push(Drawing {
                    pass,
                    buffers,
                    into: Attachments { colors: draw.colors, depth: draw.depth },
                });
            }
            Ok((Self { resources: uploader.now, ..canvas }, uploader.rebuilt))
        })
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

    /// Clears the target and submits every pass. It does not wait for the GPU.
    pub fn draw(&self) -> Result<(), Error> {
        self.renderer.guarded(|| {
            let mut encoder = self.renderer.device.create_command_encoder(&Default::default());
            let mut clears = Clears { colors: vec![None; self.targets.len()], depths: vec![None; self.depths.len()] };
            let shares_pass = |a: &Command, b: &Command| {
                matches!((a, b), (&Command::Draw(a), &Command::Draw(b)) if self.drawings[a].into == self.drawings[b].into)
            };
            for run in self.commands.chunk_by(shares_pass) {
                match run[0] {
                    Command::Clear { target, color } => clears.colors[target] = Some(color),
                    Command::ClearDepth { depth, value } => clears.depths[depth] = Some(value),
                    Command::Copy { from, to } => {
                        self.clear_others(&mut encoder, &mut clears, Attachments::default());
                        let (from, to) = (&self.targets[from], &self.targets[to]);
                        encoder.copy_texture_to_texture(from.as_image_copy(), to.as_image_copy(), from.size());
                    }
                    Command::Draw(first) => {
                        let into = self.drawings[first].into;
                        self.clear_others(&mut encoder, &mut clears, into);
                        let mut pass = self.begin(&mut encoder, &mut clears, into);
                        self.drawings[first..first + run.len()].iter().for_each(|drawing| drawing.draw(&mut pass));
                    }
                }
            }
            self.clear_others(&mut encoder, &mut clears, Attachments::default());
            self.renderer.queue.submit([encoder.finish()]);
            Ok(())
        })
    }

    /// Does the clears of the targets that are not among `into`, since those may be sampled.
    fn clear_others(
        &self,
        encoder: &mut wgpu::CommandEncoder,
        clears: &mut Clears,
        into: Attachments,
    ) {
        for target in (0..self.targets.len()).filter(|&target| !into.colors.contains(&Some(target)))
        {
            if clears.colors[target].is_some() {
                self.begin(
                    encoder,
                    clears,
                    Attachments { colors: [Some(target), None, None, None], depth: None },
                );
            }
        }
    }

    fn begin<'e>(
        &self,
        encoder: &'e mut wgpu::CommandEncoder,
        clears: &mut Clears,
        into: Attachments,
    ) -> wgpu::RenderPass<'e> {
        fn keeping<V>(clear: Option<V>) -> wgpu::Operations<V> {
            wgpu::Operations {
                load: clear.map_or(wgpu::LoadOp::Load, wgpu::LoadOp::Clear),
                store: wgpu::StoreOp::Store,
            }
        }
        let view = |texture: &wgpu::Texture| texture.create_view(&Default::default());
        let colors: Vec<_> = up_to_last(&into.colors)
            .iter()
            .map(|&target| Some((view(&self.targets[target?]), clears.colors[target?].take())))
            .collect();
        let colors = colors.iter().map(|color| {
            let (view, clear) = color.as_ref()?;
            let ops = keeping(clear.map(descriptors::color));
            Some(wgpu::RenderPassColorAttachment {
                view,
                depth_slice: None,
                resolve_target: None,
                ops,
            })
        });
        let depth =
            into.depth.map(|depth| (view(&self.depths[depth]), clears.depths[depth].take()));
        let depth = depth.as_ref().map(|(view, clear)| wgpu::RenderPassDepthStencilAttachment {
            view,
            depth_ops: Some(keeping(*clear)),
            stencil_ops: view
                .texture()
                .format()
                .has_stencil_aspect()
                .then(|| keeping(clear.map(|_| 0))),
        });
        encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
            color_attachments: &colors.collect::<Vec<_>>(),
            depth_stencil_attachment: depth,
            ..Default::default()
        })
    }
}

impl Drawing {
    fn draw(&self, pass: &mut wgpu::RenderPass) {
        self.pass.bind(pass);
        pass.set_vertex_buffer(0, self.buffers.vertices.slice(..));
        pass.set_index_buffer(self.buffers.indices.slice(..), wgpu::IndexFormat::Uint32);
        pass.draw_indexed(0..self.buffers.index_count, 0, 0..1);
    }
}

fn up_to_last(targets: &[Option<usize>]) -> &[Option<usize>] {
    &targets[..targets.iter().rposition(Option::is_some).map_or(0, |last| last + 1)]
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
    let targets = frame.targets.iter().map(|target| {
        ("the target", target.size[0].max(target.size[1]), limits.max_texture_dimension_2d)
    });
    let Some((what, side, limit)) = targets.chain(textures).find(|(_, side, limit)| side > limit)
    else {
        return Ok(());
    };
    let error = Diagnostic::error(
        Code::Device,
        format!("{what} is too large: {side} on a side, where this adapter takes {limit}"),
    );
    Err(error.with_help("make it smaller, or use the interpreter (`--backend cpu`)").into())
}
