//! Tells what a file is from what it holds.

use super::binary::Binary;
use super::cursor::{Cursor, Dialect};
use crate::asm::bytecode;
use crate::asm::syntax::version::{self, Model};
use crate::text::encoding;

/// Words that prose and assembly do without.
const HLSL_WORDS: [&str; 12] = [
    "float2",
    "float3",
    "float4",
    "float4x4",
    "half2",
    "half3",
    "half4",
    "sampler2D",
    "samplerCUBE",
    "tex2D",
    "texCUBE",
    "sampler_state",
];

/// More that tell HLSL, if a file starts with one.
#[rustfmt::skip]
const FIRST_WORDS: [&str; 16] = [
    "float", "half", "int", "bool", "matrix", "void", "string", "texture", "sampler", "struct",
    "typedef", "static", "const", "shared", "extern", "uniform",
];

/// What a file holds, judged at a glance and without its includes.
#[derive(Clone, Copy, Debug, Eq, Hash, PartialEq)]
#[non_exhaustive]
pub enum Content {
    /// The bytecode of a ps_1_x shader.
    Bytecode,
    /// The text of a ps_1_x shader.
    Assembly,
    /// An effect: it has techniques or `asm` blocks.
    Effect,
    /// A pixel shader of a later model, or for Xbox.
    OtherPixelShader,
    /// A vertex shader.
    VertexShader,
    /// HLSL outside an effect.
    Hlsl,
    /// Other text. An include or a macro may yet make a shader of it.
    Text,
    /// Neither text nor a shader.
    Binary,
    /// A compiled effect, or one of XNA's files, which may hold one.
    CompiledEffect,
}

impl Content {
    /// Looks at a file's bytes.
    pub fn of(bytes: impl AsRef<[u8]>) -> Self {
        let bytes = bytes.as_ref();
        match Binary::of(bytes) {
            Some(Binary::Foreign(..)) => return Self::Binary,
            Some(_) => return Self::CompiledEffect,
            None => {}
        }
        match bytecode::model(bytes) {
            Some(model) => Self::of_model(&model, Self::Bytecode),
            None => encoding::to_text(bytes).map_or(Self::Binary, |text| Self::of_text(&text)),
        }
    }

    fn of_model(model: &Model, ours: Self) -> Self {
        match model {
            Model::Ours(_) | Model::Unknown(_) => ours,
            Model::Vertex => Self::VertexShader,
            Model::Xbox | Model::Later(_) => Self::OtherPixelShader,
        }
    }

    pub(crate) fn of_text(text: &str) -> Self {
        Self::judge(text, true)
    }

    /// As `of_text`, but an effect may pass for HLSL.
    pub(super) fn at_a_glance(text: &str) -> Self {
        Self::judge(text, false)
    }

    fn judge(text: &str, reads_on: bool) -> Self {
        let mut cursor = Cursor::new(text, Dialect::Assembly);
        skip_directives(&mut cursor);
        if let Some((model, _)) = version::statement(&mut cursor) {
            return Self::of_model(&model, Self::Assembly);
        }
        if cursor.peek() == Some(b'<') && !text.contains("<sourcecode>") {
            return Self::Text;
        }
        // Instructions before the version: still assembly, and the checker will say what is wrong.
        let in_assembly = crate::asm::syntax::is_mnemonic(cursor.peek_token());
        let start = cursor.at;
        let mut cursor =
            Cursor::new(text, if in_assembly { Dialect::Assembly } else { Dialect::Effect });
        cursor.at = start;
        let is_declaration = FIRST_WORDS.contains(&cursor.peek_token()) && text.contains(';');
        let (mut found, mut last) =
            (if is_declaration { Self::Hlsl } else { Self::Text }, ["", ""]);
        loop {
            skip_directives(&mut cursor);
            if in_assembly && let Some((model, _)) = version::statement(&mut cursor) {
                return Self::of_model(&model, Self::Assembly);
            }
            let token = cursor.token();
            let token = cursor.text_of(token);
            let is_technique = |word: &&str| word.eq_ignore_ascii_case("technique");
            match token {
                "" => return found,
                "{" if last[1].eq_ignore_ascii_case("asm") => return Self::Effect,
                "{" | "<" if last.iter().any(is_technique) => return Self::Effect,
                _ if HLSL_WORDS.contains(&token) && (reads_on || in_assembly) => found = Self::Hlsl,
                _ if HLSL_WORDS.contains(&token) => return Self::Hlsl,
                _ => {}
            }
            last = [last[1], token];
        }
    }
}

/// Skips white space, comments and directives.
fn skip_directives(cursor: &mut Cursor) {
    cursor.skip_trivia();
    while cursor.peek() == Some(b'#') {
        while !matches!(cursor.peek(), None | Some(b'\n')) {
            cursor.token();
            cursor.skip_trivia_in_line();
        }
        cursor.skip_trivia();
    }
}
