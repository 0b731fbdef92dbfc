//! The JSON that goes back to JavaScript.

use rephase::{Diagnostic, Effect, EffectTranslation, Error};
use serde_json::{Value, json};

/// A result with its warnings, or why there is none.
pub type Answer = Result<(Value, Vec<Diagnostic>), Error>;

pub fn to_text(answer: Answer) -> String {
    let (result, diagnostics) =
        answer.unwrap_or_else(|error| (Value::Null, error.diagnostics().to_vec()));
    // Two translations of one shader have the same things to say.
    let mut distinct = Vec::new();
    for diagnostic in &diagnostics {
        if !distinct.contains(&diagnostic) {
            distinct.push(diagnostic);
        }
    }
    let diagnostics: Value = distinct.into_iter().map(Diagnostic::to_json).collect();
    let mut answer = json!({ "diagnostics": diagnostics });
    answer["result"] = result;
    answer.to_string()
}

/// One faulty shader fails the whole, with the diagnostics of them all.
pub fn translation(effect: &Effect, translated: &EffectTranslation) -> Answer {
    let mut diagnostics = translated.warnings().to_vec();
    let mut shaders = Vec::new();
    for shader in translated.shaders() {
        match &shader.translation {
            Ok(translation) => {
                diagnostics.extend_from_slice(translation.warnings());
                let mut reflection = translation.to_json();
                reflection["name"] = shader.name.as_str().into();
                reflection["wgsl"] = translation.to_wgsl()?.into();
                shaders.push(reflection);
            }
            Err(error) => diagnostics.extend_from_slice(error.diagnostics()),
        }
    }
    if shaders.len() < translated.shaders().len() {
        return Ok((Value::Null, diagnostics));
    }
    let mut result = if effect.is_single_shader() {
        json!({ "parameters": [], "textures": [], "techniques": [], "fusion": null })
    } else {
        translated.to_json()
    };
    result["shaders"] = shaders.into();
    Ok((result, diagnostics))
}
