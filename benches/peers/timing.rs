//! What the two benchmark programs share. Every figure is a ratio of two things timed in turn.

use std::path::Path;
use std::time::Instant;

/// A name for the command line, and what runs with a folder for its files.
pub type Part = (&'static str, fn(&Path));

/// Runs the parts that the command line names, or all if it names none.
pub fn run_parts(parts: &[Part]) {
    let wanted: Vec<_> = std::env::args().skip(1).filter(|word| !word.starts_with('-')).collect();
    let is_wanted = |name: &str| wanted.is_empty() || wanted.iter().any(|word| word == name);
    for (name, run) in parts.iter().filter(|(name, _)| is_wanted(name)) {
        let scratch = std::env::temp_dir().join(format!("rephase-bench-{}", std::process::id()));
        std::fs::create_dir(&scratch).unwrap();
        println!("\n## {name}\n");
        run(&scratch);
        std::fs::remove_dir_all(scratch).unwrap();
    }
}

/// The seconds that one of `runs` calls takes.
pub fn time<T>(runs: u32, mut work: impl FnMut() -> T) -> f64 {
    let start = Instant::now();
    (0..runs).for_each(|_| drop(std::hint::black_box(work())));
    start.elapsed().as_secs_f64() / f64::from(runs)
}

/// The least of each measurement over some rounds, since noise only ever adds time.
pub fn best_of<const N: usize>(rounds: usize, mut round: impl FnMut() -> [f64; N]) -> [f64; N] {
    (0..rounds).map(|_| round()).fold([f64::INFINITY; N], |best, next| {
        std::array::from_fn(|index| best[index].min(next[index]))
    })
}

pub fn median(values: impl Iterator<Item = f64>) -> f64 {
    let mut values: Vec<_> = values.collect();
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

pub fn heading(columns: &[&str]) {
    println!("| {} |\n|{}", columns.join(" | "), " --- |".repeat(columns.len()));
}
