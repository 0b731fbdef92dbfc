//! An interpreter that draws frames with no graphics driver, and traces a pixel.
//!
//! It runs the parsed program itself and shares no arithmetic with the lowering, so each is a
//! witness for the other.
//!
//! ```
//! use rephase::{Effect, Frame, NoFiles, Options, Scene, cpu};
//!
//! let effect = Effect::parse("ps.1.4\ndef c0, 1, 0, 0, 1\nmov r0, c0")?;
//! let frame = Frame::new(&effect, &Scene::default(), &Options::default(), &NoFiles)?;
//! assert_eq!(cpu::render(&frame).rgba[..4], [255, 0, 0, 255]);
//! assert_eq!(cpu::trace(&frame, 0, 0)?.color(), [255, 0, 0, 255]);
//! # Ok::<(), rephase::Error>(())
//! ```

mod cube;
mod execute;
mod machine;
mod merge;
mod run;
mod sampler;
mod trace;

use machine::{Machine, Observer};
use merge::Target;
use rayon::prelude::*;
use run::COLUMNS;
pub use trace::{Trace, trace};

use crate::draw::frame::{Frame, Picture};

/// Draws a frame, on rayon's threads. The picture does not depend on their number.
pub fn render(frame: &Frame) -> Picture {
    let [width, height] = frame.size.map(|side| side as usize);
    let mut rgba = vec![0; 4 * width * height];
    let Some(quad) = frame.draws[0].quad() else {
        return Picture { width: frame.size[0], height: frame.size[1], rgba };
    };
    let bands = rgba.par_chunks_mut(2 * 4 * width).enumerate();
    let new_worker = || {
        (
            Machine::new(frame, &frame.draws[0], quad),
            vec![Target::cleared(frame); width.div_ceil(COLUMNS)],
        )
    };
    bands.with_min_len(8).for_each_init(new_worker, |(machine, targets), (band, bytes)| {
        targets.fill(Target::cleared(frame));
        draw_runs(machine, targets, [0, 2 * band], &mut ());
        for (row, bytes) in bytes.chunks_exact_mut(4 * width).enumerate() {
            for (target, bytes) in targets.iter().zip(bytes.chunks_mut(4 * COLUMNS)) {
                let pixels = bytes.as_chunks_mut().0.iter_mut().zip(&target.color[row * COLUMNS..]);
                pixels.for_each(|(bytes, pixel)| *bytes = pixel.to_le_bytes());
            }
        }
    });
    Picture { width: frame.size[0], height: frame.size[1], rgba }
}

/// Draws every pass into runs that lie side by side, from the pixel `corner` on.
fn draw_runs(
    machine: &mut Machine,
    targets: &mut [Target],
    corner: [usize; 2],
    observer: &mut impl Observer,
) {
    for draw in &machine.frame.draws {
        let Some(quad) = draw.quad() else { continue };
        machine.load(draw, quad);
        for (index, target) in targets.iter_mut().enumerate() {
            machine.shade([corner[0] + index * COLUMNS, corner[1]], observer);
            machine.merge(target, observer);
        }
    }
}
