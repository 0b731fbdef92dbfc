//! The flags that several subcommands take.

use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use rephase::{Effect, Options, PhaseAlpha, Scene, ShaderKind, TextureKind, Value};

#[derive(Clone, clap::Args)]
#[command(next_help_heading = "Shader")]
pub struct ShaderFlags {
    /// What ps_1_4's `phase` does to alpha: reset it to 0, or keep it as Wine and DXVK do
    #[arg(long, value_name = "MODE", default_value = "zero", value_parser = phase_alpha())]
    pub phase_alpha: PhaseAlpha,
    /// Make every warning an error
    #[arg(long)]
    pub strict: bool,
    /// Define a macro; the value is 1 if none is given
    #[arg(short = 'D', value_name = "NAME[=VALUE]", value_parser = define)]
    pub defines: Vec<(String, String)>,
    /// Also look for includes in this folder
    #[arg(short = 'I', value_name = "DIR")]
    pub include_folders: Vec<PathBuf>,
    /// Say what kind of texture a stage has, where the shader does not declare it
    #[arg(long = "stage", value_name = "N=2d|cube|3d", value_parser = stage)]
    pub stages: Vec<(usize, TextureKind)>,
    /// Clamp each result of ps_1_x assembly to ±X as period hardware did: 1 on the first cards, 8 on ps_1_4 cards
    #[arg(long, value_name = "X", value_parser = max_value, allow_negative_numbers = true)]
    pub max_value: Option<f32>,
    /// Use only this technique of an effect; `info` lists them
    #[arg(long, value_name = "NAME")]
    pub technique: Option<String>,
    /// The vertex shader that goes with a lone pixel shader
    #[arg(long, value_name = "FILE")]
    pub vertex_shader: Option<String>,
    /// The function to compile in a lone HLSL file [default: the only one that can be meant]
    #[arg(long, value_name = "NAME")]
    pub function: Option<String>,
    /// What to compile that function as, from vs_1_1 and ps_1_1 to vs_3_0 and ps_3_0
    #[arg(long, value_name = "PROFILE")]
    pub profile: Option<String>,
}

#[derive(Clone, Default, clap::Args)]
#[command(next_help_heading = "Scene")]
pub struct SceneFlags {
    /// A TOML file of textures, constants, states, a mesh and a camera; `info --scene-template`
    /// prints one to start from [default: NAME.toml beside the input]
    #[arg(long, value_name = "FILE")]
    pub scene: Option<PathBuf>,
    /// A PNG, JPEG, BMP, TGA or DDS file for stage N, or for the effect's texture NAME
    #[arg(long = "texture", value_name = "N|NAME=FILE", value_parser = pair)]
    pub textures: Vec<(String, String)>,
    /// Set a parameter (tint=1,0,0,1), a constant or an input (c0=1,0.5,0,1), or any scene key
    /// (stage.0.filter=linear, camera.eye=0,1,-3, vertex_constants.c0=WorldViewProjection)
    #[arg(long = "set", value_name = "KEY=VALUE", value_parser = pair)]
    pub settings: Vec<(String, String)>,
    /// The picture's size [default: that of stage 0's texture, else 256x256]
    #[arg(long, value_name = "WxH", value_parser = size)]
    pub size: Option<[u32; 2]>,
    /// Draw on a quad, plane, cube, sphere, torus or knot, or on a .x, OBJ or glTF file
    #[arg(long, value_name = "SHAPE|FILE")]
    pub mesh: Option<String>,
    /// The time, for the parameters that follow it [default: 0]
    #[arg(long, value_name = "SECONDS", value_parser = time, allow_negative_numbers = true)]
    pub time: Option<f32>,
}

/// An input with all that it takes to draw it.
#[derive(Clone, clap::Args)]
pub struct DrawFlags {
    /// A shader or an effect, as text or compiled; `-` is standard input
    pub input: PathBuf,
    #[command(flatten)]
    pub scene: SceneFlags,
    #[command(flatten)]
    pub shader: ShaderFlags,
}

impl ShaderFlags {
    pub fn options(&self) -> Options {
        let mut options = Options::default();
        options.phase_alpha = self.phase_alpha;
        options.strict = self.strict;
        options.max_value = self.max_value;
        for &(stage, kind) in &self.stages {
            options.set_texture_kind(stage, kind);
        }
        options
    }
}

impl SceneFlags {
    pub fn apply(&self, effect: &Effect, scene: &mut Scene) -> Result<(), rephase::Error> {
        if let Some(size) = self.size {
            scene.set("size", size.map(|side| side as f32))?;
        }
        if let Some(mesh) = &self.mesh {
            scene.set("mesh", mesh.as_str())?;
        }
        if let Some(time) = self.time {
            scene.set("time", time)?;
        }
        for (target, file) in &self.textures {
            let key = match target.parse::<u32>() {
                Ok(_) => format!("stage.{target}.texture"),
                Err(_) => format!("textures.{target}"),
            };
            scene.set(&key, file.as_str())?;
        }
        for (name, value) in &self.settings {
            let (key, value) = (key_of(name, effect), Value::parse(value));
            match scene.set(&key, value.clone()) {
                // No parameter takes such a value, so the name is more likely a misspelt key.
                Err(_) if key.starts_with("parameters.") && !is_parameter(name, effect) => {
                    scene.set(name, value)?;
                }
                result => result?,
            }
        }
        Ok(())
    }
}

fn is_parameter(name: &str, effect: &Effect) -> bool {
    effect.parameters().any(|parameter| parameter.name == name)
}

/// The scene key that `--set NAME=` means. The input's own parameters come first.
fn key_of(name: &str, effect: &Effect) -> String {
    let register = name.to_ascii_lowercase();
    let number = register.strip_prefix(['c', 'i', 'b', 'v', 't']);
    if is_parameter(name, effect) {
        format!("parameters.{name}")
    } else if name.contains('.') || Scene::is_key(name) {
        name.to_owned()
    } else if number.is_none_or(|number| number.parse::<u16>().is_err()) {
        let is_texture = effect.textures().iter().any(|texture| texture.name == name);
        format!("{}.{name}", if is_texture { "textures" } else { "parameters" })
    } else if register.starts_with(['v', 't']) {
        format!("inputs.{register}")
    } else if effect.single_shader_kind() == Some(ShaderKind::Vertex) {
        format!("vertex_constants.{register}")
    } else {
        format!("constants.{register}")
    }
}

fn phase_alpha() -> impl TypedValueParser<Value = PhaseAlpha> {
    PossibleValuesParser::new(["zero", "keep"])
        .map(|mode| if mode == "keep" { PhaseAlpha::Keep } else { PhaseAlpha::Zero })
}

fn define(text: &str) -> Result<(String, String), &'static str> {
    let (name, value) = text.split_once('=').unwrap_or((text, "1"));
    let word = name.split('(').next().unwrap_or(name);
    let is_name = word.starts_with(|c: char| !c.is_ascii_digit())
        && word.chars().all(|c| c.is_ascii_alphanumeric() || c == '_');
    is_name
        .then(|| (name.to_owned(), value.to_owned()))
        .ok_or("write it as `QUALITY` or `QUALITY=2`")
}

fn pair(text: &str) -> Result<(String, String), &'static str> {
    let pair = text.split_once('=').filter(|(key, value)| !key.is_empty() && !value.is_empty());
    pair.map(|(key, value)| (key.trim().to_owned(), value.to_owned()))
        .ok_or("write a name, `=` and a value")
}

fn stage(text: &str) -> Result<(usize, TextureKind), &'static str> {
    let (stage, kind) = text.split_once('=').unwrap_or_default();
    let kind = match kind.to_ascii_lowercase().as_str() {
        "2d" => Some(TextureKind::D2),
        "cube" => Some(TextureKind::Cube),
        "3d" | "volume" => Some(TextureKind::D3),
        _ => None,
    };
    stage
        .parse()
        .ok()
        .filter(|&stage| stage < 16)
        .zip(kind)
        .ok_or("write a stage from 0 to 15 and its kind, as in `3=cube`")
}

fn max_value(text: &str) -> Result<f32, &'static str> {
    text.parse()
        .ok()
        .filter(|limit: &f32| limit.is_finite() && *limit > 0.0)
        .ok_or("write a number above 0, such as 1 or 8")
}

fn time(text: &str) -> Result<f32, &'static str> {
    text.parse().ok().filter(|time: &f32| time.is_finite()).ok_or("write seconds, such as 1.5")
}

fn size(text: &str) -> Result<[u32; 2], &'static str> {
    two_numbers(text, &['x', 'X', '×']).ok_or("write a width and a height, as in `640x480`")
}

/// One too large for a `u32` is left for the caller to refuse, with its own limit.
pub fn two_numbers(text: &str, separators: &[char]) -> Option<[u32; 2]> {
    let number = |digits: &str| {
        digits.trim().parse().ok().map(|number: u64| number.try_into().unwrap_or(u32::MAX))
    };
    let (first, second) = text.split_once(separators)?;
    Some([number(first)?, number(second)?])
}
