//! Builds a frame: gives each pass its stages, its geometry and its textures.

use std::sync::Arc;

use super::textures::Textures;
use super::{Bound, Draw, Frame, Geometry, Quad, Shaded, quad};
use crate::draw::bind::{Binder, Ground, Step};
use crate::effect::{Effect, Selected};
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
    /// shaders.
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
        // Parameters can depend on the size of stage 0's picture, but no binding on a parameter.
        let first = binder.drawn_steps(technique)?.remove(0);
        let image_size = binder.picture(&first, 0)?.map(|texture| texture.size());
        let is_flat = first.ground != Ground::Mesh;
        let size = scene.size.or(image_size.filter(|_| is_flat)).unwrap_or(DEFAULT_SIZE);
        binder.set_sizes(size, image_size.unwrap_or(size));
        binder.find_stand_ins(technique);
        binder.place_camera()?;
        let steps = binder.drawn_steps(technique)?;

        let quad = Arc::new(quad::mesh(scene, size));
        let mut builder = Builder { binder, base: options, quad, textures: Textures::default() };
        let draws: Vec<_> =
            steps.into_iter().map(|step| builder.draw(step)).collect::<Result<_, _>>()?;
        let Builder { mut binder, textures, .. } = builder;
        let stages = draws.iter().flat_map(Draw::stages);
        let of_stages = stages.flat_map(|bound| bound.code.stage().warnings().to_vec());
        Ok(Self {
            warnings: binder.finish(of_stages, options.strict)?,
            size,
            clear: scene.clear,
            clear_depth: scene.clear_depth.unwrap_or(1.0),
            draws,
            textures: textures.list,
            values: binder.values,
            source: effect.original_text(),
        })
    }
}

struct Builder<'a> {
    binder: Binder<'a>,
    base: &'a Options,
    quad: Arc<Mesh>,
    textures: Textures,
}

impl Builder<'_> {
    fn draw(&mut self, mut step: Step) -> Result<Draw, Error> {
        let binder = &mut self.binder;
        binder.note_idle_vertex_shader(&step);
        if step.ground == Ground::Quad {
            (step.vertex, step.state.cull) = (Selected::FixedFunction, Cull::None);
        }
        step.state.cube_seams = binder.scene.cube_seams.unwrap_or(true);
        step.aim_at(binder.values.size);
        let kinds = self.textures.kinds(binder, &step, self.base)?;
        let mut options = binder.options(&step, self.base, &kinds);
        let on_corners = binder.ps1(&step).filter(|_| step.ground == Ground::Quad).cloned();
        if on_corners.is_none() && options.fog && step.state.fog_modes[0] != FogMode::Linear {
            options.fog_curve = step.state.fog_modes[0];
        }
        let pixel = Bound::new(binder.pixel_stage(&step, &options, &kinds)?);
        if let Some(translation) = pixel.code.ps1() {
            binder.warn_misplaced(&step, translation.stage());
            binder.note_overruled_constants(translation.shader());
        }
        let geometry = match on_corners {
            Some(shader) => {
                let corners = quad::corners(binder.scene, &step, &binder.values);
                Geometry::Quad(Box::new(Quad { shader, uniforms: Uniforms::default(), corners }))
            }
            None => Geometry::Mesh(self.shaded(&step, &options, &pixel)?),
        };
        let mut draw = Draw { step, options, pixel, geometry, textures: Default::default() };
        draw.textures = self.textures.bind(&mut self.binder, &draw)?;
        draw.fill_uniforms(&self.binder.values);
        Ok(draw)
    }

    fn shaded(&mut self, step: &Step, options: &Options, pixel: &Bound) -> Result<Shaded, Error> {
        let mesh = self.binder.mesh.as_ref().filter(|_| step.ground == Ground::Mesh);
        let mesh = mesh.unwrap_or(&self.quad).clone();
        let wanted = Some(&pixel.layout.inputs[..]);
        let vertex = Bound::new(self.binder.vertex_stage(step, options, wanted, Some(&mesh))?);
        self.binder.warn_unwritten(step, vertex.code.stage());
        self.binder.note_missing_attributes(step, &vertex.layout, &mesh);
        Ok(Shaded { vertex, mesh })
    }
}
