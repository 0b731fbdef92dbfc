//! SPIR-V, GLSL, HLSL and MSL, with the same binding numbers as the WGSL.

use naga::back::{glsl, hlsl, msl, spv};
use naga::{ResourceBinding, ShaderStage, TypeInner};

use super::internal;
use crate::emit::stage::StageTranslation;
use crate::text::diagnostic::Error;

impl StageTranslation {
    /// The shader as SPIR-V 1.0 for Vulkan. The bind group is the descriptor set.
    pub fn to_spirv(&self) -> Result<Vec<u32>, Error> {
        let mut options = spv::Options::default();
        options.flags.remove(spv::WriterFlags::DEBUG);
        spv::write_vec(self.module(), &self.validate()?, &options, None)
            .map_err(|error| internal(&error))
    }

    /// The shader as GLSL 4.50 for OpenGL. A texture and its sampler are one uniform there, at the
    /// texture's binding, and the entry point is `main`.
    pub fn to_glsl(&self) -> Result<String, Error> {
        let options = glsl::Options {
            version: glsl::Version::Desktop(450),
            binding_map: self.bindings().map(|(at, _)| (at, at.binding as u8)).collect(),
            ..Default::default()
        };
        let pipeline = glsl::PipelineOptions {
            shader_stage: ShaderStage::Fragment,
            entry_point: self.entry_point().to_owned(),
            multiview: None,
        };
        let (mut out, info) = (String::new(), self.validate()?);
        glsl::Writer::new(&mut out, self.module(), &info, &options, &pipeline, Default::default())
            .and_then(|mut writer| writer.write())
            .map_err(|error| internal(&error))?;
        Ok(out)
    }

    /// The shader as HLSL for shader model 5.1. The bind group is the register space. naga takes
    /// samplers from a heap, by the index at the sampler's binding in a buffer of indices.
    pub fn to_hlsl(&self) -> Result<String, Error> {
        let (options, pipeline) = (hlsl::Options::default(), hlsl::PipelineOptions::default());
        let mut out = String::new();
        let written = hlsl::Writer::new(&mut out, &options, &pipeline).write(
            self.module(),
            &self.validate()?,
            None,
        );
        written.map_err(|error| internal(&error))?;
        Ok(self.with_own_name(out))
    }

    /// The shader as Metal Shading Language. Each binding is the index of its buffer, texture or
    /// sampler.
    pub fn to_msl(&self) -> Result<String, Error> {
        let target = |(at, ty): (ResourceBinding, &TypeInner)| {
            let (slot, none) = (at.binding as u8, msl::BindTarget::default());
            let target = match ty {
                TypeInner::Image { .. } => msl::BindTarget { texture: Some(slot), ..none },
                TypeInner::Sampler { .. } => msl::BindTarget {
                    sampler: Some(msl::BindSamplerTarget::Resource(slot)),
                    ..none
                },
                _ => msl::BindTarget { buffer: Some(slot), ..none },
            };
            (at, target)
        };
        let resources = msl::EntryPointResources {
            resources: self.bindings().map(target).collect(),
            ..Default::default()
        };
        let options = msl::Options {
            per_entry_point_map: [(self.entry_point().to_owned(), resources)].into(),
            ..Default::default()
        };
        let written =
            msl::write_string(self.module(), &self.validate()?, &options, &Default::default());
        Ok(self.with_own_name(written.map_err(|error| internal(&error))?.0))
    }

    /// naga puts `_` after a name that ends in a digit, which neither language needs.
    fn with_own_name(&self, text: String) -> String {
        let name = self.entry_point();
        if name.ends_with(|c: char| c.is_ascii_digit()) {
            text.replace(&format!(" {name}_("), &format!(" {name}("))
        } else {
            text
        }
    }

    fn bindings(&self) -> impl Iterator<Item = (ResourceBinding, &TypeInner)> {
        let module = self.module();
        module
            .global_variables
            .iter()
            .filter_map(|(_, global)| Some((global.binding?, &module.types[global.ty].inner)))
    }
}
