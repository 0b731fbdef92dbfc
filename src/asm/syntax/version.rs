//! The version statement, and the refusal of what Direct3D 9 never had.

use crate::asm::program::Version;
use crate::text::cursor::Cursor;
use crate::text::diagnostic::words::quoted;
use crate::text::diagnostic::{Code, Draft, Span};

const LATER_MODEL_HELP: &str =
    "translate later models to SPIR-V with vkd3d-compiler, and that to WGSL with naga";

/// What a version statement or token says the shader is, even if it names no [`Version`].
#[derive(Clone, Debug, Eq, PartialEq)]
pub enum Model {
    Ps1(Version),
    Vertex,
    Xbox,
    /// A pixel shader of model 2 or later, by name.
    Later(String),
    /// A pixel shader version that never existed, by name.
    Unknown(String),
}

impl Model {
    pub fn pixel(major: &str, minor: &str) -> Self {
        match (major, minor.as_bytes()) {
            ("1", &[digit @ b'0'..=b'4']) => Self::Ps1(Version::pixel(10 + digit - b'0')),
            ("2" | "3" | "4" | "5" | "6", _) => Self::Later(format!("ps_{major}_{minor}")),
            _ => Self::Unknown(format!("ps_{major:.8}_{minor:.8}")),
        }
    }

    /// Why this cannot be read, when it names no [`Version`], and what to do.
    pub fn refusal(self, span: Span) -> Draft {
        let (message, help) = match self {
            Self::Xbox => (
                "this is an Xbox shader (xps), which drives register combiners".to_owned(),
                "use the PC build's shader; \
                 if this one has no Xbox instructions, change its version to `ps.1.1`",
            ),
            Self::Later(name) if name.as_str() > "ps_4" => {
                (format!("this is {name:.20}; rephase translates models 1 to 3"), LATER_MODEL_HELP)
            }
            Self::Later(name) | Self::Unknown(name) => (
                format!("there is no version {name:.20}"),
                "the versions are `ps.1.0` to `ps.1.4`, `ps_2_0`, `ps_2_x` and `ps_3_0`",
            ),
            Self::Ps1(_) | Self::Vertex => (
                "this vertex shader is for Xbox, or of no version that Direct3D 9 has".to_owned(),
                "the versions are `vs_1_0`, `vs_1_1`, `vs_2_0`, `vs_2_x` and `vs_3_0`",
            ),
        };
        Draft::error(Code::Version, span, message).help(help)
    }
}

/// Takes a version statement of any kind, if one stands right here.
pub fn statement(cursor: &mut Cursor) -> Option<(Model, Span)> {
    let mut ahead = *cursor;
    let separator = |cursor: &mut Cursor| (cursor.take(b'.') || cursor.take(b'_')).then_some(());
    let kind = ahead.take_while(|byte| byte.is_ascii_alphabetic());
    separator(&mut ahead)?;
    let major = ahead.take_while(|byte| byte.is_ascii_digit());
    separator(&mut ahead)?;
    let minor = ahead.word();
    let is = |name: &str| kind.eq_ignore_ascii_case(name) && !major.is_empty();
    let model = if is("ps") {
        Model::pixel(major, minor)
    } else if is("xps") {
        Model::Xbox
    } else if ["vs", "xvs", "xvss", "xvsw"].into_iter().any(is) {
        Model::Vertex
    } else {
        return None;
    };
    let span = ahead.since(cursor.at);
    *cursor = ahead;
    Some((model, span))
}

pub fn parse(cursor: &mut Cursor) -> Result<(Version, Span), Draft> {
    cursor.skip_trivia();
    if let Some((model, span)) = statement(cursor) {
        let version = match model {
            Model::Ps1(version) => version,
            _ => Version::named(cursor.text_of(span)).ok_or_else(|| model.refusal(span))?,
        };
        return Ok((version, span));
    }
    cursor.check_comments()?;
    let span = cursor.token();
    let error = |message: &str| Draft::error(Code::Version, span, message);
    Err(match cursor.text_of(span) {
        "" => error("there is no shader here: the text is empty, or all comments or directives")
            .help("if an `#if` leaves the shader out, define its macro with `-D`"),
        "<" => {
            error("this is XML, not a shader").help("copy the shader's text into a file of its own")
        }
        word => error(&format!("a shader starts with its version, not with {}", quoted(word)))
            .help("put `ps.1.1` or `ps.1.4` before the first instruction, or the like of `vs_1_1`"),
    })
}
