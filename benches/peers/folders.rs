//! The command as a process: one file, whole folders, and the interpreter's memory.

use std::fs;
use std::path::Path;
use std::process::Command;

use crate::support::{files, root, succeed};
use crate::timing::{best_of, heading, time};

pub const REPHASE: &str = env!("CARGO_BIN_EXE_rephase");
const FILES_IN_A_FOLDER: usize = 1000;

/// Seconds, and the peak of resident memory in MB as GNU time sees it.
pub fn measure(scratch: &Path, command: &[&str]) -> [f64; 2] {
    let report = scratch.join("memory.txt");
    let seconds = time(1, || {
        succeed(
            Command::new("time")
                .args(["-f", "%M", "-o"])
                .arg(&report)
                .args(command)
                .current_dir(scratch),
        )
    });
    [seconds, fs::read_to_string(report).unwrap().trim().parse::<f64>().unwrap() * 1024.0 / 1e6]
}

pub fn run(scratch: &Path) {
    let cases: Vec<_> = files("tests/conformance/instructions", &["psh"])
        .iter()
        .map(|path| fs::read(path).unwrap())
        .collect();
    for (count, tree) in [(10_000, "small"), (100_000, "large")] {
        for (index, case) in cases.iter().cycle().take(count).enumerate() {
            let folder = scratch.join(tree).join((index / FILES_IN_A_FOLDER).to_string());
            fs::create_dir_all(&folder).unwrap();
            fs::write(folder.join(format!("shader{index}.psh")), case).unwrap();
        }
    }
    // Each run gets a new folder: ext4 is slow to hand out the inodes of files that were just deleted.
    let mut outputs = (0..).map(|number| format!("out{number}"));
    let [small, small_memory, large, large_memory, copy, _] = best_of(3, || {
        let commands = [
            &[REPHASE, "translate", "small", "-o"][..],
            &[REPHASE, "translate", "large", "-o"],
            &["cp", "-r", "small"],
        ];
        let measured = commands.map(|command| {
            succeed(&mut Command::new("sync"));
            measure(scratch, &[command, &[&outputs.next().unwrap()]].concat())
        });
        measured.as_flattened().try_into().unwrap()
    });
    heading(&["what", "seconds", "MB", "ratio"]);
    println!(
        "| a folder of 10,000 shaders | {small:.2} | {small_memory:.0} | {:.2} of `cp -r` |",
        small / copy
    );
    println!(
        "| a folder of 100,000 shaders | {large:.2} | {large_memory:.0} | {:.1} of 10,000 |",
        large / small
    );

    let ripple = root("shaders/ripple.psh");
    let ripple = ripple.to_str().unwrap();
    let process = |arguments: &[&str]| time(20, || succeed(Command::new(REPHASE).args(arguments)));
    let [one, start] = best_of(10, || [process(&["translate", ripple]), process(&["--version"])]);
    println!("| one shader with its scene | {one:.4} | | {:.2} of `--version` |", one / start);

    let draw = |size| {
        measure(
            scratch,
            &[REPHASE, "run", ripple, "--backend", "cpu", "--size", size, "-o", "ripple.png"],
        )
    };
    let ([_, base], [seconds, memory]) = (draw("1x1"), draw("1920x1080"));
    let above = (memory - base) / (1920.0 * 1080.0 * 4.0 / 1e6);
    println!(
        "| `run --backend cpu` at 1920 x 1080, PNG included | {seconds:.2} | {memory:.0} \
         | {above:.2} targets more than at 1 x 1 |"
    );
}
