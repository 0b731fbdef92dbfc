//! Translates every shader of an effect, each with the state of the pass that uses it.

use std::collections::HashSet;

use super::{Binder, Step};
use crate::effect::{Effect, Technique};
use crate::emit::translation::Translation;
use crate::ir::options::Options;
use crate::scene::Scene;
use crate::text::Resolver;
use crate::text::diagnostic::{Diagnostic, Error};

/// The translations of an effect's shaders.
#[derive(Debug)]
pub struct EffectTranslation<'a> {
    pub(crate) effect: &'a Effect,
    pub(crate) shaders: Vec<TranslatedShader>,
    /// Each technique with its steps, and the index in `shaders` of each step's translation.
    pub(crate) techniques: Vec<(&'a Technique, Vec<(Step, usize)>)>,
    warnings: Vec<Diagnostic>,
}

/// One shader of an effect, translated.
#[derive(Debug)]
#[non_exhaustive]
pub struct TranslatedShader {
    /// The shader's name. Where a later pass uses it with a state that changes its code (an alpha
    /// test, say), there is a second translation, with `_technique_pass` after the name.
    pub name: String,
    /// The translation, or what is wrong with the shader.
    pub translation: Result<Translation, Error>,
}

impl EffectTranslation<'_> {
    /// Every translation, those that passes use first.
    pub fn shaders(&self) -> &[TranslatedShader] {
        &self.shaders
    }

    /// Warnings and notes about the effect. Each translation has its own besides.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }
}

struct Translator<'a> {
    binder: Binder<'a>,
    base: &'a Options,
    shaders: Vec<TranslatedShader>,
    /// For each shader of the effect: the options of its translations, and their indices.
    variants: Vec<Vec<(Option<Options>, usize)>>,
    /// In lower case, as names become file names.
    names: HashSet<String>,
}

impl Effect {
    /// Translates every shader, or those of the technique that `scene` names. The scene adds the
    /// state that shapes a shader; `resolver` reads the start of its textures, to learn their kind.
    ///
    /// # Errors
    /// If the scene names what the effect lacks, or if the effect has a warning and `options` is
    /// strict. A faulty shader is no error here: see [`TranslatedShader::translation`].
    pub fn translate(
        &self,
        scene: &Scene,
        options: &Options,
        resolver: &dyn Resolver,
    ) -> Result<EffectTranslation<'_>, Error> {
        options.validate()?;
        let mut translator = Translator {
            binder: Binder::new(self, scene, resolver)?,
            base: options,
            shaders: Vec::new(),
            variants: vec![Vec::new(); self.shaders.len()],
            names: self.shaders.iter().map(|shader| shader.name.to_ascii_lowercase()).collect(),
        };
        let named = translator.binder.named_technique()?;
        let wanted = |technique: &&Technique| {
            named.is_none_or(|named| std::ptr::eq(named, *technique)) && technique.has_assembly()
        };
        let mut techniques = Vec::new();
        for technique in self.techniques.iter().filter(wanted) {
            let steps = translator.binder.steps(technique);
            let indices: Vec<_> =
                steps.iter().map(|step| translator.step(step, &technique.name)).collect();
            techniques.push((technique, steps.into_iter().zip(indices).collect()));
        }
        for shader in 0..self.shaders.len() {
            if named.is_none() && translator.variants[shader].is_empty() {
                let step = translator.binder.lone_step(shader);
                translator.step(&step, "");
            }
        }
        let warnings = translator.binder.finish([], options.strict)?;
        Ok(EffectTranslation { effect: self, shaders: translator.shaders, techniques, warnings })
    }
}

impl Translator<'_> {
    /// The index of the step's translation, which is made unless an earlier step needed the same.
    fn step(&mut self, step: &Step, technique: &str) -> usize {
        let named = &self.binder.effect.shaders[step.shader];
        let options = named.shader.as_ref().ok().map(|shader| {
            let unknown = |n: usize| {
                self.base.stages[n].kind.is_none() && shader.program().first_sample_of(n).is_some()
            };
            let kinds =
                std::array::from_fn(|n| unknown(n).then(|| self.binder.kind(step, n)).flatten());
            self.binder.options(step, shader, self.base, kinds)
        });
        let known = self.variants[step.shader].iter().find(|(known, _)| *known == options);
        let index = match known {
            Some(&(_, index)) => index,
            None => self.add_variant(step, technique, options),
        };
        if let Ok(translation) = &self.shaders[index].translation {
            self.binder.warn_misplaced(step, translation);
        }
        index
    }

    /// `options` is `None` for a faulty shader.
    fn add_variant(&mut self, step: &Step, technique: &str, options: Option<Options>) -> usize {
        let (named, index) = (&self.binder.effect.shaders[step.shader], self.shaders.len());
        let mut name = named.name.clone();
        if !self.variants[step.shader].is_empty() {
            name = format!("{name:.64}_{technique:.64}_{:.64}", step.name);
            while !self.names.insert(name.to_ascii_lowercase()) {
                name = format!("{name}_{index}");
            }
        }
        let translation = match &named.shader {
            Ok(shader) => {
                self.binder.translate(step, shader, options.as_ref().unwrap_or(self.base))
            }
            Err(error) => Err(error.clone()),
        };
        self.variants[step.shader].push((options, index));
        self.shaders.push(TranslatedShader { name, translation });
        index
    }
}
