//! `rephase info`

use std::path::PathBuf;

use anyhow::Result;
use rephase::{Effect, Parameter, PassShader, TextureKind, TextureSlot, TranslatedShader};

use crate::common::flags::ShaderFlags;
use crate::common::input::{self, Input};
use crate::common::output;
use crate::common::report::{Reported, Reporter};

/// List what a shader or an effect needs: techniques, passes, parameters and textures
#[derive(clap::Args)]
#[command(after_help = "Example:\n  rephase info shaders/duotone.fx")]
pub struct Args {
    /// A shader as text or bytecode, or an effect; `-` is standard input
    input: PathBuf,
    #[command(flatten)]
    shader: ShaderFlags,
}

pub fn run(args: &Args, reporter: &Reporter) -> Result<()> {
    let mut input = Input::new(&args.input, &args.shader);
    let effect = input.parse(&input::read(input.path)?)?;
    let translated =
        effect.translate(&input.scene(&effect, None)?, &args.shader.options(), &input)?;
    let text = if reporter.is_json() {
        format!("{}\n", translated.to_json())
    } else {
        let sections = [
            section("techniques", techniques(&effect)),
            section("shaders", translated.shaders().iter().map(shader).collect()),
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
    let errors: Vec<_> = translated
        .shaders()
        .iter()
        .filter_map(|shader| shader.translation.as_ref().err())
        .collect();
    errors.iter().for_each(|error| reporter.report(error.diagnostics()));
    if errors.is_empty() { Ok(()) } else { Err(Reported.into()) }
}

/// A heading over two columns; nothing if there are no rows.
fn section(heading: &str, rows: Vec<[String; 2]>) -> Option<String> {
    let width = rows.iter().map(|[name, _]| name.len()).max()?.min(40);
    let line = |[name, text]: &[String; 2]| {
        format!("  {name:width$}  {text}").trim_end().replace(char::is_control, "\u{fffd}") + "\n"
    };
    Some(format!("{heading}\n{}", rows.iter().map(line).collect::<String>()))
}

fn techniques(effect: &Effect) -> Vec<[String; 2]> {
    let mut rows = Vec::new();
    for technique in effect.techniques() {
        rows.push([technique.name.clone(), String::new()]);
        rows.extend(technique.passes.iter().map(|pass| {
            let shader = match pass.shader {
                PassShader::Assembly(index) => &effect.shaders()[index].name,
                PassShader::FixedFunction => "(fixed function; cannot be drawn)",
                PassShader::Hlsl => "(HLSL; cannot be drawn)",
                _ => "(no ps_1_x shader; cannot be drawn)",
            };
            [format!("  pass {}", pass.name), shader.to_owned()]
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

fn shader(shader: &TranslatedShader) -> [String; 2] {
    let Ok(translation) = &shader.translation else {
        return [shader.name.clone(), "(faulty)".to_owned()];
    };
    let ((major, minor), interface) = (translation.shader().version(), translation.interface());
    let named = |what: String, name: &Option<String>| match name {
        Some(name) => format!("{what} = {name}"),
        None => what,
    };
    let stages = interface.stages.iter().map(|stage| {
        named(format!("stage {} ({})", stage.index, kind_name(stage.kind)), &stage.name)
    });
    let constants = interface
        .constants
        .iter()
        .map(|constant| named(format!("c{}", constant.index), &constant.name));
    let effects = [(interface.discards, "discards"), (interface.writes_depth, "writes depth")];
    let groups: [Vec<String>; 5] = [
        vec![format!("ps_{major}_{minor}")],
        interface.inputs.iter().map(|input| input.name.to_owned()).collect(),
        stages.collect(),
        constants.collect(),
        effects.into_iter().filter(|&(does, _)| does).map(|(_, what)| what.to_owned()).collect(),
    ];
    let groups: Vec<_> =
        groups.iter().filter(|group| !group.is_empty()).map(|group| group.join(", ")).collect();
    [shader.name.clone(), groups.join("; ")]
}

fn parameter(parameter: &Parameter) -> [String; 2] {
    let short = |&number: &f64| {
        if number.fract() == 0.0 { number.to_string() } else { (number as f32).to_string() }
    };
    let mut text = format!(
        "{} = {}",
        parameter.type_name,
        parameter.default.iter().map(short).collect::<Vec<_>>().join(", ")
    );
    text.extend(parameter.range.map(|[low, high]| format!("; from {low} to {high}")));
    text.extend(parameter.is_color.then_some("; a colour"));
    text.extend(parameter.label.iter().map(|label| format!("; \"{label}\"")));
    [parameter.name.clone(), text]
}

fn texture(slot: &TextureSlot) -> [String; 2] {
    let details: Vec<_> =
        slot.kind.map(kind_name).into_iter().chain(slot.file.as_deref()).collect();
    [slot.name.clone(), details.join("; ")]
}
