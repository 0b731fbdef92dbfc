//! Measures drawing and the command beside their peers. `benches/run.sh` installs those and runs
//! this; words after it pick the parts.

mod drawing;
mod folders;
mod meshes;
#[path = "../../tests/support/mod.rs"]
mod support;
mod timing;

fn main() {
    timing::run_parts(&[
        ("radeon", drawing::radeon),
        ("frames", drawing::frames),
        ("meshes", meshes::run),
        ("folders", folders::run),
    ]);
}
