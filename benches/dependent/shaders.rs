//! The time to translate one shader, beside MojoShader's.

use std::fs;
use std::io::{BufRead, BufReader, Lines, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, ChildStdout, Command, Stdio};

use rephase::{Options, Shader, Translation};

use crate::timing::{best_of, heading, median, time};
use crate::{cases, root};

const RUNS: u32 = 200;
const ROUNDS: usize = 9;

struct MojoShader {
    process: Child,
    answers: Lines<BufReader<ChildStdout>>,
    input: PathBuf,
}

impl MojoShader {
    fn start(scratch: &Path) -> Self {
        let (source, program) =
            (root("benches/dependent/mojoshader.c"), scratch.join("mojoshader"));
        let mut compiler = Command::new("cc");
        compiler.arg("-O2").arg(source).args(["-lmojoshader", "-o"]).arg(&program);
        assert!(compiler.status().unwrap().success());
        let mut process =
            Command::new(program).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let answers = BufReader::new(process.stdout.take().unwrap()).lines();
        Self { process, answers, input: scratch.join("shader") }
    }

    /// The seconds to GLSL, from `text` or `bytecode`. Infinite if it refuses the shader.
    fn time(&mut self, step: &str, shader: &[u8]) -> f64 {
        fs::write(&self.input, shader).unwrap();
        let requests = self.process.stdin.as_mut().unwrap();
        writeln!(requests, "{step} {RUNS} {}", self.input.display()).unwrap();
        self.answers.next().unwrap().unwrap().parse().unwrap_or(f64::INFINITY)
    }
}

fn read(folders: &[&str], extension: &str) -> Vec<Vec<u8>> {
    let paths = folders.iter().flat_map(|folder| cases(folder, extension));
    paths.map(|path| fs::read(path).unwrap()).collect()
}

/// The vs_1_1 text in an effect's `asm` blocks.
fn vertex_shaders(effect: &[u8]) -> Vec<Vec<u8>> {
    let blocks = str::from_utf8(effect).unwrap().split("asm").skip(1);
    let texts =
        blocks.filter_map(|rest| Some(rest.trim_start().strip_prefix('{')?.split_once('}')?.0));
    texts.filter(|text| text.trim_start().starts_with("vs")).map(|text| text.into()).collect()
}

/// The bytecode of models 2 and 3 in a compiled effect, where each shader follows its length.
fn later_models(effect: &[u8]) -> Vec<Vec<u8>> {
    const END: [u8; 4] = [0xFF, 0xFF, 0, 0];
    let shader_at = |at: usize| {
        let (length, rest) = effect[at..].split_first_chunk()?;
        let shader = rest.get(..u32::from_le_bytes(*length) as usize)?;
        let has_version = matches!(shader, [_, 2 | 3, 0xFE | 0xFF, 0xFF, ..]);
        (has_version && shader.ends_with(&END)).then(|| shader.to_vec())
    };
    (0..effect.len()).step_by(4).filter_map(shader_at).collect()
}

pub fn run(scratch: &Path) {
    let (mut peer, options) = (MojoShader::start(scratch), Options::default());
    let mut row = |what: &str, shaders: &[Vec<u8>], step: &str, finish: fn(Translation)| {
        let mut times = Vec::new();
        for shader in shaders {
            if peer.time(step, shader).is_finite() {
                let ours = || finish(Shader::parse(shader).unwrap().translate(&options).unwrap());
                times.push(best_of(ROUNDS, || [time(RUNS, ours), peer.time(step, shader)]));
            }
        }
        let [ours, theirs] = [0, 1].map(|who| 1e6 * median(times.iter().map(|pair| pair[who])));
        let ratio = median(times.iter().map(|[ours, theirs]| ours / theirs));
        let (taken, all) = (times.len(), shaders.len());
        println!("| {what} | {taken} of {all} | {ours:.2} | {theirs:.2} | {ratio:.2} |");
    };
    let module = |translation: Translation| drop(std::hint::black_box(translation.into_module()));
    let wgsl =
        |translation: Translation| drop(std::hint::black_box(translation.to_wgsl().unwrap()));
    let [text, bytecode] = ["psh", "pso"].map(|extension| read(&["instructions"], extension));
    let vertex: Vec<_> = read(&["passes"], "fx").iter().flat_map(|it| vertex_shaders(it)).collect();
    let later: Vec<_> =
        read(&["hlsl", "models"], "fxo").iter().flat_map(|it| later_models(it)).collect();

    heading(&["what", "cases", "ours, µs", "MojoShader, µs", "ratio"]);
    row("ps_1_x text to `naga::Module`", &text, "text", module);
    row("ps_1_x text to WGSL", &text, "text", wgsl);
    row("ps_1_x bytecode to `naga::Module`", &bytecode, "bytecode", module);
    row("ps_1_x bytecode to WGSL", &bytecode, "bytecode", wgsl);
    row("vs_1_1 text to WGSL", &vertex, "text", wgsl);
    row("bytecode of models 2 and 3 to WGSL", &later, "bytecode", wgsl);
    peer.process.wait().unwrap();
}
