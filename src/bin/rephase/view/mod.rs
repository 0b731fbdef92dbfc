//! `rephase view`: the event loop of the window.

mod motion;
mod screen;
mod subject;
mod viewer;

use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};
use rephase::{Code, Diagnostic, Severity};
use viewer::Viewer;
use winit::application::ApplicationHandler;
use winit::event::WindowEvent;
use winit::event_loop::{ActiveEventLoop, ControlFlow, EventLoop};
use winit::window::WindowId;

use crate::common::backend::Backend;
use crate::common::flags::DrawFlags;
use crate::common::input;
use crate::common::report::{Reporter, Usage};

/// How often the files are looked at, and a picture that did not reach the screen is tried again.
const TICK: Duration = Duration::from_millis(80);
/// The least time between two pictures of something that moves.
const FRAME_TIME: Duration = Duration::from_millis(16);

const CONTROLS: &str = "drag: orbit, wheel: zoom, click: trace a pixel, Space: pause, R: reset, \
    M: next mesh, T: next technique, A: alpha reset on or off, S: save a PNG, Esc: quit";

/// Show a shader or an effect in a window that follows every save
#[derive(clap::Args)]
#[command(after_help = format!("\
In the window, {CONTROLS}. With --time, it starts paused.

Examples:
  rephase view shaders/ripple.psh
  rephase view phong.fx --mesh torus"))]
pub struct Args {
    /// Draw with this or fail; a window cannot use cpu [default: the best adapter]
    #[arg(long, ignore_case = true)]
    backend: Option<Backend>,
    #[command(flatten)]
    flags: DrawFlags,
}

struct App {
    args: Args,
    reporter: Reporter,
    viewer: Option<Viewer>,
    next_tick: Instant,
    next_frame: Instant,
    outcome: Result<()>,
}

pub fn run(args: Args, reporter: Reporter) -> Result<()> {
    let is_file = !input::is_standard_stream(&args.flags.input);
    ensure!(is_file, Usage("`view` follows a file; for standard input, use `run`".into()));
    ensure!(
        args.backend != Some(Backend::Cpu),
        Usage("a window needs an adapter; use `run --backend cpu`".into())
    );
    input::read(&args.flags.input)?;
    let event_loop = EventLoop::new().map_err(|_| {
        let message = "there is no display to open a window on";
        let help = "`rephase run` draws the same picture into a PNG, and needs none";
        rephase::Error::from(
            Diagnostic::new(Severity::Error, Code::Adapter, message).with_help(help),
        )
    })?;
    let now = Instant::now();
    let mut app =
        App { args, reporter, viewer: None, next_tick: now, next_frame: now, outcome: Ok(()) };
    event_loop.run_app(&mut app).context("the window failed")?;
    app.outcome
}

impl ApplicationHandler for App {
    fn resumed(&mut self, event_loop: &ActiveEventLoop) {
        if self.viewer.is_none() {
            let opened = Viewer::open(event_loop, &self.args, self.reporter);
            self.outcome =
                opened.map(|viewer| self.viewer = Some(viewer)).inspect_err(|_| event_loop.exit());
        }
    }

    fn about_to_wait(&mut self, event_loop: &ActiveEventLoop) {
        let Some(viewer) = &mut self.viewer else { return };
        let now = Instant::now();
        if now >= self.next_tick {
            viewer.tick();
            self.next_tick = Instant::now() + TICK;
        }
        if now >= self.next_frame && viewer.is_moving() {
            viewer.move_on();
            self.next_frame = now + FRAME_TIME;
        }
        let next = if viewer.is_moving() { self.next_frame } else { self.next_tick };
        event_loop.set_control_flow(ControlFlow::WaitUntil(next));
    }

    fn window_event(&mut self, event_loop: &ActiveEventLoop, _: WindowId, event: WindowEvent) {
        if let Some(Err(error)) =
            self.viewer.as_mut().map(|viewer| viewer.handle(event_loop, event))
        {
            self.reporter.failure(&error);
        }
    }

    /// The surface must go while its display is still there.
    fn exiting(&mut self, _: &ActiveEventLoop) {
        self.viewer = None;
    }
}
