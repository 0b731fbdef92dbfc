//! Times translating, as a crate that depends on rephase gets it. `benches/run.sh` runs this.

mod effects;
mod shaders;
#[path = "../peers/timing.rs"]
mod timing;

use std::path::{Path, PathBuf};

fn main() {
    timing::run_parts(&[("shaders", shaders::run), ("effects", effects::run)]);
}

fn root(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..").join(path)
}

/// The conformance cases of one folder that have this extension.
fn cases(folder: &str, extension: &str) -> Vec<PathBuf> {
    let entries = root("tests/conformance").join(folder).read_dir().unwrap();
    let mut paths: Vec<_> = entries.map(|entry| entry.unwrap().path()).collect();
    paths.retain(|path| path.extension().is_some_and(|found| found == extension));
    paths.sort();
    paths
}
