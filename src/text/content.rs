//! Tells what a file is from what it holds.

use super::binary::Binary;
use super::cursor::{Cursor, Dialect};
use super::diagnostic::Span;
use super::encoding;
use crate::asm::bytecode;
use crate::asm::syntax::is_mnemonic;
use crate::asm::syntax::version::{self, Model};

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
            None => match encoding::to_text(bytes) {
                Some(text) => Self::of_text(&text, Search::Whole),
                None => Self::Binary,
            },
        }
    }

    /// As [`of`](Self::of), but an effect may pass for HLSL.
    pub(super) fn at_a_glance(text: &str) -> Self {
        Self::of_text(text, Search::UpToHlsl)
    }

    fn of_model(model: &Model, if_ps1: Self) -> Self {
        match model {
            Model::Ps1(_) | Model::Unknown(_) => if_ps1,
            Model::Vertex => Self::VertexShader,
            Model::Xbox | Model::Later(_) => Self::OtherPixelShader,
        }
    }

    fn of_text(text: &str, search: Search) -> Self {
        let mut cursor = Cursor::new(text, Dialect::Assembly);
        skip_directives(&mut cursor);
        if let Some((model, _)) = version::statement(&mut cursor) {
            return Self::of_model(&model, Self::Assembly);
        }
        if cursor.peek() == Some(b'<') && !text.contains("<sourcecode>") {
            return Self::Text;
        }
        // Instructions before the version: still assembly, and the checker will say what is wrong.
        let in_assembly = is_mnemonic(cursor.peek_token());
        let dialect = if in_assembly { Dialect::Assembly } else { Dialect::Effect };
        let mut cursor = Cursor::within(text, Span::new(cursor.at, text.len()), dialect);
        let mut is_hlsl = FIRST_WORDS.contains(&cursor.peek_token()) && text.contains(';');
        let mut last_two = ["", ""];
        loop {
            skip_directives(&mut cursor);
            if in_assembly && let Some((model, _)) = version::statement(&mut cursor) {
                return Self::of_model(&model, Self::Assembly);
            }
            let token = cursor.token();
            let token = cursor.text_of(token);
            let is_technique = |word: &&str| word.eq_ignore_ascii_case("technique");
            match token {
                "" => return if is_hlsl { Self::Hlsl } else { Self::Text },
                "{" if last_two[1].eq_ignore_ascii_case("asm") => return Self::Effect,
                "{" | "<" if last_two.iter().any(is_technique) => return Self::Effect,
                _ if !HLSL_WORDS.contains(&token) => {}
                _ if search == Search::UpToHlsl && !in_assembly => return Self::Hlsl,
                _ => is_hlsl = true,
            }
            last_two = [last_two[1], token];
        }
    }
}

/// How far text is read.
#[derive(Clone, Copy, Eq, PartialEq)]
enum Search {
    /// Up to the first word of HLSL, though a technique may follow.
    UpToHlsl,
    Whole,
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
