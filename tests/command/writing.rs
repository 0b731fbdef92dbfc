//! How files are written, whichever subcommand writes them.

use crate::support::wgsl;
use crate::{Desk, VALID};

#[test]
fn no_shader_gets_the_name_of_a_windows_device() {
    let declare = |name| format!("PixelShader {name} = asm {{ ps.1.1 mov r0, v0 }};");
    let effect = ["aux", "AUX_", "Nul", "com1", "lpt9", "com10", "console"].map(declare).concat();
    let desk = Desk::with(&[("a.fx", &effect)]);
    let ran = desk.expect(0, "translate a.fx -o out");
    assert!(ran.errors.contains("`aux` is a device on Windows"), "{ran:?}");
    let stems = ["AUX_", "Nul_", "aux__", "com10", "com1_", "console", "lpt9_"];
    assert_eq!(desk.list("out"), stems.map(|stem| format!("{stem}.wgsl")));
}

#[test]
fn a_path_may_be_longer_than_260_characters() {
    let deep = ["a_folder_with_a_long_name"; 12].join("/");
    let desk = Desk::with(&[(&format!("in/{deep}/a.psh"), VALID)]);
    for _ in 0..2 {
        desk.expect(0, "translate in -o out");
        desk.expect(0, &format!("translate in/{deep}/a.psh -o out/{deep}/b.wgsl"));
    }
    assert_eq!(desk.list("out"), ["a", "b"].map(|stem| format!("{deep}/{stem}.wgsl")));
    assert_eq!(desk.read(&format!("out/{deep}/b.wgsl")), wgsl(VALID));
}

#[test]
fn the_null_device_takes_an_output() {
    let desk = Desk::with(&[("a.psh", VALID)]);
    let null = if cfg!(windows) { "NUL" } else { "/dev/null" };
    assert!(desk.expect(0, &format!("translate a.psh -o {null} --reflect -")).out.starts_with('{'));
    assert_eq!(desk.list(""), ["a.psh"]);
}

#[cfg(unix)]
mod unix {
    use std::fs::{self, Permissions};
    use std::os::unix::fs::{PermissionsExt, symlink};
    use std::process::Command;

    use super::*;
    use crate::support::succeed;

    #[test]
    fn a_descriptor_is_written_through() {
        let desk = Desk::with(&[("a.psh", VALID)]);
        symlink("/dev/stdout", desk.path("link")).unwrap();
        let script = r#"
            { echo before; "$0" translate a.psh -o /dev/stdout; echo after; } >log
            "$0" translate a.psh -o link >>log
            "$0" translate a.psh -o /dev/stderr 2>>log
            "$0" translate a.psh -o /dev/fd/3 3>>log"#;
        let mut shell = Command::new("sh");
        shell.args(["-ec", script, env!("CARGO_BIN_EXE_rephase")]).current_dir(desk.path(""));
        succeed(&mut shell);
        let shader = wgsl(VALID);
        assert_eq!(desk.read("log"), format!("before\n{shader}after\n{}", shader.repeat(3)));
    }

    #[test]
    fn a_replaced_file_keeps_its_mode() {
        let desk = Desk::with(&[("in/a.psh", VALID), ("out/a.wgsl", "")]);
        let path = desk.path("out/a.wgsl");
        for (mode, arguments) in [(0o600, "in/a.psh -o out/a.wgsl"), (0o775, "in -o out")] {
            fs::set_permissions(&path, Permissions::from_mode(mode)).unwrap();
            desk.expect(0, &format!("translate {arguments}"));
            assert_eq!(fs::metadata(&path).unwrap().permissions().mode() & 0o777, mode);
            assert_eq!(desk.read("out/a.wgsl"), wgsl(VALID));
        }
    }

    #[test]
    fn a_link_stays_a_link() {
        let desk = Desk::with(&[("a.psh", VALID), ("there/old.wgsl", "")]);
        for name in ["old.wgsl", "new.wgsl"] {
            symlink(format!("there/{name}"), desk.path(name)).unwrap();
            desk.expect(0, &format!("translate a.psh -o {name}"));
            assert!(desk.path(name).is_symlink());
            assert_eq!(desk.read(&format!("there/{name}")), wgsl(VALID));
        }
        symlink("loop", desk.path("loop")).unwrap();
        assert!(desk.expect(1, "translate a.psh -o loop").errors.contains("cannot write"));
    }
}
