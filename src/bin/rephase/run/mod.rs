//! `rephase run`: draws an input, or all in a folder, into PNG files.

mod index;
mod painter;

use std::path::{Path, PathBuf};
use std::slice;
use std::sync::Arc;

use anyhow::{Result, ensure};
use index::Index;
use painter::Painter;
use rephase::{Code, Effect, Severity};

use crate::common::backend::Backend;
use crate::common::batch::{Batch, Folder, Job, Outcome, Output, Role};
use crate::common::flags::DrawFlags;
use crate::common::input::{self, Input};
use crate::common::output;
use crate::common::report::{Reporter, Usage};

/// Draw a shader, an effect or all that a folder holds, and save the pictures as PNG
///
/// With no scene, it picks a mesh, a camera and textures that suit the input.
#[derive(clap::Args)]
#[command(
    mut_arg("input", |input| input.help("A shader, an effect or a folder; `-` is standard input")),
    after_help = "\
Examples:
  rephase run shaders/ripple.psh -o ripple.png
  rephase run tint.psh --texture 0=photo.jpg --set c0=1,0.8,0.6,1 -o out.png
  rephase run water.psh --vertex-shader water.vsh --mesh plane
  rephase run old.fx --mesh ship.x --texture base=hull.dds --set gloss=0.5 --time 2
  rephase run game/shaders -o pictures"
)]
pub struct Args {
    /// Where the picture goes; `-` is standard output. A folder's pictures and their index.html go
    /// into a folder [default: NAME.out.png]
    #[arg(short, long, value_name = "FILE.png|DIR")]
    output: Option<PathBuf>,
    /// Draw with this or fail; cpu is the built-in interpreter [default: the best adapter, else cpu]
    #[arg(long, ignore_case = true)]
    backend: Option<Backend>,
    #[command(flatten)]
    flags: DrawFlags,
}

pub fn run(args: &Args, reporter: Reporter) -> Result<()> {
    if args.flags.input.is_dir() { many(args, reporter) } else { one(args, reporter) }
}

fn one(args: &Args, reporter: Reporter) -> Result<()> {
    let usual = format!("{}.out.png", input::stem_of(&args.flags.input));
    let path = match &args.output {
        Some(folder) if folder.is_dir() => folder.join(usual),
        named => named.clone().unwrap_or(usual.into()),
    };
    let mut input = Input::new(&args.flags.input, &args.flags.shader);
    let frame = Arc::new(input.frame(&input.effect()?, &args.flags.scene)?);
    reporter.report(frame.warnings());
    output::refuse_inputs(&path, &input.dependencies())?;
    ensure!(
        !input::has_extension(&path, &["jpg", "jpeg", "bmp", "tga", "dds", "gif"]),
        Usage(format!("the picture is a PNG, so `{}` would be misnamed", path.display()))
    );
    let painter = Painter::open(args.backend, reporter)?;
    reporter.report(&painter.warnings(&frame));
    let picture = painter.draw(&frame)?;
    reporter.report(&frame.diagnose(&picture));
    output::write(&path, &picture.to_png()?, &[])?;
    let (path, [width, height]) = (path.display(), frame.size());
    let line = format!("{path}: {width} x {height}, drawn by {}", painter.name());
    reporter.status(Code::Adapter, &line);
    Ok(())
}

fn many(args: &Args, reporter: Reporter) -> Result<()> {
    let is_folder = |path: &&Path| {
        path.is_dir() || !input::is_standard_stream(path) && !input::has_extension(path, &["png"])
    };
    let root = (args.output.as_deref().filter(is_folder))
        .ok_or_else(|| Usage("name a folder for the pictures with `-o DIR`".into()))?;
    let painter = Painter::open(args.backend, reporter)?;
    let batch = Batch::gather(slice::from_ref(&args.flags.input), Some(root));
    let mut folder = Folder::new(root, &["png"], &batch)?;
    let mut index = Index::new(root, &batch)?;
    let work = |input: &mut Input, effect: &Effect, outcome: &mut Outcome| {
        let frame = Arc::new(input.frame(effect, &args.flags.scene)?);
        outcome.diagnostics = [frame.warnings(), &painter.warnings(&frame)].concat();
        let picture = painter.draw_one_of_many(&frame)?;
        outcome.diagnostics.extend(frame.diagnose(&picture));
        let (name, bytes) = (String::new(), picture.to_png()?);
        outcome.outputs.push(Output { name, extension: "png", role: Role::Shader, bytes });
        Ok(())
    };
    let mut place = 0;
    let job = Job { shader: &args.flags.shader, work: &work, is_serial: true };
    let summary = batch.run(&job, reporter, |outcomes| {
        let written = folder.write(outcomes);
        for ((entry, outcome), files) in outcomes.iter_mut().zip(written) {
            place += 1;
            index.add(entry, outcome, files.first().map(PathBuf::as_path));
            // The page has the notes.
            outcome.diagnostics.retain(|found| found.severity > Severity::Note);
            for file in files {
                let line = format!("[{place}/{}] {}", batch.entries.len(), file.display());
                reporter.status(Code::File, &line);
            }
        }
    });
    let page = index.write(&args.flags.input, &painter.name())?;
    reporter.status(Code::Adapter, &format!("{}: drawn by {}", page.display(), painter.name()));
    summary.conclude("drawn", reporter)
}
