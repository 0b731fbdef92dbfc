//! `adapters`, and the choice of a back end.

use crate::support::{assert_match, png, root};
use crate::{Desk, finish};

/// The back ends in the table of `adapters --test` whose row says this.
fn rows_with<'a>(table: &'a str, result: &str) -> Vec<&'a str> {
    let rows = table.lines().filter(|row| row.contains(result));
    rows.map(|row| row.split(' ').next().unwrap()).collect()
}

#[test]
fn every_back_end_that_opens_passes_the_test_draws_and_is_named() {
    let desk = Desk::with(&[]);
    let case = root("tests/conformance/effects/two_passes.fx");
    let (listed, tested) = (desk.expect(0, "adapters").out, desk.expect(0, "adapters --test").out);
    let mut backends = rows_with(&tested, " match ");
    assert!(!backends.is_empty(), "{tested}");
    backends.push("cpu");
    let unopened = rows_with(&tested, " not tested ").len();
    assert_eq!(listed.lines().skip(1).count(), backends.len() + unopened, "{listed}{tested}");
    for backend in backends {
        let ran = finish(
            desk.command(&format!("run -o {backend}.png --backend {backend}")).arg(&case),
            "",
        );
        assert!(ran.status == 0 && ran.errors.contains(&format!("({backend}")), "{ran:?}");
        assert_match(
            &png(&desk.path(&format!("{backend}.png"))),
            &png(&case.with_extension("png")),
        );
    }
}

/// Mesa's software drivers can be told to sample no textures, which makes a faulty driver of them.
#[test]
#[cfg(target_os = "linux")]
fn the_test_fails_on_a_driver_that_draws_wrongly() {
    // Its cache would hand the faulty code to later runs.
    let faulty = [("LP_PERF", "no_tex"), ("MESA_SHADER_CACHE_DISABLE", "true")];
    let ran = finish(Desk::with(&[]).command("adapters --test").envs(faulty), "");
    assert_eq!(ran.status, 1, "{ran:?}");
    assert!(ran.out.contains("\n  alpha reset: ") && ran.out.contains("pixels differ"), "{ran:?}");
}

#[test]
#[cfg(target_os = "linux")]
fn with_no_driver_the_interpreter_draws_unless_a_back_end_was_named() {
    let desk = Desk::with(&[("a.psh", crate::VALID)]);
    let hidden = ["VK_ICD_FILENAMES", "VK_DRIVER_FILES", "__EGL_VENDOR_LIBRARY_FILENAMES"]
        .map(|name| (name, "absent.json"));
    for arguments in ["run a.psh --backend vulkan", "adapters --test"] {
        let ran = finish(desk.command(arguments).envs(hidden), "");
        assert!(ran.status == 1 && ran.errors.contains("mesa-vulkan-drivers"), "{ran:?}");
    }
    assert_eq!(desk.list(""), ["a.psh"]);
    let ran = finish(desk.command("run a.psh").envs(hidden), "");
    assert!(
        ran.errors
            .lines()
            .any(|line| line.contains("CPU interpreter") && line.contains("mesa-vulkan-drivers")),
        "{ran:?}"
    );
    assert_eq!(png(&desk.path("a.out.png")).len(), 4 * 256 * 256);
}

#[test]
fn advice_is_for_the_system_that_it_is_given_on() {
    let help = Desk::with(&[]).expect(0, "completions --help").out;
    let example = help.split_once("Example").unwrap().1;
    assert_eq!(example.contains("powershell"), cfg!(windows));
    assert_eq!(example.contains("bash"), cfg!(target_os = "linux"));
}
