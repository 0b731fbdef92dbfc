//! The end of an entry point: what Direct3D does after each shader, and the result.

use naga::{Binding, BuiltIn, FunctionResult, StructMember, TypeInner};

use super::Stage;
use super::locations::{self, LOCATIONS, STANDARD, location, standard_location};
use crate::ir::builder::Value;
use crate::ir::interface::INPUTS;
use crate::ir::layout::Port;
use crate::ir::notes::Comment;
use crate::ir::pixel_states::needs_reference;
use crate::ir::quantity::Quantity;
use crate::ir::semantic::{Semantic, Usage};
use crate::ir::state::{Compare, FogMode};
use crate::text::sort_by_key;

const COLOR_TARGETS: u8 = 4;

/// A member of the result. One with no value is zeros.
struct Field {
    name: String,
    binding: Binding,
    width: u8,
    value: Option<Value>,
}

impl Stage<'_> {
    pub(super) fn pixel_outputs(&mut self) -> Vec<Port> {
        let written = self.written(Semantic::DIFFUSE).unwrap_or_else(|| self.build.literal(0.0));
        let color = self.build.pad(written, [0.0, 0.0, 0.0, 1.0]);
        let color = self.pixel_states(color);
        self.output(Semantic::DIFFUSE, color);
        let (mut ports, mut fields) = (Vec::new(), Vec::new());
        for semantic in (0..COLOR_TARGETS).map(|index| Usage::Color.at(index)) {
            let Some(value) = self.written(semantic) else { continue };
            let value = Some(self.build.pad(value, [0.0, 0.0, 0.0, 1.0]));
            let port = Port { semantic, location: semantic.index.into() };
            let binding = location(port.location);
            fields.push(Field { name: semantic.to_string(), binding, width: 4, value });
            ports.push(port);
        }
        if let Some(depth) = self.written(Semantic::DEPTH) {
            let depth = self.build.first(depth, 1);
            let (binding, value) =
                (Binding::BuiltIn(BuiltIn::FragDepth), self.build.saturate(depth));
            fields.push(Field { name: "depth".to_owned(), binding, width: 1, value: Some(value) });
        }
        if fields.len() > 1 {
            self.give_struct("PixelOutput", fields);
        } else {
            let (ty, binding) = (self.build.float_type(4), Some(location(0)));
            self.build.function.result = Some(FunctionResult { ty, binding });
            self.build.give(color);
        }
        ports
    }

    fn pixel_states(&mut self, mut color: Value) -> Value {
        let options = self.setup.options;
        let test = options.alpha_test.filter(|&func| func != Compare::Always);
        let fog = options.fog && self.model < 3;
        if test.is_none() && !fog && !self.setup.state.srgb_write {
            return color;
        }
        color = self.build.saturate(color);
        color = self.build.name(color, "color");
        if let Some(func) = test {
            self.build.heading("the alpha test, at 8 bits");
            let compared = needs_reference(func).then(|| {
                [self.build.alpha(color), self.quantity("alpha_ref", Quantity::AlphaRef, 0)]
            });
            self.build.alpha_test(func, compared);
        }
        if fog {
            self.build.heading("fog: a factor of 1 is clear air");
            let amount = self.input(Semantic::FOG);
            let factor = self.build.fog_factor(options.fog_curve, amount);
            let fog_color = self.quantity("fog_color", Quantity::FogColor, 0);
            color = self.build.fog(color, fog_color, factor);
        }
        if self.setup.state.srgb_write {
            self.build.heading("SRGBWriteEnable");
            color = self.build.encode_srgb(color);
        }
        color
    }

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
            fields.push(Field {
                name: semantic.to_string(),
                binding: location(place),
                width,
                value,
            });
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
        let mode = state.fog_modes[0];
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
        self.build.plus(position, shift)
    }

    fn give_struct(&mut self, name: &str, fields: Vec<Field>) {
        let mut end = 0_u32;
        let members = fields.iter().map(|field| {
            let bytes = 4 * u32::from(field.width);
            let offset = end.next_multiple_of(bytes);
            end = offset + bytes;
            let (name, binding) = (Some(field.name.clone()), Some(field.binding.clone()));
            StructMember { name, ty: self.build.float_type(field.width), binding, offset }
        });
        let members = members.collect();
        let inner = TypeInner::Struct { members, span: end.next_multiple_of(16) };
        let ty = self.build.add_type(Some(name), inner);
        self.build.function.result = Some(FunctionResult { ty, binding: None });
        self.build.note(Comment::BlankLine);
        let out = self.build.variable("out", ty);
        for (index, field) in fields.iter().enumerate() {
            let Some(value) = field.value else { continue };
            let member = self.build.index(out, index, 0);
            self.build.store(member, value);
        }
        let out = self.build.load(out, 0);
        self.build.give(out);
    }
}
