//! Samples a stage, with the address modes that WebGPU's samplers lack.

use naga::BinaryOperator::{Add, Multiply, Subtract};
use naga::{Expression, ImageQuery, MathFunction, SampleLevel};

use super::Lowering;
use super::usage::address_modes;
use crate::ir::builder::Value;
use crate::ir::interface::Member;
use crate::ir::state::{Address, Filter};

impl Lowering<'_> {
    /// `is_result` says that the caller will name the value as it is.
    pub(super) fn sample(&mut self, n: usize, mut position: Value, is_result: bool) -> Value {
        let (Some((image, sampler)), Some(kind)) = (self.stages[n], self.usage.stages[n]) else {
            unreachable!("every stage that a live instruction samples is declared")
        };
        let modes = address_modes(self.options, n, kind);
        let bordered = modes.contains(&Address::Border);
        if modes.contains(&Address::MirrorOnce) {
            position = self.mirror_once(n, position, modes);
        }
        if bordered {
            position = self.build.name(position, format!("stage{n}_at"));
        }
        let sample = Expression::ImageSample {
            image: image.handle,
            sampler: sampler.handle,
            gather: None,
            coordinate: position.handle,
            array_index: None,
            offset: None,
            level: SampleLevel::Auto,
            depth_ref: None,
            clamp_to_edge: false,
        };
        let texel = self.build.add(sample, 4);
        if is_result && !bordered {
            return texel;
        }
        let texel = self.build.name(texel, format!("stage{n}_texel"));
        if !bordered {
            return texel;
        }
        let inside = self.inside(n, image, position);
        let border = self.load(Member::BorderColor, Some(n));
        let mut weight = None;
        for axis in (0..modes.len()).filter(|&axis| modes[axis] == Address::Border) {
            let factor = self.build.index(inside, axis, 1);
            weight =
                Some(weight.map_or(factor, |weight| self.build.binary(Multiply, weight, factor)));
        }
        weight.map_or(texel, |weight| self.build.mix(border, texel, weight))
    }

    /// Folds the axes over at 0. The sampler clamps the rest.
    fn mirror_once(&mut self, n: usize, position: Value, modes: &[Address]) -> Value {
        if modes.iter().all(|&mode| mode == Address::MirrorOnce) {
            return self.build.math(MathFunction::Abs, [position]);
        }
        let position = self.build.name(position, format!("stage{n}_unfolded"));
        let axis = |(axis, &mode)| {
            let coordinate = self.build.index(position, axis, 1);
            if mode == Address::MirrorOnce {
                self.build.math(MathFunction::Abs, [coordinate])
            } else {
                coordinate
            }
        };
        let parts: Vec<_> = modes.iter().enumerate().map(axis).collect();
        self.build.join(&parts)
    }

    /// For each axis, the share of the filter's footprint that lies on the texture.
    fn inside(&mut self, n: usize, image: Value, position: Value) -> Value {
        let (zero, one) = (self.build.literal(0.0), self.build.literal(1.0));
        let inside = if self.options.stages[n].filter == Filter::Point {
            let [entered, left] =
                [zero, one].map(|edge| self.build.math(MathFunction::Step, [edge, position]));
            self.build.binary(Subtract, entered, left)
        } else {
            let query = Expression::ImageQuery {
                image: image.handle,
                query: ImageQuery::Size { level: None },
            };
            let size = self.build.add(query, position.width);
            let size = self.build.name(size, format!("stage{n}_size"));
            let to_far_edge = self.build.binary(Subtract, one, position);
            let (to_edge, size) = (
                self.build.math(MathFunction::Min, [position, to_far_edge]),
                self.build.convert_to_float(size),
            );
            let texels = self.build.binary(Multiply, to_edge, size);
            let share = self.build.binary_literal(Add, texels, 0.5);
            self.build.saturate(share)
        };
        self.build.name(inside, format!("stage{n}_inside"))
    }
}
