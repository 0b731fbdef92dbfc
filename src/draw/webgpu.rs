//! Direct3D's states in WebGPU's terms, stated once for wgpu and for the page.

use crate::ir::state::{Address, BlendOp, Compare, Cull, Factor, Filter, MipFilter, StencilOp};

/// The vertex stage of ps_1_x on the quad.
pub const QUAD_WGSL: &str = include_str!("quad.wgsl");

/// A value of a state, as WebGPU has it.
pub trait WebGpu: Copy {
    #[cfg(feature = "gpu")]
    type Wgpu;

    /// As JavaScript spells it.
    fn name(self) -> &'static str;

    #[cfg(feature = "gpu")]
    fn wgpu(self) -> Self::Wgpu;
}

macro_rules! mappings {
    ($($ours:ident => $theirs:ident { $($($variant:ident)|+ => $name:literal $wgpu:ident,)* })*) => {$(
        impl WebGpu for $ours {
            #[cfg(feature = "gpu")]
            type Wgpu = wgpu::$theirs;

            fn name(self) -> &'static str {
                match self {
                    $($(Self::$variant)|+ => $name,)*
                }
            }

            #[cfg(feature = "gpu")]
            fn wgpu(self) -> Self::Wgpu {
                match self {
                    $($(Self::$variant)|+ => wgpu::$theirs::$wgpu,)*
                }
            }
        }
    )*};
}

mappings! {
    Filter => FilterMode {
        Point => "nearest" Nearest,
        Linear => "linear" Linear,
    }
    MipFilter => MipmapFilterMode {
        None | Point => "nearest" Nearest,
        Linear => "linear" Linear,
    }
    Address => AddressMode {
        Wrap => "repeat" Repeat,
        Mirror => "mirror-repeat" MirrorRepeat,
        Clamp | Border | MirrorOnce => "clamp-to-edge" ClampToEdge,
    }
    Compare => CompareFunction {
        Never => "never" Never,
        Less => "less" Less,
        Equal => "equal" Equal,
        LessEqual => "less-equal" LessEqual,
        Greater => "greater" Greater,
        NotEqual => "not-equal" NotEqual,
        GreaterEqual => "greater-equal" GreaterEqual,
        Always => "always" Always,
    }
    StencilOp => StencilOperation {
        Keep => "keep" Keep,
        Zero => "zero" Zero,
        Replace => "replace" Replace,
        IncrSat => "increment-clamp" IncrementClamp,
        DecrSat => "decrement-clamp" DecrementClamp,
        Invert => "invert" Invert,
        Incr => "increment-wrap" IncrementWrap,
        Decr => "decrement-wrap" DecrementWrap,
    }
    Factor => BlendFactor {
        Zero => "zero" Zero,
        One => "one" One,
        SrcColor => "src" Src,
        InvSrcColor => "one-minus-src" OneMinusSrc,
        SrcAlpha | BothSrcAlpha => "src-alpha" SrcAlpha,
        InvSrcAlpha | BothInvSrcAlpha => "one-minus-src-alpha" OneMinusSrcAlpha,
        DestAlpha => "dst-alpha" DstAlpha,
        InvDestAlpha => "one-minus-dst-alpha" OneMinusDstAlpha,
        DestColor => "dst" Dst,
        InvDestColor => "one-minus-dst" OneMinusDst,
        SrcAlphaSat => "src-alpha-saturated" SrcAlphaSaturated,
        Constant => "constant" Constant,
        InvConstant => "one-minus-constant" OneMinusConstant,
    }
    BlendOp => BlendOperation {
        Add => "add" Add,
        Subtract => "subtract" Subtract,
        RevSubtract => "reverse-subtract" ReverseSubtract,
        Min => "min" Min,
        Max => "max" Max,
    }
}

/// With clockwise as the front.
impl WebGpu for Cull {
    #[cfg(feature = "gpu")]
    type Wgpu = Option<wgpu::Face>;

    fn name(self) -> &'static str {
        ["none", "front", "back"][self as usize]
    }

    #[cfg(feature = "gpu")]
    fn wgpu(self) -> Self::Wgpu {
        [None, Some(wgpu::Face::Front), Some(wgpu::Face::Back)][self as usize]
    }
}
