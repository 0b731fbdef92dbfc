//! Direct3D's states in WebGPU's terms, spelled so that they can be passed to it as they are.

use serde_json::{Value, json};

use super::floats;
use crate::ir::state::{Address, BlendOp, Factor, Filter, Keyword, MipFilter, Stage, State};

/// A `GPUSamplerDescriptor`.
pub fn sampler(stage: &Stage) -> Value {
    let filter = |filter| if filter == Filter::Linear { "linear" } else { "nearest" };
    let [u, v, w] = stage.address.map(|mode| match mode {
        Address::Wrap => "repeat",
        Address::Mirror => "mirror-repeat",
        Address::Clamp | Address::Border | Address::MirrorOnce => "clamp-to-edge",
    });
    json!({
        "minFilter": filter(stage.min_filter),
        "magFilter": filter(stage.mag_filter),
        "mipmapFilter": if stage.mip_filter == MipFilter::Linear { "linear" } else { "nearest" },
        "addressModeU": u,
        "addressModeV": v,
        "addressModeW": w,
    })
}

fn factor(factor: Factor) -> &'static str {
    match factor {
        Factor::Zero => "zero",
        Factor::One => "one",
        Factor::SrcColor => "src",
        Factor::InvSrcColor => "one-minus-src",
        Factor::SrcAlpha | Factor::BothSrcAlpha => "src-alpha",
        Factor::InvSrcAlpha | Factor::BothInvSrcAlpha => "one-minus-src-alpha",
        Factor::DestAlpha => "dst-alpha",
        Factor::InvDestAlpha => "one-minus-dst-alpha",
        Factor::DestColor => "dst",
        Factor::InvDestColor => "one-minus-dst",
        Factor::SrcAlphaSat => "src-alpha-saturated",
        Factor::Constant => "constant",
        Factor::InvConstant => "one-minus-constant",
    }
}

/// `target` is a `GPUColorTargetState` and `depth` a `GPUDepthStencilState`, both without a format.
pub fn pipeline(state: &State) -> Value {
    let mut target = json!({ "writeMask": state.color_write });
    if let Some(blend) = state.effective_blend() {
        let operation =
            if blend.op == BlendOp::RevSubtract { "reverse-subtract" } else { blend.op.word() };
        let component = json!({
            "operation": operation,
            "srcFactor": factor(blend.src),
            "dstFactor": factor(blend.dest),
        });
        target["blend"] = json!({ "color": component, "alpha": component });
    }
    let (compare, write) = state.effective_depth();
    json!({
        "target": target,
        "blend_constant": floats(&state.blend.constant),
        "depth": { "depthCompare": compare.word(), "depthWriteEnabled": write },
    })
}
