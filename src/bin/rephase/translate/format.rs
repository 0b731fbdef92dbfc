//! The languages that a stage can be written in.

use std::path::Path;

use clap::ValueEnum;
use rephase::{Error, Shader, ShaderKind, StageTranslation};

use crate::common::input::has_extension;

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum Format {
    /// Readable, with the source's names and comments
    Wgsl,
    /// SPIR-V, for Vulkan
    Spirv,
    /// GLSL 4.50
    Glsl,
    /// HLSL 5.1 as wgpu binds it, with samplers from a heap
    Hlsl,
    /// Plain Shader Model 5, for Direct3D 11 and 12
    Hlsl11,
    /// Metal
    Msl,
    /// Direct3D's assembly: disassembles bytecode, and lists a compiled effect
    Asm,
    /// Direct3D's bytecode: assembles, and takes the shaders out of an effect
    Bytecode,
}

/// That of a compiled effect's listing.
pub const LISTING_EXTENSION: &str = "fxasm";

impl Format {
    pub fn extension(self, kind: ShaderKind) -> &'static str {
        let [pixel, vertex] = match self {
            Self::Wgsl => ["wgsl"; 2],
            Self::Spirv => ["spv"; 2],
            Self::Glsl => ["frag", "vert"],
            Self::Hlsl | Self::Hlsl11 => ["hlsl"; 2],
            Self::Msl => ["metal"; 2],
            Self::Asm => ["psh", "vsh"],
            Self::Bytecode => ["pso", "vso"],
        };
        if kind == ShaderKind::Vertex { vertex } else { pixel }
    }

    /// Those of all its files.
    pub fn extensions(self) -> Vec<&'static str> {
        let stages = [ShaderKind::Pixel, ShaderKind::Vertex].map(|kind| self.extension(kind));
        stages.into_iter().chain((self == Self::Asm).then_some(LISTING_EXTENSION)).collect()
    }

    /// The name of the format that a file's extension belongs to, where that one may have been
    /// forgotten.
    pub fn other_meant_by(self, path: &Path) -> Option<String> {
        let mut formats = Self::value_variants().iter().rev();
        let meant = formats.find(|format| has_extension(path, &format.extensions()))?;
        let name = meant.to_possible_value()?.get_name().to_owned();
        (self == Self::Wgsl && *meant != self).then_some(name)
    }

    /// Nothing where Direct3D's own forms are wanted of a stage that never was assembly.
    pub fn write(self, stage: &StageTranslation) -> Result<Option<Vec<u8>>, Error> {
        Ok(Some(match self {
            Self::Wgsl => stage.to_wgsl()?.into(),
            Self::Spirv => stage.to_spirv()?.into_iter().flat_map(u32::to_le_bytes).collect(),
            Self::Glsl => stage.to_glsl()?.into(),
            Self::Hlsl => stage.to_hlsl()?.into(),
            Self::Hlsl11 => stage.to_hlsl11()?.into(),
            Self::Msl => stage.to_msl()?.into(),
            Self::Asm => return Ok(stage.assembly().map(|shader| shader.to_asm().into())),
            Self::Bytecode => return Ok(stage.assembly().map(Shader::to_bytecode)),
        }))
    }

    /// The entry point's name as it is written, which a language's keywords may change.
    pub fn entry_point(self, stage: &StageTranslation) -> Result<String, Error> {
        match self {
            Self::Glsl => Ok("main".to_owned()),
            Self::Hlsl | Self::Hlsl11 => stage.entry_point_in_hlsl(),
            Self::Msl => stage.entry_point_in_msl(),
            _ => Ok(stage.entry_point().to_owned()),
        }
    }
}
