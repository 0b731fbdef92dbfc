//! `rephase translate`: decides where each stage goes, and writes it there.

mod format;
mod stages;

use std::path::{Path, PathBuf, absolute, is_separator};

use anyhow::{Result, bail, ensure};
use format::Format;
use rephase::{Code, Diagnostic, Effect, FileResolver, Options, Severity};
use serde_json::{Value, json};

use crate::common::batch::{Batch, Entry, Folder, Job, Outcome, Role};
use crate::common::flags::{SceneFlags, ShaderFlags};
use crate::common::input::{Input, has_extension, is_standard_stream};
use crate::common::output;
use crate::common::report::{Reported, Reporter, Usage};

/// Translate shaders, effects or whole folders to WGSL, or to another language
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  rephase translate shaders/ripple.psh
  rephase translate water.pso --stage 3=cube -o water.wgsl --reflect water.json
  rephase translate water.psh --vertex-shader water.vsh -o wgsl
  rephase translate phong.fx -o wgsl --reflect wgsl/phong.json
  rephase translate sharpen.hlsl --function main --profile ps_2_0
  rephase translate shipped.fxo --to asm
  rephase translate game/shaders -o wgsl")]
pub struct Args {
    /// Shaders, effects or folders; `-` is standard input
    #[arg(required = true, value_name = "INPUT")]
    inputs: Vec<PathBuf>,
    /// The file to write or, for several shaders, the folder [default: standard output]
    #[arg(short, long, value_name = "FILE|DIR")]
    output: Option<PathBuf>,
    /// The language to write
    #[arg(long, default_value = "wgsl", value_name = "FORMAT", ignore_case = true)]
    to: Format,
    /// Also write the vertex attributes, parameters, bindings and pass states as JSON
    #[arg(long, value_name = "FILE.json")]
    reflect: Option<PathBuf>,
    /// Rename the pixel stage's entry point, or the vs_main of a lone vertex shader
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

pub fn run(args: &Args, reporter: Reporter) -> Result<()> {
    let options = args.options()?;
    let output = args.output.as_deref().unwrap_or(Path::new("-"));
    if let Some(reflect) = &args.reflect
        && absolute(reflect).ok() == absolute(output).ok()
    {
        bail!(Usage("the shader and `--reflect` would go to one place; give each its own".into()));
    }
    if let Some(meant) = args.to.other_meant_by(output) {
        let message = format!("`{}` gets WGSL, whatever its extension", output.display());
        let note = Diagnostic::new(Severity::Note, Code::Options, message);
        reporter.report(&[note.with_help(format!("for that language, add `--to {meant}`"))]);
    }
    let work = |input: &mut Input, effect: &Effect, outcome: &mut Outcome| {
        let scene = input.scene(effect, &args.scene)?;
        let translated = effect.translate(&scene, &options, input)?;
        outcome.diagnostics = translated.diagnostics();
        outcome.reflection = args.reflect.is_some().then(|| translated.to_json());
        stages::write(input.path, effect, &translated, args.to, outcome)
    };
    let job = Job { shader: &args.shader, work: &work, is_serial: false };
    let batch = Batch::gather(&args.inputs, Some(output));
    let target =
        Target { output, extensions: &args.to.extensions(), reflect: args.reflect.as_deref() };
    match &batch.entries[..] {
        [only] if !batch.is_many => target.one(only, &batch, &job, reporter),
        _ => target.many(&batch, &job, reporter),
    }
}

/// One file can take an input that has just one stage of the highest role.
fn sole_role(outcome: &Outcome) -> Option<Role> {
    let highest = *outcome.roles.iter().max()?;
    (outcome.roles.iter().filter(|&&role| role == highest).count() == 1).then_some(highest)
}

/// Where the results go.
struct Target<'a> {
    output: &'a Path,
    extensions: &'a [&'static str],
    reflect: Option<&'a Path>,
}

impl Target<'_> {
    fn one(&self, entry: &Entry, batch: &Batch, job: &Job, reporter: Reporter) -> Result<()> {
        let mut outcome = job.run(entry, FileResolver::new(&job.shader.include_folders));
        // The sound stages of an effect are written even if others have failed.
        reporter.report(&outcome.diagnostics);
        let failed = outcome.worst() == Some(Severity::Error);
        outcome.diagnostics.clear();
        if outcome.outputs.is_empty() {
            return Err(Reported.into());
        }
        if let Some(reflect) = self.reflect {
            output::refuse_inputs(reflect, &outcome.dependencies)?;
        }
        let asks_for_both = job.shader.vertex_shader.is_some();
        match sole_role(&outcome).filter(|_| !asks_for_both && !self.is_folder_for(&outcome)) {
            Some(role) => self.write_sole(entry, role, &mut outcome)?,
            None => {
                let root = self.folder(&format!("this gives {} shaders", outcome.roles.len()))?;
                let mut outcomes = [(entry, outcome)];
                Folder::new(root, self.extensions, batch)?.write(&mut outcomes);
                [(_, outcome)] = outcomes;
            }
        }
        reporter.report(&outcome.diagnostics);
        ensure!(outcome.worst() < Some(Severity::Error), Reported);
        self.write_reflection(outcome.reflection, &outcome.dependencies)?;
        if failed { Err(Reported.into()) } else { Ok(()) }
    }

    fn write_sole(&self, entry: &Entry, role: Role, outcome: &mut Outcome) -> Result<()> {
        let sole = outcome.outputs.iter().find(|output| output.role == role).ok_or(Reported)?;
        output::write(self.output, &sole.bytes, &outcome.dependencies)?;
        if outcome.roles.iter().any(|&other| other != role && other != Role::FixedFunction) {
            let message = "only the ps_1_x shader is written; `-o DIR` gives the other shaders too";
            outcome.note(&entry.path, message.to_owned());
        }
        Ok(())
    }

    /// How many shaders an effect has is no business of a script, so `-o out` is a folder for any.
    fn is_folder_for(&self, outcome: &Outcome) -> bool {
        let output = self.output;
        let named_as_folder = (outcome.is_effect || outcome.roles.len() > 1)
            && output.extension().is_none()
            && !output.exists()
            && !is_standard_stream(output)
            && !output::is_stream(output);
        output.is_dir() || output.to_string_lossy().ends_with(is_separator) || named_as_folder
    }

    fn folder(&self, why: &str) -> Result<&Path> {
        let output = self.output;
        let is_one_file = is_standard_stream(output)
            || !output.is_dir() && (has_extension(output, self.extensions) || output.exists());
        ensure!(!is_one_file, Usage(format!("{why}, so name a folder for them with `-o DIR`")));
        Ok(output)
    }

    fn many(&self, batch: &Batch, job: &Job, reporter: Reporter) -> Result<()> {
        let mut folder =
            Folder::new(self.folder("there are several inputs")?, self.extensions, batch)?;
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
            batch.entries.iter().filter(|entry| !entry.is_found()).map(|entry| entry.path.clone()),
        );
        self.write_reflection(Some(reflections.into()), &dependencies)?;
        summary.conclude("translated", reporter)
    }

    fn write_reflection(&self, reflection: Option<Value>, inputs: &[PathBuf]) -> Result<()> {
        let Some((path, reflection)) = self.reflect.zip(reflection) else { return Ok(()) };
        output::write(path, format!("{reflection:#}\n").as_bytes(), inputs)
    }
}
