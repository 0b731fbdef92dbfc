//! The time to translate one shader, beside MojoShader's.

use std::fs;
use std::io::{BufRead, BufReader, Write};
use std::path::Path;
use std::process::{Command, Stdio};

use naga::back::wgsl::{WriterFlags, write_string};
use naga::valid::{Capabilities, ValidationFlags, Validator};
use rephase::{Options, Shader};

use crate::support::{files, root, succeed};
use crate::{best_of, heading, median, time};

const RUNS: u32 = 200;
const ROUNDS: usize = 9;

pub fn run(scratch: &Path) {
    let program = scratch.join("mojoshader");
    succeed(
        Command::new("cc")
            .arg("-O2")
            .arg(root("benches/peers/mojoshader.c"))
            .args(["-lmojoshader", "-o"])
            .arg(&program),
    );
    let mut peer =
        Command::new(program).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    let mut answers = BufReader::new(peer.stdout.take().unwrap()).lines();
    let mut mojoshader = |step: &str, path: &Path| {
        writeln!(peer.stdin.as_mut().unwrap(), "{step} {RUNS} {}", path.display()).unwrap();
        answers.next().unwrap().unwrap().parse().unwrap_or(f64::INFINITY)
    };

    let options = Options::default();
    let translate = |source: &[u8]| Shader::parse(source).unwrap().translate(&options).unwrap();
    let measure = |path: std::path::PathBuf| {
        let bytecode_path = path.with_extension("pso");
        let (text, bytecode) = (fs::read(&path).unwrap(), fs::read(&bytecode_path).unwrap());
        let module = translate(&text).into_module();
        let validate = || {
            Validator::new(ValidationFlags::all(), Capabilities::default())
                .validate(&module)
                .unwrap()
        };
        best_of(ROUNDS, || {
            [
                mojoshader("text", &path),
                mojoshader("bytecode", &bytecode_path),
                time(RUNS, || translate(&text).into_module()),
                time(RUNS, || translate(&text).to_wgsl()),
                time(RUNS, || translate(&bytecode).into_module()),
                time(RUNS, || write_string(&module, &validate(), WriterFlags::empty())),
                time(RUNS, || module.clone()),
            ]
        })
    };
    let cases: Vec<_> =
        files("tests/conformance/instructions", &["psh"]).into_iter().map(measure).collect();
    peer.wait().unwrap();

    heading(&["what", "beside", "cases", "ours, µs", "theirs, µs", "ratio"]);
    let rows = [
        ("text to `naga::Module`", 2, "MojoShader, text to GLSL", 0),
        ("text to WGSL", 3, "MojoShader, text to GLSL", 0),
        ("bytecode to `naga::Module`", 4, "MojoShader, bytecode to GLSL", 1),
        ("naga's validator and writer", 5, "text to WGSL", 3),
        ("cloning the finished module", 6, "bytecode to `naga::Module`", 4),
    ];
    for (what, ours, beside, theirs) in rows {
        let accepted: Vec<_> = cases.iter().filter(|case| case[theirs].is_finite()).collect();
        let [our_time, their_time] =
            [ours, theirs].map(|column| 1e6 * median(accepted.iter().map(|case| case[column])));
        let ratio = median(accepted.iter().map(|case| case[ours] / case[theirs]));
        println!(
            "| {what} | {beside} | {} | {our_time:.2} | {their_time:.2} | {ratio:.2} |",
            accepted.len()
        );
    }
}
