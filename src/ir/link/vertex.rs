//! The end of a vertex stage: clamps, table fog and pixel centres, and then its outputs.

use naga::BinaryOperator::{LessEqual, LogicalAnd};
use naga::{Binding, BuiltIn, MathFunction};

use super::Stage;
use super::locations::{self, LOCATIONS, STANDARD, location, standard_location};
use super::result::Field;
use crate::ir::builder::Value;
use crate::ir::interface::INPUTS;
use crate::ir::layout::Port;
use crate::ir::quantity::Quantity;
use crate::ir::semantic::{Semantic, Usage};
use crate::ir::state::FogMode;
use crate::text::sort_by_key;

impl Stage<'_> {
    /// The outputs, and those of them that are read and were never written.
    pub(super) fn vertex_outputs(&mut self) -> (Vec<Port>, Vec<Semantic>) {
        let position = self.written(Semantic::POSITION).unwrap_or_else(|| self.build.literal(0.0));
        let position = self.build.pad(position, [0.0, 0.0, 0.0, 1.0]);
        let position = self.build.shared(position, "clip_position");
        self.clamp_outputs();
        self.table_fog(position);
        let ports = self.vertex_ports();
        let wanted = self.setup.wanted.unwrap_or_default().iter().map(|port| port.semantic);
        let unwritten = wanted.filter(|&semantic| self.written(semantic).is_none()).collect();

        let binding = Binding::BuiltIn(BuiltIn::Position { invariant: true });
        let value = Some(self.rasterised(position));
        let mut fields = vec![Field { name: "position".to_owned(), binding, width: 4, value }];
        for &Port { semantic, location: place } in &ports {
            let (filler, is_fog) = ([Self::unwritten(semantic); 4], semantic == Semantic::FOG);
            let width = if is_fog { 1 } else { 4 };
            let value = match self.written(semantic) {
                Some(value) if is_fog => Some(self.build.first(value, 1)),
                Some(value) => Some(self.build.pad(value, filler)),
                None => (filler[0] != 0.0).then(|| self.build.literals(&filler[..width.into()])),
            };
            let (name, binding) = (semantic.to_string(), location(place));
            fields.push(Field { name, binding, width, value });
        }
        self.give_struct("VertexOutput", fields);
        (ports, unwritten)
    }

    /// Before model 3, colours and the fog factor are clamped at the vertex.
    fn clamp_outputs(&mut self) {
        for (semantic, value) in &mut self.outputs {
            let is_clamped = matches!(semantic.usage, Usage::Color | Usage::Fog) && self.model < 3;
            if is_clamped && !self.setup.options.host_clamps {
                *value = self.build.saturate(*value);
            }
        }
    }

    /// Table fog goes by the depth of each pixel, whatever the shader wrote.
    fn table_fog(&mut self, position: Value) {
        let (state, options) = (self.setup.state, self.setup.options);
        let mode = state.table_fog;
        if !options.fog || mode == FogMode::None || self.model > 2 {
            return;
        }
        self.build.heading(format!("FogTableMode = {mode:?}"));
        let distance = self.build.pick(position, &[if state.is_affine { 2 } else { 3 }]);
        let mut amount = self.fog_amount(mode, distance);
        if mode != FogMode::Linear && options.fog_curve != mode {
            amount = self.build.fog_factor(mode, amount);
        }
        let amount = self.build.name(amount, "fog");
        self.output(Semantic::FOG, amount);
    }

    /// What [`Builder::fog_factor`](crate::ir::builder::Builder::fog_factor) takes, at a distance.
    /// It is linear in the distance, so it can be interpolated.
    pub fn fog_amount(&mut self, mode: FogMode, distance: Value) -> Value {
        if mode != FogMode::Linear {
            let density = self.quantity("fog_density", Quantity::FogDensity, 0);
            return self.build.times(distance, density);
        }
        let end = self.quantity("fog_end", Quantity::FogEnd, 0);
        let start = self.quantity("fog_start", Quantity::FogStart, 0);
        let end = self.build.name(end, "fog_end");
        let (left, range) = (self.build.minus(end, distance), self.build.minus(end, start));
        let range = self.build.name(range, "fog_range");
        self.build.divide_or(left, range, 1.0)
    }

    /// What the pixel stage reads, and whatever else was written, as far as there is room.
    fn vertex_ports(&self) -> Vec<Port> {
        let is_handed_on = |semantic: &Semantic| {
            ![Semantic::POSITION, Usage::PointSize.at(0)].contains(semantic)
                && (self.setup.wanted.is_none() || STANDARD.contains(semantic))
        };
        let written = self.outputs.iter().map(|&(semantic, _)| semantic).filter(is_handed_on);
        let mut ports = locations::assign(self.setup.wanted.unwrap_or_default(), written.collect());
        if self.setup.wanted.is_none() {
            let is_free = |free: &Port| ports.iter().all(|port| port.location != free.location);
            let spare: Vec<_> = (0..INPUTS.len()).map(standard_location).filter(is_free).collect();
            ports.extend(spare);
            sort_by_key(&mut ports, |port| port.location);
        }
        let is_wanted = |port: &Port| self.setup.wanted.is_some_and(|wanted| wanted.contains(port));
        ports.retain(|port| port.location < LOCATIONS || is_wanted(port));
        ports
    }

    /// The position that covers, in WebGPU, the pixels that `position` covers in Direct3D.
    fn rasterised(&mut self, position: Value) -> Value {
        self.build.heading("Direct3D 9's pixel centres are half a pixel from WebGPU's");
        let mut shift = self.quantity("half_pixel", Quantity::HalfPixel, 0);
        if self.setup.state.has_depth_bias {
            let bias = self.quantity("depth_bias", Quantity::DepthBias, 0);
            shift = self.build.join(&[shift, bias]);
        }
        let (shift, w) = (self.build.pad(shift, [0.0; 4]), self.build.pick(position, &[3]));
        let shift = self.build.times(shift, w);
        let shift = self.build.name(shift, "shift");
        let shifted = self.build.plus(position, shift);
        if self.setup.state.has_depth_bias { self.kept_in_view(position, shifted) } else { shifted }
    }

    /// Direct3D adds the bias after clipping, so it pushes no vertex past the near or the far plane.
    fn kept_in_view(&mut self, position: Value, shifted: Value) -> Value {
        let build = &mut self.build;
        let shifted = build.name(shifted, "shifted");
        build.heading("The bias pushes nothing out of view");
        let (zero, z, w) =
            (build.literal(0.0), build.pick(position, &[2]), build.pick(position, &[3]));
        let (xy, biased) = (build.pick(shifted, &[0, 1]), build.pick(shifted, &[2]));
        let bounds = [(zero, z), (z, w)].map(|(low, high)| build.binary(LessEqual, low, high));
        let is_in_view = build.binary(LogicalAnd, bounds[0], bounds[1]);
        let kept = build.math(MathFunction::Clamp, [biased, zero, w]);
        let depth = build.select(is_in_view, kept, biased);
        let depth = build.name(depth, "depth");
        build.join(&[xy, depth, w])
    }
}
