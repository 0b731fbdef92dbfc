//! Builds a frame: gives each pass its translation, its textures and the quad's corners.

use std::collections::HashMap;
use std::sync::Arc;

use super::{Draw, Frame};
use crate::asm::program::STAGES;
use crate::draw::bind::{Binder, Step};
use crate::effect::Effect;
use crate::emit::translation::Translation;
use crate::ir::interface::{FIRST_TEXCOORD, FOG_LOCATION};
use crate::ir::options::Options;
use crate::ir::state::{Keyword, MipFilter, TextureKind};
use crate::scene::texture::Texture;
use crate::scene::{Corners, Scene};
use crate::text::Resolver;
use crate::text::diagnostic::{Code, Diagnostic, Draft, Error, Severity};

const DEFAULT_SIZE: [u32; 2] = [256, 256];
const TEXCOORDS: Corners<[f32; 4]> =
    [[0., 0., 0., 1.], [1., 0., 0., 1.], [0., 1., 0., 1.], [1., 1., 0., 1.]];

impl Frame {
    /// Picks a technique, loads its textures through `resolver`, and translates its shaders.
    ///
    /// # Errors
    /// If the scene names what the effect lacks, a texture cannot be read, a shader to be drawn is
    /// faulty, or there is a warning and `options` is strict.
    pub fn new(
        effect: &Effect,
        scene: &Scene,
        options: &Options,
        resolver: &dyn Resolver,
    ) -> Result<Self, Error> {
        let mut binder = Binder::new(effect, scene, resolver)?;
        binder.load_scene()?;
        // Parameters can depend on the size of stage 0's picture, but no binding on a parameter.
        let first = binder.chosen_steps()?.remove(0);
        let image_size = binder.picture(&first, 0)?.map(|texture| texture.size());
        let size = scene.size.or(image_size).unwrap_or(DEFAULT_SIZE);
        binder.set_parameters(image_size.or(Some(size)));

        let steps = binder.chosen_steps()?;
        let mut builder =
            Builder { binder, base: options, textures: Vec::new(), stand_ins: HashMap::new() };
        let draws =
            steps.into_iter().map(|step| builder.draw(step)).collect::<Result<Vec<_>, _>>()?;
        let Builder { mut binder, textures, .. } = builder;
        let parameters =
            effect.parameters.iter().cloned().zip(std::mem::take(&mut binder.values)).collect();
        let warnings = binder.finish(
            draws.iter().flat_map(|draw| draw.translation.warnings().to_vec()),
            options.strict,
        )?;
        Ok(Self {
            size,
            clear: scene.clear,
            clear_depth: scene.clear_depth.unwrap_or(1.0),
            draws,
            textures,
            parameters,
            warnings,
        })
    }
}

struct Builder<'a> {
    binder: Binder<'a>,
    base: &'a Options,
    textures: Vec<(Arc<Texture>, usize)>,
    /// Test pictures by their variant, and black textures.
    stand_ins: HashMap<(TextureKind, Option<usize>), Arc<Texture>>,
}

impl Builder<'_> {
    fn draw(&mut self, step: Step) -> Result<Draw, Error> {
        let shader =
            self.binder.effect.shaders[step.shader].shader.as_ref().map_err(Error::clone)?;
        let mut pictures: [Option<Arc<Texture>>; STAGES] = Default::default();
        for (n, picture) in pictures.iter_mut().enumerate() {
            let Some(span) = shader.program().first_sample_of(n) else { continue };
            *picture = self.binder.picture(&step, n)?;
            if let (Some(asked), Some(bound)) = (self.base.stages[n].kind, picture)
                && asked != bound.kind
            {
                let message = format!(
                    "stage {n} is to be `{}`, but its texture is `{}`",
                    asked.word(),
                    bound.kind.word()
                );
                let error = Draft::error(Code::Texture, span, message)
                    .help("leave out `--stage`, or give a texture of that kind");
                return Err(shader.with_locator(|locator| error.finish(locator)).into());
            }
        }
        let kinds = pictures.each_ref().map(|picture| picture.as_ref().map(|texture| texture.kind));
        let options = self.binder.options(&step, shader, self.base, kinds);
        let translation = self.binder.translate(&step, shader, &options)?;
        self.binder.warn_misplaced(&step, &translation);
        self.binder.note_overruled_constants(shader);

        let textures = std::array::from_fn(|n| {
            let kind = options.stages[n].kind?;
            let texture =
                pictures[n].take().unwrap_or_else(|| self.stand_in(&step, &translation, n, kind));
            Some(self.texture_index(texture, step.state.stages[n].mip_filter))
        });
        let vertices = std::array::from_fn(|corner| {
            std::array::from_fn(|location| self.input(&step, location, corner))
        });
        Ok(Draw { step, options, translation, textures, vertices })
    }

    /// Adds the texture to the frame's, unless it is there with as many levels.
    fn texture_index(&mut self, texture: Arc<Texture>, mip_filter: MipFilter) -> usize {
        let levels = if mip_filter == MipFilter::None { 1 } else { texture.levels.len() };
        let is_same =
            |known: &(Arc<Texture>, usize)| Arc::ptr_eq(&known.0, &texture) && known.1 == levels;
        self.textures.iter().position(is_same).unwrap_or_else(|| {
            self.textures.push((texture, levels));
            self.textures.len() - 1
        })
    }

    /// What a stage with no texture shows.
    fn stand_in(
        &mut self,
        step: &Step,
        translation: &Translation,
        stage: usize,
        kind: TextureKind,
    ) -> Arc<Texture> {
        // One texture variable shows one picture, on whichever stages it is.
        let slot = |n: usize| step.slots[n].map(|(slot, _)| slot);
        let first_stage =
            (0..stage).find(|&n| slot(n).is_some() && slot(n) == slot(stage)).unwrap_or(stage);
        let variant = (!self.binder.scene.is_dressed).then_some(first_stage);
        if translation.lowered.usage.stages[stage].is_some() {
            if variant.is_some() {
                let note = Diagnostic::new(
                    Severity::Note,
                    Code::UnboundStage,
                    "each sampled stage with no texture shows a built-in test picture",
                );
                self.binder
                    .say(note.with_help("give your own with `--texture 0=FILE`, or in a scene"));
            } else {
                self.binder.warn_unbound(step, translation, stage);
            }
        }
        let make = || match variant {
            Some(variant) => Arc::new(Texture::test_picture(kind, variant)),
            None => Arc::new(Texture::opaque_black(kind)),
        };
        self.stand_ins.entry((kind, variant)).or_insert_with(make).clone()
    }

    fn input(&self, step: &Step, location: usize, corner: usize) -> [f32; 4] {
        let scene = self.binder.scene;
        if location == FOG_LOCATION {
            let factor = scene.fog_factors.map_or(step.state.fog_factor(), |all| all[corner]);
            return [factor, 0.0, 0.0, 0.0];
        }
        match (scene.inputs[location], location) {
            (Some(corners), FIRST_TEXCOORD..) => corners[corner],
            // Direct3D clamps a colour as it leaves the vertex stage, before it is interpolated.
            (Some(corners), _) => corners[corner].map(|channel| channel.clamp(0.0, 1.0)),
            (None, 0) => [1.0; 4],
            (None, 1) => [0.0; 4],
            (None, _) => TEXCOORDS[corner],
        }
    }
}
