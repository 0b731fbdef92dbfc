//! Builds a frame: gives each pass its stages, its geometry, its textures and its targets.

use std::collections::HashMap;
use std::sync::Arc;

use super::targets::Targets;
use super::textures::Textures;
use super::{Bound, Command, Draw, Frame, Geometry, Quad, Shaded, TargetFormat, quad, stand_ins};
use crate::draw::bind::{Binder, Ground, Order, Step, Surfaces, Task};
use crate::effect::{Effect, Selected, Technique};
use crate::ir::interface::Uniforms;
use crate::ir::options::Options;
use crate::ir::state::{Cull, FogMode};
use crate::scene::Scene;
use crate::scene::mesh::Mesh;
use crate::text::Resolver;
use crate::text::diagnostic::Error;

const DEFAULT_SIZE: [u32; 2] = [256, 256];

impl Frame {
    /// Picks a technique, loads its textures and its mesh through `resolver`, and translates its
    /// shaders. Unless the scene comes from a file, stand-ins take the place of what it leaves out.
    ///
    /// # Errors
    /// If the scene names what the effect lacks, a file cannot be read, a shader to be drawn is
    /// faulty, or there is a warning and `options` is strict.
    pub fn new(
        effect: &Effect,
        scene: &Scene,
        options: &Options,
        resolver: &dyn Resolver,
    ) -> Result<Self, Error> {
        options.validate()?;
        let mut binder = Binder::new(effect, scene, resolver)?;
        binder.load_scene()?;
        let technique = binder.choose();
        let size = settle_size(&mut binder, technique)?;
        binder.place_camera()?;

        let (steps, orders) = (binder.drawn_steps(technique)?, binder.orders(technique)?);
        let mut builder = Builder {
            binder,
            base: options,
            quads: HashMap::new(),
            textures: Textures::default(),
            targets: Targets::new(size, scene.clear),
            draws: Vec::new(),
        };
        builder.follow(&orders, &steps)?;
        let Builder { mut binder, textures, mut targets, mut draws, .. } = builder;
        if !draws.iter().any(Draw::needs_depth) {
            targets.drop_depths();
            draws.iter_mut().for_each(|draw| draw.depth = None);
        }
        targets.check_depths()?;
        binder.note_idle_guest(&steps);
        binder.note_idle_textures(|given| {
            textures.list.iter().any(|used| Arc::ptr_eq(&used.texture, given))
        });
        let stand_ins = stand_ins::find(&mut binder, &mut draws, textures.stand_ins)?;
        for draw in &mut draws {
            draw.fill_uniforms(&binder.values);
            if let Some(Shaded { vertex, mesh }) = draw.shaded() {
                binder.note_missing_attributes(&draw.step, &vertex.layout, mesh);
            }
        }
        let stages = draws.iter().flat_map(Draw::stages);
        let of_stages = stages.flat_map(|bound| bound.code.stage().warnings().to_vec());
        Ok(Self {
            warnings: binder.finish(of_stages, options.strict)?,
            size,
            clear: scene.clear,
            clear_depth: scene.clear_depth.unwrap_or(1.0),
            draws,
            textures: textures.list,
            targets: targets.list,
            depths: targets.depths,
            commands: targets.commands,
            values: binder.values,
            technique: technique.map(|technique| technique.name.clone()),
            stand_ins,
            source: effect.original_text(),
        })
    }
}

/// The picture's size: the scene's, or on the quad that of stage 0's picture. Parameters can depend
/// on both sizes, but no binding depends on such a parameter.
fn settle_size(binder: &mut Binder, technique: Option<&Technique>) -> Result<[u32; 2], Error> {
    let first = binder.drawn_steps(technique)?.remove(0);
    let image = binder
        .picture(&first, 0)?
        .or_else(|| binder.first_given_picture().filter(|_| !binder.is_ps1(first.pixel)));
    let image_size = image.map(|texture| texture.size());
    let is_flat = first.ground != Ground::Mesh;
    let size = binder.scene.size.or(image_size.filter(|_| is_flat)).unwrap_or(DEFAULT_SIZE);
    binder.set_sizes(size, image_size.unwrap_or(size));
    Ok(size)
}

struct Builder<'a> {
    binder: Binder<'a>,
    base: &'a Options,
    /// By the size of the target that each is shifted for.
    quads: HashMap<Option<[u32; 2]>, Arc<Mesh>>,
    textures: Textures,
    targets: Targets,
    draws: Vec<Draw>,
}

impl Builder<'_> {
    fn follow(&mut self, orders: &[Order], steps: &[Step]) -> Result<(), Error> {
        for order in orders {
            self.targets.declare(&mut self.binder, order.surfaces)?;
        }
        for &Order { ref task, surfaces } in orders {
            match *task {
                Task::ClearColor(color) => {
                    let targets = self.targets.colors(surfaces).into_iter().flatten();
                    targets.for_each(|target| self.targets.clear(target, color));
                }
                Task::ClearDepth(value) => {
                    let depth = self.targets.depth(surfaces, value);
                    self.targets.commands.push(Command::ClearDepth { depth, value });
                }
                Task::Pass(index, ref counters) => {
                    if let Some(step) = steps.iter().find(|step| step.index == index) {
                        self.draw(Step { counters: counters.clone(), ..step.clone() }, surfaces)?;
                    }
                }
                Task::Backdrop => {
                    let picture = self.textures.backdrop(&mut self.binder, surfaces.colors[0])?;
                    self.draw(Step::showing(picture), surfaces)?;
                }
            }
        }
        Ok(())
    }

    fn draw(&mut self, mut step: Step, surfaces: Surfaces) -> Result<(), Error> {
        let (colors, size) = (self.targets.colors(surfaces), self.targets.size_of(surfaces));
        self.binder.note_idle_vertex_shader(&step);
        if step.ground == Ground::Quad {
            (step.vertex, step.state.cull) = (Selected::FixedFunction, Cull::None);
        }
        step.state.cube_seams = self.binder.scene.cube_seams.unwrap_or(true);
        step.aim_at(size);
        let kinds = self.textures.kinds(&mut self.binder, &self.targets, &step, self.base)?;
        let binder = &mut self.binder;
        let mut options = binder.options(&step, self.base, &kinds);
        // Only into a target of bytes does ps_1_x take the short way, with no vertex stage.
        let has_bytes =
            colors[0].is_some_and(|first| self.targets.list[first].format == TargetFormat::Unorm8);
        let quad_shader =
            binder.ps1(&step).filter(|_| step.ground == Ground::Quad && has_bytes).cloned();
        if quad_shader.is_none() && options.fog && step.state.table_fog != FogMode::Linear {
            options.fog_curve = step.state.table_fog;
        }
        let pixel = Bound::new(binder.pixel_stage(&step, &options, &kinds)?);
        if let Some(translation) = pixel.code.ps1() {
            binder.warn_misplaced(&step, translation.stage());
            binder.note_overruled_constants(translation.shader());
        }
        let geometry = match quad_shader {
            Some(shader) => {
                let corners = quad::corners(binder.scene, &step, &binder.values);
                Geometry::Quad(Box::new(Quad { shader, uniforms: Uniforms::default(), corners }))
            }
            None => Geometry::Mesh(self.shaded(&step, &options, &pixel, size)?),
        };
        let colors = self.attach(colors, &pixel, &mut step);
        let depth =
            Some(self.targets.depth(surfaces, self.binder.scene.clear_depth.unwrap_or(1.0)));
        let mut draw =
            Draw { step, options, pixel, geometry, textures: Default::default(), colors, depth };
        draw.textures = self.textures.bind(&mut self.binder, &mut self.targets, &draw)?;
        self.targets.commands.push(Command::Draw(self.draws.len()));
        self.draws.push(draw);
        Ok(())
    }

    /// Keeps the targets that the pixel stage writes, and fits them and the step to each other.
    fn attach(
        &mut self,
        colors: [Option<usize>; 4],
        pixel: &Bound,
        step: &mut Step,
    ) -> [Option<usize>; 4] {
        let is_written =
            |n: usize| pixel.layout.outputs.iter().any(|port| port.location as usize == n);
        let colors = std::array::from_fn(|n| colors[n].filter(|_| is_written(n)));
        for (mask, target) in step.state.color_write.iter_mut().zip(colors) {
            let Some(target) = target else { continue };
            *mask &= self.targets.list[target].channels;
            if step.state.blending {
                self.targets.allow_blending(target);
            }
        }
        colors
    }

    /// Where the scene has no mesh, a stand-in takes the quad's place later.
    fn shaded(
        &mut self,
        step: &Step,
        options: &Options,
        pixel: &Bound,
        size: [u32; 2],
    ) -> Result<Shaded, Error> {
        let (scene, shifted_for) =
            (self.binder.scene, Some(size).filter(|_| step.ground != Ground::Screen));
        let mesh = match &self.binder.mesh {
            Some(mesh) if step.ground == Ground::Mesh => mesh,
            _ => self
                .quads
                .entry(shifted_for)
                .or_insert_with(|| Arc::new(quad::mesh(scene, shifted_for))),
        };
        let (mesh, wanted) = (mesh.clone(), Some(&pixel.layout.inputs[..]));
        let vertex = Bound::new(self.binder.vertex_stage(step, options, wanted, Some(&mesh))?);
        self.binder.warn_unwritten(step, vertex.code.stage());
        Ok(Shaded { vertex, mesh })
    }
}
