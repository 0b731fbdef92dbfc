//! One pass of a frame.

use std::collections::BTreeSet;
use std::sync::Arc;

use crate::asm::shader::Shader;
use crate::draw::bind::{Step, Translated, Values};
use crate::ir::interface::{INPUTS, Member, Uniforms};
use crate::ir::layout::{Feed, Layout, SAMPLER_STAGES, Sampler};
use crate::ir::options::Options;
use crate::ir::semantic::Semantic;
use crate::scene::Corners;
use crate::scene::mesh::{Attribute, Mesh};

#[derive(Debug)]
pub struct Draw {
    pub step: Step,
    pub options: Options,
    pub pixel: Bound,
    pub geometry: Geometry,
    /// For each stage that the source samples.
    pub textures: [Option<Sampled>; SAMPLER_STAGES],
    /// The target of each colour output. All have one size.
    pub colors: [Option<usize>; 4],
    pub depth: Option<usize>,
}

/// An index of the frame's textures, or of a target that the draw does not draw into.
#[derive(Clone, Copy, Debug, Eq, PartialEq)]
pub enum Sampled {
    Texture(usize),
    Target(usize),
}

/// A stage with the content of its uniform buffer.
#[derive(Debug)]
pub struct Bound {
    pub code: Arc<Translated>,
    pub layout: Layout,
    /// The bits of each `f32` or `i32`.
    pub uniforms: Vec<u32>,
}

#[derive(Debug)]
pub enum Geometry {
    Quad(Box<Quad>),
    Mesh(Shaded),
}

/// A ps_1_x shader on the whole target, at depth 0, with no vertex stage of its own.
#[derive(Debug)]
pub struct Quad {
    pub shader: Shader,
    /// All of them, whatever the translation declares.
    pub uniforms: Uniforms,
    /// The inputs by location, at each corner. The fog factor is an x.
    pub corners: Corners<[[f32; 4]; INPUTS.len()]>,
}

/// Triangles and their vertex stage, which has WebGPU's pixel centres. Clockwise is the front.
#[derive(Debug)]
pub struct Shaded {
    pub vertex: Bound,
    pub mesh: Arc<Mesh>,
}

impl Bound {
    pub fn new(code: Translated) -> Self {
        let layout = code.stage().layout().into_owned();
        Self { code: Arc::new(code), layout, uniforms: Vec::new() }
    }

    pub fn fill_uniforms(&mut self, step: &Step, values: &Values) {
        self.uniforms = step.uniform_words(&self.layout, values);
    }

    /// The parameters that reach the stage, also by way of states and `static` variables.
    pub fn parameters(&self, step: &Step, values: &Values) -> BTreeSet<usize> {
        let fed = self.layout.uniforms.iter().flat_map(|uniform| match &uniform.feed {
            Feed::Parameter(index) => vec![*index],
            Feed::States(states) => {
                let formulas = states.iter().filter_map(|&(quantity, n)| step.formula(quantity, n));
                formulas.flat_map(|formula| formula.parameters()).collect()
            }
        });
        values.with_sources(fed.collect())
    }
}

impl Draw {
    /// The vertex stage, if there is one, and the pixel stage.
    pub fn stages(&self) -> impl Iterator<Item = &Bound> {
        self.shaded().map(|shaded| &shaded.vertex).into_iter().chain([&self.pixel])
    }

    /// The samplers of both.
    pub fn samplers(&self) -> impl Iterator<Item = &Sampler> {
        self.stages().flat_map(|bound| &bound.layout.samplers)
    }

    pub fn shaded(&self) -> Option<&Shaded> {
        if let Geometry::Mesh(shaded) = &self.geometry { Some(shaded) } else { None }
    }

    pub fn quad(&self) -> Option<&Quad> {
        if let Geometry::Quad(quad) = &self.geometry { Some(quad) } else { None }
    }

    pub fn parameters(&self, values: &Values) -> BTreeSet<usize> {
        self.stages().flat_map(|bound| bound.parameters(&self.step, values)).collect()
    }

    pub fn needs_depth(&self) -> bool {
        self.step.state.depth_test || self.step.state.stencil_test || self.pixel.layout.writes_depth
    }

    pub fn fill_uniforms(&mut self, values: &Values) {
        let (step, values) = (&self.step, &*values.with_counters(&self.step.counters));
        self.pixel.fill_uniforms(step, values);
        if self.options.host_clamps && self.pixel.code.ps1().is_some() {
            let constants =
                self.pixel.uniforms.iter_mut().take(Member::Constants.bytes().len() / 4);
            constants.for_each(|bits| *bits = f32::from_bits(*bits).clamp(-1.0, 1.0).to_bits());
        }
        match &mut self.geometry {
            Geometry::Mesh(shaded) => shaded.vertex.fill_uniforms(step, values),
            Geometry::Quad(quad) => {
                let whole = Layout {
                    uniforms: Member::ALL.map(Member::uniform).into(),
                    uniform_size: size_of::<Uniforms>() as u32,
                    ..self.pixel.layout.clone()
                };
                let words = step.uniform_words(&whole, values);
                quad.uniforms = bytemuck::pod_read_unaligned(bytemuck::cast_slice(&words));
            }
        }
    }
}

impl Shaded {
    /// What an attribute is where the mesh lacks it.
    pub fn missing(semantic: Semantic) -> [f32; 4] {
        if semantic == Semantic::DIFFUSE { [1.0; 4] } else { Attribute::FILL }
    }

    /// How many numbers of each of the vertex stage's inputs a vertex buffer must hold.
    pub fn widths(&self) -> Vec<usize> {
        let width = |semantic| match self.mesh.attribute(semantic) {
            Some(attribute) => attribute.width,
            None if Self::missing(semantic) == Attribute::FILL => 1,
            None => 4,
        };
        self.vertex.layout.inputs.iter().map(|port| width(port.semantic)).collect()
    }

    /// That buffer: the inputs of one vertex after another.
    pub fn interleaved(&self) -> Vec<f32> {
        let (widths, count) = (self.widths(), self.mesh.vertex_count);
        let stride = widths.iter().sum::<usize>();
        let (mut numbers, mut start) = (vec![0.0; stride * count], 0);
        for (port, width) in self.vertex.layout.inputs.iter().zip(widths) {
            let (attribute, missing) =
                (self.mesh.attribute(port.semantic), Self::missing(port.semantic));
            for (vertex, out) in numbers.chunks_exact_mut(stride).enumerate() {
                let value = attribute.map_or(missing, |attribute| attribute.get(vertex));
                out[start..start + width].copy_from_slice(&value[..width]);
            }
            start += width;
        }
        numbers
    }
}
