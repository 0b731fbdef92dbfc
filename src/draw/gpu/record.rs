//! Records a canvas's commands as render passes.

use super::pipeline::Pass;
use super::resources::Buffers;
use super::{Canvas, descriptors};
use crate::draw::frame::Command;
use crate::text::diagnostic::Error;

#[derive(Debug)]
pub struct Drawing {
    pub pass: Pass,
    pub buffers: Buffers,
    pub into: Attachments,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Attachments {
    pub colors: [Option<usize>; 4],
    pub depth: Option<usize>,
}

/// The clears that wait for the next render pass on their target, which does them for free.
struct Clears {
    colors: Vec<Option<[f32; 4]>>,
    depths: Vec<Option<f32>>,
}

impl Canvas {
    /// Clears the target and submits every pass. It does not wait for the GPU.
    pub fn draw(&self) -> Result<(), Error> {
        self.renderer.guarded(|| {
            let mut encoder = self.renderer.device.create_command_encoder(&Default::default());
            self.record(&mut encoder);
            self.renderer.queue.submit([encoder.finish()]);
            Ok(())
        })
    }

    fn record(&self, encoder: &mut wgpu::CommandEncoder) {
        let (colors, depths) = (vec![None; self.targets.len()], vec![None; self.depths.len()]);
        let mut clears = Clears { colors, depths };
        let shares_pass = |a: &Command, b: &Command| match (*a, *b) {
            (Command::Draw(a), Command::Draw(b)) => self.drawings[a].into == self.drawings[b].into,
            _ => false,
        };
        for run in self.commands.chunk_by(shares_pass) {
            match run[0] {
                Command::Clear { target, color } => clears.colors[target] = Some(color),
                Command::ClearDepth { depth, value } => clears.depths[depth] = Some(value),
                Command::Copy { from, to } => {
                    self.clear_others(encoder, &mut clears, Attachments::default());
                    let [from, to] = [from, to].map(|target| self.targets[target].as_image_copy());
                    encoder.copy_texture_to_texture(from, to, from.texture.size());
                }
                Command::Draw(first) => {
                    let into = self.drawings[first].into;
                    self.clear_others(encoder, &mut clears, into);
                    let mut pass = self.begin(encoder, &mut clears, into);
                    for drawing in &self.drawings[first..first + run.len()] {
                        drawing.draw(&mut pass);
                    }
                }
            }
        }
        self.clear_others(encoder, &mut clears, Attachments::default());
    }

    /// Does the clears of the targets that are not among `into`, since those may be sampled.
    fn clear_others(
        &self,
        encoder: &mut wgpu::CommandEncoder,
        clears: &mut Clears,
        into: Attachments,
    ) {
        for target in 0..self.targets.len() {
            if clears.colors[target].is_some() && !into.colors.contains(&Some(target)) {
                let alone = Attachments { colors: [Some(target), None, None, None], depth: None };
                self.begin(encoder, clears, alone);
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

/// Without the gaps at its end.
pub fn up_to_last(targets: &[Option<usize>]) -> &[Option<usize>] {
    &targets[..targets.iter().rposition(Option::is_some).map_or(0, |last| last + 1)]
}
