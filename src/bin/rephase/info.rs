//! `rephase info`: lists what an input needs from its host.

use std::collections::{HashMap, VecDeque};
use std::path::PathBuf;

use anyhow::Result;
use rephase::{
    Effect, EffectTranslation, Frame, Parameter, ShaderKind, TextureKind, TextureSlot,
    TranslatedStage,
};
use serde_json::Value;

use crate::common::flags::ShaderFlags;
use crate::common::input::Input;
use crate::common::output;
use crate::common::report::{Reported, Reporter};

/// How many numbers of a parameter's value are shown.
const SHOWN_NUMBERS: usize = 16;
/// A longer name juts out of its column.
const NAME_COLUMN: usize = 40;

/// List what a shader or an effect needs: techniques, passes, parameters and textures
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  rephase info shaders/duotone.fx
  rephase info phong.fx --scene-template > phong.toml")]
pub struct Args {
    /// A shader or an effect, as text or compiled; `-` is standard input
    input: PathBuf,
    /// Print the mesh, textures and values that `run` picks when it has no scene, as a scene to edit
    #[arg(long)]
    scene_template: bool,
    #[command(flatten)]
    shader: ShaderFlags,
}

pub fn run(args: &Args, reporter: Reporter) -> Result<()> {
    let input = Input::new(&args.input, &args.shader);
    let effect = input.effect()?;
    let (scene, options) = (input.bare_scene()?, args.shader.options());
    if args.scene_template {
        let frame = Frame::new(&effect, &scene, &options, &input)?;
        return output::print(frame.scene_template().as_bytes());
    }
    let translated = effect.translate(&scene, &options, &input)?;
    let text = if reporter.is_json() {
        format!("{}\n", translated.to_json())
    } else {
        let sections = [
            section("techniques", techniques(&effect, &translated)),
            section("shaders", translated.stages().iter().flat_map(stage).collect()),
            section("parameters (--set NAME=VALUE)", effect.parameters().map(parameter).collect()),
            section(
                "textures (--texture NAME=FILE)",
                effect.textures().iter().map(texture).collect(),
            ),
        ];
        sections.into_iter().flatten().collect::<Vec<_>>().join("\n")
    };
    reporter.report(translated.warnings());
    output::print(text.as_bytes())?;
    let errors: Vec<_> =
        translated.stages().iter().filter_map(|shader| shader.translation.as_ref().err()).collect();
    errors.iter().for_each(|error| reporter.report(error.diagnostics()));
    if errors.is_empty() { Ok(()) } else { Err(Reported.into()) }
}

/// A heading over two columns; nothing if there are no rows.
fn section(heading: &str, rows: Vec<[String; 2]>) -> Option<String> {
    let width = rows.iter().map(|[name, _]| name.len()).max()?.min(NAME_COLUMN);
    let line = |[name, text]: &[String; 2]| {
        format!("  {name:width$}  {text}").trim_end().replace(char::is_control, "\u{fffd}") + "\n"
    };
    Some(format!("{heading}\n{}", rows.iter().map(line).collect::<String>()))
}

fn techniques(effect: &Effect, translated: &EffectTranslation) -> Vec<[String; 2]> {
    let mut stages = HashMap::new();
    for rephase::TranslatedPass { technique, name: pass, vertex, pixel, .. } in translated.passes()
    {
        let names: Vec<_> = vertex.into_iter().chain([pixel]).map(|stage| &*stage.name).collect();
        stages.entry((technique, pass)).or_insert_with(VecDeque::new).push_back(names.join(", "));
    }
    let mut rows = Vec::new();
    for technique in effect.techniques() {
        rows.push([technique.name.clone(), String::new()]);
        rows.extend(technique.passes.iter().map(|pass| {
            // Two passes may have one name.
            let names =
                stages.get_mut(&(&technique.name, &pass.name)).and_then(VecDeque::pop_front);
            [format!("  pass {}", pass.name), names.unwrap_or("(not translated)".to_owned())]
        }));
    }
    rows
}

fn kind_name(kind: TextureKind) -> &'static str {
    match kind {
        TextureKind::Cube => "cube",
        TextureKind::D3 => "3d",
        _ => "2d",
    }
}

/// The short form of what `--reflect` says.
fn stage(stage: &TranslatedStage) -> Vec<[String; 2]> {
    let Ok(translation) = &stage.translation else {
        return vec![[stage.name.clone(), "(faulty)".to_owned()]];
    };
    let all = translation.to_json();
    let text = |value: &Value| value.as_str().unwrap_or_default().to_owned();
    let named = |what: String, item: &Value| match item["name"].as_str() {
        Some(name) => format!("{what} = {name}"),
        None => what,
    };
    let list = |items: &Value, show: &dyn Fn(&Value) -> String| {
        items.as_array().into_iter().flatten().map(show).collect::<Vec<_>>().join(", ")
    };
    let constants = match translation.assembly().map(|shader| (shader.kind(), shader.version())) {
        Some((ShaderKind::Pixel, (1, _))) => {
            list(&all["constants"], &|item| named(text(&item["register"]), item))
        }
        _ => list(&all["uniforms"]["members"], &|item| text(&item["name"])),
    };
    let sampled = |item: &Value| format!("stage {} ({})", item["index"], text(&item["kind"]));
    let flags = ["discards", "writes_depth"].into_iter().filter(|&key| all[key] == true);
    let flags: String = flags.map(|key| format!("; {}", key.replace('_', " "))).collect();
    let rows = [
        [stage.name.clone(), translation.profile() + &flags],
        ["  inputs".to_owned(), list(&all["inputs"], &|item| text(&item["name"]))],
        ["  samples".to_owned(), list(&all["stages"], &|item| named(sampled(item), item))],
        ["  uniforms".to_owned(), constants],
    ];
    rows.into_iter().filter(|[_, text]| !text.is_empty()).collect()
}

fn parameter(parameter: &Parameter) -> [String; 2] {
    let short = |&number: &f64| {
        if number.fract() == 0.0 { number.to_string() } else { (number as f32).to_string() }
    };
    let mut text = parameter.type_name.clone();
    text.extend(parameter.semantic.iter().map(|semantic| format!(" : {semantic}")));
    let default = &parameter.default;
    if default.len() > 4 && default.iter().all(|&number| number == 0.0) {
        text += " = all 0";
    } else {
        let numbers: Vec<_> = default.iter().take(SHOWN_NUMBERS).map(short).collect();
        text += &format!(" = {}", numbers.join(", "));
        text.extend((default.len() > SHOWN_NUMBERS).then_some(", ..."));
    }
    text.extend(
        parameter.range.map(|[low, high]| format!("; from {} to {}", short(&low), short(&high))),
    );
    text.extend(parameter.is_color.then_some("; a colour"));
    text.extend(parameter.label.iter().map(|label| format!("; \"{label}\"")));
    [parameter.name.clone(), text]
}

fn texture(slot: &TextureSlot) -> [String; 2] {
    let details: Vec<_> =
        slot.kind.map(kind_name).into_iter().chain(slot.file.as_deref()).collect();
    [slot.name.clone(), details.join("; ")]
}
