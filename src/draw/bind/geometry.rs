//! Decides what each pass draws on, and finds the scene's mesh, camera and vertex shader.

use super::pictures::asking_file;
use super::{Binder, Guest, Step};
use crate::effect::{Effect, Parameter, Selected};
use crate::ir::semantic::ShaderKind;
use crate::text::diagnostic::words::quoted;
use crate::text::diagnostic::{Code, Diagnostic, Draft, Error};
use crate::text::{ParseOptions, limits};

/// What a pass draws.
#[derive(Clone, Copy, Debug, Default, Eq, PartialEq)]
pub enum Ground {
    /// The whole target, with no vertex shader even if the pass has one.
    #[default]
    Quad,
    /// The same quad, through the pass's vertex shader.
    ShadedQuad,
    /// The quad of a script's `Draw=Buffer`, through the vertex shader, which sees to the half pixel.
    Screen,
    /// The scene's mesh or a stand-in, under Direct3D's own defaults.
    Mesh,
}

impl Binder<'_> {
    pub(super) fn has_vertex_shader(&self) -> bool {
        let mut programs = self.effect.programs.iter();
        self.guest.is_some() || programs.any(|program| program.kind == ShaderKind::Vertex)
    }

    pub fn is_ps1(&self, selected: Selected) -> bool {
        matches!(selected, Selected::Program(index) if self.program(index).listed.is_some())
    }

    pub(super) fn ground(&self, step: &Step) -> Ground {
        let scene = self.scene;
        let is_guest = step.vertex == Selected::Program(self.effect.programs.len());
        let can_do_without = self.is_ps1(step.pixel) && !is_guest;
        let is_screen = step.draws_buffer && (self.has_targets() || !scene.has_mesh());
        if scene.has_mesh() && !is_screen {
            Ground::Mesh
        } else if step.vertex == Selected::FixedFunction
            || scene.has_inputs()
            || can_do_without && (scene.is_from_file || self.obstacle(step.vertex).is_some())
        {
            Ground::Quad
        } else if is_screen {
            Ground::Screen
        } else if scene.is_from_file {
            Ground::ShadedQuad
        } else {
            Ground::Mesh
        }
    }

    /// Says so where the pass has a vertex shader and it does not run.
    pub fn note_idle_vertex_shader(&mut self, step: &Step) {
        if step.ground != Ground::Quad || step.vertex == Selected::FixedFunction {
            return;
        }
        let help = match self.obstacle(step.vertex) {
            Some(why) => format!("the pass {why}"),
            None if self.scene.has_inputs() => "to run it, leave out `[inputs]`".to_owned(),
            None => "to run it, give a mesh: `--mesh sphere`, or `[mesh]` in the scene".to_owned(),
        };
        let note =
            Draft::note(Code::State, step.span, "the vertex shader is replaced by a plain quad");
        self.say_draft(note.help(help));
    }

    /// Reads the vertex shader that the scene names. Its parameters join the effect's.
    pub(super) fn read_guest(&mut self) -> Result<(), Error> {
        let Some(named) = &self.scene.vertex_shader else { return Ok(()) };
        let fault = |why: String, help: &str| {
            let message = format!("the vertex shader's file {} {why}", quoted(&named.name));
            Error::from(
                Diagnostic::error(Code::Scene, message).at(named.at.clone()).with_help(help),
            )
        };
        let from = asking_file(named.at.as_ref());
        let file = self.resolver.read_up_to(&named.name, from, limits::SOURCE_BYTES + 1);
        let file = file.map_err(|why| fault(format!("cannot be read: {why}"), "check the name"))?;
        let options = ParseOptions {
            defines: self.effect.defines.clone(),
            wants_vertex_shader: true,
            ..ParseOptions::new(&file.name).resolver(self.resolver)
        };
        let mut guest = Effect::parse_with(&file.bytes, &options)?;
        let is_vertex = guest.is_single_shader() && guest.programs[0].kind == ShaderKind::Vertex;
        if !is_vertex {
            let why = "holds a pixel shader or an effect".to_owned();
            return Err(fault(why, "give a file that holds one vertex shader"));
        }
        let first_parameter = self.values.parameters.len();
        self.guest = Some(Guest { program: guest.programs.remove(0), first_parameter });
        for parameter in guest.parameters {
            self.values.add(Parameter { derived: None, ..parameter });
        }
        Ok(())
    }

    /// Reads the scene's mesh, and points the camera at it or at a stand-in.
    pub fn place_camera(&mut self) -> Result<(), Error> {
        if self.mesh.is_none() {
            self.mesh = self.scene.mesh(self.resolver)?;
        }
        self.values.camera = self.scene.camera(self.mesh.as_deref(), self.values.size)?;
        self.values.refresh();
        Ok(())
    }
}
