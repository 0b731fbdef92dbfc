//! What each operation of a texture stage computes.

use naga::BinaryOperator::{Multiply, Subtract};

use crate::ir::builder::{Builder, Value};
use crate::ir::state::fixed::{Argument, Operation, Register, TextureOp, TextureOp::*};

impl Operation {
    /// Which of `Arg0` to `Arg2` it reads, in the order that it names them.
    pub fn used(&self) -> &'static [usize] {
        match self.op {
            Disable | BumpEnvMap | BumpEnvMapLuminance => &[],
            SelectArg1 | PreModulate => &[1],
            SelectArg2 => &[2],
            MultiplyAdd | Lerp => &[0, 1, 2],
            _ => &[1, 2],
        }
    }

    /// The register whose alpha is the weight of a blend.
    pub fn weight(&self) -> Option<Register> {
        match self.op {
            BlendDiffuseAlpha => Some(Register::Diffuse),
            BlendTextureAlpha | BlendTextureAlphaPM => Some(Register::Texture),
            BlendFactorAlpha => Some(Register::TFactor),
            BlendCurrentAlpha => Some(Register::Current),
            _ => None,
        }
    }

    pub fn has_texture_argument(&self) -> bool {
        self.used().iter().any(|&n| self.arguments[n].register == Register::Texture)
    }

    pub fn samples(&self) -> bool {
        self.has_texture_argument() || self.weight() == Some(Register::Texture) || self.op.bumps()
    }

    /// As `Modulate(Texture, Current)`.
    pub fn describe(&self) -> String {
        let name = |&n: &usize| {
            let Argument { register, complement, alpha_replicate } = self.arguments[n];
            let complement = if complement { " | Complement" } else { "" };
            let replicate = if alpha_replicate { " | AlphaReplicate" } else { "" };
            format!("{register:?}{complement}{replicate}")
        };
        match self.used().iter().map(name).collect::<Vec<_>>().join(", ").as_str() {
            "" => format!("{:?}", self.op),
            arguments => format!("{:?}({arguments})", self.op),
        }
    }
}

impl TextureOp {
    pub fn bumps(self) -> bool {
        matches!(self, BumpEnvMap | BumpEnvMapLuminance)
    }

    /// Whether it reads the alpha of `Arg1` besides its colour.
    pub fn adds_alpha(self) -> bool {
        matches!(
            self,
            ModulateAlphaAddColor
                | ModulateColorAddAlpha
                | ModulateInvAlphaAddColor
                | ModulateInvColorAddAlpha
        )
    }
}

/// An operation of two or three arguments. `third` is the weight of a blend, the alpha of `a`, or
/// for the two that take three arguments, `Arg0`.
pub fn combine(
    build: &mut Builder,
    op: TextureOp,
    [a, b]: [Value; 2],
    third: Option<Value>,
) -> Value {
    let third = third.unwrap_or(a);
    match op {
        Modulate => build.times(a, b),
        Modulate2X | Modulate4X => {
            let product = build.times(a, b);
            build.binary_literal(Multiply, product, if op == Modulate2X { 2.0 } else { 4.0 })
        }
        Add => build.plus(a, b),
        AddSigned | AddSigned2X => {
            let sum = build.plus(a, b);
            let signed = build.binary_literal(Subtract, sum, 0.5);
            if op == AddSigned { signed } else { build.binary_literal(Multiply, signed, 2.0) }
        }
        TextureOp::Subtract => build.minus(a, b),
        AddSmooth | BlendTextureAlphaPM | ModulateInvAlphaAddColor => {
            let rest = build.one_minus(third);
            multiply_add(build, a, [rest, b])
        }
        ModulateAlphaAddColor => multiply_add(build, a, [third, b]),
        ModulateColorAddAlpha | MultiplyAdd => multiply_add(build, third, [a, b]),
        ModulateInvColorAddAlpha => {
            let rest = build.one_minus(a);
            multiply_add(build, third, [rest, b])
        }
        DotProduct3 => {
            let [a, b] = [a, b].map(|value| build.binary_literal(Subtract, value, 0.5));
            let dot = build.dot(a, b, 3);
            build.binary_literal(Multiply, dot, 4.0)
        }
        // The blends and `Lerp`. Only a signed texture gives a weight that `mix` cannot take.
        _ => build.mix(b, a, third),
    }
}

fn multiply_add(build: &mut Builder, addend: Value, [a, b]: [Value; 2]) -> Value {
    let product = build.times(a, b);
    build.plus(addend, product)
}
