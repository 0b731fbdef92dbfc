//! Runs the vertex stage over a mesh.

use rayon::prelude::*;

use super::Pass;
use crate::cpu::evaluate::{Evaluator, Port};
use crate::cpu::run::{Lanes, RUN};
use crate::draw::frame::Shaded;
use crate::scene::mesh::Attribute;
use crate::text::diagnostic::Error;

/// What the vertex stage gave.
pub struct Vertices {
    /// For each vertex its position, then one number for each wire that the pixel stage reads.
    numbers: Vec<f32>,
    stride: usize,
}

const POSITION: usize = 4;

impl Vertices {
    /// `carried` are the outputs to keep besides the position.
    pub fn new(pass: &Pass, carried: impl Iterator<Item = (Port, usize)>) -> Result<Self, Error> {
        let position = (0..POSITION).map(|component| (Port::Position, component));
        let kept: Vec<_> = position.chain(carried).collect();
        let program =
            pass.vertex.compile(|port, component| kept.contains(&(port, component)), false)?;
        let wires: Vec<_> = kept.iter().map(|&(port, at)| program.output(port, at)).collect();
        let stride = wires.len();
        let mut numbers = vec![0.0; stride * pass.mesh.vertex_count];
        let runs = numbers.par_chunks_mut(stride * RUN).enumerate().with_min_len(16);
        runs.try_for_each_init(
            || Evaluator::new(&program),
            |evaluator, (run, numbers)| {
                let lanes = pass.load_vertices(evaluator, run * RUN, numbers.len() / stride);
                evaluator.run(lanes, lanes, &mut ()).map_err(|fault| pass.vertex.error(fault))?;
                for (place, wire) in wires.iter().enumerate() {
                    let values = wire.iter().flat_map(|&wire| evaluator.output(wire));
                    let places = numbers[place..].iter_mut().step_by(stride);
                    places.zip(values).for_each(|(number, value)| *number = *value);
                }
                Ok::<_, Error>(())
            },
        )?;
        Ok(Self { numbers, stride })
    }

    pub fn position(&self, vertex: u32) -> [f32; 4] {
        let numbers = &self.numbers[vertex as usize * self.stride..];
        numbers.first_chunk().copied().unwrap_or_default()
    }

    pub fn carried(&self, vertex: u32) -> &[f32] {
        &self.numbers[vertex as usize * self.stride..][POSITION..self.stride]
    }
}

impl Pass<'_> {
    /// Gives the evaluator `count` vertices from `first` on, and returns their lanes.
    pub fn load_vertices(&self, evaluator: &mut Evaluator, first: usize, count: usize) -> Lanes {
        for &wire in &evaluator.program.inputs {
            let mut ports = self.vertex.bound.layout.inputs.iter();
            let Some(port) = ports.find(|port| Port::Location(port.location) == wire.port) else {
                continue;
            };
            let (out, component) = (evaluator.input(wire), wire.component);
            match self.mesh.attribute(port.semantic) {
                None => out.fill(Shaded::missing(port.semantic)[component]),
                Some(attribute) if component >= attribute.width => {
                    out.fill(Attribute::FILL[component])
                }
                Some(Attribute { width, values }) => {
                    let values = values[first * width..].chunks_exact(*width);
                    out.iter_mut().zip(values).for_each(|(out, value)| *out = value[component]);
                }
            }
        }
        Lanes::MAX >> (RUN - count)
    }
}
