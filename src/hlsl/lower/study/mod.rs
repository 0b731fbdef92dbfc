//! What can be known of a shader before it is lowered.

mod constants;
mod counting;
mod integers;
mod ranges;

use std::collections::BTreeSet;

use naga::FastHashMap;

pub use self::counting::{Counting, Turns};
pub use self::ranges::Range;
use crate::hlsl::tree::walk::{each_mention, each_statement, each_target, each_term, each_term_in};
use crate::hlsl::tree::{
    Direction, Entry, Expr, Function, FunctionId, GlobalId, Intrinsic, Kind, LocalId, Statement,
    StatementKind, Unit,
};

/// What a statement can change.
#[derive(Clone, Copy, Debug, Eq, Ord, PartialEq, PartialOrd)]
pub enum Variable {
    Local(LocalId),
    Global(GlobalId),
    /// Whether the pixel is discarded.
    Discarded,
}

pub type Variables = BTreeSet<Variable>;

pub struct Study<'a> {
    pub entry: &'a Entry,
    pub unit: &'a Unit,
    written_globals: BTreeSet<GlobalId>,
    functions: FastHashMap<FunctionId, Facts<'a>>,
    no_facts: Facts<'a>,
}

/// About one function, with all that it calls.
#[derive(Default)]
pub struct Facts<'a> {
    /// Never a local.
    pub writes: Variables,
    /// By local: how often it is declared or named.
    pub mentions: Vec<u32>,
    /// By local: the value of one that is never written again.
    values: Vec<Option<&'a Expr>>,
    /// By parameter: a bit for each member that is used, or all bits.
    members_used: Vec<u64>,
    /// By local: how many bits an int may need.
    bits: Vec<u32>,
}

/// Where an expression stands: in a function, or among the globals.
#[derive(Clone, Copy)]
pub struct Scope<'a> {
    pub study: &'a Study<'a>,
    pub function: Option<&'a Function>,
    pub facts: &'a Facts<'a>,
}

impl Variable {
    /// The one that holds a place.
    pub fn of(place: &Expr) -> Option<Self> {
        match place.root().kind {
            Kind::Local(local) => Some(Self::Local(local)),
            Kind::Global(global) => Some(Self::Global(global)),
            _ => None,
        }
    }
}

fn member_bit(member: usize) -> u64 {
    1 << member.min(63)
}

impl Facts<'_> {
    /// Whether a parameter is used, or the member of it that `path` starts with.
    pub fn uses(&self, parameter: LocalId, path: &[usize]) -> bool {
        self.members_used[parameter.0] & path.first().map_or(!0, |&it| member_bit(it)) != 0
    }
}

impl<'a> Study<'a> {
    pub fn of(entry: &'a Entry) -> Self {
        let written = entry.globals.iter().filter(|used| used.is_written);
        let mut study = Self {
            entry,
            unit: &entry.unit,
            written_globals: written.map(|used| used.id).collect(),
            functions: FastHashMap::default(),
            no_facts: Facts::default(),
        };
        for &id in &entry.functions {
            let facts = study.learn(&entry.unit[id]);
            study.functions.insert(id, facts);
        }
        study
    }

    pub fn facts(&self, function: FunctionId) -> &Facts<'a> {
        self.functions.get(&function).unwrap_or(&self.no_facts)
    }

    pub fn inside(&'a self, function: FunctionId) -> Scope<'a> {
        Scope { study: self, function: Some(&self.unit[function]), facts: self.facts(function) }
    }

    pub fn outside(&'a self) -> Scope<'a> {
        Scope { study: self, function: None, facts: &self.no_facts }
    }

    pub fn is_written(&self, global: GlobalId) -> bool {
        self.written_globals.contains(&global)
    }

    fn add_writes_of_term(&self, term: &'a Expr, writes: &mut Variables) {
        each_target(self.unit, term, |place| writes.extend(Variable::of(place)));
        match term.kind {
            Kind::Call(callee, _) => writes.extend(&self.facts(callee).writes),
            Kind::Intrinsic(Intrinsic::Clip, _) => _ = writes.insert(Variable::Discarded),
            _ => {}
        }
    }

    pub fn written_by(&self, expr: &'a Expr) -> Variables {
        let mut writes = Variables::new();
        each_term(expr, &mut |term| self.add_writes_of_term(term, &mut writes));
        writes
    }

    /// Declarations do not count.
    pub fn written_in(&self, block: &'a [Statement]) -> Variables {
        let mut writes = Variables::new();
        each_statement(block, &mut |statement| {
            if matches!(statement.kind, StatementKind::Discard) {
                writes.insert(Variable::Discarded);
            }
        });
        each_term_in(block, &mut |term| self.add_writes_of_term(term, &mut writes));
        writes
    }

    fn learn(&self, function: &'a Function) -> Facts<'a> {
        let mut facts = Facts { values: vec![None; function.locals.len()], ..Facts::default() };
        facts.writes = self.written_in(&function.body);
        facts.writes.retain(|variable| !matches!(variable, Variable::Local(_)));
        facts.mentions = vec![0; function.locals.len()];
        facts.mentions[..function.parameters.len()].fill(1);
        each_mention(&function.body, |local| facts.mentions[local.0] += 1);
        each_statement(&function.body, &mut |statement| {
            if let StatementKind::Declare(local, Some(value)) = &statement.kind {
                facts.values[local.0] = Some(value).filter(|_| !function[*local].is_written);
            }
        });
        facts.members_used = self.members_used(function, &facts.mentions);
        facts.bits = integers::bits_of_locals(function);
        facts
    }

    fn members_used(&self, function: &'a Function, mentions: &[u32]) -> Vec<u64> {
        // For each parameter: the members, and the mentions that those account for.
        let mut uses = vec![(0, 1); function.parameters.len()];
        let mut add = |whole: &Expr, members: u64| {
            if let Kind::Local(local) = whole.kind
                && let Some((used, count)) = uses.get_mut(local.0)
            {
                (*used, *count) = (*used | members, *count + 1);
            }
        };
        each_term_in(&function.body, &mut |term| match &term.kind {
            Kind::Member(whole, member) => add(whole, member_bit(*member)),
            Kind::Call(callee, arguments) => {
                let pairs = arguments.iter().zip(&self.facts(*callee).members_used);
                pairs.for_each(|(argument, &members)| add(argument, members));
            }
            _ => {}
        });
        let all = uses.iter().zip(mentions).zip(&function.parameters);
        all.map(|((&(members, count), &mentions), parameter)| {
            if count == mentions && parameter.direction == Direction::In { members } else { !0 }
        })
        .collect()
    }
}
