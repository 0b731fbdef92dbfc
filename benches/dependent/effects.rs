//! The time from an effect's HLSL to all of its WGSL: beside Microsoft's compiler, and as it grows.

use std::fmt::Write;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use rephase::{Effect, NoFiles, Options, Scene};

use crate::timing::{best_of, heading, time};
use crate::{cases, root};

/// How many more times the longer run of Microsoft's compiler takes each file.
const REPEATS: usize = 5;
/// In bytes. The largest of the public effects that the project was tried on has 55,000.
const LARGEST: usize = 100_000;

fn translate(source: &[u8]) -> usize {
    let effect = Effect::parse(source).unwrap();
    let translated = effect.translate(&Scene::default(), &Options::default(), &NoFiles).unwrap();
    let stages = translated.stages().iter().map(|stage| stage.translation.as_ref().unwrap());
    stages.map(|stage| stage.to_wgsl().unwrap().len()).sum()
}

fn compile(scratch: &Path, paths: &[PathBuf], times: usize) {
    let mut command = Command::new("python3");
    command.arg("-B").arg(root("tests/oracle/microsoft.py")).arg(scratch).stdout(Stdio::null());
    assert!(
        command.args(paths.iter().cycle().take(times * paths.len())).status().unwrap().success()
    );
}

/// An effect of at least so many bytes, whose pixel shader uses every function and parameter.
fn effect_of(bytes: usize) -> String {
    let (mut functions, mut calls) = (String::from("sampler image;\n"), String::new());
    for n in 0.. {
        let _ = writeln!(
            functions,
            "float4 tint{n} = {{ 1, 0.5, 0.25, 1 }};
            // Blurs along the tint.
            float3 layer{n}(float2 uv, float3 below) {{
                float3 sum = 0;
                for (int i = 0; i < 3; i++) {{
                    sum += tex2D(image, uv + i * tint{n}.xy).rgb / 3;
                }}
                if (dot(sum, below) > 0.5) sum = lerp(sum, below, tint{n}.a);
                return saturate(sum * tint{n}.rgb + pow(abs(below), 2.2));
            }}"
        );
        let _ = writeln!(calls, "color = layer{n}(uv, color);");
        if functions.len() + calls.len() >= bytes {
            break;
        }
    }
    format!(
        "{functions}
        float4 shade(float2 uv : TEXCOORD0) : COLOR {{ float3 color = 0; {calls} return float4(color, 1); }}
        technique {{ pass {{ PixelShader = compile ps_3_0 shade(); }} }}"
    )
}

pub fn run(scratch: &Path) {
    let paths = cases("hlsl", "fx");
    let sources: Vec<_> = paths.iter().map(|path| fs::read(path).unwrap()).collect();
    // The difference of two runs leaves out the start of Wine.
    let [short, long, ours] = best_of(3, || {
        let [short, long] = [1, 1 + REPEATS].map(|n| time(1, || compile(scratch, &paths, n)));
        [short, long, time(20, || sources.iter().map(|source| translate(source)).sum::<usize>())]
    });
    let [ours, theirs] =
        [ours, (long - short) / REPEATS as f64].map(|it| 1e3 * it / paths.len() as f64);
    heading(&["what", "cases", "ours, ms", "Microsoft's compiler, ms", "ratio"]);
    let count = paths.len();
    println!(
        "| effect text to WGSL | {count} | {ours:.3} | {theirs:.2} | {:.3} |\n",
        ours / theirs
    );

    let effects = [LARGEST / 10, LARGEST, 10 * LARGEST].map(effect_of);
    let times = best_of(5, || effects.each_ref().map(|it| time(1, || translate(it.as_bytes()))));
    heading(&["effect, KB", "ms", "µs a KB"]);
    for (effect, seconds) in effects.iter().zip(times) {
        let size = effect.len() as f64 / 1e3;
        println!("| {size:.0} | {:.2} | {:.1} |", 1e3 * seconds, 1e6 * seconds / size);
    }
}
