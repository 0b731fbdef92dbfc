//! The Direct3D state around a shader, with its defaults.

use crate::asm::program::{CONSTANTS, STAGES};

/// An enumeration with a word for each value, as scene files spell it.
pub trait Keyword: Copy + PartialEq + 'static {
    /// In the order of Direct3D's numbers.
    const WORDS: &[(&str, Self)];

    fn words() -> impl Iterator<Item = &'static str> {
        Self::WORDS.iter().map(|&(word, _)| word)
    }

    /// Letter case and dashes do not matter, so an effect's `InvSrcAlpha` is found too.
    fn from_word(word: &str) -> Option<Self> {
        let letters = |word: &str| word.replace(['-', '_'], "").to_ascii_lowercase();
        let wanted = letters(word);
        Self::WORDS.iter().find(|(word, _)| letters(word) == wanted).map(|&(_, value)| value)
    }

    fn word(self) -> &'static str {
        Self::WORDS.iter().find(|&&(_, value)| value == self).map_or("", |&(word, _)| word)
    }
}

macro_rules! keywords {
    ($(
        $(#[$outer:meta])*
        enum $name:ident { $($(#[$inner:meta])* $variant:ident = $word:literal,)* }
    )*) => {$(
        $(#[$outer])*
        #[derive(Clone, Copy, Debug, Default, Eq, Hash, PartialEq)]
        #[non_exhaustive]
        pub enum $name { $($(#[$inner])* $variant,)* }

        impl Keyword for $name {
            const WORDS: &[(&str, Self)] = &[$(($word, Self::$variant),)*];
        }
    )*};
}

keywords! {
    /// The shape of a texture.
    enum TextureKind {
        /// A flat picture.
        #[default]
        D2 = "2d",
        /// Six faces, looked up by direction.
        Cube = "cube",
        /// A volume.
        D3 = "3d",
    }

    /// How texels are blended.
    enum Filter {
        /// The nearest one.
        #[default]
        Point = "point",
        /// The nearest ones, by distance.
        Linear = "linear",
    }

    /// What lies outside the coordinates 0 to 1.
    enum Address {
        /// The texture again.
        #[default]
        Wrap = "wrap",
        /// The texture again, flipped each time.
        Mirror = "mirror",
        /// Its edge.
        Clamp = "clamp",
        /// The stage's border colour.
        Border = "border",
        /// One flipped copy below 0, then the edge.
        MirrorOnce = "mirror-once",
    }

    /// How a pixel's value must compare with a reference for the pixel to stay.
    enum Compare {
        /// No pixel stays.
        Never = "never",
        /// `<`
        Less = "less",
        /// `==`
        Equal = "equal",
        /// `<=`
        LessEqual = "less-equal",
        /// `>`
        Greater = "greater",
        /// `!=`
        NotEqual = "not-equal",
        /// `>=`
        GreaterEqual = "greater-equal",
        /// Every pixel stays.
        #[default]
        Always = "always",
    }

    enum MipFilter {
        #[default]
        None = "none",
        Point = "point",
        Linear = "linear",
    }

    enum Factor {
        #[default]
        Zero = "zero",
        One = "one",
        SrcColor = "src-color",
        InvSrcColor = "inv-src-color",
        SrcAlpha = "src-alpha",
        InvSrcAlpha = "inv-src-alpha",
        DestAlpha = "dest-alpha",
        InvDestAlpha = "inv-dest-alpha",
        DestColor = "dest-color",
        InvDestColor = "inv-dest-color",
        SrcAlphaSat = "src-alpha-sat",
        BothSrcAlpha = "both-src-alpha",
        BothInvSrcAlpha = "both-inv-src-alpha",
        Constant = "blend-factor",
        InvConstant = "inv-blend-factor",
    }

    enum BlendOp {
        #[default]
        Add = "add",
        Subtract = "subtract",
        RevSubtract = "rev-subtract",
        Min = "min",
        Max = "max",
    }

    enum FogMode {
        #[default]
        None = "none",
        Exp = "exp",
        Exp2 = "exp2",
        Linear = "linear",
    }
}

impl Address {
    /// WebGPU's samplers lack these two, so the shader does them over a sampler that clamps.
    pub(crate) fn needs_shader(self) -> bool {
        matches!(self, Self::Border | Self::MirrorOnce)
    }
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Stage {
    pub min_filter: Filter,
    pub mag_filter: Filter,
    pub mip_filter: MipFilter,
    pub address: [Address; 3],
    pub border_color: [f32; 4],
    /// m00, m01, m10 and m11, then the luminance's scale and offset.
    pub bump: [f32; 6],
    pub projected: bool,
}

#[derive(Clone, Copy, Debug)]
pub struct Blend {
    pub src: Factor,
    pub dest: Factor,
    pub op: BlendOp,
    pub constant: [f32; 4],
}

#[derive(Clone, Debug)]
pub struct State {
    pub constants: [[f32; 4]; CONSTANTS],
    pub stages: [Stage; STAGES],
    pub alpha_test: bool,
    pub alpha_func: Compare,
    pub alpha_ref: u8,
    pub blending: bool,
    pub blend: Blend,
    /// Red in the lowest bit.
    pub color_write: u8,
    pub depth_test: bool,
    pub depth_func: Compare,
    pub depth_write: bool,
    pub fog: bool,
    pub fog_color: [f32; 4],
    /// By table, and by vertex.
    pub fog_modes: [FogMode; 2],
    /// Start and end.
    pub fog_range: [f32; 2],
}

impl Default for State {
    fn default() -> Self {
        Self {
            constants: Default::default(),
            stages: Default::default(),
            alpha_test: false,
            alpha_func: Compare::Always,
            alpha_ref: 0,
            blending: false,
            blend: Blend {
                src: Factor::One,
                dest: Factor::Zero,
                op: BlendOp::Add,
                constant: [1.0; 4],
            },
            color_write: 0xF,
            depth_test: false,
            depth_func: Compare::LessEqual,
            depth_write: true,
            fog: false,
            fog_color: [0.0; 4],
            fog_modes: Default::default(),
            fog_range: [0.0, 1.0],
        }
    }
}

/// One change of state. Effects and scenes are both lists of these.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Setting {
    Constant(usize, [f32; 4]),
    MinFilter(usize, Filter),
    MagFilter(usize, Filter),
    MipFilter(usize, MipFilter),
    /// Stage, axis, mode.
    Address(usize, usize, Address),
    BorderColor(usize, [f32; 4]),
    /// Stage, index into [`Stage::bump`], value.
    Bump(usize, usize, f32),
    Projected(usize, bool),
    AlphaTest(bool),
    AlphaFunc(Compare),
    AlphaRef(u8),
    Blending(bool),
    SrcBlend(Factor),
    DestBlend(Factor),
    BlendOp(BlendOp),
    BlendConstant([f32; 4]),
    ColorWrite(u8),
    DepthTest(bool),
    DepthFunc(Compare),
    DepthWrite(bool),
    Fog(bool),
    FogColor([f32; 4]),
    FogMode(usize, FogMode),
    FogRange(usize, f32),
}

impl State {
    pub fn apply(&mut self, setting: Setting) {
        match setting {
            Setting::Constant(n, value) => self.constants[n] = value,
            Setting::MinFilter(n, filter) => self.stages[n].min_filter = filter,
            Setting::MagFilter(n, filter) => self.stages[n].mag_filter = filter,
            Setting::MipFilter(n, filter) => self.stages[n].mip_filter = filter,
            Setting::Address(n, axis, mode) => self.stages[n].address[axis] = mode,
            Setting::BorderColor(n, color) => self.stages[n].border_color = color,
            Setting::Bump(n, index, value) => self.stages[n].bump[index] = value,
            Setting::Projected(n, on) => self.stages[n].projected = on,
            Setting::AlphaTest(on) => self.alpha_test = on,
            Setting::AlphaFunc(func) => self.alpha_func = func,
            Setting::AlphaRef(value) => self.alpha_ref = value,
            Setting::Blending(on) => self.blending = on,
            Setting::SrcBlend(factor) => self.blend.src = factor,
            Setting::DestBlend(factor) => self.blend.dest = factor,
            Setting::BlendOp(op) => self.blend.op = op,
            Setting::BlendConstant(color) => self.blend.constant = color,
            Setting::ColorWrite(mask) => self.color_write = mask,
            Setting::DepthTest(on) => self.depth_test = on,
            Setting::DepthFunc(func) => self.depth_func = func,
            Setting::DepthWrite(on) => self.depth_write = on,
            Setting::Fog(on) => self.fog = on,
            Setting::FogColor(color) => self.fog_color = color,
            Setting::FogMode(index, mode) => self.fog_modes[index] = mode,
            Setting::FogRange(index, value) => self.fog_range[index] = value,
        }
    }

    /// The blend in force, with Direct3D's shorthands spelled out as WebGPU wants them.
    pub fn effective_blend(&self) -> Option<Blend> {
        let (src, dest) = match (self.blend.op, self.blend.src) {
            (BlendOp::Min | BlendOp::Max, _) => (Factor::One, Factor::One),
            (_, Factor::BothSrcAlpha) => (Factor::SrcAlpha, Factor::InvSrcAlpha),
            (_, Factor::BothInvSrcAlpha) => (Factor::InvSrcAlpha, Factor::SrcAlpha),
            (_, src) => (src, self.blend.dest),
        };
        self.blending.then_some(Blend { src, dest, ..self.blend })
    }

    /// The comparison in force, and whether depth is stored.
    pub fn effective_depth(&self) -> (Compare, bool) {
        if self.depth_test { (self.depth_func, self.depth_write) } else { (Compare::Always, false) }
    }

    /// The fog factor at distance 0, where the quad is. Exponential fog has not begun there.
    pub fn fog_factor(&self) -> f32 {
        let [start, end] = self.fog_range;
        match self.fog_modes.into_iter().find(|&mode| mode != FogMode::None) {
            Some(FogMode::Linear) if start != end => (end / (end - start)).clamp(0.0, 1.0),
            _ => 1.0,
        }
    }
}

/// Direct3D's `0xAARRGGBB`, as red, green, blue and alpha.
pub fn unpack_color(packed: u32) -> [f32; 4] {
    let [blue, green, red, alpha] = packed.to_le_bytes();
    [red, green, blue, alpha].map(|byte| f32::from(byte) / 255.0)
}
