//! Finds and loads the picture for each stage.

use std::collections::HashMap;
use std::sync::Arc;

use super::{Binder, Kinds, Step};
use crate::effect::Selected;
use crate::ir::layout::FIRST_VERTEX_STAGE;
use crate::ir::options::Options;
use crate::ir::state::TextureKind;
use crate::scene::Image;
use crate::scene::texture::{BuiltIn, HEADER_BYTES, Texture};
use crate::text::diagnostic::words::quoted;
use crate::text::diagnostic::{Code, Diagnostic, Error, Locate, Location, Severity};

/// What has been read, by the name asked for and the file that asked.
#[derive(Default)]
pub struct Files {
    textures: HashMap<(String, String), Arc<Texture>>,
    kinds: HashMap<(String, String), Option<TextureKind>>,
}

pub(super) fn asking_file(at: Option<&Location>) -> &str {
    at.map_or("", |at| &at.file)
}

fn key(name: &str, at: Option<&Location>) -> (String, String) {
    (name.to_owned(), asking_file(at).to_owned())
}

fn unreadable(
    severity: Severity,
    name: &str,
    at: Option<&Location>,
    why: &dyn std::fmt::Display,
) -> Diagnostic {
    let message = format!("cannot read the texture {}: {why}", quoted(name));
    Diagnostic::new(severity, Code::Texture, message).at(at.cloned())
}

impl<'a> Binder<'a> {
    /// What the scene gives: for the stage, for its slot by name, or for another stage with that slot.
    pub(super) fn given(&self, step: &Step, stage: usize) -> Option<&'a Image> {
        let scene = self.scene;
        scene.stage_textures.get(stage).and_then(Option::as_ref).or_else(|| {
            let slot = step.slots[stage]?;
            let named =
                scene.textures.iter().rfind(|given| given.name == self.effect.textures[slot].name);
            let mut sharing =
                (0..FIRST_VERTEX_STAGE).filter(|&other| step.slots[other] == Some(slot));
            named
                .map(|given| &given.value)
                .or_else(|| sharing.find_map(|other| scene.stage_textures[other].as_ref()))
        })
    }

    /// The file that the effect itself names for the stage.
    fn suggested(&self, step: &Step, stage: usize) -> Option<Image> {
        let slot = self.texture_on(step, stage)?;
        let name = slot.file.clone()?;
        let at = match self.effect.source.as_ref().zip(slot.named_at) {
            Some((source, span)) => source.locate(span),
            None => Location::whole_file(&self.effect.file),
        };
        Some(Image::File { name, at: Some(at) })
    }

    /// All that the scene gives, but for what a later key has replaced.
    pub(super) fn given_images(&self) -> impl Iterator<Item = &'a Image> + use<'a> {
        let named = &self.scene.textures;
        let latest = named.iter().enumerate().filter(|&(index, given)| {
            named[index + 1..].iter().all(|later| later.name != given.name)
        });
        self.scene.stage_textures.iter().flatten().chain(latest.map(|(_, given)| &given.value))
    }

    /// Loads every texture of the scene, sampled or not, so that a wrong name never goes unnoticed.
    pub fn load_scene(&mut self) -> Result<(), Error> {
        let faults = self.given_images().filter_map(|image| self.load(image).err());
        Error::judge(faults.collect(), false).map(drop)
    }

    pub(super) fn load(&mut self, image: &Image) -> Result<Arc<Texture>, Diagnostic> {
        let (name, at) = match image {
            Image::Loaded(texture) => return Ok(texture.clone()),
            Image::File { name, at } => (name, at.as_ref()),
        };
        let key = key(name, at);
        if let Some(texture) = self.files.textures.get(&key) {
            return Ok(texture.clone());
        }
        let texture = Arc::new(match BuiltIn::named(name) {
            Some(built_in) => built_in.texture(),
            None => self.decode(name, at)?,
        });
        self.files.textures.insert(key, texture.clone());
        Ok(texture)
    }

    fn decode(&mut self, name: &str, at: Option<&Location>) -> Result<Texture, Diagnostic> {
        let file = self.resolver.read(name, asking_file(at)).map_err(|why| {
            let help = BuiltIn::help_for(name).unwrap_or_else(|| match at {
                Some(_) => "check the name; it is relative to the file that gives it".to_owned(),
                None => "check the name".to_owned(),
            });
            unreadable(Severity::Error, name, at, &why).with_help(help)
        })?;
        let texture = Texture::from_file(&file.bytes).map_err(|why| {
            unreadable(Severity::Error, name, at, &why)
                .with_help("save it again as PNG, or as a DDS of a common format")
        })?;
        for remark in &texture.remarks {
            let message = format!("the texture {}: {remark}", quoted(name));
            self.say(Diagnostic::new(Severity::Warning, Code::Texture, message).at(at.cloned()));
        }
        Ok(texture)
    }

    /// The stage's texture. A file that only the effect names may be missing.
    pub fn picture(&mut self, step: &Step, stage: usize) -> Result<Option<Arc<Texture>>, Error> {
        if step.backdrop.is_some() {
            return Ok(step.backdrop.clone());
        }
        if let Some(image) = self.given(step, stage) {
            return Ok(Some(self.load(image)?));
        }
        match self.texture_on(step, stage).and_then(|slot| slot.made(self.effect)) {
            Some(Ok(texture)) => return Ok(Some(texture)),
            Some(Err(fault)) => self.say_draft(fault.recast(Severity::Warning, Code::Texture)),
            None => {}
        }
        let Some(image) = self.suggested(step, stage) else { return Ok(None) };
        match self.load(&image) {
            Ok(texture) => Ok(Some(texture)),
            Err(fault) => {
                self.say(Diagnostic { severity: Severity::Note, help: Vec::new(), ..fault });
                Ok(None)
            }
        }
    }

    /// The kinds of the textures that shape the step's pixel stage, without decoding them.
    pub(super) fn kinds(&mut self, step: &Step, base: &Options) -> Kinds {
        let mut kinds = Kinds::default();
        for n in self.undeclared_stages(step) {
            let asked = base.texture_kind(n);
            kinds[n] = asked.or_else(|| self.kind(step, n));
            if step.pixel == Selected::FixedFunction {
                kinds[n] = kinds[n].or(self.declared_kind(step, n));
            }
        }
        kinds
    }

    /// For a stage that has a texture variable on it: that one's kind, or else 2D.
    pub fn declared_kind(&self, step: &Step, stage: usize) -> Option<TextureKind> {
        self.texture_on(step, stage).map(|slot| slot.kind.unwrap_or_default())
    }

    fn kind(&mut self, step: &Step, stage: usize) -> Option<TextureKind> {
        let given = self.given(step, stage);
        let (name, at) = match given.cloned().or_else(|| self.suggested(step, stage))? {
            Image::Loaded(texture) => return Some(texture.kind),
            Image::File { name, at } => (name, at),
        };
        let key = key(&name, at.as_ref());
        if let Some(built_in) = BuiltIn::named(&name) {
            return Some(built_in.kind);
        }
        if let Some(&kind) = self.files.kinds.get(&key) {
            return kind;
        }
        let head = self.resolver.read_up_to(&name, asking_file(at.as_ref()), HEADER_BYTES);
        if let (Err(why), Some(_)) = (&head, given) {
            let help = format!(
                "so its kind is unknown; check the name, or pass `--stage {stage}=2d`, `cube` or `3d`"
            );
            self.say(unreadable(Severity::Warning, &name, at.as_ref(), why).with_help(help));
        }
        let kind = head.ok().map(|file| Texture::kind_of_file(&file.bytes));
        self.files.kinds.insert(key, kind);
        kind
    }

    /// The first flat picture that the scene gives, to anything.
    pub fn first_given_picture(&mut self) -> Option<Arc<Texture>> {
        let mut textures = self.given_images().filter_map(|image| self.load(image).ok());
        textures.find(|texture| texture.kind == TextureKind::D2)
    }

    /// The texture or the stage that shows the pass before. Without a scene file, it goes by the
    /// name that Morrowind's graphics extender gave it.
    pub fn previous_pass(&self) -> Option<&'a str> {
        let named = self.scene.previous_pass.as_ref().map(|named| named.name.as_str());
        let mut names = self.effect.textures.iter().map(|slot| slot.name.as_str());
        let usual = names.find(|&name| name == "lastpass");
        named.or(usual.filter(|_| !self.scene.is_from_file))
    }

    pub fn shows_previous_pass(&self, step: &Step, stage: usize) -> bool {
        let on_stage = self.texture_on(step, stage).map(|slot| slot.name.as_str());
        self.previous_pass().is_some_and(|name| Some(name) == on_stage || name.parse() == Ok(stage))
    }
}
