//! SPIR-V, GLSL, HLSL and MSL, through naga's writers.

use naga::back::{glsl, hlsl, msl, spv};
use naga::{ResourceBinding, TypeInner};

use super::internal;
use super::stage::StageTranslation;
use crate::ir::layout::{FIRST_VERTEX_STAGE, stage_of_binding};
use crate::text::diagnostic::Error;

/// With a size after them, these are types in HLSL or MSL. Some also have a prefix.
const SCALARS: [&str; 9] =
    ["bool", "char", "short", "int", "long", "dword", "half", "float", "double"];
const SCALAR_PREFIXES: [&str; 5] = ["packed_", "min10", "min12", "min16", "u"];
/// The other words of the two that end in a digit, and that WGSL leaves free.
const NUMBERED_WORDS: [&str; 6] =
    ["log10", "exp10", "f16tof32", "f32tof16", "msad4", "D3DCOLORtoUBYTE4"];

/// Metal leaves its own `mix` undefined for a weight outside [0, 1], and HLSL's `lerp` takes any.
const UNBOUNDED_MIX: &str = "
template <typename A, typename B, typename W>
auto unbounded_mix(A a, B b, W weight) -> decltype(a + (b - a) * weight) {
    return a + (b - a) * weight;
}
";

/// A buffer, a texture or a sampler.
#[derive(Clone, Copy)]
pub(super) struct Slot<'a> {
    pub binding: ResourceBinding,
    /// Its number among the shader's own of its sort: that of its stage, or 0 for the buffer.
    pub own: u8,
    ty: &'a TypeInner,
}

/// A shader in a language that may have changed the name of its entry point.
pub(super) struct Written {
    pub text: String,
    pub entry_point: String,
}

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
            writer_flags: glsl::WriterFlags::empty(),
            binding_map: self.slots().map(|it| (it.binding, it.binding.binding as u8)).collect(),
            ..Default::default()
        };
        let pipeline = glsl::PipelineOptions {
            shader_stage: self.module().entry_points[0].stage,
            entry_point: self.entry_point().to_owned(),
            multiview: None,
        };
        let (mut out, info) = (String::new(), self.validate()?);
        glsl::Writer::new(&mut out, self.module(), &info, &options, &pipeline, Default::default())
            .and_then(|mut writer| writer.write())
            .map_err(|error| internal(&error))?;
        Ok(out)
    }

    /// The shader as HLSL for shader model 5.1, as wgpu binds it. The bind group is the register
    /// space, and samplers come from a heap, by the index at their binding in a buffer of indices.
    /// Other programs want [`to_hlsl11`](Self::to_hlsl11).
    pub fn to_hlsl(&self) -> Result<String, Error> {
        Ok(self.write_hlsl(&hlsl::Options::default())?.text)
    }

    /// The shader as Metal Shading Language. For ps_1_x each binding is the index of its buffer,
    /// texture or sampler. Metal has too few for the other shaders, so their textures and samplers
    /// have the number of their stage, and their uniforms are buffer 0.
    pub fn to_msl(&self) -> Result<String, Error> {
        Ok(self.write_msl()?.text)
    }

    /// The entry point's name in both kinds of HLSL, which differs if HLSL has taken that word.
    pub fn entry_point_in_hlsl(&self) -> Result<String, Error> {
        Ok(self.write_hlsl(&hlsl::Options::default())?.entry_point)
    }

    /// The entry point's name in Metal Shading Language, which has taken `main` among others.
    pub fn entry_point_in_msl(&self) -> Result<String, Error> {
        Ok(self.write_msl()?.entry_point)
    }

    pub(super) fn write_hlsl(&self, options: &hlsl::Options) -> Result<Written, Error> {
        let (mut out, pipeline) = (String::new(), hlsl::PipelineOptions::default());
        let written = hlsl::Writer::new(&mut out, options, &pipeline)
            .write(self.module(), &self.validate()?, None)
            .map_err(|error| internal(&error))?;
        self.with_own_name(out, &written.entry_point_names[0])
    }

    fn write_msl(&self) -> Result<Written, Error> {
        let target = |Slot { binding, own, ty }| {
            let slot = if self.ps1().is_some() { binding.binding as u8 } else { own };
            let mut target = msl::BindTarget::default();
            match ty {
                TypeInner::Image { .. } => target.texture = Some(slot),
                TypeInner::Sampler { .. } => {
                    target.sampler = Some(msl::BindSamplerTarget::Resource(slot));
                }
                _ => target.buffer = Some(slot),
            }
            (binding, target)
        };
        let resources = msl::EntryPointResources {
            resources: self.slots().map(target).collect(),
            ..Default::default()
        };
        let options = msl::Options {
            // The first with `invariant`.
            lang_version: if self.ps1().is_some() { (1, 0) } else { (2, 1) },
            per_entry_point_map: [(self.entry_point().to_owned(), resources)].into(),
            ..Default::default()
        };
        let (mut text, written) =
            msl::write_string(self.module(), &self.validate()?, &options, &Default::default())
                .map_err(|error| internal(&error))?;
        if self.ps1().is_none() && text.contains("metal::mix(") {
            const OPENING_ENDS: &str = "using metal::uint;\n";
            text = text.replace("metal::mix(", "unbounded_mix(");
            text = text.replacen(OPENING_ENDS, &[OPENING_ENDS, UNBOUNDED_MIX].concat(), 1);
        }
        self.with_own_name(text, &written.entry_point_names[0])
    }

    /// naga puts `_` after every name that ends in a digit, which few of them need.
    fn with_own_name(
        &self,
        text: String,
        written: &Result<String, impl std::error::Error>,
    ) -> Result<Written, Error> {
        let (name, written) = (self.entry_point(), written.as_ref().map_err(|it| internal(it))?);
        Ok(if written.strip_suffix('_') == Some(name) && is_free_with_its_digit(name) {
            let text = text.replace(&format!(" {written}("), &format!(" {name}("));
            Written { text, entry_point: name.to_owned() }
        } else {
            Written { text, entry_point: written.clone() }
        })
    }

    pub(super) fn slots(&self) -> impl Iterator<Item = Slot<'_>> {
        let module = self.module();
        module.global_variables.iter().filter_map(|(_, global)| {
            let (binding, ty) = (global.binding?, &module.types[global.ty].inner);
            let stage = match ty {
                TypeInner::Struct { .. } => 0,
                _ => stage_of_binding(binding.binding),
            };
            Some(Slot { binding, own: (stage % FIRST_VERTEX_STAGE) as u8, ty })
        })
    }
}

fn is_free_with_its_digit(name: &str) -> bool {
    let bare =
        SCALAR_PREFIXES.iter().fold(name, |it, prefix| it.strip_prefix(prefix).unwrap_or(it));
    let is_size = |size: &str| size.starts_with(|c: char| c.is_ascii_digit());
    let is_type = SCALARS.iter().any(|scalar| bare.strip_prefix(scalar).is_some_and(is_size));
    name.ends_with(|c: char| c.is_ascii_digit()) && !is_type && !NUMBERED_WORDS.contains(&name)
}
