//! `rephase check`: reports diagnostics, and writes nothing.

use std::path::PathBuf;

use anyhow::Result;
use rephase::Effect;

use crate::common::batch::{Batch, Job, Outcome};
use crate::common::flags::ShaderFlags;
use crate::common::input::Input;
use crate::common::report::Reporter;

/// Report what is wrong with shaders, effects or whole folders, and write nothing
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  rephase check shaders/lost_alpha.psh
  rephase check water.psh --vertex-shader water.vsh
  rephase check game/shaders --strict --message-format json")]
pub struct Args {
    /// Shaders, effects or folders; `-` is standard input
    #[arg(required = true, value_name = "INPUT")]
    inputs: Vec<PathBuf>,
    #[command(flatten)]
    shader: ShaderFlags,
}

pub fn run(args: &Args, reporter: Reporter) -> Result<()> {
    let options = args.shader.options();
    let work = |input: &mut Input, effect: &Effect, outcome: &mut Outcome| {
        let scene = input.bare_scene()?;
        outcome.diagnostics = effect.translate(&scene, &options, input)?.diagnostics();
        Ok(())
    };
    let job = Job { shader: &args.shader, work: &work, is_serial: false };
    let batch = Batch::gather(&args.inputs, None);
    batch.run(&job, reporter, |_| ()).conclude("checked", reporter)
}
