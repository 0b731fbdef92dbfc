//! What a function or a value uses: other functions, globals and samplers.

use crate::hlsl::tree::{
    Block, Direction, Expr, Function, FunctionId, GlobalId, Kind, LocalId, Slot, StatementKind,
    Type, Unit,
};
use crate::ir::state::TextureKind;
use crate::text::diagnostic::Span;
use crate::text::sort_by_key;

#[derive(Debug, Default)]
pub struct Survey {
    /// Each once, with the place of its first use.
    pub uses: Vec<(Node, Span)>,
    pub writes: Vec<GlobalId>,
    pub fetches: Vec<(SamplerName, TextureKind, Span)>,
    /// Samplers that are read at a part of a local as it is, with the way to that part.
    pub direct_reads: Vec<(SamplerName, LocalId, Vec<usize>)>,
    /// Samplers that are handed to a parameter of a function.
    pub handed: Vec<(SamplerName, FunctionId, LocalId)>,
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

struct Surveyor<'a> {
    unit: &'a Unit,
    function: Option<&'a Function>,
    survey: Survey,
}

pub fn reads_local(value: &Expr) -> bool {
    matches!(value.kind, Kind::Local(_)) || value.operands().any(reads_local)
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
    pub fn of(sampler: &Expr, unit: &Unit, function: Option<&Function>) -> Option<Self> {
        let owner = match sampler.root().kind {
            Kind::Global(id) => Owner::Global(id),
            Kind::Local(id) => Owner::Parameter(id),
            _ => return None,
        };
        let index = if let Kind::Index(_, index) = &sampler.kind {
            unit.constant(index, function)
        } else {
            None
        };
        Some(Self { owner, element: index.map(|index| index[0] as usize) })
    }
}

impl Survey {
    pub fn of_function(unit: &Unit, id: FunctionId) -> Self {
        let mut surveyor = Surveyor { unit, function: Some(&unit[id]), survey: Self::default() };
        surveyor.block(&unit[id].body);
        surveyor.finish()
    }

    pub fn of_values<'e>(unit: &Unit, values: impl IntoIterator<Item = &'e Expr>) -> Self {
        let mut surveyor = Surveyor { unit, function: None, survey: Self::default() };
        values.into_iter().for_each(|value| surveyor.expression(value));
        surveyor.finish()
    }
}

impl Surveyor<'_> {
    fn finish(self) -> Survey {
        let mut survey = self.survey;
        sort_by_key(&mut survey.uses, |&(node, _)| node);
        survey.uses.dedup_by_key(|&mut (node, _)| node);
        survey
    }

    fn block(&mut self, block: &Block) {
        for statement in block {
            match &statement.kind {
                StatementKind::Declare(_, Some(value))
                | StatementKind::Evaluate(value)
                | StatementKind::Return(Some(value)) => self.expression(value),
                StatementKind::Block(inner) => self.block(inner),
                StatementKind::If(branch) => {
                    self.expression(&branch.condition);
                    self.block(&branch.accept);
                    self.block(&branch.reject);
                }
                StatementKind::Loop(repeated) => {
                    self.block(&repeated.start);
                    repeated
                        .condition
                        .iter()
                        .chain(&repeated.step)
                        .for_each(|part| self.expression(part));
                    self.block(&repeated.body);
                }
                StatementKind::Switch(value, cases) => {
                    self.expression(value);
                    cases.iter().for_each(|case| self.block(&case.body));
                }
                _ => {}
            }
        }
    }

    fn expression(&mut self, value: &Expr) {
        self.note(value);
        for operand in value.operands() {
            self.expression(operand);
        }
    }

    fn note(&mut self, value: &Expr) {
        match &value.kind {
            Kind::Global(id) => self.survey.uses.push((Node::Global(*id), value.span)),
            Kind::Assign(assign) => self.write(&assign.target),
            Kind::Intrinsic(intrinsic, arguments) => {
                let slots = intrinsic.signature().arguments.iter().zip(arguments);
                slots
                    .filter(|(slot, _)| **slot == Slot::Out)
                    .for_each(|(_, place)| self.write(place));
            }
            Kind::Fetch(fetch, arguments) => {
                let sampler = SamplerName::of(&arguments[0], self.unit, self.function);
                let direct = sampler.zip(way_to(&arguments[1]));
                self.survey
                    .direct_reads
                    .extend(direct.map(|(sampler, (id, path))| (sampler, id, path)));
                self.survey
                    .fetches
                    .extend(sampler.map(|sampler| (sampler, fetch.kind, value.span)));
            }
            Kind::Call(id, arguments) => {
                self.survey.uses.push((Node::Function(*id), value.span));
                for (index, argument) in arguments.iter().enumerate() {
                    if self.unit[*id].parameters[index].direction != Direction::In {
                        self.write(argument);
                    } else if let Type::Sampler(_) = argument.ty.innermost() {
                        let sampler = SamplerName::of(argument, self.unit, self.function);
                        self.survey
                            .handed
                            .extend(sampler.map(|sampler| (sampler, *id, LocalId(index))));
                    }
                }
            }
            _ => {}
        }
    }

    fn write(&mut self, place: &Expr) {
        if let Kind::Global(id) = place.root().kind {
            self.survey.writes.push(id);
        }
    }
}
