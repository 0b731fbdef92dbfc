//! What the caller tells a parser.

use std::fmt;

use super::{NoFiles, Resolver};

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
