//! Draws frames with the back end that was asked for, or else with the best there is.

use std::sync::Arc;

use anyhow::Result;
use rephase::{Code, Error, Frame, Picture, cpu, gpu};

use crate::common::backend::{self, Backend};
use crate::common::report::Reporter;
use crate::common::watchdog;

pub struct Painter {
    /// With none, the interpreter draws.
    renderer: Option<gpu::Renderer>,
    reporter: Reporter,
}

impl Painter {
    pub fn open(choice: Option<Backend>, reporter: Reporter) -> Result<Self> {
        if choice == Some(Backend::Cpu) {
            return Ok(Self { renderer: None, reporter });
        }
        let renderer = match gpu::Renderer::open(Backend::backends(choice)) {
            Ok(renderer) => Some(renderer),
            Err(error) if choice.is_none() => {
                let why = &error.diagnostics()[0];
                let (why, cure) = (&why.message, why.help.concat());
                let line = format!("{why}, so the CPU interpreter draws; for an adapter, {cure}");
                reporter.status(Code::Adapter, &line);
                None
            }
            Err(error) => {
                let help = "`rephase adapters` lists the other back ends, \
                            and `--backend cpu` always works";
                return Err(Error::from(error.diagnostics()[0].clone().with_help(help)).into());
            }
        };
        Ok(Self { renderer, reporter })
    }

    pub fn name(&self) -> String {
        match &self.renderer {
            Some(renderer) => backend::describe(&renderer.device().adapter_info()),
            None => "the interpreter (cpu)".to_owned(),
        }
    }

    pub fn warnings(&self, frame: &Frame) -> Vec<rephase::Diagnostic> {
        self.renderer.as_ref().map(|renderer| renderer.warnings(frame)).unwrap_or_default()
    }

    pub fn draw(&self, frame: &Arc<Frame>) -> Result<Picture, Error> {
        let Some(renderer) = &self.renderer else { return cpu::try_render(frame) };
        // Most endless loops are endless at every pixel, so one shows it before the adapter is stuck.
        if watchdog::has_loop(frame) {
            let [width, height] = frame.size();
            cpu::trace(frame, width / 2, height / 2)?;
        }
        watchdog::guard(frame, self.reporter, || renderer.render(frame))
    }

    /// An endless loop on an adapter would end the whole run, so the interpreter tries loops first.
    pub fn draw_one_of_many(&self, frame: &Arc<Frame>) -> Result<Picture, Error> {
        if self.renderer.is_some() && watchdog::has_loop(frame) {
            cpu::try_render(frame)?;
        }
        self.draw(frame)
    }
}
