//! Translates every shader of an effect, each with the state of the passes that use it.

use std::collections::{HashMap, HashSet};

use super::{Binder, Kinds, Step, Translated, Values, distinct};
use crate::effect::{Effect, Selected, Technique};
use crate::emit::stage::StageTranslation;
use crate::emit::translation::Translation;
use crate::ir::layout::Port;
use crate::ir::options::Options;
use crate::ir::semantic::ShaderKind;
use crate::ir::state::State;
use crate::scene::Scene;
use crate::text::Resolver;
use crate::text::diagnostic::{Diagnostic, Error, Severity};

/// The translations of an effect's shaders.
#[derive(Debug)]
pub struct EffectTranslation<'a> {
    pub(crate) effect: &'a Effect,
    pub(crate) values: Values,
    pub(crate) techniques: Vec<(&'a Technique, Vec<LinkedPass>)>,
    /// A lone pixel shader with the scene's vertex shader.
    pub(crate) lone: Option<LinkedPass>,
    shaders: Vec<TranslatedShader>,
    stages: Vec<TranslatedStage>,
    warnings: Vec<Diagnostic>,
}

/// A step, with the index of each of its stages.
#[derive(Debug)]
pub(crate) struct LinkedPass {
    pub step: Step,
    pub pixel: usize,
    pub vertex: Option<usize>,
}

/// One ps_1_x shader of an effect, translated.
#[derive(Debug)]
#[non_exhaustive]
pub struct TranslatedShader {
    /// The shader's name. Where a later pass uses it with a state that changes its code (an alpha
    /// test, say), there is a second translation, with `_technique_pass` after the name.
    pub name: String,
    /// The translation, or what is wrong with the shader.
    pub translation: Result<Translation, Error>,
}

/// One vertex or pixel stage of an effect, translated from any language.
#[derive(Debug)]
#[non_exhaustive]
pub struct TranslatedStage {
    /// As that of a [`TranslatedShader`]. A fixed-function stage is named after its first pass.
    pub name: String,
    /// Which of the two it is.
    pub kind: ShaderKind,
    /// The translation, or what is wrong with the shader.
    pub translation: Result<StageTranslation, Error>,
}

/// One pass of an effect, with the two stages that link in it.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct TranslatedPass<'a> {
    /// The name of its technique.
    pub technique: &'a str,
    /// Its own name.
    pub name: &'a str,
    /// There is none if its vertex shader cannot be used and is left out.
    pub vertex: Option<&'a TranslatedStage>,
    /// Its pixel shader, or fixed function.
    pub pixel: &'a TranslatedStage,
}

impl EffectTranslation<'_> {
    /// Every translation of a ps_1_x shader, those that passes use first.
    pub fn shaders(&self) -> &[TranslatedShader] {
        &self.shaders
    }

    /// Every stage: both of each pass, and then the shaders that no pass uses.
    pub fn stages(&self) -> &[TranslatedStage] {
        &self.stages
    }

    /// Every pass, technique by technique.
    pub fn passes(&self) -> impl Iterator<Item = TranslatedPass<'_>> {
        self.techniques.iter().flat_map(move |(technique, passes)| {
            passes.iter().map(move |pass| TranslatedPass {
                technique: &technique.name,
                name: &pass.step.name,
                vertex: pass.vertex.map(|index| &self.stages[index]),
                pixel: &self.stages[pass.pixel],
            })
        })
    }

    /// Warnings and notes about the effect. Each translation has its own besides.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }

    /// All that there is to say, each thing once: about the effect, and about every stage.
    pub fn diagnostics(&self) -> Vec<Diagnostic> {
        let of_stages = self.stages.iter().flat_map(|stage| match &stage.translation {
            Ok(translation) => translation.warnings(),
            Err(error) => error.diagnostics(),
        });
        distinct(self.warnings.iter().chain(of_stages).cloned())
    }
}

/// What a stage is made from: a program's index, or `None` for fixed function.
type Origin = (ShaderKind, Option<usize>);

/// All that a stage's code can depend on.
#[derive(PartialEq)]
struct Key {
    options: Options,
    kinds: Kinds,
    /// A ps_1_x shader has all of it in its options.
    state: Option<State>,
    wanted: Option<Vec<Port>>,
}

struct Translator<'a> {
    binder: Binder<'a>,
    base: &'a Options,
    /// Whether a fault in anything but ps_1_x is only a warning.
    is_lenient: bool,
    lone: Option<LinkedPass>,
    shaders: Vec<TranslatedShader>,
    stages: Vec<TranslatedStage>,
    /// What each has been translated for, and the index of that stage unless it was left out.
    variants: HashMap<Origin, Vec<(Key, Option<usize>)>>,
    /// The stage with this program and this WGSL.
    texts: HashMap<(Option<usize>, String), usize>,
    /// In lower case, as names become file names.
    names: HashSet<String>,
}

impl Effect {
    /// Translates every pass and shader, or those of the technique that `scene` names. The scene adds
    /// the state that shapes a shader; `resolver` reads the start of its textures, to learn their kind.
    ///
    /// # Errors
    /// If the scene names what the effect lacks, or if the effect has a warning and `options` is
    /// strict. A faulty shader is no error here: see [`TranslatedStage::translation`].
    pub fn translate(
        &self,
        scene: &Scene,
        options: &Options,
        resolver: &dyn Resolver,
    ) -> Result<EffectTranslation<'_>, Error> {
        options.validate()?;
        let binder = Binder::new(self, scene, resolver)?;
        let named = binder.named_technique();
        let mut translator = Translator {
            is_lenient: named.map_or(!self.shaders.is_empty(), |named| binder.has_ps1(named)),
            binder,
            base: options,
            lone: None,
            shaders: Vec::new(),
            stages: Vec::new(),
            variants: HashMap::new(),
            texts: HashMap::new(),
            names: self.programs.iter().map(|program| program.name.to_ascii_lowercase()).collect(),
        };
        let mut techniques = Vec::new();
        for technique in &self.techniques {
            if named.is_none_or(|named| std::ptr::eq(named, technique)) {
                let steps = translator.binder.steps(technique).into_iter();
                let passes = steps.filter_map(|step| translator.pass(step, &technique.name));
                techniques.push((technique, passes.collect::<Vec<_>>()));
            }
        }
        match named {
            Some(named) if translator.stages.is_empty() => {
                return Err(translator.binder.unusable(named));
            }
            Some(_) => {}
            None => (0..self.programs.len()).for_each(|index| translator.unless_used(index)),
        }
        let Translator { mut binder, lone, shaders, stages, .. } = translator;
        let warnings = binder.finish([], options.strict)?;
        techniques.retain(|(_, passes)| !passes.is_empty());
        Ok(EffectTranslation {
            effect: self,
            values: binder.values,
            techniques,
            lone,
            shaders,
            stages,
            warnings,
        })
    }
}

impl Translator<'_> {
    fn pass(&mut self, step: Step, technique: &str) -> Option<LinkedPass> {
        let pixel = self.stage(&step, technique, ShaderKind::Pixel, None)?;
        let wanted = self.stages[pixel].translation.as_ref().ok();
        let wanted = wanted.map(|translation| translation.layout().inputs.clone());
        let vertex = self.stage(&step, technique, ShaderKind::Vertex, wanted);
        if let Some(Ok(vertex)) = vertex.map(|index| &self.stages[index].translation) {
            self.binder.warn_unwritten(&step, vertex);
        }
        Some(LinkedPass { step, pixel, vertex })
    }

    /// A shader that no pass uses is translated alone, or with the scene's vertex shader.
    fn unless_used(&mut self, index: usize) {
        let program = self.binder.program(index);
        let (kind, is_harmless) = (program.kind, program.code.is_err() && program.listed.is_none());
        if self.variants.contains_key(&(kind, Some(index)))
            || is_harmless && !self.binder.effect.is_single_shader()
        {
            return;
        }
        let step = self.binder.lone_step(index);
        if kind == ShaderKind::Pixel && step.vertex != Selected::FixedFunction {
            let pass = self.pass(step, "");
            self.lone = self.lone.take().or(pass);
        } else {
            self.stage(&step, "", kind, None);
        }
    }

    /// The index of the step's stage, which is translated unless an earlier step needed the same.
    fn stage(
        &mut self,
        step: &Step,
        technique: &str,
        kind: ShaderKind,
        wanted: Option<Vec<Port>>,
    ) -> Option<usize> {
        let program = match if kind == ShaderKind::Pixel { step.pixel } else { step.vertex } {
            Selected::FixedFunction => None,
            Selected::Program(index) => Some(index),
            Selected::Unusable => return None,
        };
        let kinds = self.binder.kinds(step, self.base);
        let is_ps1 = kind == ShaderKind::Pixel && self.binder.is_ps1(step.pixel);
        let key = Key {
            options: self.binder.options(step, self.base, &kinds),
            kinds: if is_ps1 { Kinds::default() } else { kinds },
            state: (!is_ps1).then(|| step.state.clone()),
            wanted,
        };
        let is_faulty = program.is_some_and(|index| self.binder.program(index).code.is_err());
        let variants = self.variants.entry((kind, program)).or_default();
        let index = match variants.iter().find(|(known, _)| is_faulty || *known == key) {
            Some(&(_, index)) => index,
            None => {
                let translated = match kind {
                    ShaderKind::Pixel => self.binder.pixel_stage(step, &key.options, &kinds),
                    ShaderKind::Vertex => {
                        self.binder.vertex_stage(step, &key.options, key.wanted.as_deref(), None)
                    }
                };
                let index = self.add(translated, (kind, program), is_ps1, [technique, &step.name]);
                self.variants.entry((kind, program)).or_default().push((key, index));
                index
            }
        }?;
        if is_ps1 && let Ok(translation) = &self.stages[index].translation {
            self.binder.warn_misplaced(step, translation);
        }
        Some(index)
    }

    /// Keeps a new translation, and gives its index. `pass` has the technique's name and its own.
    fn add(
        &mut self,
        translated: Result<Translated, Error>,
        (kind, program): Origin,
        is_ps1: bool,
        pass: [&str; 2],
    ) -> Option<usize> {
        if self.is_lenient
            && !is_ps1
            && let Err(error) = &translated
        {
            for fault in error.errors() {
                let warning = Diagnostic { severity: Severity::Warning, ..fault.clone() };
                self.binder.say(warning.with_help("this shader is left out"));
            }
            return None;
        }
        let first = self.variants[&(kind, program)].iter().find_map(|&(_, index)| index);
        if let (Ok(Translated::Other(stage)), Some(first)) = (&translated, first)
            && let Some(twin) = self.twin(stage, program, first)
        {
            return Some(twin);
        }
        let name = self.name((kind, program), first.is_some(), pass);
        if is_ps1 {
            let ps1 = translated.as_ref().map(|translated| translated.ps1().cloned());
            let translation = ps1.map_err(Error::clone).transpose()?;
            self.shaders.push(TranslatedShader { name: name.clone(), translation });
        }
        let translation = translated.map(|translated| match translated {
            Translated::Ps1(translation) => translation.stage,
            Translated::Other(stage) => stage,
        });
        self.stages.push(TranslatedStage { name, kind, translation });
        Some(self.stages.len() - 1)
    }

    /// An earlier stage with the same code. Most states change none, and only the text can tell.
    fn twin(
        &mut self,
        stage: &StageTranslation,
        program: Option<usize>,
        first: usize,
    ) -> Option<usize> {
        if !self.texts.values().any(|&known| known == first) {
            let text = self.stages[first].translation.as_ref().ok()?.to_wgsl().ok()?;
            self.texts.insert((program, text), first);
        }
        let index =
            *self.texts.entry((program, stage.to_wgsl().ok()?)).or_insert(self.stages.len());
        (index < self.stages.len()).then_some(index)
    }

    fn name(
        &mut self,
        (kind, program): Origin,
        is_variant: bool,
        [technique, pass]: [&str; 2],
    ) -> String {
        let own = program.map(|index| &self.binder.program(index).name);
        let is_guest = program.is_some_and(|index| self.binder.guest_at(index).is_some());
        let mut name = match (own, kind) {
            (Some(own), _) if !is_variant && !is_guest => return own.clone(),
            (Some(own), _) if !is_variant => format!("{own}_vs"),
            (Some(own), _) => format!("{own:.64}_{technique:.64}_{pass:.64}"),
            (None, ShaderKind::Pixel) => format!("{technique:.64}_{pass:.64}_fixed_ps"),
            (None, ShaderKind::Vertex) => format!("{technique:.64}_{pass:.64}_fixed_vs"),
        };
        name = name.replace(|c: char| !c.is_ascii_alphanumeric(), "_");
        while !self.names.insert(name.to_ascii_lowercase()) {
            name = format!("{name}_{}", self.stages.len());
        }
        name
    }
}
