//! Runs a technique's passes as far as their states go. Ending a pass resets nothing.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::{Binder, Counter, Ground, Values};
use crate::effect::states::{self, Index, Sets, StateRow};
use crate::effect::{Action, Choice, Selected, Technique};
use crate::hlsl::formula::Formula;
use crate::ir::layout::{Feed, Layout, SAMPLER_STAGES};
use crate::ir::quantity::Quantity;
use crate::ir::semantic::ShaderKind;
use crate::ir::state::{Address, Cull, Filter, Setting, State};
use crate::scene::camera::Meaning;
use crate::scene::constants::ConstantValue;
use crate::scene::texture::Texture;
use crate::text::diagnostic::words::quoted;
use crate::text::diagnostic::{Code, Draft, Span};

/// One pass with all that is in force when it draws.
#[derive(Clone, Debug, Default)]
pub struct Step {
    pub name: String,
    /// Its place in its technique.
    pub index: usize,
    pub span: Span,
    pub vertex: Selected,
    pub pixel: Selected,
    pub ground: Ground,
    /// Whether the pass's script asks for a quad over the target.
    pub draws_buffer: bool,
    pub counters: Vec<Counter>,
    /// A picture for stage 0, whatever the scene says.
    pub backdrop: Option<Arc<Texture>>,
    pub state: State,
    /// How each numeric state that was set follows from the parameters.
    pub numbers: BTreeMap<(Quantity, usize), Arc<Formula>>,
    /// The texture slot on each stage.
    pub slots: [Option<usize>; SAMPLER_STAGES],
    /// The state that put it there, unless an XML file did.
    pub bound_at: [Option<Span>; SAMPLER_STAGES],
}

impl Step {
    pub fn shader(&mut self, kind: ShaderKind) -> &mut Selected {
        if kind == ShaderKind::Pixel { &mut self.pixel } else { &mut self.vertex }
    }

    /// Fixed function that copies a picture to the target.
    pub fn showing(picture: Arc<Texture>) -> Self {
        let mut step =
            Self { name: "backdrop".to_owned(), backdrop: Some(picture), ..Self::default() };
        let stage = &mut step.state.stages[0];
        (stage.min_filter, stage.mag_filter, stage.address) =
            (Filter::Linear, Filter::Linear, [Address::Clamp; 3]);
        step
    }

    /// Gives the shift from Direct3D's pixel centres to WebGPU's, for a target of this size.
    pub fn aim_at(&mut self, [width, height]: [u32; 2]) {
        self.put(Quantity::HalfPixel, 0, &[1.0 / width as f32, -1.0 / height as f32]);
    }

    pub fn formula(&self, quantity: Quantity, index: usize) -> Option<&Formula> {
        self.numbers.get(&(quantity, index)).map(Arc::as_ref)
    }

    pub fn value(&self, quantity: Quantity, index: usize, values: &Values) -> Vec<f32> {
        values.quantity(quantity, self.formula(quantity, index))
    }

    /// The content of a stage's uniform buffer, four bytes to a word.
    pub fn uniform_words(&self, layout: &Layout, values: &Values) -> Vec<u32> {
        let mut words = vec![0; layout.uniform_size as usize / 4];
        for uniform in &layout.uniforms {
            let numbers: Vec<f32> = match &uniform.feed {
                &Feed::Parameter(index) => {
                    values.numbers[index].iter().copied().map(states::float).collect()
                }
                Feed::States(states) => {
                    states.iter().flat_map(|&(state, n)| self.value(state, n, values)).collect()
                }
            };
            for place in &uniform.places {
                let number = numbers.get(place.number as usize).copied().unwrap_or(0.0);
                let word = if place.integer { number as i32 as u32 } else { number.to_bits() };
                words[(uniform.offset + place.offset) as usize / 4] = word;
            }
        }
        words
    }

    fn put(&mut self, quantity: Quantity, index: usize, numbers: &[f32]) {
        let numbers = numbers.iter().copied().map(f64::from).collect();
        self.numbers.insert((quantity, index), Arc::new(Formula::Numbers(numbers)));
    }

    fn apply(&mut self, setting: Setting) {
        match setting {
            Setting::Numbers(quantity, index, numbers) => self.put(quantity, index, &numbers),
            _ => self.state.apply(setting),
        }
    }
}

/// The numeric states that fill a stage's uniforms.
pub fn states_in(layout: &Layout) -> impl Iterator<Item = (Quantity, usize)> {
    layout.uniforms.iter().flat_map(|uniform| match &uniform.feed {
        Feed::States(states) => states.iter().copied(),
        Feed::Parameter(_) => [].iter().copied(),
    })
}

impl Binder<'_> {
    /// Every pass, whether it can be drawn or not.
    pub(super) fn steps(&mut self, technique: &Technique) -> Vec<Step> {
        technique.remarks.iter().for_each(|remark| self.say_draft(remark.clone()));
        // The defaults differ between the quad and a mesh, and one technique may draw both.
        let on_mesh =
            self.outline(technique).first().is_some_and(|step| step.ground == Ground::Mesh);
        let is_other = |step: &Step| (step.ground == Ground::Mesh) != on_mesh;
        let mut steps = self.run(technique, on_mesh);
        if steps.iter().any(is_other) {
            let both = steps.iter_mut().zip(self.run(technique, !on_mesh));
            both.filter(|(step, _)| is_other(step)).for_each(|(step, other)| *step = other);
        }
        steps
    }

    fn run(&mut self, technique: &Technique, on_mesh: bool) -> Vec<Step> {
        let mut carried = self.start(on_mesh);
        let passes = technique.passes.iter().enumerate().map(|(index, pass)| {
            self.act(&pass.actions, &mut carried);
            self.overlay(Step {
                name: pass.name.clone(),
                index,
                span: pass.span,
                draws_buffer: pass.draws_buffer(),
                ..carried.clone()
            })
        });
        passes.collect()
    }

    /// A shader outside any pass, with the default states.
    pub(super) fn lone_step(&mut self, index: usize) -> Step {
        let program = &self.effect.programs[index];
        let mut lone = |on_mesh| {
            let mut step = Step { name: program.name.clone(), ..self.start(on_mesh) };
            *step.shader(program.kind) = Selected::Program(index);
            self.overlay(step)
        };
        let step = lone(false);
        if step.ground == Ground::Mesh { lone(true) } else { step }
    }

    /// What is in force before the first pass.
    fn start(&mut self, on_mesh: bool) -> Step {
        let mut step = Step::default();
        if on_mesh {
            (step.state.depth_test, step.state.cull) = (true, Cull::CounterClockwise);
            let transforms = [Quantity::World, Quantity::View, Quantity::Projection];
            let meanings = [Meaning::WORLD, Meaning::VIEW, Meaning::PROJECTION];
            for (quantity, meaning) in transforms.into_iter().zip(meanings) {
                step.numbers.insert((quantity, 0), Arc::new(self.values.matrix(meaning)));
            }
        }
        self.act(&self.effect.prelude, &mut step);
        step
    }

    fn act(&mut self, actions: &[Action], step: &mut Step) {
        for action in actions {
            match action {
                &Action::Bind { stage, slot, span } => {
                    step.slots[stage] = slot;
                    step.bound_at[stage] = slot.and(Some(span));
                }
                Action::Set { state, index, value, span } => {
                    self.set(state, *index, value, *span, step)
                }
                Action::Shader { kind, choices, index, span } => {
                    if let Some(index) = index {
                        self.values.settle(index);
                    }
                    let choice = Choice::among(choices, index.as_deref(), &self.values.numbers);
                    *step.shader(*kind) = choice.map_or(Selected::Unusable, |found| found.selected);
                    match choice {
                        Some(choice) => self.act(&choice.actions, step),
                        None => self.warn_of_index(*span, choices.len()),
                    }
                }
            }
        }
    }

    fn warn_of_index(&mut self, span: Span, count: usize) {
        let message = format!("this index is beyond the array's {count} shaders");
        self.say_draft(Draft::warning(Code::State, span, message).help("set it with `--set`"));
    }

    fn set(
        &mut self,
        row: &StateRow,
        index: usize,
        value: &Arc<Formula>,
        span: Span,
        step: &mut Step,
    ) {
        let state = &mut step.state;
        if row.index == Index::Light {
            state.fixed.lights.entry(index).or_default().is_described = true;
        }
        if let Some(quantity) = row.quantity() {
            let is_idle = || value.parameters().is_empty() && value.evaluate(&[])[0] == 0.0;
            match quantity {
                Quantity::DepthBias => state.has_depth_bias = !is_idle(),
                Quantity::World => {
                    state.fixed.last_world = state.fixed.last_world.max(index.min(255))
                }
                Quantity::LodBias => state.stages[index].has_lod_bias = !is_idle(),
                _ => {}
            }
            let value = if matches!(row.sets, Sets::Border) {
                self.border_color(value, span)
            } else {
                value.clone()
            };
            step.numbers.insert((quantity, index), value);
            return;
        }
        let (numbers, name) = (self.values.settle(value), || quoted(row.name));
        match row.sets {
            Sets::State(apply) if apply(state, index, &numbers).is_none() => {
                let warning =
                    Draft::warning(Code::State, span, format!("this gives no value of {}", name()));
                self.say_draft(
                    warning.help("the state keeps its value; set the parameter with `--set`"),
                );
            }
            Sets::Unsupported(idle) if numbers[0] as i64 as u32 != idle => {
                let message =
                    format!("the state {} is not applied, and could change the picture", name());
                let note = Draft::note(Code::State, span, message);
                self.say_draft(note.help("docs/effects.md lists the states that are"));
            }
            _ => {}
        }
    }

    /// Microsoft's compiler stores a literal vector here as integers, of which the device takes the
    /// first as a packed colour. Beside ps_1_x assembly, which is older than that, it is the colour.
    fn border_color(&mut self, value: &Arc<Formula>, span: Span) -> Arc<Formula> {
        let numbers = value.evaluate(&self.values.numbers);
        let is_literal = value.parameters().is_empty() && self.effect.shaders.is_empty();
        if numbers.len() > 1 && !is_literal {
            return value.clone();
        }
        if numbers[1..].iter().any(|&number| number != 0.0) {
            let message = "Direct3D takes only the first of these numbers, as `0xAARRGGBB`";
            let help = "for the colour itself, write it in that form";
            self.say_draft(Draft::note(Code::State, span, message).help(help));
        }
        Arc::new(states::unpacked(Formula::clone(value)))
    }

    /// Adds what the XML file and the scene say, which does not carry over.
    fn overlay(&mut self, mut step: Step) -> Step {
        if let Some(fusion) = &self.effect.fusion {
            for (slot, &fallback) in step.slots.iter_mut().zip(&fusion.slots) {
                *slot = slot.or(fallback);
            }
            fusion.settings.iter().for_each(|&setting| step.apply(setting));
        }
        self.scene.settings.iter().for_each(|&setting| step.apply(setting));
        for given in &self.scene.constants {
            match given.value {
                ConstantValue::Numbers(numbers) => step.put(given.quantity, given.index, &numbers),
                ConstantValue::Column(meaning, column) => {
                    let column = self.values.column(meaning, column);
                    step.numbers.insert((given.quantity, given.index), Arc::new(column));
                }
            }
        }
        if self.guest.is_some() && step.vertex == Selected::FixedFunction {
            step.vertex = Selected::Program(self.effect.programs.len());
        }
        step.ground = self.ground(&step);
        let projection = step.value(Quantity::Projection, 0, &self.values);
        let last_column = [3, 7, 11, 15].map(|at| projection[at]);
        step.state.is_affine =
            step.vertex == Selected::FixedFunction && last_column == [0.0, 0.0, 0.0, 1.0];
        step
    }
}
