//! Direct3D's states as wgpu's.

use crate::ir::state::{Address, Blend, BlendOp, Compare, Factor, Filter, MipFilter, Stage};

pub fn sampler(stage: &Stage) -> wgpu::SamplerDescriptor<'static> {
    let filter = |filter| match filter {
        Filter::Point => wgpu::FilterMode::Nearest,
        Filter::Linear => wgpu::FilterMode::Linear,
    };
    let [address_mode_u, address_mode_v, address_mode_w] = stage.address.map(|mode| match mode {
        Address::Wrap => wgpu::AddressMode::Repeat,
        Address::Mirror => wgpu::AddressMode::MirrorRepeat,
        Address::Clamp | Address::Border | Address::MirrorOnce => wgpu::AddressMode::ClampToEdge,
    });
    wgpu::SamplerDescriptor {
        address_mode_u,
        address_mode_v,
        address_mode_w,
        min_filter: filter(stage.min_filter),
        mag_filter: filter(stage.mag_filter),
        mipmap_filter: match stage.mip_filter {
            MipFilter::None | MipFilter::Point => wgpu::MipmapFilterMode::Nearest,
            MipFilter::Linear => wgpu::MipmapFilterMode::Linear,
        },
        ..Default::default()
    }
}

pub fn compare(compare: Compare) -> wgpu::CompareFunction {
    match compare {
        Compare::Never => wgpu::CompareFunction::Never,
        Compare::Less => wgpu::CompareFunction::Less,
        Compare::Equal => wgpu::CompareFunction::Equal,
        Compare::LessEqual => wgpu::CompareFunction::LessEqual,
        Compare::Greater => wgpu::CompareFunction::Greater,
        Compare::NotEqual => wgpu::CompareFunction::NotEqual,
        Compare::GreaterEqual => wgpu::CompareFunction::GreaterEqual,
        Compare::Always => wgpu::CompareFunction::Always,
    }
}

fn factor(factor: Factor) -> wgpu::BlendFactor {
    match factor {
        Factor::Zero => wgpu::BlendFactor::Zero,
        Factor::One => wgpu::BlendFactor::One,
        Factor::SrcColor => wgpu::BlendFactor::Src,
        Factor::InvSrcColor => wgpu::BlendFactor::OneMinusSrc,
        Factor::SrcAlpha | Factor::BothSrcAlpha => wgpu::BlendFactor::SrcAlpha,
        Factor::InvSrcAlpha | Factor::BothInvSrcAlpha => wgpu::BlendFactor::OneMinusSrcAlpha,
        Factor::DestAlpha => wgpu::BlendFactor::DstAlpha,
        Factor::InvDestAlpha => wgpu::BlendFactor::OneMinusDstAlpha,
        Factor::DestColor => wgpu::BlendFactor::Dst,
        Factor::InvDestColor => wgpu::BlendFactor::OneMinusDst,
        Factor::SrcAlphaSat => wgpu::BlendFactor::SrcAlphaSaturated,
        Factor::Constant => wgpu::BlendFactor::Constant,
        Factor::InvConstant => wgpu::BlendFactor::OneMinusConstant,
    }
}

pub fn blend(blend: Blend) -> wgpu::BlendState {
    let operation = match blend.op {
        BlendOp::Add => wgpu::BlendOperation::Add,
        BlendOp::Subtract => wgpu::BlendOperation::Subtract,
        BlendOp::RevSubtract => wgpu::BlendOperation::ReverseSubtract,
        BlendOp::Min => wgpu::BlendOperation::Min,
        BlendOp::Max => wgpu::BlendOperation::Max,
    };
    let component = wgpu::BlendComponent {
        src_factor: factor(blend.src),
        dst_factor: factor(blend.dest),
        operation,
    };
    wgpu::BlendState { color: component, alpha: component }
}

pub fn color(color: [f32; 4]) -> wgpu::Color {
    let [r, g, b, a] = color.map(|channel| channel.clamp(0.0, 1.0).into());
    wgpu::Color { r, g, b, a }
}
