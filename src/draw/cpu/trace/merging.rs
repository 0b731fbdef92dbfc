//! Notes what the tests and the blend do to one pixel.

use super::Step;
use crate::cpu::merge::{Event, Merger};
use crate::cpu::run::{Channel, Vector};
use crate::draw::frame::TargetFormat;
use crate::ir::options::Options;
use crate::ir::state::{Blend, Keyword, State};

pub struct Merging {
    lane: usize,
    /// Whether the pixel was still there after the last step.
    pub alive: bool,
    has_alpha_test: bool,
    /// What the stencil test found stored.
    stencil: Option<u8>,
}

fn equation(blend: Blend) -> String {
    format!("{} of {} and {}", blend.op.word(), blend.src.word(), blend.dest.word())
}

impl Merging {
    pub fn new(lane: usize, options: &Options) -> Self {
        Self { lane, alive: true, has_alpha_test: options.alpha_test.is_some(), stencil: None }
    }

    pub fn verdict(&self) -> &'static str {
        if self.alive { "passes" } else { "fails, so the pixel is discarded" }
    }

    pub fn step(
        &mut self,
        event: Event,
        merger: &Merger,
        state: &State,
        tile: &[Channel],
    ) -> Option<Step> {
        let lane = self.lane;
        let was_alive = std::mem::replace(&mut self.alive, merger.alive[lane] != 0);
        let of = |color: &Vector| color.each_ref().map(|channel| channel[lane]);
        Some(match event {
            Event::Written(output, format) => {
                let stored = match format {
                    TargetFormat::Unorm8 => {
                        tile[0][lane].to_le_bytes().map(|byte| f32::from(byte) / 255.0)
                    }
                    _ => std::array::from_fn(|channel| tile[channel][lane]),
                };
                let name =
                    if output == 0 { "target".to_owned() } else { format!("target {output}") };
                let remark =
                    if was_alive { self.written(state) } else { "keeps what it had".into() };
                Step {
                    wrote: vec![("pixel".into(), stored.map(Some))],
                    ..Step::said(&name, remark)
                }
            }
            Event::StencilWritten => {
                let (before, after) = (self.stencil?, tile[0][lane]);
                Step::said("stencil", format!("was {before}, is {after}"))
            }
            _ if !was_alive => return None,
            Event::StencilTest(stencil) => {
                let before = *self.stencil.insert(tile[0][lane] as u8);
                let [reference, before] =
                    [stencil.reference, before].map(|value| value & stencil.read_mask);
                let func = merger.stencil_face(&stencil, lane).func.word();
                let verdict = self.verdict();
                Step::said("stencil test", format!("{reference} {func} {before}: {verdict}"))
            }
            Event::DepthTest(func) => {
                let (depth, before, func) = (merger.depth[lane], tile[0][lane], func.word());
                let verdict = self.verdict();
                Step::said("depth test", format!("{depth:.4} {func} {before:.4}: {verdict}"))
            }
            Event::Blend([color, alpha]) => {
                let apart = if alpha == color {
                    String::new()
                } else {
                    format!(", for alpha {}", equation(alpha))
                };
                let remark = format!("{}{apart}, over {:.3?}", equation(color), of(&merger.stored));
                let color = of(&merger.blended).map(Some);
                Step { wrote: vec![("color".into(), color)], ..Step::said("blend", remark) }
            }
        })
    }

    /// Names the stages that were off, since they have no row of their own.
    fn written(&self, state: &State) -> String {
        let test = if self.has_alpha_test { "" } else { "; no alpha test" };
        let blend = if state.blending { "" } else { "; no blend" };
        format!("written{test}{blend}")
    }
}
