//! Samplers, and `tex2D` with its kin.

use naga::BinaryOperator::Equal;
use naga::ScalarKind;

use super::Lowering;
use super::place::Home;
use super::types::part_count;
use crate::hlsl::tree::{Expr, Fetch, FetchForm, GlobalId, Kind, StagedSampler, Type};
use crate::ir::builder::Value;
use crate::ir::layout::SAMPLER_STAGES;
use crate::ir::sample::Level;
use crate::ir::state::TextureKind;

/// What an expression of a sampler's type names.
#[derive(Clone, Copy, Debug)]
pub enum Sampler {
    /// A global, and which element of it. A whole array has 0.
    Global(GlobalId, usize),
    /// An argument of the function, which stands for any stage with the same state.
    Passed(Bound),
    /// One that the shader never reads.
    Unread,
}

/// A sampler as WGSL has it.
#[derive(Clone, Copy, Debug)]
pub struct Bound {
    /// The texture and the sampler.
    pub pair: [Value; 2],
    pub stage: usize,
    pub kind: TextureKind,
}

/// A sampler, or one of several by an index.
pub enum Choice {
    One(Sampler),
    Indexed(Value, Vec<Sampler>),
}

impl<'a> Lowering<'a, '_> {
    pub(super) fn staged(&self, global: GlobalId, element: usize) -> Option<&'a StagedSampler> {
        self.entry.samplers.iter().find(|it| it.global == global && it.element == element)
    }

    pub(super) fn bound(&mut self, sampler: Sampler) -> Option<Bound> {
        match sampler {
            Sampler::Global(global, element) => {
                let &StagedSampler { stage, ref name, kind, .. } = self.staged(global, element)?;
                Some(Bound { pair: self.stage.sampler(stage, Some(name), kind), stage, kind })
            }
            Sampler::Passed(bound) => Some(bound),
            Sampler::Unread => None,
        }
    }

    pub(super) fn sampler(&mut self, expr: &'a Expr) -> Choice {
        match &expr.kind {
            Kind::Index(array, index) if self.frame.scope.known_number(index).is_none() => {
                let count = part_count(&array.ty).min(SAMPLER_STAGES);
                let all = (0..count).map(|n| self.element(array, n)).collect();
                Choice::Indexed(self.value(index), all)
            }
            _ => Choice::One(self.known_sampler(expr)),
        }
    }

    fn known_sampler(&self, expr: &Expr) -> Sampler {
        let found = match &expr.kind {
            Kind::Global(global) => Some(Sampler::Global(*global, 0)),
            Kind::Local(local) => {
                let passed = self.frame.samplers.iter().find(|(known, _)| known == local);
                passed.map(|&(_, sampler)| sampler)
            }
            Kind::Index(array, index) => {
                self.frame.scope.known_number(index).map(|n| self.element(array, n as usize))
            }
            _ => None,
        };
        found.unwrap_or(Sampler::Unread)
    }

    fn element(&self, array: &Expr, n: usize) -> Sampler {
        if let Kind::Construct(list) = &array.kind {
            return list.get(n).map_or(Sampler::Unread, |one| self.known_sampler(one));
        }
        match self.known_sampler(array) {
            Sampler::Global(global, _) => Sampler::Global(global, n),
            other => other,
        }
    }

    /// What `op` gives with the samplers that the indices choose. WGSL has no array of textures, so
    /// each element gets a branch.
    pub(super) fn with_samplers(
        &mut self,
        choices: &[&Choice],
        ty: &Type,
        op: &mut dyn FnMut(&mut Self, &[Sampler]) -> Value,
    ) -> Value {
        let is_direct = choices.iter().all(|choice| matches!(choice, Choice::One(_)));
        let result = (!is_direct && *ty != Type::Void).then(|| self.variable("chosen", ty));
        if let Some(result) = result {
            let unset = self.unset(ty);
            self.build().store(result, unset);
        }
        let mut last = None;
        self.each_choice(choices, &mut Vec::new(), &mut |this, samplers| {
            let value = *last.insert(op(this, samplers));
            if let Some(result) = result {
                this.build().store(result, value);
            }
        });
        match (result, last) {
            (Some(result), _) => self.read(Home::Pointer(result), ty),
            (None, Some(value)) => value,
            (None, None) => self.zero(ty),
        }
    }

    /// Runs `op` for each way to make the choices that come after those in `chosen`.
    fn each_choice(
        &mut self,
        choices: &[&Choice],
        chosen: &mut Vec<Sampler>,
        op: &mut dyn FnMut(&mut Self, &[Sampler]),
    ) {
        for (at, choice) in choices.iter().enumerate().skip(chosen.len()) {
            match choice {
                Choice::One(sampler) => chosen.push(*sampler),
                Choice::Indexed(index, all) => {
                    return self.branch_on(*index, all.len(), &mut |this, n| {
                        chosen.truncate(at);
                        chosen.push(all[n]);
                        this.each_choice(choices, chosen, op);
                    });
                }
            }
        }
        op(self, chosen);
    }

    /// `if index == 0 { .. } else if index == 1 { .. } else { .. }`
    fn branch_on(&mut self, index: Value, count: usize, side: &mut dyn FnMut(&mut Self, usize)) {
        let mut open = 0;
        while open + 1 < count && self.has_room(self.entry.span) {
            let number = self.build().integer(open as i32);
            let is_chosen = self.build().binary(Equal, index, number);
            self.build().begin_if(is_chosen);
            side(self, open);
            self.build().second_block();
            open += 1;
        }
        if self.has_room(self.entry.span) {
            side(self, open);
        }
        (0..open).for_each(|_| self.build().end());
    }

    pub(super) fn fetch(&mut self, fetch: Fetch, arguments: &'a [Expr], expr: &'a Expr) -> Value {
        let choice = self.sampler(&arguments[0]);
        let (position, mut level) = self.coordinates(fetch, &arguments[1..]);
        if self.plan.is_read_at_first_level(expr) {
            level = Level::Exact(self.build().literal(0.0));
        }
        self.with_samplers(&[&choice], &expr.ty, &mut |this, samplers| {
            if let Sampler::Global(global, element) = samplers[0]
                && let Some(staged) = this.staged(global, element)
                && staged.kind == fetch.kind
                && !this.stage.is_plain(staged.stage, staged.kind)
            {
                return this.call_sampling(staged, position, level);
            }
            match this.bound(samplers[0]).filter(|bound| bound.kind == fetch.kind) {
                Some(Bound { pair, stage, kind }) => {
                    this.stage.sample((stage, kind), pair, position, level)
                }
                None => this.zero(&expr.ty),
            }
        })
    }

    /// `tex1D` reads along the diagonal, as Microsoft's code mostly does.
    fn coordinates(&mut self, fetch: Fetch, arguments: &'a [Expr]) -> (Value, Level) {
        if matches!(fetch.form, FetchForm::Plain | FetchForm::Gradient) {
            let all = arguments.iter().map(|argument| {
                let value = self.value(argument);
                self.build().widen(value, 2)
            });
            return match all.collect::<Vec<_>>()[..] {
                [position, x, y] => (position, Level::Gradient(x, y)),
                ref all => (all[0], Level::Auto),
            };
        }
        let (position, w) = self.position_and_w(&arguments[0], fetch.coordinates);
        let position = self.build().widen(position, 2);
        match fetch.form {
            FetchForm::Bias => (position, Level::Bias(w)),
            FetchForm::Level => (position, Level::Exact(w)),
            _ => (self.build().over(position, w), Level::Auto),
        }
    }

    /// Takes `float4(uv, 0, lod)` apart without building it.
    fn position_and_w(&mut self, four: &'a Expr, coordinates: u8) -> (Value, Value) {
        let mut lanes = Vec::with_capacity(4);
        self.add_lanes_of(four, &mut lanes);
        let position = self.vector(&lanes[..coordinates.into()], ScalarKind::Float, false);
        (position, self.vector(&lanes[3..], ScalarKind::Float, false))
    }
}
