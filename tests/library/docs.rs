//! What the manual shows is what the program does.

use std::fs::read_to_string;

use rephase::{Code, Options, Scene};
use walkdir::WalkDir;

use crate::support::{files, frame, root};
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
fn the_scenes_in_the_manual_are_valid() {
    let page = read_to_string(root("docs/scenes.md")).unwrap();
    let examples: Vec<_> = page.split("```toml").skip(1).collect();
    assert!(examples.len() > 1);
    for example in examples {
        Scene::parse(example.split("```").next().unwrap(), "scenes.md").unwrap();
    }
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

/// A heading as GitHub spells it in a link.
fn anchor(heading: &str) -> String {
    let words = heading.trim_start_matches('#').trim().to_lowercase().replace(' ', "-");
    words.replace(|c: char| !c.is_alphanumeric() && !"-_".contains(c), "")
}

#[test]
fn every_link_leads_to_a_file_and_a_heading() {
    for page in files("docs", &["md"]).into_iter().chain([root("README.md")]) {
        for rest in read_to_string(&page).unwrap().split("](").skip(1) {
            let link = rest.split(')').next().unwrap();
            let (file, heading) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() { page.clone() } else { page.with_file_name(file) };
            let is_there = match heading {
                "" => target.exists(),
                _ => read_to_string(&target).is_ok_and(|text| {
                    text.lines().any(|line| line.starts_with('#') && anchor(line) == heading)
                }),
            };
            assert!(is_there, "{} links to {link}", page.display());
        }
    }
}

#[test]
fn the_architecture_matches_the_tree() {
    let page = read_to_string(root("docs/architecture.md")).unwrap();
    let quoted = page.lines().flat_map(|line| line.split('`').skip(1).step_by(2));
    let paths: Vec<_> = quoted.filter(|it| it.ends_with('/') || it.ends_with(".rs")).collect();
    let entries = ["src", "tests"].into_iter().flat_map(|folder| WalkDir::new(root(folder)));
    let tree: Vec<_> = entries.map(|entry| entry.unwrap().into_path()).collect();
    for path in &paths {
        assert!(tree.iter().any(|entry| entry.ends_with(path)), "there is no {path}");
    }
    for entry in root("src").read_dir().unwrap().map(Result::unwrap) {
        let name = entry.file_name().into_string().unwrap();
        let is_named = paths.iter().any(|path| path.starts_with(&name));
        assert!(is_named || name == "lib.rs", "src/{name} is not described");
    }
}
