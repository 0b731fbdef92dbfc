//! Reads an input with its scene, and remembers every file that went into it.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use anyhow::Result;
use rephase::{
    Diagnostic, Effect, Error, FileResolver, Frame, ParseOptions, Resolver, Scene, Severity,
};

use super::flags::{SceneFlags, ShaderFlags};
use super::report::file_error;
use super::watch::Watch;

/// One byte more than the library takes, so that it can tell that there was more.
const READ_LIMIT: u64 = (16 << 20) + 1;

pub fn is_standard_stream(path: &Path) -> bool {
    path == Path::new("-")
}

/// The name of an input in diagnostics.
pub fn name_of(path: &Path) -> String {
    if is_standard_stream(path) {
        "<stdin>".to_owned()
    } else {
        path.to_string_lossy().into_owned()
    }
}

/// What files that are made from this input are called, before their extension.
pub fn stem_of(path: &Path) -> String {
    match path.file_stem() {
        Some(stem) if !is_standard_stream(path) => stem.to_string_lossy().into_owned(),
        _ => "shader".to_owned(),
    }
}

pub fn has_extension(path: &Path, extensions: &[&str]) -> bool {
    let found = path.extension().unwrap_or_default();
    extensions.iter().any(|extension| found.eq_ignore_ascii_case(extension))
}

pub fn read_up_to(path: &Path, limit: u64) -> Result<Vec<u8>> {
    let mut bytes = Vec::with_capacity(4096);
    let read = if is_standard_stream(path) {
        io::stdin().take(limit).read_to_end(&mut bytes)
    } else {
        File::open(path).and_then(|file| file.take(limit).read_to_end(&mut bytes))
    };
    read.map_err(|error| {
        let help = if path.is_dir() {
            "give one file; only `translate`, `check` and `run` take a folder"
        } else {
            "check the name"
        };
        file_error(&name_of(path), format!("cannot read `{}`: {error}", name_of(path)), help)
    })?;
    Ok(bytes)
}

pub fn read(path: &Path) -> Result<Vec<u8>> {
    read_up_to(path, READ_LIMIT)
}

/// Says so where a file that does not parse is named like one that a flag takes.
fn misplaced(path: &Path, error: Error) -> Error {
    let (kind, flag) = if has_extension(path, &["x", "obj", "gltf", "glb"]) {
        ("mesh", "--mesh FILE")
    } else if has_extension(path, &["toml"]) {
        ("scene", "--scene FILE")
    } else {
        return error;
    };
    let name = name_of(path);
    let message = format!("`{name}` is no shader or effect, but may be a {kind}");
    let help = format!("name a shader first, and give this as `{flag}`");
    Diagnostic::new(Severity::Error, error.code(), message).in_file(&name).with_help(help).into()
}

pub struct Input<'a> {
    pub path: &'a Path,
    flags: &'a ShaderFlags,
    resolver: FileResolver,
    scene_path: Option<PathBuf>,
    /// Hears of each file before it is read or looked for.
    pub watch: Option<&'a Watch>,
}

impl Resolver for Input<'_> {
    fn read(&self, name: &str, from: &str) -> io::Result<rephase::File> {
        self.read_up_to(name, from, usize::MAX)
    }

    fn read_up_to(&self, name: &str, from: &str, limit: usize) -> io::Result<rephase::File> {
        if let Some(watch) = self.watch {
            watch.add_named(name, from);
        }
        self.resolver.read_up_to(name, from, limit)
    }
}

impl<'a> Input<'a> {
    pub fn new(path: &'a Path, flags: &'a ShaderFlags) -> Self {
        Self::with_resolver(path, flags, FileResolver::new(&flags.include_folders))
    }

    pub fn with_resolver(path: &'a Path, flags: &'a ShaderFlags, resolver: FileResolver) -> Self {
        Self { path, flags, resolver, scene_path: None, watch: None }
    }

    /// Every file that was read or looked for.
    pub fn dependencies(&self) -> Vec<PathBuf> {
        let own = Some(self.path.to_owned()).filter(|path| !is_standard_stream(path));
        own.into_iter().chain(self.scene_path.clone()).chain(self.resolver.dependencies()).collect()
    }

    pub fn parse(&self, bytes: &[u8]) -> Result<Effect, Error> {
        let name = name_of(self.path);
        let mut options = ParseOptions::new(&name).resolver(self);
        for (name, value) in &self.flags.defines {
            options = options.define(name, value);
        }
        if let Some(profile) = &self.flags.profile {
            options = options.profile(profile);
        }
        if let Some(function) = &self.flags.function {
            options = options.function(function);
        }
        Effect::parse_with(bytes, &options)
    }

    /// Reads the input, and parses it.
    pub fn effect(&self) -> Result<Effect> {
        Ok(self.parse(&read(self.path)?).map_err(|error| misplaced(self.path, error))?)
    }

    /// The scene file, with the flags on top.
    pub fn scene(&mut self, effect: &Effect, flags: &SceneFlags) -> Result<Scene> {
        let mut scene = self.scene_file(flags.scene.as_deref())?.unwrap_or_default();
        flags.apply(effect, &mut scene)?;
        self.with_choices(scene)
    }

    /// For a subcommand that takes neither a scene file nor its flags.
    pub fn bare_scene(&self) -> Result<Scene> {
        self.with_choices(Scene::default())
    }

    /// The one that is `named`, or else `NAME.toml` beside the input if it is there.
    fn scene_file(&mut self, named: Option<&Path>) -> Result<Option<Scene>> {
        let beside = Some(self.path.with_extension("toml"))
            .filter(|beside| !is_standard_stream(self.path) && beside != self.path);
        self.scene_path = named.map(Path::to_owned).or(beside);
        let Some(path) = &self.scene_path else { return Ok(None) };
        if let Some(watch) = self.watch {
            watch.add(path);
        }
        if named.is_none() && !path.is_file() {
            return Ok(None);
        }
        Ok(Some(Scene::parse(read(path)?, &name_of(path))?))
    }

    /// Sets the two shader flags that are keys of a scene.
    fn with_choices(&self, mut scene: Scene) -> Result<Scene> {
        if let Some(technique) = &self.flags.technique {
            scene.set("technique", technique.as_str())?;
        }
        if let Some(vertex_shader) = &self.flags.vertex_shader {
            scene.set("vertex_shader", vertex_shader.as_str())?;
        }
        Ok(scene)
    }

    /// Reads all else that goes into the picture.
    pub fn frame(&mut self, effect: &Effect, flags: &SceneFlags) -> Result<Frame> {
        let scene = self.scene(effect, flags)?;
        Ok(Frame::new(effect, &scene, &self.flags.options(), self)?)
    }
}
