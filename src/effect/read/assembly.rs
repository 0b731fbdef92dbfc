//! The `asm` blocks of an effect.

use std::collections::BTreeSet;

use super::{Reading, decl};
use crate::asm::shader::Shader;
use crate::asm::syntax::version::{self, Model};
use crate::effect::{self, Selected};
use crate::hlsl::parse::ast::AsmBlock;
use crate::ir::semantic::ShaderKind;
use crate::text::cursor::{Cursor, Dialect};
use crate::text::diagnostic::words::list;
use crate::text::diagnostic::{Code, Draft, Drafts, Error, Span};
use crate::text::sort_by_key;

/// A listing from the effect compiler starts with the arithmetic that the host does on constants.
/// Steps over that, and says which constants it would have written.
fn skip_preshader(cursor: &mut Cursor) -> Option<Draft> {
    cursor.skip_trivia();
    let keyword = (cursor.peek_token() == "preshader").then(|| cursor.token())?;
    let (mut written, mut last) = (BTreeSet::new(), "");
    cursor.skip_trivia();
    while cursor.peek().is_some() && version::statement(&mut { *cursor }).is_none() {
        let token = cursor.token();
        let word = cursor.text_of(token);
        let is_constant =
            word.strip_prefix(['c', 'b', 'i']).is_some_and(|n| n.parse::<u16>().is_ok());
        if is_constant && last.len() > 1 && last.starts_with(char::is_alphabetic) {
            written.insert(word);
        }
        last = word;
        cursor.skip_trivia();
    }
    let message =
        format!("the preshader is not run, so nothing sets {}", list(written.iter().copied()));
    let help = "give the compiled effect and not its listing, or set the constants with `--set`";
    (!written.is_empty()).then(|| Draft::warning(Code::State, keyword, message).help(help))
}

impl Reading<'_> {
    /// ps_1_x shaders have the first pick of names.
    pub fn assembly_blocks(&mut self) {
        let mut remarks = Drafts::default();
        let heads = self.file.blocks.iter().map(|block| {
            let mut cursor = Cursor::within(self.source.text(), block.span, Dialect::Assembly);
            skip_preshader(&mut cursor).into_iter().for_each(|warning| remarks.push(warning));
            (Span { start: cursor.at as u32, ..block.span }, version::statement(&mut cursor))
        });
        let mut heads: Vec<_> = heads.enumerate().collect();
        sort_by_key(&mut heads, |(_, (_, head))| {
            matches!(head, Some((Model::Vertex | Model::Later(_), _)))
        });
        self.blocks = vec![Selected::Unusable; heads.len()];
        for (index, (span, head)) in heads {
            let block = &self.file.blocks[index];
            match head {
                Some((Model::Xbox, at)) => {
                    let message = format!("`{}` is skipped: it is an Xbox shader", block.name);
                    remarks.push(Draft::note(Code::Version, at, message));
                }
                head => {
                    self.blocks[index] = self.assembly(block, span, head.map(|(model, _)| model))
                }
            }
        }
        self.file.unclosed.iter().for_each(|warning| remarks.push(warning.clone()));
        self.effect.remarks = remarks.finish(&**self.source);
    }

    fn assembly(&mut self, block: &AsmBlock, span: Span, model: Option<Model>) -> Selected {
        let shader =
            Shader::from_text(self.source.clone(), span, Drafts::for_one_of(self.blocks.len()));
        let (kind, suffix) = match model {
            Some(Model::Vertex) => (ShaderKind::Vertex, "vs"),
            Some(Model::Later(_)) => (ShaderKind::Pixel, "ps"),
            _ => return self.add_listed(&block.name, shader),
        };
        let name =
            if block.is_in_pass { format!("{}_{suffix}", block.name) } else { block.name.clone() };
        let name = self.shader_names.claim(&name, self.effect.programs.len() + 1);
        let selected = self.effect.add_program(name, kind, shader.map(effect::Code::Assembly));
        if let (Some(span), Some(program)) = (block.declaration, self.effect.programs.last_mut()) {
            program.inputs = decl::inputs(self.source.text(), span);
        }
        selected
    }

    /// A ps_1_x shader, or a fault that is shown as one.
    pub fn add_listed(&mut self, name: &str, shader: Result<Shader, Error>) -> Selected {
        let name = self.shader_names.claim(name, self.effect.shaders.len() + 1);
        self.effect.add_listed(name, shader)
    }
}
