//! `rephase translate`

mod folder;

use std::path::{Path, PathBuf, absolute, is_separator};

use anyhow::{Result, bail};
use folder::Folder;
use rephase::{FileResolver, Options, Severity};
use serde_json::{Value, json};

use crate::common::batch::{Batch, Entry, Job, Outcome, Writer};
use crate::common::flags::{SceneFlags, ShaderFlags};
use crate::common::input::is_standard_stream;
use crate::common::output;
use crate::common::report::{Reported, Reporter, Usage};

/// Translate shaders, effects or whole folders to WGSL, or to another language
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  rephase translate shaders/ripple.psh
  rephase translate water.pso --stage 3=cube -o water.wgsl --reflect water.json
  rephase translate water.psh --to bytecode -o water.pso
  rephase translate game/shaders -o wgsl")]
pub struct Args {
    /// Shaders as text or bytecode, effects, or folders; `-` is standard input
    #[arg(required = true, value_name = "INPUT")]
    inputs: Vec<PathBuf>,
    /// The file to write or, for several shaders, the folder [default: standard output]
    #[arg(short, long, value_name = "FILE|DIR")]
    output: Option<PathBuf>,
    /// What to write
    #[arg(long, default_value = "wgsl", value_name = "FORMAT", ignore_case = true)]
    to: Format,
    /// Also write the inputs, constants, bindings and pass states as JSON
    #[arg(long, value_name = "FILE.json")]
    reflect: Option<PathBuf>,
    /// The entry point's name
    #[arg(long, default_value = "ps_main", value_name = "NAME")]
    entry_point: String,
    /// The bind group of the uniforms, textures and samplers
    #[arg(long, default_value = "0", value_name = "N")]
    group: u32,
    /// Leave out the clamps on constants, vertex colours and the output: the host keeps the first two
    /// in range, and draws to a unorm target
    #[arg(long)]
    host_clamps: bool,
    #[command(flatten)]
    shader: ShaderFlags,
    #[command(flatten)]
    scene: SceneFlags,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    Wgsl,
    Spirv,
    Glsl,
    Hlsl,
    Msl,
    Asm,
    Bytecode,
}

impl Format {
    fn extension_and_writer(self) -> (&'static str, Writer) {
        match self {
            Self::Wgsl => ("wgsl", |translation| Ok(translation.to_wgsl()?.into())),
            Self::Spirv => ("spv", |translation| {
                Ok(translation.to_spirv()?.into_iter().flat_map(u32::to_le_bytes).collect())
            }),
            Self::Glsl => ("frag", |translation| Ok(translation.to_glsl()?.into())),
            Self::Hlsl => ("hlsl", |translation| Ok(translation.to_hlsl()?.into())),
            Self::Msl => ("metal", |translation| Ok(translation.to_msl()?.into())),
            Self::Asm => ("psh", |translation| Ok(translation.shader().to_asm().into())),
            Self::Bytecode => ("pso", |translation| Ok(translation.shader().to_bytecode())),
        }
    }
}

impl Args {
    fn options(&self) -> Result<Options, Usage> {
        let mut options = self.shader.options();
        options.entry_point = self.entry_point.clone();
        options.group = self.group;
        options.host_clamps = self.host_clamps;
        if let Err(error) = options.validate() {
            let why = &error.diagnostics()[0];
            return Err(Usage(format!("{}; {}", why.message, why.help.concat())));
        }
        Ok(options)
    }
}

pub fn run(args: &Args, reporter: &Reporter) -> Result<()> {
    let options = args.options()?;
    let output = args.output.as_deref().unwrap_or(Path::new("-"));
    if let Some(reflect) = &args.reflect
        && absolute(reflect).ok() == absolute(output).ok()
    {
        bail!(Usage("the shader and `--reflect` would go to one place; give each its own".into()));
    }
    let (extension, writer) = args.to.extension_and_writer();
    let job = Job {
        shader: &args.shader,
        scene: Some(&args.scene),
        options,
        writer: Some(writer),
        reflect: args.reflect.is_some(),
    };
    let batch = Batch::gather(&args.inputs, Some(output));
    let target = Target { output, extension, reflect: args.reflect.as_deref() };
    match &batch.entries[..] {
        [only] if !batch.is_many => target.one(only, &batch, &job, reporter),
        _ => target.many(&batch, &job, reporter),
    }
}

struct Target<'a> {
    output: &'a Path,
    extension: &'static str,
    reflect: Option<&'a Path>,
}

impl Target<'_> {
    fn one(&self, entry: &Entry, batch: &Batch, job: &Job, reporter: &Reporter) -> Result<()> {
        let mut outcome =
            job.run(&entry.path, false, FileResolver::new(&job.shader.include_folders));
        reporter.report(&outcome.diagnostics);
        let failed = std::mem::take(&mut outcome.diagnostics)
            .iter()
            .any(|found| found.severity == Severity::Error);
        if outcome.outputs.is_empty() {
            return Err(Reported.into());
        }
        if let Some(reflect) = self.reflect {
            output::refuse_inputs(reflect, &outcome.dependencies)?;
        }
        let (reflection, dependencies) = (outcome.reflection.take(), outcome.dependencies.clone());
        if self.is_folder_for(&outcome) {
            let root = self.folder(&format!("this effect has {} shaders", outcome.shaders))?;
            let mut outcomes = [(entry, outcome)];
            Folder::new(root, self.extension, batch)?.write(&mut outcomes);
            reporter.report(&outcomes[0].1.diagnostics);
            anyhow::ensure!(outcomes[0].1.worst() < Some(Severity::Error), Reported);
        } else {
            output::write(self.output, &outcome.outputs[0].1, &dependencies)?;
        }
        self.write_reflection(reflection, &dependencies)?;
        if failed { Err(Reported.into()) } else { Ok(()) }
    }

    /// How many shaders an effect has is no business of a script, so `-o out` is a folder for any.
    fn is_folder_for(&self, outcome: &Outcome) -> bool {
        let output = self.output;
        let named_as_folder = outcome.is_effect
            && output.extension().is_none()
            && !output.exists()
            && !is_standard_stream(output);
        outcome.shaders > 1
            || output.is_dir()
            || output.to_string_lossy().ends_with(is_separator)
            || named_as_folder
    }

    fn folder(&self, why: &str) -> Result<&Path> {
        let is_one_file = self.output.extension().is_some_and(|found| found == self.extension)
            && !self.output.is_dir();
        anyhow::ensure!(
            !is_standard_stream(self.output) && !is_one_file,
            Usage(format!("{why}, so name a folder for them with `-o DIR`"))
        );
        Ok(self.output)
    }

    fn many(&self, batch: &Batch, job: &Job, reporter: &Reporter) -> Result<()> {
        let mut folder =
            Folder::new(self.folder("there are several inputs")?, self.extension, batch)?;
        let (mut reflections, mut dependencies) = (Vec::new(), Vec::new());
        let summary = batch.run(job, reporter, |outcomes| {
            let written = folder.write(outcomes);
            for ((entry, outcome), files) in outcomes.iter_mut().zip(written) {
                let Some(reflection) = outcome.reflection.take() else { continue };
                let files: Vec<_> = files.iter().map(|file| file.to_string_lossy()).collect();
                reflections.push(json!({
                    "input": entry.path.to_string_lossy(),
                    "outputs": files,
                    "reflection": reflection,
                }));
                dependencies.append(&mut outcome.dependencies);
            }
        });
        dependencies.extend(
            batch.entries.iter().filter(|entry| entry.depth == 0).map(|entry| entry.path.clone()),
        );
        self.write_reflection(Some(reflections.into()), &dependencies)?;
        summary.conclude("translated", reporter)
    }

    fn write_reflection(&self, reflection: Option<Value>, inputs: &[PathBuf]) -> Result<()> {
        let Some((path, reflection)) = self.reflect.zip(reflection) else { return Ok(()) };
        output::write(path, format!("{reflection:#}\n").as_bytes(), inputs)
    }
}
