//! One stage of a pass, while a front end lowers into it.
//!
//! This is the one place that matches semantics to locations, gives out bindings, fills what the
//! vertex stage left unwritten, and adds the states that WebGPU lacks. A pass's pixel stage is
//! lowered first, so that the vertex stage knows what is read.

mod locations;
mod pixel;
mod result;
mod samplers;
mod uniforms;
mod vertex;

use naga::BinaryOperator::Subtract;
use naga::{Binding, BuiltIn, Module, ScalarKind, ShaderStage, Statement};

pub use locations::{location, standard_location};
pub use uniforms::Member;

use super::builder::{Builder, Value};
use super::layout::{Layout, Port};
use super::notes::Notes;
use super::options::Options;
use super::semantic::{Semantic, ShaderKind};
use super::state::State;
use crate::text::sort_by_key;

/// What a stage is lowered for.
#[derive(Clone, Copy)]
pub struct Setup<'a> {
    pub kind: ShaderKind,
    pub options: &'a Options,
    pub state: &'a State,
    /// For a vertex stage, the inputs of its pixel stage. Without one it fits any ps_1_x shader.
    pub wanted: Option<&'a [Port]>,
}

/// A finished stage.
#[derive(Clone, Debug)]
pub struct Lowered {
    pub module: Module,
    pub notes: Notes,
    pub layout: Layout,
    /// What the pixel stage reads and this vertex stage never wrote.
    pub unwritten: Vec<Semantic>,
}

/// An argument of the entry point, which gets its location once all of them are known.
struct Input {
    semantic: Semantic,
    argument: usize,
    value: Value,
}

pub struct Stage<'a> {
    /// Its current function is the entry point.
    pub build: Builder,
    pub setup: Setup<'a>,
    /// The shader model's major number. Model 3 has no clamp on colours, and no fog.
    model: u8,
    inputs: Vec<Input>,
    pixel_position: Option<Value>,
    face: Option<Value>,
    outputs: Vec<(Semantic, Value)>,
    uniforms: uniforms::Buffer,
    samplers: Vec<samplers::Declared>,
}

impl<'a> Stage<'a> {
    /// Fixed function counts as model 1.
    pub fn new(setup: Setup<'a>, model: u8) -> Self {
        Self {
            build: Builder::new(16),
            setup,
            model,
            inputs: Vec::new(),
            pixel_position: None,
            face: None,
            outputs: Vec::new(),
            uniforms: uniforms::Buffer::default(),
            samplers: Vec::new(),
        }
    }

    pub fn is_pixel(&self) -> bool {
        self.setup.kind == ShaderKind::Pixel
    }

    /// A vertex attribute, or a value from the vertex stage: four floats, or one for a pixel's fog.
    /// This and the next two declare an argument, so only the entry point may ask.
    pub fn input(&mut self, semantic: Semantic) -> Value {
        if let Some(known) = self.inputs.iter().find(|known| known.semantic == semantic) {
            return known.value;
        }
        let width = if self.is_pixel() && semantic == Semantic::FOG { 1 } else { 4 };
        let (argument, ty) = (self.build.function.arguments.len(), self.build.float_type(width));
        let value = self.build.argument(semantic.to_string(), ty, width);
        self.inputs.push(Input { semantic, argument, value });
        value
    }

    /// `VPOS`: two whole numbers.
    pub fn pixel_position(&mut self) -> Value {
        let position = self.pixel_position.unwrap_or_else(|| {
            self.built_in("position", BuiltIn::Position { invariant: false }, ScalarKind::Float, 4)
        });
        self.pixel_position = Some(position);
        let centre = self.build.first(position, 2);
        self.build.binary_literal(Subtract, centre, 0.5)
    }

    /// `VFACE`: 1 for a clockwise triangle, and -1 otherwise.
    pub fn face(&mut self) -> Value {
        let is_front = self.face.unwrap_or_else(|| {
            self.built_in("is_front", BuiltIn::FrontFacing, ScalarKind::Bool, 1)
        });
        self.face = Some(is_front);
        let [front, back] = [1.0, -1.0].map(|sign| self.build.literal(sign));
        self.build.select(is_front, front, back)
    }

    fn built_in(&mut self, name: &str, which: BuiltIn, kind: ScalarKind, width: u8) -> Value {
        let (index, ty) =
            (self.build.function.arguments.len(), self.build.number_type(kind, width));
        let value = self.build.argument(name, ty, width);
        self.build.function.arguments[index].binding = Some(Binding::BuiltIn(which));
        Value { kind, ..value }
    }

    /// An output's final value, of one to four floats, from the entry point's outermost block.
    /// A pixel stage has `COLOR0` to `COLOR3` and `DEPTH`.
    pub fn output(&mut self, semantic: Semantic, value: Value) {
        self.outputs.retain(|(known, _)| *known != semantic);
        self.outputs.push((semantic, value));
    }

    /// What each channel of a vertex stage's output is where nothing writes it, as in Wine.
    pub fn unwritten(semantic: Semantic) -> f32 {
        if matches!(semantic, Semantic::DIFFUSE | Semantic::FOG) { 1.0 } else { 0.0 }
    }

    /// Ends the entry point.
    pub fn finish(mut self) -> Lowered {
        let Setup { kind, options, .. } = self.setup;
        self.build.span = naga::Span::UNDEFINED;
        let writes_depth = self.is_pixel() && self.written(Semantic::DEPTH).is_some();
        let (outputs, unwritten) = match kind {
            ShaderKind::Pixel => (self.pixel_outputs(), Vec::new()),
            ShaderKind::Vertex => self.vertex_outputs(),
        };
        let inputs = self.place_inputs();
        let (uniforms, uniform_size) = self.declare_uniforms();
        let mut samplers: Vec<_> = self.samplers.into_iter().map(|found| found.sampler).collect();
        sort_by_key(&mut samplers, |sampler| sampler.stage);
        let stage =
            if kind == ShaderKind::Pixel { ShaderStage::Fragment } else { ShaderStage::Vertex };
        let (mut module, notes) = self.build.finish(stage, options.entry_point_of(kind));
        let (filter, mut discards) = (module.diagnostic_filter_leaf, false);
        let functions = module.functions.iter_mut().map(|(_, function)| function);
        for function in functions.chain([&mut module.entry_points[0].function]) {
            function.diagnostic_filter_leaf = filter;
            discards |= has_discard(&function.body);
        }
        let layout = Layout {
            kind,
            group: options.group,
            inputs,
            outputs,
            uniforms,
            uniform_size,
            samplers,
            discards,
            writes_depth,
        };
        Lowered { module, notes, layout, unwritten }
    }

    fn written(&self, semantic: Semantic) -> Option<Value> {
        self.outputs.iter().find(|(known, _)| *known == semantic).map(|&(_, value)| value)
    }

    /// Attributes take the locations from 0 in the order that they were asked for.
    fn place_inputs(&mut self) -> Vec<Port> {
        let semantics = self.inputs.iter().map(|input| input.semantic);
        let ports = match self.setup.kind {
            ShaderKind::Pixel => locations::assign(&[], semantics.collect()),
            ShaderKind::Vertex => {
                semantics.zip(0..).map(|(semantic, location)| Port { semantic, location }).collect()
            }
        };
        for &Input { semantic, argument, .. } in &self.inputs {
            let port = ports.iter().find(|port| port.semantic == semantic);
            let binding = port.map(|port| location(port.location));
            self.build.function.arguments[argument].binding = binding;
        }
        ports
    }
}

fn has_discard(block: &naga::Block) -> bool {
    block.iter().any(|statement| match statement {
        Statement::Kill => true,
        Statement::Block(inner) => has_discard(inner),
        Statement::If { accept: a, reject: b, .. }
        | Statement::Loop { body: a, continuing: b, .. } => has_discard(a) || has_discard(b),
        Statement::Switch { cases, .. } => cases.iter().any(|case| has_discard(&case.body)),
        _ => false,
    })
}
