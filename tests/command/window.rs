//! `view`, on an X server of the test's own.

use std::io::{BufRead, BufReader};
use std::process::{Child, Command, Stdio};
use std::time::Duration;

use crate::support::{png, succeed};
use crate::{Desk, VALID, finish};

/// Red where the alpha is reset, and green where it is kept.
const SHADER: &str = "ps.1.4\n#include \"inc/colors.h\"\nmov r1, c1\nphase\nlrp r0, r1.a, c1, c0\n";
const COLORS: &str = "def c0, 1, 0, 0, 1\ndef c1, 0, 1, 0, 1\n";

/// Ends with the test, even one that fails.
struct Running(Child);

impl Drop for Running {
    fn drop(&mut self) {
        let _ = self.0.kill().and_then(|()| self.0.wait());
    }
}

/// Waits for something to come true. The limit is only there so that a failure ends.
#[track_caller]
fn eventually(what: &str, mut holds: impl FnMut() -> bool) {
    let came_true = (0..600).any(|_| {
        std::thread::sleep(Duration::from_millis(100));
        holds()
    });
    assert!(came_true, "never happened: {what}");
}

/// One pixel of the screen, from the XWD file that Xvfb keeps its framebuffer in.
fn screen_pixel(desk: &Desk, x: usize, y: usize) -> [u8; 3] {
    let dump = std::fs::read(desk.path("Xvfb_screen0")).unwrap();
    let field =
        |index: usize| u32::from_be_bytes(dump[4 * index..][..4].try_into().unwrap()) as usize;
    let (header_bytes, pitch, colors) = (field(0), field(12), field(19));
    let bgr = &dump[header_bytes + 12 * colors + y * pitch + 4 * x..];
    [bgr[2], bgr[1], bgr[0]]
}

#[test]
fn the_window_follows_saves_keys_and_clicks() {
    let desk = Desk::with(&[("a.psh", SHADER), ("inc/colors.h", COLORS)]);
    let mut server = Command::new("Xvfb");
    server
        .args(["-displayfd", "1", "-nolisten", "tcp", "-screen", "0", "512x512x24", "-fbdir"])
        .arg(desk.path(""));
    let mut server =
        Running(server.stdout(Stdio::piped()).spawn().expect("tests/run.sh installs Xvfb"));
    let display = format!(
        ":{}",
        BufReader::new(server.0.stdout.take().unwrap()).lines().next().unwrap().unwrap()
    );
    let log = |name| std::fs::File::create(desk.path(name)).unwrap();
    let mut view = desk.command("view a.psh");
    let mut view = Running(
        view.env("DISPLAY", &display)
            .env_remove("WAYLAND_DISPLAY")
            .stdout(log("out"))
            .stderr(log("errors"))
            .spawn()
            .unwrap(),
    );
    let shows = |color| {
        eventually(&format!("{color:?} on the screen"), || screen_pixel(&desk, 260, 260) == color)
    };
    let xdotool = |arguments: &str| {
        succeed(Command::new("xdotool").args(arguments.split(' ')).env("DISPLAY", &display))
    };

    shows([255, 0, 0]);
    desk.write("inc/new", COLORS.replace("1, 0, 0, 1", "0, 0, 1, 1"));
    std::fs::rename(desk.path("inc/new"), desk.path("inc/colors.h")).unwrap();
    shows([0, 0, 255]);

    desk.write("a.psh", SHADER.replace("lrp", "lerp"));
    eventually("the error is printed", || desk.read("errors").contains("did you mean `lrp`?"));
    assert_eq!(screen_pixel(&desk, 260, 260), [0, 0, 255]);
    desk.write("a.psh", SHADER);

    xdotool("search --name rephase windowfocus --sync mousemove 101 61 key a");
    shows([0, 255, 0]);
    xdotool("click 1 key s");
    eventually("a trace and a file", || {
        desk.read("out").contains("pixel 50,30 is 0, 255, 0, 255") && desk.path("a.1.png").exists()
    });
    assert_eq!(png(&desk.path("a.1.png"))[..4], [0, 255, 0, 255]);

    desk.write("a.toml", "color_write = ''");
    shows([204; 3]);
    assert_eq!(screen_pixel(&desk, 268, 260), [153; 3]);
    xdotool("key Escape");
    eventually("it quits", || view.0.try_wait().unwrap().is_some_and(|status| status.success()));
}

#[test]
fn with_no_display_it_points_to_run() {
    let desk = Desk::with(&[("a.psh", VALID)]);
    let ran = finish(
        desk.command("view a.psh")
            .env_remove("DISPLAY")
            .env_remove("WAYLAND_DISPLAY")
            .env_remove("WAYLAND_SOCKET"),
        "",
    );
    assert!(
        ran.status == 1 && ran.errors.contains("no display") && ran.errors.contains("rephase run"),
        "{ran:?}"
    );
}
