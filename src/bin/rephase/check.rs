//! `rephase check`

use std::path::PathBuf;

use anyhow::Result;

use crate::common::batch::{Batch, Job};
use crate::common::flags::ShaderFlags;
use crate::common::report::Reporter;

/// Report what is wrong with shaders, effects or whole folders, and write nothing
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  rephase check shaders/lost_alpha.psh
  rephase check game/shaders --strict --message-format json")]
pub struct Args {
    /// Shaders as text or bytecode, effects, or folders; `-` is standard input
    #[arg(required = true, value_name = "INPUT")]
    inputs: Vec<PathBuf>,
    #[command(flatten)]
    shader: ShaderFlags,
}

pub fn run(args: &Args, reporter: &Reporter) -> Result<()> {
    let job = Job {
        shader: &args.shader,
        scene: None,
        options: args.shader.options(),
        writer: None,
        reflect: false,
    };
    let batch = Batch::gather(&args.inputs, None);
    batch.run(&job, reporter, |_| ()).conclude("checked", reporter)
}
