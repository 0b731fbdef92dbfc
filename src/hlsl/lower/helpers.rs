//! The few functions that a translation adds, where no built-in of WGSL has Direct3D's meaning.

use std::f32::consts::{PI, TAU};
use std::mem::{Discriminant, discriminant};

use naga::BinaryOperator::{Add, Greater, LogicalAnd, Multiply, Subtract};
use naga::{Function, Handle, MathFunction};

use super::Lowering;
use crate::hlsl::tree::StagedSampler;
use crate::ir::builder::{Builder, Value};
use crate::ir::notes::Item;
use crate::ir::sample::Level;

/// About the least number that no device takes for 0.
const TINY: f32 = 1e-37;

#[derive(Clone, Copy, Debug, Eq, PartialEq)]
pub enum Helper {
    Lit,
    Normalize,
    Power,
    /// For angles of this width.
    ReduceAngle(u8),
}

/// A stage whose state needs code, and which of the forms of [`Level`] it is read with.
pub type Sampling = (usize, Discriminant<Level>);

struct Recipe {
    name: &'static str,
    why: &'static str,
    /// Each with its width.
    parameters: &'static [(&'static str, u8)],
    width: u8,
    body: fn(&mut Builder, &[Value]) -> Value,
}

impl Helper {
    fn recipe(self) -> Recipe {
        match self {
            Self::Lit => Recipe {
                name: "lit",
                why: "HLSL's lit, which WGSL lacks: the ambient, diffuse and specular factors, and 1.",
                parameters: &[("n_dot_l", 1), ("n_dot_h", 1), ("power", 1)],
                width: 4,
                body: lit,
            },
            Self::Normalize => Recipe {
                name: "normalize_or_zero",
                why: "Direct3D normalizes a zero vector to zero, where WGSL's normalize has no value.",
                parameters: &[("v", 3)],
                width: 3,
                body: normalize,
            },
            Self::Power => Recipe {
                name: "power",
                why: "Direct3D's pow drops the sign of x, and gives 1 for 0 to the power 0.",
                parameters: &[("x", 1), ("y", 1)],
                width: 1,
                body: power,
            },
            Self::ReduceAngle(width) => Recipe {
                name: ["reduced", "reduced2", "reduced3", "reduced4"][usize::from(width - 1)],
                why: "An angle within half a turn, rounded as in Direct3D: noise is made of its last bits.",
                parameters: [&[("angle", 1)], &[("angle", 2)], &[("angle", 3)], &[("angle", 4)]]
                    [usize::from(width - 1)],
                width,
                body: reduce_angle,
            },
        }
    }
}

fn lit(build: &mut Builder, arguments: &[Value]) -> Value {
    let (zero, one) = (build.literal(0.0), build.literal(1.0));
    let [faces_light, faces_eye] = [0, 1].map(|n| build.binary(Greater, arguments[n], zero));
    let shines = build.binary(LogicalAnd, faces_light, faces_eye);
    let highlight = build.math(MathFunction::Pow, [arguments[1], arguments[2]]);
    let specular = build.select(shines, highlight, zero);
    let specular = build.name(specular, "specular");
    let diffuse = build.math(MathFunction::Max, [arguments[0], zero]);
    build.join(&[one, diffuse, specular, one])
}

fn normalize(build: &mut Builder, arguments: &[Value]) -> Value {
    let square = build.dot(arguments[0], arguments[0], 3);
    let square = build.binary_literal(Add, square, TINY);
    let scale = build.math(MathFunction::InverseSqrt, [square]);
    build.times(arguments[0], scale)
}

fn power(build: &mut Builder, arguments: &[Value]) -> Value {
    let magnitude = build.math(MathFunction::Abs, [arguments[0]]);
    let (logarithm, lowest) = (build.math(MathFunction::Log2, [magnitude]), build.literal(-1e30));
    let finite = build.math(MathFunction::Max, [logarithm, lowest]);
    let exponent = build.times(arguments[1], finite);
    build.math(MathFunction::Exp2, [exponent])
}

fn reduce_angle(build: &mut Builder, arguments: &[Value]) -> Value {
    let turns = build.binary_literal(Multiply, arguments[0], 1.0 / TAU);
    let turns = build.binary_literal(Add, turns, 0.5);
    let share = build.math(MathFunction::Fract, [turns]);
    let angle = build.binary_literal(Multiply, share, TAU);
    build.binary_literal(Subtract, angle, PI)
}

impl Lowering<'_, '_> {
    pub(super) fn call_helper(&mut self, helper: Helper, arguments: &[Value]) -> Value {
        let known = self.helpers.iter().find(|(known, _)| *known == helper).map(|&(_, it)| it);
        let function = known.unwrap_or_else(|| self.define_helper(helper));
        self.build().call(function, arguments, helper.recipe().width).unwrap_or(arguments[0])
    }

    fn define_helper(&mut self, helper: Helper) -> Handle<Function> {
        let Recipe { name, why, parameters, width, body } = helper.recipe();
        let function =
            self.define([name, why], parameters, width, |this, all| body(this.build(), all));
        self.helpers.push((helper, function));
        function
    }

    /// Samples a stage that is not plain, through one function for all such samples.
    pub(super) fn call_sampling(
        &mut self,
        staged: &StagedSampler,
        position: Value,
        level: Level,
    ) -> Value {
        let (suffix, mut parameters) = match level {
            Level::Auto => ("", vec![]),
            Level::Bias(bias) => ("_bias", vec![("bias", bias)]),
            Level::Exact(level) => ("_level", vec![("level", level)]),
            Level::Gradient(x, y) => ("_grad", vec![("ddx", x), ("ddy", y)]),
        };
        parameters.insert(0, ("at", position));
        let &StagedSampler { stage, ref name, kind, .. } = staged;
        let key = (stage, discriminant(&level));
        let function = self.samplings.get(&key).copied().unwrap_or_else(|| {
            let why =
                format!("Samples {name}, with the part of its state that WebGPU's samplers lack.");
            let widths: Vec<_> = parameters.iter().map(|&(name, it)| (name, it.width)).collect();
            self.define([&format!("sample_{name}{suffix}"), &why], &widths, 4, |this, all| {
                let level = match level {
                    Level::Auto => Level::Auto,
                    Level::Bias(_) => Level::Bias(all[1]),
                    Level::Exact(_) => Level::Exact(all[1]),
                    Level::Gradient(..) => Level::Gradient(all[1], all[2]),
                };
                let pair = this.stage.sampler(stage, Some(name), kind);
                this.stage.sample((stage, kind), pair, all[0], level)
            })
        });
        self.samplings.insert(key, function);
        let arguments: Vec<_> = parameters.iter().map(|&(_, value)| value).collect();
        self.build().call(function, &arguments, 4).unwrap_or(position)
    }

    /// A function of floats that has no place in the source.
    fn define(
        &mut self,
        [name, why]: [&str; 2],
        parameters: &[(&str, u8)],
        width: u8,
        body: impl FnOnce(&mut Self, &[Value]) -> Value,
    ) -> Handle<Function> {
        let build = self.build();
        let result = build.float_type(width);
        build.begin_function(name, Some(result));
        let span = std::mem::take(&mut build.span);
        let arguments = parameters.iter().map(|&(name, width)| {
            let ty = build.float_type(width);
            build.argument(name, ty, width)
        });
        let arguments: Vec<_> = arguments.collect();
        let result = body(self, &arguments);
        let build = self.build();
        build.give(result);
        let function = build.end_function();
        build.span = span;
        self.explain(Item::Function(function), why);
        function
    }
}
