//! `rephase export`

use std::path::PathBuf;

use anyhow::Result;

use crate::common::flags::DrawFlags;
use crate::common::input::{self, Input};
use crate::common::output;
use crate::common::report::Reporter;

/// Files of `web/`, each with its path.
macro_rules! web_files {
    ($($path:literal),* $(,)?) => {
        &[$(($path, include_str!(concat!("../../../web/", $path)))),*]
    };
}

const TEMPLATE: &str = include_str!("../../../web/export/page.html");
const STYLES: &[(&str, &str)] = web_files!["runtime/style.css", "export/page.css"];
/// Each comes after those that it imports. They end up in one scope, so their names must differ.
const MODULES: &[(&str, &str)] = web_files![
    "runtime/frame.js",
    "runtime/formula.js",
    "runtime/texture.js",
    "runtime/pipeline.js",
    "runtime/drawing.js",
    "runtime/device.js",
    "runtime/presenter.js",
    "runtime/renderer.js",
    "runtime/png.js",
    "runtime/dom.js",
    "runtime/controls.js",
    "runtime/stages.js",
    "runtime/preview.js",
    "runtime/listing.js",
    "export/page.js",
];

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
    let frame = input.frame(&args.flags, reporter)?;
    let page = page(&input::stem_of(input.path), &frame.to_json()?.to_string());
    output::write(&args.output, page.as_bytes(), &input.dependencies())
}

/// Only the template is searched for placeholders, so what the input says is never taken for one.
fn page(title: &str, frame_json: &str) -> String {
    let fill = |placeholder| match placeholder {
        "title" => title.replace('&', "&amp;").replace('<', "&lt;"),
        "style" => inline(STYLES),
        "script" => inline(MODULES),
        // Without a `<`, nothing can end the script element or open a comment in it.
        "frame" => frame_json.replace('<', "\\u003c"),
        _ => unreachable!("the template has no placeholder `{placeholder}`"),
    };
    let pieces = TEMPLATE.split("{{").map(|piece| match piece.split_once("}}") {
        Some((placeholder, rest)) => fill(placeholder) + rest,
        None => piece.to_owned(),
    });
    pieces.collect()
}

/// Joins files, without their imports: a page on disk may not load modules. An import is one line.
fn inline(files: &[(&str, &str)]) -> String {
    let sections = files.iter().map(|(path, text)| {
        let lines: Vec<_> = text.lines().filter(|line| !line.starts_with("import ")).collect();
        format!("/* ==== {path} ==== */\n\n{}\n", lines.join("\n").replace("\n\n\n", "\n\n"))
    });
    sections.collect::<Vec<_>>().join("\n")
}
