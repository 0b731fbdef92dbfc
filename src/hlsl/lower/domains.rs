//! The intrinsics that have a value in Direct3D where WGSL's have none, or another. Each stays the
//! plain built-in if its arguments are known to keep clear of that.

use naga::BinaryOperator::Greater;
use naga::{MathFunction as Math, ScalarKind};

use super::Lowering;
use super::helpers::Helper;
use super::operators::is_spelled_out;
use super::types::width_of;
use crate::hlsl::tree::{Expr, Intrinsic, Kind};
use crate::ir::builder::Value;

/// A sine that is scaled by so much is taken for a source of noise.
const NOISE_FACTOR: f64 = 1000.0;

impl<'a> Lowering<'a, '_> {
    /// Direct3D's roots, logarithms and powers drop the sign of their argument.
    fn magnitude(&mut self, value: Value, argument: &Expr) -> Value {
        if self.range(argument).is_not_negative() {
            value
        } else {
            self.build().math(Math::Abs, [value])
        }
    }

    pub(super) fn of_magnitude(&mut self, fun: Math, value: Value, argument: &Expr) -> Value {
        let magnitude = self.magnitude(value, argument);
        self.build().math(fun, [magnitude])
    }

    /// A dot product of unit vectors can be a hair beyond 1, where WGSL's `acos` has no value.
    pub(super) fn of_signed_share(
        &mut self,
        fun: Math,
        mut value: Value,
        argument: &Expr,
    ) -> Value {
        if !self.range(argument).is_signed_share() {
            value = self.build().clamp(value, 1.0);
        }
        self.build().math(fun, [value])
    }

    pub(super) fn power(&mut self, base: Value, exponent: Value, arguments: &[Expr]) -> Value {
        let whole = self.frame.scope.known_number(&arguments[1]).filter(|n| n.fract() == 0.0);
        let keeps_sign = whole.is_some_and(|n| self.keeps_sign(n, base.width))
            && !self.range(&arguments[0]).is_not_negative();
        let [bases, exponents] = [0, 1].map(|index| self.range(&arguments[index]));
        let build = self.build();
        // A constant with a name keeps it.
        match whole.filter(|&n| n == 0.0 || is_spelled_out(&arguments[1])) {
            Some(0.0) => build.literals(&[1.0; 4][..base.width.into()]),
            Some(1.0) => base,
            Some(-1.0) => self.plain_intrinsic(Intrinsic::Rcp, [base; 3]),
            Some(2.0) => build.times(base, base),
            Some(3.0) => {
                let square = build.times(base, base);
                build.times(square, base)
            }
            _ if keeps_sign => {
                let [sign, magnitude] = [Math::Sign, Math::Abs].map(|fun| build.math(fun, [base]));
                let power = build.math(Math::Pow, [magnitude, exponent]);
                build.times(sign, power)
            }
            _ if base.width == 1 && bases.has_zero() && exponents.has_zero() => {
                self.call_helper(Helper::Power, &[base, exponent])
            }
            _ => {
                let magnitude = self.magnitude(base, &arguments[0]);
                self.build().math(Math::Pow, [magnitude, exponent])
            }
        }
    }

    /// Microsoft's compiler multiplies a whole power out where that takes no more instructions.
    fn keeps_sign(&self, exponent: f64, width: u8) -> bool {
        let count = exponent.abs() as u32;
        let Some(squarings) = count.checked_ilog2().filter(|_| count % 2 == 1) else {
            return false;
        };
        let products =
            squarings + count.count_ones() - 1 + u32::from(exponent < 0.0) * u32::from(width);
        let has_no_pow = !self.stage.is_pixel() && self.entry.profile.version.0 == 1;
        products <= 2 * u32::from(width) + 1 + u32::from(has_no_pow)
    }

    /// WGSL leaves the result open where the bounds are in the wrong order.
    pub(super) fn clamp(&mut self, [x, low, high]: [Value; 3], arguments: &[Expr]) -> Value {
        let are_in_order = self.range(&arguments[1]).high <= self.range(&arguments[2]).low;
        if are_in_order {
            return self.build().math(Math::Clamp, [x, low, high]);
        }
        let raised = self.build().math(Math::Max, [x, low]);
        self.build().math(Math::Min, [raised, high])
    }

    pub(super) fn smooth_step(&mut self, [from, to, x]: [Value; 3], arguments: &[Expr]) -> Value {
        let [first, second] = [0, 1].map(|edge| self.range(&arguments[edge]));
        let build = self.build();
        if first.low > second.high {
            let rising = build.math(Math::SmoothStep, [to, from, x]);
            build.one_minus(rising)
        } else if first.low >= second.high && second.low >= first.high {
            let is_beyond = build.binary(Greater, x, from);
            build.convert(is_beyond, ScalarKind::Float)
        } else {
            build.math(Math::SmoothStep, [from, to, x])
        }
    }

    /// The wave of `frac(sin(x) * 43758.5)` and its like, where the rounding of x is the picture.
    pub(super) fn as_noise(&mut self, wave: &'a Expr, factor: &Expr) -> Option<Value> {
        let (fun, angle) = match &wave.kind {
            Kind::Intrinsic(Intrinsic::Sin, arguments) => (Math::Sin, &arguments[0]),
            Kind::Intrinsic(Intrinsic::Cos, arguments) => (Math::Cos, &arguments[0]),
            Kind::Splat(scalar) if width_of(&wave.ty) > 0 => return self.as_noise(scalar, factor),
            _ => return None,
        };
        let is_large =
            self.frame.scope.known(factor)?.iter().any(|number| number.abs() >= NOISE_FACTOR);
        (is_large && width_of(&wave.ty) > 0).then(|| {
            let angle = self.value(angle);
            let reduced = self.call_helper(Helper::ReduceAngle(angle.width), &[angle]);
            self.build().math(fun, [reduced])
        })
    }
}
