//! Declares the inputs, uniforms, textures and samplers that the shader uses.

use std::num::NonZeroU32;

use naga::{
    AddressSpace, ArraySize, Expression, FunctionArgument, Handle, ResourceBinding, StructMember,
    Type, TypeInner,
};

use super::Lowering;
use super::remarks::Remark;
use crate::asm::program::{Bank, COLORS, CONSTANTS, Mask, Register};
use crate::ir::builder::Value;
use crate::ir::interface::{FIRST_TEXCOORD, FOG_LOCATION, INPUTS, Member, Uniforms};
use crate::ir::layout::{sampler_binding, texture_binding};
use crate::ir::link::location;

/// The vertex colours, before they are clamped to be `v0` and `v1`.
const UNCLAMPED: [&str; COLORS] = ["diffuse", "specular"];
const VECTOR_BYTES: u32 = 16;

/// `stage2_texture` and its like.
#[inline]
fn stage_name(stage: usize, what: &str) -> String {
    let mut name = String::with_capacity(24);
    name.push_str(["stage0_", "stage1_", "stage2_", "stage3_", "stage4_", "stage5_"][stage]);
    name.push_str(what);
    name
}

impl Lowering<'_> {
    pub(super) fn declare(&mut self) {
        self.declare_inputs();
        if let Some(last) = self.usage.last_member {
            self.declare_uniforms(last);
        }
        self.declare_stages();
        self.read_constants();
        self.read_colors();
    }

    fn declare_inputs(&mut self) {
        for (at, name) in INPUTS.into_iter().enumerate().filter(|&(at, _)| self.usage.inputs[at]) {
            let name =
                UNCLAMPED.get(at).filter(|_| !self.options.host_clamps).map_or(name, |it| it);
            let width = if at == FOG_LOCATION { 1 } else { 4 };
            let argument = FunctionArgument {
                name: Some(name.to_owned()),
                ty: self.build.float_type(width),
                binding: Some(location(at as u32)),
            };
            let index = self.build.function.arguments.len() as u32;
            self.build.function.arguments.push(argument);
            let value = self.build.add_unemitted(Expression::FunctionArgument(index), width);
            self.inputs[at] = Some(value);
            if (FIRST_TEXCOORD..FOG_LOCATION).contains(&at) && !self.program.version.is_classic() {
                self.write(
                    Register::new(Bank::Texture, at - FIRST_TEXCOORD),
                    Some((Mask::ALL, value)),
                );
            }
        }
    }

    pub(super) fn input(&mut self, location: usize) -> Value {
        self.inputs[location].unwrap_or_else(|| self.build.literal(0.0))
    }

    /// WGSL has no offsets, so every member up to the last one used holds its place.
    fn declare_uniforms(&mut self, last: Member) {
        let members = Member::ALL[..=last as usize].iter().map(|&member| StructMember {
            name: Some(member.name().to_owned()),
            ty: self.member_type(member),
            binding: None,
            offset: member.bytes().start,
        });
        let inner = TypeInner::Struct { members: members.collect(), span: last.bytes().end };
        let ty = self.build.add_type(Some("Uniforms"), inner);
        self.uniforms =
            Some(self.global("uniforms".to_owned(), AddressSpace::Uniform, Uniforms::BINDING, ty));
    }

    fn member_type(&mut self, member: Member) -> Handle<Type> {
        let base = self.build.float_type(if member == Member::AlphaRef { 1 } else { 4 });
        match NonZeroU32::new(member.bytes().len() as u32 / VECTOR_BYTES)
            .filter(|count| count.get() > 1)
        {
            Some(count) => self.build.add_type(
                None,
                TypeInner::Array { base, size: ArraySize::Constant(count), stride: VECTOR_BYTES },
            ),
            None => base,
        }
    }

    /// One stage's element of a member, by a name that says so.
    pub(super) fn load_for_stage(&mut self, member: Member, stage: usize) -> Value {
        let value = self.load(member, Some(stage));
        self.build.name(value, stage_name(stage, member.name()))
    }

    /// A member of the uniforms, or one element of it.
    pub(super) fn load(&mut self, member: Member, element: Option<usize>) -> Value {
        let Some(uniforms) = self.uniforms else {
            unreachable!("the uniforms are declared where a member is used")
        };
        let mut pointer = self.build.index(uniforms, member as usize, 0);
        if let Some(element) = element {
            pointer = self.build.index(pointer, element, 0);
        }
        self.build.add(
            Expression::Load { pointer: pointer.handle },
            if member == Member::AlphaRef { 1 } else { 4 },
        )
    }

    fn declare_stages(&mut self) {
        let (mut image_types, mut sampler_type) = ([None; 4], None);
        for (stage, kind) in self.usage.stages.into_iter().enumerate() {
            let Some(kind) = kind else { continue };
            let image =
                *image_types[kind as usize].get_or_insert_with(|| self.build.texture_type(kind));
            let sampler = *sampler_type.get_or_insert_with(|| self.build.sampler_type());
            self.stages[stage] = Some((
                self.global(
                    stage_name(stage, "texture"),
                    AddressSpace::Handle,
                    texture_binding(stage),
                    image,
                ),
                self.global(
                    stage_name(stage, "sampler"),
                    AddressSpace::Handle,
                    sampler_binding(stage),
                    sampler,
                ),
            ));
        }
    }

    fn global(
        &mut self,
        name: String,
        space: AddressSpace,
        binding: u32,
        ty: Handle<Type>,
    ) -> Value {
        let binding = ResourceBinding { group: self.options.group, binding };
        let variable = self.build.add_global(name, space, Some(binding), ty);
        self.build.global(variable)
    }

    fn read_constants(&mut self) {
        let clamps = !self.options.host_clamps;
        if clamps && self.usage.constants.contains(&true) {
            self.remark(Remark::Text("Direct3D clamps constants to [-1, 1]"));
        }
        for number in (0..CONSTANTS).filter(|&number| self.usage.constants[number]) {
            let value = self.load(Member::Constants, Some(number));
            let value = if clamps { self.build.clamp(value, 1.0) } else { value };
            self.preset(Register::new(Bank::Constant, number), value);
            self.remark(Remark::Constant(number));
        }
    }

    fn read_colors(&mut self) {
        let clamps = !self.options.host_clamps;
        if clamps && self.usage.inputs[..COLORS].contains(&true) {
            self.remark(Remark::Text("Direct3D clamps vertex colours to [0, 1]"));
        }
        for number in (0..COLORS).filter(|&number| self.usage.inputs[number]) {
            let (register, value) = (Register::new(Bank::Input, number), self.input(number));
            if clamps {
                let value = self.build.saturate(value);
                self.preset(register, value);
            } else {
                self.write(register, Some((Mask::ALL, value)));
            }
        }
    }
}
