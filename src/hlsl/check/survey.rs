//! What a function or a value uses: other functions, globals and samplers.

use crate::hlsl::tree::walk::{each_target, each_term, each_term_in};
use crate::hlsl::tree::{Expr, Function, FunctionId, GlobalId, Kind, LocalId, Unit};
use crate::ir::state::TextureKind;
use crate::text::diagnostic::Span;
use crate::text::sort_by_key;

#[derive(Debug, Default)]
pub struct Survey {
    /// Each once, with the place of its first use.
    pub uses: Vec<(Node, Span)>,
    pub writes: Vec<GlobalId>,
    pub reads: Vec<Read>,
    pub handovers: Vec<Handover>,
}

/// A call of `tex2D` or its kin.
#[derive(Debug)]
pub struct Read {
    pub sampler: SamplerName,
    pub kind: TextureKind,
    /// If the coordinates are a part of a local as it is: that local, and the way to the part.
    pub coordinates: Option<(LocalId, Vec<usize>)>,
    pub span: Span,
}

/// A sampler that is an argument.
#[derive(Debug)]
pub struct Handover {
    pub sampler: SamplerName,
    pub function: FunctionId,
    pub parameter: LocalId,
}

#[derive(Clone, Copy, Debug, Eq, Hash, Ord, PartialEq, PartialOrd)]
pub enum Node {
    Global(GlobalId),
    Function(FunctionId),
}

#[derive(Clone, Copy, Debug, Eq, Ord, PartialEq, PartialOrd)]
pub struct SamplerName {
    pub owner: Owner,
    /// `None` if it is no array, or all of one.
    pub element: Option<usize>,
}

#[derive(Clone, Copy, Debug, Eq, Ord, PartialEq, PartialOrd)]
pub enum Owner {
    Global(GlobalId),
    Parameter(LocalId),
}

/// The local that holds `value`, and the members and elements on the way there.
fn way_to(value: &Expr) -> Option<(LocalId, Vec<usize>)> {
    let (whole, step) = match &value.kind {
        Kind::Local(id) => return Some((*id, Vec::new())),
        Kind::Swizzle(whole, _) | Kind::Truncate(whole) | Kind::Convert(whole) => (whole, None),
        Kind::Member(whole, member) => (whole, Some(*member)),
        Kind::Index(whole, index) => match index.kind {
            Kind::Literal(element) => (whole, Some(element as usize)),
            _ => return None,
        },
        _ => return None,
    };
    way_to(whole).map(|(id, path)| (id, path.into_iter().chain(step).collect()))
}

impl SamplerName {
    /// All that an expression may stand for.
    pub fn all(sampler: &Expr, unit: &Unit, function: Option<&Function>) -> Vec<Self> {
        let all = match &sampler.root().kind {
            Kind::Construct(list) => &list[..],
            _ => std::slice::from_ref(sampler),
        };
        let samplers = all.iter().filter(|one| one.ty.is_sampler());
        samplers.filter_map(|one| Self::of(one, unit, function)).collect()
    }

    pub fn of(sampler: &Expr, unit: &Unit, function: Option<&Function>) -> Option<Self> {
        let owner = match sampler.root().kind {
            Kind::Global(id) => Owner::Global(id),
            Kind::Local(id) => Owner::Parameter(id),
            _ => return None,
        };
        let index = match &sampler.kind {
            Kind::Index(_, index) => unit.constant(index, function),
            _ => None,
        };
        Some(Self { owner, element: index.map(|index| index[0] as usize) })
    }
}

impl Survey {
    pub fn of_function(unit: &Unit, id: FunctionId) -> Self {
        let mut survey = Self::default();
        each_term_in(&unit[id].body, &mut |term| survey.add(term, unit, Some(&unit[id])));
        survey.finished()
    }

    pub fn of_values<'e>(unit: &Unit, values: impl IntoIterator<Item = &'e Expr>) -> Self {
        let mut survey = Self::default();
        for value in values {
            each_term(value, &mut |term| survey.add(term, unit, None));
        }
        survey.finished()
    }

    fn finished(mut self) -> Self {
        sort_by_key(&mut self.uses, |&(node, _)| node);
        self.uses.dedup_by_key(|&mut (node, _)| node);
        self
    }

    /// One term, which stands in `within`.
    fn add(&mut self, term: &Expr, unit: &Unit, within: Option<&Function>) {
        each_target(unit, term, |place| {
            if let Kind::Global(id) = place.root().kind {
                self.writes.push(id);
            }
        });
        let span = term.span;
        match &term.kind {
            Kind::Global(id) => self.uses.push((Node::Global(*id), span)),
            Kind::Fetch(fetch, arguments) => {
                for sampler in SamplerName::all(&arguments[0], unit, within) {
                    let coordinates = way_to(&arguments[1]);
                    self.reads.push(Read { sampler, kind: fetch.kind, coordinates, span });
                }
            }
            &Kind::Call(function, ref arguments) => {
                self.uses.push((Node::Function(function), span));
                for (index, argument) in arguments.iter().enumerate() {
                    for sampler in SamplerName::all(argument, unit, within) {
                        let parameter = LocalId(index);
                        self.handovers.push(Handover { sampler, function, parameter });
                    }
                }
            }
            _ => {}
        }
    }
}
