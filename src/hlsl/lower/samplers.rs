//! Samplers, and `tex2D` with its kin.

use naga::BinaryOperator::Equal;
use naga::ScalarKind;

use super::Lowering;
use super::place::Home;
use crate::hlsl::tree::{Expr, Fetch, FetchForm, GlobalId, Kind, StagedSampler, Type};
use crate::ir::builder::Value;
use crate::ir::layout::SAMPLER_STAGES;
use crate::ir::sample::Level;
use crate::ir::state::TextureKind;
use crate::text::diagnostic::{Code, Draft};

/// What an expression of a sampler's type names.
#[derive(Clone, Copy, Debug)]
pub enum Sampler {
    /// A global, or what starts at this element of it.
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
    Indexed(Value, Vec<Choice>),
}

/// How many samplers a sampler or an array of them is.
fn count(ty: &Type) -> usize {
    if let Type::Array(element, length) = ty { *length as usize * count(element) } else { 1 }
}

impl Choice {
    fn element(&self, offset: usize) -> Self {
        match self {
            Self::One(Sampler::Global(global, first)) => {
                Self::One(Sampler::Global(*global, first + offset))
            }
            Self::One(other) => Self::One(*other),
            Self::Indexed(index, all) => {
                Self::Indexed(*index, all.iter().map(|it| it.element(offset)).collect())
            }
        }
    }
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
            Kind::Global(global) => Choice::One(Sampler::Global(*global, 0)),
            Kind::Local(local) => {
                let passed = self.frame.samplers.iter().find(|(known, _)| known == local);
                Choice::One(passed.map_or(Sampler::Unread, |&(_, sampler)| sampler))
            }
            Kind::Index(array, index) => {
                let whole = self.sampler(array);
                let stride = count(&expr.ty);
                if let Some(known) = self.frame.scope.known_number(index) {
                    return whole.element(known as usize * stride);
                }
                let index = self.value(index);
                let offsets = (0..count(&array.ty)).step_by(stride).take(SAMPLER_STAGES);
                Choice::Indexed(index, offsets.map(|offset| whole.element(offset)).collect())
            }
            _ => {
                let message = "this sampler must be a global, a parameter, or an element of one";
                self.refuse(Draft::error(Code::Type, expr.span, message));
                Choice::One(Sampler::Unread)
            }
        }
    }

    /// What `op` gives with the samplers that the indices choose. WGSL has no array of textures, so
    /// each element gets a branch.
    pub(super) fn with_samplers(
        &mut self,
        mut choices: Vec<&Choice>,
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
        self.each_choice(&mut choices, &mut |this, samplers| {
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

    /// Branches on the first of `choices` that has an index, until none is left.
    fn each_choice(&mut self, choices: &mut [&Choice], op: &mut dyn FnMut(&mut Self, &[Sampler])) {
        let mut samplers = Vec::with_capacity(choices.len());
        for at in 0..choices.len() {
            let choice = choices[at];
            match choice {
                Choice::One(sampler) => samplers.push(*sampler),
                Choice::Indexed(index, elements) => {
                    self.branch_on(*index, elements.len(), &mut |this, n| {
                        choices[at] = &elements[n];
                        this.each_choice(choices, op);
                    });
                    choices[at] = choice;
                    return;
                }
            }
        }
        op(self, &samplers);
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
        self.with_samplers(vec![&choice], &expr.ty, &mut |this, samplers| {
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
