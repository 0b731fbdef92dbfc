//! Transforms and blends a vertex, and gives it its colours and its fog.

use naga::{ArraySize, Function, Handle, MathFunction, ScalarKind, TypeInner};

use crate::ir::builder::Value;
use crate::ir::layout::Feed;
use crate::ir::link::Stage;
use crate::ir::quantity::Quantity;
use crate::ir::semantic::{Semantic, Usage};
use crate::ir::state::FogMode;
use crate::ir::state::fixed::{Fixed, VertexBlend};

/// How many numbers the mesh has of an attribute, if it has that one.
type Widths<'w> = &'w dyn Fn(Semantic) -> Option<u8>;

pub struct Vertex<'s, 'a> {
    pub stage: &'s mut Stage<'a>,
    pub fixed: &'a Fixed,
    pub width: Widths<'s>,
    /// Each product of a world and the view transform, with its weight if there are several.
    transforms: Vec<(Value, Option<Value>)>,
    /// In camera space, as four numbers.
    pub position: Value,
    normal: Option<Value>,
}

/// What to expect of a mesh that is not known.
pub fn usual_width(semantic: Semantic) -> Option<u8> {
    match semantic.usage {
        Usage::Fog => None,
        Usage::TexCoord => Some(2),
        _ => Some(4),
    }
}

/// Generates the position, and whatever the pixel stage reads.
pub fn vertex(stage: &mut Stage, width: Widths) {
    let (fixed, position) = (&stage.setup.state.fixed, stage.input(Semantic::POSITION));
    let mut vertex = Vertex { stage, fixed, width, transforms: Vec::new(), position, normal: None };
    vertex.transform();
    vertex.colors_and_fog();
    for n in 0..fixed.combiners.len() {
        if vertex.is_wanted(Usage::TexCoord.at(n as u8)) {
            vertex.coordinates(n);
        }
    }
}

impl Vertex<'_, '_> {
    pub fn attribute(&mut self, semantic: Semantic) -> Option<Value> {
        (self.width)(semantic).map(|_| self.stage.input(semantic))
    }

    pub fn view(&mut self) -> Value {
        self.stage.quantity("view", Quantity::View, 0)
    }

    fn is_wanted(&self, semantic: Semantic) -> bool {
        self.stage.setup.wanted.unwrap_or_default().iter().any(|port| port.semantic == semantic)
    }

    fn colors_and_fog(&mut self) {
        let fog_is_alpha = self.is_wanted(Semantic::FOG) && !self.own_fog();
        let needs_diffuse = self.is_wanted(Semantic::DIFFUSE);
        let needs_specular = self.is_wanted(Semantic::SPECULAR) || fog_is_alpha;
        let [diffuse, specular] = match self.fixed.lighting {
            true => self.light(needs_diffuse, needs_specular),
            false => [
                needs_diffuse.then(|| self.attribute(Semantic::DIFFUSE)).flatten(),
                needs_specular.then(|| self.attribute(Semantic::SPECULAR)).flatten(),
            ],
        };
        for (semantic, color) in [(Semantic::DIFFUSE, diffuse), (Semantic::SPECULAR, specular)] {
            if let Some(color) = color.filter(|_| self.is_wanted(semantic)) {
                self.stage.output(semantic, color);
            }
        }
        if let Some(specular) = specular.filter(|_| fog_is_alpha) {
            let factor = self.stage.build.alpha(specular);
            self.stage.output(Semantic::FOG, factor);
        }
    }

    fn transform(&mut self) {
        self.stage.build.comment(match self.fixed.vertex_blend {
            VertexBlend::Off => "WorldTransform, ViewTransform and ProjectionTransform".to_owned(),
            VertexBlend::Weights(count) => format!("VertexBlend = {count}Weights"),
            VertexBlend::Tweening => "VertexBlend = Tweening".to_owned(),
        });
        self.find_transforms();
        let position = self.tweened(Usage::Position).unwrap_or(self.position);
        let position =
            self.blended(|vertex, transform| vertex.stage.build.times(transform, position));
        self.position = self.stage.build.name(position, "in_view");
        let projection = self.stage.quantity("projection", Quantity::Projection, 0);
        let clip = self.stage.build.times(projection, self.position);
        let clip = self.stage.build.name(clip, "clip_position");
        self.stage.output(Semantic::POSITION, clip);
    }

    fn find_transforms(&mut self) {
        let count =
            if let VertexBlend::Weights(count) = self.fixed.vertex_blend { count } else { 0 };
        // The last weight makes the total 1.
        let mut rest = self.stage.build.literal(1.0);
        for n in 0..=count {
            let (view, world) = (self.view(), self.world(n));
            let product = self.stage.build.times(view, world);
            let suffix = if count == 0 { String::new() } else { n.to_string() };
            let product = self.stage.build.name(product, format!("world_view{suffix}"));
            let weight = if n < count {
                let weights = self.stage.input(Usage::BlendWeight.at(0));
                let weight = self.stage.build.pick(weights, &[n]);
                rest = self.stage.build.minus(rest, weight);
                Some(weight)
            } else {
                (count > 0).then(|| self.stage.build.name(rest, "last_weight"))
            };
            self.transforms.push((product, weight));
        }
    }

    fn world(&mut self, n: u8) -> Value {
        let is_blended = matches!(self.fixed.vertex_blend, VertexBlend::Weights(_));
        if !(is_blended && self.fixed.indexed_blend) {
            let name = if is_blended { format!("world{n}") } else { "world".to_owned() };
            return self.stage.quantity(&name, Quantity::World, n.into());
        }
        let count = std::num::NonZeroU32::MIN.saturating_add(self.fixed.last_world as u32);
        let base = self.stage.build.matrix_type(4, 4);
        let array = TypeInner::Array { base, size: ArraySize::Constant(count), stride: 64 };
        let ty = self.stage.build.add_type(None, array);
        let feed =
            Feed::States((0..=self.fixed.last_world).map(|n| (Quantity::World, n)).collect());
        let worlds = self.stage.uniform("worlds", ty, feed);
        let (worlds, indices) =
            (self.stage.pointer_to(worlds), self.stage.input(Usage::BlendIndices.at(0)));
        let build = &mut self.stage.build;
        let index = build.pick(indices, &[n]);
        let [first, last] = [0, self.fixed.last_world].map(|end| build.literal(end as f32));
        let index = build.math(MathFunction::Clamp, [index, first, last]);
        let index = build.convert(index, ScalarKind::Sint);
        let world = build.index_by(worlds, index, 0);
        build.load(world, 0)
    }

    /// The sum of what each transform gives, by its weight.
    fn blended(&mut self, apply: impl Fn(&mut Self, Value) -> Value) -> Value {
        let mut sum = None;
        for (transform, weight) in self.transforms.clone() {
            let (value, build) = (apply(self, transform), &mut self.stage.build);
            let share = weight.map_or(value, |weight| build.times(value, weight));
            sum = Some(sum.map_or(share, |sum| build.plus(sum, share)));
        }
        sum.unwrap_or(self.position)
    }

    /// The first attribute of a usage, on its way to the second if the pass tweens.
    fn tweened(&mut self, usage: Usage) -> Option<Value> {
        let from = self.attribute(usage.at(0))?;
        if self.fixed.vertex_blend != VertexBlend::Tweening {
            return Some(from);
        }
        let Some(to) = self.attribute(usage.at(1)) else { return Some(from) };
        let factor = self.stage.quantity("tween_factor", Quantity::TweenFactor, 0);
        Some(self.stage.build.mix(from, to, factor))
    }

    /// In camera space.
    pub fn normal(&mut self) -> Value {
        if let Some(normal) = self.normal {
            return normal;
        }
        let normal = match self.tweened(Usage::Normal) {
            None => self.stage.build.literals(&[0.0; 3]),
            Some(normal) => {
                let (function, normal) =
                    (self.normal_function(), self.stage.build.first(normal, 3));
                let turned = self.blended(|vertex, transform| {
                    vertex.stage.build.call(function, &[transform, normal], 3).unwrap_or(normal)
                });
                match self.fixed.normalize_normals {
                    true => self.stage.build.math(MathFunction::Normalize, [turned]),
                    false => turned,
                }
            }
        };
        *self.normal.insert(self.stage.build.name(normal, "view_normal"))
    }

    fn normal_function(&mut self) -> Handle<Function> {
        let build = &mut self.stage.build;
        let (matrix_type, vector_type) = (build.matrix_type(4, 4), build.float_type(3));
        build.begin_function("transform_normal", Some(vector_type));
        let (matrix, normal) =
            (build.argument("m", matrix_type, 0), build.argument("n", vector_type, 3));
        build.comment("times the inverse transpose, which is the cofactors over the determinant");
        let [x, y, z] = [(0, "x"), (1, "y"), (2, "z")].map(|(n, name)| {
            let axis = build.index(matrix, n, 4);
            let axis = build.first(axis, 3);
            build.name(axis, name)
        });
        let cofactors =
            [[y, z], [z, x], [x, y]].map(|pair| build.math(MathFunction::Cross, pair).handle);
        let compose =
            naga::Expression::Compose { ty: build.matrix_type(3, 3), components: cofactors.into() };
        let cofactors = build.add(compose, 0);
        let cofactors = build.name(cofactors, "cofactors");
        let (turned, first) = (build.times(cofactors, normal), build.index(cofactors, 0, 3));
        let determinant = build.dot(x, first, 3);
        let result = build.over(turned, determinant);
        build.give(result);
        build.end_function()
    }

    /// The unit vector from the eye to the vertex.
    pub fn sight(&mut self) -> Value {
        let position = self.stage.build.first(self.position, 3);
        self.stage.build.math(MathFunction::Normalize, [position])
    }

    /// Gives the fog factor, unless it is left to the alpha of Specular.
    fn own_fog(&mut self) -> bool {
        let state = self.stage.setup.state;
        // Linking sees to table fog.
        if state.table_fog != FogMode::None {
            return true;
        }
        let factor = match state.vertex_fog {
            FogMode::None => match self.attribute(Semantic::FOG) {
                Some(fog) => self.stage.build.first(fog, 1),
                None => return false,
            },
            mode => {
                let build = &mut self.stage.build;
                build.heading(format!("FogVertexMode = {mode:?}"));
                let (components, measure) = match self.fixed.range_fog {
                    true => (&[0, 1, 2][..], MathFunction::Length),
                    false => (&[2][..], MathFunction::Abs),
                };
                let distance = build.pick(self.position, components);
                let distance = build.math(measure, [distance]);
                let amount = self.stage.fog_amount(mode, distance);
                let factor = self.stage.build.fog_factor(mode, amount);
                self.stage.build.name(factor, "fog")
            }
        };
        self.stage.output(Semantic::FOG, factor);
        true
    }
}
