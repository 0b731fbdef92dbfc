//! The end of a pixel stage: the alpha test, fog and the sRGB curve, and then its outputs.

use naga::{Binding, BuiltIn, FunctionResult};

use super::Stage;
use super::locations::location;
use super::result::Field;
use crate::ir::builder::Value;
use crate::ir::layout::Port;
use crate::ir::pixel_states::needs_reference;
use crate::ir::quantity::Quantity;
use crate::ir::semantic::{Semantic, Usage};
use crate::ir::state::Compare;

const COLOR_TARGETS: u8 = 4;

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
}
