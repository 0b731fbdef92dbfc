//! The command's flags, exit statuses, file names, bindings and JSON.

use std::fs;

use rephase::naga::{self, Binding, TypeInner};
use serde_json::Value;

use crate::{assert_keeps, here, rephase};

/// A copy of `inputs/` to work in.
fn desk() -> tempfile::TempDir {
    let desk = tempfile::tempdir().unwrap();
    for entry in walkdir::WalkDir::new(here("inputs")).min_depth(1) {
        let from = entry.unwrap().into_path();
        let to = desk.path().join(from.strip_prefix(here("inputs")).unwrap());
        if from.is_dir() { fs::create_dir(to) } else { fs::copy(&from, to).map(drop) }.unwrap();
    }
    fs::copy(here("scenes/gallery/textures/ramp.png"), desk.path().join("ramp.png")).unwrap();
    desk
}

#[test]
fn every_flag_is_taken_and_every_file_keeps_its_name() {
    let shader = "--phase-alpha keep --strict -D CONSTANT=c0 -D UNUSED -I include --stage 5=2d \
                  --max-value 8 --message-format human";
    let scene = "--scene all.toml --texture 5=ramp.png --set c0=1,0.5,0,1 --set t4=1,1,1,1 \
                 --set stage.5.filter=linear --set clear=0,0,1,1 --set color_write=rgb --size 8x8";
    let effect = "--technique Both --texture base=ramp.png --set tint=1,0,0,1";
    let own = "--entry-point shade --group 2 --host-clamps";
    let formats = ["wgsl", "spirv", "glsl", "hlsl", "msl", "asm", "bytecode"];
    let extensions = ["wgsl", "spv", "frag", "hlsl", "metal", "psh", "pso"];
    let mut uses = vec![
        (format!("translate last_stage.psh {shader} {scene} {own} --output a.wgsl"), "a.wgsl"),
        (format!("run last_stage.psh {shader} {scene} --backend cpu"), "last_stage.out.png"),
        (format!("run two.fx {effect} --backend cpu --output b.png"), "b.png"),
        (format!("export last_stage.psh {shader} {scene} -o c.html"), "c.html"),
        (format!("trace last_stage.psh {shader} {scene} --pixel 1,2"), "-"),
        (format!("info last_stage.psh {shader}"), "-"),
        ("translate two.fx -o d".into(), "d/plain.wgsl d/Both_Second.wgsl d/One_Only.wgsl"),
        ("translate two.fx --technique One -o e.wgsl".into(), "e.wgsl"),
        ("translate moved.fx -o f.wgsl --reflect f.json".into(), "f.wgsl f.json"),
        ("translate moved.fx -o g".into(), "g/T_P.wgsl"),
        ("translate moved.fx".into(), "-"),
        ("translate lost.psh two.fx -o h".into(), "h/lost.wgsl h/two/plain.wgsl"),
        ("translate . -I include -D CONSTANT=c0 -o i".into(), "i/all.wgsl i/moved/T_P.wgsl"),
        ("adapters".into(), "-"),
        ("completions bash".into(), "-"),
        ("--version".into(), "-"),
    ];
    let written = extensions.map(|extension| format!("j/all.{extension}"));
    for (format, file) in formats.iter().zip(&written) {
        uses.push((format!("translate all.psh --to {format} -o j/"), file));
    }
    let desk = desk();
    for (arguments, files) in uses {
        let printed = rephase(desk.path(), &arguments, 0).stdout;
        assert_eq!(!printed.is_empty(), files == "-", "{arguments}");
        for file in files.split(' ').filter(|&file| file != "-") {
            assert!(desk.path().join(file).is_file(), "{arguments}: no {file}");
        }
    }
    rephase(desk.path(), &format!("check last_stage.psh {shader}"), 0);
    // Without a window: this is refused only once the flags have been read.
    rephase(desk.path(), &format!("view absent.psh {shader} {scene} --backend gl"), 1);
    for backend in ["vulkan", "gl", "metal", "dx12", "cpu"] {
        rephase(desk.path(), &format!("run absent.psh --backend {backend}"), 1);
    }
}

#[test]
fn a_warning_is_0_a_fault_1_and_wrong_usage_2() {
    let uses = [("check lost.psh", 0), ("check lost.psh --strict", 1), ("translate two.fx", 2)];
    for (arguments, status) in uses {
        rephase(&here("inputs"), arguments, status);
    }
}

#[test]
fn the_json_keeps_its_keys_and_values() {
    let desk = desk();
    for (answer, arguments) in [
        ("shader", "translate all.psh -o all.wgsl --reflect -"),
        ("effect", "translate two.fx -o two --reflect -"),
        ("effect", "info two.fx --message-format json"),
        ("several", "translate lost.psh all.psh -o out/ --reflect -"),
        ("diagnostic", "check lost.psh --message-format json"),
        (
            "trace",
            "trace lost.psh --texture 0=ramp.png --size 4x4 --set c1=1,1,1,1 --pixel 2,1 --json",
        ),
        ("trace_states", "trace all.psh --set v0=1,0.5,0,1 --pixel 2,1 --json"),
    ] {
        let printed = rephase(desk.path(), arguments, 0).stdout;
        assert_keeps(answer, &serde_json::from_slice(&printed).unwrap());
    }
    let fusion = rephase(&here("scenes/gallery"), "info duotone.fx --message-format json", 0);
    assert_keeps("fusion", &serde_json::from_slice::<Value>(&fusion.stdout).unwrap());
}

/// Every binding, member offset and location that the WGSL declares.
fn interface(arguments: &str) -> Vec<String> {
    let wgsl = String::from_utf8(rephase(&here("inputs"), arguments, 0).stdout).unwrap();
    let module = naga::front::wgsl::parse_str(&wgsl).unwrap();
    let mut found = Vec::new();
    for (_, global) in module.global_variables.iter() {
        let place = global.binding.unwrap();
        let place = format!("{}.{}", place.group, place.binding);
        match &module.types[global.ty].inner {
            TypeInner::Struct { members, .. } => found.extend(members.iter().map(|member| {
                format!("{place} {} at {}", member.name.as_ref().unwrap(), member.offset)
            })),
            TypeInner::Image { dim, .. } => found.push(format!("{place} {dim:?}")),
            _ => found.push(format!("{place} sampler")),
        }
    }
    let [entry] = &module.entry_points[..] else { panic!("not one entry point") };
    let result = entry.function.result.as_ref().unwrap();
    let inputs = entry.function.arguments.iter().map(|input| ("in", input.ty, &input.binding));
    for (way, ty, binding) in inputs.chain([("out", result.ty, &result.binding)]) {
        let parts = match &module.types[ty].inner {
            TypeInner::Struct { members, .. } => {
                members.iter().map(|member| (member.ty, &member.binding)).collect()
            }
            _ => vec![(ty, binding)],
        };
        found.extend(parts.into_iter().map(|(ty, binding)| {
            let bytes = module.types[ty].inner.size(module.to_ctx());
            match binding.as_ref().unwrap() {
                Binding::Location { location, .. } => format!("{way} {location}: {bytes} bytes"),
                Binding::BuiltIn(built_in) => format!("{way} {built_in:?}"),
            }
        }));
    }
    found.sort();
    found.push(entry.name.clone());
    found
}

#[test]
fn bindings_offsets_and_locations_stay() {
    let expected = [
        "0.0 alpha_ref at 320",
        "0.0 border_color at 352",
        "0.0 bump_luminance at 224",
        "0.0 bump_matrix at 128",
        "0.0 c at 0",
        "0.0 fog_color at 336",
        "0.1 D2",
        "0.2 sampler",
        "0.3 D2",
        "0.4 sampler",
        "in 0: 16 bytes",
        "in 1: 16 bytes",
        "in 2: 16 bytes",
        "in 3: 16 bytes",
        "in 4: 16 bytes",
        "in 5: 16 bytes",
        "in 8: 4 bytes",
        "out 0: 16 bytes",
        "out FragDepth",
        "ps_main",
    ];
    assert_eq!(interface("translate all.psh"), expected);
    let expected = [
        "3.0 c at 0",
        "3.11 Cube",
        "3.12 sampler",
        "in 6: 16 bytes",
        "in 7: 16 bytes",
        "out 0: 16 bytes",
        "shade",
    ];
    let flags = "-I include -D CONSTANT=c0 --stage 5=cube --group 3 --entry-point shade";
    assert_eq!(interface(&format!("translate last_stage.psh {flags}")), expected);
    assert_eq!(interface("translate moved.fx"), ["in 0: 16 bytes", "out 0: 16 bytes", "ps_main"]);
}
