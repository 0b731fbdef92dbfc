//! Ends the command when a shader's loop keeps an adapter busy for good.
//!
//! A draw cannot be called off, and a long one may be honest work. So once a draw with a loop is
//! slow, the interpreter draws the same frame, since it can tell the two apart.

use std::sync::Arc;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::{Duration, Instant};

use rephase::naga::{Block, Statement};
use rephase::{Code, Diagnostic, Error, Frame, Severity, cpu};

use super::report::Reporter;

const SLOW: Duration = Duration::from_secs(2);
/// Where the interpreter does finish, the adapter gets this and ten times the interpreter's time.
const GRACE: Duration = Duration::from_secs(30);

/// Runs `draw`, which must wait for the adapter. If that would never end, the process exits.
pub fn guard<T>(frame: &Arc<Frame>, reporter: Reporter, draw: impl FnOnce() -> T) -> T {
    if !has_loop(frame) {
        return draw();
    }
    let ((drawing, over), shared, start) = (mpsc::channel(), frame.clone(), Instant::now());
    let watcher = std::thread::spawn(move || {
        if let Some(error) = verdict(&shared, &over) {
            reporter.report(error.diagnostics());
            std::process::exit(1);
        }
    });
    let drawn = draw();
    drop(drawing);
    // After a slow draw the interpreter may have far to go, and is left to it.
    if start.elapsed() < SLOW {
        drop(watcher.join());
    }
    drawn
}

fn verdict(frame: &Frame, over: &Receiver<()>) -> Option<Error> {
    let outlasts = |time| (over.recv_timeout(time) == Err(RecvTimeoutError::Timeout)).then_some(());
    outlasts(SLOW)?;
    let start = Instant::now();
    if let Err(endless) = cpu::try_render(frame) {
        return outlasts(Duration::ZERO).map(|()| endless);
    }
    outlasts(GRACE + 10 * start.elapsed())?;
    let message = "the adapter does not finish a picture that the interpreter has drawn";
    let help = "a loop may end on one and not on the other; `--backend cpu` gives the picture";
    Some(Diagnostic::new(Severity::Error, Code::Device, message).with_help(help).into())
}

pub fn has_loop(frame: &Frame) -> bool {
    frame.stages().map(|stage| stage.module()).any(|module| {
        let entries = module.entry_points.iter().map(|entry| &entry.function);
        let mut functions = module.functions.iter().map(|(_, function)| function).chain(entries);
        functions.any(|function| loops(&function.body))
    })
}

fn loops(block: &Block) -> bool {
    block.iter().any(|statement| match statement {
        Statement::Loop { .. } => true,
        Statement::Block(inner) => loops(inner),
        Statement::If { accept, reject, .. } => loops(accept) || loops(reject),
        Statement::Switch { cases, .. } => cases.iter().any(|case| loops(&case.body)),
        _ => false,
    })
}
