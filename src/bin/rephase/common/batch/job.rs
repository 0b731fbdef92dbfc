//! Checks or translates one input, in memory.

use std::path::{Path, PathBuf};

use anyhow::Result;
use rephase::{Code, Content, Diagnostic, FileResolver, Options, Severity, Translation};

use crate::common::flags::{SceneFlags, ShaderFlags};
use crate::common::input::{self, Input};
use crate::common::report::diagnostics_of;

/// Enough of a file to see that it is binary, without reading all of a game's archives.
const GLANCE_BYTES: usize = 64 << 10;
const SHADER_EXTENSIONS: [&str; 5] = ["psh", "pso", "ps", "fx", "fxasm"];

pub type Writer = fn(&Translation) -> Result<Vec<u8>, rephase::Error>;

/// What to do with each input.
pub struct Job<'a> {
    pub shader: &'a ShaderFlags,
    pub scene: Option<&'a SceneFlags>,
    pub options: Options,
    pub writer: Option<Writer>,
    pub reflect: bool,
}

/// What came of one input.
#[derive(Default)]
pub struct Outcome {
    pub skipped: bool,
    pub diagnostics: Vec<Diagnostic>,
    /// The name and the content for each shader that is not faulty.
    pub outputs: Vec<(String, Vec<u8>)>,
    /// How many shaders there are, faulty ones too.
    pub shaders: usize,
    pub is_effect: bool,
    pub reflection: Option<serde_json::Value>,
    pub dependencies: Vec<PathBuf>,
}

impl Outcome {
    pub fn fail(&mut self, error: &anyhow::Error) {
        self.diagnostics.extend(diagnostics_of(error));
    }

    pub fn worst(&self) -> Option<Severity> {
        self.diagnostics.iter().map(|diagnostic| diagnostic.severity).max()
    }
}

impl Job<'_> {
    /// A file that was only `found` in a folder is skipped if it is no pixel shader.
    pub fn run(&self, path: &Path, found: bool, resolver: FileResolver) -> Outcome {
        let (mut input, mut outcome) =
            (Input::with_resolver(path, self.shader, resolver), Outcome::default());
        if let Err(error) = self.convert(&mut input, found, &mut outcome) {
            outcome.fail(&error);
        }
        Outcome { dependencies: input.dependencies(), ..outcome }
    }

    fn convert(&self, input: &mut Input, found: bool, outcome: &mut Outcome) -> Result<()> {
        let mut bytes = if found {
            input::read_up_to(input.path, GLANCE_BYTES as u64)?
        } else {
            input::read(input.path)?
        };
        if found && bytes.len() == GLANCE_BYTES && Content::of(&bytes) != Content::Binary {
            bytes = input::read(input.path)?;
        }
        let effect = match input.parse(&bytes) {
            Err(error) if found => {
                let content = Content::of(&bytes);
                if is_ours(input.path, content, &bytes, &error) {
                    return Err(error.into());
                }
                outcome.skipped = true;
                outcome.diagnostics.extend(skip_note(input.path, content, &bytes, &error));
                return Ok(());
            }
            parsed => parsed?,
        };
        let scene = input.scene(&effect, self.scene)?;
        let translated = effect.translate(&scene, &self.options, input)?;
        (outcome.shaders, outcome.is_effect) =
            (translated.shaders().len(), !effect.is_single_shader());
        outcome.reflection = self.reflect.then(|| translated.to_json());
        let mut diagnostics = translated.warnings().to_vec();
        for shader in translated.shaders() {
            match &shader.translation {
                Ok(translation) => {
                    diagnostics.extend_from_slice(translation.warnings());
                    if let Some(write) = self.writer {
                        outcome.outputs.push((shader.name.clone(), write(translation)?));
                    }
                }
                Err(error) => diagnostics.extend_from_slice(error.diagnostics()),
            }
        }
        // Two translations of one shader have the same things to say.
        let mut seen = std::collections::HashSet::new();
        outcome.diagnostics =
            diagnostics.iter().filter(|&diagnostic| seen.insert(diagnostic)).cloned().collect();
        Ok(())
    }
}

fn has_shader_extension(path: &Path) -> bool {
    path.extension().is_some_and(|extension| {
        SHADER_EXTENSIONS.iter().any(|known| extension.eq_ignore_ascii_case(known))
    })
}

fn mentions(bytes: &[u8], words: &[&str]) -> bool {
    // Without its zeros, the ASCII in UTF-16 is plain ASCII.
    let text: Vec<_> =
        bytes.iter().filter(|&&byte| byte != 0).map(u8::to_ascii_lowercase).collect();
    words.iter().any(|word| text.windows(word.len()).any(|found| found == word.as_bytes()))
}

/// Whether a file that does not parse was meant as a ps_1_x shader or effect. The content decides
/// where it can; where an include is missing, only the name is left to go by.
fn is_ours(path: &Path, content: Content, bytes: &[u8], error: &rephase::Error) -> bool {
    match content {
        Content::Bytecode | Content::Assembly => true,
        _ if error.code() == Code::Version => false,
        Content::Effect => mentions(bytes, &["asm"]) && mentions(bytes, &["ps.1", "ps_1"]),
        Content::Text => has_shader_extension(path),
        _ => false,
    }
}

/// What looks like part of the port is not skipped in silence.
fn skip_note(
    path: &Path,
    content: Content,
    bytes: &[u8],
    error: &rephase::Error,
) -> Option<Diagnostic> {
    let why = error.diagnostics().iter().find(|why| why.severity == Severity::Error)?;
    let message = match content {
        Content::VertexShader => return None,
        Content::Text if mentions(bytes, &["\nps.1.", "\"ps.1.", "[ps.1.", "\nps_1_"]) => {
            "it is no shader file, but seems to hold a shader; copy that into a file of its own"
        }
        _ if content == Content::OtherPixelShader || has_shader_extension(path) => &why.message,
        _ => return None,
    };
    Some(
        Diagnostic::new(Severity::Note, why.code, format!("skipped: {message}"))
            .in_file(&input::name_of(path)),
    )
}
