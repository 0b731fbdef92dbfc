//! Finds the XML file of a Clickteam Fusion effect: beside the input, or as the input itself.

mod apply;
mod xml;

use std::io::ErrorKind;

use apply::apply;

use super::Effect;
use crate::text::diagnostic::words::quoted;
use crate::text::diagnostic::{Code, Diagnostic, Error, Severity};
use crate::text::{ParseOptions, encoding, limits};

/// If the input is itself the XML file, the effect in its `<sourcecode>`.
pub fn from_xml(bytes: &[u8], options: &ParseOptions) -> Option<Result<Effect, Error>> {
    bytes.iter().find(|byte| byte.is_ascii_graphic()).filter(|&&first| first == b'<')?;
    let text = encoding::decode(options.name, bytes).ok()?;
    let document = xml::read(&text)?;
    let Some(code) = document.effect.get("sourcecode") else {
        let message = "this is the XML file of a Fusion effect, and holds no shader";
        let help = "give the .fx file beside it; this one is then read too";
        let error = Diagnostic::error(Code::Version, message).in_file(options.name);
        return Some(Err(error.with_help(help).into()));
    };
    // Keeps the lines of diagnostics those of the XML file.
    let start = code.lines().next().and_then(|first| text.find(first)).unwrap_or(0);
    let code = "\n".repeat(text[..start].matches('\n').count()) + code;
    let effect = Effect::from_text(code.as_bytes(), options);
    Some(effect.map(|effect| apply(effect, &document, options.name)))
}

pub fn with_xml_beside(mut effect: Effect, options: &ParseOptions) -> Result<Effect, Error> {
    if effect.is_single_shader() {
        return Ok(effect);
    }
    let file = options.name.rsplit(['/', '\\']).next().unwrap_or_default();
    let name = format!("{}.xml", file.rsplit_once('.').map_or(file, |(stem, _)| stem));
    let file = match options.resolver.read_up_to(&name, options.name, limits::SOURCE_BYTES + 1) {
        Ok(file) => file,
        Err(error) if error.kind() == ErrorKind::NotFound => return Ok(effect),
        Err(error) => {
            let message = format!("cannot read {}: {error}", quoted(&name));
            return Err(Diagnostic::error(Code::File, message).in_file(options.name).into());
        }
    };
    encoding::check_size(&file.name, file.bytes.len())?;
    let Some(document) = encoding::to_text(&file.bytes).and_then(|text| xml::read(&text)) else {
        let message = "this file has no `<effect>`, so it is not read as Fusion's";
        let note = Diagnostic::new(Severity::Note, Code::Fusion, message);
        effect.remarks.push(note.in_file(&file.name));
        return Ok(effect);
    };
    Ok(apply(effect, &document, &file.name))
}
