//! What Direct3D does to a pixel shader's colour, where WebGPU has no stage for it.

use naga::BinaryOperator::{
    Add, Divide, Equal, Greater, GreaterEqual, Less, LessEqual, Multiply, NotEqual, Subtract,
};
use naga::MathFunction;

use super::builder::{Builder, Value};
use super::state::{Compare, FogMode};

/// Whether the alpha test reads its reference.
pub fn needs_reference(func: Compare) -> bool {
    !matches!(func, Compare::Never | Compare::Always)
}

impl Builder {
    /// Compares at 8 bits. `compared` is an alpha from 0 to 1 and a reference from 0 to 255.
    pub fn alpha_test(&mut self, func: Compare, compared: Option<[Value; 2]>) {
        let Some([alpha, reference]) = compared else {
            let fails = self.boolean(func == Compare::Never);
            return self.discard_if(fails);
        };
        let fails = match func {
            Compare::Less => GreaterEqual,
            Compare::Equal => NotEqual,
            Compare::LessEqual => Greater,
            Compare::Greater => LessEqual,
            Compare::NotEqual => Equal,
            _ => Less,
        };
        let alpha = self.binary_literal(Multiply, alpha, 255.0);
        let alpha = self.math(MathFunction::Round, [alpha]);
        let fails = self.binary(fails, alpha, reference);
        self.discard_if(fails);
    }

    /// The fog factor, where 1 is clear air. `amount` is that factor already, or for exponential
    /// fog the distance times the density.
    pub fn fog_factor(&mut self, mode: FogMode, amount: Value) -> Value {
        let exponent = match mode {
            FogMode::None | FogMode::Linear => return self.saturate(amount),
            FogMode::Exp => amount,
            FogMode::Exp2 => {
                let amount = self.shared(amount, "thickness");
                self.times(amount, amount)
            }
        };
        let exponent = self.negate(exponent);
        let factor = self.math(MathFunction::Exp, [exponent]);
        self.saturate(factor)
    }

    pub fn fog(&mut self, color: Value, fog_color: Value, factor: Value) -> Value {
        let [from, to] = [fog_color, color].map(|color| self.rgb(color));
        let parts = [self.mix(from, to, factor), self.alpha(color)];
        self.join(&parts)
    }

    /// Undoes the sRGB curve. Alpha has none.
    pub fn decode_srgb(&mut self, color: Value) -> Value {
        let color = self.name(color, "srgb");
        let rgb = self.rgb(color);
        let low = self.binary_literal(Divide, rgb, 12.92);
        let high = self.binary_literal(Add, rgb, 0.055);
        let (high, gamma) = (self.binary_literal(Divide, high, 1.055), self.literal(2.4));
        let high = self.math(MathFunction::Pow, [high, gamma]);
        self.by_brightness(color, 0.04045, [low, high])
    }

    /// Applies the sRGB curve to a colour from 0 to 1.
    pub fn encode_srgb(&mut self, color: Value) -> Value {
        let color = self.name(color, "linear");
        let (rgb, gamma) = (self.rgb(color), self.literal(1.0 / 2.4));
        let low = self.binary_literal(Multiply, rgb, 12.92);
        let high = self.math(MathFunction::Pow, [rgb, gamma]);
        let high = self.binary_literal(Multiply, high, 1.055);
        let high = self.binary_literal(Subtract, high, 0.055);
        self.by_brightness(color, 0.003_130_8, [low, high])
    }

    fn by_brightness(&mut self, color: Value, threshold: f32, [low, high]: [Value; 2]) -> Value {
        let rgb = self.rgb(color);
        let is_low = self.binary_literal(LessEqual, rgb, threshold);
        let parts = [self.select(is_low, low, high), self.alpha(color)];
        self.join(&parts)
    }
}
