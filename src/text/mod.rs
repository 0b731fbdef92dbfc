//! From bytes to text that can be parsed, and from a place in it back to a diagnostic.

mod content;
pub mod cursor;
pub mod diagnostic;
pub mod encoding;
pub mod limits;
mod preprocess;
mod resolver;
mod source;

use std::fmt;

pub use content::Content;
use cursor::Dialect;
pub use preprocess::too_deep;
pub use resolver::{File, FileResolver, NoFiles, Resolver};
pub use source::{Expansion, Source};

use crate::text::diagnostic::{Code, Diagnostic, Error};

/// What a parser needs to know besides the bytes.
#[derive(Clone)]
pub struct ParseOptions<'a> {
    pub(crate) name: &'a str,
    pub(crate) defines: Vec<(String, String)>,
    pub(crate) resolver: &'a dyn Resolver,
}

impl<'a> ParseOptions<'a> {
    /// `name` is the input's name in diagnostics, and where its includes are looked for.
    pub fn new(name: &'a str) -> Self {
        Self { name, defines: Vec::new(), resolver: &NoFiles }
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
    let text = encoding::decode(options.name, bytes).map_err(|error| match error.code {
        Code::Version => {
            error.with_help("the input is a shader or an effect; a picture goes after `--texture`")
        }
        _ => error,
    })?;
    let dialect_of = |content| match content {
        Content::Effect | Content::Hlsl => Dialect::Effect,
        _ => Dialect::Assembly,
    };
    let mut content = Content::of_text(&text);
    let mut source = preprocessed(text, dialect_of(content), options)?;
    if matches!(content, Content::Text | Content::Hlsl) && source.expansion.is_some() {
        // Only its includes and macros could tell.
        let guessed = dialect_of(content);
        content = Content::of_text(source.text());
        if dialect_of(content) != guessed {
            source =
                preprocessed(encoding::decode(options.name, bytes)?, dialect_of(content), options)?;
        }
    }
    if content == Content::Hlsl {
        let error = Diagnostic::error(
            Code::Version,
            "this is HLSL; rephase translates assembly and bytecode",
        );
        return Err(error.in_file(options.name).with_help(HLSL_HELP).into());
    }
    Ok((source, dialect_of(content)))
}

pub const HLSL_HELP: &str = "compile it to ps_1_x bytecode first (`fxc /LD /T ps_1_4`), \
    or to SPIR-V with vkd3d-compiler and on to WGSL with naga";

fn preprocessed(text: String, dialect: Dialect, options: &ParseOptions) -> Result<Source, Error> {
    let mut source = Source::new(options.name, text);
    match preprocess::run(&mut source, dialect, options) {
        Ok(()) => Ok(source),
        Err(error) => Err(error.finish(&source).into()),
    }
}
