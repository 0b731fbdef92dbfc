//! What Direct3D does with `r0` after the shader, where WebGPU has no stage for it.

use naga::{Binding, BuiltIn, Expression, FunctionResult, Statement, StructMember, TypeInner};

use super::Lowering;
use super::remarks::Remark;
use crate::asm::program::{Mask, Register};
use crate::ir::builder::Value;
use crate::ir::interface::{FOG_LOCATION, Member};
use crate::ir::link::location;
use crate::ir::pixel_states::needs_reference;
use crate::ir::state::Compare;

impl Lowering<'_> {
    pub(super) fn output(&mut self) {
        self.point_at(self.program.version_span);
        if !self.kills.is_empty() {
            self.remark(Remark::Heading("texkill takes effect after the last sample"));
        }
        for killed in std::mem::take(&mut self.kills) {
            self.build.discard_if(killed);
        }
        self.remark(Remark::Heading("the output is r0"));
        let r0 = self.channels(Register::R0, Mask::ALL);
        let mut color = self.build.widen(r0, 4);
        let test = self.options.alpha_test.filter(|&func| func != Compare::Always);
        let is_final = test.is_none() && !self.options.fog;
        if !(is_final && self.options.host_clamps) {
            color = self.build.saturate(color);
        }
        if !is_final {
            color = self.build.name(color, "color");
        }
        if let Some(func) = test {
            self.alpha_test(func, color);
        }
        if self.options.fog {
            color = self.fog(color);
        }
        self.return_color(color);
    }

    fn alpha_test(&mut self, func: Compare, color: Value) {
        self.remark(Remark::Heading("the alpha test, at 8 bits"));
        let compared = needs_reference(func).then(|| {
            let reference = self.load(Member::AlphaRef, None);
            [self.build.alpha(color), reference]
        });
        self.build.alpha_test(func, compared);
    }

    fn fog(&mut self, color: Value) -> Value {
        self.remark(Remark::Heading("fog: a factor of 1 is clear air"));
        let (fog_color, factor) = (self.load(Member::FogColor, None), self.input(FOG_LOCATION));
        let factor = self.build.fog_factor(self.options.fog_curve, factor);
        self.build.fog(color, fog_color, factor)
    }

    fn return_color(&mut self, color: Value) {
        let ty = self.build.float_type(4);
        let (result, value) = match self.depth {
            None => (FunctionResult { ty, binding: Some(location(0)) }, color),
            Some(depth) => {
                let member = |name: &str, ty, binding, offset| StructMember {
                    name: Some(name.to_owned()),
                    ty,
                    binding,
                    offset,
                };
                let members = vec![
                    member("color", ty, Some(location(0)), 0),
                    member(
                        "depth",
                        self.build.float_type(1),
                        Some(Binding::BuiltIn(BuiltIn::FragDepth)),
                        16,
                    ),
                ];
                let ty =
                    self.build.add_type(Some("Output"), TypeInner::Struct { members, span: 32 });
                let both = Expression::Compose { ty, components: vec![color.handle, depth.handle] };
                (FunctionResult { ty, binding: None }, self.build.add(both, 0))
            }
        };
        self.build.function.result = Some(result);
        self.build.push(Statement::Return { value: Some(value.handle) });
    }
}
