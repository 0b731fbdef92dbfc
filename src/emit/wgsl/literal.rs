//! Numbers, as plainly as their place allows.

use std::fmt::Write;

use naga::Literal;

use super::Writer;

/// How much a float must say about its own type.
#[derive(Clone, Copy, Eq, PartialEq)]
pub enum Style {
    /// `2`, where something else has the type.
    Plain,
    /// `2.0`, where `2` would become an integer.
    Decimal,
    /// `2f`, where WGSL would compute with more precision than the shader has.
    Suffixed,
}

/// Numbers outside this range get an exponent.
const WITHOUT_EXPONENT: std::ops::Range<f32> = 1e-5..1e9;

impl Writer<'_> {
    pub(super) fn literal(&mut self, literal: Literal, style: Style) {
        match literal {
            Literal::F32(number) if number.is_finite() => self.float(number, style),
            Literal::I32(number) => {
                self.page.put(if number < 0 { "-" } else { "" });
                self.page.put_number(number.unsigned_abs());
            }
            Literal::U32(number) => {
                self.page.put_number(number);
                self.page.put("u");
            }
            Literal::Bool(truth) => self.page.put(if truth { "true" } else { "false" }),
            _ => self.refuse(&literal),
        }
    }

    fn float(&mut self, number: f32, style: Style) {
        let (page, size) = (&mut self.page, number.abs());
        if number.is_sign_negative() {
            page.put("-");
        }
        if size < WITHOUT_EXPONENT.end && size as u32 as f32 == size {
            page.put_number(size as u32);
            // An integer has no negative zero.
            if style == Style::Decimal || number.is_sign_negative() && size == 0.0 {
                page.put(".0");
            }
        } else if size == 0.5 {
            page.put("0.5");
        } else if size == f32::MAX {
            // Its shortest spelling lies above it, and Tint refuses that.
            page.put("3.4028234e38");
        } else if WITHOUT_EXPONENT.contains(&size) {
            let _ = write!(page.text, "{size:?}");
        } else {
            let _ = write!(page.text, "{size:e}");
        }
        if style == Style::Suffixed {
            page.put("f");
        }
    }
}
