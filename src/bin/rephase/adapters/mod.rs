//! `rephase adapters`: lists the adapters, or tests them.

mod test;

use std::env::consts::{ARCH, OS};

use anyhow::Result;
use rephase::{gpu, wgpu};

use crate::common::report::Reported;
use crate::common::{backend, output};

/// List what this machine can draw with, best first
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  rephase adapters
  rephase adapters --test")]
pub struct Args {
    /// Draw a built-in set of shaders on each adapter, and fail if one differs from the interpreter
    #[arg(long)]
    test: bool,
}

pub fn run(args: &Args) -> Result<()> {
    let instance = wgpu::Instance::new(wgpu::InstanceDescriptor::new_without_display_handle());
    let adapters = gpu::adapters(&instance);
    if args.test { test_all(&adapters) } else { list(&adapters) }
}

fn print_row([backend, kind, name]: [&str; 3], result: &str) -> Result<()> {
    let name = name.trim_end_matches([' ', ',']);
    output::print(format!("{backend:8} {kind:16} {result}{name}\n").as_bytes())
}

fn print_adapter(adapter: &wgpu::Adapter, result: &str) -> Result<()> {
    let info = adapter.get_info();
    let name = format!("{}, {}", info.name, info.driver_info);
    print_row([info.backend.to_str(), backend::kind_of(&info), &name], result)
}

fn list(adapters: &[wgpu::Adapter]) -> Result<()> {
    print_row(["BACKEND", "KIND", "NAME"], "")?;
    adapters.iter().try_for_each(|adapter| print_adapter(adapter, ""))?;
    print_row(["cpu", "interpreter", "built in; needs no driver"], "")
}

/// Each row is printed as soon as it is known, so that a driver that crashes leaves the rest.
fn test_all(adapters: &[wgpu::Adapter]) -> Result<()> {
    let cases = test::cases()?;
    let column = |result: &str| format!("{result:15} ");
    output::print(format!("rephase {} on {OS} {ARCH}\n", env!("CARGO_PKG_VERSION")).as_bytes())?;
    print_row(["BACKEND", "KIND", "NAME"], &column("PICTURES"))?;
    let (mut is_any_tested, mut is_any_wrong) = (false, false);
    for adapter in adapters {
        let (result, remarks) = match gpu::Renderer::on(adapter) {
            Ok(renderer) => {
                let faults: Vec<_> =
                    cases.iter().filter_map(|case| case.fault(&renderer)).collect();
                is_any_tested = true;
                is_any_wrong |= !faults.is_empty();
                (format!("{} of {} match", cases.len() - faults.len(), cases.len()), faults)
            }
            Err(error) => ("not tested".to_owned(), vec![error.diagnostics()[0].message.clone()]),
        };
        print_adapter(adapter, &column(&result))?;
        remarks.iter().try_for_each(|remark| output::print(format!("  {remark}\n").as_bytes()))?;
    }
    if !is_any_tested {
        // This says why there is none, and what to install.
        gpu::Renderer::open(wgpu::Backends::all())?;
    }
    if is_any_wrong || !is_any_tested { Err(Reported.into()) } else { Ok(()) }
}
