//! Every scene keeps its picture.

use crate::{here, rephase};

#[test]
fn every_released_scene_draws_its_picture() {
    let files = walkdir::WalkDir::new(here("scenes")).into_iter().map(Result::unwrap);
    let scenes: Vec<_> = files
        .map(walkdir::DirEntry::into_path)
        .filter(|path| path.extension().is_some_and(|extension| extension == "toml"))
        .collect();
    assert_eq!(scenes.len(), 80);
    let mut changed = Vec::new();
    for scene in scenes {
        let inputs = ["psh", "fx"].map(|extension| scene.with_extension(extension));
        let input = inputs.iter().find(|input| input.exists()).unwrap();
        let (folder, name) = (input.parent().unwrap(), input.file_name().unwrap().display());
        let size = if folder.ends_with("gallery") { "--size 96x96" } else { "" };
        let drawn = rephase(folder, &format!("run {name} {size} --backend cpu -o -"), 0).stdout;
        let now = image::load_from_memory(&drawn).unwrap().into_rgba8();
        let then = image::open(scene.with_extension("png")).unwrap().into_rgba8();
        assert_eq!(now.dimensions(), then.dimensions(), "{name}");
        let differing = (now.pixels().zip(then.pixels()))
            .filter(|(now, then)| now.0.iter().zip(then.0).any(|(a, b)| a.abs_diff(b) > 3))
            .count();
        if 100 * differing > then.pixels().len() {
            changed.push(format!("{name}: {differing} pixels"));
        }
    }
    assert!(changed.is_empty(), "{changed:#?}");
}
