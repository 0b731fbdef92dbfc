//! HLSL's own functions, each as Microsoft's compiler builds it.

use std::f32::consts::LOG10_2;

use naga::BinaryOperator::{
    Add, Equal, Greater, Less, LessEqual, LogicalAnd, LogicalOr, Modulo, Multiply, Subtract,
};
use naga::{DerivativeAxis, Expression, MathFunction as Math, RelationalFunction, ScalarKind};

use super::Lowering;
use super::helpers::Helper;
use super::types::kind_of;
use crate::hlsl::tree::{Expr, Intrinsic, Slot, Type};
use crate::ir::builder::Value;
use crate::text::diagnostic::{Code, Draft};

/// Those that WGSL has with the same meaning.
fn built_in(intrinsic: Intrinsic) -> Option<Math> {
    Some(match intrinsic {
        Intrinsic::Abs => Math::Abs,
        Intrinsic::Atan => Math::Atan,
        Intrinsic::Atan2 => Math::Atan2,
        Intrinsic::Ceil => Math::Ceil,
        Intrinsic::Cos => Math::Cos,
        Intrinsic::Cosh => Math::Cosh,
        Intrinsic::Cross => Math::Cross,
        Intrinsic::Degrees => Math::Degrees,
        Intrinsic::Determinant => Math::Determinant,
        Intrinsic::Distance => Math::Distance,
        Intrinsic::Exp => Math::Exp,
        Intrinsic::Exp2 => Math::Exp2,
        Intrinsic::Floor => Math::Floor,
        Intrinsic::Frac => Math::Fract,
        Intrinsic::Length => Math::Length,
        Intrinsic::Max => Math::Max,
        Intrinsic::Min => Math::Min,
        Intrinsic::Radians => Math::Radians,
        Intrinsic::Saturate => Math::Saturate,
        Intrinsic::Sign => Math::Sign,
        Intrinsic::Sin => Math::Sin,
        Intrinsic::Sinh => Math::Sinh,
        Intrinsic::Step => Math::Step,
        Intrinsic::Tan => Math::Tan,
        Intrinsic::Tanh => Math::Tanh,
        Intrinsic::Trunc => Math::Trunc,
        _ => return None,
    })
}

impl<'a> Lowering<'a, '_> {
    pub(super) fn intrinsic(
        &mut self,
        intrinsic: Intrinsic,
        arguments: &'a [Expr],
        expr: &'a Expr,
        wish: ScalarKind,
    ) -> Value {
        match intrinsic {
            Intrinsic::Mul => return self.product(arguments, &expr.ty),
            Intrinsic::All | Intrinsic::Any | Intrinsic::Clip => {
                return self.test(intrinsic, &arguments[0]);
            }
            Intrinsic::Noise => return self.noise(expr),
            _ if intrinsic.signature().arguments.contains(&Slot::Out) => {
                return self.with_results(intrinsic, arguments);
            }
            _ => {}
        }
        let is_wide = arguments.iter().any(|it| self.is_wide(it)) && wish == ScalarKind::Float;
        let mut operands = Vec::with_capacity(arguments.len());
        for argument in arguments {
            let kind = if is_wide { ScalarKind::Float } else { kind_of(&argument.ty) };
            operands.push((self.value_as(argument, kind), &argument.ty));
        }
        match (intrinsic, operands[0].0) {
            (Intrinsic::Transpose, vector) if vector.width > 0 => vector,
            (Intrinsic::Transpose, matrix) => {
                Value { width: 0, ..self.build().math(Math::Transpose, [matrix]) }
            }
            (Intrinsic::Determinant, scalar) if scalar.width > 0 => scalar,
            _ => self.by_rows(&operands, &expr.ty, |this, values| {
                this.apply(intrinsic, values, arguments)
            }),
        }
    }

    /// On the values of `arguments`, or on a row of each.
    fn apply(&mut self, intrinsic: Intrinsic, values: &[Value], arguments: &[Expr]) -> Value {
        let [x, y, z] = [0, 1, 2].map(|index| values[index.min(values.len() - 1)]);
        if let Some(fun) = built_in(intrinsic) {
            return match values.len() {
                1 => self.build().math(fun, [x]),
                _ => self.build().math(fun, [x, y]),
            };
        }
        match intrinsic {
            Intrinsic::Acos => self.of_signed_share(Math::Acos, x, &arguments[0]),
            Intrinsic::Asin => self.of_signed_share(Math::Asin, x, &arguments[0]),
            Intrinsic::Log => self.of_magnitude(Math::Log, x, &arguments[0]),
            Intrinsic::Log2 => self.of_magnitude(Math::Log2, x, &arguments[0]),
            Intrinsic::Log10 => {
                let logarithm = self.of_magnitude(Math::Log2, x, &arguments[0]);
                self.build().binary_literal(Multiply, logarithm, LOG10_2)
            }
            Intrinsic::Rsqrt => self.of_magnitude(Math::InverseSqrt, x, &arguments[0]),
            Intrinsic::Sqrt => self.of_magnitude(Math::Sqrt, x, &arguments[0]),
            Intrinsic::Pow => self.power(x, y, arguments),
            Intrinsic::Clamp => self.clamp([x, y, z], arguments),
            Intrinsic::SmoothStep => self.smooth_step([x, y, z], arguments),
            Intrinsic::Lerp => {
                let weight = self.narrowed(z);
                self.build().mix(x, y, weight)
            }
            Intrinsic::Ddx | Intrinsic::Ddy | Intrinsic::Fwidth if !self.stage.is_pixel() => {
                self.zero_like(x)
            }
            Intrinsic::Ddx => self.build().derivative(DerivativeAxis::X, x),
            Intrinsic::Ddy => self.build().derivative(DerivativeAxis::Y, x),
            Intrinsic::Fwidth => self.build().derivative(DerivativeAxis::Width, x),
            Intrinsic::Lit => self.call_helper(Helper::Lit, values),
            Intrinsic::Normalize if x.width == 3 => self.call_helper(Helper::Normalize, values),
            _ => self.plain_intrinsic(intrinsic, [x, y, z]),
        }
    }

    /// Those that need to know nothing of their arguments but the values.
    pub(super) fn plain_intrinsic(&mut self, intrinsic: Intrinsic, [x, y, z]: [Value; 3]) -> Value {
        let build = self.build();
        match intrinsic {
            Intrinsic::Dot if x.width == 1 => build.times(x, y),
            Intrinsic::Dot => build.math(Math::Dot, [x, y]),
            Intrinsic::Normalize if x.width == 1 => build.math(Math::Sign, [x]),
            Intrinsic::Normalize => build.math(Math::Normalize, [x]),
            Intrinsic::Fmod => build.binary(Modulo, x, y),
            Intrinsic::Round => {
                let raised = build.binary_literal(Add, x, 0.5);
                build.math(Math::Floor, [raised])
            }
            Intrinsic::Mad => {
                let product = build.times(x, y);
                build.plus(product, z)
            }
            Intrinsic::Rcp => {
                let one = build.literal(1.0);
                build.over(one, x)
            }
            Intrinsic::Ldexp => {
                let scale = build.math(Math::Exp2, [y]);
                build.times(x, scale)
            }
            Intrinsic::IsInf | Intrinsic::IsFinite => {
                let magnitude = build.math(Math::Abs, [x]);
                let op = if intrinsic == Intrinsic::IsInf { Greater } else { LessEqual };
                build.binary_literal(op, magnitude, f32::MAX)
            }
            Intrinsic::IsNan => self.zero_like(Value { kind: ScalarKind::Bool, ..x }),
            Intrinsic::ColorToBytes => {
                let swapped = build.pick(x, &[2, 1, 0, 3]);
                build.binary_literal(Multiply, swapped, 255.001_95)
            }
            Intrinsic::Dst => {
                let one = build.literal(1.0);
                let left = build.pick(x, &[1]);
                let right = build.pick(y, &[1]);
                let parts =
                    [one, build.times(left, right), build.pick(x, &[2]), build.pick(y, &[3])];
                build.join(&parts)
            }
            _ => self.geometry(intrinsic, [x, y, z]),
        }
    }

    /// `reflect`, `refract` and `faceforward`, which WGSL has for vectors only.
    fn geometry(&mut self, intrinsic: Intrinsic, [x, y, z]: [Value; 3]) -> Value {
        let (build, width) = (self.build(), x.width);
        let mut vector = |value: Value| if width > 1 { value } else { build.pad(value, [0.0; 4]) };
        let (arg, arg1) = (vector(x), Some(vector(y).handle));
        let (fun, arg2) = match intrinsic {
            Intrinsic::Reflect => (Math::Reflect, None),
            Intrinsic::Refract => (Math::Refract, Some(z.handle)),
            _ => (Math::FaceForward, Some(vector(z).handle)),
        };
        let math = Expression::Math { fun, arg: arg.handle, arg1, arg2, arg3: None };
        let result = build.add(math, arg.width);
        build.first(result, width)
    }

    fn zero_like(&mut self, value: Value) -> Value {
        let zero = self.constant(0.0, value.kind);
        self.build().widen(zero, value.width)
    }

    /// `all`, `any` and `clip`.
    fn test(&mut self, intrinsic: Intrinsic, argument: &'a Expr) -> Value {
        let (fun, op) = match intrinsic {
            Intrinsic::All => (RelationalFunction::All, LogicalAnd),
            _ => (RelationalFunction::Any, LogicalOr),
        };
        let value = self.value(argument);
        let mut holds = None;
        for row in self.rows_of(value, &argument.ty) {
            let truths = match intrinsic {
                Intrinsic::Clip => self.is_negative(row),
                _ => self.coerce(row, ScalarKind::Bool),
            };
            let truth = self.build().reduce(fun, truths);
            holds = Some(holds.map_or(truth, |before| self.build().binary(op, before, truth)));
        }
        let holds = holds.unwrap_or(value);
        if intrinsic != Intrinsic::Clip {
            return holds;
        }
        self.build().begin_if(holds);
        self.discard();
        self.build().end();
        // A `void`, which must not be converted from a bool.
        Value { kind: kind_of(&Type::Void), ..holds }
    }

    /// `a < b` for `a - b < 0`.
    fn is_negative(&mut self, value: Value) -> Value {
        let function = &self.stage.build.function;
        match function.expressions[value.handle] {
            Expression::Binary { op: Subtract, left, right }
                if !function.named_expressions.contains_key(&value.handle) =>
            {
                let less = Expression::Binary { op: Less, left, right };
                self.build().add_of(ScalarKind::Bool, less, value.width)
            }
            _ => self.build().binary_literal(Less, value, 0.0),
        }
    }

    /// `sincos`, `modf` and `frexp`, which write to their arguments.
    fn with_results(&mut self, intrinsic: Intrinsic, arguments: &'a [Expr]) -> Value {
        let ty = &arguments[0].ty;
        let x = self.value(&arguments[0]);
        let places: Vec<_> = arguments[1..].iter().map(|argument| self.place(argument)).collect();
        let mut results = Vec::new();
        for index in 0..places.len() {
            results.push(self.by_rows(&[(x, ty)], ty, |this, rows| match intrinsic {
                Intrinsic::SinCos => this.build().math([Math::Sin, Math::Cos][index], [rows[0]]),
                Intrinsic::Modf => this.build().math(Math::Trunc, [rows[0]]),
                _ => this.exponent_of(rows[0]),
            }));
        }
        for ((place, argument), &result) in places.iter().zip(&arguments[1..]).zip(&results) {
            self.copy_out(result, ty, place, argument);
        }
        self.by_rows(&[(x, ty), (results[0], ty)], ty, |this, rows| match intrinsic {
            Intrinsic::Frexp => {
                let scale = this.build().math(Math::Exp2, [rows[1]]);
                this.build().over(rows[0], scale)
            }
            _ => this.build().minus(rows[0], rows[1]),
        })
    }

    fn exponent_of(&mut self, x: Value) -> Value {
        let build = self.build();
        let exponent = [Math::Abs, Math::Log2, Math::Floor]
            .into_iter()
            .fold(x, |it, fun| build.math(fun, [it]));
        let (exponent, zero) = (build.binary_literal(Add, exponent, 1.0), build.literal(0.0));
        let is_zero = build.binary(Equal, x, zero);
        build.select(is_zero, zero, exponent)
    }

    #[cold]
    fn noise(&mut self, expr: &Expr) -> Value {
        let message = "`noise` works only in a function that fills a texture, not in a shader";
        let help = "sample a texture of noise";
        self.refuse(Draft::error(Code::Version, expr.span, message).help(help));
        self.zero(&Type::FLOAT)
    }
}
