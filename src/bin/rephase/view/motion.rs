//! What moves in the window without a file changing: the clock and the camera.

use std::time::Instant;

use rephase::Frame;

const DEGREES_PER_PIXEL: f64 = 0.4;
const ZOOM_PER_LINE: f64 = 1.1;
const MOST_LINES: f64 = 30.0;
/// A press that moves no further than this is a click.
const CLICK_PIXELS: f64 = 3.0;

/// The seconds that have run, with the pauses left out.
pub struct Clock {
    before: f64,
    running_since: Option<Instant>,
}

impl Clock {
    pub fn new(is_running: bool) -> Self {
        Self { before: 0.0, running_since: is_running.then(Instant::now) }
    }

    pub fn is_running(&self) -> bool {
        self.running_since.is_some()
    }

    pub fn seconds(&self) -> f64 {
        self.before + self.running_since.map_or(0.0, |since| since.elapsed().as_secs_f64())
    }

    pub fn toggle(&mut self) {
        *self = Self { before: self.seconds(), ..Self::new(!self.is_running()) };
    }
}

/// Turns the pointer's moves into those of the camera.
#[derive(Default)]
pub struct Orbit {
    pub pointer: [f64; 2],
    /// How far the pointer has moved since the button went down, if it is down.
    dragged: Option<f64>,
    wanted: Swing,
    /// What the frame has of it.
    applied: Swing,
}

/// A move away from the scene's own camera.
#[derive(Clone, Copy, Default, PartialEq)]
struct Swing {
    /// In degrees.
    yaw: f64,
    pitch: f64,
    /// In lines of the wheel.
    zoom: f64,
}

impl Orbit {
    pub fn press(&mut self) {
        self.dragged = Some(0.0);
    }

    /// Whether it was a click.
    pub fn release(&mut self) -> bool {
        self.dragged.take().is_some_and(|pixels| pixels <= CLICK_PIXELS)
    }

    pub fn point_at(&mut self, pointer: [f64; 2]) {
        let [right, down] = [0, 1].map(|axis| pointer[axis] - self.pointer[axis]);
        self.pointer = pointer;
        let Some(pixels) = &mut self.dragged else { return };
        *pixels += right.hypot(down);
        if *pixels > CLICK_PIXELS {
            // The mesh follows the pointer, so the eye goes the other way.
            self.wanted.yaw -= right * DEGREES_PER_PIXEL;
            self.wanted.pitch = (self.wanted.pitch + down * DEGREES_PER_PIXEL).clamp(-90.0, 90.0);
        }
    }

    pub fn scroll(&mut self, lines: f64) {
        self.wanted.zoom = (self.wanted.zoom + lines).clamp(-MOST_LINES, MOST_LINES);
    }

    pub fn has_moved(&self) -> bool {
        self.wanted != self.applied
    }

    /// A new frame has the scene's own camera, and gets the whole move again.
    pub fn start_over(&mut self) {
        self.applied = Swing::default();
    }

    pub fn reset(&mut self) {
        self.wanted = Swing::default();
    }

    pub fn apply(&mut self, frame: &mut Frame) {
        if self.has_moved() {
            let (from, to) = (self.applied, self.wanted);
            let zoom = ZOOM_PER_LINE.powf(to.zoom - from.zoom);
            frame.orbit(to.yaw - from.yaw, to.pitch - from.pitch, zoom);
            self.applied = to;
        }
    }
}
