//! Decodes and preprocesses an input. The preprocessor must know the dialect, which may show only
//! once it has run, so this guesses and tries again if that was wrong.

use super::binary::Binary;
use super::cursor::Dialect;
use super::diagnostic::{Code, Error};
use super::{Content, ParseOptions, Source, encoding, preprocess};

/// The text, and whether it is assembly or an effect.
pub fn read_text(bytes: &[u8], options: &ParseOptions) -> Result<(Source, Dialect), Error> {
    let text = decoded(bytes, options.name)?;
    let content = Content::at_a_glance(&text);
    let guess = dialect_of(content, options);
    let first = preprocessed(text, guess, options);

    let looks_like = |source: &Source| dialect_of(Content::at_a_glance(source.text()), options);
    let is_certain = !matches!(content, Content::Text | Content::Hlsl);
    let bears_out = |source: &Source| source.expansion.is_none() || looks_like(source) == guess;
    if is_certain || first.as_ref().is_ok_and(bears_out) {
        return first.map(|source| (source, guess));
    }
    let other = if guess == Dialect::Effect { Dialect::Assembly } else { Dialect::Effect };
    match (first, preprocessed(decoded(bytes, options.name)?, other, options)) {
        (Err(error), Ok(source)) if looks_like(&source) != other => Err(error),
        (Err(error), Err(_)) if guess == Dialect::Effect => Err(error),
        (_, second) => second.map(|source| (source, other)),
    }
}

fn decoded(bytes: &[u8], name: &str) -> Result<String, Error> {
    if let Some(binary) = Binary::of(bytes) {
        return Err(binary.refusal(name).into());
    }
    encoding::decode(name, bytes).map_err(|error| {
        let help = "the input is a shader or an effect; a picture goes after `--texture`";
        Error::from(if error.code == Code::Version { error.with_help(help) } else { error })
    })
}

fn dialect_of(content: Content, options: &ParseOptions) -> Dialect {
    let asks_for_hlsl = options.profile.is_some() || options.function.is_some();
    match content {
        Content::Effect | Content::Hlsl => Dialect::Effect,
        Content::Text if asks_for_hlsl => Dialect::Effect,
        _ => Dialect::Assembly,
    }
}

fn preprocessed(text: String, dialect: Dialect, options: &ParseOptions) -> Result<Source, Error> {
    let mut source = Source::new(options.name, text);
    match preprocess::run(&mut source, dialect, options) {
        Ok(()) => Ok(source),
        Err(error) => Err(error.finish(&source).into()),
    }
}
