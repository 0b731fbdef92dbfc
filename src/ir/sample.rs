//! Samples a texture, with what Direct3D's samplers have and WebGPU's lack.

use naga::BinaryOperator::{Add, Divide, Equal};
use naga::{
    AddressSpace, DerivativeAxis, DerivativeControl, Expression, GlobalVariable, Handle,
    ImageClass, ImageDimension, ImageQuery, MathFunction, ResourceBinding, SampleLevel, ScalarKind,
    Type, TypeInner,
};

use super::builder::{Builder, Value};
use super::layout::{sampler_binding, texture_binding};
use super::options::StageOptions;
use super::state::{Address, Filter, TextureKind};

/// How the mip level is chosen.
#[derive(Clone, Copy, Debug)]
pub enum Level {
    Auto,
    Bias(Value),
    Exact(Value),
    Gradient(Value, Value),
}

/// A texture and its sampler, with the state that the shader has to stand in for.
#[derive(Clone, Copy)]
pub struct Lookup<'a> {
    pub texture: Value,
    pub sampler: Value,
    pub kind: TextureKind,
    pub options: &'a StageOptions,
    /// Needed if [`StageOptions::has_border`].
    pub border_color: Option<Value>,
}

impl Builder {
    pub fn texture_type(&mut self, kind: TextureKind) -> Handle<Type> {
        let dim = match kind {
            TextureKind::D2 => ImageDimension::D2,
            TextureKind::Cube => ImageDimension::Cube,
            TextureKind::D3 => ImageDimension::D3,
        };
        let class = ImageClass::Sampled { kind: ScalarKind::Float, multi: false };
        self.add_type(None, TypeInner::Image { dim, arrayed: false, class })
    }

    pub fn sampler_type(&mut self) -> Handle<Type> {
        self.add_type(None, TypeInner::Sampler { comparison: false })
    }

    /// Declares a stage's texture and its sampler, with these names and types.
    pub fn declare_stage(
        &mut self,
        group: u32,
        stage: usize,
        [texture, sampler]: [(String, Handle<Type>); 2],
    ) -> [Handle<GlobalVariable>; 2] {
        [(texture, texture_binding(stage)), (sampler, sampler_binding(stage))].map(
            |((name, ty), binding)| {
                let binding = Some(ResourceBinding { group, binding });
                self.add_global(name, AddressSpace::Handle, binding, ty)
            },
        )
    }

    /// `position` has as many components as the kind of texture takes.
    pub fn sample(&mut self, lookup: Lookup, mut position: Value, mut level: Level) -> Value {
        let modes = lookup.options.address_modes(lookup.kind);
        if modes.contains(&Address::MirrorOnce) {
            position = self.mirror_once(position, modes);
        }
        if lookup.kind == TextureKind::Cube && lookup.options.seams {
            (position, level) = self.within_face(lookup, position, level);
        }
        let Some(border_color) = lookup.border_color else {
            return self.fetch(lookup, position, level);
        };
        let position = self.shared(position, "uv");
        let texel = self.fetch(lookup, position, level);
        let texel = self.name(texel, "texel");
        let inside = self.inside(lookup, position);
        let mut weight = None;
        for axis in (0..modes.len()).filter(|&axis| modes[axis] == Address::Border) {
            let factor = self.index(inside, axis, 1);
            weight = Some(weight.map_or(factor, |weight| self.times(weight, factor)));
        }
        weight.map_or(texel, |weight| self.mix(border_color, texel, weight))
    }

    fn fetch(&mut self, lookup: Lookup, position: Value, level: Level) -> Value {
        let level = match level {
            Level::Auto => SampleLevel::Auto,
            Level::Bias(bias) => SampleLevel::Bias(bias.handle),
            Level::Exact(level) => SampleLevel::Exact(level.handle),
            Level::Gradient(x, y) => SampleLevel::Gradient { x: x.handle, y: y.handle },
        };
        let sample = Expression::ImageSample {
            image: lookup.texture.handle,
            sampler: lookup.sampler.handle,
            gather: None,
            coordinate: position.handle,
            array_index: None,
            offset: None,
            level,
            depth_ref: None,
            clamp_to_edge: false,
        };
        self.add(sample, 4)
    }

    pub fn derivative(&mut self, axis: DerivativeAxis, value: Value) -> Value {
        let ctrl = DerivativeControl::None;
        self.add(Expression::Derivative { axis, ctrl, expr: value.handle }, value.width)
    }

    fn texture_size(&mut self, texture: Value, width: u8) -> Value {
        let query = ImageQuery::Size { level: None };
        let size = Expression::ImageQuery { image: texture.handle, query };
        let size = self.add_of(ScalarKind::Uint, size, width);
        self.convert(size, ScalarKind::Float)
    }

    /// Folds the axes over at 0. The sampler clamps the rest.
    fn mirror_once(&mut self, position: Value, modes: &[Address]) -> Value {
        if modes.iter().all(|&mode| mode == Address::MirrorOnce) {
            return self.math(MathFunction::Abs, [position]);
        }
        let position = self.shared(position, "unfolded");
        let axis = |(axis, &mode)| {
            let coordinate = self.index(position, axis, 1);
            match mode {
                Address::MirrorOnce => self.math(MathFunction::Abs, [coordinate]),
                _ => coordinate,
            }
        };
        let parts: Vec<_> = modes.iter().enumerate().map(axis).collect();
        self.join(&parts)
    }

    /// For each axis, the share of the filter's footprint that lies on the texture.
    fn inside(&mut self, lookup: Lookup, position: Value) -> Value {
        let inside = if lookup.options.filter == Filter::Point {
            let edges = [0.0, 1.0].map(|edge| self.literal(edge));
            let [entered, left] = edges.map(|edge| self.math(MathFunction::Step, [edge, position]));
            self.minus(entered, left)
        } else {
            let to_far_edge = self.one_minus(position);
            let to_edge = self.math(MathFunction::Min, [position, to_far_edge]);
            let size = self.texture_size(lookup.texture, position.width);
            let texels = self.times(to_edge, size);
            let share = self.binary_literal(Add, texels, 0.5);
            self.saturate(share)
        };
        self.name(inside, "inside")
    }

    /// Direct3D 9 does not filter across a cube's seams, so this keeps half a texel of the first
    /// level away from them. The level still follows the true direction.
    fn within_face(&mut self, lookup: Lookup, direction: Value, level: Level) -> (Value, Level) {
        let direction = self.shared(direction, "direction");
        let extent = self.math(MathFunction::Abs, [direction]);
        let extent = self.name(extent, "extent");
        let [x, y, z] = [0, 1, 2].map(|axis| self.index(extent, axis, 1));
        let major = self.math(MathFunction::Max, [x, y]);
        let major = self.math(MathFunction::Max, [major, z]);
        let major = self.name(major, "major");
        let size = self.texture_size(lookup.texture, 2);
        let side = self.index(size, 0, 1);
        let margin = self.binary(Divide, major, side);
        let limit = self.minus(major, margin);
        let limit = self.name(limit, "limit");
        let low = self.negate(limit);
        let clamped = self.math(MathFunction::Clamp, [direction, low, limit]);
        let is_major = self.binary(Equal, extent, major);
        let within = self.select(is_major, direction, clamped);
        let within = self.name(within, "within_face");
        let slopes = |build: &mut Self| {
            [DerivativeAxis::X, DerivativeAxis::Y].map(|axis| build.derivative(axis, direction))
        };
        let [x, y] = match level {
            Level::Auto => slopes(self),
            Level::Bias(bias) => {
                let scale = self.math(MathFunction::Exp2, [bias]);
                slopes(self).map(|slope| self.times(slope, scale))
            }
            _ => return (within, level),
        };
        (within, Level::Gradient(x, y))
    }
}
