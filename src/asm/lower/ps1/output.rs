//! What Direct3D does with `r0` after the shader, where WebGPU has no stage for it.

use naga::{
    BinaryOperator, Binding, BuiltIn, Expression, FunctionResult, Literal, MathFunction, Statement,
    StructMember, TypeInner,
};

use super::declare::location;
use super::{Lowering, Remark};
use crate::asm::program::{Mask, Operand};
use crate::ir::builder::Value;
use crate::ir::interface::{FOG_LOCATION, Member};
use crate::ir::state::Compare;

impl Lowering<'_> {
    pub(super) fn output(&mut self) {
        if !self.kills.is_empty() {
            self.remark(Remark::Text("texkill takes effect after the last sample"));
        }
        for killed in std::mem::take(&mut self.kills) {
            self.build.discard_if(killed);
        }
        self.remark(Remark::Text("the output is r0"));
        let r0 = self.read(&Operand::default(), Mask::ALL);
        let mut color = self.build.widen(r0, 4);
        let test = self.options.alpha_test.filter(|&func| func != Compare::Always);
        let is_final = test.is_none() && !self.options.fog;
        if !(is_final && self.options.host_clamps) {
            color = self.build.saturate(color);
        }
        if !is_final {
            color = self.build.name(color, "color".to_owned());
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
        self.remark(Remark::Text("the alpha test, at 8 bits"));
        let fails = match func {
            Compare::Less => BinaryOperator::GreaterEqual,
            Compare::Equal => BinaryOperator::NotEqual,
            Compare::LessEqual => BinaryOperator::Greater,
            Compare::Greater => BinaryOperator::LessEqual,
            Compare::NotEqual => BinaryOperator::Equal,
            Compare::GreaterEqual => BinaryOperator::Less,
            Compare::Never | Compare::Always => {
                let fails = Expression::Literal(Literal::Bool(func == Compare::Never));
                let fails = self.build.add_unemitted(fails, 1);
                return self.build.discard_if(fails);
            }
        };
        let reference = self.load(Member::AlphaRef, None);
        let alpha = self.build.pick(color, &[3]);
        let alpha = self.build.binary_literal(BinaryOperator::Multiply, alpha, 255.0);
        let alpha = self.build.math(MathFunction::Round, [alpha]);
        let fails = self.build.binary(fails, alpha, reference);
        self.build.discard_if(fails);
    }

    fn fog(&mut self, color: Value) -> Value {
        self.remark(Remark::Text("fog: a factor of 1 is clear air"));
        let (fog_color, factor) = (self.load(Member::FogColor, None), self.input(FOG_LOCATION));
        let [from, to] = [fog_color, color].map(|color| self.build.pick(color, &[0, 1, 2]));
        let factor = self.build.saturate(factor);
        let parts = [self.build.mix(from, to, factor), self.build.pick(color, &[3])];
        self.build.join(&parts)
    }

    fn return_color(&mut self, color: Value) {
        let ty = self.build.float_type(4);
        let (result, value) = match self.depth {
            None => (FunctionResult { ty, binding: location(0) }, color),
            Some(depth) => {
                let member = |name: &str, ty, binding, offset| StructMember {
                    name: Some(name.to_owned()),
                    ty,
                    binding,
                    offset,
                };
                let members = vec![
                    member("color", ty, location(0), 0),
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
