//! Tells the shaders and effects in a folder from all else that lies there. The content decides
//! where it can; for text that does not parse, often only the name is left to go by.

use std::path::Path;

use rephase::{Code, Content, Diagnostic, Effect, Error, Severity};

use crate::common::input::{self, has_extension};

const SHADER_EXTENSIONS: &[&str] =
    &["psh", "pso", "ps", "vsh", "vso", "vs", "fx", "fxasm", "fxo", "hlsl"];
const HEADER_EXTENSIONS: &[&str] = &["fxh", "fxsub", "hlsli", "h", "hpp", "inc", "inl"];

pub fn is_skipped(path: &Path, bytes: &[u8], parsed: &Result<Effect, Error>) -> bool {
    let is_header = has_extension(path, HEADER_EXTENSIONS);
    let error = match parsed {
        // A function of a header may look like an entry point.
        Ok(effect) => {
            return is_header
                && effect.shaders().is_empty()
                && matches!(Content::of(bytes), Content::Hlsl | Content::Effect | Content::Text);
        }
        Err(error) => error,
    };
    let has_ps1 = || mentions(bytes, &["asm"]) && mentions(bytes, &["ps.1", "ps_1"]);
    match Content::of(bytes) {
        Content::Bytecode | Content::Assembly => false,
        _ if matches!(error.code(), Code::Version | Code::EntryPoint) => true,
        Content::Effect if has_ps1() => false,
        Content::Effect | Content::Hlsl | Content::Text => !has_extension(path, SHADER_EXTENSIONS),
        Content::Binary => true,
        _ => is_header,
    }
}

/// What looks like part of the port is not skipped in silence.
pub fn note(path: &Path, bytes: &[u8], error: &Error) -> Option<Diagnostic> {
    let why = error.diagnostics().iter().find(|why| why.severity == Severity::Error)?;
    let versions = ["\nps.1.", "\"ps.1.", "[ps.1.", "\nps_1_", "\nvs.1.", "\"vs.1.", "\nvs_1_"];
    let message = match Content::of(bytes) {
        _ if has_extension(path, SHADER_EXTENSIONS) => &why.message,
        Content::OtherPixelShader | Content::VertexShader => &why.message,
        Content::Text if mentions(bytes, &versions) => {
            "it is no shader file, but seems to hold a shader; copy that into a file of its own"
        }
        _ => return None,
    };
    let mut note = Diagnostic::new(Severity::Note, why.code, format!("skipped: {message}"));
    if why.code == Code::EntryPoint {
        note.help = why.help.clone();
    }
    Some(note.in_file(&input::name_of(path)))
}

fn mentions(bytes: &[u8], words: &[&str]) -> bool {
    // Without its zeros, the ASCII in UTF-16 is plain ASCII.
    let text: Vec<_> =
        bytes.iter().filter(|&&byte| byte != 0).map(u8::to_ascii_lowercase).collect();
    words.iter().any(|word| text.windows(word.len()).any(|found| found == word.as_bytes()))
}
