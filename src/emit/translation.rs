//! A shader lowered to naga IR.

use naga::keywords::wgsl::{BUILTIN_IDENTIFIERS, RESERVED};

use crate::asm::bytecode::Names;
use crate::asm::lower::ps1::{self, Lowered};
use crate::asm::program::{CONSTANTS, STAGES};
use crate::asm::shader::Shader;
use crate::ir::interface::{self, Constant, INPUTS, Input, Interface, Stage};
use crate::ir::options::{Options, PhaseAlpha};
use crate::text::cursor::is_word_byte;
use crate::text::diagnostic::words::quoted;
use crate::text::diagnostic::{Code, Diagnostic, Error};

/// A checked and lowered shader, ready for wgpu or for a writer.
#[derive(Clone, Debug)]
pub struct Translation {
    pub(crate) shader: Shader,
    pub(crate) lowered: Lowered,
    pub(crate) names: Names,
    pub(crate) phase_alpha: PhaseAlpha,
    group: u32,
    warnings: Vec<Diagnostic>,
}

impl Shader {
    /// Checks the shader and lowers it.
    ///
    /// # Errors
    /// If an option cannot be used, or if there is a warning and `options` is strict.
    pub fn translate(&self, options: &Options) -> Result<Translation, Error> {
        options.validate()?;
        Ok(Translation {
            warnings: self.check(options)?,
            lowered: ps1::lower(self.program(), options),
            shader: self.clone(),
            names: self.names().clone(),
            phase_alpha: options.phase_alpha,
            group: options.group,
        })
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
        && !(declared || RESERVED.contains(&name) || BUILTIN_IDENTIFIERS.contains(&name))
}

impl Translation {
    /// The module. Its spans are bytes of the preprocessed text, or of the bytecode.
    pub fn module(&self) -> &naga::Module {
        &self.lowered.module
    }

    /// The module, for `wgpu::ShaderSource::Naga`.
    pub fn into_module(self) -> naga::Module {
        self.lowered.module
    }

    /// The shader that this is a translation of.
    pub fn shader(&self) -> &Shader {
        &self.shader
    }

    /// Warnings and notes.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }

    /// What the shader needs from its host.
    pub fn interface(&self) -> Interface {
        let usage = &self.lowered.usage;
        let inputs = (0..).zip(INPUTS).filter(|&(location, _)| usage.inputs[location as usize]);
        let constants = (0..CONSTANTS).filter(|&index| usage.constants[index]);
        let stage = |index| {
            Some(Stage {
                index,
                kind: usage.stages[index]?,
                texture_binding: interface::texture_binding(index),
                sampler_binding: interface::sampler_binding(index),
                name: self.names.stage(index).map(str::to_owned),
            })
        };
        Interface {
            entry_point: self.module().entry_points[0].name.clone(),
            group: self.group,
            inputs: inputs.map(|(location, name)| Input { name, location }).collect(),
            constants: constants
                .map(|index| Constant {
                    index,
                    name: self.names.constant(index).map(str::to_owned),
                })
                .collect(),
            stages: (0..STAGES).filter_map(stage).collect(),
            uniform_size: usage.last_member.map_or(0, |member| member.bytes().end),
            discards: usage.discards,
            writes_depth: usage.writes_depth,
        }
    }
}
