//! What can change in a finished frame: the time, the camera and the parameters.

use super::Frame;
use crate::draw::bind::Ground;
use crate::scene::camera::Meaning;
use crate::scene::{Scene, Value};
use crate::text::diagnostic::words::quoted;
use crate::text::diagnostic::{Code, Diagnostic, Error};

impl Frame {
    /// Changes `time`, a key of `camera` or one of `parameters`, as [`Scene::set`] would. Nothing is
    /// translated again, and updating a canvas then only writes uniforms.
    ///
    /// # Errors
    /// For any other key, for a value that does not fit, and for a parameter that picks a shader or
    /// a state: that needs a new frame. The frame then stays as it was.
    pub fn set(&mut self, key: &str, value: impl Into<Value>) -> Result<(), Error> {
        let mut scene = Scene::default();
        scene.set(key, value)?;
        if let [given] = &scene.parameters[..] {
            self.values.change(given)?;
        } else if key == "time" {
            self.values.time = scene.time;
        } else if key.starts_with("camera.") {
            self.values.camera = scene.camera_over(self.values.camera)?;
        } else {
            let error =
                Diagnostic::error(Code::Scene, format!("{} is built into a frame", quoted(key)));
            return Err(error.with_help("set it in the scene, and make a new frame").into());
        }
        self.refresh();
        Ok(())
    }

    /// Moves the eye around what it looks at: by degrees to the right and upwards, and `zoom` times
    /// as near. It stops short of the poles.
    pub fn orbit(&mut self, yaw: f64, pitch: f64, zoom: f64) {
        let moved = self.values.camera.orbited(yaw, pitch, zoom);
        if moved.check().is_ok() {
            self.values.camera = moved;
            self.refresh();
        }
    }

    fn refresh(&mut self) {
        self.values.refresh();
        self.draws.iter_mut().for_each(|draw| draw.fill_uniforms(&self.values));
    }

    /// The scene's time, in seconds.
    pub fn time(&self) -> f64 {
        self.values.time
    }

    /// Whether anything that is drawn follows the time.
    pub fn is_animated(&self) -> bool {
        let follows_time = |index: usize| {
            self.values.follows[index].as_ref().is_some_and(|found| found.meaning == Meaning::Time)
        };
        self.used_parameters().into_iter().any(follows_time)
    }

    /// Whether a pass draws a mesh under the camera.
    pub fn has_mesh(&self) -> bool {
        self.draws.iter().any(|draw| draw.step.ground == Ground::Mesh)
    }
}
