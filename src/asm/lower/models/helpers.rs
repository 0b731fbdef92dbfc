//! Small functions for the instructions that WGSL leaves undefined at 0.
//!
//! Direct3D gives the largest number there, which unlike an infinity is 0 when multiplied by 0.

use naga::BinaryOperator::Equal;
use naga::{Function, Handle, MathFunction};

use super::Lowering;
use crate::ir::builder::Value;
use crate::ir::notes::Item;

#[derive(Clone, Copy)]
pub enum Helper {
    Reciprocal,
    ReciprocalRoot,
    Logarithm,
}

pub type Helpers = [Option<Handle<Function>>; 3];

impl Lowering<'_, '_> {
    /// `helper` of a scalar.
    pub(super) fn help(&mut self, helper: Helper, argument: Value) -> Value {
        let function = self.helpers[helper as usize].unwrap_or_else(|| self.define(helper));
        self.helpers[helper as usize] = Some(function);
        self.stage.build.call(function, &[argument], 1).unwrap_or(argument)
    }

    fn define(&mut self, helper: Helper) -> Handle<Function> {
        let (name, of_size, at_zero) = match helper {
            Helper::Reciprocal => ("rcp", None, f32::MAX),
            Helper::ReciprocalRoot => ("rsq", Some(MathFunction::InverseSqrt), f32::MAX),
            Helper::Logarithm => ("log2_abs", Some(MathFunction::Log2), f32::MIN),
        };
        let build = &mut self.stage.build;
        let float = build.float_type(1);
        build.begin_function(name, Some(float));
        let x = build.argument("x", float, 1);
        let elsewhere = match of_size {
            Some(function) => {
                let size = build.math(MathFunction::Abs, [x]);
                build.math(function, [size])
            }
            None => {
                let one = build.literal(1.0);
                build.over(one, x)
            }
        };
        let (at_zero, is_zero) = (build.literal(at_zero), build.binary_literal(Equal, x, 0.0));
        let result = build.select(is_zero, at_zero, elsewhere);
        build.give(result);
        let function = build.end_function();
        build.notes.items.push((Item::Function(function), "Finite at 0, as in Direct3D.".into()));
        function
    }
}
