//! `rephase view`

mod screen;

use std::path::PathBuf;
use std::time::{Duration, Instant};

use anyhow::{Context, Result};
use rephase::{Code, Diagnostic, Frame, PhaseAlpha, Severity, cpu, gpu};
use screen::{Placement, Screen};
use winit::application::ApplicationHandler;
use winit::dpi::PhysicalSize;
use winit::event::{ElementState, KeyEvent, MouseButton, WindowEvent};
use winit::event_loop::{ActiveEventLoop, ControlFlow, EventLoop};
use winit::keyboard::{Key, NamedKey};
use winit::window::{Window, WindowId};

use crate::common::backend::{self, Backend};
use crate::common::flags::DrawFlags;
use crate::common::input::{self, Input};
use crate::common::output;
use crate::common::report::{Reporter, Usage};
use crate::common::watch::Watch;

/// How often the files are looked at, and a picture that did not reach the screen is tried again.
const TICK: Duration = Duration::from_millis(80);
/// A small picture is shown at a whole multiple of its size up to this, and a large one shrunk.
const WINDOW_SIDES: [u32; 2] = [512, 1400];

/// Show a shader or an effect in a window that follows every save
#[derive(clap::Args)]
#[command(after_help = "\
In the window: A toggles the alpha reset, S saves a PNG, a click prints that pixel's trace, Esc quits.

Example:
  rephase view shaders/ripple.psh")]
pub struct Args {
    /// Use this back end or fail [default: the best adapter]
    #[arg(long, ignore_case = true)]
    backend: Option<Backend>,
    #[command(flatten)]
    flags: DrawFlags,
}

struct Viewer {
    args: Args,
    reporter: Reporter,
    watch: Watch,
    /// The working folder, which is entered again in case it was removed and made anew.
    folder: PathBuf,
    next_tick: Instant,
    /// The last good picture.
    shown: Option<(Frame, gpu::Canvas)>,
    screen: Option<Screen>,
    pointer: [f32; 2],
    outcome: Result<()>,
}

pub fn run(args: Args, reporter: &Reporter) -> Result<()> {
    let is_file = !input::is_standard_stream(&args.flags.input);
    anyhow::ensure!(is_file, Usage("`view` follows a file; for standard input, use `run`".into()));
    anyhow::ensure!(
        args.backend != Some(Backend::Cpu),
        Usage("a window needs an adapter; use `run --backend cpu`".into())
    );
    input::read(&args.flags.input)?;
    let event_loop = EventLoop::new().map_err(|_| {
        let error = Diagnostic::new(
            Severity::Error,
            Code::Adapter,
            "there is no display to open a window on",
        );
        rephase::Error::from(
            error.with_help("`rephase run` draws the same picture into a PNG, and needs none"),
        )
    })?;
    let mut viewer = Viewer {
        watch: Watch::new(&args.flags.shader.include_folders),
        folder: std::env::current_dir().unwrap_or_default(),
        next_tick: Instant::now(),
        args,
        reporter: *reporter,
        shown: None,
        screen: None,
        pointer: [0.0; 2],
        outcome: Ok(()),
    };
    event_loop.run_app(&mut viewer).context("the window failed")?;
    viewer.outcome
}

impl Viewer {
    /// Reads everything again, and watches all that was read or missed.
    fn load(&mut self) -> Result<Frame> {
        let flags = &self.args.flags;
        self.watch = Watch::new(&flags.shader.include_folders);
        let mut input = Input::new(&flags.input, &flags.shader);
        input.watch = Some(&self.watch);
        input.frame(flags, &self.reporter)
    }

    fn open(&mut self, event_loop: &ActiveEventLoop) -> Result<()> {
        let frame = self.load();
        let size = frame.as_ref().map_or([WINDOW_SIDES[0]; 2], Frame::size);
        let longest = size[0].max(size[1]);
        let [width, height] = size.map(|side| {
            (side * (WINDOW_SIDES[0] / longest).max(1) / longest.div_ceil(WINDOW_SIDES[1])).max(1)
        });
        let attributes = Window::default_attributes()
            .with_title("rephase")
            .with_inner_size(PhysicalSize::new(width, height));
        let window = event_loop.create_window(attributes).context("cannot open a window")?;
        let screen = Screen::new(event_loop, window, Backend::backends(self.args.backend))?;
        self.reporter.status(
            Code::Adapter,
            &format!(
                "drawing with {}",
                backend::describe(&screen.renderer.device().adapter_info())
            ),
        );
        self.reporter.status(
            Code::Adapter,
            "A: alpha reset on or off, S: save a PNG, click: trace a pixel, Esc: quit",
        );
        self.screen = Some(screen);
        self.show(frame);
        Ok(())
    }

    fn show(&mut self, frame: Result<Frame>) {
        let Some(screen) = &self.screen else { return };
        let drawn = frame.and_then(|frame| {
            let canvas = screen.renderer.prepare(&frame)?;
            canvas.draw()?;
            Ok((frame, canvas))
        });
        let state = match (&drawn, self.args.flags.shader.phase_alpha) {
            (Err(_), _) => "error; see the terminal",
            (_, PhaseAlpha::Keep) => "alpha kept",
            _ => "alpha reset",
        };
        screen
            .window
            .set_title(&format!("{} ({state}) - rephase", self.args.flags.input.display()));
        screen.window.request_redraw();
        match drawn {
            Ok(drawn) => self.shown = Some(drawn),
            Err(error) => drop(self.reporter.failure(&error)),
        }
    }

    fn reload(&mut self) {
        let frame = self.load();
        self.show(frame);
    }

    fn toggle_alpha(&mut self) {
        let mode = &mut self.args.flags.shader.phase_alpha;
        *mode = if *mode == PhaseAlpha::Zero { PhaseAlpha::Keep } else { PhaseAlpha::Zero };
        self.reload();
    }

    /// Each save takes the next free number, so that none replaces anything.
    fn save(&self) -> Result<()> {
        let Some((_, canvas)) = &self.shown else { return Ok(()) };
        let stem = input::stem_of(&self.args.flags.input);
        let path = (1..u32::MAX)
            .map(|number| PathBuf::from(format!("{stem}.{number}.png")))
            .find(|path| !path.exists())
            .unwrap_or_default();
        output::replace(&path, &canvas.read()?.to_png()?)?;
        self.reporter.status(Code::File, &format!("saved {}", path.display()));
        Ok(())
    }

    fn trace(&self) -> Result<()> {
        let Some(((frame, _), screen)) = self.shown.as_ref().zip(self.screen.as_ref()) else {
            return Ok(());
        };
        let Placement { corner, scale } = screen.place(frame.size());
        let [x, y] = [0, 1].map(|axis| (self.pointer[axis] - corner[axis]) / scale);
        // A click beside the picture means nothing.
        match cpu::trace(frame, x as u32, y as u32) {
            Ok(trace) if x >= 0.0 && y >= 0.0 => output::print(format!("{trace}\n\n").as_bytes()),
            _ => Ok(()),
        }
    }

    fn handle(&mut self, event_loop: &ActiveEventLoop, event: WindowEvent) -> Result<()> {
        let Some(screen) = &mut self.screen else { return Ok(()) };
        match event {
            WindowEvent::CloseRequested | WindowEvent::Destroyed => event_loop.exit(),
            WindowEvent::Resized(_) => {
                screen.fit_to_window();
                screen.window.request_redraw();
            }
            WindowEvent::RedrawRequested => {
                screen.present(self.shown.as_ref().map(|(_, canvas)| canvas.texture()))?;
            }
            WindowEvent::CursorMoved { position, .. } => self.pointer = position.into(),
            WindowEvent::MouseInput {
                state: ElementState::Pressed,
                button: MouseButton::Left,
                ..
            } => self.trace()?,
            WindowEvent::KeyboardInput {
                event: KeyEvent { logical_key, state: ElementState::Pressed, repeat: false, .. },
                is_synthetic: false,
                ..
            } => match logical_key.as_ref() {
                Key::Character("a" | "A") => self.toggle_alpha(),
                Key::Character("s" | "S") => self.save()?,
                Key::Character("q" | "Q") | Key::Named(NamedKey::Escape) => event_loop.exit(),
                _ => {}
            },
            _ => {}
        }
        Ok(())
    }
}

impl ApplicationHandler for Viewer {
    fn resumed(&mut self, event_loop: &ActiveEventLoop) {
        if self.screen.is_none() {
            self.outcome = self.open(event_loop).inspect_err(|_| event_loop.exit());
        }
    }

    fn about_to_wait(&mut self, event_loop: &ActiveEventLoop) {
        if Instant::now() >= self.next_tick {
            let _ = std::env::set_current_dir(&self.folder);
            if self.watch.was_saved() {
                self.reload();
            }
            self.screen.iter().for_each(Screen::retry);
            self.next_tick = Instant::now() + TICK;
        }
        event_loop.set_control_flow(ControlFlow::WaitUntil(self.next_tick));
    }

    fn window_event(&mut self, event_loop: &ActiveEventLoop, _: WindowId, event: WindowEvent) {
        if let Err(error) = self.handle(event_loop, event) {
            self.reporter.failure(&error);
        }
    }

    /// The surface must go while its display is still there.
    fn exiting(&mut self, _: &ActiveEventLoop) {
        (self.shown, self.screen) = (None, None);
    }
}
