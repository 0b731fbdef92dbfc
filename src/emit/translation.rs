//! The translation of one shader in assembly or bytecode, and the options that it refuses.

use super::stage::{Details, Origin, StageTranslation};
use super::wgsl::is_wgsl_word;
use crate::asm::lower::{Bindings, ps1};
use crate::asm::program::CONSTANTS;
use crate::asm::shader::Shader;
use crate::ir::interface::{Constant, INPUTS, Input, Interface, Stage};
use crate::ir::layout::{sampler_binding, texture_binding};
use crate::ir::link::{Setup, standard_location};
use crate::ir::options::Options;
use crate::ir::state::State;
use crate::text::cursor::is_word_byte;
use crate::text::diagnostic::words::quoted;
use crate::text::diagnostic::{Code, Diagnostic, Error};

/// A checked and lowered shader, ready for wgpu or for a writer.
#[derive(Clone, Debug)]
pub struct Translation {
    pub(crate) shader: Shader,
    pub(crate) stage: StageTranslation,
}

impl Shader {
    /// Checks the shader and lowers it.
    ///
    /// # Errors
    /// If an option cannot be used, or if there is a warning and `options` is strict.
    pub fn translate(&self, options: &Options) -> Result<Translation, Error> {
        options.validate()?;
        let stage = if self.is_ps1() {
            let warnings = self.check(options)?;
            let (module, ps1) = ps1::lower(self, options);
            let (origin, details) = (Origin::Assembly(self.clone()), Details::Ps1(ps1));
            StageTranslation { module, origin, details, warnings }
        } else {
            let setup =
                Setup { kind: self.kind(), options, state: &State::default(), wanted: None };
            self.translate_stage(setup, &Bindings::default())?
        };
        Ok(Translation { shader: self.clone(), stage })
    }
}

impl Options {
    /// Finds what [`Shader::translate`] would refuse in these options, whatever the shader.
    pub fn validate(&self) -> Result<(), Error> {
        const GROUPS: u32 = 8;
        let refuse = |message: String, help| {
            Err(Diagnostic::error(Code::Options, message).with_help(help).into())
        };
        let name = self.entry_point.as_str();
        if name != "ps_main" && !is_free_identifier(name) {
            let help = "use letters, digits and `_`, a letter first, \
                        and no word that WGSL or the shader uses";
            return refuse(format!("{} cannot name the entry point", quoted(name)), help);
        }
        if self.group >= GROUPS {
            return refuse(
                format!("there is no bind group {}", self.group),
                "WebGPU promises groups 0 to 3, and wgpu has up to 7",
            );
        }
        match self.max_value {
            Some(limit) if !(limit.is_finite() && limit > 0.0) => refuse(
                format!("{limit} cannot be the largest value"),
                "the first cards had 1, and ps_1_4 cards 8",
            ),
            _ => Ok(()),
        }
    }
}

fn is_free_identifier(name: &str) -> bool {
    let declared = ["uniforms", "Uniforms", "Output"].contains(&name)
        || name.starts_with("stage") && (name.ends_with("_texture") || name.ends_with("_sampler"));
    name.starts_with(|c: char| c.is_ascii_alphabetic())
        && name.bytes().all(is_word_byte)
        && !(declared || is_wgsl_word(name))
}

impl Translation {
    /// The module. Its spans are bytes of the preprocessed text, or of the bytecode.
    pub fn module(&self) -> &naga::Module {
        &self.stage.module
    }

    /// The module, for `wgpu::ShaderSource::Naga`.
    pub fn into_module(self) -> naga::Module {
        self.stage.module
    }

    /// The shader that this is a translation of.
    pub fn shader(&self) -> &Shader {
        &self.shader
    }

    /// Warnings and notes.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.stage.warnings
    }

    /// The translation as one stage of a pass.
    pub fn stage(&self) -> &StageTranslation {
        &self.stage
    }

    /// The shader as WGSL: one `let` for each instruction, under its source line.
    pub fn to_wgsl(&self) -> Result<String, Error> {
        self.stage.to_wgsl()
    }

    /// What a ps_1_x shader needs from its host. Of another shader it has what fits these fields.
    pub fn interface(&self) -> Interface {
        let layout = self.stage.layout();
        let inputs = (0..)
            .zip(INPUTS)
            .filter(|&(at, _)| layout.inputs.contains(&standard_location(at as usize)));
        let constants = self.stage.ps1().into_iter().flat_map(|ps1| {
            let used = (0..CONSTANTS).filter(|&index| ps1.usage.constants[index]);
            used.map(|index| Constant { index, name: ps1.names.constant(index).map(str::to_owned) })
        });
        let stages = layout.samplers.iter().map(|sampler| Stage {
            index: sampler.stage,
            kind: sampler.kind,
            texture_binding: texture_binding(sampler.stage),
            sampler_binding: sampler_binding(sampler.stage),
            name: sampler.name.clone(),
        });
        Interface {
            entry_point: self.stage.entry_point().to_owned(),
            group: layout.group,
            inputs: inputs.map(|(location, name)| Input { name, location }).collect(),
            constants: constants.collect(),
            stages: stages.collect(),
            uniform_size: layout.uniform_size,
            discards: layout.discards,
            writes_depth: layout.writes_depth,
        }
    }
}

#[cfg(feature = "writers")]
impl Translation {
    /// See [`StageTranslation::to_spirv`].
    pub fn to_spirv(&self) -> Result<Vec<u32>, Error> {
        self.stage.to_spirv()
    }

    /// See [`StageTranslation::to_glsl`].
    pub fn to_glsl(&self) -> Result<String, Error> {
        self.stage.to_glsl()
    }

    /// See [`StageTranslation::to_hlsl`].
    pub fn to_hlsl(&self) -> Result<String, Error> {
        self.stage.to_hlsl()
    }

    /// See [`StageTranslation::to_hlsl11`].
    pub fn to_hlsl11(&self) -> Result<String, Error> {
        self.stage.to_hlsl11()
    }

    /// See [`StageTranslation::to_msl`].
    pub fn to_msl(&self) -> Result<String, Error> {
        self.stage.to_msl()
    }
}
