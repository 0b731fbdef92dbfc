//! Gives each sampled stage of a frame its texture, its target or a stand-in.

use std::collections::{BTreeMap, HashMap};
use std::sync::Arc;

use super::stand_ins::texture_use;
use super::targets::Targets;
use super::{Draw, PICTURE, Sampled, UsedTexture};
use crate::draw::bind::{Binder, Kinds, Step};
use crate::effect::{Selected, TextureSlot};
use crate::ir::layout::SAMPLER_STAGES;
use crate::ir::options::Options;
use crate::ir::state::fixed::Fixed;
use crate::ir::state::{Keyword, MipFilter, TextureKind};
use crate::scene::texture::{BuiltIn, Texture, Use};
use crate::text::diagnostic::{Code, Diagnostic, Draft, Error, Severity};

#[derive(Default)]
pub struct Textures {
    pub list: Vec<UsedTexture>,
    /// The built-in pictures in use, by the scene's key that would replace each.
    pub stand_ins: BTreeMap<String, BuiltIn>,
    made: HashMap<(Option<BuiltIn>, TextureKind), Arc<Texture>>,
    /// Whether a pass has drawn into the picture.
    has_previous: bool,
}

impl Textures {
    /// The kinds of the textures that shape the step's pixel stage.
    pub fn kinds(
        &self,
        binder: &mut Binder,
        targets: &Targets,
        step: &Step,
        base: &Options,
    ) -> Result<Kinds, Error> {
        let mut kinds = [None; SAMPLER_STAGES];
        for n in binder.undeclared_stages(step) {
            kinds[n] = match self.target_on(binder, targets, step, n) {
                Some(_) => Some(TextureKind::D2),
                None => binder.picture(step, n)?.map(|texture| texture.kind),
            };
            let asked = base.texture_kind(n);
            if let Some((asked, bound)) =
                asked.zip(kinds[n]).filter(|(asked, bound)| asked != bound)
            {
                let error = misfit(binder, step, n, [asked, bound], Severity::Error);
                let help = "leave out `--stage`, or give a texture of that kind";
                return Err(error.with_help(help).into());
            }
            // Fixed function skips a stage with nothing on it. A host would have bound what it asks for.
            if step.pixel == Selected::FixedFunction && !binder.scene.is_from_file {
                let is_asked_for = step.state.fixed.combiners[n] != Fixed::default().combiners[n];
                kinds[n] = kinds[n]
                    .or(binder.declared_kind(step, n))
                    .or(is_asked_for.then_some(TextureKind::D2));
            }
        }
        Ok(kinds)
    }

    /// The target that a stage samples, if it samples one.
    fn target_on(
        &self,
        binder: &Binder,
        targets: &Targets,
        step: &Step,
        stage: usize,
    ) -> Option<usize> {
        let own = step.slots[stage].and_then(|slot| targets.of_slot(slot));
        own.or((self.has_previous && binder.shows_previous_pass(step, stage)).then_some(PICTURE))
    }

    /// What each stage of the draw samples. A target that it also draws into is copied first.
    pub fn bind(
        &mut self,
        binder: &mut Binder,
        targets: &mut Targets,
        draw: &Draw,
    ) -> Result<[Option<Sampled>; SAMPLER_STAGES], Error> {
        let mut kinds = [None; SAMPLER_STAGES];
        // The interpreter of ps_1_x also samples what the result does not depend on.
        if draw.pixel.code.ps1().is_some() {
            kinds.iter_mut().zip(&draw.options.stages).for_each(|(kind, stage)| *kind = stage.kind);
        }
        for sampler in draw.samplers() {
            kinds[sampler.stage] = Some(sampler.kind);
        }
        let mut sampled = [None; SAMPLER_STAGES];
        for (n, kind) in kinds.into_iter().enumerate() {
            let Some(kind) = kind else { continue };
            let target =
                self.target_on(binder, targets, &draw.step, n).filter(|_| kind == TextureKind::D2);
            sampled[n] = Some(match target {
                Some(target) if draw.colors.contains(&Some(target)) => {
                    Sampled::Target(targets.copy(target))
                }
                Some(target) => Sampled::Target(target),
                None => {
                    let texture = self.texture(binder, draw, n, kind)?;
                    Sampled::Texture(self.index(texture, draw.step.state.stages[n].mip_filter))
                }
            });
        }
        self.has_previous |= draw.colors[0] == Some(PICTURE);
        Ok(sampled)
    }

    fn texture(
        &mut self,
        binder: &mut Binder,
        draw: &Draw,
        stage: usize,
        kind: TextureKind,
    ) -> Result<Arc<Texture>, Error> {
        let step = &draw.step;
        let mut picture = binder.picture(step, stage)?;
        if picture.is_none() && binder.shows_previous_pass(step, stage) {
            picture = binder.first_given_picture();
        }
        let sampler = draw.samplers().find(|sampler| sampler.stage == stage);
        let (is_ps1, scene) = (draw.quad().is_some(), binder.scene);
        let is_black = if is_ps1 { scene.is_dressed } else { scene.is_from_file };
        match picture {
            Some(texture) if texture.kind == kind => return Ok(texture),
            Some(texture) => {
                let warning = misfit(binder, step, stage, [kind, texture.kind], Severity::Warning);
                binder.say(warning.with_help("give a texture of the kind that the shader samples"));
            }
            None if is_black && sampler.is_some() => {
                binder.warn_unbound(step, draw.pixel.code.stage(), stage)
            }
            None => {}
        }
        if is_black || sampler.is_none() {
            return Ok(self.made(None, kind));
        }
        // One texture variable shows one picture, on whichever stages it is.
        let is_same = |&n: &usize| step.slots[n].is_some() && step.slots[n] == step.slots[stage];
        let variant = (0..stage).find(is_same).unwrap_or(stage);
        let slot = binder.texture_on(step, stage);
        let key = slot.map_or(format!("stage.{stage}.texture"), key_of);
        let purpose = (!is_ps1).then(|| {
            texture_use(slot, sampler.and_then(|found| found.name.as_deref()), kind, step, stage)
        });
        let built_in = *self.stand_ins.entry(key).or_insert(BuiltIn { purpose, kind, variant });
        Ok(self.made(Some(BuiltIn { kind, ..built_in }), kind))
    }

    /// What stands for the host's scene in a post-process: the picture that was given for the
    /// target, or else any that was given.
    pub fn backdrop(
        &mut self,
        binder: &mut Binder,
        slot: Option<usize>,
    ) -> Result<Arc<Texture>, Error> {
        let mut step = Step::default();
        step.slots[0] = slot;
        let given = binder.picture(&step, 0)?.or_else(|| binder.first_given_picture());
        Ok(given.filter(|texture| texture.kind == TextureKind::D2).unwrap_or_else(|| {
            let built_in = BuiltIn { purpose: Some(Use::Color), kind: TextureKind::D2, variant: 0 };
            if let Some(slot) = binder.texture_on(&step, 0) {
                self.stand_ins.insert(key_of(slot), built_in);
            }
            self.made(Some(built_in), TextureKind::D2)
        }))
    }

    /// A built-in picture, or else black.
    fn made(&mut self, built_in: Option<BuiltIn>, kind: TextureKind) -> Arc<Texture> {
        let make =
            || Arc::new(built_in.map_or_else(|| Texture::opaque_black(kind), BuiltIn::texture));
        self.made.entry((built_in, kind)).or_insert_with(make).clone()
    }

    /// Adds the texture to the frame's, unless it is there with as many levels.
    fn index(&mut self, texture: Arc<Texture>, mip_filter: MipFilter) -> usize {
        let levels = if mip_filter == MipFilter::None { 1 } else { texture.levels.len() };
        let is_same =
            |known: &UsedTexture| Arc::ptr_eq(&known.texture, &texture) && known.levels == levels;
        self.list.iter().position(is_same).unwrap_or_else(|| {
            self.list.push(UsedTexture { texture, levels });
            self.list.len() - 1
        })
    }
}

/// The scene's key for a texture variable.
fn key_of(slot: &TextureSlot) -> String {
    format!("textures.{}", slot.name)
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
