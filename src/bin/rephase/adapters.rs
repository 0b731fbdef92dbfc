//! `rephase adapters`

use anyhow::Result;
use rephase::{gpu, wgpu};

use crate::common::{backend, output};

pub fn run() -> Result<()> {
    let instance = wgpu::Instance::new(wgpu::InstanceDescriptor::new_without_display_handle());
    let row = |backend: &str, kind: &str, name: &str| {
        format!("{backend:8} {kind:16} {}\n", name.trim_end_matches([' ', ',']))
    };
    let mut table = row("BACKEND", "KIND", "NAME");
    for info in gpu::adapters(&instance).iter().map(wgpu::Adapter::get_info) {
        table += &row(
            info.backend.to_str(),
            backend::kind_of(&info),
            &format!("{}, {}", info.name, info.driver_info),
        );
    }
    table += &row("cpu", "interpreter", "built in; needs no driver");
    output::print(table.as_bytes())
}
