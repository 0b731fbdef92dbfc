//! `rephase trace`: follows one pixel or vertex through the interpreter.

use anyhow::Result;
use rephase::cpu;

use crate::common::flags::{DrawFlags, two_numbers};
use crate::common::input::Input;
use crate::common::output;
use crate::common::report::Reporter;

/// Show what each instruction or statement does to one pixel or one vertex
#[derive(clap::Args)]
#[command(
    group = clap::ArgGroup::new("subject").required(true),
    after_help = "\
Examples:
  rephase trace shaders/lost_alpha.psh --pixel 190,100
  rephase trace water.psh --vertex-shader water.vsh --mesh plane --vertex 12"
)]
pub struct Args {
    /// The pixel, counted from 0,0 at the top left. Every fragment that covers it is shown
    #[arg(long, value_name = "X,Y", value_parser = pixel, group = "subject")]
    pixel: Option<[u32; 2]>,
    /// The vertex, counted from 0
    #[arg(long, value_name = "N", group = "subject")]
    vertex: Option<u32>,
    /// Print the trace as JSON, as `--message-format json` does
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    flags: DrawFlags,
}

fn pixel(text: &str) -> Result<[u32; 2], &'static str> {
    two_numbers(text, &[',']).ok_or("write a column and a row, as in `10,20`")
}

pub fn run(args: &Args, reporter: Reporter) -> Result<()> {
    let mut input = Input::new(&args.flags.input, &args.flags.shader);
    let frame = input.frame(&input.effect()?, &args.flags.scene)?;
    reporter.report(frame.warnings());
    let is_json = args.json || reporter.is_json();
    let shown = if let Some([x, y]) = args.pixel {
        let trace = cpu::trace(&frame, x, y)?;
        if is_json { trace.to_json().to_string() } else { trace.to_string() }
    } else {
        let trace = cpu::trace_vertex(&frame, args.vertex.unwrap_or_default())?;
        if is_json { trace.to_json().to_string() } else { trace.to_string() }
    };
    output::print(format!("{shown}\n").as_bytes())
}
