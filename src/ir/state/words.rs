//! The values of the sampler and render states, in the order of Direct3D's numbers.

use super::{Keyword, keywords};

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

    /// The winding on the screen that is dropped.
    enum Cull {
        #[default]
        None = "none",
        Clockwise = "cw",
        CounterClockwise = "ccw",
    }

    enum StencilOp {
        #[default]
        Keep = "keep",
        Zero = "zero",
        Replace = "replace",
        IncrSat = "incr-sat",
        DecrSat = "decr-sat",
        Invert = "invert",
        Incr = "incr",
        Decr = "decr",
    }
}

impl TextureKind {
    /// How many coordinates it takes.
    pub(crate) fn dimensions(self) -> usize {
        if self == Self::D2 { 2 } else { 3 }
    }
}

impl Address {
    /// WebGPU's samplers lack these two, so the shader does them over a sampler that clamps.
    pub(crate) fn needs_shader(self) -> bool {
        matches!(self, Self::Border | Self::MirrorOnce)
    }
}
