//! An effect under a scene, with nothing left to look up: what the GPU, the interpreter and a web
//! page all draw.

mod picture;

use std::collections::HashMap;
use std::sync::Arc;

pub use picture::Picture;

use crate::bind::{Binder, Step};
use crate::diagnostic::{Code, Diagnostic, Draft, Error, Severity};
use crate::effect::{Effect, Parameter};
use crate::interface::{FIRST_TEXCOORD, FOG_LOCATION, INPUTS, Uniforms};
use crate::options::Options;
use crate::program::STAGES;
use crate::scene::{Corners, Scene};
use crate::source::Resolver;
use crate::state::{Keyword, MipFilter, TextureKind};
use crate::texture::Texture;
use crate::translation::Translation;

#[cfg(any(feature = "gpu", feature = "json"))]
pub(crate) const VERTEX_WGSL: &str = include_str!("quad.wgsl");
const DEFAULT_SIZE: [u32; 2] = [256, 256];
const TEXCOORDS: Corners<[f32; 4]> =
    [[0., 0., 0., 1.], [1., 0., 0., 1.], [0., 1., 0., 1.], [1., 1., 0., 1.]];

/// Everything needed to draw an effect under a scene.
#[derive(Debug)]
pub struct Frame {
    pub(crate) size: [u32; 2],
    pub(crate) clear: [f32; 4],
    pub(crate) clear_depth: f32,
    pub(crate) draws: Vec<Draw>,
    /// Each with the number of its levels in use. A stage that does not mipmap sees only the first.
    pub(crate) textures: Vec<(Arc<Texture>, usize)>,
    /// Each with its value.
    pub(crate) parameters: Vec<(Parameter, Vec<f64>)>,
    warnings: Vec<Diagnostic>,
}

/// One pass of a frame.
#[derive(Debug)]
pub(crate) struct Draw {
    pub step: Step,
    pub options: Options,
    pub translation: Translation,
    /// For each stage that the source samples, an index of the frame's textures.
    pub textures: [Option<usize>; STAGES],
    /// The inputs by location, at each corner. The fog factor is an x.
    pub vertices: Corners<[[f32; 4]; INPUTS.len()]>,
}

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

    /// The width and the height of the picture.
    pub fn size(&self) -> [u32; 2] {
        self.size
    }

    /// Warnings and notes about the effect, the scene and the shaders that are drawn.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }

    /// The shader of each pass, in the order that they draw.
    pub fn translations(&self) -> impl Iterator<Item = &Translation> {
        self.draws.iter().map(|draw| &draw.translation)
    }

    pub(crate) fn needs_depth(&self) -> bool {
        self.draws
            .iter()
            .any(|draw| draw.step.state.depth_test || draw.translation.lowered.usage.writes_depth)
    }
}

impl Draw {
    pub fn uniforms(&self) -> Uniforms {
        let state = &self.step.state;
        let mut uniforms = Uniforms::default();
        (uniforms.c, uniforms.alpha_ref, uniforms.fog_color) =
            (state.constants, state.alpha_ref.into(), state.fog_color);
        uniforms
            .c
            .as_flattened_mut()
            .iter_mut()
            .filter(|_| self.options.host_clamps)
            .for_each(|value| *value = value.clamp(-1.0, 1.0));
        for (n, stage) in state.stages.iter().enumerate() {
            let [m00, m01, m10, m11, scale, offset] = stage.bump;
            uniforms.bump_matrix[n] = [m00, m01, m10, m11];
            uniforms.bump_luminance[n] = [scale, offset, 0.0, 0.0];
            uniforms.border_color[n] = stage.border_color;
        }
        uniforms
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
            if let Some((asked, bound)) = self.base.stages[n]
                .kind
                .zip(picture.as_deref())
                .filter(|(asked, bound)| *asked != bound.kind)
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
            let levels = if step.state.stages[n].mip_filter == MipFilter::None {
                1
            } else {
                texture.levels.len()
            };
            let known = self
                .textures
                .iter()
                .position(|known| Arc::ptr_eq(&known.0, &texture) && known.1 == levels);
            known.or_else(|| {
                self.textures.push((texture, levels));
                Some(self.textures.len() - 1)
            })
        });
        let vertices = std::array::from_fn(|corner| {
            std::array::from_fn(|location| self.input(&step, location, corner))
        });
        Ok(Draw { step, options, translation, textures, vertices })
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
        let make = || {
            variant
                .map_or_else(
                    || Texture::opaque_black(kind),
                    |variant| Texture::test_picture(kind, variant),
                )
                .into()
        };
        self.stand_ins.entry((kind, variant)).or_insert_with(make).clone()
    }

    fn input(&self, step: &Step, location: usize, corner: usize) -> [f32; 4] {
        let scene = self.binder.scene;
        if location == FOG_LOCATION {
            return [
                scene.fog_factors.map_or(step.state.fog_factor(), |factors| factors[corner]),
                0.0,
                0.0,
                0.0,
            ];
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
