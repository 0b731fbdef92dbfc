//! `rephase run`

use std::path::PathBuf;

use anyhow::Result;
use rephase::{Code, Frame, Picture, cpu, gpu};

use crate::common::backend::{self, Backend};
use crate::common::flags::DrawFlags;
use crate::common::input::{self, Input};
use crate::common::output;
use crate::common::report::{Reporter, Usage};

/// Draw a shader or an effect, and save the picture as a PNG
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  rephase run shaders/ripple.psh -o ripple.png
  rephase run tint.psh --texture 0=photo.jpg --set c0=1,0.8,0.6,1 -o out.png
  rephase run old.fx --texture img=photo.jpg --set strength=0.5 -o out.png")]
pub struct Args {
    /// Where the picture goes; `-` is standard output [default: NAME.out.png]
    #[arg(short, long, value_name = "FILE.png")]
    output: Option<PathBuf>,
    /// Use this back end or fail [default: the best adapter, else cpu]
    #[arg(long, ignore_case = true)]
    backend: Option<Backend>,
    #[command(flatten)]
    flags: DrawFlags,
}

pub fn run(args: &Args, reporter: &Reporter) -> Result<()> {
    let path = args
        .output
        .clone()
        .unwrap_or_else(|| format!("{}.out.png", input::stem_of(&args.flags.input)).into());
    let extension = path.extension().unwrap_or_default().to_ascii_lowercase();
    let mut input = Input::new(&args.flags.input, &args.flags.shader);
    let frame = input.frame(&args.flags, reporter)?;
    output::refuse_inputs(&path, &input.dependencies())?;
    if ["jpg", "jpeg", "bmp", "tga", "dds", "gif"].iter().any(|other| extension == *other) {
        return Err(Usage(format!(
            "the picture is a PNG, so `{}` would be misnamed",
            path.display()
        ))
        .into());
    }
    let (picture, drawn_by) = draw(&frame, args.backend, reporter)?;
    output::write(&path, &picture.to_png()?, &[])?;
    reporter.status(
        Code::Adapter,
        &format!("{}: {} x {}, drawn by {drawn_by}", path.display(), picture.width, picture.height),
    );
    Ok(())
}

fn draw(frame: &Frame, choice: Option<Backend>, reporter: &Reporter) -> Result<(Picture, String)> {
    let interpret = || Ok((cpu::render(frame), "the interpreter (cpu)".to_owned()));
    if choice == Some(Backend::Cpu) {
        return interpret();
    }
    match gpu::Renderer::open(Backend::backends(choice)) {
        Ok(renderer) => {
            Ok((renderer.render(frame)?, backend::describe(&renderer.device().adapter_info())))
        }
        Err(error) if choice.is_none() => {
            let why = &error.diagnostics()[0];
            reporter.status(
                Code::Adapter,
                &format!(
                    "{}, so the CPU interpreter draws; for an adapter, {}",
                    why.message,
                    why.help.concat()
                ),
            );
            interpret()
        }
        Err(error) => {
            let help = "`rephase adapters` lists the other back ends, \
                        and `--backend cpu` always works";
            Err(rephase::Error::from(error.diagnostics()[0].clone().with_help(help)).into())
        }
    }
}
