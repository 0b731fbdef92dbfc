//! `rephase trace`

use anyhow::Result;

use crate::common::flags::{DrawFlags, two_numbers};
use crate::common::input::Input;
use crate::common::output;
use crate::common::report::Reporter;

/// Show what each instruction does to one pixel
#[derive(clap::Args)]
#[command(after_help = "Example:\n  rephase trace shaders/lost_alpha.psh --pixel 190,100")]
pub struct Args {
    /// The pixel, counted from 0,0 at the top left
    #[arg(long, value_name = "X,Y", value_parser = pixel)]
    pixel: [u32; 2],
    /// Print the trace as JSON, as `--message-format json` does
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    flags: DrawFlags,
}

fn pixel(text: &str) -> Result<[u32; 2], &'static str> {
    two_numbers(text, &[',']).ok_or("write a column and a row, as in `10,20`")
}

pub fn run(args: &Args, reporter: &Reporter) -> Result<()> {
    let mut input = Input::new(&args.flags.input, &args.flags.shader);
    let frame = input.frame(&args.flags, reporter)?;
    let trace = rephase::cpu::trace(&frame, args.pixel[0], args.pixel[1])?;
    let text = if args.json || reporter.is_json() {
        format!("{}\n", trace.to_json())
    } else {
        format!("{trace}\n")
    };
    output::print(text.as_bytes())
}
