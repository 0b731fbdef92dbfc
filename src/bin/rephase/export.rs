//! `rephase export`: writes a WebGPU page.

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

pub fn run(args: &Args, reporter: Reporter) -> Result<()> {
    let flags = &args.flags;
    let mut input = Input::new(&flags.input, &flags.shader);
    let effect = input.effect()?;
    let scene = input.scene(&effect, &flags.scene)?;
    let title = input::stem_of(input.path);
    let (page, warnings) = effect.to_html(&title, &scene, &flags.shader.options(), &input)?;
    reporter.report(&warnings);
    output::write(&args.output, page.as_bytes(), &input.dependencies())
}
