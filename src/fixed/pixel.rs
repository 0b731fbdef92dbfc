//! Generates a pixel stage from the texture stages.

use super::operations::combine;
use crate::ir::builder::Value;
use crate::ir::layout::Feed;
use crate::ir::link::Stage;
use crate::ir::quantity::Quantity;
use crate::ir::sample::Level;
use crate::ir::semantic::{Semantic, Usage};
use crate::ir::state::fixed::{Argument, Combiner, Operation, Register, TextureOp};
use crate::ir::state::{State, TextureKind};

/// Which part of its arguments an operation works on.
#[derive(Clone, Copy, PartialEq)]
enum Part {
    Color,
    Alpha,
    Both,
}

struct Stages<'s, 'a> {
    stage: &'s mut Stage<'a>,
    /// The texture stage at hand.
    n: usize,
    /// `None` until a stage writes them: they are then Diffuse and 0.
    current: Option<Value>,
    temp: Option<Value>,
    texel: Option<Value>,
    /// The operation and the texel of the stage before.
    before: Option<(TextureOp, Value)>,
}

fn active(state: &State) -> impl Iterator<Item = (usize, &Combiner)> {
    let combiners = state.fixed.combiners.iter().enumerate();
    combiners.take_while(|(_, combiner)| combiner.color.op != TextureOp::Disable)
}

/// The stages that sample their texture, if they have one.
pub fn sampled_stages(state: &State) -> Vec<usize> {
    let is_premodulated =
        |n: usize| n > 0 && state.fixed.combiners[n - 1].color.op == TextureOp::PreModulate;
    let samples = |&(n, combiner): &(usize, &Combiner)| {
        combiner.color.samples() || combiner.alpha.samples() || is_premodulated(n)
    };
    active(state).filter(samples).map(|(n, _)| n).collect()
}

/// `kinds` has the kind of each texture that is bound to a sampled stage.
pub fn pixel(stage: &mut Stage, kinds: &[Option<TextureKind>]) {
    let state = stage.setup.state;
    let mut stages = Stages { stage, n: 0, current: None, temp: None, texel: None, before: None };
    for (n, combiner) in active(state) {
        stages.n = n;
        stages.run(combiner, kinds[n]);
    }
    let mut color = stages.register(Register::Current);
    if state.fixed.specular {
        stage.build.heading("SpecularEnable");
        let (specular, build) = (stage.input(Semantic::SPECULAR), &mut stage.build);
        let [rgb, specular] = [color, specular].map(|color| build.rgb(color));
        let sum = build.plus(rgb, specular);
        let parts = [build.saturate(sum), build.alpha(color)];
        color = build.join(&parts);
    }
    stage.output(Semantic::DIFFUSE, color);
}

impl Stages<'_, '_> {
    fn run(&mut self, combiner: &Combiner, kind: Option<TextureKind>) {
        let n = self.n;
        // An operation on a texture that is not there passes Current on.
        let is_idle = |operation: &Operation| {
            operation.used().is_empty() || kind.is_none() && operation.has_texture_argument()
        };
        let (color, alpha) = (&combiner.color, &combiner.alpha);
        let (color_op, alpha_op) = (color.describe(), alpha.describe());
        self.stage.build.heading(format!("ColorOp[{n}] = {color_op}, AlphaOp[{n}] = {alpha_op}"));
        self.texel = kind.map(|kind| self.sample(kind));
        if let (Some((TextureOp::PreModulate, _)), Some(texel)) = (self.before, self.texel) {
            let current = self.register(Register::Current);
            let product = self.stage.build.times(current, texel);
            self.current = Some(self.stage.build.name(product, "premodulated"));
        }
        self.before = Some((color.op, self.register(Register::Texture)));
        if kind.is_none() && (color.samples() || alpha.samples()) {
            self.stage.build.comment("the stage has no texture, so Current passes on in its place");
        }
        let works_apart = color.op.adds_alpha() || color_op != alpha_op;
        let result = match (is_idle(color), is_idle(alpha)) {
            (true, true) if combiner.result != Register::Temp => return,
            (false, _) if color.op == TextureOp::DotProduct3 => self.operate(color, Part::Color),
            (false, false) if !works_apart => self.operate(color, Part::Both),
            (color_is_idle, alpha_is_idle) => {
                let rgb = self.part((!color_is_idle).then_some(color), Part::Color);
                let alpha = self.part((!alpha_is_idle).then_some(alpha), Part::Alpha);
                self.stage.build.join(&[rgb, alpha])
            }
        };
        let build = &mut self.stage.build;
        let result = build.saturate(result);
        let result = build.widen(result, 4);
        match combiner.result {
            Register::Temp => self.temp = Some(build.name(result, format!("temp{n}"))),
            _ => self.current = Some(build.name(result, format!("current{n}"))),
        }
    }

    /// The colour or the alpha of a result, at its full width. With no operation it is Current's.
    fn part(&mut self, operation: Option<&Operation>, part: Part) -> Value {
        let value = match operation {
            Some(operation) => self.operate(operation, part),
            None => self.argument(Argument::default(), part),
        };
        self.stage.build.widen(value, if part == Part::Color { 3 } else { 1 })
    }

    fn operate(&mut self, operation: &Operation, part: Part) -> Value {
        let part = if operation.op == TextureOp::DotProduct3 { Part::Color } else { part };
        let [arg0, arg1, arg2] = operation.arguments;
        if let &[only] = operation.used() {
            return self.argument(operation.arguments[only], part);
        }
        let pair = [self.argument(arg1, part), self.argument(arg2, part)];
        let third = match operation.weight() {
            Some(register) => {
                Some(self.argument(Argument { register, ..Argument::default() }, Part::Alpha))
            }
            None if operation.op.adds_alpha() => Some(self.argument(arg1, Part::Alpha)),
            None => operation.used().contains(&0).then(|| self.argument(arg0, part)),
        };
        combine(&mut self.stage.build, operation.op, pair, third)
    }

    fn argument(&mut self, argument: Argument, part: Part) -> Value {
        let (whole, build) = (self.register(argument.register), &mut self.stage.build);
        let value = match part {
            _ if argument.alpha_replicate => build.alpha(whole),
            Part::Alpha => build.alpha(whole),
            Part::Color => build.rgb(whole),
            Part::Both => whole,
        };
        if argument.complement { build.one_minus(value) } else { value }
    }

    fn register(&mut self, register: Register) -> Value {
        let (stage, n) = (&mut *self.stage, self.n);
        match register {
            Register::Current => self.current.unwrap_or_else(|| stage.input(Semantic::DIFFUSE)),
            Register::Diffuse => stage.input(Semantic::DIFFUSE),
            Register::Specular => stage.input(Semantic::SPECULAR),
            Register::Temp => self.temp.unwrap_or_else(|| stage.build.literals(&[0.0; 4])),
            Register::Texture => {
                self.texel.unwrap_or_else(|| stage.build.literals(&[0.0, 0.0, 0.0, 1.0]))
            }
            Register::TFactor => stage.quantity("texture_factor", Quantity::TextureFactor, 0),
            Register::Constant => {
                stage.quantity(&format!("constant{n}"), Quantity::StageConstant, n)
            }
        }
    }

    fn sample(&mut self, kind: TextureKind) -> Value {
        let (n, count) = (self.n, kind.dimensions() as u8);
        let coordinates = self.stage.input(Usage::TexCoord.at(n as u8));
        let mut position = self.stage.build.first(coordinates, count);
        if self.stage.setup.state.stages[n].projected && kind != TextureKind::Cube {
            let is_count3 = self.stage.setup.state.fixed.combiners[n].transformed == 3;
            let divisor = self.stage.build.pick(coordinates, &[if is_count3 { 2 } else { 3 }]);
            position = self.stage.build.over(position, divisor);
        }
        let bump = self.before.filter(|(op, _)| op.bumps());
        if let Some((_, offset)) = bump {
            position = self.bumped(position, offset);
        }
        let pair = self.stage.sampler(n, None, kind);
        let mut texel = self.stage.sample((n, kind), pair, position, Level::Auto);
        if let Some((TextureOp::BumpEnvMapLuminance, offset)) = bump {
            let luminance = self.luminance(offset);
            texel = self.stage.build.times(texel, luminance);
        }
        self.stage.build.name(texel, format!("texel{n}"))
    }

    /// Moves `position` through the bump matrix of the stage before.
    fn bumped(&mut self, position: Value, offset: Value) -> Value {
        let n = self.n - 1;
        let feed = Feed::States(Quantity::BUMP[..4].iter().map(|&entry| (entry, n)).collect());
        let ty = self.stage.build.float_type(4);
        let matrix = self.stage.uniform(&format!("bump_env_mat{n}"), ty, feed);
        let (matrix, build) = (self.stage.pointer_to(matrix), &mut self.stage.build);
        let matrix = build.load(matrix, 4);
        let matrix = build.name(matrix, format!("bump{n}"));
        let [du, dv] = [(0, [0, 1]), (1, [2, 3])].map(|(channel, row)| {
            let (row, amount) = (build.pick(matrix, &row), build.pick(offset, &[channel]));
            build.times(row, amount)
        });
        let mut shift = build.plus(du, dv);
        if position.width == 3 {
            let parts = [shift, build.literal(0.0)];
            shift = build.join(&parts);
        }
        build.plus(position, shift)
    }

    fn luminance(&mut self, offset: Value) -> Value {
        let n = self.n - 1;
        let scale = self.stage.quantity(&format!("bump_env_l_scale{n}"), Quantity::BumpScale, n);
        let base = self.stage.quantity(&format!("bump_env_l_offset{n}"), Quantity::BumpOffset, n);
        let build = &mut self.stage.build;
        let blue = build.pick(offset, &[2]);
        let scaled = build.times(blue, scale);
        let luminance = build.plus(scaled, base);
        build.saturate(luminance)
    }
}
