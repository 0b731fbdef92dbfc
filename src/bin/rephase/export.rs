//! `rephase export`

use std::path::PathBuf;

use anyhow::Result;

use crate::common::flags::DrawFlags;
use crate::common::input::{self, Input};
use crate::common::output;
use crate::common::report::Reporter;

/// Write a self-contained WebGPU page that draws a shader or an effect
#[derive(clap::Args)]
#[command(after_help = "Example:\n  rephase export shaders/ripple.psh -o ripple.html")]
pub struct Args {
    /// Where the page goes; `-` is standard output
    #[arg(short, long, value_name = "PAGE.html")]
    output: PathBuf,
    #[command(flatten)]
    flags: DrawFlags,
}

pub fn run(args: &Args, reporter: &Reporter) -> Result<()> {
    let mut input = Input::new(&args.flags.input, &args.flags.shader);
    let frame = input.frame(&input::read(input.path)?, &args.flags, reporter)?;
    output::write(&args.output, frame.to_json()?.to_string().as_bytes(), &input.dependencies())
}
