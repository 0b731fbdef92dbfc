//! A stage's textures and samplers.

use naga::{GlobalVariable, Handle};

use super::Stage;
use crate::ir::builder::Value;
use crate::ir::layout::Sampler;
use crate::ir::options::StageOptions;
use crate::ir::quantity::Quantity;
use crate::ir::sample::{Level, Lookup};
use crate::ir::state::TextureKind;

pub struct Declared {
    pub sampler: Sampler,
    globals: [Handle<GlobalVariable>; 2],
}

impl Stage<'_> {
    /// The texture and the sampler of a sampler stage, in the current function. They are declared
    /// when first asked for. A vertex shader's stages count from `FIRST_VERTEX_STAGE`.
    pub fn sampler(&mut self, stage: usize, name: Option<&str>, kind: TextureKind) -> [Value; 2] {
        let known = self.samplers.iter().find(|known| known.sampler.stage == stage);
        let globals = known.map(|known| known.globals).unwrap_or_else(|| {
            let stem = name.map_or_else(|| format!("stage{stage}"), str::to_owned);
            let texture = (format!("{stem}_texture"), self.build.texture_type(kind));
            let sampler = (format!("{stem}_sampler"), self.build.sampler_type());
            let group = self.setup.options.group;
            let globals = self.build.declare_stage(group, stage, [texture, sampler]);
            let sampler = Sampler { stage, kind, name: name.map(str::to_owned) };
            self.samplers.push(Declared { sampler, globals });
            globals
        });
        globals.map(|global| self.build.global(global))
    }

    fn stage_options(&self, stage: usize, kind: TextureKind) -> StageOptions {
        self.setup.state.stages[stage].shaping(kind, self.setup.state.cube_seams)
    }

    /// Whether sampling this stage is one plain call, with none of its state in the shader. A
    /// function that takes samplers can serve all the plain ones.
    pub fn is_plain(&self, stage: usize, kind: TextureKind) -> bool {
        let state = &self.setup.state.stages[stage];
        let plain = StageOptions { kind: Some(kind), ..StageOptions::default() };
        self.stage_options(stage, kind) == plain && !state.srgb && !state.has_lod_bias
    }

    /// Samples under the state of `stage`. `pair` is what [`sampler`](Self::sampler) gave, perhaps
    /// by way of a function's arguments. `position` has two components for 2D, and otherwise three.
    pub fn sample(
        &mut self,
        (stage, kind): (usize, TextureKind),
        [texture, sampler]: [Value; 2],
        position: Value,
        mut level: Level,
    ) -> Value {
        let (state, options) = (&self.setup.state.stages[stage], &self.stage_options(stage, kind));
        if !self.is_pixel() && matches!(level, Level::Auto | Level::Bias(_)) {
            level = Level::Exact(self.build.literal(0.0));
        }
        if state.has_lod_bias && !matches!(level, Level::Gradient(..)) {
            let bias = self.quantity(&format!("stage{stage}_lod_bias"), Quantity::LodBias, stage);
            level = match level {
                Level::Exact(own) => Level::Exact(self.build.plus(own, bias)),
                Level::Bias(own) => Level::Bias(self.build.plus(own, bias)),
                _ => Level::Bias(bias),
            };
        }
        let border_color = options.has_border(kind).then(|| {
            self.quantity(&format!("stage{stage}_border_color"), Quantity::BorderColor, stage)
        });
        let lookup = Lookup { texture, sampler, kind, options, border_color };
        let texel = self.build.sample(lookup, position, level);
        if state.srgb { self.build.decode_srgb(texel) } else { texel }
    }
}
