//! What can be known of a shader before it is lowered.

mod counting;
mod integers;
pub mod limits;
mod ranges;
pub mod walk;

use std::collections::BTreeSet;

use naga::FastHashMap;

pub use self::counting::Turns;
pub use self::ranges::Range;
use self::walk::{blocks_of, each_statement, each_term, each_term_in, expressions_of};
use crate::hlsl::tree::{
    Direction, Entry, Expr, Function, FunctionId, GlobalId, Intrinsic, Kind, LocalId, Slot,
    Statement, StatementKind, Storage, Unit,
};
use crate::text::diagnostic::Draft;

/// How many variables are followed to the constant that they were given.
const ALIASES: usize = 8;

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
    size: usize,
    depth: usize,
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
    pub fn of(entry: &'a Entry) -> Result<Self, Draft> {
        let written = entry.globals.iter().filter(|used| used.is_written);
        let mut study = Self {
            entry,
            unit: &entry.unit,
            written_globals: written.map(|used| used.id).collect(),
            functions: FastHashMap::default(),
            no_facts: Facts::default(),
        };
        for &id in &entry.functions {
            let facts = study.learn(&entry.unit[id])?;
            study.functions.insert(id, facts);
        }
        let mut size = study.facts(entry.function).size;
        study.outer_expressions().for_each(|expr| _ = study.measure(expr, &mut size));
        if size > limits::OPERATIONS { Err(limits::too_large(entry.span)) } else { Ok(study) }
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

    /// What a static starts as.
    pub fn first_value(&self, global: GlobalId) -> Option<&'a Expr> {
        if let Storage::Static(value) = &self.unit[global].storage { value.as_ref() } else { None }
    }

    /// What is evaluated before the entry function: statics, then uniform arguments.
    pub fn outer_expressions(&self) -> impl Iterator<Item = &'a Expr> {
        let statics = self.entry.globals.iter().filter_map(|used| self.first_value(used.id));
        statics.chain(self.entry.arguments.iter().flatten())
    }

    /// The places that this one term writes to.
    pub fn targets_of(&self, term: &'a Expr, mut visit: impl FnMut(&'a Expr)) {
        match &term.kind {
            Kind::Assign(assign) => visit(&assign.target),
            Kind::Call(callee, arguments) => {
                let pairs = self.unit[*callee].parameters.iter().zip(arguments);
                pairs.filter(|(it, _)| it.direction != Direction::In).for_each(|(_, it)| visit(it));
            }
            Kind::Intrinsic(intrinsic, arguments) => {
                let pairs = intrinsic.signature().arguments.iter().zip(arguments);
                pairs.filter(|(slot, _)| **slot == Slot::Out).for_each(|(_, place)| visit(place));
            }
            _ => {}
        }
    }

    fn add_writes_of_term(&self, term: &'a Expr, writes: &mut Variables) {
        self.targets_of(term, |place| writes.extend(Variable::of(place)));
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
            for expr in expressions_of(statement) {
                each_term(expr, &mut |term| self.add_writes_of_term(term, &mut writes));
            }
        });
        writes
    }

    fn learn(&self, function: &'a Function) -> Result<Facts<'a>, Draft> {
        let mut facts = Facts { values: vec![None; function.locals.len()], ..Facts::default() };
        facts.depth = self.measure_block(&function.body, &mut facts.size);
        within_limits(function, &facts)?;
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
        Ok(facts)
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

    /// Adds to `size` with every call inlined, and gives the depth.
    fn measure(&self, expr: &Expr, size: &mut usize) -> usize {
        let (own_size, mut depth) = match expr.kind {
            Kind::Call(callee, _) => (self.facts(callee).size + 1, self.facts(callee).depth + 2),
            _ => (1, 0),
        };
        *size = size.saturating_add(own_size);
        for operand in expr.operands() {
            depth = depth.max(self.measure(operand, size));
        }
        depth + 1
    }

    fn measure_block(&self, block: &[Statement], size: &mut usize) -> usize {
        let mut depth = 0;
        for statement in block {
            *size = size.saturating_add(1);
            expressions_of(statement).for_each(|it| depth = depth.max(self.measure(it, size)));
            blocks_of(statement).for_each(|it| depth = depth.max(self.measure_block(it, size)));
        }
        depth + 1
    }
}

fn within_limits(function: &Function, facts: &Facts) -> Result<(), Draft> {
    use limits::{BLOCKS, DEPTH, OPERATIONS, PARAMETERS, beyond, too_large};
    let span = function.name.span;
    if facts.size > OPERATIONS {
        Err(too_large(span))
    } else if facts.depth > DEPTH {
        let help = "give some of the terms a variable";
        Err(beyond(span, DEPTH, "terms, blocks and calls inside one another", help))
    } else if nesting(&function.body) > BLOCKS {
        let help = "move some to a function of their own; each `else if` counts as one";
        Err(beyond(span, BLOCKS, "blocks inside one another", help))
    } else if function.parameters.len() > PARAMETERS {
        Err(beyond(span, PARAMETERS, "parameters", "put some in a struct"))
    } else {
        Ok(())
    }
}

fn nesting(block: &[Statement]) -> usize {
    block.iter().flat_map(blocks_of).map(|inner| 1 + nesting(inner)).max().unwrap_or(0)
}

/// Each time that a local is declared or named.
pub fn each_mention(block: &[Statement], mut visit: impl FnMut(LocalId)) {
    each_statement(block, &mut |statement| {
        if let StatementKind::Declare(local, _) = statement.kind {
            visit(local);
        }
        for expr in expressions_of(statement) {
            each_term(expr, &mut |term| {
                if let Kind::Local(local) = term.kind {
                    visit(local);
                }
            });
        }
    });
}

impl<'a> Scope<'a> {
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
                let (numbers, to) = (self.known_within(inner, aliases)?, expr.ty.numeric()?.scalar);
                Some(numbers.into_iter().map(|number| to.convert(number)).collect())
            }
            Kind::Local(local) => {
                self.known_within(self.facts.values[local.0]?, aliases.checked_sub(1)?)
            }
            Kind::Global(global) if study.is_written(*global) => None,
            Kind::Global(global) => {
                study.outside().known_within(study.first_value(*global)?, aliases.checked_sub(1)?)
            }
            _ if walk::any_term(expr, |term| self.can_change(term)) => None,
            _ => study.unit.constant(expr, self.function),
        }
    }

    /// Whether this one term is a reason not to try folding.
    fn can_change(&self, term: &Expr) -> bool {
        match term.kind {
            Kind::Local(local) => self.facts.values[local.0].is_none(),
            Kind::Global(global) => {
                self.study.is_written(global) || self.study.first_value(global).is_none()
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
        !study.is_written(global) && study.first_value(global).is_some_and(is_known)
    }
}
