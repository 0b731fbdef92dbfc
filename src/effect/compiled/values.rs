//! What the value of a compiled state stands for: a formula over the parameters, or a variable.

use super::NOWHERE;
use super::bytes::damaged;
use super::file::{self, State, StateValue, Value};
use super::meaning::Reading;
use crate::asm::preshader::Preshader;
use crate::effect::preshader::{Formulas, Scope};
use crate::effect::states::{Sets, StateRow};
use crate::hlsl::formula::Formula;
use crate::hlsl::tree::Type;
use crate::text::diagnostic::Draft;
use crate::text::diagnostic::words::quoted;

pub fn misfit(state: &State) -> Draft {
    damaged(format!("gives the state `{}` a value of another type", state.name))
}

pub fn undeclared(name: &str) -> Draft {
    damaged(format!("uses {}, which it does not declare", quoted(name)))
}

impl Reading<'_> {
    fn formulas(&mut self, preshader: &Preshader) -> Result<Formulas<'_>, Draft> {
        let scope = Scope { parameters: &self.effect.parameters, indices: &self.parameters };
        Formulas::of(preshader, scope, &mut self.numbers)
    }

    pub fn index_formula(&mut self, preshader: &Preshader) -> Result<Formula, Draft> {
        let formulas = self.formulas(preshader)?;
        Ok(formulas.formula(&[formulas.flow.output(0, 0)]))
    }

    /// Under the parameters' defaults.
    pub fn evaluate(&mut self, formula: &Formula) -> Result<Vec<f64>, Draft> {
        self.numbers.spend(self.effect.parameters.len(), NOWHERE)?;
        let mut values = vec![Vec::new(); self.effect.parameters.len()];
        for index in formula.parameters() {
            values[index].clone_from(&self.effect.parameters[index].default);
        }
        Ok(formula.evaluate(&values))
    }

    /// The variable or the part of one that a state names. An index is that of the defaults.
    fn path(&mut self, state: &State) -> Result<Option<String>, Draft> {
        Ok(match &state.value {
            StateValue::Reference(path) => {
                self.numbers.spend(path.len(), NOWHERE)?;
                Some(path.clone())
            }
            StateValue::Element(array, index) => {
                self.numbers.spend(array.len(), NOWHERE)?;
                let index = self.index_formula(index)?;
                Some(format!("{array}[{}]", self.evaluate(&index)?[0] as usize))
            }
            _ => None,
        })
    }

    /// The variable and the element that a state names. `None` is `NULL`.
    pub fn object(&mut self, state: &State) -> Result<Option<(usize, usize)>, Draft> {
        let Some(path) = self.path(state)? else { return Ok(None) };
        let (name, element) = path.trim_end_matches(']').split_once('[').unwrap_or((&path, "0"));
        let found = self.variables.get(name).copied().zip(element.parse().ok());
        found.map(Some).ok_or_else(|| undeclared(&path))
    }

    pub fn numbers_of(&mut self, row: &StateRow, state: &State) -> Result<(Formula, Type), Draft> {
        let (formula, ty) = match (self.path(state)?, &state.value) {
            (Some(path), _) => self.part(&path).ok_or_else(|| undeclared(&path))?,
            // The compiler makes ints of a colour's numbers, and D3DX takes the first as packed.
            (_, StateValue::Constant(Value::Numbers(numbers)))
                if matches!(row.sets, Sets::Color(_))
                    && state.ty.numeric().is_some_and(|numeric| !numeric.scalar.is_float()) =>
            {
                (Formula::Numbers(numbers[..1].to_vec()), Type::INT)
            }
            (_, StateValue::Constant(Value::Numbers(numbers))) => {
                // D3DX copies them as they lie, whatever matrix they are.
                (Formula::Numbers(numbers.clone()), file::list_of(numbers.len()))
            }
            (_, StateValue::Expression(preshader)) => {
                let formulas = self.formulas(preshader)?;
                (formulas.formula(&file::results(&formulas.flow, &state.ty)), state.ty.clone())
            }
            _ => return Err(misfit(state)),
        };
        // Each register gets a copy of the formula.
        let size = if let StateValue::Expression(code) = &state.value { code.len() } else { 0 };
        self.numbers.spend(ty.len().saturating_mul(ty.len() / 4 + 4 * size + 1), NOWHERE)?;
        if ty.len() == 0 { Err(misfit(state)) } else { Ok((formula, ty)) }
    }

    /// The numbers of a parameter that a path such as `lights[1].color` names.
    fn part(&mut self, path: &str) -> Option<(Formula, Type)> {
        let mut steps = path.split(['.', '[']);
        let index = *self.parameters.get(steps.next()?)?;
        let (mut ty, mut first) = (&self.effect.parameters[index].ty, 0);
        for step in steps {
            ty = match ty {
                Type::Array(element, count) => {
                    let at = step.strip_suffix(']')?.parse::<u32>().ok().filter(|at| at < count)?;
                    first += at as usize * element.len();
                    element
                }
                Type::Struct(definition) => {
                    self.numbers.spend(definition.members.len(), NOWHERE).ok()?;
                    let at = definition.members.iter().position(|found| found.name.text == step)?;
                    first += definition.offset(at);
                    &definition.members[at].ty
                }
                _ => return None,
            };
        }
        Some((Formula::Parameter(index).pick(first..first + ty.len()), ty.clone()))
    }
}
