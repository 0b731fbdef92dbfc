//! A parsed shader that is known to have a meaning.

use std::sync::{Arc, OnceLock};

use crate::asm::bytecode::table::{Constant, ConstantTable};
use crate::asm::bytecode::{self, Comments, Listing, Names};
use crate::asm::flow::Outline;
use crate::asm::preshader::Preshader;
use crate::asm::program::{Instruction, Program};
use crate::asm::{check, syntax};
use crate::ir::options::Options;
use crate::ir::semantic::ShaderKind;
use crate::text::cursor::Dialect;
use crate::text::diagnostic::{Code, Diagnostic, Drafts, Error, Locate, Severity, Span, words};
use crate::text::{self, Content, ParseOptions, Source, encoding};

/// A vertex or pixel shader of models 1 to 3, from assembly or bytecode. Cloning is cheap.
#[derive(Clone, Debug)]
pub struct Shader(Arc<Parsed>);

#[derive(Debug)]
struct Parsed {
    program: Program,
    origin: Origin,
    /// A ps_1_x shader needs none.
    outline: Option<Box<Outline>>,
    names: Names,
    comments: Comments,
    preshader: Option<Preshader>,
    /// Read when it is first needed, which for ps_1_x may be never.
    table: OnceLock<ConstantTable>,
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
            let message = match Content::of(source.text()) {
                Content::Hlsl => "this is HLSL, not assembly or bytecode",
                _ => "this is an effect, not a single shader",
            };
            let error = Diagnostic::error(Code::Version, message);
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
            Some(program) => Self::checked(Parsed::new(program, Origin::Text(source), drafts)),
            None => Err(Error::new(drafts.finish(&*source))),
        }
    }

    /// `None` if the bytes do not start with a version token.
    pub(crate) fn from_bytecode(bytes: &[u8], file: &str) -> Option<Result<Self, Error>> {
        let span = Span::new(0, 4);
        let Some(version) = bytecode::version(bytes) else {
            return Some(Err(bytecode::model(bytes)?.refusal(span).finish_in_file(file).into()));
        };
        if let Err(error) = encoding::check_size(file, bytes.len()) {
            return Some(Err(error.into()));
        }
        let origin = Origin::Bytecode { file: file.to_owned() };
        let mut parsed = Parsed::new(Program::new(version, span), origin, Drafts::default());
        if let Err(error) = bytecode::decode(bytes, &mut parsed.program, &mut parsed.comments) {
            parsed.warnings.push(error);
        }
        parsed.read_comments();
        Some(Self::checked(parsed))
    }

    fn checked(mut parsed: Parsed) -> Result<Self, Error> {
        if parsed.program.version.is_ps1() {
            check::ps1::rules(&parsed.program, &mut parsed.warnings);
        } else {
            parsed.outline = check::models::rules(&parsed.program, &mut parsed.warnings);
        }
        if parsed.warnings.has_errors() {
            let drafts = std::mem::take(&mut parsed.warnings);
            return Err(Error::new(parsed.with_locator(|locator| drafts.finish(locator))));
        }
        Ok(Self(Arc::new(parsed)))
    }

    /// The major and the minor number: `(1, 4)` for ps_1_4, `(2, 1)` for ps_2_x and vs_2_x, and a
    /// minor number of 255 for the software profiles.
    pub fn version(&self) -> (u8, u8) {
        self.0.program.version.numbers()
    }

    /// The version by name, such as `ps_1_4` or `vs_2_x`.
    pub fn profile(&self) -> &'static str {
        self.0.program.version.name()
    }

    /// Whether it is a vertex or a pixel shader.
    pub fn kind(&self) -> ShaderKind {
        self.0.program.version.kind()
    }

    pub(crate) fn is_ps1(&self) -> bool {
        self.0.program.version.is_ps1()
    }

    /// The warnings and notes that translating would give.
    ///
    /// # Errors
    /// If there is a warning and `options` is strict.
    pub fn check(&self, options: &Options) -> Result<Vec<Diagnostic>, Error> {
        let mut drafts = self.0.warnings.clone();
        if self.is_ps1() {
            check::ps1::flow(&self.0.program, options, &mut drafts);
        }
        Error::judge(self.0.with_locator(|locator| drafts.finish(locator)), options.strict)
    }

    /// The shader as Direct3D bytecode, without comment tokens.
    pub fn to_bytecode(&self) -> Vec<u8> {
        bytecode::encode(&self.0.program)
    }

    /// The shader as assembly that gives the same bytecode.
    pub fn to_asm(&self) -> String {
        self.0.listing(self.file()).text()
    }

    pub(crate) fn program(&self) -> &Program {
        &self.0.program
    }

    /// `None` for ps_1_x.
    pub(crate) fn outline(&self) -> Option<&Outline> {
        self.0.outline.as_deref()
    }

    pub(crate) fn names(&self) -> &Names {
        &self.0.names
    }

    /// The `CTAB` comment of compiled HLSL. Empty for any other shader.
    pub(crate) fn table(&self) -> &ConstantTable {
        self.0.table()
    }

    pub(crate) fn preshader(&self) -> Option<&Preshader> {
        self.0.preshader.as_ref()
    }

    /// The parameters that its preshader reads.
    pub(crate) fn preshader_inputs(&self) -> &[Constant] {
        self.preshader().map_or(&[], |preshader| &preshader.inputs.constants)
    }

    /// As fxc lists it within an effect: with its preshader, and for ps_1_x too with its table.
    pub(crate) fn to_full_listing(&self) -> String {
        let mut text =
            self.preshader().map(|preshader| format!("{preshader}\n")).unwrap_or_default();
        if self.is_ps1() && self.0.comments.table.is_some() {
            text.push_str(&self.table().to_comment());
        }
        text + &self.to_asm()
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
        match self.source().filter(|_| !instruction.is_from_macro()) {
            Some(source) => {
                out.push_str(if instruction.paired { "+" } else { "" });
                words::push_one_line(source.written(instruction.span).0, out);
            }
            None => instruction.push_to(self.0.program.version, out),
        }
    }

    pub(crate) fn with_locator<T>(&self, action: impl FnOnce(&dyn Locate) -> T) -> T {
        self.0.with_locator(action)
    }
}

impl Parsed {
    fn new(program: Program, origin: Origin, warnings: Drafts) -> Self {
        let (names, comments, table) = Default::default();
        Self { program, origin, preshader: None, outline: None, names, comments, table, warnings }
    }

    fn read_comments(&mut self) {
        let is_ps1 = self.program.version.is_ps1();
        match self.comments.preshader.take().map(|code| Preshader::decode(&code)).transpose() {
            Ok(preshader) => self.preshader = preshader,
            // A ps_1_x shader is whole without it, since the host sets its constants.
            Err(fault) if is_ps1 => {
                self.warnings.push(fault.recast(Severity::Warning, Code::Bytecode));
            }
            Err(fault) => self.warnings.push(fault),
        }
        if is_ps1 && let Some(table) = &self.comments.table {
            self.names = Names::of_table(table);
        }
    }

    fn table(&self) -> &ConstantTable {
        let read = || self.comments.table.as_deref().map(ConstantTable::read).unwrap_or_default();
        self.table.get_or_init(read)
    }

    fn listing<'a>(&'a self, file: &'a str) -> Listing<'a> {
        let has_table = self.comments.table.is_some() && !self.program.version.is_ps1();
        let table = has_table.then(|| self.table());
        Listing { file, program: &self.program, names: &self.names, table }
    }

    fn with_locator<T>(&self, action: impl FnOnce(&dyn Locate) -> T) -> T {
        match &self.origin {
            Origin::Text(source) => action(&**source),
            Origin::Bytecode { file } => action(&self.listing(file)),
        }
    }
}
