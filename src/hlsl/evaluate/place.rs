//! Reads and writes the parts of variables.

use super::graph::{Term, Value};
use super::{Evaluator, Stuck, Worked};
use crate::hlsl::tree::{Expr, GlobalId, Kind, Storage, Swizzle, Type};
use crate::text::diagnostic::Span;

pub struct Place {
    whole: Whole,
    /// Of the part that is meant.
    length: usize,
    /// Where it lies. Each one after the first holds under its condition, and overrides the first.
    candidates: Vec<Candidate>,
    span: Span,
}

enum Whole {
    Variable(usize),
    /// A local of the function that the expression stands in.
    Constant(usize),
    Global(GlobalId),
    Value(Value),
}

#[derive(Clone, Copy)]
struct Candidate {
    condition: Term,
    start: usize,
    swizzle: Option<Swizzle>,
}

impl Candidate {
    /// Which number of the whole is this one of the part.
    fn number(&self, n: usize) -> usize {
        self.start + self.swizzle.map_or(n, |swizzle| swizzle.components()[n].into())
    }

    /// The part of it that begins at its number `first`.
    fn starting_at(&self, first: usize) -> Self {
        Self { start: self.number(first), swizzle: None, ..*self }
    }
}

impl Evaluator<'_> {
    pub(super) fn read(&mut self, value: &Expr) -> Worked {
        self.place(value).and_then(|place| self.fetch(&place))
    }

    pub(super) fn place(&mut self, value: &Expr) -> Worked<Place> {
        let whole = match &value.kind {
            Kind::Member(whole, _) | Kind::Index(whole, _) | Kind::Swizzle(whole, _) => {
                let place = self.nested(value.span, |evaluator| evaluator.place(whole))?;
                return self.part(place, whole, value);
            }
            Kind::Global(id) => Whole::Global(*id),
            Kind::Local(id) if self.variables.is_some() => Whole::Variable(id.0),
            Kind::Local(id) if self.locals[id.0].constant.is_some() => Whole::Constant(id.0),
            Kind::Local(_) => {
                return Err(Stuck::Unknown(value.span, "this variable is no constant"));
            }
            _ => Whole::Value(self.value(value)?),
        };
        let all = Candidate { condition: Term::Number(1.0), start: 0, swizzle: None };
        Ok(Place { whole, length: value.ty.len(), candidates: vec![all], span: value.span })
    }

    fn part(&mut self, mut place: Place, whole: &Expr, part: &Expr) -> Worked<Place> {
        let length = part.ty.len();
        match (&part.kind, &whole.ty) {
            (Kind::Member(_, member), Type::Struct(definition)) => {
                let offset = definition.offset(*member);
                place.candidates.iter_mut().for_each(|candidate| candidate.start += offset);
            }
            (Kind::Swizzle(_, swizzle), _) => {
                for candidate in &mut place.candidates {
                    candidate.swizzle = Some(*swizzle);
                }
            }
            (Kind::Index(_, index), _) if length > 0 => {
                let index = self.value(index)?[0];
                place.candidates = self.elements(&place, index, length)?;
            }
            _ => {}
        }
        Ok(Place { length, span: part.span, ..place })
    }

    /// An index out of bounds gives the nearest element, or the first if it is not known yet.
    fn elements(&mut self, array: &Place, index: Term, length: usize) -> Worked<Vec<Candidate>> {
        let count = array.length / length;
        if let Term::Number(index) = index {
            let first = (index as usize).min(count - 1) * length;
            return Ok(array.candidates.iter().map(|it| it.starting_at(first)).collect());
        }
        self.budget.spend(array.candidates.len() * count * length, array.span)?;
        let numbers: Value = (0..count).map(|n| Term::Number(n as f64)).collect();
        let is_meant = self.graph.apply("==", &[&[index], &numbers]);
        let mut elements = Vec::new();
        for candidate in &array.candidates {
            let conditions = match candidate.condition {
                Term::Number(_) => is_meant.clone(),
                outer => self.graph.apply("&&", &[&[outer], &is_meant]),
            };
            for (n, condition) in conditions.into_iter().enumerate() {
                elements.push(Candidate { condition, ..candidate.starting_at(n * length) });
            }
        }
        Ok(elements)
    }

    pub(super) fn fetch(&mut self, place: &Place) -> Worked {
        let (mut node, mut known) = (0, None);
        if let Whole::Constant(index) = place.whole {
            known = self.locals[index].constant.as_deref();
        } else if let Whole::Global(id) = place.whole {
            let settled =
                self.settled.zip(self.unit[id].parameter).map(|(settled, index)| settled(index));
            known = self.unit[id].constant.as_deref().or(settled);
            node = if known.is_none() { self.parameter(id, place.span)? } else { 0 };
        }
        let term = |n: usize| match &place.whole {
            Whole::Variable(index) => {
                self.variables.as_ref().map_or(Term::Number(0.0), |all| all[*index][n])
            }
            Whole::Global(_) | Whole::Constant(_) => {
                known.map_or(Term::Of(node, n), |all| Term::Number(all[n]))
            }
            Whole::Value(value) => value[n],
        };
        let part = |candidate: &Candidate| {
            (0..place.length).map(|n| term(candidate.number(n))).collect::<Value>()
        };
        let mut value = part(&place.candidates[0]);
        for candidate in &place.candidates[1..] {
            value = self.graph.select(candidate.condition, &part(candidate), &value);
        }
        Ok(value)
    }

    fn parameter(&mut self, id: GlobalId, span: Span) -> Worked<usize> {
        let global = &self.unit[id];
        match (&mut self.parameters, global.parameter) {
            (Some(nodes), Some(index)) => {
                Ok(*nodes.entry(id).or_insert_with(|| self.graph.parameter(index, global.ty.len())))
            }
            _ if matches!(global.storage, Storage::Object) => {
                Err(Stuck::Unknown(span, "it needs a texture"))
            }
            _ => Err(Stuck::Unknown(span, "this variable is no constant")),
        }
    }

    pub(super) fn write(&mut self, place: &Place, value: &[Term]) -> Worked<()> {
        let (Whole::Variable(index), Some(variables)) = (&place.whole, &mut self.variables) else {
            return Err(Stuck::Unknown(place.span, "it writes to a global"));
        };
        let variable = &mut variables[*index];
        for candidate in &place.candidates {
            let old: Value = (0..value.len()).map(|n| variable[candidate.number(n)]).collect();
            let new = self.graph.select(candidate.condition, value, &old);
            new.into_iter().enumerate().for_each(|(n, term)| variable[candidate.number(n)] = term);
        }
        Ok(())
    }
}
