//! The choice of what to draw with.

use rephase::wgpu::{self, Backends, DeviceType};

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
pub enum Backend {
    Vulkan,
    Gl,
    Metal,
    Dx12,
    Cpu,
}

impl Backend {
    /// What wgpu may use; nothing for the interpreter.
    pub fn backends(choice: Option<Self>) -> Backends {
        match choice {
            None => Backends::all(),
            Some(Self::Vulkan) => Backends::VULKAN,
            Some(Self::Gl) => Backends::GL,
            Some(Self::Metal) => Backends::METAL,
            Some(Self::Dx12) => Backends::DX12,
            Some(Self::Cpu) => Backends::empty(),
        }
    }
}

pub fn kind_of(info: &wgpu::AdapterInfo) -> &'static str {
    match info.device_type {
        DeviceType::DiscreteGpu => "discrete GPU",
        DeviceType::IntegratedGpu => "integrated GPU",
        DeviceType::VirtualGpu => "virtual GPU",
        DeviceType::Cpu => "software driver",
        DeviceType::Other => "unknown kind",
    }
}

pub fn describe(info: &wgpu::AdapterInfo) -> String {
    format!("{} ({}, {})", info.name, info.backend, kind_of(info))
}
