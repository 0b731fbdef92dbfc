//! The `rephase` command: one module for each subcommand, and `common` for what they share.

mod adapters;
mod check;
mod common;
mod export;
mod info;
mod run;
mod trace;
mod translate;
mod view;

use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};
use common::report::{MessageFormat, Reporter};

const COMPLETIONS_EXAMPLE: &str = if cfg!(windows) {
    "Example:\n  rephase completions powershell | Out-String | Invoke-Expression"
} else if cfg!(target_os = "macos") {
    "Example:\n  echo 'source <(rephase completions zsh)' >> ~/.zshrc"
} else {
    "Example:\n  rephase completions bash > ~/.local/share/bash-completion/completions/rephase"
};

/// Translates ps_1_4 shaders, and whole Direct3D 8 and 9 effects, to readable WGSL, and runs them
///
/// A ps_1_4 shader has two phases, and every temporary loses its alpha between them. rephase does
/// the same, and warns wherever a lost alpha is read.
///
/// It also takes all that went with ps_1_4: assembly and bytecode from ps_1_0 and vs_1_0 to shader
/// model 3, HLSL, fixed-function passes, and effects as text (.fx) or compiled (.fxo, .xnb). The
/// content of a file tells what it is. Drawing goes through wgpu, or needs no driver at all.
#[derive(Parser)]
#[command(
    version,
    max_term_width = 100,
    after_help = "\
Examples:
  rephase translate water.psh                     print a ps_1_4 shader as WGSL
  rephase run water.psh --texture 0=photo.jpg     draw it into water.out.png
  rephase trace water.psh --pixel 10,20           see why a pixel has its colour
  rephase view phong.fx --mesh torus              show an effect in a window
  rephase translate game/shaders -o wgsl          translate all that a folder holds

Exit status: 0 done (warnings allowed), 1 the input or the run failed, 2 wrong usage."
)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    /// How to print diagnostics
    #[arg(
        long,
        global = true,
        value_name = "FORMAT",
        default_value = "human",
        display_order = 100
    )]
    message_format: MessageFormat,
}

#[derive(Subcommand)]
enum Command {
    Translate(translate::Args),
    Check(check::Args),
    Info(info::Args),
    Run(run::Args),
    Trace(trace::Args),
    View(view::Args),
    Export(export::Args),
    Adapters(adapters::Args),
    /// Print completions for a shell
    #[command(after_help = COMPLETIONS_EXAMPLE)]
    Completions {
        /// The shell to complete in
        shell: clap_complete::Shell,
    },
}

fn main() -> ExitCode {
    quiet_wayland();
    let Cli { command, message_format } = Cli::parse();
    let reporter = Reporter::new(message_format, matches!(command, Command::Check(_)));
    let outcome = match command {
        Command::Translate(args) => translate::run(&args, reporter),
        Command::Check(args) => check::run(&args, reporter),
        Command::Info(args) => info::run(&args, reporter),
        Command::Run(args) => run::run(&args, reporter),
        Command::Trace(args) => trace::run(&args, reporter),
        Command::View(args) => view::run(args, reporter),
        Command::Export(args) => export::run(&args, reporter),
        Command::Adapters(args) => adapters::run(&args),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "rephase", &mut script);
            common::output::print(&script)
        }
    };
    outcome.map_or_else(|error| reporter.failure(&error), |()| ExitCode::SUCCESS)
}

/// Graphics drivers probe for Wayland, whose library prints a line that starts with "error:" where
/// this variable is unset. Nothing is wrong then, so give it a place with no socket in it.
fn quiet_wayland() {
    if cfg!(target_os = "linux") && std::env::var_os("XDG_RUNTIME_DIR").is_none() {
        // SAFETY: this is the first thing that `main` does, so there is no other thread.
        unsafe { std::env::set_var("XDG_RUNTIME_DIR", "/dev/null") };
    }
}
