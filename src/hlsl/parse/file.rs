//! The top level of a file: globals, functions, techniques, and the blocks that engines add.

use super::ast::{
    Declaration, File, Function, Item, Modifiers, Pass, Technique, TypeName, Variable, Word,
};
use super::states::takes_bare_states;
use super::tokens::is_word;
use super::{Owner, Parser};
use crate::hlsl::limits::Budget;
use crate::hlsl::tree::Note;
use crate::text::diagnostic::{Code, Draft, Span};
use crate::text::limits;

/// Words that begin a declaration only from Direct3D 10 on.
#[rustfmt::skip]
const LATER_WORDS: [&str; 20] = [
    "cbuffer", "tbuffer", "SamplerState", "SamplerComparisonState", "BlendState", "RasterizerState",
    "DepthStencilState", "Texture1D", "Texture2D", "Texture3D", "TextureCube", "Texture2DArray",
    "Texture2DMS", "Buffer", "StructuredBuffer", "RWBuffer", "RWStructuredBuffer", "RWTexture2D",
    "ByteAddressBuffer", "groupshared",
];

pub fn is_technique(word: Word) -> bool {
    ["technique", "technique10", "technique11"].iter().any(|keyword| word.is(keyword))
}

/// A file while it is being read.
struct Progress<'a> {
    file: File<'a>,
    passes: Budget,
    /// How many `cbuffer` and `namespace` blocks are open.
    scopes: usize,
}

impl<'a> Parser<'a, '_> {
    /// What does not parse is noted among the errors, and stepped over.
    pub(super) fn file(&mut self) -> File<'a> {
        let passes = Budget::new(limits::PASSES, "passes");
        let mut progress = Progress { file: File::default(), passes, scopes: 0 };
        while !self.next().is_empty() && self.errors.len() < limits::DIAGNOSTICS {
            let start = self.tokens;
            let Err(fault) = self.item(&mut progress) else { continue };
            let is_last = fault.code() == Code::Limit;
            self.errors.push(fault);
            (self.tokens, self.depth, self.in_angles) = (start, 0, false);
            if is_last || !self.tokens.eat("}") && self.skip_item().is_err() {
                return progress.file;
            }
        }
        if self.errors.is_empty() {
            self.errors.extend(self.tokens.cursor.check_comments().err());
        }
        progress.file
    }

    /// After a fault: goes on to a word that follows a `;` or a block, outside all brackets.
    fn skip_item(&mut self) -> Result<(), Draft> {
        let mut in_annotations = false;
        loop {
            let token = self.next();
            in_annotations = token == "<" || in_annotations && !token.starts_with('>');
            self.skip_token()?;
            let has_ended = matches!(token, ";" | "{") && !in_annotations;
            if self.next().is_empty() || has_ended && is_word(self.next()) {
                return Ok(());
            }
        }
    }

    fn item(&mut self, progress: &mut Progress<'a>) -> Result<(), Draft> {
        match self.next() {
            ";" => drop(self.tokens.take()),
            "}" if progress.scopes > 0 => {
                progress.scopes -= 1;
                self.tokens.take();
            }
            // An attribute of a function.
            "[" => drop(self.skip_group()?),
            _ if is_technique(self.tokens.next) => self.technique(progress)?,
            word if is_word(word) => self.definition(progress)?,
            _ => return Err(self.tokens.expected("a declaration or a technique")),
        }
        Ok(())
    }

    /// Variables, types or a function; or an engine's own block, which is only searched for `asm`.
    fn definition(&mut self, progress: &mut Progress<'a>) -> Result<(), Draft> {
        let (first, before) = (self.tokens.next, self.tokens.space());
        if progress.file.later_word.is_none() && LATER_WORDS.contains(&first.text) {
            progress.file.later_word = Some(first);
        }
        if matches!(first.text, "cbuffer" | "tbuffer" | "namespace") {
            while !matches!(self.tokens.take().text, "{" | "") {}
            progress.scopes += 1;
            return Ok(());
        }
        let (modifiers, ty, name) = self.head()?;
        let last_word = name.unwrap_or(ty.word());
        self.owner = Owner::Variable(last_word.text);
        let mut variables = Vec::new();
        match (name, self.next()) {
            (_, "{") if last_word.is("asm") => {
                self.owner = Owner::Variable("shader");
                return self.asm_block(None).map(drop);
            }
            (Some(name), "(") => {
                let function = self.function(ty, name, before)?;
                progress.file.items.push(Item::Function(function));
                return Ok(());
            }
            (Some(name), "{") if takes_bare_states(ty.word()) => {
                variables = self.global_variables(name, modifiers)?
            }
            (_, "(" | "{") => return self.skip_definition().map(drop),
            (Some(_), _) if is_technique(self.tokens.next) => return Ok(()),
            (Some(name), _) => variables = self.global_variables(name, modifiers)?,
            (None, _) if matches!(ty, TypeName::Struct(_)) || is_technique(self.tokens.next) => {}
            (None, _) => drop(self.global_variables(ty.word(), modifiers)?),
        }
        self.tokens.eat(";");
        let note = Note { before, end: self.tokens.last_end };
        progress.file.items.push(Item::Declaration(Declaration { modifiers, ty, variables, note }));
        Ok(())
    }

    /// The last two of a run of words are a type and a name. Engines put words of their own first.
    fn head(&mut self) -> Result<(Modifiers, TypeName<'a>, Option<Word<'a>>), Draft> {
        let mut modifiers = self.modifiers();
        let (mut ty, mut name) = (self.any_type_name()?, None);
        while is_word(self.next()) && !is_technique(self.tokens.next) {
            if self.modifier(&mut modifiers) {
                continue;
            }
            if name.is_none() && matches!(ty, TypeName::Struct(_)) && is_word(self.tokens.second())
            {
                // The struct lacks its `;`.
                break;
            }
            match (self.any_type_name()?, name.take()) {
                (TypeName::Named(word), earlier) => {
                    ty = earlier.map_or(ty, TypeName::Named);
                    name = Some(word);
                }
                (other, _) => ty = other,
            }
        }
        Ok((modifiers, ty, name))
    }

    /// Also takes what is no name in HLSL, and `Texture2D<float4>`.
    fn any_type_name(&mut self) -> Result<TypeName<'a>, Draft> {
        if self.next() == "struct" || self.is_at_sized_type() || self.tokens.second() == "::" {
            return self.type_name();
        }
        if !is_word(self.next()) {
            return Err(self.tokens.expected("a type"));
        }
        let word = self.tokens.take();
        if self.next() == "<" && LATER_WORDS.contains(&word.text) {
            let mut ahead = self.tokens;
            while is_word(ahead.second()) || ahead.second() == "," {
                ahead.take();
            }
            ahead.take();
            if ahead.eat(">") {
                self.tokens = ahead;
            }
        }
        Ok(TypeName::Named(word))
    }

    fn global_variables(
        &mut self,
        name: Word<'a>,
        modifiers: Modifiers,
    ) -> Result<Vec<Variable<'a>>, Draft> {
        let mut variables = self.variables(name, modifiers)?;
        if let Some(last) = variables.last_mut().filter(|last| last.value.is_none()) {
            match self.next() {
                "{" => last.value = self.bare_states()?,
                ";" => {}
                _ => return Err(self.tokens.expected("`;`")),
            }
        }
        Ok(variables)
    }

    fn function(
        &mut self,
        result: TypeName<'a>,
        name: Word<'a>,
        before: Span,
    ) -> Result<Function<'a>, Draft> {
        self.budget.spend(1, name.span)?;
        let parameters = self.skip_group()?;
        let mut tail = Variable::default();
        // An engine's own block may look like a function up to here.
        let _ = self.attempt(|parser| {
            while parser.next() == ":" {
                parser.semantic(&mut tail)?;
            }
            parser.annotations()
        })?;
        let (body, note) = (self.skip_definition()?, Note { before, end: 0 });
        Ok(Function { result, name, parameters, semantic: tail.semantic, body, note })
    }

    /// The keyword and a name. What has none goes by its number. Names end up in file names.
    fn heading(&mut self, keyword: &str, number: usize) -> Result<(String, Span), Draft> {
        let span = self.tokens.take().span;
        self.budget.spend(1, span)?;
        if !is_word(self.next()) || is_technique(self.tokens.next) {
            return Ok((format!("{keyword}{number}"), span));
        }
        let name = self.tokens.take();
        Ok((format!("{:.96}", name.text), name.span))
    }

    /// One that does not parse is stepped over, so that it does not hide the others.
    fn technique(&mut self, progress: &mut Progress<'a>) -> Result<(), Draft> {
        let keyword = self.tokens.next;
        let (name, span) = self.heading("technique", progress.file.techniques.len())?;
        let annotations = self.annotations()?;
        let (mut is_later, mut fault) = (!keyword.is("technique"), None);
        let passes = match self.attempt(|parser| parser.passes(&name, &mut progress.passes))? {
            Ok(passes) => passes,
            Err(error) if self.next() != "{" => return Err(error),
            Err(error) => {
                self.owner = Owner::Pass(name.clone());
                progress.passes.spend(1, span)?;
                let skipped = self.skip_group().map_err(|_| error.clone())?;
                is_later |= self.text[skipped.range()].contains("SetPixelShader");
                fault = Some(error).filter(|_| !is_later);
                Vec::new()
            }
        };
        if is_later {
            progress.file.later_word.get_or_insert(keyword);
        }
        let technique = Technique { name, span, annotations, passes, is_later, fault };
        progress.file.techniques.push(technique);
        Ok(())
    }

    fn passes(&mut self, technique: &str, budget: &mut Budget) -> Result<Vec<Pass<'a>>, Draft> {
        self.tokens.expect("{")?;
        let mut passes = Vec::new();
        while !self.tokens.eat("}") {
            if self.tokens.eat(";") {
                continue;
            }
            if !self.tokens.next.is("pass") {
                return Err(self.tokens.expected("`pass` or `}`"));
            }
            let (name, span) = self.heading("pass", passes.len())?;
            budget.spend(1, span)?;
            self.owner = Owner::Pass(format!("{technique}_{name}"));
            let annotations = self.annotations()?;
            passes.push(Pass { name, span, annotations, states: self.states()? });
        }
        Ok(passes)
    }
}
