//! Measures rephase beside its peers. Every figure is a ratio of two things timed in turn, in one
//! run. `benches/run.sh` installs the peers and runs this; words after it pick the parts.

mod drawing;
mod folders;
#[path = "../../tests/support/mod.rs"]
mod support;
mod translating;

use std::path::Path;
use std::time::Instant;

fn main() {
    let wanted: Vec<_> = std::env::args().skip(1).filter(|word| !word.starts_with('-')).collect();
    let scratch = tempfile::tempdir().unwrap();
    let parts = [
        ("translate", translating::run as fn(&Path)),
        ("radeon", drawing::radeon),
        ("frames", drawing::frames),
        ("folders", folders::run),
    ];
    for (name, run) in parts
        .into_iter()
        .filter(|(name, _)| wanted.is_empty() || wanted.iter().any(|word| word == name))
    {
        println!("\n## {name}\n");
        run(scratch.path());
    }
}

/// The seconds that one of `runs` calls takes.
fn time<T>(runs: u32, mut work: impl FnMut() -> T) -> f64 {
    let start = Instant::now();
    (0..runs).for_each(|_| drop(std::hint::black_box(work())));
    start.elapsed().as_secs_f64() / f64::from(runs)
}

/// The least of each measurement over some rounds, since noise only ever adds time.
fn best_of<const N: usize>(rounds: usize, mut round: impl FnMut() -> [f64; N]) -> [f64; N] {
    (0..rounds).map(|_| round()).fold([f64::INFINITY; N], |best, next| {
        std::array::from_fn(|index| best[index].min(next[index]))
    })
}

fn median(values: impl Iterator<Item = f64>) -> f64 {
    let mut values: Vec<_> = values.collect();
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

fn heading(columns: &[&str]) {
    println!("| {} |\n|{}", columns.join(" | "), " --- |".repeat(columns.len()));
}
