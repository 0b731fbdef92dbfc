//! Which expressions are the same in every run, and their numbers.

use super::Scope;
use crate::hlsl::tree::walk::any_term;
use crate::hlsl::tree::{Expr, GlobalId, Kind};

/// How many variables are followed to the constant that they were given.
const ALIASES: usize = 8;

impl Scope<'_> {
    /// The numbers of an expression that is the same in every run. One number stands for all the
    /// components of a vector or a matrix.
    pub fn known(&self, expr: &Expr) -> Option<Vec<f64>> {
        self.known_within(expr, ALIASES)
    }

    fn known_within(&self, expr: &Expr, aliases: usize) -> Option<Vec<f64>> {
        let study = self.study;
        match &expr.kind {
            Kind::Literal(number) => Some(vec![*number]),
            Kind::Splat(inner) => self.known_within(inner, aliases),
            Kind::Convert(inner) => {
                let numbers = self.known_within(inner, aliases)?;
                let to = expr.ty.scalar()?;
                Some(numbers.into_iter().map(|number| to.convert(number)).collect())
            }
            Kind::Local(local) => {
                self.known_within(self.facts.values[local.0]?, aliases.checked_sub(1)?)
            }
            Kind::Global(global) if study.is_written(*global) => None,
            Kind::Global(global) => study
                .outside()
                .known_within(study.unit[*global].first_value()?, aliases.checked_sub(1)?),
            _ if any_term(expr, |term| self.can_change(term)) => None,
            _ => study.unit.constant(expr, self.function),
        }
    }

    /// Whether this one term is a reason not to try folding.
    fn can_change(&self, term: &Expr) -> bool {
        match term.kind {
            Kind::Local(local) => self.facts.values[local.0].is_none(),
            Kind::Global(global) => {
                self.study.is_written(global) || self.study.unit[global].first_value().is_none()
            }
            Kind::Call(callee, _) => !self.study.facts(callee).writes.is_empty(),
            Kind::Assign(_) | Kind::Target | Kind::Fetch(..) => true,
            _ => false,
        }
    }

    /// The number that every component always is.
    pub fn known_number(&self, expr: &Expr) -> Option<f64> {
        let numbers = self.known(expr)?;
        numbers.first().copied().filter(|first| numbers.iter().all(|number| number == first))
    }

    /// Whether a global is a `const` of WGSL.
    pub fn is_constant(&self, global: GlobalId) -> bool {
        let study = self.study;
        let is_known = |value| study.outside().known(value).is_some();
        !study.is_written(global) && study.unit[global].first_value().is_some_and(is_known)
    }
}
