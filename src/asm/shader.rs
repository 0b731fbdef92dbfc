//! A parsed shader that is known to have a meaning.

use std::sync::Arc;

use crate::asm::bytecode::{self, Listing, Names};
use crate::asm::check::ps1 as check;
use crate::asm::program::{Instruction, Program, Version};
use crate::asm::syntax;
use crate::ir::options::Options;
use crate::text::cursor::Dialect;
use crate::text::diagnostic::{Code, Diagnostic, Drafts, Error, Locate, Span, words};
use crate::text::{self, ParseOptions};
use crate::text::{Source, encoding};

/// A ps_1_0 to ps_1_4 shader, from text or bytecode. Cloning is cheap.
#[derive(Clone, Debug)]
pub struct Shader(Arc<Parsed>);

#[derive(Debug)]
struct Parsed {
    program: Program,
    origin: Origin,
    names: Names,
    /// What the rules found that do not depend on an option.
    warnings: Drafts,
}

#[derive(Debug)]
enum Origin {
    /// The shaders of an effect share its source.
    Text(Arc<Source>),
    Bytecode {
        file: String,
    },
}

impl Shader {
    /// Parses text, in any encoding, or bytecode.
    ///
    /// # Errors
    /// If it does not parse, or breaks a rule that leaves it no meaning.
    pub fn parse(source: impl AsRef<[u8]>) -> Result<Self, Error> {
        Self::parse_with(source, &ParseOptions::default())
    }

    /// As [`parse`](Self::parse), with a file name, macros and includes.
    pub fn parse_with(source: impl AsRef<[u8]>, options: &ParseOptions) -> Result<Self, Error> {
        let bytes = source.as_ref();
        if let Some(shader) = Self::from_bytecode(bytes, options.name) {
            return shader;
        }
        let (source, dialect) = text::read_text(bytes, options)?;
        if dialect == Dialect::Effect {
            let error = Diagnostic::error(Code::Version, "this is an effect, not a single shader");
            return Err(error.in_file(options.name).with_help("parse it as an `Effect`").into());
        }
        let whole = Span::new(0, source.text().len());
        Self::from_text(Arc::new(source), whole, Drafts::default())
    }

    pub(crate) fn from_text(
        source: Arc<Source>,
        span: Span,
        mut drafts: Drafts,
    ) -> Result<Self, Error> {
        match syntax::parse(source.text(), span, &mut drafts) {
            Some(program) => Self::checked(Parsed {
                program,
                origin: Origin::Text(source),
                names: Names::default(),
                warnings: drafts,
            }),
            None => Err(Error::new(drafts.finish(&*source))),
        }
    }

    /// `None` if the bytes do not start with a version token.
    pub(crate) fn from_bytecode(bytes: &[u8], file: &str) -> Option<Result<Self, Error>> {
        let (model, version_span) = (bytecode::model(bytes)?, Span::new(0, 4));
        let mut parsed = Parsed {
            program: Program { version: Version::PS_1_4, version_span, instructions: Vec::new() },
            origin: Origin::Bytecode { file: file.to_owned() },
            names: Names::default(),
            warnings: Drafts::default(),
        };
        let version = encoding::check_size(file, bytes.len()).and_then(|()| {
            model.accept(version_span).map_err(|refusal| refusal.finish_in_file(file))
        });
        Some(version.map_err(Error::from).and_then(|version| {
            parsed.program.version = version;
            if let Err(error) = bytecode::decode(bytes, &mut parsed.program, &mut parsed.names) {
                parsed.warnings.push(error);
            }
            Self::checked(parsed)
        }))
    }

    fn checked(mut parsed: Parsed) -> Result<Self, Error> {
        check::rules(&parsed.program, &mut parsed.warnings);
        if parsed.warnings.has_errors() {
            let drafts = std::mem::take(&mut parsed.warnings);
            return Err(Error::new(parsed.with_locator(|locator| drafts.finish(locator))));
        }
        Ok(Self(Arc::new(parsed)))
    }

    /// The major and the minor number: `(1, 4)` for ps_1_4.
    pub fn version(&self) -> (u8, u8) {
        (1, self.0.program.version.0)
    }

    /// The warnings and notes that translating would give.
    ///
    /// # Errors
    /// If there is a warning and `options` is strict.
    pub fn check(&self, options: &Options) -> Result<Vec<Diagnostic>, Error> {
        let mut drafts = self.0.warnings.clone();
        check::flow(&self.0.program, options, &mut drafts);
        Error::judge(self.0.with_locator(|locator| drafts.finish(locator)), options.strict)
    }

    /// The shader as Direct3D bytecode, without comment tokens.
    pub fn to_bytecode(&self) -> Vec<u8> {
        bytecode::encode(&self.0.program)
    }

    /// The shader as assembly that gives the same bytecode.
    pub fn to_asm(&self) -> String {
        bytecode::disassemble(&self.0.program, &self.0.names)
    }

    pub(crate) fn program(&self) -> &Program {
        &self.0.program
    }

    pub(crate) fn names(&self) -> &Names {
        &self.0.names
    }

    pub(crate) fn file(&self) -> &str {
        match &self.0.origin {
            Origin::Text(source) => source.name(),
            Origin::Bytecode { file } => file,
        }
    }

    pub(crate) fn source(&self) -> Option<&Source> {
        match &self.0.origin {
            Origin::Text(source) => Some(source),
            Origin::Bytecode { .. } => None,
        }
    }

    /// The whole file that the shader stands in, or else its disassembly.
    pub(crate) fn original_text(&self) -> String {
        self.source().map_or_else(
            || self.to_asm(),
            |source| source.pool[source.file_at(0).1.range()].to_owned(),
        )
    }

    /// Appends an instruction on one line: as its author wrote it, or else disassembled.
    pub(crate) fn push_instruction(&self, instruction: &Instruction, out: &mut String) {
        match self.source() {
            Some(source) => {
                out.push_str(if instruction.paired { "+" } else { "" });
                words::push_one_line(source.written(instruction.span).0, out);
            }
            None => out.push_str(&instruction.to_string()),
        }
    }

    pub(crate) fn with_locator<T>(&self, action: impl FnOnce(&dyn Locate) -> T) -> T {
        self.0.with_locator(action)
    }
}

impl Parsed {
    fn with_locator<T>(&self, action: impl FnOnce(&dyn Locate) -> T) -> T {
        match &self.origin {
            Origin::Text(source) => action(&**source),
            Origin::Bytecode { file } => {
                action(&Listing { file, program: &self.program, names: &self.names })
            }
        }
    }
}
