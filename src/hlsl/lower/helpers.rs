//! The few functions that a translation adds, where no built-in of WGSL has Direct3D's meaning.

use naga::BinaryOperator::{Greater, LogicalAnd};
use naga::{Function, Handle, MathFunction};

use super::Lowering;
use crate::ir::builder::{Builder, Value};
use crate::ir::notes::Item;

#[derive(Clone, Copy, Debug, Eq, PartialEq)]
pub enum Helper {
    Lit,
    Normalize,
}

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

/// The tiny term comes first, so that it fuses with a product and costs nothing.
fn normalize(build: &mut Builder, arguments: &[Value]) -> Value {
    let mut square = build.literal(1e-37);
    for axis in 0..3 {
        let component = build.pick(arguments[0], &[axis]);
        let product = build.times(component, component);
        square = build.plus(square, product);
    }
    let scale = build.math(MathFunction::InverseSqrt, [square]);
    build.times(arguments[0], scale)
}

impl Lowering<'_, '_> {
    pub(super) fn call_helper(&mut self, helper: Helper, arguments: &[Value]) -> Value {
        let known = self.helpers.iter().find(|(known, _)| *known == helper).map(|&(_, it)| it);
        let function = known.unwrap_or_else(|| self.define_helper(helper));
        self.build().call(function, arguments, helper.recipe().width).unwrap_or(arguments[0])
    }

    fn define_helper(&mut self, helper: Helper) -> Handle<Function> {
        let (recipe, build) = (helper.recipe(), self.build());
        let result = build.float_type(recipe.width);
        build.begin_function(recipe.name, Some(result));
        let span = std::mem::take(&mut build.span);
        let arguments = recipe.parameters.iter().map(|&(name, width)| {
            let ty = build.float_type(width);
            build.argument(name, ty, width)
        });
        let arguments: Vec<_> = arguments.collect();
        let result = (recipe.body)(build, &arguments);
        build.give(result);
        let function = build.end_function();
        build.span = span;
        build.notes.items.push((Item::Function(function), recipe.why.to_owned()));
        self.helpers.push((helper, function));
        function
    }
}
