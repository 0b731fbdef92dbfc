//! An open window: what it draws, and what its keys and the pointer do.

use std::path::PathBuf;
use std::sync::Arc;

use anyhow::{Context, Result};
use rephase::{Code, Frame, cpu, gpu, wgpu};
use winit::dpi::PhysicalSize;
use winit::event::{ElementState, KeyEvent, MouseButton, MouseScrollDelta, WindowEvent};
use winit::event_loop::ActiveEventLoop;
use winit::keyboard::{Key, NamedKey};
use winit::window::Window;

use super::motion::{Clock, Orbit};
use super::screen::{Placement, Screen};
use super::subject::Subject;
use super::{Args, CONTROLS};
use crate::common::backend::{self, Backend};
use crate::common::report::Reporter;
use crate::common::{input, output, watchdog};

/// A small picture is shown at a whole multiple of its size, up to this.
const USUAL_SIDE: u32 = 512;
/// A large one is shrunk to within this.
const LONGEST_SIDE: u32 = 1400;
/// What a touchpad scrolls for one line of a wheel.
const PIXELS_PER_LINE: f64 = 40.0;

pub struct Viewer {
    subject: Subject,
    reporter: Reporter,
    /// The last good picture.
    shown: Option<Shown>,
    screen: Screen,
    clock: Clock,
    orbit: Orbit,
    has_error: bool,
}

struct Shown {
    frame: Arc<Frame>,
    canvas: gpu::Canvas,
    /// The scene's own time, which the clock runs on from.
    start: f64,
}

impl Viewer {
    pub fn open(event_loop: &ActiveEventLoop, args: &Args, reporter: Reporter) -> Result<Self> {
        let mut subject = Subject::new(args.flags.clone());
        let frame = subject.load(reporter);
        let size = window_size(frame.as_ref().map_or([USUAL_SIDE; 2], Frame::size));
        let attributes = Window::default_attributes().with_title("rephase").with_inner_size(size);
        let window = event_loop.create_window(attributes).context("cannot open a window")?;
        let screen = Screen::new(event_loop, window, Backend::backends(args.backend))?;
        let adapter = backend::describe(&screen.renderer.device().adapter_info());
        reporter.status(Code::Adapter, &format!("drawing with {adapter}"));
        reporter.status(Code::Adapter, CONTROLS);
        let (clock, orbit) = (Clock::new(args.flags.scene.time.is_none()), Orbit::default());
        let mut viewer =
            Self { subject, reporter, shown: None, screen, clock, orbit, has_error: false };
        viewer.show(frame);
        Ok(viewer)
    }

    pub fn tick(&mut self) {
        if self.subject.was_saved() {
            self.reload();
        }
        self.screen.retry();
    }

    fn reload(&mut self) {
        let frame = self.subject.load(self.reporter);
        self.show(frame);
    }

    fn show(&mut self, frame: Result<Frame>) {
        let drawn = frame.and_then(|frame| self.take(frame)).and_then(|()| {
            self.draw()?;
            if let Some(Shown { frame, canvas, .. }) = &self.shown {
                self.reporter.report(&frame.diagnose(&canvas.read()?));
            }
            Ok(())
        });
        self.has_error = drawn.map_err(|error| self.reporter.failure(&error)).is_err();
        self.set_title();
    }

    /// Keeps all that the last frame left on the adapter and this one can use.
    fn take(&mut self, frame: Frame) -> Result<()> {
        self.reporter.report(&self.screen.renderer.warnings(&frame));
        let (start, frame) = (frame.time(), Arc::new(frame));
        match &mut self.shown {
            Some(shown) => {
                let gpu::Rebuilt { pipelines, textures, meshes, .. } =
                    shown.canvas.update(&frame)?;
                let counts = format!("pipelines {pipelines}, textures {textures}, meshes {meshes}");
                self.reporter.status(Code::Adapter, &format!("drawn again; new {counts}"));
                (shown.frame, shown.start) = (frame, start);
            }
            none => {
                let canvas = self.screen.renderer.prepare(&frame)?;
                *none = Some(Shown { frame, canvas, start });
            }
        }
        self.orbit.start_over();
        Ok(())
    }

    pub fn is_moving(&self) -> bool {
        let is_animated = |shown: &Shown| self.clock.is_running() && shown.frame.is_animated();
        self.shown.as_ref().is_some_and(|shown| is_animated(shown) || self.orbit.has_moved())
    }

    pub fn move_on(&mut self) {
        if let Err(error) = self.draw() {
            self.reporter.failure(&error);
            // Or the next picture would fail in the same way.
            (self.shown, self.has_error) = (None, true);
            self.set_title();
        }
    }

    /// Draws at the clock's time, from where the camera has been moved to.
    fn draw(&mut self) -> Result<()> {
        let Some(Shown { frame, canvas, start }) = &mut self.shown else { return Ok(()) };
        // The watchdog keeps a share of a frame that was slow, until it has its verdict.
        let Some(own) = Arc::get_mut(frame) else { return Ok(()) };
        own.set("time", (*start + self.clock.seconds()) as f32)?;
        self.orbit.apply(own);
        canvas.update(frame)?;
        self.screen.window.request_redraw();
        watchdog::guard(frame, self.reporter, || {
            canvas.draw()?;
            self.screen.renderer.device().poll(wgpu::PollType::wait_indefinitely())?;
            Ok(())
        })
    }

    fn set_title(&self) {
        let mut picks = self.subject.picks();
        picks.extend((!self.clock.is_running()).then_some("paused"));
        picks.extend(self.has_error.then_some("error; see the terminal"));
        let input = self.subject.flags.input.display();
        self.screen.window.set_title(&format!("{input} ({}) - rephase", picks.join(", ")));
    }

    /// Each save takes the next free number, so that none replaces anything.
    fn save(&self) -> Result<()> {
        let Some(shown) = &self.shown else { return Ok(()) };
        let stem = input::stem_of(&self.subject.flags.input);
        let path = (1..u32::MAX)
            .map(|number| PathBuf::from(format!("{stem}.{number}.png")))
            .find(|path| !path.exists())
            .unwrap_or_default();
        output::replace(&path, &shown.canvas.read()?.to_png()?)?;
        self.reporter.status(Code::File, &format!("saved {}", path.display()));
        Ok(())
    }

    fn trace(&self) -> Result<()> {
        let Some(Shown { frame, .. }) = &self.shown else { return Ok(()) };
        let Placement { corner, scale } = self.screen.place(frame.size());
        let [x, y] = [0, 1].map(|axis| (self.orbit.pointer[axis] as f32 - corner[axis]) / scale);
        let [width, height] = frame.size().map(|side| 0.0..side as f32);
        // A click beside the picture means nothing.
        if !width.contains(&x) || !height.contains(&y) {
            return Ok(());
        }
        output::print(format!("{}\n\n", cpu::trace(frame, x as u32, y as u32)?).as_bytes())
    }

    pub fn handle(&mut self, event_loop: &ActiveEventLoop, event: WindowEvent) -> Result<()> {
        match event {
            WindowEvent::CloseRequested | WindowEvent::Destroyed => event_loop.exit(),
            WindowEvent::Resized(_) => {
                self.screen.fit_to_window();
                self.screen.window.request_redraw();
            }
            WindowEvent::RedrawRequested => {
                self.screen.present(self.shown.as_ref().map(|shown| shown.canvas.texture()))?;
            }
            WindowEvent::CursorMoved { position, .. } => self.orbit.point_at(position.into()),
            WindowEvent::MouseWheel { delta, .. } => self.orbit.scroll(match delta {
                MouseScrollDelta::LineDelta(_, lines) => lines.into(),
                MouseScrollDelta::PixelDelta(pixels) => pixels.y / PIXELS_PER_LINE,
            }),
            WindowEvent::MouseInput { state, button: MouseButton::Left, .. } => match state {
                ElementState::Pressed => self.orbit.press(),
                ElementState::Released if self.orbit.release() => self.trace()?,
                ElementState::Released => {}
            },
            WindowEvent::KeyboardInput {
                event: KeyEvent { logical_key, state: ElementState::Pressed, repeat: false, .. },
                is_synthetic: false,
                ..
            } => match logical_key.as_ref() {
                Key::Character("q" | "Q") | Key::Named(NamedKey::Escape) => event_loop.exit(),
                Key::Named(NamedKey::Space) => {
                    self.clock.toggle();
                    self.set_title();
                }
                Key::Character("s" | "S") => self.save()?,
                Key::Character(letter) => self.pick(letter),
                _ => {}
            },
            _ => {}
        }
        Ok(())
    }

    fn pick(&mut self, letter: &str) {
        match letter {
            "a" | "A" => self.subject.toggle_alpha(),
            "m" | "M" => self.subject.next_mesh(),
            "t" | "T" => self.subject.next_technique(),
            "r" | "R" => {
                self.clock = Clock::new(self.clock.is_running());
                self.orbit.reset();
            }
            _ => return,
        }
        self.reload();
    }
}

fn window_size([width, height]: [u32; 2]) -> PhysicalSize<u32> {
    let longest = width.max(height);
    let (enlarged, shrunk) = ((USUAL_SIDE / longest).max(1), longest.div_ceil(LONGEST_SIDE));
    [width, height].map(|side| (side * enlarged / shrunk).max(1)).into()
}
