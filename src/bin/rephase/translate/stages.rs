//! Turns an input's stages into the contents of files.

use std::path::Path;

use anyhow::Result;
use rephase::{Code, Diagnostic, Effect, EffectTranslation, Severity, ShaderKind};

use super::format::{Format, LISTING_EXTENSION};
use crate::common::batch::{Outcome, Output, Role};
use crate::common::input;

pub fn write(
    path: &Path,
    effect: &Effect,
    translated: &EffectTranslation,
    format: Format,
    outcome: &mut Outcome,
) -> Result<()> {
    if format == Format::Asm
        && let Some(listing) = effect.to_asm()
    {
        let (name, extension, role) = (String::new(), LISTING_EXTENSION, Role::Shader);
        outcome.outputs.push(Output { name, extension, role, bytes: listing.into() });
        outcome.roles.push(role);
        return Ok(());
    }
    write_stages(effect, translated, format, outcome)?;
    if matches!(format, Format::Asm | Format::Bytecode) {
        note_unassembled(path, translated, outcome);
    }
    Ok(())
}

fn write_stages(
    effect: &Effect,
    translated: &EffectTranslation,
    format: Format,
    outcome: &mut Outcome,
) -> Result<()> {
    outcome.is_effect = !effect.is_single_shader();
    for (index, stage) in translated.stages().iter().enumerate() {
        let translation = stage.translation.as_ref().ok();
        let role = if translated.shaders().iter().any(|ps1| ps1.name == stage.name) {
            Role::Ps1
        } else if translation.is_some_and(|stage| stage.is_fixed_function()) {
            Role::FixedFunction
        } else {
            Role::Shader
        };
        let Some(translation) = translation else {
            outcome.roles.push(role);
            continue;
        };
        let Some(bytes) = format.write(translation)? else { continue };
        let name = match stage.kind {
            _ if outcome.is_effect => &stage.name,
            ShaderKind::Vertex if index > 0 => "_vs",
            _ => "",
        };
        let extension = format.extension(stage.kind);
        outcome.roles.push(role);
        outcome.outputs.push(Output { name: name.to_owned(), extension, role, bytes });
        if outcome.reflection.is_some() {
            let entry_point = format.entry_point(translation)?;
            outcome.reflect(outcome.outputs.len() - 1, "entry_point", &entry_point);
        }
    }
    Ok(())
}

/// rephase is no compiler, so HLSL and fixed function give neither assembly nor bytecode.
fn note_unassembled(path: &Path, translated: &EffectTranslation, outcome: &mut Outcome) {
    let mut stages = translated.stages().iter().flat_map(|stage| &stage.translation);
    let has_hlsl = stages.any(|stage| stage.assembly().is_none() && !stage.is_fixed_function());
    let is_empty = outcome.roles.is_empty();
    if !has_hlsl && !is_empty {
        return;
    }
    outcome.is_skipped = is_empty && outcome.is_found;
    let (severity, message) = match (is_empty, outcome.is_found) {
        (true, false) => (Severity::Error, "there is no assembly or bytecode here to write"),
        (true, true) => (Severity::Note, "skipped: it has no assembly or bytecode"),
        (false, _) => (Severity::Note, "its HLSL shaders are left out"),
    };
    let help = "HLSL and fixed function are not compiled; `--to hlsl11` ports them to Direct3D 11";
    let said = Diagnostic::new(severity, Code::Options, message).with_help(help);
    outcome.diagnostics.push(said.in_file(&input::name_of(path)));
}
