//! What the manual shows is what the program does.

use std::fs::read_to_string;

use rephase::{Code, Options, Scene};

use crate::support::{frame, root};
use crate::{diagnose, small_frame};

#[test]
fn every_code_has_a_row_and_its_example_trips_it() {
    let page = read_to_string(root("docs/diagnostics.md")).unwrap();
    for code in Code::ALL {
        let row = page
            .lines()
            .find(|line| line.starts_with(&format!("| `{code}` |")))
            .unwrap_or_else(|| panic!("no row for {code}"));
        let Some(example) = row
            .split(" | ")
            .nth(3)
            .unwrap()
            .strip_prefix('`')
            .and_then(|cell| cell.strip_suffix('`'))
        else {
            continue;
        };
        let found = if example.starts_with("technique") {
            small_frame(example, "", &rephase::NoFiles).unwrap().warnings().to_vec()
        } else {
            diagnose(example)
        };
        assert!(found.iter().any(|found| found.code == *code), "{code}: {found:?}");
    }
}

#[test]
fn the_scene_in_the_manual_is_valid() {
    let page = read_to_string(root("docs/scenes.md")).unwrap();
    let example = page.split("```toml").nth(1).and_then(|rest| rest.split("```").next()).unwrap();
    Scene::parse(example, "scenes.md").unwrap();
}

#[test]
fn the_readme_shows_the_gallerys_shader_and_its_wgsl() {
    let readme = read_to_string(root("README.md")).unwrap();
    let ripple = root("shaders/ripple.psh");
    let wgsl =
        frame(&ripple, &Options::default()).translations().next().unwrap().to_wgsl().unwrap();
    for (fence, whole) in [("```asm\n", read_to_string(&ripple).unwrap()), ("```wgsl\n", wgsl)] {
        let shown = readme.split(fence).nth(1).and_then(|rest| rest.split("```").next()).unwrap();
        assert!(shown.lines().all(|line| line.trim() == "..." || whole.contains(line)), "{shown}");
    }
}
