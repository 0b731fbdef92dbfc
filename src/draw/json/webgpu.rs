//! A pass's state as WebGPU's descriptors, spelled so that they can be passed to it as they are.

use serde_json::{Value, json};

use super::{float, floats};
use crate::draw::webgpu::WebGpu;
use crate::ir::state::{Blend, Stage, State, StencilFace};

/// A `GPUSamplerDescriptor`.
pub fn sampler(stage: &Stage) -> Value {
    let [u, v, w] = stage.address.map(WebGpu::name);
    json!({
        "minFilter": stage.min_filter.name(),
        "magFilter": stage.mag_filter.name(),
        "mipmapFilter": stage.mip_filter.name(),
        "addressModeU": u,
        "addressModeV": v,
        "addressModeW": w,
    })
}

/// `target` is a `GPUColorTargetState` and `depth` a `GPUDepthStencilState`, both without a format.
pub fn pipeline(state: &State) -> Value {
    json!({
        "target": target(state),
        "write_masks": state.color_write,
        "blend_constant": floats(&state.blend_constant.map(|channel| channel.clamp(0.0, 1.0))),
        "depth": depth_stencil(state),
        "stencil_reference": state.stencil_test.then_some(state.stencil.reference),
        "primitive": { "frontFace": "cw", "cullMode": state.cull.name() },
    })
}

fn target(state: &State) -> Value {
    let mut target = json!({ "writeMask": state.color_write[0] });
    let component = |blend: Blend| {
        json!({
            "operation": blend.op.name(),
            "srcFactor": blend.src.name(),
            "dstFactor": blend.dest.name(),
        })
    };
    if let Some([color, alpha]) = state.effective_blend() {
        target["blend"] = json!({ "color": component(color), "alpha": component(alpha) });
    }
    target
}

fn depth_stencil(state: &State) -> Value {
    let (compare, write) = state.effective_depth();
    let mut depth = json!({ "depthCompare": compare.name(), "depthWriteEnabled": write });
    let face = |face: StencilFace| {
        json!({
            "compare": face.func.name(),
            "failOp": face.fail.name(),
            "depthFailOp": face.depth_fail.name(),
            "passOp": face.pass.name(),
        })
    };
    if let Some(stencil) = state.effective_stencil() {
        [depth["stencilFront"], depth["stencilBack"]] = stencil.faces.map(face);
        depth["stencilReadMask"] = stencil.read_mask.into();
        depth["stencilWriteMask"] = stencil.write_mask.into();
    }
    if state.slope_bias != 0.0 {
        depth["depthBiasSlopeScale"] = float(state.slope_bias);
    }
    depth
}
