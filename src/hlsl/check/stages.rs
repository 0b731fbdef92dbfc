//! Which samplers a shader reads, as what, and on which stages.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet, HashMap};

use super::Checker;
use super::survey::{Handover, Node, Owner, SamplerName, Survey};
use crate::hlsl::tree::{
    Binding, Compiled, FunctionId, Global, GlobalId, LocalId, Profile, StagedSampler, Type,
};
use crate::ir::layout::{SAMPLER_STAGES, sampler_stages};
use crate::ir::semantic::{Semantic, ShaderKind, Usage};
use crate::ir::state::{Keyword, TextureKind};
use crate::text::diagnostic::words::quoted;
use crate::text::diagnostic::{Code, Draft, Span};
use crate::text::sort_by_key;

/// How a sampler is read.
#[derive(Clone, Copy)]
struct Use {
    /// Of an array. `None` is all of it.
    element: Option<usize>,
    kind: TextureKind,
    span: Span,
}

/// The reads that have been followed as far as a global, or as a parameter of their function.
#[derive(Default)]
struct Uses {
    globals: BTreeMap<GlobalId, Vec<Use>>,
    parameters: HashMap<(FunctionId, LocalId), Vec<Use>>,
}

/// A sampler that is read, or an array of them.
struct Claim {
    global: GlobalId,
    /// The kind of each element that is read.
    kinds: BTreeMap<usize, TextureKind>,
    register: Option<usize>,
    /// The stage that its coordinates ask for.
    by_coordinates: Option<usize>,
}

/// The stages of one shader while they are given out. They count from its first.
struct Stages {
    count: usize,
    /// By a `register`, or by any element of an array.
    reserved: BTreeSet<usize>,
    /// By what is read.
    taken: BTreeSet<usize>,
}

impl Uses {
    fn add(&mut self, name: SamplerName, within: Option<FunctionId>, new: Use) {
        let uses = match (name.owner, within) {
            (Owner::Global(id), _) => self.globals.entry(id).or_default(),
            (Owner::Parameter(id), Some(function)) => {
                self.parameters.entry((function, id)).or_default()
            }
            (Owner::Parameter(_), None) => return,
        };
        let element = name.element.or(new.element).map(|element| element.min(SAMPLER_STAGES));
        if !uses.iter().any(|known| known.element == element && known.kind == new.kind) {
            uses.push(Use { element, ..new });
        }
    }

    /// What the functions that `survey` calls read must be known.
    fn add_all(&mut self, survey: &Survey, within: Option<FunctionId>) {
        for read in &survey.reads {
            self.add(read.sampler, within, Use { element: None, kind: read.kind, span: read.span });
        }
        for handover in &survey.handovers {
            self.follow(handover, within);
        }
    }

    fn follow(&mut self, handover: &Handover, within: Option<FunctionId>) {
        let inside = self.parameters.get(&(handover.function, handover.parameter));
        for one in inside.cloned().unwrap_or_default() {
            self.add(handover.sampler, within, one);
        }
    }
}

impl Claim {
    /// Up to the last element that is read.
    fn length(&self) -> usize {
        self.kinds.last_key_value().map_or(1, |(last, _)| last + 1)
    }
}

impl Stages {
    /// Gives the stage of its first element. Of two samplers with one register, the later moves aside.
    fn grant(&mut self, claim: &Claim) -> Option<usize> {
        let length = claim.length();
        let lowest_outside = |set: &BTreeSet<usize>| {
            let last = self.count.checked_sub(length)?;
            (0..last + 1).find(|&first| set.range(first..first + length).next().is_none())
        };
        let by_coordinates = claim.by_coordinates.filter(|stage| !self.reserved.contains(stage));
        let wanted = claim.register.or(by_coordinates).filter(|first| {
            first + length <= self.count
                && claim.kinds.keys().all(|element| !self.taken.contains(&(first + element)))
        });
        let first = wanted
            .or_else(|| lowest_outside(&self.reserved))
            .or_else(|| lowest_outside(&self.taken))?;
        self.reserved.extend(first..first + length);
        self.taken.extend(claim.kinds.keys().map(|element| first + element));
        Some(first)
    }
}

/// How many stages a sampler or an array of them can take.
fn stage_count(ty: &Type) -> usize {
    if let Type::Array(_, count) = ty { SAMPLER_STAGES.min(*count as usize) } else { 1 }
}

impl Checker<'_> {
    pub(super) fn staged_samplers(
        &self,
        shader: &Compiled,
        reached: &[Node],
        root: &Survey,
    ) -> Result<Vec<StagedSampler>, Draft> {
        let mut uses = Uses::default();
        for &node in reached {
            let within = if let Node::Function(id) = node { Some(id) } else { None };
            uses.add_all(&self.findings_of(node).survey, within);
        }
        uses.add_all(root, None);
        for (index, argument) in shader.arguments.iter().enumerate() {
            let Some(value) = argument else { continue };
            let (function, parameter) = (shader.function, LocalId(index));
            for sampler in SamplerName::all(value, &self.unit, None) {
                uses.follow(&Handover { sampler, function, parameter }, None);
            }
        }
        let mut claims = Vec::new();
        for (&global, uses) in &uses.globals {
            claims.push(Claim {
                global,
                kinds: self.kinds(global, uses)?,
                register: self.register(global, shader.profile),
                by_coordinates: self.stage_of_coordinates(global, shader),
            });
        }
        self.staged(claims, shader)
    }

    /// The kind of each element that is read.
    fn kinds(&self, id: GlobalId, uses: &[Use]) -> Result<BTreeMap<usize, TextureKind>, Draft> {
        let global = &self.unit[id];
        let declared = if let Type::Sampler(kind) = global.ty.innermost() { *kind } else { None };
        let mut kinds = BTreeMap::new();
        for &Use { element, kind, span } in uses {
            for element in element.map_or(0..stage_count(&global.ty), |only| only..only + 1) {
                let other = *kinds.entry(element).or_insert(declared.unwrap_or(kind));
                if other != kind {
                    let name = quoted(&global.name.text);
                    let kind = kind.word();
                    let other = other.word();
                    let message = format!("{name} is read as `{kind}` here, but it is `{other}`");
                    let help = "give each kind of texture its own sampler";
                    return Err(Draft::error(Code::Type, span, message).help(help));
                }
            }
        }
        Ok(kinds)
    }

    /// The stage that a sampler's `register` names, for this profile.
    fn register(&self, id: GlobalId, profile: Profile) -> Option<usize> {
        let declared = &self.declared[id.0];
        let registers = declared.variable.iter().flat_map(|variable| &variable.registers);
        let fitting = registers
            .filter(|register| register.bank == b's' && profile.name.starts_with(register.profile));
        fitting
            .max_by_key(|register| register.profile.len())
            .map(|register| register.number)
            .or(declared.stage)
    }

    /// Before ps_1_4, stage n could only be read at `TEXCOORDn`.
    fn stage_of_coordinates(&self, id: GlobalId, shader: &Compiled) -> Option<usize> {
        if shader.profile.kind != ShaderKind::Pixel || shader.profile.version >= (1, 4) {
            return None;
        }
        let name = SamplerName { owner: Owner::Global(id), element: None };
        let reads = &self.findings_of(Node::Function(shader.function)).survey.reads;
        let mut own_reads = reads.iter().filter(|read| read.sampler == name);
        let (local, path) = own_reads.find_map(|read| read.coordinates.as_ref())?;
        let mut inputs = shader.inputs.iter();
        match inputs.find(|input| input.parameter == Some(*local) && input.path == *path)?.binding {
            Binding::Semantic(Semantic { usage: Usage::TexCoord, index }) => Some(index.into()),
            _ => None,
        }
    }

    /// A `register` holds its stage even if its sampler is unused. The other samplers take the lowest
    /// free stages: the longest array first, and equals in the order of their declaration.
    fn staged(
        &self,
        mut claims: Vec<Claim>,
        shader: &Compiled,
    ) -> Result<Vec<StagedSampler>, Draft> {
        if claims.is_empty() {
            return Ok(Vec::new());
        }
        sort_by_key(&mut claims, |claim| {
            (claim.register.is_none(), claim.by_coordinates.is_none(), Reverse(claim.length()))
        });
        let profile = shader.profile;
        let own = sampler_stages(profile.kind);
        let (start, count) = (own.start, own.len());
        let mut stages = Stages { count, reserved: self.reserved(profile), taken: BTreeSet::new() };
        let mut staged = Vec::new();
        for claim in claims {
            let (global, Global { name, ty, .. }) = (claim.global, &self.unit[claim.global]);
            let Some(first) = stages.grant(&claim) else {
                let (sampler, profile) = (quoted(&name.text), profile.name);
                let message = format!("no stage is left for {sampler}: {profile} has {count}");
                let error = Draft::error(Code::EntryPoint, shader.span, message);
                return Err(error.also(name.span, "declared here"));
            };
            for (element, kind) in claim.kinds {
                let name = match ty {
                    Type::Array(..) => format!("{}_{element}", name.text),
                    _ => name.text.clone(),
                };
                let stage = start + first + element;
                staged.push(StagedSampler { global, element, stage, name, kind });
            }
        }
        sort_by_key(&mut staged, |sampler| sampler.stage);
        Ok(staged)
    }

    /// The stages that a `register` holds.
    fn reserved(&self, profile: Profile) -> BTreeSet<usize> {
        let mut reserved = BTreeSet::new();
        for &id in &self.with_register {
            if let Some(first) = self.register(id, profile) {
                reserved.extend(first..first + stage_count(&self.unit[id].ty));
            }
        }
        reserved
    }
}
