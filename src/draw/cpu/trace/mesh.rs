//! Follows a pixel through the fragments of a mesh, and a vertex through its stage.

use naga::ScalarKind;

use super::merging::Merging;
use super::statements::{Statements, entry, number};
use super::{Entry, Fragment, Pass, Step, uniforms};
use crate::cpu::evaluate::{Evaluator, Port, Watch, Watcher, Wire};
use crate::cpu::merge::{self, Merger};
use crate::cpu::mesh::{self, Band, Observer, Painter, Ready, Stage, lane_alone};
use crate::cpu::run::{Channel, Lanes};
use crate::cpu::target::Tiles;
use crate::ir::layout;
use crate::ir::state::State;
use crate::text::diagnostic::Error;

/// Of the fragments of one pass, the first and the last so many are shown.
const SHOWN_AT_EACH_END: usize = 6;

struct Recorder<'a> {
    lane: usize,
    layout: &'a layout::Layout,
    statements: Statements<'a>,
    merging: Merging,
    fragment: &'a mut Fragment,
}

/// Draws one pixel of a pass into the row of tiles that has it.
pub fn pixel(pass: &mesh::Pass, [x, y]: [usize; 2], tiles: &mut Tiles) -> Result<Pass, Error> {
    let ready = Ready::new(pass, true)?;
    let (mut covering, mut culled) = (Vec::new(), 0);
    for index in 0..pass.triangles() {
        ready.pieces(index, |piece| match piece.span(y).contains(&x) {
            true if pass.culls(&piece) => culled += 1,
            true => covering.push(piece),
            false => {}
        });
    }
    let hidden = SHOWN_AT_EACH_END..covering.len().saturating_sub(SHOWN_AT_EACH_END);
    let (mut painter, mut fragments) = (Painter::new(&ready, tiles), Vec::new());
    let (band, lane) = (&mut Band { tiles: tiles.borrowed(), top: y & !1 }, lane_alone([x, y]));
    for (place, piece) in covering.iter().enumerate() {
        let drawn = if hidden.contains(&place) {
            painter.draw_alone(piece, [x, y], band, &mut ())
        } else {
            let mut fragment = Fragment {
                triangle: piece.index,
                vertices: pass.corners(piece.index),
                is_front: piece.is_clockwise,
                ..Fragment::default()
            };
            let mut recorder = Recorder {
                lane,
                layout: &pass.pixel.bound.layout,
                statements: Statements::new(pass.pixel.bound.code.stage(), lane),
                merging: Merging::new(lane, &pass.draw.options),
                fragment: &mut fragment,
            };
            let drawn = painter.draw_alone(piece, [x, y], band, &mut recorder);
            fragments.push(fragment);
            drawn
        };
        drawn.map_err(|fault| pass.pixel.error(fault))?;
    }
    let inputs =
        if fragments.is_empty() { Vec::new() } else { uniforms::entries(pass.pixel.bound) };
    let remark = summary(covering.len(), hidden.len(), culled);
    Ok(Pass { inputs, fragments, remark, ..Pass::default() })
}

fn summary(covering: usize, left_out: usize, culled: usize) -> String {
    let remarks = [
        (covering == 0, "no triangle is drawn on this pixel".to_owned()),
        (
            left_out > 0,
            format!(
                "{left_out} of {covering} fragments are left out, after the first {SHOWN_AT_EACH_END}"
            ),
        ),
        (culled > 0, format!("`CullMode` drops {culled} triangle(s) that would cover it")),
    ];
    let remarks = remarks.into_iter().filter_map(|(applies, remark)| applies.then_some(remark));
    remarks.collect::<Vec<_>>().join("; ")
}

/// One vertex's way through a pass, and its position in clip space.
pub fn vertex(pass: &mesh::Pass, vertex: usize) -> Result<(Pass, [f32; 4]), Error> {
    let Stage { bound, .. } = pass.vertex;
    let program = pass.vertex.compile(|_, _| true, true)?;
    let mut evaluator = Evaluator::new(&program);
    let lanes = pass.load_vertices(&mut evaluator, vertex, 1);
    let mut inputs = ports(&evaluator, &program.inputs, &bound.layout.inputs, 0);
    inputs.extend(uniforms::entries(bound));
    let mut statements = Statements::new(bound.code.stage(), 0);
    evaluator.run(lanes, lanes, &mut statements).map_err(|fault| pass.vertex.error(fault))?;
    let mut wrote = ports(&evaluator, &program.outputs, &bound.layout.outputs, 0);
    let position = entry(&mut wrote, "position").map(Option::unwrap_or_default);
    let mut steps = statements.take();
    steps.push(Step { wrote, ..Step::said("output", "") });
    Ok((Pass { inputs, steps, ..Pass::default() }, position))
}

/// What the wires carry in one lane, under the names of their semantics.
fn ports(evaluator: &Evaluator, wires: &[Wire], known: &[layout::Port], lane: usize) -> Vec<Entry> {
    let mut entries = Vec::new();
    for &wire in wires {
        let at = |location| known.iter().find(|port| port.location == location);
        let (name, kind) = match wire.port {
            Port::Position => ("position".to_owned(), ScalarKind::Float),
            Port::FrontFacing => ("is_front".to_owned(), ScalarKind::Bool),
            Port::Depth => ("depth".to_owned(), ScalarKind::Float),
            Port::Location(location) => (
                at(location).map(|port| port.semantic.to_string()).unwrap_or_default(),
                ScalarKind::Float,
            ),
        };
        entry(&mut entries, &name)[wire.component] =
            Some(number(kind, evaluator.output(wire)[lane]));
    }
    entries
}

impl Watcher for Recorder<'_> {
    fn saw(&mut self, watch: &Watch, lanes: Lanes, values: &[&Channel]) {
        self.statements.saw(watch, lanes, values);
    }
}

impl Observer for Recorder<'_> {
    const SEES_HIDDEN: bool = true;

    fn loaded(&mut self, evaluator: &Evaluator) {
        let wires = &evaluator.program.inputs;
        self.fragment.inputs = ports(evaluator, wires, &self.layout.inputs, self.lane);
    }

    fn shaded(&mut self, evaluator: &Evaluator, alive: Lanes) {
        self.merging.alive = alive >> self.lane & 1 != 0;
        self.fragment.steps = self.statements.take();
        let wrote = ports(evaluator, &evaluator.program.outputs, &self.layout.outputs, self.lane);
        self.fragment.steps.push(match self.merging.alive {
            true => Step { wrote, ..Step::said("output", "") },
            false => Step::said("output", "discarded"),
        });
    }
}

impl merge::Observer for Recorder<'_> {
    fn merged(&mut self, event: merge::Event, merger: &Merger, state: &State, tile: &[Channel]) {
        self.fragment.steps.extend(self.merging.step(event, merger, state, tile));
    }
}
