//! The parameters that uniforms follow, and the formulas in between, for a host to work out.

use serde_json::{Value, json};

use super::floats;
use crate::draw::bind::{Step, Values};
use crate::effect::annotation::Control;
use crate::hlsl::formula::Formula;
use crate::hlsl::tree::Scalar;

use crate::ir::quantity::Quantity;

/// The parameters in use, each after those that it follows from.
pub struct Variables<'a> {
    pub values: &'a Values,
    list: Vec<Value>,
    /// For each parameter, its place in `list`.
    places: Vec<Option<usize>>,
}

impl<'a> Variables<'a> {
    pub fn new(values: &'a Values) -> Self {
        Self { values, list: Vec::new(), places: vec![None; values.parameters.len()] }
    }

    /// Adds those that only pick a shader or a state.
    pub fn finish(mut self) -> Value {
        self.add(self.values.shaping.iter().copied().collect());
        self.list.into()
    }

    /// The place of this parameter.
    pub fn place(&mut self, index: usize) -> Value {
        self.add(vec![index]);
        self.places[index].into()
    }

    /// Adds one that is no parameter, unless it is there, and gives the formula that names it.
    pub fn push(&mut self, variable: Value) -> Value {
        let place = self.list.iter().position(|known| *known == variable).unwrap_or_else(|| {
            self.list.push(variable);
            self.list.len() - 1
        });
        json!({ "variable": place })
    }

    /// A numeric state: its value, the parameters that feed it, and how they do.
    pub fn state(&mut self, step: &Step, quantity: Quantity, index: usize) -> Value {
        let (values, formula) = (self.values, step.formula(quantity, index));
        let feeding = formula.map(Formula::parameters).unwrap_or_default();
        let names: Value = feeding.iter().map(|&n| values.parameters[n].name.as_str()).collect();
        let value = floats(&step.value(quantity, index, values));
        let mut state = json!({ "value": value, "parameters": names });
        if let Some(formula) = formula.filter(|_| !feeding.is_empty()) {
            self.add(feeding);
            state["formula"] = self.tree(formula);
        }
        state
    }

    fn add(&mut self, wanted: Vec<usize>) {
        let missing = wanted.into_iter().filter(|&index| self.places[index].is_none()).collect();
        for index in self.values.with_sources(missing) {
            if self.places[index].is_none() {
                self.places[index] = Some(self.list.len());
                self.list.push(self.variable(index));
            }
        }
    }

    fn variable(&self, index: usize) -> Value {
        let (values, parameter) = (self.values, &self.values.parameters[index]);
        let follows = values.follows[index].as_ref();
        let is_boolean = parameter.ty.leaves().iter().all(|leaf| leaf.scalar == Scalar::Bool);
        json!({
            "name": parameter.name,
            "label": parameter.label,
            "value": values.numbers[index],
            "range": parameter.range,
            "color": parameter.is_color,
            "integer": parameter.is_integer,
            "boolean": is_boolean,
            "widget": parameter.control.map(widget),
            "step": parameter.step,
            "shapes": values.shaping.contains(&index),
            "formula": parameter.derived.as_ref().map(|derived| self.tree(derived)),
            "follows": follows.map(|found| following(&found.meaning.name(), &found.picks)),
        })
    }

    fn tree(&self, formula: &Formula) -> Value {
        let all = |parts: &[Formula]| parts.iter().map(|part| self.tree(part)).collect::<Value>();
        match formula {
            Formula::Numbers(numbers) => json!({ "numbers": numbers }),
            Formula::Parameter(index) => json!({ "variable": self.places[*index] }),
            Formula::Steps(steps) => json!({ "steps": all(steps) }),
            Formula::Step(index) => json!({ "step": index }),
            Formula::Join(parts) => json!({ "join": all(parts) }),
            Formula::Pick(whole, components) => {
                json!({ "pick": components, "of": self.tree(whole) })
            }
            Formula::Sums(whole, count) => json!({ "sums": count, "of": self.tree(whole) }),
            Formula::Apply(function, arguments) => {
                json!({ "apply": function.name, "to": all(arguments) })
            }
        }
    }
}

pub fn widget(control: Control) -> &'static str {
    match control {
        Control::Slider => "slider",
        Control::Number => "number",
        Control::Checkbox => "checkbox",
        Control::Color => "color",
        Control::Hidden => "hidden",
    }
}

pub fn following(meaning: &str, picks: &[usize]) -> Value {
    json!({ "meaning": meaning, "picks": picks })
}

pub fn state_name(quantity: Quantity, index: usize) -> String {
    format!("{}[{index}]", quantity.name())
}
