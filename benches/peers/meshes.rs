//! How a mesh's cost grows with its triangles, and the interpreter beside a driver on a lit one.

use std::fmt::Write;
use std::path::Path;

use rephase::{Options, cpu};

use crate::drawing::{draw, full_hd, renderer};
use crate::folders::{REPHASE, measure};
use crate::support::{frame_with, name, root};
use crate::timing::{best_of, heading, median, time};

const ROUNDS: usize = 31;
const LIT: [&str; 2] = ["shaders/hammered.fx", "tests/conformance/passes/fixed_light_specular.fx"];

/// Rolling hills of about so many triangles, as OBJ with no normals.
fn hills(triangles: usize) -> String {
    let (side, mut text) = ((triangles / 2).isqrt() + 1, String::new());
    for (row, column) in (0..side * side).map(|index| (index / side, index % side)) {
        let [u, v] = [column, row].map(|at| at as f32 / side as f32);
        let height = 0.03 * (20.0 * u).sin() * (20.0 * v).cos();
        let _ = writeln!(text, "v {u:.6} {v:.6} {height:.6}\nvt {u:.6} {v:.6}");
    }
    for a in (1..side * (side - 1)).filter(|corner| corner % side != 0) {
        let [b, c, d] = [a + 1, a + side + 1, a + side];
        let _ = writeln!(text, "f {a}/{a} {b}/{b} {c}/{c}\nf {a}/{a} {c}/{c} {d}/{d}");
    }
    text
}

pub fn run(scratch: &Path) {
    growth(scratch);
    heading(&["lit mesh at 1920 x 1080", "driver, ms", "interpreter, ms", "ratio"]);
    for path in LIT.map(root) {
        let frame = frame_with(&path, &Options::default(), full_hd);
        let canvas = renderer().prepare(&frame).unwrap();
        let round = |_| {
            draw(&canvas);
            let (theirs, ours) = (time(1, || draw(&canvas)), time(1, || cpu::render(&frame)));
            [1e3 * theirs, 1e3 * ours, ours / theirs]
        };
        let rounds: Vec<_> = (0..ROUNDS).map(round).collect();
        let [theirs, ours, ratio] =
            [0, 1, 2].map(|it| median(rounds.iter().map(|round| round[it])));
        println!("| {} | {theirs:.1} | {ours:.1} | {ratio:.2} |", name(&path));
    }
}

fn growth(scratch: &Path) {
    let meshes = [("tenth.obj", 100_000), ("million.obj", 1_000_000)].map(|(name, triangles)| {
        std::fs::write(scratch.join(name), hills(triangles)).unwrap();
        name
    });
    let effect = root(LIT[0]);
    heading(&[
        "back end",
        "100,000 triangles, s",
        "MB",
        "1,000,000, s",
        "MB",
        "time ratio",
        "memory ratio",
    ]);
    for backend in ["vulkan", "cpu"] {
        let command =
            [REPHASE, "run", effect.to_str().unwrap(), "--backend", backend, "-o", "out.png"];
        let [small, small_memory, large, large_memory] = best_of(3, || {
            let both =
                meshes.map(|mesh| measure(scratch, &[&command[..], &["--mesh", mesh]].concat()));
            both.as_flattened().try_into().unwrap()
        });
        println!(
            "| {backend} | {small:.2} | {small_memory:.0} | {large:.2} | {large_memory:.0} | {:.1} | {:.1} |",
            large / small,
            large_memory / small_memory
        );
    }
    println!();
}
