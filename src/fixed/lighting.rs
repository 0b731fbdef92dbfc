//! Lights a vertex, in camera space.

use naga::BinaryOperator::{Greater, LessEqual, Multiply};
use naga::MathFunction;

use super::vertex::Vertex;
use crate::ir::builder::Value;
use crate::ir::quantity::Quantity;
use crate::ir::semantic::Semantic;
use crate::ir::state::fixed::{Light, LightType, MaterialSource};

/// Direct3D lights with this many at once.
const LIGHTS: usize = 8;

/// What the lights so far add up to. The last two are `None` while nothing shines.
struct Sums {
    ambient: Value,
    diffuse: Option<Value>,
    specular: Option<Value>,
}

impl Vertex<'_, '_> {
    /// Diffuse and Specular, as far as they are needed.
    pub fn light(&mut self, needs_diffuse: bool, needs_specular: bool) -> [Option<Value>; 2] {
        if !(needs_diffuse || needs_specular) {
            return [None; 2];
        }
        self.stage.build.heading("Lighting");
        let ambient = self.stage.quantity("ambient", Quantity::Ambient, 0);
        let ambient = self.stage.build.name(ambient, "ambient");
        let mut sums = Sums { ambient, diffuse: None, specular: None };
        let enabled = self.fixed.lights.iter().filter(|(_, light)| light.enabled);
        for (&n, light) in enabled.take(LIGHTS) {
            self.add_light(n, light, &mut sums, needs_specular);
        }
        self.stage.build.heading("the material under that light");
        let specular = sums.specular.map(|sum| {
            let material = self.material(self.fixed.specular_source, Quantity::MaterialSpecular);
            let specular = self.stage.build.times(material, sum);
            self.stage.build.name(specular, "lit_specular")
        });
        [needs_diffuse.then(|| self.lit(&sums)), specular]
    }

    fn lit(&mut self, sums: &Sums) -> Value {
        let diffuse = self.material(self.fixed.diffuse_source, Quantity::MaterialDiffuse);
        let ambient = self.material(self.fixed.ambient_source, Quantity::MaterialAmbient);
        let emissive = self.material(self.fixed.emissive_source, Quantity::MaterialEmissive);
        let build = &mut self.stage.build;
        let diffuse = build.shared(diffuse, "material_diffuse");
        let ambient = build.times(ambient, sums.ambient);
        let mut total = build.plus(emissive, ambient);
        if let Some(sum) = sums.diffuse {
            let reflected = build.times(diffuse, sum);
            total = build.plus(total, reflected);
        }
        let total = build.name(total, "lit");
        let parts = [build.rgb(total), build.alpha(diffuse)];
        build.join(&parts)
    }

    /// The material's own colour stands in for one that the mesh lacks.
    fn material(&mut self, source: MaterialSource, own: Quantity) -> Value {
        let color = match source {
            MaterialSource::Color1 if self.fixed.color_vertex => self.attribute(Semantic::DIFFUSE),
            MaterialSource::Color2 if self.fixed.color_vertex => self.attribute(Semantic::SPECULAR),
            _ => None,
        };
        color.unwrap_or_else(|| {
            let name = own.name().trim_start_matches("Material").to_ascii_lowercase();
            self.stage.quantity(&format!("material_{name}"), own, 0)
        })
    }

    /// `light0_diffuse` and its like.
    fn field(&mut self, n: usize, quantity: Quantity) -> Value {
        let name = quantity.name().trim_start_matches("Light").to_ascii_lowercase();
        self.stage.quantity(&format!("light{n}_{name}"), quantity, n)
    }

    fn add_light(&mut self, n: usize, light: &Light, sums: &mut Sums, needs_specular: bool) {
        let normal = self.normal();
        self.stage.build.heading(format!("LightType[{n}] = {:?}", light.kind));
        let (toward, strength) = match light.kind {
            LightType::Directional => {
                let direction = self.direction(n, light);
                let toward = self.stage.build.negate(direction);
                (self.stage.build.name(toward, format!("toward{n}")), None)
            }
            LightType::Point | LightType::Spot => self.reach(n, light),
        };
        let facing = self.stage.build.dot(normal, toward, 3);
        let facing = self.stage.build.name(facing, format!("facing{n}"));
        let lambert = self.stage.build.saturate(facing);
        let diffuse = match light.is_described {
            true => self.field(n, Quantity::LightDiffuse),
            false => self.stage.build.literals(&[1.0; 4]),
        };
        let diffuse = self.stage.build.times(diffuse, lambert);
        sums.diffuse = Some(self.add_up(sums.diffuse, diffuse, strength, format!("diffuse{n}")));
        if !light.is_described {
            return;
        }
        let ambient = self.field(n, Quantity::LightAmbient);
        sums.ambient = self.add_up(Some(sums.ambient), ambient, strength, format!("ambient{n}"));
        if needs_specular {
            let highlight = self.highlight(n, toward, facing);
            let specular = self.field(n, Quantity::LightSpecular);
            let specular = self.stage.build.times(specular, highlight);
            sums.specular =
                Some(self.add_up(sums.specular, specular, strength, format!("specular{n}")));
        }
    }

    /// `sum + color * strength`, without the parts that are `None`.
    fn add_up(
        &mut self,
        sum: Option<Value>,
        color: Value,
        strength: Option<Value>,
        name: String,
    ) -> Value {
        let build = &mut self.stage.build;
        let term = strength.map_or(color, |strength| build.times(color, strength));
        let sum = sum.map_or(term, |sum| build.plus(sum, term));
        build.name(sum, name)
    }

    /// A position or a direction of a light, in camera space.
    fn in_view(&mut self, value: Value, w: f32) -> Value {
        let (view, build) = (self.view(), &mut self.stage.build);
        let value = build.pad(value, [w; 4]);
        let value = build.times(view, value);
        build.first(value, 3)
    }

    fn direction(&mut self, n: usize, light: &Light) -> Value {
        let direction = match light.is_described {
            true => self.field(n, Quantity::LightDirection),
            false => self.stage.build.literals(&[0.0, 0.0, 1.0]),
        };
        let direction = self.in_view(direction, 0.0);
        self.stage.build.math(MathFunction::Normalize, [direction])
    }

    /// The unit vector towards a point light or a spot, and how much of it arrives.
    fn reach(&mut self, n: usize, light: &Light) -> (Value, Option<Value>) {
        let place = self.field(n, Quantity::LightPosition);
        let (place, build) = (self.in_view(place, 1.0), &mut self.stage.build);
        let position = build.first(self.position, 3);
        let way = build.minus(place, position);
        let way = build.name(way, format!("way{n}"));
        let distance = build.math(MathFunction::Length, [way]);
        let distance = build.name(distance, format!("distance{n}"));
        let toward = build.over(way, distance);
        let toward = build.name(toward, format!("toward{n}"));

        let mut divisor = self.field(n, Quantity::LightAttenuation2);
        for lower in [Quantity::LightAttenuation1, Quantity::LightAttenuation0] {
            let (lower, build) = (self.field(n, lower), &mut self.stage.build);
            let scaled = build.times(divisor, distance);
            divisor = build.plus(scaled, lower);
        }
        let divisor = self.stage.build.name(divisor, format!("attenuation{n}"));
        let share = match light.kind {
            LightType::Spot => self.cone(n, light, toward),
            _ => self.stage.build.literal(1.0),
        };
        let (range, build) = (self.field(n, Quantity::LightRange), &mut self.stage.build);
        let (strength, none) = (build.over(share, divisor), build.literal(0.0));
        let in_range = build.binary(LessEqual, distance, range);
        let strength = build.select(in_range, strength, none);
        (toward, Some(build.name(strength, format!("strength{n}"))))
    }

    /// 1 in a spot's inner cone, 0 outside its outer one, and a curve between them.
    fn cone(&mut self, n: usize, light: &Light, toward: Value) -> Value {
        let (axis, build) = (self.direction(n, light), &mut self.stage.build);
        let away = build.negate(toward);
        let rho = build.dot(away, axis, 3);
        let rho = build.name(rho, format!("rho{n}"));
        let inner = self.cone_edge(n, Quantity::LightTheta, "inner");
        let outer = self.cone_edge(n, Quantity::LightPhi, "outer");
        let (falloff, build) = (self.field(n, Quantity::LightFalloff), &mut self.stage.build);
        let (within, band) = (build.minus(rho, outer), build.minus(inner, outer));
        let share = build.over(within, band);
        let curve = build.math(MathFunction::Pow, [share, falloff]);
        let [none, all] = [0.0, 1.0].map(|end| build.literal(end));
        let is_lit = build.binary(Greater, rho, outer);
        let edge = build.select(is_lit, curve, none);
        let edge = build.name(edge, format!("edge{n}"));
        let is_inner = build.binary(Greater, rho, inner);
        build.select(is_inner, all, edge)
    }

    /// The cosine of half a cone's angle.
    fn cone_edge(&mut self, n: usize, angle: Quantity, name: &str) -> Value {
        let (angle, build) = (self.field(n, angle), &mut self.stage.build);
        let half = build.binary_literal(Multiply, angle, 0.5);
        let cosine = build.math(MathFunction::Cos, [half]);
        build.name(cosine, format!("{name}{n}"))
    }

    fn highlight(&mut self, n: usize, toward: Value, facing: Value) -> Value {
        let sight = match self.fixed.local_viewer {
            true => self.sight(),
            false => self.stage.build.literals(&[0.0, 0.0, 1.0]),
        };
        let (normal, build) = (self.normal(), &mut self.stage.build);
        let halfway = build.minus(toward, sight);
        let halfway = build.math(MathFunction::Normalize, [halfway]);
        let aligned = build.dot(normal, halfway, 3);
        let aligned = build.name(aligned, format!("aligned{n}"));
        let power = self.stage.quantity("material_power", Quantity::MaterialPower, 0);
        let build = &mut self.stage.build;
        let (shine, none) = (build.math(MathFunction::Pow, [aligned, power]), build.literal(0.0));
        let least = build.math(MathFunction::Min, [facing, aligned]);
        let shines = build.binary(Greater, least, none);
        let highlight = build.select(shines, shine, none);
        build.name(highlight, format!("highlight{n}"))
    }
}
