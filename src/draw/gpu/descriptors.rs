//! A pass's state as wgpu's descriptors.

use crate::draw::webgpu::WebGpu;
use crate::ir::state::{Blend, Stage, State, StencilFace};

pub fn sampler(stage: &Stage) -> wgpu::SamplerDescriptor<'static> {
    let [address_mode_u, address_mode_v, address_mode_w] = stage.address.map(WebGpu::wgpu);
    wgpu::SamplerDescriptor {
        address_mode_u,
        address_mode_v,
        address_mode_w,
        min_filter: stage.min_filter.wgpu(),
        mag_filter: stage.mag_filter.wgpu(),
        mipmap_filter: stage.mip_filter.wgpu(),
        ..Default::default()
    }
}

pub fn primitive(state: &State) -> wgpu::PrimitiveState {
    let (front_face, cull_mode) = (wgpu::FrontFace::Cw, state.cull.wgpu());
    wgpu::PrimitiveState { front_face, cull_mode, ..Default::default() }
}

pub fn depth_stencil(state: &State, format: wgpu::TextureFormat) -> wgpu::DepthStencilState {
    let face = |face: StencilFace| wgpu::StencilFaceState {
        compare: face.func.wgpu(),
        fail_op: face.fail.wgpu(),
        depth_fail_op: face.depth_fail.wgpu(),
        pass_op: face.pass.wgpu(),
    };
    let stencil = state.effective_stencil().filter(|_| format.has_stencil_aspect());
    let stencil = stencil.map(|stencil| wgpu::StencilState {
        front: face(stencil.faces[0]),
        back: face(stencil.faces[1]),
        read_mask: stencil.read_mask.into(),
        write_mask: stencil.write_mask.into(),
    });
    let (compare, write) = state.effective_depth();
    wgpu::DepthStencilState {
        format,
        depth_write_enabled: Some(write),
        depth_compare: Some(compare.wgpu()),
        stencil: stencil.unwrap_or_default(),
        bias: wgpu::DepthBiasState { slope_scale: state.slope_bias, ..Default::default() },
    }
}

pub fn target(state: &State, index: usize, format: wgpu::TextureFormat) -> wgpu::ColorTargetState {
    let component = |blend: Blend| wgpu::BlendComponent {
        src_factor: blend.src.wgpu(),
        dst_factor: blend.dest.wgpu(),
        operation: blend.op.wgpu(),
    };
    let blend = state.effective_blend().map(|blends| blends.map(component));
    wgpu::ColorTargetState {
        format,
        blend: blend.map(|[color, alpha]| wgpu::BlendState { color, alpha }),
        write_mask: wgpu::ColorWrites::from_bits_truncate(state.color_write[index].into()),
    }
}

pub fn color(color: [f32; 4]) -> wgpu::Color {
    let [r, g, b, a] = color.map(f64::from);
    wgpu::Color { r, g, b, a }
}
