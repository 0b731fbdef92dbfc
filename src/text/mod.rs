//! From bytes to text that can be parsed, and from a place in it back to a diagnostic.

pub mod binary;
mod content;
pub mod cursor;
pub mod diagnostic;
pub mod encoding;
pub mod limits;
mod order;
mod preprocess;
mod resolver;
mod source;

use std::fmt;

pub use content::Content;
use cursor::Dialect;
pub use order::sort_by_key;
pub use preprocess::too_deep;
pub use resolver::{File, FileResolver, NoFiles, Resolver};
pub use source::{Expansion, Source};

use crate::text::diagnostic::{Code, Error};

/// What a parser needs to know besides the bytes.
#[derive(Clone)]
pub struct ParseOptions<'a> {
    pub(crate) name: &'a str,
    pub(crate) defines: Vec<(String, String)>,
    pub(crate) resolver: &'a dyn Resolver,
    pub(crate) profile: Option<String>,
    pub(crate) function: Option<String>,
    /// Whether a lone HLSL file that has both kinds of shader is read for its vertex shader.
    pub(crate) wants_vertex_shader: bool,
}

impl<'a> ParseOptions<'a> {
    /// `name` is the input's name in diagnostics, and where its includes are looked for.
    pub fn new(name: &'a str) -> Self {
        Self {
            name,
            defines: Vec::new(),
            resolver: &NoFiles,
            profile: None,
            function: None,
            wants_vertex_shader: false,
        }
    }

    /// Defines a macro, as `-D NAME=VALUE` does.
    #[must_use]
    pub fn define(mut self, name: impl Into<String>, value: impl Into<String>) -> Self {
        self.defines.push((name.into(), value.into()));
        self
    }

    /// Lets `#include` read files. Without a resolver it is an error.
    #[must_use]
    pub fn resolver(self, resolver: &'a dyn Resolver) -> Self {
        Self { resolver, ..self }
    }

    /// Reads HLSL as one shader for this profile, such as `ps_2_0`, as `fxc /T` does. Without it, a
    /// file that has no technique is built for `ps_3_0` or `vs_3_0`.
    #[must_use]
    pub fn profile(self, profile: impl Into<String>) -> Self {
        Self { profile: Some(profile.into()), ..self }
    }

    /// Reads HLSL as one shader that starts in this function, as `fxc /E` does. It is not needed
    /// where the function is `main`, or the only one that can be meant.
    #[must_use]
    pub fn function(self, name: impl Into<String>) -> Self {
        Self { function: Some(name.into()), ..self }
    }
}

impl Default for ParseOptions<'_> {
    fn default() -> Self {
        Self::new("<input>")
    }
}

impl fmt::Debug for ParseOptions<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("ParseOptions");
        fields.field("name", &self.name).field("defines", &self.defines).finish_non_exhaustive()
    }
}

/// Decodes and preprocesses text, and says whether it is assembly or an effect.
pub fn read_text(bytes: &[u8], options: &ParseOptions) -> Result<(Source, Dialect), Error> {
    if let Some(binary) = binary::Binary::of(bytes) {
        return Err(binary.refusal(options.name).into());
    }
    let text = encoding::decode(options.name, bytes).map_err(|error| match error.code {
        Code::Version => {
            error.with_help("the input is a shader or an effect; a picture goes after `--texture`")
        }
        _ => error,
    })?;
    let content = Content::at_a_glance(&text);
    let is_hlsl = options.profile.is_some() || options.function.is_some();
    let dialect_of = |content| match content {
        Content::Effect | Content::Hlsl => Dialect::Effect,
        Content::Text if is_hlsl => Dialect::Effect,
        _ => Dialect::Assembly,
    };
    let guessed = dialect_of(content);
    let first = preprocessed(text, guessed, options);
    // Where only includes and macros can tell, the guess may have been wrong.
    let told = |source: &Source| dialect_of(Content::at_a_glance(source.text()));
    let is_open = matches!(content, Content::Text | Content::Hlsl);
    if !is_open
        || first.as_ref().is_ok_and(|source| source.expansion.is_none() || told(source) == guessed)
    {
        return first.map(|source| (source, guessed));
    }
    let other = if guessed == Dialect::Effect { Dialect::Assembly } else { Dialect::Effect };
    match (first, preprocessed(encoding::decode(options.name, bytes)?, other, options)) {
        (Err(error), Ok(source)) if told(&source) != other => Err(error),
        (Err(error), Err(_)) if other == Dialect::Assembly => Err(error),
        (_, second) => second.map(|source| (source, other)),
    }
}

fn preprocessed(text: String, dialect: Dialect, options: &ParseOptions) -> Result<Source, Error> {
    let mut source = Source::new(options.name, text);
    match preprocess::run(&mut source, dialect, options) {
        Ok(()) => Ok(source),
        Err(error) => Err(error.finish(&source).into()),
    }
}
