//! What changes while a frame stays the same: the parameters, the camera and the time.

use std::borrow::Cow;
use std::collections::{BTreeSet, HashSet};

use super::{Binder, Counter};
use crate::effect::{Parameter, states};
use crate::hlsl::formula::Formula;
use crate::hlsl::tree::{Scalar, Shape};
use crate::ir::quantity::Quantity;
use crate::ir::state::unpack_color;
use crate::scene::camera::{Camera, Meaning};
use crate::scene::constants::ConstantValue;
use crate::scene::{Kind, Named, Value};
use crate::text::diagnostic::words::quoted;
use crate::text::diagnostic::{Code, Diagnostic};

/// Fusion sets these to the size of one texel of the object's image.
const PIXEL_SIZE: [&str; 2] = ["fPixelWidth", "fPixelHeight"];

#[derive(Clone, Debug)]
pub struct Values {
    /// The effect's, then those of the scene's vertex shader, then one for each meaning that a
    /// state follows.
    pub parameters: Vec<Parameter>,
    /// The value of each.
    pub numbers: Vec<Vec<f64>>,
    /// For each, what it follows.
    pub follows: Vec<Option<Following>>,
    /// Those that pick a shader or a state that is built into the pipeline.
    pub shaping: HashSet<usize>,
    pub camera: Camera,
    pub size: [u32; 2],
    pub time: f64,
}

#[derive(Clone, Debug)]
pub struct Following {
    pub meaning: Meaning,
    /// For each of the parameter's numbers, which of the meaning's. One beyond them is 0.
    pub picks: Vec<usize>,
}

impl Values {
    pub fn new(parameters: Vec<Parameter>, time: f64) -> Self {
        let mut values = Self {
            parameters: Vec::new(),
            numbers: Vec::new(),
            follows: Vec::new(),
            shaping: HashSet::new(),
            camera: Camera::default(),
            size: [256; 2],
            time,
        };
        parameters.into_iter().for_each(|parameter| values.add(parameter));
        values
    }

    pub fn add(&mut self, parameter: Parameter) {
        self.numbers.push(parameter.default.clone());
        self.follows.push(None);
        self.parameters.push(parameter);
    }

    /// Those of this name that a scene can set.
    pub fn named(&self, name: &str) -> Vec<usize> {
        let is_named = |found: &Parameter| found.name == name && found.is_settable();
        (0..self.parameters.len()).filter(|&index| is_named(&self.parameters[index])).collect()
    }

    /// Needs a [`refresh`](Self::refresh) afterwards, as do changes to the camera and the time.
    pub fn set(&mut self, index: usize, value: &Value) {
        match value.meaning() {
            Some(meaning) => self.follow(index, meaning),
            None => {
                self.numbers[index] = stored(value, &self.parameters[index]);
                self.follows[index] = None;
            }
        }
    }

    /// As [`set`](Self::set), by name, once the shaders and the pipelines have been made.
    pub fn change(&mut self, given: &Named<Value>) -> Result<(), Diagnostic> {
        self.misfit(given).map_or(Ok(()), Err)?;
        let indices = self.named(&given.name);
        if indices.iter().any(|index| self.shaping.contains(index)) {
            let message = format!("{} picks a shader or a state", quoted(&given.name));
            return Err(Diagnostic::error(Code::Scene, message)
                .with_help("set it in the scene, and start anew from that"));
        }
        indices.into_iter().for_each(|index| self.set(index, &given.value));
        Ok(())
    }

    /// Whether it is all zeros, and would stay so.
    pub fn is_unset(&self, index: usize) -> bool {
        self.parameters[index].is_settable()
            && self.follows[index].is_none()
            && self.numbers[index].iter().all(|&number| number == 0.0)
    }

    /// The values during one turn of a script's loops.
    pub fn with_counters(&self, counters: &[Counter]) -> Cow<'_, Self> {
        if counters.is_empty() {
            return Cow::Borrowed(self);
        }
        let mut values = self.clone();
        for counter in counters {
            values.numbers[counter.parameter].fill(counter.turn);
        }
        values.refresh();
        Cow::Owned(values)
    }

    /// These parameters, and those that they follow from.
    pub fn with_sources(&self, mut waiting: Vec<usize>) -> BTreeSet<usize> {
        let mut found = BTreeSet::new();
        while let Some(index) = waiting.pop() {
            if found.insert(index) {
                waiting.extend(self.parameters[index].derived.iter().flat_map(Formula::parameters));
            }
        }
        found
    }

    /// For each of a parameter's numbers, its place in a 4 x 4 matrix. So a matrix is cut down to the
    /// parameter's size, and goes into every element of an array.
    pub fn picks(&self, index: usize) -> Vec<usize> {
        let picks = self.parameters[index].ty.leaves().into_iter().flat_map(|leaf| {
            let (rows, columns) = leaf.shape.sides();
            (0..rows).flat_map(move |row| (0..columns).map(move |n| usize::from(4 * row + n)))
        });
        picks.collect()
    }

    pub fn follow(&mut self, index: usize, meaning: Meaning) {
        self.follows[index] = Some(Following { meaning, picks: self.picks(index) });
    }

    /// A formula for one register of a meaning: a column of a matrix, or all of anything else.
    pub fn column(&mut self, meaning: Meaning, column: usize) -> Formula {
        let step = if matches!(meaning, Meaning::Matrix(_)) { 4 } else { 1 };
        self.matrix(meaning).pick((column..16).step_by(step).take(4))
    }

    /// A formula for the 16 numbers of a meaning. A name in brackets is no parameter of an effect.
    pub fn matrix(&mut self, meaning: Meaning) -> Formula {
        let name = format!("({})", meaning.name());
        let index = self.parameters.iter().rposition(|known| known.name == name);
        Formula::Parameter(index.unwrap_or_else(|| {
            let index = self.parameters.len();
            self.add(Parameter::new(name, Scalar::Float.of(Shape::Matrix(4, 4))));
            self.follow(index, meaning);
            self.refresh_one(index);
            index
        }))
    }

    pub fn refresh(&mut self) {
        (0..self.parameters.len()).for_each(|index| self.refresh_one(index));
    }

    fn refresh_one(&mut self, index: usize) {
        let mut value = match (&self.parameters[index].derived, &self.follows[index]) {
            (Some(formula), _) => formula.evaluate(&self.numbers),
            (_, Some(Following { meaning, picks })) => {
                let whole = meaning.value(&self.camera, self.size, self.time);
                picks.iter().map(|&pick| whole.get(pick).copied().unwrap_or(0.0)).collect()
            }
            _ => return,
        };
        value.resize(self.numbers[index].len(), 0.0);
        self.numbers[index] = value;
    }

    /// Evaluates something that cannot follow its parameters without a new frame.
    pub fn settle(&mut self, formula: &Formula) -> Vec<f64> {
        self.shaping.extend(self.with_sources(formula.parameters()));
        formula.evaluate(&self.numbers)
    }

    /// As many numbers as the quantity has.
    pub fn quantity(&self, quantity: Quantity, formula: Option<&Formula>) -> Vec<f32> {
        let Some(formula) = formula else { return quantity.default().to_vec() };
        let mut numbers: Vec<_> =
            formula.evaluate(&self.numbers).into_iter().map(states::float).collect();
        numbers.resize(quantity.default().len(), 0.0);
        numbers
    }
}

impl Binder<'_> {
    /// Later wins: the initialiser, the semantic, the register, the scene's value by name.
    pub(super) fn set_parameters(&mut self) {
        for index in 0..self.values.parameters.len() {
            let parameter = &self.values.parameters[index];
            let meaning = parameter.semantic.as_deref().and_then(Meaning::of_semantic);
            if let Some(meaning) = meaning.filter(|_| !self.keeps_initialiser(parameter)) {
                self.values.follow(index, meaning);
            }
            self.set_by_register(index);
        }
        for given in &self.scene.parameters {
            for index in self.values.named(&given.name) {
                self.values.set(index, &given.value);
            }
        }
        self.values.refresh();
    }

    /// ps_1_x on the quad has no camera and no clock, unless the scene brings them.
    fn keeps_initialiser(&self, parameter: &Parameter) -> bool {
        let is_flat =
            !self.scene.has_mesh() && (self.scene.is_from_file || !self.has_vertex_shader());
        let is_still = self.scene.time == 0.0 && !self.effect.shaders.is_empty();
        is_flat && is_still && parameter.default.iter().any(|&number| number != 0.0)
    }

    /// A host may know a value by its register, and not by its name.
    fn set_by_register(&mut self, index: usize) {
        let parameter = &self.values.parameters[index];
        let Some((quantity, first)) = parameter.register else { return };
        let registers = states::registers(&parameter.ty, quantity.default().len());
        for constant in self.scene.constants.iter().filter(|given| given.quantity == quantity) {
            let numbers = constant.index.checked_sub(first).and_then(|n| registers.get(n));
            match (numbers, constant.value) {
                (Some(numbers), ConstantValue::Numbers(given)) => {
                    self.values.follows[index] = None;
                    for (&number, value) in numbers.iter().zip(given) {
                        self.values.numbers[index][number] = value.into();
                    }
                }
                (Some(_), ConstantValue::Column(meaning, _)) => self.values.follow(index, meaning),
                (None, _) => {}
            }
        }
    }

    /// `image_size` is that of stage 0's picture.
    pub fn set_sizes(&mut self, size: [u32; 2], image_size: [u32; 2]) {
        self.values.size = size;
        for (name, side) in PIXEL_SIZE.into_iter().zip(image_size) {
            let is_given = self.scene.sets_parameter(name);
            for index in self.values.named(name) {
                let numbers = &mut self.values.numbers[index];
                let is_unset = numbers.iter().all(|&number| number == 0.0);
                if !is_given && (self.effect.fusion.is_some() || is_unset) {
                    numbers.fill(0.0);
                    numbers.iter_mut().take(1).for_each(|first| *first = 1.0 / f64::from(side));
                }
            }
        }
        self.values.refresh();
    }
}

/// As D3DX does, a float3 or float4 takes an integer as a packed colour. Written in decimal, it
/// counts as one only if it has an alpha, so that `512` stays 512.
fn stored(value: &Value, parameter: &Parameter) -> Vec<f64> {
    let mut numbers = value.numbers().unwrap_or_default();
    let is_packed = |number: f64| {
        matches!(value.0, Kind::Packed(_))
            || number.fract() == 0.0 && (parameter.red_is_low || number >= f64::from(1 << 24))
    };
    let length = parameter.default.len();
    if let ([number], 3 | 4, false) = (&numbers[..], length, parameter.is_integer)
        && is_packed(*number)
    {
        numbers = unpack_color(*number as i64 as u32).map(f64::from).to_vec();
        if parameter.red_is_low {
            numbers.swap(0, 2);
        }
    }
    numbers.resize(length, 0.0);
    let leaves = parameter.ty.leaves().into_iter();
    let scalars = leaves.flat_map(|leaf| std::iter::repeat_n(leaf.scalar, leaf.shape.len()));
    for (number, scalar) in numbers.iter_mut().zip(scalars) {
        let is_cut = parameter.is_integer && scalar.is_float();
        *number = if is_cut { number.trunc() } else { scalar.convert(*number) };
    }
    numbers
}
