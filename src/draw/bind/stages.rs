//! Translates the two stages of a step, each under the state that shapes it.

use super::{Binder, Step};
use crate::asm::bytecode::table;
use crate::asm::lower::{self, Bindings};
use crate::asm::program::{Bank, Register};
use crate::asm::shader::Shader;
use crate::effect::{Code as Language, Program, Selected};
use crate::emit::stage::{Details, Origin, StageTranslation};
use crate::emit::translation::Translation;
use crate::fixed;
use crate::ir::interface::{CONSTANTS, STAGES};
use crate::ir::layout::{Feed, Port, SAMPLER_STAGES, sampler_stages};
use crate::ir::link::{Setup, Stage};
use crate::ir::options::{Options, StageOptions};
use crate::ir::quantity::Quantity;
use crate::ir::semantic::ShaderKind;
use crate::ir::state::{Compare, FogMode, TextureKind};
use crate::scene::mesh::Mesh;
use crate::text::diagnostic::Error;

/// The kind of the texture on each stage, where one is known to be there.
pub type Kinds = [Option<TextureKind>; SAMPLER_STAGES];

#[derive(Debug)]
pub enum Translated {
    Ps1(Translation),
    Other(StageTranslation),
}

impl Translated {
    pub fn stage(&self) -> &StageTranslation {
        match self {
            Self::Ps1(translation) => translation.stage(),
            Self::Other(stage) => stage,
        }
    }

    pub fn ps1(&self) -> Option<&Translation> {
        if let Self::Ps1(translation) = self { Some(translation) } else { None }
    }
}

impl Binder<'_> {
    fn assembly(&self, selected: Selected) -> Option<&Shader> {
        let Selected::Program(index) = selected else { return None };
        if let Ok(Language::Assembly(shader)) = &self.program(index).code {
            Some(shader)
        } else {
            None
        }
    }

    /// The step's ps_1_x shader, if it has a sound one.
    pub fn ps1(&self, step: &Step) -> Option<&Shader> {
        self.assembly(step.pixel).filter(|_| self.is_ps1(step.pixel))
    }

    /// The stages whose textures shape the pixel stage. Later models declare their kinds themselves.
    pub fn undeclared_stages(&self, step: &Step) -> Vec<usize> {
        match self.ps1(step) {
            Some(shader) => {
                (0..STAGES).filter(|&n| shader.program().first_sample_of(n).is_some()).collect()
            }
            None if step.pixel == Selected::FixedFunction => fixed::sampled_stages(&step.state),
            None => Vec::new(),
        }
    }

    /// `base` with the state that shapes the step's shaders, and none that does not, so that two
    /// steps with equal options give the same ps_1_x code.
    pub fn options(&self, step: &Step, base: &Options, kinds: &Kinds) -> Options {
        let (state, mut options) = (&step.state, base.clone());
        let func = state.alpha_test.then_some(state.alpha_func).or(base.alpha_test);
        options.alpha_test = func.filter(|&func| func != Compare::Always);
        options.fog |= state.fog;
        let Some(shader) = self.ps1(step) else {
            options.fog_curve = if options.fog { state.table_fog } else { FogMode::None };
            return options;
        };
        let program = shader.program();
        for (n, stage) in options.stages.iter_mut().enumerate() {
            let declared = self.texture_on(step, n).and_then(|slot| slot.kind);
            stage.kind = stage.kind.or(kinds[n]).or(declared);
        }
        for (n, kind) in lower::ps1::usage::stage_kinds(program, &options).into_iter().enumerate() {
            let projected = options.stages[n].projected || state.stages[n].projected;
            options.stages[n] = match program.first_sample_of(n) {
                Some(_) => StageOptions {
                    projected: projected && program.version.is_classic(),
                    ..state.stages[n].shaping(kind, state.cube_seams)
                },
                None => StageOptions::default(),
            };
        }
        options
    }

    pub fn pixel_stage(
        &self,
        step: &Step,
        options: &Options,
        kinds: &Kinds,
    ) -> Result<Translated, Error> {
        if let Some(shader) = self.ps1(step) {
            return self.translate_ps1(step, shader, options).map(Translated::Ps1);
        }
        let setup = Setup { kind: ShaderKind::Pixel, options, state: &step.state, wanted: None };
        let lowered = self.lower(step, step.pixel, setup, |stage| fixed::pixel(stage, kinds));
        lowered.map(Translated::Other)
    }

    /// `wanted` is what the pixel stage reads, and `mesh` is given where it is known.
    pub fn vertex_stage(
        &self,
        step: &Step,
        options: &Options,
        wanted: Option<&[Port]>,
        mesh: Option<&Mesh>,
    ) -> Result<Translated, Error> {
        let mut options = options.clone();
        if wanted.is_some() {
            options.entry_point = Options::default().entry_point;
        }
        let setup =
            Setup { kind: ShaderKind::Vertex, options: &options, state: &step.state, wanted };
        let width = |semantic| match mesh {
            Some(mesh) => mesh.attribute(semantic).map(|attribute| attribute.width as u8),
            None => fixed::usual_width(semantic),
        };
        let lowered = self.lower(step, step.vertex, setup, |stage| fixed::vertex(stage, &width));
        lowered.map(Translated::Other)
    }

    fn lower(
        &self,
        step: &Step,
        selected: Selected,
        setup: Setup,
        fixed_function: impl FnOnce(&mut Stage),
    ) -> Result<StageTranslation, Error> {
        let Selected::Program(index) = selected else {
            let mut stage = Stage::new(setup, 1);
            fixed_function(&mut stage);
            return Ok(StageTranslation::linked(stage.finish(), Origin::FixedFunction, Vec::new()));
        };
        let program = self.program(index);
        let first_parameter = self.guest_at(index).map_or(0, |guest| guest.first_parameter);
        match program.code.as_ref().map_err(Error::clone)? {
            Language::Assembly(shader) => {
                let bindings = self.bindings(step, program, shader, first_parameter);
                shader.translate_stage(setup, &bindings)
            }
            Language::Hlsl(entry) => {
                let mut translation = StageTranslation::of_hlsl(entry, setup)?;
                if let Details::Linked { layout, .. } = &mut translation.details {
                    for uniform in &mut layout.uniforms {
                        if let Feed::Parameter(index) = &mut uniform.feed {
                            *index += first_parameter;
                        }
                    }
                }
                Ok(translation)
            }
        }
    }

    /// What the effect and the scene say about the registers of an assembly shader.
    fn bindings(
        &self,
        step: &Step,
        program: &Program,
        shader: &Shader,
        first_parameter: usize,
    ) -> Bindings {
        let register_of = |quantity, n| Some(Register::new(bank_of(quantity, program.kind)?, n));
        let named = |constant: &table::Constant| {
            let mut indices = self.values.named(constant.plain_name()).into_iter();
            indices.find(|&index| index >= first_parameter)
        };
        // What the scene sets by its register does not follow its name.
        let parameter = |constant: &table::Constant| {
            let given = self.scene.constants.iter();
            let mut registers = given.filter_map(|given| register_of(given.quantity, given.index));
            named(constant).filter(|_| !registers.any(|register| constant.holds(register)))
        };
        let constants = step.numbers.keys().filter_map(|&(quantity, n)| {
            Some((register_of(quantity, n)?, self.name_of_constant(step, quantity, n)?))
        });
        let samplers = sampler_stages(program.kind).enumerate().filter_map(|(n, stage)| {
            Some((Register::new(Bank::Sampler, n), self.texture_on(step, stage)?.name.clone()))
        });
        Bindings {
            inputs: std::array::from_fn(|n| self.scene.vertex_inputs[n].or(program.inputs[n])),
            parameters: shader.table().constants.iter().map(parameter).collect(),
            register_names: constants.chain(samplers).collect(),
            preshader_inputs: shader.preshader_inputs().iter().map(named).collect(),
        }
    }

    /// The parameters that feed a constant register, as one name.
    fn name_of_constant(&self, step: &Step, quantity: Quantity, index: usize) -> Option<String> {
        let parameters = step.formula(quantity, index)?.parameters();
        let name = |&index: &usize| {
            format!("{:.64}", self.values.parameters[index].name.trim_matches(['(', ')']))
        };
        let names: Vec<_> = parameters.iter().take(8).map(name).collect();
        (!names.is_empty()).then(|| names.join(", "))
    }

    /// Names constants and stages after what feeds them.
    fn translate_ps1(
        &self,
        step: &Step,
        shader: &Shader,
        options: &Options,
    ) -> Result<Translation, Error> {
        let mut translation = shader.translate(options)?;
        let Details::Ps1(ps1) = &mut translation.stage.details else { return Ok(translation) };
        for n in (0..CONSTANTS).filter(|&n| shader.names().constant(n).is_none()) {
            if let Some(name) = self.name_of_constant(step, Quantity::PixelConstant, n) {
                ps1.names.set_constant(n, &name);
            }
        }
        for n in 0..STAGES {
            if let Some(slot) = self.texture_on(step, n) {
                ps1.names.set_stage(n, &slot.name);
            }
        }
        Ok(translation)
    }
}

/// The registers of this kind of shader that a quantity sets, if any.
fn bank_of(quantity: Quantity, kind: ShaderKind) -> Option<Bank> {
    use Quantity::*;
    use ShaderKind::{Pixel, Vertex};
    match (quantity, kind) {
        (PixelConstant, Pixel) | (VertexConstant, Vertex) => Some(Bank::Constant),
        (PixelInteger, Pixel) | (VertexInteger, Vertex) => Some(Bank::Integer),
        (PixelBoolean, Pixel) | (VertexBoolean, Vertex) => Some(Bank::Boolean),
        _ => None,
    }
}
