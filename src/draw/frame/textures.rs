//! Gives each sampled stage of a frame its texture, or a stand-in.

use std::collections::HashMap;
use std::sync::Arc;

use super::Draw;
use crate::draw::bind::{Binder, Step};
use crate::effect::Selected;
use crate::ir::layout::SAMPLER_STAGES;
use crate::ir::options::Options;
use crate::ir::state::{Keyword, MipFilter, TextureKind};
use crate::scene::texture::Texture;
use crate::text::diagnostic::{Code, Diagnostic, Draft, Error, Severity};

#[derive(Default)]
pub struct Textures {
    pub list: Vec<(Arc<Texture>, usize)>,
    /// Test pictures by their variant, and black textures.
    stand_ins: HashMap<(TextureKind, Option<usize>), Arc<Texture>>,
}

impl Textures {
    /// The kinds of the textures that shape the step's pixel stage.
    pub fn kinds(
        &self,
        binder: &mut Binder,
        step: &Step,
        base: &Options,
    ) -> Result<[Option<TextureKind>; SAMPLER_STAGES], Error> {
        let mut kinds = [None; SAMPLER_STAGES];
        for n in binder.undeclared_stages(step) {
            kinds[n] = binder.picture(step, n)?.map(|texture| texture.kind);
            let asked = base.stages.get(n).and_then(|stage| stage.kind);
            if let Some((asked, bound)) =
                asked.zip(kinds[n]).filter(|(asked, bound)| asked != bound)
            {
                let error = misfit(binder, step, n, [asked, bound], Severity::Error);
                return Err(error
                    .with_help("leave out `--stage`, or give a texture of that kind")
                    .into());
            }
            // Fixed function skips a stage with nothing on it, unless a test picture stands in.
            if step.pixel == Selected::FixedFunction && !binder.scene.is_dressed {
                kinds[n] = kinds[n].or(binder.declared_kind(step, n));
            }
        }
        Ok(kinds)
    }

    pub fn bind(
        &mut self,
        binder: &mut Binder,
        draw: &Draw,
    ) -> Result<[Option<usize>; SAMPLER_STAGES], Error> {
        let mut sampled = [None; SAMPLER_STAGES];
        // The interpreter of ps_1_x also samples what the result does not depend on.
        if draw.pixel.code.ps1().is_some() {
            sampled
                .iter_mut()
                .zip(&draw.options.stages)
                .for_each(|(kind, stage)| *kind = stage.kind);
        }
        let mut is_live = [false; SAMPLER_STAGES];
        for sampler in draw.stages().flat_map(|bound| &bound.layout.samplers) {
            (sampled[sampler.stage], is_live[sampler.stage]) = (Some(sampler.kind), true);
        }
        let (step, mut indices) = (&draw.step, [None; SAMPLER_STAGES]);
        for (n, kind) in sampled.into_iter().enumerate() {
            let Some(kind) = kind else { continue };
            let texture = match binder.picture(step, n)? {
                Some(texture) if texture.kind == kind => texture,
                Some(texture) => {
                    let warning = misfit(binder, step, n, [kind, texture.kind], Severity::Warning);
                    binder.say(
                        warning.with_help("give a texture of the kind that the shader samples"),
                    );
                    self.stand_in(binder, step, n, kind)
                }
                None => {
                    if is_live[n] {
                        say_unbound(binder, draw, n);
                    }
                    self.stand_in(binder, step, n, kind)
                }
            };
            indices[n] = Some(self.index(texture, step.state.stages[n].mip_filter));
        }
        Ok(indices)
    }

    /// Adds the texture to the frame's, unless it is there with as many levels.
    fn index(&mut self, texture: Arc<Texture>, mip_filter: MipFilter) -> usize {
        let levels = if mip_filter == MipFilter::None { 1 } else { texture.levels.len() };
        let is_same =
            |known: &(Arc<Texture>, usize)| Arc::ptr_eq(&known.0, &texture) && known.1 == levels;
        self.list.iter().position(is_same).unwrap_or_else(|| {
            self.list.push((texture, levels));
            self.list.len() - 1
        })
    }

    /// What a stage with no texture shows.
    fn stand_in(
        &mut self,
        binder: &Binder,
        step: &Step,
        stage: usize,
        kind: TextureKind,
    ) -> Arc<Texture> {
        // One texture variable shows one picture, on whichever stages it is.
        let slot = |n: usize| step.slots[n].map(|(slot, _)| slot);
        let first_stage =
            (0..stage).find(|&n| slot(n).is_some() && slot(n) == slot(stage)).unwrap_or(stage);
        let variant = (!binder.scene.is_dressed).then_some(first_stage);
        let make = || match variant {
            Some(variant) => Arc::new(Texture::test_picture(kind, variant)),
            None => Arc::new(Texture::opaque_black(kind)),
        };
        self.stand_ins.entry((kind, variant)).or_insert_with(make).clone()
    }
}

fn say_unbound(binder: &mut Binder, draw: &Draw, stage: usize) {
    if binder.scene.is_dressed {
        return binder.warn_unbound(&draw.step, draw.pixel.code.stage(), stage);
    }
    let message = "each sampled stage with no texture shows a built-in test picture";
    let note = Diagnostic::new(Severity::Note, Code::UnboundStage, message);
    binder.say(note.with_help("give your own with `--texture 0=FILE`, or in a scene"));
}

fn misfit(
    binder: &Binder,
    step: &Step,
    stage: usize,
    kinds: [TextureKind; 2],
    severity: Severity,
) -> Diagnostic {
    let [asked, bound] = kinds.map(Keyword::word);
    let message = format!("stage {stage} is to be `{asked}`, but its texture is `{bound}`");
    binder.at_sample(step, stage, |span| Draft::new(severity, Code::Texture, span, message))
}
