//! `view`, on an X server of the test's own.

use std::fs;
use std::io::{BufRead, BufReader};
use std::process::{Child, Command, Stdio};
use std::time::Duration;

use crate::support::{png, succeed};
use crate::{Desk, HLSL, VALID, finish};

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

/// The command's window, on a screen of its own.
struct View<'a> {
    desk: &'a Desk,
    display: String,
    command: Running,
    _server: Running,
}

impl<'a> View<'a> {
    /// Runs the command in a folder of the desk. What it prints goes to the files `out` and `errors`.
    fn open(desk: &'a Desk, folder: &str, arguments: &str) -> Self {
        let mut server = Command::new("Xvfb");
        server
            .args(["-displayfd", "1", "-nolisten", "tcp", "-screen", "0", "512x512x24", "-fbdir"])
            .arg(desk.path(""));
        let mut server = Running(
            server
                .stdout(Stdio::piped())
                .stderr(Stdio::null())
                .spawn()
                .expect("tests/run.sh installs Xvfb"),
        );
        let number = BufReader::new(server.0.stdout.take().unwrap()).lines().next();
        let display = format!(":{}", number.unwrap().unwrap());
        let log = |name| fs::File::create(desk.path(name)).unwrap();
        let mut command = desk.command(&format!("view {arguments}"));
        command.current_dir(desk.path(folder)).stdout(log("out")).stderr(log("errors"));
        command.env("DISPLAY", &display).env_remove("WAYLAND_DISPLAY");
        Self { desk, display, command: Running(command.spawn().unwrap()), _server: server }
    }

    /// One pixel of the screen, from the XWD file that Xvfb keeps its framebuffer in.
    fn pixel(&self, x: usize, y: usize) -> [u8; 3] {
        let dump = fs::read(self.desk.path("Xvfb_screen0")).unwrap();
        let field =
            |index: usize| u32::from_be_bytes(dump[4 * index..][..4].try_into().unwrap()) as usize;
        let (header_bytes, pitch, colors) = (field(0), field(12), field(19));
        let bgr = &dump[header_bytes + 12 * colors + y * pitch + 4 * x..];
        [bgr[2], bgr[1], bgr[0]]
    }

    #[track_caller]
    fn shows(&self, color: [u8; 3]) {
        eventually(&format!("{color:?} on the screen"), || self.pixel(260, 260) == color);
    }

    #[track_caller]
    fn says(&self, words: &str) {
        eventually(words, || self.desk.read("errors").contains(words));
    }

    fn xdotool(&self, arguments: &str) {
        succeed(Command::new("xdotool").args(arguments.split(' ')).env("DISPLAY", &self.display));
    }
}

#[test]
fn the_window_follows_saves_keys_and_clicks() {
    let desk = Desk::with(&[("a.psh", SHADER), ("inc/colors.h", COLORS)]);
    let mut view = View::open(&desk, "", "a.psh");
    view.shows([255, 0, 0]);
    desk.write("inc/new", COLORS.replace("1, 0, 0, 1", "0, 0, 1, 1"));
    fs::rename(desk.path("inc/new"), desk.path("inc/colors.h")).unwrap();
    view.shows([0, 0, 255]);

    desk.write("a.psh", SHADER.replace("lrp", "lerp"));
    view.says("did you mean `lrp`?");
    assert_eq!(view.pixel(260, 260), [0, 0, 255]);
    desk.write("a.psh", SHADER);

    view.xdotool("search --name rephase windowfocus --sync mousemove 101 61 key a");
    view.shows([0, 255, 0]);
    view.xdotool("click 1 key s");
    eventually("a trace and a file", || {
        desk.read("out").contains("pixel 50,30 is 0, 255, 0, 255") && desk.path("a.1.png").exists()
    });
    assert_eq!(png(&desk.path("a.1.png"))[..4], [0, 255, 0, 255]);

    desk.write("a.toml", "color_write = ''");
    view.shows([204; 3]);
    assert_eq!(view.pixel(268, 260), [153; 3]);
    view.xdotool("key Escape");
    eventually("it quits", || view.command.0.try_wait().unwrap().is_some_and(|it| it.success()));
}

#[test]
fn the_window_shows_the_last_save_however_it_came() {
    let red_as = |color| COLORS.replace("1, 0, 0, 1", color);
    let desk = Desk::with(&[("work/a.psh", SHADER)]);
    let view = View::open(&desk, "work", "a.psh -I ../library");
    view.says("error[include]");
    desk.write("library/INC/Colors.h", COLORS);
    view.shows([255, 0, 0]);

    // Only the content changes, as when a server's clock is coarse.
    let header = desk.path("library/INC/Colors.h");
    let modified = fs::metadata(&header).unwrap().modified().unwrap();
    desk.write("new", red_as("1, 1, 0, 1"));
    fs::File::open(desk.path("new")).unwrap().set_modified(modified).unwrap();
    fs::rename(desk.path("new"), header).unwrap();
    view.shows([255, 255, 0]);

    desk.write("work/inc/colors.h", red_as("0, 0, 1, 1"));
    view.shows([0, 0, 255]);

    fs::remove_dir_all(desk.path("work")).unwrap();
    view.says("cannot read `a.psh`");
    desk.write("work/inc/colors.h", red_as("1, 0, 1, 1"));
    desk.write("work/a.psh", SHADER);
    view.shows([255, 0, 255]);
}

#[test]
fn a_saved_parameter_camera_or_time_builds_and_uploads_nothing() {
    let scene = |rest: &str| format!("mesh.shape = 'cube'\ntextures.base = 'base.png'\n{rest}");
    let textured = HLSL.replace("return tint", "return tex2D(s, 0) * tint");
    let source =
        format!("texture base; sampler s = sampler_state {{ Texture = <base>; }};{textured}");
    let desk = Desk::with(&[("a.fx", &source), ("a.toml", &scene(""))]);
    image::RgbaImage::from_pixel(2, 2, [255; 4].into()).save(desk.path("base.png")).unwrap();
    let view = View::open(&desk, "", "a.fx --time 0");
    view.shows([255, 0, 0]);
    desk.write(
        "a.toml",
        scene("parameters.tint = [0, 1, 0, 1]\ncamera.eye = [1, 1, -3]\ntime = 2"),
    );
    view.shows([0, 255, 0]);
    view.says("new pipelines 0, textures 0, meshes 0");
    desk.write("a.fx", source.replace("* tint", "* tint.gggg"));
    view.shows([255; 3]);
    view.says("new pipelines 1, textures 0, meshes 0");
}

#[test]
fn time_runs_a_drag_orbits_and_keys_pick() {
    let second = "float4 white() : COLOR { return 1; }
        technique U { pass { PixelShader = compile ps_2_0 white(); } }";
    let desk = Desk::with(&[("a.fx", &(HLSL.to_owned() + second))]);
    let view = View::open(&desk, "", "a.fx --mesh quad --time 0");
    view.shows([255, 0, 0]);
    view.xdotool("search --name paused windowfocus --sync mousemove 10 200 key space");
    view.shows([255, 0, 255]);

    // From behind, the quad is culled.
    view.xdotool("mousedown 1 mousemove 250 200 mousemove 460 200 mouseup 1");
    view.shows([204; 3]);
    assert_eq!(desk.read("out"), "", "a drag is no click");
    view.xdotool("key m");
    view.shows([255, 0, 255]);
    view.xdotool("key space key r");
    view.shows([255, 0, 0]);
    view.xdotool("key t");
    view.shows([255; 3]);
    view.xdotool("search --sync --name U,.sphere");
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
