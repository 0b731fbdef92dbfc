//! Picks or generates each stage's coordinates, and transforms them.

use naga::BinaryOperator::{Add, Multiply};
use naga::MathFunction;

use super::vertex::Vertex;
use crate::ir::builder::Value;
use crate::ir::quantity::Quantity;
use crate::ir::semantic::Usage;
use crate::ir::state::fixed::Coordinates;

impl Vertex<'_, '_> {
    pub fn coordinates(&mut self, n: usize) {
        let (combiner, semantic) = (self.fixed.combiners[n], Usage::TexCoord.at(n as u8));
        let (mut value, width) = match combiner.coordinates {
            Coordinates::PassThru => {
                let set = Usage::TexCoord.at(combiner.set);
                let Some((value, width)) = self.attribute(set).zip((self.width)(set)) else {
                    return;
                };
                (value, width)
            }
            generated => {
                self.stage.build.heading(format!("TexCoordIndex[{n}] = {generated:?}"));
                let value = self.generate(generated);
                let value = self.stage.build.pad(value, [0.0, 0.0, 0.0, 1.0]);
                (self.stage.build.name(value, format!("generated{n}")), 4)
            }
        };
        // `Count1` leaves the matrix out, as in Wine.
        if combiner.transformed > 1 {
            value = self.transformed(n, value, width);
        }
        self.stage.output(semantic, value);
    }

    fn generate(&mut self, generated: Coordinates) -> Value {
        if generated == Coordinates::CameraSpacePosition {
            return self.stage.build.first(self.position, 3);
        }
        let normal = self.normal();
        if generated == Coordinates::CameraSpaceNormal {
            return normal;
        }
        let (sight, build) = (self.sight(), &mut self.stage.build);
        let reflection = build.math(MathFunction::Reflect, [sight, normal]);
        if generated == Coordinates::CameraSpaceReflectionVector {
            return reflection;
        }
        let (reflection, back) =
            (build.name(reflection, "reflection"), build.literals(&[0.0, 0.0, 1.0]));
        let between = build.plus(reflection, back);
        let between = build.math(MathFunction::Normalize, [between]);
        let across = build.first(between, 2);
        let halved = build.binary_literal(Multiply, across, 0.5);
        build.binary_literal(Add, halved, 0.5)
    }

    /// `value` has `width` numbers of its own. They get a 1 after them, and then zeros.
    fn transformed(&mut self, n: usize, mut value: Value, width: u8) -> Value {
        let count = self.fixed.combiners[n].transformed;
        let is_projected = self.stage.setup.state.stages[n].projected;
        let flag = if is_projected { " | Projected" } else { "" };
        self.stage.build.heading(format!("TextureTransformFlags[{n}] = Count{count}{flag}"));
        let matrix =
            self.stage.quantity(&format!("texture_transform{n}"), Quantity::TextureTransform, n);
        let build = &mut self.stage.build;
        if width < 3 {
            let own = build.first(value, width);
            value =
                build.pad(own, std::array::from_fn(|lane| f32::from(lane == usize::from(width))));
        }
        let value = build.times(matrix, value);
        let value = build.name(value, format!("transformed{n}"));
        // The pixel stage divides by w.
        if is_projected { build.pick(value, &[0, 1, 2, count - 1]) } else { value }
    }
}
